"""The type of a scene's JSON, for one that arrives in a file and so may hold anything."""

from functools import partial
from typing import Annotated, Any, Literal

from msgspec import Meta, convert

from ..base.errors import InputError
from ..formats.records import Number, Record, check_version, conform
from ..trace.events import Kind
from .draw.panels import Json, State
from .scene import SCENE_VERSION

_POINT = r"-?\d{1,9}(?:\.\d{1,9})?(?:e[-+]\d\d)?,-?\d{1,9}(?:\.\d{1,9})?(?:e[-+]\d\d)?"

Style = Annotated[str, Meta(pattern=r"\A[a-z0-9 -]*\Z")]
Points = Annotated[str, Meta(pattern=rf"\A{_POINT}(?: {_POINT})*\Z")]
Outline = Annotated[str, Meta(pattern=rf"\AM {_POINT}(?: (?:[MLQCZ]|{_POINT}))*\Z")]
Box = tuple[Number, Number, Number, Number]


class Item:
    """A place in the scene's `items`."""


class Step:
    """A step of the scene, from 0 to its end."""


class ListRow:
    """An item, the steps at which it comes and goes, and any number of cells."""


class Element(Record, kw_only=True):
    timeline: list[tuple[Number, State, str]]
    item: Item = Item()
    uses: tuple[Annotated[list[Item], Meta(min_length=1)], ...] = ()
    style: Style = ""


class Shape(Element, kw_only=True):
    form: Literal["box", "text", "dot", "path"]
    box: Box
    align: Literal["start", "middle", "end"] = "middle"
    d: Outline = ""
    tip: Points = ""
    caption: str = ""
    part: tuple[str, str] = ("", "")
    joint: tuple[Number, Number] = (0, 0)


class Picture(Record, tag="picture", tag_field="kind"):
    bounds: Box
    shapes: list[Shape]
    arcs: list[Annotated[list[int], Meta(min_length=2)]]

    def __post_init__(self) -> None:
        if any(place not in range(len(self.shapes)) for arc in self.arcs for place in arc):
            raise ValueError("An arc joins a shape that is not there")


class Table(Record, tag="table", tag_field="kind"):
    header: list[str]
    rows: list[list[str | Element]]
    parts: tuple[tuple[str, int], ...] = ()


class SortedList(Record, tag="list", tag_field="kind"):
    rows: list[ListRow]
    header: tuple[str, ...] = ()
    labels: tuple[tuple[Number, str], ...] = ()
    boxed: bool = False


class Panel(Record, rename="camel"):
    title: str
    note: str
    weight: Number
    frames: list[Picture | Table | SortedList]
    shown: list[tuple[Number, int]]
    for_item: dict[str, int | list[tuple[int, int]]]
    key: tuple[tuple[str, str, State, Style], ...] = ()
    caption: Element | None = None
    titled: bool = True
    pages: tuple[tuple[int, str], ...] = ()


class Tab(Record, rename="camel"):
    title: str
    panels: list[Panel]
    direction: Literal["row", "column"]
    wide: bool
    formerly: tuple[str, ...] = ()
    inspector: bool = True
    at_end: bool = False


Term = tuple[str, str, Annotated[int, Meta(ge=-1)]]


class Move(Record):
    end: Step
    verb: str
    coming: str
    says: str
    premises: tuple[Term, ...] = ()
    conclusion: Term | None = None
    sign: str = ""
    lost: bool = False
    relations: tuple[str, ...] = ()
    made: tuple[Item, ...] = ()
    used: tuple[Item, ...] = ()


class Choice(Record):
    text: str
    right: bool
    why: str
    item: Item = Item()


class Question(Record):
    step: Step
    kind: str
    prompt: str
    choices: list[Choice]
    also: tuple[Item, ...] = ()
    premises: tuple[Term, ...] = ()
    sign: str = ""


class Steps(Record):
    kind: list[Kind]
    item: list[Annotated[int, Meta(ge=-1)]]
    antecedents: list[list[Item]]
    score: list[str]
    line: list[int]
    narration: list[str]


class Opening(Record):
    step: Step
    tab: str


class Described(Record):
    name: str
    facts: dict[str, str] = {}
    related: dict[str, list[Item]] = {}


class Scene(Record):
    version: int
    title: str
    opening: str
    outcome: str
    meanings: dict[Kind, str]
    pseudocode: list[str]
    steps: Steps
    beats: list[Step]
    marks: dict[str, list[Step]]
    tabs: Annotated[list[Tab], Meta(min_length=1)]
    side: list[Panel]
    footer: list[Element]
    items: list[Described]
    questions: list[Question]
    glossary: dict[str, str]
    counters: dict[str, Number | None]
    input: dict[str, str]
    tree: list[tuple[str, int]]
    opens: Opening | None = None
    moves: tuple[Move, ...] = ()


def check_scene(scene: Any, source: str) -> Json:
    """Return the scene if the player and the exports can rely on every part of it."""
    checked = conform(scene, Json, source)
    check_version(scene.get("version"), SCENE_VERSION, source)
    items = len(conform(scene.get("items"), list, f"{source}, items"))
    steps = conform(scene.get("steps"), dict[str, list[Any]], f"{source}, steps")
    if len(ends := {len(column) for column in steps.values()}) != 1:
        raise InputError("The columns of its steps differ in length.", source=source)
    typed = conform(scene, Scene, source, partial(_numbered, items, ends.pop()))
    if max(typed.steps.item, default=-1) >= items or any(not q["step"] for q in scene["questions"]):
        raise InputError("It names an item or a step that it does not have.", source=source)
    return checked


def _numbered(items: int, end: int, kind: type, value: Any) -> Any:
    """Check the types whose range depends on the scene."""
    if kind is ListRow:
        item, _, _ = convert(convert(value, list)[:3], tuple[int, int, int])
        convert(value[3:], list[str])
        _numbered(items, end, Item, item)
    elif type(value) is not int or not 0 <= value < (items if kind is Item else end + 1):
        raise ValueError(f"There is no {kind.__name__.lower()} {value!r:.20}")
    return kind()
