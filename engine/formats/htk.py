"""HTK's Standard Lattice Format, with the words on nodes or on links."""

import math
import re

from .. import limits
from ..errors import InputError
from .numbers import read_number
from .text import numbered_lines, placed
from .word_graph import NOT_WORDS, WordGraph

_FIELD = re.compile(r"""(?<!\S)(\w++)=("(?:[^"\\]|\\.)*+"|\S*+)""")
_SHORT = {"NODES": "N", "LINKS": "L", "WORD": "W", "START": "S", "END": "E"}
_SHORT |= {"acoustic": "a", "language": "l"}
_DEFAULTS = {"base": math.e, "acscale": 1.0, "lmscale": 1.0, "wdpenalty": 0.0}

Link = tuple[str, str, str | None, float]  # from, to, word, log score


def read_htk(text: str) -> WordGraph:
    """A link scores `a × acscale + l × lmscale`, and a word adds `wdpenalty`, in logs to `base`."""
    header: dict[str, str] = {}
    scales = dict(_DEFAULTS)
    words: dict[str, str] = {}
    links: list[Link] = []
    for number, line in numbered_lines(text):
        if line.lstrip().startswith("#"):
            continue
        fields = {_SHORT.get(name, name): value for name, value in _FIELD.findall(line)}
        try:
            if not fields:
                raise InputError("This line has no NAME=VALUE.", fix="Write: J=0 S=0 E=1 W=owls")
            if "J" in fields:
                links.append(_link(fields, scales))
                limits.check_count(len(links), limits.MAX_LATTICE_ARCS, "The lattice", "arcs")
            elif "SUBLAT" in fields or ("I" in fields and "L" in fields):
                raise InputError("This lattice has sub-lattices.", fix="Expand them with HBuild.")
            elif "I" in fields:
                words[fields["I"]] = _word(fields.get("W", ""))
            else:
                header |= fields
                scales |= {name: read_number(fields[name]) for name in scales if name in fields}
                if scales["base"] < 0 or 0 < scales["base"] <= 1:
                    raise InputError("This is not a base of logarithms.", fix="Use 0, or above 1.")
        except InputError as error:
            raise placed(error, number, line) from None
    if header.get("L", "").lstrip("0") not in ("", str(len(links))):
        cause = f"The header promises {header['L']} links, but there are {len(links)}."
        raise InputError(cause, fix="Check that the file is whole, or correct L=.")
    return _graph(links, words, header, scales["wdpenalty"] * math.log(scales["base"] or math.e))


def _link(fields: dict[str, str], scales: dict[str, float]) -> Link:
    if "S" not in fields or "E" not in fields:
        raise InputError("This link lacks its start or its end.", fix="Give it S= and E=.")
    score = 0.0
    for name, scale in (("a", scales["acscale"]), ("l", scales["lmscale"])):
        if name in fields and scale:
            value = read_number(fields[name])
            if scales["base"]:
                score += scale * value * math.log(scales["base"])
            else:  # base 0 means plain probabilities
                score += scale * math.log(value) if value > 0 else -math.inf
    return fields["S"], fields["E"], _word(fields["W"]) if "W" in fields else None, score


def _word(written: str) -> str:
    if len(written) > 1 and written[0] == written[-1] and written[0] in "'\"":
        written = written[1:-1]
    word = re.sub(r"\\(\D)", r"\1", written)
    return "" if word in NOT_WORDS else word


def _graph(
    links: list[Link], words: dict[str, str], header: dict[str, str], penalty: float
) -> WordGraph:
    """A node's word goes on the links that enter it."""
    graph = WordGraph()
    for start, end, word, score in links:
        word = words.get(end, "") if word is None else word
        graph.add(start, end, word, score + penalty * bool(word))
    entered = {link[1] for link in links}
    firsts = [header["start"]] if "start" in header else [n for n in words if n not in entered]
    if "start" in header:
        graph.start = header["start"]
    if len(firsts) == 1 and words.get(firsts[0]):
        graph.add("the start", firsts[0], words[firsts[0]], penalty)
        graph.start = "the start"
    if "end" in header:
        graph.finals[header["end"]] = 0.0
    return graph
