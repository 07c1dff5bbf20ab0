"""Graphs as DOT: the one on show, and the derivations that any run has logged."""

from collections.abc import Iterable, Iterator, Sequence

from ...formats.escaping import dot
from ..panels import Json
from .stills import Drawing, is_dashed, is_faint, stills

_BESIDE = 30  # pixels from the middle of a line to its label


def picture_dot(scene: Json, step: int, tab: str | None = None) -> str:
    """The graphs of a tab, or nothing if it draws none."""
    lines: list[str] = []
    for number, still in enumerate(stills(scene, step, tab)):
        if isinstance(still, Drawing) and (arcs := still.arcs + _touching(still)):
            lines += _drawing(still, arcs, f"g{number}_")
    return _graph(tab or scene["title"], lines) if lines else ""


def derivations_dot(scene: Json, step: int) -> str:
    """Every item and derivation so far. A derivation that is not its item's best is dashed."""
    steps = scene["steps"]
    best: dict[int, tuple[int, ...]] = {}
    arcs: dict[tuple[int, tuple[int, ...]], None] = {}
    for kind, item, tails in zip(
        steps["kind"][:step], steps["item"], map(tuple, steps["antecedents"]), strict=False
    ):
        if item >= 0 and kind in ("push", "relax", "merge"):
            arcs[item, tails] = None
            if kind != "merge":
                best[item] = tails
    if not any(tails for _, tails in arcs):
        return ""
    items = dict.fromkeys(item for head, tails in arcs for item in (*tails, head))
    lines = [f"n{item} [label={dot(scene['items'][item]['name'])}]" for item in items]
    for number, (head, tails) in enumerate(arcs):
        style = "" if best.get(head) == tails else " [style=dashed]"
        lines += _arc([f"n{tail}" for tail in tails], f"n{head}", f"arc{number}", style)
    return _graph("Derivations", ["rankdir=BT", *lines])


def _graph(title: str, lines: Iterable[str]) -> str:
    opening = [f"digraph {dot(title)} {{", "node [shape=box, style=rounded, fontname=Helvetica]"]
    return "\n  ".join([*opening, *lines]) + "\n}\n"


def _arc(tails: Sequence[str], head: str, joint: str, style: str) -> Iterator[str]:
    """Several tails meet in a point."""
    if len(tails) > 1:
        yield f"{joint} [shape=point]"
        yield from (f"{tail} -> {joint} [arrowhead=none]{style}" for tail in tails)
        tails = [joint]
    yield from (f"{tail} -> {head}{style}" for tail in tails)


def _touching(still: Drawing) -> list[list[int]]:
    """A plain line from one box to another is an edge too."""
    boxes = {n: shape["box"] for n, shape in still.shapes.items() if shape["form"] == "box"}
    recorded = {arc[0] for arc in still.arcs}

    def box_at(point: str) -> int | None:
        px, py = map(float, point.split(","))
        gaps = (
            (max(abs(px - x) - width / 2, abs(py - y) - height / 2), n)
            for n, (x, y, width, height) in boxes.items()
        )
        return next((n for gap, n in gaps if gap < 2.5), None)

    found = []
    for number, shape in still.shapes.items():
        points = [part for part in shape.get("d", "").split() if "," in part]
        if points and number not in recorded:
            tail, head = box_at(points[0]), box_at(points[-1])
            if tail is not None and head is not None:
                found.append([number, head, tail])
    return found


def _captions(still: Drawing, arcs: list[list[int]]) -> dict[int, int]:
    """The shape that labels each line: one that is no node, and has its item or stands by it."""
    nodes = {node for arc in arcs for node in arc[1:]}
    free = {n: shape for n, shape in still.shapes.items() if shape["text"] and n not in nodes}
    by_item = {shape["item"]: n for n, shape in free.items() if "item" in shape}
    found = {}
    for line, *_ in arcs:
        shape = still.shapes[line]
        if shape.get("item") in by_item:
            found[line] = by_item[shape["item"]]
    middles = {line: complex(*still.shapes[line]["box"][:2]) for line, *_ in arcs}
    for number, shape in free.items():
        if shape["form"] == "text" and number not in found.values():
            place = complex(*shape["box"][:2])
            apart = [(abs(at - place), line) for line, at in middles.items() if line not in found]
            if apart and min(apart)[0] < _BESIDE:
                found[min(apart)[1]] = number
    return found


def _drawing(still: Drawing, arcs: list[list[int]], prefix: str) -> Iterator[str]:
    joined = {node for arc in arcs for node in arc[1:]}
    captions = _captions(still, [arc for arc in arcs if len(arc) == 3])
    for number, shape in still.shapes.items():
        if number in joined or (shape["form"] == "box" and number not in captions.values()):
            look = ", shape=point" if shape["form"] == "dot" else _look(shape, "rounded,")
            yield f"{prefix}{number} [label={dot(shape['text'])}{look}]"
    for line, head, *tails in arcs:
        shape = still.shapes[line]
        look = _look(shape) + ", arrowhead=none" * ("tip" not in shape)
        look += f", label={dot(still.shapes[captions[line]]['text'])}" if line in captions else ""
        names = [f"{prefix}{tail}" for tail in tails]
        yield from _arc(names, f"{prefix}{head}", f"{prefix}{line}", look and f" [{look[2:]}]")


def _look(shape: Json, style: str = "") -> str:
    return f', style="{style}dashed"' * is_dashed(shape) + ", color=gray" * is_faint(shape)
