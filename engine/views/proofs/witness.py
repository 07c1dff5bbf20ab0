"""A proof's pictures: its witness on a best derivation, the answers, and a failure's cause.

It is Klein and Manning's edge x, which is discovered, correctly scored and unfinished, or Zhao,
Cross and Huang's frontier derivation x′.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from ...grammar import Edge
from ...grammar.tree import fold
from ...models.model import score_of
from ...proofs.checks import BestDerivation, Chain, ProofVerdict, Truth, under
from ...run import Run
from ...trace.events import actions_of, span_of
from ...trace.scores import cost
from ..draw.panels import Element, Frame, KeyEntry, Panel, State, Tab, Table
from ..draw.picture import BOX, LINE, ROOM_HEIGHT, Picture, Shape, box_width
from ..draw.trees import (
    Node,
    arcs_of,
    draw_dependencies,
    draw_trees,
    nodes_of,
    row_to_fit,
    set_apart,
)
from ..parser_stacks import phrases_after, stack_of_phrases
from .words import FindingWriter, cause_in_words, chains_shown

MOST_BOXES = 400

_MOST_FAILURES = 12  # that get a picture of their own

_APART = 50
_RUNG = BOX + 6  # from one stack of a derivation to the next
_VERBS = {"left": "attach", "right": "attach"}

_KEY = [
    KeyEntry("", "popped"),
    KeyEntry("", "waiting", "waiting"),
    KeyEntry("", "not built", "ghost"),
    KeyEntry("grey", "merges into a cheaper stack", "faded"),
]
_TAGS = {"done": "popped", "waiting": "◀ waiting"}
_PASS_KEY = [
    KeyEntry("", "kept"),
    KeyEntry("", "kept with less", "waiting"),
    KeyEntry("", "not built", "ghost"),
    KeyEntry("", "pruned", "bad"),
]


def _is_partial(item: Any) -> bool:
    return isinstance(item, Edge) and item.is_active


def holder_of(best: BestDerivation, item: Hashable) -> Hashable:
    """Find the item whose box stands for this one: for an active edge, the edge that it builds."""
    while _is_partial(item) and (above := [n for n in best.nodes() if item in best.below(n)]):
        item = above[0]
    return item


class DerivationDrawing:
    """A derivation as a tree or, for a shift-reduce parser, as its stacks one under another."""

    def __init__(self, derivation: BestDerivation, words: FindingWriter, left: float = 0) -> None:
        self.derivation = derivation
        self.words = words
        self.picture = Picture()
        self.boxes: dict[Hashable, list[Shape]] = defaultdict(list)
        self.tags: dict[Hashable, Shape] = {}  # beside a stack, to say how far it has got
        self.drawn = self._draw(left)

    def children(self, item: Any) -> list[Hashable]:
        """An active edge has no box of its own, so its children are those of what it builds."""
        below, found = self.derivation.below(item), list[Hashable]()
        while len(below) == 2 and _is_partial(below[0]) and len(found) < MOST_BOXES:
            found.append(below[1])
            below = self.derivation.below(below[0])
        weights = self.words.truth.weights if self.words.truth else ()
        return [part for part in (*below, *reversed(found)) if part not in weights]

    def set(self, step: int, item: Hashable, state: State) -> None:
        for box in self.boxes.get(item, ()):
            box.at(step, state)
        if item in self.tags:
            self.tags[item].at(step, "done" if state in _TAGS else "hidden", _TAGS.get(state, ""))

    def _draw(self, left: float) -> bool:
        best, truth = self.derivation, self.words.truth
        if truth and truth.actions(best.root) is not None:
            actions = _actions_of(best, truth, best.root)
            steps = _steps_of(best, truth)
            # A state that has a cheaper stack than this one comes and goes with that stack.
            others = {k for k, item in steps.items() if under(best.score(item), truth.score(item))}
            own = {k: item for k, item in steps.items() if not truth.merged or k not in others}
            boxes = draw_ladder(self.picture, self.words.run, actions, left, own)
            right = max(shape.x + shape.width / 2 for shape in self.picture.shapes) + LINE
            for k, box in enumerate(boxes, 1):
                if k in own:
                    width = box_width(_TAGS["waiting"])
                    tag = self.picture.text(right, box.y, "", width, align="start")
                    self.tags[own[k]] = tag.at(0, "hidden")
                elif k in steps:
                    box.at(0, "faded")
        else:
            nodes = [best.root]
            for node in nodes:
                nodes += self.children(node)
                if len(nodes) > MOST_BOXES:
                    return False
            tree = [fold(best.root, self.children, self._node)]
            draw_trees(tree, self.picture, left, row_to_fit(tree, ROOM_HEIGHT - 3 * LINE))
        for shape in self.picture.shapes:
            if shape.form == "box" and shape.item is not None:
                self.boxes[shape.item].append(shape.at(0, "ghost"))
        return True

    def _words_under(self, item: Hashable) -> list[Node]:
        run = self.words.run
        span = span_of(run.history.first(item).item) if item in run.history.lives else None
        words = run.job.lattice.words[slice(*span)] if span and run.job.lattice.is_sentence else ()
        return [Node(word.text, style="word") for word in words]

    def _node(self, item: Any, below: list[Node]) -> Node:
        score = self.words.show(self.derivation.score(item))
        if not isinstance(item, Edge):
            below = below or self._words_under(item)
            return Node(f"{self.words.name(item)}  {score}", below, item)
        if item.is_word:
            text = item.label.text or "ε"
            text += f"  {score}" if self.derivation.score(item) else ""
            return Node(text, below, item, "word")
        return Node(f"{item.title}  {score}", below, item)


def draw_ladder(
    picture: Picture,
    run: Run,
    actions: Sequence[int],
    left: float,
    items: Mapping[int, Hashable],
    first: int = 1,
) -> list[Shape]:
    """Draw the stack after each action from the `first` on, with the action and the cost so far.

    `items` has the item of each stack, by the number of its actions.
    """
    system, counts = run.job.system, range(first, len(actions) + 1)
    stacks = [stack_of_phrases(phrases_after(system, actions[:k], 5), 4) for k in counts]
    totals = [score_of(system, run.scores, actions[:k]) for k in range(len(actions) + 1)]
    moves = [_VERBS.get(move := system.actions[actions[k - 1]].move, move) for k in counts]
    paid = [f"+ {cost(totals[k] - totals[k - 1])}".replace("+ −", "− ") for k in counts]
    width, boxes = box_width("", *stacks), []
    rung = _RUNG if len(stacks) * _RUNG < ROOM_HEIGHT - 3 * LINE else BOX + 3
    x = left + box_width("", *moves)
    right = x + width + box_width("", *paid)
    for row, (k, move, stack, more) in enumerate(zip(counts, moves, stacks, paid, strict=True)):
        y = row * rung
        picture.text(left, y, move, align="start", style="quiet")
        boxes.append(picture.box(x + width / 2, y, stack, width, align="start", style="phrase"))
        boxes[-1].item = items.get(k)
        picture.text(right, y, more, align="end", style="quiet")
        picture.text(right + 6, y, f"= cost {cost(totals[k])}", align="start")
    return boxes


def answers_picture(run: Run, verdict: ProofVerdict, words: FindingWriter) -> Frame:
    assert verdict.returned is not None and verdict.optimum is not None
    kind = "Wrong answer" if verdict.wrong_answer else "Answer"
    titles = f"{kind}: {words.show(verdict.returned)}", f"Best: {words.show(verdict.optimum)}"
    if run.algorithm.needs == "model":
        own = arcs_of(run.heads or (), run.answer.labels)
        best = arcs_of(*run.job.system.arcs(verdict.best_actions))
        both = set_apart(own, best, "strong tone4"), set_apart(best, own, "strong tone0")
        return draw_dependencies(run.job.sentence.words, *both, titles=titles)
    picture, lefts = Picture(), [0.0]
    for tree in (run.tree, verdict.best_tree):
        draw_trees([nodes_of(tree)] if tree else [], picture, lefts[-1])
        lefts.append(max([lefts[-1] + 170, *(s.x + s.width / 2 for s in picture.shapes)]) + 30)
    y = min((shape.y - shape.height / 2 for shape in picture.shapes), default=0) - LINE / 2 - 2
    for x, title, wrong in zip(lefts, titles, (verdict.wrong_answer, False), strict=False):
        picture.text(x, y, title, align="start").at(0, "bad" if wrong else "good")
    return picture


def witness_panel(run: Run, verdict: ProofVerdict, words: FindingWriter) -> Panel | None:
    """Draw the best parse, or at a wrong pop the best derivation of the item that went wrong."""
    truth, chains = verdict.truth, chains_shown(verdict)
    known = verdict.returned is not None and (verdict.best_tree or verdict.best_actions)
    if not truth or truth.goal is None:
        if known and (run.status == "parsed" or verdict.wrong_answer):
            return Panel("The answer, and the oracle's", answers_picture(run, verdict, words))
        return None
    best = truth.best(truth.goal)
    usual = _frame(run, truth, words, best, chains)
    key, frames = _KEY if run.counters["pop"] else _PASS_KEY, {best.root: usual}
    key = key[-1:] if truth.actions(best.root) is not None else key  # stacks have tags
    panel = Panel("The best parse", usual, key=key, titled=False)
    for chain in chains if run.counters["pop"] else ():
        root = chain.best.root
        if root not in frames and (chain.wrong or chain.failed) and len(frames) <= _MOST_FAILURES:
            frames[root] = _frame(run, truth, words, chain.best, chains)
        panel.show(chain.step, frames.get(root, usual) if chain.wrong or chain.failed else usual)
    late = verdict.cause and verdict.cause.step < len(run.events) - 2
    if known and late and verdict.wrong_answer and run.tree and not run.trace.truncated:
        panel.show(len(run.events), answers_picture(run, verdict, words))
    return panel


def _frame(
    run: Run, truth: Truth, words: FindingWriter, best: BestDerivation, chains: list[Chain]
) -> Frame:
    drawing = DerivationDrawing(best, words)
    if not drawing.drawn:
        return Table(rows=[[f"The best derivation has over {MOST_BOXES} nodes."]])
    if run.counters["pop"]:
        _follow_search(run, truth, drawing, {c.step: c for c in chains if c.best.root == best.root})
    else:
        _follow_passes(run, drawing)
    if best.root != truth.goal:
        title = f"The best derivation of {words.name(best.root)}"
    elif run.counters["pop"] and not chains:
        title = f"To prove: each item is popped at its true {run.search_measure.noun}, shown here."
    elif run.counters["pop"]:
        title = "Claim: the best parse, below, is popped before any worse one."
    else:
        title = "To prove: the pass that succeeds keeps this parse, the best."
    _entitle(drawing.picture, drawing.picture.shapes, title)
    return drawing.picture


def _entitle(picture: Picture, shapes: Sequence[Shape], title: str) -> Shape:
    left = min((shape.x - shape.width / 2 for shape in shapes), default=0)
    top = min((shape.y for shape in shapes), default=0)
    return picture.text(left, top - BOX - 4, title, align="start", style="strong")


def _follow_passes(run: Run, drawing: DerivationDrawing) -> None:
    best = drawing.derivation
    for step, event in run.history.steps():
        if event.line == "pass" or step == 1:
            for item in drawing.boxes:
                drawing.set(step, item, "ghost" if best.below(item) else "done")
        if event.item in drawing.boxes and event.kind in ("push", "relax", "prune"):
            if not under(event.score or 0.0, best.score(event.item)):
                drawing.set(step, event.item, "bad" if event.kind == "prune" else "done")
            elif event.kind == "push":
                drawing.set(step, event.item, "waiting")


def _follow_search(
    run: Run, truth: Truth, drawing: DerivationDrawing, chains: dict[int, Chain]
) -> None:
    """Give each box its item's state. A witness that fails the proof is red until the next pop."""
    states: dict[Hashable, State] = dict.fromkeys(drawing.boxes, "ghost")
    red: Hashable = None

    def change(step: int, item: Hashable, state: State) -> None:
        states[item] = state
        drawing.set(step, item, state)

    for item in truth.given:
        change(0, item, "done")
    for step, event in run.history.find("push", "prune", "pop"):
        item = event.item
        if event.container not in run.trace.agendas:
            continue
        if red is not None and event.kind == "pop":
            drawing.set(step, red, states[red])
            red = None
        if item in drawing.boxes and states[item] not in ("done", "bad"):
            if event.kind != "pop":
                change(step, item, "waiting" if event.kind == "push" else "pruned")
            elif under(truth.logged(event), drawing.derivation.score(item)):
                change(step, item, "bad")
                for box in drawing.boxes[item]:
                    box.item = None  # what is popped is not the derivation that is drawn
            else:
                change(step, item, "done")
        chain = chains.get(step)
        if chain and chain.failed and states.get(chain.witness) == "ghost":
            drawing.set(step, red := chain.witness, "bad")


def cause_tab(run: Run, cause: Chain, words: FindingWriter) -> Tab:
    """Show the first wrong step, whichever the player is at."""
    story = Table()
    for title, text in cause_in_words(run, cause, words).items():
        state: State = "bad" if title.startswith("Line") else "done"
        heading = Element(title.replace(" ", "\N{NO-BREAK SPACE}"), style="strong")
        story.rows.append([heading, Element().at(0, state, text)])
    assert words.truth
    stacks = words.truth.actions(cause.best.root) is not None
    frame = _stacks(run, cause, words) if stacks else _trees(run, cause, words)
    key = [KeyEntry("", "went too early", "bad")]
    key += [KeyEntry("", "should have gone first", "good"), *_KEY] if run.counters["pop"] else []
    panels = [
        Panel(f"The cause, at step {cause.step:,}", story),
        Panel("The two derivations", frame, key=key, weight=2.2, titled=False),
    ]
    return Tab("Cause", panels, "column", wide=True)


def _state_at(run: Run, cause: Chain, words: FindingWriter, item: Hashable) -> State:
    """Say how far an item of the better derivation had got, at the cause."""
    assert words.truth
    history = run.history
    if item == holder_of(cause.best, cause.witness):
        return "good" if run.counters["pop"] else "bad"
    if history.happened("pop", item, cause.step - 1) or item in words.truth.given:
        return "done"
    waits = history.happened("push", item, cause.step) and item != cause.item
    return "done" if not run.counters["pop"] else "waiting" if waits else "ghost"


def _trees(run: Run, cause: Chain, words: FindingWriter) -> Frame:
    history, step, e = run.history, cause.step, cause.item
    picture = Picture()
    if run.counters["pop"]:
        had = BestDerivation(
            e, lambda item: history.parts(item, step), lambda item: history.score(item, step) or 0.0
        )
        worse = DerivationDrawing(had, words)
        for item in worse.boxes:
            worse.set(0, item, "bad" if item == e else "done")
        picture, title = worse.picture, f"Popped with {words.show(had.score(e))}"
    else:
        draw_trees([nodes_of(run.tree)] if run.tree else [], picture)
        title = f"Returned: {words.show(run.logprob or 0.0)}"
    left = max([box_width(title), *(s.x + s.width / 2 for s in picture.shapes)]) + _APART
    better = DerivationDrawing(cause.best, words, left)
    if not better.drawn or not picture.shapes:
        return Table(rows=[[f"A derivation has over {MOST_BOXES} nodes, so they are not drawn."]])
    for item in better.boxes:
        better.set(0, item, _state_at(run, cause, words, item))
    _entitle(picture, picture.shapes, title)
    best = words.show(cause.best.score(cause.best.root))
    _entitle(better.picture, better.picture.shapes, f"Better: {best}")
    picture.shapes += better.picture.shapes
    for shape in picture.shapes:
        shape.item = None  # the player's own step must not light them
    return picture


def _stacks(run: Run, cause: Chain, words: FindingWriter) -> Frame:
    """Draw both derivations from the last stack that they share."""
    truth, best, popped = words.truth, cause.best, run.history.event(cause.step)
    assert truth
    worse, steps = actions_of(popped) or (), _steps_of(best, truth)
    better = _actions_of(best, truth, best.root)
    if truth.inside:  # only the top trees compete, so both are shown on one stack
        start = popped.detail.config.start
        own, theirs = (_shift_of(run, actions, start) for actions in (worse, better))
        better = [*worse[:own], *better[theirs:]]
        steps = {k + own - theirs: item for k, item in steps.items()}
    parting = (k for k, (a, b) in enumerate(zip(worse, better, strict=False)) if a != b)
    witness = (k for k, item in steps.items() if item == cause.witness)
    first = max(1, min([next(parting, len(worse)), *witness]))
    picture, other = Picture(), Picture()
    draw_ladder(picture, run, worse, 0, {}, first)[-1].at(0, "bad")
    _entitle(
        picture, picture.shapes, f"Popped with {truth.noun} {words.show(truth.logged(popped))}"
    )
    left = max(shape.x + shape.width / 2 for shape in picture.shapes) + _APART
    state: State = "done"
    for box in draw_ladder(other, run, better, left, steps, first):
        state = "ghost" if state != "done" else "good" if box.item == cause.witness else "done"
        box.at(0, state).item = None
    _entitle(other, other.shapes, f"Best: {words.show(best.score(best.root))}")
    picture.shapes += other.shapes
    return picture


def _actions_of(best: BestDerivation, truth: Truth, item: Hashable) -> Sequence[int]:
    return best.stack(item).actions() if truth.of_stacks else truth.actions(item) or ()


def _steps_of(best: BestDerivation, truth: Truth) -> dict[int, Hashable]:
    """Number the items of a shift-reduce derivation by how many actions lead to each."""
    return {len(_actions_of(best, truth, item)): item for item in best.nodes()}


def _shift_of(run: Run, actions: Sequence[int], word: int) -> int:
    moves = [run.job.system.actions[action].move for action in actions]
    return [place for place, move in enumerate(moves) if move == "shift"][word]
