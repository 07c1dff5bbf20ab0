"""The stacks that DP keeps as one state, in rows, with what each search does with them."""

from collections.abc import Sequence
from typing import Any

from ...base.wording import bold, listing
from ...models.transitions import Path
from ...trace import Event
from ...trace.scores import cost
from ...views.draw.panels import Panel
from ...views.draw.picture import BOX, Picture, pin
from ...views.draw.trees import draw_arc
from ...views.parser_stacks import HEAD_KEY, stack_after
from ...views.stack_rows import ROW, StackTable, WordColumns, fuse, phrases_of
from .race import GRAPH, SIDES, TREE, Race, side_of
from .wording import kept_phrases

_MOST_ROWS = 3
_MOST_COMPARED = 12  # copies, to find some that look different
_ARCS = 26  # the room for arcs over a row


def merge_in(turn: Sequence[Event]) -> Event | None:
    """Choose the merge to show: a shift's if there is one, since its stacks differ most."""
    merges = [event for event in turn if event.kind == "merge"]
    return min(merges, key=lambda event: len(event.antecedents), default=None)


def copies_panel(race: Race) -> Panel:
    """Show the move's stack among the others of its state, and at the end the most repeated."""
    panel = Panel("Copies", Picture(), key=[HEAD_KEY], weight=2.8, titled=False)
    end = 0
    for turn in race.turns:
        step, end = end + 1, end + len(turn)
        if turn[0].kind != "pop":
            continue
        event = merge_in(turn) or turn[0]
        state, now = race.state(event.item), event.detail
        if event.kind == "merge":
            same = [*(x for x in race.arrived(state, end) if x is not now), now]
        else:
            same = race.expanded(state, race.history.end) or [now]
            now = now if side_of(event) == TREE else same[0]
            same = same[: same.index(now) + 1] if now in same[1:] else same
        panel.show(step, _draw_copies(race, same, now, event.item))
    if race.repeats:
        step = max(race.repeats, key=race.repeats.__getitem__)
        same = race.expanded(race.state(race.history.event(step).item), step)
        panel.end_with(race.history.end, _draw_copies(race, same, None, None))
    return panel


def _unlike(same: Sequence[Any], best: Any, now: Any) -> list[Any]:
    """Choose the best copy, `now`, and if possible one more that looks different, in order."""
    chosen = [*dict.fromkeys([best, *filter(None, [now])])]
    looks = {(*phrases_of(x.config),): x for x in [*same[:_MOST_COMPARED], *chosen]}
    if len(looks) > 1 and len({(*phrases_of(x.config),) for x in chosen}) == len(chosen):
        chosen = [*dict.fromkeys([*chosen, *looks.values()])][:_MOST_ROWS]
    return sorted(chosen if chosen[1:] else {*chosen, *same[:2]}, key=same.index)[:_MOST_ROWS]


def _draw_copies(race: Race, same: Sequence[Any], now: Any, item: Any) -> Picture:
    """Draw some derivations of a state, and light what it keeps. `now` stands for `item`."""
    best = max(same, key=lambda x: x.score)
    picture, shown = Picture(), _unlike(same, best, now)
    looks_alike = len({(*phrases_of(x.config),) for x in shown}) < len(shown)
    pitch = ROW + _ARCS * looks_alike
    notes = {
        "Cost": [cost(x.score) for x in shown],
        "Its next actions add": [_next_costs(race, x) for x in shown],
        SIDES[GRAPH]: ["tries them" if x is best else bold("skips them") for x in shown],
    }
    words, end = race.graph.job.system.sentence.words, shown[0].config.end
    table = StackTable(picture, words, end, "Stack, top on the right", notes, -pitch)
    tops = []
    for number, x in enumerate(shown):
        when = ""
        if now is not None and shown[1:]:
            when = "now" if x is now else "earlier" if number < shown.index(now) else "later"
        boxes = table.draw_row(number, number * pitch, when, phrases_of(x.config), looks_alike)
        tops += boxes[-1:]
        for box in boxes if race.keeps_whole_stack else boxes[-kept_phrases(race.signature) :]:
            if x is now and (isinstance(item, Path) or box is boxes[-1]):
                box.item = item
            else:
                box.at(0, "flash").item = x if isinstance(x, Path) else None
    if looks_alike:
        _draw_arcs(picture, race, shown, table.columns)
    elif item is not None and not isinstance(item, Path) and tops:  # it is DP's turn
        tops[-1].item = item
        fuse(picture, tops)
    trees = {
        frozenset(stack_after(race.graph.job.system, x.actions()).heads.items()) for x in shown
    }
    remarks = [f"And {len(same) - len(shown):,} more like these."] * bool(same[len(shown) :])
    if len(trees) < len(shown):
        remarks.insert(0, "The same arcs, built in another order.")
    if rest := " ".join(remarks):
        picture.text(0, (len(shown) - 1) * pitch + ROW - 3, rest, align="start", style="quiet")
    pin(picture, -55, -pitch - ROW / 2, table.right, (_MOST_ROWS + 2) * ROW - pitch - 12)
    return picture


def _next_costs(race: Race, x: Any) -> str:
    """Ask the model what each action would cost on a stack."""
    system, legal = race.graph.job.system, race.graph.job.system.legal(x.config)
    scores = race.graph.job.scores(system.atoms(x.config), legal) if legal else ()
    costs = listing(map(cost, sorted(scores, reverse=True)), 3, "or") or "none is left"
    return f"{costs}, for a {system.actions[legal[0]].move}" if len(legal) == 1 else costs


def _draw_arcs(picture: Picture, race: Race, shown: Sequence[Any], columns: WordColumns) -> None:
    """Over each of the stacks, draw the arcs that not all of them have."""
    stacks = [stack_after(race.graph.job.system, x.actions()) for x in shown]
    for number, stack in enumerate(stacks):
        own = stack.own_arcs(*stacks)
        drawn = [word for word in own if min(word, stack.heads[word]) >= columns.first]
        for word, lane in stack.lanes(drawn).items():
            head, base = columns.middle(stack.heads[word]), number * (ROW + _ARCS) - BOX / 2
            draw_arc(picture, head, columns.middle(word), base, min(20, 10 + 6 * lane), "strong")
