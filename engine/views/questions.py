"""Predict the next step: a question before each pop, prune, merge and action of any run."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from heapq import nsmallest
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from ..trace import TOLERANCE, Event
from .panels import Ids, Json

if TYPE_CHECKING:
    from .scene import Scene

MOST_OF_A_KIND = 150  # a longer run is asked about at even intervals
_MOST_CHOICES = 5
_SPAN = re.compile(r"\[\d+,\d+\]")


class Choice(NamedTuple):
    text: str
    right: bool
    why: str
    item: Hashable = None  # a click on it, in any panel, also gives this answer


class Question(NamedTuple):
    """Put just before `step`, whose narration then completes the explanation."""

    step: int
    kind: str
    prompt: str
    choices: Sequence[Choice]

    def to_json(self, ids: Ids) -> Json:
        choices = [
            {"text": text, "right": right, "why": why}
            | ({} if item is None else {"item": ids(item)})
            for text, right, why, item in self.choices
        ]
        return self._asdict() | {"choices": choices}


class _Held(NamedTuple):
    key: Any  # the least leaves first
    since: int
    event: Event


def questions(scene: Scene) -> list[Question]:
    """In order of their steps. An action's question replaces any other at its step."""
    found = {question.step: question for question in (*_about_items(scene), *_actions(scene))}
    return [found[step] for step in sorted(found) if len(found[step].choices) > 1]


def _sample(steps: list[int]) -> list[int]:
    return steps[:: 1 + len(steps) // (MOST_OF_A_KIND + 1)]


def _about_items(scene: Scene) -> Iterator[Question]:
    """Replay the containers, and ask while they are as the student sees them."""
    ask = {"pop": _pop, "prune": _prune, "merge": _merge}
    beats = set(scene.beats)
    steps: dict[str, list[int]] = defaultdict(list)
    previous = ""
    for step, event in scene.steps():
        # Of several prunes in a row only the first is asked about.
        if event.kind in ask and not previous == event.kind == "prune":
            steps[event.kind] += [step] * (event.kind != "pop" or step in beats)
        previous = event.kind
    asked = {step for each in steps.values() for step in _sample(each)}
    containers: dict[str, dict[Hashable, _Held]] = defaultdict(dict)
    ever: dict[str, dict[Hashable, _Held]] = defaultdict(dict)
    for step, event in scene.steps():
        held = containers[event.container]
        if step in asked:
            known = ever[event.container] if event.kind == "merge" else held
            yield ask[event.kind](scene, step, known)
        if event.kind in ("push", "relax", "enter"):
            order = scene.orders.get(event.container)
            held[event.item] = _Held(order(event) if order else -(event.score or 0), step, event)
            ever[event.container][event.item] = held[event.item]
        elif event.kind in ("pop", "prune"):
            held.pop(event.item, None)


def _tie(a: Any, b: Any) -> bool:
    if isinstance(a, tuple) and isinstance(b, tuple):
        return len(a) == len(b) and all(map(_tie, a, b))
    return bool(a == b or (isinstance(a, float | int) and abs(a - b) <= TOLERANCE))


def _distinct(choices: list[Choice]) -> list[Choice]:
    """Sorted by name, which says nothing. Of items that share a name, a right one stays."""
    first = {choice.text: choice for choice in sorted(choices, key=lambda c: c.right)}
    return sorted(first.values(), key=lambda choice: choice.text)


def _pop(scene: Scene, step: int, held: dict[Hashable, _Held]) -> Question:
    event = scene.events[step - 1]
    name, popped = scene.name(event.item), held.get(event.item)
    if popped is None:
        return Question(step, "pop", "", [])
    best = nsmallest(_MOST_CHOICES, held.values(), key=lambda each: each[:2])
    ranked = popped.event.score is not None and _tie(best[0].key, popped.key)
    score = scene.score(popped.event)
    why = f"Nothing that is waiting outranks it, at {score}." if ranked else "It is next in turn."
    choices = [Choice(name, True, why, event.item)]
    for rival in [each for each in best if each is not popped][: _MOST_CHOICES - 1]:
        other, its = scene.name(rival.event.item), scene.score(rival.event)
        tied = ranked and _tie(rival.key, popped.key)
        if tied:
            why = f"{other} ties with {name} at {score}, so either may go. This run takes {name}."
        elif ranked and (rival.event.score or 0) < (popped.event.score or 0) - TOLERANCE:
            why = f"{other} has {its}, and {name} is ahead of it with {score}."
        else:
            why = f"{other} has to wait: {name} comes before it in this algorithm's order."
        choices.append(Choice(other, tied, why, rival.event.item))
    return Question(step, "pop", "Which item is popped next?", _distinct(choices))


def _prune(scene: Scene, step: int, held: dict[Hashable, _Held]) -> Question:
    dropped: dict[Hashable, Event] = {}
    for event in map(scene.events.__getitem__, range(step - 1, scene.end)):
        if event.kind != "prune":
            break
        dropped[event.item] = event
    first = scene.events[step - 1]
    name = scene.name(first.item)
    choices = [
        Choice(scene.name(item), True, f"{scene.name(item)} is dropped{_at(scene, event)}.", item)
        for item, event in islice(dropped.items(), 2)
    ]
    recent = islice((held[item] for item in reversed(held) if item not in dropped), 3)
    for kept in recent:
        other, cut = scene.name(kept.event.item), held.get(first.item)
        tied = cut is not None and cut.event.score is not None and _tie(cut.key, kept.key)
        why = f"{other} stays{_at(scene, kept.event)}. {name} is dropped{_at(scene, first)}."
        why = f"{other} ties with {name}, so either may go. This run drops {name}." if tied else why
        choices.append(Choice(other, tied, why, kept.event.item))
    prompt = (
        "Which item is pruned next?" if len(dropped) == 1 else "Name an item that is now pruned."
    )
    return Question(step, "prune", prompt, _distinct(choices))


def _at(scene: Scene, event: Event) -> str:
    return "" if event.score is None else f", with {scene.score(event)}"


def _merge(scene: Scene, step: int, held: dict[Hashable, _Held]) -> Question:
    event = scene.events[step - 1]
    name = scene.name(event.item)
    origin = " with ".join(map(scene.name, event.antecedents))
    arrival = f"A derivation from {origin}" if origin else "A new derivation"
    life = [e for at, e in scene.lives[event.item] if at < step and e.kind in ("push", "relax")]
    if event.score is None or not life or life[-1].score is None:
        others = islice((item for item in reversed(held) if item != event.item), 3)
        choices = [Choice(name, True, "It exists already, so nothing new is built.", event.item)]
        choices += [Choice(scene.name(i), False, f"It arrives at {name}.", i) for i in others]
        return Question(step, "merge", f"{arrival} merges. Into which item?", _distinct(choices))
    if step == scene.end and scene.run.trace.truncated:  # the log ends before the verdict
        return Question(step, "merge", "", [])
    following = scene.events[step] if step < scene.end else event
    wins = following.kind == "relax" and following.item == event.item
    old, new = scene.score(life[-1]), scene.score(event)
    if wins:
        why = f"It scores {new}, which beats {old}, so {name} is relaxed."
    elif _tie(event.score, life[-1].score):
        why = f"It ties at {new}. Only a better derivation replaces the one that came first."
    elif event.score > life[-1].score:
        why = f"It scores {new} against {old}, but {name} is not relaxed."
    else:
        why = f"It scores {new}, which is worse than {old}."
    choices = [Choice("It wins: relax", wins, why), Choice("The old one stays", not wins, why)]
    return Question(step, "merge", f"{name} has {old}. {arrival} merges into it. Then?", choices)


def _actions(scene: Scene) -> Iterator[Question]:
    """The wrong answers are the other actions that the run takes nearest to this one."""
    actions = list((scene.actions or _stack_actions(scene)).items())
    for n in _sample(list(range(len(actions)))):
        step, taken = actions[n]
        near = sorted(actions[max(0, n - 20) : n + 20], key=lambda other: abs(other[0] - step))
        offered = list(dict.fromkeys(text for _, text in near))[: _MOST_CHOICES - 1]
        choices = [Choice(text, text == taken, f"The action is to {taken}.") for text in offered]
        yield Question(step, "action", "What does the parser do next?", _distinct(choices))


def _stack_actions(scene: Scene) -> dict[int, str]:
    """Those of a parser with one stack. Each begins at the step after the last one's push."""

    def symbol(item: Hashable) -> str:
        return _SPAN.split(scene.name(item))[0].strip()

    actions, begins, popped = {}, 1, []
    for step, event in scene.steps():
        if event.container == "stack" and event.kind == "pop":
            popped.append(event.item)
        if event.container != "stack" or event.kind not in ("push", "goal"):
            continue
        if event.line in ("shift", "accept"):
            actions[begins] = event.line
        elif event.line in ("reduce", "goto"):
            if tuple(reversed(popped)) != event.antecedents:  # it has many stacks
                return {}
            handle = " ".join(map(symbol, event.antecedents)) or "ε"
            actions[begins] = f"reduce {symbol(event.item)} → {handle}"
        begins, popped = step + 1, []
    return actions
