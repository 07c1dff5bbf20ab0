"""An edge's prefix probability drawn as what it is: the tree of the rules from the start."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

from ...base.wording import bold, shortened
from ...grammar import Edge
from ...views.draw.panels import KeyEntry, Panel
from ...views.draw.picture import BOX, LINE, Picture
from ...views.draw.trees import Node, draw_trees, words_node
from ...views.moves import Move, draw_moves
from ...views.scene import Scene

_MOST_EDGES = 5
_MOST_LETTERS = 36
_ROW = BOX + 12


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
        KeyEntry("", "words not read yet", style="dotted"),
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
    ahead = " ".join(words[own.end :][:2]) + " …" * bool(words[own.end + 2 :])
    unread = [Node(ahead or "$", style="dotted")]
    below, beside = (unread, []) if own.is_active else ([], unread * bool(ahead))
    for edge, score in reversed([*zip(edges, scores, strict=True)][cut:]):
        name = shortened(scene.name(edge).rpartition("[")[0].strip(), _MOST_LETTERS)
        found = _found(scene, edge, move.end, edge == own)
        below = [Node(f"{name}   {bold(scene.show(score))}", [*found, *below], edge)]
    if cut:
        scores[:cut] = [sum(scores[:cut])]
        label = f"{cut} earlier rules   {bold(scene.show(scores[0]))}"
        below = [Node(label, [*_words(scene, 0, edges[cut].start), *below])]
    picture = draw_trees([*below, *beside], row=_ROW)
    product = f" {scene.run.times} ".join(map(scene.show, scores)) + " = " if scores[1:] else ""
    total = f"prefix {scene.run.measure.noun}: {product}{bold(scene.show(sum(scores)))}"
    middle = picture.width / 2
    picture.text(middle, BOX + 6, total)
    meaning = "The agenda ranks an edge by its whole path from the start."
    if move.made[1:]:
        meaning += f"\nOne of the {len(move.made):,} new rules is drawn."
    picture.text(middle, 2 * BOX + 4 + LINE / 2 * meaning.count("\n"), meaning, style="quiet")
    return picture


def _words(scene: Scene, start: int, end: int) -> list[Node]:
    words = scene.run.job.sentence.words[start:end]
    return [words_node(words, 3)] * bool(words)


def _found(scene: Scene, edge: Edge, step: int, is_own: bool) -> list[Node]:
    """Give the words before an edge's dot. The move's own edge also shows its last part."""
    parts: Sequence[Any] = scene.history.parts(edge, step) if is_own else ()
    if not parts[1:]:
        return _words(scene, *edge.span) or [Node("ε", style="word")] * (not edge.is_active)
    last, covered = parts[-1], _words(scene, *parts[-1].span) or [Node("ε", style="word")]
    label = scene.with_score(str(last.label), scene.history.score(last, step), "   ")
    part = covered[0]._replace(item=last) if last.is_word else Node(label, covered, last)
    return [*_words(scene, edge.start, last.start), part]
