"""Each proof in a few lines, with the broken parts that take a line's support away."""

from typing import NamedTuple


class Line(NamedTuple):
    text: str
    broken_by: tuple[str, ...] = ()


class Argument(NamedTuple):
    title: str
    lines: tuple[Line, ...]

    def line_of(self, broken: str) -> tuple[int, str]:
        """The number and text of the line that uses an assumption."""
        numbered = enumerate(self.lines, 1)
        return next((n, line.text) for n, line in numbered if broken in line.broken_by)


_FIRST_WRONG = Line("Suppose that e is the first edge to be finished below its true score σ(e).")
_TAKE_X = Line("In a best parse B of e, take a first unfinished x whose children are finished.")

_AGENDA = Argument(
    "Klein and Manning, Theorem 3",
    (
        _FIRST_WRONG,
        _TAKE_X,
        Line("If x has children, their traversal was explored: x is discovered, and scores σ(x)."),
        Line("If x is a word, it is discovered: none arrives in a finished span.", ("late-word",)),
        Line("If x is a rule, it is discovered: what calls for it is finished.", ("late-rule",)),
        Line("x is part of B, and building on it gains nothing: σ(e) ≤ σ(x).", ("score-gain",)),
        Line("The agenda gave up its best edge, so score(x) ≤ score(e).", ("fifo-agenda",)),
        Line("Then σ(e) ≤ σ(x) = score(x) ≤ score(e) < σ(e), which cannot be."),
    ),
)

_BEST_FIRST_CKY = Argument(
    "Klein and Manning, Theorem 3, with an estimate",
    (
        Line("Suppose that the goal is finished below its true score σ(goal)."),
        Line("In a best parse, take a first unfinished x whose children are finished."),
        Line("x waits on the agenda with its true score σ(x)."),
        Line(
            "Its estimate bounds the rest of that parse: σ(x) × estimate(x) ≥ σ(goal).",
            ("inadmissible-estimate",),
        ),
        Line("The agenda gives up its best edge, so x would have left first.", ("fifo-agenda",)),
    ),
)

_PASSES = Argument(
    "Tsuruoka and Tsujii, section 2",
    (
        Line("Suppose that a pass finds a parse. Its score reaches the threshold."),
        Line("A best parse scores no less, so σ(goal) ≥ threshold."),
        Line("Each edge e of a best parse has inside(e) + outside(e) = σ(goal)."),
        Line(
            "The estimate is at least outside(e), so inside(e) + estimate(e) ≥ threshold.",
            ("inadmissible-estimate",),
        ),
        Line("So no edge of a best parse is pruned, and the pass returns a best parse."),
    ),
)

_DIJKSTRA = Argument(
    "Zhao et al., section 2.2",
    (
        Line("Suppose that a whole tree x costs less than the first one popped."),
        Line("Let x′ be the first step of x that has not been popped. It is in the queue."),
        Line("No action costs less than nothing, so cost(x′) ≤ cost(x).", ("negative-cost",)),
        Line("Then x′ would have been popped first, which cannot be."),
    ),
)

_DP = Argument(
    "Zhao et al., Theorem 1",
    (
        Line("Suppose that x costs less than the popped xₖ, and its state is not in the chart."),
        Line("Let x′ be a first step of x whose state is not in the chart. Its parents' are."),
        Line("A state's derivations have one future, so any will do.", ("coarse-signature",)),
        Line(
            "If the right parent came last, it met all its left states, and built x′.",
            ("copied-lefts",),
        ),
        Line(
            "If the left parent came last, right expansion built x′.",
            ("no-right-expansion",),
        ),
        Line("x′ is priced on its left parent's stack, so its cost is true.", ("right-prefix",)),
        Line("No action costs less than nothing, so pre(x′) ≤ pre(x).", ("negative-cost",)),
        Line("The queue gives up its least prefix cost, so x′ beats xₖ.", ("inside-only",)),
    ),
)

ARGUMENTS = {
    "agenda": _AGENDA,
    "knuth": _BEST_FIRST_CKY,
    "astar": _BEST_FIRST_CKY,
    "iterative-cky": _PASSES,
    "best-first": _DIJKSTRA,
    "dp-best-first": _DP,
}
