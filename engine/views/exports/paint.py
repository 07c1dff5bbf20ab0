"""The colours and lines of a shape in a file: as the player shows it, or in black for paper."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from ...base.paths import PLAYER
from ..draw.panels import Json


class Paint(NamedTuple):
    """A colour is a name from `palette`, or a tint of one as LaTeX writes it, such as `used!14`."""

    edge: str = "stroke"  # empty for none
    fill: str = "paper"
    text: str = "ink"
    thick: float = 1.2
    dashes: tuple[int, int] | None = None
    bold: bool = False
    italic: bool = False
    struck: bool = False
    size: float = 1  # of the type


Painter = Callable[[Json], Paint]

_FAINT = {"edge": "faint", "text": "soft"}
_HEATS = (10, 25, 45, 65, 88)

# What each style, state and role changes. Later ones win, as in player/colours.css.
_CHANGES: dict[str, dict[str, Any]] = {
    "quiet": _FAINT,
    "word": {"edge": "", "fill": "shade", "italic": True},
    "bare": {"edge": ""},
    "joint": {"italic": True},
    "vertex": {"edge": "ink", "fill": "ink", "text": "paper"},
    "strong": {"edge": "ink", "thick": 2},
    "headline": {"bold": True, "size": 36 / 14},
    "waiting": {"fill": "hot!18", "dashes": (5, 3)},
    "dotted": {"dashes": (2, 3)},
    "ghost": _FAINT | {"dashes": (2, 3), "thick": 1.7},
    "faded": _FAINT,
    **{f"tone{n}": {"edge": f"tone{n}", "fill": f"tone{n}!28"} for n in range(8)},
    **{f"heat{n}": {"fill": f"hot!{share}"} for n, share in enumerate(_HEATS, 1)},
    "pruned": _FAINT | {"dashes": (2, 3), "struck": True},
    "gone": {"struck": False},
    "good": {"edge": "good", "text": "good", "thick": 2},
    "bad": {"edge": "bad", "fill": "bad!14", "text": "bad", "thick": 2},
    "related": {"text": "ink", "thick": 2.6},
    "lit": {"edge": "lit", "fill": "lit!14", "text": "ink", "thick": 2.6},
    "source": {"edge": "used", "fill": "used!14", "text": "ink", "thick": 2.4},
    "selected": {"edge": "lit", "fill": "lit", "text": "paper", "thick": 3},
    "current": {"edge": "made", "fill": "made", "text": "paper", "thick": 3},
    "unchanged": {"fill": "paper", "text": "made", "thick": 3.5},
    # Only slides have these, for their cards and tables.
    "badge": {"edge": "ink", "fill": "ink", "text": "paper"},
    "flat": {"edge": ""},
    "band": {"edge": "", "fill": "shade"},
    "struck": {"struck": True},
}


def marks_of(shape: Json) -> set[str]:
    classes = f"{shape.get('style', '')} {shape.get('role', '')}"
    return {shape["form"], shape["state"], *classes.split()}


def on_screen(shape: Json) -> Paint:
    paint, marks = Paint(), marks_of(shape)
    for mark, changes in _CHANGES.items():
        if mark in marks:
            paint = paint._replace(**changes)
    if "path" in marks:
        return paint._replace(fill=f"{paint.edge}!14" if "area" in marks else "")
    if "text" in marks and marks & {"current", "source", "selected"}:
        return paint._replace(text=paint.edge, bold="source" in marks)
    if {"box", "waiting", "current"} <= marks and "dotted" not in marks:
        return paint._replace(dashes=None)
    if "dot" in marks and not marks & {"waiting", "ghost"}:
        return paint._replace(fill=paint.edge)
    return paint


def on_paper(shape: Json) -> Paint:
    ink = "soft" if is_faint(shape) else "ink"
    edge = "" if "word" in shape.get("style", "") else ink
    fill = {"dot": edge, "path": ""}.get(shape["form"], "paper")
    return Paint(edge, fill, ink, 1, (5, 3) if is_dashed(shape) else None)


def is_dashed(shape: Json) -> bool:
    return shape["state"] in ("waiting", "ghost", "pruned") or "dotted" in shape.get("style", "")


def is_faint(shape: Json) -> bool:
    return shape["state"] in ("faded", "ghost", "pruned") or "quiet" in shape.get("style", "")


@cache
def palette() -> dict[str, str]:
    """Read the player's light colours, each as six hexadecimal digits."""
    css = (PLAYER / "colours.css").read_text("utf-8")
    named = re.findall(r"^  --(\w+): light-dark\(#(\w{6})", css, re.MULTILINE)
    return dict(named + re.findall(r"\.(tone\d) \{ --tone: #(\w{6})", css))


def rgb(colour: str) -> str:
    """Write a colour for SVG."""
    if not colour:
        return "none"
    name, _, percent = colour.partition("!")
    share = int(percent or 100) / 100
    mixed = (round(255 + share * (part - 255)) for part in bytes.fromhex(palette()[name]))
    return f"#{bytes(mixed).hex()}"
