"""A whole search as dots: a row for each number of actions, and a dot for each item."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from ..dependency.states import State
from ..dependency.transitions import Path
from ..run import Run
from ..trace import Event
from .best_first_narration import Again
from .panels import Panel
from .picture import LINE, Picture, Shape
from .scene import Scene
from .state_chart import derived_from

_MOST_DOTS = 600  # in each picture
_MOST_ROWS = 120
_WIDTH = 410


def row_of(x: Any) -> int:
    """How many actions a derivation has: a shift for each word, less a reduce for each tree."""
    config, trees = x.config, 0
    while config[1] and trees < _MOST_ROWS:
        config, trees = config[3], trees + 1
    return int(2 * x.config[1] - trees)


class SearchDots:
    """Draws both searches to one scale: a row for each action, and a dot for each item."""

    def __init__(
        self,
        made: Scene,
        state_of: Mapping[Path, State],
        tones: Mapping[State, str],
        logs: Sequence[Sequence[Event]],
    ) -> None:
        self.made = made
        self.state_of = state_of
        self.tones = tones
        self.drawn: set[Hashable] = set()
        self.row = {item: row_of(life[0][1].detail) for item, life in made.lives.items()}
        self.rows = min(max(self.row.values(), default=0) + 1, _MOST_ROWS)
        self.pitch = max(LINE, min(34, 440 / self.rows))
        widest = max(len(row) for log in logs for row in self._by_row(log))
        self.gap = min(26, _WIDTH / max(widest, 1))

    def _by_row(self, log: Sequence[Event]) -> list[list[Hashable]]:
        """The items to draw: every row gets the same share of dots, popped items first."""
        rows: list[list[Hashable]] = [[] for _ in range(self.rows)]
        answer = set(derived_from(log))
        popped = {event.item for event in log if event.kind == "pop"}
        items = dict.fromkeys(e.item for e in log if not isinstance(e.item, Again))
        for item in sorted(items, key=lambda item: (item not in answer, item not in popped)):
            if self.row[item] < self.rows:
                rows[self.row[item]].append(item)
        share = _WIDTH // 7
        while share > 3 and sum(min(len(row), share) for row in rows) > _MOST_DOTS:
            share -= 1
        return [row[:share] for row in rows]

    def panel(self, title: str, log: Sequence[Event], run: Run) -> Panel:
        made, picture = self.made, Picture()
        dots: dict[Hashable, Shape] = {}
        radius = max(3, min(6, self.gap / 2 - 1))
        for number, row in enumerate(self._by_row(log)):
            row.sort(key=lambda item: self._below(item, dots))
            for k, item in enumerate(row):
                x, y = (k - (len(row) - 1) / 2) * self.gap, number * self.pitch
                state = self.state_of.get(item) if isinstance(item, Path) else item
                if isinstance(item, Path):  # a halo, clear until its state is selected or current
                    halo = picture.dot(x, y, radius + 4, item=state, uses=[(state, [state])])
                    halo.style = "word"
                    halo.at(made.lives[item][0][0])
                dots[item] = picture.dot(x, y, radius, item=item, style=self.tones.get(state, ""))
                made.follow(dots[item])
        picture.shapes.sort(key=lambda shape: shape.style != "word")
        self.drawn.update(dots)
        self._links(picture, dots)
        self._tallies(picture, log)
        total = run.counters["items"]
        note = f"Drawn: {len(dots):,} of {total:,}." if len(dots) < total else ""
        return Panel(
            title + ", which hit its budget" * (run.status == "budget"), picture, note=note
        )

    def _below(self, item: Hashable, dots: Mapping[Hashable, Shape]) -> float:
        parents = self.made.lives[item][0][1].antecedents
        return dots[parents[-1]].x if parents and parents[-1] in dots else 0

    def _links(self, picture: Picture, dots: Mapping[Hashable, Shape]) -> None:
        """From the item that each derivation extends. Those that merge are dotted."""
        room = 2 * _MOST_DOTS
        for item, dot in dots.items():
            for step, event in self.made.lives[item]:
                tail = dots.get(event.antecedents[-1]) if event.antecedents else None
                if tail and (event.kind == "push" or (event.kind == "merge" and room > 0)):
                    room -= 1
                    style = "quiet" if event.kind == "push" else "dotted"
                    uses = [(item, event.antecedents)]
                    picture.link(tail, dot, arrow=False, uses=uses, style=style).at(step)

    def _tallies(self, picture: Picture, log: Sequence[Event]) -> None:
        """Live counts at the end of each row, of items drawn or not."""
        edge = _WIDTH / 2 + 8
        frame = ("M", (-edge, 0), "L", (edge, (self.rows - 1) * self.pitch))
        picture.path(*frame).at(0, "hidden")
        labels = [
            picture.text(edge + 44, number * self.pitch, "", 44, "end", style="quiet")
            for number in range(self.rows)
        ]
        counts: Counter[int] = Counter()
        for item in dict.fromkeys(e.item for e in log if not isinstance(e.item, Again)):
            if (row := self.row[item]) < self.rows:
                counts[row] += 1
                labels[row].at(self.made.lives[item][0][0], text=f"{counts[row]:,}")
