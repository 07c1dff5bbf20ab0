"""Items as bars over the words that they cover, a few rows at a time."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise, product
from typing import NamedTuple, TypeVar

from ..base.wording import plural, probability
from ..grammar import Edge, Word
from .draw.layout import columns, lanes
from .draw.panels import EVERY_STEP, Change, Element, KeyEntry, Panel
from .draw.picture import (
    BOX,
    HALF_WIDTH,
    LINE,
    ROOM_HEIGHT,
    ROOM_WIDTH,
    Picture,
    Shape,
    box_width,
    text_width,
)
from .moves import MOST_MOVES, Move
from .scene import Scene

_PITCH, _WIDEST_PITCH = BOX + 3, BOX + 8
_MOST_BARS = 60  # on each side of the words
_HALF_ROOM = HALF_WIDTH, 255  # one side of a comparison
_LEAST_ROWS_ABOVE = 4
_WIDEST_WORD = 76
_OVERHANG = 70  # of a label, past the last word
_GAP = 3  # from a vertex to a bar
_TICK = 6  # the ends of a line whose label stands beside it

AGENDA_KEY = KeyEntry("", "on the agenda", "waiting"), KeyEntry("", "in the chart")

Place = TypeVar("Place")
Extent = tuple[int, int]  # the left and right of all that a bar draws


class Span(NamedTuple):
    start: int
    end: int
    label: str
    below: bool = False  # it hangs under the words, and has no score


def _items_of(move: Move) -> list[Hashable]:
    """List what a move lights, with its conclusion first."""
    terms = [*filter(None, [move.conclusion]), *move.premises]
    return list(dict.fromkeys([*(term.item for term in terms), *move.made, *move.used]))


def span_panel(
    scene: Scene,
    title: str,
    spans: Mapping[Hashable, Span],
    key: Sequence[KeyEntry] = (),
    room: tuple[int, int] = (ROOM_WIDTH, ROOM_HEIGHT),
) -> Panel:
    note = f"After {MOST_MOVES:,} moves, only the last step is drawn."
    note *= len(scene.moves) == MOST_MOVES
    panel = Panel(title, _picture(scene, spans, *room), key=key, note=note)
    panel.narrower = partial(span_panel, scene, title, spans, key, _HALF_ROOM)
    return panel


def _picture(scene: Scene, spans: Mapping[Hashable, Span], width: float, height: int) -> Picture:
    """Stack the bars from the words outwards, with the narrow ones nearest.

    One that is spent is drawn only while it is used.
    """
    wanted = [(since, [i for i in items if i in spans]) for since, items in moments(scene)]
    spans = {item: spans[item] for _, items in wanted for item in items}
    lives = {item: _life(scene, item, span) for item, span in spans.items()}
    words = lanes({word: (word.start, word.end) for word in scene.run.job.lattice.words})
    xs = _vertices(scene, spans, lives, width)
    limit = max(xs[-1], min(xs[-1] + _OVERHANG, width - BOX))
    extents = {item: _extent(span, xs, limit) for item, span in spans.items()}
    beside = {i for i, span in spans.items() if span.below and extents[i] != _ends(span, xs)}
    word_rows = 1 + max(words.values(), default=0)
    count = (height - 2 * LINE) // _PITCH
    below = count // 3 if any(span.below for span in spans.values()) else 0
    if below:  # rules under way need the attention, so a narrow picture is kept low, and enlarged
        count = round(count * xs[-1] / width) if xs[-1] < width else count
    above = max(_LEAST_ROWS_ABOVE, count - word_rows - below)

    used: dict[Hashable, tuple[int, int]] = {}
    upper: dict[Hashable, int] = {}
    lower: dict[Hashable, int] = {}
    stacked = partial(_stacked, extents, {item: n for n, item in enumerate(spans)}, used)
    pages, hidden = [], Element()
    for step, items in wanted:
        used |= {item: (step, -rank) for rank, item in enumerate(items)}
        for side in (upper, lower):
            for item in [
                i for i in side if used[i][0] < step and _is_spent(lives[i], i in beside, step)
            ]:
                del side[item], used[item]
        upper = stacked(upper, [i for i in items if not spans[i].below], above)
        lower = stacked(lower, [i for i in items if spans[i].below], below)
        rows = {i: -1 - n for i, n in upper.items()} | {i: word_rows + n for i, n in lower.items()}
        pages.append((step, {(item, row): lives[item] for item, row in rows.items()}))
        if missing := len(used) - len(rows):
            hidden.at(step, text=f"Not drawn: {plural(missing, 'older edge')}.")
        elif hidden.timeline:
            hidden.at(step, "hidden")
    bars = timelines(pages)
    taken = {*range(word_rows), *(row for _, row in bars)}
    tall = height * xs[-1] / width  # any taller, and the player would enlarge it less
    pitch = max(_PITCH, min(_WIDEST_PITCH, (min(height, tall) - 2 * LINE) / len(taken)))

    picture = Picture()
    for word, lane in words.items():
        left, right = xs[word.start] + _beside(word.start), xs[word.end] - _beside(word.end)
        label, item = _word_label(word), Edge.of_word(word)
        picture.box((left + right) / 2, lane * pitch, label, right - left, item=item, style="word")
    for vertex, x in enumerate(xs):
        picture.text(x, 0, str(vertex), style="quiet")
    for (item, row), life in bars.items():
        _draw(
            picture,
            item,
            spans[item],
            xs,
            extents[item],
            row * pitch + (4 if row > 0 else -4),
            life,
        )
    if hidden.timeline:
        note = picture.text(0, (max(taken) + 1) * pitch, "", 200, "start", style="quiet")
        note.timeline = hidden.timeline
    return picture


def _is_spent(life: Sequence[Change], is_beside: bool, step: int) -> bool:
    """Tell whether an item is pruned, or is a rule too long for its bar that no longer waits."""
    since, state, _ = life[-1]
    return since < step and (state == "pruned" or (is_beside and state != "waiting"))


def _stacked(
    extents: Mapping[Hashable, Extent],
    order: Mapping[Hashable, int],
    used: Mapping[Hashable, tuple[int, int]],
    rows: dict[Hashable, int],
    items: Sequence[Hashable],
    count: int,
) -> dict[Hashable, int]:
    """Add items to at most `count` rows. Of those in the way, the longest unused give way."""
    if rows.keys() >= set(items):
        return rows
    recent = sorted({*rows, *items}, key=used.__getitem__)[-_MOST_BARS:]
    kept = {item: extents[item] for item in sorted(recent, key=order.__getitem__)}
    while True:
        rows = lanes(kept, count)
        over = next((kept[item] for item, row in rows.items() if row >= count), None)
        if not over:
            return rows
        rivals = (item for item, (a, b) in kept.items() if a < over[1] and over[0] < b)
        del kept[min(rivals, key=used.__getitem__)]


def moments(scene: Scene) -> Iterator[tuple[int, Sequence[Hashable]]]:
    """Yield each move's first step, with its items and then those that "Next" names.

    A log too long for moves ends on its result.
    """
    step = 0
    for number, move in enumerate(scene.moves, 1):
        coming = scene.moves[number : number + 1]
        terms = (m.premises if m.premises and not m.relations else [m.conclusion] for m in coming)
        named = [term.item for each in terms for term in each if term]
        yield step + 1, list(dict.fromkeys([*_items_of(move), *named]))
        step = move.end
    if step < scene.end:
        yield scene.end, scene.history.derivation(scene.history.event(scene.end).item)


def timelines(
    pages: Sequence[tuple[int, Mapping[Place, list[Change]]]],
) -> dict[Place, list[Change]]:
    """Play a life in each place of a page, from that page's step until the next page's."""
    found: dict[Place, list[Change]] = defaultdict(list)
    before: Mapping[Place, list[Change]] = {}
    for (since, page), (until, _) in pairwise([*pages, (EVERY_STEP, before)]):
        for place in before.keys() - page.keys():
            found[place].append((since, "hidden", ""))
        for place, life in page.items():
            if place not in before:
                earlier = [(since, state, text) for at, state, text in life if at < since]
                found[place] += earlier[-1:]
            if life and life[-1][0] >= since:
                found[place] += [change for change in life if since <= change[0] < until]
        before = page
    return found


def _life(scene: Scene, item: Hashable, span: Span) -> list[Change]:
    life = Element(span.label, item=item)
    scene.follow(
        life, lambda event: scene.with_score(span.label, None if span.below else event.score)
    )
    return life.timeline or [(0, "done", span.label)]


def _vertices(
    scene: Scene,
    spans: Mapping[Hashable, Span],
    lives: Mapping[Hashable, list[Change]],
    room: float,
) -> list[float]:
    """Give the words their width, and as many labels as the room allows. Then fill the room."""
    lattice, room = scene.run.job.lattice, room - BOX
    words = [
        (w.start, w.end, box_width(_word_label(w)) + _beside(w.start) + _beside(w.end))
        for w in lattice.words
    ]

    def needs(below: bool) -> list[tuple[int, int, float]]:
        return [
            (span.start, span.end, box_width(*(text for _, _, text in lives[item])) + 2 * _GAP)
            for item, span in spans.items()
            if span.start < span.end and span.below == below
        ]

    tiers = [needs(False) + needs(True), needs(False), []]
    even = min(_WIDEST_WORD, room // max(1, lattice.end))
    for labels, least in product(tiers, (even, BOX)):
        if (xs := columns(lattice.end, words + labels, max(BOX, least)))[-1] <= room:
            break
    spare = max(0, min(room, _WIDEST_WORD * lattice.end) - xs[-1]) / max(1, lattice.end)
    return [x + spare * vertex for vertex, x in enumerate(xs)]


def _beside(vertex: int) -> float:
    return text_width(str(vertex)) / 2 + _GAP


def _extent(span: Span, xs: Sequence[float], limit: float) -> Extent:
    """A label that is too long for its bar stands to its right, or failing that to its left."""
    left, right = _ends(span, xs)
    width = round(box_width(span.label))
    if width <= right - left:
        return left, right
    if span.start == span.end:
        left, right = left - _GAP - _TICK, left - _GAP + _TICK  # its arrow
    fits = right + width <= limit or left < xs[-1] - right
    return (left, right + width) if fits else (left - width, right)


def _ends(span: Span, xs: Sequence[float]) -> Extent:
    left = round(xs[span.start] + _GAP)
    return left, max(left, round(xs[span.end] - _GAP))


def _draw(
    picture: Picture,
    item: Hashable,
    span: Span,
    xs: Sequence[float],
    outer: Extent,
    y: float,
    life: list[Change],
) -> None:
    """Draw a bar. One with no room for its label is a line, or an arrow if it has no words."""
    left, right = _ends(span, xs)

    def show(shape: Shape, room: float) -> None:
        """Show the score if there is room for it, and else the label if there is room for that."""
        for step, state, text in life:
            fitting = (t for t in (text, span.label) if round(box_width(t)) <= room)
            shape.at(step, state, next(fitting, ""))

    if (left, right) == outer:
        show(picture.box((left + right) / 2, y, "", right - left, item=item), right - left)
    else:
        ends = (left, y - _TICK), "L", (left, y), "L", (right, y), "L", (right, y - _TICK)
        if span.start == span.end:  # an arrow points at its place
            foot, tip = (xs[span.start], y + BOX / 2), (xs[span.start], y - BOX / 2)
            show(picture.path("M", foot, "L", tip, arrow=True, item=item, style="strong place"), 0)
        else:
            show(picture.path("M", *ends, item=item, style="strong"), 0)
        width = round(box_width(span.label))
        x = outer[1] - width / 2 if outer[1] > right + _TICK else outer[0] + width / 2
        show(picture.box(x, y, "", width, item=item), width)


def _word_label(word: Word) -> str:
    return f"{word.text}  {probability(word.logprob)}" if word.logprob else word.text
