"""An edge's prefix probability drawn as what it is: the tree of the rules from the start."""

from collections.abc import Hashable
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
_MOST_PARTS = 3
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
        KeyEntry("", "words still to cover", style="dotted"),
    ]
    return draw_moves(panel, scene, partial(_picture, scene))


def _path(scene: Scene, item: Hashable, step: int) -> list[Edge]:
    """List the edges that wait for this one, from the start symbol down."""
    path: list[Edge] = []
    while cause := _cause(scene, path[0] if path else item, step):
        path.insert(0, cause)
    return path


def _picture(scene: Scene, move: Move) -> Picture:
    """Hang each edge under the one that waits for it. Each box has a factor of the prefix."""
    own: Any = move.made[0] if move.made else scene.history.event(move.end).item
    edges, words = [*_path(scene, own, move.end), own], scene.run.job.sentence.words
    parts = _parts(scene, own, move.end)
    found = [scene.history.score(part, move.end) or 0.0 for part in parts if not part.is_word]
    factors = [scene.history.score(edge, move.end) or 0.0 for edge in edges]
    factors[-1] -= sum(found)
    cut = max(0, len(edges) - _MOST_EDGES + 1) * (len(edges) > _MOST_EDGES)
    ahead = " ".join(words[own.end :][:2]) + " …" * bool(words[own.end + 2 :])
    unread = [Node(ahead or "$", style="dotted")]
    below, beside = (unread, []) if own.is_active else ([], unread * bool(ahead))
    for edge, factor in reversed([*zip(edges, factors, strict=True)][cut:]):
        name, covered = scene.name(edge).rpartition("[")[0].strip(), _words(scene, *edge.span)
        if edge == own:
            covered = _words(scene, own.start, parts[0].start if parts else own.end)
            if parts and not own.is_active and not covered:
                name += f" → {' '.join(str(part.label) for part in parts)}"
            covered += [_found(scene, part, move.end) for part in parts]
        below = [Node(_factor(scene, name, factor), [*covered, *below], edge)]
    if cut:
        factors[:cut] = [sum(factors[:cut])]
        label = _factor(scene, f"{cut} earlier rules", factors[0])
        below = [Node(label, [*_words(scene, 0, edges[cut].start), *below])]
    picture = draw_trees([*below, *beside], row=_ROW)
    what = "product" if scene.run.times == "×" else "sum"
    middle, total = picture.width / 2, bold(scene.show(sum(factors) + sum(found)))
    picture.text(middle, BOX + 8, f"Their {what} is the prefix {scene.run.measure.noun}: {total}")
    if move.verb == "complete" and found and not move.lost:
        before = f"Without the blue box, it was {scene.show(sum(factors) + sum(found[:-1]))}."
        picture.text(middle, BOX + LINE + 10, before, style="quiet")
    elif move.made[1:]:
        drawn = f"One of the {len(move.made):,} new rules is drawn."
        picture.text(middle, BOX + LINE + 10, drawn, style="quiet")
    return picture


def _factor(scene: Scene, name: str, score: float) -> str:
    return f"{shortened(name, _MOST_LETTERS)}   {bold(f'{scene.run.times} {scene.show(score)}')}"


def _words(scene: Scene, start: int, end: int) -> list[Node]:
    words = scene.run.job.sentence.words[start:end]
    return [words_node(words, 3)] * bool(words)


def _parts(scene: Scene, edge: Any, step: int) -> list[Edge]:
    """List the last few parts that an edge has found."""
    found: list[Any] = []
    while len(found) < _MOST_PARTS and (parts := scene.history.parts(edge, step))[1:]:
        edge, found = parts[0], [parts[-1], *found]
    return found


def _found(scene: Scene, part: Edge, step: int) -> Node:
    covered = _words(scene, *part.span) or [Node("ε", style="word")]
    label = _factor(scene, str(part.label), scene.history.score(part, step) or 0.0)
    return covered[0]._replace(item=part) if part.is_word else Node(label, covered, part)
