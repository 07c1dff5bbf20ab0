"""The scene of a backtracking parser: its search tree, and how often it solves each thing."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from ...base.wording import abridged, first_lines, plural
from ...run import Run
from ...trace import Event
from ...views.default import result_panel
from ...views.draw.input_line import INPUT_KEY, draw_input
from ...views.draw.panels import Element, KeyEntry, Panel, State, Tab, Table
from ...views.draw.picture import SIDE_ROOM, Picture
from ...views.moves import Move, Term, draw_moves, tally
from ...views.rules import grammar_panel
from ...views.scene import Scene
from ...views.search_tree import SearchNode, show_search, tone
from .search import Attempt, Call, Reached, SymbolStack, dotted
from .wording import action_of, moves, questions

_MOST_LIT = 64  # copies of a selected sub-problem
_MOST_ROWS = 40  # of the table of sub-problems
_MOST_ACTIONS = 6  # of the trail
_EARLY = 400  # steps, among which the scene opens
_STATES: dict[str, State] = {"goal": "good", "prune": "faded"}
_ENDS: dict[str, tuple[State, str]] = {
    "goal": ("good", "✓ a parse"),
    "prune": ("bad", "✕ dead end"),
}
_MARKS = {
    "left recursion": ("recursion",),
    "the memo answers": ("recall",),
    "a cycle": ("cycle",),
    "backing up": ("mismatch", "stuck"),
}
_KEY = [
    KeyEntry("•", "read up to here"),
    KeyEntry("", "not tried yet", "waiting"),
    KeyEntry("✕", "dead end", "faded"),
    KeyEntry("↩", "not solved again", style="dotted"),
]


def build_scene(run: Run) -> Scene:
    solved = {step: name for step, event in run.history.steps() if (name := _solves(event))}
    steps: dict[str, list[int]] = defaultdict(list)
    copy, name_of = {}, {}
    for step, name in solved.items():
        steps[name].append(step)
        item = run.history.event(step).item
        copy[item], name_of[item] = len(steps[name]), name
    top_down = run.job.options["method"] == "top-down"

    scene = Scene(run, context=copy)
    scene.moves, scene.own_questions = moves(scene, copy), [*questions(scene)]
    again = KeyEntry("", "a repeat of earlier work", style=tone(0))
    stack = KeyEntry("A b", "a stack, top on the right", style="quiet")
    tree = Panel("Search tree", key=[*[stack] * (not top_down), again, *_KEY])
    nodes = _nodes(scene, {item: again.style for item in copy if copy[item] > 1})
    show_search(tree, nodes)
    by_item = {node.item: node for node in nodes}
    firsts = {item: run.history.event(steps[name][0]).item for item, name in name_of.items()}
    scene.moves = [_with_path(move, by_item, firsts) for move in scene.moves]
    result = result_panel(scene)
    scene.tabs = [Tab("Search tree", [tree]), Tab("Result", [result], at_end=True)]
    scene.side = [_input_panel(scene) if top_down else grammar_panel(scene, run.job.grammar.rules)]
    if not top_down:
        trail = Panel("Trail", _trail(scene, None), titled=False)
        draw_moves(trail, scene, lambda move: _trail(scene, move))
        if run.tree and not run.trace.truncated:
            trail.end_with(scene.end, result.frames[-1])
        scene.tabs.insert(0, Tab("Trail", [trail]))
    elif repeated := {name: at for name, at in steps.items() if at[1:]}:
        scene.side.append(_times(repeated))
    repeats = [step for step in solved if copy[scene.history.event(step).item] > 1]
    scene.footer = [tally(repeats, "repeat")]
    marks = {
        title: [step for step, event in scene.steps() if event.line in tags]
        for title, tags in _MARKS.items()
    }
    scene.marks = {title: at for title, at in ({"a repeat": repeats} | marks).items() if at}
    if early := [step for step in repeats if step <= _EARLY]:
        most = max(early, key=lambda step: copy[scene.history.event(step).item])
        scene.opens = move.end if (move := scene.move_at(most)) else most, scene.tabs[0].title
    distinct, redone = run.counters["subproblems"], run.counters["repeats"]
    scene.outcome += (
        f" It solved {plural(distinct, 'sub-problem')}, with {plural(redone, 'repeat')}."
    )

    def related(item: Any) -> dict[str, list[Hashable]]:
        same = steps[name_of[item]][:_MOST_LIT] if item in name_of else []
        return {"The same sub-problem": [scene.history.event(s).item for s in same]} if same else {}

    scene.related = related
    return scene


def _with_path(move: Move, nodes: Mapping[Hashable, SearchNode], firsts: Mapping[Any, Any]) -> Move:
    """Light the first solving of a repeat, or else the choices that lead to the move's node."""
    if move.verb == "call again" and move.conclusion:
        first = firsts[move.conclusion.item]
        return replace(
            move,
            premises=[Term(f"{first.subproblem}, solved before", item=first)],
            relations=["repeats"],
        )
    node, path = nodes.get(move.conclusion.item) if move.conclusion else None, list[Hashable]()
    while node and (node := node.parent) and len(path) < _MOST_LIT:
        path += [] if node.style else [node.item]
    return replace(move, used=[*move.used, *path])


def _solves(event: Event) -> str:
    """Name the sub-problem that the event takes up, if any."""
    if event.line == "call":
        return str(event.item.subproblem)
    return str(event.item.top) if event.line == "reduce" else ""


def _input_panel(scene: Scene) -> Panel:
    """Show how much of the input the choice that is being tried has read."""

    @cache
    def line(read: int, is_stuck: bool) -> Picture:
        picture, words = Picture(), scene.run.job.sentence.words
        draw_input(picture, words, read, SIDE_ROOM, is_stuck, None, numbered=True)
        return picture

    panel = Panel("Input", line(0, False), key=INPUT_KEY[:1])
    for step, event in scene.steps():
        at = event.item if event.kind == "pop" else event.detail
        if isinstance(at, Reached | Attempt):
            panel.show(step, line(at.position, event.line == "mismatch"))
    return panel


def _times(steps: Mapping[str, list[int]]) -> Panel:
    """Count how often each sub-problem has come up so far, once it has been repeated."""
    first = min(at[1] for at in steps.values())
    table = Table(rows=[[Element("none yet", style="quiet").at(0).at(first, "hidden")]])
    most = set(sorted(steps, key=lambda name: -len(steps[name]))[:_MOST_ROWS])
    for name in filter(most.__contains__, steps):
        label = Element(name).at(steps[name][1])
        count = Element(style="figure")
        for times, step in enumerate(steps[name][1:], 2):
            count.at(step, text=plural(times, "time"))
        table.rows.append([label, count])
    note = f"The {_MOST_ROWS} commonest of {len(steps):,}." if len(steps) > _MOST_ROWS else ""
    return Panel("Repeated work", table, note=note)


def _trail(scene: Scene, move: Move | None) -> Table:
    """List the actions that lead to a move's stack, each with the choices that it leaves open."""
    table = Table(["Action", "Stack", "Unread", "Not yet tried"])
    words = scene.run.job.sentence.words
    x: Any = move and move.conclusion and move.conclusion.item
    if not (x and move):
        table.rows.append(["start", "", abridged(words, 6), ""])
        return table
    named, open_at = [x, *(term.item for term in move.premises)], defaultdict(list)
    for choice in reversed([*scene.history.holds("choices", move.end)]):
        open_at[scene.history.first(choice).antecedents].append(action_of(scene, choice))
    while x.top and len(table.rows) < _MOST_ACTIONS:
        stack = Element(x.symbols, item=x if x in named else None)
        rest = Element("\n".join(first_lines(open_at[(x,)], 2)), style="next")
        for kind in {e.kind for at, e in scene.lives[x] if at <= move.end} & _ENDS.keys():
            rest.at(0, *_ENDS[kind])
        table.rows.insert(0, [action_of(scene, x), stack, abridged(words[x.position :], 6), rest])
        [before] = scene.history.first(x).antecedents
        table.rows[:0] = _undone(scene, x) if len(table.rows) == 1 else []
        x = before
    table.rows[:0] = [["⋮", "", "", ""]] * bool(x.top)
    return table


def _undone(scene: Scene, x: SymbolStack) -> list[list[Element]]:
    """Give a row to the choice that was tried on the same stack just before this one, if any."""
    history, born = scene.history, scene.history.born(x)
    other = history.event(min(born + 1, scene.end))
    if other.kind != "push" or other.item is x or other.antecedents != history.first(x).antecedents:
        return []
    since, until = (scene.lives[each][1][0] for each in (other.item, x))  # their pops
    has_parse = any(event.kind == "goal" for event in scene.events[since : until - 1])
    unread = abridged(scene.run.job.sentence.words[other.item.position :], 6)
    texts = action_of(scene, other.item), other.item.symbols, unread
    verdict = Element().at(0, "faded", f"undone: it led to {'a' if has_parse else 'no'} parse")
    return [[*(Element(text).at(0, "pruned") for text in texts), verdict]]


def _nodes(scene: Scene, tones: Mapping[Any, str]) -> list[SearchNode]:
    """A node hangs under the one that the search was working on when it was made."""
    nodes: dict[Hashable, SearchNode] = {}
    working_on = None

    def label(item: Call | Attempt | SymbolStack, dot: int | None = None) -> str:
        if isinstance(item, Attempt):
            return f"{item.rule.lhs} → {dotted(item.rule, item.dot if dot is None else dot)}"
        return item.subproblem if isinstance(item, Call) else item.symbols or "start"

    for step, event in scene.steps():
        item, detail = event.item, event.detail
        state = _STATES.get(event.kind, "done")
        mark = {"prune": " ✕", "enter": " ✓"}.get(event.kind, "")
        if isinstance(detail, Reached):
            nodes[detail.attempt].at(step, state, label(detail.attempt, detail.dot) + mark)
        if event.kind == "push":
            nodes[item] = SearchNode(working_on, item, -step, tones.get(item, ""))
            nodes[item].at(step, "done" if isinstance(item, Call) else "waiting", label(item))
        elif event.line in ("recall", "recursion"):
            style, uses = f"dotted {tones.get(item, '')}", [(item, event.antecedents)]
            nodes[step] = SearchNode(working_on, None, -step, style, uses)
            nodes[step].at(step, "done", f"↩ {label(item)}")
        elif not isinstance(detail, Reached) and event.kind in ("pop", "prune", "goal"):
            nodes[item].at(step, state, label(item) + mark)
        if isinstance(item, Call) or event.kind == "pop":
            working_on = nodes.get(step) or nodes[item]
    return list(nodes.values())
