"""What the benchmarks share."""

import gc
import os
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from engine.experiments.papers.findings import Section
from engine.experiments.papers.report import as_markdown
from engine.paths import ROOT

DATA = Path(os.environ.get("PARSESCOPE_DATA", ROOT.parent / "shared" / "data"))


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The least processor time of several runs."""
    times = []
    for _ in range(repeats):
        gc.collect()
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def print_section(section: Section) -> None:
    """A part of one of the papers' experiments."""
    print(section.method, *map(as_markdown, section.tables), sep="\n\n", end="\n\n")
    for claim in section.claims:
        print(f"{claim.paper} {claim.verdict.capitalize()}: {claim.here}")
    print(flush=True)
