"""The scene of a derivation: the tree as it is built, beside the parser's moves."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from ...base.wording import bold, plural
from ...grammar.derivations import DerivationStep, NumberedTree, TreeNode, derivation, spelt
from ...run import Run
from ...views.choices import Choice, Question
from ...views.draw.panels import Element, Frame, Later, Panel, Tab, Table
from ...views.draw.picture import MOST_NODES, ROOM_HEIGHT, Shape
from ...views.draw.trees import Node, draw_trees, row_to_fit
from ...views.moves import Move, Term
from ...views.narrator import Wording
from ...views.scene import Scene
from .search import tree_of

WORDING: Wording = {
    "start": "The stack starts with {item}.",
    "match": "Match the word “{item}”.",
    "shift": "Shift the word “{item}”.",
    "expand": lambda n: f"Expand {n.event.detail.rule}: {n.event.kind} {n.item}.",
    "reduce": lambda n: f"Reduce by {n.event.detail.rule}: {n.event.kind} {n.item}.",
    "goal": "The tree is built.",
}
_WHY = {
    "match": "The top of the stack is the next word. The sentential form stays the same.",
    "expand": "The top of the stack is the leftmost nonterminal, so it is rewritten first.",
    "shift": "No node has all its children on the stack yet, so a word is read.",
    "reduce": "All the children of a node are on top of the stack, so the node replaces them.",
}
_OTHER = {"match": "expand", "expand": "match", "shift": "reduce", "reduce": "shift"}

_MOST_ROWS = 5  # the latest, so that they can be large

_Steps = dict[int, DerivationStep]  # by the last event of each


def build_scene(run: Run) -> Scene:
    scene, tree = Scene(run), run.fact(NumberedTree)
    is_leftmost = run.job.options["order"] == "leftmost"
    events = scene.history.details(DerivationStep)
    steps = {at: step for at, step in events.items() if events.get(at + 1) is not step}
    scene.title = f"{run.job.options['order'].capitalize()} derivation"
    scene.moves = _moves(scene, steps, is_leftmost)
    scene.tabs = [Tab("Moves", [Panel("Moves", Table(rows=[["The tree is too large to draw."]]))])]
    if len(tree.children) <= MOST_NODES:
        title = "Top-down (LL) moves" if is_leftmost else "Shift-reduce (LR) moves"
        table = _rows_panel(scene, title, steps, is_leftmost)
        scene.tabs = [
            Tab("Moves", [Panel("Tree", _tree(tree, steps, is_leftmost)), table], wide=True),
            Tab("Both derivations", Later(lambda: [_both(run)]), wide=True, at_end=True),
        ]
    scene.beats = list(steps)
    for at, step in steps.items():
        scene.marks.setdefault(step.verb, []).append(at)
    scene.own_questions = [
        _question(at, step) for at, step in events.items() if events.get(at - 1) is not step
    ]
    rules = plural(len(tree.children) - len(tree.words), "step")
    scene.outcome = scene.outcome.replace("Parsed.", f"The derivation has {rules}.")
    return scene


def _moves(scene: Scene, steps: _Steps, is_leftmost: bool) -> Iterator[Move]:
    for at in scene.history.steps_of(line="start"):
        says = "A top-down parser begins with the start symbol on its stack."
        yield Move(at, "start", "push the start symbol", says, made=[scene.history.event(at).item])
    families = scene.run.fact(NumberedTree).children
    rules = {child: f"{lhs} → {spelt(rhs)}" for lhs, rhs in families.items() for child in rhs}
    for at, step in steps.items():
        verb, node = step.verb, step.node
        if node.is_word:
            says = _WHY[verb]
            if verb == "shift":
                says = f"The stack was empty, so “{node}” is read."
                for top in step.left[-2:-1]:
                    says = f"“{node}” is read, and nothing is reduced yet.\n"
                    says += f"In this tree, the blue {top} is in an unfinished {rules[top]}."
            yield Move(
                at,
                verb,
                f"{verb} “{node}”",
                says,
                made=[node],
                used=step.left[-2:-1] * (verb == "shift"),
            )
            continue
        parent = Term(node.label, item=node)
        children = [Term(child.label, item=child) for child in step.children] or [Term("ε")]
        if is_leftmost:
            made = Term(spelt(step.children) or "ε")
            yield Move(at, verb, f"expand {node}", _WHY[verb], [parent], made, made=step.children)
        else:
            rule = f"{node} → {spelt(step.children) or 'ε'}"
            says = f"The top of the stack is the right side of {rule}, so {node} takes its place."
            coming = f"reduce by {rule}"
            yield Move(at, verb, coming, says, children, parent)
    for at in scene.history.steps_of("goal"):
        says = "Undo the reduces in turn: each rewrites the rightmost nonterminal, in bold."
        if is_leftmost:
            says = "Each expansion rewrote the leftmost nonterminal, in bold."
        yield Move(at, "done", "stop", says)


def _question(at: int, step: DerivationStep) -> Question:
    choices = [Choice(v, v == step.verb, _WHY[step.verb]) for v in (step.verb, _OTHER[step.verb])]
    return Question(at, "action", "Which move builds this tree?", sorted(choices))


def _tree(tree: NumberedTree, steps: _Steps, is_leftmost: bool) -> Frame:
    """Draw the whole tree, faint where the parser has yet to build it."""
    handled = {step.node: at for at, step in steps.items()}
    known = handled
    if is_leftmost:
        known = {tree.root: 1} | {c: at for at, step in steps.items() for c in step.children}
    nodes: dict[TreeNode, Node] = {}
    for place, children in tree.children.items():
        below = [nodes[c] for c in children] or [Node("ε", style="word")] * (not place.is_word)
        nodes[place] = Node(place.label, below, place, "word" * place.is_word)

    def drawn(node: Node, box: Shape, branches: list[Shape]) -> None:
        if isinstance(place := node.item, TreeNode):
            for shape, since in ((box, known), *((branch, handled) for branch in branches)):
                shape.at(0, "ghost")
                if place in since:
                    shape.at(since[place])

    roots = [nodes[tree.root]]
    return draw_trees(roots, row=row_to_fit(roots, ROOM_HEIGHT), drawn=drawn)


def _rows_panel(scene: Scene, title: str, steps: _Steps, is_leftmost: bool) -> Panel:
    """List the latest moves, each with its stack and its words. End with the derivation."""
    tree = scene.run.fact(NumberedTree)
    header = ["Move", "Read", "Stack, top first"] if is_leftmost else ["Move", "Stack", "Unread"]
    rows: list[Sequence[Element | str]]
    rows = [["start", "", spelt([tree.root] if is_leftmost else tree.words)]]
    panel = Panel(title, Table(header, [*rows]), weight=1.5)
    for at, step in steps.items():
        texts = str(step), spelt(step.left), spelt(step.right)
        lit = [Element(text).at(0, "flash") for text in texts]
        panel.show(at, Table(header, [*rows[1 - _MOST_ROWS :], lit]))
        rows.append(texts)
    for at in scene.history.steps_of("goal"):
        lines: list[Sequence[Element | str]] = []
        for step in (each for each in steps.values() if not each.node.is_word):
            left = step.left if is_leftmost else step.left[:-1]
            right = step.right[len(step.children) :] if is_leftmost else step.right
            form = " ".join(filter(None, [spelt(left), bold(str(step.node)), spelt(right)]))
            lines.insert(len(lines) * is_leftmost, [form, str(step)])
        panel.show(at, Table([scene.title, "Move"], [*lines, [spelt(tree.words) or "ε", ""]]))
    return panel


def _both(run: Run) -> Panel:
    tree = tree_of(run.job.sentence)
    forms = zip_longest(derivation(tree, "leftmost"), derivation(tree, "rightmost"))
    table = Table(["Leftmost", "Rightmost"])
    table.rows = [[f"{'⇒ ' * (n > 0)}{form or 'ε'}" for form in row] for n, row in enumerate(forms)]
    return Panel("The same rules in two orders", table)
