"""Stacks drawn in rows, bottom on the left, with each word in the same column in every row.

Two stacks can then be compared at a glance: they differ where their boxes or their heads do.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from itertools import accumulate

from ..base.wording import bold, shortened
from ..models.transitions import Config
from .draw.picture import BOX, WIDE_ROOM, Picture, Shape, text_width
from .parser_stacks import fitted, phrase

ROW = BOX + 7.0

_GAP = 4  # between two phrases
_APART = 18  # between two columns of a table
_MARGINS = 90  # of a table, with the names of its rows
_MORE = 18.0  # for the sign that earlier words are left out

Phrase = tuple[int, int, int]  # its start, its end and its head


def phrases_of(config: Config) -> list[Phrase]:
    """List the phrases of a stack of trees, bottom first."""
    found = []
    while config.end:
        found.append((config.start, config.end, config.top.head))
        config = config.below
    return found[::-1]


def fuse(picture: Picture, tops: Sequence[Shape]) -> None:
    """Make one tall box of the tops of merged stacks, if they read alike. The last one's stays."""
    if len({(top.text, top.x) for top in tops}) == 1:
        first, last = tops[0], tops[-1]
        high, low = first.y - first.height / 2, last.y + last.height / 2
        last.y, last.height = (high + low) / 2, low - high
        picture.shapes = [shape for shape in picture.shapes if shape not in tops[:-1]]


class WordColumns:
    """Gives a column to each of the last words before `end` that fit the room, with its tag."""

    def __init__(
        self, words: Sequence[str], end: int, room: float, tags: Sequence[str] | None = None
    ) -> None:
        self.words, self.first, self.end, widths = words, end, end, list[float]()
        while self.first:
            labels = (bold(shortened(each[self.first - 1])) for each in (words, tags or words))
            width = max(map(text_width, labels)) + 6 + _GAP
            if widths and sum(widths) + width + _MORE * (self.first > 1) > room:
                break
            self.first -= 1
            widths.insert(0, width)
        self.edges = list(accumulate(widths, initial=_MORE * (self.first > 0)))
        self.width = self.edges[-1]

    def middle(self, word: int) -> float:
        return (self.x(word) + self.x(word + 1) - _GAP) / 2

    def x(self, position: int) -> float:
        return self.edges[max(0, position - self.first)]

    def draw(
        self, picture: Picture, y: float, stack: Iterable[Phrase], spread: bool = False
    ) -> list[Shape]:
        """Draw the phrases that reach the columns, and return their boxes, bottom first.

        If they are `spread`, each word stands in its own column, so that arcs can end on it.
        """
        boxes = []
        for start, end, head in stack:
            if end > self.first:
                left = self.x(start) if start >= self.first else 0
                width = self.x(end) - left - _GAP
                written = partial(phrase, self.words, start, end, head)
                if head < self.first:
                    written = partial(self._head_and_end, head, end)
                label = fitted(written, width - 4, 1, end - max(start, self.first))
                if spread and text_width(wide := label.replace(" ", "   ")) <= width - 2:
                    label = wide
                label = label if text_width(label) <= width else "…"
                boxes.append(picture.box(left + width / 2, y, label, width, style="phrase"))
                if start == self.first > 0:
                    picture.text(0, y, "…", align="start", style="quiet")
        return boxes

    def _head_and_end(self, head: int, end: int, most: int) -> str:
        """Write a phrase whose head has no column, with at most so many of its last words."""
        last = map(shortened, self.words[end - most + 1 : end])
        return " ".join([bold(shortened(self.words[head])), "…", *last])


class StackTable:
    """Stacks in rows, with columns of notes on their right. `notes` has the cells by heading."""

    def __init__(
        self,
        picture: Picture,
        words: Sequence[str],
        end: int,
        title: str,
        notes: Mapping[str, Sequence[str]],
        top: float = -ROW,
    ) -> None:
        self.picture, self.notes = picture, notes
        widths = [max(map(text_width, [name, *cells])) + _APART for name, cells in notes.items()]
        self.columns = WordColumns(words, end, WIDE_ROOM - _MARGINS - sum(widths))
        left = max(self.columns.width, text_width(title)) + _APART
        *self.xs, self.right = accumulate(widths, initial=left)
        for x, heading in zip((0, *self.xs), (title, *notes), strict=True):
            picture.text(x, top, heading, align="start", style="quiet")

    def draw_row(
        self, number: int, y: float, name: str, stack: Iterable[Phrase], spread: bool = False
    ) -> list[Shape]:
        """Draw a stack between its name and its notes, and return its boxes."""
        self.picture.text(-10, y, name, align="end")
        for x, cells in zip(self.xs, self.notes.values(), strict=True):
            self.picture.text(x, y, cells[number], align="start")
        return self.columns.draw(self.picture, y, stack, spread)
