"""Stacks drawn in rows, bottom on the left, with each word in the same column in every row.

Two stacks can then be compared at a glance: they differ where their boxes or their heads do.
"""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import accumulate

from ..base.wording import bold, shortened
from ..models.transitions import Config
from .draw.picture import BOX, Picture, Shape, text_width
from .parser_stacks import fitted, phrase

ROW = BOX + 7.0

_GAP = 4  # between two phrases

Phrase = tuple[int, int, int]  # its start, its end and its head


def phrases_of(config: Config) -> list[Phrase]:
    """List the phrases of a stack of trees, bottom first."""
    found = []
    while config.end:
        found.append((config.start, config.end, config.top.head))
        config = config.below
    return found[::-1]


class WordColumns:
    """Gives a column to each of the last words before `end` that fit the room."""

    def __init__(self, words: Sequence[str], end: int, room: float) -> None:
        self.words, self.first, widths = words, end, list[float]()
        while self.first and (not widths or sum(widths) + self._width(self.first - 1) <= room):
            self.first -= 1
            widths.insert(0, self._width(self.first))
        self.edges = list(accumulate(widths, initial=18.0 * (self.first > 0)))
        self.width = self.edges[-1]

    def _width(self, word: int) -> float:
        return text_width(bold(shortened(self.words[word]))) + 6 + _GAP

    def x(self, position: int) -> float:
        return self.edges[max(0, position - self.first)]

    def draw(self, picture: Picture, y: float, stack: Iterable[Phrase]) -> list[Shape]:
        """Draw the phrases that reach the columns, and return their boxes, bottom first."""
        boxes = []
        for start, end, head in stack:
            if end > self.first:
                left = self.x(start) if start >= self.first else 0
                width = self.x(end) - left - _GAP
                written = partial(phrase, self.words, start, end, head)
                label = fitted(written, width - 4, 1, end - max(start, self.first))
                boxes.append(picture.box(left + width / 2, y, label, width, style="phrase"))
                if start == self.first > 0:
                    picture.text(0, y, "…", align="start", style="quiet")
        return boxes
