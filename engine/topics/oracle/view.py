"""The oracle's scene: the gold tree as it is built, and why each transition is the right one."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import islice

from ...base.wording import first_lines, listing, plural, shortened, subscript
from ...grammar import Sentence
from ...models.evaluation import DependencyArc
from ...models.gold import Gold
from ...models.transitions import Action
from ...run import Run
from ...views.choices import Choice
from ...views.draw.layout import columns, lanes
from ...views.draw.panels import Change, Element, KeyEntry, Panel, Tab, Table, play
from ...views.draw.picture import BOX, LINE, MOST_NODES, ROOM_HEIGHT, ROOM_WIDTH, Picture, box_width
from ...views.draw.stacks import Cell, draw_stacks
from ...views.draw.trees import LABELLED_RISE, draw_arc, room_for
from ...views.moves import Move, Term
from ...views.narrator import Narrator, Wording
from ...views.scene import Scene
from .search import GoldWord, Transition, arc_name, with_root, words_of

_MOST_UNREAD = 12  # words of a buffer, in the table
_MOST_ROWS = 2 * MOST_NODES
_UNLABELLED_RISE = 14
_STACK_WIDTH = 150
_OTHER_MOVES = {
    "start": ("start", "put ROOT on the stack"),
    "goal": ("done", "stop, with only ROOT left"),
    "cross": ("arcs cross", "look for arcs that cross"),
}

_Rows = dict[int, Transition]  # by step


def _word(n: Narrator, position: int) -> str:
    return f"“{n.run.job.sentence.words[position - 1]}”" if position else "ROOT"


def _heads(n: Narrator | Scene) -> tuple[int, ...]:
    """List the gold heads by position. ROOT has none."""
    return (-1, *(n.run.job.sentence.heads or ()))


def _is_standard(n: Narrator) -> bool:
    return n.run.job.system.stacks_trees


def _unread_dependents(n: Narrator, row: Transition, word: int) -> str:
    heads = _heads(n)
    return listing((_word(n, other) for other in row.buffer if heads[other] == word), 3)


def _gold_arc(n: Narrator) -> str:
    row = n.event.detail_as(Transition)
    assert row.arc
    head, dependent = (_word(n, position) for position in row.arc)
    label = f" ({row.label})" if row.label else ""
    return f"{row.move.capitalize()}: the gold head of {dependent} is {head}{label}"


def start(n: Narrator) -> str:
    words = plural(len(n.run.job.sentence), "word")
    return f"The stack starts with ROOT alone, and the buffer holds the sentence's {words}."


def shift(n: Narrator) -> str:
    row = n.event.detail_as(Transition)
    front, top = _word(n, row.buffer[0]), _word(n, row.stack[-1])
    if not _is_standard(n):
        head = _word(n, _heads(n)[row.buffer[0]])
        return f"Shift {front}: it has no gold arc with the stack. Its head, {head}, comes later."
    if len(row.stack) < 2:
        return f"Shift {front}: an arc needs two words on the stack, and only ROOT is there."
    below, s0 = row.stack[-2:]
    if _heads(n)[s0] != below:
        return f"Shift {front}: the gold tree has no arc between {_word(n, below)} and {top}."
    return (
        f"Shift {front}. The arc {_word(n, below)} → {top} is gold, but right-arc would remove "
        f"{top} before it has collected {_unread_dependents(n, row, s0)}."
    )


def left_arc(n: Narrator) -> str:
    where = "just above it" if _is_standard(n) else "at the front of the buffer"
    word = _word(n, n.event.item.position)
    return f"{_gold_arc(n)}, {where}. {word} has all its dependents, and leaves the stack."


def right_arc(n: Narrator) -> str:
    position = n.event.item.position
    word = _word(n, position)
    if _is_standard(n):
        return f"{_gold_arc(n)}, just under it. {word} has all its dependents, so it can leave."
    later = _unread_dependents(n, n.event.detail, position)
    purpose = f", where it can still collect {later}" if later else ""
    return f"{_gold_arc(n)}, on top of the stack. {word} is attached at once and pushed{purpose}."


def reduce(n: Narrator) -> str:
    row = n.event.detail_as(Transition)
    finished = f"Reduce: {_word(n, row.stack[-1])} has its head and all its dependents"
    if not row.buffer:
        return f"{finished}. The buffer is empty, so this only clears the stack."
    heads, front = _heads(n), row.buffer[0]
    linked = next(k for k in reversed(row.stack) if heads[k] == front or heads[front] == k)
    return f"{finished}, and {_word(n, front)} has a gold arc with {_word(n, linked)}, under it."


def cross(n: Narrator) -> str:
    first, second = (arc_name(arc, words_of(n.run.job.sentence)) for arc in n.event.detail)
    why = "Transitions join only neighbours, so the arcs that they build never cross."
    return f"The arc {first} crosses {second}. {why}"


def goal(n: Narrator) -> str:
    count = len(n.run.job.sentence)
    return (
        f"Only ROOT is left, and the gold tree is built. That took {2 * count:,} transitions: "
        "each word went on the stack once, and left it once."
    )


WORDING: Wording = {
    each.__name__.replace("_", "-"): each
    for each in (start, shift, left_arc, right_arc, reduce, cross, goal)
}


def build_scene(run: Run) -> Scene:
    words = words_of(run.job.sentence)
    names = _names(words)
    scene = Scene(run, name=lambda x: names[x.position] if isinstance(x, GoldWord) else x)
    rows = scene.history.details(Transition)
    scene.moves = _moves(scene, words, names, rows)
    tree = _tree_panel(scene, words, names, rows)
    if rows:
        note = f"Listed: {_MOST_ROWS} of {len(rows):,} transitions." * (len(rows) > _MOST_ROWS)
        table = Panel("Transitions", _table(scene, names, rows), note=note)
        panels = [_stack_panel(scene, words, rows), tree]
        scene.tabs = [
            Tab("Transitions", panels, wide=True, formerly=["Tree"]),
            Tab("Table", [table]),
        ]
        scene.actions = _choices(scene, rows)
    else:
        scene.tabs = [Tab("Tree", [tree], wide=True)]
        if scene.history.steps_of(line="cross"):
            scene.opens, scene.outcome = (1, "Tree"), "The tree is not projective."
    scene.beats = list(rows)
    for step, row in rows.items():
        scene.marks.setdefault(row.move, []).append(step)
    if run.status == "parsed":
        scene.outcome = scene.outcome.replace("Parsed.", "The gold tree is built.")
    return scene


def _moves(scene: Scene, words: list[GoldWord], names: list[str], rows: _Rows) -> Iterator[Move]:
    """Make a move of each event, with the event's own sentence less its verb."""
    for step, event in scene.steps():
        says, row = scene.narration[step - 1], rows.get(step)
        if not row:
            verb, coming = _OTHER_MOVES[event.line]
            says = "The buffer is empty, and only ROOT is left." if verb == "done" else says
            yield Move(step, verb, coming, says)
            continue
        says = says.removeprefix(f"{row.move.capitalize()}: ")
        says = says[0].upper() + says[1:]
        if row.arc:
            head, dependent = (Term(names[k], item=words[k]) for k in row.arc)
            label = f"“{head.label}” becomes the head of “{dependent.label}”"
            arc = Term(label, row.label, _arc_item(names, row.arc))
            coming = f"{row.move}, to attach “{dependent.label}” to “{head.label}”"
            then = "needs no more words, so it leaves" if event.kind == "pop" else "joins"
            says = f"The correct tree has this arc. “{dependent.label}” {then} the stack."
            yield Move(step, row.move, coming, says, (), arc, used=[head.item, dependent.item])
        else:
            coming = f"{row.move} “{scene.name(event.item)}”"
            pair = row.stack[-2:] if scene.run.job.system.stacks_trees and row.stack[1:] else ()
            used: list[Hashable] = [words[k] for k in pair]
            if pair:
                why, arcs = _why_no_arc(scene, names, row)
                says, used = (
                    f"{why}.\nSo “{scene.name(event.item)}” is shifted.",
                    used + arcs,
                )
            yield Move(step, row.move, coming, says, made=[event.item], used=used)


def _why_no_arc(scene: Scene, names: list[str], row: Transition) -> tuple[str, list[Hashable]]:
    """Say why the top two words are not joined, and list the arcs that must be built first."""
    heads, (below, top) = _heads(scene), row.stack[-2:]
    if heads[top] != below:
        pair = f"“{names[below]}” and “{names[top]}”"
        return f"{pair} were on top, and the correct tree has no arc between them", []
    later = [word for word in row.buffer if heads[word] == top]
    first = listing((f"“{names[word]}”" for word in later), 3)
    why = f"“{names[top]}” must collect {first} before it can be attached to “{names[below]}”"
    return why, [_arc_item(names, (top, word)) for word in later]


def _arc_item(names: Sequence[str], arc: DependencyArc) -> str:
    return f"{names[arc[0]]} → {names[arc[1]]}"


def _stack_panel(scene: Scene, words: list[GoldWord], rows: _Rows) -> Panel:
    panel = Panel("Stack", Picture(), weight=_STACK_WIDTH / ROOM_WIDTH)
    panel.key = [KeyEntry("a", "just taken off", "pruned")]
    stacks = [(step - 1, row.stack) for step, row in islice(rows.items(), _MOST_ROWS)]
    if len(rows) <= _MOST_ROWS and scene.history.event(scene.end).kind == "goal":
        stacks.append((scene.end - 1, (0,)))
    before: Sequence[int] = ()
    share = min(1, max(4, *(len(stack) for _, stack in stacks)) / 8)  # a low stack is enlarged
    for step, stack in stacks:
        cells: dict[Hashable, Cell] = {}
        drawn = before if len(before) > len(stack) else stack  # with a word that has just left
        for level, k in enumerate(drawn):
            cell = Cell(scene.name(words[k]), [level - 1] if level else [], words[k])
            cells[level] = cell if k in stack else cell._replace(state="pruned")
        before = stack
        panel.show(step, draw_stacks(cells, _STACK_WIDTH * share, (ROOM_HEIGHT - 3 * LINE) * share))
    if len(rows) > _MOST_ROWS:
        panel.show(_MOST_ROWS + 1, Table(rows=[[f"Drawn for {_MOST_ROWS} transitions only."]]))
    return panel


def _names(words: Sequence[GoldWord]) -> list[str]:
    """A word that occurs twice is told apart by its position."""
    uses = Counter(word.text for word in words)
    return [
        shortened(text, 24) + (subscript(position) if position and uses[text] > 1 else "")
        for position, text in words
    ]


def _tree_panel(scene: Scene, words: list[GoldWord], names: list[str], rows: _Rows) -> Panel:
    sentence, drawn = scene.run.job.sentence, words[:MOST_NODES]
    given = zip(sentence.heads or (), sentence.labels or [""] * len(sentence), strict=False)
    arcs = {
        (head, word): "" if label == "_" else label
        for word, (head, label) in enumerate(given, 1)
        if max(head, word) < len(drawn)
    }
    widths = [box_width(name) for name in names]
    needs = [(k, k + 1, (widths[k] + widths[k + 1]) / 2 + 6) for k in range(len(drawn) - 1)]
    needs += [(min(arc), max(arc), room_for(label)) for arc, label in arcs.items()]
    xs, picture = columns(len(drawn) - 1, needs), Picture()

    built = {row.arc: step for step, row in rows.items()}
    crossing = [(step, event.detail) for step, event in scene.history.find(line="cross")]
    rise = LABELLED_RISE if any(arcs.values()) else _UNLABELLED_RISE
    for arc, lane in lanes({arc: (min(arc), max(arc)) for arc in arcs}).items():
        first, (head, dependent) = len(picture.shapes), arc
        draw_arc(picture, xs[head], xs[dependent], -BOX / 2, (lane + 1) * rise, "", arcs[arc])
        for shape in picture.shapes[first:]:
            shape.at(0, "done" if crossing else "waiting").item = _arc_item(names, arc)
            if arc in built:
                shape.at(built[arc], "done")
            for step, pair in crossing:
                shape.at(step, "bad" if arc in pair else "done")
    for word in drawn:
        box = picture.box(xs[word.position], 0, names[word.position], item=word)
        box.at(0)
        for step, event in scene.lives.get(word, ()):
            if event.kind == "pop":  # it has left the stack, and loses its box
                box.at(step, "hidden")
                picture.text(box.x, 0, box.text, item=word, style="quiet").at(step)
        if word.position and word in scene.lives:  # it heads the buffer until it is pushed
            left, right = box.x - box.width / 2, xs[-1] + widths[len(drawn) - 1] / 2
            under = "M", (left, BOX - 6), "L", (left, BOX), "L", (right, BOX), "L", (right, BOX - 6)
            since = scene.history.born(words[word.position - 1]) if word.position > 1 else 0
            label = picture.text((left + right) / 2, BOX + LINE / 2 + 2, "buffer")
            for shape in (picture.path(*under), label):
                shape.at(since).at(scene.history.born(word), "hidden")
        if crossing:
            picture.text(xs[word.position], BOX, str(word.position), style="quiet")

    if drawn[-1] is words[-1] and rows and words[-1] in scene.lives:
        empty = picture.text(xs[-1], BOX + LINE / 2 + 2, "the buffer is empty", align="end")
        empty.at(scene.history.born(words[-1]))
    key = [KeyEntry("", "not built yet", "waiting", "line")]
    left_out = plural(len(words) - len(drawn), "more word")
    note = f"Not drawn: {left_out}." if len(drawn) < len(words) else ""
    return Panel("The correct (gold) tree", picture, note=note, key=key)


def _table(scene: Scene, names: list[str], rows: _Rows) -> Table:
    """A row's stack and buffer appear one step before its action."""
    table = Table(["", "Stack", "Buffer", "Action", "New arc"])

    def add(step: int, stack: Sequence[int], buffer: Sequence[int], action: str, arc: str) -> None:
        unread = first_lines([names[word] for word in buffer], _MOST_UNREAD)
        before = [str(step - 1), " ".join(names[word] for word in stack), " ".join(unread)]
        cells = [Element(text).at(step - 1) for text in before]
        for text in (action, arc):
            change: Change = step, "done", text
            cells.append(play(Element(), [change], [step] if text else []))
        table.rows.append(cells)

    for step, row in list(rows.items())[:_MOST_ROWS]:
        arc = _arc_item(names, row.arc) if row.arc else ""
        add(step, row.stack, row.buffer, str(row), arc)
    if scene.history.event(scene.end).kind == "goal":
        add(scene.end, [0], [], "done", "")
    return table


def _choices(scene: Scene, rows: _Rows) -> dict[int, list[Choice]]:
    """Any move that can still lead to the gold tree is right, whether or not it is the oracle's."""
    kind, sentence = type(scene.run.job.system), scene.run.job.sentence
    words, heads = ("ROOT", *sentence.words), sentence.heads or ()
    gold = Gold(kind(Sentence(words, words), tuple(map(Action, kind.moves))), with_root(heads))

    def is_possible(move: str, row: Transition) -> bool:
        top = row.stack[-1]
        if move == "reduce":
            return top > 0 and heads[top - 1] < top
        if kind.stacks_trees and move != "shift":
            return len(row.stack) > (2 if move == "left" else 1)
        return bool(row.buffer) and (move != "left" or (top > 0 and heads[top - 1] > top))

    def choice(number: int, move: str, row: Transition) -> Choice:
        name = f"{move}-arc" if move in ("left", "right") else move
        track = {(tuple(word + 1 for word in row.stack), row.buffer.start)}
        takes = f"The oracle takes {row.move}."
        if name == row.move:
            return Choice(name, True, takes)
        if not is_possible(move, row):
            return Choice(name, False, f"That is not allowed here. {takes}")
        if gold.after(track, number):
            return Choice(name, True, f"That leads to the gold tree too. {takes}")
        return Choice(name, False, f"After that the gold tree cannot be built. {takes}")

    return {
        step: sorted(
            (choice(number, move, row) for number, move in enumerate(kind.moves)),
            key=lambda each: each.text != row.move,
        )
        for step, row in rows.items()
    }
