"""The parts of a slide that the player leaves to the browser: the card, tables and the footer.

Each becomes a drawing, so that a slide holds nothing else.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, zip_longest

from ...base.wording import BOLD, bold, unmarked
from ..draw.panels import Json
from ..draw.picture import BOX, LINE, box_width, text_width
from .stills import Drawing, Grid, bounds_of

_GAP = 20
_BETWEEN = 5  # the tiles of a card
_MOST_RANKED = 5  # rows, since a class reads only the top of a list
_BADGE = 110  # the least width


def shape(form: str, left: float, top: float, width: float, height: float, **look: str) -> Json:
    box = (left + width / 2, top + height / 2, width, height)
    return {"form": form, "box": box, "state": "done", "text": "", "align": "start"} | look


def label(left: float, top: float, text: str, **look: str) -> Json:
    height = LINE * (1 + text.count("\n"))
    return shape("text", left, top, text_width(text), height, text=text, **look)


def drawing(shapes: Sequence[Json], title: str = "") -> Drawing:
    return Drawing(title, bounds_of([each["box"] for each in shapes]), dict(enumerate(shapes)), [])


def wrapped(text: str, width: float) -> str:
    """Break a text into lines. Bold words are marked one by one, and joined again in each line."""
    lines = []
    for paragraph in BOLD.sub(lambda m: " ".join(map(bold, m[1].split(" "))), text).split("\n"):
        first, *words = paragraph.split(" ")
        lines.append(first)
        for word in words:
            if text_width(longer := f"{lines[-1]} {word}") <= width:
                lines[-1] = longer
            else:
                lines.append(word)
    opening, closing = bold(" ").split(" ")
    return "\n".join(lines).replace(f"{closing} {opening}", " ")


def card(verb: str, move: Json, says: str, width: float) -> Drawing:
    """Set a badge, and beside it a move's inference over a sentence."""
    name = bold(verb.upper())
    left = max(_BADGE, box_width(name))
    badge = shape("box", 0, -15, left, 30, text=name, style="badge", align="middle")
    left += _GAP
    room = max(width - left, _BADGE)
    shapes, x, top = [], 0.0, 0.0
    for tile in _inference(move):
        across = tile["box"][2]
        if x and x + across > room:
            x, top = 0, top + BOX + _BETWEEN
        shapes.append(tile | {"box": (left + x + across / 2, top + BOX / 2, *tile["box"][2:])})
        x += across + _BETWEEN
    top += BOX + _BETWEEN if shapes else 0
    if says:
        shapes.append(label(left, top, wrapped(says, room)))
        top += shapes[-1]["box"][3]
    return drawing([badge | {"box": (badge["box"][0], top / 2, *badge["box"][2:])}, *shapes])


def _inference(move: Json) -> Iterator[Json]:
    """Yield a tile for each premise and for the conclusion, with the signs between them."""

    def tile(term: Sequence[str], role: str, style: str = "") -> Json:
        text = " ".join(term[0].split("\n")) + (f"  {bold(term[1])}" if term[1] else "")
        return shape("box", 0, 0, box_width(text), BOX, text=text, role=role, style=style)

    premises, sign = move.get("premises", ()), move.get("sign", "")
    own = {*(move.get("conclusion") or ())[2:], *move.get("made", ())} - {-1}
    roles = dict.fromkeys(own, "current unchanged") | ({-1: ""} if "relations" in move else {})
    tiles = [tile(each, roles.get(each[2], "source")) for each in premises]
    signs = move.get("relations") or (sign.split(" ") * len(tiles))[: max(0, len(tiles) - 1)]
    if conclusion := move.get("conclusion"):
        look = ("current unchanged", "struck") if move.get("lost") else ("current", "")
        tiles.insert(0 if "relations" in move else len(tiles), tile(conclusion, *look))
        signs = [*signs, "gives" if len(premises) == 1 else "=" if sign else "give"]
    for each, before in zip(tiles, ["", *signs], strict=False):
        if before:
            yield label(0, 0, before)
        yield each


def footer(parts: Iterable[tuple[Json | None, str]]) -> Drawing:
    """Set texts in a line. One that belongs to the key has a sample, which is drawn before it."""
    shapes, left = [], 0.0
    for sample, text in parts:
        if sample is not None:
            width = box_width(sample["text"]) + 4
            shapes.append(shape("box", left, 0, width, LINE, align="middle", **sample))
            left += width + 5
        shapes.append(label(left, 0, text, style="quiet" if sample else ""))
        left += text_width(text) + _GAP
    return drawing(shapes)


def column_widths(grids: Sequence[Grid], most: float) -> list[float]:
    """Give columns that hold each of the grids. In prose and lists, the widest is wrapped."""
    rows = (row for grid in grids for row in (_header(grid), *grid.rows))
    widths = [box_width(*column) for column in zip_longest(*rows, fillvalue="")]
    if widths and all(grid.is_ranked or not grid.header for grid in grids):
        widest = widths.index(max(widths))
        widths[widest] = max(min(widths[widest], most - sum(widths) + widths[widest]), most / 2)
    return widths


def table(grid: Grid, widths: Sequence[float], height: float) -> Drawing:
    """Draw the rows that fit, under the header if there is one."""
    header = _header(grid)
    rows = [[wrapped(c, w - 11) for c, w in zip(row, widths, strict=False)] for row in grid.rows]
    chosen = _rows_about_the_move(
        grid, [*map(_height, rows)], height - _height(header) * bool(header)
    )
    shapes, top = [], 0.0
    for number in [-1] * bool(header) + chosen:
        row = header if number < 0 else rows[number]
        for column, text in enumerate([*row, *[""] * (len(header) - len(row))]):
            look = grid.looks.get((number, column), {"state": "done", "role": ""})
            style = f"{look.get('style', '')} cell {'band' if number < 0 else 'flat'}"
            cell = shape("box", sum(widths[:column]), top, widths[column], _height(row), text=text)
            shapes.append(cell | {"state": look["state"], "role": look["role"], "style": style})
        top += _height(row)
    if header:
        shapes += _rules(shapes)
    if more := len(rows) - len(chosen):
        shapes.append(label(6, top + 2, f"and {more:,} more", style="quiet"))
    return drawing(shapes)


def _rows_about_the_move(grid: Grid, heights: Sequence[float], room: float) -> list[int]:
    """Choose the first row that is lit, with the top of a list, or else with the rows about it."""
    lit = [
        ("current" not in look["role"], r) for (r, _), look in grid.looks.items() if look["role"]
    ]
    focus, rows = min(lit, default=(False, 0))[1], range(len(heights))
    if grid.is_ranked:
        wanted = sorted(rows, key=lambda row: row != focus)[:_MOST_RANKED]
    else:
        wanted = sorted(rows, key=lambda row: abs(row - focus))
    room -= BOX if sum(heights) > room else 0
    needed = accumulate(heights[row] for row in wanted)
    return sorted(r for r, need in zip(wanted, needed, strict=True) if need <= room or r == focus)


def _header(grid: Grid) -> list[str]:
    return ["\n".join(bold(unmarked(line)) for line in cell.split("\n")) for cell in grid.header]


def _height(row: Sequence[str]) -> float:
    return BOX + LINE * max((cell.count("\n") for cell in row), default=0)


def _rules(cells: Sequence[Json]) -> list[Json]:
    """Draw the lines of a table over its cells."""
    xs, ys = (
        sorted({round(c["box"][n] + side * c["box"][n + 2] / 2) for c in cells for side in (-1, 1)})
        for n in (0, 1)
    )
    lines = [f"M {x},0 L {x},{ys[-1]}" for x in xs] + [f"M 0,{y} L {xs[-1]},{y}" for y in ys]
    return [shape("path", 0, 0, xs[-1], ys[-1], d=" ".join(lines), style="quiet")]
