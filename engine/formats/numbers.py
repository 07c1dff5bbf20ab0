"""Probabilities as people write them."""

import math

from ..errors import InputError


def read_probability(text: str) -> float:
    """The natural log of a number from 0 to 1."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if math.isnan(value):
        raise InputError(f"“{text}” is not a number.", fix="Write a probability such as 0.25.")
    if not 0 <= value <= 1:
        raise InputError(f"{text} is not a probability.", fix="Use a number from 0 to 1.")
    return math.log(value) if value else -math.inf
