"""Two runs of one input on one timeline. Items are the same item if they have the same name."""

from collections.abc import Sequence
from itertools import zip_longest
from textwrap import fill
from typing import NamedTuple

from ..algorithms import find_algorithm
from ..declaration import read_options
from ..setups import Setup
from ..trace import COUNTED
from ..wording import plural
from .panels import Element, Frame, Ids, Json, Panel, Tab, Table

_MOST_ROWS = 500
_SIDES = ("Left", "Right")


class _Step(NamedTuple):
    kind: str
    name: str
    score: str

    def __str__(self) -> str:
        return f"{self.kind} {self.name}".strip() + f" at {self.score}" * bool(self.score)


class _Nested(NamedTuple):
    """A frame that plays a scene. Its lists become one more tab."""

    scene: Json

    def to_json(self, ids: Ids) -> Json:
        scene, side = self.scene, self.scene["side"]
        title = side[0]["title"] if len(side) == 1 else "Lists"
        lists = [{"title": title, "panels": side, "direction": "column"}] if side else []
        kept = ("opening", "outcome", "meanings", "steps", "footer", "items")
        return {
            "kind": "scene",
            "scene": {key: scene[key] for key in kept} | {"tabs": scene["tabs"] + lists},
            "outer": [ids(item["name"]) for item in scene["items"]],
        }


def labels(left: Setup, right: Setup) -> list[str]:
    """Each side's algorithm, with the settings in which it differs from the other."""
    algorithms = [find_algorithm(setup.algorithm) for setup in (left, right)]
    values = [
        read_options(algorithm.all_options, setup.options, algorithm.name)
        for algorithm, setup in zip(algorithms, (left, right), strict=True)
    ]
    found = []
    for algorithm, own, other in zip(algorithms, values, values[::-1], strict=True):
        settings = [
            f"{option.label.lower()} {str(own[option.name]).lower()}"
            for option in algorithm.options
            if own[option.name] != other.get(option.name, option.default)
        ]
        found.append(", ".join([algorithm.title, *settings]))
    return found


def comparison(scenes: Sequence[Json], titles: Sequence[str]) -> Json:
    """A scene whose step s shows both at their step s. The shorter run waits at its end."""
    logs = [_log(scene) for scene in scenes]
    pairs = list(zip_longest(*logs))
    first = next((step for step, (a, b) in enumerate(pairs, 1) if a != b), None)
    built = [_built(log) for log in logs]
    only = [
        {name: step for name, step in own.items() if name not in other}
        for own, other in (built, built[::-1])
    ]
    names = dict.fromkeys(item["name"] for scene in scenes for item in scene["items"])
    numbers = {name: number for number, name in enumerate(names)}
    leading = [a or b for a, b in pairs]

    def sides(frames: Sequence[Frame], notes: Sequence[str] = ("", "")) -> list[Panel]:
        parts = zip(_SIDES, titles, frames, notes, strict=True)
        return [Panel(f"{side}: {title}", frame, note=note) for side, title, frame, note in parts]

    tables, notes = zip(*map(_only_one, only), strict=True)
    tabs = [
        Tab("Side by side", sides([_Nested(scene) for scene in scenes]), wide=True),
        Tab("Built by only one", sides(tables, notes), wide=True),
        Tab("Counters", [Panel("Counters", _counters(scenes, titles))], wide=True),
    ]
    marks = {"first difference": [first] if first else []}
    marks |= {f"only {s.lower()}": [*own.values()] for s, own in zip(_SIDES, only, strict=True)}
    differ = f"They first differ at step {first:,}." if first else "They never differ."
    return {
        "version": scenes[0]["version"],
        "title": " against ".join(titles),
        "opening": f"{plural(len(logs[0]), 'step')} on the left and {len(logs[1]):,} on the right. "
        f"{differ} Items built by only one: {len(only[0]):,} and {len(only[1]):,}.",
        "outcome": "",
        "meanings": {},
        "pseudocode": [],
        "steps": {
            "kind": [step.kind for step in leading],
            "item": [numbers.get(step.name, -1) for step in leading],
            "antecedents": [[] for _ in pairs],
            "score": [step.score for step in leading],
            "line": [-1 for _ in pairs],
            "narration": [_narrate(a, b, n == first) for n, (a, b) in enumerate(pairs, 1)],
        },
        "beats": sorted({*scenes[0]["beats"], *scenes[1]["beats"]}),
        "marks": {name: steps for name, steps in marks.items() if steps},
        "tabs": [tab.to_json(lambda name: numbers[name]) for tab in tabs],
        "side": [],
        "footer": [],
        "items": [{"name": name, "facts": _facts(name, built)} for name in names],
        "glossary": scenes[0]["glossary"],
        "input": scenes[0]["input"],
    }


def _log(scene: Json) -> list[_Step]:
    names = [item["name"] for item in scene["items"]] + [""]  # -1 is no item
    steps = scene["steps"]
    return list(map(_Step, steps["kind"], (names[item] for item in steps["item"]), steps["score"]))


def _built(log: list[_Step]) -> dict[str, int]:
    """The step at which each item is first kept."""
    found: dict[str, int] = {}
    for number, step in enumerate(log, 1):
        if step.kind in ("push", "enter"):
            found.setdefault(step.name, number)
    return found


def _narrate(left: _Step | None, right: _Step | None, first: bool) -> str:
    if left == right:
        return f"Both: {left}."
    both = " ".join(
        f"{side}: {step}." if step else f"The {side.lower()} run has ended."
        for side, step in zip(_SIDES, (left, right), strict=True)
    )
    return "The first difference. " * first + both


def _facts(name: str, built: list[dict[str, int]]) -> dict[str, str]:
    return {
        side: f"built at step {own[name]}" if name in own else "never built"
        for side, own in zip(_SIDES, built, strict=True)
    }


def _only_one(only: dict[str, int]) -> tuple[Table, str]:
    table = Table(["Item", "Built at step"])
    for name, step in list(only.items())[:_MOST_ROWS]:
        table.rows.append([Element(name, item=name).at(0, "ghost").at(step), str(step)])
    note = f"{plural(len(only), 'item')} that the other run never builds."
    return table, note + f" The first {_MOST_ROWS} are listed." * (len(only) > _MOST_ROWS)


def _counters(scenes: Sequence[Json], titles: Sequence[str]) -> Table:
    table = Table(["Whole run", *titles, "Right ÷ left"])
    for name in dict.fromkeys([*COUNTED, *scenes[0]["counters"], *scenes[1]["counters"]]):
        left, right = counts = [scene["counters"].get(name) for scene in scenes]
        cells = ["" if count is None else f"{count:,}" for count in counts]
        ratio = f"{right / left:.2f}" if left and right is not None else ""
        table.rows.append([name.replace("_", " "), *cells, ratio])
    table.rows.append(["outcome", *(fill(scene["outcome"], 44) for scene in scenes), ""])
    return table
