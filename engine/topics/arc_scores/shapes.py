"""A move of Eisner's algorithm: its arcs over the words, and under them the shapes that join."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ...base.wording import bold, shortened
from ...views.draw.panels import KeyEntry, Panel
from ...views.draw.picture import BOX, Picture, pin
from ...views.draw.trees import Arc, draw_dependencies
from ...views.moves import MOST_MOVES, Move, Term, draw_moves
from ...views.scene import Scene

SHAPES = ("right", "left", "rightarc", "leftarc")

_HIGH, _LOW = 30, 16  # a shape is high at its head, and a trapezoid is low at its dependent
_STUB = 22  # the width of a half with no arcs
_FEW = 5  # words, up to which the whole sentence is drawn


class _Row(NamedTuple):
    term: Term
    arcs: Sequence[Any]
    name: str


def arcs_within(scene: Scene, terms: Sequence[Term], step: int) -> list[Any]:
    """List the arcs inside these terms at a step, in the order of the terms."""
    within = (scene.history.derivation(term.item, step) for term in terms)
    items: list[Any] = [item for each in within for item in each]
    return [item for item in items if item and item[0] == "arc"]


def shapes_panel(scene: Scene, words: Sequence[str]) -> Panel:
    panel = Panel("Shapes", Picture(), titled=False, weight=2.3)
    meaning = "words under one head, at the tall end. At a blunt end, more words may join"
    panel.key = [KeyEntry("◣", meaning, style="area")]
    return draw_moves(panel, scene, partial(_frame, scene, words), MOST_MOVES)


def _frame(scene: Scene, words: Sequence[str], move: Move) -> Picture:
    """Draw a move's pieces over the shape that they make, or its arcs against better ones."""
    parts = [term for term in move.premises if term.item]
    if not (own := move.conclusion):
        return Picture()
    if move.lost:
        arcs = [item for item in move.used if kind_of(Term("", item=item)) == "arc"]
        best = replace(move.premises[0], item=own.item)
        kept = _Row(best, arcs_within(scene, [best], move.end), "found before, and kept")
        return _trees(scene, words, [_Row(own, arcs, "this way, dropped"), kept])
    if not parts:
        return _trees(scene, words, [_Row(own, arcs_within(scene, [own], move.end), "the best")])
    first, last = sorted(_ends(own, words)) if words[_FEW + 1 :] else (0, len(words) - 1)
    new, scores = [term.item for term in parts], scene.run.job.arcs.scores
    drawn = [
        Arc(a[1] - first, a[2] - first, scene.show(scores[a[1:]]), "current" * (a in new))
        for a in arcs_within(scene, parts, move.end)
    ]
    picture = draw_dependencies(words[first + 1 : last + 1], drawn, root=words[first])
    xs = dict(enumerate((shape.x for shape in picture.shapes if shape.form == "box"), first))
    pieces, floor = [term for term in parts if kind_of(term) in SHAPES], BOX + _HIGH
    for term, side in zip(pieces, (-1, 1), strict=False):
        _draw_shape(picture, words, term, xs, floor, side)
    if kind_of(own) in SHAPES:
        _draw_shape(picture, words, own, xs, floor + _HIGH + BOX / 2, 1)
    pin(picture, -_STUB, -4 * BOX, xs[last] + 6 * _STUB, 4.5 * BOX)
    return picture


def _trees(scene: Scene, words: Sequence[str], rows: Sequence[_Row]) -> Picture:
    """Draw the scored arcs of one shape over its words, and those of a rival under them."""
    first, last = sorted(_ends(rows[0].term, words))
    trees, titles = [], []
    for row, style in zip(rows, ("dotted", "strong tone2")[-len(rows) :], strict=True):
        scores = {arc[1:]: scene.show(scene.run.job.arcs.scores[arc[1:]]) for arc in row.arcs}
        trees.append([Arc(h - first, d - first, score, style) for (h, d), score in scores.items()])
        added = shortened(" + ".join(scores.values()), 30)
        titles.append(f"{bold(row.name)}: {added} = {bold(row.term.figure)}")
    return draw_dependencies(words[first + 1 : last + 1], *trees, titles=titles, root=words[first])


def kind_of(term: Term) -> str:
    return str(term.item[0]) if isinstance(term.item, tuple) else ""


def _ends(term: Term, words: Sequence[str]) -> tuple[int, int]:
    """Give the position of an item's head, and that of its other end."""
    item: Any = term.item
    if item[0] not in (*SHAPES, "arc"):
        return 0, len(words) - 1
    return (item[2], item[1]) if item[0].startswith("left") else (item[1], item[2])


def _draw_shape(
    picture: Picture, words: Sequence[str], term: Term, xs: dict[int, float], y: float, side: int
) -> None:
    """Stretch a shape from the middle of one word to that of another, and name it on one side."""
    kind, (head, end) = kind_of(term), _ends(term, words)
    near, far = xs[head], xs[end] + (head == end) * _STUB * (-1 if kind == "left" else 1)
    corners = (near, y - _HIGH), "L", (far, y - _LOW * kind.endswith("arc")), "L", (far, y)
    picture.path("M", *corners, "L", (near, y), "Z", item=term.item, style="area")
    x, label = side * (max(side * near, side * far) + 8), f"{term.label}: {bold(term.figure)}"
    picture.text(x, y - _LOW / 2, label, align="start" if side > 0 else "end", item=term.item)
