"""Progress bars on standard error, one for each stage of a long command."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def progress_bars(log_seconds: float) -> Iterator[Callable[[str, int, int], None]]:
    """Gives a function of (stage, done, total). With no terminal it prints every `log_seconds`."""
    from tqdm import tqdm

    bars: list[Any] = []
    pause = 0.1 if sys.stderr.isatty() else log_seconds

    def show(stage: str, done: int, total: int) -> None:
        if not bars or bars[-1].desc != stage:
            if bars:
                bars[-1].close()
            bars.append(tqdm(desc=stage, total=total, mininterval=pause))
        bars[-1].update(done - bars[-1].n)

    try:
        yield show
    finally:
        for bar in bars:
            bar.close()
