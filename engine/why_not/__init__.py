"""Why a run did not return the tree that its user expected."""

from ..errors import InputError
from ..formats.text import named
from ..run import Run
from .constituency import why_not_tree
from .dependency import why_not_heads
from .verdict import Verdict

__all__ = ["Verdict", "why_not"]


def why_not(run: Run, expected: str) -> Verdict:
    """`expected` is a bracketed tree, or heads such as “2 0 2”. The run should be recorded."""
    if run.algorithm.read:
        cause = f"{run.algorithm.name} parses no sentence, so it has no tree to compare."
        raise InputError(cause, fix="Choose a parser.")
    with named("Expected tree"):
        return (why_not_heads if run.algorithm.needs == "model" else why_not_tree)(run, expected)
