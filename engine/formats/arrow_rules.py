"""Rules with an arrow: NLTK's format and textbook notation, which may be mixed.

A quoted symbol is a word, and so is a bare symbol that has no rule.
"""

import re
from typing import NamedTuple

from ..errors import InputError
from ..grammar import Symbol, Terminal
from .numbers import read_probability

_ARROW = re.compile(r"-->|->|→|::=")
_TOKEN = re.compile(
    r"""
      (?P<bar>\|)
    | \[\s*(?P<weight>[-+.]*\d[^\[\]|]*?)\s*\]
    | (?P<quoted>'[^']*'|"[^"]*")
    | (?P<bare>(?:(?!\[\s*[-+.]*\d)[^\s|])+)
    | (?P<unclosed>\[)
    """,
    re.VERBOSE,
)
_EMPTY = ("ε", "λ", "ϵ", "''", '""')


class Draft(NamedTuple):
    """A rule as written, which may lack a probability."""

    lhs: str
    rhs: tuple[Symbol, ...]
    logprob: float | None
    line: int
    column: int


class _Line(NamedTuple):
    number: int
    text: str
    lhs: str
    body: int  # where the right sides begin

    def error(self, offset: int, cause: str, fix: str) -> InputError:
        return InputError(cause, fix=fix, line=self.number, column=offset + 1, excerpt=self.text)


def read_arrow_rules(text: str) -> tuple[list[Draft], str | None]:
    """The rules, and the start symbol if a `%start` line names one."""
    lines: list[_Line] = []
    start = None
    for number, line in enumerate(text.split("\n"), 1):
        fields = line.split()
        if not fields or _is_comment(line):
            continue
        if fields[0] == "%start" and fields[1:]:
            start = fields[1]
        elif fields[0].startswith("|") and lines:
            lines.append(_Line(number, line, lines[-1].lhs, line.index("|") + 1))
        else:
            lines.append(_split(number, line))
    defined = {line.lhs for line in lines}
    return [draft for line in lines for draft in _alternatives(line, defined)], start


def _is_comment(line: str) -> bool:
    """`#` opens a comment, except in a rule for the Penn tag `#`."""
    line = line.lstrip()
    return line.startswith("#") and not _ARROW.match(line[1:].lstrip())


def _split(number: int, text: str) -> _Line:
    line = _Line(number, text, "", 0)
    arrow = _ARROW.search(text)
    left = list(re.finditer(r"\S+", text[: arrow.start()] if arrow else text))
    if not arrow:
        offset = left[1].start() if left[1:] else left[0].end()
        raise line.error(offset, "This rule has no arrow.", f"Write: {left[0][0]} -> …")
    if not left:
        raise line.error(arrow.start(), "This rule has no left side.", "Put a symbol before ->.")
    if left[1:]:
        cause = "A context-free rule has one symbol on its left."
        raise line.error(left[1].start(), cause, "Join the words with _, or move the arrow.")
    return _Line(number, text, left[0][0], arrow.end())


def _alternatives(line: _Line, defined: set[str]) -> list[Draft]:
    drafts = []
    rhs: list[Symbol] = []
    logprob: float | None = None
    begins = line.body
    for token in _TOKEN.finditer(line.text, line.body):
        text, offset = token[0], token.start()
        if text.startswith("#") and text not in defined:
            break
        if token["bar"]:
            drafts.append(Draft(line.lhs, tuple(rhs), logprob, line.number, begins + 1))
            rhs, logprob, begins = [], None, token.end()
        elif logprob is not None:
            cause = "A probability ends its rule, but more follows."
            raise line.error(offset, cause, "Put | between alternatives.")
        elif token["weight"]:
            try:
                logprob = read_probability(token["weight"])
            except InputError as error:
                raise line.error(offset + 1, error.cause, error.fix) from None
        elif token["unclosed"]:
            raise line.error(offset, "This [ is never closed.", "Put ] after the probability.")
        elif text in defined:
            rhs.append(text)
        elif text in _EMPTY:
            continue
        elif token["quoted"]:
            rhs.append(Terminal(text[1:-1]))
        elif text[0] in "'\"":
            raise line.error(
                offset, "This quote is never closed.", f"Put {text[0]} after the word."
            )
        elif _ARROW.search(text):
            raise line.error(
                offset, "This rule has a second arrow.", "Start each rule on a new line."
            )
        else:
            rhs.append(Terminal(text))
    return [*drafts, Draft(line.lhs, tuple(rhs), logprob, line.number, begins + 1)]
