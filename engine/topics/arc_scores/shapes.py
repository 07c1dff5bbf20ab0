"""A move of Eisner's algorithm drawn as its triangles and trapezoids, each over its words."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from ...base.wording import bold
from ...views.draw.layout import lanes
from ...views.draw.panels import KeyEntry, Panel
from ...views.draw.picture import LINE, ROOM_WIDTH, Picture, box_width, pin, text_width
from ...views.draw.trees import draw_arc
from ...views.moves import MOST_MOVES, Move, Term, draw_moves
from ...views.scene import Scene

SHAPES = ("right", "left", "rightarc", "leftarc")

_HIGH, _LOW = 36, 18  # a shape is high at its head, and a trapezoid is low at its dependent
_UNDER = LINE + 28  # the words, and the arcs under them
_ROW = _HIGH + 2 * LINE + 56
_APART = 30  # between two shapes
_MOST_STARTED = 4  # empty halves that are drawn


class _Figure(NamedTuple):
    """An item as it is drawn: its name and score, its shape, its words and their arcs."""

    term: Term
    arcs: Sequence[Any]
    new_arcs: Sequence[Term] = ()
    is_lit: bool = True
    is_lost: bool = False


def arcs_within(scene: Scene, terms: Sequence[Term], step: int) -> list[Any]:
    """List the arcs inside these terms at a step, in the order of the terms."""
    within = (scene.history.derivation(term.item, step) for term in terms)
    items: list[Any] = [item for each in within for item in each]
    return [item for item in items if item and item[0] == "arc"]


def shapes_panel(scene: Scene, words: Sequence[str]) -> Panel:
    key = [
        KeyEntry("half", "means a head with all its dependents on one side"),
        KeyEntry("open arc", "its dependent may get more"),
    ]
    panel = Panel("Shapes", Picture(), key=key, titled=False, weight=2.3)
    return draw_moves(panel, scene, partial(_frame, scene, words), MOST_MOVES)


def _frame(scene: Scene, words: Sequence[str], move: Move) -> Picture:
    """Draw a move's shapes side by side, over the one that they make and any that beats it."""

    def figure(term: Term) -> _Figure:
        return _Figure(term, arcs_within(scene, [term], move.end))

    parts = [figure(term) for term in move.premises if _kind(term) in SHAPES]
    made = [figure(Term(scene.name(item), "", item)) for item in move.made if move.verb == "start"]
    if own := move.conclusion:
        arcs = arcs_within(scene, move.premises or [own], move.end)
        new = [term for term in move.premises if _kind(term) == "arc"]
        made = [_Figure(own, arcs, new, is_lost=move.lost)]
        if move.lost and 2 * _width(made[0], words) <= ROOM_WIDTH:
            best = scene.show(scene.history.score(own.item, move.end) or 0.0)
            made.append(
                figure(Term("found before, and kept", best, own.item))._replace(is_lit=False)
            )
            parts = []  # the two rivals are the story
    picture = Picture()
    _draw_row(picture, words, parts, -_ROW, "+")
    _draw_row(picture, words, made[:_MOST_STARTED], 0, "vs" * move.lost)
    if parts:
        ends = (0, _UNDER - _ROW), (0, -_HIGH - LINE - 4)
        picture.path("M", ends[0], "L", ends[1], arrow=True, style="strong")
    pin(picture, -200, -_ROW * bool(parts) - _HIGH - LINE, 200, _UNDER + LINE / 2)
    return picture


def _kind(term: Term) -> str:
    return str(term.item[0]) if isinstance(term.item, tuple) else ""


def _ends(term: Term, words: Sequence[str]) -> tuple[int, int]:
    """Give the position of an item's head, and that of its other end."""
    item: Any = term.item
    if item[0] not in SHAPES:
        return 0, len(words) - 1
    return (item[2], item[1]) if item[0].startswith("left") else (item[1], item[2])


def _caption(term: Term, words: Sequence[str]) -> str:
    name = term.label.partition(":")[0]
    if name.endswith("half"):
        name += f" of “{words[_ends(term, words)[0]]}”"
    return f"{name}: {bold(term.figure)}" if term.figure else name


def _pitch(words: Sequence[str]) -> float:
    return box_width(*map(bold, words))


def _width(figure: _Figure, words: Sequence[str]) -> float:
    head, end = _ends(figure.term, words)
    caption = text_width(_caption(figure.term, words))
    return max((abs(head - end) + 1) * _pitch(words), caption) + _APART


def _draw_row(
    picture: Picture, words: Sequence[str], figures: Sequence[_Figure], y: float, between: str
) -> None:
    widths = [_width(figure, words) for figure in figures]
    left = -sum(widths) / 2
    for number, (figure, width) in enumerate(zip(figures, widths, strict=True)):
        if number:
            picture.text(left, y - _HIGH / 3, bold(between))
        first = len(picture.shapes)
        _draw_figure(picture, words, figure, left + width / 2, y)
        for shape in picture.shapes[first:]:
            if figure.is_lost:
                shape.at(0, "pruned").style += " gone"
            elif not figure.is_lit:
                shape.at(0, "good")
        left += width


def _draw_figure(
    picture: Picture, words: Sequence[str], figure: _Figure, middle: float, y: float
) -> None:
    term, pitch, kind = figure.term, _pitch(words), _kind(figure.term)
    (head, end), item = _ends(term, words), term.item if figure.is_lit else None
    covered = range(min(head, end), max(head, end) + 1)
    xs = {k: middle + (k - (head + end) / 2) * pitch for k in covered}
    for k, x in xs.items():
        picture.text(x, y + LINE / 2 + 2, bold(words[k]) if k == head else words[k])
    picture.text(middle, y - _HIGH - LINE / 2 - 2, _caption(term, words), item=item)
    if kind in SHAPES:
        away = (pitch / 2 - 2) * (-1 if kind.startswith("left") else 1)
        near, far, low = xs[head] - away, xs[end] + away, _LOW * kind.endswith("arc")
        corners = (near, y - _HIGH), "L", (far, y - low), "L", (far, y), "L", (near, y)
        picture.path("M", *corners, "Z", item=item)
    for arc, lane in lanes({arc: (min(arc[1:]), max(arc[1:])) for arc in figure.arcs}).items():
        depth = min(22, 6 + 7 * lane)
        draw_arc(picture, xs[arc[1]], xs[arc[2]], y + LINE + 3, -depth, "strong")
        for new in (each for each in figure.new_arcs if each.item == arc):
            picture.shapes[-1].item = arc
            picture.text(middle, y + _UNDER + 4, f"the new arc adds {new.figure}", item=arc)
