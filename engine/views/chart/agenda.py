"""The scene of the agenda parser: its chart, its hypergraph, its best tree and its agendas."""

from collections.abc import Hashable, Iterable
from functools import cache, partial

from ...grammar import EMPTY, Edge
from ...parsers.chart.edges import Traversal
from ...run import Run
from ...trace.history import Arrival
from ...wording import plural
from ..best_tree import best_tree_panel
from ..coming import add_first_on_agenda
from ..draw.later import Later
from ..draw.panels import KeyEntry, Panel, Tab
from ..draw.picture import HALF_WIDTH, MOST_NODES
from ..hyperarcs import hypergraph_picture
from ..notation import TERSE_KEY, dot_key, edge_key, score_key, terse
from ..scene import Scene
from ..spans import Span, span_picture

AGENDA_STATES = [KeyEntry("", "on the agenda", "waiting"), KeyEntry("", "finished")]


def build_scene(run: Run) -> Scene:
    scene = Scene(run)
    scene.beats = scene.steps_where(lambda event: event.line == "finish")
    scene.facts = lambda item: (
        {"Traversal towards": scene.name(item.result)} if isinstance(item, Traversal) else {}
    )
    edges = [item for item in scene.lives if not isinstance(item, Traversal)]
    binary = [arc for arc in scene.history.arrivals if not isinstance(arc.head, Traversal)]
    whole = cache(partial(whole_rules, binary))
    either = most_relevant(edges, binary)

    def of_passive_edges() -> list[Panel]:
        passive = [edge for edge in edges if not edge.is_active]
        return [hypergraph_panel(scene, most_relevant(passive, whole()), whole(), len(passive))]

    scene.tabs = [
        Tab("Chart", [chart_panel(scene, either, len(edges))]),
        Tab("Hypergraph", Later(of_passive_edges)),
        Tab(
            "With active edges",
            Later(lambda: [hypergraph_panel(scene, either, binary, len(edges))]),
        ),
        Tab("Tree", Later(lambda: [best_tree_panel(scene, whole())])),
    ]
    scene.side = [
        Panel("Finishing agenda", scene.container("finishing"), weight=2),
        Panel("Exploration agenda", scene.container("exploration")),
    ]
    add_first_on_agenda(scene, "finishing", "the best score goes first", before="exploration")
    return scene


def whole_rules(binary: list[Arrival]) -> list[Arrival]:
    """The arcs into passive edges, each with its chain of active edges folded into it."""
    whole = []
    read: dict[Edge, tuple[Edge, ...]] = {}  # the passive edges under each active one
    for step, head, (active, passive), wins in binary:
        tails = (*read.get(active, ()), passive)
        if not head.is_active:
            whole.append(Arrival(step, head, tails, wins))
        elif wins:
            read[head] = tails
    return whole


def most_relevant(edges: list[Edge], arcs: Iterable[Arrival]) -> list[Edge]:
    """All, if they are few. Else the widest edge's best derivation, its rivals, and the first."""
    if len(edges) <= MOST_NODES:
        return edges
    best: dict[Hashable, tuple[Edge, ...]] = {}
    every: dict[Hashable, list[Edge]] = {}
    for arc in arcs:
        every.setdefault(arc.head, []).extend(arc.tails)
        if arc.wins:
            best[arc.head] = arc.tails
    widest = max(
        reversed(edges), key=lambda edge: (edge in best, not edge.is_active, edge.end - edge.start)
    )
    kept = {widest}
    for tails in (best, every):
        queue = [edge for edge in edges if edge in kept]
        for edge in queue:
            new = [tail for tail in dict.fromkeys(tails.get(edge, ())) if tail not in kept]
            if len(kept) < MOST_NODES:
                kept.update(new)
                queue += new
    kept.update([edge for edge in edges if edge not in kept][: max(0, MOST_NODES - len(kept))])
    return [edge for edge in edges if edge in kept]


def left_out(shown: int, total: int) -> str:
    if shown == total:
        return ""
    return f"Drawn: the {shown:,} of {total:,} edges nearest to the widest one found."


def chart_panel(scene: Scene, edges: list[Edge], total: int, narrow: bool = False) -> Panel:
    spans = [
        Span(
            edge,
            edge.start,
            edge.end,
            terse(edge.title) if narrow else edge.title,
            not edge.is_active,
        )
        for edge in edges
        if edge.label == EMPTY or not edge.is_word
    ]
    picture = span_picture(
        scene,
        scene.run.job.lattice,
        [span for span in spans if span.scored],
        [span for span in spans if not span.scored],
        Edge.of_word,
        narrow,
    )
    dots = dot_key(edges)
    dots = [TERSE_KEY, *dots[1:]] if narrow and dots else dots
    key = [*edge_key(scene), *score_key(scene), *dots, *AGENDA_STATES]
    panel = Panel("Chart", picture, key=key, note=left_out(len(edges), total))
    if picture.width > HALF_WIDTH and not narrow:
        panel.narrower = partial(chart_panel, scene, edges, total, narrow=True)
    return panel


def hypergraph_panel(scene: Scene, edges: list[Edge], arcs: list[Arrival], total: int) -> Panel:
    styles: dict[Hashable, str] = {edge: "quiet" for edge in edges if edge.is_active}
    styles |= {edge: "word" for edge in edges if edge.is_word}
    picture, omitted = hypergraph_picture(scene, {edge: edge.span for edge in edges}, arcs, styles)
    key = [*edge_key(scene), *dot_key(edges), KeyEntry("⋏", "a B-arc joins tails into a head")]
    key += AGENDA_STATES
    if any(not arc.wins or scene.history.event(arc.step).kind == "merge" for arc in arcs):
        key.append(KeyEntry("", "beaten arc", "faded"))
    note = left_out(len(edges), total)
    note += f" Not drawn: {plural(omitted, 'beaten arc')}." if omitted else ""
    return Panel("Hypergraph", picture, key=key, note=note.strip())
