"""The scenes of filling in the LL(1) table, and of the predictive parser that reads it."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import islice, pairwise

from ...base.errors import InputError
from ...base.wording import choice, first_lines, plural, shortened
from ...declaration import code_lines
from ...grammar import Grammar, Terminal
from ...grammar.augmented import END, Augmented
from ...run import Run
from ...trace import History, Trace
from ...views.draw.input_line import INPUT_HEIGHT, INPUT_KEY, draw_input
from ...views.draw.panels import Change, Element, KeyEntry, Panel, Tab, Table, play
from ...views.draw.picture import BOX, ROOM_WIDTH, Shape
from ...views.draw.stacks import Cell, draw_stacks
from ...views.draw.trees import Node, draw_trees, row_to_fit
from ...views.moves import tally
from ...views.questions import sample
from ...views.scene import Scene
from ..first_follow.search import SetOf
from ..first_follow.view import rules_panel, sets_panel, spaced_set
from ..lr.stack_view import CELL_ROOM, STACK_HEIGHT
from ..normal_forms.search import normal_form
from .search import Cause, Expected, LLCell, LLTable, Prediction
from .wording import BUILDING, building_moves, building_questions, parsing_moves, parsing_question

_MOST_CONFLICTS = 60
_MOST_RULES = 500  # of a grammar on which the cures are tried, and that they may add

_MOST_EVENTS = 5_000
_MOST_CELLS = 6_000
_MOST_ROWS = 200
_MOST_LETTERS = 90  # across a table
_STACK_WIDTH = 270
_PSEUDOCODE = """
for each rule A → α:
  for each word a in FIRST(α):
    put the rule in M[A, a]  @first
  if α can be empty:
    for each b in FOLLOW(A):
      put the rule in M[A, b]  @follow
two rules in a cell: a conflict  @conflict
"""

_MOVES = ("expand", "match", "accept", "error", "conflict")
_MOST_MOVES = 500
_MOST_NODES = 600


def conflicts_tab(table: LLTable) -> Tab:
    cells = list(islice(table.conflicts(), _MOST_CONFLICTS + 1))
    if not cells:
        verdict = Table(rows=[["No cell holds two rules: the grammar is LL(1)."]])
        return Tab("Conflicts", [Panel("Conflicts", verdict)], wide=True)
    rows: list[Sequence[Element | str]] = [
        [Element(table.name(cell), item=cell).at(0, "bad"), _cure(table.cause(cell))]
        for cell in cells[:_MOST_CONFLICTS]
    ]
    note = _tried(table.grammar.grammar)
    if cells[_MOST_CONFLICTS:]:
        note += f" Only the first {_MOST_CONFLICTS} conflicts are listed."
    return Tab("Conflicts", [Panel("Conflicts", Table(rows=rows), note=note)], wide=True)


def _cure(cause: Cause) -> str:
    where = f" On the Normal forms page, choose “{choice(cause.transform)}”."
    return f"{cause}{where if cause.transform else ''}"


def _tried(grammar: Grammar) -> str:
    """Say what comes of the two usual cures."""
    if len(grammar.rules) > _MOST_RULES:
        return ""
    cured = grammar.changed(weighted=False)
    try:
        for form in ("no-left-recursion", "left-factored"):
            cured = normal_form(cured, form, max_rules=_MOST_RULES)
    except InputError:
        return ""
    left = sum(1 for _ in LLTable(Augmented.of(cured)).conflicts())
    result = f"leaves {plural(left, 'conflict')}" if left else "makes this grammar LL(1)"
    return f"Removing left recursion and then left factoring {result}."


class LLGrid:
    """The table as it is drawn. Write its cells and light them, then ask for panels."""

    def __init__(self, table: LLTable) -> None:
        self.table = table
        self.grammar = grammar = table.grammar
        self.written: dict[LLCell, list[tuple[int, Sequence[int]]]] = defaultdict(list)
        self.flashes: dict[LLCell, list[int]] = defaultdict(list)
        self.whole = len(grammar.nonterminals) * len(grammar.terminals) <= _MOST_CELLS

    @staticmethod
    def finished(table: LLTable, used: Iterable[tuple[int, LLCell]]) -> "LLGrid":
        """Make the whole table, with the cell that each step reads."""
        grid = LLGrid(table)
        for step, cell in used:
            grid.flashes[cell].append(step)
        for symbol in table.rows if grid.whole else {cell.symbol for cell in grid.flashes}:
            words = table.words(symbol)[: None if grid.whole else _MOST_ROWS]
            for cell in (LLCell(symbol, word) for word in words):
                grid.written[cell] = [(0, table.rules(cell))]
        grid.written |= {c: [(0, table.rules(c))] for c in grid.flashes if table.rules(c)}
        return grid

    def _cell(self, cell: LLCell, numbered: bool = False) -> Element | str:
        def text(rules: Sequence[int]) -> str:
            if numbered:
                return "/".join(map(str, rules[:4])) + ("…" if rules[4:] else "")
            return "\n".join(first_lines([*map(self.grammar.rule_name, rules)], 4))

        changes: list[Change] = [
            (step, "bad" if rules[1:] else "done", text(rules))
            for step, rules in self.written.get(cell, ())
        ]
        flashes = self.flashes.get(cell, [])
        if not changes and flashes:
            changes = [(flashes[0], "bad", "–" if numbered else "no rule")]
        return play(Element(item=cell), changes, flashes) if changes else ""

    @property
    def numbered(self) -> bool:
        """Tell whether the table needs rules' numbers, as the rules would make it too wide."""
        widths = {word: len(self.grammar.name(word)) for word in self.grammar.terminals}
        for cell, changes in self.written.items():
            longest = max(len(self.grammar.rule_name(rule)) for rule in changes[-1][1][:4])
            widths[cell.word] = max(widths[cell.word], longest)
        return sum(width + 2 for width in widths.values()) > _MOST_LETTERS

    def panel(self, focus: Iterable[tuple[int, str]], weight: float = 1) -> Panel:
        """A table that is too large gives way to the row of the symbol in `focus`."""
        if not self.whole:
            return self.row_panel(focus, weight)
        words, numbered = self.grammar.terminals, self.numbered
        rows: list[Sequence[Element | str]] = [
            [symbol, *(self._cell(LLCell(symbol, word), numbered) for word in words)]
            for symbol in self.grammar.nonterminals
        ]
        grid = Table(
            ["", *map(self.grammar.name, words)], rows, [("", 1), ("Next word", len(words))]
        )
        title = "LL(1) table: which rule to use" + (", by its number" if numbered else "")
        return Panel(title, grid, key=[KeyEntry("", "a conflict", "bad")], weight=weight)

    def row_panel(self, focus: Iterable[tuple[int, str]], weight: float = 1) -> Panel:
        """Show the row of each symbol in `focus`, and no row for an empty name."""
        panel = Panel("Row of the table", weight=weight)
        frames = {"": Table(rows=[[Element("This move needs no table.", style="quiet")]])}
        for step, symbol in focus:
            if symbol not in frames:
                read = [cell.word for cell in self.flashes if cell.symbol == symbol]
                words = dict.fromkeys([*self.table.words(symbol)[:_MOST_ROWS], *read])
                cells = ((word, self._cell(LLCell(symbol, word))) for word in words)
                rows: list[Sequence[Element | str]] = [
                    [self.grammar.name(word), cell] for word, cell in cells if cell
                ]
                frames[symbol] = Table(["Input", f"Rule for {symbol}"], rows)
                if len(self.table.words(symbol)) > _MOST_ROWS:
                    panel.note = f"Only the first {_MOST_ROWS} cells of a row are listed."
            panel.show(step, frames[symbol])
        return panel


def table_scene(run: Run) -> Scene:
    trace = Trace(min(run.trace.max_events or _MOST_EVENTS, _MOST_EVENTS))
    table = run.fact(LLTable)
    table.log(trace)
    scene = Scene(run, History(trace.events), wording=BUILDING)
    scene.lines = code_lines(_PSEUDOCODE)
    scene.title = "Building the LL(1) table"
    count = sum(1 for _ in table.conflicts())
    scene.outcome = "No cell holds two rules: the grammar is LL(1)."
    if count:
        scene.outcome = f"{plural(count, 'cell')} with several rules: the grammar is not LL(1)."
    if trace.truncated:
        cut = f"The log keeps the first {scene.end:,} events; the run went on."
        scene.outcome = f"{cut} {scene.outcome}"
    scene.beats = scene.history.steps_of()
    for title, line in ("from FIRST", "first"), ("from FOLLOW", "follow"), ("conflict", "conflict"):
        if steps := scene.history.steps_of(line=line):
            scene.marks[title] = steps

    scene.moves = building_moves(scene, table)
    scene.questions = list(building_questions(scene, table))
    grid, entered = LLGrid(table), scene.history.details(Prediction)
    for step, (cell, _, number) in entered.items():
        rules = table.rules(cell)
        grid.written[cell].append((step, rules[: rules.index(number) + 1]))
    focus = [(0, table.grammar.nonterminals[0])]
    focus += [(step, event.item.symbol) for step, event in scene.steps()]

    def whole_set(which: SetOf) -> Element:
        if which.kind == "nullable":
            return Element("yes" if which.symbol in table.sets.nullable else "no")
        return Element(spaced_set(table.grammar, table.sets.sets.get(which, 0)), item=which)

    sets = sets_panel(table.grammar, whole_set)
    [every], sets.weight = sets.frames, 0.45
    assert isinstance(every, Table)
    for step, (cell, rule, _) in entered.items():  # only the rows that the move reads
        rows = [row for row in every.rows if row[0] in (cell.symbol, *rule.rhs[:1])]
        sets.show(step, Table(every.header, rows))
    panels = [grid.panel(focus), sets]
    scene.tabs = [Tab("Table", panels, "column"), conflicts_tab(table)]
    used = [(step, each.number) for step, each in entered.items()]
    scene.side = [rules_panel(table.grammar, used, 1, grid.numbered)]
    return scene


def build_scene(run: Run) -> Scene:
    scene, table = Scene(run), run.fact(LLTable)
    if run.status == "parsed" and not run.trace.truncated:
        expansions = plural(run.counters["expansions"], "expansion")
        matches = plural(run.counters["matches"], "match", "matches")
        scene.outcome = f"Accepted after {expansions} and {matches}."
    if scene.events and scene.events[-1].line == "conflict":
        scene.outcome = "The parser stops."
    scene.beats = scene.steps_where(lambda event: event.line in _MOVES)
    for line in ("expand", "match"):
        scene.marks[line] = scene.history.steps_of(line=line)
    details = [(step, event.detail) for step, event in scene.steps() if event.detail]
    read = [(step, each if isinstance(each, LLCell) else each.cell) for step, each in details]
    expanded = [(step, each) for step, each in details if isinstance(each, Prediction)]
    scene.moves = parsing_moves(scene, table)
    # No question is put while its own row is on screen, or if the row leaves no choice.
    asked = {
        step: each
        for (_, before), (step, each) in pairwise(expanded)
        if each.cell.symbol != before.cell.symbol and len(table.rows[each.cell.symbol]) > 1
    }
    scene.questions = [parsing_question(table, step, asked[step]) for step in sample([*asked])]
    grid = LLGrid.finished(table, read)
    focus = [(0, run.job.grammar.start), *((step, cell.symbol) for step, cell in read)]
    whole = [grid.panel(focus, 3)]
    if grid.numbered:
        used = [(step, each.number) for step, each in expanded]
        whole.append(rules_panel(table.grammar, used, first=1))
    scene.tabs = [
        Tab("Stack and tree", [_stack(scene), _tree(scene)]),
        Tab("Moves", [_moves(scene, table)], wide=True),
        Tab("Table", whole, wide=True),
        conflicts_tab(table),
    ]
    idle = scene.steps_where(lambda event: event.line in ("match", "accept"))
    scene.side = [grid.row_panel(sorted([*focus, *((step, "") for step in idle)]))]
    scene.footer = [
        tally(scene.marks["expand"], "expansion"),
        tally(scene.marks["match"], "match", "matches"),
    ]
    return scene


def _stack(scene: Scene) -> Panel:
    """Draw the stack upright, with the input under it."""
    key = [*INPUT_KEY, KeyEntry("", "just popped", "pruned")]
    panel = Panel("Stack, and input", key=key, weight=_STACK_WIDTH)
    words, width = _words(scene), _STACK_WIDTH - 20
    steps = range(min(scene.end, _MOST_NODES) + 1)
    deepest = max(len(scene.history.holds("stack", step)) for step in steps)
    height = min(STACK_HEIGHT - INPUT_HEIGHT, CELL_ROOM * max(4, deepest) + BOX)
    for step in steps:
        stack = list(scene.history.holds("stack", step))
        cells: dict[Hashable, Cell] = {
            each: Cell(shortened(scene.name(each)), stack[max(0, n - 1) : n], each)
            for n, each in enumerate(stack)
        }
        if step and (event := scene.history.event(step)).kind == "pop":
            name = shortened(scene.name(event.item))
            cells[event.item] = Cell(name, stack[-1:], event.item, "pruned", "gone", 0, "popped")
        picture = draw_stacks(cells, width, height)
        stopped = step > 0 and scene.history.event(step).line in ("error", "conflict")
        read = bisect(matches := scene.marks["match"], step)
        last = scene.history.event(matches[read - 1]).item if read else None
        draw_input(picture, words, read, width, stopped, last)
        panel.show(step, picture)
    if scene.end > _MOST_NODES:
        panel.show(_MOST_NODES + 1, Table(rows=[["The stack is not drawn from here on."]]))
    return panel


def _tree(scene: Scene) -> Panel:
    """A node appears when its symbol is pushed, and is solid once that has been popped."""
    children: dict[Expected, list[Node]] = {}
    roots: list[Node] = []
    emptied: dict[int, int] = {}  # the step at which each ε appears, by the id of its node
    note = ""
    for step, event in scene.steps():
        if len(children) >= _MOST_NODES:
            note = f"Not drawn: pushes from step {step:,} on."
            break
        if event.kind == "push" and (event.antecedents or event.item.symbol != END):
            below = children[event.item] = []
            style = "word" if isinstance(event.item.symbol, Terminal) else ""
            siblings = children[event.antecedents[0]] if event.antecedents else roots
            siblings.insert(0, Node(scene.name(event.item), below, event.item, style))
        elif event.line == "expand" and not event.detail.rule.rhs:
            children[event.item].append(empty := Node("ε", style="word"))
            emptied[id(empty)] = step

    def born(node: Node) -> int:
        return emptied.get(id(node)) or scene.history.born(node.item)

    def drawn(node: Node, box: Shape, branches: list[Shape]) -> None:
        box.at(born(node), "waiting" if node.item else "flash")
        if not node.item:
            box.at(born(node) + 1)
        for step, event in scene.lives.get(node.item, ())[1:]:
            box.at(step, "done" if event.kind == "pop" else "bad")
        for child, branch in zip(node.children, branches, strict=True):
            branch.at(born(child))

    key = [KeyEntry("", "still on the stack", "waiting")]
    picture = draw_trees(roots, drawn=drawn, row=row_to_fit(roots, STACK_HEIGHT))
    weight = min(ROOM_WIDTH - _STACK_WIDTH, max(_STACK_WIDTH, round(picture.width)))
    return Panel("Tree", picture, note=note, key=key, weight=weight)


def _words(scene: Scene) -> tuple[str, ...]:
    return scene.run.fact(LLTable).grammar.unmarked(scene.run.job.sentence.words)


def _ahead(scene: Scene, read: int) -> str:
    ahead = [*_words(scene)[read : read + 10], "$"]
    return " ".join(ahead if len(ahead) < 11 else [*ahead[:9], "…"])


def _moves(scene: Scene, table: LLTable) -> Panel:
    """List the textbook's trace: a row for each move, with the stack and input before it."""
    rows: list[Sequence[Element | str]] = []
    read = 0
    for step in scene.beats[:_MOST_MOVES]:
        event = scene.history.event(step)
        stack = [each.symbol for each in scene.history.holds("stack", step - 1)]
        move = f"match {scene.name(event.item)}" if event.line == "match" else event.line
        if event.line == "expand":
            move = table.grammar.rule_name(event.detail.number)
        texts = table.grammar.names(reversed(stack), 9), _ahead(scene, read), move
        rows.append([play(Element(), [(step, "done", text)], [step]) for text in texts])
        read += event.line == "match"
    note = "Each row has the stack, top first, and the input before its move."
    if scene.beats[_MOST_MOVES:]:
        note += f" Only the first {_MOST_MOVES} are listed."
    return Panel("Moves", Table(["Stack", "Input", "Move"], rows), note=note)
