"""The states that each search keeps, as curves on a logarithmic axis."""

import math
from collections.abc import Sequence
from itertools import pairwise

from ...parsers.dependency.without_dp import forecast, is_usual
from ...wording import rough_count
from ..draw.later import Later
from ..draw.panels import Element, KeyEntry, Panel, Tab, Table
from ..draw.picture import Picture
from . import growth
from .growth import GrowthPoint
from .race import Race

_WITHOUT, _WITH = "tone4", "tone0"
_WIDTH, _HEIGHT = 400, 300
_LEAST_DECADES = 4  # so that a small curve is seen to move from one setting to the next
_KEY = [
    KeyEntry("", "without DP", style=_WITHOUT),
    KeyEntry("", "with DP", style=_WITH),
    KeyEntry("", "counted (a solid dot)"),
    KeyEntry("", "estimated (a hollow dot, on a bar for its 99% interval)", "waiting"),
]


def growth_tab(race: Race) -> Tab:
    return Tab("Growth", Later(lambda: _panels(race)), wide=True)


def _panels(race: Race) -> list[Panel]:
    run, size = race.graph, race.size
    options, usual = run.job.options, is_usual(race.tree.job)

    def panel(title: str, axis: str, now: float, others: list[GrowthPoint], note: str) -> Panel:
        own = size and usual and run.status == "parsed"
        points = (
            [*others, GrowthPoint(now, run.counters["items"], size)] if size and own else others
        )
        if not points:
            return Panel(title, Table(rows=[["There is nothing to plot."]]))
        points.sort(key=lambda point: point.x)
        note += "" if usual else " The bound and the priority are ignored."
        plot = Panel(title, _log_plot(points, axis, now), key=_KEY, note=note)
        shown = next((point for point in points if point.x == now), points[-1])
        plot.caption = Element(
            f"At {axis.format(f'{shown.x:g}')}: {shown.with_dp:,} states with DP. Without it, "
            f"{shown.without_dp}, in {forecast(shown.without_dp.items)}."
        )
        return plot

    note = "The axis is logarithmic, so a straight line is exponential."
    words = len(run.job.sentence)
    panels = [panel("States against length", "{} words", words, growth.by_length(run), note)]
    if run.job.model.learner == "maxent":
        note = "The less sure the model is, the more derivations cost less than the best parse."
        curve, now = growth.by_temperature(run), options["temperature"]
        panels.append(panel("States against temperature", "temperature {}", now, curve, note))
    return panels


def _log_plot(points: Sequence[GrowthPoint], axis: str, now: float) -> Picture:
    picture = Picture()
    right = max(now, points[-1].x) or 1
    most = max(max(point.with_dp, point.without_dp.high) for point in points)
    decades = max(_LEAST_DECADES, math.ceil(math.log10(most)))

    def place(x: float, states: float) -> tuple[float, float]:
        return _WIDTH * x / right, -_HEIGHT * math.log10(max(states, 1)) / decades

    for power in range(0, decades + 1, math.ceil(decades / 8)):
        picture.path("M", place(0, 10**power), "L", place(right, 10**power), style="quiet")
        label = rough_count(10**power).replace(".0e", "e")
        picture.text(-8, place(0, 10**power)[1], label, align="end", style="quiet")
    step = next(m * 10**p for p in range(9) for m in (1, 2, 5) if right / (m * 10**p) <= 8)
    for tick in range(step, int(right) + 1, step):
        picture.text(place(tick, 1)[0], 16, f"{tick:,}", style="quiet")
    picture.text(_WIDTH / 2, 36, axis.format("").strip())
    picture.text(place(now, 1)[0], -_HEIGHT - 14, "now", style="quiet")
    picture.path("M", place(now, 1), "L", place(now, 10**decades), style="dotted quiet")

    for before, (x, with_dp, size) in pairwise(points):
        ends = place(before.x, before.with_dp), place(x, with_dp)
        picture.path("M", ends[0], "L", ends[1], style=f"strong {_WITH}")
        ends = place(before.x, before.without_dp.items), place(x, size.items)
        line = picture.path("M", ends[0], "L", ends[1], style=f"strong {_WITHOUT}")
        line.at(0, "done" if size.exact else "waiting")
    for x, with_dp, size in points:
        picture.dot(*place(x, with_dp), 4.5, style=_WITH)
        dot = picture.dot(*place(x, size.items), 4.5, style=_WITHOUT)
        if not size.exact:
            dot.at(0, "waiting")
            picture.path("M", place(x, size.low), "L", place(x, size.high), style=_WITHOUT)
    return picture
