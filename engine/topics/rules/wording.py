"""The moves of a run of typed rules, its questions, and a sentence for each event."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from ...base.wording import listing, shortened
from ...grammar import Edge
from ...run import Run
from ...trace import Event
from ...views.choices import Choice, Question
from ...views.moves import Move, Term, against_next_best, merge_verdict
from ...views.narrator import Namer, Narrator, Wording
from ...views.questions import questions, sample
from ...views.scene import Scene
from .checks import strategy_of
from .problem import Problem
from .search import Cycle, Firing, Goal
from .system import Inference
from .terms import Fact, Item, item_text, match, text

_MOST_LETTERS = 70  # of an item's name
_BETTER = {"probability": "more probable", "cost": "cheaper"}


class RulePart(NamedTuple):
    """What lies over a rule's line, or under it. A move lights it."""

    rule: Inference
    is_head: bool

    def __str__(self) -> str:
        return f"the {'conclusion' if self.is_head else 'premises'} of {self.rule.title}"


def names(run: Run) -> Namer:
    def name(item: Any) -> str:
        return shortened(item_text(item) if type(item) is tuple else str(item), _MOST_LETTERS)

    return name


def values_of(event: Event) -> dict[str, str]:
    """Write the value of each named variable of the rule that fires."""
    rule, sides = event.detail_as(Firing)
    values: dict[str, Any] = {}
    items = (event.item, *event.antecedents, *sides)
    for mention, item in zip((rule.head, *rule.premises), items, strict=True):
        match(mention.pattern, item, values)
    return {name: text(values[name]) for name in sorted(values) if not name.startswith(" ")}


def moves(scene: Scene) -> Iterator[Move]:
    """A move fires a rule or pops an item. The input's items join the move that first uses them."""
    history = scene.history
    for step, event in history.find("push", "merge", "pop"):
        if event.kind != "pop":
            yield _firing(scene, step, event)
            continue
        end = step
        while end < scene.end and history.event(end + 1).container == "chart":
            end += 1
        yield _popping(scene, step, end)


def _premises(scene: Scene, event: Event) -> list[Term]:
    problem, rule = scene.run.fact(Problem), event.detail_as(Firing).rule

    def term(item: Fact) -> Term:
        entered = (e.score for _, e in scene.lives[item] if e.kind == "enter")
        return Term(scene.name(item), scene.show(next(entered) or 0.0), item)

    numbers = [Term(scene.show(problem.constant[rule]))] if rule.numbers else []
    return [*map(term, event.antecedents), *(each for each in numbers if each.label)]


def _firing(scene: Scene, step: int, event: Event) -> Move:
    rule, sides = event.detail_as(Firing)
    problem, item, name = scene.run.fact(Problem), event.item, scene.name(event.item)
    wins = event.kind == "merge" and scene.history.relaxes(step)
    if event.kind == "push":
        says = _novelty(scene, item)
    elif not problem.semiring.sums:
        says = merge_verdict(scene, step)
    elif wins:
        before, after = (scene.history.score(item, at) or 0.0 for at in (step, step + 1))
        total = f"{scene.show(before)} + {scene.score(event)} = {scene.show(after)}"
        says = f"Another way to {name}. Its {scene.run.measure.noun} is now {total}."
    elif strategy_of(scene.run).order == "topological":
        says = f"This goes round a cycle, which {name} already includes."
    else:
        says = f"{name} was popped already, so this way is left out of its sum."
    derived = [each for each in (*event.antecedents, *sides) if each not in problem.given]
    if waited := [scene.name(each) for each in sides if each in derived]:
        says = f"{listing(waited)} allows it. {says}"
    words = [Edge(*each[1:]) for each in event.antecedents if each[0] == "word"]
    sources = derived or [e for e in event.antecedents if e[0] == "word"] or event.antecedents
    using = f", using {listing(map(scene.name, sources), 3)}" if sources else ""
    verb = rule.label or f"line {rule.line}"
    return Move(
        step + wins,
        verb,
        (rule.label or f"the rule on line {rule.line}") + using,
        says,
        _premises(scene, event),
        Term(name, scene.score(event), item),
        scene.run.measure.sign,
        made=[RulePart(rule, True)],
        used=[RulePart(rule, False), *sides, *words],
        lost=event.kind == "merge"
        and not wins
        and not problem.semiring.sums
        and scene.run.shows_scores,
    )


def _novelty(scene: Scene, item: Item) -> str:
    if getattr(item, "number", 1) > 1:
        return f"{item_text(item)} exists already. With no merging, this is one more copy."
    if item.start is None or item.end is None or item.start == item.end or len(item) == 1:
        return "It is new, and waits on the agenda."
    return f"It is new, covers {scene.words(item.start, item.end)}, and waits on the agenda."


def _popping(scene: Scene, step: int, end: int) -> Move:
    run, events = scene.run, scene.events[step - 1 : end]
    item, last = events[0].item, events[-1]
    order, doubt, estimate = strategy_of(run)
    noun = run.measure.noun
    if cycle := next((event for event in events if event.kind == "sum"), None):
        change = f"{scene.score(events[0])} to {scene.score(cycle)}"
        says = f"It is on a cycle. Going round any number of times takes {change}."
    elif order == "topological" and run.job.options["merge"]:
        says = f"Every way to build it has been tried, so its {noun or 'entry'} is final."
    elif order != "best-first" or not noun:
        says = "It is next in line, and enters the chart."
    elif run.job.options["priority"].strip():
        says = "It has the highest priority, and enters the chart."
    elif estimate:
        rest = scene.show(estimate(item))
        says = f"With its estimate, {rest}, it is the best item waiting. It enters the chart."
    else:
        final = "" if doubt else ", so nothing can improve it"
        says = f"No waiting item is {_BETTER.get(noun, 'better')}{final}. It enters the chart."
        if not scene.history.holds("agenda", step):
            says = "It was the only item waiting, and enters the chart."
    if last.kind == "goal" and end == scene.end:
        says = "The goal is popped, and the search ends."
    conclusion = Term(scene.name(item), scene.score(last), item)
    if item[1:] and item.start is not None and item.end is not None and item.start < item.end:
        says = f"It covers {scene.words(item.start, item.end)}. {says}"
    move = Move(end, "pop", f"pop {conclusion.label}", says, conclusion=conclusion)
    by_score = order == "best-first" and not (estimate or run.job.options["priority"].strip())
    return against_next_best(scene, step, move) if by_score else move


def outcome(scene: Scene) -> str:
    run = scene.run
    if run.status != "parsed" or run.trace.truncated:
        return scene.outcome
    score = scene.show(run.fact(Goal).score)
    return f"The goal has the {run.measure.noun} {score}." if score else "The goal is derived."


def rules_questions(scene: Scene) -> list[Question]:
    """Ask what a rule concludes. Of the usual questions, keep those that the screen can answer."""
    history, sums = scene.history, scene.run.fact(Problem).semiring.sums
    kinds = {
        "pop": strategy_of(scene.run).order == "best-first" and scene.run.shows_scores,
        "merge": not sums,
    }
    found = [question for question in questions(scene) if kinds.get(question.kind)]
    pushed = history.find("push")
    for number in sample(list(range(len(pushed)))):
        step, event = pushed[number]
        nearby = (other.item for _, other in pushed[max(0, number - 20) : number + 20])
        alike = {item_text(each): each for each in nearby if each[0] == event.item[0]}
        del alike[right := item_text(event.item)]
        if not event.antecedents or not alike:
            continue
        rule = event.detail_as(Firing).rule
        values = listing(f"{name} = {value}" for name, value in values_of(event).items())
        why = f"The conclusion is {rule.head}, with {values}."
        likest = sorted(alike, key=lambda name: _differences(alike[name], event.item))[:2]
        choices = [Choice(name, name == right, why) for name in sorted([right, *likest])]
        shown = _premises(scene, event)
        shown += [Term(scene.name(each)) for each in event.detail_as(Firing).sides]
        prompt = f"The rule “{rule.title}” fires on these. What does it conclude?"
        found.append(Question(step, "push", prompt, choices, premises=shown))
    return sorted(found, key=lambda each: each.step)


def _differences(one: Fact, other: Fact) -> int:
    return sum(a != b for a, b in zip(one, other, strict=True))


def _enter(n: Narrator) -> str:
    if n.event.container == "input":
        return f"The input gives {n.item}{n.scoring}."
    return f"{n.item} enters the chart{n.scoring}."


def _relax(n: Narrator) -> str:
    if n.run.fact(Problem).semiring.sums:
        return f"The {n.run.measure.noun} of {n.item} is now {n.score}."
    return f"{n.item} improves to {n.score}."


def _fires(n: Narrator) -> str:
    rule, again = n.event.detail_as(Firing).rule, " again" * (n.event.kind == "merge")
    source = f" from {n.parts}" if n.parts else ""
    return f"The rule “{rule.title}” builds {n.item}{again}{source}{n.scoring}."


def _cycle(n: Narrator) -> str:
    items = listing(map(n.name, n.event.detail_as(Cycle).items), 3)
    return f"Solving the cycle of {items} gives {n.item} the {n.run.measure.noun} {n.score}."


WORDING: Wording = {
    "push": _fires,
    "merge": _fires,
    "relax": _relax,
    "enter": _enter,
    "sum": _cycle,
}
