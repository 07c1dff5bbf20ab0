"""A sentence, with whatever a treebank knows about it."""

from dataclasses import dataclass, field

from .tree import Tree


@dataclass(frozen=True)
class Sentence:
    words: tuple[str, ...]
    tags: tuple[str, ...] | None = None
    heads: tuple[int, ...] | None = None  # gold heads, counted from 1, with 0 for the root
    labels: tuple[str, ...] | None = None  # gold dependency labels
    tree: Tree | None = None  # the gold constituency tree
    # Its CoNLL lines as read, with comments, multiword tokens and empty nodes, for saving.
    conll: str = field(default="", compare=False, repr=False)
    # Once it is fitted to a grammar: the words for its trees, if they differ, and what changed.
    typed: tuple[str, ...] = field(default=(), compare=False, repr=False)
    notes: tuple[str, ...] = field(default=(), compare=False, repr=False)

    def __len__(self) -> int:
        return len(self.words)

    def __str__(self) -> str:
        return " ".join(self.words)
