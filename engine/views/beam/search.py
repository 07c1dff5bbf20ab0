"""The scene of both beam searches: one sentence on copied, tree- and graph-structured stacks."""

from ...models.evaluation import crossing_arcs
from ...models.gold import Gold
from ...run import Run
from ...wording import score_text
from ..coming import coming
from ..draw.later import Later, StepByStep
from ..draw.panels import Tab
from ..scene import Scene
from .candidates import beam_panel, candidates_panel
from .grid import grid_panel
from .growth import growth_panels
from .items import Items
from .record import Record, companion, count_cells
from .three_stacks import ThreeStacks
from .trees import trees_panel
from .wording import BEAM, next_step


def build_scene(run: Run) -> Scene:
    gold, trouble = _gold(run)
    own = Record(run, gold)
    ends = [now.ends for now in own.drawn if now.ends]
    other = None
    if own.system.stacks_trees:
        other = Record(companion(run, "beam" if own.merging else "dp-beam"), gold, ends)
    plain, graph = (other, own) if other and own.merging else (own, other)
    count_cells(plain)
    stacks = ThreeStacks(own)
    items = Items(own, stacks.lit)

    scene = Scene(run, name=items.name, wording=BEAM, context=(own, other, stacks.twins))
    scene.facts, scene.related = items.facts, items.related
    scene.beats = scene.steps_where(lambda event: event.kind == "phase")
    scene.opening += trouble or (" ★ marks what can still become the gold tree." if gold else "")
    scene.outcome = _outcome(scene, own, other, bool(gold))
    for record in (own, other):
        if record and record.lost:
            which = "" if record.own else ", DP" if record.merging else ", plain"
            scene.marks[f"gold lost{which}"] = [record.lost[1]]
    if stacks.twins and not own.merging:
        scene.marks["equal tops"] = list(stacks.twins)
    step = StepByStep(lambda last: [trees_panel(own, last), candidates_panel(own, last)])
    views = [stacks.tab(), Tab("Beam", step, "column")]
    scene.tabs = [
        *(reversed(views) if own.merging else views),
        Tab("Grid", Later(lambda: [grid_panel(own)]), wide=True),
        Tab("Growth", Later(lambda: growth_panels(plain, graph)), wide=True),
    ]
    scene.footer.append(coming(own.events, lambda event: next_step(own, event)))
    scene.side = [beam_panel(own)]
    return scene


def _gold(run: Run) -> tuple[Gold | None, str]:
    """The gold tree, or why it cannot be followed."""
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
    text = f"{scene.outcome.partition('Parsed')[0]}Parsed, with score {score_text(run.logprob)}."
    if other and other.run.logprob is not None:
        text += (
            f" The {'DP' if other.merging else 'plain'} beam gets {score_text(other.run.logprob)}."
        )
    if gold and run.heads == list(own.system.sentence.heads or ()):
        text += " These are the gold heads."
    elif own.lost:
        text += f" The gold tree fell off at step {own.lost[0]}."
    elif gold and not run.trace.truncated:
        text += " The gold tree is in the last beam, but the model prefers this one."
    return text
