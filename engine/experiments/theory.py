"""What each measure counts, and how fast theory lets it grow with the sentence."""

from collections.abc import Mapping
from typing import Any

from ..declaration import Algorithm
from ..trace.events import COUNTED

TIMES = ("cpu_seconds", "seconds")
MEANINGS: dict[str, str] = {
    "cpu_seconds": "Processor time, without loading and compiling.",
    "seconds": "Time on the clock, without loading and compiling.",
    **{str(kind): meaning for kind, meaning in COUNTED.items()},
    "items": "Distinct items kept, summed over passes.",
    "peak_agenda": "The most items that waited at once, in the agenda, beam or stack.",
}

_SIZES = ("push", "pop", "items", "peak_agenda", "forks")  # one at most for each item
_CHARTS = ("agenda", "cky", "iterative-cky", "knuth", "astar", "earley", "glr")


def meanings(algorithm: Algorithm) -> dict[str, str]:
    return MEANINGS | dict(algorithm.counters)


def bound(algorithm: str, options: Mapping[str, Any], measure: str, model: str = "") -> str:
    """The worst case for a sentence of n words, or nothing if theory gives none.

    `options` has every option's value, and `model` is the model's name.
    """
    timed = measure in TIMES
    match algorithm:
        case "iterative-cky" if measure == "passes":
            return ""
        case "glr" if measure == "forks":
            return "O(n)"
        case _ if algorithm in _CHARTS:
            each = " a pass" if algorithm == "iterative-cky" else ""
            return ("O(n²)" if measure in _SIZES else "O(n³)") + each
        case "beam" | "dp-beam" if measure == "peak_agenda":
            return "O(1)"
        case "beam" if options["stack"] == "copy" and (timed or measure == "cells_copied"):
            return "O(n²)"
        case "pcfg-lr" if timed or measure == "vectors":
            return "O(n)" if options["depth"] or options["formulas"] == "linear" else "O(n²)"
        case "lr" | "pcfg-lr" | "greedy" | "beam" | "dp-beam":
            return "O(n)"
        case "best-first":
            return "exponential"
        case "dp-best-first":
            return "O(n⁶)" if model.endswith(":edge-factored") else "polynomial"
    return ""
