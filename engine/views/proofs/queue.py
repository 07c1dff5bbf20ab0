"""The proof as one picture: the queue, with a line where the best parse would stand.

A part of the best parse always waits above that line, so nothing below it is popped.
"""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from ...base.wording import bold, shortened
from ...proofs.checks import BestDerivation, ProofVerdict, under
from ...run import Run
from ...trace import Event
from ...trace.events import span_of
from ..draw.panels import KeyEntry, Later, Panel, Tab
from ..draw.picture import BOX, ROOM_HEIGHT, Picture, Shape, box_width, pin, text_width
from ..draw.trees import Node, draw_trees, nodes_of, row_to_fit
from ..moves import Move, draw_moves
from ..parser_stacks import HEAD_KEY
from ..scene import Scene
from ..stack_rows import ROW, WordColumns, phrases_of
from .words import FindingWriter, chains_shown

_MOST_ROWS = 4
_MOST_WORDS = 8  # of a best parse that is drawn
_MOST_LETTERS = 44
_MARGIN = 58  # for the word before a row
_CLAIM = "Claim: nothing worse is popped before the best parse"
_QUEUED = "push", "relax"
_LINE = "the best parse"
_ON_THE_WAY = "leads to the best parse"
_PART = "part of the best parse"
_STACK_ROOM = 520
_WIDEST_PARSE = 320


class _Row(NamedTuple):
    item: Hashable
    figure: float  # in the agenda's order, where more is better
    is_popped: bool
    is_part: bool
    is_whole: bool
    detail: Any = None
    is_replaced: bool = False  # by a better derivation, in this move


def queue_tab(scene: Scene, verdict: ProofVerdict, words: FindingWriter) -> Tab | None:
    """Give the tab, if the proof is about one agenda and a whole parse."""
    chains = [chain for chain in chains_shown(verdict) if chain.best.root == words.goal]
    if not chains or len(scene.run.trace.agendas) != 1 or not scene.run.counters["pop"]:
        return None
    best, line = chains[0].best, chains[0].terms[-1].figure

    def draw() -> list[Panel]:
        key = [
            HEAD_KEY,
            KeyEntry("", "not built yet", "ghost"),
            KeyEntry("A", "replaced", "pruned"),
        ]
        panel = Panel(_CLAIM, _picture(scene, words, [], line), key=key, weight=2.4, titled=False)
        parts = set(best.nodes())

        def frame(move: Move) -> Picture:
            own = move.conclusion and move.conclusion.item
            return _picture(scene, words, _rows(scene, words, move.end, own, parts), line)

        draw_moves(panel, scene, frame)
        return [panel, *_best_parse(scene, words, best)]

    return Tab(_name(scene.run), Later(draw), wide=True)


def _name(run: Run) -> str:
    return "Queue" if has_stacks(run) else "Agenda"


def has_stacks(run: Run) -> bool:
    """Tell whether the items are the stacks of a transition system, and not edges."""
    return run.algorithm.needs == "model"


def _best_parse(scene: Scene, words: FindingWriter, best: BestDerivation) -> list[Panel]:
    """Draw the tree whose parts are marked, if it is small. A node appears once at its best."""
    run = scene.run
    if has_stacks(run) or not run.tree or len(run.tree.leaves()) > _MOST_WORDS:
        return []
    if not set(run.history.derivation(best.root)) <= set(best.nodes()):
        return []

    picture = Picture()

    def follow(node: Node, box: Shape, _: list[Shape]) -> None:
        life = scene.lives.get(node.item, ())
        if since := next((at for at, e in life if e.kind in _QUEUED and is_best(words, at)), 0):
            picture.box(box.x, box.y, node.label).at(0, "ghost").at(since, "hidden")
            box.at(since, "waiting")
            for step in (at for at, event in life if event.kind == "pop"):
                box.at(step)

    roots = [_with_items(run, best, nodes_of(run.tree), 0)[0]]
    draw_trees(roots, picture, row=row_to_fit(roots, ROOM_HEIGHT - 90), drawn=follow)
    items = [node.item for node in (roots[0], *roots[0].children)]
    if None not in items and run.shows_scores:  # the top rule's number is in no node
        whole, *parts = map(best.score, items)
        show, sign = run.measure.show, f" {run.measure.sign} "
        terms = [*map(show, parts), f"rule {show(whole - sum(parts))}"]
        picture.text(picture.width / 2, BOX + 4, f"{sign.join(terms)} = {show(whole)}")
    panel = Panel("The best parse, in hindsight", picture)
    return [panel] if picture.width <= _WIDEST_PARSE else []


def is_best(words: FindingWriter, step: int) -> bool:
    """Tell whether the event of a step gives its item the best score that it can have."""
    assert words.truth
    event = words.run.history.event(step)
    return not under(words.truth.logged(event), words.truth.score(event.item))


def _with_items(run: Run, best: BestDerivation, node: Node, start: int) -> tuple[Node, int]:
    """Give each node of a tree the item that has its label and words, and say where it ends."""
    end, children = start + (not node.children and node.label != "ε"), []
    for child in node.children:
        child, end = _with_items(run, best, child, end)
        children.append(child)
    items = (run.history.first(each).item for each in best.nodes() if each in run.history.lives)
    own = (item for item in items if span_of(item) == (start, end) and node.label in item)
    item = next(own, None) if children else None
    figure = "" if item is None else run.measure.show(best.score(item))
    return node._replace(label=f"{node.label} {figure}".strip(), children=children, item=item), end


def _rows(
    scene: Scene, words: FindingWriter, step: int, own: Hashable, parts: set[Hashable]
) -> list[_Row]:
    """List the move's own item, the best part that waits, and the first few others."""
    [agenda], history = scene.run.trace.agendas, scene.history
    since = dict(history.holds(agenda, step))
    popped = own not in since and history.happened("pop", own, step)
    if popped:
        since[own] = max(at for at, e in scene.lives[own] if at <= step and e.kind in _QUEUED)
    rows = []
    for item, at in since.items():
        event = scene.run.history.event(at)
        is_part = event.item in parts and is_best(words, at)
        figure, is_whole = words.order.of_event(event), _is_whole(words, event)
        rows.append(_Row(item, figure, popped and item == own, is_part, is_whole, event.detail))
    rows.sort(key=lambda row: (not row.is_popped, -row.figure))
    part = next((row for row in rows if row.is_part and not row.is_popped), None)
    kept = sorted(rows, key=lambda row: row.item != own and row is not part)[:_MOST_ROWS]
    rows = [row for row in rows if row in kept]
    event = scene.run.history.event(step)
    if event.kind == "relax" and event.item == own and rows and rows[-1].item == own:
        old = scene.run.history.event(history.holds(agenda, step - 1)[own])
        figure = words.order.of_event(old)
        rows.append(_Row(own, figure, False, False, rows[-1].is_whole, old.detail, True))
    return rows


def _is_whole(words: FindingWriter, event: Event) -> bool:
    config = getattr(event.detail, "config", None)
    is_final = config is not None and words.run.job.system.is_final(config)
    return is_final or event.item == words.goal or is_parse(words.run, event.item)


def is_parse(run: Run, item: Any) -> bool:
    """Tell whether an item has the start symbol over the whole sentence."""
    if has_stacks(run) or not run.tree:
        return False
    return span_of(item) == (0, run.job.lattice.end) and run.tree.label in item


def _label(scene: Scene, item: Hashable) -> str:
    name, span = shortened(scene.name(item), _MOST_LETTERS), span_of(item)
    has_words = not has_stacks(scene.run) and "'" not in name
    return f"{name}  {scene.words(*span)}" if span and span[0] < span[1] and has_words else name


def _picture(scene: Scene, words: FindingWriter, rows: Sequence[_Row], line: float) -> Picture:
    """List the rows, with the best parse as a line among them."""
    picture, order = Picture(), words.order
    over = [row for row in rows if not under(row.figure, line)]
    below = [row for row in rows if row not in over]
    figures = {row: words.figure(order.written(row.figure)) for row in rows}
    best = words.figure(order.written(line))
    columns = None
    width = max(150, box_width("", *(_label(scene, row.item) for row in rows)))
    if has_stacks(scene.run) and scene.run.job.system.stacks_trees:
        end = max((row.detail.config.end for row in rows), default=0)
        columns = WordColumns(scene.run.job.system.sentence.words, end, _STACK_ROOM)
        columns = None if columns.first else columns  # a short stack would be left out whole
        width = max(150, columns.width) if columns else width
    notes = width + box_width(order.noun, *figures.values()) + 10
    right = notes + text_width(_ON_THE_WAY if has_stacks(scene.run) else _PART)
    pin(picture, -_MARGIN, -2.5 * ROW, right, _MOST_ROWS * ROW + BOX / 2)
    picture.text(0, -2 * ROW, bold(_CLAIM), align="start")
    picture.text(0, -ROW, f"{_name(scene.run)}, best first", align="start", style="quiet")
    picture.text(width + 10, -ROW, order.noun, align="start", style="quiet")
    first = len(picture.shapes)
    for number, row in enumerate([*over, *below]):
        y = (number + (row in below)) * ROW
        if columns and row.detail.config.end:
            boxes = columns.draw(picture, y, phrases_of(row.detail.config))
        else:
            boxes = [picture.box(width / 2, y, _label(scene, row.item), width, align="start")]
        for box in boxes:
            box.at(0, "done" if row.is_popped else "pruned" if row.is_replaced else "waiting")
            box.item = None if row.is_replaced else row.item
        picture.text(-8, y, "popped" if row.is_popped else "", align="end")
        picture.text(width + 10, y, figures[row], align="start")
        note = picture.text(notes, y, _note(scene, row, line), align="start")
        note.at(0, "good" if row.is_part else "done")
    for shape in picture.divider(
        f"in hindsight, {_LINE} has {order.noun} {best}", len(over) * ROW, right
    ):
        shape.at(0, "good")
    if not below and len(rows) < _MOST_ROWS:
        waits = "Anything worse would wait down here."
        picture.text(right / 2, (len(over) + 1) * ROW, waits, style="quiet")
    for shape in picture.shapes[first:]:
        shape.style += " next"  # their order would give a prediction away
    return picture


def _note(scene: Scene, row: _Row, line: float) -> str:
    if under(row.figure, line):
        return "another parse, worse" if row.is_whole else "worse, so it waits"
    if row.is_part and not row.is_whole:
        return _ON_THE_WAY if has_stacks(scene.run) else _PART
    return _LINE * row.is_part
