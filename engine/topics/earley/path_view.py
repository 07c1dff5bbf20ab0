"""An edge's prefix probability drawn as what it is: the tree of the rules from the start."""

from collections.abc import Hashable, Sequence
from functools import partial
from itertools import accumulate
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
        KeyEntry("", "not found yet", style="dotted"),
    ]
    return draw_moves(panel, scene, partial(_picture, scene))


def _path(scene: Scene, item: Hashable, step: int) -> list[Edge]:
    """List the edges that wait for this one, from the start symbol down."""
    path: list[Edge] = []
    while cause := _cause(scene, path[0] if path else item, step):
        path.insert(0, cause)
    return path


def _picture(scene: Scene, move: Move) -> Picture:
    """Hang each edge under the one that waits for it. Its number is its prefix probability."""
    own: Any = move.made[0] if move.made else scene.history.event(move.end).item
    edges, words = [*_path(scene, own, move.end), own], scene.run.job.sentence.words
    prefixes = [*accumulate(scene.history.score(edge, move.end) or 0.0 for edge in edges)]
    cut = max(0, len(edges) - _MOST_EDGES + 1) * (len(edges) > _MOST_EDGES)
    ahead = " ".join(words[own.end :][:2]) + " …" * bool(words[own.end + 2 :])
    unread, parts = [Node(ahead or "$", style="dotted")], _parts(scene, own, move.end)
    below, beside = (unread, []) if own.is_active else ([], unread * bool(ahead))
    for wanted in [s for s in own.label.moves if isinstance(s, str)][:1] if own.is_active else ():
        below = [Node(f"{wanted}?  {ahead}", style="dotted")]
    for edge, prefix in reversed([*zip(edges, prefixes, strict=True)][cut:]):
        name = shortened(scene.name(edge).rpartition("[")[0].strip(), _MOST_LETTERS)
        found = _words(scene, *edge.span)
        if edge == own:
            found = _words(scene, own.start, parts[0].start if parts else own.end)
            if parts and not own.is_active and parts[0].start == own.start:
                name = shortened(f"{name} → {' '.join(str(p.label) for p in parts)}", _MOST_LETTERS)
            found += [_found(scene, part, move.end) for part in parts]
        below = [Node(f"{name}   {bold(scene.show(prefix))}", [*found, *below], edge)]
    if cut:
        below = [Node(f"{cut} earlier rules", [*_words(scene, 0, edges[cut].start), *below])]
    picture = draw_trees([*below, *beside], row=_ROW)
    middle = picture.width / 2
    if not move.sign:  # or else the card has the product
        picture.text(middle, BOX + 6, _product(scene, own, prefixes, parts, move.end))
    meaning = "Each edge's number counts every rule used so far."
    if move.made[1:]:
        meaning += f"\nOne of the {len(move.made):,} new rules is drawn."
    picture.text(middle, 2 * BOX + 4 + LINE / 2 * meaning.count("\n"), meaning, style="quiet")
    return picture


def _product(
    scene: Scene, own: Edge, prefixes: Sequence[float], parts: Sequence[Edge], step: int
) -> str:
    """Spell out the prefix probability of the move's edge."""
    found = [(p.label, scene.history.score(p, step) or 0.0) for p in parts if not p.is_word]
    rule = (scene.history.score(own, step) or 0.0) - sum(score for _, score in found)
    is_whole = not parts or parts[0].start == own.start
    factors = [
        *(("above", p) for p in prefixes[-2:-1]),
        ("rule" if is_whole else "rest", rule),
        *found,
    ]
    product = f" {scene.run.times} ".join(f"{name} {scene.show(score)}" for name, score in factors)
    return f"{product} = {bold(scene.show(prefixes[-1]))}" if factors[1:] else ""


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
    label = scene.with_score(str(part.label), scene.history.score(part, step), "   ")
    return covered[0]._replace(item=part) if part.is_word else Node(label, covered, part)
