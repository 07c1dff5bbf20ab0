"""Following one derivation through the log of any search that keeps the best way to each item."""

from __future__ import annotations

from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from ..run import Run
from ..trace import SLACK, Event
from .verdict import Loss, Measure, at_the_end, last_index


class Way(NamedTuple):
    """One way to build an item."""

    tails: tuple[Any, ...]
    tag: Hashable  # the edge that it builds, or the action that it takes


class Move(NamedTuple):
    """A way that the derivation takes."""

    way: Way
    name: str
    shares: bool = False  # a DP shift: a merge only adds a pointer, and loses nothing


class Ledger:
    """What became of every way that the log offered."""

    def __init__(
        self, run: Run, measure: Measure, way_of: Callable[[Event], Way], container: str = ""
    ) -> None:
        self.run = run
        self.measure = measure
        self.results: dict[Way, Any] = {}
        self.offered: dict[Way, int] = {}
        self.beaten: dict[Way, tuple[int, float]] = {}  # at which event, and with what score
        self.winning: dict[int, float] = {}  # by that event: the score of the way that was kept
        self.pruned: dict[Hashable, int] = {}
        self.popped: dict[Hashable, int] = {}
        self.waiting: set[Hashable] = set()
        self.goals: set[Hashable] = set()
        self._held: dict[Hashable, tuple[Way, float]] = {}
        # A log that is cut short may end between a merge and its relax.
        for index, event in enumerate(run.events[: len(run.events) - run.trace.truncated]):
            if event.score is not None and container in ("", event.container):
                self._enter(index, event, event.score, way_of)

    def _enter(
        self, index: int, event: Event, score: float, way_of: Callable[[Event], Way]
    ) -> None:
        kind, item, held = event.kind, event.item, self._held.get(event.item)
        if kind == "pop":
            self.waiting.discard(item)
            self.popped[item] = index
        elif kind == "goal":
            self.goals.add(item)
        elif kind == "prune":
            way, score = self._held.pop(item) if held else (way_of(event), score)
            self.waiting.discard(item)
            self.results[way], self.pruned[item], self.beaten[way] = item, index, (index, score)
        elif kind in ("push", "merge", "relax"):
            way = way_of(event)
            self.results[way] = item
            self.offered.setdefault(way, index)
            if kind == "merge":
                if held and held[0] != way:
                    self.beaten.setdefault(way, (index, score))
                    self.winning[index] = held[1]
                return
            if held:
                self.beaten[held[0]], self.winning[index] = (index, held[1]), score
            self.beaten.pop(way, None)
            self._held[item] = way, score
            self.waiting.add(item)

    def defeat(self, moves: Iterable[Move], spared: Container[Way] = ()) -> Loss | None:
        """The first prune or merge that a move lost while the derivation under it was whole.

        `moves` come children first. The ways that are `spared` are in the tree returned.
        """
        lost: list[Move] = []
        spoilt: set[Hashable] = set()  # items that the log holds by another derivation, if at all
        for move in moves:
            way = move.way
            if way not in self.results or not spoilt.isdisjoint(way.tails):
                spoilt.add(self.results.get(way, way.tag))
            elif way in self.beaten and not move.shares and way not in spared:
                spoilt.add(self.results[way])
                lost.append(move)
        if not lost:
            return None
        move = min(lost, key=lambda move: self.beaten[move.way])
        index, score = self.beaten[move.way]
        if index not in self.winning:
            return self._prune(move, index)
        rival, (noun, show) = self.winning[index], self.measure
        if abs(score - rival) <= SLACK:
            how = f"ties with another way to the same item ({noun} {show(score)}), which is kept"
        elif score > rival:
            how = f"is the better way to its item ({noun} {self.measure.pair(score, rival)}), "
            how += "but comes after that item was finished"
        else:
            how = f"loses to another way to the same item: {noun} {self.measure.pair(score, rival)}"
        return Loss("merge", index, f"{move.name} {how}.")

    def stall(self, moves: Sequence[Move]) -> Loss | None:
        """Why a derivation that lost no contest was left unfinished, if it was."""
        made = [move for move in moves if move.way in self.results]
        for move in made:
            index = self.pruned.get(self.results[move.way], -1)
            if move.shares and index > self.offered.get(move.way, -1):
                return self._prune(move, index)
        untried = next((move for move in moves if move.way not in self.results), None)
        if untried is None:
            return None
        # Only an agenda leaves items waiting: CKY pops nothing. The goal is never expanded.
        tails = {tail for move in moves for tail in move.way.tails}
        idle = self.waiting | (self.goals & tails) if self.popped else set()
        last = last_index(self.run)
        if waiting := next((move for move in made if self.results[move.way] in idle), None):
            text = f"{waiting.name} is still waiting its turn when the search stops."
            return at_the_end(self.run, Loss("waiting", last, text))
        if ready := [self.popped[tail] for tail in untried.way.tails if tail in self.popped]:
            text = f"{untried.name} is never tried, though its parts are ready."
            return at_the_end(self.run, Loss("untried", max(ready), text))
        text = f"{untried.name} has not been brought in when the search stops."
        return at_the_end(self.run, Loss("untried", last, text))

    def _prune(self, move: Move, index: int) -> Loss:
        score = self.run.events[index].score
        assert score is not None
        scored = f"{self.measure.noun} {self.measure.show(score)}"
        return Loss("prune", index, f"{move.name} is pruned, with {scored}.")
