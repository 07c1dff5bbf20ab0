"""One step of a beam search: the beam that it extends, and the candidates for the next one."""

from collections.abc import Iterator
from typing import Any

from ...trace import TOLERANCE
from ...wording import large_count, score_text
from ..draw.panels import Element, KeyEntry, Panel, Table
from ..stack_rows import actions_key
from .record import MOST_STEPS, Hypothesis, Record
from .wording import joined_words

_MOST_LISTED = 12  # on each side of the cut-off
_MOST_WAYS = 4  # of one state


def beam_panel(record: Record) -> Panel:
    """The hypotheses in the order in which they are extended."""
    name, meaning = "5b [saw the]", "step 5, second best, and its stack"
    if record.merging:
        name, meaning = "5B man[2,4]", "step 5, second best; its top tree's head and span"
    key = [KeyEntry(name, meaning, style="word")]
    if record.merging:
        key.append(KeyEntry("×4", "it stands for 4 stacks", style="word"))
    if record.fate.on_track:
        key.append(KeyEntry("★", "it can still become the gold tree", style="word"))
    panel = Panel("The beam, extended best first", key=key)
    for step, now in enumerate(record.drawn):
        if now.ends:
            table = Table([f"After step {step}", "Score"])
            for x in now.kept[:_MOST_LISTED]:
                times = f" ×{large_count(x.stacks)}" if x.stacks > 1 else ""
                text = record.name(x) + times + record.star(x)
                table.rows.append([Element(text, item=x.item), score_text(x.score)])
            if now.kept[_MOST_LISTED:]:
                table.rows.append([f"and {len(now.kept) - _MOST_LISTED:,} more", ""])
            panel.show(now.ends if step else 0, table)
    return _ended(panel, record)


def candidates_panel(record: Record, last: int) -> Panel:
    """Each step's candidates in order of score, with the cut-off among them."""
    panel = Panel("Candidates for the next beam, best first", weight=290)
    panel.key = [*actions_key(record.system), KeyEntry("5f", "dropped", "pruned")]
    panel.key.append(KeyEntry("kept", "in the next beam", "good"))
    if record.fate.on_track:
        panel.key.append(KeyEntry("☆", "the gold tree is lost", "bad"))
    if record.merging:
        panel.key.append(KeyEntry("a ← b", "a depends on b", style="word"))
    for step, now in enumerate(record.drawn):
        if now.begins > last:
            break
        table = Table(["Candidate", "Made by (the action's own score)", "Score", "Fate"])
        ranked, cut = now.ranked, len(now.kept) or len(now.nodes)
        first_drop = min((x.dropped for x in ranked if x.dropped), default=now.ends)
        for rank, x in enumerate(ranked):
            if rank == cut and first_drop:
                line = [
                    "",
                    f"cut-off: the best {cut:,} stay",
                    score_text(ranked[cut - 1].score),
                    "",
                ]
                table.rows.append([Element(text, style="strong").at(first_drop) for text in line])
            if rank < _MOST_LISTED or cut - 2 <= rank < cut + _MOST_LISTED:
                table.rows += _candidate(record, x, first_drop)
            elif rank in (_MOST_LISTED, cut + _MOST_LISTED) and first_drop:
                more = f"and {(cut - 2 if rank < cut else len(ranked)) - rank:,} more"
                table.rows.append([Element(text).at(first_drop) for text in ("…", more, "", "")])
        panel.show(now.begins if step else 0, table)
    return _ended(panel, record)


def _ended(panel: Panel, record: Record) -> Panel:
    if len(record.rounds) > len(record.drawn):
        beyond = Table(rows=[[f"Only the first {MOST_STEPS} steps are drawn."]])
        panel.show(record.rounds[len(record.drawn)].begins, beyond)
    return panel


def _candidate(record: Record, x: Hypothesis, decided: int | None) -> Iterator[list[Element]]:
    """Its row, and one more for each derivation that merges with it."""
    (_, first), *others = x.ways
    name = Element(record.name(x) + record.star(x), item=x.item).at(x.born)
    how = Element(made_by(record, first)).at(x.born)
    score = Element(score_text(first.score)).at(x.born)
    fate = Element().at(x.born)
    rows, best, leader = [[name, how, score, fate]], first, fate
    for time, way in others:
        wins = way.score > best.score + TOLERANCE
        if len(rows) < _MOST_WAYS or wins:
            said = f"now the best of {x.code}" if wins else f"lives on in {x.code}"
            texts = ("  the same state", made_by(record, way), score_text(way.score), said)
            rows.append([Element(text).at(time, "flash").at(time + 1) for text in texts])
            if wins:
                leader.at(time + 1, "done", f"lives on in {x.code}")
                best, leader = way, rows[-1][-1]
    if x.dropped:
        name.at(x.dropped, "pruned")
        for *_, other in rows:
            if other is not leader:
                other.at(x.dropped, "done", "dropped with it")
        if record.lost == (x.step, x.dropped):
            leader.at(x.dropped, "bad", "☆ gold tree lost")
        else:
            leader.at(x.dropped, "done", "dropped" if x.built else "never built")
    elif decided:
        kept = f"kept: {large_count(x.stacks)} stacks" if x.stacks > 1 else "kept"
        leader.at(decided, "good", kept)
    yield from rows


def made_by(record: Record, way: Any) -> str:
    """A path's or a derivation's last action, and what it was taken from."""
    if way.action < 0:
        return "the start"
    action, nodes = record.system.actions[way.action], record.nodes
    if not record.merging:
        text, own = f"{action} on {nodes[way.parent].code}", way.score - way.parent.score
    elif way.right:
        arc = (" ← " if action.move == "left" else " → ").join(joined_words(record, way))
        text = f"{action} on {nodes[way.left.state].code} and {nodes[way.right.state].code}: {arc}"
        own = way.score - way.left.score + way.left.shift + way.right.inside
    else:
        text, own = f"shift on {nodes[way.left.state].code}", -way.left.shift
    return f"{text} ({score_text(own)})"
