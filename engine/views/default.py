"""The scene of a parser that has no view of its own, built from its history alone."""

from collections.abc import Callable, Hashable
from typing import Any

from ..base.wording import shortened
from ..grammar import Edge, Terminal
from ..run import Run
from ..trace.events import actions_of, span_of
from .best_tree import fitted
from .draw.panels import Element, Frame, Panel, Tab, Table
from .draw.picture import MOST_NODES, Picture
from .draw.trees import Node, arcs_of, draw_dependencies, nodes_of
from .parser_stacks import HEAD_KEY, draw_partial_parses
from .scene import Scene
from .spans import Span, span_panel

_MOST_LISTS = 2
_MOST_LETTERS = 40  # in a label
_MOST_FRAMES = 300  # of derivations
_MOST_PARTS = 40  # in one of them


def build_scene(run: Run) -> Scene:
    scene = Scene(run)
    scene.beats = scene.beats or scene.steps_where(lambda event: event.kind != "relax")
    derivation, items = _derivations(scene), _over_spans(scene)
    scene.tabs = [Tab("Best derivation", [derivation]), Tab("Result", [result_panel(scene)])]
    if items:  # a stack is the better first picture of a dependency parser
        scene.tabs.insert(run.algorithm.needs == "model", Tab("Items", [items]))
    for name in scene.history.containers[-_MOST_LISTS:]:
        scene.side.append(Panel(name.capitalize(), scene.container(name)))
    if error := run.error:
        rows = [[Element(error.summary).at(0, "bad")], [Element(error.excerpt, style="strong")]]
        scene.side.insert(0, Panel("Your parser failed after the last step", Table(rows=[*rows])))
        scene.opens = scene.end, scene.tabs[0].title
    return scene


def _over_spans(scene: Scene) -> Panel | None:
    spans: dict[Hashable, Span] = {}
    for item in scene.lives:
        span = span_of(item) or span_of(getattr(item, "config", None))
        if span and 0 <= span[0] <= span[1] <= scene.run.job.lattice.end and not _is_word(item):
            label = item.title if isinstance(item, Edge) and item.label else scene.name(item)
            spans[item] = Span(*span, shortened(label, _MOST_LETTERS))
    return span_panel(scene, "Items", spans) if spans else None


def _is_word(item: Any) -> bool:
    return isinstance(item, Edge) and isinstance(item.label, Terminal)


def _derivations(scene: Scene) -> Panel:
    """Draw the best derivation so far of the step's item, or of the selected one."""
    history, draw = scene.history, _drawer(scene)
    panel = Panel("The best derivation of this step's item", _prose("Step on, or click an item."))
    if scene.run.algorithm.needs == "model":
        panel.key.append(HEAD_KEY)
    frames: dict[tuple[Hashable, int], Frame] = {}
    too_many = _prose(f"Only the first {_MOST_FRAMES} derivations and the last are drawn.")

    def frame(item: Hashable, step: int) -> Frame:
        key = item, id(history.best(item, step))
        if key not in frames and (len(frames) < _MOST_FRAMES or step == scene.end):
            frames[key] = draw(item, step)
        return frames.get(key, too_many)

    shown = None
    for step, event in scene.steps():
        if event.item is not None and (now := frame(event.item, step)) is not shown:
            panel.show(step, shown := now)
    for item, life in list(scene.lives.items())[:_MOST_FRAMES]:
        for step in [at for at, event in life if event.kind in ("push", "relax")] or [life[0][0]]:
            panel.show_for(item, frame(item, step), step)
    return panel


def _drawer(scene: Scene) -> Callable[[Any, int], Picture]:
    """An item that knows its actions is drawn as a stack, and any other as a tree of its parts."""
    run, history = scene.run, scene.history

    def node(item: Any, step: int, above: list[Any], room: list[int]) -> Node:
        if _is_word(item):
            return Node(item.label.text or "ε", item=item, style="word")
        parts, score = history.parts(item, step), history.score(item, step)
        label = scene.with_score(scene.name(item), score)
        room[0] -= len(parts)
        if parts and (room[0] < 0 or item in above):
            return Node(label, [Node("…", style="quiet")], item)
        return Node(label, [node(part, step, [*above, item], room) for part in parts], item)

    def draw(item: Any, step: int) -> Picture:
        actions = actions_of(history.best(item, step) or history.first(item))
        if run.algorithm.needs != "model" or actions is None:
            return fitted([node(item, step, [], [_MOST_PARTS])])
        return draw_partial_parses(run.job.system, actions)

    return draw


def result_panel(scene: Scene) -> Panel:
    run, panel = scene.run, Panel("Result", _prose("The result is shown at the last step."))
    if run.tree and len(run.tree.leaves()) <= MOST_NODES:
        panel.show(scene.end, fitted([nodes_of(run.tree)]))
    elif run.heads and len(run.heads) <= MOST_NODES:
        arcs = arcs_of(run.heads, run.answer.labels)
        panel.show(scene.end, draw_dependencies(run.job.sentence.words, arcs))
    else:
        panel.show(scene.end, _prose(scene.outcome))
    return panel


def _prose(text: str) -> Table:
    return Table(rows=[[text]])
