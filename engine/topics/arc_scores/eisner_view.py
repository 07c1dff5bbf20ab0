"""The scene of Eisner's rules, with their items and moves named in plain words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from ...base.wording import bold, quoted
from ...models.gold import told_apart
from ...run import Run
from ...views.choices import Choice, Question
from ...views.draw.panels import Element, Tab
from ...views.moves import Move, Term
from ...views.narrator import Namer
from ...views.scene import Scene
from ..rules import view, wording
from ..rules.terms import item_text
from .shapes import SHAPES, arcs_within, kind_of, shapes_panel

_DONE = "Every way to join the halves has been tried, so this tree is the best."
_MOST_WORDS = 20
_NEAR = 200  # events, among which a question's other choices are found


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
            case ("rightarc", int(head), int(word)) | ("leftarc", int(word), int(head)):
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
        panels = [shapes_panel(scene, words), view.arcs_panel(run, words)]
        scene.tabs.insert(0, Tab("Shapes", panels, wide=True))
    return scene


def _moves(scene: Scene, typed: Sequence[Move], words: Sequence[str]) -> Iterator[Move]:
    """Let the words' empty halves, and each pop, pass with the next rule that fires."""
    for verb, group in groupby(typed, lambda move: move.verb):
        moves = list(group)
        if verb not in ("word", "pop"):
            yield from (_explained(scene, move, words) for move in moves)
        elif moves[-1] is typed[-1]:
            yield replace(moves[-1], verb="done", coming="return the best tree", says=_DONE)


def _is_length(item: Any) -> bool:
    return bool(item and item[0] == "length")


def _explained(scene: Scene, move: Move, words: Sequence[str]) -> Move:
    """Say what a new shape means for its words."""
    item: Any = move.conclusion and move.conclusion.item
    move = replace(move, premises=[term for term in move.premises if not _is_length(term.item)])
    arcs = arcs_within(scene, move.premises, move.end)
    move = replace(move, used=[*move.used, *arcs])
    if not move.premises:  # the root's own half, if it may have several dependents
        return move
    if item[0] not in SHAPES:
        says, coming = "These cover every word, so they make a whole tree.", "make a whole tree"
        for _, _, word in (arc for arc in arcs[-1:] if arc[1] == 0):
            says = f"Every other word hangs on “{words[word]}”, so ROOT can be its head."
            coming = f"try “{words[word]}” as the root"
    else:
        side = item[0].removesuffix("arc")
        head, end = (words[k] for k in (item[1:] if side == "right" else item[:0:-1]))
        left: Any = move.premises[0].item
        joint = words[left[-1]]  # where the two shapes meet
        says = f"The pieces share “{joint}”, so they join with no new arc. “{head}” is the head."
        coming = f"join two pieces that share “{joint}”, with “{head}” as the head"
        if item[0].endswith("arc"):
            says = f"The pieces lie side by side. A new arc joins their heads, “{head}” to “{end}”."
            coming = f"try “{head}” as the head of “{end}”"
    is_new = scene.history.event(move.end).kind == "push"
    known = move.says.replace(
        scene.name(item), "This shape" if item[0] in SHAPES else "Another tree"
    )
    if move.lost and move.conclusion:  # the picture adds up each way's arcs
        own = replace(move.conclusion, label="this way")
        best = Term("the way found before", scene.show(scene.history.score(item, move.end) or 0.0))
        is_tie = own.figure == best.figure
        known = "Both join the same words under the same head. "
        known = known if item[0] in SHAPES else "Both are whole trees. "
        known += "In a tie, the first stays." if is_tie else "Only the better one is kept."
        relations = ["ties with" if is_tie else "<"]
        move = replace(move, conclusion=own, premises=[best], relations=relations, sign="")
    elif move.conclusion:
        move = _in_pieces(move, move.conclusion)
    return replace(move, coming=coming, says=says if is_new else known)


def _in_pieces(move: Move, whole: Term) -> Move:
    """Name a move's terms by their places in it."""
    places = iter(["left piece", "right piece"])
    premises = [
        replace(term, label=next(places) if kind_of(term) in SHAPES else "new arc")
        for term in move.premises
    ]
    return replace(move, premises=premises, conclusion=replace(whole, label="together"))


def _in_words(scene: Scene, question: Question) -> Question:
    """Give the choices of a question about a rule the names that their items have on screen."""
    if question.kind != "push":
        return question
    near = scene.events[max(0, question.step - _NEAR) : question.step + _NEAR]
    named = {item_text(event.item): scene.name(event.item) for event in near if event.item}
    why = f"It makes {scene.name(scene.history.event(question.step).item)}."
    choices = [Choice(named[c.text], c.right, why) for c in question.choices if c.text in named]
    return question._replace(choices=choices)
