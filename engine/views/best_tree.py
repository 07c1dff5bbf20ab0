"""The best tree so far: the fewest constituents that cover the input, each with its best tree."""

from collections.abc import Iterator, Sequence

from ..chart.edges import Edge, edge_label
from ..grammar import Terminal
from ..grammar.tree import fold
from .hyperarcs import Arc
from .panels import Panel
from .scene import Scene
from .trees import Node, draw_trees

_MOST_WORDS = 3_000  # over all frames; a long input gets fewer frames


def best_tree_panel(scene: Scene, arcs: Sequence[Arc]) -> Panel:
    """`arcs` are whole rules over passive edges, in the order of the log."""
    covers = list(_covers(scene, arcs))
    every = 1 + len(covers) * scene.run.job.lattice.end // _MOST_WORDS
    note = "The widest constituents found so far, each with its best derivation."
    panel = Panel("Best tree so far", note=note + f" One change in {every} is drawn." * (every > 1))
    winners = [arc for arc in reversed(arcs) if arc.wins]
    back: dict[Edge, tuple[Edge, ...]] = {}
    for step, cover in [*covers[:-1:every], covers[-1]]:
        while winners and winners[-1].step <= step:
            arc = winners.pop()
            back[arc.head] = arc.tails
        roots = [fold(edge, lambda node: back.get(node, ()), _node) for edge in cover]
        panel.show(step, draw_trees(roots))
    return panel


def _node(edge: Edge, below: list[Node]) -> Node:
    if isinstance(edge[0], Terminal):
        return Node(edge[0].text or "ε", item=edge, style="word")
    return Node(edge_label(edge), below, edge)


def _covers(scene: Scene, arcs: Sequence[Arc]) -> Iterator[tuple[int, list[Edge]]]:
    """A span is stood for by the goal, or else by the top of the first unary chain over it."""
    lattice = scene.run.job.lattice
    goal = (scene.run.job.grammar.start, 0, lattice.end)
    ending: list[dict[int, Edge]] = [{} for _ in range(lattice.end + 1)]
    for word in sorted(lattice.words, key=lambda word: word.logprob):
        ending[word.end][word.start] = (Terminal(word.text), word.start, word.end)
    cover = _fewest(ending)
    yield 0, cover
    for arc in arcs:
        _, start, end = head = arc.head
        top = ending[end].get(start)
        if not arc.wins or top == goal != head or (start == end and head != goal):
            continue
        if top is None or isinstance(top[0], Terminal) or top in (head, *arc.tails) or head == goal:
            ending[end][start] = head
            new = [head] if head == goal else _fewest(ending)
            if new != cover or head in new:
                cover = new
                yield arc.step, cover


def _fewest(ending: list[dict[int, Edge]]) -> list[Edge]:
    count, last = [0], list[Edge]()
    for edges in ending[1:]:
        start = min(edges, key=count.__getitem__)
        count.append(count[start] + 1)
        last.append(edges[start])
    cover, vertex = [], len(last)
    while vertex:
        cover.append(last[vertex - 1])
        vertex = cover[-1][1]
    return cover[::-1]
