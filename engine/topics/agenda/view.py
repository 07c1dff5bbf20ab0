"""The scene of the agenda parser: its chart, its one agenda of edges, and its moves."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby

from ...base.wording import listing
from ...grammar import Edge
from ...run import Run
from ...views.best_tree import best_tree_panel
from ...views.draw.panels import Later, Tab
from ...views.moves import Move, Term
from ...views.narrator import Namer
from ...views.scene import Scene
from ..charts.automata import RuleState
from ..charts.edges import Traversal
from ..charts.moves import advance, finish, predict
from ..charts.view import agenda_panel, chart_panel, hypergraph_tab, whole_rules


def build_scene(run: Run, name: Namer | None = None) -> Scene:
    scene = Scene(run, name=name)
    if not name and run.job.options["encoding"] != "list":
        scene.formerly = partial(build_scene, run, str)
    scene.beats = scene.history.steps_of(line="finish")
    scene.moves = _moves(scene)
    scene.facts = lambda item: (
        {"Traversal towards": scene.name(item.result)} if isinstance(item, Traversal) else {}
    )
    whole = whole_rules([a for a in scene.history.arrivals if not isinstance(a.head, Traversal)])
    scene.tabs = [
        Tab("Chart", [chart_panel(scene)]),
        Tab("Tree", Later(lambda: [best_tree_panel(scene, whole)])),
        replace(hypergraph_tab(scene, whole), formerly=["With active edges"]),
    ]
    scene.side = [agenda_panel(scene, "finishing")]
    return scene


def _moves(scene: Scene) -> Iterator[Move]:
    """A traversal joins its queue within a finish, and leaves it within a scan or a combine."""
    lines = {"word": "scan"}
    for line, run in groupby(scene.steps(), lambda pair: lines.get(pair[1].line, pair[1].line)):
        steps = [step for step, _ in run]
        if line == "scan":
            yield _read(scene, steps)
        elif line in ("start", "introduce"):
            for cause, group in groupby(steps, lambda step: scene.history.event(step).detail):
                yield _predict(scene, list(group), cause)
        elif line == "finish":
            yield finish(scene, steps[0])
        elif line in ("discover", "merge"):
            yield _traverse(scene, steps[0])


def _read(scene: Scene, steps: list[int]) -> Move:
    edges = [event.item for event in map(scene.history.event, steps) if event.item]
    words = listing((f"“{edge.label.text}”" for edge in edges if edge.label.text), 8)
    says = f"{words or 'The empty word'}: a word is an edge, and waits its turn on the agenda."
    return Move(steps[-1], "read", "read the input", says, made=edges)


def _predict(scene: Scene, steps: list[int], cause: Edge | None) -> Move:
    first = scene.history.event(steps[0]).item
    rules, them = ("these rules", "They join") if steps[1:] else ("this rule", "The rule joins")
    if cause is None:
        why = f"The goal is {first.label.category}, so a parse can begin with {rules}."
    elif isinstance(cause.label, RuleState):
        wanted = listing((s for s in cause.label.moves if isinstance(s, str)), 2, "or")
        why = f"The dot wants {wanted}, which could begin with {rules}."
    else:
        why = f"{cause.title} is found at {cause.start}, so {rules} could start there."
    is_merged = scene.run.shows_scores and scene.run.job.options["encoding"] != "list"
    scored = f", with the best rule’s {scene.run.measure.noun}" * is_merged
    return predict(scene, steps, cause, f"{why} {them} the agenda{scored}.")


def _traverse(scene: Scene, step: int) -> Move:
    _, passive, result, cost = scene.history.event(step - 1).item
    move = advance(scene, step, "combine", passive.label, "" if result.is_active else result.label)
    if not cost or not scene.run.shows_scores:
        return move
    # Rules that share an edge start with the best one's score. Choosing another costs the rest.
    return replace(move, premises=[*move.premises, Term("a less likely rule", scene.show(cost))])
