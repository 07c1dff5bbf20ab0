"""Scoring a beam's states, with and without feature sharing (Goldberg et al. 2013, section 6)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import exp, log
from operator import itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from .features import FeatureSet, Key
from .model import Model, Scorer
from .transitions import Atoms, Legal

if TYPE_CHECKING:
    from .linear import LinearModel

_REMEMBERED = 1024  # entries in a cache: signatures recur within a few steps, or hardly at all

# A signature is the atoms that begin in one of these ways. A template belongs to the first one
# that holds all its atoms.
SIGNATURES: dict[str, tuple[tuple[str, ...], ...]] = {
    "arc-standard": (("s0w", "s0t", "s1w", "s1t", "q", "d"), ("",)),
    "arc-eager": (
        ("S0w", "S0p", "N0w", "N0p", "N1", "N2", "d"),
        ("S0p", "N0"),
        ("",),
    ),
}


class Scoring:
    """Scores every state afresh."""

    def __init__(self, model: Model, temperature: float = 1.0) -> None:
        self.scores: Scorer = model.scorer(temperature)
        self.templates = len(model.features.templates)

    def counts(self, asked: int) -> dict[str, int]:
        """The counters, after `asked` states."""
        return {"scorings": asked, "cache_hits": 0, "features": asked * self.templates}


class SharedScoring(Scoring):
    """Remembers a state's scores by all that the model reads of it. For a new state, a trained
    model adds up partial scores, each remembered by a smaller signature.
    """

    def __init__(self, model: Model, temperature: float = 1.0) -> None:
        super().__init__(model, temperature)
        self.misses = 0
        self.parts: list[tuple[Part, Any]] = []
        afresh, kernel = self.scores, model.features.kernel
        # Unscaled weights add up to the same double in any order, so ties fall the same way.
        if hasattr(model, "weights") and temperature == 1:
            afresh = self._by_parts(model)  # type: ignore[arg-type]
        cache: dict[Key, Sequence[float]] = {}

        def scores(atoms: Atoms, legal: Legal) -> Sequence[float]:
            signature = kernel(atoms), legal
            found = cache.get(signature)
            if found is None:
                if not self.misses % _REMEMBERED:
                    cache.clear()
                self.misses += 1
                found = cache[signature] = afresh(atoms, legal)
            return found

        self.scores = scores

    def _by_parts(self, model: LinearModel) -> Scorer:
        self.parts = [(part, _partial_scorer(model, part)) for part in _parts(model.features)]
        (first, first_sums), *others = [(part.signature, sums) for part, sums in self.parts]
        normalised = model.superior

        def scores(atoms: Atoms, legal: Legal) -> list[float]:
            if normalised and len(legal) < 2:
                return [0.0] * len(legal)
            total = first_sums(first(atoms))
            for signature, sums in others:
                total = total + sums(signature(atoms))
            every = total.tolist()
            logits = [every[action] for action in legal]
            if not normalised:
                return logits
            top = max(logits)
            norm = top + log(sum([exp(logit - top) for logit in logits]))
            return [logit - norm for logit in logits]

        return scores

    def counts(self, asked: int) -> dict[str, int]:
        counts = super().counts(self.misses)
        uses = [(len(part.templates), sums.cache_info()) for part, sums in self.parts]
        counts["cache_hits"] = asked - self.misses + sum(use.hits for _, use in uses)
        if uses:
            counts["features"] = sum(size * use.misses for size, use in uses)
        return counts


class Part(NamedTuple):
    """Some of a feature set's templates, by number, each with its value as read off `signature`."""

    signature: Callable[[Atoms], Key]
    templates: dict[int, Callable[[Key], Key]]


@lru_cache(maxsize=16)
def _parts(features: FeatureSet) -> list[Part]:
    names, left = features.system.atom_names, dict(enumerate(features.templates))
    parts = []
    for starts in SIGNATURES[features.system.name]:
        inside = {t: atoms for t, atoms in left.items() if all(a.startswith(starts) for a in atoms)}
        left = {t: atoms for t, atoms in left.items() if t not in inside}
        read = sorted({atom for atoms in inside.values() for atom in atoms})
        if read:
            read *= 2 if len(read) == 1 else 1  # so that the signature is a tuple
            keys: dict[int, Callable[[Key], Key]] = {
                t: itemgetter(*map(read.index, atoms)) for t, atoms in inside.items()
            }
            parts.append(Part(itemgetter(*map(names.index, read)), keys))
    return parts


def _partial_scorer(model: LinearModel, part: Part) -> Any:
    """From a signature to what its features add to every action."""
    import numpy as np

    lookups = [(model.weights.rows[t].get, key) for t, key in part.templates.items()]
    take, add_up = model.weights.matrix.take, np.ones(len(lookups)).dot

    @lru_cache(maxsize=_REMEMBERED)
    def sums(signature: Key) -> Any:
        return add_up(take([row(key(signature), 0) for row, key in lookups], 0))

    return sums
