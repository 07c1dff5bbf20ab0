"""One run with recording off, reduced to what a page shows of it."""

from dataclasses import dataclass

from ..run import Run
from ..setups import Setup
from ..views.draw.trees import arcs_of, draw_dependencies, draw_trees, nodes_of, size_of
from ..views.exports.stills import still_of, svg
from .past_budget import comparison
from .rows import Row

_MOST_DRAWN = 60  # words
_MOST_NODES = 400


@dataclass(frozen=True)
class Summary:
    status: str
    message: str
    warnings: list[str]
    seconds: float
    length: int | None  # in words; None for a lattice or a hypergraph
    logprob: float | None
    is_probability: bool  # a perceptron's score is none
    counters: dict[str, int]
    options: dict[str, object]
    result: str  # the tree or the heads, as text
    drawing: str  # the same as SVG, unless it is too large to draw
    comparison: list[Row]  # with and without sharing, if the algorithm has both


def summarise(setup: Setup) -> Summary:
    run = setup.run(record=False)
    words = getattr(run.job.input, "words", ())
    is_sentence = not run.algorithm.read and not setup.lattice
    heads = "heads: " + " ".join(map(str, run.heads)) if run.heads else ""
    return Summary(
        run.status,
        run.message,
        run.warnings,
        run.seconds,
        len(words) if is_sentence else None,
        None if run.job.lacks_probabilities else run.answer.extra.get("score", run.logprob),
        getattr(run.job.source, "learner", "maxent") == "maxent"
        and "score" not in run.answer.extra,
        dict(run.counters),
        dict(run.job.options),
        str(run.tree) if run.tree else heads,
        _drawing(run),
        comparison(run),
    )


def _drawing(run: Run) -> str:
    if run.tree and len(run.tree.leaves()) <= _MOST_DRAWN:
        roots = [nodes_of(run.tree)]
        return svg(still_of("", draw_trees(roots))) if size_of(roots) <= _MOST_NODES else ""
    if run.heads and len(run.heads) <= _MOST_DRAWN:
        words = run.answer.extra.get("words", run.job.sentence.words)
        picture = draw_dependencies(words, arcs_of(run.heads, run.answer.labels))
        return svg(still_of("", picture))
    return ""
