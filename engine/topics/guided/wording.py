"""What the PCFG-guided parser does at each step and why, and where it leaves the best parse."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

from ...base.wording import probability, quoted
from ...grammar import Edge, Rule, Terminal, Tree
from ...grammar.cfg import rule_of
from ...grammar.fitting import with_typed_words
from ...run import Run, execute, parse
from ...solver import SUM
from ...trace import SLACK, TOLERANCE
from ...views.moves import Move, Term
from ...views.narrator import Namer, Narrator, by_name
from ...views.scene import Scene
from .search import Course
from .stack import ACCEPT, REDUCE, SHIFT, Candidate, Decision, GuidedAction, GuidedEntry, written

MOST_LOOKAHEAD = 3  # that is tried as a cure
_MOST_WORDS = 150  # for the exact parser, whose time is cubic
_MOST_SECONDS = 10
_MOST_TIES = 50  # parses listed in search of ties, if the chart is small
_SMALL = 50_000  # derivations


class Departure(NamedTuple):
    decision: int  # counted from 0
    wanted: GuidedAction  # the Viterbi parse's action there
    cure: int | None = None  # the least lookahead that follows the Viterbi parse past this decision
    cure_suffices: bool = False  # and then all the way


class Comparison(NamedTuple):
    status: str  # of the exact parser
    tree: Tree | None = None  # the Viterbi parse, in the user's grammar
    logprob: float | None = None
    departure: Departure | None = None


def compare(run: Run) -> Comparison:
    """Compare a run with the Viterbi parse or, of several, the one that it follows longest."""
    ready, sentence = run.fact(Course).prepared, run.job.sentence
    if not sentence.words:
        return Comparison(run.status, run.tree, run.logprob)
    if len(sentence) > _MOST_WORDS:
        return Comparison("budget")
    budgets = {"max-seconds": _MOST_SECONDS}
    exact = parse(ready.grammar, sentence.words, "cky", budgets)
    if exact.tree is None or exact.logprob is None:
        return Comparison(exact.status)
    least, trees = exact.logprob - SLACK, [exact.tree]
    if exact.counters["push"] + exact.counters["merge"] < _SMALL:
        listed = parse(ready.grammar, sentence.words, "cky", budgets, best=_MOST_TIES).answer.best
        trees += [tree for logprob, tree in listed or () if logprob >= least]
    ways = [actions_of(tree, run.job.options["structural"]) for tree in trees]

    def followed(other: Run) -> tuple[float, int]:
        """Say for how many decisions a run follows which tree: infinitely many if always."""
        course = other.fact(Course)
        shared = [_shared(course.taken, way) for way in ways]
        most = max(shared)
        as_good = course.binary_tree and ready.grammar.logprob(course.binary_tree) >= least
        cut_short = other.status == "budget" and most == len(course.taken)
        return math.inf if as_good or cut_short else most, shared.index(most)

    first, which = followed(run)
    tree = ready.restore(trees[which])
    logprob = run.job.grammar.logprob(tree)
    found = Comparison(exact.status, with_typed_words(tree, sentence), logprob)
    if first >= len(ways[which]):
        return found
    departure = Departure(int(first), ways[which][int(first)])
    for k in range(1, MOST_LOOKAHEAD + 1):
        options = {**run.job.options, "lookahead": k, "formulas": "quadratic"}
        other = execute(run.algorithm, replace(run.job, options=options))
        if other.status != "budget" and (later := followed(other)[0]) > first:
            departure = departure._replace(cure=k, cure_suffices=later == math.inf)
            break
    return found._replace(departure=departure)


def _shared(some: Sequence[GuidedAction], others: list[GuidedAction]) -> int:
    """Measure their common prefix."""
    return sum(1 for _ in takewhile(bool, map(GuidedAction.same_as, some, others)))


def actions_of(tree: Tree, structural: bool) -> list[GuidedAction]:
    """List the shifts and reduces that build a tree."""
    found: list[GuidedAction] = []

    def reduce(node: Tree, below: list[None]) -> None:
        if not structural:
            found.append(GuidedAction("reduce", Rule(*rule_of(node))))
        elif len(below) == 2:
            found.append(REDUCE)

    tree.fold(lambda word: found.append(SHIFT), reduce)
    return [*found, ACCEPT]


def total(decision: Decision) -> float:
    """Sum log E(α, v) over all the actions."""
    return SUM.plus(count for _, count in decision.actions) if decision.actions else -math.inf


def share(decision: Decision, count: float) -> str:
    """Write the probability that an action is the right one."""
    chance = math.exp(count - total(decision))
    if len(decision.actions) > 1 and not 0.001 < chance < 0.999:
        return "over 99.9%" if chance > 0.5 else "under 0.1%"
    return f"{100 * chance:.3g}%"


def stack_text(decision: Decision, most: int = 4) -> str:
    names, entry = list[str](), decision.top
    while entry and len(names) < most:
        names.append(entry.name)
        entry = entry.below
    return " ".join((["…"] if entry else []) + names[::-1]) or "empty"


def cure_text(departure: Departure) -> str:
    if departure.cure is None:
        return f"No lookahead up to {MOST_LOOKAHEAD} avoids this."
    return f"The least lookahead that avoids this is {departure.cure}."


def verdict(run: Run, comparison: Comparison, left_at: Sequence[int]) -> str:
    departure = comparison.departure
    if comparison.status == "budget":
        return "Not compared: the sentence is too long to find its Viterbi parse here."
    if comparison.tree is None:
        return "There is no Viterbi parse: the grammar does not derive this sentence."
    if departure is None:
        if run.status == "budget":
            return "It follows the Viterbi parse as far as its budget lets it run."
        return "It finds the Viterbi parse: no tree of this sentence is more probable."
    where = "at one choice" if left_at else "after the end of the log"
    text = f"This run leaves that parse {where}, where it needs: {departure.wanted}. "
    return (
        text
        + cure_text(departure)
        + (" It then finds the Viterbi parse." if departure.cure_suffices else "")
    )


def namer(run: Run) -> Namer:
    def name(item: Edge | Candidate) -> str:
        if isinstance(item, Candidate):
            return str(item)
        return f"{run.history.first(item).detail.name}[{item.start},{item.end}]"

    return name


def _covered(n: Narrator) -> str:
    sentence, edge = n.run.job.sentence, n.event.item
    return quoted((sentence.typed or sentence.words)[edge.start : edge.end], 6)


def weigh(n: Narrator) -> str:
    """The narrator's context, if it has one, is the departure from the Viterbi parse."""
    decision: Decision = n.event.detail
    ahead, chosen = quoted(written(decision.lookahead), 4), decision.chosen
    if chosen is None:
        why = "only a cycle fits" if decision.barred else "every action has E = 0"
        return f"Dead end: with the stack {stack_text(decision)} and {ahead} next, {why}."
    count = dict(decision.actions)[chosen]
    rivals = [pair for pair in decision.actions if pair[0] not in (chosen, *decision.barred)]
    departure = n.context
    if departure and departure.decision == decision.number:
        counts = (e for action, e in decision.actions if action.same_as(departure.wanted))
        return (
            f"This leaves the Viterbi parse: with {ahead} next, {chosen} "
            f"({share(decision, count)}) is taken over {departure.wanted} "
            f"({share(decision, next(counts, -math.inf))}). {cure_text(departure)}"
        )
    if decision.barred:
        return (
            f"With {ahead} next, {decision.barred[0]} is likeliest, but could only lead back "
            f"to a label that these words have had. So: {chosen} ({share(decision, count)})."
        )
    if not rivals:
        return f"With {ahead} next, only one action can lead to a parse: {chosen}."
    rival, second = max(rivals, key=lambda pair: pair[1])
    if second >= count - TOLERANCE:
        return (
            f"With {ahead} next, {chosen} ties with {rival} at E = {probability(count)}. "
            "A tie goes to the shift, then to a binary rule, then to the earlier rule."
        )
    return (
        f"With {ahead} next, {chosen} is right {share(decision, count)} of the time "
        f"(E = {probability(count)}), ahead of {rival} at {share(decision, second)}."
    )


def drop(n: Narrator) -> str:
    decision, candidate, count = n.event.detail, n.event.item, n.event.score or 0.0
    if candidate.action in decision.barred:
        return f"Dropped: {candidate.action}, which would go round a cycle of unary rules."
    return (
        f"Dropped for good: {candidate.action}, right {share(decision, count)} of the time "
        f"(E = {probability(count)}). The parser never goes back."
    )


def push(n: Narrator) -> str:
    entry: GuidedEntry = n.event.detail
    label, covered = entry.item.label, _covered(n)
    if entry.labels:
        ranked = entry.labels.ranked()
        best = f"{ranked[0][0]} at {probability(ranked[0][1])}"
        done = "becomes one bracket" if entry.children else "is shifted"
        if not ranked[1:]:
            return f"{covered} {done}. Only one label fits: {best}."
        return f"{covered} {done}. {len(ranked):,} labels fit, led by {best}: the choice waits."
    if isinstance(label, Terminal):
        return f"{covered} is shifted, and the lookahead moves on by one word."
    handle = " ".join(child.name for child in entry.children)
    return f"{label} now stands for {covered}, in place of {handle}."


def pop(n: Narrator) -> str:
    earlier = (n.history.event(step) for step in range(n.step, 0, -1))
    rule = next(event.detail.chosen.rule for event in earlier if event.line == "weigh")
    why = f"to match {rule}" if rule else "to join its neighbour"
    return f"{n.item} is in the handle, and leaves the stack {why}."


def backtrace(n: Narrator) -> str:
    whole, labels = n.event.item.span == n.run.job.goal.span, n.event.detail
    asker = "The sentence must be" if whole else "The best rule above asks for"
    return (
        f"{asker} {labels[0]} over {_covered(n)}, so this bracket becomes {' → '.join(labels)}, "
        f"with probability {n.score}."
    )


def accept(n: Narrator) -> str:
    return f"The stack holds just {n.run.job.grammar.start}, and the input is used up."


GUIDED = by_name(weigh, drop, push, pop, backtrace, accept) | {"fail": weigh}


def moves(
    scene: Scene, decisions: Mapping[int, Decision], comparison: Comparison
) -> Iterator[Move]:
    """Yield a move for each decision, which takes in its dropped rivals and its pops."""
    waiting, taken, departure = iter(decisions.values()), list[Move](), comparison.departure
    for step, event in scene.history.find("push", "goal", "phase", "enter", "relax"):
        if event.line == "backtrace":
            coming = f"label {scene.words(*event.item.span)}"
            yield Move(step, "label", coming, scene.narration[step - 1], made=[event.item])
        elif event.line == "fail":
            says, used = scene.narration[step - 1], []
            if departure and departure.decision < len(taken):
                wrong = taken[departure.decision]
                says = (
                    f"It went wrong earlier, by {wrong.coming}. The parse needs {departure.wanted}."
                )
                used = [wrong.conclusion.item] if wrong.conclusion else [*wrong.made]
            coming = f"look for an action that suits {quoted(written(event.detail.lookahead), 4)}"
            yield Move(step, "dead end", coming, says, used=used)
        elif event.kind in ("push", "goal"):
            taken.append(_action(scene, step, next(waiting), comparison))
            yield taken[-1]


def _action(scene: Scene, step: int, decision: Decision, comparison: Comparison) -> Move:
    event, chosen, departure = scene.history.event(step), decision.chosen, comparison.departure
    assert chosen
    says = _why_chosen(decision, chosen)
    if departure and departure.decision == decision.number:
        says = f"It takes the likeliest action. But the whole sentence needs “{departure.wanted}”."
    elif chosen == ACCEPT:
        says = verdict(scene.run, comparison, scene.marks.get("leaving the Viterbi parse", ()))
    made = [event.item]
    if chosen.kind != "reduce":
        word = f" {quoted(written(decision.lookahead[:1]))}" if chosen == SHIFT else ""
        return Move(step, chosen.kind, chosen.kind + word, says, made=made)
    entry: GuidedEntry = event.detail
    premises = [Term(child.name, item=child.item) for child in entry.children]
    return Move(step, "reduce", str(chosen), says, premises, Term(entry.name, item=entry.item))


def _why_chosen(decision: Decision, chosen: GuidedAction) -> str:
    ahead, counts = quoted(written(decision.lookahead), 4), dict(decision.actions)
    seen = f"{ahead} {'was' if chosen == SHIFT else 'is'} next, and"
    if decision.barred:
        return f"{seen} “{decision.barred[0]}” is likelier, but only goes round a cycle."
    if len(counts) == 1:
        return f"{seen} no other action could lead to a parse."
    if sum(count >= counts[chosen] - TOLERANCE for count in counts.values()) > 1:
        return f"{seen} the likeliest actions tie, and the first is taken."
    right = share(decision, counts[chosen])
    return f"It is the likeliest action: {right} of the sentences that begin like this need it."
