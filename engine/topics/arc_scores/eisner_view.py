"""The scene of Eisner's rules, with their items drawn as triangles and trapezoids."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from ...base.wording import bold, listing
from ...models.gold import told_apart
from ...run import Run
from ...views.choices import Choice, Question
from ...views.draw.layout import lanes
from ...views.draw.panels import KeyEntry, Panel, Tab, Table
from ...views.draw.picture import BOX, LINE, Picture, box_width, pin
from ...views.draw.trees import draw_arc
from ...views.moves import Move, Term
from ...views.narrator import Namer
from ...views.scene import Scene
from ..rules import view, wording
from ..rules.terms import item_text

_HIGH, _LOW = 44, 20  # a shape is high at its head, and a trapezoid is low at its dependent
_ROW = _HIGH + LINE + 30
_OVERHANG = 30  # of a triangle, past its last word
_DONE = "Every way to join the halves has been tried, so this tree is the best."
_MOST_WORDS = 20
_NEAR = 200  # events, among which a question's other choices are found
_SHAPES = ("right", "left", "rightarc", "leftarc")


def _words(run: Run) -> list[str]:
    return ["ROOT", *told_apart(run.job.arcs.words)]


def _ends(words: Sequence[str]) -> Sequence[str]:
    return words if len(words) < 4 else [words[0], "…", words[-1]]


def names(run: Run) -> Namer:
    """Name an item by its kind and its words, with the head in bold."""
    words, as_typed = _words(run), wording.names(run)

    def name(item: Any) -> str:
        match tuple(item):
            case "right", int(head), int(last):
                return " ".join(
                    ["right half:", bold(words[head]), *_ends(words[head + 1 : last + 1])]
                )
            case "left", int(first), int(head):
                return " ".join(["left half:", *_ends(words[first:head]), bold(words[head])])
            case "rightarc", int(head), int(word):
                return f"open arc: {bold(words[head])} → {words[word]}"
            case "leftarc", int(word), int(head):
                return f"open arc: {words[word]} ← {bold(words[head])}"
            case "arc", int(head), int(word):
                return f"{words[head]} → {words[word]}"
            case ("goal",):
                return "a whole tree"
        return as_typed(item)

    return name


def build_scene(run: Run) -> Scene:
    scene, words = view.build_scene(run), _words(run)
    scene.title = run.algorithm.title
    scene.moves, scene.footer = [*_moves(scene, scene.moves, words)], []
    scene.questions = [_in_words(scene, each) for each in scene.questions]
    scene.questions = [each for each in scene.questions if len(each.choices) > 1]
    if len(words) <= _MOST_WORDS + 1:
        scene.tabs.insert(
            0, Tab("Shapes", [_shapes(scene, words), view.arcs_panel(run)], wide=True)
        )
    return scene


def _moves(scene: Scene, typed: Sequence[Move], words: Sequence[str]) -> Iterator[Move]:
    """Start all the words in one move, and let a pop pass with the rule that it fires."""
    for verb, group in groupby(typed, lambda move: move.verb):
        moves = list(group)
        if verb == "word":
            says = (
                "Each word starts as two empty halves. They will collect its left and right arcs."
            )
            made = [move.conclusion.item for move in moves if move.conclusion]
            yield Move(moves[-1].end, "start", "give each word its two halves", says, made=made)
        elif verb != "pop":
            yield from (_explained(scene, move, words) for move in moves)
        elif moves[-1] is typed[-1]:
            yield replace(moves[-1], verb="done", coming="return the best tree", says=_DONE)


def _is_length(item: Any) -> bool:
    return bool(item and item[0] == "length")


def _explained(scene: Scene, move: Move, words: Sequence[str]) -> Move:
    """Say what a new shape means for its words."""
    item: Any = move.conclusion and move.conclusion.item
    move = replace(move, premises=[term for term in move.premises if not _is_length(term.item)])
    arcs = _arcs(scene, move.premises, move.end)
    move = replace(move, used=[*move.used, *arcs])
    if not move.premises:  # the root's own half, if it may have several dependents
        return move
    if item[0] not in _SHAPES:
        says, coming = "These cover every word, so they make a whole tree.", "make a whole tree"
        for _, _, word in (arc for arc in arcs[-1:] if arc[1] == 0):
            says = f"The two halves of “{words[word]}” cover every word, so ROOT can be its head."
            coming = f"try “{words[word]}” as the root"
    else:
        side = item[0].removesuffix("arc")
        head, end = (words[k] for k in (item[1:] if side == "right" else item[:0:-1]))
        left: Any = move.premises[0].item
        joint = words[left[-1]]  # where the two shapes meet
        says = f"“{joint}” has all its {side} dependents, so the arc from “{head}” is closed."
        coming = f"complete the {side} half of “{head}”, as far as “{end}”"
        if item[0].endswith("arc"):
            says = f"“{head}” becomes the head of “{end}”, which can still take more on its {side}."
            coming = f"try “{head}” as the head of “{end}”"
    is_new = scene.history.event(move.end).kind == "push"
    known = move.says.replace(
        scene.name(item), "This shape" if item[0] in _SHAPES else "Another tree"
    )
    if move.lost and move.conclusion:
        winners = _arcs(scene, [move.conclusion], move.end)
        known = f"{known.rstrip('.')}. The winner has {listing(map(scene.name, winners), 3)}."
    return replace(move, coming=coming, says=says if is_new else known)


def _arcs(scene: Scene, terms: Sequence[Term], step: int) -> list[Any]:
    """List the arcs inside these terms at a step, in the order of the terms."""
    within = (scene.history.derivation(term.item, step) for term in terms)
    items: list[Any] = [item for each in within for item in each]
    return [item for item in items if item and item[0] == "arc"]


def _in_words(scene: Scene, question: Question) -> Question:
    """Give the choices of a question about a rule the names that their items have on screen."""
    if question.kind != "push":
        return question
    near = scene.events[max(0, question.step - _NEAR) : question.step + _NEAR]
    named = {item_text(event.item): scene.name(event.item) for event in near if event.item}
    why = f"It makes {scene.name(scene.history.event(question.step).item)}."
    choices = [Choice(named[c.text], c.right, why) for c in question.choices if c.text in named]
    return question._replace(choices=choices)


def _shapes(scene: Scene, words: Sequence[str]) -> Panel:
    pitch = max(124, *(box_width(word) + 10 for word in words))
    key = [KeyEntry("◣", "a shape's head is the word under its tall end")]
    panel = Panel("Shapes", _frame(scene, words, pitch, None), key=key, titled=False)
    panel.weight = 2.3
    for move in scene.moves:
        panel.show(move.end, _frame(scene, words, pitch, move))
    if scene.moves and scene.moves[-1].end < scene.end:
        panel.show(scene.moves[-1].end + 1, Table(rows=[["Only the first moves are drawn."]]))
    return panel


def _frame(scene: Scene, words: Sequence[str], pitch: float, move: Move | None) -> Picture:
    """Draw a move's premises over its conclusion, that over the words, and its arcs under them."""
    picture = Picture()
    pin(picture, -pitch / 4, -2 * _ROW, pitch * (len(words) - 0.7), 3 * BOX)
    rows = [move.premises, [move.conclusion] if move.conclusion else []] if move else [[], []]
    if move and move.verb == "start":
        rows[1] = [Term("", "", item) for item in move.made]
    for row, terms in enumerate(rows):
        y = (row - 1) * _ROW - LINE
        shaped = [t for t in terms if isinstance(t.item, tuple) and t.item[0] in _SHAPES]
        for term in shaped:
            drawn = len(picture.shapes)
            _draw_shape(picture, term, pitch, y, outward=len(shaped) > 1 and _are_points(shaped))
            for shape in picture.shapes[drawn:] if row and move and move.lost else ():
                shape.at(0, "pruned")
        if row and terms and not shaped:
            whole = f"{terms[0].label}, with the score {terms[0].figure}"
            whole += ": not the best" * bool(move and move.lost)
            picture.box(pitch * len(words) / 2, y - _HIGH / 2, whole, item=terms[0].item)
        if row and rows[0] and shaped:
            item: Any = shaped[0].item
            middle = (item[1] + item[2]) * pitch / 2
            ends = (middle, y - _ROW + 5), (middle, y - _HIGH - LINE)
            picture.path("M", ends[0], "L", ends[1], arrow=True)
    for k, word in enumerate(words):
        picture.text(k * pitch, 0, word)
    if move:
        _draw_arcs(picture, scene, _arcs(scene, move.premises, move.end), pitch)
    return picture


def _are_points(terms: Sequence[Any]) -> bool:
    """Tell whether each shape has only its head, so that their names have no room between them."""
    return all(term.item[1] == term.item[2] for term in terms)


def _draw_arcs(picture: Picture, scene: Scene, arcs: Sequence[Any], pitch: float) -> None:
    """Hang arcs under the words. Their scores add up to that of the conclusion."""
    for arc, lane in lanes({arc: (min(arc[1:]), max(arc[1:])) for arc in arcs}).items():
        first, (_, head, word) = len(picture.shapes), arc
        figure, rise = scene.show(scene.run.job.arcs.scores[head, word]), -(lane + 1) * (LINE + 2)
        draw_arc(picture, head * pitch, word * pitch, LINE / 2, rise, "", figure)
        for shape in picture.shapes[first:]:
            shape.item = arc


def _draw_shape(picture: Picture, term: Term, pitch: float, y: float, outward: bool) -> None:
    """Draw a shape under its name, which runs along it, or away from it if `outward`."""
    item: Any = term.item
    kind, first, last = item
    head, end, away = (first, last, 1) if kind.startswith("right") else (last, first, -1)
    is_trapezoid = kind.endswith("arc")
    near = head * pitch + 3 * away
    far = end * pitch + away * (-3 if is_trapezoid else _OVERHANG)
    corners = (near, y - _HIGH), "L", (far, y - _LOW * is_trapezoid), "L", (far, y), "L", (near, y)
    picture.path("M", *corners, "Z", item=item)
    label = f"{term.label.partition(':')[0]} {bold(term.figure)}"
    leans = -away if outward else away
    picture.text(near, y - _HIGH - LINE / 2 - 3, label, align="start" if leans > 0 else "end")
