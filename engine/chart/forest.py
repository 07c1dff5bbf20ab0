"""A packed forest: every derivation of every item, as B-arcs."""

from collections import defaultdict
from collections.abc import Hashable
from math import prod
from typing import Generic, Literal, TypeVar

Node = TypeVar("Node", bound=Hashable)


class Forest(Generic[Node]):
    """`arcs[head]` lists (tails, weight). Every node in it has at least one finite derivation."""

    def __init__(self) -> None:
        self.arcs: dict[Node, list[tuple[tuple[Node, ...], float]]] = defaultdict(list)

    def add(self, head: Node, tails: tuple[Node, ...], weight: float) -> None:
        self.arcs[head].append((tails, weight))

    def count(self, goal: Node) -> int | Literal["infinite"]:
        """How many derivations the goal has, without listing them."""
        counts: dict[Node, int] = {}
        open_nodes: set[Node] = set()
        stack = [(goal, False)]
        while stack:
            node, tails_counted = stack.pop()
            arcs = self.arcs.get(node, ())
            if tails_counted:
                counts[node] = sum(prod(counts[tail] for tail in tails) for tails, _ in arcs)
                open_nodes.remove(node)
            elif node in open_nodes:
                return "infinite"
            elif node not in counts:
                open_nodes.add(node)
                stack.append((node, True))
                stack += [(tail, False) for tails, _ in arcs for tail in tails]
        return counts[goal]
