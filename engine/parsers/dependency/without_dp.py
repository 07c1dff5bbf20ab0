"""How many states best-first search without DP would keep, found without running it.

That search pops every derivation that is cheaper than the best parse, and pushes each one's
children. DP gives the best parse. So walk the tree a level at a time under its cost, and when a
level is too large keep a weighted sample of it (Chen 1992, heuristic sampling).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...declaration import Answer, Job, Search
from ...trace import OutOfBudget, Trace
from ...wording import byte_size, duration, listing, rough_count
from .dp_best_first import dp_best_first

WALKS = 8  # independent samples, whose spread gives the interval
WIDTH = 200  # derivations that each keeps of a level
_STUDENT_T = 3.5  # 99% of Student's t with WALKS − 1 degrees of freedom lies within this
STATES_A_SECOND = 100_000  # and the bytes of each, as `benchmarks/without_dp.py` measures them
BYTES_A_STATE = 370

_USUAL = {"bound": 0, "priority": "", "signature": ""}  # under which DP finds the optimum


class TreeSize(NamedTuple):
    """The `items` of `best-first`, with a 99% interval. It is exact if no level was thinned."""

    items: float
    exact: bool
    low: float
    high: float
    levels: tuple[float, ...]  # how many of the items have 0, 1, 2, … actions

    def __str__(self) -> str:
        return f"{self.items:,}" if self.exact else f"about {rough_count(self.items)}"

    def to_json(self) -> dict[str, Any]:
        return {"items": self.items, "exact": self.exact, "low": self.low, "high": self.high}


def dp_search(job: Job, trace: Trace, **parts: Any) -> Search:
    search = dp_best_first(job, trace, **parts)
    return _ThenCount(search, job, trace, bool(parts)) if job.options["without-dp"] else search


class _ThenCount:
    """The DP search, and then the size of the search without DP, which is not on its clock."""

    def __init__(self, search: Search, job: Job, trace: Trace, broken: bool) -> None:
        self.search, self.job, self.trace, self.broken = search, job, trace, broken

    def run(self) -> Answer:
        answer = self.search.run()
        answer.extra["without_dp"] = None
        if answer.found:
            try:
                with self.trace.off_the_clock():
                    size = tree_size(self.job, self._best(answer), check=self.trace.check_clock)
            except OutOfBudget as stop:
                answer.warnings.append(f"The search without DP was not counted. {stop}")
            else:
                self.trace.publish(size)
                answer.extra["without_dp"] = size.to_json()
        return answer

    def _best(self, answer: Answer) -> Sequence[int]:
        """A search that was tampered with may have missed the optimum, so run the usual one."""
        job, trace = self.job, self.trace
        if changed := _changed(job):
            answer.warnings.append(f"The count without DP ignores {listing(changed)}.")
        if changed or self.broken:
            return best_actions(job, Trace(0, trace.max_items, trace.max_seconds - trace.seconds))
        return answer.actions or ()


def _changed(job: Job) -> list[str]:
    return [name for name, usual in _USUAL.items() if job.options.get(name, usual) != usual]


def is_usual(job: Job) -> bool:
    """Whether its options leave the search as the paper has it."""
    return not _changed(job)


def best_actions(job: Job, budgets: Trace) -> Sequence[int]:
    """Of a best parse, whatever the job's own options would find."""
    usual = replace(job, options={**job.options, **_USUAL, "lazy": False})
    return dp_best_first(usual, budgets).run().actions or ()


def size_past_budget(job: Job, budgets: Trace) -> TreeSize | None:
    """For a job of `best-first` that is too large to run."""
    if not is_usual(job):
        return None
    return tree_size(job, best_actions(job, budgets), check=budgets.check_clock)


def forecast(states: float, states_a_second: float = STATES_A_SECOND) -> str:
    """The time and memory that a search without DP needs."""
    return f"roughly {duration(states / states_a_second)} and {byte_size(states * BYTES_A_STATE)}"


def tree_size(
    job: Job,
    best: Sequence[int],
    seed: int = 0,
    width: int = WIDTH,
    check: Callable[[], None] = lambda: None,
) -> TreeSize:
    """`best` is the actions of a best parse. `check` is called at each level, and may raise."""
    from statistics import fmean, stdev

    from numpy.random import default_rng  # slow to import, and most runs never come here

    from .cheap_derivations import CheapDerivations

    tree = CheapDerivations(job, best, check)
    trunk = tree.walk(tree.root, WALKS * width)
    if not trunk[-1].paths:
        levels = tree.pushed(trunk[:-2])
        items = round(sum(levels))
        return TreeSize(items, True, items, items, levels)
    random = default_rng(seed)
    walks = [tree.walk(trunk[-1], width, random) for _ in range(WALKS)]
    shared = tree.pushed(trunk)
    samples = [shared + tree.pushed(walk[1:])[1:] for walk in walks]
    totals = [sum(sample) for sample in samples]
    mean = fmean(totals)
    spread = math.exp(_STUDENT_T * stdev(total / mean for total in totals) / math.sqrt(WALKS))
    depth = len(best) + 1
    levels = tuple(sum(s[k] for s in samples if k < len(s)) / WALKS for k in range(depth))
    return TreeSize(_whole(mean), False, _whole(mean / spread), _whole(mean * spread), levels)


def _whole(count: float) -> float:
    return round(count, 0)
