"""Each step's candidates in rows, best first, with a line where the beam cuts them off."""

from collections.abc import Sequence

from ...base.wording import bold
from ...trace.scores import COST
from ...views.draw.panels import KeyEntry, Panel, Table
from ...views.draw.picture import WIDE_ROOM, Picture, pin, text_width
from ...views.parser_stacks import HEAD_KEY
from ...views.stack_rows import ROW, Phrase, WordColumns, phrases_of
from .record import MOST_STEPS, Hypothesis, Record, Round

_MOST_KEPT, _MOST_DROPPED = 2, 1  # rows on each side of the line, besides the last that is kept
_GAP = 18  # between two columns


def ranking_panel(own: Record, last: int) -> Panel:
    panel = Panel("Candidates for the next beam", Picture(), titled=False)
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
    over = [
        x for x in kept if x is kept[-1] or x in _first(own, kept, _MOST_KEPT + 2 * (not dropped))
    ]
    under = _first(own, dropped, _MOST_DROPPED)
    notes = {x: (_action(own, x), _sum(own, x)) for x in (*over, *under)}
    headings = "Its action", f"Old {own.measure.noun} + its own"
    widths = [
        max(map(text_width, column)) + _GAP
        for column in zip(headings, *notes.values(), strict=True)
    ]
    room = WIDE_ROOM - 70 - sum(widths)
    columns = WordColumns(own.system.sentence.words, max((x.end for x in notes), default=0), room)
    left = max(columns.width, text_width("New stack, top on the right")) + _GAP
    xs, right = (left, left + widths[0]), left + sum(widths)
    for x, heading in zip((0, *xs), ("New stack, top on the right", *headings), strict=True):
        picture.text(x, -ROW, heading, align="start", style="quiet")

    y, rank = 0.0, 0

    def skip_to(later: int, fate: str) -> None:
        nonlocal y
        if later > rank and now.ends:
            rest = f"{later - rank:,} more {fate}"
            picture.text(0, y - 3, rest, align="start", style="quiet").at(now.ends)
            y += ROW - 6

    for each in notes:
        skip_to(each.rank, "dropped" if each.dropped else "kept")
        if each.dropped and each is under[0]:
            best = "cheapest" if own.measure == COST else "best"
            for shape in picture.divider(f"The beam keeps the {len(kept):,} {best}", y, right):
                shape.at(min(x.dropped for x in dropped if x.dropped), "good")
            y += ROW
        first = len(picture.shapes)
        for box in columns.draw(picture, y, _stack(own, each))[-1:]:
            box.item = each.item
        picture.text(-8, y, f"{each.rank + 1}{own.star(each)}", align="end", style="quiet")
        for x, note in zip(xs, notes[each], strict=True):
            picture.text(x, y, note, align="start")
        for shape in picture.shapes[first:]:
            shape.at(each.born)
            if each.dropped:
                shape.at(each.dropped, "pruned").style += " gone"
        y, rank = y + ROW, each.rank + 1
    skip_to(len(now.ranked), "dropped")
    if len({(*_stack(own, x),) for x in notes}) < len(notes) and now.ends:
        alike = "Rows that read alike differ in the arcs inside a phrase."
        picture.text(right / 2, y, alike, style="quiet").at(now.ends)
    for shape in picture.shapes:
        shape.style += " next"  # their order would give a prediction away
    pin(picture, -30, -1.5 * ROW, right, max(y, 5 * ROW) - ROW / 2)
    return picture


def _first(own: Record, ranked: Sequence[Hypothesis], most: int) -> list[Hypothesis]:
    """Take the first few, but never leave out the best that can become the right tree."""
    right = next((x for x in ranked if own.star(x)), None)
    shown = list(ranked[: most + (len(ranked) == most + 1)])
    return shown if right is None or right in shown else [*shown[:-1], right]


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
