"""Both searches as dots, and the copies of one state as stacks."""

import math
from bisect import bisect
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from ...base.wording import bold, rough_count, shortened
from ...models.transitions import Path
from ...trace import Event, History
from ...trace.scores import cost
from ...views.draw.picture import LINE, Flipbook, Picture, Shape, pin
from ...views.draw.stacks import Cell, draw_stacks
from ...views.parser_stacks import stack_after, stack_of_phrases
from ...views.scene import Scene
from ..dependency.view import stack_labels
from .race import GRAPH, SIDES, TREE, Race, side_of
from .view import derived_from
from .wording import Again

COPY = "tone1"  # the style of a derivation that DP would have merged
WIDTH = {TREE: 340, GRAPH: 170}
COPIES_WIDTH = 340
MOST_COPIES = 2

_MOST_DOTS = 1_200  # in each picture
_MOST_ROWS = 120
_MOST_IN_PROPORTION = 205  # items in a row, past which wide rows are squeezed
_MOST_LINKED = 150  # derivations, past which lines would only smear the dots
_HEIGHT, _HEADING = 246, 104
_TALL = 76  # the room for a cell of a copy
_BAR, _APART = 170, 145  # the height of the larger search's bar, and the way to the other
_TIGHT, _ROOMY = 1.7, 26  # between the dots of a row
_TOUCHING = 6.5  # dots any closer are staggered, in up to three lines


def row_of(x: Any) -> int:
    """Count a derivation's actions: a shift for each word, less a reduce for each tree."""
    config, trees = x.config, 0
    while config.end and trees < _MOST_ROWS:
        config, trees = config.below, trees + 1
    return int(2 * x.config.end - trees)


def _items(log: Sequence[Event]) -> list[Hashable]:
    items = dict.fromkeys(event.item for event in log if event.item is not None)
    return [item for item in items if not isinstance(item, Again)]


def _is_copy(race: Race, item: Hashable) -> bool:
    return isinstance(item, Path) and race.copy_number[item] > 1


def _unlogged_end(race: Race, side: str) -> int | None:
    """Find the step at which a search goes on unseen, if it does."""
    last = race.logs[side][-1]
    return race.history.steps_where(lambda event: event is last)[0] if last.item is None else None


def outline_levels(race: Race, side: str) -> Sequence[float]:
    """Count the items in each row of a search that goes on past its steps, if they are known."""
    run = race.runs[side]
    if race.is_whole(side):
        return ()
    if run.status == "budget" or run.trace.truncated:
        return race.size.levels if race.size and side == TREE else ()
    rows = Counter(row_of(e.detail) for _, e in run.history.find("push") if e.line != "again")
    return [rows[row] for row in range(max(rows, default=-1) + 1)]


def headline(picture: Picture, race: Race, side: str, x: float = 0, plain: str = "") -> None:
    """Draw a search's name, lit on its turns, and its live count in type for the back row.

    A `plain` caption takes the place of the share of copies.
    """
    y, nouns, step = 13 - _HEADING, "stacks", 1
    idle, lit = (picture.box(x, y, bold(SIDES[side]), 130, 26, style=s) for s in ("", "current"))
    idle.at(0)
    for turn in race.turns:
        shown, other = (lit, idle) if side_of(turn[0]) == side else (idle, lit)
        shown.at(step)
        other.at(step, "hidden")
        step += len(turn)
    lit.at(race.history.end, "hidden")
    idle.at(race.history.end)
    figure = picture.text(x, y + 43, "0", 80, style="headline").at(0)
    opening = plain or (nouns if side == TREE else f"{nouns}, with copies merged")
    caption, copies = picture.text(x, y + 72, opening, 0 if plain else WIDTH[side]).at(0), 0
    for count, item in enumerate(_items(race.logs[side]), 1):
        figure.at(born := race.history.born(item), text=f"{count:,}")
        if (copies := copies + _is_copy(race, item)) and not plain:
            caption.at(born, text=f"{nouns}, {copies / count:.0%} of them copies")
    if end := _unlogged_end(race, side):
        run, size = race.runs[side], race.size if side == TREE else None
        if size and not size.exact:
            figure.at(end, text=rough_count(size.items))
            caption.at(end, text=f"{nouns}, estimated")
        elif size or run.status != "budget":
            figure.at(end, text=f"{size.items if size else run.counters['items']:,}")
            caption.at(end, text=nouns)
        else:
            figure.at(end, "bad", f"{run.counters['items']:,}")
            caption.at(end, "bad", "out of budget")


def draw_sizes(race: Race) -> Picture:
    """Draw both searches as bars to one scale, over their names and counts."""
    picture, items = Picture(), {side: _items(race.logs[side]) for side in SIDES}
    most, book = max(1, *map(len, items.values())), Flipbook(picture)

    def bar(picture: Picture, x: float, height: int, style: str) -> None:
        picture.box(x, -_HEADING - 6 - height / 2, "", 80, height, style=style)

    for x, side in ((0, TREE), (_APART, GRAPH)):
        bar(picture, x, final := 2 + 2 * round(_BAR / 2 * len(items[side]) / most), "quiet dotted")
        ending = f"{len(items[side]):,} by the end"
        picture.text(x, -_HEADING - LINE - final, ending, style="quiet")
    born = {side: [*map(race.history.born, items[side])] for side in SIDES}
    for step in sorted({*born[TREE], *born[GRAPH]}):
        book.turn(step)
        for x, side in ((0, TREE), (_APART, GRAPH)):
            height = 2 + 2 * round(_BAR / 2 * bisect(born[side], step) / most)
            book.show(bar, x, height, "heat5")
    book.turn(race.history.end + 1)
    for x, side in ((0, TREE), (_APART, GRAPH)):
        headline(picture, race, side, x, "stacks")
    return picture


class SearchDots:
    """Draws both searches to one scale. An outline shows what the steps leave out."""

    def __init__(self, scene: Scene, race: Race) -> None:
        self.race = race
        self.drawn: set[Hashable] = set()
        self.row = {item: row_of(race.derivation(item)) for item in scene.lives}
        self.levels = {side: outline_levels(race, side)[:_MOST_ROWS] for side in race.logs}
        deepest = max(self.row.values(), default=0)
        self.rows = min(max(*map(len, self.levels.values()), deepest + 1), _MOST_ROWS)
        self.pitch = min(34, _HEIGHT / self.rows)
        self.widest = 1.0  # the count that fills the tree's panel
        for side, log in race.logs.items():
            counts = [*Counter(map(self.row.get, _items(log))).values(), *self.levels[side], 1]
            self.widest = max(self.widest, max(counts) * WIDTH[TREE] / WIDTH[side])
        self.squeezed = self.widest > _MOST_IN_PROPORTION

    def _width(self, count: float, side: str = TREE) -> float:
        """Measure a row that stands for so many items."""
        full = WIDTH[TREE]
        if self.squeezed:
            power = math.log(full / _TOUCHING, self.widest)
            return min(_TOUCHING * float(count**power), WIDTH[side])
        return max(count * min(_ROOMY, full / self.widest), _TOUCHING * min(count, 3))

    def _by_row(self, side: str) -> list[tuple[list[Hashable], float]]:
        """Give each row's width, and the items that fit in it: the answer's, then those popped."""
        log = self.race.logs[side]
        rows: list[list[Hashable]] = [[] for _ in range(self.rows)]
        answer = set(derived_from(History(log)))
        popped = {event.item for event in log if event.kind == "pop"}
        for item in sorted(_items(log), key=lambda item: (item not in answer, item not in popped)):
            if self.row[item] < self.rows:
                rows[self.row[item]].append(item)
        widths = [self._width(len(row), side) for row in rows]
        gap = max(_TIGHT, sum(widths) / _MOST_DOTS) if self.squeezed else _TIGHT
        return [(row[: math.ceil(w / gap)], w) for row, w in zip(rows, widths, strict=True)]

    def picture(self, side: str) -> Picture:
        race, picture = self.race, Picture()
        dots: dict[Hashable, Shape] = {}
        gap, linked = WIDTH[TREE] / self.widest, len(race.state_of) <= _MOST_LINKED
        radius = min(max(3 if linked else 1.5, gap / 2 - 1), 6, self.pitch / 2)
        for number, (row, width) in enumerate(self._by_row(side)):
            row.sort(key=(lambda item: self._below(item, dots)) if linked else race.history.born)
            row = row if linked else row[1::2][::-1] + row[::2]  # so it grows from its middle
            lines = min(3, math.ceil(_TOUCHING * len(row) / width)) if len(row) > 3 else 1
            for k, item in enumerate(row):
                x = ((k + 0.5) / len(row) - 0.5) * width
                y = number * self.pitch + (k % lines - (lines - 1) / 2) * self.pitch / 3.4
                style = f"swarm {COPY * _is_copy(race, item)}"
                dots[item] = picture.dot(x, y, radius, item=item, style=style)
                dots[item].at(race.history.born(item))
        for step, event in race.history.find("pop"):
            if dot := dots.get(event.item):  # a halo is clear until its item is lit
                picture.dot(dot.x, dot.y, radius + 4, item=event.item, style="word halo").at(step)
        self.drawn.update(dots)
        self._links(picture, dots if linked else {})
        self._outline(picture, side)
        headline(picture, race, side)
        if side == TREE:
            picture.text(-WIDTH[side] / 2, 0, "start", align="start", style="quiet")
            picture.text(-WIDTH[side] / 2, LINE, "↓ more actions", align="start", style="quiet")
        pin(picture, -WIDTH[side] / 2 - 6, -_HEADING, WIDTH[side] / 2 + 6, _HEIGHT)
        return picture

    def _below(self, item: Hashable, dots: Mapping[Hashable, Shape]) -> float:
        parents = self.race.history.first(item).antecedents
        return dots[parents[-1]].x if parents and parents[-1] in dots else 0

    def _links(self, picture: Picture, dots: Mapping[Hashable, Shape]) -> None:
        """Join each item to those that it extends."""
        for step, event in self.race.history.find("push", "merge"):
            if event.item in dots and event.antecedents and event.antecedents[-1] in dots:
                ends = dots[event.antecedents[-1]], dots[event.item]
                uses = [(event.item, event.antecedents)]
                picture.link(*ends, arrow=False, uses=uses, style="swarm quiet").at(step)

    def _outline(self, picture: Picture, side: str) -> None:
        """Outline the whole of a search that goes on past its steps."""
        levels = enumerate(self.levels[side])
        right = [(self._width(count, side) / 2, k * self.pitch) for k, count in levels]
        points = [*right, *((-x, y) for x, y in reversed(right))]
        if points and (end := _unlogged_end(self.race, side)):
            outline = [part for point in points for part in ("L", point)]
            picture.path("M", *outline[1:], "Z", style="swarm strong dotted").at(end)


def _as_seen(race: Race, x: Any, width: float) -> tuple[list[str], list[str]]:
    """Label the phrases that a state keeps, bottom first, and sum up any that lie under them."""
    system, fields = race.graph.job.system, race.signature.fields
    stack = stack_after(system, x.actions())
    labels = stack_labels(system, stack, width) or ["(empty)"]
    for depth, (head, kept) in enumerate(zip(reversed(stack.words), fields, strict=False), 1):
        if "t" in kept and (tags := system.sentence.tags):
            labels[-depth] = f"{labels[-depth]}\n({shortened(tags[head], 9)})"
    seen = labels if race.keeps_whole_stack else labels[-max(1, sum(map(bool, fields))) :]
    hidden = len(labels) - len(seen)
    if hidden < 2:
        return seen, labels[:hidden]
    under = stack_of_phrases(stack_labels(system, stack, width - 20, 1)[:hidden], 2)
    return seen, [under.replace("] [", "]\n[")]


def _tags_seen(race: Race, x: Any) -> list[str]:
    """List the tags that the model reads on a stack, if it reads nothing else."""
    system, fields = race.graph.job.system, race.signature.fields
    tags, read = system.sentence.tags, [kept for kept in fields if kept]
    if race.keeps_whole_stack or race.signature.lacks(race.graph.job.model.features.reads):
        return []
    if not tags or not read or any(set(kept) != {"t"} for kept in read):
        return []
    return [
        shortened(tags[head], 9) for head in stack_after(system, x.actions()).words[-len(read) :]
    ]


def _telling_arcs(race: Race, shown: Sequence[Any]) -> list[str]:
    """Give each stack's head for the word on which they differ most, where they look alike."""
    system = race.graph.job.system
    words = [shortened(word, 9) for word in system.sentence.words]
    heads = [stack_after(system, x.actions()).heads for x in shown]
    word = max(range(len(words)), key=lambda word: len({each.get(word) for each in heads}))
    return [
        f"arc {words[each[word]]} → {words[word]}" if word in each else f"no arc to {words[word]}"
        for each in heads
    ]


def draw_copies(
    race: Race, side: str, shown: Sequence[Any], count: int, now: Any = None
) -> Picture:
    """Draw some of a state's `count` derivations: apart without DP, and under one top with it."""
    cells: dict[Hashable, Cell] = {}
    apart, looks = COPIES_WIDTH / MOST_COPIES, set()
    labels = [_as_seen(race, x, apart - 20) for x in shown]
    bottom = ["(no more)"] * any(rest for _, rest in labels)  # it keeps the tops level
    for number, (x, (seen, rest)) in enumerate(zip(shown, labels, strict=True)):
        rest = rest or bottom
        looks.add((*rest, *seen))
        item, under = x if isinstance(x, Path) else x.state, list[Hashable]()
        item = item if now else race.state(item)  # under DP, they are all one
        for level, label in enumerate([*rest, *seen], 1 - len(rest)):
            key = "top" if side == GRAPH and level == len(seen) else (number, level)
            cell = Cell(label, (), item, style="phrase")
            cell = cell if level > 0 else Cell(label, style="quiet phrase")
            if now in shown and shown[1:]:
                later = (number > shown.index(now)) - (number < shown.index(now))
                when = ("now", "later", "earlier")[later]
                cell = cell._replace(caption=when + ": DP skips it" * (number > 0))
            known = cells.setdefault(key, cell)
            cells[key] = known._replace(below=[*known.below, *under])
            under = [key]
    title = "To the model, these are the same"
    if tags := _tags_seen(race, shown[0]):
        title = (
            f"The model sees the same in both: {'tags' if tags[1:] else 'the tag'} {' '.join(tags)}"
        )
    title = title if count > 1 else "One stack, with DP or without"
    if merged := side == GRAPH and count > 1:
        title = f"{count:,} stacks, merged into one"
    room = min(_HEADING + _HEIGHT - 4 * LINE - 6, 3 * LINE + _TALL * max(map(len, looks)))
    picture = draw_stacks(cells, COPIES_WIDTH, room, bold(title), apart=apart)
    pin(picture, 0, 0, 0, 2 * LINE + 6)
    arcs = _telling_arcs(race, shown) if side == TREE and len(looks) < len(shown) else []
    for number, x in enumerate(shown if side == TREE else shown[:1]):
        across = (number - (len(shown) - 1) / 2) * apart * (side == TREE)
        text = "\n".join([*arcs[number : number + 1], f"{'least ' * merged}cost {cost(x.score)}"])
        picture.text(across, LINE * (1 + text.count("\n")) / 2 + 6, text)
    return picture
