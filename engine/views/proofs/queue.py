"""The proof as one picture: the queue, and the bound that each pop puts on every parse."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from ...base.wording import bold, shortened
from ...proofs.checks import ProofVerdict, under
from ...proofs.verify import label_of
from ...run import Run
from ...trace import Event
from ...trace.events import span_of
from ..draw.panels import KeyEntry, Later, Panel, Tab
from ..draw.picture import Picture, box_width, pin, text_width
from ..moves import Move, draw_moves
from ..parser_stacks import HEAD_KEY
from ..scene import Scene
from ..stack_rows import ROW, WordColumns, phrases_of
from .words import FindingWriter, chains_shown

_MOST_ROWS = 4
_MOST_LETTERS = 44
_MARGIN = 58  # for the word before a row
_CLAIM = "Claim: the first whole parse to be popped is the best"
_GROWTH = {"cost": "costs only grow", "probability": "probabilities only shrink"}
_QUEUED = "push", "relax"
_WHOLE = "a whole parse, not yet first"
_STACK_ROOM = 520


class _Row(NamedTuple):
    item: Hashable
    figure: float  # in the agenda's order, where more is better
    is_popped: bool
    is_whole: bool
    detail: Any = None
    is_replaced: bool = False  # by a better derivation, in this move


def queue_tab(scene: Scene, verdict: ProofVerdict, words: FindingWriter) -> Tab | None:
    """Give the tab, if the proof is about one agenda and a whole parse."""
    chains = [chain for chain in chains_shown(verdict) if chain.best.root == words.goal]
    if not chains or len(scene.run.trace.agendas) != 1 or not scene.run.counters["pop"]:
        return None
    optimum = chains[0].terms[-1].figure

    def frame(move: Move) -> Picture:
        own, named = move.conclusion and move.conclusion.item, [t.item for t in move.premises]
        rows = _rows(scene, words, move.end, own, named)
        return _picture(scene, words, rows, optimum, named if move.relations[1:] else ())

    def draw() -> list[Panel]:
        key = [HEAD_KEY, KeyEntry("•", "found up to here"), KeyEntry("A", "replaced", "pruned")]
        panel = Panel(_CLAIM, _picture(scene, words, [], optimum), key=key, titled=False)
        return [draw_moves(panel, scene, frame)]

    return Tab(_name(scene.run), Later(draw), wide=True)


def growth(words: FindingWriter) -> str:
    """Say why a part ranks no lower than its whole."""
    return _GROWTH.get("" if label_of(words.run) else words.order.noun, "parts rank first")


def _name(run: Run) -> str:
    return "Queue" if has_stacks(run) else "Agenda"


def has_stacks(run: Run) -> bool:
    """Tell whether the items are the stacks of a transition system, and not edges."""
    return run.algorithm.needs == "model"


def _rows(
    scene: Scene, words: FindingWriter, step: int, own: Hashable, named: Sequence[Hashable]
) -> list[_Row]:
    """List the move's own item, those `named`, the best whole parse, and the first few others."""
    [agenda], history = scene.run.trace.agendas, scene.history
    since = dict(history.holds(agenda, step))
    popped = own not in since and history.happened("pop", own, step)
    if popped:
        since[own] = max(at for at, e in scene.lives[own] if at <= step and e.kind in _QUEUED)
    rows = []
    for item, at in since.items():
        event = scene.run.history.event(at)
        figure, is_whole = words.order.of_event(event), _is_whole(words, event)
        rows.append(_Row(item, figure, popped and item == own, is_whole, event.detail))
    rows.sort(key=lambda row: (not row.is_popped, -row.figure))
    whole = next((row for row in rows if row.is_whole), None)
    wanted = sorted(rows, key=lambda row: (row.item not in (own, *named), row is not whole))
    rows = [row for row in rows if row in wanted[:_MOST_ROWS]]
    event = scene.run.history.event(step)
    if event.kind == "relax" and event.item == own and rows and rows[-1].item == own:
        old = scene.run.history.event(history.holds(agenda, step - 1)[own])
        figure = words.order.of_event(old)
        rows.append(_Row(own, figure, False, rows[-1].is_whole, old.detail, True))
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


def _picture(
    scene: Scene,
    words: FindingWriter,
    rows: Sequence[_Row],
    optimum: float,
    witnesses: Sequence[Hashable] = (),
) -> Picture:
    """List the rows under the claim. After a pop, say what it shows, if the `optimum` agrees."""
    picture, order, columns = Picture(), words.order, None
    figures = {row: words.figure(order.written(row.figure)) for row in rows}
    width = max(150, box_width("", *(_label(scene, row.item) for row in rows)))
    if has_stacks(scene.run) and scene.run.job.system.stacks_trees:
        end = max((row.detail.config.end for row in rows), default=0)
        columns = WordColumns(scene.run.job.system.sentence.words, end, _STACK_ROOM)
        columns = None if columns.first else columns  # a short stack would be left out whole
        width = max(150, columns.width) if columns else width
    notes = width + box_width(order.noun, *figures.values()) + 10
    right = notes + text_width(_WHOLE) + 20
    is_plain = order.noun in _GROWTH and not label_of(scene.run)  # its figures bound the parses
    pin(picture, -_MARGIN, -2.5 * ROW, right, (_MOST_ROWS + 0.5) * ROW)
    picture.text(-_MARGIN, -2 * ROW, bold(_CLAIM), align="start")
    picture.text(0, -ROW, f"{_name(scene.run)}, best first", align="start", style="quiet")
    picture.text(width + 10, -ROW, order.noun, align="start", style="quiet")
    first = len(picture.shapes)
    for number, row in enumerate(rows):
        y = number * ROW
        if columns and row.detail.config.end:
            boxes = columns.draw(picture, y, phrases_of(row.detail.config))
        else:
            boxes = [picture.box(width / 2, y, _label(scene, row.item), width, align="start")]
        for box in boxes:
            box.at(0, "done" if row.is_popped else "pruned" if row.is_replaced else "waiting")
            box.item = None if row.is_replaced else row.item
        picture.text(-8, y, "popped" if row.is_popped else "", align="end")
        picture.text(width + 10, y, figures[row], align="start")
        note = f"any parse with it: {figures[row]} at best" * is_plain
        note = _WHOLE if row.is_whole else note
        note = "it will become the best parse" if row.item in witnesses else note
        if row.is_whole and (row.is_popped or row.is_replaced or not number):
            note = "a whole parse"
        picture.text(notes, y, note, align="start")
    if is_plain and rows and rows[0].is_popped and not under(rows[0].figure, optimum):
        so = f"So no parse beats {figures[rows[0]]}. "
        so += "This one is the best." if rows[0].is_whole else "Go on until a whole one is first."
        picture.text(0, len(rows) * ROW + 4, bold(so), align="start").at(0, "good")
    for shape in picture.shapes[first:]:
        shape.style += " next"  # their order would give a prediction away
    return picture
