"""Lattices as `from to word [probability]` lines."""

import math
from pathlib import Path

from ..errors import InputError
from ..grammar import Lattice
from .numbers import read_probability
from .text import clean, read_text


def read_lattice(text: str, *, source: str = "") -> Lattice:
    arcs = []
    for number, line in enumerate(clean(text).split("\n"), 1):
        fields = line.split()
        if not fields or fields[0].startswith("#"):
            continue
        try:
            if len(fields) not in (3, 4):
                raise InputError(
                    "A lattice line has three or four fields.",
                    fix="Write: from to word probability",
                )
            logprob = read_probability(fields[3].strip("[]")) if fields[3:] else 0.0
        except InputError as error:
            error.source, error.line, error.excerpt = source, number, line
            error.column = line.rindex(fields[-1]) + 1
            raise
        if logprob > -math.inf:
            arcs.append((fields[0], fields[1], fields[2], logprob))
    return Lattice.of_arcs(arcs)


def load_lattice(path: str | Path) -> Lattice:
    return read_lattice(read_text(path), source=str(path))
