"""The GLR parser's moves, and a sentence for each event."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from ...base.wording import abridged, bold, listing, marks_quoted, quoted, shortened, unmarked
from ...grammar import Edge, Terminal
from ...grammar.augmented import END
from ...trace import Event
from ...views.moves import Move, Term
from ...views.narrator import Narrator, Wording, by_name
from ...views.scene import Scene
from ..lr.table import CellId, ParseTable
from ..lr.wording import read, shift_move, why_reduce

REDUCING = ("goto", "link", "pack", "join")  # the lines at which a reduce's path ends


def words_of(scene: Scene) -> tuple[str, ...]:
    return scene.run.fact(ParseTable).grammar.unmarked(scene.run.job.sentence.words)


def span_of(event: Event) -> Edge:
    """Give the symbol that a shift or a reduce pushes, over its words."""
    return Edge(event.detail.at.symbol, event.antecedents[0].position, event.item.position)


def phrase(scene: Scene, span: Edge, *longer: Edge, most: int = 6) -> str:
    """Write a symbol with at most so many words. Other stacks may have it over longer spans."""
    words = words_of(scene)

    def covered(edge: Edge) -> str:
        shown = words[edge.start : edge.end]
        return shortened(quoted(shown, max(most, 3)), 44) if shown else "ε"

    if isinstance(span.label, Terminal):
        return bold(covered(span))
    symbol = bold(shortened(span.label))
    if not longer or not most:
        return f"{symbol} {covered(span)}" if most else symbol
    others = covered(longer[0]) if len(longer) == 1 and most > 2 else "more"
    return f"{symbol} {covered(span)} or {others}"


def same_reduce(scene: Scene, step: int) -> list[Event]:
    """List the events up to this one in which one reduce gives several stacks the same top."""
    events = [last := scene.history.event(step)]
    while events[0].line == "link":
        before = scene.history.event(step - len(events))
        alike = before.item == last.item and before.antecedents[1:] == last.antecedents[1:]
        if (
            before.line not in ("goto", "link")
            or not alike
            or before.detail.rule != last.detail.rule
        ):
            break
        events.insert(0, before)
    return events


def moves(scene: Scene, table: ParseTable) -> Iterator[Move]:
    """Yield a move for each fork, death and path of a reduce, and one for all shifts of a word."""
    grammar = table.grammar
    shifts: list[Event] = []
    readings: dict[Edge, Event] = {}  # the first of each phrase
    for step, event in scene.steps():
        vertex, line = event.item, event.line
        following = scene.history.event(step + 1).line if step < scene.end else ""
        if line == "start":  # it passes with the first action
            continue
        at = event.detail.at
        word = read(grammar, at.symbol)
        look = f"look up {word} in state {at.state}"
        if line in REDUCING:
            first = readings.setdefault(span_of(event), event) if line != "join" else event
            if following != "link" or not same_reduce(scene, step + 1)[1:]:
                yield _reduce(scene, table, step, first)
        elif line == "shift":
            shifts.append(event)
            if following != "shift":
                yield _shift(table, step, word, shifts)
                shifts = []
        elif line == "accept":
            says = "The input is used up, and one symbol covers it all."
            yield Move(step, "accept", "accept", says, made=[vertex], used=[at])
        elif line == "die":
            says = f"State {at.state} has no action for {word}, so this stack is given up."
            yield Move(step, "die", look, says, made=[vertex], used=[at])
        elif isinstance(vertex, CellId):
            yield Move(step, "resolve", look, scene.narration[step - 1], made=[at])
        elif (actions := table.cell(*at).actions)[1:]:
            ways = ("shift" if a.kind == "shift" else a.spelt(grammar) for a in actions)
            says = f"With {word} next, state {at.state} can {marks_quoted(listing(ways, 6, 'or'))}."
            says += "\nThe parser tries each, so the stack forks."
            yield Move(step, "fork", look, says, made=[vertex], used=[at])
        elif following in ("take", "die"):
            will = "accept" if actions[0].kind == "accept" else f"shift {word}"
            says = f"This stack will {will}, but waits until the others have finished reducing."
            yield Move(step, "wait", look, says, made=[vertex], used=[at])


def _shift(table: ParseTable, step: int, word: str, shifts: list[Event]) -> Move:
    tops = list(dict.fromkeys(event.item for event in shifts))
    move = shift_move(table, step, shifts[0].detail.at)
    says = move.says
    if shifts[1:]:
        says = f"{'Both' if len(shifts) == 2 else f'All {len(shifts):,}'} stacks shift {word}."
    if shifts[1:] and not tops[1:]:
        says += " They reach the same state, so they merge and share what follows."
    elif len(tops) < len(shifts):
        says += " Those that reach the same state merge, and share what follows."
    elif len({top.state for top in tops}) < len(tops):
        says += " They reach one state. The tree keeps a cell for each, and the graph only one."
    used = [each for event in shifts for each in (*event.antecedents, event.detail.at)]
    move = replace(move, premises=(), conclusion=None) if shifts[1:] else move
    return replace(move, says=says, made=[*tops, span_of(shifts[0])], used=used)


def _reduce(scene: Scene, table: ParseTable, step: int, first: Event) -> Move:
    event = scene.history.event(step)
    _, rule, handle = event.detail
    name, top = marks_quoted(table.grammar.rule_name(rule)), event.antecedents[-1]
    words = words_of(scene)
    ahead = Terminal(words[top.position]) if top.position < len(words) else END
    at = CellId(top.state, ahead)
    premises = [
        Term(unmarked(phrase(scene, span)), item=vertex)
        for span, vertex in zip(handle, event.antecedents[1:], strict=True)
    ][-4:] or [Term("ε")]
    same = same_reduce(scene, step)
    coming, used = f"reduce by {name}", [at, *handle]
    previous, under = scene.history.event(step - len(same)), same[0].antecedents[0]
    if previous.line in REDUCING and previous.detail.rule == rule and under.position:
        below = span_of(scene.history.first(under))
        coming += f" again, on the stack with {unmarked(phrase(scene, below, most=3))}"
    elif (last := scene.history.event(step - len(same) - 1)).line in REDUCING and last.item != top:
        coming += ", on another stack"
    if event.line == "join":
        says = f"Popping for {name} meets an earlier path, so the rest of that work is shared."
        return Move(step, "reduce", coming, says, premises, used=used)
    line, state = same[0].line, f"state {event.item.state}"
    used += [each.detail.at for each in same if line != "pack"]
    says = why_reduce(table, rule, ahead)
    if line == "pack":
        says = f"{name} gives these words a second reading. One cell keeps both."
        if first.detail.handle != handle:
            premises = [_reading(scene, first.detail.handle), _reading(scene, handle)]
            used += event.antecedents[1:]
    elif line == "link":
        says = f"{name} leads to {state}. Another stack has that top already, so they share it."
    elif same[1:]:
        says = f"{name} applies to {len(same)} stacks. Each reaches {state}, so they share one top."
    elif table.cell(top.state, ahead).actions[1:]:
        shifts = table.cell(top.state, ahead).actions[0].kind == "shift"
        other = "waits to shift" if shifts else "reduces by another rule"
        says = f"The stack forks. This branch reduces by {name}, and the blue one {other}."
    elif step < scene.end and _goes_on(scene.history.event(step + 1), event):
        says = (
            f"{name} is reduced on one stack at a time. Another stack still needs the blue cells."
        )
    if event.item.copy > 1:
        says += f" The tree makes another cell with {state}, where a graph has one."
    conclusion = Term(unmarked(phrase(scene, span_of(event))), item=event.item)
    if event.line == "pack":
        conclusion = replace(conclusion, label=f"one {table.grammar.rules[rule].lhs}")
    verb = {"goto": "reduce", "link": "merge", "pack": "pack"}[line]
    return Move(step, verb, coming, says, premises, conclusion, "", [span_of(event)], used)


def _goes_on(following: Event, event: Event) -> bool:
    """Tell whether the next event takes the same reduce down another path."""
    return following.line in REDUCING and following.detail.rule == event.detail.rule


def _reading(scene: Scene, handle: Sequence[Edge]) -> Term:
    words = words_of(scene)
    parts = (abridged(words[span.start : span.end], 4) for span in handle[-4:])
    return Term(" ".join(f"[{part}]" for part in parts) or "ε")


def glr_take(n: Narrator) -> str:
    table, at = n.run.fact(ParseTable), n.event.detail.at
    grammar, cell = table.grammar, table.cell(*at)
    where = f"{grammar.name(at.symbol)}, I{at.state}"
    if isinstance(n.event.item, CellId):
        dropped = [a.spelt(grammar) for a in cell.candidates if a not in cell.actions]
        return f"On {where} does not {listing(dropped, 3, 'or')}: {cell.reason}."
    actions = listing((action.spelt(grammar) for action in cell.actions), 3)
    if cell.actions[0].kind == "shift":
        actions += ". The shift waits until every reduce is done"
    if len(cell.actions) > 1:
        return f"The stack forks: on {where} will {actions}."
    return f"On {where} has one action: {actions}."


def glr_die(n: Narrator) -> str:
    state, word = n.event.detail.at
    name = n.run.fact(ParseTable).grammar.name(word)
    return f"I{state} has no action on {name}, so the stacks that end in {n.item} die."


def glr_shift(n: Narrator) -> str:
    state, word = n.event.detail.at
    name = n.run.fact(ParseTable).grammar.name(word)
    if n.event.kind == "push":
        return f"No reduce is left, so shift {name}: I{state} leads to a new vertex, {n.item}."
    return (
        f"Shifting {name} from I{state} also leads to I{n.event.item.state}, so the two stacks "
        "merge, and what follows is parsed once."
    )


def glr_accept(n: Narrator) -> str:
    state = n.event.item.state
    return f"I{state} accepts at the end of the input. The link below it is the root of the forest."


def _pops(n: Narrator) -> str:
    _, rule, handle = n.event.detail
    popped = " ".join(map(n.name, handle)) or "nothing"
    return f"{n.run.fact(ParseTable).grammar.rule_name(rule)} pops {popped}"


def _built(n: Narrator) -> str:
    return n.name(span_of(n.event))


def glr_join(n: Narrator) -> str:
    return (
        f"{_pops(n)}, and meets its earlier path at {n.item}. The rest of the handle is shared, "
        "and the forest keeps both endings."
    )


def _derivation(event: Event) -> Hashable:
    return (event.item, event.detail.rule, event.detail.handle) if event.antecedents else None


def glr_pack(n: Narrator) -> str:
    if n.history.repeats(n.step, _derivation):
        return (
            f"{_pops(n)} on another path. The link for {_built(n)} exists, and the forest has "
            "this derivation."
        )
    return (
        f"{_pops(n)}: another way to build {_built(n)}. Its link exists, so the stack does not "
        "change and the forest packs both."
    )


def glr_goto(n: Narrator) -> str:
    goto = f"From I{n.event.detail.at.state} that leads to I{n.event.item.state}"
    ending = "a new vertex"
    if n.event.kind == "merge":
        ending = "which is already in this frontier: the stacks merge, with one more link"
    return f"{_pops(n)} and builds {_built(n)}. {goto}, {ending}."


GLR: Wording = {
    "start": "Every stack will start from one vertex, I0. Stacks share whatever they have in "
    "common.",
    "link": glr_goto,
    **by_name(glr_take, glr_die, glr_shift, glr_accept, glr_join, glr_pack, glr_goto),
}
