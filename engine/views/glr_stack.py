"""The graph-structured stack, with each frontier in a column under the word that it follows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Set
from itertools import pairwise

from ..lr.glr import GLRParser, Vertex
from .lr_table import Change, play
from .panels import Panel, State
from .picture import BOX, MOST_NODES, Picture, Shape, box_width
from .scene import Scene

_ROW = 56
_GAP = 30
_BENDS = (0, 12, -12, 22, -22, 34, -34, 48, -48, 64, -64)
_MOST_LINKS = 3 * MOST_NODES
_STATES: dict[str, State] = {"push": "waiting", "pop": "done", "prune": "pruned"}

Link = tuple[Vertex, Vertex]  # the upper vertex and the lower


def stack_panel(scene: Scene, parser: GLRParser, forks: Set[Vertex]) -> Panel:
    changes, born, flashes, cut = _timelines(scene, parser)
    picture = Picture()
    columns: dict[int, list[Vertex]] = defaultdict(list)
    for vertex in changes:
        columns[vertex.position].append(vertex)
    words = ["", *scene.run.job.sentence.words, "$"]
    shapes: dict[Vertex, Shape] = {}
    left = 0.0
    for position, word in enumerate(words[: len(columns) + 12]):
        width = box_width(word, *(changes[vertex][0][2] for vertex in columns.get(position, ())))
        x = left + width / 2
        left += width + _GAP
        if position:
            shape = picture.box(x, -_ROW, word, style="word").at(0, "ghost")
            for vertex in columns.get(position - 1, [])[:1]:
                shape.at(changes[vertex][0][0], "good")
            for vertex in columns.get(position, [])[:1]:
                shape.at(changes[vertex][0][0], "done")
        for row, vertex in enumerate(columns.get(position, ())):
            style = "tone1" if vertex in forks else ""
            shapes[vertex] = picture.box(
                x, row * _ROW, changes[vertex][0][2], item=vertex, style=style
            )
            play(shapes[vertex], changes[vertex])
    linked = set()
    for (upper, lower), step in born.items():
        between = [shapes[v] for p in range(lower.position, upper.position + 1) for v in columns[p]]
        style = "tone3" if upper in linked else ""
        if upper == lower:
            line = _loop(picture, shapes[upper], style)
        else:
            bend = _bend(shapes[upper], shapes[lower], between)
            line = picture.link(shapes[upper], shapes[lower], bend, style=style)
        linked.add(upper)
        gone = [at for at, state, _ in changes[upper] if state in ("faded", "pruned")]
        faded: list[Change] = [(max(at, step + 1), "faded", "") for at in gone]
        play(line, [(step, "done", ""), *faded], flashes[upper, lower])
    note = (
        "Arrows point down the stacks. Orange: a fork. Pink: stacks merge. Grey: on no live stack."
    )
    note += f" Not drawn: step {cut:,} and after." * bool(cut)
    return Panel("Stack graph", picture, note=note)


def _timelines(
    scene: Scene, parser: GLRParser
) -> tuple[dict[Vertex, list[Change]], dict[Link, int], dict[Link, list[int]], int]:
    """The changes of each vertex, each link's first step and flashes, and the step of the cut."""
    changes: dict[Vertex, list[Change]] = {}
    born: dict[Link, int] = {}
    flashes: dict[Link, list[int]] = defaultdict(list)
    frontier, live = 0, set[Vertex]()
    for step, event in scene.steps():
        vertex = event.item
        if len(changes) >= MOST_NODES or len(born) >= _MOST_LINKS:
            return changes, born, flashes, step
        if not isinstance(vertex, Vertex):
            continue
        if event.kind == "push":
            symbol = parser.grammar.name(event.detail.at.symbol) if event.detail else ""
            changes[vertex] = [(step, "waiting", f"{symbol}  I{vertex.state}".strip())]
            live.add(vertex)
        elif event.kind in _STATES:
            changes[vertex].append((step, _STATES[event.kind], changes[vertex][0][2]))
        if event.antecedents and event.line != "join":
            born.setdefault((vertex, event.antecedents[0]), step)
            flashes[vertex, event.antecedents[0]].append(step)
        for lower, upper in pairwise(event.antecedents):
            flashes[upper, lower].append(step)
        if event.kind in ("pop", "prune") and vertex.position > frontier:  # the shifts are over
            frontier = vertex.position
            reached = [top for top in live if top.position == frontier]
            live.difference_update(reached)
            for upper in reached:
                below = [lower for lower in parser.links[upper] if lower in live]
                live.difference_update(below)
                reached += below
            for dead in live:
                if changes[dead][-1][1] != "pruned":
                    changes[dead].append((step, "faded", changes[dead][0][2]))
            live = set(reached)
    return changes, born, flashes, 0


def _loop(picture: Picture, vertex: Shape, style: str) -> Shape:
    """An empty symbol that leads back to its own state."""
    x, y = vertex.x + vertex.width / 2, vertex.y
    curve = (x + 26, y - 22), (x + 26, y + 22), (x, y + 5)
    return picture.path("M", (x, y - 5), "C", *curve, arrow=True, style=style)


def _bend(tail: Shape, head: Shape, others: list[Shape]) -> float:
    """The least bend that takes a link through the fewest other vertices."""
    start, end = complex(tail.x, tail.y), complex(head.x, head.y)
    others = [shape for shape in others if shape is not tail and shape is not head]
    if len(others) > 60:
        return _BENDS[3]

    def hits(bend: float) -> int:
        middle = (start + end) / 2 + (end - start) / (abs(end - start) or 1) * -2j * bend
        along = (n / 20 for n in range(1, 20))
        points = [(1 - t) ** 2 * start + 2 * t * (1 - t) * middle + t * t * end for t in along]
        return sum(
            any(
                abs(p.real - s.x) < s.width / 2 + 4 and abs(p.imag - s.y) < BOX / 2 + 4
                for p in points
            )
            for s in others
        )

    return min(_BENDS, key=hits) if hits(0) else 0
