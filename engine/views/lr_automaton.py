"""Drawing an LR automaton: whole if it is small, or else the current state's neighbourhood."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence

from ..grammar import Symbol
from ..lr.automaton import Automaton, ItemIn, StateId
from .layout import graphviz_layout
from .lr_table import Change, play
from .panels import Element, Panel, Table
from .picture import Picture, box_width, text_width

_MOST_STATES = 40
_MOST_ARROWS = 160
_MOST_LINES = 12  # of one state's items
_MOST_FRAMES = 120
_FAN = 6  # the successors in one neighbourhood
_LINE = 19
_ROOM = (690, 520)

Arrow = tuple[int, Symbol]  # the state that it leaves, and its symbol
Place = tuple[int, int, int]  # from this step on: a state, and which of its arrows


class AutomatonDrawing:
    """`changes` and `flashes` are by `StateId`, `ItemIn` or `Arrow`, each with its own kind."""

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self.grammar = automaton.grammar
        self.changes: dict[Hashable, list[Change]] = defaultdict(list)
        self.flashes: dict[Hashable, list[int]] = defaultdict(list)

    def show_all(self, states: Sequence[int]) -> None:
        """These states, as they are in the end, from the first step."""
        for state in (self.automaton.states[number] for number in states):
            self.changes[StateId(state.number)] = [(0, "done", f"I{state.number}")]
            for item in state.kernel:
                text = self.grammar.item_name(item, state.items[item])
                self.changes[ItemIn(state.number, item)] = [(0, "done", text)]
            for symbol in state.goto:
                self.changes[state.number, symbol] = [(0, "done", self.grammar.name(symbol))]

    def panel(self, places: Sequence[Place], closures: bool, note: str, weight: float = 1) -> Panel:
        states = self.automaton.states
        if len(states) <= _MOST_STATES and sum(len(s.goto) for s in states) <= _MOST_ARROWS:
            arrows = [(state.number, symbol) for state in states for symbol in state.goto]
            picture = self._picture(range(len(states)), arrows, closures)
            return Panel("Automaton", picture, note=note, weight=weight)
        note += f" Of {len(states):,} states, the current one and some successors are drawn."
        panel = Panel("Automaton", note=note, weight=weight)
        frames: dict[tuple[int, int], Picture] = {}
        too_many = Table((), [[f"Only the first {_MOST_FRAMES} neighbourhoods are drawn."]])
        for step, state, arrow in places:
            first = arrow - arrow % _FAN
            if (state, first) not in frames and len(frames) < _MOST_FRAMES:
                fan = list(states[state].goto.items())[first : first + _FAN]
                near = list(dict.fromkeys([state, *(target for _, target in fan)]))
                arrows = [(state, symbol) for symbol, _ in fan]
                frames[state, first] = self._picture(near, arrows, closures, ("LR",))
                if not first:
                    panel.show_for(StateId(state), frames[state, first])
            panel.show(step, frames.get((state, first), too_many))
        return panel

    def items_panel(self, places: Sequence[tuple[int, int]]) -> Panel:
        """Every item of the state that each step is about, the kernel in bold."""
        panel = Panel("Item set")
        frames: dict[int, Table] = {}
        for step, number in places:
            if number not in frames:
                state = self.automaton.states[number]
                rows: list[Sequence[Element | str]] = []
                for item in state.items:
                    if (logged := ItemIn(number, item)) in self.changes:
                        style = "strong" if item in state.kernel else "quiet"
                        rows.append([self._play(Element(item=logged, style=style), logged)])
                frames[number] = Table([f"I{number}"], rows)
                panel.show_for(StateId(number), frames[number])
            panel.show(step, frames[number])
        return panel

    def _play(self, element: Element, key: Hashable) -> Element:
        return play(element, self.changes.get(key, ()), self.flashes.get(key, ()))

    def _rows(self, number: int, closures: bool) -> tuple[list[Hashable], int]:
        """What a state's box lists, and how many items it leaves out."""
        state = self.automaton.states[number]
        items = list(state.items if closures else state.kernel)
        shown = items if len(items) <= _MOST_LINES else items[: _MOST_LINES - 1]
        return [StateId(number), *(ItemIn(number, item) for item in shown)], len(items) - len(shown)

    def _picture(
        self,
        numbers: Sequence[int],
        arrows: Sequence[Arrow],
        closures: bool,
        directions: Sequence[str] = ("LR", "TB"),
    ) -> Picture:
        states, name = self.automaton.states, self.grammar.name
        rows = {number: self._rows(number, closures) for number in numbers}
        sizes = {}
        for number, (keys, more) in rows.items():
            texts = [text for key in keys for *_, text in self.changes.get(key, ())]
            width = box_width("and 000 more" if more else "I00", *texts)
            sizes[number] = width + 4, _LINE * (len(keys) + bool(more)) + 4.0
        edges = [(tail, states[tail].goto[s], text_width(name(s))) for tail, s in arrows]
        layouts = [graphviz_layout(sizes, edges, direction) for direction in directions]

        def overflow(centres: dict[int, tuple[float, float]]) -> float:
            return max(
                max(abs(centres[n][axis]) + sizes[n][axis] / 2 for n in numbers) / _ROOM[axis]
                for axis in (0, 1)
            )

        centres, routes = min(layouts, key=lambda layout: overflow(layout[0]))
        picture = Picture()
        for number, (keys, more) in rows.items():
            (x, y), (width, height) = centres[number], sizes[number]
            born = [(step, "done", "") for step, *_ in self.changes.get(StateId(number), ())][:1]
            play(picture.box(x, y, "", width, height), born)  # type: ignore[arg-type]
            y += 2 + (_LINE - height) / 2
            for n, key in enumerate(keys):
                style = "tone0" if not n else "" if n <= len(states[number].kernel) else "word"
                row = picture.box(x, y, "", width - 4, _LINE, "start", item=key, style=style)
                self._play(row, key)
                y += _LINE
            if more:
                rest = picture.text(x, y, "", width - 4, style="quiet")
                play(rest, [(step, "done", f"and {more:,} more") for step, *_ in born])
        for arrow, (path, label) in zip(arrows, routes, strict=True):
            self._play(picture.path(*path, arrow=True), arrow)
            if label:
                self._play(picture.text(*label, name(arrow[1])), arrow)
        return picture
