"""The scene of iterative CKY: each edge with its estimate, against the threshold of its pass."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from heapq import nlargest
from itertools import islice

from ...base.wording import plural, probability
from ...grammar import Edge
from ...run import Run, parse
from ...trace import SLACK, Event
from ...trace.scores import LOG_PROBABILITY
from ...views.draw.panels import Element, KeyEntry, Later, Panel, Tab, Table
from ...views.draw.picture import ROOM_WIDTH, Picture, box_width, pin
from ...views.moves import Move, Term, draw_moves, term_of
from ...views.scene import Scene
from ...views.stack_rows import ROW
from ..charts.view import left_out
from .estimates import Estimate
from .outside import ESTIMATE, best_case_panel, outside_panel
from .search import NO_THRESHOLD, Bound, Pass, Passes
from .summaries import ContextSummary
from .view import filling, grammar_tab, tree_tab, triangle
from .wording import built

_MOST_MOVES = 600  # that are drawn against the threshold
_MOST_ROWS = 3
_MOST_PASSES = 200  # that are listed
_WIDTH = 290


def build_scene(run: Run) -> Scene:
    scene, edges, arcs = filling(run)
    estimate, starts = run.fact(Estimate), scene.history.steps_of(line="pass")
    scene.marks["pass"] = starts
    scene.facts = lambda e: {"Estimate": probability(estimate(e))} if isinstance(e, Edge) else {}
    scene.estimate = lambda step: _asked(scene.history.event(step).detail_as(Bound))
    scene.moves = _moves(scene)
    in_logs = replace(run.algorithm, measure=LOG_PROBABILITY)
    scene.formerly = lambda: Scene(replace(run, algorithm=in_logs))
    picture = triangle(scene, edges, lambda event: event.score or 0.0)
    if picture.width > ROOM_WIDTH:  # there is no room for the probabilities
        picture = triangle(scene, edges, lambda event: -math.inf)
    chart = Panel("Chart", picture, note=left_out(len(edges), len(scene.lives)), titled=False)
    test = Panel("Against the threshold", Picture(), titled=False)
    test.key = [KeyEntry("A", "pruned", "pruned")]
    draw_moves(test, scene, partial(_against_threshold, scene), _MOST_MOVES)
    test.weight = _WIDTH / max(_WIDTH * 1.4, min(picture.width, ROOM_WIDTH))
    scene.tabs = [
        Tab("Chart", [chart, test], wide=True),
        Tab("Passes", Later(lambda: [_passes_panel(scene, starts)])),
        tree_tab(scene, arcs),
        grammar_tab(scene),
    ]
    if isinstance(estimate, ContextSummary):
        scene.tabs.insert(1, Tab("Outside tree", Later(lambda: [outside_panel(scene, estimate)])))
    else:
        scene.tabs[0].formerly = ["Outside tree"]
    scene.tabs.insert(0, Tab("Best case", Later(lambda: [best_case_panel(scene)]), wide=True))
    scene.footer = [_pass_now(scene)]
    return scene


def _pass_now(scene: Scene) -> Element:
    counter = Element().at(0, "hidden")
    for number, start in enumerate(scene.marks["pass"], 1):
        counter.at(start, "done", f"Pass {number}. Each pass with no parse lowers the threshold.")
    return counter


def _asked(bound: Bound) -> str:
    against = f"against the threshold {probability(bound.threshold)}"
    return f"estimate {probability(bound.estimate)}, {against}"


def _moves(scene: Scene) -> Iterator[Move]:
    failed, pruned, used = None, list[Event](), list[Edge]()
    for step, event in scene.steps():
        pruned = [] if event.line == "pass" else pruned
        if event.kind == "prune":
            pruned.append(event)
        if event.line == "pass" and failed:  # the first passes with its first edge
            yield replace(_new_pass(step, event.detail_as(float), failed), used=used)
        elif event.kind in ("push", "prune"):
            yield _tested(scene, step)
        elif event.kind == "merge":
            yield built(scene, step)
        elif event.kind == "goal":
            bar = probability(scene.history.event(scene.marks["pass"][-1]).detail_as(float))
            says = f"This parse reaches the threshold, {bar}. No parse with a pruned edge could."
            goal = term_of(scene, event.item, step)
            yield Move(step, "done", "end the pass, and return its parse", says, (), goal)
        elif isinstance(event.detail, Pass):
            failed = event.detail
            nearest = nlargest(1, pruned, _margin)
            says = "The threshold pruned nothing that a parse could use, so there is none."
            if event.line == "lower":
                says = "A pruned edge, such as the blue one, might have led to one."
            says = f"This pass has no {scene.run.job.goal.label} over the whole sentence.\n{says}"
            used = [each.item for each in nearest]
            yield Move(step, "no parse", "look for a whole parse", says, used=used)


def _new_pass(step: int, threshold: float, failed: Pass) -> Move:
    new = Term("threshold", probability(threshold))
    old = Term("old threshold", probability(failed.threshold))
    says = f"Pass {failed.number} pruned edges like the blue one, and found no parse. "
    says += "So the threshold drops."
    coming = "lower the threshold, and start again with an empty chart"
    return Move(step, f"pass {failed.number + 1}", coming, says, [old], new, relations=["<"])


def _tested(scene: Scene, step: int) -> Move:
    """Make the move that builds an edge, and then keeps or prunes it."""
    event = scene.history.event(step)
    bound = event.detail_as(Bound)
    best = probability(bound.reach)
    if bound.estimate == -math.inf:
        says = f"No parse can use {event.item.label} at this place, so it is pruned."
    elif event.kind == "prune":
        says = f"Even the best parse with it, {best}, is under the threshold. So it is pruned."
    elif bound.threshold == NO_THRESHOLD:
        says = "This pass has no threshold, so it is kept."
    else:
        side = "level with" if _margin(event) < SLACK else "over"
        scores = "It scores" if event.item == scene.run.job.goal else "A parse with it might score"
        says = f"{scores} {best}, {side} the threshold. So it is kept."
    verb = "keep" if event.kind == "push" else "prune"
    return replace(
        built(scene, step, says), verb=verb, says=says, used=[ESTIMATE], lost=verb == "prune"
    )


def _against_threshold(scene: Scene, move: Move) -> Picture:
    """Rank the pass's latest edges by their best cases, with a line at the threshold."""
    if scene.history.event(move.end).kind == "merge":  # the threshold has no say in it
        return Picture()
    start = max(at for at in scene.marks["pass"] if at <= move.end)
    threshold = scene.history.event(start).detail_as(float)
    tests = (e for e in reversed(scene.events[start : move.end]) if e.kind in ("push", "prune"))
    if start == move.end:  # nothing is built yet, so look again at what the last pass pruned
        before = max((at for at in scene.marks["pass"] if at < start), default=0)
        pruned = (event for event in scene.events[before:start] if event.kind == "prune")
        tests = (_retested(event, threshold) for event in nlargest(_MOST_ROWS, pruned, _margin))
    latest = (_improved(scene, event, move.end) for event in islice(tests, _MOST_ROWS))
    shown = sorted(latest, key=lambda e: (e.kind == "prune", -_margin(e)))
    picture, kept = Picture(), sum(event.kind == "push" for event in shown)
    left = box_width("NP[0,0]", *(scene.name(event.item) for event in shown))
    picture.text(left + 10, -ROW, "best case", align="start", style="quiet")
    for number, event in enumerate(shown):
        bound, y = event.detail_as(Bound), (number + (number >= kept)) * ROW
        item = None if any(term.item == event.item for term in move.premises) else event.item
        box = picture.box(left / 2, y, scene.name(event.item), left, item=item)
        box.at(0, "done" if number < kept else "pruned")
        picture.text(left + 10, y, probability(bound.reach), align="start")
    line = f"threshold {probability(threshold)}"
    for shape in picture.divider(line, kept * ROW, max(_WIDTH - 70, picture.width)):
        shape.at(0, "good")
    pin(picture, 0, -1.5 * ROW, _WIDTH - 70, (_MOST_ROWS + 0.5) * ROW)
    return picture


def _improved(scene: Scene, test: Event, step: int) -> Event:
    """Give an edge's test with the score that the edge has reached in that pass by a step."""
    life = (e for at, e in scene.lives[test.item] if at <= step and e.container == test.container)
    inside = max((e.score or 0.0 for e in life if e.kind == "relax"), default=None)
    if inside is None or test.kind == "prune":
        return test
    return test._replace(detail=test.detail_as(Bound)._replace(inside=inside))


def _retested(event: Event, threshold: float) -> Event:
    """Give what would have become of an edge under another threshold."""
    bound = event.detail_as(Bound)._replace(threshold=threshold)
    kept = bound.reach >= threshold and bound.estimate > -math.inf
    return event._replace(kind="push" if kept else "prune", detail=bound)


def _margin(event: Event) -> float:
    """Give the log of the factor by which an edge's best hope exceeds the threshold."""
    bound = event.detail_as(Bound)
    unlimited = bound.threshold == NO_THRESHOLD and event.kind == "push"
    return math.inf if unlimited else bound.reach - bound.threshold


def _passes_panel(scene: Scene, starts: Sequence[int]) -> Panel:
    """List the passes as the paper's Table 1 does, and then the edges that plain CKY keeps."""
    run, table = scene.run, Table(["Pass", "Threshold", "Edges kept", "Parse"])
    ends = [*(start - 1 for start in starts[1:]), scene.end]
    logged = list(zip(run.fact(Passes).done, starts, ends, strict=False))
    for done, start, end in logged[-_MOST_PASSES:]:
        known = [
            Element(text).at(start) for text in (str(done.number), probability(done.threshold))
        ]
        found = f"{done.edges:,}", "found" if done.parsed else "none"
        table.rows.append([*known, *(Element(text).at(end) for text in found)])
    panel = Panel("Passes", table)
    if run.status != "budget":
        plain = parse(run.job.grammar, run.job.sentence, "cky", {"max-seconds": 2})
        total = f"All passes keep {plural(run.counters['items'], 'edge')}."
        total += (
            "" if plain.status == "budget" else f" Plain CKY keeps {plain.counters['items']:,}."
        )
        panel.caption = Element(total).at(scene.end)
    return panel
