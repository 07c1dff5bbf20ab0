"""The LR parser's moves and questions, the names of its items, and a sentence for each event."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...base.wording import listing, marks_quoted, quoted
from ...grammar import Edge, Symbol, Terminal
from ...grammar.augmented import END, Augmented
from ...run import Run
from ...views.choices import Choice, Question
from ...views.moves import Move, Term
from ...views.narrator import Namer, Narrator, Wording, by_name
from ...views.scene import Scene
from .automaton import ItemIn
from .conflicts import Conflicts
from .search import Entry
from .table import CellId, LRAction, LRTable, ParseTable, reduction
from .table_view import cell_name


def namer(run: Run) -> Namer:
    grammar = Augmented.of(run.job.grammar, "lr")

    def name(item: Any) -> str:
        match item:
            case CellId():
                return cell_name(grammar, item)
            case ItemIn(state, dotted):
                return f"{grammar.item_name(dotted)} in I{state}"
            case Edge(symbol, start, end):
                return f"{grammar.name(symbol)}[{start},{end}]"
            case Entry(symbol, start, end, state, depth):
                over = name(Edge(symbol, start, end))
                return f"{over} in I{state}" if depth else "the bottom of the stack"
        return str(item)

    return name


def _cell(n: Narrator) -> tuple[LRTable, CellId, str, str]:
    """Give the table, the cell in use, and the names of that cell and of its symbol."""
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
    start = n.event.item.symbol
    return f"{cell} is accept: the input is used up, and the stack holds one {start}."


def error(n: Narrator) -> str:
    table, at, cell, _ = _cell(n)
    if isinstance(at.symbol, Terminal) and at.symbol not in table.grammar.bit:
        return f"The table has no column for “{at.symbol.text}”: no rule has that word."
    actions = table.cell(*n.event.detail.at).actions
    return f"{cell} is {'/'.join(a.short(table.grammar) for a in actions) or 'empty'}."


LR: Wording = {
    "start": "The stack starts with I0, the items that can begin before any word is read.",
    "conflict": error,
    **by_name(look, shift, reduce, pop, goto, accept, error),
}


def read(grammar: Augmented, word: Symbol) -> str:
    """Name the next word of the input."""
    return "the end of the input" if word == END else f"“{grammar.name(word)}”"


def items_of(table: ParseTable, state: int) -> list[Term]:
    """Give the first items of a state's kernel, from which a class can work out its action."""
    if not isinstance(table, LRTable):
        return []
    kernel, items = table.states[state].kernel, table.states[state].items
    return [Term(table.grammar.item_name(item, items[item])) for item in kernel[:3]]


def action_question(table: ParseTable, step: int, at: CellId, top: str) -> Question:
    """Ask what a cell holds. The wrong choices are the rules that the state is part way through."""
    grammar = table.grammar
    assert isinstance(at.symbol, Terminal)
    actions = table.cell(at.state, at.symbol).actions
    kernel = table.states[at.state].kernel if isinstance(table, LRTable) else ()
    offered = [*actions, LRAction("shift", 0), *(reduction(grammar.rule_of[i]) for i in kernel[:3])]
    texts = ["shift" if action.kind == "shift" else action.spelt(grammar) for action in offered]
    answer = listing(texts[: len(actions)]) or "stop"
    word = read(grammar, at.symbol)
    why = f"Before {word}, the table's row for I{at.state} says to {answer}."
    both = [f"shift and {text}" for text in texts if text.startswith("reduce")][:1]
    choices = sorted({answer, *list(dict.fromkeys(texts))[:3], *both, "stop"})
    return Question(
        step,
        "action",
        f"{top} has these items, and {word} is next. What does it do?",
        [Choice(text, text == answer, why) for text in choices],
        premises=items_of(table, at.state),
    )


def moves(scene: Scene, table: LRTable) -> Iterator[Move]:
    """Yield a move for each action. A reduce takes in its pops and its goto."""
    grammar = table.grammar
    for step, event in scene.history.find("push", "prune", "goal", "phase"):
        if event.line == "start":  # it passes with the first action
            continue
        at, rule = event.detail
        word = read(grammar, at.symbol)
        if event.line == "look":
            says = f"On {word}, I{at.state} could {Conflicts(table).competing(*at)}."
            says += f" But {table.cell(*at).reason}."
            yield Move(step, "resolve", f"settle the conflict on {word}", says, made=[at])
        elif event.line == "shift":
            *_, below, top = scene.history.holds("stack", step)
            yield replace(shift_move(table, step, at), made=[top], used=[below, at])
        elif event.line == "goto":
            yield _reduce(scene, table, step, rule)
        elif event.line == "accept":
            says = f"The input is used up, and the stack holds one {event.item.symbol}."
            yield Move(step, "accept", "accept", says, made=[event.item], used=[at])
        elif event.line != "reduce":
            yield Move(step, event.line, f"look up {word} in state I{at.state}", made=[at])


def shift_move(table: ParseTable, step: int, at: CellId) -> Move:
    """Make the move of one shift, with the rule that wants the word, if the table knows it."""
    word = read(table.grammar, at.symbol)
    move = Move(step, "shift", f"shift {word}", f"A rule wants {word} next, so it is pushed.")
    if not isinstance(table, LRTable) or not isinstance(at.symbol, Terminal):
        return move
    rule = Term(table.grammar.item_name(table.items_behind(at.state, at.symbol)[0]))
    says = f"The dot shows how far this rule has got. It wants {word} next, so that is pushed."
    return replace(move, says=says, premises=[rule], conclusion=Term(f"push {word}"))


def why_reduce(table: ParseTable, rule: int, word: Symbol) -> str:
    grammar = table.grammar
    complete = f"The top of the stack matched the rule {marks_quoted(grammar.rule_name(rule))}"
    if isinstance(table, LRTable) and table.kind == "lr0":
        return f"{complete}. LR(0) does not look ahead."
    lhs = grammar.rules[rule].lhs
    follows = (
        f"the end, $, may follow {lhs}"
        if word == END
        else f"{read(grammar, word)} may follow {lhs}"
    )
    return f"{complete}, and {follows}."


def _reduce(scene: Scene, table: LRTable, step: int, rule: int) -> Move:
    grammar, event = table.grammar, scene.history.event(step)
    entry, handle, name = event.item, event.antecedents, marks_quoted(grammar.rule_name(rule))
    at = scene.history.event(step - len(handle) - 1).item
    says = why_reduce(table, rule, at.symbol)
    premises = [Term(grammar.name(each.symbol), item=each) for each in handle] or [Term("ε")]
    conclusion = Term(f"{entry.symbol}, over {scene.words(entry.start, entry.end)}", item=entry)
    used = [at, event.detail.at, *handle]
    return Move(step, "reduce", f"reduce by {name}", says, premises[-8:], conclusion, used=used)
