"""The scene of iterative CKY: each edge with its estimate, against the threshold of its pass."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from heapq import nlargest
from itertools import pairwise

from ...base.wording import bold, plural, probability
from ...grammar import Edge
from ...run import Run, parse
from ...trace import SLACK, Event
from ...trace.scores import LOG_PROBABILITY
from ...views.draw.panels import Element, Later, Panel, Tab, Table
from ...views.draw.picture import BOX, LINE, ROOM_WIDTH, Picture, box_width, pin
from ...views.moves import Move, Term, term_of
from ...views.scene import Scene
from ..charts.view import left_out
from .estimates import Estimate
from .outside import ESTIMATE, draw_estimates, outside_panel
from .search import NO_THRESHOLD, Bound, Pass, Passes
from .summaries import ContextSummary
from .view import filling, grammar_tab, tree_tab, triangle
from .wording import built

_MOST_TESTS = 600  # that are drawn
_MOST_BARS = 6
_MOST_PASSES = 200  # that are listed
_WIDTH = 230
_FIGURE = 62  # the room for a bar's figure
_CLEAR = 4  # the least distance from the end of a bar to the threshold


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
    draw_estimates(picture, scene)
    chart = Panel("Chart", picture, note=left_out(len(edges), len(scene.lives)), titled=False)
    test = _test_panel(scene)
    test.weight = _WIDTH / max(_WIDTH, min(picture.width, ROOM_WIDTH))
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
    scene.footer = [_doom(scene)]
    return scene


def _doom(scene: Scene) -> Element:
    """Say that a pass will fail, from when it has pruned every edge over some word."""
    verdict = Element().at(0, "hidden")
    for start, stop in pairwise([*scene.marks["pass"], scene.end + 1]):
        tests = [(step, scene.history.event(step)) for step in range(start, stop)]
        tags = [(at, e) for at, e in tests if e.antecedents and e.antecedents[0].is_word]
        kept = {event.item.span for _, event in tags if event.kind == "push"}
        bare = {event.item.span: at for at, event in tags if event.item.span not in kept}
        verdict.at(start, "hidden")
        for span, step in [*bare.items()][:1]:
            verdict.at(step, "bad", f"This pass will fail: {scene.words(*span)} has no edge left.")
    return verdict


def _asked(bound: Bound) -> str:
    against = f"against the threshold {probability(bound.threshold)}"
    return f"estimate {probability(bound.estimate)}, {against}"


def _moves(scene: Scene) -> Iterator[Move]:
    failed, pruned = None, list[Event]()
    for step, event in scene.steps():
        pruned = [] if event.line == "pass" else pruned
        if event.kind == "prune":
            pruned.append(event)
        if event.line == "pass":
            yield _new_pass(step, event.detail_as(float), failed)
        elif event.kind in ("push", "prune"):
            yield _tested(scene, step)
        elif event.kind == "merge":
            yield built(scene, step)
        elif event.kind == "goal":
            says = "This parse reaches the threshold, and no pruned edge could. So it is the best."
            goal = term_of(scene, event.item, step)
            yield Move(step, "done", "look for a parse in the top cell", says, (), goal)
        elif isinstance(event.detail, Pass):
            failed = event.detail
            nearest = nlargest(1, pruned, _margin)
            says = "The threshold pruned nothing that a parse could use, so there is none."
            if event.line == "lower":
                says = "The blue edge might have helped, but it was pruned."
                for bound in (each.detail_as(Bound) for each in nearest):
                    own, rest, best = map(probability, (bound.inside, bound.estimate, bound.reach))
                    says += f"\nIts best case, {own} × estimate {rest} = {best}, was too low."
            says = f"The top cell has no {scene.run.job.goal.label}. {says}"
            used = [each.item for each in nearest]
            yield Move(step, "no parse", "look for a parse in the top cell", says, used=used)


def _new_pass(step: int, threshold: float, failed: Pass | None) -> Move:
    new = Term("threshold", probability(threshold))
    says = "An edge is kept only if a parse that has it might be this probable."
    if not failed:
        return Move(step, "pass 1", "set the first threshold", says, (), new)
    old = Term("old threshold", probability(failed.threshold))
    says = f"Pass {failed.number} found no parse. So the threshold drops, to let more edges "
    says += "through, and the chart starts again."
    coming = "lower the threshold, and start again with an empty chart"
    return Move(step, f"pass {failed.number + 1}", coming, says, [old], new, relations=["<"])


def _tested(scene: Scene, step: int) -> Move:
    """Make the move that builds an edge, and then keeps or prunes it."""
    event, making = scene.history.event(step), built(scene, step)
    bound, name = event.detail_as(Bound), scene.name(event.item)
    verb = "keep" if event.kind == "push" else "prune"
    *parts, rule = making.premises
    product = f"{' × '.join(term.figure for term in making.premises)} = " if parts else ""
    inside, rest, best = map(probability, (bound.inside, bound.estimate, bound.reach))
    says = f"{rule.label} gives {product}{inside}. So the best case is {inside} × estimate {rest}."
    if bound.estimate == -math.inf:
        says = f"No parse can use {event.item.label} at this place, so it is pruned."
    reach = Term(f"best case with {name}", best, event.item)
    used = [*(part.item for part in parts), ESTIMATE]
    move = Move(step, verb, making.coming, says, (), reach, used=used)
    if bound.threshold == NO_THRESHOLD:
        return move
    side = "<" if verb == "prune" else "ties with" if _margin(event) < SLACK else ">"
    threshold = Term("the threshold", probability(bound.threshold))
    return replace(move, premises=[threshold], relations=[side])


def _test_panel(scene: Scene) -> Panel:
    panel = Panel("Against the threshold", Picture(), titled=False)
    tests = scene.history.find("push", "prune")[: _MOST_TESTS + 1]
    opened = scene.history.find(line="pass") + scene.history.find("merge")
    scales: dict[str, float] = defaultdict(lambda: 1.0)  # by pass, the widest margin
    for _, event in tests:
        if abs(margin := _margin(event)) < math.inf:
            scales[event.container] = max(scales[event.container], abs(margin))
    last = tests.pop()[0] if len(tests) > _MOST_TESTS else scene.end + 1
    recent, pruned, bars = list[Event](), list[Event](), Picture()
    for step, event in sorted(tests + [each for each in opened if each[0] < last]):
        if event.kind == "merge":
            panel.show(step, Picture())  # the threshold has no say in it
            panel.show(min(scene.end, step + 1 + scene.history.relaxes(step)), bars)
            continue
        if event.line == "pass":
            threshold = event.detail_as(float)
            shown, recent = [_retested(each, threshold) for each in pruned[-_MOST_BARS:]], []
            pruned = []
        else:
            shown = recent = [*recent[1 - _MOST_BARS :], event]
            pruned += [event] * (event.kind == "prune")
        bars = _bars(scene, shown, scales[event.container])
        title = f"{event.container.capitalize()}: threshold {probability(threshold)}"
        bars.text(_WIDTH / 2, -LINE, title)
        whose = "Best cases of the latest edges" if recent else "What was pruned, looked at again"
        bars.text(_WIDTH / 2, -3 * LINE, bold(whose) if shown else "")
        panel.show(step, bars)
    if last <= scene.end:
        panel.end_with(last, Table(rows=[[f"Only the first {_MOST_TESTS} edges are drawn here."]]))
    return panel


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


def _bars(scene: Scene, tests: Sequence[Event], scale: float) -> Picture:
    """Draw how probable a parse with each edge could be, on a log scale around the threshold."""
    picture, names = Picture(), [scene.name(event.item) for event in tests]
    left, bottom = box_width("NP[0,0]", *names), _MOST_BARS * BOX
    half = max(40, (_WIDTH - left - _FIGURE) / 2)
    pin(picture, 0, -4 * LINE, _WIDTH, bottom + LINE)
    for row, (name, event) in enumerate(zip(names, tests, strict=True)):
        y, item = (row + 0.5) * BOX, event.item if event is tests[-1] else None
        kept = event.kind == "push"
        share = max(-1, min(1, _margin(event) / scale))
        size = max(2, half + (half - _CLEAR) * share + (_CLEAR if kept else -_CLEAR))
        bar = picture.box(left + size / 2, y, "", size, LINE - 6, item=item, style="on-line")
        reach = probability(event.detail_as(Bound).reach)
        figure = picture.text(left + 2 * half + 6, y, reach, 0, "start", item=item)
        for shape in (bar, figure, picture.text(0, y, name, 0, "start", item=item)):
            shape.at(0, "done" if kept else "pruned").style += " gone"
    picture.path("M", (left + half, -LINE / 2), "L", (left + half, bottom), style="strong")
    picture.text(left + half - 6, bottom + LINE / 2, "pruned", 0, "end", style="quiet")
    picture.text(left + half + 6, bottom + LINE / 2, "kept", 0, "start", style="quiet")
    return picture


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
