"""A scene's JSON in two parts: enough to begin playing, and then the rest of its pictures."""

from collections.abc import Iterator
from dataclasses import replace

from .draw.later import Later, StepByStep
from .draw.panels import Ids, Json, Panel, Tab, Table
from .scene import ItemNumbers, Scene

_FIRST_STEPS = 100  # after the one that the scene opens at
_DRAWING = Table(rows=[["Still drawing…"]])


def in_parts(scene: Scene) -> Iterator[Json]:
    """The opening is a scene in itself. A tab that it leaves unfinished has `undrawnFrom`, a step.

    If there are any, the rest follows: those tabs by their numbers, and any further items.
    """
    numbers = ItemNumbers()
    step, title = scene.opens or (0, "")
    opened = next((tab for tab in scene.tabs if tab.title == title), None) or scene.tabs[0]

    def begun(tab: Tab, ids: Ids) -> Json:
        if tab is not opened and isinstance(tab.panels, Later):
            return _unfinished(replace(tab, panels=[Panel(tab.title)]), 0, ids)
        last = step + _FIRST_STEPS
        if isinstance(tab.panels, StepByStep) and 2 * last < scene.end:
            return _unfinished(replace(tab, panels=tab.panels.up_to(last)), last + 1, ids)
        return tab.to_json(ids)

    opening = scene.to_json(numbers, begun)
    unfinished = [n for n, tab in enumerate(opening["tabs"]) if "undrawnFrom" in tab]
    known = len(numbers)
    yield opening
    del opening  # its memory is the rest's to use
    if unfinished:
        tabs = {n: scene.tabs[n].to_json(numbers.__getitem__) for n in unfinished}
        yield {"tabs": tabs, "items": scene.described(numbers, known)}


def _unfinished(tab: Tab, step: int, ids: Ids) -> Json:
    for panel in tab.panels:
        panel.end_with(step, _DRAWING)
    return tab.to_json(ids) | {"undrawnFrom": step}


def joined(opening: Json, rest: Json) -> Json:
    """The whole scene, from its parts as they are read back from JSON."""
    tabs = [rest["tabs"].get(str(n), tab) for n, tab in enumerate(opening["tabs"])]
    return opening | {"tabs": tabs, "items": opening["items"] + rest["items"]}
