"""Why each rule is in its cell, and why the predictive parser makes each move."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from ...base.wording import marks_quoted
from ...grammar.augmented import END
from ...run import Run
from ...views.choices import Choice, Question
from ...views.moves import Move, Term
from ...views.narrator import Namer, Narrator, by_name
from ...views.questions import sample
from ...views.scene import Scene
from ..first_follow.search import SetOf
from ..first_follow.view import set_text
from ..lr.wording import read
from .search import Expected, LLCell, LLTable, Prediction


def namer(run: Run) -> Namer:
    table = run.fact(LLTable)

    def name(item: Any) -> str:
        match item:
            case LLCell():
                return table.name(item)
            case Expected(symbol):
                return table.grammar.name(symbol)
            case SetOf(kind, symbol):
                return f"{kind}({symbol})"
        return str(item)

    return name


def _entered(n: Narrator) -> str:
    table = n.run.fact(LLTable)
    cell, _, number = n.event.detail
    told = f"So {table.grammar.rule_name(number)} goes in {n.item}"
    if n.event.kind == "push":
        return f"{told}."
    return (
        f"{told}, which already holds {table.grammar.rule_name(table.rules(cell)[0])}: a conflict."
    )


def first(n: Narrator) -> str:
    grammar = n.run.fact(LLTable).grammar
    cell, rule, _ = n.event.detail
    word, right = grammar.name(cell.word), grammar.names(rule.rhs)
    opener = n.event.antecedents[0].symbol if n.event.antecedents else cell.word
    before = grammar.names(rule.rhs[: rule.rhs.index(opener)])
    why = f"{right} begins with {word}"
    if n.event.antecedents:
        why = f"{word} is in {n.parts}" + (f", so it can begin {right}" if rule.rhs[1:] else "")
    elif before:
        why = f"{right} can begin with {word}"
    return f"{before} can be empty, and {why}. {_entered(n)}" if before else f"{why}. {_entered(n)}"


def follow(n: Narrator) -> str:
    grammar = n.run.fact(LLTable).grammar
    cell, rule, number = n.event.detail
    reads = "can be empty" if rule.rhs else "reads no word"
    return (
        f"{grammar.rule_name(number)} {reads}, and then the next word is one that follows "
        f"{rule.lhs}. {grammar.name(cell.word)} is in {n.parts}. {_entered(n)}"
    )


def table_conflict(n: Narrator) -> str:
    return f"{n.item} has a conflict. {n.run.fact(LLTable).cause(n.event.item)}"


def start(n: Narrator) -> str:
    if n.event.item.symbol == END:
        return "The stack holds what the parser still expects. Last is $, the end of the input."
    return f"Push the start symbol: the parser expects one {n.item}, and then the end."


def expand(n: Narrator) -> str:
    table = n.run.fact(LLTable)
    cell, rule, number = n.event.detail
    word, name = table.grammar.name(cell.word), table.grammar.rule_name(number)
    why = f"{word} can begin it"
    if not table.sets.of_rule(number)[0] & table.grammar.only(cell.word):
        why = f"{word} cannot begin {rule.lhs} but can follow it"
    then = "" if rule.rhs else " and push nothing"
    return (
        f"{n.item} is on top and {word} is next. {table.name(cell)} holds {name}, because {why}. "
        f"Pop {n.item}{then}."
    )


def predict(n: Narrator) -> str:
    last = n.history.event(n.step - 1).line == "expand"
    more = n.step < n.history.end and n.history.event(n.step + 1).line == "predict"
    if last and more:
        return f"Push {n.item}. The last part of {n.parts} goes on first, as it is needed last."
    if more:
        return f"Push {n.item}, the part of {n.parts} before that."
    return f"Push {n.item}, the {'only' if last else 'first'} part of {n.parts}. It is now on top."


def match(n: Narrator) -> str:
    return f"{n.item} is on top, and is also the next word. Pop it and read on."


def accept(n: Narrator) -> str:
    return "Only $ is left on the stack, and the input is at its end: accept."


def error(n: Narrator) -> str:
    if n.event.detail:
        return f"{n.item} is on top, but {n.name(n.event.detail)} is empty."
    return f"{n.item} is on top, and the input does not match it."


def conflict(n: Narrator) -> str:
    return f"{n.name(n.event.detail)} has a conflict. {n.run.fact(LLTable).cause(n.event.detail)}"


BUILDING = by_name(first, follow, table_conflict)
PARSING = by_name(start, expand, predict, match, accept, error, conflict)


def building_moves(scene: Scene, table: LLTable) -> Iterator[Move]:
    """Yield a move for each rule that enters a cell, and then one for each conflict."""
    grammar = table.grammar
    for step, event in scene.steps():
        cell, word = event.item, read(grammar, event.item.word)
        if event.line == "conflict":
            coming = f"look at row {cell.symbol} under {word}"
            yield Move(step, "conflict", coming, str(table.cause(cell)), made=[cell])
            continue
        _, rule, number = event.detail
        name = grammar.rule_name(number)
        premises = [
            Term(name),
            *(
                Term(f"“{grammar.name(cell.word)}” in {scene.name(s)}", item=s)
                for s in event.antecedents
            ),
        ]
        says = f"The rule can begin with {word}."
        if event.line == "follow":
            says = f"The rule can be empty, and {word} can follow {rule.lhs}."
        elif event.antecedents:
            says = f"The rule can begin with {event.antecedents[0].symbol}, and that with {word}."
        says += " So it goes in that column."
        if event.kind == "merge":
            says += " But the cell has a rule already: a conflict."
        conclusion = Term(f"row {cell.symbol}, column {table.grammar.name(cell.word)}", item=cell)
        yield Move(step, "enter", f"enter {name} under {word}", says, premises, conclusion)


def building_questions(scene: Scene, table: LLTable) -> Iterator[Question]:
    """Ask, before a rule's first entry, under which words it goes."""
    grammar, sets = table.grammar, table.sets
    entries = scene.history.details(Prediction)
    firsts = {each.number: step for step, each in reversed(entries.items())}
    for step in sample(sorted(firsts.values())):
        _, rule, number = entries[step]
        (first, nullable), right = sets.of_rule(number), table.rows[rule.lhs][number]
        why = "It goes under the words that can begin its right side"
        why += f", and under FOLLOW({rule.lhs}), as that side can be empty." if nullable else "."
        offered = {right, first, sets.first(rule.lhs), sets.follow(rule.lhs)}
        choices = [
            Choice(set_text(grammar, words), words == right, why) for words in sorted(offered)
        ]
        if choices[1:]:
            prompt = f"Under which words does {grammar.rule_name(number)} go?"
            yield Question(step, "action", prompt, choices)


def parsing_moves(scene: Scene, table: LLTable) -> Iterator[Move]:
    """Yield a move for each expansion with its pushes, each match, and the ending."""
    grammar = table.grammar
    starts = scene.steps_where(lambda event: event.line not in ("start", "predict"))
    for begins, following in zip([1, *starts], [*starts, scene.end + 1], strict=True):
        if begins == following:
            return
        event, end = scene.history.event(begins), following - 1
        top, pushed = scene.name(event.item), [e.item for e in scene.events[begins:end]]
        if event.line == "start":
            says = f"The parser expects one {scene.run.job.grammar.start}, and then the end."
            yield Move(end, "start", "push the start symbol", says, made=[event.item, *pushed])
        elif event.line == "expand":
            cell, rule, number = event.detail
            word, name = read(grammar, cell.word), marks_quoted(grammar.rule_name(number))
            why = f"it {'begins' if cell.word in rule.rhs[:1] else 'can begin'} with {word}"
            if not table.sets.of_rule(number)[0] & grammar.only(cell.word):
                why = f"{word} cannot begin {top}, but can follow it"
            says = f"The table picks this rule, as {why}."
            premises = [
                Term(f"{top} was on top", item=event.item),
                Term(f"{word} is next", item=cell),
            ]
            yield Move(end, "expand", f"expand {top}", says, premises, Term(name), made=pushed)
        elif event.line == "match":
            says = f"The top of the stack and the next word were both “{top}”. So both are used up."
            yield Move(end, "match", f"match “{top}”", says, made=[event.item])
        else:
            coming = "accept" if event.line == "accept" else f"compare {top} with the next word"
            says = scene.narration[begins - 1]
            if event.line == "conflict":
                says = str(table.cause(event.detail))
            yield Move(end, event.line, coming, says, made=[event.item])


def parsing_question(table: LLTable, step: int, prediction: Prediction) -> Question:
    """Offer the rule in the cell, and the others of its row."""
    (symbol, word), _, number = prediction
    grammar, name = table.grammar, table.grammar.rule_name
    why = f"Row {symbol}, column {grammar.name(word)} holds {name(number)}."
    row = sorted({number, *islice(table.rows[symbol], 3)})
    choices = [*(Choice(name(n), n == number, why) for n in row), Choice("None", False, why)]
    sets = [SetOf("FIRST", symbol), SetOf("FOLLOW", symbol)]
    given = [
        Term(f"{s.kind}({symbol}) = {set_text(grammar, table.sets.sets.get(s, 0))}") for s in sets
    ]
    prompt = f"{symbol} is on top, and {grammar.name(word)} is next. Which rule is used?"
    return Question(step, "action", prompt, choices, premises=given)
