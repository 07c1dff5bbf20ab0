"""Trees in Penn Treebank brackets."""

import re
from functools import lru_cache
from sys import intern

from .. import limits
from ..errors import InputError
from ..grammar import Sentence, Tree
from .text import error_at

_TOKEN = re.compile(
    r"""
      \(\s*+(?P<tag>[^\s()]++)\s++(?P<word>[^\s()]++)\s*+\)
    | \(\s*+(?P<label>[^\s()]*+)
    | (?P<close>\))
    | (?P<bare>[^\s()]+)
    """,
    re.VERBOSE,
)
_ANNOTATED = re.compile(r"([^-=|]+)(?:[-=|][A-Z0-9]+)+")
_TRACE = "-NONE-"
COMMENTS = ("#", "%", ";", "*x*")  # between trees

Open = tuple[str, int, list[Tree | str | None]]  # label, offset, children; None is a removed trace


def read_penn(text: str) -> list[Sentence]:
    """Traces, function tags, indices and the unlabelled outer bracket are removed."""
    sentences = []
    stack: list[Open] = []
    skip_to = 0  # the end of a comment
    for token in _TOKEN.finditer(text):
        if token.start() < skip_to:
            continue
        kind = token.lastgroup
        node: Tree | str | None
        if kind == "word":
            tag, word = intern(token["tag"]), intern(token["word"])
            node = None if tag == _TRACE else Tree(tag, (word,))
        elif kind == "label":
            if stack and not token["label"] and stack[-1][0]:
                raise _unclosed(text, stack[0][1], token.start())
            stack.append((token["label"], token.start(), []))
            limits.check_count(len(stack), limits.MAX_NESTING, "A tree", "levels")
            continue
        elif stack:
            node = _close(stack.pop()) if kind == "close" else intern(token[0])
        elif kind == "close":
            raise error_at(text, token.start(), "This ) closes nothing.", "Remove it.")
        elif token[0].startswith(COMMENTS):
            skip_to = text.find("\n", token.start()) % (len(text) + 1)
            continue
        else:
            cause = f"“{token[0][:40]}” is outside every tree."
            raise error_at(text, token.start(), cause, "Look for an extra ) before it.")
        if stack:
            stack[-1][2].append(node)
        elif isinstance(node, Tree) and (sentence := sentence_of(node)).words:
            sentences.append(sentence)
    if stack:
        raise _unclosed(text, stack[0][1], None)
    return sentences


def sentence_of(tree: Tree) -> Sentence:
    """A tree's words, and their tags if every word has one to itself."""
    words, tags = [], []
    for node in tree.walk():
        if isinstance(node, str):
            words.append(node)
        elif len(node.children) == 1 and isinstance(node.children[0], str):
            tags.append(node.label)
    return Sentence(tuple(words), tuple(tags) if len(tags) == len(words) else None, tree=tree)


def _close(bracket: Open) -> Tree | str | None:
    label, _, children = bracket
    kept = [child for child in children if child is not None]
    if not kept and (children or not label):
        return None
    if not label and len(kept) == 1:
        return kept[0]
    return Tree(_category(label or "ROOT"), kept)


@lru_cache(maxsize=4096)
def _category(label: str) -> str:
    """NP for NP-SBJ-1, and ADVP for ADVP|PRT."""
    annotated = _ANNOTATED.fullmatch(label)
    return intern(annotated[1] if annotated else label)


def _unclosed(text: str, offset: int, following: int | None) -> InputError:
    cause = "This tree is never closed."
    if following is not None:
        line = text.count("\n", 0, following) + 1
        cause = f"This tree is still open at the bracket with no label on line {line}."
    return error_at(text, offset, cause, "Add the missing ), or the missing label.")
