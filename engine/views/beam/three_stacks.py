"""The tab that plays a beam on separate stacks, a tree-structured and a graph-structured one."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...trace import Event
from ...wording import large_count, plural, shortened
from ..draw.later import StepByStep
from ..draw.panels import Element, KeyEntry, Panel, State, Tab, Table
from .cells import (
    GraphNode,
    HeldStacks,
    NamedStack,
    PackedStacks,
    PlainStacks,
    StackCell,
    downwards,
)
from .columns import APART_WIDTH, LINKED_WIDTH, StackColumns, in_tree_order
from .record import MOST_ROWS, MOST_STEPS, Hypothesis, Record, Round
from .structures import Apart, GraphLink, Linked

_MOST_EVENTS = 3_000  # later steps show their beams only
_MOST_LIT = 12  # cells of one stack
_CUT = KeyEntry("┊", "more cells below", style="word")


class _Page(NamedTuple):
    """What one event does to the stacks."""

    step: int
    says: tuple[str, str, str]
    added: Sequence[NamedStack] = ()
    state: State = "flash"
    marked: Sequence[StackCell] = ()
    mark: State = "pruned"


class ThreeStacks:
    """`lit` has, for each stack and cell, the items that make up its path in every picture."""

    def __init__(self, record: Record) -> None:
        self.record = record
        self.stacks = PackedStacks(record) if record.merging else PlainStacks(record)
        self.lit: dict[Hashable, list[Hashable]] = {}
        self.twins: dict[int, str] = {}  # by step, the stack whose top equals the new one's
        beams = [(now, self.stacks.held(now)) for now in record.drawn if now.ends]
        self.rows = max((_rows_for(held) for _, held in beams), default=1)
        self._beams = [
            (held, self._pages_after(now, held, record.rounds[number + 1 : number + 2]))
            for number, (now, held) in enumerate(beams)
        ]
        for _, held in beams:
            self._light(held)

    def tab(self) -> Tab:
        title = "Three stacks" if self.record.system.stacks_trees else "Two stacks"
        formerly = ("Copied", "TSS", "GSS")
        return Tab(title, StepByStep(self._up_to), wide=True, formerly=formerly, inspector=False)

    def _up_to(self, last: int) -> list[Panel]:
        panels, rounds = _panels(self.record), self.record.rounds
        for panel in panels:
            panel.caption = Element()
        for held, pages in self._beams:
            if pages[0].step <= last:
                self._draw(panels, held, pages)
        if len(rounds) > len(self._beams) > MOST_STEPS:
            beyond = Table(rows=[[f"Only the first {MOST_STEPS} steps are drawn."]])
            for panel in panels:
                assert panel.caption
                panel.show(rounds[len(self._beams)].begins, beyond)
                panel.caption.at(rounds[len(self._beams)].begins, "hidden")
        return panels

    def _pages_after(self, now: Round, held: HeldStacks, following: Sequence[Round]) -> list[_Page]:
        """The beam that a step leaves, and what the next step does with it."""
        assert now.ends
        pages = [_Page(now.ends if now.kept[0].step else 0, self._resting(held))]
        if following and now.kept[0].step < MOST_STEPS:
            pages += self._pages(following[0])
        return pages

    def _draw(self, panels: Sequence[Panel], held: HeldStacks, pages: Sequence[_Page]) -> None:
        made = [page.added[0] for page in pages if page.added]
        columns, stacks = StackColumns(held, made, self.rows), in_tree_order(held.drawn)
        if columns.floor and _CUT not in panels[-1].key:
            panels[-1].key.append(_CUT)
        stars = [self.record.star(s.owner) if s.item == s.owner.item else "" for s in stacks]
        structures = [Apart(columns, stacks, stars), Linked(columns, stacks, None)]
        structures += [Linked(columns, stacks, held)] if panels[2:] else []
        for which, (panel, structure) in enumerate(zip(panels, structures, strict=True)):
            for page in pages:
                structure.turn(page.step, page.says[which])
                structure.mark(page.marked, page.mark)
                structure.add(page.added, page.state)
            panel.show(pages[0].step, structure.finish())
            cells, count = held.cells[which], held.stacks[which]
            assert panel.caption
            figures = f"{_many(cells, 'cell')} held · {_many(count, 'stack')} represented"
            panel.caption.at(pages[0].step, "done", figures)

    def _resting(self, held: HeldStacks) -> tuple[str, str, str]:
        shared, merged = held.cells[0] - held.cells[1], held.cells[1] - held.cells[2]
        return (
            "",
            f"Sharing bottoms saves {_many(shared, 'cell')}." if shared else "",
            f"Merging saves {_many(merged, 'more cell')}." if merged else "",
        )

    def _pages(self, now: Round) -> Iterator[_Page]:
        record = self.record
        leaders: dict[GraphNode, NamedStack] = {}  # the best so far with each top
        twin = None
        for step, event in record.events_of(now):
            if step > _MOST_EVENTS:
                yield _Page(step, ("", "From here on, only the beams are drawn.", ""))
                return
            x = record.nodes[event.item]
            way = x.best if event.kind in ("pop", "prune") else event.detail
            if event.kind == "pop":
                yield self._extension(step, x)
            elif not x.built:
                yield _Page(step, (f"{x.code} is dropped before it is built.", "", ""))
            elif event.kind == "prune":
                stack = NamedStack(x.code, self.stacks.made(x, way), x, x.item)
                dropped = f"{x.code} is dropped: not in the best {len(now.kept):,}."
                says = (dropped, "Only its top cell goes.", "Only its top cell goes.")
                yield _Page(step, says, [stack], "pruned")
            else:
                top = self.stacks.made(x, way)
                name = "new" if event.kind != "push" else x.code
                stack = NamedStack(name, top, x, x.item)
                if event.kind != "relax":
                    twin = leaders.get(top.node) if top else None
                if top and (not twin or top.score > _score_of(twin)):
                    leaders[top.node] = stack._replace(name=x.code)
                yield self._transition(step, event, stack, twin)

    def _extension(self, step: int, x: Hypothesis) -> _Page:
        stacks = self.stacks
        top = stacks.best(x)[0] if isinstance(stacks, PackedStacks) else stacks.tops[x]
        says = (f"{x.code} tries each legal action.", "", "")
        return _Page(step, says, marked=list(downwards(top)), mark="flash")

    def _transition(
        self, step: int, event: Event, stack: NamedStack, twin: NamedStack | None
    ) -> _Page:
        x, system = stack.owner, self.record.system
        action = system.actions[event.detail.action] if self.record.merging else x.action
        assert action
        pushes = action.move in system.reading_moves
        pops = 0 if pushes else 2 if system.stacks_trees else 1
        parent = self.record.nodes[event.antecedents[-1]]
        moves = "push 1" if pushes else "pop 2, push 1" if system.stacks_trees else "pop 1"
        apart = f"{shortened(str(action), 12)}: copy {parent.code}, {moves}."
        tree = graph = "Push: 1 new cell, which points to the old top."
        if not pushes:
            tree = graph = f"Pop: 1 new cell points past the {pops} popped."
        if not stack.top:
            tree = "Pop: the stack is empty again."
        if twin:
            self.twins[step] = twin.name
            graph = f"Merge: both use the cell of {twin.name}. None is added."
        added = [stack, twin] if twin else [stack]
        popped = self.stacks.popped(x, event.detail, pops)
        return _Page(step, (apart, tree, graph), added, marked=popped)

    def _light(self, held: HeldStacks) -> None:
        for stack in held.drawn:
            cells = list(downwards(stack.top))[:_MOST_LIT]
            path: list[Hashable] = [*cells]
            if self.record.system.stacks_trees:
                nodes = [cell.node for cell in cells]
                path += nodes
                path += [GraphLink(*pair) for pair in pairwise(nodes)]
            self.lit[stack.item] = path
            if stack.top:
                self.lit[stack.top] = [stack.item, *path[1:]]
                through = self.lit.setdefault(stack.top.node, [])
                through += [each for each in (stack.item, *path) if each is not stack.top.node]


def _score_of(stack: NamedStack) -> float:
    return stack.top.score if stack.top else 0.0


def _rows_for(held: HeldStacks) -> int:
    """A graph of more stacks than are drawn may need every row."""
    return MOST_ROWS if held.stacks[0] > len(held.drawn) else len(held.drawn)


def _many(count: int, noun: str) -> str:
    return plural(count, noun) if count < 1000 else f"{large_count(count)} {noun}s"


def _panels(record: Record) -> list[Panel]:
    first, second = record.letter(0), record.letter(1)
    apart = [KeyEntry(f"5{first}, 5{second}", "step 5’s best and second best", style="word")]
    if record.merging:
        apart.append(KeyEntry("5A.2", "a 2nd stack, merged into 5A", style="word"))
    tree = [
        KeyEntry("←", "the cell under it", style="word"),
        KeyEntry("|", "the bottom", style="word"),
        KeyEntry("a", "popped, or dropped", "pruned"),
        KeyEntry("", "this step’s top", style="current"),
    ]
    graph = [
        KeyEntry("", "merged earlier", style="tone2"),
        KeyEntry("", "the clicked stack", style="tone0"),
    ]
    if record.system.stacks_trees:
        place = graph if record.merging else apart
        place.append(KeyEntry("saw+2", "a tree: its head, 2 more words"))
    shared = [KeyEntry("", "a cell"), KeyEntry("", "copied", "waiting")]
    (graph if record.system.stacks_trees else apart).extend(shared)
    if record.fate.on_track:
        apart.append(KeyEntry("★", "can become the gold tree", style="word"))
    tree.append(KeyEntry("a  a", "same label, other arcs", style="word"))
    panels = [
        Panel("Copied stacks: each has its own cells", key=apart, weight=APART_WIDTH + 16),
        Panel("Tree (TSS): they share their bottoms", key=tree, weight=LINKED_WIDTH + 16),
        Panel("Graph (GSS): equal tops also merge", key=graph, weight=LINKED_WIDTH + 16),
    ]
    if record.system.stacks_trees:
        return panels
    panels[1].note = "There is no graph-structured stack: the DP beam is for arc-standard models."
    return panels[:2]
