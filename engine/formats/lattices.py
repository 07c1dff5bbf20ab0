"""Lattices: `from to word [probability]` lines, OpenFst's text format, and HTK's."""

import math
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from .. import limits
from ..errors import InputError
from ..grammar import Lattice
from ..wording import listing
from .htk import read_htk
from .numbers import is_number, read_number, read_probability
from .text import clean, named, numbered_lines, placed, read_text
from .word_graph import WordGraph

_HTK = re.compile(r"^[ \t]*+(?:VERSION|UTTERANCE|NODES|[NIJ])=", re.MULTILINE)
_ARC = re.compile(r"\d+\s+\d+\s+\S+(\s+\S+){0,2}|\d+(\s+[-\d.]+)?")


def read_lattice(text: str, *, source: str = "", format: str | None = None) -> Lattice:
    """A lattice in one of `LATTICE_FORMATS`, by default the one that its content shows."""
    with named(source):
        if format is not None and format not in LATTICE_FORMATS:
            known = listing(LATTICE_FORMATS, conjunction="or")
            raise InputError(f"There is no lattice format “{format}”.", fix=f"Choose {known}.")
        limits.check_size(len(text), limits.MAX_LATTICE_BYTES, "The lattice")
        text = clean(text)
        return LATTICE_FORMATS[format or lattice_format(text)](text).lattice()


def load_lattice(path: str | Path, *, format: str | None = None) -> Lattice:
    return read_lattice(read_text(path, limits.MAX_LATTICE_BYTES), source=str(path), format=format)


def lattice_format(text: str) -> str:
    """OpenFst's text differs from plain arcs in having lines for its final states."""
    if _HTK.search(text):
        return "htk"
    entered, finals = set(), set()
    for _, _, fields in _rows(text):
        if len(fields) > 2:
            entered.add(fields[1])
        elif fields[0].isdigit() and all(map(is_number, fields)):
            finals.add(fields[0])
    return "openfst" if finals & entered else "arcs"


def looks_like_lattice(lines: list[str]) -> bool:
    """From the first lines of what was given as something else."""
    return bool(lines) and (bool(_HTK.match(lines[0])) or all(map(_ARC.fullmatch, lines)))


def _rows(text: str) -> Iterator[tuple[int, str, list[str]]]:
    for number, line in numbered_lines(text):
        fields = line.split()
        if not fields[0].startswith("#"):
            remarks = (i for i, field in enumerate(fields) if i > 2 and field == "#" != fields[2])
            yield number, line, fields[: next(remarks, None)]


def _read_arcs(text: str) -> WordGraph:
    graph = WordGraph()
    for number, line, fields in _rows(text):
        try:
            if len(fields) not in (3, 4):
                raise InputError(
                    "A lattice line has three or four fields.",
                    fix="Write: from to word probability. OpenFst text needs its final state.",
                )
            logprob = read_probability(fields[3].strip("[]")) if fields[3:] else 0.0
            graph.add(fields[0], fields[1], fields[2], logprob)
        except InputError as error:
            raise placed(error, number, line, fields[-1]) from None
    return graph


def _read_openfst(text: str) -> WordGraph:
    """An acceptor, or a transducer's output side. A cost is a negative natural log."""
    arcs = [fields for _, _, fields in _rows(text) if len(fields) > 2]
    transducer = any(len(f) > 4 or (f[3:] and not _is_cost(f[3])) for f in arcs) or all(
        f[2:3] == f[3:] for f in arcs
    )
    label = 3 if transducer else 2
    numbered = all(f[label].isdigit() for f in arcs if f[label:])
    graph = WordGraph()
    for number, line, fields in _rows(text):
        try:
            if len(fields) <= 2:
                if (score := _score(fields[1:])) > -math.inf:
                    graph.finals[fields[0]] = score
            elif not label < len(fields) <= label + 2:
                shape = "from to input output" if transducer else "from to word"
                raise InputError("This arc is unlike the others.", fix=f"Write: {shape} cost")
            else:
                word = "" if numbered and fields[label] == "0" else fields[label]
                graph.add(fields[0], fields[1], word, _score(fields[label + 1 :]))
        except InputError as error:
            raise placed(error, number, line, fields[-1]) from None
        graph.start = fields[0] if graph.start is None else graph.start
    if not transducer and any(f[3:] for f in arcs):
        graph.notes.append("The lattice was read as OpenFst text, so its numbers are costs.")
    return graph


def _is_cost(text: str) -> bool:
    return is_number(text) or text == "Infinity"


def _score(cost: list[str]) -> float:
    if cost == ["Infinity"]:
        return -math.inf
    return 0.0 - read_number(cost[0]) if cost else 0.0


LATTICE_FORMATS: dict[str, Callable[[str], WordGraph]] = {
    "arcs": _read_arcs,
    "htk": read_htk,
    "openfst": _read_openfst,
}
