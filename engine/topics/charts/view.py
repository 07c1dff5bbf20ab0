"""The pictures that the chart parsers share: edges over the words, hypergraphs and triangles."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

from ...base.wording import listing, plural
from ...grammar import EMPTY, Edge, Terminal
from ...trace import Event
from ...trace.history import Arrival
from ...views.draw.panels import KeyEntry, Later, Panel, Tab
from ...views.draw.picture import (
    BOX,
    LINE,
    MOST_NODES,
    ROOM_HEIGHT,
    Picture,
    Shape,
)
from ...views.hyperarcs import hypergraph_picture
from ...views.narrator import Narrator
from ...views.scene import Scene
from ...views.spans import AGENDA_KEY, Span, span_panel
from .automata import RuleState

GAP = 6
_MOST_WORDS = 30  # past this, cells with no edge in them are not drawn

CellSpan = tuple[int, int]


def whole_rules(binary: list[Arrival]) -> list[Arrival]:
    """Give the arcs into passive edges, each with its chain of active edges folded into it."""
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
    """Keep all edges if they are few, or else the widest one's derivations and the earliest."""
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


def chart_panel(scene: Scene) -> Panel:
    """Draw constituents over the words, and rules that are under way beneath them."""

    def label(edge: Edge) -> str:
        return scene.name(edge).rpartition("[")[0].strip()

    spans: dict[Hashable, Span] = {
        edge: Span(edge.start, edge.end, label(edge), edge.is_active)
        for edge in scene.lives
        if isinstance(edge, Edge) and (edge.label == EMPTY or not edge.is_word)
    }
    key = [*AGENDA_KEY]
    if any(span.below for span in spans.values()):
        key.append(KeyEntry("•", "found up to here"))
        key.append(KeyEntry("↑", "starts here, with no words yet", style="place"))
    key += helper_key(scene, (span.label for span in spans.values()))
    return span_panel(scene, "Chart", spans, key)


def helper_key(scene: Scene, labels: Iterable[object]) -> list[KeyEntry]:
    """Explain the symbols that binarisation makes up, by the first of them."""
    helpers = [label for label in map(str, labels) if label.startswith("‹") and "·" in label]
    return [KeyEntry(label, stands_for(scene, label)) for label in helpers[:1]]


def stands_for(scene: Scene, helper: str) -> str:
    """Say which of the user's rules a made-up symbol, such as ‹V·NP›, is the start of."""
    start = helper[1:-1].split("·")
    rules = (rule for rule in scene.run.job.grammar.rules if len(rule.rhs) > len(start))
    longer = (rule for rule in rules if [*map(str, rule.rhs[: len(start)])] == start)
    return f"the start of {next(longer, 'a longer rule')}"


def agenda_panel(
    scene: Scene, container: str, noun: str = "", figure: Callable[[Event], float] | None = None
) -> Panel:
    """List the waiting edges with the figure that ranks them, which is their score unless given."""
    waiting = scene.container(container, (lambda e: [scene.show(figure(e))]) if figure else None)
    if scene.run.shows_scores:
        waiting.header = "edge", noun or scene.run.measure.noun
    return Panel("Agenda", waiting)


def hypergraph_tab(scene: Scene, arcs: list[Arrival]) -> Tab:
    def draw() -> list[Panel]:
        words = (tail for arc in arcs for tail in arc.tails if tail.is_word)
        nodes = [*dict.fromkeys(words), *dict.fromkeys(arc.head for arc in arcs)]
        edges = most_relevant(nodes, arcs)
        spans: dict[Hashable, CellSpan] = {edge: edge.span for edge in edges}
        styles: dict[Hashable, str] = {edge: "word" for edge in edges if edge.is_word}
        picture, omitted = hypergraph_picture(scene, spans, arcs, styles)
        key = [KeyEntry("", "on the agenda", "waiting"), KeyEntry("", "beaten arc", "faded")]
        note = left_out(len(edges), len(nodes))
        note += f" Not drawn: {plural(omitted, 'beaten arc')}." if omitted else ""
        return [Panel("Hypergraph", picture, key=key, note=note.strip())]

    return Tab("Hypergraph", Later(draw), wide=True)


class Place(NamedTuple):
    """The centre and the height of an edge's share of its cell."""

    x: float
    y: float
    height: float


class Triangle(NamedTuple):
    cells: dict[CellSpan, Shape]
    places: dict[Edge, Place]  # the centre of each edge's entry, which the caller draws
    vertices: list[Shape]


def draw_triangle(
    picture: Picture,
    words: Sequence[str],
    edges: Iterable[Edge],
    width: float,
    entry_height: float = LINE + 1,
    room: float = ROOM_HEIGHT,
) -> Triangle:
    """Stand the cells on the words, and share each cell among its edges. `width` is a cell's.

    The rows grow to fill the room. Empty spans get a row too, if they hold anything.
    """
    held: dict[CellSpan, list[Edge]] = defaultdict(list)
    for edge in edges:
        held[edge.span].append(edge)
    n, pitch = len(words), width + GAP
    every = [(i, j) for j in range(n + 1) for i in range(j)] if n <= _MOST_WORDS else []
    rows: dict[int, list[CellSpan]] = defaultdict(list)
    for i, j in dict.fromkeys([*every, *held]):
        rows[j - i].append((i, j))
    needs = {
        w: entry_height * max(1, *(len(held[span]) for span in row)) for w, row in rows.items()
    }
    spare = (room - 2 * BOX - sum(needs.values())) / (len(rows) or 1)
    gap = max(2, min(2 * GAP, spare / 2))

    cells, places, floor = {}, {}, -BOX / 2 - GAP
    for row_width, row in sorted(rows.items()):
        height = needs[row_width] + max(0, min(LINE, spare - gap))
        for i, j in row:
            x, top = (i + j) / 2 * pitch, floor - height
            cells[i, j] = picture.box(x, top + height / 2, "", width, height)
            for number, edge in enumerate(held[i, j]):
                share = height / len(held[i, j])
                places[edge] = Place(x, top + share * (number + 0.5), share)
        floor -= height + gap
    for i, word in enumerate(words):
        picture.text((i + 0.5) * pitch, 0, word, item=Edge(Terminal(word), i, i + 1), style="word")
    vertices = [picture.text(k * pitch, 0, str(k), style="quiet") for k in range(n + 1)]
    return Triangle(cells, places, vertices)


def enter(n: Narrator) -> str:
    edge = n.event.item
    final = f", and its score of {n.score} is final" if n.run.shows_scores else ""
    entered = f"{n.name(edge)} enters the chart{final}."
    label = edge.label
    if isinstance(label, RuleState):
        wanted = listing(("ε" if s == EMPTY else s for s in label.moves), 4, "or")
        return f"{entered} It waits for {wanted} at vertex {edge.end}."
    return entered if isinstance(label, Terminal) else f"{entered} It covers {n.words(*edge.span)}."
