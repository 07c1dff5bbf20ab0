"""The scene of the deterministic LR parser: stack, item sets, table, tree and the list of moves."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, partial

from ...base.wording import plural
from ...run import Run
from ...views.draw.panels import Element, KeyEntry, Later, Panel, Tab, Table, play
from ...views.draw.picture import ROOM_WIDTH, WIDE_ROOM, Picture
from ...views.moves import tally
from ...views.questions import sample
from ...views.scene import Scene
from ..first_follow.view import rules_panel
from . import table as lr
from .automaton import StateId
from .conflicts_view import conflicts_tab, facts
from .search import Entry, Lookup
from .stack_view import ItemSetBox, StackDrawing
from .table_view import (
    LOOSE_ROOM,
    AutomatonDrawing,
    TableDrawing,
    Visit,
    cells_panel,
    item_key,
    unseen,
)
from .wording import action_question, moves

_ACTIONS = ("shift", "reduce", "accept", "error", "conflict")
_MOST_MOVES = 500


def build_scene(run: Run) -> Scene:
    scene, table = Scene(run), run.fact(lr.LRTable)
    grammar = table.grammar
    if run.status == "parsed" and not run.trace.truncated:
        shifts, reduces = (plural(run.counters[f"{a}s"], a) for a in ("shift", "reduce"))
        scene.outcome = f"Accepted after {shifts} and {reduces}."
    scene.moves = moves(scene, table)
    scene.beats = scene.steps_where(lambda event: event.line in (*_ACTIONS, "goto"))
    for line in ("shift", "reduce"):
        scene.marks[line] = scene.history.steps_of(line=line)
        scene.footer.append(tally(scene.marks[line], line))
    scene.facts = lambda item: facts(
        table, StateId(item.state) if isinstance(item, Entry) else item
    )
    lookups = scene.history.details(Lookup)
    used = [(step, lookup.at) for step, lookup in lookups.items()]
    for step in sample(unseen((move.end + 1 for move in scene.moves), used)):
        at = lookups[step].at
        scene.questions.append(action_question(table, step, at, f"State I{at.state}, on top,"))
    stack = _stack(scene, table)
    grid = TableDrawing.finished(table, len(table.states) * (not table.stopped), used)
    rules = [(step, lookup.rule) for step, lookup in lookups.items() if lookup.rule]
    upright, tree = stack.stack_panel(), stack.tree_panel(stack.height)
    width = max(each.width for each in tree.frames if isinstance(each, Picture))
    tree.weight = max(upright.weight, min(round(width), ROOM_WIDTH - upright.weight))
    scene.tabs = [
        Tab("Stack and tree", [upright, tree]),
        Tab("Item sets", Later(lambda: [stack.items_panel()]), wide=True),
        Tab("Table", [grid.panel(table.title, used), rules_panel(grammar, rules)], wide=True),
        Tab("Moves", Later(lambda: [_moves(scene, table)]), wide=True),
        Tab("Automaton", Later(lambda: [_automaton(scene, table)]), wide=True),
        conflicts_tab(run, table),
    ]
    if width > WIDE_ROOM:
        scene.tabs.insert(0, Tab("Stack and input", [stack.stack_panel(with_input=True)]))
    scene.side = [cells_panel(table, scene.moves, scene.end)]
    return scene


def _stack(scene: Scene, table: lr.LRTable) -> StackDrawing:
    @cache
    def item_set(number: int) -> ItemSetBox:
        state = table.states[number]
        lines = tuple(table.grammar.item_name(*pair) for pair in state.items.items())
        return ItemSetBox(lines[: len(state.kernel)], lines[len(state.kernel) :], f"state {number}")

    bottom = scene.events[0].item if scene.events else None
    drawing = StackDrawing(
        table.grammar.unmarked(scene.run.job.sentence.words), item_set(0), item=bottom
    )
    for step, (_, item, _, line, handle, *_) in scene.steps():
        if line == "shift":
            drawing.shift(step, item, item_set(item.state))
        elif line == "pop":
            drawing.pop(step, item.depth)
        elif line == "goto":
            drawing.reduce(step, item, item.symbol, len(handle), item_set(item.state))
        elif line in ("error", "conflict"):
            drawing.stop(step, line)
    return drawing


def _moves(scene: Scene, table: lr.LRTable) -> Panel:
    """List the textbook's trace: a row for each action, with the stack and input before it."""
    grammar, words = table.grammar, table.grammar.unmarked(scene.run.job.sentence.words)
    rows: list[Sequence[Element | str]] = []
    for step, event in scene.steps():
        if event.line in _ACTIONS and len(rows) < _MOST_MOVES:
            stack = list(scene.history.holds("stack", step - 1))
            shown = [
                f"{grammar.name(e.symbol)} I{e.state}" if e.depth else "I0" for e in stack[-9:]
            ]
            ahead = [*words[stack[-1].end : stack[-1].end + 12], "$"][:12]
            action = event.line
            if event.line in ("shift", "reduce"):
                action = table.cell(*event.detail.at).actions[0].spelt(grammar)
            texts = (("… " if len(stack) > 9 else "") + "  ".join(shown), " ".join(ahead), action)
            rows.append([play(Element(), [(step, "done", text)], [step]) for text in texts])
    note = "Each row has the stack and the input before its action."
    if len(rows) == _MOST_MOVES:
        note += f" Only the first {_MOST_MOVES} are listed."
    return Panel("Moves", Table(["Stack", "Input", "Action"], rows), note=note)


def _automaton(scene: Scene, table: lr.LRTable) -> Panel:
    """Draw the stack as a path through the automaton."""
    drawing = AutomatonDrawing(table.automaton)
    pushes = scene.history.find("push")
    visited = dict.fromkeys([0, *(event.item.state for _, event in pushes)])
    drawing.show_all([*{*visited, *range(min(len(table.states), 100))}])
    stack: list[Entry] = []
    times: dict[object, int] = {}
    for step, event in scene.steps():
        if event.kind in ("push", "pop"):
            if event.kind == "push":
                stack += [event.item]
            arrow = [(below.state, event.item.symbol) for below in stack[-2:-1]]
            for part in (StateId(event.item.state), *arrow):
                times[part] = times.get(part, 0) + (1 if event.kind == "push" else -1)
                text = drawing.changes[part][0][2]
                drawing.changes[part].append((step, "good" if times[part] else "done", text))
            del stack[len(stack) - (event.kind == "pop") :]
    key = [KeyEntry("", "on the stack", "good"), *item_key(table.kind)]
    places = [Visit(step, event.item.state, event.detail.at) for step, event in pushes[1:]]
    close_up = partial(drawing.close_up, [Visit(0, 0), *places], key)
    panel = drawing.whole(False, key, LOOSE_ROOM) or close_up()
    panel.narrower = close_up
    return panel
