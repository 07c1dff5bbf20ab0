"""B-arcs that go round the nodes in their way, in a picture whose nodes stand in rows."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence
from typing import Unpack

from .picture import BOX, Links, Picture, Point, Shape

_CLEAR = 4  # from a line to a node that it passes
_STEM = 15  # from a head down to where its tails join


class Router:
    """Make it once every node is placed."""

    def __init__(self, picture: Picture) -> None:
        self.picture = picture
        rows: dict[float, list[tuple[float, float]]] = defaultdict(list)
        for shape in picture.shapes:
            rows[shape.y].append((shape.x - shape.width / 2, shape.x + shape.width / 2))
        self.rows = {y: sorted(rows[y]) for y in sorted(rows, reverse=True)}  # lowest first

    def hyperarc(
        self, tails: Sequence[Shape], head: Shape, shift: float = 0, **links: Unpack[Links]
    ) -> Shape:
        """Lines from the tails join below the head, `shift` pixels off its centre."""
        bottom = head.y + head.height / 2
        joint = (head.x + shift, bottom + _STEM)
        parts = [part for tail in tails for part in self._line(tail, head, joint)]
        inside = max(-head.width / 2 + 4, min(head.width / 2 - 4, shift))
        parts += ["M", joint, "L", (head.x + inside, bottom)]
        line = self.picture.path(*parts, arrow=True, **links)
        line.more["joint"] = [round(number, 1) for number in joint]
        self.picture.arcs.append((tails, head, line))
        return line

    def _line(self, tail: Shape, head: Shape, joint: Point) -> list[str | Point]:
        up = tail.y > head.y  # else it leaves downwards, and comes round to the joint
        half = BOX / 2 if up else -BOX / 2
        if up:
            crossed = [y for y in self.rows if head.y < y < tail.y]
        else:
            crossed = [y for y in reversed(self.rows) if tail.y < y <= head.y]
        at = (tail.x, tail.y - half)
        parts: list[str | Point] = ["M", at]
        for number, y in enumerate(crossed):
            wanted = at[0] + (joint[0] - at[0]) / (len(crossed) - number + 1)
            x = self._gap(y, wanted)
            parts += [*_curve(at, (x, y + half)), "L", (x, y - half)]
            at = (x, y - half)
        if up:
            return [*parts, *_curve(at, joint)]
        return [*parts, "C", (at[0], joint[1] + 8), (joint[0], joint[1] + 12), joint]

    def _gap(self, y: float, x: float) -> float:
        """The nearest place to `x` where the row can be crossed."""
        row = self.rows[y]
        after = bisect(row, (x + _CLEAR,))
        if not after or x >= row[after - 1][1] + _CLEAR:
            return x
        left, right = row[after - 1]
        return left - _CLEAR if x - left < right - x else right + _CLEAR


def _curve(start: Point, end: Point) -> list[str | Point]:
    middle = (start[1] + end[1]) / 2
    return ["C", (start[0], middle), (end[0], middle), end]
