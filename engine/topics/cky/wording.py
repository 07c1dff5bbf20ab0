"""Why each step of CKY and of iterative CKY happens."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from ...base.wording import plural, probability
from ...grammar import Rule
from ...trace import SLACK, Event
from ...trace.scores import PROBABILITY
from ...views.moves import Move, arrival, term_of
from ...views.narrator import Narrator, Wording, by_name, unscored
from ...views.scene import Scene
from ..charts.binary import BinaryGrammar
from ..charts.view import enter, stands_for
from .search import NO_THRESHOLD


def rule_used(event: Event) -> Rule:
    return Rule(event.item.label, tuple(tail.label for tail in event.antecedents))


def built(scene: Scene, step: int, says: str = "") -> Move:
    """Make the move in which a rule builds an edge from a word, from one edge, or from two."""
    event = scene.history.event(step)
    rule = rule_used(event)
    weighted = rule._replace(logprob=BinaryGrammar.of(scene.run.job.grammar).weights[rule])
    first, *others = event.antecedents
    if others:
        verb, coming = "combine", f"combine {scene.name(first)} with {scene.name(others[0])}"
    elif first.is_word:
        verb, coming = "look up", f"look up “{first.label.text}”"
    else:
        verb, coming = "unary rule", f"try a unary rule on {scene.name(first)}"
    if step > 1 and scene.history.event(step - 1).antecedents == event.antecedents:
        coming += " again, by another rule"
    move = arrival(scene, step, verb, coming, [weighted], says)
    if first.is_word:
        return replace(move, premises=move.premises[1:])
    if others and rule.lhs in BinaryGrammar.of(scene.run.job.grammar).binarised.invented:
        helper = f"A long rule is built two parts at a time. This is {stands_for(scene, rule.lhs)}."
        move = replace(move, premises=move.premises[:-1])  # its own rule only weighs 1
        return replace(move, says=helper) if event.kind == "push" else move
    return move


def moves(scene: Scene) -> Iterator[Move]:
    """Yield a move for each use of a rule. A split where none applies passes without one."""
    for step, event in scene.history.find("push", "merge", "goal"):
        name, covers = scene.name(event.item), scene.words(*event.item.span)
        if event.kind == "goal":
            says = "Every cell is filled, and the start symbol covers the whole sentence."
            conclusion = term_of(scene, event.item, step)
            yield Move(step, "done", f"look for {name} in the top cell", says, (), conclusion)
        elif event.kind == "merge":
            yield built(scene, step)
        else:
            parts = [scene.words(*part.span) for part in event.antecedents]
            made = f"{' and '.join(parts)} make" if parts[1:] else f"{covers} can be"
            if len(parts) == 1 and not event.antecedents[0].is_word:
                made = f"{made} {event.antecedents[0].label}, so by this rule it can also be"
            yield built(scene, step, f"{made} {event.item.label}.")
    failed = scene.run.status == "no-parse" and not scene.run.trace.truncated
    if failed and scene.end and scene.history.event(scene.end).kind == "phase":
        says = "No rule joins any more parts, and the top cell has no start symbol."
        yield Move(scene.end, "fail", "try the remaining cells", says)


def _sum(n: Narrator) -> str:
    """Spell out the product behind the step's score."""
    known = (n.history.score(tail, n.step) for tail in n.event.antecedents)
    parts = [score for score in known if score is not None]
    weight = BinaryGrammar.of(n.run.job.grammar).weights[rule_used(n.event)]
    return f" {n.run.times} ".join(map(n.show, [*parts, weight])) + f" = {n.score}"


def building(kept: Callable[[Narrator], str], total: Callable[[Narrator], str] = _sum) -> Wording:
    """Give the sentences for a new edge. `kept` says what becomes of it."""

    def word(n: Narrator) -> str:
        made = f"The rule {rule_used(n.event)} makes word {n.event.item.end} the edge {n.item}"
        return f"{made}{n.scoring}. {kept(n)}"

    def binary(n: Narrator) -> str:
        scoring = f", scoring {total(n)}" if n.run.shows_scores else ""
        return f"{rule_used(n.event)} builds {n.item} from {n.parts}{scoring}. {kept(n)}"

    return by_name(word, binary, split, enter) | {"unary": binary}


def _new_in_cell(n: Narrator) -> str:
    return f"The cell has no {n.event.item.label} yet, so it is kept."


def split(n: Narrator) -> str:
    i, k, j = n.event.detail
    following = n.run.events[n.step : n.step + 1]
    outcome = "Try each rule that has one child in each of those cells."
    if following and len(following[0].antecedents) < 2:
        outcome = "No rule joins a symbol of the one cell to a symbol of the other."
    left, right = n.words(i, k), n.words(k, j)
    return f"Cell [{i},{j}], split at {k}: {left} beside {right}. {outcome}"


def goal(n: Narrator) -> str:
    return (
        f"The start symbol covers the whole sentence: {n.item} scores "
        f"{n.score}. Every split has been tried, so no tree is better."
    )


def _reach(n: Narrator) -> str:
    inside, estimate, _ = n.event.detail
    parts = f"inside {n.show(inside)} {n.run.measure.sign} estimate {n.show(estimate)}"
    return f"{parts} = {n.show(inside + estimate)}"


def _above_threshold(n: Narrator) -> str:
    return f"It is kept: {_reach(n)} reaches the threshold {n.show(n.event.detail.threshold)}."


def iterative_prune(n: Narrator) -> str:
    built = f"{rule_used(n.event)} would build {n.item}"
    if n.event.detail.estimate == -math.inf:
        return f"{built}, but {hopeless(n)}. No threshold would keep it."
    return (
        f"{built}, but {_reach(n)} is below the threshold "
        f"{n.show(n.event.detail.threshold)}. Even the best tree around it would fall short."
    )


def iterative_pass(n: Narrator) -> str:
    opening = f"{n.event.container.capitalize()} starts with an empty chart"
    if n.event.detail == NO_THRESHOLD:
        return f"{opening} and no threshold: it keeps every edge that some parse might use."
    return (
        f"{opening} and the threshold {n.show(n.event.detail)}. It keeps only edges that "
        f"might be in a parse of probability {probability(n.event.detail)} or more."
    )


def iterative_lower(n: Narrator) -> str:
    done, step = n.event.detail, n.run.job.options["step"]
    threshold = "log threshold" if n.run.measure == PROBABILITY else "threshold"
    fall = f"so the {threshold} falls by {step:g}"
    if done.threshold - done.best_pruned > step + SLACK:
        fall = f"so the {threshold} falls in steps of {step:g} until it admits that edge"
    return (
        f"Pass {done.number} kept {plural(done.edges, 'edge')} and found no parse. The best "
        f"pruned edge could reach {n.show(done.best_pruned)}, {fall}."
    )


def iterative_fail(n: Narrator) -> str:
    return f"Pass {n.event.detail.number} pruned nothing useful, so no lower threshold can help."


def iterative_goal(n: Narrator) -> str:
    return (
        f"{n.item} scores {n.score}, which reaches the threshold. "
        "Any tree with a pruned edge is below the threshold, so this one is the best."
    )


def hopeless(n: Narrator) -> str:
    symbol, i, j = n.event.item
    place = f"{plural(i, 'word')} before it and {len(n.run.job.sentence) - j} after"
    tags = ", beside these tags" if n.run.job.options.get("estimate") == "sx-tags" else ""
    return f"no tree has {symbol} with {place}{tags}"


CKY = {
    **building(_new_in_cell),
    "goal": goal,
    **unscored(goal="The start symbol covers the whole sentence, as {item}."),
}
ITERATIVE = {
    **building(_above_threshold, lambda n: n.score),
    **by_name(iterative_prune, iterative_pass, iterative_lower, iterative_fail, iterative_goal),
}
