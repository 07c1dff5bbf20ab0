"""A B-graph laid out from left to right, and drawn."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from ...base.wording import probability
from ...hypergraph.graph import BArc, BGraph, HyperNode
from ...views.draw.layout import graphviz_layout, layers_crossed
from ...views.draw.picture import BOX, Picture, Point, Shape, box_width, text_width

MOST_ARCS = 100
_MOST_CROSSED = 400  # layers, by all the lines together
_JOINT = 34  # the width of the box where the tails of an arc meet
_FEW, _ROOMY, _TIGHT = 12, 30, 14.4  # up to so many nodes get the wider gap


class HypergraphDrawing(NamedTuple):
    picture: Picture
    nodes: dict[HyperNode, Shape]
    arcs: dict[BArc, list[Shape]]


def _drawable(arcs: Sequence[BArc]) -> list[BArc]:
    """Keep the first few arcs, and fewer if their lines would stall the layout."""
    kept = list(arcs[:MOST_ARCS])
    while layers_crossed([(tail, arc.head) for arc in kept for tail in arc.tails]) > _MOST_CROSSED:
        del kept[len(kept) * 9 // 10 :]
    return kept


class GraphLayout:
    """A graph is laid out once, and drawn often. A large one keeps the arcs in `first`.

    With `labels`, the other texts that nodes must have room for, arcs show their weights.
    """

    def __init__(
        self,
        graph: BGraph,
        first: Sequence[BArc] = (),
        labels: Mapping[HyperNode, list[str]] | None = None,
    ) -> None:
        self.note = ""
        kept = _drawable([*dict.fromkeys([*first, *graph.arcs])])
        if len(kept) < len(graph.arcs):
            self.note = f" Drawn: {len(kept)} of {len(graph.arcs):,} arcs."
            graph = graph.subgraph(kept)
        self.graph = graph
        self.widths = {
            node: max(30, box_width(str(node), *(labels or {}).get(node, ())))
            for node in graph.nodes
        }
        sizes: dict[Hashable, tuple[float, float]] = {n: (w, BOX) for n, w in self.widths.items()}
        edges: list[tuple[Hashable, Hashable, float]] = []
        self.owners: list[tuple[BArc, bool]] = []  # of each line, and whether it ends at the head
        for arc in graph.arcs:
            joined = len(arc.tails) > 1
            if joined:
                sizes[arc] = (_JOINT, BOX)
                edges += [(tail, arc, 0) for tail in arc.tails]
                self.owners += [(arc, False)] * len(arc.tails)
            label = (
                text_width(probability(arc.logprob)) if labels is not None and arc.logprob else 0
            )
            edges.append((arc if joined else arc.tails[0], arc.head, label))
            self.owners.append((arc, True))
        self.centres, self.routes = graphviz_layout(
            sizes, edges, gap=_ROOMY if len(sizes) <= _FEW else _TIGHT
        )

    def draw(self, joint: str = "") -> HypergraphDrawing:
        """`joint` is the word that stands where the tails of an arc meet, in place of a dot."""
        graph, picture = self.graph, Picture()
        nodes = {
            node: picture.box(*self.centres[node], str(node), width, item=node)
            for node, width in self.widths.items()
        }
        arcs: dict[BArc, list[Shape]] = {arc: [] for arc in graph.arcs}
        for (arc, last), (path, label) in zip(self.owners, self.routes, strict=True):
            uses = [(arc.head, arc.tails)]
            parts: list[str | Point] = path if last else [*path, "L", self.centres[arc]]
            if last and arc in self.centres:
                parts = ["M", self.centres[arc], "L", *path[1:]]
            line = picture.path(*parts, arrow=last, uses=uses)
            arcs[arc].append(line)
            if label:
                arcs[arc].append(picture.text(*label, probability(arc.logprob)))
            if last:
                picture.arcs.append(([nodes[tail] for tail in arc.tails], nodes[arc.head], line))
                if arc in self.centres:
                    x, y = self.centres[arc]
                    arcs[arc].append(
                        picture.box(x, y, joint, _JOINT, style="joint")
                        if joint
                        else picture.dot(x, y)
                    )
        return HypergraphDrawing(picture, nodes, arcs)
