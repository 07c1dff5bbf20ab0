"""The parts of a parse as regions over its words: what is inside an edge, and what is outside."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import accumulate, pairwise

from ...base.wording import abridged
from .layout import columns
from .picture import BOX, Picture, Point, box_width, text_width

LEVEL = BOX + 20  # from one row of bars to the next

_LEAST_WIDTH = 340
_CLEAR = 5  # between a region and what it holds

Span = tuple[int, int]


class Regions:
    """Writes the words between their positions, and draws over them. Level 0 is the words'.

    `labels` has the longest text for each span. If room is short, runs of words are abridged.
    """

    def __init__(
        self, picture: Picture, words: Sequence[str], labels: Mapping[Span, str], room: float
    ) -> None:
        self.picture, self.whole = picture, (0, len(words))
        ends = sorted({*self.whole, *(end for span in labels for end in span)})
        for stops, most in ((range(len(words) + 1), 1), (ends, 3), (ends, 2)):
            texts = {(a, b): abridged(words[a:b], most) for a, b in pairwise(stops)}
            needs = [
                (stops.index(a), stops.index(b), box_width(text) + text_width(str(b)) + 4 * _CLEAR)
                for (a, b), text in (*texts.items(), *labels.items())
                if a < b
            ]
            xs = columns(len(texts), needs)
            if xs[-1] <= room:
                break
        spare = max(0, _LEAST_WIDTH - xs[-1]) / max(1, len(texts))
        widths = (b - a + spare for a, b in pairwise(xs))
        self.xs = dict(zip(stops, accumulate(widths, initial=0.0), strict=True))
        for (a, b), text in texts.items():
            picture.text((self.xs[a] + self.xs[b]) / 2, 0, text, style="word")
        for position, x in self.xs.items():
            picture.text(x, 0, str(position), style="quiet")

    def bar(self, span: Span, level: int, text: str, item: Hashable = None) -> None:
        """Draw a box over some words. One over no words is left out."""
        left, right = self.xs[span[0]] + 2 * _CLEAR, self.xs[span[1]] - 2 * _CLEAR
        if left < right:
            y = -level * LEVEL
            self.picture.box((left + right) / 2, y, text, right - left, BOX + 6, item=item)

    def region(
        self,
        span: Span,
        level: int,
        text: str,
        item: Hashable,
        hole: tuple[Span, int] | None = None,
        framing: bool = False,
    ) -> None:
        """Shade all that is over a span up to a level, but for a hole: a span and its level.

        A region that is `framing` is a little larger, so that it can hold others.
        """
        inset = 0 if framing else _CLEAR
        left, right = self.xs[span[0]] + inset, self.xs[span[1]] - inset
        top, floor = -(level + 0.5) * LEVEL + inset, -LEVEL / 2 - inset
        under: list[Point] = [(right, floor), (left, floor)]
        if hole:
            (start, end), roof = hole[0], -(hole[1] + 0.5) * LEVEL + 2 - inset
            near, far = self.xs[start] + 2 - 1.4 * inset, self.xs[end] - 2 + 1.4 * inset
            near, far = sorted((near, far))
            before = [(near, roof), (near, floor), under[1]] if start > span[0] else [(left, roof)]
            after = [under[0], (far, floor), (far, roof)] if end < span[1] else [(right, roof)]
            under = [*after, *before]
        outline = (part for point in [(right, top), *under] for part in ("L", point))
        self.picture.path("M", (left, top), *outline, "Z", item=item, style="area")
        self.picture.text((left + right) / 2, -level * LEVEL + inset / 2, text, item=item)
