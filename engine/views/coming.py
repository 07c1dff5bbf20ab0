"""Lines that say what a parser does next. The player hides them while a question is open."""

from bisect import insort
from collections.abc import Callable, Sequence
from functools import cache
from heapq import heappop, heappush
from typing import Any

from ..trace import Event
from ..wording import shortened
from .choices import tie
from .draw.panels import Element
from .scene import Scene

_MOST_STEPS = 5_000
_MOST_LETTERS = 105  # that fit one line


def coming(
    events: Sequence[Event], describe: Callable[[Event], str], last: int = _MOST_STEPS
) -> Element:
    """`describe` is given the events in order, and completes "Next: …" for each, up to `last`."""
    caption = next_line()
    for step, event in enumerate(events[: min(_MOST_STEPS, last + 1)]):
        caption.at(step, "done", f"Next: {shortened(describe(event), _MOST_LETTERS)}.")
    if last < min(len(events), _MOST_STEPS):
        return caption.at(last + 1, "done", "")
    if len(events) > _MOST_STEPS:
        caption.at(_MOST_STEPS, "done", f"Steps after {_MOST_STEPS:,} are not announced.")
    return caption.at(len(events), "done", "This is the last step.")


def next_line() -> Element:
    """With one in the footer, the lists may give up their room to a picture."""
    return Element(style="next").at(0, "done", "")


def add_first_on_agenda(
    scene: Scene,
    agenda: str,
    reason: str = "",
    figure: Callable[[Event], str] | None = None,
    before: str = "",
) -> None:
    """Say which item is first, and why. `before` names a queue that is emptied sooner.

    Nothing is said if the log shows that items do not leave in the order that is known for them.
    """
    run, line = scene.run, next_line()
    if run.broken or run.job.options.get("priority"):
        reason = "this run’s own order decides"
    elif not run.shows_scores and scene.run.algorithm.needs == "grammar" and reason:
        reason = "with no probabilities, rules with fewer alternatives go first"

    @cache
    def described(since: int) -> str:
        event = scene.history.event(since)
        shown = (figure or scene.score)(event) if run.shows_scores else ""
        return f"{scene.name(event.item)} ({shown})" if shown else scene.name(event.item)

    def text(queued: list[int], leading: list[int]) -> str:
        if queued:
            name = scene.name(scene.history.event(queued[0]).item)
            return f"Next out: {name}. The {before} agenda goes first, oldest first."
        if len(leading) < 2:
            return f"Next out: {described(leading[0])}, the only one waiting." if leading else ""
        first, second = map(described, leading)
        if tie(*map(scene.history.priority, leading)):
            return f"Next out: {first}. It ties with {second}, and came first."
        return f"Next out: {first}, ahead of {second}" + (f": {reason}." if reason else ".")

    queues, agendas = _leaders(scene, before, 1), _leaders(scene, agenda, 2)
    pops = scene.steps_where(lambda event: event.kind == "pop")
    last_pop = max(pops, default=0) if run.status == "parsed" and not run.trace.truncated else None
    queued: list[int] = []
    leading: list[int] = []
    for step, following in enumerate([*scene.events, None]):
        if step in queues or step in agendas:
            queued, leading = queues.get(step, queued), agendas.get(step, leading)
            line.at(step, "done", text(queued, leading))
        if step == last_pop:  # the goal is out, so what still waits never follows it
            line.at(step, "done", "")
            break
        if following and following.kind == "pop" and following.container == agenda:
            first = scene.history.event(leading[0]).item if leading else None
            if first != following.item:
                return
    if not run.trace.truncated:
        line.at(scene.end, "done", "")
    scene.footer.append(line)


def _leaders(scene: Scene, container: str, count: int) -> dict[int, list[int]]:
    """Whenever the first few in a container change, the steps at which they took their places."""
    history, heap = scene.history, list[tuple[Any, int, int]]()
    leaves = {since: until for _, since, until in history.stays(container)}
    found: dict[int, list[int]] = {}
    leading: list[tuple[Any, int, int]] = []  # in order, and not in the heap
    for step in sorted({*leaves, *leaves.values()}):
        now = [entry for entry in leading if entry[2] > step]
        if step in leaves:
            entry = history.priority(step), step, leaves[step]
            if now and entry < now[-1]:
                insort(now, entry)
                entry = now.pop()
            heappush(heap, entry)
        while heap and len(now) < count:
            if (entry := heappop(heap))[2] > step:
                now.append(entry)
        if now != leading:
            found[step], leading = [since for _, since, _ in now], now
    return found
