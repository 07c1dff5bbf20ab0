"""Following one derivation through the log of any search that keeps the best way to each item."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from ..run import Run
from ..trace import Event
from .verdict import TIE, Loss, Measure, at_the_end, last_index


class Way(NamedTuple):
    """One way to build an item."""

    tails: tuple[Any, ...]
    tag: Hashable  # tells apart the ways that have these tails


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
        elif kind == "goal":  # which is popped, but never expanded
            self.waiting.add(item)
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

    def defeat(self, moves: Iterable[Move]) -> Loss | None:
        """The first prune or merge that any of these moves lost."""
        lost = [move for move in moves if move.way in self.beaten and not move.shares]
        if not lost:
            return None
        move = min(lost, key=lambda move: self.beaten[move.way])
        index, score = self.beaten[move.way]
        if index not in self.winning:
            return self._prune(move, index)
        rival, (noun, show) = self.winning[index], self.measure
        if abs(score - rival) <= TIE:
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
        last = last_index(self.run)
        # Only an agenda leaves items waiting: CKY pops nothing.
        waiting = [m for m in made if self.popped and self.results[m.way] in self.waiting]
        untried = [move for move in moves if move.way not in self.results]
        if untried and not waiting:
            tails = untried[0].way.tails
            index = max((self.popped.get(tail, -1) for tail in tails), default=-1)
            text = f"{untried[0].name} is never tried" + ", though its parts are ready" * (
                index >= 0
            )
            return at_the_end(self.run, Loss("untried", index if index >= 0 else last, f"{text}."))
        if not waiting or not (untried or self.results[waiting[0].way] not in self.popped):
            return None
        text = f"{waiting[0].name} is still waiting its turn when the search stops."
        return at_the_end(self.run, Loss("waiting", last, text))

    def _prune(self, move: Move, index: int) -> Loss:
        score = self.run.events[index].score
        assert score is not None
        scored = f"{self.measure.noun} {self.measure.show(score)}"
        return Loss("prune", index, f"{move.name} is pruned, with {scored}.")
