"""Arrow notation, second pass: the symbols, bars and probabilities of a right side."""

import re
from collections.abc import Container, Iterator
from typing import Literal, NamedTuple

from .arrow_lines import ARROW, ESCAPED, FEATURE, Line, symbol_name, unescape
from .near_misses import EBNF, EBNF_FIX, FEATURES, FEATURES_FIX
from .text import straight_quotes

Kind = Literal["bar", "weight", "nonterminal", "quoted", "bare"]

_CHUNK = re.compile(r"\S{1,200}")
_FIGURE = r"\s*+[-+−.,]{0,2}[\d½⅓⅔¼¾]"
_THEN = r"(?=[\s|\[#]|[.;]?$)"
_TOKEN = rf"""
      (?P<bar>[|∣│])
    | \[(?={_FIGURE})\s*+(?P<weight>[^\[\]|]*+)\]
    | (?P<escaped>[nw]{ESCAPED})
    | (?P<quoted>(?:'[^']*+'|"[^"]*+"){_THEN})
    | (?P<curly>(?:['‘’‚`](?:(?!'')[^\s|]){{0,200}}?['‘’]|["“”„][^\s|"]{{0,200}}?["“”]
                 |‘[^‘’]{{0,200}}’|“[^“”]{{0,200}}”){_THEN})
    | (?P<joined>'[^'\s]*+'|"[^"\s]*+")
    | (?P<unclosed>\[(?={_FIGURE}))
"""
_BARE = rf"(?!\[{_FIGURE})[^\s|∣│]"
_ANGLED = r"<[^\W\d][^<>|]{0,200}>"
_PLAIN = re.compile(rf"{_TOKEN} | (?P<bare>(?:{_BARE})++)", re.VERBOSE)
_BNF = re.compile(rf"{_TOKEN} | (?P<bare>{_ANGLED}|(?:(?!{_ANGLED}){_BARE})++)", re.VERBOSE)
_MARKED = re.compile(r"[(\[{]?(.+?)[)\]}]?[*+?]?")


class Token(NamedTuple):
    kind: Kind
    text: str
    line: Line
    offset: int


def tokens(line: Line, nonterminals: Container[str], bnf: bool) -> Iterator[Token]:
    """In `bnf`, a name in angle brackets is one symbol, whatever is in it or beside it."""
    pattern = _BNF if bnf else _PLAIN
    position, weighed = line.begin, False
    while chunk := _CHUNK.search(line.text, position, line.end):
        offset = chunk.start()
        if chunk[0] in nonterminals and _stands_alone(chunk[0], weighed):
            yield Token("nonterminal", chunk[0], line, offset)
            position = chunk.end()
            continue
        match = pattern.match(line.text, offset, line.end)
        assert match
        if match[0].startswith("#") and (weighed or match[0] not in nonterminals):
            return
        position = match.end()
        token = _token(match, line, nonterminals)
        weighed = token.kind == "weight"
        yield token


def _stands_alone(name: str, weighed: bool) -> bool:
    """Whether text that spells a nonterminal is one, rather than notation."""
    if name[0].isalpha():
        return not name.startswith(('n"', 'w"'))
    notation = name in ("|", "->") or name[0] in '["' or (name[0] == "'" and name[:2] != "''")
    return not weighed and not notation


def _token(match: re.Match[str], line: Line, nonterminals: Container[str]) -> Token:
    kind, text, offset = match.lastgroup, match[0], match.start()
    if kind == "bar":
        return Token("bar", text, line, offset)
    if kind == "weight":
        return Token("weight", match["weight"].rstrip(), line, match.start("weight"))
    if kind == "unclosed":
        raise line.error(offset, "This [ is never closed.", "Put ] after the probability.")
    if kind == "escaped":
        name = unescape(text[1:], line, offset)
        return Token("nonterminal" if text[0] == "n" else "quoted", name, line, offset)
    name = " ".join(symbol_name(text).split())
    if name in nonterminals and (kind == "bare" or name == "''"):
        return Token("nonterminal", name, line, offset)
    if kind == "joined" and line.text.startswith(("*", "+", "?"), match.end()):
        raise line.error(match.end(), EBNF, EBNF_FIX)
    if kind != "bare":
        word = straight_quotes(text[1:-1]) if kind == "curly" else text[1:-1]
        return Token("quoted", word, line, offset)
    is_lone = text in ("'", '"') and line.text.count(text, line.begin, line.end) == 1
    if text[0] in "'\"‘“" and not is_lone:
        closing = straight_quotes(text[0])
        raise line.error(offset, "This quote is never closed.", f"Put {closing} after the word.")
    return Token("bare", name, line, offset)


def check_word(token: Token, arrow: str, nonterminals: Container[str]) -> None:
    """Refuse a bare word that is more likely the notation of another formalism, or a slip."""
    text, error = token.text, token.line.error
    if text.isalnum():
        return
    if arrow in text and (arrow == text or ARROW.search(text)) and arrow not in (":=", "=>"):
        raise error(token.offset, "This rule has a second arrow.", "Start each rule on a new line.")
    if feature := FEATURE.search(text):
        raise error(token.offset + feature.start() + 1, FEATURES, FEATURES_FIX)
    marked = _MARKED.fullmatch(text[:200])
    if text in (")*", ")+", ")?") or (marked and marked[1] in nonterminals):
        if text.startswith("(") or text.endswith(")"):
            cause = f"{text} could be an optional part, as in EBNF, or have brackets for words."
            fix = "Write one rule with it and one without, or put spaces round the brackets."
            raise error(token.offset, cause, fix)
        raise error(token.offset, EBNF, EBNF_FIX)
