"""The scenes of Knuth's algorithm, A* and Earley, on the agenda parser's panels."""

from functools import partial

from ...grammar import Edge
from ...parsers.chart.estimates import Estimate
from ...run import Run
from ...trace import Event
from ...trace.history import Arrival
from ..best_tree import best_tree_panel
from ..coming import add_first_on_agenda
from ..draw.later import Later
from ..draw.panels import KeyEntry, Panel, Tab
from ..draw.picture import BOX, HALF_WIDTH, Picture, box_width
from ..notation import TERSE_KEY, dot_key, terse
from ..scene import Scene
from .agenda import (
    AGENDA_STATES,
    chart_panel,
    hypergraph_panel,
    left_out,
    most_relevant,
    whole_rules,
)
from .cky_panels import grammar_tab, outside_panel, tree_tab


def astar_scene(run: Run) -> Scene:
    scene, estimate = Scene(run), run.fact(Estimate)
    guided = run.job.options.get("estimate", "none") != "none"
    arcs = scene.history.arrivals
    edges = most_relevant(list(scene.lives), arcs)
    chart = chart_panel(scene, edges, len(scene.lives))
    scene.tabs = [Tab("Chart", [chart]), _hypergraph_tab(scene, arcs)]
    if guided and run.shows_scores:
        scene.facts = lambda edge: {"Outside estimate": scene.show(estimate(edge))}
        scene.estimate = lambda step: (
            f"estimate {scene.show(estimate(scene.events[step - 1].item))}"
        )
    if guided:
        outside = Later(lambda: [chart, outside_panel(scene, estimate, edges)])
        scene.tabs.append(Tab("Outside tree", outside, wide=True))
    scene.tabs += [tree_tab(scene, arcs), grammar_tab(scene)]

    def priority(event: Event) -> float:
        return (event.score or 0.0) + estimate(event.item)

    waiting = scene.container("agenda", lambda event: [scene.show(priority(event))])
    title = "Agenda, by inside × estimate" if guided else "Agenda, by inside score"
    scene.side = [Panel(title if run.shows_scores else "Agenda", waiting, weight=2)]

    def figure(event: Event) -> str:
        if not guided:
            return scene.score(event)
        product = f"{scene.score(event)} × {scene.show(estimate(event.item))}"
        return f"{product} = {scene.show(priority(event))}"

    reason = f"the best {'inside × estimate' if guided else 'inside score'} goes first"
    add_first_on_agenda(scene, "agenda", reason, figure)
    return scene


def earley_scene(run: Run) -> Scene:
    scene = Scene(run)
    binary = scene.history.arrivals
    whole = whole_rules(binary)
    items = most_relevant(list(scene.lives), binary)
    scene.tabs = [
        Tab("Columns", [_columns(scene, items)]),
        Tab("Chart", Later(lambda: [chart_panel(scene, items, len(scene.lives))])),
        _hypergraph_tab(scene, whole),
        Tab("Tree", Later(lambda: [best_tree_panel(scene, whole)])),
    ]

    def both(event: Event) -> str:
        return f"{scene.show(event.detail.prefix)}, {scene.score(event)}"

    if run.shows_scores:
        waiting = scene.container("agenda", lambda event: [both(event)])
        key = [KeyEntry("prefix", "all rules from the start"), KeyEntry("inside", "its own rules")]
        scene.side = [Panel("Agenda, by (prefix, inside)", waiting, key=key, weight=2)]
    else:
        scene.side = [Panel("Agenda", scene.container("agenda"), weight=2)]
    add_first_on_agenda(scene, "agenda", "the best prefix goes first, then the best inside", both)
    return scene


def _hypergraph_tab(scene: Scene, arcs: list[Arrival]) -> Tab:
    def draw() -> list[Panel]:
        words = (tail for arc in arcs for tail in arc.tails if tail.is_word)
        nodes = [*dict.fromkeys(words), *dict.fromkeys(arc.head for arc in arcs)]
        return [hypergraph_panel(scene, most_relevant(nodes, arcs), arcs, len(nodes))]

    return Tab("Hypergraph", Later(draw))


def _columns(scene: Scene, items: list[Edge], narrow: bool = False) -> Panel:
    """Column j holds the items that end at vertex j, each after the vertex where it starts."""
    lattice = scene.run.job.lattice
    columns: list[list[Edge]] = [[] for _ in range(lattice.end + 1)]
    for item in items:
        columns[item.end].append(item)
    picture, x = Picture(), 0.0
    for vertex, column in enumerate(columns):
        word = lattice.words[vertex - 1] if vertex and lattice.is_sentence else None
        title = f"{vertex}  {word.text}" if word else str(vertex)
        texts = [f"{item.start}: {item.title}" for item in column]
        texts = [f"{item.start} {terse(item.title)}" for item in column] if narrow else texts
        width = box_width(title, *texts) - (5 if narrow else 0)
        read = Edge.of_word(word) if word else None
        picture.box(x + width / 2, 0, title, width, item=read, style="word")
        for row, (item, text) in enumerate(zip(column, texts, strict=True), 1):
            y, style = 6 + row * (BOX + 3), "" if item.is_active else "strong"
            scene.follow(
                picture.box(x + width / 2, y, text, width, 0, "start", item=item, style=style)
            )
        x += width + (2 if narrow else 5)
    key = [KeyEntry("0:", "starts at vertex 0, and ends at its column"), *dot_key(items, "")]
    if narrow:
        key[:2] = [key[0]._replace(sample="0"), TERSE_KEY]
    key += [KeyEntry("", "complete", style="strong"), *AGENDA_STATES]
    panel = Panel("Columns", picture, key=key, note=left_out(len(items), len(scene.lives)))
    if picture.width > HALF_WIDTH and not narrow:
        panel.narrower = partial(_columns, scene, items, narrow=True)
    return panel
