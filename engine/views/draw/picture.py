"""Pictures: boxes, text and lines at fixed places, in pixels at normal zoom, with y downwards."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import lru_cache
from typing import Any, Literal, TypedDict, Unpack

from ...base.wording import BOLD, unmarked
from .panels import Element, Ids, ItemAndParts, Json, State

FONT = 14  # the player scales a picture up, to type of at least 15 px, or 20 px when presenting
LINE = 18  # from one line of text to the next
BOX = 22  # the height of a box with one line
_MARGIN = 5
_SHORT_PATH = 16  # commands and points
# What a presented picture has room for, in these units. A panel's title takes a LINE of it.
ROOM_HEIGHT = 370
ROOM_WIDTH = 700  # beside the lists
WIDE_ROOM = 930  # in a wide tab, or with no lists
SIDE_ROOM = 220  # in the place of the lists
HALF_WIDTH = 470  # what one side of a comparison has room for
MOST_NODES = 300  # past this, draw a summary or a neighbourhood, and say so

# Advance widths in Arial, in ems, rounded up.
_EMS = {0.23: "ijl'‘’", 0.28: " ,.:;!/\\[]|ft", 0.36: '()-{}`r"•“”·', 0.5: "cksvxyzJ*^"}
_EMS |= {0.56: "abdeghnopquL0123456789#$?_", 0.68: "ABEFKPSTVXYZ&+<=>~", 0.79: "CDGHNOQRUw"}
_EMS |= {0.43: "I"}  # the player gives it serifs, to tell it from 1 and l
_EMS |= {0.95: "MWm%", 1.02: "@→←↔⇒…—"}
_EM = {character: em for em, characters in _EMS.items() for character in characters}


@lru_cache(maxsize=8192)
def text_width(text: str) -> float:
    """Measure the longest line of a text."""
    extra = 0.06 * sum(map(len, BOLD.findall(text)))
    return FONT * (max(math.fsum(map(_em, line)) for line in unmarked(text).split("\n")) + extra)


def _em(character: str) -> float:
    if character in _EM:
        return _EM[character]
    return 1.05 if unicodedata.east_asian_width(character) in "WF" else 0.75


@lru_cache(maxsize=8192)
def box_width(*texts: str) -> float:
    """Measure a box that can hold any one of the texts."""
    return max(map(text_width, texts)) + 12


class Links(TypedDict, total=False):
    item: Hashable
    uses: Iterable[ItemAndParts]
    style: str


class Shape(Element):
    """An element with a place: `x` and `y` are its centre."""

    __slots__ = ("form", "height", "more", "width", "x", "y")

    def __init__(
        self, form: str, box: tuple[float, float, float, float], text: str, links: Links
    ) -> None:
        super().__init__(text, **links)
        self.form = form
        self.x, self.y, self.width, self.height = box
        self.more: Json = {}

    def to_json(self, ids: Ids) -> Json:
        found = super().to_json(ids)
        found["form"] = self.form
        found["box"] = (*map(_to_a_tenth, (self.x, self.y, self.width, self.height)),)
        found.update(self.more)
        return found


@lru_cache(maxsize=8192)
def _to_a_tenth(number: float) -> float:
    """A whole number is shorter as JSON, and much quicker to write."""
    rounded = round(number, 1)
    return rounded if rounded % 1 else int(rounded)


Point = tuple[float, float]


class Picture:
    """Lines lie under boxes and text, whatever order they are added in."""

    def __init__(self) -> None:
        self.shapes: list[Shape] = []
        self.arcs: list[tuple[Sequence[Shape], Shape, Shape]] = []  # tails, head, the line itself

    @property
    def width(self) -> float:
        right = max((shape.x + shape.width / 2 for shape in self.shapes), default=0)
        return right - min((shape.x - shape.width / 2 for shape in self.shapes), default=0)

    def box(
        self,
        x: float,
        y: float,
        text: str,
        width: float = 0,
        height: float = 0,
        align: Literal["middle", "start"] = "middle",
        **links: Unpack[Links],
    ) -> Shape:
        """Return a labelled node. If its text will change, give a width that holds the longest."""
        size = (width or box_width(text), height or BOX + LINE * text.count("\n"))
        shape = self._add(Shape("box", (x, y, *size), text, links))
        if align != "middle":
            shape.more["align"] = align
        return shape

    def text(
        self,
        x: float,
        y: float,
        text: str,
        width: float = 0,
        align: Literal["middle", "start", "end"] = "middle",
        **links: Unpack[Links],
    ) -> Shape:
        """`x` is where the text is anchored."""
        width = width or text_width(text)
        centre = x + {"middle": 0, "start": width / 2, "end": -width / 2}[align]
        shape = Shape("text", (centre, y, width, LINE * (1 + text.count("\n"))), text, links)
        if align != "middle":
            shape.more["align"] = align
        return self._add(shape)

    def dot(self, x: float, y: float, radius: float = 4, **links: Unpack[Links]) -> Shape:
        return self._add(Shape("dot", (x, y, 2 * radius, 2 * radius), "", links))

    def path(self, *parts: str | Point, arrow: bool = False, **links: Unpack[Links]) -> Shape:
        """SVG path commands among their points, such as "M", (0, 0), "L", (9, 9)."""
        box, outline = (_kept_outline if len(parts) <= _SHORT_PATH else _outline)(parts, arrow)
        shape = Shape("path", box, "", links)
        shape.more.update(outline)
        return self._add(shape)

    def link(
        self, tail: Shape, head: Shape, bend: float = 0, arrow: bool = True, **links: Unpack[Links]
    ) -> Shape:
        """Draw a line between the borders of two nodes, which bulges `bend` pixels to its left."""
        along = complex(head.x - tail.x, head.y - tail.y)
        side = along / (abs(along) or 1) * -2j * bend
        middle = (tail.x + along.real / 2 + side.real, tail.y + along.imag / 2 + side.imag)
        ends = _border(tail, middle), _border(head, middle)
        line = self.path("M", ends[0], "Q", middle, ends[1], arrow=arrow, **links)
        self.arcs.append(([tail], head, line))
        return line

    def divider(self, text: str, y: float, right: float) -> list[Shape]:
        """Draw a level line from 0 to `right`, with its name in a gap."""
        gap = min(right / 2, text_width(text) / 2 + 12)
        ends = (0, right / 2 - gap), (right / 2 + gap, right)
        lines = [self.path("M", (start, y), "L", (end, y), style="strong") for start, end in ends]
        return [*lines, self.text(right / 2, y, text)]

    def _add(self, shape: Shape) -> Shape:
        self.shapes.append(shape)
        return shape

    def to_json(self, ids: Ids) -> Json:
        shapes = sorted(self.shapes, key=lambda shape: shape.form != "path")
        left = min((s.x - s.width / 2 for s in shapes), default=0) - _MARGIN
        top = min((s.y - s.height / 2 for s in shapes), default=0) - _MARGIN
        right = max((s.x + s.width / 2 for s in shapes), default=0) + _MARGIN
        bottom = max((s.y + s.height / 2 for s in shapes), default=0) + _MARGIN
        place = {shape: number for number, shape in enumerate(shapes)}
        arcs = [[place.get(s) for s in (line, head, *tails)] for tails, head, line in self.arcs]
        return {
            "kind": "picture",
            "bounds": [round(n) for n in (left, top, right - left, bottom - top)],
            "shapes": [shape.to_json(ids) for shape in shapes],
            "arcs": [arc for arc in arcs if None not in arc],
        }


def _outline(
    parts: tuple[str | Point, ...], arrow: bool
) -> tuple[tuple[float, float, float, float], Json]:
    """Return a path's box and its SVG."""
    points = [part for part in parts if not isinstance(part, str)]
    xs, ys = zip(*points, strict=True)
    left, top = min(xs), min(ys)
    width, height = max(xs) - left, max(ys) - top
    outline = {"d": _svg(parts), "tip": _svg(_arrowhead(points))} if arrow else {"d": _svg(parts)}
    return (left + width / 2, top + height / 2, width, height), outline


_kept_outline = lru_cache(maxsize=4096)(_outline)  # a panel's frames repeat their short lines


def _svg(parts: Iterable[str | Point]) -> str:
    return " ".join(
        [p if isinstance(p, str) else f"{_number(p[0])},{_number(p[1])}" for p in parts]
    )


@lru_cache(maxsize=8192)
def _number(number: float) -> str:
    return f"{_to_a_tenth(number):g}"


def _arrowhead(points: list[Point]) -> list[Point]:
    tip = complex(*points[-1])
    before = next((complex(*p) for p in reversed(points) if complex(*p) != tip), tip - 1)
    back = (before - tip) / abs(before - tip)
    return [(c.real, c.imag) for c in (tip, tip + back * (8 + 3.5j), tip + back * (8 - 3.5j))]


def _border(node: Shape, towards: Point) -> Point:
    dx, dy = towards[0] - node.x, towards[1] - node.y
    reach = max(2 * abs(dx) / (node.width or 1), 2 * abs(dy) / (node.height or 1), 1)
    return node.x + dx / reach, node.y + dy / reach


class Flipbook:
    """Turn to a step, and show what is to be seen from then on. All else that it drew is hidden.

    Turn once more after the last page, to end it.
    """

    def __init__(self, picture: Picture | None = None) -> None:
        self.picture = picture or Picture()
        self.step = 0
        self._shapes: dict[Hashable, list[Shape]] = {}
        self._before: dict[Hashable, tuple[State, str | None]] = {}
        self._now: dict[Hashable, tuple[State, str | None]] = {}

    def turn(self, step: int) -> None:
        for key in self._before.keys() - self._now.keys():
            for shape in self._shapes[key]:
                shape.at(self.step, "hidden", "")
        self.step, self._before, self._now = step, self._now, {}

    def show(
        self,
        draw: Callable[..., object],
        *arguments: Any,
        state: State = "done",
        text: str | None = None,
    ) -> None:
        """Show what `draw(picture, *arguments)` adds.

        It is called once for one set of arguments.
        """
        key, look = (draw, arguments), (state, text)
        self._now[key] = look
        if self._before.get(key) == look:
            return
        if key not in self._shapes:
            count = len(self.picture.shapes)
            draw(self.picture, *arguments)
            self._shapes[key] = self.picture.shapes[count:]
        for shape in self._shapes[key]:
            shape.at(self.step, state, shape.text if text is None else text)

    def box(
        self,
        left: float,
        y: float,
        text: str,
        width: float,
        state: State = "done",
        style: str = "",
        item: Hashable = None,
    ) -> None:
        self.show(_box, left, y, width, style, item, state=state, text=text)

    def text(
        self, left: float, y: float, text: str, width: float, state: State = "done", style: str = ""
    ) -> None:
        """`width` is the room that it may take."""
        self.show(_text, left, y, width, style, state=state, text=text)


def _box(picture: Picture, left: float, y: float, width: float, style: str, item: Hashable) -> None:
    picture.box(left + width / 2, y, "", width, style=style, item=item)


def _text(picture: Picture, left: float, y: float, width: float, style: str) -> None:
    picture.text(left, y, "", width, "start", style=style)


def pin(picture: Picture, left: float, top: float, right: float, bottom: float) -> None:
    """Add an unseen line, which keeps a panel's frames at one size whatever they hold."""
    picture.path("M", (left, top), "L", (right, bottom)).at(0, "hidden")
