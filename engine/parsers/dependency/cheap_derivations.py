"""The derivations that cost no more than the best parse, walked a level at a time."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ...declaration import Job
from ...models.transitions import Config, Legal, Path
from ...trace.scores import SLACK
from .thinning import Floats, Integers, thinned


class Level(NamedTuple):
    """Derivations with the same number of actions."""

    paths: list[Path]
    scores: Floats
    weights: Floats  # how many each stands for
    actions: list[tuple[Legal, Sequence[float]]]  # those that each can take, with their scores
    branches: Integers  # how many they are


class CheapDerivations:
    def __init__(self, job: Job, best: Sequence[int], check: Callable[[], None]) -> None:
        self.system, self.scores, self.check = job.system, job.scores, check
        self.kernel = job.model.features.kernel
        self._scored: dict[Any, tuple[Legal, Sequence[float]]] = {}
        self.goal = goal = Path(self.system.start())
        self.root = self._level([goal], np.zeros(1), np.ones(1))
        for action in best:
            legal, scores = self._actions(goal.config)
            score = goal.score + scores[legal.index(action)]
            self.goal = goal = Path(self.system.apply(goal.config, action), score, action, goal)
        self.least = goal.score - SLACK

    def _actions(self, config: Config) -> tuple[Legal, Sequence[float]]:
        atoms = self.system.atoms(config)
        key = self.kernel(atoms), config.start > 0, config.end
        if (found := self._scored.get(key)) is None:
            legal = self.system.legal(config)
            found = self._scored[key] = legal, self.scores(atoms, legal) if legal else ()
        return found

    def _level(self, paths: list[Path], scores: Floats, weights: Floats) -> Level:
        actions = [self._actions(x.config) for x in paths]
        branches = np.array([len(legal) for legal, _ in actions], int)
        return Level(paths, scores, weights, actions, branches)

    def walk(
        self, level: Level, width: int, random: np.random.Generator | None = None
    ) -> list[Level]:
        """The levels from this one down, and then an empty one.

        With no `random` nothing is thinned: it ends at the level whose children are too many.
        """
        levels, apply = [level], self.system.apply
        while paths := level.paths:
            self.check()
            if self.system.is_final(paths[0].config):
                self.goal = min(self.goal, *paths, key=_costs_backwards)
            legals, gains = zip(*level.actions, strict=True)
            parents = np.arange(len(paths)).repeat(level.branches)
            actions = np.fromiter(chain(*legals), int)
            scores = level.scores[parents] + np.fromiter(chain(*gains), float)
            kept = np.flatnonzero(scores >= self.least)
            weights = level.weights[parents[kept]]
            if len(kept) > width:
                if random is None:
                    break
                words = np.array([x.config.end for x in paths])[parents] + (actions == 0)
                sample, weights = thinned(scores[kept], weights, words[kept], width, random)
                kept = kept[sample]
            chosen = zip(*(each[kept].tolist() for each in (parents, actions, scores)), strict=True)
            children = [
                Path(apply(paths[k].config, a), score, a, paths[k]) for k, a, score in chosen
            ]
            levels.append(level := self._level(children, scores[kept], weights))
        return levels

    def pushed(self, levels: Iterable[Level]) -> tuple[float, ...]:
        """The start, and then the children of each level's derivations that are popped."""
        counts = [1.0]
        for level in levels:
            popped = level.scores > self.goal.score
            for k in np.flatnonzero(level.scores == self.goal.score):
                popped[k] = _popped_before(level.paths[k], self.goal)
            counts.append(float((level.weights * level.branches)[popped].sum()))
        return tuple(counts)


def _costs_backwards(x: Path | None) -> list[float]:
    """The queue pops the cheapest, and of equals the one whose parent it popped first."""
    costs = []
    while x:
        costs.append(-x.score)
        x = x.parent
    return costs


def _popped_before(x: Path | None, goal: Path | None) -> bool:
    while x and goal and x.score == goal.score:
        x, goal = x.parent, goal.parent
    return x is None or goal is None or x.score > goal.score
