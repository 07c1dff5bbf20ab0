"""Where a deterministic run first leaves the Viterbi parse, and what lookahead avoids that."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from ..grammar import Rule, Tree
from ..grammar.cfg import rule_of
from ..run import Run, execute, parse
from .parser import GuidedParser
from .stack import ACCEPT, REDUCE, SHIFT, Action

MOST_LOOKAHEAD = 3  # that is tried as a cure
_MOST_ITEMS = 400_000  # for the exact parser, whose time is cubic
_MOST_SECONDS = 10
_TIE = 1e-9


class Departure(NamedTuple):
    decision: int  # counted from 0
    wanted: Action  # the Viterbi parse's action there
    cure: int | None  # the least lookahead that follows the Viterbi parse past this decision
    cure_suffices: bool  # and then all the way


class Comparison(NamedTuple):
    status: str  # of the exact parser
    tree: Tree | None = None  # the Viterbi parse, in the user's grammar
    departure: Departure | None = None


def compare(run: Run) -> Comparison:
    """A run that ends in a tree as probable as the Viterbi parse has not left it."""
    parser = parser_of(run)
    grammar = parser.prepared.grammar
    if not run.job.sentence.words:
        return Comparison(run.status, run.tree)
    budgets = {"max-items": _MOST_ITEMS, "max-seconds": _MOST_SECONDS}
    exact = parse(grammar, run.job.sentence, "cky", budgets)
    if exact.tree is None:
        return Comparison(exact.status)
    best = grammar.logprob(exact.tree)
    wanted = actions_of(exact.tree, run.job.options["structural"])

    def leaves_at(other: Run) -> int | None:
        searched = parser_of(other)
        if searched.binary_tree and grammar.logprob(searched.binary_tree) >= best - _TIE:
            return None
        pairs = enumerate(zip(searched.taken, wanted, strict=False))
        ended = None if other.status == "budget" else len(searched.taken)
        return next((n for n, (a, b) in pairs if not a.same_as(b)), ended)

    tree, first = parser.prepared.restore(exact.tree), leaves_at(run)
    if first is None or first >= len(wanted):
        return Comparison(exact.status, tree)
    for k in range(1, MOST_LOOKAHEAD + 1):
        options = {**run.job.options, "lookahead": k, "formulas": "quadratic"}
        other = execute(run.algorithm, replace(run.job, options=options))
        later = leaves_at(other)
        if other.status != "budget" and (later is None or later > first):
            return Comparison(exact.status, tree, Departure(first, wanted[first], k, later is None))
    return Comparison(exact.status, tree, Departure(first, wanted[first], None, False))


def actions_of(tree: Tree, structural: bool) -> list[Action]:
    """The shifts and reduces that build a tree."""
    found: list[Action] = []

    def reduce(node: Tree, below: list[None]) -> None:
        if not structural:
            found.append(Action("reduce", Rule(*rule_of(node))))
        elif len(below) == 2:
            found.append(REDUCE)

    tree.fold(lambda word: found.append(SHIFT), reduce)
    return [*found, ACCEPT]


def parser_of(run: Run) -> GuidedParser:
    assert isinstance(run.search, GuidedParser)
    return run.search
