"""One parse as a tree, a deduction and a B-path in the induced graph."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence

from ...grammar import Edge, Terminal
from ...grammar.tree import fold
from ...hypergraph.graph import BArc, HyperNode
from ...hypergraph.induced import SOURCE, InducedGraph
from ...hypergraph.search import BReachability
from ...run import Run, parse
from ...views.draw.layout import spread
from ...views.draw.panels import Element, KeyEntry, Panel, State, Tab, Table
from ...views.draw.picture import (
    MOST_NODES,
    ROOM_HEIGHT,
    WIDE_ROOM,
    Picture,
    Shape,
    box_width,
    text_width,
)
from ...views.draw.trees import Node, draw_trees
from ...views.hyperarcs import place_rows
from ...views.scene import Scene
from ..agenda.strategies import STRATEGIES
from .view import SearchScene, search_moves

_WIDTH = WIDE_ROOM - 40
_START = "s: start"
_GAP = 9
_ROW = 36  # between rows of nodes over spans of one width
_HEIGHT = ROOM_HEIGHT - 30
_STOREY = 56  # from there to the next width, at least
_MOST_GHOST_ARCS = 60

_STEP = 56  # from a conclusion up to its premises
_PART_GAP = 10
_SIDE_BY_SIDE = 3  # the most words for which all three pictures fit one tab


def induced_panel(scene: SearchScene, graph: InducedGraph) -> Panel:
    note = "Each span has a node for every category."
    nodes: Sequence[HyperNode] = graph.nodes
    if len(nodes) > MOST_NODES:
        ranked = [SOURCE, *(arc.head for arc in reversed(scene.path)), *scene.lives, *nodes]
        kept = set([*dict.fromkeys(ranked)][:MOST_NODES])
        nodes = [node for node in nodes if node in kept]
        note += f" Drawn: {MOST_NODES} of {len(graph.nodes):,} nodes, the explored ones first."
    picture = Picture()
    shapes = _place(picture, graph, nodes)
    for shape in shapes.values():
        scene.follow_node(shape)
    arcs = [arc for arc in graph.arcs if all(n in shapes for n in (arc.head, *arc.tails))]
    before: State = "ghost"
    if len(arcs) > _MOST_GHOST_ARCS:
        crossed = [event.detail for _, event in scene.history.find("push", "merge")]
        drawable = set(arcs)
        arcs = [a for a in dict.fromkeys([*scene.path, *crossed]) if a in drawable][:MOST_NODES]
        note += f" Of {len(graph.arcs):,} arcs, {len(arcs)} are drawn, each once it is met."
        before = "hidden"  # as ghosts, they would give away where the search will go
    scene.draw_arcs(picture, shapes, arcs, before)
    return Panel("Induced graph", picture, key=scene.key, note=note)


def _place(
    picture: Picture, graph: InducedGraph, nodes: Sequence[HyperNode]
) -> dict[HyperNode, Shape]:
    """Lay position across and width of span up, with the nodes of one span in a block."""
    storeys: dict[int, dict[tuple[int, int], list[HyperNode]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for node in nodes[1:]:
        symbol, start, end = node
        storeys[-1 if isinstance(symbol, Terminal) else end - start][start, end].append(node)
    column = _WIDTH / (graph.lattice.end + (0 in storeys) or 1)
    spelt_out = sum(box_width(f"{c}[0,0]") + _GAP for c in graph.categories) < column
    labels = {n: str(n) if n == SOURCE or spelt_out or n.is_word else n.label for n in nodes}
    size = {node: box_width(label) for node, label in labels.items()}
    shapes = {SOURCE: picture.box(column * graph.lattice.end / 2, 0, SOURCE, 30, item=SOURCE)}
    storey = max(_STOREY, _HEIGHT / (len(storeys) + 1.5))
    y = -storey
    for width, cells in sorted(storeys.items()):
        room = column
        rows: dict[int, dict[HyperNode, tuple[float, float]]] = defaultdict(dict)
        for (start, end), members in cells.items():
            for row, members_of_row in enumerate(_wrapped(members[::-1], size, room)):
                left = (start + end) / 2 * column - sum(size[n] + _GAP for n in members_of_row) / 2
                for node in members_of_row:
                    rows[row][node] = (left + (size[node] + _GAP) / 2, size[node])
                    left += size[node] + _GAP
        for row, wanted in rows.items():
            for node, x in spread(wanted, _GAP).items():
                style = "word" if width < 0 else ""
                shapes[node] = picture.box(x, y - row * _ROW, labels[node], item=node, style=style)
        y -= (len(rows) - 1) * _ROW + storey
    return shapes


def _wrapped(
    nodes: list[HyperNode], size: dict[HyperNode, float], room: float
) -> list[list[HyperNode]]:
    """Deal nodes into rows of about equal length that about fit the room."""
    rows = math.ceil(sum(size[node] + _GAP for node in nodes) / room)
    across = max(2, math.ceil(len(nodes) / rows))
    return [nodes[first : first + across] for first in range(0, len(nodes), across)]


def sizes_panel(scene: SearchScene, graph: InducedGraph) -> Panel:
    whole = set(graph.nodes)
    table = Table(["Part of the induced graph", "Nodes", "Share"])

    def row(title: str, nodes: Collection[HyperNode]) -> None:
        table.rows.append([title, f"{len(nodes):,}", f"{len(nodes) / len(whole):.0%}"])

    row("All of it", whole)
    row("B-reachable from s", BReachability(graph).explore())
    row("Found by this search", scene.explored.found)
    for strategy in STRATEGIES:
        options = {"strategy": strategy, "stop": scene.run.job.options["stop"]}
        run = parse(graph.grammar, graph.lattice, "agenda", options, record=True)
        if run.status != "budget" and not run.trace.truncated:
            built = {event.item for _, event in run.history.find("push")}
            row(f"Found by the chart parser, {strategy}", built & whole | {SOURCE})
    note = "At the end of each run. A chart parser’s active edges are not counted."
    return Panel("How much is explored", table, note=note)


def build_scene(run: Run) -> Scene:
    scene = SearchScene(run)
    graph = scene.graph
    assert isinstance(graph, InducedGraph)
    scene.opening = f"A parse is a path from s to {graph.target}. {scene.opening}"
    scene.moves = search_moves(scene, waits=False)
    scene.footer = [Element(f"Goal: the best path from the start to {graph.target}")]
    scene.tabs = [Tab("Search", [_search_panel(scene)])]
    if scene.path:
        tree, deduction, path = _three_ways(scene)
        if graph.lattice.end <= _SIDE_BY_SIDE:
            scene.tabs.append(
                Tab("Tree, deduction, B-path", [tree, deduction, path], wide=True, at_end=True)
            )
        else:
            deduction.weight = 8
            scene.tabs += [
                Tab("Tree and B-path", [tree, path], wide=True, at_end=True),
                Tab("Tree and deduction", [tree, deduction], wide=True, at_end=True),
            ]
    scene.tabs += [
        Tab("Induced graph", [induced_panel(scene, graph)], wide=True),
        Tab("How much is explored", [sizes_panel(scene, graph)]),
    ]
    return scene


def _search_panel(scene: SearchScene) -> Panel:
    """Draw the nodes that the search will find and the arcs that it will cross, faint till then."""
    crossed = [event.detail for _, event in scene.history.find("push", "merge") if event.detail]
    found, arcs = {SOURCE}, list[BArc]()
    for arc in crossed:
        if found.issuperset(arc.tails) and len(arcs) < MOST_NODES:
            found.add(arc.head)
            arcs.append(arc)
    note = f"Drawn: the first {len(arcs)} of {len(crossed):,} arcs." * (len(arcs) < len(crossed))
    key = [KeyEntry("", "an arc: one use of a rule", style="line"), *scene.key]
    return Panel("Search", _b_path(scene, arcs, growing=True), key=key, note=note)


def _three_ways(scene: SearchScene) -> list[Panel]:
    """Draw the best B-path to the target, once the search has found it."""
    panels = [Panel("Tree", weight=3), Panel("Deduction", weight=5), Panel("B-path", weight=4)]
    goal = min(scene.history.steps_of("goal"), default=scene.end)
    pictures = _tree(scene.path), _deduction(scene, scene.path), _b_path(scene, scene.path)
    for panel, picture in zip(panels, pictures, strict=True):
        panel.show(0, Table(rows=[["The target is not reached yet."]]))
        panel.show(goal, picture)
    return panels


def _tree(path: Sequence[BArc]) -> Picture:
    below = {arc.head: _premises(arc) for arc in path}

    def node(edge: Edge, children: list[Node]) -> Node:
        if edge.is_word:
            return Node(edge.label.text, item=edge, style="word")
        return Node(edge.label, children or [Node("ε", style="word")], edge)

    return draw_trees([fold(path[-1].head, below.__getitem__, node)])


def _deduction(scene: SearchScene, path: Sequence[BArc]) -> Picture:
    """Set premises over a bar and their conclusion under it, with the rule's weight beside."""
    into = {arc.head: arc for arc in path}
    label, over, room = {}, {}, dict[Edge, float]()
    for edge, arc in into.items():
        label[edge] = f"{edge}\n{scene.show(scene.explored.reached[edge])}".rstrip()
        over[edge] = sum(room[premise] for premise in _premises(arc))
        weight = text_width(scene.show(arc.logprob))
        room[edge] = max(over[edge], box_width(label[edge])) + weight + _PART_GAP
    picture = Picture()
    stack = [(path[-1].head, 0.0, 0.0)]
    while stack:
        edge, left, y = stack.pop()
        arc, width = into[edge], max(over[edge], box_width(label[edge]))
        style = "word" if edge.is_word else ""
        picture.box(left + width / 2, y, label[edge], item=edge, style=style)
        ends = (left, y - _STEP / 2), (left + width, y - _STEP / 2)
        picture.path("M", ends[0], "L", ends[1], uses=[(edge, arc.tails)])
        picture.text(left + width + 3, y - _STEP / 2, scene.show(arc.logprob), 0, "start")
        left += (width - over[edge]) / 2
        for premise in _premises(arc):
            stack.append((premise, left, y - _STEP))
            left += room[premise]
    return picture


def _premises(arc: BArc) -> list[Edge]:
    return [tail for tail in arc.tails if tail != SOURCE]


def _b_path(scene: SearchScene, arcs: Sequence[BArc], growing: bool = False) -> Picture:
    """Stand each head above its tails. If `growing`, each node shows its score when it is found."""
    level, used = {SOURCE: 0}, set[HyperNode]()
    for arc in arcs:
        used.update(arc.tails)
        if arc.head not in used:  # or else it closes a cycle, or comes too late to matter
            level[arc.head] = max(
                level.get(arc.head, 0), 1 + max(map(level.__getitem__, arc.tails))
            )
    spans = {arc.head: arc.head.span for arc in arcs}
    spans[SOURCE] = 0, max((arc.head.end for arc in arcs), default=0)
    words = {arc.head: "word" for arc in arcs if arc.head.is_word}

    def longest(node: HyperNode) -> str:
        life = scene.lives.get(node, ()) if growing else ()
        return max([str(node), *(scene.scored_name(event) for _, event in life)], key=len)

    picture = Picture()
    shapes = place_rows(picture, level, spans, longest, words, column=150 if growing else 60)
    for shape in shapes.values() if growing else ():
        shape.text = str(shape.item)  # its score is yet to be found
        scene.follow_node(shape, scored=True)
    if growing:
        shapes[SOURCE].timeline, shapes[SOURCE].width = [(0, "done", _START)], box_width(_START)
    scene.draw_arcs(picture, shapes, arcs, named=growing)
    return picture
