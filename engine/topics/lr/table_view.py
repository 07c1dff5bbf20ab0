"""Drawing an LR automaton and its table, whole or close up."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import islice, pairwise, product
from math import ceil
from typing import NamedTuple

from ...base.wording import bold, marks_quoted
from ...grammar import Symbol, Terminal
from ...grammar.augmented import Augmented
from ...views.draw.layout import graphviz_layout
from ...views.draw.panels import Change, Element, KeyEntry, Panel, State, Table, play
from ...views.draw.picture import (
    LINE,
    ROOM_HEIGHT,
    WIDE_ROOM,
    Picture,
    Point,
    box_width,
    pin,
    text_width,
)
from ...views.moves import Move
from . import table as lr
from .automaton import Automaton, ItemIn, StateId
from .table import Cell, CellId

_MOST_BEHIND = 2  # items that are shown as the reason for a cell
_MOST_READ, _FEW_READ = 4, 2  # cells that are spelt out beside a move, and in full
LOOSE_ROOM = 1.4 * WIDE_ROOM, 1.35 * ROOM_HEIGHT  # a tab that does not open may pan this far

_MOST_CELLS = 6_000
_MOST_ROWS = 200
_MOST_STATES = 40
_MOST_ARROWS = 160
_MOST_LINES = 12  # of one state's items
_MOST_FRAMES = 400
_STUBS_WIDTH = 200
_ROOMY = LINE + 4  # from one item to the next, close up

_TABLE_KEY = (
    KeyEntry("s4", "shift to I4"),
    KeyEntry("r2", "reduce by rule 2"),
    KeyEntry("s4/r2", "conflict", "bad"),
    KeyEntry("s4 (r2)", "resolved; r2 lost", "good"),
)

Arrow = tuple[int, Symbol]  # the state that it leaves, and its symbol


class Visit(NamedTuple):
    """From this step on a state matters, with the arrow that leads to it if there is one."""

    step: int
    state: int
    arrow: Arrow | None = None


def item_key(kind: str) -> list[KeyEntry]:
    """Explain the items of a closure, and lookaheads if a table of this kind has them."""
    lookaheads = KeyEntry(",  a $", "lookaheads: what may follow the rule")
    closure = KeyEntry("A → • b", "a way to build what follows a dot", style="word")
    return [KeyEntry("•", "read up to here"), closure, *[lookaheads] * (kind in ("lalr1", "lr1"))]


def cell_look(grammar: Augmented, cell: Cell) -> tuple[State, str]:
    text = "/".join(action.short(grammar) for action in cell.actions)
    if cell.reason:
        dropped = "/".join(a.short(grammar) for a in cell.candidates if a not in cell.actions)
        text = f"{text or 'err'} ({dropped})"
    return "bad" if len(cell.actions) > 1 else "good" if cell.reason else "done", text


def cell_name(grammar: Augmented, at: CellId) -> str:
    part = "ACTION" if isinstance(at.symbol, Terminal) else "GOTO"
    return f"{part}[{at.state}, {grammar.name(at.symbol)}]"


class TableDrawing:
    """A table whose cells change. Fill in `changes` and `flashes`, then ask for panels."""

    def __init__(self, grammar: Augmented, states: int) -> None:
        self.grammar = grammar
        self.states = states
        self.changes: dict[int, dict[Symbol, list[Change]]] = defaultdict(dict)
        self.flashes: dict[CellId, list[int]] = defaultdict(list)
        self.born: dict[int, int] = {}  # the step at which each state appears
        self.symbols: list[Symbol] = [*grammar.terminals, *grammar.nonterminals]
        self.whole = states * len(self.symbols) <= _MOST_CELLS

    @staticmethod
    def finished(
        table: lr.ParseTable, states: int, used: Sequence[tuple[int, CellId]]
    ) -> TableDrawing:
        """Make a complete table, with the cell that each step reads. A large one has only those."""
        drawing = TableDrawing(table.grammar, states)
        cells = [at for _, at in used]
        if drawing.whole and isinstance(table, lr.LRTable) and not table.stopped:
            for state in table.states:
                cells += [CellId(state.number, s) for s in (*table.grammar.terminals, *state.goto)]
        for at in dict.fromkeys(cells):
            if isinstance(at.symbol, Terminal):
                drawing.write(0, at, *cell_look(table.grammar, table.cell(at.state, at.symbol)))
            else:
                drawing.write(0, at, "done", str(table.goto(*at)))
        for step, at in used:
            drawing.flashes[at].append(step)
        return drawing

    def write(self, step: int, at: CellId, state: State, text: str) -> None:
        self.changes[at.state].setdefault(at.symbol, []).append((step, state, text))

    def _cell(self, at: CellId) -> Element | str:
        changes, flashes = self.changes[at.state].get(at.symbol, []), self.flashes.get(at, [])
        if not flashes and not any(text for *_, text in changes):
            return Element().at(0, "hidden") if self.born else ""  # so a row waits for its state
        visible = [(step, state, text or " ") for step, state, text in changes]
        return play(Element(item=at), visible, flashes)

    def _label(self, state: int) -> Element:
        return Element(f"I{state}", item=StateId(state), style="strong").at(self.born.get(state, 0))

    def panel(self, kind: str, focus: Sequence[tuple[int, CellId]], weight: float = 2.5) -> Panel:
        """Draw the whole table or, if it is huge, the row of the cell in focus."""
        name, panel = self.grammar.name, Panel(f"{kind} table", key=_TABLE_KEY, weight=weight)
        if self.whole:
            rows: list[Sequence[Element | str]] = [
                [self._label(state), *(self._cell(CellId(state, s)) for s in self.symbols)]
                for state in range(self.states)
            ]
            actions = len(self.grammar.terminals)
            parts = [("", 1), ("ACTION", actions), ("GOTO", len(self.symbols) - actions)]
            panel.show(0, Table(["", *map(name, self.symbols)], rows, parts))
            return panel
        panel.note = f"One row of {self.states:,}, with only the cells in use."
        frames: dict[int, Table] = {}
        for step, (state, _) in focus:
            if state not in frames:
                symbols = list(self.changes[state])[:_MOST_ROWS]
                rows = [[name(s), self._cell(CellId(state, s))] for s in symbols]
                frames[state] = Table(["Input", f"I{state}"], rows)
            panel.show(step, frames[state])
        return panel


def cells_panel(table: lr.ParseTable, moves: Iterable[Move], end: int) -> Panel:
    """Spell out the cells of the table that each move reads."""
    panel, start = Panel(f"{table.title} table", Table()), 0
    frames: dict[tuple[CellId, ...], Table] = {}
    for move in moves:
        named = (*move.used, *move.made, *(term.item for term in move.premises))
        read = (*dict.fromkeys(each for each in named if isinstance(each, CellId)),)[:_MOST_READ]
        if read not in frames:
            texts = (_spelt(table, at, len(read)) for at in read)
            cells = (Element(text, item=at) for text, at in zip(texts, read, strict=True))
            frames[read] = Table(rows=[[cell] for cell in cells])
        panel.show(max(2, start + 1), frames[read])  # step 1 only pushes the first state
        start = move.end
    if start < end:
        panel.show(start + 1, Table())
    return panel


def _spelt(table: lr.ParseTable, at: CellId, among: int) -> str:
    """Spell out a cell. The more cells that a move reads, the less is said of each."""
    name, is_brief = table.grammar.name(at.symbol), among > _FEW_READ
    if not isinstance(at.symbol, Terminal):
        goto = bold(f"go to state {table.goto(*at)}")
        if is_brief:
            return f"{name} on state {at.state}:\n{goto}"
        return f"Back in state {at.state},\nwith {name} on top:\n{goto}"
    actions = [action.spelt(table.grammar) for action in table.cell(at.state, at.symbol).actions]
    lines = "\nor ".join(
        bold(action.replace(" by ", " ").replace("shift to I", "shift to state "))
        for action in actions or ["error"]
    )
    behind = table.items_behind(at.state, at.symbol) if isinstance(table, lr.LRTable) else []
    if is_brief or (actions[1:] and among > 1) or not 0 < len(behind) <= _MOST_BEHIND:
        return f"State {at.state}, on “{name}”:\n{lines}"
    items = "\n".join(marks_quoted(table.grammar.item_name(item)) for item in behind)
    kernel = table.states[at.state].kernel if isinstance(table, lr.LRTable) else ()
    calling = [item for item in kernel if isinstance(table.grammar.after[item], str)]
    if len(calling) == 1 and not set(behind) & set(kernel):  # closure has added them for it
        wanted = table.grammar.after[calling[0]]
        if all(table.grammar.after[item] == at.symbol for item in behind):
            return f"State {at.state} needs {wanted},\nwhich can begin with\n{items}\nSo: {lines}"
    verb = "is reading" if any(table.grammar.after[item] for item in behind) else "has read all of"
    return f"State {at.state} {verb}\n{items}\nSo on “{name}”:\n{lines}"


def unseen(steps: Iterable[int], used: Sequence[tuple[int, CellId]]) -> list[int]:
    """Keep the steps that read a row of ACTION other than the one that was read before."""
    rows = [(0, -1), *((step, at.state) for step, at in used if isinstance(at.symbol, Terminal))]
    new = {step for (_, before), (step, state) in pairwise(rows) if state != before}
    return [step for step in steps if step in new]


class _Box(NamedTuple):
    keys: list[Hashable]  # the state, then its items
    more: str  # how many items are left out
    stubs: list[Arrow]
    across: int  # stubs in a row
    size: Point
    pitch: float  # from one line to the next


class AutomatonDrawing:
    """An automaton whose parts change. `changes` are by `StateId`, `ItemIn` or `Arrow`."""

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self.grammar = automaton.grammar
        self.changes: dict[Hashable, list[Change]] = defaultdict(list)

    def show_all(self, states: Sequence[int]) -> None:
        """Show these states, as they are in the end, from the first step."""
        for state in (self.automaton.states[number] for number in states):
            self.changes[StateId(state.number)] = [(0, "done", f"I{state.number}")]
            for item in islice(state.items, _MOST_LINES):
                text = self.grammar.item_name(item, state.items[item])
                self.changes[ItemIn(state.number, item)] = [(0, "done", text)]
            for symbol in state.goto:
                self.changes[state.number, symbol] = [(0, "done", self.grammar.name(symbol))]

    def whole(self, closures: bool, key: Sequence[KeyEntry], room: Point) -> Panel | None:
        """Draw every state, if they fit. To save room, an arrow back may be written in its box."""
        states = self.automaton.states
        arrows = [(state.number, symbol) for state in states for symbol in state.goto]
        if len(states) > _MOST_STATES or len(arrows) > _MOST_ARROWS or self.automaton.stopped:
            return None
        depths = {0: 0}
        for arrow in arrows:  # states are numbered breadth first
            depths.setdefault(self._head(arrow), depths[arrow[0]] + 1)
        backward = [arrow for arrow in arrows if depths[self._head(arrow)] <= depths[arrow[0]]]
        for stubs, direction in product([[], backward] if backward else [[]], ("LR", "TB")):
            boxes = {n: self._box(n, closures, [s for s in stubs if s[0] == n]) for n in depths}
            drawn = [arrow for arrow in arrows if arrow not in stubs]
            edges = [(a[0], self._head(a), text_width(self.grammar.name(a[1]))) for a in drawn]
            sizes = {number: box.size for number, box in boxes.items()}
            centres, routes = graphviz_layout(sizes, edges, direction)
            picture = Picture()
            for number, box in boxes.items():
                self._draw(picture, number, box, centres[number])
            for arrow, (path, label) in zip(drawn, routes, strict=True):
                self._draw_arrow(picture, arrow, path, label)
            ys = [s.y + side * s.height / 2 for s in picture.shapes for side in (-1, 1)]
            if picture.width <= room[0] and max(ys) - min(ys) <= room[1]:
                return Panel("Automaton", picture, key=key)
        return None

    def close_up(self, visits: Sequence[Visit], key: Sequence[KeyEntry]) -> Panel:
        """Draw only the state that matters, and the one from which its arrow comes."""
        panel = Panel("Automaton, close up", key=key)
        frames: dict[tuple[int, Arrow | None], Picture] = {}
        too_many = Table((), [[f"Only the first {_MOST_FRAMES} arrows are drawn."]])
        for step, state, arrow in visits:
            if (state, arrow) not in frames and len(frames) < _MOST_FRAMES:
                frames[state, arrow] = self._pair(state, arrow)
                panel.show_for(StateId(state), frames[state, arrow], step)
            panel.show(step, frames.get((state, arrow), too_many))
        return panel

    def _pair(self, state: int, arrow: Arrow | None) -> Picture:
        picture, box = Picture(), self._box(state, True, [], _ROOMY)
        pin(picture, -140, -LINE, 140, LINE * 7)
        if not arrow:
            self._draw(picture, state, box, (0, box.size[1] / 2))
            return picture
        half = text_width(self.grammar.name(arrow[1])) / 2 + 16
        source = self._box(arrow[0], True, [], _ROOMY)
        self._draw(picture, arrow[0], source, (-half - source.size[0] / 2, source.size[1] / 2))
        if arrow[0] == state:
            loop: list[str | Point] = ["M", (-half, 6), "C", (half, 0), (half, 36), (-half, 30)]
            self._draw_arrow(picture, arrow, loop, (2 * half - 8, LINE))
        else:
            self._draw(picture, state, box, (half + box.size[0] / 2, box.size[1] / 2))
            self._draw_arrow(picture, arrow, ["M", (-half, 14), "L", (half, 14)], (0, 0))
        return picture

    def _play(self, element: Element, key: Hashable) -> Element:
        return play(element, self.changes.get(key, ()))

    def _draw_arrow(
        self, picture: Picture, arrow: Arrow, path: Sequence[str | Point], label: Point | None
    ) -> None:
        name, cell = self.grammar.name(arrow[1]), CellId(*arrow)
        line = picture.path(*path, arrow=True, item=cell)
        line.more["caption"] = name  # for exports
        self._play(line, arrow)
        if label:
            self._play(picture.text(*label, name, item=cell), arrow)

    def _head(self, arrow: Arrow) -> int:
        return self.automaton.states[arrow[0]].goto[arrow[1]]

    def _stub(self, arrow: Arrow) -> str:
        return f"on {self.grammar.name(arrow[1])} to I{self._head(arrow)}"

    def _box(self, number: int, closures: bool, stubs: list[Arrow], pitch: float = LINE) -> _Box:
        state = self.automaton.states[number]
        items = list(state.items if closures else state.kernel)
        shown = items if len(items) <= _MOST_LINES else items[: _MOST_LINES - 1]
        keys: list[Hashable] = [StateId(number), *(ItemIn(number, item) for item in shown)]
        more = f"and {len(items) - len(shown):,} more" if len(shown) < len(items) else ""
        width = box_width(more, *(text for key in keys for *_, text in self.changes.get(key, ())))
        each = max((text_width(self._stub(stub)) + 6 for stub in stubs), default=1)
        across = max(1, min(len(stubs), int(max(width, _STUBS_WIDTH) // each)))
        lines = len(keys) + bool(more) + ceil(len(stubs) / across)
        margin = pitch - LINE + 4
        size = max(width, across * each) + margin, pitch * lines + margin
        return _Box(keys, more, stubs, across, size, pitch)

    def _draw(self, picture: Picture, number: int, box: _Box, centre: Point) -> None:
        (x, y), (width, height) = centre, box.size
        life = self.changes.get(StateId(number), [])
        play(picture.box(x, y, "", width, height), [(step, look, "") for step, look, _ in life])
        margin = box.pitch - LINE + 4
        width, y = width - margin, y + (margin + box.pitch - height) / 2
        kernel = len(self.automaton.states[number].kernel)
        for n, key in enumerate(box.keys):
            style = "bare strong" if not n else "bare" if n <= kernel else "word"
            self._play(picture.box(x, y, "", width, LINE, "start", item=key, style=style), key)
            y += box.pitch
        if box.more:
            rest = picture.text(x, y, "", width, style="quiet")
            play(rest, [(step, "done", box.more) for step, *_ in life[:1]])
            y += LINE
        across = box.across
        for n, stub in enumerate(box.stubs):
            place = x + width * ((n % across + 0.5) / across - 0.5), y + n // across * LINE
            shape = picture.box(*place, "", width / across, LINE, item=CellId(*stub), style="quiet")
            changes = [(at, look, self._stub(stub)) for at, look, _ in self.changes.get(stub, ())]
            play(shape, changes)
