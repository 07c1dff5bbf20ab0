"""Each step's candidates in rows, best first, with a line where the beam cuts them off."""

from collections.abc import Sequence

from ...base.wording import bold
from ...trace.scores import COST
from ...views.draw.panels import KeyEntry, Panel, Table
from ...views.draw.picture import Picture, pin
from ...views.parser_stacks import HEAD_KEY
from ...views.stack_rows import ROW, Phrase, StackTable, phrases_of
from .record import MOST_STEPS, Hypothesis, Record, Round
from .stacks_view import empty_stack

_MOST_KEPT, _MOST_DROPPED = 2, 1  # rows on each side of the line, besides the last that is kept
_MOST_ROWS = 4  # if there is no line


def ranking_panel(own: Record, last: int) -> Panel:
    panel = Panel("Candidates for the next beam", empty_stack(), titled=False)
    panel.key = [HEAD_KEY] * own.system.stacks_trees
    panel.key.append(KeyEntry("", "dropped", "pruned"))
    if own.fate.on_track:
        panel.key.append(KeyEntry("★", "it can still become the right tree"))
    for now in own.drawn[1:]:
        if now.begins > last:
            return panel
        panel.show(now.begins, _ranking(own, now))
    if len(own.rounds) > len(own.drawn):
        beyond = Table(rows=[[f"Only the first {MOST_STEPS} steps are drawn."]])
        panel.show(own.rounds[len(own.drawn)].begins, beyond)
    return panel


def _ranking(own: Record, now: Round) -> Picture:
    picture, dropped = Picture(), [x for x in now.ranked if x.dropped]
    kept = [x for x in now.ranked if not x.dropped]
    first_kept = _first(own, kept, _MOST_KEPT if dropped else _MOST_ROWS)
    shown = [*dict.fromkeys([*first_kept, *kept[-1:], *_first(own, dropped, _MOST_DROPPED)])]
    notes = {
        "Its action": [_action(own, x) for x in shown],
        f"{own.measure.noun.capitalize()}: before + action": [_sum(own, x) for x in shown],
    }
    words, end = own.system.sentence.words, max((x.end for x in shown), default=0)
    table = StackTable(picture, words, end, "New stack, top on the right", notes)
    y, ranks = 0.0, [*(x.rank for x in shown[1:]), len(now.ranked)]
    for number, (x, following) in enumerate(zip(shown, ranks, strict=False)):
        if dropped and x is dropped[0]:
            best = "cheapest" if own.measure == COST else "best"
            for shape in picture.divider(
                f"The beam keeps the {len(kept):,} {best}", y, table.right
            ):
                shape.at(min(each.dropped or 0 for each in dropped), "good")
            y += ROW
        first = len(picture.shapes)
        for top in table.draw_row(number, y, f"{x.rank + 1}{own.star(x)}", _stack(own, x))[-1:]:
            top.item = x.item
        for shape in picture.shapes[first:]:
            shape.at(x.born)
            if x.dropped:
                shape.at(x.dropped, "pruned").style += " gone"
        y += ROW
        if (skipped := following - x.rank - 1) and now.ends:
            rest = f"{skipped:,} more {'dropped' if x.dropped else 'kept'}"
            picture.text(0, y - 3, rest, align="start", style="quiet").at(now.ends)
            y += ROW - 6
    if len({(*_stack(own, x),) for x in shown}) < len(shown) and now.ends:
        alike = "Rows that read alike differ in the arcs inside a phrase."
        picture.text(table.right / 2, y, alike, style="quiet").at(now.ends)
    for shape in picture.shapes:
        shape.style += " next"  # their order would give a prediction away
    pin(picture, -30, -1.5 * ROW, table.right, max(y, 5 * ROW) - ROW / 2)
    return picture


def _first(own: Record, ranked: Sequence[Hypothesis], most: int) -> list[Hypothesis]:
    """Take the first few, and the best that can become the right tree."""
    return [*ranked[: most + (len(ranked) == most + 1)], *[x for x in ranked if own.star(x)][:1]]


def _stack(own: Record, x: Hypothesis) -> list[Phrase]:
    """List the phrases of its best stack, bottom first."""
    if own.merging:
        return phrases_of(x.best.config)
    found = []
    while x.depth:
        [under] = x.tails
        span = (under.end, x.end) if own.system.stacks_trees else (x.head, x.head + 1)
        found.append((*span, x.head))
        x = under
    return found[::-1]


def _action(own: Record, x: Hypothesis) -> str:
    return str(own.act(x.best)) + f" ({len(x.ways)} merge)" * (len(x.ways) > 1)


def _sum(own: Record, x: Hypothesis) -> str:
    """Add the action to the stack that it extends, rounded so that the sum is right on screen."""
    show, total = own.measure.show, bold(own.measure.show(x.score))
    if own.merging and x.best.right:  # a reduce of the DP beam starts from two states
        return total
    before = own.parent(x.best).score
    added = show(round(x.score, 2) - round(before, 2))
    return f"{show(before)} + {added} = {total}".replace("+ −", "− ")
