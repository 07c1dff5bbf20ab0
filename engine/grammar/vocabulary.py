"""Finding a typed word among a grammar's words."""

from __future__ import annotations

import difflib
from functools import cached_property

from .cfg import Grammar
from .unknown_words import is_class, word_class

_OTHER_CLASSES = ("<unk>", "<UNK>", "_RARE_", "*UNKNOWN*")  # catch-alls of other toolkits
_TYPOGRAPHY = str.maketrans("‘’′“”„−–", "'''\"\"\"--")
_PENN = {"(": "-LRB-", ")": "-RRB-", "[": "-LSB-", "]": "-RSB-", "{": "-LCB-", "}": "-RCB-"}
_PENN |= {"“": "``", "”": "''", '"': "''", "…": "...", "—": "--"}
_LONGEST_COMPARED = 40


class Vocabulary:
    def __init__(self, words: frozenset[str]) -> None:
        self.words = words

    @staticmethod
    def of(grammar: Grammar) -> Vocabulary:
        return grammar.derived(Vocabulary, lambda: Vocabulary(grammar.words))

    @cached_property
    def classes(self) -> list[str]:
        """The words that stand for unknown ones, coarsest first."""
        found = (word for word in self.words if is_class(word) or word in _OTHER_CLASSES)
        return sorted(found, key=lambda word: (word.count("-"), word))

    @cached_property
    def phrases(self) -> int:
        """The most typed words that make up one of the grammar's, as two do 'New York'."""
        return max((word.count(" ") + 1 for word in self.words), default=1)

    @cached_property
    def is_alphabet(self) -> bool:
        return all(len(word) == 1 for word in self.words)

    @cached_property
    def _folded(self) -> dict[str, str]:
        return {_fold(word): word for word in sorted(self.words)}  # lower case wins

    def spelling(self, word: str, any_case: bool = True) -> str | None:
        """The grammar's way to write the word, if only typography or capitals differ."""
        plain = word.translate(_TYPOGRAPHY)
        for form in (word, plain, _PENN.get(word), word.replace("/", "\\/")):
            if form in self.words:
                return form
        if not any_case:
            return None
        if plain.lower() in self.words:
            return plain.lower()
        # A treebank's lexicon has words from headlines, in capitals, that a class fits better.
        return None if self.classes else self._folded.get(_fold(word))

    def stand_in(self, word: str, first: bool) -> str | None:
        """The word's class, or else the nearest coarser class that the grammar has."""
        if not self.classes:
            return None
        parts = word_class(word, first).split("-")
        coarser = ("-".join(parts[:length]) for length in range(len(parts), 0, -1))
        for name in (word_class(word, first, self.words), *coarser):
            if name in self.words:
                return name
        return min(self.classes, key=lambda name: len(set(parts) ^ set(name.split("-"))))

    def nearest(self, word: str, most: int = 3) -> list[str]:
        """Known words that look like this one."""
        key = _fold(word)[:_LONGEST_COMPARED]
        alike = [known for known in self._folded if abs(len(known) - len(key)) <= 3]
        return [self._folded[known] for known in difflib.get_close_matches(key, alike, most)]


def _fold(word: str) -> str:
    return word.translate(_TYPOGRAPHY).casefold()
