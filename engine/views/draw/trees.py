"""Drawing constituency trees, with the words along the bottom, and dependency arcs."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

from ...base.wording import abridged
from ...grammar import Tree
from ...grammar.tree import fold
from .layout import columns, lanes
from .picture import BOX, LINE, Picture, Point, Shape, box_width, text_width

_ROW = 46
_LEAST_ROW = 32
_GAP = 6
_CORNER = 9  # a long branch turns downwards over this much of its length, on each side
_CHILDREN = attrgetter("children")

LABELLED_RISE = LINE + 2  # from one labelled arc to the next one out

_ARC_CORNER = 5


class Node(NamedTuple):
    label: str
    children: Sequence[Node] = ()
    item: Hashable = None
    style: str = ""
    width: float = 0  # if its label will change, that of the longest


def nodes_of(tree: Tree) -> Node:
    return tree.fold(
        lambda word: Node(word, style="word"),
        lambda node, below: Node(node.label, below or [Node("ε", style="word")]),
    )


def words_node(words: Sequence[str], most: int = 4) -> Node:
    """Make one leaf of a run of words."""
    return Node(abridged(words, most) or "ε", style="word")


def _levels(nodes: Sequence[Node]) -> Iterator[Sequence[Node]]:
    while nodes:
        yield nodes
        nodes = [child for node in nodes for child in node.children]


def size_of(roots: Sequence[Node]) -> int:
    return sum(map(len, _levels(roots)))


def row_to_fit(roots: Sequence[Node], height: float) -> float:
    """Rows close up, within limits, to fit the trees into this height."""
    return min(_ROW, max(_LEAST_ROW, height / (len([*_levels(roots)]) or 1)))


class PlacedNode(NamedTuple):
    """A node, with its centre and those of its children."""

    node: Node
    x: float
    y: float
    children: Sequence[PlacedNode]


def lay_out(roots: Sequence[Node], left: float = 0, row: float = _ROW) -> list[PlacedNode]:
    """Side by side from `left`, with their leaves at y = 0, and each node a row above its children.

    Every subtree keeps to a strip of its own, and a branch slants only as far as the next row.
    So no branch passes through a node, or crosses another.
    """
    width: dict[int, float] = {}

    def measure(node: Node, below: list[float]) -> float:
        own = max(node.width, box_width(node.label))
        width[id(node)] = max(own, sum(below) + _GAP * (len(below) - 1))
        return width[id(node)]

    def strips(strip: tuple[Node, float]) -> list[tuple[Node, float]]:
        node, start = strip
        if not node.children:
            return []
        rooms = [width[id(child)] + _GAP for child in node.children]
        first = start + (width[id(node)] - sum(rooms) + _GAP) / 2
        return list(zip(node.children, accumulate(rooms, initial=first), strict=False))

    def place(strip: tuple[Node, float], below: list[PlacedNode]) -> PlacedNode:
        node, start = strip
        if not below:
            return PlacedNode(node, start + width[id(node)] / 2, 0, below)
        half = max(node.width, box_width(node.label)) / 2
        x = min(max((below[0].x + below[-1].x) / 2, start + half), start + width[id(node)] - half)
        return PlacedNode(node, x, min(child.y for child in below) - row, below)

    placed = []
    for root in roots:
        fold(root, _CHILDREN, measure)
        placed.append(fold((root, left), strips, place))
        left += width[id(root)] + _GAP
    return placed


def draw_trees(
    roots: Sequence[Node],
    picture: Picture | None = None,
    left: float = 0,
    row: float = _ROW,
    drawn: Callable[[Node, Shape, list[Shape]], object] | None = None,
) -> Picture:
    """`drawn` is told of each node's box and branches, so that it can give them timelines.

    Without it all the branches are one shape, which a browser draws much sooner.
    """
    canvas = picture or Picture()
    joined: list[str | Point] = []

    def draw(placed: PlacedNode, _: list[None]) -> None:
        node, x, y, children = placed
        box = canvas.box(x, y, node.label, node.width, item=node.item, style=node.style)
        if drawn:
            drawn(node, box, [canvas.path(*_branch(placed, child, row)) for child in children])
        else:
            for child in children:
                joined.extend(_branch(placed, child, row))

    for root in lay_out(roots, left, row):
        fold(root, _CHILDREN, draw)
    if joined:
        canvas.path(*joined)
    return canvas


def _branch(parent: PlacedNode, child: PlacedNode, row: float) -> list[str | Point]:
    """Straight to a child in the next row. To a lower one it slants as far, and then drops."""
    start, end = (parent.x, parent.y + BOX / 2), (child.x, child.y - BOX / 2)
    if child.y < parent.y + row + 0.5 or child.x == parent.x:
        return ["M", start, "L", end]
    turn = complex(child.x, parent.y + row - BOX / 2)
    back = complex(*start) - turn
    before = turn + back * min(0.5, _CORNER / abs(back))
    corner = (turn.real, turn.imag), (turn.real, turn.imag + _CORNER)
    return ["M", start, "L", (before.real, before.imag), "Q", *corner, "L", end]


def room_for(label: str) -> float:
    """How far apart the middles of two words must be, for their arc to carry this label."""
    return text_width(label) + 12 if label else 0


class Arc(NamedTuple):
    """A dependency. Words count from 1, and 0 is the root."""

    head: int
    word: int
    label: str = ""
    style: str = ""


def arcs_of(heads: Sequence[int], labels: Sequence[str] | None = None) -> list[Arc]:
    return [Arc(h, word, labels[word - 1] if labels else "") for word, h in enumerate(heads, 1)]


def set_apart(arcs: Sequence[Arc], others: Sequence[Arc], style: str) -> list[Arc]:
    """Give a style to those of the arcs that the others lack."""
    known = {*others}
    return [arc if arc in known else arc._replace(style=style) for arc in arcs]


def draw_dependencies(
    words: Sequence[str], *trees: Sequence[Arc], titles: Sequence[str] = (), root: str = "ROOT"
) -> Picture:
    """Draw one set of arcs over the words, and a second under them. `root` stands before them."""
    names = [root, *words]
    widths = [*map(box_width, names)]
    needs = [(k, k + 1, (widths[k] + widths[k + 1]) / 2 + 6) for k in range(len(words))]
    needs += [(min(a[:2]), max(a[:2]), room_for(a.label)) for arcs in trees for a in arcs]
    xs, picture = columns(len(words), needs), Picture()
    boxes = [picture.box(x, 0, name) for x, name in zip(xs, names, strict=True) if name]
    for number, arcs in enumerate(trees):
        up, lane = 1 - 2 * number, lanes({arc: (min(arc[:2]), max(arc[:2])) for arc in arcs})
        base = -up * max(box.height for box in boxes) / 2
        for arc in arcs:
            head, word, label, style = arc
            # An arrow lands clear of a longer arc that leaves its word on the same side.
            is_covered = any(a.head == word and (a.word - head) * (head - word) > 0 for a in arcs)
            end = xs[word] + (14 if head > word else -14) * is_covered
            rise = up * (lane[arc] + 1) * LABELLED_RISE
            draw_arc(picture, xs[head], end, base, rise, style, label)
        y = -up * ((max(lane.values(), default=0) + 1) * LABELLED_RISE + BOX + LINE)
        for title in titles[number : number + 1]:
            picture.text(-widths[0] / 2, y, title, align="start")
    return picture


def draw_arc(
    picture: Picture,
    head: float,
    dependent: float,
    base: float,
    rise: float,
    style: str,
    label: str = "",
) -> None:
    """Join two words' middles on the line `base`. The arc bows up, or down if `rise` is negative.

    A labelled arc is flat, and its label lies along the outside, at the dependent's end.
    """
    along, out = (1 if dependent > head else -1), (-1 if rise > 0 else 1)
    start = head + 6 * along  # clear of the arrow that ends at the head
    if not label:
        top = base - rise * 4 / 3 + 6 * out
        curve = ("M", (start, base), "C", (start, top), (dependent, top), (dependent, base))
        picture.path(*curve, arrow=True, style=style)
        return
    top = base - rise - 4 * out
    below = top - _ARC_CORNER * out
    picture.path(
        *("M", (start, base), "L", (start, below)),
        *("Q", (start, top), (start + _ARC_CORNER * along, top)),
        *("L", (dependent - _ARC_CORNER * along, top)),
        *("Q", (dependent, top), (dependent, below), "L", (dependent, base)),
        arrow=True,
        style=style,
    )
    picture.text(dependent - along * (text_width(label) / 2 + 3), top + out * LINE / 2, label)
