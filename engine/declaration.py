"""How an algorithm is declared. The pages, the command line and the shared tests read this."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, Protocol

from .errors import InputError
from .grammar import Grammar, Lattice, Sentence, Tree
from .wording import listing

Value = str | bool | int | float

_TRUTH = {"true": True, "yes": True, "on": True, "1": True}
_TRUTH |= {"false": False, "no": False, "off": False, "0": False}


@dataclass(frozen=True)
class Option:
    """A setting. The type of its default says how text is read as a value."""

    name: str
    default: Value
    label: str
    help: str
    choices: tuple[str, ...] = ()
    least: float = 0
    most: float = math.inf

    def read(self, given: object) -> Value:
        text = str(given).strip().lower()
        if isinstance(self.default, bool):
            if text in _TRUTH:
                return _TRUTH[text]
            wanted = "true or false"
        elif isinstance(self.default, str):
            if not self.choices:
                return str(given)
            if text in self.choices:
                return text
            wanted = listing(self.choices, conjunction="or")
        else:
            whole = isinstance(self.default, int)
            try:
                number = float(text)
            except ValueError:
                number = math.nan
            within = math.isfinite(number) and self.least <= number <= self.most
            if within and (number.is_integer() or not whole):
                return int(number) if whole else number
            wanted = f"a {'whole ' * whole}number from {self.least:g}"
            wanted += f" to {self.most:g}" if self.most < math.inf else " up"
        raise InputError(f"{self.name} cannot be “{given}”.", fix=f"Use {wanted}.")


def read_options(
    declared: tuple[Option, ...], given: Mapping[str, object], owner: str
) -> dict[str, Any]:
    """Every declared option's value: the given one, checked, or else its default."""
    options = {option.name: option for option in declared}
    values = {name: option.default for name, option in options.items()}
    for name, value in given.items():
        option = options.get(name.replace("_", "-"))
        if option is None:
            known = listing(options, most=len(options))
            raise InputError(f"{owner} has no option “{name}”.", fix=f"It has {known}.")
        values[option.name] = option.read(value)
    return values


BUDGETS = (
    Option("max-items", 5_000_000, "Item budget", "Stop after keeping this many items.", least=1),
    Option("max-seconds", 120.0, "Time budget", "Stop after this many seconds."),
)


@dataclass(frozen=True)
class Job:
    """One input for one algorithm, with every option filled in."""

    source: Any  # the grammar or the model
    input: Sentence | Lattice
    options: Mapping[str, Any]
    count: bool = False  # count the parses
    best: int = 0  # list this many of the best trees

    @property
    def grammar(self) -> Grammar:
        assert isinstance(self.source, Grammar)
        return self.source

    @property
    def sentence(self) -> Sentence:
        assert isinstance(self.input, Sentence)
        return self.input

    @cached_property
    def lattice(self) -> Lattice:
        return self.input if isinstance(self.input, Lattice) else Lattice.of_words(self.input.words)


@dataclass
class Answer:
    """What a search returns. `Answer(False)` with no message lets the engine find the reason."""

    found: bool
    logprob: float | None = None
    tree: Tree | None = None
    heads: list[int] | None = None
    labels: list[str] | None = None
    parses: int | Literal["infinite"] | None = None
    best: list[tuple[float, Tree]] | None = None
    message: str = ""
    warnings: list[str] = field(default_factory=list)
    extra: dict[str, Any] = field(default_factory=dict)  # further fields of the JSON result


class Search(Protocol):
    """Its constructor compiles, off the clock; `run` searches, on it."""

    def run(self) -> Answer: ...


Feature = Literal["lattice", "count", "best"]


@dataclass(frozen=True)
class Algorithm:
    name: str
    title: str
    paper: str
    needs: Literal["grammar", "model", "hypergraph"]
    search: Callable[..., Search]  # (job, trace, **swapped parts)
    pseudocode: str  # a line that events can name ends in `@tag`, or in several
    view: str  # "family.module:function" under engine.views, from a Run to a Scene
    bound: str  # the theoretical cost, as shown beside the counters
    exact: bool = True  # it always returns a best parse
    options: tuple[Option, ...] = ()
    features: tuple[Feature, ...] = ()
    counters: Mapping[str, str] = field(default_factory=dict)  # its own, with their meanings
    views: Mapping[str, str] = field(default_factory=dict)  # others, by title, each with a timeline
    read: Callable[[str], Any] | None = None  # for one that parses no sentence: its input's reader

    @property
    def all_options(self) -> tuple[Option, ...]:
        return self.options + BUDGETS

    @property
    def lines(self) -> list[tuple[str, list[str]]]:
        """The pseudocode as (text, tags)."""
        split = (line.split(" @") for line in self.pseudocode.strip("\n").splitlines())
        return [(text.rstrip(), [tag.strip() for tag in tags]) for text, *tags in split]
