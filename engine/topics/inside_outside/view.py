"""The scene of inside-outside: the sums in each cell, their terms, and the rules' counts."""

import math
from collections.abc import Callable, Mapping

from ...base.wording import bold, plural
from ...grammar import Edge, Rule
from ...run import Run
from ...trace import TOLERANCE
from ...views.draw.panels import Change, Element, KeyEntry, Later, Panel, Tab, Table, play
from ...views.draw.picture import BOX, LINE, MOST_NODES, Picture, box_width
from ...views.draw.trees import draw_trees, nodes_of
from ...views.rules import grammar_panel
from ...views.scene import Scene
from ..charts.view import GAP, draw_triangle
from .moves import moves, questions
from .search import Likelihoods, OutsideSum, Reestimate, RuleCount
from .terms_view import terms_panels
from .wording import figure

_MOST_RULES = 400
_MOST_WORDS_WITH_FIGURES = 9  # in the heat map; past that, it has room for the labels only
_HEATS = {0.0: "heat1", 0.05: "heat2", 0.35: "heat3", 0.65: "heat4", 0.95: "heat5"}
_MARKS = {"cycle": "cycle", "outside": "outside", "count": "rule count"}
_MARKS |= {"estimate": "new probabilities", "likelihood": "new total"}


def rules_panel(scene: Scene) -> Panel:
    grammar = scene.run.job.grammar
    counts: dict[Rule, Element] = {}
    news: dict[Rule, Element] = {}
    for step, count in scene.history.details(RuleCount).items():
        counts[count.rule] = _appearing(step, count.expected)
    for step, (rules, _) in scene.history.details(Reestimate).items():
        for old, new in zip(grammar.by_lhs[rules[0].lhs], rules, strict=True):
            news[old] = _appearing(step, new.logprob)
            counts.setdefault(old, Element("0").at(step))
    shown = grammar.rules if len(grammar.rules) <= _MOST_RULES else [*counts][:_MOST_RULES]
    table = Table(["Rule", "Probability", "Expected uses", "New probability"])
    for rule in shown:
        table.rows.append(
            [str(rule), figure(rule.logprob), counts.get(rule, ""), news.get(rule, "")]
        )
    note = ""
    if len(shown) < len(grammar.rules):
        note = f"Listed: {len(shown)} of {len(grammar.rules):,} rules, the used ones first."
    panel = Panel("Rule counts", table, note=note)
    for step, (before, after) in scene.history.details(Likelihoods).items():
        text = f"The sentence's probability: {figure(before)} before, and {figure(after)} after"
        panel.caption = Element(text).at(step)
    return panel


def _appearing(step: int, log: float) -> Element:
    return play(Element(), [(step, "done", figure(log))], [step])


def build_scene(run: Run) -> Scene:
    scene = Scene(run)
    scene.moves, scene.own_questions = moves(scene), questions(scene)
    found = scene.history.details(OutsideSum)
    steps = {scene.history.event(step).item: step for step in found}
    posterior = {edge: found[step].posterior for edge, step in steps.items()}
    likeliest = sorted(posterior, key=lambda edge: -posterior[edge])
    kept = set([*dict.fromkeys([*likeliest, *scene.lives])][:MOST_NODES])
    note = ""
    if len(kept) < len(scene.lives):
        note = f"Drawn: {len(kept)} of {plural(len(scene.lives), 'edge')}, the likeliest first."
    entries = {edge: _sums(scene, edge) for edge in scene.lives if edge in kept}
    chart = _triangle(scene, entries)
    key = [KeyEntry("", "in no parse", "faded")]
    scene.tabs = [
        Tab("Terms", Later(lambda: terms_panels(scene)), wide=True),
        Tab("Chart", [Panel("Chart", chart, note=note, key=key)]),
    ]

    with_figures = len(run.job.sentence) <= _MOST_WORDS_WITH_FIGURES
    shares: dict[Edge, list[Change]] = {
        edge: [(step, "done", f"{edge.label} {_share(posterior[edge]) * with_figures}".strip())]
        for edge, step in reversed(steps.items())
        if edge in kept and edge.label in run.job.grammar.by_lhs and posterior[edge] > -math.inf
    }
    if shares:
        about = "The chance that the parse has this edge: inside × outside ÷ total. "
        heat = _triangle(scene, shares, lambda edge: _heat(posterior[edge]))
        scene.tabs += [
            Tab("Posterior", [Panel("Posterior", heat, note=about + note)], wide=True),
            Tab("Rule counts", [rules_panel(scene)]),
        ]
    scene.tabs.append(Tab("Best tree", [_best_tree(scene)]))
    scene.side = [grammar_panel(scene, run.job.grammar.rules)]
    scene.facts = lambda edge: _facts(found[steps[edge]]) if edge in steps else {}
    scene.beats = scene.steps_where(lambda event: event.kind != "relax")
    scene.marks = {m: at for line, m in _MARKS.items() if (at := scene.history.steps_of(line=line))}
    whole = run.answer.extra.get("total")
    if whole is not None and run.logprob is not None and not run.trace.truncated:
        summed = "diverges" if whole == "infinite" else f"is {figure(whole)}"
        scene.outcome = f"With the rules as given, the sum of all parses {summed}, "
        scene.outcome += f"and the best has {figure(run.logprob)}."
    return scene


def _facts(found: OutsideSum) -> dict[str, str]:
    return {"Outside": figure(found.outside), "Posterior": figure(found.posterior)}


def _share(posterior: float) -> str:
    if posterior < math.log(0.005):
        return "<0.01"
    return f"{math.exp(posterior):.2f}" if posterior < math.log(10) else figure(posterior)


def _heat(posterior: float) -> str:
    chance = math.exp(min(0.0, posterior))
    return _HEATS[max(least for least in _HEATS if least <= chance)]


def _sums(scene: Scene, edge: Edge) -> list[Change]:
    """Label an edge with its inside, over its best tree's if that is less, and then its outside."""
    timeline: list[Change] = []
    first = ""
    for step, event in scene.lives[edge]:
        if event.line in ("inside", "cycle"):
            inside, best = event.detail.inside, scene.history.score(edge, step) or 0.0
            first = f"{bold(str(edge.label))} inside {figure(inside)}"
            several = inside is not None and inside > best + TOLERANCE
            timeline.append((step, "done", first + several * f"\nbest tree {figure(best)}"))
        elif event.line == "outside":
            outside = event.detail_as(OutsideSum).outside
            text = f"{first}\noutside {figure(outside)}"
            timeline.append((step, "faded" if outside == -math.inf else "done", text))
    return timeline


def _triangle(
    scene: Scene,
    entries: Mapping[Edge, list[Change]],
    style: Callable[[Edge], str] = lambda edge: "",
) -> Picture:
    words, picture = scene.run.job.sentence.words, Picture()
    texts = [text for timeline in entries.values() for *_, text in timeline]
    width = max(box_width("[10,10]", *texts) - 4, box_width("", *words) + GAP)
    height = BOX + LINE * max((text.count("\n") for text in texts), default=0)
    cells, places, _ = draw_triangle(picture, words, entries, width, height)
    for cell in cells.values():
        cell.style = "quiet"
    for edge, (x, y, share) in places.items():
        picture.box(x, y, "", width, share, item=edge, style=style(edge)).timeline = entries[edge]
    return picture


def _best_tree(scene: Scene) -> Panel:
    panel = Panel("Best tree", Table(rows=[["It is known when the inside pass ends."]]))
    goals, tree = scene.history.steps_of("goal"), scene.run.tree
    if goals and tree and len(tree.leaves()) <= MOST_NODES:
        panel.show(goals[0], draw_trees([nodes_of(tree)]))
    else:
        panel.show(scene.end, Table(rows=[[scene.outcome]]))
    return panel
