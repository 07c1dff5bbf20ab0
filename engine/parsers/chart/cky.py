"""CKY and iterative CKY (Tsuruoka and Tsujii, Figure 1), on one loop."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from ...declaration import Answer, Job
from ...grammar.edge import EdgeKey
from ...trace import SLACK, OutOfBudget, Trace
from ...trace.scores import LOG_PROBABILITY
from .binary import BinaryGrammar, CellOf, FilledChart, Reaching
from .cells import ABSENT, CellChart, Offer
from .choose_estimate import estimate_for
from .estimates import as_estimate

NO_THRESHOLD = -sys.float_info.max  # prunes only an edge that no parse can use


def fill(chart: CellChart) -> None:
    """The paper's CKY′: every cell, narrowest first."""
    grammar, rows, n = chart.grammar, chart.rows, len(chart.words)
    lexical, binary, by_right = grammar.rules.lexical, grammar.rules.binary, grammar.rules.by_right
    for i, word in enumerate(chart.words):
        # A → w ⇒ A [i,i+1]
        tags = [(tag, logprob, ABSENT, ABSENT) for tag, logprob in lexical.get(word, ())]
        chart.offer(i, i, i + 1, tags, "word")
        close(chart, i, i + 1)
    starts = [i for i in range(n) if not binary.keys().isdisjoint(chart.cell(i, i + 1))]
    for width in range(2, n + 1):
        chart.trace.check_clock()
        for i in starts:
            if (j := i + width) > n:
                break
            for k in grammar.splits(i, j):
                if (lefts := rows[i].get(k)) and (rights := rows[k].get(j)):
                    chart.split(i, k, j)
                    # B [i,k] + C [k,j] + A → B C ⇒ A [i,j]
                    offers = [
                        (a, lefts[b] + rights[c] + logprob, b, c)
                        for c in rights.keys() & by_right.keys()
                        for b in lefts.keys() & by_right[c].keys()
                        for a, logprob in by_right[c][b]
                    ]
                    if offers:
                        chart.offer(i, k, j, offers, "binary")
            close(chart, i, j)


def close(chart: CellChart, i: int, j: int) -> None:
    """B [i,j] + A → B ⇒ A [i,j], for the best B first, so that each rule is tried once."""
    cell, unary = chart.rows[i].get(j), chart.grammar.rules.unary
    if not cell or not unary:
        return

    def offers() -> Iterator[Offer]:
        waiting = [(-cell[b], b) for b in unary.keys() & cell.keys()]
        heapify(waiting)
        done = set()
        while waiting:
            _, b = heappop(waiting)
            if b not in done:
                done.add(b)
                for a, logprob in unary[b]:
                    yield a, cell[b] + logprob, b, ABSENT
                    if a in unary and a in cell:
                        heappush(waiting, (-cell[a], a))

    chart.offer(i, i, j, offers(), "unary")


def report(
    job: Job, trace: Trace, cells: CellOf, container: str, reaching: Reaching | None = None
) -> Answer:
    """Announce the goal, if the chart has it, and read the answer off."""
    answer = FilledChart(job, trace, cells, reaching).answer()
    if answer.found:
        trace.emit("goal", job.goal, container, "goal", (), answer.logprob)
    return answer


class CkyParser:
    """The loop while recording, and otherwise the array kernel, unless `loop` is set."""

    def __init__(self, job: Job, trace: Trace) -> None:
        self.job = job
        self.trace = trace
        self.grammar = BinaryGrammar.of(job.grammar)
        self.fill: Callable[[], None]
        self.reaching: Reaching | None = None
        if trace.recording or job.options["loop"]:
            chart = CellChart(trace, self.grammar, job.sentence.words)
            self.fill, self.cells = lambda: fill(chart), chart.cell
        else:
            from .kernel import ArrayChart

            arrays = ArrayChart(trace, self.grammar, job.sentence.words)
            self.fill, self.cells, self.reaching = arrays.fill, arrays.cell, arrays.splits_reaching

    def run(self) -> Answer:
        self.fill()
        return report(self.job, self.trace, self.cells, "chart", self.reaching)


class Pass(NamedTuple):
    """A row of the paper's Table 1."""

    number: int
    threshold: float
    edges: int
    parsed: bool
    best_pruned: float  # the highest inside + estimate that fell short


class Passes(NamedTuple):
    """Those that have ended."""

    done: tuple[Pass, ...] = ()


class IterativeCkyParser:
    """`estimate` swaps the bound on an edge's outside score for any function of the edge."""

    def __init__(
        self, job: Job, trace: Trace, *, estimate: Callable[[EdgeKey], float] | None = None
    ) -> None:
        self.job = job
        self.trace = trace
        self.grammar = BinaryGrammar.of(job.grammar)
        self.estimate = as_estimate(job, estimate or estimate_for(job, job.options["estimate"]))
        self.first: float = self._ideal() if job.options["ideal"] else job.options["threshold"]
        self.passes: list[Pass] = []
        trace.publish(self.estimate, LOG_PROBABILITY, Passes())

    def run(self) -> Answer:
        everything = self.job.count or self.job.best > 1
        chart = self.parse(NO_THRESHOLD if everything else self.first)
        while not self.passes[-1].parsed and chart.best_pruned > -math.inf:
            chart = self.parse(self.lowered(chart.threshold, chart.best_pruned))
        answer = report(self.job, self.trace, chart.cell, chart.name)
        answer.warnings += self.estimate.notes
        answer.extra["passes"] = [
            {
                "threshold": None if each.threshold == NO_THRESHOLD else each.threshold,
                "edges": each.edges,
                "parsed": each.parsed,
            }
            for each in self.passes
        ]
        return answer

    def lowered(self, threshold: float, best_pruned: float) -> float:
        """By one step, or by several if the passes between would repeat the last one exactly."""
        step: float = self.job.options["step"]
        return threshold - step * max(1, math.ceil((threshold - best_pruned - SLACK) / step))

    def parse(self, threshold: float) -> CellChart:
        trace, words, number = self.trace, self.job.sentence.words, len(self.passes) + 1
        chart = CellChart(trace, self.grammar, words, f"pass {number}", self.estimate, threshold)
        trace.add("passes")
        trace.emit("phase", None, chart.name, "pass", detail=threshold)
        before = trace.counts["items"]
        fill(chart)
        whole = chart.cell(0, len(words)) if words else self.grammar.with_empties[1]
        edges, parsed = trace.counts["items"] - before, self.grammar.start in whole
        self.passes.append(Pass(number, threshold, edges, parsed, chart.best_pruned))
        trace.publish(Passes(tuple(self.passes)))
        if not parsed:
            line = "lower" if chart.best_pruned > -math.inf else "fail"
            trace.emit("phase", None, chart.name, line, detail=self.passes[-1])
        return chart

    def _ideal(self) -> float:
        """The paper's section 3.5: the sentence's own score, found beforehand and off the clock."""
        from .kernel import ArrayChart

        words = self.job.sentence.words
        chart = ArrayChart(
            Trace(0, self.trace.max_items, self.trace.max_seconds), self.grammar, words
        )
        try:
            chart.fill()
        except OutOfBudget:
            return NO_THRESHOLD
        return chart.cell(0, len(words)).get(self.grammar.start, NO_THRESHOLD)
