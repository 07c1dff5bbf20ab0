"""The scene of CKY and of iterative CKY: the triangle, the passes and the estimates."""

import math
from collections import defaultdict
from collections.abc import Sequence

from ...grammar import Edge
from ...parsers.chart.cky import Pass, Passes
from ...parsers.chart.estimates import Estimate
from ...run import Run, parse
from ...trace import Event
from ...trace.history import Arrival
from ...trace.scores import log_score
from ...wording import plural
from ..coming import next_line
from ..draw.later import Later
from ..draw.panels import Element, KeyEntry, Panel, State, Tab, Table
from ..draw.picture import HALF_WIDTH, Picture, box_width
from ..notation import score_key
from ..scene import Scene
from .agenda import left_out, most_relevant
from .cky_panels import grammar_tab, outside_panels, tree_tab
from .cky_triangle import triangle

_MOST_TABLES = 30  # of edges against the threshold; the last passes get them
_STRIP = 750  # pixels for the passes
_GAP = 6


def build_scene(run: Run) -> Scene:
    scene, edges, arcs = _filling(run)
    picture = triangle(scene, edges, lambda event: event.score or 0.0)
    key = [*_triangle_key(scene, edges), *score_key(scene)]
    chart = Panel("Chart", picture, key=key, note=left_out(len(edges), len(scene.lives)))
    scene.tabs = [Tab("Chart", [chart]), tree_tab(scene, arcs), grammar_tab(scene)]
    return scene


def iterative_scene(run: Run) -> Scene:
    scene, edges, arcs = _filling(run)
    estimate, passes = run.fact(Estimate), run.fact(Passes).done
    scene.marks["pass"] = starts = scene.steps_where(lambda event: event.line == "pass")
    scene.facts = lambda edge: {"Outside estimate": log_score(estimate(edge))}
    scene.estimate = lambda step: _estimate_and_threshold(scene, starts, step)
    picture = triangle(scene, edges, lambda event: event.detail.reach)
    key = [*_triangle_key(scene, edges), KeyEntry("−4.50", "inside + estimate, in logs")]
    key.append(KeyEntry("NP", "pruned (with no figure: in no tree)", "pruned"))
    note = left_out(len(edges), len(scene.lives))
    chart = Panel("Chart", picture, key=key, note=note, weight=5)
    outside = Later(
        lambda: outside_panels(scene, Panel("Chart", picture, key=key), estimate, edges)
    )
    scene.tabs = [
        Tab("Chart", [chart, _passes(scene, passes, starts)], "column"),
        Tab("Outside tree", outside, wide=True),
        tree_tab(scene, arcs),
        grammar_tab(scene),
    ]
    scene.side = [_against_threshold(scene, edges, starts)]
    return scene


def _filling(run: Run) -> tuple[Scene, list[Edge], list[Arrival]]:
    """The scene with no pictures yet, the edges to draw, and the last pass's derivations."""
    scene = Scene(run)
    scene.beats = scene.steps_where(lambda event: event.kind in ("phase", "goal"))
    scene.marks["split"] = scene.steps_where(lambda event: event.line == "split")
    start = max(scene.steps_where(lambda event: event.line == "pass"), default=0)
    arcs = [arc for arc in scene.history.arrivals if arc.step > start]
    scene.footer.append(_next_split(scene))
    return scene, most_relevant(list(scene.lives), arcs), arcs


def _triangle_key(scene: Scene, edges: list[Edge]) -> list[KeyEntry]:
    key = [
        KeyEntry("[0,2]", "the cell from vertex 0 to 2", style="quiet"),
        KeyEntry("", "cell being filled", "waiting"),
        KeyEntry("", "the two parts of the split", "flash"),
        KeyEntry("", "other cell", "ghost"),
        KeyEntry("", "symbol found"),
    ]
    if len(edges) < len(scene.lives):
        key.append(KeyEntry("+3", "more that are not drawn", style="quiet"))
    return key


def _next_split(scene: Scene) -> Element:
    """The order of the loops decides it. Nothing is said across the end of a pass."""
    line, since = next_line(), 0
    for step, event in scene.steps():
        if event.line == "split":
            i, k, j = event.detail
            order = "A cell comes after those inside it, and tries each split from left to right."
            line.at(since, "done", f"Next split: cell [{i},{j}] at vertex {k}. {order}")
        if event.line in ("split", "pass"):
            line.at(since := step, "done", "")
    return line


def _estimate_and_threshold(scene: Scene, starts: list[int], step: int) -> str:
    start = max(start for start in starts if start < step)
    estimate, threshold = scene.events[step - 1].detail.estimate, scene.events[start - 1].detail
    return f"estimate {log_score(estimate)}, against the threshold {log_score(threshold)}"


def _passes(scene: Scene, passes: Sequence[Pass], starts: list[int], strip: int = _STRIP) -> Panel:
    """The paper's Table 1 as a strip, with plain CKY's edges at its end.

    Once the strip is full, the earliest passes are folded into one box.
    """
    panel = Panel("Passes")
    panel.narrower = lambda: _passes(scene, passes, starts, HALF_WIDTH)
    ends = [*(start - 1 for start in starts[1:]), scene.end]
    timelines = [
        _pass_timeline(scene, passes, number, start, ends[number])
        for number, start in enumerate(starts)
    ]
    plain = _plain_edges(scene.run)
    total = f"All passes: {scene.run.counters['items']:,}\nPlain CKY: {plain:,}"
    width = box_width(total, *(timeline[-1][2] for timeline in timelines))
    room = max(2, int(strip // (width + _GAP)) - 1)  # boxes, besides the total
    for last in range(min(room, len(starts)), len(starts) + 1):
        picture, first = Picture(), last - room + 1 if last > room else 0
        row = timelines[first:last]
        if first:
            edges = plural(sum(each.edges for each in passes[:first]), "edge")
            row.insert(0, [(0, "done", f"Passes 1 to {first}\n{edges} in all")])
        for place, timeline in enumerate(row):
            picture.box(place * (width + _GAP), 0, "\n", width).timeline = timeline
        if plain:
            picture.box(len(row) * (width + _GAP), 0, total, width, style="quiet").at(scene.end)
        panel.show(starts[last - 1] if first else 0, picture)
    return panel


def _pass_timeline(
    scene: Scene, passes: Sequence[Pass], number: int, start: int, end: int
) -> list[tuple[int, State, str]]:
    title = f"Pass {number + 1}: {log_score(scene.events[start - 1].detail)}"
    box = Element()
    pushes = [step for step in range(start, end + 1) if scene.events[step - 1].kind == "push"]
    for edges, step in enumerate([start, *pushes]):
        box.at(step, "flash", f"{title}\n{plural(edges, 'edge')}")
    if scene.events[end - 1].line in ("lower", "fail", "goal"):
        done = passes[number]
        outcome = f"{plural(done.edges, 'edge')}, {'parsed' if done.parsed else 'no parse'}"
        box.at(end, "good" if done.parsed else "done", f"{title}\n{outcome}")
    return box.timeline


def _plain_edges(run: Run) -> int:
    if run.status == "budget":
        return 0
    plain = parse(run.job.grammar, run.job.sentence, "cky", {"max-seconds": 2})
    return 0 if plain.status == "budget" else plain.counters["items"]


def _against_threshold(scene: Scene, edges: list[Edge], starts: list[int]) -> Panel:
    """One table for each pass, best first, with the threshold as a row among the edges."""
    lives: dict[str, dict[Edge, list[tuple[int, Event]]]] = defaultdict(lambda: defaultdict(list))
    for edge in edges:
        for step, event in scene.lives[edge]:
            if event.kind in ("push", "relax", "prune"):
                life = lives[event.container][edge]
                if not life or event.detail.reach > life[-1][1].detail.reach:
                    life.append((step, event))
    header = ["Edge", "inside + estimate"]
    panel = Panel("Against the threshold", Table(header), weight=1.5)
    for start in starts[-_MOST_TABLES:]:
        opening = scene.events[start - 1]
        line = [
            Element("threshold", style="strong pinned"),
            Element(log_score(opening.detail), style="strong"),
        ]
        rows = [(opening.detail - 1e-9, line)]
        for edge, life in lives[opening.container].items():
            row = [Element(str(edge), item=edge), Element()]
            for step, event in life:
                state: State = "pruned" if event.kind == "prune" else "done"
                inside, estimate, _ = event.detail
                reach = log_score(event.detail.reach)
                sums = f"{log_score(inside)} − {log_score(-estimate)} = {reach}"
                row[0].at(step, state)
                row[1].at(step, "done", sums if estimate > -math.inf else "in no tree")
            rows.append((life[-1][1].detail.reach, row))
        rows.sort(key=lambda row: -row[0])
        panel.show(start, Table(header, [row for _, row in rows]))
    return panel
