"""An edge's prefix probability drawn as what it is: the product of the rules from the start."""

from collections.abc import Hashable, Sequence
from typing import Any

from ...base.wording import around_dot, bold, shortened
from ...grammar import Edge
from ...views.draw.panels import KeyEntry, Panel, Table
from ...views.draw.picture import BOX, Picture, box_width, pin
from ...views.moves import Move
from ...views.scene import Scene

_MOST_MOVES = 400  # that are drawn
_MOST_ABOVE = 4  # rules over the move's own
_MOST_OWN = 3
_ROW, _INDENT, _WIDTH = BOX + 9, 20, 360


def _cause(scene: Scene, item: Hashable, step: int) -> Edge | None:
    """Find the edge that predicted this one's rule. The rules for the start symbol have none."""
    while parts := scene.history.parts(item, step):
        item = parts[0]
    cause: Edge | None = scene.history.first(item).detail.cause
    return cause


def path_panel(scene: Scene) -> Panel:
    panel = Panel("The path from the start", Picture())
    panel.key = [KeyEntry("•", "found up to here"), KeyEntry("[0,2]", "from position 0 to 2")]
    for move in scene.moves[:_MOST_MOVES]:
        panel.show(move.end, _picture(scene, move))
    for move in scene.moves[_MOST_MOVES:][:1]:
        panel.show(move.end, Table(rows=[[f"Only the first {_MOST_MOVES} moves are drawn here."]]))
    return panel


def _path(scene: Scene, item: Hashable, step: int) -> list[Edge]:
    """List the edges that wait for this one, from the start symbol down."""
    path: list[Edge] = []
    while cause := _cause(scene, path[0] if path else item, step):
        path.insert(0, cause)
    return path


def _picture(scene: Scene, move: Move) -> Picture:
    """Indent each edge under the one that predicted it, with its own score."""
    own: list[Any] = [*move.made[:_MOST_OWN]] or [scene.history.event(move.end).item]
    path, picture = _path(scene, own[0], move.end), Picture()
    scores = [scene.history.score(edge, move.end) or 0.0 for edge in (*path, *own)]
    edges: list[Hashable] = [*path, *own]
    rows = [*zip(map(scene.name, edges), edges, scores, strict=True)]
    if cut := max(0, len(path) - _MOST_ABOVE + 1) * (len(path) > _MOST_ABOVE):
        rows[:cut] = [(f"{cut} earlier rules", None, sum(scores[:cut]))]
    depth = len(rows) - len(own)
    right = max(190, *(depth * _INDENT + box_width(shortened(n, 50)) for n, _, _ in rows))
    pin(picture, 0, -3 * _ROW, _WIDTH, _ROW * max(_MOST_ABOVE + 1, len(rows)))
    _draw_input(picture, scene, own[0])
    picture.text(0, -_ROW, "Rules begun, from the top", align="start", style="quiet")
    picture.text(right + 10, -_ROW, scene.run.measure.noun, align="start", style="quiet")
    for number, (name, item, score) in enumerate(rows):
        left, y, name = min(number, depth) * _INDENT, number * _ROW, shortened(name, 50)
        picture.box(left + box_width(name) / 2, y, name, item=item)
        if left:
            corner = left - _INDENT / 2, y
            above = corner[0], (min(number, depth) - 1) * _ROW + BOX / 2
            picture.path("M", above, "L", corner, "L", (left, y))
        factor = f"{scene.run.times if left else ' '} {scene.show(score)}"
        factor = f"or {factor}" if number > depth else factor
        picture.text(right + 10, y, factor, align="start")
    if not own[1:] and path:
        y = len(rows) * _ROW
        picture.text(right, y, f"its rank, the prefix {scene.run.measure.noun}", align="end")
        picture.text(right + 10, y, bold(f"= {scene.show(sum(scores))}"), align="start")
    return picture


def _draw_input(picture: Picture, scene: Scene, edge: Edge) -> None:
    words: Sequence[str] = scene.run.job.sentence.words
    line = " ".join(around_dot(words[: edge.end], words[edge.end :], 5))
    picture.text(0, -2 * _ROW, f"Input: {line}", align="start", style="strong")
