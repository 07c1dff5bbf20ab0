"""Numbers, words and lists as a teacher would write them."""

import math
import re
import sys
from collections.abc import Iterable, Sequence
from functools import lru_cache

_CHOICES = {"lr0": "LR(0)", "slr1": "SLR(1)", "lalr1": "LALR(1)", "lr1": "LR(1)", "yacc": "as Yacc"}
_CHOICES |= {"sx": "SX", "sx-tags": "SX + tags", "tss": "TSS", "copy": "copied", "dfsa": "DFSA"}
_CHOICES |= {"viterbi": "Viterbi", "boolean": "Boolean", "fewest-nodes": "fewest nodes"}
_CHOICES |= {"all": "all at once", "goal": "at the goal", "exhaust": "when empty"}
_CHOICES |= {"gss": "GSS", "maxent": "MaxEnt", "upos": "UPOS", "xpos": "XPOS"}
_CHOICES |= {
    "cnf": "Chomsky normal form",
    "no-empty": "no empty rules",
    "no-unary": "no unary rules",
}
_CHOICES |= {"no-left-recursion": "no left recursion"}


def choice(value: str) -> str:
    """Return an option's value as a book prints it, where that is not how it is typed."""
    return _CHOICES.get(value, value)


_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@lru_cache(maxsize=8192)
def probability(logprob: float) -> str:
    """Write a natural log as a probability to three figures, however small it is."""
    if logprob <= -sys.float_info.max:
        return "0"
    if logprob == math.inf:
        return "∞"
    logprob += 1e-10  # a half rounds up, in whatever order its logs were summed
    if -9.3 < logprob < 9.3:
        return f"{math.exp(logprob):.3g}"
    exponent, fraction = divmod(logprob / math.log(10), 1)
    mantissa = round(10**fraction, 2)
    if mantissa >= 10:
        mantissa, exponent = 1, exponent + 1
    return f"{mantissa:g}e{int(exponent)}"


@lru_cache(maxsize=8192)
def decimal(number: float, spec: str = ".2f") -> str:
    """Rounded to two places, with a true minus sign and never −0."""
    return format(round(number, 2) + 0.0, spec).replace("-", "−")


@lru_cache(maxsize=8192)
def score_text(score: float) -> str:
    """Return a score or cost to two places, or to none if it is whole."""
    return f"{score:z.2f}".replace("-", "−").removesuffix(".00")


def typed_number(number: float) -> str:
    """Write a sum of numbers that a user typed, with all their digits and no rounding noise."""
    return f"{round(number, 10):z.10g}".replace("-", "−").replace("inf", "∞")


def large_count(count: int) -> str:
    """Write a count in full up to nine digits, and then as 1.2e15."""
    digits = len(str(count)) if count < 10**300 else int(count.bit_length() * 0.30103)
    return f"{count:,}" if digits < 10 else f"{count / 10 ** (digits - 1):.1f}e{digits - 1}"


def rough_count(count: float) -> str:
    """Return an estimate to three figures: 509,000, or from ten million on, 7.2e14."""
    return (
        f"{float(f'{count:.3g}'):,.0f}"
        if count < 1e7
        else f"{count:.1e}".replace("e+0", "e").replace("e+", "e")
    )


_TIME_UNITS = {"ms": 1e-3, "s": 1, "minutes": 60, "hours": 3600, "days": 86_400, "years": 3.156e7}
_SIZE_UNITS = {unit: 1000.0**k for k, unit in enumerate(("bytes", "kB", "MB", "GB", "TB", "PB"))}


def _in_units(amount: float, units: dict[str, float]) -> str:
    """Write an amount to two figures, in the largest unit of which it has two or more."""
    unit = next((unit for unit in reversed(units) if amount >= 2 * units[unit]), next(iter(units)))
    number = float(f"{amount / units[unit]:.2g}")
    return f"{rough_count(number) if number >= 10 else format(number, 'g')} {unit}"


def duration(seconds: float) -> str:
    return _in_units(seconds, _TIME_UNITS)


def byte_size(size: float) -> str:
    return _in_units(size, _SIZE_UNITS)


def subscript(number: int) -> str:
    return str(number).translate(_SUBSCRIPTS)


def shortened(text: str, most: int = 14) -> str:
    """Cut a text to at most that many characters, with an ellipsis if any are left out."""
    return text if len(text) <= most else text[: most - 1] + "…"


def plural(count: int, noun: str, nouns: str = "") -> str:
    return f"{count:,} {noun if count == 1 else nouns or noun + 's'}"


def listing(things: Iterable[object], most: int = 6, conjunction: str = "and") -> str:
    """`a, b and c`, cut short past `most`."""
    names = [str(thing) for thing in things]
    if len(names) > most:
        names[most:] = [f"{len(names) - most:,} more"]
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} {conjunction} {names[-1]}"


def first_lines(lines: Sequence[str], most: int) -> list[str]:
    """Keep at most that many lines, of which the last says how many are left out."""
    if len(lines) <= most:
        return list(lines)
    return [*lines[: most - 1], f"and {len(lines) - most + 1:,} more"]


def marks_quoted(rule: str) -> str:
    """Quote the words of a rule that would read as the punctuation of a sentence."""
    return re.sub(r"(?<= )[;,.:!?]+(?= |$)", r"“\g<0>”", rule)


def around_dot(before: Sequence[str], after: Sequence[str], most: int = 12) -> list[str]:
    """List the two sides of a dotted rule, each cut short at its far end."""
    left = before if len(before) <= most else ["…", *before[1 - most :]]
    right = after if len(after) <= most else [*after[: most - 1], "…"]
    return [*left, "•", *right]


def abridged(words: Sequence[str], most: int) -> str:
    """Write a stretch of the sentence, with its middle left out if it is long."""
    if len(words) > most:
        words = [*words[: most // 2], "…", *words[-(most // 2) :]]
    return " ".join(words)


def quoted(words: Sequence[str], most: int = 8) -> str:
    return f"“{abridged(words, most)}”"


# Bold text stands between two invisible marks, which are taken out of anything that a user types.
BOLD = re.compile("\u2068([^\u2069]*)\u2069")


def bold(text: str) -> str:
    return f"\u2068{text}\u2069"


def unmarked(text: str) -> str:
    """Take the marks of bold text out, for a terminal or a file."""
    return text.replace("\u2068", "").replace("\u2069", "")
