"""Arrow notation, first pass: which lines make up which rule, and what is on its left."""

import json
import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ..errors import InputError
from .draft import check_rule_count
from .near_misses import FEATURES, FEATURES_FIX
from .text import numbered_lines

# The last three are what Word and PowerPoint paste from their symbol fonts.
ARROW = re.compile(r"[-–—−‐‑]{1,3}>|==?>|::?=|[→⇒⟶⟹➔➜➝➞⭢🡪\uf0e0\uf0e8\uf0ae]")
ESCAPED = r'"(?:[^"\\]|\\.)*+"'  # behind n or w, a JSON string
FEATURE = re.compile(r"\w\[\s*(?:[^\[\]=\s]{1,40}\s*=|[-+?][^\W\d])")
WITHOUT_RULES = "# nonterminals without rules:"

_DIRECTIVE = re.compile(r"\s*%\s*(start|left|right|nonassoc|precedence|token)\b")
_ESCAPED_LEFT = re.compile(rf"\s*n({ESCAPED})\s*")
_LIST_MARK = re.compile(r"\s*(?:\(?\d{1,4}[.):]\s*(?=[^\s\d])|[•▪◦*-]\s+)")
_LEADING_PROBABILITY = re.compile(r"\s*([01]?[.,]\d+)\s+(?=\S)")
_PRIMES = str.maketrans("’′", "''")


class Line(NamedTuple):
    """A line, and the stretch of it that holds right sides or a directive's arguments."""

    number: int
    text: str
    begin: int
    end: int

    @property
    def body(self) -> str:
        return self.text[self.begin : self.end].strip()

    def error(self, offset: int, cause: str, fix: str) -> InputError:
        return InputError(cause, fix=fix, line=self.number, column=offset + 1, excerpt=self.text)


@dataclass
class Statement:
    """A left side and its right sides, which may go on over several lines."""

    lhs: str
    arrow: str
    lines: list[Line]
    probability: str = ""  # one that stands before the left side


@dataclass
class Outline:
    statements: list[Statement] = field(default_factory=list)
    directives: list[tuple[str, Line]] = field(default_factory=list)
    without_rules: set[str] = field(default_factory=set)


def outline(text: str) -> Outline:
    found = Outline()
    for number, raw in numbered_lines(text):
        line = Line(number, raw, 0, len(raw.rstrip()))
        body = line.body
        last = found.statements[-1] if found.statements else None
        if body.startswith(WITHOUT_RULES):
            names = re.findall(ESCAPED, body)
            found.without_rules |= {unescape(name, line, 0) for name in names}
        elif directive := _DIRECTIVE.match(raw):
            found.directives.append((f"%{directive[1]}", line._replace(begin=directive.end())))
        elif is_comment(body):
            continue
        elif last and last.lines[-1].body.endswith("\\") and not _opens_rule(body):
            last.lines[-1] = last.lines[-1]._replace(end=last.lines[-1].end - 1)
            last.lines.append(line)
        elif last and _continues(last, line):
            last.lines.append(line)
        else:
            found.statements.append(_statement(line, last))
            check_rule_count(len(found.statements))
    return found


def is_comment(line: str) -> bool:
    """`#` opens a comment, except in a rule for the Penn tag `#`."""
    if line.startswith(("#", "%")):
        return not ARROW.match(line[1:].lstrip())
    return line.startswith("//") or (line.startswith("/*") and line.endswith("*/"))


def symbol_name(text: str) -> str:
    """E’ and E′ are E'."""
    return text if text.isascii() else text.translate(_PRIMES)


def unescape(string: str, line: Line, offset: int) -> str:
    try:
        text: str = json.loads(string)
        text.encode()
    except ValueError:
        raise line.error(
            offset, "This string has a bad \\ escape.", "Write it as in JSON."
        ) from None
    return text


def _opens_rule(body: str) -> bool:
    arrow = ARROW.search(body)
    return bool(arrow and len(body[: arrow.start()].split()) == 1 and body[0] not in "'\"|")


def _continues(last: Statement, line: Line) -> bool:
    body, above = line.body, last.lines[-1].body
    if body.startswith("|") or body in (".", ";"):
        return True
    if ARROW.search(body):
        return False
    first = last.lines[0].text
    deeper = len(line.text) - len(line.text.lstrip()) > len(first) - len(first.lstrip())
    return above.endswith("|") or (deeper and (not above or last.lhs.startswith("<")))


def _statement(line: Line, last: Statement | None) -> Statement:
    text = line.text
    escaped = _ESCAPED_LEFT.match(text)
    if escaped and (arrow := ARROW.match(text, escaped.end())):
        lhs = unescape(escaped[1], line, 0)
        return Statement(lhs, arrow[0], [line._replace(begin=arrow.end())])
    arrow = ARROW.search(text)
    if not arrow:
        first, *rest = list(re.finditer(r"\S+", text[: len(text) - len(text.lstrip()) + 200]))
        offset = rest[0].start() if rest else first.end()
        raise line.error(offset, "This rule has no arrow.", f"Write: {first[0]} -> …")
    left, body = text[: arrow.start()], line._replace(begin=arrow.end())
    if not left.strip():
        if last:  # textbooks leave out a left side that repeats
            return Statement(last.lhs, arrow[0], [body])
        raise line.error(arrow.start(), "This rule has no left side.", "Put a symbol before ->.")
    if feature := FEATURE.search(left):
        raise line.error(feature.start() + 1, FEATURES, FEATURES_FIX)
    probability = _LEADING_PROBABILITY.match(left)
    prefix = probability or (_LIST_MARK.match(left) if len(left.split()) > 1 else None)
    begin = prefix.end() if prefix else 0
    return Statement(
        _left_side(line, begin, arrow.start()),
        arrow[0],
        [body],
        probability[1] if probability else "",
    )


def _left_side(line: Line, begin: int, end: int) -> str:
    left = line.text[begin:end].strip()
    if re.fullmatch(r"<[^<>]+>", left):
        return " ".join(left.split())
    if second := re.search(r"\s\S", left):
        offset = line.text.index(left, begin) + second.start() + 1
        cause = "A context-free rule has one symbol on its left; this one is context-sensitive."
        raise line.error(offset, cause, "Join the words with _, or move the arrow.")
    if re.fullmatch(r"""(['"]).*\w.*\1""", left[:200]):
        cause = "A word on the left makes this a dependency grammar, not a context-free one."
        raise line.error(line.text.index(left), cause, "Put a nonterminal there, with no quotes.")
    return symbol_name(left)
