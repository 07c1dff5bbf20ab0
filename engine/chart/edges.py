"""Edges, traversals and the chart that pairs them up."""

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set

from ..grammar import Symbol, Terminal, Tree
from ..grammar.tree import fold
from ..trace import Chart, Trace
from .automata import EMPTY, State

# A passive edge is labelled with a symbol and an active edge with an automaton state.
Edge = tuple[Symbol | State, int, int]
# (active edge, passive edge, result edge, the cost of the move)
Traversal = tuple[Edge, Edge, Edge, float]


def is_active(edge: Edge) -> bool:
    return isinstance(edge[0], State)


def edge_label(edge: Edge) -> str:
    return "ε" if edge[0] == EMPTY else str(edge[0])


def edge_name(edge: Edge) -> str:
    return f"{edge_label(edge)}{' ' * is_active(edge)}[{edge[1]},{edge[2]}]"


class EdgeChart(Chart[Edge]):
    """Finished edges, indexed by the vertex and symbol at which they can meet."""

    def __init__(self, trace: Trace, possible: Sequence[Set[Symbol]]) -> None:
        super().__init__(trace)
        self._possible = possible
        self._passive: list[dict[Symbol, list[Edge]]] = [defaultdict(list) for _ in possible]
        self._active: list[dict[Symbol, list[Edge]]] = [defaultdict(list) for _ in possible]

    def fundamental_rule(self, edge: Edge) -> list[Traversal]:
        """Index a newly finished edge, and make its traversals with those finished before.

        A → α • B β [i,j] + B [j,k] ⇒ A → α B • β [i,k], and A [i,k] if that state accepts.
        """
        label, start, end = edge
        if isinstance(label, State):
            waiting, found, possible = self._active[end], self._passive[end], self._possible[end]
            pairs: list[tuple[Edge, Edge]] = []
            for symbol in label.moves:
                if symbol in possible:
                    waiting[symbol].append(edge)
                    if symbol in found:
                        pairs += [(edge, passive) for passive in found[symbol]]
        else:
            self._passive[start][label].append(edge)
            pairs = [(active, edge) for active in self._active[start].get(label, ())]
        traversals: list[Traversal] = []
        for active, passive in pairs:
            state, cost = active[0].moves[passive[0]]  # type: ignore[union-attr, index]
            i, k = active[1], passive[2]
            if state.moves:
                traversals.append((active, passive, (state, i, k), cost))
            if state.accept is not None:
                traversals.append((active, passive, (state.category, i, k), cost + state.accept))
        return traversals


def children(edge: Edge, back: Mapping[Edge, tuple[Edge, ...]]) -> list[Edge]:
    """The passive edges under an edge, following its chain of active edges."""
    found = []
    while back[edge]:
        edge, passive = back[edge]
        found.append(passive)
    return found[::-1]


def tree_of(edge: Edge, back: Mapping[Edge, tuple[Edge, ...]]) -> Tree:
    """The tree, in the grammar's own rules, that back pointers give a category's edge."""

    def build(node: Edge, below: list[Tree | str]) -> Tree | str:
        label = node[0]
        return label.text if isinstance(label, Terminal) else Tree(str(label), filter(None, below))

    tree = fold(edge, lambda node: children(node, back), build)
    assert isinstance(tree, Tree)
    return tree
