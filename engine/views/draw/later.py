"""A tab's panels, drawn only once they are asked for, so that a first picture need not wait."""

import sys
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from .panels import Panel

EVERY_STEP = sys.maxsize


class Later(Sequence[Panel]):
    """`draw` may be called late or never, so it must change nothing else in the scene."""

    def __init__(self, draw: Callable[[], Sequence[Panel]]) -> None:
        self._draw = draw

    @cached_property
    def _panels(self) -> Sequence[Panel]:
        return self._draw()

    def __getitem__(self, index: Any) -> Any:
        return self._panels[index]

    def __len__(self) -> int:
        return len(self._panels)


class StepByStep(Later):
    """Panels that cost something for every step. `up_to(last)` may leave out the later ones."""

    def __init__(self, up_to: Callable[[int], Sequence[Panel]]) -> None:
        super().__init__(lambda: up_to(EVERY_STEP))
        self.up_to = up_to
