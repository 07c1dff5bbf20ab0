"""A weighted sample of one level of the tree of derivations."""

import numpy as np
from numpy.typing import NDArray

from ...trace import SLACK, OutOfBudget

_MOST = 1e280  # well short of the largest float
_BANDS = 24  # of cost, each with an equal share of a sample

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]


def thinned(
    scores: Floats, weights: Floats, words: Integers, width: int, random: np.random.Generator
) -> tuple[Integers, Floats]:
    """The places of about `width` derivations, each weighted by one over its chance, so that no
    total is biased. `words` is how many each has read.

    The cheap ones are few but have most of the descendants, so each band of cost gets a like share.
    """
    if weights.max() > _MOST:
        raise OutOfBudget(f"It has more than {_MOST:g} states.")
    bands = ((scores - scores.min()) / (np.ptp(scores) + SLACK) * _BANDS).astype(int)
    chances = _chances(weights / np.bincount(bands, weights)[bands], width)
    order = np.lexsort((scores, words))
    marks = np.floor(np.cumsum(np.append(random.random(), chances[order])))
    kept = order[np.diff(marks) > 0]
    return kept, weights[kept] / chances[kept]


def _chances(shares: Floats, total: int) -> Floats:
    """In proportion to the shares and adding up to `total`, but none above 1."""
    falling = np.sort(shares)[::-1]
    rest = np.cumsum(falling[::-1])[::-1][:total]
    scales = (total - np.arange(total)) / rest  # if the k largest are certain
    chances: Floats = shares * scales[np.argmax(scales * falling[:total] <= 1)]
    return chances.clip(max=1.0)
