"""The scene of Eisner's rules, with their items drawn as triangles and trapezoids."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from ...base.wording import bold, quoted
from ...models.gold import told_apart
from ...run import Run
from ...views.choices import Choice, Question
from ...views.draw.layout import lanes
from ...views.draw.panels import Element, KeyEntry, Panel, Tab, Table
from ...views.draw.picture import LINE, Picture, box_width, pin, text_width
from ...views.draw.trees import draw_arc
from ...views.moves import Move, Term
from ...views.narrator import Namer
from ...views.scene import Scene
from ..rules import view, wording
from ..rules.terms import item_text

_HIGH, _LOW = 36, 18  # a shape is high at its head, and a trapezoid is low at its dependent
_ROW = _HIGH + 2 * LINE + 56
_UNDER = LINE + 28  # the words, and the arcs under them
_APART = 30  # between two shapes
_MOST_STARTED = 4  # empty halves that are drawn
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
                return f"open arc: {bold(words[head])} → {words[word]}"
            case "arc", int(head), int(word):
                return f"{words[head]} → {words[word]}"
            case ("goal",):
                return "a whole tree"
        return as_typed(item)

    return name


def build_scene(run: Run) -> Scene:
    scene, words = view.build_scene(run), _words(run)
    scene.title = run.algorithm.title
    scene.moves, scene.footer = [*_moves(scene, scene.moves, words)], [Element(quoted(words[1:]))]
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
            says = f"Suppose that “{head}” is the head of “{end}”. Every such choice is scored."
            coming = f"try “{head}” as the head of “{end}”"
    is_new = scene.history.event(move.end).kind == "push"
    known = move.says.replace(
        scene.name(item), "This shape" if item[0] in _SHAPES else "Another tree"
    )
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
    key = [
        KeyEntry("half", "a head, and all that hangs from it on one side"),
        KeyEntry("open arc", "its dependent can still grow"),
    ]
    panel = Panel("Shapes", Picture(), key=key, titled=False, weight=2.3)
    for move in scene.moves:
        panel.show(move.end, _frame(scene, words, move))
    if scene.moves and scene.moves[-1].end < scene.end:
        panel.show(scene.moves[-1].end + 1, Table(rows=[["Only the first moves are drawn."]]))
    return panel


def _frame(scene: Scene, words: Sequence[str], move: Move) -> Picture:
    """Draw a move's shapes side by side, over the one that they make."""
    picture, made = Picture(), [move.conclusion] if move.conclusion else []
    if move.verb == "start":
        made = [Term(scene.name(item), "", item) for item in move.made[:_MOST_STARTED]]
    parts = [term for term in move.premises if _kind(term) in _SHAPES]
    if move.lost:
        best = scene.show(scene.history.score(made[0].item, move.end) or 0.0)
        made.append(Term("found before", best, made[0].item))
    _draw_row(picture, scene, words, move, parts, -_ROW)
    _draw_row(picture, scene, words, move, made, 0)
    if parts:
        ends = (0, _UNDER - _ROW), (0, -_HIGH - LINE - 4)
        picture.path("M", ends[0], "L", ends[1], arrow=True, style="strong")
    pin(picture, -200, -_ROW - _HIGH - LINE, 200, _UNDER + LINE / 2)
    return picture


def _kind(term: Term) -> str:
    return str(term.item[0]) if isinstance(term.item, tuple) else ""


def _caption(term: Term, words: Sequence[str]) -> str:
    item: Any = term.item
    name = term.label.partition(":")[0]
    if name.endswith("half"):
        name += f" of “{words[item[1] if item[0] == 'right' else item[2]]}”"
    return f"{name}: {bold(term.figure)}" if term.figure else name


def _draw_row(
    picture: Picture,
    scene: Scene,
    words: Sequence[str],
    move: Move,
    terms: Sequence[Term],
    y: float,
) -> None:
    """Centre these items, each as its name and score, its shape, its words and their arcs."""
    pitch = box_width(*map(bold, words))
    items: list[Any] = [term.item for term in terms]
    spans = [item[1:] if item[0] in _SHAPES else (0, len(words) - 1) for item in items]
    names = [_caption(term, words) for term in terms]
    rooms = [
        max((j - i + 1) * pitch, text_width(name)) + _APART
        for (i, j), name in zip(spans, names, strict=True)
    ]
    left = -sum(rooms) / 2
    for term, (first, last), name, room in zip(terms, spans, names, rooms, strict=True):
        middle, kind, drawn = left + room / 2, _kind(term), len(picture.shapes)
        xs = {k: middle + (k - (first + last) / 2) * pitch for k in range(first, last + 1)}
        head, end = (last, first) if kind.startswith("left") else (first, last)
        for k, x in xs.items():
            picture.text(x, y + LINE / 2 + 2, bold(words[k]) if k == head else words[k])
        picture.text(middle, y - _HIGH - LINE / 2 - 2, name, item=term.item)
        if kind in _SHAPES:
            away = (pitch / 2 - 2) * (-1 if kind.startswith("left") else 1)
            near, far, low = xs[head] - away, xs[end] + away, _LOW * kind.endswith("arc")
            corners = (near, y - _HIGH), "L", (far, y - low), "L", (far, y), "L", (near, y)
            picture.path("M", *corners, "Z", item=term.item)
        inside = move.premises if term is move.conclusion and move.premises else [term]
        arcs = _arcs(scene, inside, move.end)
        for arc, lane in lanes({arc: (min(arc[1:]), max(arc[1:])) for arc in arcs}).items():
            draw_arc(
                picture, xs[arc[1]], xs[arc[2]], y + LINE + 3, -min(22, 6 + 7 * lane), "strong"
            )
            if arc in (each.item for each in move.premises) and term is move.conclusion:
                picture.shapes[-1].item = arc
                figure = scene.show(scene.run.job.arcs.scores[arc[1:]])
                picture.text(middle, y + _UNDER + 4, f"the new arc adds {figure}", item=arc)
        for shape in picture.shapes[drawn:] if move.lost and not y else ():
            if term is move.conclusion:
                shape.at(0, "pruned").style += " gone"
            else:
                shape.item = None
        if term is not terms[0] and move.premises:
            picture.text(left, y - _HIGH / 3, bold("+" if y else "≤"))
        left += room
