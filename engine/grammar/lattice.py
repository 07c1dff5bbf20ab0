"""Word lattices. A sentence is the lattice with one path."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import InputError
from ..wording import listing


class Word(NamedTuple):
    start: int
    end: int
    text: str
    logprob: float = 0.0


@dataclass(frozen=True)
class Lattice:
    """Scored words between vertices 0 to `end`, which are numbered in topological order."""

    words: tuple[Word, ...]  # by end vertex
    end: int

    @staticmethod
    def of_words(words: Sequence[str]) -> Lattice:
        return Lattice(tuple(Word(i, i + 1, word) for i, word in enumerate(words)), len(words))

    @staticmethod
    def of_arcs(arcs: Iterable[tuple[Hashable, Hashable, str, float]]) -> Lattice:
        """From (from, to, word, log probability), under any vertex names.

        Of two arcs that differ only in score, the better one is kept.
        """
        import networkx as nx

        best: dict[tuple[Hashable, Hashable, str], float] = {}
        for start, end, text, logprob in arcs:
            best[start, end, text] = max(logprob, best.get((start, end, text), logprob))
        if not best:
            raise InputError("The lattice has no words.", fix="Write lines such as: 0 1 owls 0.9")
        graph = nx.DiGraph([(start, end) for start, end, _ in best])
        if not nx.is_directed_acyclic_graph(graph):
            cycle = listing(start for start, _ in nx.find_cycle(graph))
            raise InputError(f"The lattice has a cycle through {cycle}.", fix="Remove one word.")
        for role, degrees in (("start", graph.in_degree), ("end", graph.out_degree)):
            ends = [vertex for vertex, degree in degrees if not degree]
            if len(ends) > 1:
                raise InputError(
                    f"The lattice could {role} at {listing(ends, conjunction='or')}.",
                    fix=f"Make every path {role} at the same vertex.",
                )
        order = nx.lexicographical_topological_sort(graph, key=lambda v: (len(str(v)), str(v)))
        number = {vertex: i for i, vertex in enumerate(order)}
        words = [Word(number[a], number[b], text, score) for (a, b, text), score in best.items()]
        return Lattice(tuple(sorted(words, key=lambda word: word.end)), len(number) - 1)

    @property
    def is_sentence(self) -> bool:
        return len(self.words) == self.end
