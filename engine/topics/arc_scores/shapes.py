"""A move of Eisner's algorithm set out as an addition: a row for each shape, over its words."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from ...base.wording import bold, shortened
from ...views.draw.layout import lanes
from ...views.draw.panels import Panel
from ...views.draw.picture import LINE, Picture, box_width, pin
from ...views.draw.trees import Arc, draw_arc, draw_dependencies
from ...views.moves import MOST_MOVES, Move, Term, draw_moves
from ...views.scene import Scene

SHAPES = ("right", "left", "rightarc", "leftarc")

_HIGH, _LOW = 30, 16  # a shape is high at its head, and a trapezoid is low at its dependent
_ROW = 82
_LEAST_WORD = 48


class _Row(NamedTuple):
    term: Term
    arcs: Sequence[Any]
    name: str = ""  # if only its arcs are drawn


def arcs_within(scene: Scene, terms: Sequence[Term], step: int) -> list[Any]:
    """List the arcs inside these terms at a step, in the order of the terms."""
    within = (scene.history.derivation(term.item, step) for term in terms)
    items: list[Any] = [item for each in within for item in each]
    return [item for item in items if item and item[0] == "arc"]


def shapes_panel(scene: Scene, words: Sequence[str]) -> Panel:
    panel = Panel("Shapes", Picture(), titled=False, weight=2.3)
    return draw_moves(panel, scene, partial(_frame, scene, words), MOST_MOVES)


def _frame(scene: Scene, words: Sequence[str], move: Move) -> Picture:
    """Draw a move's parts over the shape that they make, or that shape over one that beats it."""
    parts = [term for term in move.premises if term.item]
    rows = [_Row(term, arcs_within(scene, [term], move.end)) for term in parts]
    if not (own := move.conclusion):
        return Picture()
    if move.lost:
        arcs = [item for item in move.used if _kind(Term("", item=item)) == "arc"]
        best = replace(move.premises[0], item=own.item)
        kept = _Row(best, arcs_within(scene, [best], move.end), "found before, and kept")
        return _trees(scene, words, [_Row(own, arcs, "this way, dropped"), kept])
    if not parts:
        return _trees(scene, words, [_Row(own, arcs_within(scene, [own], move.end), "the best")])
    rows.append(_Row(own, arcs_within(scene, parts, move.end)))
    ends = [end for row in rows for end in _ends(row.term, words)]
    covered = range(min(ends), max(ends) + 1)
    names = [_name(row.term, words) for row in rows]
    widths = [max(_LEAST_WORD, box_width(bold(words[k]))) for k in covered]
    lefts = [*accumulate(widths, initial=box_width(*names))]
    xs = {k: (a + b) / 2 for k, (a, b) in zip(covered, pairwise(lefts), strict=True)}
    picture, right, y = Picture(), lefts[-1] + box_width("= 00.0"), 0.0
    for number, row in enumerate(rows):
        is_sum = row is rows[-1]
        if is_sum:
            picture.path("M", (0, y + 1.7 * LINE), "L", (right, y + 1.7 * LINE), style="strong")
        y += _ROW - _HIGH * (_kind(row.term) == "arc")
        sign = "= " if is_sum else "+ " * bool(number)
        picture.text(right, y, bold(sign + row.term.figure), align="end", item=row.term.item)
        picture.text(0, y - LINE / 2 * names[number].count("\n"), names[number], align="start")
        _draw_row(picture, words, row, xs, y)
    pin(picture, 0, _ROW / 2, max(right, 400), y + 2 * LINE)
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


def _kind(term: Term) -> str:
    return str(term.item[0]) if isinstance(term.item, tuple) else ""


def _ends(term: Term, words: Sequence[str]) -> tuple[int, int]:
    """Give the position of an item's head, and that of its other end."""
    item: Any = term.item
    if item[0] not in (*SHAPES, "arc"):
        return 0, len(words) - 1
    return (item[2], item[1]) if item[0].startswith("left") else (item[1], item[2])


def _name(term: Term, words: Sequence[str]) -> str:
    """Give an item's kind, and under it what that means for these words."""
    kind, (head, end) = _kind(term), _ends(term, words)
    side = kind.removesuffix("arc")
    if kind not in SHAPES:
        return bold("the new arc" if kind == "arc" else "a whole tree")
    if kind.endswith("arc"):
        return f"{bold('open arc')}\n“{words[end]}” still lacks its {side} half"
    meaning = f"no dependents on its {side}" if head == end else f"its dependents on the {side}"
    return f"{bold(f'{side} half of “{words[head]}”')}\n{meaning}"


def _draw_row(
    picture: Picture, words: Sequence[str], row: _Row, xs: dict[int, float], y: float
) -> None:
    """Stand a shape on its words, from the middle of one to that of another, with arcs beneath."""
    kind, item, (head, end) = _kind(row.term), row.term.item, _ends(row.term, words)
    for k in range(min(head, end), max(head, end) + 1):
        picture.text(xs[k], y, bold(words[k]) if k == head else words[k])
    if kind in SHAPES:
        near, low, floor = xs[head], _LOW * kind.endswith("arc"), y - LINE / 2 - 2
        far = xs[end] + (head == end) * _LEAST_WORD / 2 * (-1 if kind == "left" else 1)
        corners = (near, floor - _HIGH), "L", (far, floor - low), "L", (far, floor), "L"
        picture.path("M", *corners, (near, floor), "Z", item=item, style="area")
    for arc, lane in lanes({arc: (min(arc[1:]), max(arc[1:])) for arc in row.arcs}).items():
        draw_arc(
            picture, xs[arc[1]], xs[arc[2]], y + LINE / 2 + 1, -min(16, 4 + 7 * lane), "strong"
        )
