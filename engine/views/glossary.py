"""The terms that the player defines on hover."""

import tomllib
from functools import cache

from ..formats.text import read_text
from ..paths import EXAMPLES


@cache
def glossary() -> dict[str, str]:
    terms: dict[str, str] = tomllib.loads(read_text(EXAMPLES / "glossary.toml"))["terms"]
    return terms
