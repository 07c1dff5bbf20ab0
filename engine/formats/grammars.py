"""Reading a grammar, and settling what its text leaves open."""

import math
from pathlib import Path

from ..errors import InputError
from ..grammar import Grammar, Rule, Terminal
from .arrow_rules import Draft, read_arrow_rules
from .text import clean, read_text

_SUM_TOLERANCE = 0.005  # rounded probabilities such as 0.333 still sum to 1


def read_grammar(text: str, *, start: str | None = None, source: str = "") -> Grammar:
    """A grammar from NLTK's format or textbook notation. `source` names the text in errors."""
    try:
        drafts, declared = read_arrow_rules(clean(text))
        if not drafts:
            raise InputError("The grammar has no rules.", fix="Write rules such as: S -> NP VP")
        notes: list[str] = []
        rules = _with_probabilities(drafts, notes)
        start = start or declared or _guess_start(rules, notes)
        weighted = any(draft.logprob is not None for draft in drafts)
        return Grammar(rules, start, weighted=weighted, notes=notes).with_start(start)
    except InputError as error:
        error.source = source
        raise


def load_grammar(path: str | Path, *, start: str | None = None) -> Grammar:
    return read_grammar(read_text(path), start=start, source=str(path))


def _with_probabilities(drafts: list[Draft], notes: list[str]) -> list[Rule]:
    """A symbol's unmarked rules share what its marked ones leave."""
    groups: dict[str, list[Draft]] = {}
    for draft in drafts:
        groups.setdefault(draft.lhs, []).append(draft)
    share: dict[str, float] = {}
    for lhs, group in groups.items():
        total = math.fsum(math.exp(d.logprob) for d in group if d.logprob is not None)
        unmarked = [d for d in group if d.logprob is None]
        if unmarked and total > 1 - 1e-12:
            raise InputError(
                f"This rule has no probability, and the other rules of {lhs} leave none for it.",
                fix="Give it one in brackets, such as [0.1], and lower the others.",
                line=unmarked[0].line,
                column=unmarked[0].column,
            )
        if unmarked:
            share[lhs] = math.log((1 - total) / len(unmarked))
        elif abs(total - 1) > _SUM_TOLERANCE:
            notes.append(f"The rules of {lhs} sum to {total:.4g}, not 1.")
    return [Rule(d.lhs, d.rhs, share[d.lhs] if d.logprob is None else d.logprob) for d in drafts]


def _guess_start(rules: list[Rule], notes: list[str]) -> str:
    """The first rule's symbol, unless it is lexical and exactly one unused symbol reaches it."""
    first = rules[0].lhs
    if any(not isinstance(s, Terminal) for r in rules if r.lhs == first for s in r.rhs):
        return first
    parents: dict[str, set[str]] = {}
    for rule in rules:
        for symbol in rule.rhs:
            if isinstance(symbol, str) and symbol != rule.lhs:
                parents.setdefault(symbol, set()).add(rule.lhs)
    above: set[str] = set()
    stack = [first]
    while stack:
        new = parents.get(stack.pop(), set()) - above
        above |= new
        stack += new
    roots = [symbol for symbol in above if symbol not in parents]
    if len(roots) != 1:
        return first
    notes.append(f"{roots[0]} was taken as the start symbol, although {first} comes first.")
    return roots[0]
