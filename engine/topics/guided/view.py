"""The scene of the PCFG-guided parser: its choices, its stack, and the Viterbi parse."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import accumulate

from ...base.wording import bold, first_lines, listing, plural, probability, quoted, shortened
from ...grammar import Edge, Sentence, Tree
from ...grammar.augmented import dotted
from ...grammar.tree import fold
from ...run import Run
from ...views import moves as cards
from ...views.choices import Question, weighed_actions
from ...views.draw.panels import Element, KeyEntry, Panel, Tab, Table
from ...views.draw.picture import Picture, box_width, pin
from ...views.draw.trees import Node, draw_trees, nodes_of
from ...views.questions import sample
from ...views.scene import Scene
from ..lr.stack_view import ItemSetBox, StackDrawing
from .explain import Explainer, Term, Terms
from .search import Course
from .stack import SHIFT, Candidate, Decision, GuidedAction, GuidedEntry, written
from .wording import (
    Comparison,
    Departure,
    compare,
    cure_text,
    moves,
    share,
    stack_text,
    total,
    verdict,
)

MOST_TERMS = 8

_FACTORS = {
    "F′(X)": "how often X begins here",
    "H′(X)": "the same, with the lookahead after",
    "L(X, v)": "chance that X begins with v",
    "I(X, v)": "chance that X is exactly v",
    "U(X, Y)": "X to Y by unary rules",
    "W(X, Y)": "X to Y by last children",
    "Z(X)": "X's score in its label set",
    "p": "the item's rule",
}

_MOST_BARS = 3
_MOST_DECISIONS = 600
_ROW = 22
_BAR = 50

_MOST_EXPLAINED = 600  # pushes whose item sets are worked out
_MOST_LABELS = 10
_MOST_TREE_WORDS = 100


def choice_panels(
    scene: Scene,
    decisions: Mapping[int, Decision],
    explainer: Explainer,
    departure: Departure | None,
) -> tuple[Panel, Panel]:
    """Draw the bars, and the terms of the chosen action, or of the bar that was clicked."""
    waiting = "Step forward to the first decision."
    bars = Panel("Which action is likeliest to be right?", Table(rows=[[waiting]]), titled=False)
    terms = Panel(
        "The terms that add up to its expected count, E", Table(rows=[[waiting]]), weight=1.45
    )
    factors = _factors_key(scene)
    terms.key, terms.note = factors[:5], "  ".join(f"{k.sample}: {k.meaning}." for k in factors[5:])
    for step, decision in decisions.items():
        if decision.number == _MOST_DECISIONS:
            for panel in (bars, terms):
                panel.show(step, Table(rows=[[f"Drawn: the first {_MOST_DECISIONS} decisions."]]))
            break
        wanted = departure.wanted if departure and departure.decision == decision.number else None
        shown = _shown(decision, wanted)
        bars.show(step, _bars(scene, explainer, decision, shown, wanted))
        frames = {action: _terms(explainer, decision, action, count) for action, count in shown}
        for action, frame in frames.items():
            terms.show_for(Candidate(decision.number, action), frame)
        if decision.chosen:
            # The rivals are pruned one a step, and each shows its terms as it goes.
            rivals = [action for action, _ in decision.actions if action != decision.chosen]
            for later, action in enumerate([decision.chosen, *rivals, decision.chosen]):
                terms.show(step + later, frames.get(action, frames[decision.chosen]))
        else:
            terms.show(step, Table(rows=[["No item here can be followed by these words."]]))
    return bars, terms


def _factors_key(scene: Scene) -> list[KeyEntry]:
    """Explain only the symbols that this variant's terms can hold."""
    options = scene.run.job.options
    used = {"I": options["lookahead"] > 1, "W": options["depth"], "Z": options["structural"]}
    names = [name for name in _FACTORS if used.get(name[0], True)]
    return [KeyEntry(name, _FACTORS[name]) for name in names]


def _shown(decision: Decision, wanted: GuidedAction | None) -> list[tuple[GuidedAction, float]]:
    """Choose the likeliest actions, always with the chosen one and the Viterbi parse's."""

    def optional(pair: tuple[GuidedAction, float]) -> bool:
        return pair[0] != decision.chosen and not (wanted and pair[0].same_as(wanted))

    ranked = sorted(decision.actions, key=lambda pair: -pair[1])
    kept = sorted(ranked, key=optional)[: _MOST_BARS - (len(ranked) > _MOST_BARS)]
    return [pair for pair in ranked if pair in kept]


def _bars(
    scene: Scene,
    explainer: Explainer,
    decision: Decision,
    shown: list[tuple[GuidedAction, float]],
    wanted: GuidedAction | None,
) -> Picture:
    """Give each action a row, with the rule that it serves and its share of the expected count."""
    picture, whole = Picture(), total(decision)
    ahead = quoted(written(decision.lookahead), 4)
    rows = [["Action", "Why"]]
    for action, _ in shown:
        served = _leads_to(scene, explainer.terms(decision, action))
        rows.append([str(action), served])
    for action in (
        _impossible(scene, decision)[: _MOST_BARS - 1] if len(decision.actions) == 1 else ()
    ):
        rows.append([str(action), f"no rule allows it before {ahead}"])
    rows = [[shortened(cell, 36) for cell in row] for row in rows]
    xs = [*accumulate((box_width(*column) + 6 for column in zip(*rows, strict=True)), initial=0)]
    given = shortened(f"The stack was {bold(stack_text(decision))}, and {ahead} was next.", 70)
    picture.text(0, -_ROW, given, align="start")
    for number, row in enumerate(rows):
        is_open = 0 < number <= len(shown)
        item = Candidate(decision.number, shown[number - 1][0]) if is_open else None
        for x, cell in zip(xs, row, strict=False):
            picture.text(
                x, number * _ROW, cell, align="start", style="quiet" * (not is_open), item=item
            )
    picture.text(xs[-1], 0, "Chance, by the grammar" * bool(shown), align="start", style="quiet")
    for number, (action, count) in enumerate(shown, 1):
        y, item = number * _ROW, Candidate(decision.number, action)
        width, figures = max(2, _BAR * math.exp(count - whole)), share(decision, count)
        if action in decision.barred:
            figures += "  ↺ a cycle"
        elif wanted and action.same_as(wanted):
            figures += "  ◀ needed"
        style = "current" if action == decision.chosen else "quiet"
        picture.box(xs[-1] + width / 2, y, "", width, 16, item=item, style=style)
        picture.text(xs[-1] + width + 6, y, figures, align="start", item=item)
    for number in range(len(shown) + 1, len(rows)):
        picture.text(xs[-1], number * _ROW, "0%", align="start", style="quiet")
    below = len(rows) * _ROW
    if rest := len(decision.actions) - len(shown):
        more = f"and {plural(rest, 'less likely action')}"
        picture.text(0, below, more, align="start", style="quiet")
    elif shown[1:]:
        counts = listing(probability(count) for _, count in shown)
        source = f"These are shares of the expected counts, {counts}."
        picture.text(0, below, source, align="start", style="quiet")
    elif not shown:
        picture.text(0, below, "No action can lead to a parse.", align="start").at(0, "bad")
    pin(picture, 0, -1.5 * _ROW, xs[-1] + 2 * _BAR, (_MOST_BARS + 0.4) * _ROW)
    return picture


def _leads_to(scene: Scene, terms: Terms) -> str:
    """Name the rule that counts most for an action."""
    grammar = scene.run.job.grammar
    rules = (str(term.rule) for term in terms.largest if term.rule.lhs in grammar.by_lhs)
    return f"it helps build {next(rules, grammar.start)}"


def _impossible(scene: Scene, decision: Decision) -> list[GuidedAction]:
    """List the actions that suit the top of the stack, but lead to no parse of what comes next."""
    top, entry = list[object](), decision.top
    while entry and len(top) < 2:
        top.insert(0, entry.item.label)
        entry = entry.below
    rules = scene.run.fact(Course).prepared.grammar.rules
    ends = {(*top[k:],) for k in range(len(top))}
    fitting = [GuidedAction("reduce", rule) for rule in rules if rule.rhs in ends]
    fitting += [SHIFT] * any(word.text for word in decision.lookahead[:1])
    return [a for a in fitting if not any(a.same_as(other) for other, _ in decision.actions)]


def _terms(explainer: Explainer, decision: Decision, action: GuidedAction, count: float) -> Table:
    terms = explainer.terms(decision, action)
    table = Table(["Item", f"{action}: E = {probability(count)}", "Term"])
    for term in terms.largest:
        names = " × ".join(name for name, _ in term.factors)
        values = " × ".join(probability(value) for _, value in term.factors)
        table.rows.append([term_text(term), f"{names}\n= {values}", probability(term.value)])
    if rest := terms.number - len(terms.largest):
        left = 1 - math.fsum(math.exp(term.value - terms.total) for term in terms.largest)
        value = terms.total + math.log(left) if left > 1e-12 else None
        more = Element(f"and {plural(rest, 'smaller term')}", style="quiet")
        table.rows.append(["", more, "≈ 0" if value is None else probability(value)])
    return table


def term_text(term: Term) -> str:
    return dotted(term.rule.lhs, term.rule.rhs, term.dot)


def build_scene(run: Run) -> Scene:
    comparison = compare(run)
    scene = Scene(run, context=comparison.departure)
    explainer = Explainer(run.fact(Course).prepared.tables, run.job.options["depth"], MOST_TERMS)
    decisions: dict[int, Decision] = {
        step: event.detail for step, event in scene.steps() if event.line in ("weigh", "fail")
    }
    if scene.events and scene.events[-1].line == "fail":  # its narration has said where
        scene.outcome = scene.outcome.partition(" next. ")[2] or scene.outcome
        if comparison.departure:
            scene.outcome = cure_text(comparison.departure)
        scene.saves_ending = run.message.startswith("Dead end")
    scene.title, scene.beats = "PCFG-guided parser", list(decisions)
    scene.moves = moves(scene, decisions, comparison)
    asked = [step for step, d in decisions.items() if d.chosen and d.actions[1:]]
    scene.own_questions = [_question(step, decisions[step]) for step in sample(asked)]
    scene.marks["a real choice"] = [step for step, d in decisions.items() if len(d.actions) > 1]
    departure = comparison.departure
    left_at = [s for s, d in decisions.items() if departure and d.number == departure.decision]
    if left_at:
        scene.marks["leaving the Viterbi parse"] = left_at

    drawing = _drawing(scene, explainer)
    tree = drawing.tree_panel(200)
    figures = "In brackets is an item's probability, or for a grey one its expected count."
    bars, terms = choice_panels(scene, decisions, explainer, departure)
    tree.weight, bars.weight = 1.3, 1
    scene.tabs = [
        Tab("Choices", [tree, bars], "column"),
        Tab("Terms", [bars, terms], "column", wide=True),
        Tab("Item sets", [drawing.items_panel(figures)], wide=True, formerly=["Stack"]),
    ]
    if any("‹" in event.detail.name for _, event in scene.history.find("push")):
        tree.key.append(KeyEntry("‹A·B›", "the start of a longer rule"))
    if run.job.options["structural"]:
        tree.key.append(KeyEntry("{A, B}", "its label is still open"))
        scene.tabs.append(Tab("Label sets", [_label_sets(scene)], wide=True))
    trees = _both_trees(scene, comparison)
    trees[0].note = verdict(run, comparison, left_at) if comparison.tree else ""
    scene.tabs.insert(1, Tab("Best parse", trees, wide=True, formerly=["Viterbi"], at_end=True))
    scene.side = [drawing.stack_panel()]
    return scene


def _question(step: int, decision: Decision) -> Question:
    open_to_it = [pair for pair in decision.actions if pair[0] not in decision.barred]
    ranked = sorted(open_to_it, key=lambda pair: (pair[0] != decision.chosen, -pair[1]))
    ranked = ranked[:_MOST_BARS]
    choices = weighed_actions([(str(a), e, f"probability {share(decision, e)}") for a, e in ranked])
    counts = [cards.Term(*pair) for pair in sorted((str(a), probability(e)) for a, e in ranked)]
    prompt = "These are the actions' expected counts. What does the parser do next?"
    return Question(step, "action", prompt, sorted(choices), premises=counts)


def _drawing(scene: Scene, explainer: Explainer) -> StackDrawing:
    job, stack, pushes = scene.run.job, list[GuidedEntry](), 0
    words = job.sentence.typed or job.sentence.words
    drawing = StackDrawing(words, _items(explainer, stack), job.options["lookahead"])
    for step, event in scene.steps():
        if event.kind == "pop":
            drawing.pop(step, len(stack))
            stack.pop()
        elif event.kind == "push":
            entry, pushes = event.detail, pushes + 1
            stack.append(entry)
            items = _items(explainer, stack) if pushes < _MOST_EXPLAINED else ItemSetBox(())
            if not entry.children:
                drawing.shift(step, entry.item, items)
            if entry.children or entry.labels:  # a set of labels replaces its word at once
                drawing.reduce(step, entry.item, entry.name, len(entry.children) or 1, items)
        elif event.line == "backtrace":
            drawing.settle(step, event.item, " → ".join(event.detail))
        elif event.line == "fail":
            drawing.stop(step, "dead end")
    return drawing


def _items(explainer: Explainer, stack: list[GuidedEntry]) -> ItemSetBox:
    kernel, closure = explainer.item_set(stack)
    if not kernel.number:
        return ItemSetBox(("no derivation has this stack",))

    def lines(terms: Terms, most: int) -> list[str]:
        shown = terms.largest[: most if terms.number <= most else most - 1]
        texts = [f"{term_text(t)}   [{probability(t.value - kernel.total)}]" for t in shown]
        return texts + [f"and {terms.number - len(shown):,} more"] * (terms.number > len(shown))

    first = lines(kernel, 3)
    return ItemSetBox(tuple(first), tuple(lines(closure, 6 - len(first))))


def _label_sets(scene: Scene) -> Panel:
    """List every set that is pushed. It fades when popped, and gets its label when chosen."""
    entries: dict[Edge, GuidedEntry] = {e.item: e.detail for _, e in scene.history.find("push")}
    table = Table(["Words", "Labels, each with its best subderivation's probability", "Chosen"])
    words = scene.run.job.sentence.typed or scene.run.job.sentence.words
    for item, entry in list(entries.items())[:_MOST_EXPLAINED]:
        assert entry.labels
        ranked = [f"{label} {probability(score)}" for label, score in entry.labels.ranked()]
        shown = first_lines(ranked, _MOST_LABELS)
        text = "\n".join(",  ".join(shown[n : n + 3]) for n in range(0, len(shown), 3))
        covered = words[item.start : item.end]
        span = " ".join(covered) if len(covered) < 4 else f"{covered[0]} … {covered[-1]}"
        row = [Element(span, item=item), Element(text), Element()]
        for step, event in scene.lives[item]:
            if event.line == "backtrace":
                row[2].at(step, "good", " → ".join(event.detail))
            else:
                for cell in row[:2]:
                    cell.at(step, "done" if event.kind == "push" else "faded")
        if not row[2].timeline:
            row[2].at(0, "hidden")
        table.rows.append(row)
    key = [KeyEntry("", "off the stack", "faded"), KeyEntry("", "chosen", "good")]
    note = "No label is chosen until the last word is in."
    if len(entries) > _MOST_EXPLAINED:
        note += f" Not shown: {plural(len(entries) - _MOST_EXPLAINED, 'later set')}."
    return Panel("Label sets", table, note=note, key=key)


def _both_trees(scene: Scene, comparison: Comparison) -> list[Panel]:
    """Set the two trees side by side. The parser's own waits for the last step."""
    run = scene.run
    waiting = Table(rows=[["This is shown at the last step."]])
    own, best = Panel("This parser", waiting), Panel("The most probable (Viterbi) parse", waiting)
    stack = run.fact(Course).stack
    if run.tree and run.logprob is not None:
        _show_tree(own, scene.end, run.tree, run.logprob)
    elif stack and stack[-1].item.end <= _MOST_TREE_WORDS:
        own.show(scene.end, draw_trees([_nodes(entry, run.job.sentence) for entry in stack]))
        own.caption = Element("The stack where it stopped").at(scene.end)
    else:
        own.show(scene.end, Table(rows=[[run.message]]))
    if comparison.tree and comparison.logprob is not None:
        _show_tree(best, 0, comparison.tree, comparison.logprob)
    else:
        best.show(scene.end, Table(rows=[[verdict(run, comparison, [])]]))
    return [own, best]


def _show_tree(panel: Panel, step: int, tree: Tree, logprob: float) -> None:
    drawn = len(tree.leaves()) <= _MOST_TREE_WORDS
    panel.show(step, draw_trees([nodes_of(tree)]) if drawn else Table(rows=[[str(tree)]]))
    panel.caption = Element(f"Probability {probability(logprob)}").at(step)


def _nodes(root: GuidedEntry, sentence: Sentence) -> Node:
    def build(entry: GuidedEntry, below: list[Node]) -> Node:
        if below:
            return Node(entry.name, below)
        word = Node((sentence.typed or sentence.words)[entry.item.start], style="word")
        return Node(entry.name, [word]) if entry.labels else word

    return fold(root, lambda entry: entry.children, build)
