"""What the player can draw, apart from pictures: elements with timelines, tables and lists."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple, Protocol, Self

Json = dict[str, Any]
Ids = Callable[[Hashable], int]  # an item's number in its scene
ItemAndParts = tuple[Hashable, Sequence[Hashable]]  # an item and its antecedents

State = Literal[
    "hidden",
    "ghost",  # could exist, but has not been built
    "waiting",  # on an agenda
    "done",
    "faded",  # beaten, popped or otherwise in the past
    "pruned",
    "flash",  # what this step is about, besides its item and antecedents
    "good",
    "bad",
]
Change = tuple[int, State, str]  # from this step on, this state and text


EVERY_STEP = sys.maxsize


class Element:
    """Something drawn. With no timeline it is always there; with one, hidden until it starts.

    The player lights it when its `item` is the step's, an antecedent or selected, and when the
    derivations that it `uses` are the step's or belong to the selected item's best derivation.
    `style` holds CSS classes: `quiet`, `strong`, `word`, `dotted`, `tone0` to `tone7`, and
    the shades of a heat map, `heat1` to `heat5`.
    `on-line` marks a label that is meant to sit on a line. `phrase` underlines a bold head, and
    `gone` keeps a pruned label from being struck out. `next` is hidden while a class predicts.
    `area` tints what a closed path encloses.
    """

    __slots__ = ("item", "style", "text", "timeline", "uses")

    def __init__(
        self,
        text: str = "",
        *,
        item: Hashable = None,
        uses: Iterable[ItemAndParts] = (),
        style: str = "",
    ) -> None:
        self.text = text
        self.item = item
        self.uses = tuple(uses)
        self.style = style
        self.timeline: list[Change] = []

    def at(self, step: int, state: State = "done", text: str | None = None) -> Self:
        """Set its look from `step` on.

        Steps must not decrease; the text stays unless it is given.
        """
        if not self.timeline:
            self.timeline.append((step, state, self.text if text is None else text))
            return self
        _, last_state, last_text = self.timeline[-1]
        if text is None:
            text = last_text
        if state != last_state or text != last_text:
            self.timeline.append((step, state, text))
        return self

    def to_json(self, ids: Ids) -> Json:
        found: Json = {"timeline": self.timeline or [(0, "done", self.text)]}
        if self.item is not None:
            found["item"] = ids(self.item)
        if self.uses:
            found["uses"] = [[ids(head), *map(ids, tails)] for head, tails in self.uses]
        if self.style:
            found["style"] = self.style
        return found


def play(element: Element, changes: Sequence[Change], flashes: Iterable[int] = ()) -> Element:
    """Give an element its changes, and light it for the one step of each flash."""
    lit, changed = set(flashes), {step: (state, text) for step, state, text in changes}
    state: State = "hidden"
    text = element.text
    for step in sorted({0, *changed, *lit, *(step + 1 for step in lit)}):
        state, text = changed.get(step, (state, text))
        element.at(step, "flash" if step in lit else state, text)
    return element


class Frame(Protocol):
    def to_json(self, ids: Ids) -> Json: ...


@dataclass
class Table:
    """Cells in rows. A row whose cells are all hidden takes no room. No header makes it prose."""

    header: Sequence[str] = ()
    rows: list[Sequence[Element | str]] = field(default_factory=list)
    parts: Sequence[tuple[str, int]] = ()  # titles over the header, each with how many columns

    def to_json(self, ids: Ids) -> Json:
        rows = [[c if isinstance(c, str) else c.to_json(ids) for c in row] for row in self.rows]
        parts = {"parts": list(self.parts)} if self.parts else {}
        return {"kind": "table", "header": list(self.header), "rows": rows} | parts


class ListRow(NamedTuple):
    """In its list from step `since` to just before `until`. The least `key` is on top."""

    item: Hashable
    since: int
    until: int
    key: Any
    cells: Sequence[str]  # shown after the item's name


@dataclass
class SortedList:
    rows: list[ListRow]
    header: Sequence[str] = ()  # over the names, and over each of the cells
    labels: dict[int, str] = field(default_factory=dict)  # in place of a name, by a row's `since`
    boxed: bool = False  # a name such as "[a b] [c]" is a stack, and each of its cells gets a box

    def to_json(self, ids: Ids) -> Json:
        ordered = sorted(self.rows, key=lambda row: (row.key, row.since))
        return {
            "kind": "list",
            **({"header": list(self.header)} if self.header else {}),
            **({"labels": list(self.labels.items())} if self.labels else {}),
            **({"boxed": True} if self.boxed else {}),
            "rows": [[ids(r.item), r.since, r.until, *r.cells] for r in ordered],
        }


class KeyEntry(NamedTuple):
    """A line of a panel's key: a sample, drawn in this state and style, and what it means.

    The player shows at most five, and each only while something of its state and style is drawn.
    It adds entries for states such as "waiting", unless one here has that state.
    """

    sample: str
    meaning: str
    state: State = "done"
    style: str = ""


class Panel:
    """A titled place that shows one frame at a time. Most have only one."""

    def __init__(
        self,
        title: str,
        frame: Frame | None = None,
        *,
        note: str = "",
        key: Iterable[KeyEntry] = (),
        weight: float = 1,
        titled: bool = True,
    ) -> None:
        self.titled = titled  # if not, its pictures have titles, and an empty table takes no room
        self.title = title
        self.note = note  # how to read it, and what it leaves out
        self.key = list(key)  # its colours, marks and notation
        self.weight = weight  # its share of the room
        self.caption: Element | None = None  # live figures under the frame, which never pan away
        self.narrower: Callable[[], Panel] | None = None  # the same, for half of a comparison
        self._frames: dict[int, tuple[int, Frame]] = {}
        self._shown: list[tuple[int, int]] = []
        self._for_item: dict[Hashable, dict[int, int]] = {}
        self._pages: list[tuple[int, str]] = []
        if frame:
            self.show(0, frame)

    @property
    def frames(self) -> list[Frame]:
        return [frame for _, frame in self._frames.values()]

    def show(self, step: int, frame: Frame) -> None:
        """Show a frame from `step` on. Steps must not decrease; a frame may come back."""
        self._shown.append((step, self._number(frame)))

    def end_with(self, step: int, frame: Frame) -> None:
        """From `step` on, in place of whatever was to be shown then."""
        self._shown = [shown for shown in self._shown if shown[0] < step]
        self.show(step, frame)

    def show_for(self, item: Hashable, frame: Frame, step: int = 0) -> None:
        """Whenever `item` is selected, from `step` on. Steps must not decrease."""
        self._for_item.setdefault(item, {})[step] = self._number(frame)

    def add_page(self, label: str, frame: Frame) -> None:
        """While any page is the frame on show, the viewer can turn to the others."""
        self._pages.append((self._number(frame), label))

    def _number(self, frame: Frame) -> int:
        return self._frames.setdefault(id(frame), (len(self._frames), frame))[0]

    def to_json(self, ids: Ids) -> Json:
        return {
            "title": self.title,
            "note": self.note,
            **({"caption": self.caption.to_json(ids)} if self.caption else {}),
            **({"key": self.key} if self.key else {}),
            **({"pages": self._pages} if self._pages else {}),
            **({} if self.titled else {"titled": False}),
            "weight": self.weight,
            "frames": [frame.to_json(ids) for frame in self.frames],
            "shown": self._shown,
            "forItem": {  # a frame's number, or a timeline of them
                ids(item): shown[0] if [*shown] == [0] else [*shown.items()]
                for item, shown in self._for_item.items()
            },
        }


@dataclass
class Tab:
    title: str
    panels: Sequence[Panel]
    direction: Literal["row", "column"] = "row"
    wide: bool = False  # it also takes the room of the lists and the pseudocode
    formerly: Sequence[str] = ()  # titles by which older links and lessons ask for it
    inspector: bool = True  # if not, a selection only lights, and the pictures keep their room
    at_end: bool = False  # it is about the result, so choosing it goes to the last step

    def to_json(self, ids: Ids) -> Json:
        panels = [panel.to_json(ids) for panel in self.panels]
        return {
            "title": self.title,
            "panels": panels,
            "direction": self.direction,
            "wide": self.wide,
            **({"formerly": list(self.formerly)} if self.formerly else {}),
            **({} if self.inspector else {"inspector": False}),
            **({"atEnd": True} if self.at_end else {}),
        }


class Later(Sequence[Panel]):
    """`draw` may be called late or never, so it must change nothing else in the scene."""

    def __init__(self, draw: Callable[[], Sequence[Panel]]) -> None:
        self._draw = draw

    @cached_property
    def _panels(self) -> Sequence[Panel]:
        return self._draw()

    def __getitem__(self, index: Any) -> Any:
        return self._panels[index]

    def __len__(self) -> int:
        return len(self._panels)


class StepByStep(Later):
    """Panels that cost something for every step. `up_to(last)` may leave out the later ones."""

    def __init__(self, up_to: Callable[[int], Sequence[Panel]]) -> None:
        super().__init__(lambda: up_to(EVERY_STEP))
        self.up_to = up_to
