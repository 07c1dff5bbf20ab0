"""A run described in plain text, as the pages and the bundled examples hold it."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

from .algorithms import find_algorithm
from .declaration import Job, Value
from .formats import read_grammar, read_lattice, read_text
from .paths import EXAMPLES, ROOT
from .run import Run, execute, make_job

_compiled_grammar = lru_cache(maxsize=16)(read_grammar)


@dataclass(frozen=True)
class Setup:
    """Everything that a run depends on. It holds contents, never a path to them."""

    algorithm: str = "agenda"
    grammar: str = ""
    sentence: str = ""
    lattice: str = ""  # parsed instead of the sentence, unless it is empty
    start: str = ""
    options: dict[str, Value] = field(default_factory=dict)
    view: str = ""  # the title of one of the algorithm's other views

    def job(self) -> Job:
        algorithm = find_algorithm(self.algorithm)
        if algorithm.read:
            return make_job(algorithm, algorithm.read(self.grammar), self.sentence, self.options)
        grammar = _compiled_grammar(self.grammar, start=self.start or None, source="Grammar")
        words = read_lattice(self.lattice, source="Lattice") if self.lattice else self.sentence
        return make_job(algorithm, grammar, words, self.options)

    def run(self, record: bool | int = True) -> Run:
        return execute(find_algorithm(self.algorithm), self.job(), record)


@dataclass(frozen=True)
class Example:
    title: str
    note: str  # what to watch for
    setup: Setup


@cache
def examples(topic: str) -> tuple[Example, ...]:
    """The examples in `examples/setups/TOPIC.toml`. A key `X-file` fills X from a bundled file."""
    found = []
    for entry in tomllib.loads(read_text(EXAMPLES / "setups" / f"{topic}.toml"))["example"]:
        fields: dict[str, Any] = {
            key.removesuffix("-file"): read_text(ROOT / value) if key.endswith("-file") else value
            for key, value in entry.items()
        }
        found.append(Example(fields.pop("title"), fields.pop("note"), Setup(**fields)))
    return tuple(found)
