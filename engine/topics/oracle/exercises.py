"""The exercise that asks for transitions that build a tree, and all its right answers."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ...base.errors import InputError
from ...base.options import Option
from ...base.wording import listing, subscript
from ...grammar import Sentence
from ...models.gold import Gold
from ...models.transitions import Action
from ...run import Run
from ...teaching.exercise import Blank, BlankLayout, Exercise, ExerciseKind, check_blanks
from ...teaching.marking.moves import MoveScheme, Position
from ...teaching.marking.reading import Notation
from ...teaching.notations import notation_of
from ...views.draw.trees import arcs_of, draw_dependencies
from ...views.exports.stills import Drawing, still_of
from .search import Transition, with_root

_MOST_WORDS_FOR_DETOURS = 11  # the configurations off the track grow exponentially

_LABEL = r"(?:[ :(_-]+([^ ()]+) ?\)?)?$"
_WORDS = [
    (r"^(?:s|sh|shift)(?: \S+)?$", "shift"),
    (r"^(?:left[ _-]?arc|reduce[ _-]?left|left|la|l|←)" + _LABEL, r"left-arc:\1"),
    (r"^(?:right[ _-]?arc|reduce[ _-]?right|right|ra|r|→)" + _LABEL, r"right-arc:\1"),
    (r"^(?:re|red|reduce)$", "reduce"),
    (":$", ""),
]
_SYSTEMS = {
    "arc-standard": "Left-arc makes the top word the head of the one under it, and right-arc the "
    "other way round. Either removes the dependent.",
    "arc-eager": "Left-arc makes the next word the head of the top word, and pops that. Right-arc "
    "makes the top word the head of the next word, and pushes that. Reduce pops a word that has "
    "its head. You may leave out the reduces at the very end.",
}


class Configuration(NamedTuple):
    stack: tuple[int, ...]
    front: int
    headless: frozenset[int]  # the words on the stack that arc-eager has yet to attach


class _Successor(NamedTuple):
    move: str
    arc: tuple[int, int] | None
    after: Configuration


class Configurations:
    """`positions` is the graph for the marker. `rows` are the oracle's transitions, by step."""

    def __init__(
        self, run: Run, words: Sequence[str], labels: Sequence[str], rows: Mapping[int, Transition]
    ) -> None:
        system = type(run.job.system)
        self.words, self.labels, self.rows = words, ["", *labels], rows
        self.heads = [-1, *(run.job.sentence.heads or ())]
        self.is_eager = not system.stacks_trees
        self.moves = [f"{m}-arc" if m in ("left", "right") else m for m in system.moves]
        rooted = system(Sentence(tuple(words), tuple(words)), tuple(map(Action, system.moves)))
        self.gold = Gold(rooted, with_root(self.heads[1:]))
        self.losses: dict[Configuration, int] = {}
        self.numbers: dict[tuple[Configuration, bool], int] = {}
        self.reached: list[tuple[Configuration, bool]] = []
        self.number(Configuration((0,), 1, frozenset()), False)
        self.positions = [self.position(*each) for each in self.reached]

    def number(self, config: Configuration, is_astray: bool) -> int:
        if (config, is_astray) not in self.numbers:
            self.numbers[config, is_astray] = len(self.reached)
            self.reached.append((config, is_astray))
        return self.numbers[config, is_astray]

    def successors(self, config: Configuration) -> Iterator[_Successor]:
        stack, front, headless = config
        top, pushed, can_read = stack[-1], (*stack, front), front < len(self.words)
        if can_read:
            waiting = headless | {front} if self.is_eager else headless
            yield _Successor("shift", None, Configuration(pushed, front + 1, waiting))
        if self.is_eager:
            popped = Configuration(stack[:-1], front, headless - {top})
            if can_read:
                yield _Successor(
                    "right-arc", (top, front), Configuration(pushed, front + 1, headless)
                )
            if can_read and top in headless:
                yield _Successor("left-arc", (front, top), popped)
            if top and top not in headless:
                yield _Successor("reduce", None, popped)
        elif top:
            yield _Successor("right-arc", (stack[-2], top), config._replace(stack=stack[:-1]))
            if stack[-2]:
                after = config._replace(stack=(*stack[:-2], top))
                yield _Successor("left-arc", (top, stack[-2]), after)

    def is_gold(self, arc: tuple[int, int] | None) -> bool:
        return arc is None or self.heads[arc[1]] == arc[0]

    def loss(self, config: Configuration) -> int:
        """Count the fewest words that will yet get a wrong head, or none."""
        if config not in self.losses:
            costs = map(self.cost, self.successors(config))
            self.losses[config] = min(costs, default=len(config.headless))
        return self.losses[config]

    def cost(self, successor: _Successor) -> int:
        return (not self.is_gold(successor.arc)) + self.loss(successor.after)

    def is_right(self, config: Configuration, successor: _Successor, is_astray: bool) -> bool:
        if is_astray:
            return self.cost(successor) == self.loss(config)
        track = {(tuple(word + 1 for word in config.stack), config.front)}
        return bool(self.gold.after(track, self.moves.index(successor.move)))

    def entries(self, move: str, arc: tuple[int, int] | None = None) -> list[str]:
        """An arc of the tree takes its own label. Any other may take any."""
        labels = [self.labels[arc[1]]] if arc and self.is_gold(arc) else self.labels
        return (
            [*dict.fromkeys(str(Action(move, label)) for label in labels)]
            if "-" in move
            else [move]
        )

    def position(self, config: Configuration, is_astray: bool) -> Position:
        stack, buffer = (
            " ".join(self.words[k] for k in words) or "nothing"
            for words in (config.stack, range(config.front, len(self.words))[:8])
        )
        hint = f"The stack holds {stack}, and the buffer begins with {buffer}."
        hint = hint.replace("begins with nothing", "is empty")
        here = Position(hint, "", self.nearest_step(config), is_astray=is_astray)
        for move in ("shift", "reduce", "left-arc", "right-arc"):
            here.refusals |= dict.fromkeys(self.entries(move), f"No {move} is allowed here.")
        right = []
        for successor in self.successors(config):
            move, arc, after = successor
            if self.is_right(config, successor, is_astray):
                target, entries = self.number(after, is_astray), self.entries(move, arc)
                entries = [e for e in entries if e != move] or entries  # with a label, if asked
                here.moves |= dict.fromkeys(entries, target)
                here.detours |= {e: target for e in self.entries(move) if e not in entries}
                right.append(f"{entries[0]}{self.arc_name(arc, ' ({})')}")
                refusal = "The arc is right, but it needs the label that it has in the tree."
            else:
                refusal = self.refusal(config, successor)
                if not is_astray and len(self.words) <= _MOST_WORDS_FOR_DETOURS + 1:
                    here.detours |= dict.fromkeys(self.entries(move), self.number(after, True))
            here.refusals |= dict.fromkeys(self.entries(move), refusal)
        here.why = f"The move here is {listing(right, 4, 'or')}." if right else "No move is left."
        is_read = config.front == len(self.words)
        here.may_stop = is_read and (self.is_eager or len(config.stack) == 1)
        return here

    def arc_name(self, arc: tuple[int, int] | None, form: str = "{}") -> str:
        return form.format(f"{self.words[arc[0]]} → {self.words[arc[1]]}") if arc else ""

    def refusal(self, config: Configuration, successor: _Successor) -> str:
        move, arc, _ = successor
        top = config.stack[-1]
        if not self.is_gold(arc):
            return f"That builds {self.arc_name(arc)}, which is not in the tree."
        waiting = [k for k in range(config.front, len(self.words)) if self.heads[k] == top]
        if move != "shift" and waiting:
            dependent = self.words[waiting[0]]
            return f"That removes {self.words[top]} before it has its dependent {dependent}."
        return "After that, an arc of the tree can no longer be built."

    def nearest_step(self, config: Configuration) -> int:
        """Find the step at which the oracle has read as far, with the likest stack."""
        return min(
            self.rows,
            key=lambda step: (
                abs(self.rows[step].buffer.start - config.front),
                len({*self.rows[step].stack} ^ {*config.stack}),
            ),
        )


def transitions_exercise(run: Run, options: Mapping[str, Any]) -> Exercise:
    if run.status != "parsed":
        raise InputError(run.message, fix="Choose another tree.")
    sentence, system = run.job.sentence, run.job.options["system"]
    words = ["ROOT", *(word + subscript(k) for k, word in enumerate(sentence.words, 1))]
    labels = (
        [*run.answer.labels] if options["labels"] and run.answer.labels else [""] * len(sentence)
    )
    rows = run.history.details(Transition)
    check_blanks(len(rows))
    blanks = [
        Blank(str(row), f"move {row}", str(each) if any(labels) else each.move)
        for row, each in enumerate(rows.values(), 1)
    ]

    def marking() -> tuple[Notation, MoveScheme]:
        arcs = [
            Action(move, label) for move in ("left-arc", "right-arc") for label in ("", *labels)
        ]
        spellings: dict[str, list[str]] = {"shift": [], "reduce": []}
        spellings |= {
            str(arc): [str(arc).lower(), f"{arc.move}:{arc.label.upper()}"] for arc in arcs
        }
        what = "shift, left-arc, right-arc or reduce"
        what += ", with a label from the tree" if any(labels) else ""
        rewrites = _WORDS if any(labels) else [*_WORDS, (":.*", "")]
        notation = notation_of(what, spellings, ",;", True, rewrites=rewrites)
        return notation, MoveScheme(Configurations(run, words, labels, rows).positions)

    task = f"Give {system} transitions that build this tree. The stack starts with ROOT, and the "
    task += f"buffer with the words. {_SYSTEMS[system]}"
    how = "Write one in each row: shift, left-arc, right-arc"
    how += ", reduce (or sh, la, ra, re)." if system == "arc-eager" else " (or sh, la, ra)."
    how += " Give each arc its label, as in “la amod”." if any(labels) else ""
    layout = BlankLayout(["", "Transition"], [[blank.id, blank] for blank in blanks], 20)
    tree = _tree(words, sentence.heads or (), labels)
    title = f"{system.capitalize()} transitions"
    return Exercise(title, task, how, blanks, layout, run.history, marking, (), [tree])


def _tree(words: Sequence[str], heads: Sequence[int], labels: Sequence[str]) -> Drawing:
    picture = draw_dependencies(words[1:], arcs_of(heads, labels))
    return still_of("The tree. An arrow goes from a head to its dependent.", picture)


_LABELS = Option("labels", True, "Ask for labels", "If the tree has them.")

KINDS = {
    "transitions": ExerciseKind(
        "Transition sequence", transitions_exercise, "oracle", "gold tree", (_LABELS,), ("system",)
    ),
}
