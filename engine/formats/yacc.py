"""Yacc and Bison files: the rules and their precedence, without the code."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ..errors import InputError
from ..grammar import Terminal
from .draft import ASSOCIATIVITIES, Draft, DraftRule
from .near_misses import EBNF, EBNF_FIX
from .text import error_at, straight_quotes

_LITERAL = r""" '(?:[^'\\\n]|\\.)*+' | "(?:[^"\\\n]|\\.)*+" """
_TOKEN = re.compile(
    rf"""
      (?P<skip>\s++|//[^\n]*+|\#[^\n]*+|/\*.*?\*/|%\{{.*?%\}}|\[[\w.-]++\]
              |<(?:[^<>\n]|<[^<>\n]*+>)*+>)
    | (?P<unclosed>/\*|%\{{)
    | (?P<directive>%%|%[\w-]++)
    | (?P<name>[^\W\d][\w.-]*+'*+(?![^\s:;|])|[^\W\d][\w.-]*+)
    | (?P<literal>{_LITERAL})
    | (?P<number>\d\w*+)
    | (?P<mark>.)
    """,
    re.VERBOSE | re.DOTALL,
)
_CODE = re.compile(
    r"""[{}]|//[^\n]*+|/\*.*?(?:\*/|\Z)|"(?:[^"\\\n]|\\.)*+"?|'(?:[^'\\\n]|\\.){1,8}'""", re.DOTALL
)
_SYMBOLS = ("name", "literal")
_WITH_ARGUMENT = ("%dprec", "%expect", "%expect-rr")


class _Token(NamedTuple):
    kind: str
    text: str
    offset: int


class _Rule(NamedTuple):
    lhs: str
    symbols: list[_Token]
    precedence: list[_Token]  # what %prec names


def read_yacc(text: str) -> Draft:
    """Text with no `%%` is all rules."""
    text = straight_quotes(text) if "'" not in text else text
    sections: list[list[_Token]] = [[]]
    for token in _tokens(text):
        if token.text != "%%":
            sections[-1].append(token)
        elif len(sections) == 2:
            break
        else:
            sections.append([])
    declarations = _declarations(sections[0] if sections[1:] else [])
    draft = Draft()
    rules = _rules(text, sections[-1], draft)
    defined = {rule.lhs for rule in rules}
    spelling = _spellings(declarations, rules)

    def word(token: _Token) -> str:
        written = spelling.get(token.text, token.text)
        return re.sub(r"""\\(['"\\])""", r"\1", written[1:-1]) if written[0] in "'\"" else written

    declared = {"error"}
    for directive, symbols in declarations:
        if directive == "%start" and symbols:
            draft.start = symbols[0].text
        elif directive in ASSOCIATIVITIES:
            draft.add_level(directive, [word(token) for token in symbols])
        if directive == "%token" or directive in ASSOCIATIVITIES:
            declared.update(token.text for token in symbols)
    for lhs, symbols, precedence in rules:
        rhs = tuple(t.text if t.text in defined else Terminal(word(t)) for t in symbols if word(t))
        draft.add(DraftRule(lhs, rhs), word(precedence[-1]) if precedence else None)
        draft.start = draft.start or lhs
    names = {token.text for rule in rules for token in rule.symbols if token.kind == "name"}
    draft.bare = names - defined - declared if sections[1:] else set()
    return draft


def _tokens(text: str) -> Iterator[_Token]:
    position = 0
    while match := _TOKEN.match(text, position):
        kind, position = match.lastgroup or "", match.end()
        if kind == "unclosed" or match[0] in ("'", '"'):
            raise error_at(text, match.start(), f"This {match[0]} is never closed.", "Close it.")
        if match[0] == "{":
            kind, position = "action", _end_of_code(text, match.start())
        if kind != "skip":
            yield _Token(kind, match[0], match.start())


def _end_of_code(text: str, opening: int) -> int:
    depth = 0
    for match in _CODE.finditer(text, opening):
        depth += (match[0] == "{") - (match[0] == "}")
        if not depth:
            return match.end()
    raise error_at(text, opening, "This action is never closed.", "Put } after it.")


def _declarations(tokens: list[_Token]) -> list[tuple[str, list[_Token]]]:
    found: list[tuple[str, list[_Token]]] = []
    for token in tokens:
        if token.kind == "directive":
            found.append((token.text, []))
        elif found and token.kind in _SYMBOLS:
            found[-1][1].append(token)
    return found


def _spellings(declarations: list[tuple[str, list[_Token]]], rules: list[_Rule]) -> dict[str, str]:
    """`%token LE "<="` gives a word two spellings. The first that a rule uses stands for both."""
    other: dict[str, str] = {}
    for directive, symbols in declarations:
        for name, alias in pairwise(symbols):
            if directive == "%token" and name.kind == "name" and alias.text.startswith('"'):
                other |= {name.text: alias.text, alias.text: name.text}
    used = [token.text for rule in rules for token in rule.symbols]
    spelling: dict[str, str] = {}
    for written in (*used, *other):
        if written in other and written not in spelling:
            spelling[written] = spelling[other[written]] = written
    return spelling


def _rules(text: str, tokens: list[_Token], draft: Draft) -> list[_Rule]:
    rules: list[_Rule] = []
    is_open = after_action = inner_actions = False
    index = 0
    while index < len(tokens):
        token, index = tokens[index], index + 1
        following = tokens[index] if index < len(tokens) else _Token("end", "", len(text))
        if token.kind == "name" and following.text == ":":
            rules.append(_Rule(token.text, [], []))
            is_open, index = True, index + 1
        elif token.text == "|" and rules:
            rules.append(_Rule(rules[-1].lhs, [], []))
            is_open = True
        elif token.text == ";":
            is_open = False
        elif not is_open:
            raise error_at(text, token.offset, "A rule should start here.", "Write: name : … ;")
        elif token.text == "%prec" and following.kind in _SYMBOLS:
            rules[-1].precedence.append(following)
            index += 1
        elif token.text in _WITH_ARGUMENT:
            index += 1
        elif token.kind in _SYMBOLS:
            inner_actions |= after_action
            rules[-1].symbols.extend([token] if token.text not in ("ε", "λ") else [])
        elif token.kind != "action" and token.text not in ("%empty", "%merge"):
            raise _stray(text, token)
        after_action = token.kind == "action"
    if inner_actions:
        draft.notes.append(
            "Actions inside rules were skipped. Bison makes each an empty rule, "
            "so its tables may have more states and conflicts."
        )
    return rules


def _stray(text: str, token: _Token) -> InputError:
    if token.text in ("*", "+", "?", "("):
        return error_at(text, token.offset, EBNF, EBNF_FIX)
    cause = f"{token.text} cannot stand here in a Yacc rule."
    return error_at(text, token.offset, cause, f"If it is a word, write '{token.text}'.")
