"""Best-first search without and with DP on one timeline, and what each of its steps means."""

import heapq
import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ...base.wording import listing, plural, rough_count
from ...grammar import Sentence
from ...models.transitions import Path
from ...run import Run, run_beside
from ...trace import TOLERANCE, Event, History, OutOfBudget, Trace
from ...trace.scores import cost
from ...views.narrator import Narrator, Wording
from ..dependency.states import DPState, Signature
from .declaration import BEST_FIRST, DP_BEST_FIRST, STEPPED_STATES
from .without_dp import WIDTH, TreeSize, best_actions, forecast, is_usual, tree_size
from .wording import Again, distinct_returns, looked_at

_DP_STATES = 100_000
_DP_SECONDS = 10.0  # DP can merge for long without keeping a new state
_CURVE_SECONDS = 3.0  # for one of the other points of a curve
_CURVE_WORK = 25_000  # DP's pushes and merges, after which a curve takes no more points
_CURVE_WIDTH = 20  # of their samples: a plot's log axis cannot show the loss
_MOST_LENGTHS = 8
_TEMPERATURES = (0.5, 1, 2, 3, 4)

TREE, GRAPH = "tree", "queue"  # the containers of the two searches

_MOST_EVENTS = 2_500  # of each search, to step through
_MOST_LOGGED = 50_000  # to tell the shape of the rest

SIDES = {TREE: "Without DP", GRAPH: "With DP"}

_WORTHWHILE = 1.25  # times as many derivations as states


class GrowthPoint(NamedTuple):
    x: float
    with_dp: int
    without_dp: TreeSize


def _rival(
    run: Run, algorithm: str, sentence: Sentence | None = None, record: int = 0, **changes: Any
) -> Run:
    """Run the same model and options under one of the two searches."""
    options = {"max-items": _DP_STATES, "max-seconds": _DP_SECONDS}
    options |= {name.replace("_", "-"): value for name, value in changes.items()}
    if algorithm == DP_BEST_FIRST.name:
        options["without-dp"] = False
    return run_beside(run, algorithm, options, record, sentence)


def both_searches(run: Run, record: int) -> tuple[Run, Run]:
    """Run the search without DP as far as is worth stepping through, and the search with it."""
    most = min(STEPPED_STATES, run.job.options["max-items"])
    tree = _rival(run, BEST_FIRST.name, record=record, max_items=most)
    reusable = run.algorithm.companion == BEST_FIRST.name and run.trace.max_events >= record
    return tree, run if reusable else _rival(run, DP_BEST_FIRST.name, record=record)


def whole_size(tree: Run, graph: Run) -> TreeSize | None:
    """Give the size of the search without DP, if it ended or can be worked out."""
    if tree.status != "budget":
        items = tree.counters["items"]
        return TreeSize(items, True, items, items, ())
    return _size(graph, WIDTH, _DP_SECONDS) if is_usual(tree.job) else None


def _size(graph: Run, width: int, seconds: float) -> TreeSize | None:
    budgets = Trace(0, _DP_STATES, seconds)
    try:
        if graph.status != "parsed":
            return None
        best = is_usual(graph.job) and graph.answer.actions
        return tree_size(
            graph.job, best or best_actions(graph.job, budgets), 0, width, budgets.check_clock
        )
    except OutOfBudget:
        return None


def by_length(run: Run) -> list[GrowthPoint]:
    """Measure both searches on ever longer beginnings of the sentence, short of the whole."""
    whole = run.job.system.sentence
    stride = math.ceil(len(whole) / _MOST_LENGTHS) or 1
    lengths = range(len(whole) - stride, 0, -stride)[::-1]
    beginnings = (Sentence(whole.words[:n], (whole.tags or ())[:n]) for n in lengths)
    return _curve(run, ((len(each), {"sentence": each}) for each in beginnings))


def by_temperature(run: Run) -> list[GrowthPoint]:
    now = run.job.options["temperature"]
    return _curve(run, ((t, {"temperature": t}) for t in _TEMPERATURES if t != now))


def _curve(run: Run, settings: Iterable[tuple[float, dict[str, Any]]]) -> list[GrowthPoint]:
    points, work = [], 0
    usual: dict[str, Any] = {"max_seconds": _CURVE_SECONDS, "bound": 0, "priority": ""}
    usual["heuristic"] = "none"
    for x, changes in settings:
        graph = _rival(run, DP_BEST_FIRST.name, **changes | usual)
        if size := _size(graph, _CURVE_WIDTH, _CURVE_SECONDS):
            points.append(GrowthPoint(x, graph.counters["items"], size))
        work += graph.counters["push"] + graph.counters["merge"]
        if not size or work > _CURVE_WORK:
            break
    return points


class Race:
    """Whichever search has the cheaper item pops next. A log that lacks the end of its search
    closes with an event that has no item."""

    def __init__(self, run: Run) -> None:
        self.tree, self.graph = both_searches(run, _MOST_LOGGED)
        self.size = whole_size(self.tree, self.graph)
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
        turns = heapq.merge(*map(_turns, self.logs.values()), key=lambda turn: turn[0])
        self.turns = [turn for _, turn in turns]
        self.history = History([event for turn in self.turns for event in turn])
        self._steps: dict[tuple[str, DPState], list[int]] = defaultdict(list)
        for step, event in self.history.find(container=TREE):
            if event.item:
                self._steps[event.kind, self.state_of[event.item]].append(step)
        self.repeats = {  # the steps that expand a state again, each with the count so far
            step: times
            for (kind, _), steps in self._steps.items()
            for times, step in enumerate(steps, 1)
            if kind == "pop" and times > 1
        }

    def state(self, item: Any) -> Any:
        return item.state if isinstance(item, Again) else self.state_of.get(item, item)

    def count(self, kind: str, state: DPState, step: int) -> int:
        """Count the copies of a state that have had such an event by this step."""
        return bisect(self._steps.get((kind, state), ()), step)

    def expanded(self, state: DPState, step: int) -> list[Path]:
        """List the copies of a state that have been popped by this step."""
        steps = self._steps.get(("pop", state), [])[: self.count("pop", state, step)]
        return [self.history.event(each).item for each in steps]

    def arrived(self, state: DPState, step: int) -> list[Any]:
        """List the derivations by which DP has reached a state, up to this step."""
        life = self.history.lives[state]
        return [
            event.detail for at, event in life if at <= step and event.kind in ("push", "merge")
        ]

    def derivation(self, item: Hashable) -> Any:
        return self.history.first(item).detail

    def is_whole(self, side: str) -> bool:
        """Say whether a search's steps reach its end."""
        return self.logs[side][-1].item is not None

    @property
    def keeps_whole_stack(self) -> bool:
        return bool(getattr(self.signature, "deep", ()))


def side_of(event: Event) -> str:
    return TREE if event.container == TREE else GRAPH


def _turns(events: Sequence[Event]) -> Iterator[tuple[float, list[Event]]]:
    """Cut the log before each pop, and give each part with the cost reached."""
    reached, turn = -1.0, list[Event]()
    for event in events:
        if turn and (event.kind == "pop" or event.item is None):
            yield reached, turn
            turn = []
        if event.kind == "pop":
            reached = max(reached, round(-event.detail.score, 9))
        turn.append(event)
    yield reached, turn


def kept_features(race: Race) -> str:
    """Say what makes two derivations copies of one state."""
    plain = race.keeps_whole_stack or not race.signature.features
    return "the top span and " * (not plain) + looked_at(race.signature)


def _move(n: Narrator) -> str:
    x = n.event.detail
    action = n.run.job.system.actions[x.action]
    if action.move == "shift":
        return f"shifting “{x.config.top.word}”"
    return f"reducing {action}, with “{x.config.top.word}” as the head,"


def push(n: Narrator) -> str:
    race: Race = n.context
    if n.event.line == "start":
        return "the search starts from the empty stack, at cost 0."
    if isinstance(n.event.item, Again):
        return f"{n.item} has a new stack under it, so it waits again, for its reduces with that."
    gives = f"{_move(n)} gives {n.item}, which waits at cost {n.score}."
    if (copy := race.copy_number.get(n.event.item, 1)) == 1:
        return gives
    return f"{gives} It is copy {copy:,} of one state. They agree in {kept_features(race)}."


def pop(n: Narrator) -> str:
    race: Race = n.context
    waiting = len(n.waiting)
    among = f"the cheapest of {waiting:,} waiting" if waiting > 1 else "the only one waiting"
    taken = f"{n.item} is {among}, at cost {n.score}, so its actions are tried next."
    if side_of(n.event) == GRAPH:
        return taken
    state = race.state(n.event.item)
    same, done, dropped = (race.count(kind, state, n.step - 1) for kind in ("push", "pop", "prune"))
    if not done:
        return taken
    others = {"expanded already": done, "waiting": same - 1 - done - dropped}
    others["dropped"] = dropped
    parts = ["this one", *(f"{count:,} {fate}" for fate, count in others.items() if count)]
    return f"{taken} Its state has {same:,} copies: {listing(parts, 4)}. DP expands just one."


def merge(n: Narrator) -> str:
    known = n.known(n.event.item)
    gap = n.event.detail.score - known
    verdict = "is cheaper" if gap > TOLERANCE else "loses" if gap < -TOLERANCE else "ties"
    return (
        f"{_move(n)} gives {n.item} again: it agrees in {kept_features(n.context)}. So the two "
        f"merge. At {n.score} against {cost(known)}, the newcomer {verdict}."
    )


def relax(n: Narrator) -> str:
    return f"{n.item} keeps the better derivation, and now waits at cost {n.score}."


def enter(n: Narrator) -> str:
    return f"{n.item} enters the chart. Whatever reaches it later will merge with it."


def prune(n: Narrator) -> str:
    return f"the queue is over its bound, so its worst, {n.item} at cost {n.score}, is dropped."


def goal(n: Narrator) -> str:
    return f"{n.item} is a whole tree, at cost {n.score}."


def phase(n: Narrator) -> str:
    if n.event.item is None:
        return "the steps end here."
    return f"the bound has emptied the queue, so the search resumes from {n.item}."


def _on_its_side(n: Narrator) -> str:
    return f"{SIDES[side_of(n.event)]}: {_SENTENCES[n.event.kind](n)}"


_SENTENCES = {each.__name__: each for each in (push, pop, merge, relax, enter, prune, goal, phase)}
WORDING: Wording = dict.fromkeys(_SENTENCES, _on_its_side)


def outcome(race: Race) -> str:
    tree, graph, size = race.tree, race.graph, race.size
    states = graph.counters["items"]
    with_dp = f"DP finds cost {cost(graph.logprob or 0)} with {plural(states, 'state')}."
    if graph.status == "budget":
        with_dp = f"With DP the search ran out of budget at {plural(states, 'state')}."
    if size is None:
        kept = plural(tree.counters["items"], "derivation")
        return f"{with_dp} Without DP it was stopped at {kept}."
    times = size.items / states
    ratio = f"{times:.1f}" if times < 10 else rough_count(times)
    if tree.status != "parsed":
        needs = f"which would need {forecast(size.items)}"
        return f"{with_dp} Without DP it takes {size} derivations, {ratio} times as many, {needs}."
    found = f"finds {cost(tree.logprob or 0)} with {plural(int(size.items), 'derivation')}"
    if times >= _WORTHWHILE:
        return f"{with_dp} Without DP the search {found}, {ratio} times as many."
    return f"{with_dp} Without DP the search {found}. {_why_no_saving(race, times < 1)}"


def _why_no_saving(race: Race, more_states: bool) -> str:
    if race.keeps_whole_stack:
        why = "A state keeps the whole stack, so little can merge."
    else:
        repeats = plural(len(race.repeats), "repeat")
        why = f"It ends after just {repeats}, so DP has little to save."
    extra = " DP even keeps more, as it tries each phrase on every stack that fits, however dear."
    return why + extra * more_states
