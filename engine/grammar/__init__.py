"""Grammars, sentences, lattices and trees."""

from .cfg import Grammar, Rule, Symbol, Terminal
from .lattice import Lattice, Word
from .sentence import Sentence
from .tree import Tree

__all__ = ["Grammar", "Lattice", "Rule", "Sentence", "Symbol", "Terminal", "Tree", "Word"]
