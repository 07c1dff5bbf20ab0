"""MaxEnt training and best-first search on the Penn sample and on English EWT.

The peer of each search is greedy parsing with the same model.
"""

import resource
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from statistics import fmean

from engine import parse
from engine.corpora import load_split
from engine.dependency.evaluation import Attachment
from engine.dependency.model import Model
from engine.dependency.training import train
from engine.grammar import Sentence

from .common import DATA, print_table

CORPORA = {"penn": DATA / "nltk_data", "ewt": DATA / "ud" / "english-ewt"}
SEARCHES: dict[str, tuple[str, dict[str, object]]] = {
    "greedy": ("greedy", {}),
    "lazy DP": ("dp-best-first", {"lazy": True}),
    "DP": ("dp-best-first", {}),
    "without DP": ("best-first", {}),
}
BUDGET = 200_000
SENTENCES = 300
REPEATS = 3


def measure(corpus: str) -> None:
    wall, cpu = time.perf_counter(), time.process_time()
    training, test = load_split(CORPORA[corpus], "dependencies")
    trained = train(training)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    print(
        f"\n{corpus}: read and trained in {cpu:.0f} s of CPU ({wall:.0f} s by the clock) "
        f"and {peak / 1e6:,.0f} MB, on {trained.used:,} trees; "
        f"{trained.non_projective:,} non-projective. Tagger: {tagging(trained.model, test):.1%}.\n"
    )
    compare(trained.model, test[:SENTENCES])


def tagging(model: Model, test: Sequence[Sentence]) -> float:
    return fmean(
        guess == gold
        for s in test
        for guess, gold in zip(model.fill_tags(s.words, [None] * len(s)), s.tags or (), strict=True)
    )


def compare(model: Model, test: Sequence[Sentence]) -> None:
    """The searches take turns on each sentence, so that a busy machine slows them alike."""
    attachments = {name: Attachment() for name in SEARCHES}
    pushes, seconds = dict.fromkeys(SEARCHES, 0), dict.fromkeys(SEARCHES, 0.0)
    finished = agreed = 0
    for sentence in test:
        scores = {}
        for name, (algorithm, options) in SEARCHES.items():
            times = []
            for _ in range(1 if algorithm == "best-first" else REPEATS):
                started = time.process_time()
                run = parse(model, sentence, algorithm, options | {"max-items": BUDGET})
                times.append(time.process_time() - started)
            seconds[name] += min(times)
            pushes[name] += run.counters["push"]
            attachments[name].add(sentence, run.answer)
            scores[name] = run.logprob
            del run  # off the next search's clock
        if (best := scores["without DP"]) is not None:
            finished += 1
            agreed += all(abs((scores[name] or 0) - best) < 1e-9 for name in ("DP", "lazy DP"))
    print_table(
        ["search", "attachment", "pushes a sentence", "ms a sentence", "time ÷ greedy's"],
        (
            [
                name,
                f"{attachments[name].scores['uas']:.2%}",
                f"{pushes[name] / len(test):,.0f}",
                f"{1000 * seconds[name] / len(test):.2f}",
                f"{seconds[name] / seconds['greedy']:.2f}",
            ]
            for name in SEARCHES
        ),
    )
    print(
        f"\nWithout DP, {finished} of {len(test)} sentences finish within {BUDGET:,} states. "
        f"Both DP searches have the same model score on {agreed} of those.",
        flush=True,
    )


if __name__ == "__main__":
    for corpus in sys.argv[1:] or CORPORA:
        with ProcessPoolExecutor(1) as process:  # so that each has its own peak of memory
            process.submit(measure, corpus).result()
