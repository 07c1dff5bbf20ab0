"""A shift-reduce derivation drawn as partial dependency trees over its sentence."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from ..base.wording import bold, shortened
from ..models.transitions import TransitionSystem
from .draw.layout import lanes
from .draw.panels import KeyEntry
from .draw.picture import LINE, Picture, text_width
from .draw.trees import LABELLED_RISE, draw_arc, room_for

MOST_WORDS = 40  # of a longer sentence, those around the top of the stack are drawn
ARC_ROOM = 84
HEIGHT = ARC_ROOM + 72  # of a stack without labels; see `StackDrawer.height`
HEAD_KEY = KeyEntry(bold("underlined"), "the head of its phrase", style="phrase")

_USUAL_LABEL = "compound"  # every word has room for a label this long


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

    @staticmethod
    def of_heads(heads: Sequence[int], labels: Sequence[str] | None) -> "PartialParse":
        """Make the stack of a finished tree, whose heads count from 1."""
        arcs = {word: head - 1 for word, head in enumerate(heads) if head}
        roots = [word for word in range(len(heads)) if word not in arcs]
        return PartialParse(arcs, list(labels or [""] * len(heads)), roots, len(heads))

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


def widened(widths: Sequence[float], stacks: Iterable[PartialParse]) -> list[float]:
    """Widen the words enough for every arc of these stacks to carry its label."""
    found = list(widths)
    for stack in stacks:
        for dependent, head in stack.heads.items():
            if label := stack.labels[dependent]:
                left, right = sorted((dependent, head))
                apart = sum(found[left:right]) + (found[right] - found[left]) / 2
                short = max(0, room_for(label) - apart)
                found[left] += short
                found[right] += short
    return found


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


class StackDrawer:
    """Words keep their places from one stack to the next, unless a long label parts them."""

    def __init__(self, system: TransitionSystem) -> None:
        self.whole_trees = system.stacks_trees
        words, tags = system.sentence.words, system.sentence.tags or ()
        self.tokens = [w if w == t else f"{w}\n{t}" for w, t in zip(words, tags, strict=True)]
        longest = max((room_for(action.label) for action in system.actions), default=0)
        least = max(42, min(longest, room_for(_USUAL_LABEL)))
        self.widths = [max(text_width(token) + 14, least) for token in self.tokens]
        self.slack = 2 * max(0, longest - least)

    @property
    def width(self) -> float:
        return sum(self.widths[:MOST_WORDS]) + self.slack

    def height(self, stack: PartialParse) -> float:
        """Labelled arcs cannot close up, so a deep tree of them is taller than `HEIGHT`."""
        if not any(stack.labels):
            return HEIGHT
        levels = 1 + max(stack.lanes(stack.heads).values(), default=0)
        return HEIGHT + max(0, levels * LABELLED_RISE + LINE - ARC_ROOM)

    def draw(
        self,
        picture: Picture,
        stack: PartialParse,
        item: Hashable = None,
        corner: tuple[float, float] = (0, 0),
        marked: Mapping[int, str] | None = None,
    ) -> None:
        """`item` goes on the top tree, and `marked` gives some dependents' arcs a style."""
        first = max(0, min(stack.j - MOST_WORDS + 5, len(self.tokens) - MOST_WORDS))
        last = min(len(self.tokens), first + MOST_WORDS)
        height = self.height(stack)
        base = corner[1] + height - HEIGHT + ARC_ROOM
        edges = list(accumulate(widened(self.widths, [stack])[first:last], initial=corner[0]))

        def x(position: int) -> float:
            return edges[min(max(position, first), last) - first]

        def middle(word: int) -> float:
            return (x(word) + x(word + 1)) / 2

        # An unseen frame keeps the picture the same size whatever the stack is.
        picture.path("M", (x(first), corner[1]), "L", (x(last), corner[1] + height)).at(0, "hidden")
        on_stack = set(stack.words)
        for word in range(first, last):
            style = "" if word in on_stack else "quiet"
            lines = self.tokens[word].count("\n") + 1
            picture.text(middle(word), base + 3 + lines * LINE / 2, self.tokens[word], style=style)

        lane = stack.lanes(range(first, last))
        rise = min(22, (ARC_ROOM - 8) / (1 + max(lane.values(), default=0)))
        if any(stack.labels):
            rise = LABELLED_RISE
        for dependent, level in lane.items():
            ends = middle(stack.heads[dependent]), middle(dependent)
            style = (marked or {}).get(dependent, "strong")
            draw_arc(picture, *ends, base, (level + 1) * rise, style, stack.labels[dependent])

        if stack.j == len(self.tokens) and len(stack.words) == 1 and item is None:
            return  # a finished tree needs no stack under it
        row = base + 2 * LINE + 20
        for k, (start, end) in enumerate(reversed(stack.extents(self.whole_trees))):
            if end > first:
                left, right = x(start), x(end)
                top_item, style = None if k else item, "strong" if k < 2 else ""
                picture.box(
                    (left + right) / 2, row, f"s{k}", right - left - 4, item=top_item, style=style
                )
        if stack.j < last:
            left, right = x(stack.j), x(last)
            name = "unread" if right - left > 60 else "q0"
            picture.box((left + right) / 2, row, name, right - left - 4, style="word")
