"""The trees on the stacks that an event of a beam search is about."""

from typing import Any

from ...parsers.dependency.states import Signature
from ...trace import Event
from ...wording import score_text
from ..best_first.names import signature_text
from ..draw.panels import Element, Panel
from ..draw.picture import HALF_WIDTH
from ..stack_rows import FULL_WIDTH, StackRow, StackRows
from .candidates import made_by
from .record import MOST_ROWS, Hypothesis, Record

_PARTS = {"pop": "is being extended", "prune": "is dropped", "phase": "leads the new beam"}


def trees_panel(record: Record, last: int, width: float = FULL_WIDTH) -> Panel:
    """A click on a hypothesis of the beam shows its trees instead."""
    rows = StackRows(record.system, width, last)
    known: dict[Hypothesis, Any] = {}  # the best way to each so far
    for step, event in enumerate(record.events[: rows.steps + 1], 1):
        x = record.nodes[event.detail[0] if event.kind == "phase" else event.item]
        if event.kind in _PARTS:
            rows.show(step, [_row(record, x, x.best, _PARTS[event.kind])])
        elif event.kind != "goal":
            way = event.detail if record.merging else x.best
            rows.show(step, _rows(record, event, x, way, known.get(x)))
            if event.kind != "merge":
                known[x] = way
    answer = None
    if record.events and record.events[-1].kind == "goal":
        x = record.nodes[record.events[-1].item]
        answer = len(record.events), _row(record, x, x.best, "is the answer")
    kept = sorted((x for now in record.drawn for x in now.kept[:MOST_ROWS]), key=lambda x: x.rank)
    panel = rows.panel(answer, ((x.item, x.best) for x in kept))
    if record.merging:
        panel.caption, panel.weight = _signatures(record, rows.steps), panel.weight + 24
    panel.narrower = lambda: trees_panel(record, last, HALF_WIDTH)
    return panel


def _signatures(record: Record, steps: int) -> Element:
    signature, caption = record.run.fact(Signature), Element()
    for step, event in enumerate(record.events[:steps], 1):
        x = record.nodes[event.detail[0] if event.kind == "phase" else event.item]
        said = f"All that the model reads of {x.code}"
        if event.kind in ("merge", "relax"):
            said = "One state, since the model reads only this of either"
        caption.at(step, "done", f"{said}: {signature_text(signature, x.best.config)}.")
    return caption.at(steps + 1, "hidden")


def _row(record: Record, x: Hypothesis, way: Any, part: str) -> StackRow:
    text = f"{part}: score {score_text(way.score)}"
    return StackRow(x.item, record.name(x), text, tuple(way.actions()))


def _rows(record: Record, event: Event, x: Hypothesis, way: Any, known: Any) -> list[StackRow]:
    """Before and after an action, or the two derivations of a merge."""
    if not event.antecedents:
        return [_row(record, x, way, "the empty stack")]
    new = _row(record, x, way, f"after {made_by(record, way)}")
    if known:
        return [_row(record, x, known, "was there already"), new]
    parent = record.nodes[event.antecedents[-1]]
    text = f"before: score {score_text(parent.score)}"
    if event.antecedents[1:]:
        text = f"before, over {record.name(record.nodes[event.antecedents[0]])}"
    return [StackRow(parent.item, record.name(parent), text, new.actions[:-1]), new]
