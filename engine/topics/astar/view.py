"""The scene of Knuth's algorithm and A*, and why each of their steps happens."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...grammar import Edge
from ...run import Run
from ...trace import Event
from ...views.draw.panels import Later, Tab
from ...views.moves import Move, Term, against_next_best
from ...views.narrator import Narrator, by_name, unscored
from ...views.scene import Scene
from ..charts.moves import finish
from ..charts.view import agenda_panel, chart_panel, hypergraph_tab
from ..cky.estimates import Estimate
from ..cky.outside import ESTIMATE, best_case_panel, outside_panel
from ..cky.summaries import ContextSummary
from ..cky.view import grammar_tab, tree_tab
from ..cky.wording import building, built, hopeless, rule_used


def _priority(n: Narrator) -> str:
    estimate, inside = n.run.fact(Estimate), n.event.score or 0.0
    if n.run.job.options.get("estimate", "none") == "none":
        return f"the inside score {n.score}"
    outside = estimate(n.event.item)
    return f"inside {n.score} {n.run.times} estimate {n.show(outside)} = {n.show(inside + outside)}"


def _waits(n: Narrator) -> str:
    at = f" at {_priority(n)}" if n.run.shows_scores else ""
    return f"It waits on the agenda{at}."


def agenda_finish(n: Narrator) -> str:
    return (
        f"{n.item} is first on the agenda, with {_priority(n)}. "
        "Building on an edge never raises that figure, so nothing waiting can improve it."
    )


def agenda_prune(n: Narrator) -> str:
    built = f"{rule_used(n.event)} would build {n.item}"
    return f"{built}, but {hopeless(n)}. It never joins the agenda."


def agenda_goal(n: Narrator) -> str:
    return (
        f"The goal {n.item} is finished with {n.score}. "
        "No edge still waiting can lead to a better tree."
    )


BEST_FIRST = {
    **building(_waits),
    **by_name(agenda_finish, agenda_prune, agenda_goal),
    **unscored(finish="{item} is first on the agenda.", goal="The goal {item} is finished."),
}


def astar_scene(run: Run) -> Scene:
    scene, estimate = Scene(run), run.fact(Estimate)
    guided = run.job.options.get("estimate", "none") != "none"
    figured = guided and run.shows_scores
    arcs = scene.history.arrivals
    scene.moves = _moves(scene, estimate if figured else None)
    scene.tabs = [
        Tab("Chart", Later(lambda: [chart_panel(scene)])),
        hypergraph_tab(scene, arcs),
        tree_tab(scene, arcs),
        grammar_tab(scene),
    ]
    if guided and isinstance(estimate, ContextSummary):
        scene.tabs.insert(1, Tab("Outside tree", Later(lambda: [outside_panel(scene, estimate)])))
    elif guided:
        scene.tabs[0].formerly = ["Outside tree"]
    if figured:
        scene.tabs.insert(0, Tab("Best case", Later(lambda: [best_case_panel(scene)])))
        scene.facts = lambda edge: (
            {"Outside estimate": scene.show(estimate(edge))} if isinstance(edge, Edge) else {}
        )
        scene.estimate = lambda step: (
            f"estimate {scene.show(estimate(scene.events[step - 1].item))}"
        )
    noun = "best case" if guided else ""
    scene.side = [agenda_panel(scene, "agenda", noun, partial(_promise, estimate))]
    return scene


def _moves(scene: Scene, estimate: Estimate | None) -> Iterator[Move]:
    for step, event in scene.history.find("push", "merge", "prune", "pop"):
        edge, inside = event.item, event.score or 0.0
        if event.kind == "pop":
            yield _finish(scene, step, estimate) if estimate else finish(scene, step)
        elif event.kind == "merge":
            yield built(scene, step)
        elif event.kind == "prune":
            says = "But no parse of the sentence could use it, so it never joins the agenda."
            yield replace(built(scene, step, says), verb="prune", lost=True, used=[ESTIMATE])
        elif estimate:
            best = scene.show(inside + estimate(edge))
            says = f"It joins the agenda, where it is ranked by its best case, {best}."
            yield replace(built(scene, step, says), used=[ESTIMATE])
        else:
            says = f"So {scene.words(*edge.span)} can be {edge.label}. The edge joins the agenda."
            yield built(scene, step, says)


def _promise(estimate: Estimate, event: Event) -> float:
    return (event.score or 0.0) + estimate(event.item)


def _finish(scene: Scene, step: int, estimate: Estimate) -> Move:
    event, promise = scene.history.event(step), partial(_promise, estimate)
    move = finish(scene, step, "best case", promise)
    if move.verb == "done":
        return move
    own = Term(f"{scene.name(event.item)}, best case", scene.show(promise(event)), event.item)
    return against_next_best(scene, step, replace(move, conclusion=own, used=[ESTIMATE]), promise)
