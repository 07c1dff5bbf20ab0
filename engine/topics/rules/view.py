"""The pictures of a run of typed rules: the rules themselves, the chart, and derivations."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

from ...base.wording import plural, shortened
from ...grammar import Edge
from ...proofs.checks import ProofVerdict, order_of
from ...run import Run, run_beside
from ...trace import Event
from ...views.best_tree import fitted
from ...views.default import result_panel
from ...views.draw.panels import Element, Later, Panel, Tab, Table
from ...views.draw.picture import (
    BOX,
    LINE,
    ROOM_HEIGHT,
    ROOM_WIDTH,
    Picture,
    box_width,
    text_width,
)
from ...views.draw.trees import Node, arcs_of, draw_dependencies, draw_trees
from ...views.hyperarcs import hypergraph_picture
from ...views.moves import MOST_MOVES, tally
from ...views.proofs.words import FindingWriter
from ...views.scene import Scene
from ...views.spans import AGENDA_KEY, Span, span_panel
from . import wording
from .checks import RulesVerdict, strategy_of
from .cost import cost_of, positions_of
from .listing import Derivation
from .problem import Problem
from .search import Firing
from .system import Inference
from .terms import GOAL, Fact, item_text
from .wording import RulePart

_FIGURE = 2 * BOX + 12  # from one row of rules to the next
_APART = 26
_MOST_ROWS = 4
_MOST_FIGURES = 24
_MOST_WORDS = 40  # of an arc table
_MOST_LETTERS = 40  # in a label
_MOST_RULE_LETTERS = 90
_MOST_FRAMES = 300
_MOST_LEVELS = 8
_MOST_NODES = 18  # of the hypergraph
_MOST_COPIES = 30  # that are drawn of one item
_MOST_COPIED = 11


def build_scene(run: Run) -> Scene:
    scene, problem = Scene(run), run.fact(Problem)
    scene.moves = wording.moves(scene)
    scene.outcome = wording.outcome(scene)
    scene.title = f"{run.algorithm.title} ({problem.semiring.name})"
    scene.tabs = [Tab("Rules", [_rules_panel(scene, problem)])]
    if spans := _spans(scene, problem):
        scene.tabs.insert(0, Tab("Chart", Later(lambda: [_chart_panel(scene, problem, spans)])))
    scene.tabs += [
        Tab("Derivation", Later(lambda: [_derivation_panel(scene, problem)])),
        Tab("Hypergraph", Later(lambda: [_hypergraph_panel(scene, problem)]), wide=True),
    ]
    if run.heads:
        picture = draw_dependencies(run.job.arcs.words, arcs_of(run.heads))
        result = Panel("Result", Table(rows=[["The result is shown at the last step."]]))
        result.show(scene.end, picture)
        scene.tabs.append(Tab("Result", [result], at_end=True))
    elif run.tree:
        scene.tabs.append(Tab("Result", [result_panel(scene)], at_end=True))
    if run.algorithm.needs == "arc table" and run.job.lattice.end <= _MOST_WORDS:
        scene.tabs.append(Tab("Arc table", [arcs_panel(run)]))
    if not run.job.options["merge"]:
        scene.tabs.insert(0, Tab("Copies", [_copies_panel(scene)], wide=True))
    scene.side = [_agenda_panel(scene)]
    fired = tally(scene.history.steps_of("push", "merge"), "rule fired", "rules fired")
    scene.footer = [tally(scene.history.steps_of("push"), "item"), fired]
    scene.questions = wording.rules_questions(scene)
    return scene


def _agenda_panel(scene: Scene) -> Panel:
    run, strategy = scene.run, strategy_of(scene.run)
    order = order_of(run)

    def figure(event: Event) -> list[str]:
        written = order.written(order.of_event(event))
        return [written if isinstance(written, str) else scene.show(written)]

    if not (strategy.estimate or order.typed):
        return Panel(
            ", ".join(filter(None, ["Agenda", run.measure.noun])), scene.container("agenda")
        )
    title = "Agenda, priority" if order.typed else "Agenda, with estimates"
    return Panel(title, scene.container("agenda", figure))


def _rules_panel(scene: Scene, problem: Problem) -> Panel:
    """Draw the rules in rows. Under them are the variables' values."""
    system, picture = problem.system, Picture()
    rules = [rule for rule in system.searched if rule.premises][:_MOST_FIGURES]
    widths = [_draw_rule(Picture(), rule, 0, 0) for rule in rules]
    for room in range(ROOM_WIDTH // 2, ROOM_WIDTH, 30):  # the narrower, the larger its type
        if len(rows := _rows(widths, room)) <= _MOST_ROWS:
            break
    for number, row in enumerate(rows):
        for place, left in row:
            _draw_rule(picture, rules[place], left, number * _FIGURE)
    _draw_values(picture, scene, len(rows) * _FIGURE - LINE / 2)
    cost, left_out = cost_of(system), len(system.rules) - len(rules)
    note = f"The running time is set by “{cost.rule.title}”, where {cost.reason}."
    note += f" Not drawn: {plural(left_out, 'more rule')}." * bool(left_out)
    return Panel("Rules", picture, note=note)


def _rule_in_use(scene: Scene) -> Element:
    """Write the rule that each move fires, with its variables."""
    line = Element().at(0, "done", "\N{NO-BREAK SPACE}")
    for step, event in scene.history.find("push", "merge", "pop")[:MOST_MOVES]:
        text = "\N{NO-BREAK SPACE}"
        if isinstance(event.detail, Firing) and event.kind != "pop":
            rule = event.detail.rule
            text = f"Your rule: {', '.join(map(str, rule.premises))} give {rule.head}"
        line.at(step, "done", shortened(text, _MOST_RULE_LETTERS))
    return line


def _draw_values(picture: Picture, scene: Scene, y: float) -> None:
    width = max(picture.width, ROOM_WIDTH * 0.55)
    values = picture.text(0, y, "", width, "start", style="strong")
    for step, event in scene.history.find("push", "merge", "pop"):
        fires = isinstance(event.detail, Firing) and event.kind != "pop"
        shown = wording.values_of(event) if fires else {}
        written = ",  ".join(f"{name} = {value}" for name, value in shown.items())
        values.at(step, "done", shortened(written and f"where  {written}", int(width / 6.5)))


def _rows(widths: list[float], room: float) -> list[list[tuple[int, float]]]:
    """Wrap figures as words are wrapped. Give each one's number and its left edge."""
    rows: list[list[tuple[int, float]]] = []
    left = math.inf
    for place, width in enumerate(widths):
        if left + width > room:
            rows.append([])
            left = 0
        rows[-1].append((place, left))
        left += width + _APART
    return rows


def _draw_rule(picture: Picture, rule: Inference, left: float, y: float) -> float:
    """Draw its name, its premises over a line, and its conditions. Return its width."""
    above = "   ".join([*map(str, rule.factors), *(f"{weight:g}" for weight, _ in rule.numbers)])
    conditions = rule.conditions()
    if len(conditions) > 2:
        conditions[1:] = [", ".join(conditions[1:])]
    beside = "if " + ",\n".join(conditions) if conditions else ""
    start, width = left + text_width(rule.title) + 8, box_width(above, str(rule.head))
    middle = start + width / 2
    picture.text(left, y, rule.title, align="start", style="quiet")
    picture.text(middle, y - BOX / 2 - 1, above, item=RulePart(rule, False))
    picture.path("M", (start, y), "L", (start + width, y))
    picture.text(middle, y + BOX / 2 + 1, str(rule.head), item=RulePart(rule, True))
    if beside:
        picture.text(start + width + 6, y, beside, align="start", item=RulePart(rule, False))
    return start + width + (text_width(beside) + 6 if beside else 0) - left


def _label(problem: Problem, item: Fact) -> str:
    """Name an item that stands over its words, which say where it starts and ends."""
    places = positions_of(problem.system).places
    ends = [k for k in range(1, len(item)) if (item[0], k) in places][-2:]
    kept = tuple(part for k, part in enumerate(item) if k not in ends or len(ends) < 2)
    return shortened(item_text(kept), _MOST_LETTERS)


def _spans(scene: Scene, problem: Problem) -> dict[Hashable, Span]:
    placed = (i for i in scene.lives if i.start is not None and i not in problem.given)
    spans: dict[Hashable, Span] = {i: Span(i.start, i.end, _label(problem, i)) for i in placed}
    if len({span.label.partition("(")[0] for span in spans.values() if "(" in span.label}) == 1:
        inner = {i: span.label.partition("(")[2][:-1] for i, span in spans.items()}  # all are alike
        spans = {i: span._replace(label=inner[i] or span.label) for i, span in spans.items()}
    return spans if problem.system.uses else {}


def _chart_panel(scene: Scene, problem: Problem, spans: dict[Hashable, Span]) -> Panel:
    panel = span_panel(scene, "Chart", spans, AGENDA_KEY, (ROOM_WIDTH, ROOM_HEIGHT - 2 * LINE))
    panel.titled, panel.caption = False, _rule_in_use(scene)
    [picture] = panel.frames
    if problem.counts_words and isinstance(picture, Picture):  # number the words, not their gaps
        picture.shapes = [shape for shape in picture.shapes if shape.style != "quiet"]
        for shape in picture.shapes:
            if isinstance(shape.item, Edge):
                shape.text = f"{shape.item.end} {shape.text}"
    return panel


def _is_drawn(problem: Problem, item: Fact) -> bool:
    """Of the input's items, only the words are nodes. The others are weights on arcs."""
    return item[0] == "word" or item not in problem.given


def _derivation_panel(scene: Scene, problem: Problem) -> Panel:
    which = "latest" if problem.semiring.sums else "best"
    panel = Panel(f"The {which} derivation of this item", Table(rows=[["Nothing is derived yet."]]))
    moves = [move for move in scene.moves if move.conclusion]
    for move in [*moves[:_MOST_FRAMES], *moves[_MOST_FRAMES:][-1:]]:
        assert move.conclusion
        panel.show(move.end, _fitting_derivation(scene, problem, move.conclusion.item, move.end))
    if len(moves) > _MOST_FRAMES:
        panel.note = f"It follows the first {_MOST_FRAMES} moves."
    return panel


def _fitting_derivation(scene: Scene, problem: Problem, root: Any, step: int) -> Picture:
    """Draw as many levels of a derivation as fit the room."""

    def node(item: Any, levels: int) -> Node:
        if item[0] == "word":
            return Node(item[1].text, item=item, style="word")
        parts = [part for part in scene.history.parts(item, step) if _is_drawn(problem, part)]
        below = [node(part, levels - 1) for part in parts] if levels else [Node("…", style="quiet")]
        return Node(scene.name(item), below if parts else [], item)

    picture = fitted([node(root, 0)])
    for levels in range(1, _MOST_LEVELS):
        deeper = fitted([node(root, levels)])
        if levels > 1 and deeper.width > ROOM_WIDTH - BOX:
            break
        picture = deeper
        if not any(shape.text == "…" for shape in picture.shapes):
            break
    return picture


def _hypergraph_panel(scene: Scene, problem: Problem) -> Panel:
    """Draw what lies nearest under the goal, or under the last item if there is no goal."""
    into = defaultdict(list)
    for arc in scene.history.arrivals:
        into[arc.head].append(
            arc._replace(tails=tuple(t for t in arc.tails if _is_drawn(problem, t)))
        )
    if not into:
        return Panel("Hypergraph", Table(rows=[["No rule has fired on another item."]]))
    root = problem.named(GOAL) if GOAL in into else list(into)[-1]
    depths = {root: 0}
    for item in (nodes := [root]):
        new = dict.fromkeys(t for arc in into[item] for t in arc.tails if t not in depths)
        if len(nodes) + len(new) <= _MOST_NODES and depths[item] < _MOST_LEVELS - 3:
            depths |= dict.fromkeys(new, depths[item] + 1)
            nodes += new
    nodes.sort(key=scene.history.born)
    spans = {item: (item.start or 0, item.end or 0) for item in nodes}
    arcs = sorted((arc for item in nodes for arc in into[item] if arc.tails), key=lambda a: a.step)
    picture, _ = hypergraph_picture(
        scene, spans, arcs, {i: "word" for i in nodes if i[0] == "word"}
    )
    return Panel(f"The hypergraph just under {scene.name(root)}", picture)


def arcs_panel(run: Run, names: Sequence[str] = ()) -> Panel:
    """Give the arcs' scores. Unless `names` are given, words have the numbers that rules use."""
    words, scores = ("ROOT", *run.job.arcs.words), run.job.arcs.scores
    names = names or [f"{number} {word}" for number, word in enumerate(words)]
    table = Table(["head", *names[1:]])
    for head, name in enumerate(names):
        arcs = ((head, word) for word in range(1, len(words)))
        cells = (Element(f"{scores[a]:g}" if a in scores else "–", item=("arc", *a)) for a in arcs)
        table.rows.append([name, *cells])
    return Panel("Arc table", table)


def _copies_panel(scene: Scene) -> Panel:
    """Set the items that are copied most beside the merged search, which has each of them once."""
    run, picture = scene.run, Picture()
    merged = run_beside(run, "rules", {"merge": True})
    copies: dict[Fact, list[tuple[int, Any]]] = defaultdict(list)
    for step, event in (pushed := scene.history.find("push")):
        copies[event.item[:]].append((step, event.item))
    most = set(sorted(copies, key=lambda item: -len(copies[item]))[:_MOST_COPIED])
    rows = [item for item in copies if item in most and len(copies[item]) > 1] or [*copies][
        :_MOST_COPIED
    ]
    with_x = max((box_width(scene.name(item)) for item in rows), default=0) + 70
    without_x, pitch = with_x + 130, 17
    at_least = "at least " * (merged.status == "budget")
    total = f"Merged: {at_least}{plural(merged.counters['items'], 'item')}"
    picture.text(with_x, 0, total, style="strong")
    count = picture.text(without_x - 6, 0, "", 420, "start", style="strong")
    for number, (step, _) in enumerate(pushed, 1):
        count.at(step, "done", f"Not merged: {plural(number, 'item')} so far")
    if run.trace.truncated or run.status == "budget":
        ending = "stopped at" if run.status == "budget" else "in all"
        count.at(scene.end, "done", f"Not merged: {ending} {run.counters['items']:,} items")
    for row, item in enumerate(rows, 1):
        y, first = row * (BOX + 6), copies[item][0][0]
        picture.text(0, y, scene.name(item), align="start").at(first)
        picture.dot(with_x, y, 6).at(first)
        for place, (step, copy) in enumerate(copies[item][:_MOST_COPIES]):
            picture.dot(without_x + place * pitch, y, 6, item=copy).at(step)
        if rest := copies[item][_MOST_COPIES:]:
            more = picture.text(without_x + _MOST_COPIES * pitch, y, "", 70, "start")
            for number, (step, _) in enumerate(rest, 1):
                more.at(step, "done", f"+ {number:,}")
    return Panel("The items with the most copies: a dot for each", picture)


def twins_tabs(scene: Scene, verdict: ProofVerdict, words: FindingWriter) -> list[Tab]:
    """Show the two derivations of a spurious ambiguity, down to what they share."""
    if not isinstance(verdict, RulesVerdict) or not verdict.twins:
        return []

    def node(derivation: Derivation, shared: set[Derivation], levels: int) -> Node:
        item, parts = derivation
        below = () if derivation in shared or not levels else parts
        style = "word" if item[0] in ("arc", "rule") else ""
        return Node(
            scene.name(item), [node(each, shared, levels - 1) for each in below], style=style
        )

    def within(derivation: Derivation, levels: int = 4) -> set[Derivation]:
        return {derivation}.union(
            *(within(each, levels - 1) for each in derivation.parts if levels)
        )

    shared = within(verdict.twins[0]) & within(verdict.twins[1])
    panels = [
        Panel(title, draw_trees([node(derivation, shared, 4)]))
        for title, derivation in zip(
            ("One derivation", "Another, of the same parse"), verdict.twins, strict=True
        )
    ]
    return [Tab("Cause", panels, "column", wide=True)]
