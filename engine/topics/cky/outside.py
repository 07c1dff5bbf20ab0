"""An estimate drawn as what it estimates: the best that the rest of a tree could be."""

from ...base.wording import abridged
from ...grammar import Edge, Rule, Tree
from ...views.draw.panels import Frame, KeyEntry, Panel, Table
from ...views.draw.picture import BOX, LINE, ROOM_HEIGHT, ROOM_WIDTH, Flipbook, Picture, pin
from ...views.draw.trees import Node, draw_trees, row_to_fit
from ...views.scene import Scene
from .estimates import Estimate
from .summaries import HOLE, ContextSummary, optimistic_tree

ESTIMATE = "estimate"  # the item that lights the words which an estimate is for

_CAPTION = 320
_MOST_WORDS = 2_000  # over all the trees; a quarter of it for a large grammar


def draw_estimates(picture: Picture, scene: Scene) -> None:
    """Under a chart, bracket the words outside each move's edge, which its estimate is for."""
    estimate, book = scene.run.fact(Estimate), Flipbook(picture)
    xs = [shape.x for shape in picture.shapes if shape.style == "quiet" and shape.text.isdigit()]
    top = max((shape.y for shape in picture.shapes), default=0) + BOX - 8

    def bracket(picture: Picture, start: int, end: int) -> None:
        left, right, low = xs[start] + 6, xs[end] - 6, top + 8
        corners = (left, top), "L", (left, low), "L", (right, low), "L", (right, top)
        picture.path("M", *corners, item=ESTIMATE, style="strong")

    def caption(picture: Picture, x: float) -> None:
        picture.text(x, top + BOX + LINE / 2, "\n", _CAPTION, item=ESTIMATE)

    for move in scene.moves:
        book.turn(move.end)
        edge = move.conclusion and move.conclusion.item
        is_beaten = scene.history.event(move.end).kind == "merge"  # no estimate decides that
        if isinstance(edge, Edge) and edge != scene.run.job.goal and not is_beaten:
            sides = [(i, j) for i, j in ((0, edge.start), (edge.end, len(xs) - 1)) if i < j]
            for start, end in sides:
                book.show(bracket, start, end)
            middle = (xs[sides[0][0]] + xs[sides[-1][1]]) / 2 if sides else xs[-1] / 2
            half = min(_CAPTION, xs[-1]) / 2
            most = scene.show(estimate(edge))
            rest = "the other words, with the rules\nto join them up, give"
            if edge.span == (0, len(xs) - 1):
                rest = f"going from {edge.label}\nup to {scene.run.job.goal.label} gives"
            x = min(max(half, middle), xs[-1] - half)
            book.show(caption, x, text=f"Estimate: {rest} at most {most}")
        book.turn(move.end + 1)
    book.turn(book.step)


def outside_panel(scene: Scene, estimate: ContextSummary) -> Panel:
    """Draw the tree round each move's edge, or round the selected one."""
    panel = Panel(
        "The rest of the tree, at its best",
        draw_trees([Node(word, style="word") for word in estimate.words]),
        key=[
            KeyEntry("", "the best that could surround the edge", style="dotted"),
            KeyEntry("≤", "a guessed tag, at its best", style="dotted"),
        ],
    )
    room = _MOST_WORDS // (4 if estimate.tables.compact else 1) // max(1, len(estimate.words))
    enough = Table(rows=[[f"Only the first {room:,} trees are drawn. The Chart tab goes on."]])
    frames: dict[tuple[Edge, tuple[Edge, ...]], Frame] = {}
    for step, event in scene.history.find("push", "merge", "prune", "pop"):
        edge, parts = key = event.item, event.antecedents or scene.history.parts(event.item, step)
        if key not in frames and (len(frames) < room or edge == scene.run.job.goal):
            below = [_covering(estimate, part) for part in parts]
            frames[key] = _picture(scene, estimate, edge, Node(str(edge), below, edge, "strong"))
        panel.show(step, frames.get(key, enough))
        if key in frames and (event.kind != "merge" or scene.history.relaxes(step)):
            panel.show_for(edge, frames[key], step)
    return panel


def _covering(estimate: ContextSummary, edge: Edge) -> Node:
    words = Node(abridged(estimate.words[edge.start : edge.end], 4), style="word")
    return words._replace(item=edge) if edge.is_word else Node(str(edge), [words], edge)


def _subtrees(tree: Tree) -> list[Tree]:
    return [child for child in tree.children if isinstance(child, Tree)]


def _rule(tree: Tree) -> Rule:
    return Rule(tree.label, tuple(child.label for child in _subtrees(tree)))


def _picture(scene: Scene, estimate: ContextSummary, edge: Edge, inside: Node) -> Picture:
    """Put the edge in its outside tree, whose numbers multiply to the estimate."""
    words, tables, grammar = estimate.words, estimate.tables, estimate.grammar
    found = optimistic_tree(estimate, edge)
    before, after = words[: edge.start], words[edge.end :]
    positions = iter([*range(edge.start), *range(edge.end, len(words))])

    def is_spliced(tree: Tree) -> bool:
        """Whether binarisation made this node up, so that its children can take its place."""
        made_up = tree.label in grammar.binarised.invented and len(tree.children) == 2
        return made_up and not grammar.weights[_rule(tree)]

    def node(tree: Tree, below: list[Node]) -> Node:
        if tree.children == (HOLE,):
            return inside
        if below:
            symbols, children = [], list[Node]()
            for child, drawn in zip(_subtrees(tree), below, strict=True):
                symbols.append(drawn.label if is_spliced(child) else child.label)
                children += drawn.children if is_spliced(child) else [drawn]
            if is_spliced(tree):
                return Node(" ".join(symbols), children)
            figure = scene.show(grammar.weights[_rule(tree)])
            label = f"{tree.label} → {' '.join(symbols)}  {figure}".strip()
            return Node(label, children, style="dotted")
        at, tag = next(positions), grammar.number[tree.label]
        score = tables.best_of_word[words[at]] + float(tables.best_of_tag[tag])
        known = found and at == {"left": edge.start - 1, "right": edge.end, None: -1}[found.side]
        figure = scene.show(score + estimate.tags_at(at)[tag] if known else score)
        label = f"{tree.label}  {figure}" if known else f"{tree.label} {figure and '≤ '}{figure}"
        return Node(label.strip(), [Node(words[at], style="word")], style="dotted")

    if found:
        roots = [found.tree.fold(Node, node)]
        caption = "Its guesses are optimistic, so no real parse can do better."
        if total := scene.show(estimate(edge)):
            combine = "multiply" if scene.run.times == "×" else "add up"
            caption = f"The dotted numbers {combine} to the estimate, {total}.\n{caption}"
        caption = caption if roots != [inside] else "Nothing is outside this edge."
    else:
        roots = [*(Node(w, style="word") for w in before), inside]
        roots += [Node(w, style="word") for w in after]
        caption = f"No tree of the grammar can be built round {edge}."
    picture = draw_trees(roots, row=row_to_fit(roots, ROOM_HEIGHT - 2 * BOX - LINE))
    middle = picture.width / 2
    picture.text(middle, BOX + LINE, caption)
    pin(picture, middle - ROOM_WIDTH / 3, -ROOM_HEIGHT / 2, middle + ROOM_WIDTH / 3, 0)
    return picture
