"""What it takes to get from a run to its scene as JSON, beside an earlier checkout if one is named.

A page can show its first picture before the scene is whole. Both are timed.
Times are processor time, the least of several fresh processes, which take turns.
"""

import json
import os
import subprocess
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import psutil

from engine.limits import MB
from engine.paths import ROOT

from .common import print_table

Inputs = dict[str, Any]  # the fields of a `Setup`
Costs = dict[str, float]

_PROBE = Path(__file__).with_name("scene_probe.py")
_SHORT = "I saw the man with a dog in the park by the lake"
_LONG = f"{_SHORT} near a house on the hill with a view of the sea"


def ambiguous(words: int, algorithm: str = "agenda", **options: Any) -> Inputs:
    grammar, sentence = "S -> S S | a", "a " * words
    return {"algorithm": algorithm, "grammar": grammar, "sentence": sentence, "options": options}


def tagged(algorithm: str, sentence: str, view: str = "", **options: Any) -> Inputs:
    fields = {"algorithm": algorithm, "sentence": sentence, "view": view, "options": options}
    return fields | {"model": "bundled:tags"}


# Each with the events to keep. With none, it is what a page does, the run included.
_SCENES = {
    "agenda, 48 words": (ambiguous(48, stop="exhaust"), 50_000),
    "beam of 8, 25 words": (tagged("beam", _LONG, width=8), 50_000),
    "DP beam of 8, 25 words": (tagged("dp-beam", _LONG, width=8), 50_000),
    "blow-up, 13 words": (tagged("dp-best-first", _SHORT, "Blow-up", temperature=4.0), 0),
    "blow-up, 25 words": (tagged("dp-best-first", _LONG, "Blow-up", temperature=4.0), 0),
    "the same, under best-first": (tagged("best-first", _LONG, "Blow-up", temperature=4.0), 0),
}
_MANY_ITEMS: dict[str, Any] = {"max-items": 400_000}
_GROWING = {
    "agenda": ambiguous(110, stop="exhaust"),
    "cky": ambiguous(150, "cky"),
    "best-first": tagged("best-first", _LONG, temperature=6.0, **_MANY_ITEMS),
    "beam": tagged("beam", _LONG, width=3_000),
}


def probe(checkout: Path, inputs: Inputs, events: int) -> Costs:
    command = [sys.executable, "-B", "-P", str(_PROBE), json.dumps([inputs, events])]
    environment = os.environ | {"PYTHONPATH": str(checkout), "OPENBLAS_NUM_THREADS": "1"}
    costs: Costs = json.loads(subprocess.check_output(command, cwd=checkout, env=environment))
    return costs


def side_by_side(checkouts: Sequence[Path], turns: int) -> None:
    rows = []
    for name, case in _SCENES.items():
        rounds = [[probe(checkout, *case) for checkout in checkouts] for _ in range(turns)]
        best = [_least(each) for each in zip(*rounds, strict=True)]
        for checkout, costs in zip(checkouts, best, strict=True):
            shares = (f"{costs[time] / best[-1][time]:.2f}" for time in ("first", "seconds"))
            rows.append([name, checkout.name, *_figures(costs), " and ".join(shares)])
    print_table(["scene", "checkout", *_HEADER, "the two times against the last checkout"], rows)


def _least(tries: Sequence[Costs]) -> Costs:
    return {name: min(costs[name] for costs in tries) for name in tries[0]}


def growth() -> None:
    rows = [
        [name, *_figures(probe(ROOT, inputs, events))]
        for name, inputs in _GROWING.items()
        for events in (50_000, 500_000)
    ]
    print_table(["parser", *_HEADER], rows)


_HEADER = ["events", "first picture s", "whole s", "µs an event", "memory MB", "offline file MB"]


def _figures(costs: Costs) -> list[str]:
    seconds, events = costs["seconds"], costs["events"]
    sizes = f"{costs['memory'] / MB:,.0f}", f"{costs['file'] / MB:.2f}"
    times = f"{costs['first']:.2f}", f"{seconds:.2f}", f"{1e6 * seconds / events:.0f}"
    return [f"{events:,}", *times, *sizes]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("earlier", nargs="*", type=Path, help="the folder of another checkout")
    parser.add_argument("--growth", action="store_true", help="usual logs, and ten times as long")
    parser.add_argument("--turns", type=int, default=5, help="processes for each figure")
    arguments = parser.parse_args()
    if arguments.growth:
        growth()
    else:
        side_by_side([ROOT, *(folder.resolve() for folder in arguments.earlier)], arguments.turns)
    print(f"\nLoad average: {psutil.getloadavg()[0]:.1f}.")


if __name__ == "__main__":
    main()
