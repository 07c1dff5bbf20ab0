"""Best-first search without and with DP on one timeline, and which derivations are copies."""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from heapq import merge
from typing import Any

from ...models.transitions import Path
from ...parsers.dependency.states import DPState, Signature
from ...run import Run
from ...trace import Event, History
from ..search_tree import tone
from . import growth
from .names import Again, distinct_returns, nameless

TREE, GRAPH = "tree", "queue"  # the containers of the two searches

_MOST_EVENTS = 2_500  # of each search, to step through
_MOST_LOGGED = 50_000  # to tell the shape of the rest
_MOST_WORDS = 4  # of a stack, in its label


class Race:
    """Whichever search has the cheaper item pops next. A log that lacks the end of its search
    closes with an event that has no item."""

    def __init__(self, run: Run) -> None:
        self.tree, self.graph = growth.both_searches(run, _MOST_LOGGED)
        self.size = growth.whole_size(self.tree, self.graph)
        self.runs = {TREE: self.tree, GRAPH: self.graph}
        self.signature = self.graph.fact(Signature)
        logged = History(self.graph.events[:_MOST_EVENTS])
        self.logs = {
            TREE: [event._replace(container=TREE) for event in self.tree.events[:_MOST_EVENTS]],
            GRAPH: list(distinct_returns(logged).events),
        }
        self.state_of = {e.item: self.signature.state(e.item.config) for e in self.logs[TREE]}
        self.copies: dict[DPState, list[Path]] = defaultdict(list)
        for path, state in self.state_of.items():
            self.copies[state].append(path)
        self.copy_number = {x: k for same in self.copies.values() for k, x in enumerate(same, 1)}
        for side, log in self.logs.items():
            if not log or log[-1].kind != "goal":
                log.append(Event("phase", None, side, "goal"))
        turns = merge(*map(_turns, self.logs.values()), key=lambda turn: turn[0])
        self.history = History([event for _, turn in turns for event in turn])
        self._steps: dict[tuple[str, DPState], list[int]] = defaultdict(list)
        for step, event in self.history.steps():
            if event.container == TREE and event.item:
                self._steps[event.kind, self.state_of[event.item]].append(step)
        expanded = Counter(self.state_of[e.item] for e in self.logs[TREE] if e.kind == "pop")
        repeated = [state for state, times in expanded.items() if times > 1]
        self.tones = {state: tone(k) for k, state in enumerate(repeated)}

    def state(self, item: Any) -> Any:
        return item.state if isinstance(item, Again) else self.state_of.get(item, item)

    def count(self, kind: str, state: DPState, step: int) -> int:
        """How many of a state's copies have had such an event by this step."""
        return bisect(self._steps.get((kind, state), ()), step)

    def derivation(self, item: Hashable) -> Any:
        return self.history.first(item).detail

    def label(self, item: Hashable) -> str:
        """A derivation's stack, or as much of one as a state remembers: the head of each tree."""
        config, heads = self.derivation(item).config, list[str]()
        if not config.end:
            return "start"
        kept = sum(map(bool, self.signature.fields))
        shows_all = isinstance(item, Path) or self.keeps_whole_stack
        by_tag = not isinstance(item, Path) and nameless(self.signature)
        while config.end and len(heads) < (_MOST_WORDS if shows_all else max(1, kept)):
            heads.append(config.top.tag if by_tag else config.top.word)
            config = config.below
        hidden = "…" if config.end and shows_all else ""
        return hidden + "·".join(reversed(heads))

    def is_whole(self, side: str) -> bool:
        """Whether its steps reach the end of the search."""
        return self.logs[side][-1].item is not None

    @property
    def keeps_whole_stack(self) -> bool:
        return bool(getattr(self.signature, "deep", ()))


def side_of(event: Event) -> str:
    return TREE if event.container == TREE else GRAPH


def _turns(events: Sequence[Event]) -> Iterator[tuple[float, list[Event]]]:
    """The log cut before each pop, with the cost popped."""
    reached, turn = -1.0, list[Event]()
    for event in events:
        if event.kind == "pop":
            yield reached, turn
            reached, turn = max(reached, round(-event.detail.score, 9)), []
        turn.append(event)
    yield reached, turn
