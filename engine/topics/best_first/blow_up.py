"""The scene of the blow-up: search without DP beside search with it, and how each grows."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from math import comb, prod
from typing import Any

from ...base.wording import large_count, listing, plural, quoted, rough_count
from ...declaration import code_lines
from ...models.transitions import Path
from ...run import Run
from ...trace import Event
from ...views.draw.panels import Element, KeyEntry, Later, Panel, Tab, Table
from ...views.draw.picture import Picture
from ...views.moves import Move
from ...views.scene import Scene
from . import race as growth
from .copies_view import copies_panel, merge_in
from .moves import why_alike
from .race import (
    GRAPH,
    SIDES,
    TREE,
    WORDING,
    GrowthPoint,
    Race,
    kept_features,
    outcome,
    side_of,
)
from .race_pictures import (
    COPY,
    WIDTH,
    SearchDots,
    draw_sizes,
    outline_levels,
)
from .without_dp import forecast, is_usual
from .wording import (
    Again,
    StackNames,
    kept_phrases,
    released_names,
    seen_by_model,
    signature_text,
    unnumbered,
)

_WITHOUT, _WITH = COPY, "tone0"
_WIDTH, _HEIGHT = 370, 240
_LEAST_DECADES = 4  # so that a small curve is seen to move from one setting to the next
_KEY = [
    KeyEntry("", "derivations, without DP", style=_WITHOUT),
    KeyEntry("", "states, with DP", style=_WITH),
    KeyEntry("", "estimated, with a 99% interval", "waiting"),
]

_TAB = "Side by side"
_SMALL = 150  # derivations, up to which the scene opens on a repeat
_ENOUGH_COPIES = 3  # to open it on
_MOST_LIT = 300
_PSEUDOCODE = """
pop the cheapest stack x  @start @pop @enter
  if x is a whole tree: return it  @goal
  push x + each action  @push @shift @left @right @again @prune
  DP: if its signature is known, merge  @merge @relax
"""


@lru_cache(maxsize=64)
def derivations(words: int, reduces: int) -> int:
    """Count the derivations, finished or not: the start, and each way to bracket the words read
    into some trees, with one of the reduce actions at each bracket."""
    return 1 + sum(
        trees * comb(2 * read - trees, read) // (2 * read - trees) * int(reduces ** (read - trees))
        for read in range(1, words + 1)
        for trees in range(1, read + 1)
    )


def signature_factors(race: Race, words: int) -> list[int]:
    """Count the spans, and the most values of each tree kept. Any added words may all be new."""
    job = race.graph.job
    sentence = job.system.sentence
    added = words - len(sentence)
    known = set(sentence.tags or ())
    tags = min(len(known) + added, len(known.union(job.model.tagset)))
    values = {"h": words, "w": len(set(sentence.words)) + added, "t": tags}
    factors = [words * (words + 1) // 2]
    for depth, fields in enumerate(race.signature.fields):
        heads = min(words, prod(values.get(field, 1) for field in fields))
        dependents = prod(tags + 1 for field in fields if field not in values)
        if fields:
            factors.append(heads * dependents + (depth > 0))  # under the top there may be no tree
    return factors


def bounds_panels(race: Race) -> list[Panel]:
    system = race.graph.job.system
    n, reduces = max(system.n, 1), len(system.actions) - 1
    table = Table(["words", "derivations", "states"])
    for words in dict.fromkeys([n, n + 1, 2 * n, max(20, 3 * n)]):
        most = derivations(words, reduces)
        merged = most if race.keeps_whole_stack else min(most, 1 + signatures(race, words))
        cells = [f"{words} (now)" if words == n else f"{words}", *map(large_count, (most, merged))]
        table.rows.append([Element(cell, style="strong" if words == n else "") for cell in cells])
    factor = derivations(n + 1, reduces) / derivations(n, reduces)
    without = f"Without DP each derivation is kept. One more word gives {factor:.2g} times as many."
    if race.keeps_whole_stack:
        with_dp = "With DP each state is kept. Here it has the whole stack, so they multiply too."
    else:
        spans, *values = signature_factors(race, n)
        product = " × ".join([plural(spans, "span"), *(plural(each, "value") for each in values)])
        with_dp = (
            f"With DP each state is kept once. It is only {kept_features(race)}: at most "
            f"{product}, plus the start: a polynomial."
        )
    last: Element | str
    if lacking := race.signature.lacks(race.graph.job.model.features.reads):
        last = Element(f"It lacks {listing(lacking, 3)}, so DP may lose the best parse.")
        last.at(0, "bad")
    else:
        last = "The model reads no more, so each action costs the same on every copy."
    sentence = Element(quoted(system.sentence.words), style="strong")
    note = "A search expands only those that are cheaper than the best parse."
    why = Panel("Why DP is polynomial", Table(rows=[[sentence], [without], [with_dp], [last]]))
    return [why, Panel("The most there can be", table, note=note)]


def signatures(race: Race, words: int) -> int:
    return prod(signature_factors(race, words))


def growth_panels(race: Race) -> list[Panel]:
    run, size = race.graph, race.size
    options, usual = run.job.options, is_usual(race.tree.job)

    def panel(title: str, axis: str, now: float, others: list[GrowthPoint], note: str) -> Panel:
        own = size and usual and run.status == "parsed"
        points = (
            [*others, GrowthPoint(now, run.counters["items"], size)] if size and own else others
        )
        if not points:
            return Panel(title, Table(rows=[["There is nothing to plot."]]))
        points.sort(key=lambda point: point.x)
        note += "" if usual else " The bound and the order are ignored."
        plot = Panel(title, _log_plot(points, axis, now), key=_KEY, note=note)
        shown = next((point for point in points if point.x == now), points[-1])
        plot.caption = Element(
            f"At {axis.format(f'{shown.x:g}')}: {shown.with_dp:,} states, against "
            f"{shown.without_dp} derivations in {forecast(shown.without_dp.items)}."
        )
        return plot

    note = "The axis is logarithmic, so a straight line is exponential."
    words = len(run.job.sentence)
    panels = [panel("Size against length", "{} words", words, growth.by_length(run), note)]
    if run.job.model.learner == "maxent":
        note = "The less sure the model is, the more derivations cost less than the best parse."
        curve, now = growth.by_temperature(run), options["temperature"]
        panels.append(panel("Size against temperature", "temperature {}", now, curve, note))
        panels[1].caption = None  # it would repeat the other's figures
    return panels


def _log_plot(points: Sequence[GrowthPoint], axis: str, now: float) -> Picture:
    picture = Picture()
    right = max(now, points[-1].x) or 1
    most = max(max(point.with_dp, point.without_dp.high) for point in points)
    decades = max(_LEAST_DECADES, math.ceil(math.log10(most)))

    def place(x: float, states: float) -> tuple[float, float]:
        return _WIDTH * x / right, -_HEIGHT * math.log10(max(states, 1)) / decades

    for power in range(0, decades + 1, math.ceil(decades / 8)):
        picture.path("M", place(0, 10**power), "L", place(right, 10**power), style="quiet")
        label = rough_count(10**power).replace(".0e", "e")
        picture.text(-8, place(0, 10**power)[1], label, align="end", style="quiet")
    step = next(m * 10**p for p in range(9) for m in (1, 2, 5) if right / (m * 10**p) <= 8)
    for tick in range(step, int(right) + 1, step):
        picture.text(place(tick, 1)[0], 16, f"{tick:,}", style="quiet")
    picture.text(_WIDTH / 2, 36, axis.format("").strip())
    picture.text(place(now, 1)[0], -_HEIGHT - 14, "now", style="quiet")
    picture.path("M", place(now, 1), "L", place(now, 10**decades), style="dotted quiet")

    for before, (x, with_dp, size) in pairwise(points):
        ends = place(before.x, before.with_dp), place(x, with_dp)
        picture.path("M", ends[0], "L", ends[1], style=f"strong {_WITH}")
        ends = place(before.x, before.without_dp.items), place(x, size.items)
        line = picture.path("M", ends[0], "L", ends[1], style=f"strong {_WITHOUT}")
        line.at(0, "done" if size.exact else "waiting")
    for x, with_dp, size in points:
        picture.dot(*place(x, with_dp), 4.5, style=_WITH)
        dot = picture.dot(*place(x, size.items), 4.5, style=_WITHOUT)
        if not size.exact:
            dot.at(0, "waiting")
            picture.path("M", place(x, size.low), "L", place(x, size.high), style=_WITHOUT)
    return picture


def build_scene(run: Run) -> Scene:
    race = Race(run)
    names = StackNames(run.job.system, race.logs[GRAPH])
    names.names |= StackNames(run.job.system, race.logs[TREE]).names
    for state, copies in race.copies.items():  # DP itself may never reach it
        names.names.setdefault(state, names(copies[0]))
    scene = Scene(run, race.history, name=names, wording=WORDING, context=race)
    scene.title = "The need for dynamic programming (DP)"
    scene.opening = "The two searches advance together: whichever has the cheaper stack pops next."
    scene.formerly = lambda: _released(run, race)
    scene.sides = SIDES
    scene.lines = code_lines(_PSEUDOCODE)
    scene.outcome = outcome(race)
    scene.marks["a copy"] = scene.steps_where(
        lambda event: event.kind == "push" and race.copy_number.get(event.item, 0) > 1
    )
    scene.marks["the same work again"] = repeats = sorted(race.repeats)
    scene.moves = _moves(scene, race)
    scene.footer = [Element(quoted(run.job.system.sentence.words, 10))]
    dots = SearchDots(scene, race)
    panels = [_dots_panel(race, side, dots) for side in SIDES]
    scene.tabs = [
        Tab(_TAB, panels, wide=True),
        Tab("Growth", Later(lambda: growth_panels(race)), wide=True),
        Tab("Worst case", bounds_panels(race), wide=True),
    ]
    if all(map(race.is_whole, SIDES)):
        sizes = Panel("Sizes", draw_sizes(race), titled=False)
        repeated = [copies_panel(race), sizes]
        scene.tabs.insert(0, Tab("Repeats", repeated, "column", wide=True))
    first = scene.tabs[0].title
    scene.opens = scene.end, first
    if repeats and len(race.state_of) <= _SMALL:
        clearest = max(repeats, key=lambda step: min(race.repeats[step], _ENOUGH_COPIES))
        if race.repeats[clearest] >= _ENOUGH_COPIES and (move := scene.move_at(clearest)):
            scene.opens = move.end, first
    drawn = dots.drawn

    def related(item: Any) -> dict[str, Sequence[Hashable]]:
        if item not in drawn:
            return {}
        if isinstance(item, Path):
            return {"Its DP state": [race.state(item)]}
        same = [path for path in race.copies.get(race.state(item), ()) if path in drawn]
        return {"Its copies in the tree": same[:_MOST_LIT]}

    def facts(item: Any) -> dict[str, str]:
        if item not in drawn:
            return {}
        paths = race.copies.get(race.state(item), ())
        counted = f"{len(paths):,} " + ("by the end" if race.tree.status == "parsed" else "or more")
        if (shown := sum(path in drawn for path in paths)) < len(paths):
            counted += f", {shown:,} of them drawn"
        return {
            "Copies in the tree": counted,
            "Its state keeps": signature_text(race.signature, race.derivation(item).config),
        }

    scene.related, scene.facts = related, facts
    return scene


def _moves(scene: Scene, race: Race) -> Iterator[Move]:
    """Yield a move for each pop of either search, with all that it adds."""
    end = 0
    for turn in race.turns:
        step, end, event = end + 1, end + len(turn), turn[0]
        side = side_of(event)
        who, where = SIDES[side], SIDES[side].replace("With", "with")
        if event.item is None:
            says = f"{who}, the rest is too much to step through."
            says += " The dotted line outlines it." * bool(outline_levels(race, side))
            verb, says = ("skip", says) if end < scene.end else ("done", "")
            yield Move(end, verb, f"skip the rest {where}", says)
            continue
        if event.kind != "pop":  # a search's start passes with the first pop
            continue
        coming = f"{where}, pop {unnumbered(scene.name(event.item))}"
        move = Move(end, "pop", coming, made=[(merge_in(turn) or event).item])
        move = _told(scene, race, step, turn, move)
        yield move if end < scene.end else Move(end, move.verb, coming)  # the outcome follows


def _told(scene: Scene, race: Race, step: int, turn: Sequence[Event], move: Move) -> Move:
    """Say what a pop does, and how often each search does the same work."""
    kinds, item, side = {event.kind for event in turn}, turn[0].item, side_of(turn[0])
    who, alike = SIDES[side], f"These stacks act alike, as {why_alike(scene, race.signature)}."
    if seen_by_model(race.graph, race.signature, turn[0].detail):
        alike = "Their top phrases have the same kinds of head word, so the next costs are equal."
    if "goal" in kinds:
        return replace(move, verb="done", says=f"{who}, a whole tree is popped. This search stops.")
    if merge := merge_in(turn):
        ways = plural(len(race.arrived(merge.item, move.end)), "stack")
        says = f"{who}, these {ways} merge, and only the cheapest will be extended."
        return replace(move, verb="merge", says=f"{alike}\n{says}")
    if isinstance(item, Again):
        says = f"{who}, a new stack reuses the phrases that were built from this word on."
        return replace(move, verb="reuse", says=says)
    times = race.repeats.get(step) or race.count("pop", race.state(item), scene.end)
    if times < 2:
        says = f"{who}, the cheapest stack is extended.\n"
        return replace(move, says=says + "No other is like it, so DP saves nothing here.")
    if step in race.repeats:
        used = race.expanded(race.state(item), step - 1)[-_MOST_LIT:]
        move = replace(move, verb="repeat", used=used)
        says = f"{who}, the same actions have now been tried {times:,} times. DP tries them once."
    else:
        later = "DP will skip the rest" if side == GRAPH else "The rest will try the same actions"
        says = f"{who}, the cheapest is extended now. {later}."
    return replace(move, says=f"{alike}\n{says}")


def _dots_panel(race: Race, side: str, dots: SearchDots) -> Panel:
    panel = Panel(SIDES[side], dots.picture(side), weight=WIDTH[side] + 20, titled=False)
    panel.key = [
        KeyEntry("", "a stack of a new kind", style="dot"),
        KeyEntry("", "a copy, which DP merges", style=f"dot {COPY}"),
    ]
    if side == TREE and outline_levels(race, side):
        panel.key.append(KeyEntry("", "the whole search", style="dotted"))
    if side == TREE and dots.squeezed:
        panel.note = "Wide rows are squeezed."
    return panel


def _released(run: Run, race: Race) -> Scene:
    """Give the scene with the names that older lessons ask for, and that they quote."""
    as_states = [event._replace(item=race.state(event.item)) for event in race.logs[TREE]]
    names = released_names(run.job.system, [*race.logs[GRAPH], *as_states], race.signature)
    for path, copy in race.copy_number.items():
        names[path] = names[race.state(path)] + (f" (copy {copy})" if copy > 1 else "")
    kept, sentence = race.signature.fields, run.job.system.sentence

    def quoted_as(item: Hashable) -> str:
        trees = run.job.system.stack(race.derivation(item).config)
        whole = isinstance(item, Path) or race.keeps_whole_stack
        by_tag = not isinstance(item, Path) and {*kept[0]} & {*"hwt"} == {"t"}
        most = 4 if whole else kept_phrases(race.signature)
        heads = "·".join(((by_tag and sentence.tags) or sentence.words)[k] for k in trees[-most:])
        return f"[{'…' * (whole and len(trees) > most)}{heads or 'start'}]"

    scene = Scene(run, race.history, name=quoted_as, wording=WORDING, context=race)
    scene.name = names.__getitem__
    return scene
