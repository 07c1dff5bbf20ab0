"""Stacks drawn upright: apart, as a tree that shares bottoms, or as a graph that also shares tops.

The three differ only in which cells the caller gives. Each cell points to those under it.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from itertools import combinations, pairwise, permutations
from math import copysign, inf
from statistics import fmean
from typing import NamedTuple

from ...base.wording import plural
from .layout import spread
from .panels import State
from .picture import BOX, LINE, Picture, Point, Shape, box_width, pin, text_width

TONES = "tone1", "tone2", "tone7"  # for cells; none is like a premise's or a conclusion's

_GAP = 6  # between two cells of a row
_LEAST_RISE, _MOST_RISE = 10, 26  # of a line between two rows
_CELL = BOX + 6
_ARROW = 28  # between a cell and the one that replaces it
_MOST_REORDERED = 3  # tops


class Cell(NamedTuple):
    label: str
    below: Sequence[Hashable] = ()  # the keys of the cells that it points to
    item: Hashable = None
    state: State = "done"
    style: str = ""
    since: int = 0  # the step at which it appears
    caption: str = ""  # stands over a top
    becomes: Hashable = None  # the cell that replaces it. It then stands beside that, on nothing


class _Bend(NamedTuple):
    """Where a long line passes through a row."""

    upper: Hashable
    lower: Hashable
    level: int


def draw_stacks(
    cells: Mapping[Hashable, Cell],
    width: float,
    height: float,
    title: str = "",
    whole: bool = False,
    apart: float = 0,
    untangled: bool = False,
    least: float | None = None,
) -> Picture:
    """Stand the cells on the floor of a room, with the tops from left to right in the order given.

    If they are too tall for it, the bottom rows give way to a count, unless `whole` is set.
    The centres of the tops are at least `apart`. If `untangled`, a few tops may change places,
    so that fewer lines cross. The picture is as wide as the room, or if given only as `least`.
    """
    beside = {key: cells[cell.becomes] for key, cell in cells.items() if cell.becomes in cells}
    levels = _levels({**cells, **beside})
    covered = {lower for cell in cells.values() for lower in cell.below}
    tops = [key for key in cells if key not in covered] or list(cells)[:1]
    tall = max([_CELL, *(BOX + LINE * cell.label.count("\n") for cell in cells.values())])
    over = max((LINE * len(cell.caption.splitlines()) for cell in cells.values()), default=0)
    heading = LINE * len(title.splitlines())
    room = height - over - (heading + BOX - LINE + _GAP if title else 0)
    rows = max(levels.values(), default=0) + 1
    cut = 0
    if not whole and rows * (tall + _LEAST_RISE) > room + _LEAST_RISE:
        cut = min(
            [rows - int((room - LINE) // (tall + _LEAST_RISE)), *map(levels.__getitem__, tops)]
        )
    floor = -LINE - _LEAST_RISE if cut else 0
    pitch = tall + max(_LEAST_RISE, min(_MOST_RISE, (room + floor) / (rows - cut) - tall))
    wide = box_width("", *(cell.label for key, cell in cells.items() if levels[key] >= cut)) - 4
    wide = max(wide, min(96, width / max(3, len(tops)) - _GAP))
    orders = permutations(tops) if untangled and len(tops) <= _MOST_REORDERED else [tops]
    has_room = len(tops) * (wide + _ARROW) <= width + 2 * _ARROW
    apart = max(apart, wide + (_ARROW if beside and has_room else _GAP))
    layouts = (_across(cells, levels, each, wide, width, apart) for each in orders)
    xs = min(layouts, key=lambda xs: _tangle(cells, levels, xs) if untangled else ())

    drawn = [xs[key] for key in cells if levels[key] >= cut] or [0.0]
    middle = (min(drawn) + max(drawn)) / 2

    def place(key: Hashable, level: int) -> Point:
        return xs[key] - middle, floor - tall / 2 - (level - cut) * pitch

    picture, boxes = Picture(), dict[Hashable, Shape]()
    pin(picture, -(least or width) / 2, -height, (least or width) / 2, 0)
    for key, (label, _, item, state, style, since, *_) in cells.items():
        if levels[key] >= cut:
            box = picture.box(*place(key, levels[key]), label, wide, tall, item=item, style=style)
            boxes[key] = box.at(since, state)
    for key in (top for top in tops if top in boxes and cells[top].caption):
        x, y = boxes[key].x, boxes[key].y - (tall + over) / 2 - 3
        reach = (wide + max(wide, text_width(cells[key].caption))) / 2 - 2
        near = (box for box in boxes.values() if abs(box.x - x) < reach)
        if not any(abs(box.y - y) < (tall + over) / 2 for box in near):
            picture.text(x, y, cells[key].caption)  # unless a cell is in its way
    for key, box in boxes.items():
        new = boxes.get(cells[key].becomes)
        if new and _ARROW / 2 < abs(new.x - box.x) - wide < wide:
            ends = [(a.x + copysign(wide / 2, b.x - a.x), a.y) for a, b in ((box, new), (new, box))]
            picture.path("M", ends[0], "L", ends[1], arrow=True, style="strong")
        drawn_before = len(picture.shapes)
        for lower in cells[key].below:
            passed = range(levels[key] - 1, max(levels[lower], cut - 1), -1)
            bends = [place(_Bend(key, lower, level), level) for level in passed]
            if levels[lower] >= levels[key]:
                _draw_loop(picture, box, boxes[lower])
            elif lower in boxes:
                _draw_line(picture, box, boxes[lower], bends)
            else:
                end = bends[-1][0] if bends else box.x, -LINE
                picture.path(*_down_from(box, bends), "L", end, style="dotted")
        for line in picture.shapes[drawn_before:]:
            line.at(cells[key].since)
            if cells[key].state in ("pruned", "waiting"):
                line.style = "dotted"
    if cut:
        left_out = plural(len(cells) - len(boxes), "more cell")
        x = fmean([boxes[key].x for key in boxes if levels[key] == cut] or [0])
        picture.text(x, -LINE / 2, f"{left_out} below", style="quiet")
    if title:
        highest = min((shape.y - shape.height / 2 for shape in picture.shapes[1:]), default=0)
        picture.text(0, min(-height, highest - BOX + LINE - heading) + heading / 2, title)
    return picture


def depth_of(cells: Mapping[Hashable, Cell]) -> int:
    return 1 + max(_levels(cells).values(), default=0)


def _levels(cells: Mapping[Hashable, Cell]) -> dict[Hashable, int]:
    """Find each cell's longest way down. A line that would close a cycle does not count."""
    levels: dict[Hashable, int] = {}
    opened: set[Hashable] = set()
    pending = list(cells)
    while pending:
        key = pending[-1]
        if key not in opened:
            opened.add(key)
            pending += [lower for lower in cells[key].below if lower not in opened]
        elif pending.pop() not in levels:
            levels[key] = 1 + max((levels.get(k, -1) for k in cells[key].below), default=-1)
    return levels


def _across(
    cells: Mapping[Hashable, Cell],
    levels: Mapping[Hashable, int],
    tops: Sequence[Hashable],
    wide: float,
    room: float,
    apart: float,
) -> dict[Hashable, float]:
    """Give each top a column, and stand any other cell under the middle of those above it."""
    wanted: dict[int, dict[Hashable, list[float]]] = defaultdict(lambda: defaultdict(list))
    for column, top in enumerate(tops):
        wanted[levels[top]][top].append((column - (len(tops) - 1) / 2) * apart)
    for key in cells:
        wanted[levels[key]].setdefault(key, [])
    xs: dict[Hashable, float] = {}
    for level in range(max(wanted, default=0), -1, -1):
        row = wanted[level].items()
        roomy = len(row) * (wide + _GAP) <= room  # then a line that passes has a column too
        xs |= spread({k: (fmean(x or [0]), wide * (roomy or k in cells)) for k, x in row}, _GAP)
        for key in wanted[level]:
            upper, lowers = (
                (key[0], [key[1]]) if isinstance(key, _Bend) else (key, cells[key].below)
            )
            for lower in (each for each in lowers if levels[each] < level):
                direct = levels[lower] == level - 1
                wanted[level - 1][lower if direct else _Bend(upper, lower, level - 1)].append(
                    xs[key]
                )
    return xs


def _tangle(
    cells: Mapping[Hashable, Cell], levels: Mapping[Hashable, int], xs: Mapping[Hashable, float]
) -> tuple[int, ...]:
    """Rank a layout: few lines cross, arrows are short and point right, and no line is flat."""
    between: dict[int, list[Point]] = defaultdict(list)  # the two ends of each line under a row
    for key, cell in cells.items():
        for lower in (each for each in cell.below if levels[each] < levels[key]):
            rows = range(levels[key], levels[lower], -1)
            stops = [key, *(_Bend(key, lower, level) for level in rows[1:]), lower]
            for level, (a, b) in zip(rows, pairwise(stops), strict=True):
                between[level].append((xs[a], xs[b]))
    pairs = (pair for lines in between.values() for pair in combinations(lines, 2))
    flattest = max((abs(a - b) for lines in between.values() for a, b in lines), default=0)
    arrows = [round(xs[c.becomes] - xs[key]) for key, c in cells.items() if c.becomes in xs]
    crossings = sum((a[0] - b[0]) * (a[1] - b[1]) < 0 for a, b in pairs)
    return crossings, sum(map(abs, arrows)), -sum(arrows), round(flattest)


def _down_from(upper: Shape, bends: Sequence[Point]) -> list[str | Point]:
    half = upper.height / 2
    parts: list[str | Point] = ["M", (upper.x, upper.y + half)]
    for x, y in bends:
        parts += ["L", (x, y - half), "L", (x, y + half)]
    return parts


def _draw_line(picture: Picture, upper: Shape, lower: Shape, bends: Sequence[Point]) -> None:
    end = lower.x, lower.y - lower.height / 2
    line = picture.path(*_down_from(upper, bends), "L", end, style="strong")
    picture.arcs.append(([upper], lower, line))


def _draw_loop(picture: Picture, upper: Shape, lower: Shape) -> None:
    """Lead a line that closes a cycle round the side with more room, with an arrow."""
    row = [s.x - upper.x for s in picture.shapes if s.form == "box" and s.y in (upper.y, lower.y)]
    side = max((1, -1), key=lambda s: min((s * x for x in row if s * x > 0), default=inf))
    start = upper.x + side * upper.width / 2, upper.y + 5
    end = lower.x + side * lower.width / 2, lower.y - 5
    reach = side * (max(side * start[0], side * end[0]) + 28)
    curve = (reach, start[1] + 12), (reach, end[1] - 12), end
    picture.arcs.append(([upper], lower, picture.path("M", start, "C", *curve, arrow=True)))
