"""Readers and writers. `read_x` takes text and `load_x` takes a path."""

from .grammars import load_grammar, read_grammar
from .lattices import load_lattice, read_lattice
from .text import decode, read_text, write_text

__all__ = [
    "decode",
    "load_grammar",
    "load_lattice",
    "read_grammar",
    "read_lattice",
    "read_text",
    "write_text",
]
