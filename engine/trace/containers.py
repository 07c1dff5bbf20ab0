"""The agendas and the chart. They emit the events, so that a search reads like its paper."""

from collections import deque
from collections.abc import Callable, Hashable, Iterator
from heapq import heappop, heappush
from typing import Any, Generic, TypeVar

from .recorder import Trace

Item = TypeVar("Item", bound=Hashable)

TOLERANCE = 1e-10  # two log scores this close are a tie, whatever order they were added up in
SLACK = 1e-9  # wider, for comparing a score with the same score worked out another way


class Agenda(Generic[Item]):
    """A priority queue that keeps the best derivation of every item it has ever seen.

    The highest score leaves first; on a tie, the item that got its score first. `order` swaps
    that for another sort key of (item, score), least first. Merges and relaxations name the
    pseudocode lines tagged `merge` and `relax`.
    """

    def __init__(
        self, trace: Trace, name: str = "agenda", order: Callable[[Item, float], Any] | None = None
    ) -> None:
        self.trace = trace
        self.name = name
        self.order = order
        self.score: dict[Item, float] = {}
        self.back: dict[Item, tuple[Item, ...]] = {}  # the antecedents of the best derivation
        self._waiting: dict[Item, int] = {}  # item -> the ticket of its live heap entry
        self._heap: list[tuple[Any, int, Item]] = []
        self._tickets = 0

    def __len__(self) -> int:
        return len(self._waiting)

    def offer(
        self,
        item: Item,
        score: float,
        antecedents: tuple[Item, ...],
        line: str,
        detail: Any = None,
    ) -> None:
        """Push a new item; merge with a known one, and relax it if it still waits and improves."""
        trace = self.trace
        counts = trace.counts
        known = self.score.get(item)
        if known is None:
            trace.keep()
            counts["push"] += 1
            if trace.recording:
                trace.log("push", item, self.name, line, antecedents, score, detail)
            if len(self._waiting) >= counts["peak_agenda"]:
                counts["peak_agenda"] = len(self._waiting) + 1
        else:
            counts["merge"] += 1
            if trace.recording:
                trace.log("merge", item, self.name, "merge", antecedents, score, detail)
            if score <= known + TOLERANCE or item not in self._waiting:
                return
            trace.emit("relax", item, self.name, "relax", antecedents, score, detail)
        self.score[item] = score
        self.back[item] = antecedents
        self._waiting[item] = self._tickets = ticket = self._tickets + 1
        heappush(self._heap, (self.order(item, score) if self.order else -score, ticket, item))

    def pop(self, line: str = "pop") -> Item:
        trace = self.trace
        trace.tick()
        _, ticket, item = heappop(self._heap)
        while self._waiting.get(item) != ticket:  # an entry that a relaxation outdated
            _, ticket, item = heappop(self._heap)
        del self._waiting[item]
        trace.counts["pop"] += 1
        if trace.recording:
            trace.log("pop", item, self.name, line, (), self.score[item])
        return item


class Queue(Generic[Item]):
    """First in, first out, for unscored tasks that are not kept, such as traversals."""

    def __init__(self, trace: Trace, name: str, antecedents: Callable[[Item], tuple[Any, ...]]):
        self.trace = trace
        self.name = name
        self.antecedents = antecedents
        self._tasks: deque[Item] = deque()

    def extend(self, tasks: list[Item], line: str) -> None:
        trace = self.trace
        trace.counts["push"] += len(tasks)
        self._tasks.extend(tasks)
        if trace.recording:
            for task in tasks:
                trace.log("push", task, self.name, line, self.antecedents(task))

    def drain(self, line: str) -> Iterator[Item]:
        """Pop until empty."""
        trace, tasks = self.trace, self._tasks
        while tasks:
            task = tasks.popleft()
            trace.counts["pop"] += 1
            if trace.recording:
                trace.log("pop", task, self.name, line, self.antecedents(task))
            yield task


class Chart(Generic[Item]):
    """The finished items with their scores. A parser's subclass adds the indexes it needs."""

    def __init__(self, trace: Trace, name: str = "chart") -> None:
        self.trace = trace
        self.name = name
        self.score: dict[Item, float] = {}

    def __contains__(self, item: Item) -> bool:
        return item in self.score

    def add(self, item: Item, score: float, line: str = "enter") -> None:
        self.score[item] = score
        if self.trace.recording:
            self.trace.log("enter", item, self.name, line, (), score)
