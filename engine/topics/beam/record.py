"""A beam search's history, sorted into steps, with the stack that each hypothesis stands for."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property
from string import ascii_lowercase
from typing import Any

from ...base.wording import shortened
from ...models.gold import Gold
from ...models.transitions import Path
from ...run import MAX_EVENTS, Run, run_beside
from ...trace.scores import SCORE
from ...views.parser_stacks import Act, phrase, stack_of_phrases
from ..dependency.states import Signature
from ..dependency.why_not import Fate, fate
from .stacks import STACKS

MOST_STEPS = 100  # that are drawn
_MOST_NAMED = 3  # trees of a stack


@dataclass(eq=False)
class Hypothesis:
    """A hypothesis, or a state of the DP beam. It is also the top cell of its stack."""

    item: Hashable
    step: int
    ways: list[tuple[int, Any]]  # each path or derivation of it, with the time at which it arrives
    best: Any  # the best of those
    dropped: int | None  # the time of its prune
    built: bool  # a lazy search prunes hypotheses without making them
    tails: list[Hypothesis] = field(default_factory=list)  # that can lie under its top
    head: int = -1  # of its top tree
    depth: int = 0
    rank: int = 0  # in its step, from 0
    trees: int = 1  # in how many ways its top tree is built
    stacks: int = 1  # and its whole stack

    @property
    def born(self) -> int:
        return self.ways[0][0]

    @property
    def score(self) -> float:
        return float(self.best.score)

    @property
    def end(self) -> int:
        """Count the words that it has read."""
        return (self.step + self.depth) // 2


@dataclass
class Round:
    """One step of a beam search. Its times are steps of the log."""

    begins: int
    ends: int | None  # None if the log stops before it does
    nodes: list[Hypothesis] = field(default_factory=list)
    kept: list[Hypothesis] = field(default_factory=list)

    @cached_property
    def ranked(self) -> list[Hypothesis]:
        kept = set(self.kept)
        return self.kept + sorted((x for x in self.nodes if x not in kept), key=lambda x: -x.score)

    @property
    def stacks(self) -> int:
        return sum(x.stacks for x in self.kept)


class Record:
    """With `coded`, a hypothesis is called by its step and rank, as released lessons call it."""

    def __init__(self, run: Run, gold: Gold | None, coded: bool = False) -> None:
        history, self.run, self.coded = run.history, run, coded
        self.merging = any(isinstance(fact, Signature) for fact in run.trace.facts)
        self.measure = SCORE if coded else run.measure
        self.system = run.job.system
        self.words = [shortened(word) for word in self.system.sentence.words]
        ends = history.steps_of("phase")
        self.rounds = [
            Round(before + 1, end) for before, end in zip([0, *ends], ends, strict=False)
        ]
        self.nodes: dict[Hashable, Hypothesis] = {}
        self.name, self.phrase = cache(self._name), cache(self._phrase)
        for item in history.lives:
            step = bisect_left(ends, history.born(item))
            if step == len(self.rounds):
                self.rounds.append(Round(max(ends, default=0) + 1, None))
            self.nodes[item] = x = self._hypothesis(item, step)
            self.rounds[step].nodes.append(x)
        for now in self.rounds:
            if now.ends:
                now.kept = [self.nodes[item] for item in history.event(now.ends).detail]
            for rank, x in enumerate(now.ranked):
                x.rank = rank
        self.fate = fate(gold, run.events) if gold else Fate(set(), None)
        # The step of the search that lost the gold tree.
        self.lost = None if self.fate.lost is None else bisect_left(ends, self.fate.lost + 1)

    @property
    def drawn(self) -> list[Round]:
        return self.rounds[: MOST_STEPS + 1]

    def _hypothesis(self, item: Any, step: int) -> Hypothesis:
        history = self.run.history
        life = history.lives[item]
        dropped = next((time for time, event in life if event.kind == "prune"), None)
        if isinstance(item, Path):
            born, first = life[0]
            x = Hypothesis(item, step, [(born, item)], item, dropped, first.kind == "push")
            if item.action >= 0:
                self._stack(x)
            return x
        ways = [(time, event.detail) for time, event in life if event.kind in ("push", "merge")]
        best = history.best(item)
        assert best
        x = Hypothesis(item, step, ways, best.detail, dropped, True)
        if step:
            self._graph(x)
        return x

    def _stack(self, x: Hypothesis) -> None:
        """Figure 3: a push points back to its parent; after a pop, to the parent's tail's tail."""
        parent, move = self.nodes[x.best.parent], self.system.actions[x.best.action].move
        if move in self.system.reading_moves:
            x.tails, x.head = [parent], parent.end
        else:
            [under] = parent.tails
            x.tails = under.tails  # there is none if the stack is empty again
            x.head = (parent if move == "left" and self.system.stacks_trees else under).head
        x.depth = x.tails[0].depth + 1 if x.tails else 0

    def _graph(self, x: Hypothesis) -> None:
        """A state points to its left states, and stands for every way down through them."""
        ways = [way for _, way in x.ways]
        lefts = [(self.nodes[way.left.state], way.right) for way in ways]
        below = (tail for left, right in lefts for tail in (left.tails if right else [left]))
        x.tails = list(dict.fromkeys(below))
        x.head, x.depth = x.best.config.top.head, x.tails[0].depth + 1
        x.trees = sum(y.trees * self.nodes[z.state].trees for y, z in lefts if z) or 1
        x.stacks = x.trees * sum(tail.stacks for tail in x.tails)

    @cached_property
    def twins(self) -> dict[int, Hypothesis]:
        """Find, by the time of a push, the earlier hypothesis that a DP beam would merge it
        with.
        """
        found: dict[int, Hypothesis] = {}
        if self.merging or not self.system.stacks_trees:
            return found
        signature, configs = Signature(self.run.job.model.features.reads), dict[Path, Any]()
        for now in self.drawn:
            first: dict[Hashable, Hypothesis] = {}
            for x in (each for each in now.nodes if each.built):
                path = x.best
                configs[path] = self.system.start()
                if x.step:
                    configs[path] = self.system.apply(configs[path.parent], path.action)
                twin = first.setdefault(signature.state(configs[path]), x)
                if twin is not x:
                    found[x.born] = twin
        return found

    def before(self, now: Round) -> Round:
        """Find the step before this one. The first has only itself."""
        return self.rounds[max(0, now.nodes[0].step - 1)]

    def graph_cell(self, x: Hypothesis) -> Hypothesis:
        """Give the first of the hypotheses that a DP beam would make one with it."""
        return self.twins.get(x.born, x)

    def parent(self, way: Any) -> Hypothesis:
        """Give the hypothesis of the beam whose extension made this path or derivation."""
        return self.nodes[(way.right or way.left).state if self.merging else way.parent]

    def act(self, way: Any) -> Act:
        """Describe the last action of a path or a derivation."""
        move, label = self.system.actions[way.action]
        parent = self.parent(way)
        front = self.words[min(parent.end, len(self.words) - 1)]
        if move == "shift":
            return Act(move, "", front, "")
        pair = self.words[parent.head], front
        if self.system.stacks_trees:
            under = self.nodes[way.left.state] if self.merging else parent.tails[0]
            pair = self.words[under.head], self.words[parent.head]
        return Act(move, label, *(pair[::-1] if move == "right" else pair))

    def values_copied(self, x: Hypothesis) -> int:
        """Count what a copying parser writes to make it: its parent's stack and arcs."""
        return self.parent(x.best).depth + self._array_cells if x.built and x.step else 0

    @cached_property
    def _array_cells(self) -> int:
        system = self.system
        return int(STACKS["copy"][system.name](system.sentence, system.actions).array_cells)

    def _phrase(self, x: Hypothesis, most: int = 4) -> str:
        if not self.system.stacks_trees:
            return self.words[x.head]
        return phrase(self.words, x.tails[0].end, x.end, x.head, most)

    def tops(self, x: Hypothesis) -> list[Hypothesis]:
        """List the top few cells of one of its stacks, bottom first."""
        found = [x] if x.depth else []
        while 0 < len(found) <= _MOST_NAMED and found[0].depth > 1:
            found.insert(0, found[0].tails[0])
        return found

    def _name(self, x: Hypothesis) -> str:
        if not self.coded:
            phrases = [self.phrase(each) for each in self.tops(x)]
            return stack_of_phrases(phrases, 1 if len(x.tails) > 1 else _MOST_NAMED)
        if self.merging:
            i, j = x.best.config[:2]
            return f"{self.code(x)} {self.words[x.head]}[{i},{j}]" if j else f"{self.code(x)} start"
        words = " ".join(self.words[each.head] for each in self.tops(x)[-_MOST_NAMED:])
        return f"{self.code(x)} [{'… ' if x.depth > _MOST_NAMED else ''}{words}]"

    def code(self, x: Hypothesis) -> str:
        if not self.coded:
            return self.name(x)
        letters, index = "", x.rank
        while index >= 0:
            index, last = divmod(index, 26)
            index, letters = index - 1, ascii_lowercase[last] + letters
        return f"{x.step}{letters.upper() if self.merging else letters}"

    def star(self, x: Hypothesis) -> str:
        return " ★" if x.item in self.fate.on_track else ""


def below(tops: Iterable[Hypothesis]) -> list[Hypothesis]:
    """List these cells and all that their pointers reach, but not the empty stack."""
    found = list(tops)
    seen = set(found)
    for x in found:
        new = [tail for tail in x.tails if tail not in seen]
        seen.update(new)
        found += new
    return [x for x in found if x.depth]


def companion_run(run: Run) -> Run:
    """Run the other beam on the same input, for as many steps as are drawn."""
    most = min(run.job.options["max-items"], run.job.options["width"] * (MOST_STEPS + 1))
    record = min(MAX_EVENTS, max(20_000, 2 * len(run.events)))
    return run_beside(run, run.algorithm.companion, {"max-items": most}, record)
