"""The scene of both beam searches: the stacks, each step's candidates, and how they grow."""

from collections.abc import Hashable
from functools import partial
from itertools import accumulate

from ...base.wording import large_count
from ...models.evaluation import crossing_arcs
from ...models.gold import Gold
from ...run import Run
from ...views.default import result_panel
from ...views.draw.panels import Element, Later, Panel, StepByStep, Tab, Table
from ...views.scene import Scene
from ..best_first.wording import signature_text
from ..dependency.states import Signature
from .ranking_view import ranking_panel
from .record import MOST_STEPS, Record, below, companion_run
from .stacks_view import cell_counts, drawn_stacks, end_with_tree, stacks_tab
from .wording import BEAM, moves

_MOST_RELATED = 10  # candidates of one step, whose cells light with them
_MOST_WORDS = 9  # of the sentence, in the footer
_CLEARLY = 1.5  # times as many cells in one picture as in the next


def build_scene(run: Run) -> Scene:
    gold, trouble = _gold(run)
    own = Record(run, gold)
    other = Record(companion_run(run), gold) if own.system.stacks_trees else None
    scene = _narrated(own, other)
    scene.formerly = lambda: _released(run, gold, other)
    clearest = None if gold else _where_they_differ(own)
    about_cells = bool(clearest) or (own.merging and not gold)
    scene.moves = moves(own, about_cells)
    scene.facts, scene.related = partial(_facts, own), partial(_related, own)
    scene.beats = scene.history.steps_of("phase")
    scene.opening += trouble
    scene.outcome = _outcome(scene, own, other, bool(gold))
    if own.fate.lost is not None:
        scene.marks["gold lost"] = [own.fate.lost + 1]
    if other and other.lost is not None and other.lost < len(scene.beats):
        scene.marks[f"gold lost, {'DP' if other.merging else 'plain'}"] = [scene.beats[other.lost]]
    if own.twins:
        scene.marks["equal tops"] = list(own.twins)
    candidates = StepByStep(lambda last: end_with_tree(own, [ranking_panel(own, last)], last))
    scene.tabs = [
        stacks_tab(own),
        Tab("Beam", candidates, wide=True, formerly=["Grid"]),
        Tab("Growth", Later(lambda: [_growth_panel(own, other)]), wide=True),
        Tab("Tree", Later(lambda: [result_panel(scene)]), wide=True, at_end=True),
    ]
    scene.footer = [_sentence(own)]
    if not about_cells:  # the story is then about which candidates survive
        scene.tabs[:2] = scene.tabs[1::-1]
    scene.title = scene.title.replace("DP", "dynamic programming")
    scene.opens = clearest or 0, scene.tabs[0].title
    return scene


def _narrated(own: Record, other: Record | None) -> Scene:
    return Scene(own.run, name=lambda x: own.name(own.nodes[x]), wording=BEAM, context=(own, other))


def _released(run: Run, gold: Gold | None, other: Record | None) -> Scene:
    return _narrated(Record(run, gold, coded=True), other)


def _where_they_differ(own: Record) -> int | None:
    """Find the first step after which each picture has clearly more cells than the next."""
    for now in own.drawn if own.twins else ():
        copied, tree, graph = cell_counts(own, drawn_stacks(own, now))
        if graph and copied >= _CLEARLY * tree and tree >= _CLEARLY * graph:
            return now.ends
    return None


def _sentence(own: Record) -> Element:
    """Show the words round the furthest one that the beam has read."""
    line = Element()
    for number, now in enumerate(own.drawn):
        if now.ends:
            last = min(len(own.words), max(_MOST_WORDS, max(x.end for x in now.kept) + 2))
            first = max(0, last - _MOST_WORDS)
            words = (
                "…" * (first > 0) + " ".join(own.words[first:last]) + "…" * (last < len(own.words))
            )
            line.at(now.ends if number else 0, "done", f"“{words}”")
    return line


def _facts(own: Record, item: Hashable) -> dict[str, str]:
    x = own.nodes[item]
    facts = {own.measure.noun.capitalize(): own.measure.show(x.score)}
    if own.merging and x.step <= MOST_STEPS:
        facts["The model sees"] = signature_text(own.run.fact(Signature), x.best.config)
        facts["Stands for"] = f"{large_count(x.stacks)} {'stacks' if x.stacks > 1 else 'stack'}"
    return facts


def _related(own: Record, item: Hashable) -> dict[str, list[Hashable]]:
    x = own.nodes[item]
    if x.dropped or x.step > MOST_STEPS or x.rank >= _MOST_RELATED or x.depth < 2:
        return {}
    return {"Under its top": [cell.item for cell in below(x.tails)]}


def _growth_panel(own: Record, other: Record | None) -> Panel:
    """Tabulate the whole of both beams, after each step."""
    plain, graph = (other, own) if other and own.merging else (own, other)
    rounds, merged = plain.drawn, graph.drawn if graph else []
    columns = {
        "Values copied\nso far": [
            *accumulate(sum(map(plain.values_copied, r.nodes)) for r in rounds)
        ],
        "Cells,\ncopied": [sum(x.depth for x in r.kept) for r in rounds],
        "Cells in\nthe tree": [len(below(r.kept)) for r in rounds],
        "Cells in\nthe DP beam": [len(below(r.kept)) for r in merged],
        "Stacks in\nthe plain beam": [r.stacks for r in rounds],
        "Stacks in\nthe DP beam": [r.stacks for r in merged],
    }
    columns = {name: values for name, values in columns.items() if values}
    table, ends = Table(["Step", *columns]), [now.ends for now in own.drawn if now.ends]
    for step, (end, *values) in enumerate(zip(ends, *columns.values(), strict=False)):
        cells = [Element(large_count(value)).at(end, "flash") for value in (step, *values)]
        table.rows.append([c.at(ends[step + 1]) if step + 1 < len(ends) else c for c in cells])
    note = "The DP beam fills the places that merging frees, so it keeps other stacks."
    return Panel("After each step", table, note=note if graph else "")


def _gold(run: Run) -> tuple[Gold | None, str]:
    """Give the gold tree, or say why it cannot be followed."""
    system, sentence = run.job.system, run.job.system.sentence
    if not sentence.heads:
        return None, ""
    if system.oracle(sentence.heads, [""] * system.n):
        return Gold(system, sentence.heads, sentence.labels), ""
    if crossing := crossing_arcs(sentence.heads):
        words = ("root", *sentence.words)
        one, two = (f"{words[head]} → {words[dependent]}" for head, dependent in crossing)
        return None, f" No derivation builds the gold tree: {one} crosses {two}."
    return None, " No derivation builds the gold heads: they are not a tree with one root."


def _outcome(scene: Scene, own: Record, other: Record | None, gold: bool) -> str:
    run = scene.run
    if run.logprob is None:
        return scene.outcome
    text = scene.outcome.partition("Parsed")[0]
    text += f"Parsed, with {own.measure.noun} {scene.show(run.logprob)}."
    if other and other.run.logprob is not None and other.run.logprob != run.logprob:
        text += f" {'With' if other.merging else 'Without'} DP: {scene.show(other.run.logprob)}."
    if gold and run.heads == list(own.system.sentence.heads or ()):
        text += " These are the gold heads."
    elif own.lost is not None:
        text += f" The gold tree fell off at step {own.lost}."
    elif gold and not run.trace.truncated:
        text += " The gold tree is in the last beam, but the model prefers this one."
    return text
