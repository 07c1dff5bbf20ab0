"""Textbook Earley on screen: numbered items in columns, and why each is there."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from itertools import chain, islice, pairwise
from typing import Any

from ...base.wording import bold, listing, plural
from ...grammar import EMPTY, Edge, Terminal
from ...run import Run
from ...trace import TOLERANCE, Event, History
from ...trace.history import Arrival
from ...views.best_tree import best_tree_panel
from ...views.choices import Choice
from ...views.draw.panels import Change, Element, KeyEntry, Later, Panel, Tab, Table
from ...views.draw.picture import BOX, ROOM_HEIGHT, WIDE_ROOM, Flipbook, box_width
from ...views.moves import Move, Term, term_of
from ...views.narrator import Narrator, by_name
from ...views.scene import Scene
from ...views.spans import moments, timelines
from ..charts.moves import advance
from ..charts.moves import predict as prediction
from .columns import Provenance

_MOST_ITEMS = 1_200
_ROW = BOX + 4
_MOST_ROWS = ROOM_HEIGHT // _ROW - 3  # the others are for the input, a heading and a count
_MOST_WORDS = 6  # of the input, read and unread
_GAP = 10

_KEY = [
    KeyEntry("•", "read up to here"),
    KeyEntry("[0,2]", "from position 0 to 2"),
    KeyEntry("", "still to process", "waiting"),
    KeyEntry("✕", "no match", "faded"),
]
_OPERATIONS = {
    "predict": "the dot is before a symbol that has rules",
    "scan": "the dot is before a word",
    "complete": "the dot is at the end",
}


def number(history: History, item: Edge) -> str:
    """Give `2:3` for the third item of column 2. With a point, it would pass for a probability."""
    return f"{item.end}:{history.first(item).detail.number}"


def _cited(n: Narrator, item: Edge) -> str:
    return f"{number(n.history, item)} ({item.label})"


def _added(n: Narrator) -> str:
    scored = f", with {n.run.measure.noun} {n.score}" if n.run.job.grammar.weighted else ""
    return f"{n.item} becomes item {number(n.history, n.event.item)}{scored}"


def axiom(n: Narrator) -> str:
    return f"The parse must begin with a rule for {n.run.job.grammar.start}, so {_added(n)}."


def predict(n: Narrator) -> str:
    [cause], rule = n.event.detail.sources, n.event.item.label.rule
    empty = "" if rule.rhs else " The rule is empty, so it is already complete."
    return f"Predict: {_cited(n, cause)} wants {rule.lhs}, so {_added(n)}.{empty}"


def scan(n: Narrator) -> str:
    *waiting, word = n.event.antecedents
    coming = f"the next word, “{word.label.text}”,"
    if waiting:
        return f"Scan: {_cited(n, waiting[0])} wants {coming} so {_added(n)}."
    who = listing(_cited(n, each) for each in n.event.detail.sources) or "the parse"
    tag = n.event.item.label.rule.lhs
    return f"Scan: {who} wants {tag}, which {coming} can be. So {_added(n)}."


def complete(n: Narrator) -> str:
    waiting, found = n.event.antecedents
    return (
        f"Complete: {_cited(n, waiting)} wants {found.label.rule.lhs}, and "
        f"{number(n.history, found)} has found one over {n.words(*found.span)}. So {_added(n)}."
    )


def process(n: Narrator) -> str:
    item = n.event.item
    wanted, name = item.label.wanted, f"{number(n.history, item)}, {n.item},"
    if n.history.happened("pop", item, n.step - 1):
        return (
            f"Item {name} is processed again. It has improved to {n.score}, and what was built "
            f"on it still has the old {n.run.measure.noun or 'probability'}."
        )
    if wanted is None:
        return f"Item {name} is complete. {_customers(n, item)}"
    if isinstance(wanted, Terminal):
        if not (instead := _instead(n.run, item.end, wanted.text)):
            return f"Item {name} wants the word “{wanted.text}”, which comes next."
        return f"Item {name} wants “{wanted.text}”, but {instead}. It leads nowhere."
    return f"Item {name} wants {wanted}. {_prediction(n, item, wanted)}"


def _instead(run: Run, vertex: int, wanted: str) -> str:
    """Say what follows a vertex, unless the wanted word does."""
    coming = [word.text for word in run.job.lattice.words if word.start == vertex]
    instead = f"the next word is {listing((f'“{w}”' for w in coming), 3, 'or')}"
    return "" if wanted in coming else instead if coming else "the input has ended"


def _processed_in(n: Narrator, column: int) -> list[Edge]:
    """List the items of a column that were processed before this step."""
    return [item for item, step in _first_pops(n.history)[column].items() if step < n.step]


@lru_cache(maxsize=1)
def _first_pops(history: History) -> dict[int, dict[Edge, int]]:
    """Give, by column, the step at which each item is first processed."""
    found: dict[int, dict[Edge, int]] = defaultdict(dict)
    for step, event in history.find("pop"):
        found[event.item.end].setdefault(event.item, step)
    return found


def _customers(n: Narrator, item: Edge) -> str:
    category = item.label.rule.lhs
    waiting = [each for each in _processed_in(n, item.start) if each.label.wanted == category]
    if not waiting:
        return f"No item processed in column {item.start} wants {category}."
    numbers = listing((number(n.history, each) for each in waiting), 4)
    return (
        f"Column {item.start} has {plural(len(waiting), 'item')} waiting for {category}: {numbers}."
    )


def _prediction(n: Narrator, item: Edge, wanted: str) -> str:
    earlier, grammar = _processed_in(n, item.end), n.run.job.grammar
    if (wanted, item.end) == (grammar.start, 0) or any(e.label.wanted == wanted for e in earlier):
        finished = (e for e in earlier if e.label.wanted is None and e.start == e.end)
        if empty := next((e for e in finished if e.label.rule.lhs == wanted), None):
            return f"An empty one, {number(n.history, empty)}, is complete, and is used now."
        return f"This column already has the predictions for {wanted}, so nothing is added."
    if n.step < n.history.end and n.history.event(n.step + 1).kind == "push":
        return f"It is the first in this column to do so, so the rules for {wanted} are tried."
    return f"No rule for {wanted} fits here."


def merge(n: Narrator) -> str:
    item, offered = n.event.item, n.event.score or 0.0
    known, sources = n.known(item), [number(n.history, s) for s in n.event.detail.sources]
    arrival = f"{listing(sources)} {'give' if len(sources) > 1 else 'gives'} {n.item} again"
    there = f"It is already item {number(n.history, item)}"
    if offered > known + TOLERANCE:
        return f"{arrival}. {there}, with {n.show(known)}, but this way scores {n.score}."
    if not n.run.job.grammar.weighted:
        return f"{arrival}. {there}, and no item is written twice."
    return f"{arrival}. {there}, with {n.show(known)}. This way's {n.score} is no better."


def relax(n: Narrator) -> str:
    item = n.event.item
    change = f"Item {number(n.history, item)} improves from {n.show(n.known(item))} to {n.score}."
    if item in n.waiting:
        return f"{change} It is still to be processed, so no more need be done."
    noun = n.run.measure.noun or "probability"
    return f"{change} It was processed with the old {noun}, so it must be processed again."


def goal(n: Narrator) -> str:
    best = (
        f" Its best tree has {n.run.measure.noun} {n.score}." if n.run.job.grammar.weighted else ""
    )
    return (
        f"The last column holds item {number(n.history, n.event.item)}, {n.item}: a complete "
        f"{n.run.job.grammar.start} over the whole input.{best}"
    )


WORDING = by_name(axiom, predict, scan, complete, process, merge, relax, goal)


def build_scene(run: Run) -> Scene:
    scene = Scene(run)
    history = scene.history
    scene.moves = _moves(scene)
    scene.tabs = [
        Tab("Columns", [columns_panel(scene, scored=True)], wide=True),
        Tab("List", Later(lambda: [Panel("Items", _listed(scene))])),
        Tab("Tree", Later(lambda: [best_tree_panel(scene, _whole_rules(history))])),
    ]
    scene.facts = lambda item: {"Number": number(history, item)} if item in scene.lives else {}
    pops = [(step, event.item) for step, event in scene.history.find("pop")]
    scene.actions = {step: _operations(item) for step, item in pops}
    marks = {
        "next column": sorted({item.end: step for step, item in reversed(pops)}.values()),
        "processed again": [s for s, item in pops if history.happened("pop", item, s - 1)],
    }
    for operation in _OPERATIONS:
        marks[operation] = scene.history.steps_of(line=operation)
    scene.marks = {name: steps for name, steps in marks.items() if steps}
    return scene


def _operations(item: Edge) -> list[Choice]:
    """Offer the three operations for an item, with the one that its dot calls for first."""
    wanted = item.label.wanted
    due = "complete" if wanted is None else "scan" if isinstance(wanted, Terminal) else "predict"
    why = f"The first item still to process is {item}, and {_OPERATIONS[due]}."
    return [Choice(name, name == due, why) for name in dict.fromkeys([due, *_OPERATIONS])]


def _moves(scene: Scene) -> Iterator[Move]:
    """An item is taken up within the first move that it leads to."""
    history, start = scene.history, scene.run.job.grammar.start
    for taken, stop in pairwise([0, *history.steps_of("pop", "goal"), scene.end + 1]):
        item = history.event(taken).item if taken else None
        if taken and taken + 1 == stop:
            yield _idle(scene, taken)
        rules: list[int] = []
        for step in range(taken + 1, stop + 1):
            event = history.event(step) if step < stop else None
            if event and not event.antecedents:
                rules.append(step)
                continue
            if rules:
                who, wanted = ("The dot", item.label.wanted) if item else ("The parse", start)
                says = f"{who} wants {wanted}, so column {item.end if item else 0} gets its rules."
                yield prediction(scene, rules, item, says)
                rules = []
            if event and event.kind != "relax":
                yield _advance(scene, step)


def _advance(scene: Scene, step: int) -> Move:
    event = scene.history.event(step)
    rule, dot = event.item.label
    whole = rule.lhs if dot == len(rule.rhs) else ""
    move = advance(scene, step, "complete", rule.rhs[dot - 1], whole)
    if len(event.antecedents) == 1:  # a rule for a word, which was never predicted
        premises = [Term(str(rule), scene.show(rule.logprob)), *move.premises]
        coming = f"scan “{event.antecedents[0].label.text}”"
        return replace(move, premises=premises, coming=coming, used=event.detail.sources)
    if move.end > step and scene.history.happened("pop", event.item, step):
        return replace(move, says=f"{move.says} It must be processed again.")
    return move


def _idle(scene: Scene, step: int) -> Move:
    """Make the move of an item that adds nothing, or of the goal."""
    event = scene.history.event(step)
    item, term = event.item, term_of(scene, event.item, step)
    wanted, category = item.label.wanted, item.label.rule.lhs
    if event.kind == "goal":
        says = f"The last column has a complete {category} that began at 0."
        return Move(step, "accept", f"look for a complete {category}", says, (), term)
    if wanted is None:
        verb, says = "complete", f"No item in column {item.start} is waiting for {category}."
    elif isinstance(wanted, Terminal):
        says = f"The dot wants “{wanted.text}”, but {_instead(scene.run, item.end, wanted.text)}."
        return Move(step, "no match", f"try to scan with {term.label}", says, (), term)
    else:
        verb, says = (
            "predict",
            f"The dot wants {wanted}, but column {item.end} already has its rules.",
        )
    coming = f"try to {verb} with {term.label}"
    return Move(step, verb, coming, f"{says} So nothing is added.", (), term)


def _drawn(history: History) -> list[Edge]:
    """List the items by column. Of too many, keep the last step's derivation and the earliest."""
    kept = history.derivation(history.event(history.end).item) if history.end else []
    items = [item for item in dict.fromkeys([*kept, *history.lives]) if item in history.lives]
    return sorted(items[:_MOST_ITEMS], key=lambda item: (item.end, history.born(item)))


def _following(scene: Scene, item: Edge, text: Callable[[Event], str]) -> Element:
    """Make an element whose text tells of the item's best derivation so far."""
    element = Element()
    for step, event in scene.lives[item]:
        if event.kind in ("push", "relax"):
            element.at(step, "done", text(event))
    return element


def _operation(event: Event) -> str:
    made: Provenance = event.detail
    return "start" if made.operation == "axiom" else made.operation


def _life(scene: Scene, item: Edge, scored: bool, crossed: int | None) -> list[Change]:
    life, name = Element(item=item), f"{item.label}\u2003[{item.start},{item.end}]"
    scene.follow(life, lambda event: scene.with_score(name, event.score if scored else None))
    if crossed:
        life.at(max(crossed, life.timeline[-1][0]), "faded", f"{name} ✕")
    return life.timeline


def _input(scene: Scene, vertex: int) -> str:
    words = [word.text for word in scene.run.job.lattice.words]
    read, left = words[:vertex], words[vertex:]
    read[:-_MOST_WORDS] = ["…"] * (len(read) > _MOST_WORDS)
    left[_MOST_WORDS:] = ["…"] * (len(left) > _MOST_WORDS)
    before, after = (" ".join(side) or "nothing" for side in (read, left))
    return f"Read: {bold(before)}\u2003\u2003Unread: {after}"


def columns_panel(scene: Scene, scored: bool = False) -> Panel:
    """Column j holds the items that end at j. If room is short, dead and old ones give way."""
    lattice, book = scene.run.job.lattice, Flipbook()
    wanted: list[tuple[int, list[Any]]] = [(0, [])]
    wanted += [(step, [i for i in items if i in scene.lives]) for step, items in moments(scene)]
    dead = {m.conclusion.item: m.end for m in scene.moves if m.conclusion and m.verb == "no match"}
    every = {item for _, items in wanted for item in items}
    lives = {item: _life(scene, item, scored, dead.get(item)) for item in every}
    titles = [f"Column {vertex}" for vertex in range(lattice.end + 1)]
    read = {word.end: Edge.of_word(word) for word in lattice.words if lattice.is_sentence}
    if lattice.is_sentence:
        titles[1:] = [f"Column {word.end}, after “{word.text}”" for word in lattice.words]
    width = box_width(*titles, *(text for life in lives.values() for *_, text in life))
    slots = min(len(titles), max(2, int(WIDE_ROOM // (width + _GAP))))
    held: dict[int, dict[Edge, None]] = defaultdict(dict)  # the latest used last
    pages, columns = [], list(range(slots))
    for step, items in wanted:
        for item in reversed(items):
            held[item.end][item] = held[item.end].pop(item, None)
        ends = [item.end for item in items] or columns[:1]
        page: dict[tuple[Edge, float, int], list[Change]] = {}
        nearest = sorted(columns, key=lambda vertex: abs(vertex - ends[0]))
        columns = sorted([*dict.fromkeys([*ends, *nearest])][:slots])
        book.turn(step)
        if lattice.is_sentence:
            line = _input(scene, ends[0])
            book.text(0, -_ROW, line, box_width(line), style="strong")
        for slot, vertex in enumerate(columns):
            left = slot * (width + _GAP)
            book.box(left, 0, titles[vertex], width, style="word", item=read.get(vertex))
            live = (i for i in reversed(held[vertex]) if i in items or dead.get(i, step) >= step)
            first = [*islice(live, _MOST_ROWS)]
            spare = (i for i in reversed(held[vertex]) if i not in first)
            shown = sorted(islice(chain(first, spare), _MOST_ROWS), key=scene.history.born)
            page |= {(item, left, row): lives[item] for row, item in enumerate(shown, 1)}
            if more := len(held[vertex]) - len(shown):
                book.text(left, (_MOST_ROWS + 1) * _ROW, f"and {more} more", width, style="quiet")
        pages.append((step, page))
    book.turn(scene.end + 1)
    for (item, left, row), life in timelines(pages).items():
        box = book.picture.box(left + width / 2, row * _ROW, "", width, 0, "start", item=item)
        box.timeline = life
    key = [KeyEntry("0.5", scene.run.measure.noun)] * (scored and scene.run.shows_scores)
    return Panel("Columns", book.picture, key=[*_KEY, *key])


def _listed(scene: Scene) -> Table:
    """List the items as a student writes them, each with the numbers of those that it came from."""
    history, scored = scene.history, scene.run.shows_scores

    def reason(event: Event) -> str:
        sources = ", ".join(number(history, each) for each in event.detail.sources)
        return f"{_operation(event)} {sources}".strip()

    table = Table(
        ["No.", "Item", "Made by", *([scene.run.measure.noun.capitalize()] if scored else [])]
    )
    for item in _drawn(history):
        born = history.born(item)
        row = [Element(number(history, item)).at(born), Element(str(item), item=item).at(born)]
        texts = [reason, scene.score] if scored else [reason]
        table.rows.append([*row, *(_following(scene, item, text) for text in texts)])
    return table


def _whole_rules(history: History) -> list[Arrival]:
    """List each better way to build a constituent, with its chain of dotted items folded in."""
    found, best = [], dict[Edge, float]()
    for step, event in history.steps():
        if event.kind not in ("push", "relax") or event.item.label.wanted is not None:
            continue
        head, score = _constituent(event.item), event.score or 0.0
        if head not in best or score > best[head]:
            best[head] = score
            parts, tails = partial(history.parts, step=step), list[Edge]()
            below = event.antecedents
            while below:
                tails.insert(0, _constituent(below[-1]))
                below = parts(below[0]) if len(below) == 2 else ()
            found.append(Arrival(step, head, (*tails,) or (Edge(EMPTY, *head.span),), True))
    return found


def _constituent(item: Edge) -> Edge:
    return item if isinstance(item.label, Terminal) else Edge(item.label.rule.lhs, *item.span)
