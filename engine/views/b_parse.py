"""One parse as a tree, a deduction and a B-path; and how much of the induced graph it took."""

from ..grammar import Terminal
from ..grammar.tree import fold
from ..hypergraph.graph import node_name
from ..hypergraph.induced import SOURCE, Edge, InducedGraph
from ..run import Run
from ..wording import probability
from .b_induced import induced_panel, sizes_panel
from .b_search import SearchScene
from .hyperarcs import place_rows
from .panels import Element, Panel, Tab, Table
from .picture import Picture
from .routing import Router
from .scene import Scene
from .trees import Node, draw_trees


def scene(run: Run) -> Scene:
    made = SearchScene(run)
    graph = made.graph
    assert isinstance(graph, InducedGraph)
    made.opening = (
        f"The induced graph has {len(graph.nodes):,} nodes and {len(graph.arcs):,} arcs. "
        f"Press → or play, to seek the best B-path from s to {node_name(graph.target)}."
    )
    if made.path:
        panels = [_tree(made), _deduction(made), _b_path(made)]
        made.tabs.append(Tab("Tree, deduction, B-path", panels, wide=True))
    made.tabs += [
        Tab("Induced graph", [induced_panel(made, graph)], wide=True),
        Tab("How much is explored", [sizes_panel(made, graph)]),
    ]
    return made


def _tree(made: SearchScene) -> Panel:
    below = {arc.head: [tail for tail in arc.tails if tail != SOURCE] for arc in made.path}

    def node(edge: Edge, children: list[Node]) -> Node:
        if isinstance(edge[0], Terminal):
            return Node(edge[0].text, item=edge, style="word")
        return Node(edge[0], children or [Node("ε", style="word")], edge)

    picture = draw_trees([fold(made.graph.target, below.__getitem__, node)])
    for shape in picture.shapes:
        if shape.item is not None:
            made.follow_node(shape)
    return Panel("Tree", picture, note="Click a node to light it in all three.", weight=3)


def _deduction(made: SearchScene) -> Panel:
    table = Table(["", "Edge", "From", "Score"])
    line = {arc.head: number for number, arc in enumerate(made.path, 1)}
    for arc in made.path:
        premises = [f"({line[tail]})" for tail in arc.tails if tail != SOURCE]
        given = "word" if isinstance(arc.head[0], Terminal) else "empty rule"
        reason = " × ".join([probability(arc.logprob), "".join(premises)]) if premises else given
        edge = Element(node_name(arc.head), item=arc.head)
        made.follow_node(edge)
        step = Element(reason, uses=[(arc.head, arc.tails)])
        made.follow_arc([step], arc)
        score = probability(made.search.reached[arc.head])
        table.rows.append([f"({line[arc.head]})", edge, step, score])
    return Panel("Deduction", table, note="Each line is a rule times earlier lines.", weight=4)


def _b_path(made: SearchScene) -> Panel:
    level = {SOURCE: 0}
    for arc in made.path:
        level[arc.head] = 1 + max(level[tail] for tail in arc.tails)
    spans = {arc.head: arc.head[1:] for arc in made.path} | {SOURCE: made.graph.target[1:]}
    words = {arc.head: "word" for arc in made.path if isinstance(arc.head[0], Terminal)}
    picture = Picture()
    shapes = place_rows(picture, level, spans, node_name, words, column=60)
    for shape in shapes.values():
        made.follow_node(shape)
    router = Router(picture)
    for arc in made.path:
        tails = [shapes[tail] for tail in arc.tails]
        made.follow_arc(
            [router.hyperarc(tails, shapes[arc.head], uses=[(arc.head, arc.tails)])], arc
        )
    return Panel("B-path", picture, note="Edges are nodes, and traversals are B-arcs.", weight=4)
