"""Rules with an arrow: NLTK's format, textbook notation and BNF, which may be mixed.

A quoted symbol is a word, and so is a bare symbol that has no rule.
"""

import re
from dataclasses import dataclass, field

from ..errors import InputError
from ..grammar import Symbol, Terminal
from .arrow_lines import Line, Statement, outline
from .arrow_tokens import Token, check_word, tokens
from .draft import ASSOCIATIVITIES, Draft, DraftRule, check_rule_count
from .near_misses import refuse_prolog
from .numbers import is_number, read_probability

_EMPTY = ("ε", "ϵ", "ɛ", "%empty")
_EMPTY_ALONE = ("λ", "Λ", "epsilon", "EPSILON", "<empty>", "<epsilon>")  # beside others, words
_LETTER = re.compile(r"[A-Z]'*")
_NAME_LIKE = re.compile(r"(?!I$)[A-Z][A-Z0-9_$'/-]*|<.+>")


@dataclass(slots=True)
class _Alternative:
    statement: Statement
    line: Line
    offset: int
    symbols: list[Token] = field(default_factory=list)
    weight: Token | None = None


def read_arrow_rules(text: str) -> Draft:
    found = outline(text)
    refuse_prolog(text)
    draft = Draft()
    defined = {statement.lhs for statement in found.statements} | found.without_rules
    bnf = any(name.startswith("<") and name.endswith(">") for name in defined)
    _drop_terminators(found.statements, defined, bnf, draft)
    alternatives: list[_Alternative] = []
    for statement in found.statements:
        _add_alternatives(statement, defined, bnf, alternatives)
    _take_last_numbers_as_probabilities(alternatives, draft)
    _spell_out(alternatives, defined, draft)
    for alternative in alternatives:
        _add_rule(alternative, defined, draft)
    quotes = any(t.kind == "quoted" and t.text.isalpha() for a in alternatives for t in a.symbols)
    draft.bare = {word for word in draft.bare if quotes or _NAME_LIKE.fullmatch(word)}
    for directive, line in found.directives:
        names = [token.text for token in tokens(line, defined, bnf)]
        if not names:
            raise line.error(line.end, f"{directive} names nothing.", "Put a symbol after it.")
        if directive == "%start":
            draft.start = names[0]
        else:
            draft.bare.difference_update(names)
        if directive in ASSOCIATIVITIES:
            draft.add_level(directive, names)
    return draft


def _drop_terminators(
    statements: list[Statement], defined: set[str], bnf: bool, draft: Draft
) -> None:
    """A . or ; that closes every rule, as in Grammophone, is not a word."""
    ends = []
    for statement in statements:
        line = statement.lines[-1]
        if "#" in line.body and "#" not in defined:
            line = line._replace(end=_comment_start(line, defined, bnf))
        if not line.body.endswith((".", ";")) or line.body[-1] in defined:
            return
        ends.append(line._replace(end=len(line.text[: line.end].rstrip()) - 1))
    marks = {line.text[line.end] for line in ends}
    if len(marks) == 1:
        for statement, line in zip(statements, ends, strict=True):
            statement.lines[-1] = line
        if len(statements) == 1:
            draft.notes.append(f"The last {marks.pop()} ends the rule. Quote it if it is a word.")


def _comment_start(line: Line, defined: set[str], bnf: bool) -> int:
    last = max((t.offset + len(t.text) for t in tokens(line, defined, bnf)), default=line.begin)
    return line.text.find("#", last) % (len(line.text) + 1)


def _add_alternatives(
    statement: Statement, defined: set[str], bnf: bool, found: list[_Alternative]
) -> None:
    first = statement.lines[0]
    found.append(_Alternative(statement, first, first.begin))
    if statement.probability:
        offset = first.text.index(statement.probability)
        found[-1].weight = Token("weight", statement.probability, first, offset)
    closed = False
    for line in statement.lines:
        for token in tokens(line, defined, bnf):
            if token.kind == "bar":
                found.append(_Alternative(statement, line, token.offset + 1))
                check_rule_count(len(found))
                closed = False
            elif closed:
                cause = "A probability ends its rule, but more follows."
                raise line.error(token.offset, cause, "Put | between alternatives.")
            elif token.kind == "weight":
                found[-1].weight, closed = token, True
            else:
                found[-1].symbols.append(token)


def _take_last_numbers_as_probabilities(alternatives: list[_Alternative], draft: Draft) -> None:
    """Slides write `S -> NP VP 0.8`, or `(0.8)`. It counts only if every rule does."""
    lasts = []
    for each in alternatives:
        if each.weight or len(each.symbols) < 2 or each.symbols[-1].kind != "bare":
            return
        last = each.symbols[-1]
        if last.text[0] + last.text[-1] in ("()", "<>"):
            last = last._replace(text=last.text[1:-1], offset=last.offset + 1)
        if not is_number(last.text):
            return
        lasts.append(last)
    if not all(last.text.isdigit() for last in lasts):
        for each, last in zip(alternatives, lasts, strict=True):
            each.weight = last
            each.symbols.pop()
        draft.notes.append("The number that ends each rule was read as its probability.")


def _spell_out(alternatives: list[_Alternative], defined: set[str], draft: Draft) -> None:
    """`S -> aSb | ε`: with no spaces or quotes anywhere, each character is a symbol."""
    if not all(map(_LETTER.fullmatch, defined)) or any(a.symbols[1:] for a in alternatives):
        return
    if any(token.kind == "quoted" and token.text for a in alternatives for token in a.symbols):
        return
    packed = [a for a in alternatives if a.symbols and a.symbols[0].kind == "bare"]
    packed = [a for a in packed if a.symbols[0].text not in _EMPTY + _EMPTY_ALONE]
    if not any(defined.intersection(_LETTER.findall(a.symbols[0].text)) for a in packed):
        return
    for each in packed:
        token = each.symbols[0]
        each.symbols = [
            token._replace(kind="nonterminal" if piece in defined else "bare", text=piece)
            for piece in re.findall(r"[A-Z]'*|\bid\b|\bnum\b|\S", token.text)
        ]
    draft.notes.append("No rule has spaces between its symbols, so each character is a symbol.")


def _add_rule(alternative: _Alternative, defined: set[str], draft: Draft) -> None:
    lhs, symbols, weight = alternative.statement.lhs, alternative.symbols, alternative.weight
    precedence_of = None
    if len(symbols) > 1 and symbols[-2][:2] == ("bare", "%prec"):
        symbols, precedence_of = symbols[:-2], symbols[-1].text
    rhs: list[Symbol] = []
    for token in symbols:
        if token.kind == "nonterminal":
            rhs.append(Terminal(lhs) if _is_own_word(token, lhs, len(symbols)) else token.text)
        elif token.kind == "quoted":
            rhs += [Terminal(token.text)] if token.text else []
        elif token.text not in _EMPTY and (len(symbols) > 1 or token.text not in _EMPTY_ALONE):
            check_word(token, alternative.statement.arrow, defined)
            rhs.append(Terminal(token.text))
            if any(map(str.isalpha, token.text)):
                draft.bare.add(token.text)
    if weight is None:
        rule = DraftRule(lhs, tuple(rhs), None, alternative.line.number, alternative.offset + 1)
    else:
        try:
            logprob = read_probability(weight.text)
        except InputError as error:
            raise weight.line.error(weight.offset, error.cause, error.fix) from None
        place = weight.line.number, weight.offset + 1, len(weight.text)
        rule = DraftRule(lhs, tuple(rhs), logprob, *place)
    draft.add(rule, precedence_of)


def _is_own_word(token: Token, lhs: str, length: int) -> bool:
    """In `, -> ,` the second comma is the word."""
    if length > 1 or token.text != lhs or any(map(str.isalnum, lhs)):
        return False
    return not token.line.text.startswith('n"', token.offset)
