"""A beam's stacks three ways: as copied rows of cells, as a tree, and as a graph."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from ..wording import plural
from .beam_record import Node, Record, Round, below, figure, number, short
from .panels import Panel, State
from .picture import BOX, MOST_NODES, Picture, Shape, box_width, text_width

MOST_ROWS = 8
_MOST_COPIES = 4  # of one hypothesis
_MOST_CELLS = 5  # of one stack
_ROW, _GAP = 33, 30
_ROOM = 1000  # the width of a wide tab


class Pointer(NamedTuple):
    """An item of the scene, so that one stack's pointers can light without the others."""

    node: Node
    tail: Node


class Figures(NamedTuple):
    nodes: int  # entries that the beam's stacks are made of
    cells: int  # copied so far
    stacks: int

    def __str__(self) -> str:
        held, copied = plural(self.nodes, "node"), plural(self.cells, "cell")
        stacks = f"{number(self.stacks)} stack{'s' * (self.stacks != 1)}"
        return f"{held} held  ·  {copied} copied  ·  {stacks} represented"


def shared_figures(record: Record) -> list[Figures]:
    """After each finished step."""
    return [Figures(len(below(r.kept)), 0, r.stacks) for r in record.drawn if r.ends]


def copied_figures(record: Record) -> list[Figures]:
    done = [r for r in record.drawn if r.ends]
    cells = accumulate(sum(x.cells for x in r.nodes) for r in done)
    return [
        Figures(sum(x.depth for x in r.kept), copied, r.stacks)
        for r, copied in zip(done, cells, strict=True)
    ]


def copied_panel(record: Record) -> Panel:
    """For each step: the beam's stacks, and beside each the copies that its actions make."""
    panel = Panel("Copied stacks: each action copies the stack and the arrays (grey)")
    figures = copied_figures(record)
    rows = min(MOST_ROWS, max((len(r.kept) for r in record.drawn), default=1))
    for step, now in enumerate(record.drawn):
        picture = Picture()
        parents = record.rounds[step - 1].kept[:MOST_ROWS] if step else now.nodes
        _copies(picture, record, parents, now)
        caption = picture.text(0, rows * 26 - 2, "", _ROOM, "start")
        if step:
            caption.at(0, "done", str(figures[step - 1]))
        if now.ends:
            caption.at(now.ends, "done", str(figures[step]))
        panel.show(now.begins if step else 0, picture)
        for x in now.kept[:MOST_ROWS]:
            panel.show_for(x.item, picture)
    panel.weight = 26 * min(rows, 4) + 62
    return panel


def _copies(picture: Picture, record: Record, parents: Sequence[Node], now: Round) -> None:
    children: dict[Node, list[Node]] = {x: [] for x in parents}
    for y in now.ranked:
        siblings = children.get(next(iter(y.parents), y))
        if y.parents and y.made and siblings is not None and len(siblings) < _MOST_COPIES:
            siblings.append(y)
    rows = [[x, *sorted(children[x], key=lambda y: y.best.action)] for x in parents]
    left = 0.0
    for column in range(max(map(len, rows), default=0)):
        here = [(k * 26, row[column]) for k, row in enumerate(rows) if column < len(row)]
        labels = [f"{x.action}" if column else x.code for _, x in here]
        start = left + max(map(text_width, labels)) + 6
        for (y, x), label in zip(here, labels, strict=True):
            shapes = [picture.text(start - 6, y, label, align="end", item=x.item, style="quiet")]
            shapes += _row(picture, record, x, start, y, bool(column))
            left = max(left, shapes[-1].x + shapes[-1].width / 2 + (16 if column else 40))
            for shape in shapes:
                if column:
                    _live(shape, record, x, now)
                elif not x.step:
                    shape.at(0)
        if not column and any(children.values()):
            for y, x in here:
                if children[x]:
                    arrow = picture.path("M", (left - 34, y), "L", (left - 8, y), arrow=True)
                    arrow.at(min(child.born for child in children[x]))


def _row(picture: Picture, record: Record, x: Node, left: float, y: float, new: bool) -> list[Shape]:
    words = record.system.sentence.words
    cells = [short(words[word]) for word in x.words[-_MOST_CELLS:]] or ["ε"]
    if x.depth > _MOST_CELLS:
        cells[0] = f"{x.depth - _MOST_CELLS + 1} more"
    shapes = []
    for k, text in enumerate([*cells, *[f"+{x.cells - next(iter(x.parents), x).depth}"] * new]):
        style = "word" if k == len(cells) else ""
        shapes.append(picture.box(left + box_width(text) / 2, y, text, item=x.item, style=style))
        left += box_width(text) + 1
    score = figure(x.score) + record.star(x)
    return [*shapes, picture.text(left + 4, y, score, align="start", item=x.item)]


def _live(shape: Shape, record: Record, x: Node, now: Round) -> None:
    """Waiting, then kept or pruned. What another search does in one go is flashed."""
    if record.own:
        shape.at(x.born, "waiting")
    if x.dropped:
        shape.at(x.dropped, "bad" if _lost(record, x) else "pruned")
    elif now.ends and record.own:
        shape.at(now.ends)
    elif now.ends:
        shape.at(now.ends, "flash").at(now.ends + 1)


def _lost(record: Record, x: Node) -> bool:
    return record.fate.lost is not None and record.events[record.fate.lost].item == x.item


def graph_panel(record: Record, title: str) -> Panel:
    """Steps go across and rank goes down. A long run is cut into overlapping windows."""
    rows = min(MOST_ROWS, max((len(r.kept) for r in record.drawn), default=0) or 1)
    panel = Panel(title, weight=_ROW * min(rows, 4) + (104 if record.own else 80))
    size, rounds = MOST_NODES // max(rows, 4), record.drawn
    changes = _changes(record)
    figures = shared_figures(record)
    first = shown = 0
    while shown < len(rounds):
        window = rounds[first : first + size]
        picture = _Graph(record, window, rows, changes).draw(figures[first : first + size])
        panel.show(rounds[shown].begins if shown else 0, picture)
        shown, first = first + size, first + size // 2
    return panel


def _changes(record: Record) -> dict[Node, int]:
    """When each node stops being part of any stack in the beam."""
    gone: dict[Node, int] = {}
    held: set[Node] = set()
    for now in record.drawn:
        if now.ends:
            before, held = held, {*below(now.kept), *now.kept} - {*record.rounds[0].kept}
            gone |= dict.fromkeys(before - held, now.ends)
    return gone


class _Graph:
    def __init__(
        self, record: Record, window: Sequence[Round], rows: int, gone: dict[Node, int]
    ) -> None:
        self.record, self.window, self.rows, self.gone = record, window, rows, gone
        self.picture = Picture()
        self.shapes: dict[Node, Shape] = {}

    def draw(self, figures: Sequence[Figures]) -> Picture:
        left, rights = 0.0, []
        for now in self.window:
            left += self.column(now, left) + _GAP
            rights.append(left - _GAP)
        y = (self.rows - 1 + self.record.own) * _ROW + (18 if self.record.own else 32)
        ends = [now.ends for now in self.window if now.ends]
        for k, each in enumerate(figures):  # a wide picture's caption keeps up with the camera
            start = max(0, rights[k] - text_width(str(each))) if left > _ROOM + _GAP else 0
            caption = self.picture.text(start, y, str(each), align="start").at(ends[k])
            if k + 1 < len(figures):
                caption.at(ends[k + 1], "hidden")
        return self.picture

    def label(self, x: Node) -> str:
        return self.record.word(x) + f" ×{number(x.stacks)}" * (x.stacks > 1) + self.record.star(x)

    def column(self, now: Round, left: float) -> float:
        kept = (now.kept or now.ranked)[: self.rows]
        passing = [x for x in now.ranked[len(kept) :] if x.made] if self.record.own else []
        passing = passing[: 3 * self.rows]
        width = box_width("ε", *map(self.label, kept + passing))
        centre = left + width / 2
        if now.nodes:
            step = self.picture.text(centre, -22, str(now.nodes[0].step), style="quiet")
            if self.record.lost and self.record.lost[0] == now.nodes[0].step:
                step.at(0).at(self.record.lost[1], "bad", f"{step.text} ☆")
                step.width = text_width(f"{step.text} ☆")
        for row, x in enumerate(kept):
            shape = self.shapes[x] = self.picture.box(centre, row * _ROW, "", width, item=x.item)
            shape.text = self.record.word(x) + self.record.star(x)
            _live(shape, self.record, x, now)
            shape.timeline = [
                (time, state, self.label(x) if now.ends and time >= now.ends else text)
                for time, state, text in shape.timeline
            ]
            self.fade(shape, x)
            for line, time in self.lines(x, shape):
                self.fade(line.at(time), x)
        for x in passing:  # one that will be pruned shows under the beam while it is the subject
            shape = self.picture.box(centre, self.rows * _ROW - 4, self.record.word(x), width, item=x.item)
            lines = [line for line, _ in self.lines(x, shape)]
            times: dict[int, State] = {t: "waiting" for t in (*x.parents.values(), *dict(x.scores))}
            if x.dropped:
                times[x.dropped] = "bad" if _lost(self.record, x) else "pruned"
            for each in (shape, *lines):
                for time in sorted(times):
                    each.at(time, times[time])
                    if time + 1 not in times:
                        each.at(time + 1, "hidden")
        return width

    def fade(self, shape: Shape, x: Node) -> None:
        if x in self.gone:
            shape.at(self.gone[x], "faded")

    def lines(self, x: Node, shape: Shape) -> list[tuple[Shape, int]]:
        """The transitions into a node and the pointers out of it, each with its time."""
        path, found = self.picture.path, []
        edge = shape.x - shape.width / 2
        for parent, time in x.parents.items():
            if source := self.shapes.get(parent):
                ends = (source.x + source.width / 2, source.y), (edge, shape.y)
                uses = [(x.item, (parent.item,))]
                found.append((path("M", ends[0], "L", ends[1], arrow=True, uses=uses), time))
        for tail, time in x.tails.items():
            start = (edge + 2, shape.y + BOX / 2 - 2)
            parts: list[str | tuple[float, float]] = ["M", start]
            if target := self.shapes.get(tail):  # along the gap under the target's row
                lane = target.y + BOX / 2 + 5 + 2 * (tail.step % 3)
                tip = (target.x + target.width / 2 - 8, target.y + BOX / 2)
                parts += ["C", (edge - 12, start[1] + 5), (edge - 8, lane), (edge - 22, lane)]
                parts += ["L", (tip[0] + 11, lane), "L", tip]
            else:
                parts += ["L", (edge - 16, start[1] + 6)]
            style = "dotted strong" if len(x.tails) == 1 else "dotted strong tone3"
            found.append((path(*parts, arrow=True, item=Pointer(x, tail), style=style), time))
        return found
