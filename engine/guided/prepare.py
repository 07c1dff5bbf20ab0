"""Bringing any PCFG to the form that the formulas assume, with a note of each change.

That form is proper and consistent, and has only lexical, unary and binary rules.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from ..grammar import Grammar, Rule, Symbol, Tree
from ..grammar.transforms import (
    SUM,
    Transformed,
    binarise,
    make_proper,
    remove_empty_rules,
    remove_useless,
)
from ..wording import listing, plural, probability
from .tables import Tables

_SLACK = 1e-6  # how far from 1 a sum may be before it is worth a note


def prepared(grammar: Grammar) -> Prepared:
    return grammar.derived("pcfg-lr", lambda: Prepared(grammar))


class Prepared:
    """`grammar` is in the required form, and `restore` takes its trees back to the original."""

    def __init__(self, original: Grammar) -> None:
        self.notes: list[str] = []
        self._mend = False  # whether probability is lost, so that `make_proper` is needed
        steps = Transformed(original).then(self._proper).then(self._useful).then(self._binary)
        if self._mend:
            steps = steps.then(make_proper)
        self._steps = steps
        rules = [rule for rule in steps.grammar.rules if not _is_loop(rule)]
        self.grammar = _normalised(rules, original.start)

    @cached_property
    def tables(self) -> Tables:
        return Tables(self.grammar)

    def restore(self, tree: Tree) -> Tree:
        return self._steps.restore(tree)

    def empty_tree(self) -> Tree | None:
        return self._steps.empty[1] if self._steps.empty else None

    def _proper(self, grammar: Grammar) -> Transformed:
        """Drop the loops X → X [1] of a closed unary table, and scale down sums above 1."""
        rules = [rule for rule in grammar.rules if not _is_loop(rule) or rule.logprob < 0]
        if loops := len(grammar.rules) - len(rules):
            self.notes.append(f"pcfg-lr drops {plural(loops, 'rule')} X → X of probability 1.")
        sums = _sums(rules)
        off = sorted((s for s in sums if abs(sums[s]) > _SLACK), key=lambda s: -abs(sums[s]))
        if not off:
            return Transformed(_normalised(rules, grammar.start))
        named = listing((f"{s} ({math.exp(sums[s]):.6g})" for s in off), 3)
        problem = f"The grammar is improper: the rules of {named} do not sum to 1."
        if max(sums.values()) > _SLACK:
            self.notes.append(f"{problem} pcfg-lr normalises it, dividing each rule by that sum.")
            return Transformed(_normalised(rules, grammar.start))
        self.notes.append(f"{problem} pcfg-lr normalises it, scaling every tree alike.")
        self._mend = True
        return Transformed(Grammar(rules, grammar.start))

    def _useful(self, grammar: Grammar) -> Transformed:
        """Without useless symbols, on which I − M can be singular."""
        useful = remove_useless(grammar)
        if gone := [s for s in grammar.by_lhs if s not in useful.grammar.by_lhs]:
            self.notes.append(f"pcfg-lr leaves out what is in no parse: {listing(gone)}.")
        if not self._mend:
            masses = SUM.masses(_wordless(useful.grammar.rules))
            leaking = [symbol for symbol in useful.grammar.by_lhs if masses[symbol] < -10 * _SLACK]
            if leaking:
                self._mend = True
                named = listing((f"{s} ({probability(masses[s])})" for s in leaking), 3)
                self.notes.append(
                    f"The grammar is inconsistent: the finite derivations of {named} do not sum "
                    "to 1. pcfg-lr normalises it, scaling every tree alike."
                )
        return useful

    def _binary(self, grammar: Grammar) -> Transformed:
        steps = Transformed(grammar)
        long = sum(len(rule.rhs) > 1 and not _is_binary(rule) for rule in grammar.rules)
        if long:
            steps = binarise(grammar)
            self.notes.append(
                f"pcfg-lr binarises {plural(long, 'rule')}, with "
                f"{plural(len(steps.invented), 'new symbol')} in ‹ ›. The final tree has none."
            )
        if empty := sum(not rule.rhs for rule in grammar.rules):
            steps = steps.then(remove_empty_rules, SUM)
            self._mend = True
            self.notes.append(
                f"pcfg-lr folds {plural(empty, 'empty rule')} into the others, and puts empty "
                "constituents back in the final tree."
            )
        return steps


def _is_loop(rule: Rule) -> bool:
    """Left out, with the other rules scaled up, a loop changes no other action's E."""
    return rule.rhs == (rule.lhs,)


def _is_binary(rule: Rule) -> bool:
    return len(rule.rhs) == 2 and all(isinstance(symbol, str) for symbol in rule.rhs)


def _sums(rules: Iterable[Rule]) -> dict[str, float]:
    groups: dict[str, list[float]] = defaultdict(list)
    for rule in rules:
        groups[rule.lhs].append(rule.logprob)
    return {lhs: SUM.plus(logprobs) for lhs, logprobs in groups.items()}


def _normalised(rules: list[Rule], start: str) -> Grammar:
    sums = _sums(rules)
    return Grammar((Rule(lhs, rhs, logprob - sums[lhs]) for lhs, rhs, logprob in rules), start)


def _wordless(rules: Iterable[Rule]) -> list[Rule]:
    """Rules that differ only in their words, as one. It makes a lexicon small."""
    groups: dict[tuple[str, tuple[Symbol, ...]], list[float]] = defaultdict(list)
    for lhs, rhs, logprob in rules:
        groups[lhs, tuple(symbol for symbol in rhs if isinstance(symbol, str))].append(logprob)
    return [Rule(*sides, SUM.plus(logprobs)) for sides, logprobs in groups.items()]
