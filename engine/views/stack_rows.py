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
                label = fitted(written, width - 4, 1, end - max(start, self.first))
                if spread and text_width(wide := label.replace(" ", "   ")) <= width - 2:
                    label = wide
                label = label if text_width(label) <= width else "…"
                boxes.append(picture.box(left + width / 2, y, label, width, style="phrase"))
                if start == self.first > 0:
                    picture.text(0, y, "…", align="start", style="quiet")
        return boxes
