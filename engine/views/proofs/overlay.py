"""A run's own scene, with its proof laid over it."""

from collections.abc import Hashable, Mapping

from ...base.wording import plural, quoted
from ...grammar import Sentence
from ...proofs.checks import ProofVerdict, Truth, under
from ...proofs.verify import argument_of, label_of, verify, work_of
from ...trace import Event
from ..draw.panels import Element, KeyEntry, Panel, Tab
from ..scene import Scene
from .argument import argument_tab, proved_moves
from .queue import has_stacks, queue_tab
from .witness import cause_tab, witness_panel
from .words import FindingWriter, all_statements, fault_title, printed_forms, shown


def narrate_variant(scene: Scene, words: FindingWriter) -> None:
    """Say only what happened in a changed parser, and give no reason why it is safe."""
    run = scene.run
    if not label_of(run) or not run.algorithm.exact:
        return
    order, pops = words.order, run.counters["pop"]
    reordered = order.typed or (run.broken and run.broken.replaces == "priority")
    for step, event in scene.steps():
        if event.container == "exploration" or event.item is None:
            continue
        item, score, text = scene.name(event.item), scene.score(event), scene.narration[step - 1]
        if event.kind == "enter":
            text = f"{item} enters the chart at {score}, for good."
        elif event.kind == "goal":
            text = f"{item} is a whole parse, at {score}, so the search takes it for the best."
        elif event.kind == "pop" and (reordered or not has_stacks(run)):
            text = f"{item} is next in this parser's order, and is popped at {score}."
        elif event.kind == "push" and order.typed and not has_stacks(run):
            parts = " and ".join(map(scene.name, event.antecedents))
            text = f"{item} is built from {parts}, at {score}."
        if order.typed and pops and event.kind in ("push", "relax", "pop"):
            figure = order.written(order.of_event(run.history.event(step)))
            text += f" Its {order.noun} is {words.figure(figure)}."
        scene.narration[step - 1] = text


def violations_by_step(verdict: ProofVerdict, words: FindingWriter) -> dict[int, str]:
    return {
        finding.step: f"✗ {check.statement.title}: {words(finding)}"
        for check in reversed(verdict.checks)
        for finding in shown(check)
        if finding.step and not finding.holds
    }


def add_proof(scene: Scene) -> None:
    run = scene.run
    verdict, work = verify(run), str(work_of(run) or "")
    words, moves = FindingWriter(run, verdict.truth), scene.moves
    scene.opens = scene.opens if run.error else None
    _add_marks(scene, verdict)
    if verdict.truth:
        _describe_items(scene, verdict.truth, words)
        _list_waiting(scene, verdict.truth, words)
    narrate_variant(scene, words)
    violations = violations_by_step(verdict, words)
    if cause := verdict.cause:
        title = fault_title(run, cause, words)
        violations[cause.step] = f"✗ {title}: {words(cause.links['popped'])}"
    for step, text in violations.items():
        scene.narration[step - 1] = text
    scene.moves = proved_moves(scene, moves, verdict, words, violations)
    scene.tabs = [*_proof_tabs(scene, verdict, words, work), *scene.tabs]
    _sum_up(scene, verdict, work)


def _proof_tabs(scene: Scene, verdict: ProofVerdict, words: FindingWriter, work: str) -> list[Tab]:
    """Order them so that the three on show are those that explain this run."""
    run, checks, argument = scene.run, verdict.checks, argument_of(scene.run)
    own = run.algorithm.teaching.proof_tabs(scene, verdict, words)
    lines = [argument_tab(scene, argument, verdict, words, work)] if argument else []
    statements = all_statements(run, checks, words, scene.end)
    tabs = [Tab("Proof", [witness_panel(run, verdict, words) or statements], formerly=["Scores"])]
    tabs += [cause_tab(run, verdict.cause, words)] if verdict.cause else []
    tabs += own + lines if any(check.step == 0 for check in checks) else lines + own
    if statements in tabs[0].panels:
        tabs[0].wide, tabs[0].formerly = True, ["Scores", "Statements"]
    else:
        tabs.append(Tab("Statements", [statements], wide=True))
    if any(check.statement.remark for check in checks):
        tabs.append(Tab("As printed", [printed_forms(run, checks, words)], wide=True))
    if queue := None if verdict.first_failed else queue_tab(scene, verdict, words):
        tabs.insert(0, queue)
    return tabs


def _true_score(scene: Scene, truth: Truth, item: Hashable) -> float:
    """A view may log an item under another, as it does a state's return to the queue."""
    return truth.score(scene.run.history.event(scene.history.born(item)).item)


def _describe_items(scene: Scene, truth: Truth, words: FindingWriter) -> None:
    """Give the inspector each item's true score, and names for those that were never built."""
    name, facts, related = scene.name, scene.facts, scene.related

    def with_true_score(item: Hashable) -> Mapping[str, str]:
        if item not in scene.lives:
            return {}
        if scene.history.first(item).score is None:
            return facts(item)
        return {"True best score": words.show(_true_score(scene, truth, item)), **facts(item)}

    scene.facts = with_true_score
    scene.related = lambda item: related(item) if item in scene.lives else {}
    if has_stacks(scene.run):
        scene.name = lambda item: name(item) if item in scene.lives else words.name(item)


def _list_waiting(scene: Scene, truth: Truth, words: FindingWriter) -> None:
    """Put the agenda beside the proof, with the figures that it is ordered by."""
    if len(scene.run.trace.agendas) != 1:
        return
    order, [name] = words.order, scene.run.trace.agendas
    logged = {id(shown): own for shown, own in zip(scene.events, scene.run.events, strict=True)}

    def ranked(event: Event) -> list[str]:
        own = logged[id(event)]
        figure = words.figure(order.written(order.of_event(own)))
        return [f"{order.sum_of(own)} = {figure}" if order.sum_of else figure]

    def cells(event: Event) -> list[str]:
        true = _true_score(scene, truth, event.item)
        return [
            ranked(event)[0] + (" !" if truth.merged and under(truth.logged(event), true) else "")
        ]

    scene.cells[name] = ranked
    waiting = scene.container(name, cells)
    waiting.header = "", order.noun
    unsettled = any(row.cells[0].endswith("!") for row in waiting.rows)
    scene.side = [Panel("Waiting", waiting, key=[KeyEntry("!", "not yet at its best")] * unsettled)]


def _add_marks(scene: Scene, verdict: ProofVerdict) -> None:
    failed = sorted({finding.step for check in verdict.checks for finding in check.violations})
    failed = [step for step in failed if step] or failed
    rivals = (rival for check in verdict.checks for rival in check.rivals)
    marks = {
        "cause": [verdict.cause.step] if verdict.cause else [],
        "first violation": failed[:1],
        "any violation": failed,
        "as printed ✗": sorted({f.step for rival in rivals for f in rival.violations if f.step}),
    }
    for claim in scene.run.trace.claims:
        marks.setdefault(claim.name, []).append(claim.step)
    found = {name: steps for name, steps in marks.items() if steps}
    scene.marks = found | scene.marks if failed else scene.marks | found


def _sum_up(scene: Scene, verdict: ProofVerdict, work: str) -> None:
    checks, run = verdict.checks, scene.run
    held = plural(sum(check.holds is True for check in checks), "check")
    summary = Element()
    if first := verdict.first_failed:
        first = next((check for check in checks if check.step == 0), first)
        if first.step:
            summary.at(0, "done", "no violation yet")
            summary.at(first.step, "bad", f"✗ “{first.statement.title}” has failed")
        else:
            summary.at(0, "bad", f"✗ “{first.statement.title}” fails")
        if run.trace.truncated:
            if verdict.wrong_answer:
                scene.outcome += " Wrong answer."
        elif verdict.wrong_answer:
            scene.outcome = "Wrong answer."
        elif verdict.returned is not None and run.status == "parsed":
            scene.outcome = "The answer is still right."
    elif any(check.holds for check in checks):
        summary.at(0, "good", "✓ true so far").at(scene.end, "good", f"✓ {held} held")
    else:
        why = f"Not checked: {checks[0].skipped}." if checks[0].skipped else "Nothing to check."
        summary.at(0, "faded", checks[0].result)
        scene.opening += f" {why}"
        scene.outcome += f" {why}"
    fixed = [note for note in scene.footer if not note.timeline]
    given = run.job.system.sentence if has_stacks(run) else run.job.input
    words = given.words if isinstance(given, Sentence) else ()
    scene.footer = [*(fixed or [Element(quoted(words, 6))] * bool(words and not first)), summary]
    if label := label_of(run):
        broken = run.broken
        shown = Element(label, style="strong")
        scene.footer.append(shown.at(0, "good" if broken.sound else "bad") if broken else shown)
        scene.title += f" ({label})"
        scene.opening = f"{label}. {broken.change if broken else work}"
        if not first and any(check.holds for check in checks) and not (broken and broken.sound):
            scene.opening += " No check fails on this input."
        scene.outcome += f" {label}." if first else f" {work}"
