"""The scene of best-first Earley parsing, and why each of its steps happens."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from ...grammar import EMPTY
from ...run import Run
from ...views.best_tree import best_tree_panel
from ...views.draw.panels import Later, Tab
from ...views.moves import Move, Term
from ...views.narrator import Narrator, by_name, unscored
from ...views.scene import Scene
from ..agenda.wording import both_scores, start
from ..charts.automata import RuleState
from ..charts.moves import advance, finish, predict
from ..charts.view import agenda_panel, chart_panel, enter, hypergraph_tab, whole_rules
from .columns_view import columns_panel
from .path_view import path_panel


def earley_axiom(n: Narrator) -> str:
    return f"{start(n)} Its rule gives it {both_scores(n)}."


def earley_predict(n: Narrator) -> str:
    before = n.show(n.event.detail.prefix - (n.event.score or 0.0))
    return (
        f"{_predicted(n)} Its prefix score is {before} {n.run.times} the rule's "
        f"{n.score} = {n.show(n.event.detail.prefix)}."
    )


def earley_scan(n: Narrator) -> str:
    return f"{_scanned(n)} That gives {n.item}, with {both_scores(n)}."


def earley_complete(n: Narrator) -> str:
    factor = n.show(n.known(n.event.antecedents[1]))
    result = f"{n.item} {both_scores(n)}"
    return f"{_completed(n)} Both its scores are multiplied by {factor}, giving {result}."


def earley_finish(n: Narrator) -> str:
    best = n.history.best(n.event.item, n.step) or n.event
    prefix = n.show(best.detail.prefix)
    kind = "item" if isinstance(n.event.item.label, RuleState) else "complete item"
    return (
        f"The {kind} {n.item} is first on the agenda: no other has a prefix "
        f"score above its {prefix}, which counts every rule used from the start to here."
    )


def earley_goal(n: Narrator) -> str:
    return (
        f"The goal {n.item} is finished with {n.score}. No waiting "
        "item has a higher prefix score, and a tree never scores more than its prefixes."
    )


def _predicted(n: Narrator) -> str:
    cause, category = n.name(n.event.detail.cause), n.event.item.label.category
    return f"PRED: {cause} wants {category}, so {n.item} is predicted."


def _scanned(n: Narrator) -> str:
    waiting, word = n.event.antecedents
    if word.label == EMPTY:
        return f"SCAN: {n.name(waiting)} needs no word."
    return f"SCAN: {n.name(waiting)} wants “{word.label.text}”, which comes next."


def _completed(n: Narrator) -> str:
    waiting, found = map(n.name, n.event.antecedents)
    return f"COMP: {found} is what {waiting} waits for."


EARLEY = {
    **by_name(enter, earley_axiom, earley_predict, earley_scan, earley_complete),
    **by_name(earley_finish, earley_goal),
    **unscored(
        axiom=start,
        predict=_predicted,
        scan=lambda n: f"{_scanned(n)} That gives {n.item}.",
        complete=lambda n: f"{_completed(n)} That gives {n.item}.",
        finish="{item} is first on the agenda, so it is taken next.",
        goal="The goal {item} is finished.",
    ),
}


def earley_scene(run: Run) -> Scene:
    scene = Scene(run)
    scene.moves = _moves(scene)
    whole = whole_rules(scene.history.arrivals)
    scene.tabs = [
        Tab("Chart", Later(lambda: [chart_panel(scene)])),
        Tab("Columns", Later(lambda: [columns_panel(scene)]), wide=True),
        Tab("Tree", Later(lambda: [best_tree_panel(scene, whole)])),
        hypergraph_tab(scene, whole),
    ]
    if run.shows_scores and run.job.lattice.is_sentence:
        scene.tabs.insert(0, Tab("Path", [path_panel(scene)]))
    scene.side = [
        agenda_panel(
            scene,
            "agenda",
            f"prefix {scene.run.measure.noun or 'probability'}",
            lambda event: event.detail.prefix,
        )
    ]
    return scene


def _moves(scene: Scene) -> Iterator[Move]:
    for line, run in groupby(scene.steps(), lambda pair: pair[1].line):
        steps = [step for step, _ in run]
        if line in ("axiom", "predict"):
            first = scene.history.event(steps[0])
            category, cause = first.item.label.category, first.detail.cause
            who = "The dot" if cause else "The parse"
            says = f"{who} wants {category} next, so the rules for {category} join the agenda."
            if scene.run.job.options["lookahead"]:
                says = f"{says[:-1]}, if they suit the next word."
            yield _in_prefixes(scene, predict(scene, steps, cause, says))
        elif line == "finish":
            yield _finish(scene, steps[0])
        elif line in ("scan", "complete", "merge"):
            for step in steps:
                event = scene.history.event(step)
                whole = "" if event.item.is_active else event.item.label
                move = advance(scene, step, "complete", event.antecedents[1].label, whole)
                yield move if line == "merge" else _in_prefixes(scene, move)


def _finish(scene: Scene, step: int) -> Move:
    noun = f"prefix {scene.run.measure.noun or 'probability'}"
    move = finish(scene, step, noun, lambda event: event.detail.prefix)
    return move if move.verb == "done" else _in_prefixes(scene, move)


def _in_prefixes(scene: Scene, move: Move) -> Move:
    """Give a card's result, and the edge that it extends, the figure that ranks the agenda."""

    def ranked(term: Term) -> Term:
        best = scene.history.best(term.item, move.end) if term.item and term.figure else None
        return replace(term, figure=f"prefix {scene.show(best.detail.prefix)}") if best else term

    premises = [*map(ranked, move.premises[:1]), *move.premises[1:]]
    conclusion = move.conclusion and ranked(move.conclusion)
    if move.made[1:]:
        conclusion = Term(f"{len(move.made):,} new rules")
    return replace(move, premises=premises, conclusion=conclusion)
