"""Uploaded files, as the text that goes in an editor. Nothing here opens a path."""

from collections.abc import Sequence

from .. import limits
from ..errors import InputError
from ..grammar.induction import induce
from .grammars import read_grammar
from .lattices import read_lattice
from .recognition import grammar_format
from .text import clean, decode, named
from .treebanks import read_treebank
from .writing import write_grammar

Upload = tuple[str, bytes]  # a file's name, for messages, and its content


def upload_text(uploads: Sequence[Upload]) -> str:
    """The files one after another, as with a Berkeley grammar and its lexicon."""
    limits.check_size(sum(len(data) for _, data in uploads), limits.MAX_EDITOR_BYTES, "The upload")
    texts = []
    for name, data in uploads:
        with named(name):
            texts.append(clean(decode(data)).rstrip("\n") + "\n")
    return "".join(texts)


def grammar_text(uploads: Sequence[Upload], format: str | None = None) -> str:
    """The text as it is, once it is known to read. A treebank gives the PCFG induced from it.

    XML, and a format that has to be named, are rewritten in NLTK's format.
    """
    text, source = upload_text(uploads), " + ".join(name for name, _ in uploads)
    try:
        grammar = read_grammar(text, source=source, format=format)
    except InputError:
        if format or not text.lstrip().startswith("("):
            raise
        trees = (sentence.tree for sentence in read_treebank(text, source))
        return write_grammar(induce(tree for tree in trees if tree))
    return write_grammar(grammar) if format or grammar_format(text) == "jflap" else text


def lattice_text(upload: Upload) -> str:
    text = upload_text([upload])
    read_lattice(text, source=upload[0])
    return text
