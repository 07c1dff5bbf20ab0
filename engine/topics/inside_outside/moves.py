"""The moves of inside-outside, each with the terms of its sum, and Predict's questions."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...base.wording import listing
from ...grammar import Edge, Rule
from ...trace import TOLERANCE, Event
from ...views.choices import Choice, Question
from ...views.moves import Move, Term
from ...views.questions import MOST_OF_A_KIND
from ...views.scene import Scene
from .search import Likelihoods, OutsideSum, Reestimate, RuleCount, RuleUse, SentenceSum, Summand
from .wording import figure, final_sums

_MOST_PREMISES = 3


class Sum(NamedTuple):
    """An edge's inside or outside, or a number of a rule. It lights the number and its region."""

    which: str
    of: Hashable

    def __str__(self) -> str:
        return f"{self.which} {self.of}"


class Product(NamedTuple):
    """A term of a sum. Its factors are named, and its value is a log."""

    label: str
    factors: Sequence[Term]
    value: float
    use: RuleUse | None = None  # the rule, and the place where it is used


def _inside(scene: Scene, edge: Edge) -> Term:
    return Term(f"inside {edge}", figure(final_sums(scene.history).inside.get(edge)), edge)


def _total(scene: Scene) -> float:
    return final_sums(scene.history).inside[scene.run.job.goal]


def _factors(scene: Scene, rule: Rule, parts: Sequence[Edge]) -> list[Term]:
    insides = [_inside(scene, part) for part in parts if not part.is_word]
    return [*insides, Term(str(rule), figure(rule.logprob), Rule(*rule[:2]))]


def terms_at(scene: Scene, step: int) -> list[Product]:
    """List the terms of the sum that this step works on, as far as they are known."""
    event, sums = scene.history.event(step), final_sums(scene.history)
    detail = event.detail

    def around(head: Edge, rule: Rule, parts: Sequence[Edge]) -> list[Term]:
        outside = Term(f"outside {head}", figure(sums.outside.get(head)), head)
        return [outside, *_factors(scene, rule, parts)]

    if isinstance(detail, OutsideSum):
        root = [Product("as the root", [], 0.0)] if event.item == scene.run.job.goal else []
        return root + [
            Product(f"under {use.head}", around(use.head, use.rule, siblings), value, use=use)
            for use, siblings, value in detail.terms
        ]
    if isinstance(detail, RuleCount):
        return [
            Product(f"at {use.head}", around(*use), share + _total(scene), use)
            for use, share in detail.shares.items()
        ]
    if event.line not in ("inside", "cycle") or detail.inside is None:
        return []
    if event.line == "cycle" and not sums.inside.keys() >= set(detail.group):  # the log is cut
        return []
    ways = (e for at, e in scene.lives[event.item] if at <= step and e.kind in ("push", "merge"))
    return [
        Product(
            "from " + (" ".join(map(str, way.antecedents)) or "ε"),
            _factors(scene, way.detail.rule, way.antecedents),
            way.detail.rule.logprob + sum(sums.inside.get(part, 0.0) for part in way.antecedents),
            use=RuleUse(way.item, way.detail.rule, way.antecedents),
        )
        for way in ways
    ]


def _added(move: Move, terms: Sequence[Product]) -> Move:
    """Put a sum's terms on the card, or the factors of its only term."""
    if len(terms) == 1 and terms[0].factors:
        return replace(move, premises=terms[0].factors, sign="×")
    premises = [Term(term.label, figure(term.value)) for term in terms]
    if len(terms) > _MOST_PREMISES:
        premises[_MOST_PREMISES - 1 :] = [Term(f"{len(terms) - _MOST_PREMISES + 1} more")]
    return replace(move, premises=premises, sign="+")


def moves(scene: Scene) -> Iterator[Move]:
    """Light, besides the edges, the very sums that each move reads and writes."""
    for move in _moves(scene):
        factors = (each for term in terms_at(scene, move.end)[-1:] for each in term.factors)
        used = [
            Sum("rule" if isinstance(each.item, Rule) else each.label.split()[0], each.item)
            for each in factors
        ]
        which = move.verb if move.verb in ("outside", "count") else "inside"
        own = move.conclusion and move.conclusion.item
        made = [Sum(which, own)] if isinstance(own, Edge) or which == "count" else []
        yield replace(move, used=[*move.used, *used], made=made)


def _moves(scene: Scene) -> Iterator[Move]:
    for step, event in scene.steps():
        edge, detail = event.item, event.detail
        if event.kind in ("push", "merge"):
            yield _term(scene, step, event)
        elif event.line == "cycle":
            says = f"{edge} is built from itself. This is the least value that equals its own sum."
            if detail.inside == math.inf:
                says = "A trip round the cycle loses no probability, so the sum diverges."
            move = Move(step, "solve", f"solve for {edge}", says, (), _inside(scene, edge))
            yield _added(move, terms_at(scene, step))
        elif isinstance(detail, SentenceSum):
            says = (
                f"This is the sum over all its parses. The best one alone has {scene.score(event)}."
            )
            total = Term("probability of the sentence", figure(detail.inside), edge)
            yield Move(step, "total", "read off the probability of the sentence", says, (), total)
        elif isinstance(detail, OutsideSum):
            yield _outside(scene, step, event)
        elif isinstance(detail, RuleCount):
            yield _count(scene, step, detail)
        elif isinstance(detail, Reestimate):
            rule = max(detail.rules, key=lambda rule: rule.logprob)
            own = Term(f"uses of {rule}", figure(rule.logprob + detail.expected))
            premises = [own, Term(f"uses of any {rule.lhs} rule", figure(detail.expected))]
            new = Term("its new probability", figure(rule.logprob), Rule(*rule[:2]))
            says = f"The rules for {rule.lhs} share its probability as they shared its uses."
            if not detail.rules[1:]:
                says = f"{rule.lhs} has only this rule, so it gets all of the probability."
            coming = f"give the rules of {rule.lhs} new probabilities"
            yield Move(step, "re-estimate", coming, says, premises, new, "÷")
        elif isinstance(detail, Likelihoods):
            total = Term("new probability of the sentence", figure(detail.after))
            change = f"from {figure(detail.before)} to {figure(detail.after)}"
            says = f"With the new rules, the sentence's probability goes {change}."
            yield Move(step, "total", "sum the trees under the new rules", says, (), total)


def _count(scene: Scene, step: int, found: RuleCount) -> Move:
    rule, terms = found.rule, terms_at(scene, step)
    own = Term("parses with this rule", figure(found.expected + _total(scene)))
    whole = Term("all parses", figure(_total(scene)), Sum("inside", scene.run.job.goal))
    count = Term(f"expected uses of {rule}", figure(found.expected), Rule(*rule[:2]))
    says = "A rule counts for the share of the probability that the parses with it have."
    if abs(found.expected) < TOLERANCE and not terms[1:]:
        says = "Every parse uses this rule, so it counts as one whole use."
    if terms[1:]:
        own = replace(own, label=f"parses with this rule, in {len(terms)} places")
    used = [factor.item for term in terms[:_MOST_PREMISES] for factor in term.factors[:-1]]
    coming = f"count the uses of {rule}"
    return Move(step, "count", coming, says, [own, whole], count, "÷", used=used)


def _term(scene: Scene, step: int, event: Event) -> Move:
    edge, parts, (rule, value, inside) = event.item, event.antecedents, event.detail_as(Summand)
    words = [part for part in parts if part.is_word]
    verb, coming = "combine", f"build on {listing(parts)}" if parts else f"use {rule}"
    if words:
        verb, coming = "look up", f"look up “{words[0].label.text}”"
    if step > 1 and parts and scene.history.event(step - 1).antecedents == parts:
        coming += " again, by another rule"
    says = f"Inside is the probability that {edge.label} gives {scene.words(*edge.span)}."
    premises, made = _factors(scene, rule, parts), Term(f"inside {edge}", item=edge)
    if value is None or inside is None:
        says = f"{edge} is in a cycle, so its sum waits until all the cycle's rules are in."
        premises = [
            replace(t, figure="?") if t.item in parts and _waits(scene, t.item, step) else t
            for t in premises
        ]
    elif event.kind == "push":
        made = replace(made, figure=figure(value))
    else:
        verb, made = "add", Term("another way", figure(value), edge)
        says = f"Inside counts every way to build {edge.label}, so it rises to {figure(inside)}."
    end = step + (event.kind == "merge" and scene.history.relaxes(step))
    return Move(end, verb, coming, says, premises, made, "×", used=words)


def _waits(scene: Scene, edge: object, step: int) -> bool:
    return any(at > step and event.line == "cycle" for at, event in scene.lives[edge])


def _sum_before(scene: Scene, step: int) -> float:
    life = scene.lives[scene.history.event(step).item]
    return next(e.detail_as(Summand).inside or 0.0 for at, e in reversed(life) if at < step)


def _outside(scene: Scene, step: int, event: Event) -> Move:
    edge, found, top = event.item, event.detail_as(OutsideSum), scene.run.job.goal
    says = f"Outside is the probability of everything around {edge.label}: the blue pieces."
    if found.outside == -math.inf:
        says = f"No parse of the whole sentence uses {edge}."
    elif edge == top and not found.terms:
        says = "No words lie outside it, so there is nothing to multiply: its outside is 1."
    elif len(found.terms) > 1:
        says = f"{edge} can stand under {len(found.terms)} parents. What each gives is added."
    outside = Term(f"outside {edge}", figure(found.outside), edge)
    move = Move(step, "outside", f"find the outside of {edge}", says, (), outside)
    if not found.terms:
        return move
    return _added(replace(move, used=event.antecedents), terms_at(scene, step))


def questions(scene: Scene) -> list[Question]:
    """Ask what a further term makes of a sum. A term in a cycle has no value to ask about."""
    found = []
    for step, event in scene.history.find("merge")[:MOST_OF_A_KIND]:
        rule, value, inside = event.detail_as(Summand)
        if value is None or inside is None:
            continue
        old = _sum_before(scene, step)
        why = f"All ways are added: {figure(old)} + {figure(value)} ≈ {figure(inside)}."
        texts = {figure(log) for log in (old, value, old + value, inside)}
        choices = [Choice(text, text == figure(inside), why) for text in sorted(texts)]
        prompt = f"{event.item} has {figure(old)}. These give another way to it. What has it then?"
        premises = _factors(scene, rule, event.antecedents)
        found.append(Question(step, "merge", prompt, choices, premises=premises, sign="×"))
    return found
