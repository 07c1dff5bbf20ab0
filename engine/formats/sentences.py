"""Sentences as people type them."""

from pathlib import Path

from ..grammar import Sentence
from .text import clean, read_text


def read_sentence(text: str) -> Sentence:
    return Sentence(tuple(clean(text).split()))


def load_sentences(path: str | Path) -> list[Sentence]:
    """One sentence per line."""
    return [read_sentence(line) for line in clean(read_text(path)).split("\n") if line.strip()]
