"""The proof as one picture: the queue, with a line where the best parse would stand.

A part of the best parse always waits above that line, so nothing below it is popped.
"""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from ...base.wording import shortened
from ...proofs.checks import BestDerivation, ProofVerdict, under
from ...run import Run
from ...trace.events import span_of
from ..draw.panels import KeyEntry, Later, Panel, State, Tab, Table
from ..draw.picture import BOX, ROOM_HEIGHT, Picture, box_width, pin, text_width
from ..draw.trees import Node, draw_dependencies, draw_trees, nodes_of, row_to_fit
from ..parser_stacks import stack_after
from ..scene import Scene
from .words import FindingWriter, chains_shown

_MOST_ROWS = 4
_MOST_WORDS = 8  # of a best parse that is drawn
_MOST_MOVES = 300  # that are drawn
_MOST_LETTERS = 44
_ROW = BOX + 7.0
_CLAIM = "Claim: the first whole parse popped is the best"
_QUEUED = "push", "relax"
_POPPED = "popped", "popped: part of the best"
_WAITS = "waits", "waits: part of the best"
_WIDEST_PARSE = 340


class _Row(NamedTuple):
    item: Hashable
    figure: float  # in the agenda's order, where more is better
    is_popped: bool
    is_part: bool
    is_whole: bool
    detail: Any = None


def queue_tab(scene: Scene, verdict: ProofVerdict, words: FindingWriter) -> Tab | None:
    """Give the tab, if the proof is about one agenda and a whole parse."""
    chains = [chain for chain in chains_shown(verdict) if chain.best.root == words.goal]
    if not chains or len(scene.run.trace.agendas) != 1 or not scene.run.counters["pop"]:
        return None
    best, line = chains[0].best, chains[0].terms[-1].figure

    title = "queue" if scene.run.algorithm.needs == "model" else "agenda"

    def draw() -> list[Panel]:
        panel, parts = Panel(_CLAIM, _picture(scene, words, [], line)), set(best.nodes())
        panel.key, panel.weight = [KeyEntry("", "worse than the best parse", "faded")], 1.7
        parse = _best_parse(scene.run, words, best)
        for move in scene.moves[:_MOST_MOVES]:
            rows = _rows(scene, words, move.end, move.conclusion and move.conclusion.item, parts)
            panel.show(move.end, _picture(scene, words, rows, line))
            part = next((row for row in rows if row.is_part), None)
            if parse and part and scene.run.algorithm.needs == "model":
                parse[0].show(move.end, _dependencies(scene.run, words, best, part))
        for move in scene.moves[_MOST_MOVES:][:1]:
            panel.show(move.end, Table(rows=[[f"Only the first {_MOST_MOVES} moves are drawn."]]))
        return [panel, *parse]

    return Tab(title.capitalize(), Later(draw), wide=True)


def _best_parse(run: Run, words: FindingWriter, best: BestDerivation) -> list[Panel]:
    """Draw the parse whose parts are marked, if it is small and known as a tree."""
    picture = None
    if words.truth and words.truth.actions(best.root):
        picture = _dependencies(run, words, best)
    elif (
        run.tree
        and len(run.tree.leaves()) <= _MOST_WORDS
        and set(run.history.derivation(best.root)) <= set(best.nodes())
    ):
        roots = [_with_items(run, best, nodes_of(run.tree), 0)[0]]
        picture = draw_trees(roots, row=row_to_fit(roots, ROOM_HEIGHT - 60))
    fits = picture and picture.width <= _WIDEST_PARSE
    return [Panel("The best parse, known in hindsight", picture)] if fits else []


def _dependencies(
    run: Run, words: FindingWriter, best: BestDerivation, part: _Row | None = None
) -> Picture:
    """Draw the best parse. The words and arcs that a part of it has are lit with that part."""
    assert words.truth
    system = run.job.system
    heads, _ = system.arcs(words.truth.actions(best.root) or ())
    stack = stack_after(system, part.detail.actions() if part else ())
    arcs = {word + 1: part.item for word in stack.heads} if part else {}
    picture = draw_dependencies(["ROOT", *system.sentence.words], heads, [""] * len(heads), arcs)
    for box in picture.shapes[-system.n :][: stack.j]:
        box.item = part and part.item
    return picture


def _with_items(run: Run, best: BestDerivation, node: Node, start: int) -> tuple[Node, int]:
    """Give each node of a tree the item that has its label and words, and say where it ends."""
    end, children = start + (not node.children and node.label != "ε"), []
    for child in node.children:
        child, end = _with_items(run, best, child, end)
        children.append(child)
    items = (run.history.first(each).item for each in best.nodes() if each in run.history.lives)
    own = (item for item in items if span_of(item) == (start, end) and node.label in item)
    return node._replace(children=children, item=next(own, None) if children else None), end


def _rows(
    scene: Scene, words: FindingWriter, step: int, own: Hashable, parts: set[Hashable]
) -> list[_Row]:
    """List the move's own item, the best part that waits, and the first few others."""
    [agenda], history, truth = scene.run.trace.agendas, scene.history, words.truth
    assert truth
    since = dict(history.holds(agenda, step))
    popped = own not in since and history.happened("pop", own, step)
    if popped:
        since[own] = max(at for at, e in scene.lives[own] if at <= step and e.kind in _QUEUED)
    rows = []
    for item, at in since.items():
        event = scene.run.history.event(at)
        is_part = event.item in parts and not under(truth.logged(event), truth.score(event.item))
        is_whole = is_parse(scene.run, event.item) or (
            hasattr(event.detail, "config") and scene.run.job.system.is_final(event.detail.config)
        )
        figure = words.order.of_event(event)
        rows.append(_Row(item, figure, popped and item == own, is_part, is_whole, event.detail))
    rows.sort(key=lambda row: (not row.is_popped, -row.figure))
    part = next((row for row in rows if row.is_part and not row.is_popped), None)
    kept = sorted(rows, key=lambda row: row.item != own and row is not part)[:_MOST_ROWS]
    return [row for row in rows if row in kept]


def is_parse(run: Run, item: Any) -> bool:
    """Tell whether an item has the start symbol over the whole sentence."""
    if run.algorithm.needs == "model" or not run.tree:
        return False
    return span_of(item) == (0, run.job.lattice.end) and run.tree.label in item


def _label(scene: Scene, item: Hashable) -> str:
    name, span = shortened(scene.name(item), _MOST_LETTERS), span_of(item)
    has_words = scene.run.algorithm.needs != "model" and "'" not in name
    return f"{name}  {scene.words(*span)}" if span and span[0] < span[1] and has_words else name


def _picture(scene: Scene, words: FindingWriter, rows: Sequence[_Row], line: float) -> Picture:
    """List the rows with the best parse in its place among them. What ranks after it is grey."""
    picture = Picture()
    entries = [(_label(scene, row.item), row) for row in rows]
    if not any(row.item == words.goal or (row.is_whole and row.is_part) for row in rows):
        place = sum(not under(row.figure, line) for row in rows)
        entries.insert(place, ("the best parse", _Row(None, line, False, False, False)))
    figures = [words.figure(words.order.written(row.figure)) for _, row in entries]
    width = max(150, box_width("", *(name for name, _ in entries)))
    notes = width + box_width(words.order.noun, *figures) + 10
    right = notes + text_width(_POPPED[1])
    pin(picture, 0, -1.5 * _ROW, right, _MOST_ROWS * _ROW + BOX)
    picture.text(0, -_ROW, "Best first", align="start", style="quiet")
    picture.text(width + 10, -_ROW, words.order.noun, align="start", style="quiet")
    for number, ((name, row), figure) in enumerate(zip(entries, figures, strict=True)):
        y, first = number * _ROW, len(picture.shapes)
        if row.item is None:
            _draw_line(picture, f"{name}: {words.order.noun} {figure}", y, right)
        else:
            state, note = _standing(row, line)
            box = picture.box(width / 2, y, name, width, align="start", item=row.item)
            box.at(0, state).style = "phrase"
            picture.text(width + 10, y, figure, align="start")
            picture.text(notes, y, note, align="start").at(0, "good" if row.is_part else "done")
        if row.item is None and number == len(entries) - 1 < _MOST_ROWS:
            picture.text(right / 2, y + _ROW, "Any worse parse must wait below this line.")
        for shape in picture.shapes[first:]:
            shape.style += " next"  # their order would give a prediction away
    return picture


def _draw_line(picture: Picture, text: str, y: float, right: float) -> None:
    """Draw a line across the queue, with its name in a gap."""
    gap = text_width(text) / 2 + 12
    for start, end in ((0, right / 2 - gap), (right / 2 + gap, right)):
        picture.path("M", (start, y), "L", (end, y), style="strong").at(0, "good")
    picture.text(right / 2, y, text).at(0, "good")


def _standing(row: _Row, line: float) -> tuple[State, str]:
    if under(row.figure, line):
        return "faded", "a worse whole parse" if row.is_whole else "waits, and is worse"
    if row.is_whole and row.is_part:
        return "done", f"{'popped' if row.is_popped else 'waits'}: the best parse"
    return "done", (_POPPED if row.is_popped else _WAITS)[row.is_part]
