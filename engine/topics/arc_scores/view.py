"""The scene of Chu-Liu-Edmonds: the table of scores as it shrinks, and the arcs chosen so far."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from ...base.wording import listing, shortened
from ...models.evaluation import crossing_arcs
from ...models.gold import told_apart
from ...run import Run, run_beside
from ...trace import Event
from ...views.choices import Choice, Question
from ...views.draw.layout import columns, lanes
from ...views.draw.panels import Element, KeyEntry, Later, Panel, Tab, Table
from ...views.draw.picture import BOX, LINE, Picture, box_width, pin
from ...views.draw.trees import LABELLED_RISE, draw_arc, room_for
from ...views.moves import Move, Term
from ...views.narrator import Namer, Wording
from ...views.scene import Scene
from ...views.scoring import draw_two_trees
from ...views.search_tree import tone
from .search import (
    MOST_DRAWN,
    ROOT,
    BestHead,
    Cycle,
    Entry,
    Expansion,
    Graph,
    Group,
    Scored,
    WordArc,
)

WORDING: Wording = {
    "start": "Each cell scores one head for one word. A tree's score is the sum of its arcs'.",
    "again": "ROOT has several dependents. Start again, and take ROOT only as a last resort.",
    "choose": "The best arc in is {item}, with {score}.",
    "cycle": "These arcs go round in a cycle, which no tree can have. One must go.",
    "enter": "Entering the cycle by {item} scores {score}.",
    "contract": "The cycle is now one node. Its column has the ways in that were just scored.",
    "expand": "The cycle is opened again, and loses {item}.",
    "goal": "Every word has one head, and there is no cycle.",
}
_MOST_ENTERING = 3  # arcs that are drawn into a new node


def _words(run: Run) -> list[str]:
    return ["ROOT", *told_apart(run.job.arcs.words)]


def names(run: Run) -> Namer:
    words = _words(run)
    return lambda arc: f"{words[arc.head]} → {words[arc.word]}"


def _group(words: Sequence[str], group: Group) -> str:
    return shortened("+".join(words[k] for k in sorted(group)), 40)


def build_scene(run: Run) -> Scene:
    scene, words = Scene(run), _words(run)
    scene.moves = _moves(scene, words)
    scene.beats = scene.steps_where(lambda event: True)
    scene.marks = {
        line: steps
        for line in ("cycle", "contract", "expand")
        if (steps := scene.history.steps_of(line=line))
    }
    scene.own_questions = []
    if len(words) > MOST_DRAWN + 1:
        too_long = Table(rows=[[f"Only up to {MOST_DRAWN} words are drawn."]])
        scene.tabs = [Tab("Arcs", [Panel("Arcs", too_long)])]
        return scene
    scene.tabs = [Tab("Arcs", [_scores(scene, words), _arcs(scene, words)], wide=True)]
    scene.own_questions = [*_questions(scene, words)]
    if run.heads and crossing_arcs(run.heads):
        beside = Later(lambda: [_beside_eisner(scene, words)])
        scene.tabs.append(Tab("Beside Eisner", beside, wide=True, at_end=True))
    return scene


def _term(scene: Scene, scored: Scored, prefix: str = "") -> Term:
    return Term(prefix + scene.name(scored.arc), scene.show(scored.score), scored.arc)


def _moves(scene: Scene, words: Sequence[str]) -> Iterator[Move]:
    cycle: list[WordArc] = []  # that is being contracted
    entries: list[Event] = []  # into it
    for step, event in scene.steps():
        says, detail = scene.narration[step - 1], event.detail
        if isinstance(detail, BestHead):
            group, other = _group(words, detail.group), detail.passed_over
            says, rivals = f"“{group}” has no other possible head.", []
            if other and other.score > detail.chosen.score:
                says = f"ROOT would give {scene.show(other.score)}, but it is the last resort."
            elif other:
                says = f"“{group}” takes the best head in its column."
                rivals = [_term(scene, other, "runner-up ")]
            coming = f"choose a head for “{group}”"
            chosen = _term(scene, detail.chosen)
            if len(detail.group) > 1:
                label = f"{words[event.item.head]} → {group}, at “{words[event.item.word]}”"
                chosen = replace(chosen, label=label)
                says = (
                    "A way into the cycle scores its own arc, plus the cycle's arcs that it keeps."
                )
            relations = ["ties with" if each.figure == chosen.figure else ">" for each in rivals]
            yield Move(step, "choose", coming, says, rivals, chosen, relations=relations)
        elif isinstance(detail, Cycle):
            arcs = [_term(scene, each) for each in detail.members.values()]
            cycle = [each.arc for each in detail.members.values()]
            total = Term("the cycle's score", scene.show(detail.total))
            yield Move(
                step, "cycle", "look for a cycle", says, arcs[:8], total, "+" * (len(arcs) < 9)
            )
        elif isinstance(detail, Entry):
            lost = _term(scene, detail.replaced._replace(score=-detail.replaced.score), "drop ")
            terms = [
                Term("the cycle", scene.show(detail.cycle)),
                lost,
                _term(scene, detail.arc, "add "),
            ]
            head, word = words[event.item.head], words[event.item.word]
            says = f"If “{head}” heads “{word}”, the cycle's own arc into “{word}” must go."
            made = Term(f"{head} → the cycle", scene.score(event), event.item)
            coming = f"score the way into the cycle from “{head}”"
            yield Move(step, "rescore", coming, says, terms, made, "+", used=cycle)
        elif isinstance(detail, Expansion):
            word = words[detail.dropped.word]
            says = "This arc was the best way into the cycle. "
            says += f"“{word}” can have only one head, so the old arc goes."
            if detail.dropped.word != detail.entering.word:
                says = "The tree enters the cycle here, so the cycle's own arc into this node goes."
            entering, dropped = (Term(scene.name(arc), item=arc) for arc in detail)
            dropped = replace(dropped, label=f"drop {dropped.label}")
            yield Move(
                step,
                "expand",
                "open the cycle, and drop one of its arcs",
                says,
                [entering],
                dropped,
                lost=True,
            )
        else:
            verb, coming = _PLAIN_MOVES[event.line]
            move = Move(step, verb, coming, says)
            if event.line == "contract" and entries:
                kept = [arc for arc in cycle if arc != entries[0].detail.replaced.arc]
                move = _contracting(scene, replace(move, used=kept), entries[0])
            yield move
        entries = [*entries, event] if isinstance(detail, Entry) else []


def _contracting(scene: Scene, move: Move, first: Event) -> Move:
    """Work out one cell of the new node's column."""
    entry = first.detail_as(Entry)
    rest = "the cycle’s arcs that stay"
    terms = [_term(scene, entry.arc), Term(rest, scene.show(entry.cycle - entry.replaced.score))]
    says = "The cycle is now one word. Each arc into it gets a new score, like this one."
    total = Term("new score", scene.score(first), first.item)
    return replace(move, says=says, premises=terms, conclusion=total, sign="+")


_PLAIN_MOVES = {
    "start": ("start", "read the table"),
    "again": ("start again", "count the roots"),
    "contract": ("contract", "make the cycle one node"),
    "goal": ("done", "add up the tree's arcs"),
}


def _questions(scene: Scene, words: Sequence[str]) -> Iterator[Question]:
    graph = Graph({})
    for step, event in scene.steps():
        if event.line == "again":
            return
        graph = event.detail if isinstance(event.detail, Graph) else graph
        if isinstance(best := event.detail, BestHead):
            why = f"The highest score in its column is {scene.show(best.chosen.score)}."
            choices = [
                Choice(_group(words, head), each.score == best.chosen.score, why)
                for head, each in graph.into[best.group].items()
            ]
            kept = sorted(sorted(choices, key=lambda choice: not choice.right)[:5])
            yield Question(
                step, "push", f"Which head does “{_group(words, best.group)}” take?", kept
            )


def _scores(scene: Scene, words: Sequence[str]) -> Panel:
    panel = Panel("Scores: a row for each head", Table())
    for step, (into,) in scene.history.details(Graph).items():
        groups = sorted(into, key=min)
        table = Table(["head", *(_group(words, group) for group in groups)])
        for head in (ROOT, *groups):
            arcs = (into[group].get(head) for group in groups)
            cells = (Element(scene.show(a.score), item=a.arc) if a else "–" for a in arcs)
            table.rows.append([_group(words, head), *cells])
        panel.show(0 if step == 1 else step, table)
        if scene.history.event(step).line != "contract":
            whole = table
        later = [at for at in scene.history.steps_of(line="expand") if at > step]
        if later and not any(step < at < later[0] for at in scene.history.details(Graph)):
            panel.show(later[0], whole)
    return panel


def _arcs(scene: Scene, words: Sequence[str]) -> Panel:
    """Draw arcs to the right over the words and arcs to the left under them, so cycles show."""
    scores, panel = scene.run.job.arcs.scores, Panel("Arcs", Table())
    widths = [*map(box_width, words)]
    room = max(room_for(scene.show(s)) for s in [0, *scores.values()])
    needs = [
        (k, k + 1, max(room + 20, (a + b) / 2 + 20)) for k, (a, b) in enumerate(pairwise(widths))
    ]
    xs = columns(len(words) - 1, needs)

    def label(arc: WordArc) -> str:
        """While a cycle is one node, an arc into it also counts what it keeps of the cycle."""
        if not closed or arc not in entering:
            return scene.show(scores[arc])
        kept = scene.show(entering[arc] - scores[arc])
        return f"{scene.show(scores[arc])} + {kept} = {scene.show(entering[arc])}"

    def draw(picture: Picture, arcs: Sequence[WordArc], up: int, dropped: object) -> None:
        arrivals = Counter[int]()  # a second arrow into one word lands beyond the first
        for arc, lane in lanes({arc: (min(arc), max(arc)) for arc in arcs}).items():
            first, rise = len(picture.shapes), up * (lane + 1) * (LABELLED_RISE + 4)
            ends = xs[arc.head] + 8 * up, xs[arc.word] + up * (9 * arrivals[arc.word] - 6)
            draw_arc(picture, *ends, -up * BOX / 2, rise, "", label(arc))
            arrivals[arc.word] += 1
            for shape in picture.shapes[first:]:
                shape.item = None if arc == dropped else arc
                shape.at(0, "pruned" if arc == dropped else "done")
                shape.style = "dotted" * bool(closed and arc in entering and arc not in chosen)

    def frame(chosen: Sequence[WordArc], event: Event | None) -> Picture:
        picture, reach = Picture(), 3 * LABELLED_RISE + 2 * BOX
        scoring = bool(event and event.line in ("cycle", "enter"))
        pin(picture, 0, -reach, xs[-1], reach)
        for k, (x, word) in enumerate(zip(xs, words, strict=True)):
            within = [n for n, group in enumerate(cycles[: closed + scoring]) if k in group]
            picture.box(x, 0, word, style=tone(within[-1]) if within else "")
        passing = [event.item] if event and event.line in ("enter", "expand") else []
        if event and (event.line == "contract" or (closed and event.item in entering)):
            passing = [arc for arc in entering if arc not in chosen][:_MOST_ENTERING]
        for group in (each for each in cycles[:closed] if max(each) - min(each) < len(each)):
            first, last = min(group), max(group)
            left, right = xs[first] - widths[first] / 2 - 4, xs[last] + widths[last] / 2 + 4
            ring = (left, -BOX), "L", (right, -BOX), "L", (right, BOX), "L", (left, BOX)
            picture.path("M", *ring, "Z", style=f"strong {tone(cycles.index(group))}")
        entry = event and event.detail
        dropped = entry.dropped if isinstance(entry, Expansion) else None
        dropped = entry.replaced.arc if isinstance(entry, Entry) else dropped
        for up in (1, -1):
            arcs = [arc for arc in (*chosen, *passing) if (arc.word - arc.head) * up > 0]
            draw(picture, arcs, up, dropped)
        if isinstance(entry, Cycle | Entry):
            picture.text(xs[-1] / 2, -reach, sums[-1])
        if isinstance(entry, Entry):
            kept, own = entry.cycle - entry.replaced.score, entry.arc.score
            total = f"{scene.show(kept)} + {scene.show(own)} = {scene.show(kept + own)}"
            picture.text(xs[-1] / 2, LINE - reach, f"Entered this way: {total}", item=entry.arc.arc)
        return picture

    chosen, sums = list[WordArc](), list[str]()
    entering: dict[WordArc, float] = {}  # the ways into the latest cycle
    cycles, closed = list[Group](), 0  # the last to be contracted is the first to be opened
    panel.key = [KeyEntry("", "in the cycle", style=tone(0)), KeyEntry("1", "replaced", "pruned")]
    panel.key.append(KeyEntry("", "a possible way in", style="dotted line"))
    panel.show(0, frame(chosen, None))
    for step, event in scene.steps():
        if event.line == "again":
            chosen.clear()
        elif event.line == "cycle":
            cycles[closed:] = [frozenset().union(*event.detail.members)]
            parts = " + ".join(scene.show(each.score) for each in event.detail.members.values())
            sums.append(f"The cycle: {shortened(parts, 30)} = {scene.show(event.detail.total)}")
            entering = {}
        elif event.line == "enter":
            entering[event.item] = event.score or 0.0
        elif event.line == "contract":
            closed += 1
        elif event.line == "choose":
            chosen.append(event.item)
        elif event.line == "expand":
            chosen.remove(event.item)
            closed, entering = closed - 1, {}
        panel.show(step, frame(chosen, event))
    return panel


def _beside_eisner(scene: Scene, words: Sequence[str]) -> Panel:
    run, scores = scene.run, scene.run.job.arcs.scores
    eisner = run_beside(run, "eisner", {})
    panel = Panel(
        "With crossing arcs, and without", Table(rows=[["It is known at the last step."]])
    )
    if not (eisner.heads and run.heads):
        reason = eisner.message if eisner.status == "budget" else "Every tree has crossing arcs."
        panel.show(scene.end, Table(rows=[[f"Eisner's algorithm gives no tree. {reason}"]]))
        return panel
    trees = {
        f"{name}: score {scene.show(run.job.arcs.score(heads))}": {
            (head, word): scene.show(scores[head, word]) for word, head in enumerate(heads, 1)
        }
        for name, heads in (("Chu-Liu-Edmonds", run.heads), ("Eisner", eisner.heads))
    }
    panel.show(scene.end, draw_two_trees(words[1:], trees))
    moved = (f"“{words[k + 1]}”" for k, head in enumerate(run.heads) if head != eisner.heads[k])
    panel.note = f"Eisner's arcs cannot cross, so it gives another head to {listing(moved)}."
    return panel
