"""A shift-reduce derivation drawn as partial dependency trees over its sentence."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ..base.wording import bold, shortened
from ..models.transitions import TransitionSystem
from .draw.layout import lanes
from .draw.panels import KeyEntry
from .draw.picture import Picture, text_width
from .draw.trees import Arc, draw_dependencies

HEAD_KEY = KeyEntry(bold("underlined"), "the head of its phrase", style="phrase")

_MOST_WORDS = 40  # of a longer sentence, those around the top of the stack are drawn


class Act(NamedTuple):
    """The last action of a path or a derivation, with the words that it is about."""

    move: str
    label: str
    word: str  # that it shifts, pops, or makes a dependent
    head: str

    def __str__(self) -> str:
        if self.move in ("left", "right"):
            return f"attach “{self.word}” to “{self.head}”" + (self.label and f" as {self.label}")
        return f"{'pop' if self.move == 'reduce' else 'shift'} “{self.word}”"


class PartialParse(NamedTuple):
    """A stack with the arcs built so far. Positions count from 0."""

    heads: dict[int, int]  # dependent -> head
    labels: list[str]
    words: list[int]  # on the stack, bottom first
    j: int  # the first word of the queue

    def own_arcs(self, *others: "PartialParse") -> list[int]:
        """List the words whose arcs some of the others lack."""
        heads = self.heads.items()
        return [word for word, head in heads if any(s.heads.get(word) != head for s in others)]

    def lanes(self, dependents: Iterable[int]) -> dict[int, int]:
        """Count the arcs that lie under the arc of each of these words that has one."""
        ends = ((d, self.heads[d]) for d in dependents if d in self.heads)
        return lanes({d: (min(d, h), max(d, h)) for d, h in ends})

    def extents(self, whole_trees: bool) -> list[tuple[int, int]]:
        """Give the words under each entry of the stack, bottom first."""
        if not whole_trees:
            return [(word, word + 1) for word in self.words]
        leftmost: dict[int, int] = {}
        for dependent, head in self.heads.items():
            if dependent < head:
                leftmost.setdefault(head, leftmost.get(dependent, dependent))
        starts = [leftmost.get(word, word) for word in self.words]
        return list(zip(starts, [*starts[1:], self.j], strict=False))


def stack_after(system: TransitionSystem, actions: Sequence[int]) -> PartialParse:
    heads, labels = system.arcs(actions)
    words: list[int] = []
    j = 0
    for action in actions:
        move = system.actions[action].move
        if move in system.reading_moves:
            words.append(j)
            j += 1
        elif words:
            words.pop(-2 if move == "left" and system.stacks_trees else -1)
    return PartialParse({d: h - 1 for d, h in enumerate(heads) if h}, labels, words, j)


def phrase(words: Sequence[str], start: int, end: int, head: int, most: int = 4) -> str:
    """Write a partial tree as its words, with the head in bold, and … for any past `most`."""
    if end - start == 1:
        return shortened(words[start])
    first = max(start, min(head - most // 2, end - most))
    last = min(end, first + most)
    shown = [shortened(word) for word in words[first:last]]
    shown[head - first] = bold(shown[head - first])
    return "…" * (first > start) + " ".join(shown) + "…" * (last < end)


def fitted(written: Callable[[int], str], width: float, lines: int = 2, most: int = 8) -> str:
    """Fit a phrase on one or two lines. `written` gives it with at most so many of its words."""
    for count in range(most, 0, -1):
        words = written(count).split(" ")
        for cut in range(len(words), 0, -1) if lines > 1 else [len(words)]:
            label = f"{' '.join(words[:cut])}\n{' '.join(words[cut:])}".rstrip()
            if text_width(label) <= width:
                return label
    return written(1)


def stack_of_phrases(phrases: Sequence[str], most: int = 3) -> str:
    """Write a stack on one line, with its top on the right."""
    shown = " ".join(f"[{each}]" for each in phrases[-most:])
    return ("… " if len(phrases) > most else "") + (shown or "the empty stack")


def phrases_after(system: TransitionSystem, actions: Sequence[int], most: int = 4) -> list[str]:
    """List the phrases of the stack that these actions build, bottom first."""
    stack = stack_after(system, actions)
    trees = zip(stack.extents(system.stacks_trees), stack.words, strict=True)
    return [phrase(system.sentence.words, *span, head, most) for span, head in trees]


def draw_partial_parses(
    system: TransitionSystem, *parses: Sequence[int], remarks: Sequence[str] = ("", "")
) -> Picture:
    """Draw the arcs and the stack that a list of actions builds, and a second's under them."""
    words, tags = system.sentence.words, system.sentence.tags or system.sentence.words
    stacks = [stack_after(system, actions) for actions in parses]
    first = max(0, min(stacks[0].j + 5, len(words)) - _MOST_WORDS)
    tokens = [w if w == t else f"{w}\n{t}" for w, t in zip(words, tags, strict=True)]
    trees = [
        [
            Arc(head + 1 - first, word + 1 - first, stack.labels[word])
            for word, head in stack.heads.items()
            if min(word, head) >= first
        ]
        for stack in stacks
    ]
    titles = [
        f"Stack: {stack_of_phrases(phrases_after(system, actions), 4)}{remark}"
        for actions, remark in zip(parses, remarks, strict=False)
    ]
    shown = tokens[first : first + _MOST_WORDS]
    return draw_dependencies(shown, *trees, titles=titles, root="…" * (first > 0))
