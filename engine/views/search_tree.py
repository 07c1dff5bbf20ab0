"""A search as a tree that grows from left to right, with its first choices on top."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from ..grammar.tree import fold
from .draw.panels import Change, ItemAndParts, Panel, State, Table
from .draw.picture import BOX, ROOM_HEIGHT, Picture, Shape, box_width, pin
from .draw.trees import Node, lay_out

_IN_A_FRAME = 200  # nodes; a larger search is drawn a part at a time
_MOST_FRAMES = 12
_MOST_ANCESTORS = 30
_GAP = 10  # between columns
_MOST_GROWING = 60  # nodes; a search this small is laid out again as each one appears
_LAYOUT_GAP = 6  # that `lay_out` leaves between siblings
_TONES = (7, 4, 6, 2, 1, 5)  # the first are least like the colours of the states and roles


def tone(number: int) -> str:
    """Give the style of the copies of the sub-problem with this number."""
    return f"tone{_TONES[number % len(_TONES)]}"


@dataclass(eq=False)
class SearchNode:
    parent: SearchNode | None
    item: Hashable
    order: float  # among its siblings, from the top
    style: str = ""
    uses: Sequence[ItemAndParts] = ()
    changes: list[Change] = field(default_factory=list)

    def at(self, step: int, state: State, text: str | None = None) -> SearchNode:
        self.changes.append((step, state, self.changes[-1][2] if text is None else text))
        return self


def show_search(panel: Panel, nodes: list[SearchNode]) -> None:
    """Give a panel its frames, and add to its note what they leave out."""
    if 0 < len(nodes) <= _MOST_GROWING:
        width = _picture(nodes).width
        for count, node in enumerate(nodes, 1):
            pin(picture := _picture(nodes[:count]), 0, 0, width, 0)
            panel.show(node.changes[0][0], picture)
        return
    parts = list(_parts(nodes))
    for step, part in parts[:_MOST_FRAMES]:
        panel.show(step, _picture(part))
    if len(parts) > 1:
        panel.note += f" It is drawn {_IN_A_FRAME} nodes at a time."
    if len(parts) > _MOST_FRAMES:
        step, _ = parts[_MOST_FRAMES]
        panel.show(step, Table(rows=[[f"The tree is too large to draw from step {step:,} on."]]))


def _parts(nodes: Iterable[SearchNode]) -> Iterator[tuple[int, list[SearchNode]]]:
    """Yield steps, each with the nodes that change for a while after it, and their ancestors."""
    changes = [(step, node) for node in nodes for step, _, _ in node.changes]
    since, part = 0, dict[SearchNode, None]()
    for step, changed in sorted(changes, key=lambda change: change[0]):
        if len(part) >= _IN_A_FRAME:
            yield since, list(part)
            since, part = step, {}
        node: SearchNode | None = changed
        for _ in range(_MOST_ANCESTORS):
            if node and node not in part:
                part[node], node = None, node.parent
    yield since, list(part)


def _picture(nodes: list[SearchNode]) -> Picture:
    """The one layout of trees gives the heights, and a node's depth gives its column."""
    drawn, children = set(nodes), defaultdict(list)
    for node in sorted(nodes, key=lambda node: node.order):
        children[node.parent if node.parent in drawn else None].append(node)
    leaves = sum(node not in children for node in nodes) or 1
    pitch = max(BOX - 1, min(BOX + 10, (ROOM_HEIGHT - 10) / leaves))
    thick, height = pitch - _LAYOUT_GAP, min(BOX, pitch - 3)
    roots = [
        fold(root, children.__getitem__, lambda node, below: Node("", below, node, "", thick))
        for root in children[None]
    ]
    placed = [(each, 0) for each in lay_out(roots)]
    for each, depth in placed:
        placed += [(child, depth + 1) for child in each.children]
    places: dict[SearchNode, tuple[int, float]] = {
        each.node.item: (depth, each.x)
        for each, depth in placed
        if isinstance(each.node.item, SearchNode)
    }
    width = {node: box_width(*(text for _, _, text in node.changes)) for node in nodes}
    columns: dict[int, float] = defaultdict(float)
    for node, (depth, _) in places.items():
        columns[depth] = max(columns[depth], width[node] + _GAP)
    lefts = list(accumulate(columns.values(), initial=0.0))

    picture, boxes = Picture(), dict[SearchNode, Shape]()
    for node, (depth, y) in places.items():
        x = lefts[depth] + width[node] / 2
        box = picture.box(x, y, "", width[node], height, item=node.item, uses=node.uses)
        boxes[node], box.timeline, box.style = box, node.changes, node.style or "quiet"
        if node.parent in boxes:
            tail = boxes[node.parent]
            bend = lefts[depth] - _GAP, tail.y
            ends = (tail.x + tail.width / 2, tail.y), (lefts[depth], y)
            line = picture.path("M", ends[0], "L", bend, "L", ends[1], item=node.item)
            line.at(node.changes[0][0]).style = "quiet"
            picture.arcs.append(([tail], box, line))
    return picture
