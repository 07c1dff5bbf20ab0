"""The whole induced B-graph, with the part that a search explores standing out from its ghosts."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from ..chart.strategies import STRATEGIES
from ..grammar import Terminal
from ..hypergraph.graph import Node, node_name
from ..hypergraph.induced import SOURCE, InducedGraph
from ..hypergraph.search import BReachability
from ..run import parse
from .b_search import SearchScene
from .layout import spread
from .panels import Panel, Table
from .picture import BOX, MOST_NODES, Picture, Shape, box_width
from .routing import Router

_WIDTH = 1060  # what a wide tab has room for
_GAP = 8
_ROW = 42  # between rows of nodes over spans of one width
_STOREY = 64  # from there to the next width
_MOST_GHOST_ARCS = 60


def induced_panel(made: SearchScene, graph: InducedGraph) -> Panel:
    note = "Each span has a node for every category. Dotted: never built. Green: the best B-path."
    nodes: Sequence[Node] = graph.nodes
    if len(nodes) > MOST_NODES:
        ranked = [SOURCE, *(arc.head for arc in reversed(made.path)), *made.lives, *nodes]
        kept = set([*dict.fromkeys(ranked)][:MOST_NODES])
        nodes = [node for node in nodes if node in kept]
        note += f" Drawn: {MOST_NODES} of {len(graph.nodes):,} nodes, the explored ones first."
    picture = Picture()
    shapes = _place(picture, graph, nodes)
    for shape in shapes.values():
        made.follow_node(shape)
    arcs = [arc for arc in graph.arcs if all(n in shapes for n in (arc.head, *arc.tails))]
    if len(arcs) > _MOST_GHOST_ARCS:
        crossed = [event.detail for event in made.events if event.kind in ("push", "merge")]
        drawable = set(arcs)
        arcs = [a for a in dict.fromkeys([*made.path, *crossed]) if a in drawable][:MOST_NODES]
        note += f" Of {len(graph.arcs):,} arcs, {len(arcs)} that are crossed are drawn."
    router = Router(picture)
    for arc in sorted(arcs, key=lambda arc: arc.head in made.lives):
        tails = [shapes[tail] for tail in arc.tails]
        made.follow_arc(
            [router.hyperarc(tails, shapes[arc.head], uses=[(arc.head, arc.tails)])], arc
        )
    return Panel("Induced graph", picture, note=note)


def _place(picture: Picture, graph: InducedGraph, nodes: Sequence[Node]) -> dict[Node, Shape]:
    """Position across and width of span up, with the nodes of one span in a block."""
    storeys: dict[int, dict[tuple[int, int], list[Node]]] = defaultdict(lambda: defaultdict(list))
    for node in nodes[1:]:
        symbol, start, end = node
        storeys[-1 if isinstance(symbol, Terminal) else end - start][start, end].append(node)
    column = _WIDTH / (graph.lattice.end + (0 in storeys) or 1)
    spelt_out = max((box_width(node_name(node)) for node in nodes), default=0) * 3 < column
    shapes = {SOURCE: picture.box(column * graph.lattice.end / 2, 0, SOURCE, 30, item=SOURCE)}
    y = -_STOREY
    for width, cells in sorted(storeys.items()):
        room = _WIDTH / max(len(cells), 2) - 2 * _GAP
        rows: dict[int, dict[Node, tuple[float, float]]] = defaultdict(dict)
        labels = {}
        for (start, end), members in cells.items():
            labels |= {n: node_name(n) if spelt_out or width < 0 else n[0] for n in members}
            size = max(box_width(labels[node]) for node in members)
            across = 1 if width < 0 else min(len(members), max(2, int(room // (size + _GAP))))
            for number, node in enumerate(members[::-1]):
                row, place = divmod(number, across if width >= 0 else len(members))
                offset = (place - (across - 1) / 2) * (size + _GAP)
                rows[row][node] = ((start + end) / 2 * column + offset, size)
        for row, wanted in rows.items():
            for node, x in spread(wanted, _GAP).items():
                style = "word" * (width < 0)
                at = (x, y - row * _ROW)
                shapes[node] = picture.box(
                    *at, labels[node], wanted[node][1], BOX, item=node, style=style
                )
        y -= (len(rows) - 1) * _ROW + _STOREY
    return shapes


def sizes_panel(made: SearchScene, graph: InducedGraph) -> Panel:
    whole = set(graph.nodes)
    table = Table(["Part of the induced graph", "Nodes", "Share"])

    def row(title: str, nodes: Collection[Node]) -> None:
        table.rows.append([title, f"{len(nodes):,}", f"{len(nodes) / len(whole):.0%}"])

    row("All of it", whole)
    row("B-reachable from s", BReachability(graph).explore())
    row("Found by this search", made.search.agenda.score)
    for strategy in STRATEGIES:
        options = {"strategy": strategy, "stop": made.run.job.options["stop"]}
        run = parse(graph.grammar, graph.lattice, "agenda", options, record=True)
        if run.status != "budget" and not run.trace.truncated:
            built = {event.item for event in run.events if event.kind == "push"}
            row(f"Found by the chart parser, {strategy}", built & whole | {SOURCE})
    note = "A chart parser builds only the nodes that it finds. Its active edges are not counted."
    return Panel("How much is explored", table, note=note)
