"""The Conflicts tab: the grammar's classes, the contested cells, and two trees for each."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice
from textwrap import fill

from ...grammar import Terminal
from ...grammar.tree import fold
from ...parsers.lr import table as lr
from ...parsers.lr.actions import CellId
from ...parsers.lr.conflict_search import Sketch
from ...parsers.lr.conflicts import Conflicts
from ...parsers.lr.counterexamples import (
    Contest,
    Counterexamples,
    TwoTrees,
    telling_parts,
    with_dot,
)
from ...run import Run
from ...wording import plural
from ..draw.later import Later
from ..draw.panels import Element, KeyEntry, Panel, Tab, Table
from ..draw.picture import BOX, LINE, Picture
from ..draw.trees import Node, draw_trees, lay_out

_MOST_ROWS = 60
_ROW = 36  # from a node to its children
_GAP = 50  # between the trees
_LETTERS = 95  # in a line of the verdict, at least
_HEIGHT, _LEAST_LIST, _AROUND = 550, 165, 90  # of the tab, the list, and titles and keys


def conflicts_tab(run: Run, table: lr.LRTable) -> Tab:
    return Tab("Conflicts", Later(lambda: _panels(run, table)), "column", wide=True)


def _panels(run: Run, table: lr.LRTable) -> list[Panel]:
    classes = _classes(table, run.job.options["max-states"])
    title = f"Conflicts of the {table.title} table"
    cells = [] if table.stopped else list(islice(table.conflicts(), _MOST_ROWS + 1))
    if not cells:
        nothing = Table((), [[table.stopped or "There are none."], *([text] for text in classes)])
        return [Panel(title, nothing)]
    note = "  ·  ".join(classes)
    if cells[_MOST_ROWS:]:
        note += f"  ·  Only the first {_MOST_ROWS} conflicts are listed."
    # The first conflict that the parser meets leads.
    stops = (event.item for event in run.events if isinstance(event.item, CellId))
    met = next((at for at in stops if _is_contested(table, at)), None)
    first = [(met.state, met.symbol)] if met and isinstance(met.symbol, Terminal) else []
    cells = list(dict.fromkeys([*first, *cells]))[:_MOST_ROWS]
    search = Counterexamples.of(table, run.job.options["max-states"])
    found = search.explain(_each_state_first(cells))
    frames = {cell: _two_trees(search, cell, found[cell]) for cell in cells}
    # The list gets the height that it needs, or else what the tallest trees leave.
    tallest = max(-shape.y for frame in frames.values() for shape in frame.shapes) + _AROUND
    height = min(_AROUND + 25 * (min(len(cells), 5) + 1), max(_LEAST_LIST, _HEIGHT - tallest))
    key = _list_key(table, cells)
    listed = Panel(title, _list(table, cells, found), note=note, key=key, weight=height)
    trees = Panel("Two trees", frames[cells[0]], key=_TREE_KEY, weight=_HEIGHT - height)
    for cell, frame in frames.items():
        trees.show_for(CellId(*cell), frame)
    if cells[1:]:
        trees.title += ": click a cell above for its own"
    return [listed, trees]


def _is_contested(table: lr.LRTable, at: CellId) -> bool:
    return isinstance(at.symbol, Terminal) and len(table.cell(at.state, at.symbol).candidates) > 1


def _each_state_first(cells: Sequence[Contest]) -> list[Contest]:
    """The cells of one state are much alike, so the budget goes to one of each first."""
    seen, turn = Counter[int](), {}
    for state, word in cells:
        turn[state, word] = seen[state]
        seen[state] += 1
    return sorted(cells, key=turn.__getitem__)


def _classes(table: lr.LRTable, max_states: int) -> list[str]:
    """Each before precedence."""
    found: list[str] = []
    for kind, title in lr.TITLES.items():
        other = lr.LRTable.of(table.grammar, kind, max_states)
        if other.stopped:
            return [*found, f"{title}: past the state budget"]
        count = sum(other.contested(state).bit_count() for state in other.states)
        verdict = f"no, {plural(count, 'conflict')}" if count else "yes"
        found.append(f"{title}: {verdict}, {plural(len(other.states), 'state')}")
    return found


def _list(table: lr.LRTable, cells: Sequence[Contest], found: dict[Contest, TwoTrees]) -> Table:
    conflicts = Conflicts(table)
    rows: list[Sequence[Element | str]] = []
    for state, word in cells:
        where = Element(f"I{state} on {table.grammar.name(word)}", item=CellId(state, word))
        where.at(0, "bad" if len(table.cell(state, word).actions) > 1 else "good")
        competing, outcome = conflicts.competing(state, word), conflicts.outcome(state, word)
        trees = found[state, word]
        cause = "ambiguous" if trees.ambiguous else trees.settled_by and f"needs {trees.settled_by}"
        row = [fill(competing, 60), cause or "not known", outcome or "not resolved"]
        rows.append([where, conflicts.example(state, word), *row])
    return Table(["Cell", "Shortest input", "Competing actions", "Cause", "Resolution"], rows)


def _list_key(table: lr.LRTable, cells: Sequence[Contest]) -> list[KeyEntry]:
    left = {len(table.cell(*cell).actions) > 1 for cell in cells}
    key = {True: KeyEntry("", "a conflict", "bad"), False: KeyEntry("", "a resolved one", "good")}
    return [key[each] for each in sorted(left, reverse=True)]


_TREE_KEY = [
    KeyEntry("•", "where the parser stands"),
    KeyEntry("A", "the rule that calls for the action", "done", "tone1"),
    KeyEntry("A", "any string of A will do", "done", "quiet"),
]


def _two_trees(search: Counterexamples, cell: Contest, found: TwoTrees) -> Picture:
    """Under the verdict, side by side: each action, its input and its tree."""
    grammar, picture = search.grammar, Picture()

    def node(sketch: Sketch, below: list[Node]) -> Node:
        name = grammar.name(sketch.symbol)
        if sketch.children is None:
            return Node(name, style="word" if isinstance(sketch.symbol, Terminal) else "quiet")
        children = below or [Node("ε", style="word")]
        if sketch.dot is None:
            return Node(name, children)
        return Node(name, with_dot(sketch, children, Node("•", style="word")), style="tone1")

    roots = [fold(part, lambda s: s.children or [], node) for part in telling_parts(found)]
    top = min((placed.y for placed in lay_out(roots, row=_ROW)), default=0) - BOX - LINE - 8
    left = 0.0
    for root, (action, tree) in zip(roots, found.readings, strict=True):
        drawn = len(picture.shapes)
        picture.text(left, top, f"Action: {action.spelt(grammar)}", align="start")
        picture.text(left, top + LINE + 2, f"Input: {search.input(tree)}", align="start")
        draw_trees([root], picture, left, _ROW)
        left = max(shape.x + shape.width / 2 for shape in picture.shapes[drawn:]) + _GAP
    verdict = f"I{cell[0]} on {grammar.name(cell[1])}. {found.verdict}"
    verdict = fill(verdict, max(_LETTERS, int(left / 7)))
    picture.text(0, top - LINE * (1.6 + verdict.count("\n") / 2), verdict, align="start")
    return picture
