"""How many states best-first search pushes, without and with DP, as one thing is varied."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from ..grammar import Sentence
from ..run import Run, parse
from .picture import Picture

BUDGET = 10_000  # states, for each run of a comparison
SEARCHES = {"best-first": "without DP", "dp-best-first": "with DP"}

_STYLES = {"best-first": "tone4", "dp-best-first": "tone0"}
_SECONDS = 3.0  # DP can merge for long without keeping a new state
_MOST_LENGTHS = 15
_TEMPERATURES = (0.5, 1, 1.5, 2, 3, 4)
_WIDTH, _HEIGHT = 420, 380


class Point(NamedTuple):
    x: float
    states: int
    finished: bool  # or else it ran out of budget, and `states` is a lower bound


def rival(
    run: Run, algorithm: str, sentence: Sentence | None = None, record: int = 0, **changes: Any
) -> Run:
    """The same model and options under one of the two searches, within the budget."""
    options = {**run.job.options, **changes}
    options["max-items"] = min(options["max-items"], BUDGET)
    options["max-seconds"] = min(options["max-seconds"], _SECONDS)
    if algorithm == "best-first":
        options.pop("lazy", None)
    return parse(run.job.source, sentence or run.job.sentence, algorithm, options, record=record)


def by_length(run: Run) -> list[Point]:
    """On ever longer beginnings of the run's sentence."""
    whole = run.job.source.tagged(run.job.sentence)
    stride = math.ceil(len(whole) / _MOST_LENGTHS) or 1
    lengths = range(len(whole) - stride, 0, -stride)[::-1]
    runs = (
        (n, rival(run, run.algorithm.name, Sentence(whole.words[:n], whole.tags[:n])))
        for n in lengths
    )
    return _curve(runs, len(whole), run)


def by_temperature(run: Run) -> list[Point]:
    now = run.job.options["temperature"]
    runs = ((t, rival(run, run.algorithm.name, temperature=t)) for t in _TEMPERATURES if t != now)
    return _curve(runs, now, run)


def _curve(others: Iterable[tuple[float, Run]], now: float, run: Run) -> list[Point]:
    """The run's own point, and the others as far as the first that hits the budget."""
    points = [Point(now, run.counters["items"], run.status != "budget")]
    for x, other in others:
        points.append(Point(x, other.counters["items"], other.status != "budget"))
        if not points[-1].finished:
            break
    return sorted(points)


def log_plot(curves: Mapping[str, Sequence[Point]], axis: str, now: float) -> Picture:
    """The count's axis is fixed, so that a curve is seen to move from one setting to the next."""
    picture = Picture()
    right = max([now, *(point.x for points in curves.values() for point in points)]) or 1

    def place(x: float, states: float) -> tuple[float, float]:
        return _WIDTH * x / right, -_HEIGHT * math.log(max(states, 1), BUDGET)

    for states in (10**power for power in range(int(math.log10(BUDGET)) + 1)):
        picture.path("M", place(0, states), "L", place(right, states)).at(0, "faded")
        picture.text(-8, place(0, states)[1], f"{states:,}", align="end", style="quiet")
    step = next(m * 10**p for p in range(9) for m in (1, 2, 5) if right / (m * 10**p) <= 8)
    for tick in range(step, int(right) + 1, step):
        picture.text(place(tick, 1)[0], 14, f"{tick:,}", style="quiet")
    picture.text(_WIDTH / 2, 36, axis)
    picture.text(4, place(0, BUDGET)[1] + 12, "the budget", align="start", style="quiet")
    picture.path("M", place(now, 1), "L", place(now, BUDGET), style="dotted")

    for k, (name, points) in enumerate(curves.items()):
        style = _STYLES[name]
        for before, point in pairwise(points):
            ends = place(before.x, before.states), place(point.x, point.states)
            weight = "strong" if point.finished else "dotted"
            picture.path("M", ends[0], "L", ends[1], style=f"{weight} {style}")
        for point in points:
            dot = picture.dot(
                *place(point.x, point.states), 4.5 if point.finished else 7, style=style
            )
            dot.at(0, "done" if point.finished else "waiting")
        here = next(point for point in points if point.x == now)
        count = f"{here.states:,}" if here.finished else f"over {here.states:,}"
        picture.dot(0, -_HEIGHT - 44 + 20 * k, 5, style=style)
        picture.text(12, -_HEIGHT - 44 + 20 * k, f"{SEARCHES[name]}: {count}", align="start")
    return picture
