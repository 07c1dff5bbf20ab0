"""How far a batch of runs has got, how long the rest will take, and whether to stop."""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from .rows import Row

_STEEPEST = 6  # the largest exponent that an estimate extrapolates with
_TICK = 1e-4  # seconds; what a run costs at least


class Status(NamedTuple):
    stage: str = ""
    done: int = 0
    total: int = 0  # 0 if it is not known
    seconds_left: float | None = None


class _Curve:
    """One series: the lengths still to run, and what each length has cost so far."""

    def __init__(self, lengths: Iterable[int], most_seconds: float) -> None:
        self.waiting = Counter(lengths)
        self.most_seconds = most_seconds
        self.costs: dict[int, float] = {}
        self.spent = 0.0

    def add(self, length: int, seconds: float) -> None:
        self.waiting[length] -= 1
        self.costs[length] = (self.costs.get(length, seconds) + seconds) / 2
        self.spent += seconds

    def left(self) -> float:
        """A power of the length, through the longer half of what has run."""
        known = sorted(self.costs.items())[(len(self.costs) - 1) // 2 :]
        x, y = np.log([(max(length, 1), seconds) for length, seconds in known]).T
        slope = float(np.clip(np.polyfit(x, y, 1)[0], 1, _STEEPEST)) if np.ptp(x) else 1.0
        return math.fsum(
            count
            * min(math.exp(y.mean() + slope * (math.log(n or 1) - x.mean())), self.most_seconds)
            for n, count in self.waiting.items()
            if count > 0
        )


class Progress:
    """Give it to `run_all`, or call `begin` and `advance` around other work.

    `listener` is called with it after every change. `cancel` may come from another thread.
    """

    def __init__(self, listener: Callable[["Progress"], object] = lambda _: None) -> None:
        self.listener = listener
        self.cancelled = False
        self._start("", 0)

    def _start(self, stage: str, total: int) -> None:
        self.stage, self.done, self.total = stage, 0, total
        self._curves: dict[str, _Curve] = {}
        self._first: float | None = None  # when the first step ended; starting up comes before it
        self._first_spent = 0.0

    def cancel(self) -> None:
        self.cancelled = True

    def begin(self, stage: str, total: int = 0) -> None:
        """Name the work that starts now, and count it from 0."""
        self._start(stage, total)
        self.listener(self)

    def expect(self, series: str, lengths: Iterable[int], most_seconds: float) -> None:
        """Runs to come. Their lengths make for a better estimate than their number."""
        self._curves[series] = curve = _Curve(lengths, most_seconds)
        self.total += curve.waiting.total()

    def advance(self, row: Row | None = None) -> None:
        self.done += 1
        if row and (curve := self._curves.get(row["series"])):
            curve.add(row["length"], row.get("seconds", 0) + _TICK)
        if self._first is None:
            self._first, self._first_spent = time.monotonic(), self._spent
        self.listener(self)

    @property
    def _spent(self) -> float:
        return sum(curve.spent for curve in self._curves.values())

    @property
    def seconds_left(self) -> float | None:
        if self._first is None or not 2 <= self.done <= self.total:
            return None
        elapsed = time.monotonic() - self._first
        curves = self._curves.values()
        if not curves or not all(curve.costs for curve in curves):
            return elapsed / (self.done - 1) * (self.total - self.done)
        pace = (elapsed + 1) / (self._spent - self._first_spent + 1)  # about 1 until it is known
        return pace * sum(curve.left() for curve in curves)

    @property
    def status(self) -> Status:
        return Status(self.stage, self.done, self.total, self.seconds_left)
