"""The parses of an ambiguous sentence: two side by side, each with its pages to turn."""

from __future__ import annotations

import math
from dataclasses import replace

from ..algorithms import companion
from ..base.errors import InputError
from ..base.wording import large_count
from ..declaration import Answer, Job
from ..grammar import Tree
from ..run import execute, make_job
from ..trace.scores import TYPED
from ..why_not.reading import place, use_name
from .draw.panels import KeyEntry, Panel, Tab, Table
from .draw.picture import BOX, ROOM_HEIGHT, Picture, Shape
from .draw.trees import Node, draw_trees, nodes_of, row_to_fit, size_of
from .scene import Scene

_MOST_WORDS = 40
_MOST_PARSES = 100
_MOST_OF_INFINITELY_MANY = 6  # each goes once more round a cycle
_MOST_NODES = 2_500  # over all the trees that are drawn
_BUDGETS = {"max-items": 10_000, "max-seconds": 5.0, "stop": "exhaust"}
_HEIGHT = ROOM_HEIGHT - 2 * BOX  # a title stands over each tree, and its rules under it


def add_parses(scene: Scene) -> None:
    """A second, complete search finds them, so this serves a parser that keeps only one."""
    run = scene.run
    if not run.tree or run.algorithm.needs != "grammar" or run.job.lattice.end > _MOST_WORDS:
        return
    most = max(2, min(_MOST_PARSES, _MOST_NODES // size_of([nodes_of(run.tree)])))
    answer = every_parse(run.job, most)
    trees = _returned_first_of_equals(answer.best or [], run.tree)
    if answer.parses == "infinite":
        del trees[_MOST_OF_INFINITELY_MANY:]
    if len(trees) < 2:
        return
    total = large_count(answer.parses) if isinstance(answer.parses, int) else "infinitely many"
    returned = next((n for n, (_, tree) in enumerate(trees) if tree == run.tree), None)
    if returned is not None and "parses" not in scene.outcome:
        is_best = run.job.grammar.weighted and not returned
        scene.outcome += f" It is {'the best' if is_best else '1'} of {total} parses."
    scored, measure = run.job.grammar.weighted, TYPED[run.job.weights]
    pictures = [_picture(run.job, tree) for _, tree in trees]
    first = returned or 0
    panels: list[Panel] = []
    for title, opens in (("Left", first), ("Right", 0 if first else 1)):
        panel = Panel(title, Table(rows=[["The parses are shown at the last step."]]))
        for n, ((score, _), picture) in enumerate(zip(trees, pictures, strict=True)):
            label = f"{n + 1} of {total} parses"
            label += f": {measure.noun} {measure.show(score)}" if scored else ""
            panel.add_page(f"{label} (returned)" if n == returned else label, picture)
        panel.show(scene.end, pictures[opens])
        meaning = "built by a rule that the other does not use there"
        panel.key = [KeyEntry("", meaning, style=f"strong tone{len(panels)}")]
        panels.append(panel)
    if answer.parses != len(trees):
        panels[1].note = f"The {'best' if scored else 'first'} {len(trees)} are drawn."
    scene.tabs.append(Tab("Parses", panels, wide=True, at_end=True))


def every_parse(job: Job, most: int) -> Answer:
    """Count the parses by a complete search, and list the best."""
    agenda = companion("grammar")
    options = make_job(agenda, job.source, (), _BUDGETS).options
    return execute(agenda, replace(job, options=options, count=True, best=most)).answer


def _returned_first_of_equals(
    best: list[tuple[float, Tree]], returned: Tree
) -> list[tuple[float, Tree]]:
    return sorted(best, key=lambda pair: (-round(pair[0], 8), pair[1] != returned))


def _picture(job: Job, tree: Tree) -> Picture:
    """Each node is a part that the player can look for in the other tree."""
    try:
        uses = iter(place(job, tree).uses())
    except InputError:  # its leaves no longer spell the input
        return draw_trees([nodes_of(tree)])
    by_lhs = job.grammar.by_lhs

    def drawn(node: Node, box: Shape, branches: list[Shape]) -> None:
        if node.style == "word":
            return
        use = next(uses)
        text = use_name(use)
        if job.grammar.weighted:
            same = (rule.logprob for rule in by_lhs[use.rule.lhs] if rule.rhs == use.rule.rhs)
            text += f"  {job.grammar.show(next(same, -math.inf))}"
        box.more["part"] = [" ".join(map(str, (use.head, *use.tails))), text]

    root = nodes_of(tree)
    return draw_trees([root], row=row_to_fit([root], _HEIGHT), drawn=drawn)
