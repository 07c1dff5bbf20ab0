"""The “Why not?” tab, which joins the scene of any parser."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace

from ..base.errors import InputError
from ..base.wording import bold
from ..grammar import Tree, Word
from ..models.gold import told_apart
from ..why_not import Verdict, can_answer, why_not
from ..why_not.reading import Placed, Use
from ..why_not.verdict import Heads
from .draw.panels import Element, KeyEntry, Panel, Tab, Table
from .draw.picture import Picture
from .draw.trees import Node, arcs_of, draw_dependencies, draw_trees, nodes_of, row_to_fit
from .scene import Scene

MINE, THEIRS, WRONG = "strong tone0", "strong tone1", "strong tone4"

_APART = 30
_TREE_HEIGHT = 250

TITLE = "Why not?"
MARK = "tree lost"

_MOST_ROWS = 100  # for each tree
_MOST_WORDS = 150  # in a picture


def two_trees(mine: Tree, theirs: Tree | None, faults: Collection[Hashable]) -> Picture:
    """Colour where two trees differ, or else the `faults`: rules that the grammar lacks."""
    my_uses, their_uses = _uses(mine), _uses(theirs) if theirs else []
    compared = bool(theirs) and not faults
    only_mine = set(my_uses) - set(their_uses) if compared else set()
    only_theirs = set(their_uses) - set(my_uses) if compared else set()
    styles = [WRONG if use.rule[:2] in faults else MINE * (use in only_mine) for use in my_uses]
    row = row_to_fit([nodes_of(mine), nodes_of(theirs or mine)], _TREE_HEIGHT)
    picture = draw_trees([_nodes(mine, styles)], row=row)
    top = min(shape.y for shape in picture.shapes) - 28
    picture.text(picture.width / 2, top, bold("Your tree"))
    if theirs:
        right = max(shape.x + shape.width / 2 for shape in picture.shapes)
        styles = [THEIRS * (use in only_theirs) for use in their_uses]
        draw_trees([_nodes(theirs, styles)], picture, right + _APART, row)
        top = min(top, *(shape.y - 28 for shape in picture.shapes if shape.x > right))
        picture.text((right + _APART + picture.width) / 2, top, bold("The tree returned"))
    return picture


def _uses(tree: Tree) -> list[Use]:
    words = [Word(n, n + 1, leaf) for n, leaf in enumerate(tree.leaves())]
    return Placed(tree, words).uses()


def _nodes(tree: Tree, styles: list[str]) -> Node:
    """`styles` has one for each node, children first."""
    style = iter(styles)
    return tree.fold(
        lambda word: Node(word, style="word"),
        lambda node, below: Node(node.label, below or [Node("ε", style="word")], None, next(style)),
    )


def add_why_not(scene: Scene, expected: str) -> None:
    """Add the tab, and open the scene on it, at the move that lost the tree."""
    if not can_answer(scene.run.algorithm):
        return
    try:
        verdict = why_not(scene.run, expected)
    except InputError as error:  # the run is still worth watching
        rows = [[error.summary], *([[error.excerpt[:300]]] if error.excerpt else [])]
        scene.tabs.append(Tab(TITLE, [Panel(TITLE, Table(rows=[*rows]))], wide=True))
        scene.opens = (0, TITLE)
        return
    step = verdict.loss.step if verdict.loss else None
    if step:
        scene.marks = {MARK: [step], **scene.marks}
        scene.narration[step - 1] = f"Your tree is lost here. {scene.narration[step - 1]}"
        if lost := scene.move_at(step):
            told = replace(lost, says=f"Your tree is lost here. {lost.says}")
            scene.moves = [told if move is lost else move for move in scene.moves]
            step = lost.end
    trees = Panel(verdict.headline, _picture(verdict, scene.run.answer.labels or ()), weight=2.3)
    trees.key = [KeyEntry("", "cannot be built", style=WRONG)]
    where = verdict.loss.text if verdict.loss and verdict.kind != "grammar" else ""
    trees.caption = Element(" ".join([*verdict.reasons, where]).rstrip())
    scene.tabs.append(Tab(TITLE, [trees, *_differences(verdict)], wide=True))
    scene.opens = (step or scene.end, TITLE)


def _differences(verdict: Verdict) -> list[Panel]:
    """List the parts that only one tree has, under that tree's score."""
    if not verdict.differences or verdict.score is None or verdict.rival is None:
        return []
    measure = verdict.measure
    table = Table(["", measure.noun])
    sides = ("Your tree", verdict.score, MINE), ("The tree returned", verdict.rival, THEIRS)
    for side, (name, score, style) in enumerate(sides):
        parts = [part for pair in verdict.differences if (part := pair[side])]
        table.rows.append([Element(text, style=style) for text in (name, measure.show(score))])
        table.rows += [
            [Element(p.text), Element(measure.show(p.score))] for p in parts[:_MOST_ROWS]
        ]
        if parts[_MOST_ROWS:]:
            table.rows.append([f"and {len(parts) - _MOST_ROWS:,} more", ""])
    if not measure.noun:
        table = Table(table.header[:1], [row[:1] for row in table.rows])
    return [Panel("Each tree, and its parts that differ", table)]


def _picture(verdict: Verdict, labels: Sequence[str]) -> Picture | Table:
    """Draw the two trees. `labels` are those of the arcs that were returned."""
    if len(verdict.words) > _MOST_WORDS:
        return Table(rows=[["The sentence is too long to draw."]])
    mine, theirs = verdict.expected, None if verdict.kind == "returned" else verdict.returned
    if isinstance(mine, Tree):
        assert not isinstance(theirs, tuple)
        return two_trees(mine, theirs, verdict.faults)
    assert not isinstance(theirs, Tree)
    return _two_sets_of_arcs(told_apart(verdict.words), mine, theirs, verdict.faults, labels)


def _two_sets_of_arcs(
    words: list[str],
    mine: Heads,
    theirs: Heads | None,
    faults: Collection[Hashable],
    labels: Sequence[str],
) -> Picture:
    """Colour where the heads differ, or else the `faults`: words whose arcs cannot be built."""
    trees = [[arc._replace(style=WRONG * (arc.word in faults)) for arc in arcs_of(mine)]]
    trees += [arcs_of(theirs, labels)] if theirs else []
    if theirs and not faults:
        trees = [
            [arc._replace(style=style * (arc.head != others[arc.word - 1])) for arc in arcs]
            for arcs, others, style in zip(trees, (theirs, mine), (MINE, THEIRS), strict=True)
        ]
    return draw_dependencies(words, *trees, titles=[bold("Your tree"), bold("Returned")])
