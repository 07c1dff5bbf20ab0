"""An edge's prefix probability drawn as what it is: the tree of the rules from the start."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

from ...base.wording import abridged, bold, shortened
from ...grammar import Edge
from ...views.draw.panels import KeyEntry, Panel
from ...views.draw.picture import BOX, LINE, Picture, box_width
from ...views.draw.trees import Node, draw_trees
from ...views.moves import Move, draw_moves
from ...views.scene import Scene

_MOST_EDGES = 5
_MOST_LETTERS = 36
_ROW = BOX + 12
_APART = 40  # from the tree to its product


def _cause(scene: Scene, item: Hashable, step: int) -> Edge | None:
    """Find the edge that predicted this one's rule. The rules for the start symbol have none."""
    while parts := scene.history.parts(item, step):
        item = parts[0]
    cause: Edge | None = scene.history.first(item).detail.cause
    return cause


def path_panel(scene: Scene) -> Panel:
    panel = Panel("The path from the start", Picture())
    panel.key = [
        KeyEntry("•", "found up to here"),
        KeyEntry("", "the next word", style="dotted"),
    ]
    return draw_moves(panel, scene, partial(_picture, scene))


def _path(scene: Scene, item: Hashable, step: int) -> list[Edge]:
    """List the edges that wait for this one, from the start symbol down."""
    path: list[Edge] = []
    while cause := _cause(scene, path[0] if path else item, step):
        path.insert(0, cause)
    return path


def _picture(scene: Scene, move: Move) -> Picture:
    """Hang each edge under the one that waits for it, over the words that it has found."""
    own: Any = move.made[0] if move.made else scene.history.event(move.end).item
    edges, words = [*_path(scene, own, move.end), own], scene.run.job.sentence.words
    scores = [scene.history.score(edge, move.end) or 0.0 for edge in edges]
    cut = max(0, len(edges) - _MOST_EDGES + 1) * (len(edges) > _MOST_EDGES)
    ahead = "".join(words[own.end :][:1])
    unread = [Node(ahead or "$", style="dotted")]
    below, beside = (unread, []) if own.is_active else ([], unread * bool(ahead))
    for edge in reversed(edges[cut:]):
        name = shortened(scene.name(edge).rpartition("[")[0].strip(), _MOST_LETTERS)
        below = [Node(name, [*_found(scene, edge, move.end, edge == own), *below], edge)]
    factors = [f for edge in edges[cut:] for f in _factors(scene, edge, move.end, edge == own)]
    if cut:
        factors.insert(0, (sum(scores[:cut]), "so far"))
        below = [Node(f"{cut} earlier rules", [*_words(scene, 0, edges[cut].start), *below])]
    picture = draw_trees([*below, *beside], row=_ROW)
    right, top = picture.width + _APART, min(shape.y for shape in picture.shapes if shape.text)
    lines = [(scene.run.times * bool(n), *factor) for n, factor in enumerate(factors)]
    lines.append(("=", sum(scores), ""))
    width = box_width(*(bold(scene.show(score)) for _, score, _ in lines))
    for row, (sign, score, source) in enumerate(lines):
        y = top + row * _ROW
        picture.text(right - 6, y, sign, align="end")
        picture.text(right, y, bold(scene.show(score)), align="start")
        picture.text(right + width, y, source, align="start", style="quiet")
    picture.path("M", (right - 16, y - _ROW / 2), "L", (picture.width, y - _ROW / 2))
    picture.text(right - 16, y + LINE + 2, f"prefix {scene.run.measure.noun}", align="start")
    return picture


def _factors(scene: Scene, edge: Edge, step: int, is_own: bool) -> list[tuple[float, str]]:
    """Give an edge's score with its name. The move's own edge splits off its last part's."""
    score = scene.history.score(edge, step) or 0.0
    parts: Sequence[Any] = scene.history.parts(edge, step) if is_own else ()
    if not parts[1:] or (last := parts[-1]).is_word:
        return [(score, "so far" if edge.start < edge.end else "rule")]
    found = scene.history.score(last, step) or 0.0
    return [(score - found, "rule" if last.start == edge.start else "so far"), (found, "found")]


def _words(scene: Scene, start: int, end: int) -> list[Node]:
    words = scene.run.job.sentence.words[start:end]
    return [Node(abridged(words, 3), style="word")] * bool(words)


def _found(scene: Scene, edge: Edge, step: int, is_own: bool) -> list[Node]:
    """Give the words before an edge's dot. The move's own edge also shows its last part."""
    parts: Sequence[Any] = scene.history.parts(edge, step) if is_own else ()
    if not parts[1:]:
        return _words(scene, *edge.span) or [Node("ε", style="word")] * (not edge.is_active)
    last, covered = parts[-1], _words(scene, *parts[-1].span) or [Node("ε", style="word")]
    label = scene.with_score(str(last.label), scene.history.score(last, step), "   ")
    part = covered[0]._replace(item=last) if last.is_word else Node(label, covered, last)
    return [*_words(scene, edge.start, last.start), part]
