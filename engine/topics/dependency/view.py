"""A stack and those that its actions give, upright and side by side, under the sentence."""

from collections.abc import Hashable, Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from ...base.wording import bold, shortened
from ...models.transitions import TransitionSystem
from ...views.draw.panels import State
from ...views.draw.picture import LINE, Picture, Point, box_width, pin, text_width
from ...views.draw.stacks import Cell, draw_stacks
from ...views.draw.trees import draw_arc
from ...views.parser_stacks import PartialParse, fitted, phrase

MOST_COLUMNS = 4

_ARCS = 30  # the height of the arcs over the sentence
_ROOM_FOR_TWO_LINES = 150  # of a label, in the height of the stacks
_ROW = 50  # low stacks take less room, so the player enlarges them
_LEAST_APART, _BETWEEN = 144, 50  # two stacks' middles, and their labels
_MOST_APART = 156  # past this, a label takes two lines, so that the type stays large
_CAPTION = 4 * LINE + 3  # under a stack


class Column(NamedTuple):
    """One stack, which appears at step `since`."""

    stack: PartialParse
    items: Sequence[Hashable]  # that its cells stand for, from the top; the last takes the rest
    title: str
    figure: str
    since: int = 0
    fates: Sequence[tuple[int, State, str]] = ()  # what becomes of it, from a step on
    tagged: int = 0  # cells from the top, which show their head's tag
    link: str = ""  # the word between it and the stack before it
    chosen: int = 0  # the step from which its new arc, if it has one, is drawn over the sentence


def draw_columns(
    system: TransitionSystem, columns: Sequence[Column], width: float, height: float
) -> Picture:
    """Draw the first stack's arcs over the sentence, and the other stacks after it."""
    whole = (label for each in columns for label in stack_labels(system, each.stack, width, 1)[-3:])
    apart = min(
        width / MOST_COLUMNS, _MOST_APART, max(_LEAST_APART, box_width("", *whole) + _BETWEEN)
    )
    sentence_room = _ARCS + 2 * LINE + 4
    room = height - sentence_room - _CAPTION
    lines = 2 if room > _ROOM_FOR_TWO_LINES else 1
    cells: dict[Hashable, Cell] = {}
    unchanged = min(len(column.stack.words) - max(1, column.tagged) for column in columns)  # cells
    for number, column in enumerate(columns):
        labels = stack_labels(system, column.stack, apart - _BETWEEN, lines) or ["(empty)"]
        for depth, head in enumerate(column.stack.words[::-1][: column.tagged], 1):
            labels[-depth] += f"  ({shortened((system.sentence.tags or ())[head], 5)})"
        if unchanged > 1:
            labels[:unchanged] = [f"({unchanged} phrases)"]
        for level, label in enumerate(labels):
            item = column.items[min(len(labels) - 1 - level, len(column.items) - 1)]
            under = [(number, level - 1)] * (level > 0)
            cells[number, level] = Cell(label, under, item, "done", "phrase", column.since)
    depths = (len(column.stack.words) - max(0, unchanged - 1) for column in columns)
    room = min(room, _ROW * max(3, *depths))
    picture = draw_stacks(cells, apart * max(3, len(columns)), room, apart=apart)
    pin(picture, 0, -room - sentence_room, 0, _CAPTION)
    boxes = [shape for shape in picture.shapes if shape.form == "box"]
    floor = max(box.y for box in boxes)
    is_choice = any(state == "pruned" for column in columns for _, state, _ in column.fates)
    for number, column in enumerate(columns):
        x = (number - (len(columns) - 1) / 2) * apart
        title = _on_two_lines(column.title, apart - 20)
        picture.text(x, LINE + 3, title, style="strong").at(column.since)
        figure = column.figure
        if text_width(figure) > apart - 12:  # its first term is under the first stack
            figure = figure.partition(" ")[2]
        picture.text(x, 2.5 * LINE + 3, bold(figure) if column.chosen else figure).at(column.since)
        for step, state, text in column.fates:
            picture.text(x, 3.5 * LINE + 3, text, style="quiet").at(step)
            for box in (box for box in boxes if abs(box.x - x) < 1):
                box.at(step, state).style += " gone"
        if column.since and number:
            word = "gives" if not columns[number - 1].since else "or" if is_choice else "and"
            word = column.link or word
            if text_width(word) + 4 < apart - boxes[0].width:
                picture.text(x - apart / 2, floor, word).at(column.since)
        elif number:  # the top of the stack before it is reused
            tops = [[(b.x, b.y) for b in boxes if abs(b.x - at) < 1] for at in (x - apart, x)]
            if all(tops):
                _draw_arrow(picture, min(tops[0]), min(tops[1]), boxes[0].width)
    top = min(-room, *(box.y - box.height / 2 for box in boxes))
    _draw_sentence(picture, system, columns, width, top - 2 * LINE - 4)
    return picture


def _draw_arrow(picture: Picture, start: Point, end: Point, cell: float) -> None:
    """Point across the gap between two stacks, whose cells have this width."""
    clear = cell / 2 + 4
    ends = (start[0] + clear, start[1]), (end[0] - clear, end[1])
    picture.path("M", ends[0], "L", ends[1], arrow=True, style="strong")


def stack_labels(
    system: TransitionSystem, stack: PartialParse, width: float, lines: int = 2
) -> list[str]:
    """Write the stack's phrases, bottom first, each with as many of its words as fit."""
    trees = zip(stack.extents(system.stacks_trees), stack.words, strict=True)
    return [
        fitted(partial(phrase, system.sentence.words, *at, head), width, lines)
        for at, head in trees
    ]


def _on_two_lines(text: str, width: float) -> str:
    if text_width(text) <= width:
        return text
    splits = (f"{text[:k]}\n{text[k + 1 :]}" for k, letter in enumerate(text) if letter == " ")
    best = min(splits, key=text_width, default=text)
    return "\n".join(shortened(line, int(width / 6.5)) for line in best.split("\n"))


def _draw_sentence(
    picture: Picture, system: TransitionSystem, columns: Sequence[Column], width: float, base: float
) -> None:
    """Draw the words that fit, up to the first few unread. A word is lit with its shift."""
    stack = next(column for column in reversed(columns) if not column.since).stack
    shifts = {c.stack.j - 1: c.items[0] for c in columns if c.stack.j > stack.j and c.chosen}
    words = [shortened(word) for word in system.sentence.words]
    tagged = zip(system.sentence.words, system.sentence.tags or (), strict=True)
    tags = ["" if tag == word else shortened(tag) for word, tag in tagged]
    widths = [14 + text_width(f"{word}\n{tag}") for word, tag in zip(words, tags, strict=True)]
    first = last = min(len(words), stack.j + 2)
    room = width - 40
    while first and widths[first - 1] <= room:
        first, room = first - 1, room - widths[first - 1]
    while last < len(words) and widths[last] <= room:
        last, room = last + 1, room - widths[last]
    edges = list(accumulate(widths[first:last], initial=-sum(widths[first:last]) / 2))
    xs = {word: edges[word - first] + widths[word] / 2 for word in range(first, last)}
    for word, x in xs.items():
        style = "strong" if word < stack.j else "quiet"
        picture.text(x, base + LINE / 2, words[word], style=style, item=shifts.get(word))
        if tags[word]:
            picture.text(x, base + 1.5 * LINE, tags[word], style="quiet")
    for x in [edges[0] - 10] * (first > 0) + [edges[-1] + 10] * (last < len(words)):
        picture.text(x, base + LINE / 2, "…", style="quiet")
    best = max(columns, key=lambda column: (column.chosen, column.stack is stack))
    heads = best.stack.heads
    lanes = best.stack.lanes(word for word in xs if heads.get(word) in xs)
    rise = min(16, (_ARCS - 2) / (1 + max(lanes.values(), default=0)))
    for word, lane in lanes.items():
        draw_arc(picture, xs[heads[word]], xs[word], base, (lane + 1) * rise, "", "")
        if word not in stack.heads:
            picture.shapes[-1].at(best.chosen).item = best.items[0]
