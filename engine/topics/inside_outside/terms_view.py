"""Each term of a sum as the piece of a tree that it stands for, beside the sums so far."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

from ...base.wording import bold, plural
from ...grammar import Edge, Rule, Tree
from ...grammar.cfg import rule_of
from ...views.draw.panels import Change, Element, Frame, Panel, Table, play
from ...views.draw.picture import BOX, LINE, MOST_NODES, ROOM_HEIGHT, Picture, pin
from ...views.draw.trees import Node, among_words, draw_trees, row_to_fit, words_node
from ...views.moves import Move, draw_moves
from ...views.parses import every_parse
from ...views.scene import Scene
from .moves import Product, terms_at
from .search import OutsideSum, Reestimate, RuleCount, SentenceSum, total
from .wording import figure

_MOST_RULES = 8
_MOST_PARSES, _MOST_WORDS = 3, 7  # that are drawn whole
_IN_SIGHT = 16  # rows. A longer table scrolls to what is lit, so only the move's own row may be
_ROOM = 580  # for the trees of one move
_APART = 40


def terms_panels(scene: Scene) -> list[Panel]:
    """Draw each move's terms, and list the sums. A re-estimate has its symbol's rules instead."""
    trees = Panel("This move", Picture(), weight=2, titled=False)
    sums = Panel("Sums", _sums(scene), titled=False)
    parses = _parses(scene)
    for step, found in scene.history.details(Reestimate).items():
        sums.show(step, _shares(scene, found) if parses else Table())

    def draw(move: Move) -> Frame:
        detail = scene.history.event(move.end).detail
        if parses and isinstance(detail, Reestimate | RuleCount | SentenceSum):
            return parses
        return _shares(scene, detail) if isinstance(detail, Reestimate) else _terms(scene, move)

    return [draw_moves(trees, scene, draw), sums]


def _parses(scene: Scene) -> Picture | None:
    """Draw every parse over its share of the total, if they fit. A node lights with its rule."""
    if not scene.run.tree or len(scene.run.job.sentence) > _MOST_WORDS:
        return None
    answer, picture = every_parse(scene.run.job, _MOST_PARSES), Picture()
    if not answer.best or answer.parses != len(answer.best):
        return None
    whole = total(score for score, _ in answer.best)

    def node(tree: Tree, below: list[Node]) -> Node:
        return Node(tree.label, below or [words_node(())], Rule(*rule_of(tree)))

    for number, (score, tree) in enumerate(answer.best, 1):
        roots = [tree.fold(partial(Node, style="word"), node)]
        left = picture.width + _APART * (number > 1)
        draw_trees(roots, picture, left, row_to_fit(roots, ROOM_HEIGHT - 7 * BOX))
        caption = f"parse {number}: {figure(score)}\nshare {bold(figure(score - whole))}"
        picture.text((left + picture.width) / 2, BOX + LINE, caption)
    return picture if picture.width <= _ROOM else None


def _sums(scene: Scene) -> Table:
    """List each edge's two sums. A sum is lit at each move that multiplies by it."""
    uses: dict[str, list[int]] = defaultdict(list)
    for move in scene.moves if len(scene.lives) <= _IN_SIGHT else ():
        for term in terms_at(scene, move.end):
            for factor in filter(None, (*term.factors, term.divisor)):
                uses[factor.label].append(move.end)
    table = Table(["", "inside", "outside"])
    for edge, life in list(scene.lives.items())[:MOST_NODES]:
        sums: dict[str, list[Change]] = {"inside": [], "outside": []}
        for step, event in life:
            if event.line in ("inside", "cycle"):
                sums["inside"].append((step, "done", figure(event.detail.inside)))
            elif event.line == "outside":
                sums["outside"].append((step, "done", figure(event.detail_as(OutsideSum).outside)))
        cells = (play(Element(), sums[which], uses[f"{which} {edge}"]) for which in sums)
        table.rows.append([Element(str(edge), item=edge).at(life[0][0]), *cells])
    return table


def _shares(scene: Scene, found: Reestimate) -> Table:
    olds = scene.run.job.grammar.by_lhs[found.rules[0].lhs]
    pairs = sorted(zip(olds, found.rules, strict=True), key=lambda pair: -pair[1].logprob)
    table = Table(["Rule", "Old", "Uses", "New"])
    for old, new in pairs[:_MOST_RULES]:
        count = figure(new.logprob + found.expected)
        share = Element(bold(figure(new.logprob)), item=Rule(*new[:2]))
        table.rows.append([str(old), figure(old.logprob), count, share])
    if rest := pairs[_MOST_RULES:]:
        table.rows.append([plural(len(rest), "more rule"), "", "", ""])
    return table


def _terms(scene: Scene, move: Move) -> Picture:
    """Draw the latest terms that fit, side by side, each over its value if there are several."""
    terms = [term for term in terms_at(scene, move.end) if term.use]
    built = ((term, _tree(scene, move, term, len(terms) > 1)) for term in terms[-2:])
    trees = [(term, tree, draw_trees([tree]).width) for term, tree in built]
    if sum(width for *_, width in trees) > _ROOM:
        trees = trees[-1:]
    picture = Picture()
    if not trees and move.conclusion:
        edge = move.conclusion.item if isinstance(move.conclusion.item, Edge) else None
        edge = edge or scene.run.job.goal
        which = "outside" if move.verb == "outside" else "inside"
        label = f"{bold(str(edge.label))} {which} {move.conclusion.figure}"
        draw_trees([Node(label, [_words(scene, *edge.span)], move.conclusion.item)], picture)
    for number, (term, tree, width) in enumerate(trees):
        assert term.use
        left = max((shape.x + shape.width / 2 for shape in picture.shapes), default=-_APART)
        draw_trees([tree], picture, left + _APART)
        middle = left + _APART + width / 2
        rule = term.use.rule
        picture.text(middle, BOX + 6, f"rule {rule}: {figure(rule.logprob)}").at(0, "flash")
        if terms[1:]:
            picture.text(middle, BOX + LINE + 10, bold(f"this way: {figure(term.value)}"))
        if number:
            picture.text(left + _APART / 2, BOX + LINE + 10, bold("+"))
    if more := len(terms) - len(trees):
        picture.text(0, BOX + 2 * LINE + 14, f"and {plural(more, 'other way')}", align="start")
    pin(picture, 0, -150, 0, 2 * BOX)
    return picture


def _words(scene: Scene, start: int, end: int) -> Node:
    return words_node(scene.run.job.sentence.words[start:end])


def _tree(scene: Scene, move: Move, term: Product, is_one_of_many: bool) -> Node:
    """Build the rule's node and its children, each with the number that the term takes from it."""
    assert term.use and move.conclusion
    head, _, parts = term.use
    told = {each.item: f"{each.label.split()[0]} {each.figure}" for each in term.factors}
    is_inside = scene.history.event(move.end).line in ("inside", "cycle")
    if isinstance(own := move.conclusion.item, Edge) and own not in told:
        which = "inside" if is_inside else "outside"
        told[own] = "" if is_one_of_many else f"{which} {figure(term.value)}"

    def node(edge: Edge, below: Sequence[Node]) -> Node:
        return Node(f"{bold(str(edge.label))} {told.get(edge, '')}".strip(), below, edge)

    children = [
        _words(scene, *part.span) if part.is_word else node(part, [_words(scene, *part.span)])
        for part in parts
    ]
    children, words = children or [words_node(())], scene.run.job.sentence.words
    if is_inside or head.span == (0, len(words)):
        return node(head, children)
    row = among_words(Node(bold(str(head.label)), children), words, *head.span)
    return Node(f"the rest of the parse: {told[head]}", row, head, "dotted")
