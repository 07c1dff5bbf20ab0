"""The “Score” tab, which sets the result of any parser beside a gold tree."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from ..base.errors import InputError
from ..grammar import Sentence, Tree, evalb
from ..grammar.induction import unannotated
from ..models.evaluation import Attachment, with_gold
from ..run import Run
from ..why_not import can_answer
from ..why_not.reading import read_tree
from .draw.layout import columns, lanes
from .draw.panels import KeyEntry, Panel, Tab, Table
from .draw.picture import BOX, Picture, box_width
from .draw.trees import Arc, arcs_of, draw_dependencies, set_apart
from .scene import Scene

TITLE = "Score"
_MOST_WORDS = 100
_STYLES = {"matching": "", "missing": "strong tone0", "extra": "strong tone4"}
_KEY = [
    KeyEntry("", "missing: only in the gold tree", style=_STYLES["missing"]),
    KeyEntry("", "extra: only in the parse", style=_STYLES["extra"]),
]


def add_score(scene: Scene, expected: str) -> None:
    """Add the tab if there is a gold tree: the one that the user expects, or the input's own."""
    run = scene.run
    if not can_answer(run.algorithm) or run.job.lattice.end > _MOST_WORDS:
        return
    panels: list[Panel] = []
    with suppress(InputError):  # “Why not?” says what is wrong with the expected tree
        gold = _gold(run, expected)
        if run.tree and gold.tree:
            panels = _bracket_panels(gold.tree, unannotated(run.tree))
        elif run.heads and gold.heads:
            panels = _arc_panels(gold, run.heads, run.answer.labels)
    for panel in panels:
        [frame] = panel.frames
        panel.end_with(0, Table(rows=[["It is known at the last step."]]))
        panel.show(scene.end, frame)
    if panels:
        scene.tabs.append(Tab(TITLE, panels, wide=True, at_end=True))


def _gold(run: Run, expected: str) -> Sentence:
    given = run.job.given if isinstance(run.job.given, Sentence) else Sentence(())
    if expected.strip().lower() in ("", "gold"):
        return given
    return with_gold(given, expected) if run.heads else replace(given, tree=read_tree(expected))


def _figures(rows: Sequence[tuple[str, int, int]]) -> Panel:
    """Write each measure as the fraction that it is."""
    table = Table()
    for name, part, whole in rows:
        table.rows.append([f"{name}\n{part} ÷ {whole} = {part / whole if whole else 0:.1%}"])
    return Panel("Scores", table)


def _bracket_panels(gold: Tree, found: Tree) -> list[Panel]:
    score, kept = evalb.score(gold, found), evalb.scored_words(gold)
    wanted, given = evalb.brackets(gold, kept), evalb.brackets(found, kept)
    words = [word for word, is_kept in zip(gold.leaves(), kept, strict=True) if is_kept]
    kinds = {"matching": wanted & given, "missing": wanted - given, "extra": given - wanted}
    figures = [
        ("Precision: matching ÷ parse's", score.matched, score.found),
        ("Recall: matching ÷ gold", score.matched, score.gold),
        ("F1: twice matching ÷ both", 2 * score.matched, score.found + score.gold),
    ]
    title = ", ".join(f"{brackets.total()} {kind}" for kind, brackets in kinds.items())
    note = "Tags and punctuation do not count."
    picture = _draw_brackets(words, kinds)
    return [Panel(f"Brackets: {title}", picture, note=note, weight=2), _figures(figures)]


def _draw_brackets(words: Sequence[str], kinds: Mapping[str, Counter[evalb.Bracket]]) -> Picture:
    """Draw each bracket as a bar over its words."""
    bars = [
        (label if kind == "matching" else f"{label}, {kind}", start, end, _STYLES[kind])
        for kind, brackets in kinds.items()
        for label, start, end in brackets.elements()
    ]
    needs = [(k, k + 1, box_width(word) + 6) for k, word in enumerate(words)]
    needs += [(start, end, box_width(text) + 12) for text, start, end, _ in bars]
    xs, picture = columns(len(words), needs), Picture()
    for k, word in enumerate(words):
        picture.text((xs[k] + xs[k + 1]) / 2, 0, word)
    for number, lane in lanes({n: bar[1:3] for n, bar in enumerate(bars)}).items():
        text, start, end, style = bars[number]
        middle, width = (xs[start] + xs[end]) / 2, xs[end] - xs[start] - 6
        picture.box(middle, -(lane + 1) * (BOX + 6), text, width, style=style)
    return picture


def _arc_panels(gold: Sentence, heads: Sequence[int], labels: Sequence[str] | None) -> list[Panel]:
    right = Attachment()
    right.add(gold, heads, labels)
    figures = [("UAS: right head ÷ words", right.heads, right.words)]
    if right.labels is None:
        gold, labels = replace(gold, labels=None), None
    else:
        figures.append(("LAS: right label too ÷ words", right.labels, right.words))
    wanted, given = _arcs(gold.heads or (), gold.labels), _arcs(heads, labels)
    trees = set_apart(wanted, given, _STYLES["missing"]), set_apart(given, wanted, _STYLES["extra"])
    picture = draw_dependencies(gold.words, *trees, titles=["Gold", "Parse"])
    return [Panel("Arcs", picture, key=_KEY, weight=2.5), _figures(figures)]


def _arcs(heads: Sequence[int], labels: Sequence[str] | None) -> list[Arc]:
    """Give each arc its label as it is scored, without a subtype."""
    return arcs_of(heads, [label.partition(":")[0] for label in labels or ()])
