"""The scene of Chu-Liu-Edmonds: the table of scores as it shrinks, and the arcs chosen so far."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from ...base.wording import listing, shortened
from ...models.evaluation import crossing_arcs
from ...models.gold import told_apart
from ...run import Run, run_beside
from ...trace import Event
from ...views.choices import Choice, Question
from ...views.draw.layout import columns, lanes
from ...views.draw.panels import Element, KeyEntry, Later, Panel, State, Tab, Table
from ...views.draw.picture import BOX, Picture, box_width, pin
from ...views.draw.trees import (
    LABELLED_RISE,
    arcs_of,
    draw_arc,
    draw_dependencies,
    room_for,
    set_apart,
)
from ...views.moves import Move, Term
from ...views.narrator import Namer, Wording
from ...views.scene import Scene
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
    "contract": "The cycle is now one node, which needs a head.",
    "expand": "The cycle is opened again, and loses {item}.",
    "goal": "Every word has one head, and there is no cycle.",
}
_MOST_ENTERING = 3  # arcs that are drawn into a new node

_Look = tuple[State, str]  # of an arc: its state and its style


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
    ways: list[WordArc] = []  # into it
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
                chosen = replace(chosen, label=f"{words[event.item.head]} → {group}")
                rivals = [
                    replace(each, label=f"{each.label.partition(' → ')[0]} → {group}")
                    for each in rivals
                ]
            relations = ["ties with" if each.figure == chosen.figure else ">" for each in rivals]
            yield Move(step, "choose", coming, says, rivals, chosen, relations=relations)
        elif isinstance(detail, Cycle):
            arcs = [_term(scene, each) for each in detail.members.values()]
            cycle = [each.arc for each in detail.members.values()]
            ways = []
            total = Term("the cycle's score", scene.show(detail.total))
            yield Move(
                step, "cycle", "look for a cycle", says, arcs[:8], total, "+" * (len(arcs) < 9)
            )
        elif isinstance(detail, Entry):
            kept = [arc for arc in cycle if arc != detail.replaced.arc]
            stays = f"{scene.name(kept[0])} stays" if len(kept) == 1 else "the arcs that stay"
            rest = Term(stays, scene.show(detail.cycle - detail.replaced.score))
            head, word = words[event.item.head], words[event.item.word]
            says = f"One way to break the cycle: “{word}” takes “{head}” as its head instead."
            made = Term("this way in", scene.score(event), event.item)
            coming = f"score the way into the cycle from “{head}”"
            terms = [_term(scene, detail.arc, "new arc "), rest]
            ways.append(event.item)
            yield Move(step, "rescore", coming, says, terms, made, "+", used=kept)
        elif isinstance(detail, Expansion):
            word = words[detail.dropped.word]
            says = f"The tree enters the cycle at “{word}”, which can have only one head."
            if detail.dropped.word != detail.entering.word:
                says = "The tree enters the cycle here, so the cycle's own arc into this node goes."
            entering, dropped = (Term(scene.name(arc), item=arc) for arc in detail)
            coming = "open the cycle, and drop one of its arcs"
            yield Move(step, "expand", coming, says, [dropped], entering, relations=["replaces"])
        elif event.line == "contract":
            says += "\nEach arc into it has the score of that way to break the cycle." * bool(ways)
            yield Move(step, "contract", "make the cycle one node", says, made=[*ways])
        else:
            verb, coming = _PLAIN_MOVES[event.line]
            yield Move(step, verb, coming, says)


_PLAIN_MOVES = {
    "start": ("start", "read the table"),
    "again": ("start again", "count the roots"),
    "goal": ("done", "add up the tree's arcs"),
}


def _questions(scene: Scene, words: Sequence[str]) -> Iterator[Question]:
    for step, event, graph in _graphs(scene):
        if event.line == "again":
            return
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
    panel, before = Panel("Scores: a row for each head", Table()), None
    for step, _, graph in _graphs(scene):
        if graph is before:
            continue
        groups, before = sorted(graph.into, key=min), graph
        table = Table(["head", *(_group(words, group) for group in groups)])
        for head in (ROOT, *groups):
            arcs = (graph.into[group].get(head) for group in groups)
            cells = (Element(scene.show(a.score), item=a.arc) if a else "–" for a in arcs)
            table.rows.append([_group(words, head), *cells])
        panel.show(step * (step > 1), table)
    return panel


def _graphs(scene: Scene) -> Iterator[tuple[int, Event, Graph]]:
    """Give each step with the graph as it then stands. An expansion brings back an earlier one."""
    graphs: list[Graph] = []
    for step, event in scene.steps():
        if isinstance(event.detail, Graph):
            graphs = [*graphs * (event.line == "contract"), event.detail]
        elif event.line == "expand":
            graphs = graphs[:-1]
        yield step, event, graphs[-1]


def _arcs(scene: Scene, words: Sequence[str]) -> Panel:
    """Draw the chosen arcs between the nodes of the graph. A contracted cycle is one node."""
    key = [KeyEntry("", "in the cycle", style=tone(0)), KeyEntry("1", "replaced", "pruned")]
    key.append(KeyEntry("", "a possible way in", style="dotted line"))
    panel = Panel("Arcs, from head to dependent", Table(), key=key, weight=1.4)
    chosen, cycles = list[WordArc](), list[Cycle]()
    for step, event, graph in _graphs(scene):
        detail, dropped, offered = event.detail, None, list[WordArc]()
        if event.line in ("start", "again"):
            chosen = []
        elif event.line == "choose":
            chosen.append(event.item)
        elif isinstance(detail, Expansion):
            chosen.remove(dropped := detail.dropped)
        cycles += [detail] if isinstance(detail, Cycle) else []
        arcs, tinted = chosen, cycles[-1].members if event.line in ("cycle", "enter") else ()
        tinted = cycles.pop().members if dropped else tinted
        if isinstance(detail, Entry):  # the other arcs have no part in its score
            arcs = [*(each.arc for each in cycles[-1].members.values()), event.item]
            dropped = detail.replaced.arc
        elif (new := [*graph.into][-1]) and len(new) > 1 and event.line in ("contract", "choose"):
            ways = sorted(graph.into[new].values(), key=lambda each: -each.score)
            offered = [way.arc for way in ways[:_MOST_ENTERING] if way.arc not in chosen]
        looks: dict[WordArc, _Look] = dict.fromkeys(arcs, ("done", ""))
        looks |= dict.fromkeys(offered, ("done", "dotted"))
        looks |= {dropped: ("pruned", "")} if dropped else {}
        panel.show(step * (step > 1), _draw_graph(scene, words, graph, looks, tinted))
    return panel


def _draw_graph(
    scene: Scene,
    words: Sequence[str],
    graph: Graph,
    looks: Mapping[WordArc, _Look],
    tinted: Container[Group],
) -> Picture:
    """Draw arcs to the right over the nodes and arcs to the left under them, so cycles show."""
    groups, picture = [ROOT, *sorted(graph.into, key=min)], Picture()
    place = {word: number for number, group in enumerate(groups) for word in group}
    ends = {arc: (place[arc.head], place[arc.word]) for arc in looks}
    labels = {
        arc: scene.show(graph.into[groups[word]][groups[head]].score)
        for arc, (head, word) in ends.items()
        if head != word
    }
    room = max(map(room_for, ["00", *labels.values()]))
    widths = pairwise(box_width(_group(words, group)) for group in groups)
    needs = [(k, k + 1, max(room, (a + b) / 2) + 20) for k, (a, b) in enumerate(widths)]
    xs, reach = columns(len(groups) - 1, needs), 3 * LABELLED_RISE + BOX
    pin(picture, 0, -reach, xs[-1], reach)
    for x, group in zip(xs, groups, strict=True):
        style = tone(0) if group in tinted or len(group) > 1 else ""
        picture.box(x, 0, _group(words, group), style=style)
    for up in (1, -1):
        side = {arc: (min(at), max(at)) for arc, at in ends.items() if (at[1] - at[0]) * up > 0}
        arrivals = Counter[int]()  # a second arrow into one node lands beyond the first
        for arc, lane in lanes(side).items():
            (head, word), (state, style), first = ends[arc], looks[arc], len(picture.shapes)
            tail, tip = xs[head] + 8 * up, xs[word] + up * (9 * arrivals[word] - 6)
            rise = up * (lane + 1) * (LABELLED_RISE + 4)
            draw_arc(picture, tail, tip, -up * BOX / 2, rise, style, labels[arc])
            arrivals[word] += 1
            for shape in picture.shapes[first:]:
                shape.at(0, state).item = arc if state == "done" else None
    return picture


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
    trees = {"Chu-Liu-Edmonds": run.heads, "Eisner": eisner.heads}
    titles = [f"{name}: score {scene.show(run.job.arcs.score(t))}" for name, t in trees.items()]
    own, other = (
        arcs_of(heads, [scene.show(scores[head, word]) for word, head in enumerate(heads, 1)])
        for heads in trees.values()
    )
    both = set_apart(own, other, "strong tone0"), set_apart(other, own, "strong tone4")
    panel.show(scene.end, draw_dependencies(words[1:], *both, titles=titles))
    moved = (f"“{words[k + 1]}”" for k, head in enumerate(run.heads) if head != eisner.heads[k])
    panel.note = f"Eisner's arcs cannot cross, so it gives another head to {listing(moved)}."
    return panel
