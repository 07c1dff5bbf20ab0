"""What a best-first or greedy step does: the stacks before and after, and the actions in hand."""

from collections.abc import Hashable
from typing import Any

from ...models.transitions import Path
from ...parsers.dependency.states import Derivation, Signature
from ...trace import TOLERANCE, Event
from ...trace.scores import cost
from ..coming import coming
from ..draw.panels import Element, KeyEntry, Panel, Table
from ..draw.picture import HALF_WIDTH
from ..scene import Scene
from ..stack_rows import FULL_WIDTH, StackRow, StackRows, actions_key
from .names import signature_text

_MOST_ROWS = 4_000  # over all the tables of actions
_PARTS = {
    "pop": "is popped",
    "enter": "enters the chart",
    "prune": "is dropped",
    "phase": "got furthest",
}


def step_panel(
    scene: Scene, signature: Signature | None, last: int, width: float = FULL_WIDTH
) -> Panel:
    """With a `signature`, states merge on it. A click on an item shows its stack instead."""
    system = scene.run.job.system
    rows = StackRows(system, width, last, name_key(scene))
    caption = Element()
    for step, event in enumerate(scene.events[: rows.steps + 1], 1):
        if event.kind != "goal":
            rows.show(step, _rows(scene, step, event))
        if signature:
            caption.at(step, "done", _remembered(scene, signature, event))
    answer = None
    if scene.events and (goal := scene.events[-1]).kind == "goal":
        answer = scene.end, _row(scene, goal.item, goal.detail, "is the answer")
    history = scene.history
    best = ((item, (history.best(item) or history.first(item)).detail) for item in scene.lives)
    panel = rows.panel(answer, best)
    panel.narrower = lambda: step_panel(scene, signature, last, HALF_WIDTH)
    if signature:
        panel.caption = caption.at(rows.steps + 1, "hidden")
        panel.weight += 50
    return panel


def name_key(scene: Scene) -> list[KeyEntry]:
    """What the items' names say."""
    if not scene.run.job.system.stacks_trees:
        key = [KeyEntry("left at dog", "its last action, and the last word read", style="word")]
    elif getattr(scene.name, "by_tag", False):
        key = [KeyEntry("NN[2,4]", "top tree's tag and span", style="word")]
    else:
        key = [KeyEntry("man[2,4]", "top tree's head and span", style="word")]
    return [*key, KeyEntry("x₂", "another x", style="word")]


def _costs(x: Any) -> str:
    if isinstance(x, Derivation):
        return f"prefix cost {cost(x.score)}, inside cost {cost(-x.inside)}"
    return f"cost {cost(x.score)}"


def _row(scene: Scene, item: Hashable, x: Any, part: str) -> StackRow:
    return StackRow(item, scene.name(item), f"{part}: {_costs(x)}", tuple(x.actions()))


def _rows(scene: Scene, step: int, event: Event) -> list[StackRow]:
    x = event.detail
    if event.kind in _PARTS or x.action < 0:
        return [_row(scene, event.item, x, _PARTS.get(event.kind, "the empty stack"))]
    new = _row(scene, event.item, x, f"after {scene.run.job.system.actions[x.action]}")
    if event.kind != "push":
        known = (scene.history.best(event.item, step - 1) or event).detail
        return [_row(scene, event.item, known, "was there already"), new]
    *under, parent = x.antecedents
    text = f"before: {_costs(x.parent if isinstance(x, Path) else x.left)}"
    if under:
        text = f"before, on top of its left state {scene.name(under[0])}"
    return [StackRow(parent, scene.name(parent), text, new.actions[:-1]), new]


def _remembered(scene: Scene, signature: Signature, event: Event) -> str:
    kept = signature_text(signature, event.detail.config)
    if event.kind not in ("merge", "relax"):
        return f"Signature of {scene.name(event.item)}: {kept}."
    if signature.lacks(scene.run.job.model.features.reads):
        return f"Both have one signature, though the model reads more: {kept}."
    return f"One state, since the model reads only this of either: {kept}."


def actions_panel(scene: Scene, merging: bool, last: int) -> Panel:
    """For each pop, a row for each action that it leads to, filled in when that is tried."""
    panel = Panel("Expanding the item that was popped last", weight=210)
    panel.key = [*actions_key(scene.run.job.system), KeyEntry("grey", "not yet tried", "ghost")]
    if merging:
        panel.key.append(KeyEntry("L(x), R(x)", "states that fit under x, or on it", style="word"))
    header = ["Its cost", "Gives", "Prefix cost" if merging else "Total cost", "Outcome"]
    table, since, count = Table(rows=[["Nothing has been popped yet."]]), 0, 0
    panel.show(0, table)
    made: dict[Hashable, list[Element]] = {}
    for step, event in scene.steps():
        if event.kind == "pop":
            if count > _MOST_ROWS or step > last:
                panel.show(step, Table(rows=[["Later pops are not listed."]]))
                break
            table, since, made = Table([f"Actions of {scene.name(event.item)}", *header]), step, {}
            panel.show(step, table)
        elif event.kind in ("push", "merge") and since:
            made[event.item] = _action_row(scene, since, step, event)
            table.rows.append(made[event.item])
            count += 1
        elif event.kind == "prune" and event.item in made:
            made[event.item][2].at(step, "pruned")
            made[event.item][4].at(step, "flash", "dropped").at(step + 1)
    for frame in panel.frames:
        if isinstance(frame, Table) and not frame.rows:
            frame.header, frame.rows = (), [["No action leads on from it."]]
    panel.caption = coming(scene.events, lambda event: _next(scene, event, merging), last)
    return panel


def _action(scene: Scene, x: Any) -> tuple[str, float]:
    """The last action of a derivation, and its own score."""
    action = scene.run.job.system.actions[x.action]
    if isinstance(x, Path):
        assert x.parent
        return str(action), x.score - x.parent.score
    if not x.right:
        return str(action), -x.left.shift
    left, right = map(scene.name, x.antecedents)
    return f"{action} on {left} and {right}", dict(x.right.reduces)[x.action]


def _action_row(scene: Scene, since: int, step: int, event: Event) -> list[Element]:
    action, score = _action(scene, event.detail)
    outcome = "joins the queue"
    if event.kind == "merge":
        known = (scene.history.best(event.item, step - 1) or event).detail.score
        gap = event.detail.score - known
        verdict = "beats" if gap > TOLERANCE else "loses to" if gap < -TOLERANCE else "ties with"
        outcome = f"merges: {verdict} {cost(known)}"
    after = step + 1 + scene.history.relaxes(step)
    known_already = [Element(text).at(since, "ghost") for text in (action, cost(score))]
    found = [Element(text) for text in (scene.name(event.item), cost(event.detail.score), outcome)]
    return [cell.at(step, "flash").at(after) for cell in (*known_already, *found)]


def ordered_by_cost(scene: Scene) -> bool:
    return not scene.run.broken and not scene.run.job.options.get("priority")


def _next(scene: Scene, event: Event, merging: bool) -> str:
    name, x = scene.name(event.item), event.detail
    if event.kind == "pop":
        if not ordered_by_cost(scene):
            return f"pop {name}, which is first in the queue"
        measure = "prefix cost" if merging else "cost"
        return f"pop {name}, since its {measure}, {cost(x.score)}, is the least in the queue"
    if event.kind in ("push", "merge"):
        return "push the empty stack" if x.action < 0 else f"try {_action(scene, x)[0]}"
    return {
        "enter": f"{name} enters the chart, and its actions are tried",
        "relax": f"{name} takes the better derivation",
        "prune": f"the queue may not keep them all, so {name} is dropped",
        "phase": "the queue is empty, so the search resumes",
        "goal": f"{name} is a whole tree, so it is returned",
    }[event.kind]
