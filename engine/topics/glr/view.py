"""The scenes of the GLR parser: its live stacks, its packed forest and its best tree."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import groupby, islice, pairwise
from typing import Any, NamedTuple

from ...base.wording import bold, plural, shortened
from ...grammar import Edge, Terminal
from ...run import Run
from ...trace import Event
from ...trace.history import Arrival
from ...views.draw.input_line import INPUT_HEIGHT, INPUT_KEY, draw_input
from ...views.draw.panels import Change, KeyEntry, Later, Panel, Tab, Table, play
from ...views.draw.picture import (
    HALF_WIDTH,
    LINE,
    MOST_NODES,
    ROOM_WIDTH,
    WIDE_ROOM,
    Picture,
    Shape,
    box_width,
)
from ...views.draw.stacks import TONES, Cell, depth_of, draw_stacks
from ...views.draw.trees import draw_trees, nodes_of
from ...views.hyperarcs import hypergraph_picture
from ...views.moves import tally
from ...views.questions import sample
from ...views.scene import Scene
from ..first_follow.view import rules_panel
from ..lr import table as lr
from ..lr.automaton import StateId
from ..lr.conflicts_view import conflicts_tab, facts
from ..lr.stack_view import STACK_HEIGHT
from ..lr.table import CellId
from ..lr.table_view import TableDrawing, cells_panel, unseen
from ..lr.wording import action_question
from .search import GLRMove, OnDemandTable
from .stacks import PackedForest, StackLinks, Vertex
from .wording import REDUCING, moves, phrase, same_reduce, span_of, words_of

TAB = "Tree against graph"

_MOST_DRAWN = 12_000  # live links, over all steps
_MOST_FAMILIES = 6
_MOST_LIT = 64
_ROW = 42  # a cell, and a line under it
_BETWEEN = 16  # two cells, on average
_UNDER = 1  # in place of a number of words: a few, on a line of their own
_MOST_AT_A_REDUCE = 8  # cells, past which the other stacks are left out
_MOST_TALL = 9  # cells, that have room for that
_MOST_LOW = 4  # rows of a low graph
_EARLY = 200  # steps, among which the scene opens
_BUILT = {"goto": "pushed", "link": "shared", "pack": "has both readings"}
_KEY = (
    KeyEntry("", "each way down is one stack", style="strong line"),
    *INPUT_KEY,
)


class Moment(NamedTuple):
    """The live stacks at a step."""

    step: int
    links: StackLinks
    read: int  # how many words
    popped: StackLinks  # the cells that a reduce has just taken off the last stack to have them


def moments(scene: Scene) -> list[Moment]:
    """Follow the live stacks: those whose top is yet to act, is acting, or waits to shift."""
    table = scene.run.fact(lr.ParseTable)
    links: dict[Vertex, dict[Vertex, Edge]] = defaultdict(dict)
    tops: dict[Vertex, None] = {}
    found, drawn, read = list[Moment](), 0, 0
    for is_reduce, group in groupby(scene.steps(), lambda pair: pair[1].line in REDUCING):
        events = list(group)
        for step, event in events:
            vertex = event.item
            if event.antecedents and event.line not in ("join", "take"):
                links[vertex][event.antecedents[0]] = span_of(event)
            if event.line == "shift":
                del tops[event.antecedents[0]]
                read = vertex.position
            if event.kind == "push":
                tops[vertex] = None
            taken = event.line in ("take", "die") and isinstance(vertex, Vertex)
            if taken and all(a.kind == "reduce" for a in table.cell(*event.detail.at).actions):
                del tops[vertex]
            # A top that reduces lives until the last of its paths has been walked.
            acting = [events[0][1].antecedents[-1]] if is_reduce and step < events[-1][0] else []
            own = vertex if isinstance(vertex, Vertex) else event.antecedents[0]
            live = _reached(links, sorted({*tops, *acting, own}, key=scene.history.born))
            path = _path(links, event) if _pushes(event) else {}
            found.append(Moment(step, live, read, {v: path[v] for v in path if v not in live}))
            drawn += sum(map(len, live.values()))
            if drawn > _MOST_DRAWN:
                return found
    return found


def _reached(links: StackLinks, tops: Iterable[Vertex]) -> StackLinks:
    """Copy the part of the graph that lies under these tops."""
    live, pending = {}, list(tops)
    for vertex in pending:
        if vertex not in live:
            live[vertex] = dict(links[vertex])
            pending += links[vertex]
    return live


def _tops(links: StackLinks) -> list[Vertex]:
    covered = {lower for below in links.values() for lower in below}
    return [vertex for vertex in links if vertex not in covered]


def _cells(scene: Scene, step: int, links: StackLinks, most: int) -> dict[Hashable, Cell]:
    """Label each cell with its symbol and at most so many of its words.

    Only the tops and the cells that the event reads have their states.
    """
    cells: dict[Hashable, Cell] = {}
    event = scene.history.event(step)
    read = {*_tops(links), event.item, *event.antecedents[:1], *event.antecedents[-1:]}
    if move := scene.move_at(step):
        states = {cell.state for cell in move.used if isinstance(cell, CellId)}
        read |= {vertex for vertex in links if vertex.state in states}
    for vertex, below in links.items():
        spans = sorted({*below.values()}, key=lambda span: -span.start)
        state = f"\u2002{'state ' * bool(most) or 'I'}{vertex.state}" * (vertex in read)
        label = f"{phrase(scene, *spans, most=most) if spans else 'bottom'}{state}"
        if most == _UNDER and spans and not isinstance(spans[0].label, Terminal):
            symbol, _, words = phrase(scene, *spans, most=most).partition(" ")
            label = f"{symbol}{state}\n{words}"
        lower = sorted(below, key=lambda each: each.position)  # so that fewer lines cross
        died = scene.history.happened("prune", vertex, step)
        cells[vertex] = Cell(label, lower, vertex, "pruned" if died else "done")
    return cells


def _words_that_fit(scene: Scene, moment: Moment, width: float, further: int = 0) -> int:
    """Choose how many words a label may have, for these and `further` stacks to fit in a row."""
    forks = sum(len(below) > 1 for below in moment.links.values())
    columns = len(_tops(moment.links)) + min(forks, 2) + further
    tries = (6, 2, _UNDER) if len(moment.links) <= _MOST_TALL else (6, 2)
    if columns > 2 and depth_of(_cells(scene, moment.step, moment.links, 0)) <= _MOST_LOW:
        tries = (_UNDER, 2)  # a low, wide graph is enlarged most with two lines in a cell
    for most in tries:
        labels = [cell.label for cell in _cells(scene, moment.step, moment.links, most).values()]
        if columns * (box_width(*labels) + _BETWEEN) <= width:
            return most
    return 0


def _show(
    panel: Panel,
    scene: Scene,
    moment: Moment,
    cells: Mapping[Hashable, Cell],
    width: float,
    title: str = "",
) -> None:
    height, words, read = STACK_HEIGHT - INPUT_HEIGHT, words_of(scene), moment.read
    few = len(cells) <= _MOST_TALL
    if not title:  # a low graph takes less room, so that the player enlarges it
        row = _ROW + LINE * any("\n" in cell.label for cell in cells.values())
        height = min(height, row * max(_MOST_LOW, depth_of(cells)) + LINE)
    least = None if title else width / 2
    picture = draw_stacks(cells, width - 20, height, title, untangled=few, least=least)
    if not title:
        _light_path(picture, same_reduce(scene, moment.step), moment)
    failed = scene.run.status == "no-parse" and not scene.run.trace.truncated
    last = Edge(Terminal(words[read - 1]), read - 1, read) if read else None
    draw_input(picture, words, read, width - 20, failed and moment.step == scene.end, last)
    panel.show(moment.step, picture)


def _pushes(event: Event) -> bool:
    """Tell whether an event is a reduce that pushes a cell, or links one."""
    return event.line in REDUCING and event.line != "join"


def _light_path(picture: Picture, same: Sequence[Event], moment: Moment) -> None:
    """At a reduce, light the path that it pops and the link that it makes, and fade the others."""
    if not _pushes(event := same[-1]):
        return
    path = {*pairwise(event.antecedents), *((each.antecedents[0], event.item) for each in same)}
    under = _reached(moment.links, [event.item])
    for [upper], lower, line in picture.arcs:
        if (lower.item, upper.item) in path:
            line.item = upper.item
        elif upper.item not in under:
            line.style = "quiet"
    for cell in picture.shapes:
        if cell.form == "box" and cell.item not in (*under, *event.antecedents, event.item):
            cell.style += " quiet"


def _waiting(title: str, key: Sequence[KeyEntry]) -> Panel:
    return Panel(title, Table(rows=[["No stack yet."]]), key=key)


def _cut(panel: Panel, scene: Scene, drawn: Sequence[Moment]) -> Panel:
    if len(drawn) < scene.end:
        panel.show(len(drawn) + 1, Table(rows=[["The stacks are not drawn from here on."]]))
    return panel


def _branches(scene: Scene, step: int) -> dict[Hashable, Cell]:
    """At a fork, stand a cell on the top for each action that it is about to take."""
    event, table = scene.history.event(step), scene.run.fact(lr.ParseTable)
    if event.line != "take" or not isinstance(event.item, Vertex):
        return {}
    actions = table.cell(*event.detail.at).actions
    cells: dict[Hashable, Cell] = {}
    for action in actions[:3] if actions[1:] else ():
        label = action.spelt(table.grammar).partition(" →")[0].replace(" by ", " to ")
        label = "shift" if action.kind == "shift" else label
        cells[action] = Cell(shortened(f"will {label}", 24), [event.item], None, "waiting")
    return cells


def _path(links: StackLinks, event: Event) -> StackLinks:
    """Give the links that a reduce walks. Round a cycle, it may leave one cell by several."""
    path: dict[Vertex, dict[Vertex, Edge]] = defaultdict(dict)
    for lower, upper in pairwise(event.antecedents):
        path[upper][lower] = links[upper][lower]
    return dict(path)


def _other_stacks(scene: Scene, moment: Moment, drawn: StackLinks) -> dict[Hashable, Cell]:
    """Sum up the stacks that are not drawn in one cell, on the highest cell that they share."""
    tops = [vertex for vertex in _tops(moment.links) if vertex not in drawn]
    if not tops:
        return {}
    shared = set(drawn).intersection(*(_reached(moment.links, [top]) for top in tops))
    under = sorted(shared, key=scene.history.born)[-1:]
    return {"others": Cell("other stacks", under, style="quiet")}


def live_panel(scene: Scene, drawn: Sequence[Moment], width: float = ROOM_WIDTH) -> Panel:
    gone = KeyEntry("", "popped, or dead", "pruned"), KeyEntry("", "still to do", "waiting")
    panel = _waiting("Live stacks, with their tops up", [*_KEY, *gone])
    for moment in drawn:
        whole = moment._replace(links={**moment.popped, **moment.links})
        event = scene.history.event(moment.step)
        if len(whole.links) > _MOST_AT_A_REDUCE and _pushes(event):
            kept = {**_path(whole.links, event), **_reached(whole.links, [event.item])}
            whole = whole._replace(links=kept)  # what it pops and pushes, and what is under that
        others = _other_stacks(scene, moment, whole.links)
        most = _words_that_fit(scene, whole, width, len(others))
        cells = _cells(scene, moment.step, whole.links, most)
        if _pushes(event) and event.item in cells:
            caption = _BUILT[same_reduce(scene, moment.step)[0].line]
            for top in _tops(whole.links) if moment.popped else ():
                cells[top] = cells[top]._replace(caption="another stack")
            cells[event.item] = cells[event.item]._replace(caption=caption)
        for vertex in moment.popped:
            cells[vertex] = cells[vertex]._replace(state="pruned", style="gone", caption="popped")
            if vertex == event.antecedents[1]:
                cells[vertex] = cells[vertex]._replace(below=(), becomes=event.item)
        cells |= _branches(scene, moment.step) | others
        _show(panel, scene, moment, cells, width)
    panel.narrower = lambda: live_panel(scene, drawn, HALF_WIDTH)
    return _cut(panel, scene, drawn)


def all_stacks_panel(scene: Scene, drawn: Sequence[Moment]) -> Panel:
    """Draw every cell that was ever made, in one place, and fade it when no live stack has it."""
    links: dict[Vertex, Mapping[Vertex, Edge]] = {}
    kept: list[Moment] = []
    for moment in drawn:
        if sum(map(len, links.values())) < MOST_NODES:
            links |= moment.links
            kept.append(moment)
    name = scene.run.fact(lr.ParseTable).grammar.name
    cells: dict[Hashable, Cell] = {}
    for vertex, below in links.items():
        symbols = [bold(shortened(name(span.label))) for span in below.values()]
        cells[vertex] = Cell(" ".join([*symbols[:1], f"I{vertex.state}"]), [*below], vertex)
    picture = draw_stacks(cells, WIDE_ROOM - 20, STACK_HEIGHT, whole=True)
    shapes: list[tuple[Shape, Any, Any]] = [
        (shape, shape.item, None) for shape in picture.shapes if shape.item
    ]
    shapes += [(line, upper.item, lower.item) for [upper], lower, line in picture.arcs]
    for shape, vertex, lower in shapes:
        shape.timeline.clear()
        for step, live, *_ in kept:
            died = scene.history.happened("prune", vertex, step)
            if vertex in live and (lower is None or lower in live[vertex]) and not died:
                shape.at(step)
            elif shape.timeline:
                shape.at(step, "pruned" if died else "faded")
    key = [KeyEntry("A", "reduced, or under a dead top", "faded"), KeyEntry("A", "died", "pruned")]
    return _cut(Panel("Every stack so far", picture, key=key), scene, kept)


def forest_panel(scene: Scene, forest: PackedForest) -> Panel:
    built: dict[Edge, list[int]] = defaultdict(list)
    found: dict[tuple[Edge, tuple[Edge, ...]], int] = {}
    joined: dict[int, int] = {}  # in each frontier, the last step at which two paths met
    for step, event in scene.steps():
        if event.line == "join":
            joined[event.antecedents[-1].position] = step
        elif event.line in ("shift", "goto", "link", "pack"):
            span = span_of(event)
            built[span].append(step)
            found.setdefault((span, event.detail.handle), step)
    drawn = dict(islice(built.items(), MOST_NODES))
    arcs, crowded = [], False
    for span, steps in drawn.items():
        families = list(islice(forest.families(span), _MOST_FAMILIES + 1))
        crowded |= len(families) > _MOST_FAMILIES
        for family in families[:_MOST_FAMILIES]:
            if family and all(child in drawn for child in family):
                parts = (drawn[part][0] for part in (span, *family))
                step = found.get((span, family)) or max(joined.get(span.end, steps[-1]), *parts)
                arcs.append(Arrival(step, span, family, True))
    arcs.sort(key=lambda arc: arc.step)
    styles: dict[Hashable, str] = {s: "word" for s in drawn if s.is_word}
    styles |= {s: "tone1" for s in drawn if len(list(islice(forest.families(s), 2))) > 1}
    picture, _ = hypergraph_picture(scene, {s: (s.start, s.end) for s in drawn}, arcs, styles)
    unused = _unused(scene, forest, list(drawn))
    for shape in picture.shapes:
        if isinstance(shape.item, Edge):
            changes: list[Change] = [(drawn[shape.item][0], "done", shape.text)]
            changes += [(scene.end, "faded", shape.text)] if shape.item in unused else []
            play(shape, changes)
    for _, head, line in picture.arcs:
        del line.timeline[1:]  # no family beats another
        if head.item in unused:
            line.at(scene.end, "faded")
    key = [
        KeyEntry("", "packed: one arrow for each way to build it", style="tone1"),
        KeyEntry("", "in no parse", "faded"),
    ]
    note = ""
    if len(drawn) < len(built):
        note += f" Drawn: the first {len(drawn)} of {len(built):,} nodes."
    if crowded:
        note += f" At most {_MOST_FAMILIES} arrows enter a node."
    return Panel("Forest", picture, note=note.strip(), key=key)


def _unused(scene: Scene, forest: PackedForest, spans: list[Edge]) -> set[Edge]:
    """Find the nodes that are in no parse, once the input is accepted."""
    if not scene.events or scene.events[-1].kind != "goal":
        return set()
    goal = scene.run.job.goal
    used: set[Hashable] = {goal}
    pending = list(forest.arcs.get(goal, ()))
    while pending:
        for tail in pending.pop()[0]:
            if tail not in used:
                used.add(tail)
                pending += forest.arcs.get(tail, ())
    return {span for span in spans if span not in used}


def build_scene(run: Run) -> Scene:
    scene, table, forest = Scene(run), run.fact(lr.ParseTable), run.fact(PackedForest)
    scene.marks = {
        "fork": scene.steps_where(
            lambda e: e.kind == "pop" and len(table.cell(*e.detail.at).actions) > 1
        ),
        "stacks merge": scene.steps_where(
            lambda e: e.kind == "merge" and e.line in ("link", "shift")
        ),
        "ambiguity packed": scene.steps_where(lambda e: e.line in ("pack", "join")),
        "shift": scene.history.steps_of(line="shift"),
    }
    scene.marks = {title: steps for title, steps in scene.marks.items() if steps}
    if run.logprob is not None and not run.trace.truncated:
        count = forest.count(run.job.goal)
        trees = "infinitely many parses" if count == "infinite" else _many(count)
        best = f" The best has {run.measure.noun} {run.measure.show(run.logprob)}."
        scene.outcome = f"The forest holds {trees}.{best * run.job.grammar.weighted}"
    scene.moves = moves(scene, table)
    scene.footer = [
        tally(scene.marks.get("fork", ()), "fork"),
        tally(scene.marks.get("stacks merge", ()), "merge"),
    ]
    details = scene.history.details(GLRMove)
    used = [(s, each.at) for s, each in details.items() if scene.history.event(s).line != "join"]
    for step in sample(unseen((move.end + 1 for move in scene.moves), used)):
        event = scene.history.event(step)
        if event.line in ("take", "die") and isinstance(event.item, Vertex):
            top = f"The top with state I{event.item.state}"
            scene.questions.append(action_question(table, step, event.detail.at, top))
    rules = [(step, each.rule) for step, each in details.items() if each.rule]
    assert isinstance(table, lr.LRTable | OnDemandTable)
    grid = TableDrawing.finished(
        table, len(table.states if isinstance(table, lr.LRTable) else table.kernels), used
    )
    drawn = moments(scene)
    if run.job.options.get("stack") == "tss":
        first = _tree_against_graph(scene, drawn)
    else:
        first = Tab("Live stacks", [live_panel(scene, drawn)], formerly=["Stack graph"])
    scene.tabs = [
        first,
        Tab("With dead stacks", Later(lambda: [all_stacks_panel(scene, drawn)]), wide=True),
        Tab("Forest", Later(lambda: [forest_panel(scene, forest)]), wide=True),
        Tab("Best tree", Later(lambda: [_best_tree(scene)]), wide=True, at_end=True),
        Tab("Table", [grid.panel(table.title, used), rules_panel(table.grammar, rules)], wide=True),
    ]
    if isinstance(table, lr.LRTable):
        scene.tabs.append(conflicts_tab(run, table))
        scene.facts = lambda item: facts(
            table, StateId(item.state) if isinstance(item, Vertex) else item
        )
    scene.side = [cells_panel(table, scene.moves, scene.end)]
    return scene


def _many(count: int) -> str:
    return plural(count, "parse") if count < 10**15 else f"over 2^{count.bit_length() - 1} parses"


def _best_tree(scene: Scene) -> Panel:
    tree = scene.run.tree
    panel = Panel("Best tree", Table((), [["It is read off the forest at the end."]]))
    if tree and len(tree.leaves()) <= MOST_NODES:
        panel.show(scene.end, draw_trees([nodes_of(tree)]))
    elif tree:
        panel.show(scene.end, Table((), [[f"A tree of over {MOST_NODES} words is not drawn."]]))
    return panel


def _merged(vertex: Vertex) -> Vertex:
    return vertex._replace(copy=0)


def _copies(vertices: Iterable[Vertex]) -> dict[Vertex, list[Vertex]]:
    """Group the vertices of a tree by the vertex of the graph that they are copies of."""
    copies = defaultdict(list)
    for vertex in vertices:
        copies[_merged(vertex)].append(vertex)
    return copies


def _tree_against_graph(scene: Scene, drawn: Sequence[Moment]) -> Tab:
    """Draw the live stacks of the tree, and beside them the same stacks with equal tops merged."""
    key = [KeyEntry("", "one colour: one cell in the graph", style=TONES[0]), *INPUT_KEY]
    tree, graph = _waiting("Tree of stacks", key), _waiting("Graph of stacks", key)
    tree.titled = graph.titled = False
    tones: dict[Vertex, str] = {}
    saved: dict[int, int] = {}  # how many cells the graph saves at each step
    for moment in drawn:
        copies = _copies(moment.links)
        repeated = [vertex for vertex, same in copies.items() if same[1:]][: len(TONES)]
        tones = {vertex: tone for vertex, tone in tones.items() if vertex in repeated}
        free = [tone for tone in TONES if tone not in tones.values()]
        tones |= dict(zip((v for v in repeated if v not in tones), free, strict=False))
        most = _words_that_fit(scene, moment, WIDE_ROOM / 2)
        merged = {
            vertex: {_merged(v): span for each in same for v, span in moment.links[each].items()}
            for vertex, same in copies.items()
        }
        apart, together = (_cells(scene, moment.step, g, most) for g in (moment.links, merged))
        own = scene.history.event(moment.step).item
        for vertex, same in copies.items():
            apart |= {each: apart[each]._replace(style=tones.get(vertex, "")) for each in same}
            newest = apart[own if own in same else same[-1]]
            together[vertex] = newest._replace(
                label=together[vertex].label, below=together[vertex].below
            )
        for panel, cells in ((tree, apart), (graph, together)):
            title = bold(f"{panel.title}: {plural(len(cells), 'cell')}")
            _show(panel, scene, moment, cells, WIDE_ROOM / 2, title)
        saved[moment.step] = len(apart) - len(together)

    again = scene.steps_where(lambda event: event.kind == "push" and event.item.copy > 1)
    for step in again:
        first = scene.name(_merged(scene.history.event(step).item))
        scene.narration[step - 1] += f" A graph would keep one {first}, and go on from it once."
    if again:
        scene.marks["a copy"] = again
        early = [move for move in scene.moves if move.end <= _EARLY]
        scene.opens = max(early, key=lambda m: (saved.get(m.end, 0), m.verb == "shift")).end, TAB
    every = _copies(event.item for _, event in scene.history.find("push"))

    def related(item: Any) -> dict[str, list[Hashable]]:
        same = every.get(_merged(item), []) if isinstance(item, Vertex) else []
        return {"Its copies in the tree": [*same[:_MOST_LIT]]} if len(same) > 1 else {}

    scene.related, scene.title = related, "GLR parser"
    scene.footer.pop()  # a tree has no merges to count
    return Tab(TAB, [_cut(panel, scene, drawn) for panel in (tree, graph)], wide=True)
