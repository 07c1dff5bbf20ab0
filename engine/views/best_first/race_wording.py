"""The steps of the two searches, in terms of the stacks that the pictures show."""

from ...parsers.dependency.without_dp import forecast
from ...trace import TOLERANCE
from ...trace.scores import cost
from ...wording import listing, plural, rough_count
from ..narrator import Narrator, Wording
from .names import Again
from .race import GRAPH, TREE, Race, side_of

SIDES = {TREE: "Without DP", GRAPH: "With DP"}

_FIELDS = {"h": "head", "w": "head word", "t": "tag", "lct": "leftmost tag", "rct": "rightmost tag"}
_TREES = ("the top tree", "the top two trees", "the top three trees")


def kept_features(race: Race) -> str:
    """What makes two derivations copies of one state."""
    fields = [each for each in race.signature.fields if each]
    if race.keeps_whole_stack:
        return "the whole stack"
    if not fields:
        return "the top tree’s span"
    if len(set(fields)) == 1 and race.signature.fields[: len(fields)] == fields:
        kept = [_FIELDS[field] + ("s" if len(fields) > 1 else "") for field in fields[0]]
        return f"the top span and the {listing(kept)} of {_TREES[len(fields) - 1]}"
    return f"the top span and {listing(race.signature.features, 4)}"


def _item(n: Narrator) -> str:
    return f"[{n.context.label(n.event.item)}]"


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
        return f"{_item(n)} has a new stack under it, so it waits again, for its reduces with that."
    gives = f"{_move(n)} gives {_item(n)}, which waits at cost {n.score}."
    if (copy := race.copy_number.get(n.event.item, 1)) == 1:
        return gives
    return f"{gives} It is copy {copy:,} of one state. They agree in {kept_features(race)}."


def pop(n: Narrator) -> str:
    race: Race = n.context
    waiting = len(n.waiting)
    among = f"the cheapest of {waiting:,} waiting" if waiting > 1 else "the only one waiting"
    taken = f"{_item(n)} is {among}, at cost {n.score}, so its actions are tried next."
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
        f"{_move(n)} gives {_item(n)} again: it agrees in {kept_features(n.context)}. So the two "
        f"merge. At {n.score} against {cost(known)}, the newcomer {verdict}."
    )


def relax(n: Narrator) -> str:
    return f"{_item(n)} keeps the better derivation, and now waits at cost {n.score}."


def enter(n: Narrator) -> str:
    return f"{_item(n)} enters the chart. Whatever reaches it later will merge with it."


def prune(n: Narrator) -> str:
    return f"the queue is over its bound, so its worst, {_item(n)} at cost {n.score}, is dropped."


def goal(n: Narrator) -> str:
    return f"{_item(n)} is a whole tree, at cost {n.score}."


def phase(n: Narrator) -> str:
    if n.event.item is None:
        return "the steps end here."
    return f"the bound has emptied the queue, so the search resumes from {_item(n)}."


def _on_its_side(n: Narrator) -> str:
    return f"{SIDES[side_of(n.event)]}: {_SENTENCES[n.event.kind](n)}"


_SENTENCES = {each.__name__: each for each in (push, pop, merge, relax, enter, prune, goal, phase)}
WORDING: Wording = dict.fromkeys(_SENTENCES, _on_its_side)


def outcome(race: Race) -> str:
    tree, graph, size = race.tree, race.graph, race.size
    states = graph.counters["items"]
    if graph.status == "budget":
        with_dp = f"With DP the search ran out of budget at {plural(states, 'state')}."
    else:
        with_dp = f"DP finds cost {cost(graph.logprob or 0)} with {plural(states, 'state')}."
    if size is None:
        return f"{with_dp} Without DP it was stopped at {plural(tree.counters['items'], 'state')}."
    times = size.items / states
    ratio = f"{times:.1f}" if times < 10 else rough_count(times)
    if tree.status == "parsed":
        found = f"finds {cost(tree.logprob or 0)} with {size.items:,}"
        return f"{with_dp} Without DP the search {found}, {ratio} times as many."
    needs = f"which would need {forecast(size.items)}"
    return f"{with_dp} Without DP it takes {size}, {ratio} times as many, {needs}."
