"""What the transforms need to know about sets of derivations, under max or under sum."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from ..errors import InputError
from .cfg import Rule
from .sums import log_sum

_NEWTON_STEPS = 200  # at worst one bit is gained in each


class Best(NamedTuple):
    logprob: float
    rule: Rule  # at the top of the derivation


def best_derivations(rules: Sequence[Rule]) -> dict[str, Best]:
    """Of each symbol that derives a string, children before parents (Knuth's algorithm)."""
    users: dict[str, list[int]] = defaultdict(list)
    missing = [0] * len(rules)
    score = [rule.logprob for rule in rules]
    heap: list[tuple[float, int]] = []
    for number, rule in enumerate(rules):
        for symbol in rule.rhs:
            if isinstance(symbol, str):
                users[symbol].append(number)
                missing[number] += 1
        if not missing[number]:
            heappush(heap, (-rule.logprob, number))
    found: dict[str, Best] = {}
    while heap:
        _, number = heappop(heap)
        rule = rules[number]
        if rule.lhs not in found:
            found[rule.lhs] = Best(score[number], rule)
            for user in users[rule.lhs]:
                score[user] += score[number]
                missing[user] -= 1
                if not missing[user]:
                    heappush(heap, (-score[user], user))
    return found


def best_masses(rules: Sequence[Rule]) -> dict[str, float]:
    return {symbol: best.logprob for symbol, best in best_derivations(rules).items()}


def summed_masses(rules: Sequence[Rule]) -> dict[str, float]:
    """The log of the sum over each symbol's derivations: a least fixed point, by Newton's method.

    Each unknown is measured in units of its symbol's best derivation, so that none underflows.
    """
    import numpy as np
    from scipy.sparse import coo_matrix, identity
    from scipy.sparse.linalg import splu

    unit = best_masses(rules)
    if not unit:
        return {}
    number = {symbol: n for n, symbol in enumerate(unit)}
    terms = []
    for lhs, rhs, logprob in rules:
        below = [symbol for symbol in rhs if isinstance(symbol, str)]
        if all(symbol in unit for symbol in below):
            weight = math.exp(logprob + sum(unit[symbol] for symbol in below) - unit[lhs])
            terms.append((number[lhs], [number[symbol] for symbol in below], weight))
    size = len(unit)
    mass = np.zeros(size)
    closest: tuple[float, list[float]] = (math.inf, [])  # relative residual, and the masses
    for _ in range(_NEWTON_STEPS):
        x, image = mass.tolist(), np.zeros(size)
        slopes = [(0.0, 0, 0)]
        for head, tails, weight in terms:
            factors = [x[tail] for tail in tails]
            image[head] += weight * math.prod(factors)
            for n, tail in enumerate(tails):
                slopes.append((weight * math.prod(factors[:n] + factors[n + 1 :]), head, tail))
        if mass.all():
            closest = min(closest, (float(np.max(np.abs(image - mass) / mass)), x))
        if closest[0] < 1e-14:
            break
        values, rows, columns = zip(*slopes, strict=True)
        jacobian = coo_matrix((values, (rows, columns)), shape=(size, size))
        try:
            step = splu((identity(size) - jacobian).tocsc()).solve(image - mass)
        except RuntimeError:  # singular
            break
        if not np.all(step >= -1e-6 * (1 + mass)):
            break
        mass += step
    if closest[0] < 1e-6:  # rounding can leave a critical grammar just short of a fixed point
        return {s: unit[s] + math.log(closest[1][n]) for s, n in number.items()}
    raise InputError(
        "The probabilities of this grammar's derivations add up to infinity.",
        fix="Make each symbol's rules sum to 1.",
    )


class Folding(NamedTuple):
    """A semiring over log probabilities: how derivations that become one are scored."""

    plus: Callable[[Iterable[float]], float]
    masses: Callable[[Sequence[Rule]], dict[str, float]]  # `plus` over each symbol's derivations


MAX = Folding(max, best_masses)
SUM = Folding(log_sum, summed_masses)
