"""Moves: the runs of events that a teacher would say in one breath, each with its card.

A topic yields its own moves, in its algorithm's verbs. `plain_moves` serves any other parser.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ..base.wording import listing, plural
from ..grammar import Rule
from ..trace import TOLERANCE, Event
from .draw.panels import Element, Frame, Ids, Json, Panel, Table

if TYPE_CHECKING:
    from .scene import Scene

MOST_MOVES = 2_000  # after these, the player goes on event by event
_SHORT = 12  # letters of a name that a sentence has room for


@dataclass(frozen=True, slots=True)
class Term:
    """A premise or a conclusion, with its number. Its item is lit in every panel."""

    label: str
    figure: str = ""
    item: Hashable = None

    def to_json(self, ids: Ids) -> tuple[str, str, int]:
        return self.label, self.figure, -1 if self.item is None else ids(self.item)


@dataclass(frozen=True, slots=True)
class Move:
    """The events after the last move, up to step `end`. The pictures show that step."""

    end: int
    verb: str  # for the badge
    coming: str  # it completes "Next: …", and does not give away the outcome
    says: str = ""  # why, and what comes of it, in at most 25 words that do not repeat the terms
    premises: Sequence[Term] = ()
    conclusion: Term | None = None
    sign: str = ""  # between the premises, such as "+", or one for each gap, as in "× ÷"
    made: Sequence[Hashable] = ()  # further items that are lit as the conclusion is
    used: Sequence[Hashable] = ()  # and as the premises are
    lost: bool = False  # the conclusion is not kept: it is struck out, and its item outlined
    relations: Sequence[str] = ()  # such as ≤: the conclusion is first, and each premise has one

    def to_json(self, ids: Ids) -> Json:
        found: Json = {"end": self.end, "verb": self.verb, "coming": self.coming, "says": self.says}
        optional = {
            "premises": [term.to_json(ids) for term in self.premises],
            "conclusion": self.conclusion and self.conclusion.to_json(ids),
            "sign": self.sign,
            "lost": self.lost,
            "relations": list(self.relations),
            "made": [*map(ids, self.made)],
            "used": [*map(ids, self.used)],
        }
        return found | {name: part for name, part in optional.items() if part}


def term_of(scene: Scene, item: Hashable, step: int) -> Term:
    """Give an item with the best score that it has at a step."""
    score = scene.history.score(item, step)
    return Term(scene.name(item), "" if score is None else scene.show(score), item)


def rule_term(scene: Scene, rule: Rule) -> Term:
    """Give a rule with its probability. It lights its row in `grammar_panel`."""
    return Term(str(rule), scene.show(rule.logprob), Rule(rule.lhs, rule.rhs))


def arrival(
    scene: Scene, step: int, verb: str, coming: str, rules: Iterable[Rule] = (), says: str = ""
) -> Move:
    """Make the move of a push, prune or merge: its antecedents and rules, over what they give.

    A merge takes in its relax, and says which derivation stays.
    """
    event = scene.history.event(step)
    premises = [term_of(scene, item, step - 1) for item in event.antecedents]
    premises += [rule_term(scene, rule) for rule in rules]
    conclusion = Term(scene.name(event.item), scene.score(event), event.item)
    move = Move(step, verb, coming, says, premises, conclusion, scene.run.measure.sign)
    if event.kind != "merge":
        return move
    wins, says = scene.history.relaxes(step), f"{says} {merge_verdict(scene, step)}".lstrip()
    return replace(move, end=step + wins, says=says, lost=bool(conclusion.figure) and not wins)


def against_next_best(
    scene: Scene, step: int, move: Move, rank: Callable[[Event], float] | None = None
) -> Move:
    """Set a popped item beside the best that still waits. They are ranked by score or `rank`."""
    history, event = scene.history, scene.history.event(step)
    bests = (history.best(item, step) for item in history.holds(event.container, step))
    figure = rank or (lambda each: each.score or 0.0)
    rival = max(filter(None, bests), key=figure, default=None)
    if not rival or event.score is None or not scene.run.shows_scores:
        return move
    gap = (figure(event) - figure(rival)) * (-1 if scene.run.measure.noun == "cost" else 1)
    relation = ">" if gap > TOLERANCE else "<" if gap < -TOLERANCE else "ties with"
    term = Term(f"runner-up {scene.name(rival.item)}", scene.show(figure(rival)))
    return replace(move, premises=[term], relations=[relation])


def merge_verdict(scene: Scene, step: int) -> str:
    """Say which of two derivations stays, with the score of the one that was there first."""
    event = scene.history.event(step)
    name, known = scene.name(event.item), scene.history.score(event.item, step)
    if known is None or event.score is None or not scene.score(event):
        return f"{name} was found before, so this second way to it adds nothing new."
    parts = [scene.name(part) for part in scene.history.parts(event.item, step)]
    is_short = 0 < len(parts) <= 2 and max(map(len, parts)) < _SHORT
    old = scene.show(known) + f", from {listing(parts)}" * is_short
    had = f"{name} already has {old}"
    if scene.history.relaxes(step):
        return f"{name} had {old}. This way is better, and replaces it."
    if event.score > known + TOLERANCE:
        return f"{had}. This way is better, but comes too late."
    if event.score < known - TOLERANCE:
        return f"{had}. So this way loses."
    return f"{had}. In a tie, the first way stays."


def plain_moves(scene: Scene) -> Iterator[Move]:
    """Make a move of each event, but join a relax to its merge and an entry to its pop."""
    history, step = scene.history, 1
    while step <= scene.end:
        event, says = history.event(step), scene.narration[step - 1]
        name = "" if event.item is None else scene.name(event.item)
        if event.kind in ("push", "merge") and event.antecedents:
            parts = listing(map(scene.name, event.antecedents))
            own = event.kind == "push" and event.line in scene.wording
            move = arrival(scene, step, "build", f"build on {parts}", says=says if own else "")
            move = replace(move, sign="")  # the weight of its rule is not known
        else:
            entered = step < scene.end and history.event(step + 1)[:2] == ("enter", event.item)
            end = step + (history.relaxes(step) if event.kind == "merge" else entered)
            made = [event.item] if name else []
            coming = f"{event.kind} {name}".strip()
            move = Move(end, event.kind, coming, says, made=made, used=event.antecedents)
        yield move
        step = move.end + 1


def draw_moves(panel: Panel, scene: Scene, draw: Callable[[Move], Frame], most: int = 300) -> Panel:
    """Show a frame at the end of each of the first moves, and then say that there are no more."""
    drawn = scene.moves[:most]
    for move in drawn:
        panel.show(move.end, draw(move))
    if scene.moves[most:] or len(drawn) == MOST_MOVES:
        beyond = Table(rows=[[f"Only the first {len(drawn):,} moves are drawn here."]])
        panel.show(drawn[-1].end + 1, beyond)
    return panel


def tally(steps: Iterable[int], noun: str, nouns: str = "") -> Element:
    """Count, for the footer, how many of these steps have passed."""
    counter = Element().at(0, "done", plural(0, noun, nouns))
    for count, step in enumerate(steps, 1):
        counter.at(step, "done", plural(count, noun, nouns))
    return counter
