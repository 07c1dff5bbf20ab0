"""An estimate drawn as what it estimates: the best that the rest of a tree could be."""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import Any, cast

from ...base.wording import bold, listing, quoted
from ...grammar import Edge, Rule, Tree
from ...trace import Event
from ...views.draw.panels import Frame, KeyEntry, Panel, Table
from ...views.draw.picture import BOX, LINE, ROOM_HEIGHT, ROOM_WIDTH, Picture, pin, text_width
from ...views.draw.regions import LEVEL, Regions
from ...views.draw.trees import Node, draw_trees, nodes_of, row_to_fit, words_node
from ...views.moves import MOST_MOVES
from ...views.scene import Scene
from ..charts.view import helper_key
from .estimates import Estimate
from .search import Bound
from .summaries import HOLE, ContextSummary, optimistic_tree

ESTIMATE = "estimate"  # the item that lights what an estimate stands for

_MOST_WORDS = 2_000  # over all the trees; a quarter of it for a large grammar
_HEIGHT = 160  # of a tree of four rows
_ROOM = 520
_MOST_LEAVES = 8  # of a parse that is drawn at the end
_MOST_FACTORS = 6  # of an estimate, that are written out


def best_case_panel(scene: Scene) -> Panel:
    """Draw each move's edge in its sentence, in a region for all that the estimate stands for."""
    key = helper_key(scene, (edge.label for edge in scene.lives))
    panel = Panel("Best case", key=key, titled=False)
    _following(scene, panel, _best_case, MOST_MOVES, by_event=True)
    tree = None if scene.run.trace.truncated else scene.run.tree
    if tree and len(tree.leaves()) <= _MOST_LEAVES:
        roots = [nodes_of(tree)]
        panel.end_with(scene.end, draw_trees(roots, row=row_to_fit(roots, ROOM_HEIGHT - BOX)))
    return panel


def outside_panel(scene: Scene, estimate: ContextSummary) -> Panel:
    """Draw the tree that the estimate of each move's edge comes from."""
    key = [KeyEntry("", "a hopeful guess, which no real parse beats", style="dotted")]
    key.append(KeyEntry("≤", "a guessed tag, at its best"))
    room = _MOST_WORDS // (4 if estimate.tables.compact else 1) // max(1, len(estimate.words))
    panel = Panel("The rest of the tree, at its best", key=key)
    return _following(scene, panel, _outside_tree, room)


def _following(
    scene: Scene,
    panel: Panel,
    draw: Callable[[Scene, Event, Node], Picture],
    room: int,
    by_event: bool = False,
) -> Panel:
    """Show what `draw` puts round each move's edge, or round the selected one.

    An edge keeps its picture from move to move, unless that depends on the event.
    """
    estimate = scene.run.fact(Estimate)
    bare = draw_trees([words_node(estimate.words)])
    pin(bare, 0, -_HEIGHT, bare.width, 0)
    panel.show(0, bare)
    enough = Table(rows=[[f"Only the first {room:,} trees are drawn. The Chart tab goes on."]])
    frames: dict[Hashable, Frame] = {}
    for move in scene.moves:
        edge = (move.conclusion and move.conclusion.item) or next(iter(move.used), None)
        if not isinstance(edge, Edge):
            panel.show(move.end, bare)
            continue
        step, event = [(at, e) for at, e in scene.lives[edge] if at <= move.end][-1]
        parts = event.antecedents or scene.history.parts(edge, step)
        is_beaten = event.kind == "merge"  # it loses, and no estimate has a say in that
        shown = (
            edge,
            parts,
            scene.score(event),
            is_beaten,
            by_event and (event.container, event.kind),
        )
        if shown not in frames and (len(frames) < room or edge == scene.run.job.goal):
            inside = _built(scene, edge, parts, event.score, step)
            if is_beaten:
                frames[shown] = _beaten(scene, edge, inside, step)
            else:
                frames[shown] = draw(scene, event, inside)
        panel.show(move.end, frames.get(shown, enough))
        if shown in frames and not is_beaten:
            panel.show_for(edge, frames[shown], step)
    if len(scene.moves) == MOST_MOVES:
        panel.show(scene.moves[-1].end + 1, enough)
    return panel


def _built(scene: Scene, edge: Edge, parts: Sequence[Any], score: float | None, step: int) -> Node:
    below = [_covering(scene, scene.run.fact(Estimate), part, step) for part in parts]
    return Node(scene.with_score(str(edge.label), score), below, edge, "strong")


def _beaten(scene: Scene, edge: Edge, new: Node, step: int) -> Picture:
    """Set a new way to an edge beside the one that stays."""
    picture, history = draw_trees([new]), scene.history
    picture.text(picture.width / 2, BOX + 8, "this way: dropped")
    old = _built(scene, edge, history.parts(edge, step), history.score(edge, step), step)
    left, first = picture.width + BOX, len(picture.shapes)
    draw_trees([old], picture, left).text((left + picture.width) / 2, BOX + 8, "found before: kept")
    for shape in picture.shapes[first:]:
        shape.item = None
    return picture


def _covering(scene: Scene, estimate: Estimate, edge: Edge, step: int) -> Node:
    words = words_node(estimate.words[edge.start : edge.end])
    label = scene.with_score(str(edge.label), scene.history.score(edge, step))
    return words._replace(item=edge) if edge.is_word else Node(label, [words], edge)


def _subtrees(tree: Tree) -> list[Tree]:
    return [child for child in tree.children if isinstance(child, Tree)]


def _rule(tree: Tree) -> Rule:
    return Rule(tree.label, tuple(child.label for child in _subtrees(tree)))


def _best_case(scene: Scene, event: Event, inside: Node) -> Picture:
    """Shade what the estimate stands for: all of a parse but the edge."""
    estimate, picture = scene.run.fact(Estimate), Picture()
    edge, rest = event.item, estimate(event.item)
    built = inside.children if event.antecedents else ()  # a pop has no rule to join them by
    parts = {cast(Edge, part.item): part.label for part in built if part.children}
    label = f"the rest of the parse: at best {bold(scene.show(rest))}"
    if edge.span == scene.run.job.goal.span:
        label = f"the rules above it: at best {bold(scene.show(rest))}"
    if rest == -math.inf:
        label = f"the rest of the parse: impossible, so {bold(scene.show(rest))}"
    labels = {part.span: text for part, text in parts.items()}
    for span, text in ((edge.span, inside.label), (scene.run.job.goal.span, label)):
        labels[span] = max(text, labels.get(span, ""), key=text_width)
    regions, level = Regions(picture, estimate.words, labels, _ROOM), 1 + bool(parts)
    for part, text in parts.items():
        regions.bar(part.span, 1, text, part)
    regions.bar(edge.span, level, inside.label, edge)
    own, middle = event.score or 0.0, regions.xs[len(estimate.words)] / 2
    if isinstance(bound := event.detail, Bound) and min(bound.threshold, rest) > -math.inf:
        side = "is under" if event.kind == "prune" else "reaches"
        best, threshold = map(scene.show, (own + rest, bound.threshold))
        test = f"{best} {side} {event.container}’s threshold, {threshold}"
        verdict = picture.text(middle, BOX + LINE + 12, bold(test))
        verdict.at(0, "bad" if event.kind == "prune" else "good")
    if edge != scene.run.job.goal:
        regions.region(regions.whole, level + 1, label, ESTIMATE, (edge.span, level))
        product = f"{scene.show(own)} {scene.run.times} {scene.show(rest)}"
        picture.text(middle, BOX + 8, f"best case: {product} = {bold(scene.show(own + rest))}")
        source, y = "The grammar gives this estimate, before any parsing.", -(level + 1.5) * LEVEL
        if rest == -math.inf:
            sides = {"after": estimate.words[: edge.start], "before": estimate.words[edge.end :]}
            place = listing(f"{side} {quoted(words, 2)}" for side, words in sides.items() if words)
            source = f"No rules can put {edge.label} {place or 'over the whole sentence'}."
        picture.text(middle, y - LINE / 2, source, style="quiet")
    pin(picture, 0, -3.5 * LEVEL - LINE, 0, BOX + 2 * LINE)
    return picture


def _outside_tree(scene: Scene, event: Event, inside: Node) -> Picture:
    """Put the edge in its outside tree, whose numbers multiply to the estimate."""
    estimate, edge = scene.run.fact(ContextSummary), event.item
    words, tables, grammar = estimate.words, estimate.tables, estimate.grammar
    found = optimistic_tree(estimate, edge)
    before, after = words[: edge.start], words[edge.end :]
    positions = iter([*range(edge.start), *range(edge.end, len(words))])
    factors: list[float] = []

    def is_spliced(tree: Tree) -> bool:
        """Whether binarisation made this node up, so that its children can take its place."""
        made_up = tree.label in grammar.binarised.invented and len(tree.children) == 2
        return made_up and not grammar.weights[_rule(tree)]

    def guess(label: str, weight: float, below: list[Node]) -> Node:
        factors.append(weight)
        return Node(scene.with_score(label, weight, " "), below, style="dotted")

    def node(tree: Tree, below: list[Node]) -> Node:
        if tree.children == (HOLE,):
            return inside
        if below:
            children = list[Node]()
            for child, drawn in zip(_subtrees(tree), below, strict=True):
                children += drawn.children if is_spliced(child) else [drawn]
            if is_spliced(tree):
                return Node("", children)
            return guess(tree.label, grammar.weights[_rule(tree)], children)
        at, tag = next(positions), grammar.number[tree.label]
        score = tables.best_of_word.get(words[at], 0.0) + float(tables.best_of_tag[tag])
        known = found and at == {"left": edge.start - 1, "right": edge.end, None: -1}[found.side]
        word = [Node(words[at], style="word")]
        if known:
            return guess(tree.label, score + estimate.tags_at(at)[tag], word)
        return guess(tree.label + " ≤" * scene.run.shows_scores, score, word)

    if found:
        roots = [found.tree.fold(Node, node)]
        caption = _product(scene, factors) if factors else "Nothing is outside this edge."
    else:
        roots = [*(Node(w, style="word") for w in before), inside]
        roots += [Node(w, style="word") for w in after]
        caption = f"The other words cannot make a tree round this {edge.label}."
    picture = draw_trees(roots, row=row_to_fit(roots, ROOM_HEIGHT - 5 * BOX))
    middle = picture.width / 2
    picture.text(middle, BOX + 8, caption, item=ESTIMATE)
    pin(picture, middle - ROOM_WIDTH / 4, -ROOM_HEIGHT / 2.5, middle + ROOM_WIDTH / 4, 0)
    return picture


def _product(scene: Scene, factors: list[float]) -> str:
    """Work the estimate out from its tree's numbers. Those that change nothing are left out."""
    if not scene.run.shows_scores:
        return ""
    terms, total = [scene.show(f) for f in factors if f], bold(scene.show(math.fsum(factors)))
    if terms[_MOST_FACTORS:]:
        return f"The rest, at best: the dotted numbers together give {total}"
    product = f" {scene.run.times} ".join(terms) + " = " if terms[1:] else ""
    return f"The rest, at best: {product}{total}"
