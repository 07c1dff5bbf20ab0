"""The scene of greedy and best-first parsing: each step, the states, the model and the queue."""

import math
from collections.abc import Hashable
from typing import Any

from ...parsers.dependency.states import Signature
from ...run import Run
from ...trace import Event
from ...trace.scores import cost
from ...wording import plural, probability
from ..choices import Choice, weighed_actions
from ..draw.later import Later, StepByStep
from ..draw.panels import Element, KeyEntry, Panel, Tab, Table
from ..scene import Scene
from .expansion import actions_panel, ordered_by_cost, step_panel
from .gold_path import mark_gold_path
from .names import distinct_returns, signature_text
from .state_chart import relations, state_chart

_MOST_SCORED = 600  # items whose features are listed
_MOST_FEATURES = 6
_MOST_ACTIONS = 4


def build_scene(run: Run) -> Scene:
    job = run.job
    signature = Signature(job.model.features.reads) if job.system.stacks_trees else None
    scene = _stacks(run, signature, merging=False)
    key = [KeyEntry("1.50", "the cost of all its actions", style="word")]
    title = "Queue: least cost first" if ordered_by_cost(scene) else "Queue: cost"
    scene.side = [Panel(title, scene.container("queue"), key=key)]
    return scene


def greedy_scene(run: Run) -> Scene:
    scene = build_scene(run)
    scene.actions = _greedy_actions(scene)
    mark_gold_path(scene)
    return scene


def dp_scene(run: Run) -> Scene:
    signature = run.fact(Signature)
    scene = _stacks(run, signature, merging=True)
    scene.related = relations(scene, signature)
    if steps := scene.steps_where(lambda event: event.line == "right"):
        scene.marks["right expansion"] = steps
    key = [
        KeyEntry("prefix", "the cost of the whole stack", style="word"),
        KeyEntry("inside", "of its top tree alone; breaks ties", style="word"),
    ]
    title = "Queue: least prefix cost first" if ordered_by_cost(scene) else "Queue: prefix, inside"
    queue = scene.container("queue", _both_costs)
    queue.header = "state", "prefix", "inside"
    scene.side = [Panel(title, queue, key=key)]
    return scene


def _stacks(run: Run, signature: Signature | None, merging: bool) -> Scene:
    """What the three scenes share."""
    scene = Scene(run, distinct_returns(run.history))
    if "uas" in run.answer.extra:
        scene.outcome += f" {run.answer.extra['uas']:.0%} of its heads are the gold ones."
    step = StepByStep(
        lambda last: [
            step_panel(scene, signature if merging else None, last),
            actions_panel(scene, merging, last),
        ]
    )
    chart = Later(lambda: [state_chart(scene)])
    scene.tabs = [
        Tab("Stack", step, "column", formerly=["Merge"] if merging else []),
        Tab("Chart" if merging else "Derivations", chart, formerly=["Search tree"]),
        Tab("Model", Later(lambda: _model_panels(scene, signature)), "column"),
    ]
    described = set(list(scene.lives)[:2_000])
    if signature:
        scene.facts = lambda item: (
            {"Signature": signature_text(signature, scene.history.first(item).detail.config)}
            if item in described
            else {}
        )
    return scene


def _greedy_actions(scene: Scene) -> dict[int, list[Choice]]:
    """Each choice, at the step where the first of its successors is pushed."""
    found, pushed = {}, list[tuple[int, Any]]()
    for step, event in scene.steps():
        if event.kind == "push" and event.item.parent:
            pushed.append((step, event.item))
        elif event.kind == "pop" and pushed:
            ranked = sorted((y for _, y in pushed), key=lambda y: (y is not event.item, -y.score))
            gains = [
                (scene.run.job.system.actions[y.action], y.score - y.parent.score) for y in ranked
            ]
            found[pushed[0][0]] = weighed_actions(
                [(str(a), g, f"cost {cost(g)}") for a, g in gains]
            )
            pushed = []
    return found


def _both_costs(event: Event) -> list[str]:
    return [cost(event.detail.score), cost(-event.detail.inside)]


def _model_panels(scene: Scene, signature: Signature | None) -> list[Panel]:
    """For each popped item, or the selected one: its signature, and how its actions are scored."""
    key = [
        KeyEntry("s0t=NN", "a feature: the top tree's tag is NN", style="word"),
        KeyEntry("s1 q0", "the tree under it; the next word", style="word"),
        KeyEntry("+1.20", "the feature's weight for that action", style="word"),
        KeyEntry("cost", "−log of the probability", style="word"),
    ]
    panels = [
        Panel("Signature: all that the model reads of the item popped last"),
        Panel(
            "Its actions", key=key[: 2 if scene.run.job.model.learner == "table" else 4], weight=4
        ),
    ]
    frames: dict[Any, list[Table]] = {}

    def frames_of(x: Any, item: Hashable) -> list[Table]:
        if x not in frames:
            text = signature_text(signature, x.config) if signature else ""
            frames[x] = [Table(rows=[[scene.name(item), text]]), _actions(scene.run, x.config)]
        return frames[x]

    pops = [(step, event) for step, event in scene.steps() if event.kind == "pop"]
    missing = Table(rows=[[f"Only the first {_MOST_SCORED:,} pops are listed."]])
    for number, (step, event) in enumerate(pops[: _MOST_SCORED + 1]):
        shown = frames_of(event.detail, event.item) if number < _MOST_SCORED else [missing] * 2
        for panel, frame in zip(panels, shown, strict=True):
            panel.show(step if number else 0, frame)
    for item in scene.lives:
        x = (scene.history.best(item) or scene.history.first(item)).detail
        if x in frames or len(frames) < _MOST_SCORED:
            for panel, frame in zip(panels, frames_of(x, item), strict=True):
                panel.show_for(item, frame)
    return panels if signature else panels[1:]


def _actions(run: Run, config: Any) -> Table:
    """The legal actions' probabilities and costs, and what the model read to get them."""
    model, system = run.job.model, run.job.system
    if system.is_final(config):
        return Table(rows=[["No action is left: this is a whole tree."]])
    atoms, legal = system.atoms(config), system.legal(config)
    scored = dict(zip(legal, run.scores(atoms, legal), strict=True))
    shown = tuple(sorted(sorted(legal, key=lambda action: -scored[action])[:_MOST_ACTIONS]))
    table = Table(["", *(str(system.actions[action]) for action in shown)])
    if model.learner == "maxent":
        best = max(scored.values())
        chances = [
            Element(probability(scored[a]), style="strong" if scored[a] == best else "")
            for a in shown
        ]
        table.rows.append(["probability", *chances])
    table.rows.append(["cost", *(Element(cost(scored[action])) for action in shown)])
    evidence = model.evidence(atoms, shown)
    if model.learner == "table":
        table.rows[0] = [f"cost, from {evidence[0][0]}", *table.rows[0][1:]]
    elif len(legal) > 1:
        if len(rest := evidence[_MOST_FEATURES - 1 :]) > 1:
            sums = [*map(math.fsum, zip(*(weights for _, weights in rest), strict=True))]
            evidence[_MOST_FEATURES - 1 :] = [(plural(len(rest), "weaker feature"), sums)]
        for feature, weights in evidence:
            cells = (Element(f"{weight:+.2f}".replace("-", "−")) for weight in weights)
            table.rows.append([feature, *cells])
    return table
