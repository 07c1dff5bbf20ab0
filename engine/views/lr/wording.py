"""Why each step of the LR parser, and of the GLR parser, happens."""

from collections.abc import Hashable

from ...grammar import Edge, Terminal
from ...parsers.lr.actions import CellId
from ...parsers.lr.conflicts import Conflicts
from ...parsers.lr.table import LRTable, ParseTable
from ...trace import Event
from ...wording import listing, quoted
from ..narrator import Narrator, Wording, by_name
from .table import cell_name


def _cell(n: Narrator) -> tuple[LRTable, CellId, str, str]:
    """The table, the cell in use, and the names of that cell and of its symbol."""
    table, at = n.run.fact(LRTable), n.event.detail.at
    return table, at, cell_name(table.grammar, at), table.grammar.name(at.symbol)


def look(n: Narrator) -> str:
    table, at, _, symbol = _cell(n)
    conflicts, cell = Conflicts(table), n.event.detail.at
    could = f"I{at.state} could {conflicts.competing(*cell)}"
    return f"On {symbol}, {could}. Resolved: {conflicts.outcome(*cell)}."


def shift(n: Narrator) -> str:
    table, _, cell, symbol = _cell(n)
    waiting = [item for item in table.items_behind(*n.event.detail.at) if table.grammar.after[item]]
    items = listing(map(table.grammar.item_name, waiting), 2)
    return (
        f"Shift {symbol} and go to I{n.event.item.state}, as {cell} says: {items} "
        f"{'are' if waiting[1:] else 'is'} waiting for it."
    )


def reduce(n: Narrator) -> str:
    table, _, cell, symbol = _cell(n)
    grammar, rule = table.grammar, n.event.detail.rule
    handle = grammar.names(entry.symbol for entry in n.event.antecedents)
    why = {
        "lr0": "LR(0) does not look ahead",
        "slr1": f"{symbol} is in FOLLOW({grammar.rules[rule].lhs})",
    }.get(table.kind, f"{symbol} is one of its lookaheads")
    return (
        f"Reduce by rule {grammar.label(rule)}, as {cell} says: "
        f"{grammar.item_name(grammar.complete[rule])} "
        f"is complete, and {why}. The handle is {handle or 'empty'}."
    )


def pop(n: Narrator) -> str:
    grammar, entry = n.run.fact(LRTable).grammar, n.event.item
    return (
        f"Pop {grammar.name(entry.symbol)} with its state I{entry.state}: it is part of the "
        f"handle of {grammar.rule_name(n.event.detail.rule)}."
    )


def goto(n: Narrator) -> str:
    (_, at, cell, symbol), entry = _cell(n), n.event.item
    covered = n.run.job.sentence.words[entry.start : entry.end]
    return (
        f"I{at.state} is now on top, and {cell} is {entry.state}: push {symbol} with "
        f"I{entry.state}. The tree gains {symbol} over "
        f"{quoted(covered) if covered else 'no words'}."
    )


def accept(n: Narrator) -> str:
    _, _, cell, _ = _cell(n)
    start = n.run.job.grammar.start
    return f"{cell} is accept: the input is used up, and the stack holds one {start}."


def error(n: Narrator) -> str:
    table, at, cell, _ = _cell(n)
    if isinstance(at.symbol, Terminal) and at.symbol not in table.grammar.bit:
        return f"The table has no column for “{at.symbol.text}”: no rule has that word."
    actions = table.cell(*n.event.detail.at).actions
    return f"{cell} is {'/'.join(a.short(table.grammar) for a in actions) or 'empty'}."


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
    event = n.event
    return n.name(Edge(event.detail.at.symbol, event.antecedents[0].position, event.item.position))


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


LR: Wording = {
    "start": "The stack starts with I0, the items that can begin before any word is read.",
    "conflict": error,
    **by_name(look, shift, reduce, pop, goto, accept, error),
}
GLR: Wording = {
    "start": "Every stack will start from one vertex, I0. Stacks share whatever they have in "
    "common.",
    "link": glr_goto,
    **by_name(glr_take, glr_die, glr_shift, glr_accept, glr_join, glr_pack, glr_goto),
}
