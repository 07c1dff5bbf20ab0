"""Each term of a sum as the regions of a parse that it multiplies, beside the sums so far."""

from collections.abc import Sequence

from ...base.wording import bold, plural, quoted
from ...grammar import Edge, Rule
from ...views.draw.panels import Element, Frame, Panel, Table
from ...views.draw.picture import LINE, MOST_NODES, Picture, pin
from ...views.draw.regions import LEVEL, Regions
from ...views.moves import Move, draw_moves
from ...views.scene import Scene
from .moves import Product, Sum, terms_at
from .search import OutsideSum, Reestimate, total
from .wording import figure

_MOST_RULES = 8
_ROOM = 560


def terms_panels(scene: Scene) -> list[Panel]:
    """Draw each move's term, and list the sums. A re-estimate has its symbol's rules instead."""
    regions = Panel("This move", Picture(), weight=2, titled=False)
    sums = Panel("Sums", _sums(scene), titled=False)
    for step in [*scene.history.details(Reestimate)][:1]:
        sums.show(step, Table())

    def draw(move: Move) -> Frame:
        detail = scene.history.event(move.end).detail
        return _shares(scene, detail) if isinstance(detail, Reestimate) else _regions(scene, move)

    return [draw_moves(regions, scene, draw), sums]


def _sums(scene: Scene) -> Table:
    table = Table(["", "inside:\nits words", "outside:\nthe rest"])
    for edge, life in list(scene.lives.items())[:MOST_NODES]:
        inside, outside = (Element(item=Sum(which, edge)) for which in ("inside", "outside"))
        for step, event in life:
            if event.line in ("inside", "cycle"):
                inside.at(step, "done", figure(event.detail.inside))
            elif event.line == "outside":
                outside.at(step, "done", figure(event.detail_as(OutsideSum).outside))
        cells = (cell if cell.timeline else "" for cell in (inside, outside))
        table.rows.append([Element(str(edge), item=edge).at(life[0][0]), *cells])
    return table


def _shares(scene: Scene, found: Reestimate) -> Table:
    olds = scene.run.job.grammar.by_lhs[found.rules[0].lhs]
    pairs = sorted(zip(olds, found.rules, strict=True), key=lambda pair: -pair[1].logprob)
    uses = f"Uses in {quoted(scene.run.job.sentence.words, 4)},\non average over its parses"
    table = Table(["Rule", "Old probability", uses, "New probability"])
    for old, new in pairs[:_MOST_RULES]:
        count = figure(new.logprob + found.expected)
        share = Element(bold(figure(new.logprob)), item=Rule(*new[:2]))
        table.rows.append([str(old), figure(old.logprob), count, share])
    if rest := pairs[_MOST_RULES:]:
        table.rows.append([plural(len(rest), "more rule"), "", "", ""])
    return table


def _regions(scene: Scene, move: Move) -> Picture:
    """Draw the move's latest term. A move with none has only the region of its sum."""
    picture, words = Picture(), scene.run.job.sentence.words
    terms = [term for term in terms_at(scene, move.end) if term.use]
    if terms:
        _draw_term(scene, picture, move, terms)
    elif own := move.conclusion:
        edge = own.item if isinstance(own.item, Edge) else scene.run.job.goal
        text = f"{own.label}: {bold(own.figure)}"
        regions = Regions(picture, words, {edge.span: "", (0, len(words)): text}, _ROOM)
        if move.verb == "outside":
            regions.bar(edge.span, 1, str(edge.label))
            regions.region(regions.whole, 2, text, Sum("outside", edge), (edge.span, 1))
        else:
            regions.bar(regions.whole, 1, text, own.item)
    pin(picture, 0, -4.5 * LEVEL, 0, LINE)
    return picture


def _draw_term(scene: Scene, picture: Picture, move: Move, terms: Sequence[Product]) -> None:
    """Draw the factors as pieces of a parse, and their product as the region that holds them."""
    *others, term = terms
    assert term.use and move.conclusion
    (head, rule, parts), own = term.use, move.conclusion.item
    words, line = scene.run.job.sentence.words, scene.history.event(move.end).line
    told = {each.item: each.figure for each in term.factors}
    is_inside = line in ("inside", "cycle")
    names = {"outside": f"outside {own}", "count": "parses with this rule"}
    product = f"{names.get(line, f'inside {own}')}{', this way' * bool(others)}: "
    if line == "count":  # its card has no room for the factors
        product += " × ".join(each.figure for each in term.factors) + " = "
    product += bold(figure(term.value))
    texts = {
        part: f"inside {part.label}: {bold(told[part])}" if part in told else str(part.label)
        for part in parts
        if not part.is_word
    }
    by_rule = f"rule {rule}: {bold(figure(rule.logprob))}"
    labels = {part.span: text for part, text in texts.items()}
    whole = head.span if is_inside and head.start < head.end else (0, len(words))
    for span, text in ((head.span, by_rule), (whole, product), *((p.span, "") for p in parts)):
        labels[span] = max(text, labels.get(span, ""), key=len)
    regions, level = Regions(picture, words, labels, _ROOM), 1 + bool(texts)
    hole = (own.span, 1) if line == "outside" and isinstance(own, Edge) else None
    made = Sum("inside" if is_inside else line, own)
    regions.region(whole, level + 2 - is_inside, product, made, hole, framing=True)
    if not is_inside:
        around = f"outside {head.label}: {term.factors[0].figure}"
        regions.region(whole, level + 1, around, Sum("outside", head), (head.span, level))
    regions.bar(head.span, level, by_rule, Sum("rule", Rule(*rule[:2])))
    for part, text in texts.items():
        regions.bar(part.span, 1, text, Sum("inside", part) if part in told else None)
    if others:
        name = f"{len(others)} earlier ways" if others[1:] else f"the way {others[0].label}"
        before, after = (figure(total(each.value for each in ways)) for ways in (others, terms))
        added = f"With {name}:\n{before} + {figure(term.value)} ≈ {bold(after)}"
        picture.text(picture.width / 2, 2.2 * LINE, added)
