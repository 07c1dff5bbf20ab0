"""The scene of the GLR parser: its stack graph, its packed forest and its best tree."""

from __future__ import annotations

from functools import partial

from ...parsers.lr import table as lr
from ...parsers.lr.automaton import StateId
from ...parsers.lr.on_demand import OnDemandTable
from ...parsers.lr.packed import PackedForest
from ...parsers.lr.stacks import Vertex
from ...run import Run
from ...trace import Event
from ...wording import plural, probability
from ..coming import coming
from ..draw.later import Later
from ..draw.panels import Panel, Tab, Table
from ..draw.picture import MOST_NODES
from ..draw.trees import draw_trees, nodes_of
from ..scene import Scene
from .conflicts import conflicts_tab
from .glr_forest import forest_panel
from .glr_stack import stack_panel
from .grid import SIDE, STAGE
from .table import TableDrawing, cell_reading, rules_panel
from .tabs import facts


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
        "shift": scene.steps_where(lambda e: e.line == "shift"),
    }
    scene.marks = {title: steps for title, steps in scene.marks.items() if steps}
    if run.logprob is not None and not run.trace.truncated:
        count = forest.count(run.job.goal)
        trees = "infinitely many parses" if count == "infinite" else _many(count)
        best = (
            f" The best has probability {probability(run.logprob)}."
            if run.job.grammar.weighted
            else ""
        )
        scene.outcome = f"The forest holds {trees}.{best}"
    used = [(step, e.detail.at) for step, e in scene.steps() if e.detail and e.line != "join"]
    rows, title = [(step, at.state) for step, at in used], f"{table.title} table"
    rules = [(step, e.detail.rule) for step, e in scene.steps() if e.detail and e.detail.rule]
    assert isinstance(table, lr.LRTable | OnDemandTable)
    grid = TableDrawing.finished(
        table, len(table.states if isinstance(table, lr.LRTable) else table.kernels), used
    )
    forks = {scene.events[step - 1].item for step in scene.marks.get("fork", ())}
    stacks = stack_panel(scene, table.grammar, forks)
    stacks.caption = coming(scene.events, partial(_next, table))
    scene.tabs = [
        Tab("Stack graph", [stacks]),
        Tab("Forest", Later(lambda: [forest_panel(scene, forest)])),
        Tab("Best tree", Later(lambda: [_best_tree(scene)])),
        Tab(
            "Table",
            [grid.panel(title, rows, STAGE), rules_panel(table.grammar, rules)],
            wide=True,
        ),
    ]
    if isinstance(table, lr.LRTable):
        scene.tabs.append(conflicts_tab(run, table))
        scene.facts = lambda item: facts(
            table, StateId(item.state) if isinstance(item, Vertex) else item
        )
    scene.side = [grid.panel(title, rows, SIDE)]
    return scene


def _next(table: lr.ParseTable, event: Event) -> str:
    grammar, move = table.grammar, event.detail
    if not move:
        return "start from I0"
    if event.line in ("take", "die", "accept"):
        return cell_reading(table, move.at)
    if event.line == "shift":
        return f"no reduce is left, so I{move.at.state} shifts {grammar.name(move.at.symbol)}"
    return f"reduce by rule {grammar.label(move.rule)}, {grammar.rule_name(move.rule)}"


def _many(count: int) -> str:
    return plural(count, "parse") if count < 10**15 else f"over 2^{count.bit_length() - 1} parses"


def _best_tree(scene: Scene) -> Panel:
    tree = scene.run.tree
    panel = Panel(
        "Best tree", Table((), [["It is read off the forest once the input is accepted."]])
    )
    if tree and len(tree.leaves()) <= MOST_NODES:
        panel.show(scene.end, draw_trees([nodes_of(tree)]))
    elif tree:
        panel.show(scene.end, Table((), [[f"A tree of over {MOST_NODES} words is not drawn."]]))
    return panel
