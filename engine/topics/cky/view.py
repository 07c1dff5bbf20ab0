"""The scene of CKY."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise

from ...base.wording import bold
from ...grammar import Edge, Rule
from ...run import Run
from ...trace import Event
from ...trace.history import Arrival
from ...views.best_tree import best_tree_panel
from ...views.draw.panels import (
    Element,
    ItemAndParts,
    Later,
    Panel,
    State,
    Tab,
    Table,
)
from ...views.draw.picture import (
    BOX,
    LINE,
    MOST_NODES,
    ROOM_HEIGHT,
    ROOM_WIDTH,
    WIDE_ROOM,
    Flipbook,
    Picture,
    box_width,
    text_width,
)
from ...views.draw.trees import draw_trees, nodes_of
from ...views.rules import grammar_panel
from ...views.scene import Scene
from ..charts.binary import BinaryGrammar
from ..charts.view import GAP, CellSpan, draw_triangle, helper_key, left_out, most_relevant
from .wording import moves, rule_used

_MOST_STEPPED_WORDS = 60  # past this, the tree panel shows only the result
_FEW = 4  # edges in a cell
_MOST_FOLDED = 8  # words of a crowded chart that is also drawn with its cells folded
_ROOMY_CELL, _FOLDED_CELL = 84, 140
_BAR = BOX + 2  # from the words to the bars under them


def triangle(
    scene: Scene, edges: Sequence[Edge], figure: Callable[[Event], float], spans: bool = False
) -> Picture:
    """Label each edge with the `figure` of its best derivation so far in this pass."""
    words, drawn = scene.run.job.sentence.words, set(edges)
    histories = {edge: _history(scene, edge, figure) for edge in edges}
    texts = [text for history in histories.values() for _, _, text in history]
    roomy = min(_ROOMY_CELL, (ROOM_WIDTH - 2 * BOX) / max(1, len(words)) - GAP)
    width = max(roomy, box_width("", *texts) - 4, box_width("", *words) + GAP)
    picture = Picture()
    in_order = (edge for edge in scene.lives if edge in drawn)
    share = min(1, max(0.7, len(words) * (width + GAP) / ROOM_WIDTH))  # a small one is enlarged
    room = share * ROOM_HEIGHT - 2 * _BAR  # which leaves some under the words
    cells, places, vertices = draw_triangle(picture, words, in_order, width, room=room)
    if spans and -min((cell.y - cell.height for cell in cells.values()), default=0) < ROOM_HEIGHT:
        _draw_spans(picture, scene, [vertex.x for vertex in vertices])
    for cell in cells.values():
        cell.style = "quiet"
    for edge, (x, y, height) in places.items():
        picture.box(x, y, "", width, height, item=edge).timeline = histories[edge]
    return picture


def _folded_triangle(scene: Scene) -> Picture:
    """Draw cells of even size, which give a number only for the edges of the move."""
    words, picture = scene.run.job.sentence.words, Picture()
    lit: dict[int, dict[CellSpan, Edge]] = {}  # by the step at which a move ends
    for move in scene.moves:
        items = (term.item for term in (*move.premises, move.conclusion) if term)
        lit[move.end] = {edge.span: edge for edge in items if isinstance(edge, Edge)}
    coming = {
        move.end: [term.item for term in after.premises if isinstance(term.item, Edge)]
        for move, after in pairwise(scene.moves)
    }
    roomy = min(_FOLDED_CELL, (WIDE_ROOM - BOX) / len(words) - GAP)
    width = max(roomy, box_width(*words, *(str(edge.label) for edge in scene.lives)))
    room = (len(words) + 3) * (BOX + 8)
    sizes = Counter(edge.span for edge in scene.lives)
    two = [Edge(line, *span) for span in sizes if sizes[span] > _FEW for line in "12"]  # for room
    cells, _, vertices = draw_triangle(picture, words, two, width, LINE + 3, room)
    lines = {span: 1 + (cell.height > 2 * LINE) for span, cell in cells.items()}
    _draw_spans(picture, scene, [vertex.x for vertex in vertices])

    def entry(picture: Picture, edge: Edge) -> None:
        cell = cells[edge.span]
        picture.box(cell.x, cell.y, "", width, cell.height, item=edge)

    for cell in cells.values():
        cell.at(0).style = "quiet"
    book, held = Flipbook(picture), defaultdict[CellSpan, list[str]](list)
    for step, event in scene.steps():
        book.turn(step)
        if event.kind == "push":
            held[event.item.span].insert(0, str(event.item.label))
        for edge in coming.get(step, ()):  # so that what "Next" names is in sight
            held[edge.span].sort(key=str(edge.label).__ne__)
        for edge in lit.get(step, {}).values():
            others = [symbol for symbol in held[edge.span] if symbol != str(edge.label)]
            own = bold(scene.with_score(str(edge.label), scene.history.score(edge, step), " "))
            text = _named([own, *others], width - 6, lines[edge.span])
            if others and others[0] not in text.partition(",")[2]:  # it may be what "Next" names
                text = _named([bold(str(edge.label)), *others], width - 6, lines[edge.span])
            book.show(entry, edge, text=text)
        for span, symbols in held.items():
            cells[span].at(
                step,
                "done",
                "" if span in lit.get(step, ()) else _named(symbols, width - 6, lines[span]),
            )
    return picture


def _named(symbols: Sequence[str], width: float, lines: int) -> str:
    """Name as many of a cell's symbols as fit its lines, and count the rest."""
    for count in range(len(symbols), 0, -1):
        parts = [*symbols[:count], *[f"{len(symbols) - count} more"] * (count < len(symbols))]
        for cut in (len(parts), *range(1, len(parts) * (lines - 1))):
            label = ",\n".join(filter(None, map(", ".join, (parts[:cut], parts[cut:]))))
            if text_width(label) <= width:
                return label
    return symbols[0]


def _draw_spans(picture: Picture, scene: Scene, xs: Sequence[float]) -> None:
    """Under the words, draw what each move's edges cover: the parts, and then the whole."""

    def bar(picture: Picture, edge: Edge, row: int) -> None:
        left, right = xs[edge.start] + GAP / 2, xs[edge.end] - GAP / 2
        picture.box((left + right) / 2, row * _BAR, "", right - left, BOX - 2, item=edge)

    book = Flipbook(picture)
    for move in scene.moves:
        book.turn(move.end)
        parts = [term.item for term in move.premises if isinstance(term.item, Edge)]
        if parts[1:] and move.conclusion:
            for part in parts:
                book.show(bar, part, 1, text=str(part))
            book.show(bar, move.conclusion.item, 2, text=move.conclusion.label)
        book.turn(move.end + 1)
    book.turn(book.step)


def _history(
    scene: Scene, edge: Edge, figure: Callable[[Event], float]
) -> list[tuple[int, State, str]]:
    """Show an edge as kept or pruned within a pass, and hide it when the next pass starts."""
    history: list[tuple[int, State, str]] = []
    best: dict[str, float] = {}  # by pass
    starts, pruned = scene.marks.get("pass", []), False
    for step, event in scene.lives[edge]:
        if event.kind in ("push", "relax", "prune") and (
            event.container not in best
            or figure(event) > best[event.container]
            or (event.kind == "prune" and pruned)
        ):
            best[event.container], pruned = figure(event), event.kind == "prune"
            if history and history[-1][0] > step:
                history.pop()
            state: State = "pruned" if event.kind == "prune" else "done"
            shown = figure(event) if figure(event) > -math.inf else None
            history.append((step, state, scene.with_score(str(edge.label), shown, gap=" ")))
            if cleared := next((start for start in starts if start > step), None):
                history.append((cleared, "hidden", ""))
    return history


def grammar_tab(scene: Scene) -> Tab:
    """Set the binarised grammar beside the original, with the step's rule lit in both."""
    grammar = BinaryGrammar.of(scene.run.job.grammar)
    uses: dict[Rule, dict[ItemAndParts, None]] = defaultdict(dict)
    for event in scene.events:
        if event.antecedents:
            uses[rule_used(event)][event.item, event.antecedents] = None

    def panel(title: str, pairs: list[tuple[Rule, Rule]], note: str) -> Panel:
        rows = [(rule, uses.get(Rule(*binary[:2]), {})) for rule, binary in pairs]
        if len(rows) > MOST_NODES:
            rows = sorted(rows, key=lambda row: -len(row[1]))[:MOST_NODES]
            note += f" Shown: the {MOST_NODES} of {len(pairs):,} rules most used in this run."
        table = Table(
            ["Rule", scene.run.measure.noun.capitalize()] if scene.run.shows_scores else ["Rule"]
        )
        for rule, used in rows:
            cells: list[Element | str] = [Element(str(rule), uses=used), scene.show(rule.logprob)]
            table.rows.append(cells[: len(table.header)])
        return Panel(title, table, note=note.strip())

    notes = []
    if grammar.binarised.invented:
        notes.append("‹A·B› is a new symbol for A followed by B, and ‹w› is one for the word w.")
    if grammar.with_empties[1]:
        notes.append("Each rule is also repeated without the symbols that can be empty.")
    written = zip(grammar.original.rules, grammar.binarised.grammar.rules, strict=False)
    panels = [
        panel("Your grammar", list(written), ""),
        panel(
            "Binarised",
            [(rule, rule) for rule in grammar.grammar.rules],
            " ".join(notes) or "No rule needed to change.",
        ),
    ]
    return Tab("Grammar", panels, wide=True)


def tree_tab(scene: Scene, arcs: Sequence[Arrival]) -> Tab:
    return Tab("Tree", Later(lambda: [_tree_panel(scene, arcs)]))


def _tree_panel(scene: Scene, arcs: Sequence[Arrival]) -> Panel:
    run = scene.run
    stepped = len(run.job.sentence) <= _MOST_STEPPED_WORDS
    panel = best_tree_panel(scene, arcs if stepped else [])
    changed = BinaryGrammar.of(run.job.grammar).grammar.rules != run.job.grammar.rules
    if run.tree and (changed or not stepped or run.trace.truncated):
        panel.show(scene.end, draw_trees([nodes_of(run.tree)]))
        panel.note += " The last step shows the result, in your own grammar."
    return panel


def build_scene(run: Run) -> Scene:
    scene, edges, arcs = filling(run)
    scene.moves = moves(scene)
    picture = triangle(scene, edges, lambda event: event.score or 0.0, spans=True)
    chart = Panel("Chart", picture, note=left_out(len(edges), len(scene.lives)))
    chart.key = helper_key(scene, (edge.label for edge in edges))
    scene.tabs = [Tab("Chart", [chart]), tree_tab(scene, arcs), grammar_tab(scene)]
    fullest = max(Counter(edge.span for edge in edges).values(), default=0)
    if fullest > _FEW and len(run.job.sentence) <= _MOST_FOLDED and len(edges) == len(scene.lives):
        folded = Later(lambda: [Panel("Cells", _folded_triangle(scene), key=chart.key)])
        scene.tabs.insert(0, Tab("Cells", folded, wide=True))
    scene.side = [grammar_panel(scene, BinaryGrammar.of(run.job.grammar).grammar.rules)]
    return scene


def filling(run: Run) -> tuple[Scene, list[Edge], list[Arrival]]:
    """Give a scene with no pictures yet, the edges to draw, and the last pass's derivations."""
    scene = Scene(run)
    scene.beats = scene.history.steps_of("phase", "goal")
    scene.marks["split"] = scene.history.steps_of(line="split")
    start = max(scene.history.steps_of(line="pass"), default=0)
    arcs = [arc for arc in scene.history.arrivals if arc.step > start]
    return scene, most_relevant(list(scene.lives), arcs), arcs
