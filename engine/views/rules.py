"""The grammar beside a picture, with the rule of each move lit."""

from collections.abc import Hashable, Sequence

from ..base.wording import plural
from ..grammar import Rule, Terminal
from .draw.panels import Element, Panel, Table
from .scene import Scene

_MOST_ROWS = 10  # that fit beside a presented picture
_MOST_LISTED = 200


def grammar_panel(scene: Scene, rules: Sequence[Rule]) -> Panel:
    """List the rules. If they are many, some or all are listed only while in use."""
    listed, rest = list(rules), "more rule"
    if len(listed) > _MOST_ROWS:
        listed = [r for r in rules if not (len(r.rhs) == 1 and isinstance(r.rhs[0], Terminal))]
        rest = "word rule"
    if len(listed) > _MOST_ROWS:
        used = {term.item for move in scene.moves for term in move.premises}
        listed = [rule for rule in listed if Rule(*rule[:2]) in used]
        listed, rest = listed if len(listed) <= _MOST_ROWS else [], "more rule"
    table = Table(rows=[_row(scene, rule) for rule in listed])
    unlisted: dict[Hashable, Rule] = {Rule(*rule[:2]): rule for rule in set(rules) - set(listed)}
    in_use: dict[Rule, list[Element]] = {}
    for move in scene.moves:
        for rule in (unlisted[term.item] for term in move.premises if term.item in unlisted):
            if rule in in_use or len(in_use) < _MOST_LISTED:
                for cell in in_use.setdefault(rule, _row(scene, rule)):
                    cell.at(move.end).at(move.end + 1, "hidden")
    table.rows += in_use.values()
    if len(listed) < len(rules):
        table.rows.append([Element(f"and {plural(len(rules) - len(listed), rest)}", style="quiet")])
    return Panel(
        f"Rules and {scene.run.job.weights}" if scene.run.shows_scores else "Grammar", table
    )


def _row(scene: Scene, rule: Rule) -> list[Element]:
    item = Rule(rule.lhs, rule.rhs)
    figure = Element(scene.show(rule.logprob), item=item, style="figure")
    return [Element(str(rule), item=item), figure]
