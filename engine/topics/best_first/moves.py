"""The moves of greedy and best-first parsing. A move tries the actions of one stack."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, NamedTuple

from ...base.wording import listing, plural, score_text
from ...models.transitions import Path, TransitionSystem
from ...trace import SLACK, TOLERANCE, Event, History
from ...trace.scores import cost
from ...views.moves import Move, Term
from ...views.parser_stacks import Act, stack_after, stack_of_phrases
from ...views.scene import Scene
from ..dependency.states import Derivation, Signature
from .dp_search import left_prefix
from .wording import Again, StackNames, looked_at, seen_by_model

_MOST_LIT = 3  # of the stacks that one move gives
_ONLY_SHIFT = "With no two phrases to join, only a shift was possible."


class Try(NamedTuple):
    """An action that is tried, with the derivation that it gives."""

    step: int
    item: Hashable
    x: Any
    known: Any  # the derivation that it merges with, if any


@dataclass
class Turn:
    """The events from `begins` to `end`, which are about the stack of the event `first`."""

    begins: int
    first: Event
    end: int = 0
    tries: list[Try] = field(default_factory=list)
    dropped: dict[Hashable, int] = field(default_factory=dict)  # with the step of the prune

    @property
    def reuses(self) -> bool:
        """Tell whether it reduces a phrase on a stack other than the one just popped."""
        return self.first.kind in ("push", "merge") and len(self.first.antecedents) == 2


def turns(history: History, greedy: bool) -> Iterator[Turn]:
    """Cut the log before each pop, or for the greedy parser after it, and before each reuse."""
    turn = None
    for step, event in history.steps():
        if not turn or _begins(turn, event, history.event(step - 1), greedy):
            if turn:
                yield turn
            turn = Turn(step, event)
        turn.end = step
        if event.kind == "prune":
            turn.dropped[event.item] = step
        elif event.kind in ("push", "merge") and event.line not in ("start", "again"):
            known = history.best(event.item, step - 1) if event.kind == "merge" else None
            turn.tries.append(Try(step, event.item, event.detail, known and known.detail))
    if turn:
        yield turn


def _begins(turn: Turn, event: Event, before: Event, greedy: bool) -> bool:
    if greedy or event.kind in ("pop", "phase"):
        return not greedy or before.kind == "pop"
    if event.kind not in ("push", "merge") or len(event.antecedents) < 2:
        return False
    if turn.reuses:
        return event.antecedents != turn.first.antecedents
    x, z = turn.first.detail, event.detail
    return z.right is not x or is_mispriced(z)


def _parts(x: Any) -> list[Any]:
    """List the one or two derivations that a derivation extends."""
    return [part for part in ([x.parent] if isinstance(x, Path) else [x.left, x.right]) if part]


def act_of(system: TransitionSystem, x: Any) -> Act:
    """Describe the last action of a derivation."""
    move, label = system.actions[x.action]
    if not system.stacks_trees:
        before = stack_after(system, x.parent.actions())
        pair = [*before.words[-1:], min(before.j, system.n - 1)]
    elif move == "shift":
        pair = [x.config.top.head]
    else:
        parts = _parts(x)
        above = parts[-1].config
        below = parts[0].config if parts[1:] else above.below
        pair = [below.top.head, above.top.head]
    left, right = (system.sentence.words[word] for word in (pair[0], pair[-1]))
    return Act(move, label, *((right, left) if move in ("right", "shift") else (left, right)))


def cost_before(x: Any) -> float:
    """Give the cost of the stack on which a derivation's last action was taken."""
    if isinstance(x, Derivation) and x.right:
        return x.prefix + dict(x.right.reduces)[x.action]
    return -float(_parts(x)[0].score)


def is_moved(x: Derivation) -> bool:
    """Tell whether a reduce takes a phrase that was built on another stack."""
    return x.right is not None and x.right.actions() != x.actions()[:-1]


def is_mispriced(x: Derivation) -> bool:
    """Tell whether a reduce prices its top phrase otherwise than its own stack would."""
    assert x.left and x.right
    return abs(left_prefix(x.left, x.right) - cost_before(x)) > SLACK


def merged_with(turn: Turn) -> list[Derivation]:
    """List a reduce on each further stack that the popped state stands for."""
    by_left = {t.x.left: t.x for t in turn.tries if isinstance(t.x, Derivation) and t.x.right}
    return [] if turn.reuses else [*filter(is_moved, by_left.values())]


def addends(*totals: float) -> list[str]:
    """Write the terms of these running totals, rounded so that they add up on screen."""
    return [score_text(b - a) for a, b in pairwise([0, *(round(total, 2) for total in totals)])]


def verdict(tried: Try) -> str:
    gap = tried.x.score - tried.known.score
    return "beats" if gap > TOLERANCE else "loses to" if gap < -TOLERANCE else "ties with"


def ordered_by_cost(scene: Scene) -> bool:
    typed = {option.name for option in scene.run.algorithm.typed_parts(scene.run.job.options)}
    return not scene.run.broken and typed <= {"signature"}


def why_alike(scene: Scene, signature: Signature) -> str:
    lacking = signature.lacks(scene.run.job.model.features.reads)
    chosen = lacking or scene.run.job.options.get("signature")
    return f"{'a state keeps' if chosen else 'the model looks at'} only {looked_at(signature)}"


class Mover:
    """Writes the card of each turn. Under DP, `signature` says which stacks merge."""

    def __init__(self, scene: Scene, names: StackNames, signature: Signature | None) -> None:
        self.scene, self.names, self.signature = scene, names, signature
        self.system = scene.run.job.system

    def greedy(self, turn: Turn) -> Move:
        if not turn.tries:
            return self._first_or_last(turn, "It will take the cheapest action, and never go back.")
        best = max(turn.tries, key=lambda tried: tried.x.score)
        act, only = act_of(self.system, best.x), "It is the only action possible."
        if self.system.stacks_trees and act.move == "shift":
            only = _ONLY_SHIFT
        rivals = sorted(tried.x.score for tried in turn.tries)[:-1]
        dropped = "The others are" if rivals[1:] else "The other is"
        tie = rivals and rivals[-1] > best.x.score - TOLERANCE
        least = f"{'ties for' if tie else 'has'} the least cost"
        says = (
            f"The model prices each action, and this one {least}. {dropped} dropped for good."
            if rivals
            else only
        )
        move = Move(turn.end, str(act).split()[0], self._next_choice(best.x.parent), says)
        return self._with_sum(move, best, best.x.parent, "cost so far")

    def _next_choice(self, stack: Path) -> str:
        return f"take the cheapest action on {stack_of_phrases(self.names.phrases(stack), 2)}"

    def best_first(self, turn: Turn) -> Move:
        if turn.first.line == "start" or self.scene.history.event(turn.end).kind == "goal":
            return self._first_or_last(turn, "It waits in the queue, as every new stack will.")
        return self._reuse(turn) if turn.reuses else self._pop(turn)

    def _first_or_last(self, turn: Turn, opening: str) -> Move:
        event = turn.first
        term = Term(self.names.plain(event.item), f"cost {cost(event.detail.score)}", event.item)
        if event.line == "start":
            return Move(turn.end, "start", "start with the empty stack", opening, conclusion=term)
        says = "All the words are in one tree. A cheaper one may have been dropped."
        if self.scene.run.algorithm.exact and not self.scene.run.job.options.get("bound"):
            says = "A whole tree is popped, so the search stops."
            says += " Nothing in the queue costs less." * ordered_by_cost(self.scene)
        coming = self._next_pop(event) if event.kind == "pop" else "return the tree"
        return Move(turn.end, "done", coming, says, conclusion=term)

    def _next_pop(self, event: Event) -> str:
        return f"pop {self.names.plain(event.item)}, at cost {cost(event.detail.score)}"

    def _pop(self, turn: Turn) -> Move:
        event, x = turn.first, turn.first.detail
        waiting = len(self.scene.history.holds("queue", turn.begins - 1))
        rank = "the cheapest" if ordered_by_cost(self.scene) else "the first"
        stack = "The blue stack" if turn.tries else "This stack"
        why = f"{stack} was {rank if waiting > 1 else 'alone'} in the queue."
        move = Move(turn.end, "pop", self._next_pop(event), why)
        if event.kind == "phase":
            why = "The queue is empty, so the search goes on from the stack that got furthest."
            move = Move(turn.end, "resume", "resume, as the queue is empty", why)
        if not turn.tries:
            rest = "No word is left to shift."
            if isinstance(event.item, Again):
                rest = "Its new stack can now reuse the phrases that start at this word."
            term = Term(self.names.plain(event.item), cost(x.score), event.item)
            return replace(move, says=f"{move.says} {rest}", conclusion=term)
        if merged := [tried for tried in turn.tries if tried.known]:
            return self._merge(move, max(merged, key=lambda tried: tried.x.score))
        rest = "Each action is priced, and its result is queued."
        if turn.dropped:
            rest = f"The queue overflows, and drops its worst {len(turn.dropped)}."
        elif len(turn.tries) == 1:
            rest = "It has one possible action, whose result is queued."
            if self.system.stacks_trees and act_of(self.system, turn.tries[0].x).move == "shift":
                rest = _ONLY_SHIFT
        move = replace(move, verb="expand", says=f"{move.says} {rest}")
        if others := len(merged_with(turn)):
            seen = self.signature and seen_by_model(self.scene.run, self.signature, x)
            alike = f"have {seen} on top" if seen else "look the same to the model"
            says = f"{others + 1} stacks {alike}, so they were merged. "
            move = replace(move, says=says + "Each action is priced just once.")
        name = self.names.plain(event.item)
        if len(turn.tries) == 1:
            return self._with_sum(move, turn.tries[0], event.item, name)
        return self._with_results(move, turn, [Term(name, f"cost {cost(x.score)}", event.item)])

    def _with_sum(self, move: Move, tried: Try, source: Hashable, name: str) -> Move:
        before, added = addends(cost_before(tried.x), -tried.x.score)
        premises = [Term(name, before, source), Term(str(act_of(self.system, tried.x)), added)]
        result = Term("new cost", cost(tried.x.score), tried.item)
        return replace(move, premises=premises, conclusion=result, sign="+")

    def _with_results(self, move: Move, turn: Turn, premises: list[Term]) -> Move:
        """Sum up what a stack's actions give. The picture has each one's arithmetic."""
        ranked = sorted(turn.tries, key=lambda tried: -tried.x.score)
        costs = listing(cost(tried.x.score) for tried in ranked[:_MOST_LIT])
        figure = f"cost {cost(ranked[0].x.score)} and up" if ranked[_MOST_LIT:] else f"cost {costs}"
        results = Term(plural(len(ranked), "new stack"), figure, ranked[0].item)
        made = [tried.item for tried in ranked[:_MOST_LIT] if tried.item not in turn.dropped]
        return replace(move, premises=premises, conclusion=results, made=made)

    def _merge(self, move: Move, tried: Try) -> Move:
        assert self.signature
        premises = [
            Term(self.names.of(x), cost(x.score), tried.item) for x in (tried.x, tried.known)
        ]
        least = cost(max(tried.x.score, tried.known.score))
        one = Term("one state", f"cost {least}", tried.item)
        why = why_alike(self.scene, self.signature)
        if seen := seen_by_model(self.scene.run, self.signature, tried.x):
            why = f"the model sees the same on top of both: {seen}"
        if premises[0].label == premises[1].label:
            why = "they differ only in the arcs inside a phrase"
        says = f"They merge, as {why}. The lower cost counts."
        used = self.scene.history.event(tried.step).antecedents[-1:]
        return replace(move, verb="merge", says=says, premises=premises, conclusion=one, used=used)

    def _reuse(self, turn: Turn) -> Move:
        tried = max(turn.tries, key=lambda each: (bool(each.known), each.x.score))
        y, z = tried.x.left, tried.x.right
        [top], under = self.names.phrases(z, 1), self.names.plain(y.state)
        total = cost_before(tried.x)
        if not (is_moved(tried.x) or is_mispriced(tried.x)):
            says = "Its top two phrases join, with either as the head. The model prices both ways."
            coming = f"attach the top of {self.names.of(z)}"
            move = Move(turn.end, "attach", coming, says, used=[y.state])
            stack = Term(self.names.of(z), f"cost {score_text(total)}", z.state)
            move = self._with_results(move, turn, [stack])
        else:
            prices = listing(map(cost, sorted((score for _, score in z.reduces), reverse=True)), 3)
            says = "The model sees the same top on A and B. "
            says += f"So B reuses the costs of A's actions: {prices}."
            if is_mispriced(tried.x):
                says = (
                    f"[{top}] is reused at the cost that it had on its first stack, which is wrong."
                )
            coming = f"attach [{top}] on the stack that was merged"
            move = Move(turn.end, "reuse", coming, says, used=[y.state])
            name = "B: " * is_moved(tried.x) + f"{under} [{top}]"
            stack = Term(name, f"cost {score_text(total)}", z.state)
            move = self._with_results(move, turn, [stack])
        if tried.known:
            says += f" A result merges, and {verdict(tried)} {cost(tried.known.score)}."
        return replace(move, says=says)
