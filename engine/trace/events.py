"""What an algorithm can do to an item, and how a log is played back."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import Any, Literal, NamedTuple

Kind = Literal["push", "pop", "merge", "relax", "prune", "enter", "phase", "goal"]

COUNTED: dict[Kind, str] = {
    "push": "A new item enters an agenda, beam, cell or stack.",
    "pop": "An item is taken out to be expanded, or off a stack.",
    "merge": "A derivation reaches an item that already exists, whether it wins or not.",
    "relax": "An item's best score improves.",
    "prune": "A beam, bound, threshold or deterministic choice drops an item.",
}


class Event(NamedTuple):
    """One step of a run. Nothing that it refers to may change afterwards."""

    kind: Kind
    item: Any  # hashable; None for a phase that is about no item
    container: str
    line: str  # the tag of a line of the algorithm's pseudocode
    antecedents: tuple[Any, ...] = ()
    score: float | None = None  # a natural log; for a merge, that of the arriving derivation
    detail: Any = None  # whatever else narration needs: a second score, a rule, an action


def replay(events: Iterable[Event]) -> dict[str, dict[Hashable, float | None]]:
    """The contents of every container after `events`, each item with its score."""
    containers: dict[str, dict[Hashable, float | None]] = defaultdict(dict)
    for event in events:
        if event.kind in ("push", "relax", "enter"):
            containers[event.container][event.item] = event.score
        elif event.kind in ("pop", "prune"):
            containers[event.container].pop(event.item, None)
    return dict(containers)
