"""The scene of building an automaton and its table, and why each item and entry is there."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ...base.wording import first_lines, listing, plural
from ...declaration import code_lines
from ...grammar import Terminal
from ...grammar.augmented import END, Augmented, Lookaheads
from ...run import Run
from ...trace import Event, History, Trace
from ...views.choices import Choice, Question
from ...views.draw.panels import Later, Panel, Tab
from ...views.draw.picture import ROOM_HEIGHT, WIDE_ROOM
from ...views.moves import Move, Term, tally
from ...views.narrator import Narrator, by_name
from ...views.questions import sample
from ...views.scene import Scene
from ..first_follow.search import FirstFollow
from ..first_follow.view import rules_panel
from .automaton import Automaton, ItemIn, StateId
from .conflicts import Conflicts
from .conflicts_view import conflicts_tab, facts, merged_groups, merged_tab
from .search import table_for
from .table import FAMILIES, CellId, LRAction, LRTable, reduction
from .table_view import LOOSE_ROOM, AutomatonDrawing, TableDrawing, Visit, cell_look, item_key
from .wording import read

_CLOSE_UP = "Close up"
_MOST_EVENTS = 12_000
_ROOM = 0.58 * WIDE_ROOM, ROOM_HEIGHT - 50  # beside the table

_COLLECT = """
I0 ← closure of S′ → • S  @start
for each state I not yet expanded:  @take
  for each symbol X after a dot:
    if goto(I, X) is known: link to it  @known
    else make it a new state:  @new
      move the dots over X  @kernel
      for each • B: add B's rules  @closure
"""
_PROPAGATE = """give S′ → • S the lookahead $  @seed
pass lookaheads on, by closure  @spread
  and by goto, until none grows  @pass @compare
"""
_FILL = """enter each complete item's reduces  @reduce
two actions: try precedence  @resolve
  or else it is a conflict  @conflict
"""


def _name(n: Narrator, logged: ItemIn) -> str:
    return str(n.context.grammar.item_name(logged.item))


def _set(n: Narrator, lookaheads: Lookaheads) -> str:
    grammar = n.context.grammar
    return f"{{ {grammar.names(grammar.members(lookaheads))} }}"


def _gained(n: Narrator) -> str:
    earlier = [event.detail for step, event in n.history.lives[n.event.item] if step < n.step]
    return _set(n, n.event.detail & ~(earlier[-1] if earlier else 0))


def _reason(grammar: Augmented, cause: ItemIn) -> str:
    wanted = grammar.after[cause.item]
    rest = grammar.names(
        grammar.rules[grammar.rule_of[cause.item]].rhs[grammar.dot[cause.item] + 1 :]
    )
    if not rest:
        return f"{wanted} ends that rule, so its lookaheads carry over"
    if FirstFollow.of(grammar).rest(cause.item + 1)[1]:
        return f"FIRST({rest}) and, as that can be empty, the item's own"
    return f"FIRST({rest}) is what can follow that {wanted}"


def _goto(n: Narrator) -> tuple[str, str]:
    source, symbol = n.event.detail
    name = n.context.grammar.name(symbol)
    entry = (
        f"GOTO[{source}, {name}] = " if isinstance(symbol, str) else f"ACTION[{source}, {name}] = s"
    )
    moved = listing((n.context.grammar.item_name(old.item + 1) for old in n.event.antecedents), 2)
    return f"Moving I{source}'s dots over {name} gives {moved}", f"{entry}{n.event.item.number}."


def _where(n: Narrator) -> str:
    state, word = n.event.item
    competing = Conflicts(n.context).competing(state, word)
    return f"On {n.context.grammar.name(word)}, I{state} could {competing}"


def start(n: Narrator) -> str:
    start = n.context.grammar.after[0]
    if not isinstance(n.event.item, ItemIn):
        rule = "The start rule" if n.context.grammar.own else "A new rule"
        return (
            f"I0 is the state of the empty stack. {rule}, {n.context.grammar.rule_name(0)}, "
            "gives the parser one place at which to accept."
        )
    ahead = ", and then the end of the input, $" if n.event.detail else ""
    return (
        f"Its kernel is {_name(n, n.event.item)}: nothing is read yet, and the parser expects "
        f"one {start}{ahead}."
    )


def take(n: Narrator) -> str:
    state = n.context.states[n.event.item.number]
    symbols = dict.fromkeys(n.context.grammar.after[item] for item in state.items)
    names = [n.context.grammar.name(symbol) for symbol in symbols if symbol is not None]
    if not names:
        return (
            f"Expand {n.event.item}. Every dot in it is at the end of its rule, so no arrow "
            "leaves it."
        )
    return (
        f"Expand {n.event.item}. Its dots stand before {listing(names)}, so it needs a goto on "
        f"{'each' if names[1:] else 'that'}."
    )


def new(n: Narrator) -> str:
    moved, entry = _goto(n)
    kernel = set(n.context.states[n.event.item.number].kernel)
    if n.context.kind == "lr1":
        earlier = n.context.states[: n.event.item.number]
        if twin := next((state for state in earlier if set(state.kernel) == kernel), None):
            return (
                f"{moved}. I{twin.number} has that core but other lookaheads, so {n.event.item} "
                f"is new. {entry}"
            )
    return f"{moved}. No state has that kernel, so {n.event.item} is new. {entry}"


def known(n: Narrator) -> str:
    moved, entry = _goto(n)
    return (
        f"{moved}. That is the kernel of {n.event.item}, so the arrow goes there and no state is "
        f"made. {entry}"
    )


def kernel(n: Narrator) -> str:
    [source] = n.event.antecedents
    keeps = f" It keeps its lookaheads, {_set(n, n.event.detail)}." if n.event.detail else ""
    return (
        f"{_name(n, n.event.item)} joins the kernel of I{n.event.item.state}: it is "
        f"{_name(n, source)} of I{source.state}, with the dot moved on.{keeps}"
    )


def closure(n: Narrator) -> str:
    if n.event.kind == "merge":
        return spread(n)
    [cause] = n.event.antecedents
    wanted = n.context.grammar.after[cause.item]
    told = (
        f"{_name(n, cause)} has its dot before {wanted}, so the closure of I{cause.state} "
        f"adds {_name(n, n.event.item)}"
    )
    return (
        f"{told} with lookaheads {_gained(n)}: {_reason(n.context.grammar, cause)}."
        if n.event.detail
        else f"{told}."
    )


def spread(n: Narrator) -> str:
    [cause] = n.event.antecedents
    return (
        f"In I{cause.state}, {_name(n, n.event.item)} gains the lookaheads "
        f"{_gained(n)} from {_name(n, cause)}: {_reason(n.context.grammar, cause)}."
    )


def seed(n: Narrator) -> str:
    return (
        "The LR(0) states are complete. LALR(1) now gives their items lookaheads, starting "
        f"with $ for {_name(n, n.event.item)}."
    )


def compare(n: Narrator) -> str:
    twins = listing(f"J{twin}" for twin in n.event.detail)
    return (
        f"Canonical LR(1) has {len(n.event.detail)} states here, {twins}, which differ only in "
        f"their lookaheads. {n.event.item} merges them, and has the union."
    )


def reduce(n: Narrator) -> str:
    state, item = n.event.item
    rule, kind = n.context.grammar.rule_of[item], n.context.kind
    lhs = n.context.grammar.rules[rule].lhs
    if kind == "lr0" and (rule or not n.context.grammar.marked):
        on = "whatever comes next: LR(0) does not look ahead"
    elif not rule:
        on = "at the end of the input"
    elif kind == "slr1":
        on = f"on FOLLOW({lhs}) = {_set(n, n.event.detail)}"
    else:
        on = f"on that item's lookaheads, {_set(n, n.event.detail)}"
    does = f"reduces by rule {n.context.grammar.label(rule)}" if rule else "accepts"
    return f"{_name(n, n.event.item)} is complete, so I{state} {does} {on}."


def resolve(n: Narrator) -> str:
    return f"{_where(n)}. Resolved: {Conflicts(n.context).outcome(*n.event.item)}."


def conflict(n: Narrator) -> str:
    return (
        f"A {n.event.detail.conflict} conflict. {_where(n)}. Shortest input that gets "
        f"there: {Conflicts(n.context).example(*n.event.item)}"
    )


def goto_pass(n: Narrator) -> str:
    [source] = n.event.antecedents
    return (
        f"{_name(n, n.event.item)} in I{n.event.item.state} gains the lookaheads "
        f"{_gained(n)} along the arrow from I{source.state}: moving a dot does not "
        "change what follows the rule."
    )


BUILDING = by_name(
    start,
    take,
    new,
    known,
    kernel,
    closure,
    spread,
    seed,
    compare,
    reduce,
    resolve,
    conflict,
    goto_pass,
)


def build_scene(run: Run) -> Scene:
    table = table_for(run.job)
    trace = Trace(min(run.trace.max_events or _MOST_EVENTS, _MOST_EVENTS))
    Automaton(table.grammar, FAMILIES[table.kind], run.job.options["max-states"], trace)
    merged = merged_groups(run, table)
    for state, group in merged[1].items() if merged else ():
        if len(group) > 1:
            trace.emit("phase", StateId(state), "states", "compare", detail=tuple(group))
    if not table.stopped:
        table.log_reductions(trace)
    scene = Scene(run, History(trace.events), wording=BUILDING, context=table)
    pseudocode = _COLLECT + _PROPAGATE * (table.kind == "lalr1") + _FILL
    scene.lines = code_lines(pseudocode)
    scene.title = f"Building the {table.title} table"
    scene.outcome = _outcome(table, trace)
    scene.facts = lambda item: facts(table, item)
    scene.beats = scene.steps_where(lambda e: not isinstance(e.item, ItemIn) or e.line == "reduce")
    for title, line in (
        ("new state", "new"),
        ("goto finds a known state", "known"),
        ("lookaheads", "seed"),
        ("LR(1) states merged", "compare"),
        ("reduce entered", "reduce"),
        ("resolved conflict", "resolve"),
        ("conflict", "conflict"),
    ):
        if steps := scene.history.steps_of(line=line):
            scene.marks[title] = steps
    scene.moves = _moves(scene, table)
    gotos = [step for step, event in scene.steps() if event.line in ("new", "known")]
    for step in sample([step for step in gotos if scene.move_at(step)]):
        before = max((move.end for move in scene.moves if move.end < step), default=0)
        scene.questions.append(_goto_question(table, before + 1, scene.history.event(step)))
    scene.footer = [tally(scene.history.steps_of("push", container="states"), "state")]
    scene.tabs = _Drawings(scene, table).tabs()
    scene.opens = 0, _CLOSE_UP
    scene.tabs += [merged_tab(table, *merged)] if merged else []
    scene.tabs.append(conflicts_tab(run, table))
    return scene


def _outcome(table: LRTable, trace: Trace) -> str:
    ending = table.stopped
    if not ending:
        cells = [table.cell(*cell) for cell in table.conflicts()]
        left = sum(len(cell.actions) > 1 for cell in cells)
        ending = f"{plural(len(table.states), 'state')} and {plural(len(cells), 'conflict')}: "
        ending += f"the grammar is {'not ' if cells else ''}{table.title}."
        if left < len(cells):
            ending += f" Resolved: {len(cells) - left:,}."
    if trace.truncated:
        return f"The log keeps the first {len(trace.events):,} events; the run went on. {ending}"
    return ending


def _moves(scene: Scene, table: LRTable) -> Iterator[Move]:
    """Join a goto to its kernel, and the items that one item adds by closure to each other."""
    groups: list[list[tuple[int, Event]]] = []
    for step, event in scene.steps():
        last = groups[-1][-1][1] if groups else None
        same = last and (last.line, last.antecedents) == (event.line, event.antecedents)
        if event.line == "kernel" or (same and event.line in ("start", "closure", "spread")):
            groups[-1].append((step, event))
        elif event.line != "take":
            groups.append([(step, event)])
    for group in groups:
        yield _move(scene, table, group[-1][0], [event for _, event in group])


def _move(scene: Scene, table: LRTable, end: int, events: list[Event]) -> Move:
    grammar, event, made = table.grammar, events[0], [event.item for event in events]
    state, said = event.item[0], scene.narration[end - 1]

    def term(item: ItemIn) -> Term:
        return Term(grammar.item_name(item.item), item=item)

    def joined(items: Iterable[int]) -> Term:
        return Term(" and ".join(first_lines([*map(grammar.item_name, items)], 3)))

    premises = [*map(term, event.antecedents[:2])]
    if event.line == "start":
        says = f"This added rule starts the first state: a whole {grammar.after[0]} is to come."
        return Move(end, "start", "make the first state", says, (), joined([0]), made=made)
    if event.line in ("new", "known"):
        source, symbol = event.detail
        name = read(grammar, symbol) if isinstance(symbol, Terminal) else symbol
        result = "a new state," if event.line == "new" else "the known state"
        result = "this same state," if state == source else result
        says = f"Reading {name} in state I{source} leads to {result} I{state}. "
        says += f"Row I{source} of the table records that."
        conclusion = joined(old.item + 1 for old in event.antecedents[:2])
        made = made * (event.line == "new")  # a known state gains no row
        made += [CellId(source, symbol), *(ItemIn(state, i) for i in table.states[state].kernel)]
        coming = f"move the dots of I{source} over {name}"
        move = Move(end, "move the dot", coming, says, premises, conclusion, made=made)
        return replace(move, used=event.antecedents)
    if event.line in ("closure", "spread"):
        wanted = grammar.after[event.antecedents[0].item]
        says = f"The dot wants {wanted} next. So state I{state} also gets the ways to begin one."
        verb, coming = "closure", f"add the rules of {wanted} to I{state}"
        if event.detail:
            words = grammar.names(grammar.members(event.detail))
            says = f"{says} " * (event.kind == "push")
            says += f"Here {wanted} can be followed by {{ {words} }}: "
            says += f"{_reason(grammar, event.antecedents[0])}."
        if event.kind == "merge":
            verb, coming = "lookaheads", f"pass lookaheads to the rules of {wanted} in I{state}"
        conclusion = joined(each.item for each in made)
        return Move(end, verb, coming, says, premises, conclusion, "", made, [StateId(state)])
    if event.line == "seed":
        return Move(end, "lookaheads", "give the first item its lookahead", said, made=made)
    if event.line == "pass":
        says = f"Moving a dot does not change what follows the rule, so I{state} gets the "
        says += f"lookaheads from I{event.antecedents[0].state}."
        conclusion = Term(grammar.item_name(event.item.item, event.detail), item=event.item)
        coming = f"pass lookaheads from I{event.antecedents[0].state} to I{state}"
        return Move(end, "lookaheads", coming, says, premises, conclusion)
    if event.line == "compare":
        says = f"The LR(1) automaton has {len(event.detail)} states with these items, which differ "
        says += f"only in their lookaheads. LALR(1) has just I{state}, with them all."
        return Move(end, "merge", f"compare I{state} with LR(1)", says, made=made)
    if event.line == "reduce":
        rule = grammar.rule_of[event.item.item]
        cells = [CellId(state, word) for word in grammar.members(event.detail)[:200]]
        action = reduction(rule)
        conclusion = Term(f"{action.short(grammar)}: {action.spelt(grammar)}")
        coming = f"enter I{state}'s {reduction(rule).kind} in the table"
        return Move(end, "enter", coming, said, [term(event.item)], conclusion, made=cells)
    word = read(grammar, event.item.symbol)
    says = f"On {word}, I{state} could {Conflicts(table).competing(*event.item)}."
    says += f" But {event.detail.reason}." if event.line == "resolve" else ""
    coming = f"look at I{state}'s two actions on {word}"
    return Move(end, event.line, coming, says, made=made, used=event.antecedents)


def _goto_question(table: LRTable, step: int, event: Event) -> Question:
    """Ask which kernel a goto makes. It is wrong to leave a dot, or to move it too far."""
    grammar, (source, symbol) = table.grammar, event.detail
    olds, name = [old.item for old in event.antecedents], grammar.name(symbol)
    right = [item + 1 for item in olds]
    kernels = right, right[:1], olds, [grammar.complete[grammar.rule_of[item]] for item in olds]
    texts = [listing(map(grammar.item_name, kernel), 3) for kernel in kernels]
    why = f"Every item with its dot before {name} moves it one place: {texts[0]}."
    choices = [Choice(text, text == texts[0], why) for text in sorted({*texts})]
    items = [Term(grammar.item_name(item)) for item in olds[:3]]
    return Question(
        step, "action", f"What does goto from I{source} on {name} give?", choices, (), items
    )


class _Drawings:
    """The timelines of the automaton and the table, from one reading of the log."""

    def __init__(self, scene: Scene, table: LRTable) -> None:
        self.scene = scene
        self.table = table
        self.grammar = table.grammar
        self.graph = AutomatonDrawing(table.automaton)
        self.grid = TableDrawing(table.grammar, len(table.states))
        self.visits = [Visit(0, 0)]
        self._entered: dict[CellId, list[str]] = {}
        for step, event in scene.steps():
            if isinstance(event.item, StateId):
                self._state(step, event)
            elif isinstance(event.item, CellId):
                self._contest(step, event)
            else:
                self._item(step, event)
            if event.line in ("new", "known"):
                self.visits.append(Visit(step, event.item.number, event.detail))
            elif event.line == "pass":
                [(source, item)] = event.antecedents
                symbol = self.grammar.after[item]
                assert symbol is not None
                self.visits.append(Visit(step, event.item.state, (source, symbol)))
            elif event.line not in ("kernel", "closure"):
                self.visits.append(Visit(step, event.item[0]))

    def _state(self, step: int, event: Event) -> None:
        number = event.item.number
        if event.kind == "push":
            self.graph.changes[event.item].append((step, "done", f"I{number}"))
            self.grid.born[number] = step
        if event.line in ("new", "known"):
            source, symbol = event.detail
            self.graph.changes[source, symbol].append((step, "done", self.grammar.name(symbol)))
            text = str(LRAction("shift", number) if isinstance(symbol, Terminal) else number)
            self._enter(step, CellId(source, symbol), text)

    def _item(self, step: int, event: Event) -> None:
        state, item = event.item
        if event.line != "reduce":
            text = self.grammar.item_name(item, event.detail)
            self.graph.changes[event.item].append((step, "done", text))
            return
        action = reduction(self.grammar.rule_of[item])
        for word in self.grammar.members(event.detail)[:200]:
            self._enter(step, CellId(state, word), action.short(self.grammar))

    def _enter(self, step: int, at: CellId, text: str) -> None:
        entered = self._entered.setdefault(at, [])
        entered.append(text)
        self.grid.write(step, at, "bad" if len(entered) > 1 else "done", "/".join(entered))

    def _contest(self, step: int, event: Event) -> None:
        look, text = cell_look(self.grammar, event.detail)
        self.grid.write(step, event.item, look, text)
        for key in (StateId(event.item.state), *event.antecedents):
            _, before, text = self.graph.changes[key][-1]
            self.graph.changes[key].append((step, "bad" if before == "bad" else look, text))

    def tabs(self) -> list[Tab]:
        graph, key, kind = self.graph, item_key(self.table.kind), self.table.title
        focus = [(v.step, CellId(*v.arrow or (v.state, END))) for v in self.visits]
        reduces = [
            (step, self.grammar.rule_of[event.item.item])
            for step, event in self.scene.history.find(line="reduce")
        ]
        near, grid = graph.close_up(self.visits, key), self.grid.panel(kind, focus, 2)
        near.weight = 3
        tabs = [Tab(_CLOSE_UP, [near, grid], wide=True)]
        if whole := graph.whole(True, key, _ROOM):
            whole.weight = 3
            tabs.insert(0, Tab("Automaton and table", [whole, grid], wide=True))
        else:
            tabs[0].formerly = ["Automaton and table"]

        def kernels() -> list[Panel]:
            return [graph.whole(False, key, LOOSE_ROOM) or graph.close_up(self.visits, key)]

        table = [self.grid.panel(kind, focus), rules_panel(self.grammar, reduces)]
        return [*tabs, Tab("Kernels", Later(kernels), wide=True), Tab("Table", table, wide=True)]
