"""Parsescope's engine: parsing algorithms that log what they do."""

from .algorithms import algorithms
from .corpora import load_sentences
from .dependency.library import load_model
from .dependency.training import train
from .errors import InputError
from .formats import load_grammar, load_lattice, read_grammar, read_lattice
from .grammar import Grammar, Lattice, Rule, Sentence, Terminal, Tree
from .run import Run, parse
from .trace import Event, replay

__all__ = [
    "Event",
    "Grammar",
    "InputError",
    "Lattice",
    "Rule",
    "Run",
    "Sentence",
    "Terminal",
    "Tree",
    "algorithms",
    "load_grammar",
    "load_lattice",
    "load_model",
    "load_sentences",
    "parse",
    "read_grammar",
    "read_lattice",
    "replay",
    "train",
]
