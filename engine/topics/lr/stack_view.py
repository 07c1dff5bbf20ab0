"""A shift-reduce parser's stack, with its item sets, its input and its growing tree.

Tell a `StackDrawing` the moves, with their steps in order, and then ask for its panels.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from ...base.wording import bold, first_lines, shortened, unmarked
from ...views.draw.input_line import INPUT_HEIGHT, INPUT_KEY, draw_input
from ...views.draw.panels import Element, KeyEntry, Panel, Table
from ...views.draw.picture import BOX, ROOM_HEIGHT, ROOM_WIDTH, Shape, box_width
from ...views.draw.stacks import Cell, draw_stacks
from ...views.draw.trees import Node, draw_trees, lay_out

STACK_HEIGHT = ROOM_HEIGHT - 60  # under a title, and over a key
CELL_ROOM = 39  # a cell, and the shortest line under it

_CLOSE_UP = 270  # the height of a deep stack, of which only the top matters
_MOST_LINES = 8  # of one item set
_MOST_LETTERS = 100  # of one item
_MOST_SETS = 4
_MOST_POPPED = 5
_MOST_ENTRIES = 600
_ROWS = 29, 46  # the least and the most from one row of the tree to the next


class ItemSetBox(NamedTuple):
    """One line of text for each item, and the name of the state if it has one."""

    kernel: tuple[str, ...]
    closure: tuple[str, ...] = ()
    title: str = ""


@dataclass(eq=False)
class _Entry:
    """A symbol on the stack, which is also a node of the tree."""

    item: Hashable
    label: str
    depth: int
    items: ItemSetBox
    born: int
    children: list[_Entry] | None = None  # None for a word
    popped: list[int] = field(default_factory=list)
    settled: tuple[int, str] | None = None  # from this step on, the tree has this label

    @property
    def width(self) -> float:
        return box_width(self.label, self.settled[1] if self.settled else "")


class StackDrawing:
    """A record of one stack. `lookahead` is how many of the unread words the parser sees."""

    def __init__(
        self, words: Sequence[str], bottom: ItemSetBox, lookahead: int = 1, item: Hashable = None
    ) -> None:
        self.words = words
        self.lookahead = lookahead
        self._shifts: list[int] = []
        self._stack = [_Entry(item, "", 0, bottom, 0)]
        self._entries = list(self._stack)
        self._later: list[_Entry] = []  # those past the most that are drawn
        self._stopped: tuple[int, str] | None = None

    def shift(self, step: int, item: Hashable, items: ItemSetBox) -> None:
        """Put the next word on the stack."""
        self._shifts.append(step)
        self._push(step, item, self.words[len(self._shifts) - 1], items, None)

    def pop(self, step: int, depth: int) -> None:
        """Take one symbol of the handle off before the `reduce`, if that has steps of its own."""
        self._stack[depth].popped.append(step)

    def reduce(self, step: int, item: Hashable, label: str, length: int, items: ItemSetBox) -> None:
        """Replace the top `length` symbols by `label`."""
        keep = len(self._stack) - length
        children, self._stack[keep:] = self._stack[keep:], []
        for child in children:
            child.popped.append(step)
        self._push(step, item, label, items, children)

    def stop(self, step: int, why: str) -> None:
        """Mark the words with which the parser cannot go on. `why` is a word or two."""
        self._stopped = step, why

    def settle(self, step: int, item: Hashable, label: str) -> None:
        """Give a node of the tree the label that was left open when it was pushed."""
        for entry in self._entries:
            if entry.item == item and entry.children is not None:
                entry.settled = step, label

    def _push(
        self,
        step: int,
        item: Hashable,
        label: str,
        items: ItemSetBox,
        children: list[_Entry] | None,
    ) -> None:
        depth = len(self._stack)
        self._stack.append(_Entry(item, label, depth, items, step, children))
        if len(self._entries) < _MOST_ENTRIES:
            self._entries.append(self._stack[-1])
        else:
            self._later.append(self._stack[-1])

    def _left_out(self) -> str:
        return f"Not drawn: pushes from step {self._later[0].born:,} on." if self._later else ""

    def _stacks(self) -> Iterator[tuple[int, list[_Entry]]]:
        """Yield the stack, bottom first, at each step that changes it."""
        born = {step: [*group] for step, group in groupby(self._entries, lambda e: e.born)}
        steps = {*born, *(entry.popped[0] for entry in self._entries if entry.popped)}
        stack: list[_Entry] = []
        for step in sorted(steps):
            if self._later and step >= self._later[0].born:
                return
            stack = [e for e in (*stack, *born.get(step, ())) if not e.popped or e.popped[0] > step]
            yield step, stack

    @property
    def height(self) -> float:
        """Give a low stack less room, so that the player enlarges it."""
        deepest = max(entry.depth for entry in self._entries)
        return min(STACK_HEIGHT, CELL_ROOM * max(5, deepest + 1) + BOX)

    def stack_panel(self, with_input: bool = False) -> Panel:
        """Draw the stack, each symbol with its state, and beside it what a reduce has popped."""
        width = 2 * box_width("popped", *map(_label, self._entries)) + 50
        panel = Panel("Stack", weight=width + 30, key=[KeyEntry("", "just popped", "pruned")])
        panel.key += INPUT_KEY if with_input else ()
        room, stacks = INPUT_HEIGHT * with_input, [*self._stacks()]
        failed = self._stopped[0] if self._stopped and with_input and not self._later else None
        for step, stack in [*stacks, (failed or stacks[-1][0] + 1, stacks[-1][1])]:
            cells: dict[Hashable, Cell] = {}
            handle = stack[-1].children if stack[-1].born == step else None
            below: list[Hashable] = []
            for entry in (handle or [])[-_MOST_POPPED:]:
                cut = not cells and entry.depth >= len(stack)  # it stands for those under it too
                label = "…" if cut else f"\u2002{_label(entry)}\u2002"
                new = None if cells else len(stack) - 1
                cells[entry] = Cell(label, below, entry.item, "pruned", "gone", 0, "popped", new)
                below = [entry]
            for n, entry in enumerate(stack):
                caption = "pushed" if handle else ""
                label = f"\u2002{_label(entry)}\u2002"
                cells[n] = Cell(label, [n - 1] if n else [], entry.item, caption=caption)
            height = min(self.height, _CLOSE_UP) if with_input else self.height
            picture = draw_stacks(cells, width, height - room, apart=width / 2)
            if with_input:
                last = stack[-1].item if step in self._shifts else None
                read = bisect(self._shifts, step)
                draw_input(picture, self.words, read, ROOM_WIDTH * 0.8, step == failed, last)
            panel.show(step, picture)
        return self._ended(panel)

    def items_panel(self, note: str = "") -> Panel:
        """List the items of the top few entries, side by side."""
        note = f"The top of the stack is on the right. Closure adds the grey items. {note}"
        panel = Panel("Item sets on the stack", note=note.strip())
        for step, stack in self._stacks():
            top = stack[-_MOST_SETS:]
            kernels = [Element(_lines(e.items.kernel), item=e.item) for e in top]
            closures = [Element(_lines(e.items.closure), style="quiet") for e in top]
            panel.show(step, Table([unmarked(_label(entry)) for entry in top], [kernels, closures]))
        return self._ended(panel)

    def _ended(self, panel: Panel) -> Panel:
        if self._later:
            panel.show(self._later[0].born, Table(rows=[[self._left_out()]]))
        return panel

    def tree_panel(self, height: float) -> Panel:
        """Draw every node where it will be in the end. The rows close up to fit the height."""
        roots: dict[_Entry, Node] = {}
        entries: dict[int, _Entry] = {}  # by node
        words: list[Node] = []
        for entry in self._entries[1:]:
            if entry.children is None:
                words.append(node := Node(entry.label, (), entry.item, "word strong"))
            else:
                below = [roots.pop(child) for child in entry.children] or [Node("")]
                node = Node(entry.label, below, entry.item, "strong", entry.width)
            roots[entry], entries[id(node)] = node, entry
        unread = [
            Node(word, style="word strong") for word in [*self.words[len(words) :][:30], "$"][:30]
        ]
        numbers = {id(node): number for number, node in enumerate([*words, *unread])}

        boxes: dict[int, Shape] = {}  # of the words

        def drawn(node: Node, box: Shape, branches: list[Shape]) -> None:
            entry = entries.get(id(node))
            if id(node) in numbers:
                self._word(box, numbers[id(node)], entry)
                boxes[numbers[id(node)]] = box
            elif not entry:  # it only lifts an empty phrase above the row of words
                box.at(0, "hidden")
            else:
                _live(box, entry)
                for branch in branches:
                    branch.at(entry.born, "done" if entry.children else "hidden")
                if entry.settled:
                    box.timeline[:] = [c for c in box.timeline if c[0] < entry.settled[0]]
                    box.at(entry.settled[0], "good", entry.settled[1])

        nodes = [*roots.values(), *unread]
        levels = max(1.0, *(-root.y for root in lay_out(nodes, row=1)))
        row = min(_ROWS[1], max(_ROWS[0], (height - 2 * BOX - 16) / levels))
        picture = draw_trees(nodes, row=row, drawn=drawn)
        key = [KeyEntry("A", "no longer on the stack", "faded"), *INPUT_KEY]
        if self._stopped and (word := boxes.get(len(self._shifts))):
            step, why = self._stopped
            picture.text(word.x - 7, BOX, f"▲ {why}", align="start").at(
                step, "flash"
            )  # the view follows it
        return Panel("Tree and input", picture, key=key, note=self._left_out())

    def _word(self, box: Shape, number: int, entry: _Entry | None) -> None:
        box.at(0, "ghost")
        if (seen := number - self.lookahead) < len(self._shifts):
            box.at(self._shifts[seen] if seen >= 0 else 0, "good")
        if entry:
            _live(box, entry)
        elif self._stopped and 0 <= number - len(self._shifts) < self.lookahead:
            box.at(self._stopped[0], "bad")


def _live(shape: Shape, entry: _Entry) -> None:
    shape.at(entry.born)
    for step in entry.popped:
        shape.at(step, "faded")


def _label(entry: _Entry) -> str:
    symbol = bold(shortened(entry.label)) if entry.label else ""
    return f"{symbol}\u2003{entry.items.title}".strip() or "bottom"


def _lines(items: Sequence[str]) -> str:
    return "\n".join(shortened(line, _MOST_LETTERS) for line in first_lines(items, _MOST_LINES))
