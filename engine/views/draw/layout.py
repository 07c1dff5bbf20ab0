"""Placing things so that they do not overlap, and leading arcs round them."""

import json
import math
from bisect import bisect, bisect_left, insort
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from threading import Lock
from typing import Any, TypeVar, Unpack

from ...base.limits import IN_BROWSER
from .picture import BOX, Links, Picture, Point, Shape

KeyT = TypeVar("KeyT", bound=Hashable)

_GRAPHVIZ = Lock()  # its C library is not thread-safe, and every visitor has a thread

_CLEAR = 4  # from a line to a node that it passes
_LABEL_GAP = 15  # from a line to the centre of its label, at most
_STEM = 15  # from a head down to where its tails join


def columns(count: int, needs: Iterable[tuple[int, int, float]], least: float = 44) -> list[float]:
    """List the x of `count + 1` vertices, with each (from, to, width) at least that wide."""
    widths = [least] * count
    for start, end, width in sorted(needs, key=lambda need: need[1] - need[0]):
        short = width - sum(widths[start:end])
        if short > 0:
            widths[start:end] = [each + short / (end - start) for each in widths[start:end]]
    return list(accumulate(widths, initial=0.0))


def lanes(spans: Mapping[KeyT, tuple[int, int]], most: float = math.inf) -> dict[KeyT, int]:
    """Give each span a lane from 0 up, narrow ones first, and each clear of those it contains.

    It stops after the first span that needs more than `most` lanes.
    """
    found: dict[KeyT, int] = {}
    taken: list[tuple[list[float], list[float]]] = []  # each lane's starts and ends, in order
    for key, (start, end) in sorted(spans.items(), key=lambda pair: pair[1][1] - pair[1][0]):
        number = free = len(taken)
        for starts, ends in reversed(taken):
            after = bisect_left(starts, start)
            if ends[after] <= end:  # it contains that span
                break
            number -= 1
            if ends[after - 1] <= start and end <= starts[after]:
                free = number
        if free == len(taken):
            taken.append(([-math.inf, math.inf], [-math.inf, math.inf]))
        insort(taken[free][0], start)
        insort(taken[free][1], end)
        found[key] = free
        if free >= most:
            break
    return found


def spread(wanted: Mapping[KeyT, tuple[float, float]], gap: float = 10) -> dict[KeyT, float]:
    """Centres on one row for (wanted centre, width), in order and as near as they can be."""
    blocks: list[tuple[list[KeyT], float, float]] = []  # members, sum of wanted lefts, width
    for key, (centre, width) in sorted(wanted.items(), key=lambda pair: pair[1][0]):
        members, lefts, size = [key], centre - width / 2, width + gap
        while blocks and blocks[-1][1] / len(blocks[-1][0]) + blocks[-1][2] > lefts / len(members):
            before, before_lefts, before_size = blocks.pop()
            lefts += before_lefts - before_size * len(members)
            members, size = before + members, before_size + size
        blocks.append((members, lefts, size))
    found = {}
    for members, lefts, _ in blocks:
        left = lefts / len(members)
        for key in members:
            found[key] = left + wanted[key][1] / 2
            left += wanted[key][1] + gap
    return found


def layers_crossed(edges: Sequence[tuple[KeyT, KeyT]]) -> int:
    """Estimate how many layers the edges cross in all, which is what makes Graphviz slow."""
    import networkx as nx

    graph = nx.DiGraph(edges)
    rank: dict[KeyT, int] = {}
    for node in reversed(list(nx.dfs_postorder_nodes(graph))):
        rank[node] = 1 + max((rank.get(tail, 0) for tail in graph.pred[node]), default=0)
    return sum(max(1, abs(rank[head] - rank[tail])) for tail, head in edges)


def graphviz_layout(
    sizes: Mapping[KeyT, tuple[float, float]],
    edges: Sequence[tuple[KeyT, KeyT, float]],
    direction: str = "LR",
    ranks: Mapping[KeyT, int] | None = None,
    gap: float = 14.4,
) -> tuple[dict[KeyT, Point], list[tuple[list[str | Point], Point | None]]]:
    """Place a graph with no natural layout. An edge is (tail, head, width of its label or 0).

    Returns the nodes' centres, and for each edge its path and its label's centre. Only numbers
    reach Graphviz, never a user's text. `ranks` fixes the layers of a connected graph whose
    edges never lead to a lower rank, and `gap` is the least room between neighbours in a layer.
    """
    from graphviz import Digraph

    def point(text: str) -> Point:
        x, y = text.split(",")[-2:]
        return float(x), -float(y)

    number = {key: str(n) for n, key in enumerate(sizes)}
    graph = Digraph(node_attr={"shape": "box", "fixedsize": "true", "label": ""})
    graph.attr(rankdir=direction, nodesep=str(gap / 72), ranksep="0.3")
    for key, (width, height) in sizes.items():
        graph.node(number[key], width=str(width / 72), height=str(height / 72))
    for n, (tail, head, width) in enumerate(edges):
        label = "0" * (round(width / 7) + 1) if width else None
        length = str(ranks[head] - ranks[tail]) if ranks else None
        graph.edge(number[tail], number[head], label, minlen=length, id=str(n))
    laid = laid_out(graph.source)
    places = {node["name"]: point(node["pos"]) for node in laid.get("objects", ())}
    routes: list[tuple[list[str | Point], Point | None]] = []
    for edge in sorted(laid.get("edges", ()), key=lambda edge: int(edge["id"])):
        tip, first, *curve = map(point, edge["pos"].split())
        label_at = _near(point(edge["lp"]), [first, *curve]) if "lp" in edge else None
        routes.append((["M", first, "C", *curve, "L", tip], label_at))
    return {key: places[name] for key, name in number.items()}, routes


def _near(label: Point, curve: Sequence[Point]) -> Point:
    """Bring a label back beside its cubic spline, if Graphviz has left it far away."""
    points, at = [complex(*each) for each in curve], complex(*label)
    along = (
        sum(math.comb(3, k) * t**k * (1 - t) ** (3 - k) * points[start + k] for k in range(4))
        for start in range(0, len(points) - 3, 3)
        for t in (n / 10 for n in range(11))
    )
    nearest = min(along, key=lambda each: abs(each - at))
    at = nearest + (at - nearest) * min(1, _LABEL_GAP / (abs(at - nearest) or 1))
    return at.real, at.imag


def laid_out(dot: str) -> dict[str, Any]:
    """Lay a graph out with `dot`, and give Graphviz's `json0`. Nothing else calls Graphviz."""
    if IN_BROWSER:
        from vizjs import render  # from `player/site/worker.js`

        text = render(dot)
    else:
        from pygraphviz import AGraph

        with _GRAPHVIZ:
            text = AGraph(string=dot).draw(format="json0", prog="dot")
    found: dict[str, Any] = json.loads(text)
    return found


class Router:
    """Make it once every node is placed."""

    def __init__(self, picture: Picture) -> None:
        self.picture = picture
        rows: dict[float, list[tuple[float, float]]] = defaultdict(list)
        for shape in picture.shapes:
            rows[shape.y].append((shape.x - shape.width / 2, shape.x + shape.width / 2))
        self.rows = {y: sorted(row) for y, row in rows.items()}
        self._ys = sorted(rows)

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
        if tails[1:]:
            line.more["joint"] = [round(number, 1) for number in joint]
        self.picture.arcs.append((tails, head, line))
        return line

    def _line(self, tail: Shape, head: Shape, joint: Point) -> list[str | Point]:
        if tail.y > head.y:
            start = (tail.x, tail.y - tail.height / 2)
            return ["M", start, *self._clear_of_nodes(start, joint)]
        # From the head's row or above it, the line leaves downwards and comes round to the joint.
        side = math.copysign(0.4 * tail.width, head.x - tail.x)
        start = last = (tail.x + side, tail.y + tail.height / 2)
        parts: list[str | Point] = ["M", start]
        if tail.y < head.y:
            last = (self._gap(head.y, start[0]), head.y - BOX / 2)
            parts += [*self._clear_of_nodes(start, last), "L", (last[0], head.y + BOX / 2)]
        return [*parts, "C", (last[0], joint[1] + 8), (joint[0], joint[1] + 12), joint]

    def _clear_of_nodes(self, start: Point, end: Point) -> list[str | Point]:
        """Make one curve if nothing is in its way, or else pass through a gap in each row
        that is.
        """
        half = math.copysign(BOX / 2, end[1] - start[1])
        parts: list[str | Point] = []
        stops = [end]
        while stops:
            if blocked := self._obstacle(start, stops[-1]):
                x, y = blocked
                stops.append((self._gap(y, x), y - half))
                continue
            stop = stops.pop()
            middle = (start[1] + stop[1]) / 2
            parts += ["C", (start[0], middle), (stop[0], middle), stop]
            if stops:
                start = (stop[0], stop[1] + 2 * half)
                parts += ["L", start]
        return parts

    def _obstacle(self, start: Point, end: Point) -> Point | None:
        """Find where the curve between two points would cross the last row in which it hits
        a node.
        """
        top, bottom = sorted((start[1], end[1]))
        between = self._ys[bisect(self._ys, top) : bisect_left(self._ys, bottom)]
        for y in between if end[1] == top else reversed(between):
            low, high = sorted((_x_at(start, end, y - BOX / 2), _x_at(start, end, y + BOX / 2)))
            before = bisect(self.rows[y], (high + 2,))
            if before and low < self.rows[y][before - 1][1] + 2:
                return (low + high) / 2, y
        return None

    def _gap(self, y: float, x: float) -> float:
        """Return the nearest place to `x` where the row can be crossed."""
        row = self.rows[y]
        after = bisect(row, (x + _CLEAR,))
        if not after or x >= row[after - 1][1] + _CLEAR:
            return x
        left, right = row[after - 1]
        return left - _CLEAR if x - left < right - x else right + _CLEAR


def shifts(tails: Sequence[Sequence[Shape]], gap: float = 18) -> list[float]:
    """Set the joints of several arcs into one head side by side, in the order of their tails."""
    across = sorted(range(len(tails)), key=lambda n: sum(t.x for t in tails[n]) / len(tails[n]))
    return [gap * (across.index(n) - (len(tails) - 1) / 2) for n in range(len(tails))]


def _x_at(start: Point, end: Point, y: float) -> float:
    """Find x on the cubic that leaves `start` and reaches `end` vertically."""
    return start[0] + (end[0] - start[0]) * _across((y - start[1]) / (end[1] - start[1]))


@lru_cache(maxsize=4096)
def _across(share: float) -> float:
    """Return the share of its width that the cubic has covered at this share of its height."""
    t = share
    for _ in range(4):  # Newton's method on its height, 1.5 t (1 − t) + t³
        t -= (1.5 * t * (1 - t) + t**3 - share) / (1.5 - 3 * t + 3 * t * t)
    return t * t * (3 - 2 * t)
