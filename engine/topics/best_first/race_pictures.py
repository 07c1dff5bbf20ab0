"""The sizes of both searches, as bars and as dots."""

import math
from bisect import bisect
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from ...base.wording import bold, plural, rough_count
from ...models.transitions import Path
from ...trace import Event, History
from ...views.draw.picture import LINE, Flipbook, Picture, Shape, pin, text_width
from ...views.scene import Scene
from .race import GRAPH, SIDES, TREE, Race, side_of
from .view import derived_from
from .wording import Again

COPY = "tone1"  # the style of a derivation that DP would have merged
WIDTH = {TREE: 340, GRAPH: 170}

_MOST_DOTS = 1_200  # in each picture
_MOST_ROWS = 120
_MOST_IN_PROPORTION = 205  # items in a row, past which wide rows are squeezed
_MOST_LINKED = 150  # derivations, past which lines would only smear the dots
_HEIGHT, _HEADING = 246, 104
_BAR, _BAR_ROW = 480, 32  # the length of the larger search's bar, and the way down to the other
_TIGHT, _ROOMY = 1.7, 26  # between the dots of a row
_TOUCHING = 6.5  # dots any closer are staggered, in up to three lines


def row_of(x: Any) -> int:
    """Count a derivation's actions: a shift for each word, less a reduce for each tree."""
    config, trees = x.config, 0
    while config.end and trees < _MOST_ROWS:
        config, trees = config.below, trees + 1
    return int(2 * x.config.end - trees)


def _items(log: Sequence[Event]) -> list[Hashable]:
    items = dict.fromkeys(event.item for event in log if event.item is not None)
    return [item for item in items if not isinstance(item, Again)]


def _is_copy(race: Race, item: Hashable) -> bool:
    return isinstance(item, Path) and race.copy_number[item] > 1


def _unlogged_end(race: Race, side: str) -> int | None:
    """Find the step at which a search goes on unseen, if it does."""
    last = race.logs[side][-1]
    return race.history.steps_where(lambda event: event is last)[0] if last.item is None else None


def outline_levels(race: Race, side: str) -> Sequence[float]:
    """Count the items in each row of a search that goes on past its steps, if they are known."""
    run = race.runs[side]
    if race.is_whole(side):
        return ()
    if run.status == "budget" or run.trace.truncated:
        return race.size.levels if race.size and side == TREE else ()
    rows = Counter(row_of(e.detail) for _, e in run.history.find("push") if e.line != "again")
    return [rows[row] for row in range(max(rows, default=-1) + 1)]


def _draw_name(picture: Picture, race: Race, side: str, x: float, y: float) -> None:
    """Draw a search's name, which is lit on its turns."""
    idle, lit = (picture.box(x, y, bold(SIDES[side]), 130, 26, style=s) for s in ("", "current"))
    idle.at(0)
    step = 1
    for turn in race.turns:
        shown, other = (lit, idle) if side_of(turn[0]) == side else (idle, lit)
        shown.at(step)
        other.at(step, "hidden")
        step += len(turn)
    lit.at(race.history.end, "hidden")
    idle.at(race.history.end)


def _headline(picture: Picture, race: Race, side: str) -> None:
    """Draw a search's name, and its live count in type for the back row."""
    y, nouns = 13 - _HEADING, "stacks"
    _draw_name(picture, race, side, 0, y)
    figure = picture.text(0, y + 43, "0", 80, style="headline").at(0)
    opening = nouns if side == TREE else f"{nouns}, with copies merged"
    caption, copies = picture.text(0, y + 72, opening, WIDTH[side]).at(0), 0
    for count, item in enumerate(_items(race.logs[side]), 1):
        figure.at(born := race.history.born(item), text=f"{count:,}")
        if copies := copies + _is_copy(race, item):
            caption.at(born, text=f"{nouns}, {copies / count:.0%} of them copies")
    if end := _unlogged_end(race, side):
        run, size = race.runs[side], race.size if side == TREE else None
        if size and not size.exact:
            figure.at(end, text=rough_count(size.items))
            caption.at(end, text=f"{nouns}, estimated")
        elif size or run.status != "budget":
            figure.at(end, text=f"{size.items if size else run.counters['items']:,}")
            caption.at(end, text=nouns)
        else:
            figure.at(end, "bad", f"{run.counters['items']:,}")
            caption.at(end, "bad", "out of budget")


def draw_sizes(race: Race) -> Picture:
    """Draw both searches as bars to one scale, between their names and their counts."""
    picture, items = Picture(), {side: _items(race.logs[side]) for side in SIDES}
    most, book = max(1, *map(len, items.values())), Flipbook(picture)
    born = {side: [*map(race.history.born, items[side])] for side in SIDES}
    room = text_width(bold(f"{most:,} stacks so far"))
    for step in sorted({*born[TREE], *born[GRAPH]}):
        book.turn(step)
        counts = {side: bisect(born[side], step) for side in SIDES}
        for row, count in enumerate(counts.values()):
            length = 4 + 4 * round(_BAR / 4 * count / max(1, *counts.values()))
            book.box(0, row * _BAR_ROW, "", length, style="heat5")
            book.text(length + 8, row * _BAR_ROW, f"{bold(plural(count, 'stack'))} so far", room)
    book.turn(race.history.end + 1)
    for row, side in enumerate(SIDES):
        _draw_name(picture, race, side, -75, row * _BAR_ROW)
    return picture


class SearchDots:
    """Draws both searches to one scale. An outline shows what the steps leave out."""

    def __init__(self, scene: Scene, race: Race) -> None:
        self.race = race
        self.drawn: set[Hashable] = set()
        self.row = {item: row_of(race.derivation(item)) for item in scene.lives}
        self.levels = {side: outline_levels(race, side)[:_MOST_ROWS] for side in race.logs}
        deepest = max(self.row.values(), default=0)
        self.rows = min(max(*map(len, self.levels.values()), deepest + 1), _MOST_ROWS)
        self.pitch = min(34, _HEIGHT / self.rows)
        self.widest = 1.0  # the count that fills the tree's panel
        for side, log in race.logs.items():
            counts = [*Counter(map(self.row.get, _items(log))).values(), *self.levels[side], 1]
            self.widest = max(self.widest, max(counts) * WIDTH[TREE] / WIDTH[side])
        self.squeezed = self.widest > _MOST_IN_PROPORTION

    def _width(self, count: float, side: str = TREE) -> float:
        """Measure a row that stands for so many items."""
        full = WIDTH[TREE]
        if self.squeezed:
            power = math.log(full / _TOUCHING, self.widest)
            return min(_TOUCHING * float(count**power), WIDTH[side])
        return max(count * min(_ROOMY, full / self.widest), _TOUCHING * min(count, 3))

    def _by_row(self, side: str) -> list[tuple[list[Hashable], float]]:
        """Give each row's width, and the items that fit in it: the answer's, then those popped."""
        log = self.race.logs[side]
        rows: list[list[Hashable]] = [[] for _ in range(self.rows)]
        answer = set(derived_from(History(log)))
        popped = {event.item for event in log if event.kind == "pop"}
        for item in sorted(_items(log), key=lambda item: (item not in answer, item not in popped)):
            if self.row[item] < self.rows:
                rows[self.row[item]].append(item)
        widths = [self._width(len(row), side) for row in rows]
        gap = max(_TIGHT, sum(widths) / _MOST_DOTS) if self.squeezed else _TIGHT
        return [(row[: math.ceil(w / gap)], w) for row, w in zip(rows, widths, strict=True)]

    def picture(self, side: str) -> Picture:
        race, picture = self.race, Picture()
        dots: dict[Hashable, Shape] = {}
        gap, linked = WIDTH[TREE] / self.widest, len(race.state_of) <= _MOST_LINKED
        radius = min(max(3 if linked else 1.5, gap / 2 - 1), 6, self.pitch / 2)
        for number, (row, width) in enumerate(self._by_row(side)):
            row.sort(key=(lambda item: self._below(item, dots)) if linked else race.history.born)
            row = row if linked else row[1::2][::-1] + row[::2]  # so it grows from its middle
            lines = min(3, math.ceil(_TOUCHING * len(row) / width)) if len(row) > 3 else 1
            for k, item in enumerate(row):
                x = ((k + 0.5) / len(row) - 0.5) * width
                y = number * self.pitch + (k % lines - (lines - 1) / 2) * self.pitch / 3.4
                style = f"swarm {COPY * _is_copy(race, item)}"
                dots[item] = picture.dot(x, y, radius, item=item, style=style)
                dots[item].at(race.history.born(item))
        for step, event in race.history.find("pop"):
            if dot := dots.get(event.item):  # a halo is clear until its item is lit
                picture.dot(dot.x, dot.y, radius + 4, item=event.item, style="word halo").at(step)
        self.drawn.update(dots)
        self._links(picture, dots if linked else {})
        self._outline(picture, side)
        _headline(picture, race, side)
        if side == TREE:
            picture.text(-WIDTH[side] / 2, 0, "start", align="start", style="quiet")
            picture.text(-WIDTH[side] / 2, LINE, "↓ more actions", align="start", style="quiet")
        pin(picture, -WIDTH[side] / 2 - 6, -_HEADING, WIDTH[side] / 2 + 6, _HEIGHT)
        return picture

    def _below(self, item: Hashable, dots: Mapping[Hashable, Shape]) -> float:
        parents = self.race.history.first(item).antecedents
        return dots[parents[-1]].x if parents and parents[-1] in dots else 0

    def _links(self, picture: Picture, dots: Mapping[Hashable, Shape]) -> None:
        """Join each item to those that it extends."""
        for step, event in self.race.history.find("push", "merge"):
            if event.item in dots and event.antecedents and event.antecedents[-1] in dots:
                ends = dots[event.antecedents[-1]], dots[event.item]
                uses = [(event.item, event.antecedents)]
                picture.link(*ends, arrow=False, uses=uses, style="swarm quiet").at(step)

    def _outline(self, picture: Picture, side: str) -> None:
        """Outline the whole of a search that goes on past its steps."""
        levels = enumerate(self.levels[side])
        right = [(self._width(count, side) / 2, k * self.pitch) for k, count in levels]
        points = [*right, *((-x, y) for x, y in reversed(right))]
        if points and (end := _unlogged_end(self.race, side)):
            outline = [part for point in points for part in ("L", point)]
            picture.path("M", *outline[1:], "Z", style="swarm strong dotted").at(end)
