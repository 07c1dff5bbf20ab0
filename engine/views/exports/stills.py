"""A tab as it stands at one step, with the timelines looked up, and as inline SVG."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any, NamedTuple

from ...base.wording import BOLD
from ...formats.outputs import CONTROL
from ..draw.panels import Json, Panel
from ..draw.picture import FONT, LINE, Picture
from .moment import Moment
from .paint import Painter, on_paper, rgb

MOST_ROWS = 200


class Drawing(NamedTuple):
    title: str
    bounds: Sequence[float]  # left, top, width, height
    shapes: dict[
        int, Json
    ]  # the visible ones by their place in the frame, with state, text and role
    arcs: list[list[int]]  # the line, the head, then the tails


class Grid(NamedTuple):
    title: str
    header: Sequence[str]
    rows: list[list[str]]
    looks: Mapping[tuple[int, int], Json] = {}  # a cell's style, state and role, by row and column
    is_ranked: bool = False  # its first rows matter most


def stills(scene: Json, step: int, tab: str | None = None) -> list[Drawing | Grid]:
    """Look up the tab with this title, or else the first, and the lists beside it."""
    chosen, moment = tab_called(scene, tab), Moment(scene, step, is_presented=False)
    side = [] if chosen.get("wide") else scene.get("side", [])
    found = (still for panel in chosen["panels"] + side for still in panel_stills(panel, moment))
    return [_shortened(still) if isinstance(still, Grid) else still for still in found]


def tab_called(scene: Json, title: str | None) -> Json:
    tabs: list[Json] = scene["tabs"]
    return next((tab for tab in tabs if title in (tab["title"], *tab.get("formerly", ()))), tabs[0])


def still_of(title: str, picture: Picture) -> Drawing:
    """Make a still of a picture that belongs to no run."""
    panel = Panel(title, picture).to_json(lambda item: 0)
    [still] = panel_stills(panel, Moment({"steps": {}}, 0))
    assert isinstance(still, Drawing)
    return still


def _entry(timeline: Sequence[Sequence[Any]], step: int) -> Sequence[Any]:
    return next((entry for entry in reversed(timeline) if entry[0] <= step), (0, "hidden", ""))


def looked_up(element: str | Json, moment: Moment) -> Json:
    """Give an element the state, text and role that it has. A hidden one has no text."""
    if isinstance(element, str):
        return {"state": "done", "text": element, "role": ""}
    _, state, text = _entry(element["timeline"], moment.step)
    if state == "hidden" or (moment.guessing and "next" in element.get("style", "").split()):
        return {"state": "hidden", "text": "", "role": ""}
    return element | {"state": state, "text": text, "role": moment.role(element, state)}


def panel_stills(panel: Json, moment: Moment) -> Iterator[Drawing | Grid]:
    """Yield the frame on show, or all those of a frame that plays a scene of its own."""
    own = panel["forItem"].get(str(moment.selected), ())
    number = own if isinstance(own, int) else _entry([*panel["shown"], *own], moment.step)[1]
    frame = dict(enumerate(panel["frames"])).get(number, {})
    title = next((label for n, label in panel.get("pages", ()) if n == number), panel["title"])
    if frame.get("kind") == "picture":
        drawn = (looked_up(shape, moment) for shape in frame["shapes"])
        shapes = {n: shape for n, shape in enumerate(drawn) if shape["state"] != "hidden"}
        arcs = [arc for arc in frame["arcs"] if all(part in shapes for part in arc)]
        yield Drawing(title, bounds_of([shape["box"] for shape in shapes.values()]), shapes, arcs)
    elif frame.get("kind") == "table":
        rows = [[looked_up(cell, moment) for cell in row] for row in frame["rows"]]
        yield _grid(title, frame["header"], [row for row in rows if any(c["text"] for c in row)])
    elif frame.get("kind") == "list":
        grid = _grid(title, frame.get("header", []), list(_list_rows(frame, moment)))
        yield grid._replace(is_ranked=not moment.guessing)
    elif frame.get("kind") == "scene":
        scene, outer = frame["scene"], frame["outer"]
        selected = outer.index(moment.selected) if moment.selected in outer else None
        inner = Moment(scene, min(moment.step, len(scene["steps"]["kind"])), selected)
        for each in scene["tabs"][0]["panels"]:
            for still in panel_stills(each, inner):
                yield still._replace(title=f"{title}: {still.title}")


def _list_rows(frame: Json, moment: Moment) -> Iterator[list[Json]]:
    labels = dict(frame.get("labels", ()))
    rows = sorted(frame["rows"], key=lambda row: row[1]) if moment.guessing else frame["rows"]
    taken = {item for kind, item, *_ in moment.events if kind in ("pop", "prune")}
    gone = taken & moment.made if moment.is_presented else set()
    for item, since, until, *cells in rows:
        leaves = item in gone and since <= moment.step and moment.start < until <= moment.step
        if since <= moment.step < until or leaves:
            look = {"state": "done", "role": moment.role({"item": item}, "done")}
            name = labels.get(since, moment.scene["items"][item]["name"])
            yield [look | {"text": text} for text in ("out: " * leaves + name, *cells)]


def bounds_of(boxes: Sequence[Sequence[float]]) -> list[float]:
    """Of what is drawn by now, since paper has no later steps to keep room for."""
    near = [min((box[n] - box[n + 2] / 2 for box in boxes), default=0) - 6 for n in (0, 1)]
    far = [max((box[n] + box[n + 2] / 2 for box in boxes), default=0) + 6 for n in (0, 1)]
    return [round(number) for number in (*near, far[0] - near[0], far[1] - near[1])]


def _grid(title: str, header: Sequence[str], cells: list[list[Json]]) -> Grid:
    looks = {(r, c): cell for r, row in enumerate(cells) for c, cell in enumerate(row)}
    return Grid(title, header, [[cell["text"] for cell in row] for row in cells], looks)


def _shortened(grid: Grid) -> Grid:
    more = len(grid.rows) - MOST_ROWS
    return (
        grid._replace(rows=[*grid.rows[:MOST_ROWS], [f"and {more:,} more"]]) if more > 0 else grid
    )


def printed(shape: Json) -> str:
    """A line's or a dot's text only names it in a graph. Its label is a shape of its own."""
    return "" if shape["form"] in ("path", "dot") else str(shape["text"])


def anchor(shape: Json) -> tuple[float, float, str]:
    """Where a shape's text is anchored, and by which of its ends."""
    x, y, width, _ = shape["box"]
    align = shape.get("align", "middle")
    reach = width / 2 - 6 * (shape["form"] == "box")
    return x + {"start": -reach, "middle": 0, "end": reach}[align], y, align


def svg(still: Drawing, scale: float = 1) -> str:
    box = " ".join(map(str, still.bounds))
    parts = svg_shapes(still, on_paper)
    return f'<svg viewBox="{box}" width="{still.bounds[2] * scale:.0f}">{parts}</svg>'


def svg_shapes(still: Drawing, painter: Painter) -> str:
    return "".join(part for shape in still.shapes.values() for part in _shape(shape, painter))


def _shape(shape: Json, painter: Painter) -> Iterator[str]:
    x, y, width, height = shape["box"]
    paint = painter(shape)
    pen = f'stroke="{rgb(paint.edge)}" stroke-width="{paint.thick}"'
    pen += ' stroke-dasharray="{} {}"'.format(*paint.dashes) if paint.dashes else ""
    if shape["form"] == "path":
        yield f'<path d="{escape(shape.get("d", ""))}" fill="{rgb(paint.fill)}" {pen}/>'
        if "tip" in shape:
            yield f'<polygon points="{escape(shape["tip"])}" fill="{rgb(paint.edge)}"/>'
    elif shape["form"] == "dot":
        yield f'<circle cx="{x}" cy="{y}" r="{width / 2}" fill="{rgb(paint.fill)}" {pen}/>'
    elif shape["form"] == "box":
        place = (
            f'x="{x - width / 2:.1f}" y="{y - height / 2:.1f}" width="{width}" height="{height}"'
        )
        yield f'<rect {place} rx="{corner(shape)}" fill="{rgb(paint.fill)}" {pen}/>'
    x, y, align = anchor(shape)
    font = f'xml:space="preserve" text-anchor="{align}" fill="{rgb(paint.text)}"'
    font += ' font-weight="bold"' * paint.bold + ' font-style="italic"' * paint.italic
    font += ' text-decoration="line-through"' * paint.struck
    font += f' font-size="{FONT * paint.size:.0f}"' * (paint.size != 1)
    lines = printed(shape).splitlines()
    for number, line in enumerate(lines):
        place = f'x="{x:.1f}" y="{y + 5 + LINE * (number - (len(lines) - 1) / 2):.1f}"'
        marked = BOLD.sub(r'<tspan font-weight="bold">\1</tspan>', escape(CONTROL.sub(" ", line)))
        yield f"<text {place} {font}>{marked}</text>"


def corner(shape: Json) -> int:
    """Give the radius of a box's corners."""
    styles = shape.get("style", "").split()
    return 0 if "cell" in styles else 11 if "vertex" in styles else 5
