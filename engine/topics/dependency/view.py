"""A stack and those that its actions give, in rows under the sentence and its arcs."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ...base.wording import bold, shortened
from ...models.transitions import TransitionSystem
from ...views.draw.picture import BOX, LINE, Picture, Shape, pin, text_width
from ...views.draw.trees import draw_arc
from ...views.parser_stacks import PartialParse
from ...views.stack_rows import ROW, WordColumns, fuse

MOST_RESULTS = 3  # of one stack, that are drawn

_ARCS = 30  # the height of the arcs over the sentence
_RISE = 11  # of the arc over an action's row
_GAP = 14  # between two columns
_EMPTY = 70  # the width of an empty stack
_LEAST_WORDS = 260  # the room for the words, for which a row's title is cut to its verb
_MOST_WORDS = 370  # and the most that they take, so that their type stays large
_FEW = 6  # words, up to which the whole sentence is drawn
_AHEAD = 1  # unread words of a longer one that are drawn


class Row(NamedTuple):
    """One stack, which appears at step `since`."""

    stack: PartialParse
    items: Sequence[Hashable]  # that its cells stand for, from the top; the last takes the rest
    title: str
    figure: str
    since: int = 0
    dropped: int = 0  # the step at which it is, if any
    chosen: int = 0  # the step from which its new arc, if it has one, is drawn over the sentence
    is_merged: bool = False  # with the stack in the row above, so that they have one top
    arcs: Sequence[int] = ()  # the words whose arcs are drawn over it


def draw_rows(system: TransitionSystem, rows: Sequence[Row], width: float, tagged: bool) -> Picture:
    """Draw the stacks that a move starts from, and under a line those that it gives."""
    picture, words = Picture(), system.sentence.words
    titles, figures = [row.title for row in rows], max(text_width(bold(r.figure)) for r in rows)
    if width - max(map(text_width, titles)) - figures < _LEAST_WORDS:
        titles = [title.partition(" “")[0] for title in titles]
    notes = max(map(text_width, titles)) + _GAP
    read, room = max(row.stack.j for row in rows), width - notes - figures - 2 * _GAP
    end = len(words) if len(words) <= _FEW else min(len(words), read + _AHEAD)
    tags = system.sentence.tags if tagged else None
    columns = WordColumns(words, end, min(room, _MOST_WORDS), tags)
    _draw_sentence(picture, system, rows, columns, tags or words)
    tops: list[Shape] = []
    y, left = 2 * LINE + ROW / 2, max(columns.width, _EMPTY) + 2 * _GAP
    for number, (row, title) in enumerate(zip(rows, titles, strict=True)):
        first = len(picture.shapes)
        if row.since and number and not rows[number - 1].since:
            picture.path("M", (_GAP, y - ROW / 2), "L", (_GAP, y + 4), arrow=True).at(row.since)
            y, first = y + _RISE, len(picture.shapes)
        extents = zip(row.stack.extents(system.stacks_trees), row.stack.words, strict=True)
        heads, y = row.stack.heads, y + _RISE * bool(row.since)
        arcs = row.stack.lanes(w for w in row.arcs if min(w, heads[w]) >= columns.first)
        boxes = columns.draw(picture, y, ((*span, head) for span, head in extents), bool(arcs))
        for word, lane in arcs.items():
            ends = columns.middle(heads[word]), columns.middle(word)
            draw_arc(picture, *ends, y - BOX / 2, min(_RISE, 7 + 3 * lane), "strong")
        boxes = boxes or [picture.box(_EMPTY / 2, y, "(empty)", _EMPTY)]
        for depth, box in enumerate(reversed(boxes)):
            box.item = row.items[min(depth, len(row.items) - 1)]
        picture.text(left, y, title, align="start")
        picture.text(left + notes, y, bold(row.figure) if row.chosen else row.figure, align="start")
        for shape in picture.shapes[first:]:
            shape.at(row.since)
            if row.dropped:
                shape.at(row.dropped, "pruned").style += " gone"
        tops = [*tops[-1:] * row.is_merged, boxes[-1]]
        fuse(picture, tops)
        y += ROW
    pin(picture, 0, -_ARCS - 4, left + notes + figures, 2 * LINE + (MOST_RESULTS + 2.7) * ROW)
    return picture


def _draw_sentence(
    picture: Picture,
    system: TransitionSystem,
    rows: Sequence[Row],
    columns: WordColumns,
    tags: Sequence[str],
) -> None:
    """Draw each word over its column, with its tag and its arcs. A word is lit with its shift."""
    stack = [row for row in rows if not (row.since or row.is_merged)][-1].stack
    shifts = {r.stack.j - 1: r.items[0] for r in rows if r.stack.j > stack.j and r.chosen}
    words = system.sentence.words
    xs = {word: columns.middle(word) for word in range(columns.first, columns.end)}
    for word, x in xs.items():
        style = "strong" if word < stack.j else "quiet"
        picture.text(x, LINE / 2, shortened(words[word]), style=style, item=shifts.get(word))
        if tags[word] != words[word]:
            picture.text(x, 1.5 * LINE - 2, shortened(tags[word]), style="quiet")
    picture.text(
        columns.width, LINE / 2, "…" * (columns.end < len(words)), align="start", style="quiet"
    )
    best = max(rows, key=lambda row: (row.chosen, row.stack is stack))
    heads = best.stack.heads
    lanes = best.stack.lanes(word for word in xs if heads.get(word) in xs)
    rise = min(16, (_ARCS - 2) / (1 + max(lanes.values(), default=0)))
    for word, lane in lanes.items():
        draw_arc(picture, xs[heads[word]], xs[word], 0, (lane + 1) * rise, "", "")
        if word not in stack.heads:
            picture.shapes[-1].at(best.chosen).item = best.items[0]
