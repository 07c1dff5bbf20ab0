"""The proof at each pop: on the move's card as an inequality, and in a tab line by line."""

import re
from bisect import bisect
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace

from ...proofs.checks import Argument, Chain, ProofVerdict, under
from ...proofs.verify import label_of
from ..draw.panels import Element, Panel, Tab, Table
from ..moves import Move, Term
from ..scene import Scene
from .queue import growth, is_parse
from .witness import holder_of
from .words import MOST_CHAINS, FindingWriter, chains_shown, fault_title, marked

_NEEDED = "The best parse needs it, and it now waits its turn."
_UNTICKED = "popped", "witness", "unsafe"  # the roles of lines that claim nothing

# Why a line of the proof fails, by its role. Any other line says that the piece is waiting.
_FLAWS = {
    "gain": "A piece ranks after the whole that it is part of.",
    "reward": "A better derivation ranks after a worse one.",
    "order": "It jumps ahead of a better item that waits.",
    "future": "A merge has joined two stacks whose actions cost differently.",
    "priced": "A state is priced below what it really costs.",
}


def last_step_of(scene: Scene, chain: Chain) -> int:
    """Find where a pop ends: with its item's entry into the chart, or its report as the goal."""
    step = chain.step
    while step < scene.end and scene.events[step].kind in ("enter", "goal"):
        step += 1
    return step


def proved_moves(
    scene: Scene,
    moves: Iterable[Move],
    verdict: ProofVerdict,
    words: FindingWriter,
    violations: Mapping[int, str],
) -> Iterator[Move]:
    """Keep the parser's moves, but give each pop the proof's card, and each violation its say."""
    chains = chains_shown(verdict) if scene.run.counters["pop"] else []
    steps, start = [chain.step for chain in chains], 0

    pieces = set(verdict.truth.best(words.goal).nodes()) if verdict.truth and words.goal else set()

    def is_needed(move: Move, start: int) -> bool:
        """Tell whether a move builds a piece of the best parse, and in the best way."""
        item = move.conclusion and move.conclusion.item
        life = scene.lives.get(item, ()) if item in pieces else ()
        built = (at for at, e in life if start < at <= move.end and e.kind in ("push", "relax"))
        return any(_is_best(words, at) for at in built)

    def told(move: Move, start: int) -> Move:
        failed = (violations[step] for step in range(start + 1, move.end + 1) if step in violations)
        return replace(move, says=next(failed, move.says))

    for move in moves:
        if move.end <= start:
            continue
        pops = chains[bisect(steps, start) : bisect(steps, move.end)]
        if len(pops) > 1:  # the parser tells them in one breath
            pops = [chain for chain in pops if chain.wrong]
        for chain in pops:
            popped = _pop_move(scene, chain, words)
            is_sound = not (chain.wrong or chain.failed) and told(move, start).says == move.says
            if is_sound and move.verb in ("expand", "to chart"):  # the rest is no part of the proof
                popped = replace(popped, end=move.end)
            yield popped if chain.wrong or chain.failed else told(popped, start)
            start, name = popped.end, scene.name(scene.history.event(chain.step).item)
            move = _after_pop(move, name, is_needed(move, start) if pieces else None)
        if not pops and pieces and not verdict.first_failed:
            move = _placed(scene, move, start, words.goal, is_needed(move, start))
        if start < move.end:
            yield told(move, start)
            start = move.end


def _is_best(words: FindingWriter, step: int) -> bool:
    """Tell whether the event of a step gives its item the best score that it can have."""
    assert words.truth
    event = words.run.history.event(step)
    return not under(words.truth.logged(event), words.truth.score(event.item))


def _placed(scene: Scene, move: Move, start: int, goal: Hashable, is_needed: bool) -> Move:
    """Say what a newly built item means for the proof, in place of what it means for the parser."""
    events = [e for e in scene.events[start : move.end] if e.container in scene.run.trace.agendas]
    pushed = [event.item for event in events if event.kind == "push"]
    replaced = any(event.kind == "relax" for event in events) and not pushed
    if is_needed and replaced and move.conclusion and is_parse(scene.run, move.conclusion.item):
        return replace(
            move, says="This is the best parse. It replaces the worse one, which was never popped."
        )
    if not (move.sign and move.conclusion and move.conclusion.item in pushed):
        return move
    item = move.conclusion.item
    if item == goal and not is_parse(scene.run, goal):  # it only renames a parse
        move = replace(move, verb="whole parse", premises=(), sign="")
    says, history = "It is not a whole parse, and waits its turn.", scene.history
    parts = [history.score(part, move.end) for part in history.parts(item, move.end)]
    if not any(under(part, history.score(item, move.end) or 0.0) for part in parts if part):
        says = "Building never improves a score, so the new one ranks no higher than its parts."
    if is_parse(scene.run, item) or item == goal:
        says = "A whole parse, but a worse one. It must wait, as better items are ahead of it."
        says = (
            "This is the best parse. It is returned only when it is popped." if is_needed else says
        )
    return replace(move, says=says)


def _after_pop(move: Move, popped: str, is_needed: bool | None) -> Move:
    """Keep the rest of a move whose pop has had a card, and say if the best parse needs it."""
    said = [each for each in re.split(r"(?<=\.) ", move.says) if "popped" not in each.lower()]
    if move.verb == "merge":
        return replace(move, coming=f"build on {popped}")
    if is_needed is not None and move.conclusion and move.conclusion.item and not move.lost:
        said = [_NEEDED if is_needed else "This rival is not in the best parse. It waits too."]
    return replace(move, verb="build", coming=f"build on {popped}", says=" ".join(said))


def _pop_move(scene: Scene, chain: Chain, words: FindingWriter) -> Move:
    event, end, best = scene.history.event(chain.step), last_step_of(scene, chain), chain.best
    popped, waits, true_r = chain.terms
    of_parse = best.root == words.goal and (chain.item != best.root or not chain.wrong)
    whole = "the best parse" if of_parse else "its best derivation"
    if not of_parse and chain.item != best.root:
        whole = f"the best {words.name(best.root)}"

    piece = "step" if words.truth and words.truth.actions(best.root) is not None else "part"
    order, before = words.order, popped
    premises, relations = [], []
    labels = {} if waits.item in (None, chain.item) else {waits: "a waiting part"}
    for term, label in [*labels.items(), (true_r, whole)]:
        relations.append(order.sign(before.figure, term.figure))
        item = term.item if term is waits else None
        premises.append(Term(label, words.figure(order.written(term.figure)), item))
        before = term

    why, is_last = growth(words), scene.history.event(end).kind == "goal"
    if chain.wrong:
        says = f"✗ {fault_title(scene.run, chain, words)}. {_flaw(chain, words)}"
    elif chain.failed:
        says = f"✗ The proof fails here. {_flaw(chain, words)}"
    elif is_last or chain.item == words.goal:
        says = f"✓ It is the best: every {piece} of a better parse would have gone first."
    elif chain.item == best.root:
        says = (
            f"✓ This is its best {order.noun}: every {piece} of a better way would have gone first."
        )
    elif chain.witness not in (chain.item, waits.item):
        says = f"✓ The next {piece} of {whole} is put off behind a shift, which still waits."
    elif not of_parse:
        says = f"✓ A part of {whole} was waiting, and was not ahead of it. {why.capitalize()}."
    elif is_parse(scene.run, chain.item):
        says = "✓ This is the best parse itself. No worse parse got out before it."
    elif is_parse(scene.run, waits.item):
        says = "✓ The whole parse must wait: what ranks first might still lead to a better one."
        premises, relations = [replace(premises[0], label="a whole parse")], relations[:1]
    elif premises[1:]:
        says = f"✓ Nothing that waits is better, not even the part that leads to {whole}."
        premises[-1] = Term(whole)
    else:
        says = f"✓ Nothing that waits is better, and {why}. So no parse can beat it."
        premises[-1] = Term("every whole parse")  # the argument does not need the best one's figure
    name, figure = scene.name(event.item), words.figure(order.written(popped.figure))
    figure = f"{order.sum_of(event)} = {figure}" if order.sum_of else figure
    conclusion = Term(f"{name}: {order.noun}", figure, event.item)
    used = [each for each in [holder_of(best, chain.witness)] if each != chain.item]
    move = Move(end, "pop", f"pop {name}", says, premises, conclusion, used=used)
    if is_last and not (chain.wrong or chain.failed):
        return replace(move, premises=())
    return replace(move, relations=relations)


def _flaw(chain: Chain, words: FindingWriter) -> str:
    if not chain.failed or chain.failed in _FLAWS:
        return _FLAWS.get(chain.failed, "")
    due = words.show(chain.best.score(chain.witness))
    return f"{words.name(chain.witness)} should be waiting with {due}."


def argument_tab(
    scene: Scene, argument: Argument, verdict: ProofVerdict, words: FindingWriter, work: str
) -> Tab:
    """A line has its tick only at the pop that it is about. Until the next it is grey."""
    run, chains, table = scene.run, chains_shown(verdict), Table()
    for number, line in enumerate(argument.lines, 1):
        general, instance = Element(f"{number}.  {line.text}"), Element().at(0, "faded", "")
        if run.broken and run.broken.name in line.broken_by:
            verb = "replaces" if run.broken.sound else "breaks"
            general = Element(f"{general.text} ({run.broken.name} {verb} this.)", style="strong")
        for chain in chains:
            roles = [role for role in line.roles if role in chain.links]
            failing = [role for role in roles if not chain.links[role].holds]
            if not roles:
                instance.at(chain.step, "faded", "")
                continue
            link = chain.links[(failing or roles)[0]]
            if not failing and roles[0] in _UNTICKED:
                instance.at(chain.step, "done", words(link))
            else:
                instance.at(chain.step, *marked(link, words))
            move = scene.move_at(chain.step)
            if (after := (move.end if move else last_step_of(scene, chain)) + 1) <= scene.end:
                instance.at(after, "faded", words(link))
        table.rows.append([general, instance])
    what = "pop" if run.counters["pop"] else "prune"
    panel = Panel(f"The proof ({argument.title}), and the latest {what}", table, note=work)
    if label_of(run) and run.broken:
        panel.note = f"{run.broken.change} {work}"
    if len(verdict.chains) > len(chains):
        panel.note += f" Filled in for the first {MOST_CHAINS:,} of {len(verdict.chains):,} steps."
    return Tab("Argument", [panel], wide=True)
