"""The scenes of one's own B-graph or clauses, and what each step of a search of it does."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ...base.wording import listing
from ...grammar import Edge, Rule
from ...hypergraph.graph import BArc, HyperNode
from ...hypergraph.search import BReachability, SimpleReachability
from ...run import Run
from ...trace import TOLERANCE, Event, History
from ...trace.scores import PROBABILITY
from ...views.draw.layout import Router, shifts
from ...views.draw.panels import Element, KeyEntry, Panel, State, Tab, Table
from ...views.draw.picture import Picture, Shape
from ...views.moves import Move, Term, against_next_best, arrival, term_of
from ...views.narrator import Narrator, Wording, by_name, unscored
from ...views.scene import Scene
from .graph_picture import MOST_ARCS, GraphLayout
from .search import Explored

_MOST_TAILS = 4  # on a card
_FINAL = "Nothing on the agenda is more probable, so no later path can beat it. It is final."
_CERTAIN = "A word is certain, so it leaves the agenda first. Its arcs are the rules that it fits."


class TailOf(NamedTuple):
    """The line from one tail of an arc, which is lit when that tail is reached."""

    arc: BArc
    tail: HyperNode

    def __str__(self) -> str:
        return f"{self.arc}, from {self.tail}"


def _lacking(n: Narrator) -> str:
    return _unreached(n.history, n.step)


def _product(n: Narrator) -> str:
    factors = [n.event.detail.logprob, *map(n.known, n.event.antecedents)]
    return f"{' × '.join(map(n.show, factors))} = {n.score}"


def wait(n: Narrator) -> str:
    arc = n.event.detail
    return f"{arc} has {n.parts}, but a B-arc needs all its tails: it waits for {_lacking(n)}."


def simple_cross(n: Narrator) -> str:
    text = f"A simple path enters {n.event.detail} at {n.parts} and leaves at {n.item}."
    return f"{text} A B-path would need {_lacking(n)} too." if _lacking(n) else text


def scored_merge(n: Narrator) -> str:
    known = n.known(n.event.item)
    verdict = "beats" if (n.event.score or 0) > known + TOLERANCE else "does not beat"
    offer = f"{n.event.detail} offers {_product(n)}"
    return f"{offer}, which {verdict} the {n.show(known)} that {n.item} has."


def scored_relax(n: Narrator) -> str:
    change = f"from {n.show(n.known(n.event.item))} to {n.score}"
    return f"{n.item} rises {change}. Its best path now ends in {n.event.detail}."


REACHING: Wording = {
    "start": "Every path starts at the source, {item}, which needs no arc.",
    "pop": "{item} is reached. Look at each arc that has it as a tail.",
    "goal": "{item} is the target. The arcs that led here are a B-path.",
    "wait": wait,
    "cross": lambda n: (
        f"Every tail of {n.event.detail} is reached, so the arc is crossed to {n.item}."
    ),
    "merge": lambda n: f"{n.event.detail} leads to {n.item} too, but one way there is enough.",
}
SIMPLE: Wording = {
    **REACHING,
    "goal": "{item} is the target. The arcs that led here are a simple path.",
    "cross": simple_cross,
    "pop": "{item} is reached. On a simple path, one tail is enough to cross an arc.",
}
CLAUSES: Wording = {
    "start": "Start from {item}, and mark only what the clauses force to hold.",
    "pop": "{item} must hold. Look at each clause that has it as a premise.",
    "goal": "The clauses force {item}, which is a contradiction.",
    "wait": lambda n: f"{n.event.detail.clause} forces nothing yet: it waits for {_lacking(n)}.",
    "cross": lambda n: (
        f"Every premise of {n.event.detail.clause} holds, so {n.item} is forced."
        + " The clauses are unsatisfiable." * (n.item == "false")
    ),
    "merge": lambda n: f"{n.event.detail.clause} gives {n.item} again, which is already forced.",
}
SCORES: Wording = {
    "start": "Every path starts at the source, {item}, with score {score}.",
    "pop": "{item} is final at {score}: nothing queued is better, and no arc raises a score.",
    "goal": "{item} is the target, and no later arc can improve it.",
    "cross": lambda n: f"Every tail of {n.event.detail} is final, so {n.item} gets {_product(n)}.",
    **by_name(wait, scored_merge, scored_relax),
    **unscored(start=REACHING["start"], pop=REACHING["pop"], cross=REACHING["cross"]),
}


def search_moves(scene: "SearchScene", clauses: bool = False, waits: bool = True) -> Iterator[Move]:
    """Yield a move for each node that is reached, and for each arc that is looked at."""
    end = 0
    for step, event in scene.steps():
        if event.kind in ("relax", "enter") or (event.kind == "wait" and not waits):
            continue
        node, arc, says = event.item, event.detail, scene.narration[step - 1]
        if event.kind == "goal":
            move = Move(step, "done", "stop, and read off the path", says, made=[node])
            if scene.scored and (way := scene.history.best(node, step)) and way.antecedents:
                parts = [scene.history.score(tail, step) or 0.0 for tail in way.antecedents]
                product = f" {scene.run.times} ".join(map(scene.show, [*parts, way.detail.logprob]))
                says = f"The target is final, at {product}: its parts, and its arc."
                move = replace(move, says=says)
        elif arc is None:
            verb = "start" if event.kind == "push" else "take" if scene.scored else "reach"
            coming = f"start at {node}" if event.kind == "push" else f"take {node} off the agenda"
            move = Move(step, verb, coming, says, (), term_of(scene, node, step))
            if verb == "take":
                way = scene.history.best(node, step)
                used = [way.detail, *way.antecedents] if way and way.detail else []
                used += [TailOf(used[0], tail) for tail in used[1:]]
                move = replace(move, says=_FINAL, used=used)
                move = against_next_best(scene, step, move)
                if isinstance(node, Edge) and node.is_word and not event.score:
                    arcs = _needing(scene, node)
                    move = replace(move, says=_CERTAIN, premises=(), relations=(), used=arcs)
                elif way and way.detail and not move.premises:  # nothing else waits
                    factors = [term_of(scene, tail, step) for tail in way.antecedents]
                    move = replace(move, premises=[*factors, _weight(scene, way.detail)], sign="×")
            elif verb == "reach":
                move = _reaching(scene, node, move, clauses)
        else:
            tails_named = listing(event.antecedents) if scene.is_simple else _tails(arc)
            coming = (
                f"try {arc.clause}" if clauses else f"try the arc from {tails_named} to {arc.head}"
            )
            if event.kind == "wait":
                move = _waiting(scene, step, coming, clauses)
            else:
                move = _crossing(scene, step, coming, clauses)
        end = move.end
        yield move
    if end < scene.end:
        yield Move(scene.end, "wait", "try its arcs", "Each of them lacks some other tail.")


def _needing(scene: "SearchScene", node: HyperNode) -> list[BArc]:
    return [arc for arc in scene.graph.arcs[:MOST_ARCS] if node in arc.tails]


def _reaching(scene: "SearchScene", node: HyperNode, move: Move, clauses: bool) -> Move:
    """Say what follows when a node leaves the agenda, and light the arcs that need it."""
    arcs = _needing(scene, node)
    if scene.history.happened("goal", node, scene.end):
        then = "It is the target of the search."
        if node == "false":
            then = "So the clauses contradict each other."
    elif not arcs:
        then = f"No {'clause' if clauses else 'arc'} needs it."
    elif clauses:
        then = "The clauses that need it are next."
    else:
        then = "The arcs that leave it, in blue, are tried next."
    says = f"{node} was first on the agenda, and is taken off. {then}"
    if clauses and (arc := scene.history.first(node).detail):
        says = f"{node} holds, because of {arc.clause}. {then}"
        return replace(move, says=says, used=[arc, *(TailOf(arc, tail) for tail in arc.tails)])
    return replace(move, says=says, used=[*arcs, *(TailOf(each, node) for each in arcs)])


def _tails(arc: BArc) -> str:
    return listing(dict.fromkeys(arc.tails), 4)


def _unreached(history: History, step: int) -> str:
    """List the tails of this step's arc that have not left the agenda."""
    tails = dict.fromkeys(history.event(step).detail.tails)
    return listing(tail for tail in tails if not history.happened("pop", tail, step))


def _waiting(scene: Scene, step: int, coming: str, clauses: bool) -> Move:
    arc, premises = scene.history.event(step).detail_as(BArc), []
    for tail in [*dict.fromkeys(arc.tails)][:_MOST_TAILS]:
        if scene.history.happened("pop", tail, step):
            premises.append(Term(str(tail), "✓ taken", tail))
        else:
            found = scene.history.happened("push", tail, step)
            premises.append(Term(str(tail), "✗ still on the agenda" if found else "✗ not found"))
    lacking = _unreached(scene.history, step)
    reached = [TailOf(arc, term.item) for term in premises if term.item is not None]
    says = f"This way to {arc.head} needs all of these, so it waits for {lacking}."
    if clauses:
        says = f"This clause needs all of these to be taken first, so it waits for {lacking}."
    return Move(step, "wait", coming, says, premises, made=[arc], used=reached)


def _crossing(scene: "SearchScene", step: int, coming: str, clauses: bool) -> Move:
    event = scene.history.event(step)
    node, parts = event.item, listing(dict.fromkeys(event.antecedents), 4)
    says = f"This arc needs only {parts}, which is reached. So {node} joins the agenda."
    if event.antecedents[1:]:
        says = f"This arc needs {parts}, and each is now reached. So {node} joins the agenda."
    if isinstance(node, Edge) and node.is_word:
        says = f"“{node.label.text}” is a word of the input, so an arc leads to it from the start."
    elif isinstance(node, Edge):
        covered = scene.words(*node.span)
        says = f"By this rule, {covered} can be {node.label}. So {node} joins the agenda."
    if clauses:
        holds = f"{parts} {'hold' if len(event.antecedents) > 1 else 'holds'}"
        says = f"{holds}, so by {event.detail.clause}, {node} must hold too."
        says = f"{node} is given as a fact." if event.antecedents == (scene.graph.source,) else says
        says += " The clauses contradict each other." * (node == scene.graph.target == "false")
    elif lacking := _unreached(scene.history, step):
        says = (
            f"A simple path needs just one way in. So {parts} leads to {node}, without {lacking}."
        )
    elif scene.is_simple and event.detail.tails[1:]:
        says = f"A simple path needs just one way in. So {node} joins the agenda."
    verb = "deduce" if clauses else "follow arc"
    if not scene.scored:
        says = says if event.kind == "push" else f"{node} was found before, so nothing is added."
        return replace(
            arrival(scene, step, verb, coming),
            says=says,
            made=[event.detail],
            lost=event.kind != "push",
        )
    move = arrival(scene, step, verb, coming, says=says * (event.kind == "push"))
    return replace(move, premises=[*move.premises, _weight(scene, event.detail)])


def _weight(scene: Scene, arc: BArc) -> Term:
    name = "the arc"
    if isinstance(arc.head, Edge) and not arc.head.is_word:
        name = str(Rule(arc.head.label, tuple(t.label for t in arc.tails if isinstance(t, Edge))))
    return Term(name, scene.show(arc.logprob))


class SearchScene(Scene):
    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.scored = run.measure == PROBABILITY
        self.is_simple = run.algorithm.teaching.wording is SIMPLE
        self.explored = run.fact(Explored)
        self.graph, self.path = self.explored.graph, self.explored.path
        agenda = self.container("agenda")
        agenda.header = ("node", "probability") if self.scored else ()
        self.side = [Panel("Agenda", agenda)]
        self.facts = self._facts
        self._arcs = self._arc_lives()
        self.key = [
            KeyEntry("", "not found", "ghost"),
            KeyEntry("", "on the agenda", "waiting"),
            KeyEntry("", "the path found", "good"),
        ]

    def follow_node(self, element: Element, scored: bool = False) -> None:
        """Make an element a ghost until the search finds its node."""
        element.at(0, "ghost")
        self.follow(element, self.scored_name if scored else None)

    def scored_name(self, event: Event) -> str:
        """Label a node with its score, or a word of the input with its text alone."""
        if isinstance(event.item, Edge) and event.item.is_word and not event.score:
            return str(event.item.label.text or "ε")
        return self.with_score(str(event.item), event.score)

    def follow_arc(self, elements: Iterable[Element], arc: BArc, before: State = "ghost") -> None:
        """Show an arc as a ghost, then as crossed or beaten, and at last on the path."""
        for element in elements:
            element.at(0, before)
            for step, state in self._arcs.get(arc, {}).items():
                element.at(step, state)

    def draw_arcs(
        self,
        picture: Picture,
        shapes: Mapping[Any, Shape],
        arcs: Iterable[BArc],
        before: State = "ghost",
        named: bool = False,
    ) -> None:
        """Join nodes that stand in rows. The path lies on top, and the ghosts underneath.

        Lines that are `named` light with their arcs, and leave when they are beaten.
        """
        into: dict[Any, list[BArc]] = defaultdict(list)
        for arc in arcs:
            into[arc.head].append(arc)
        tails = {
            arc: [shapes[tail] for tail in arc.tails] for each in into.values() for arc in each
        }
        shift: dict[BArc, float] = {}
        for head, arriving in into.items():
            gap = min(40, shapes[head].width / len(arriving))
            shift |= zip(arriving, shifts([tails[arc] for arc in arriving], gap), strict=True)
        router, path = Router(picture), set(self.path)
        for arc in sorted(tails, key=lambda arc: (arc in path, arc in self._arcs)):
            uses = [(arc.head, arc.tails)]
            line = router.hyperarc(tails[arc], shapes[arc.head], shift[arc], uses=uses)
            line.item = arc if named else None
            self.follow_arc([line], arc, before)
            if named and (last := line.timeline[-1])[1] == "faded":  # it is beaten, and goes
                line.at(last[0] + 1, "hidden")

    def _arc_lives(self) -> dict[BArc, dict[int, State]]:
        lives: dict[BArc, dict[int, State]] = defaultdict(dict)
        best: dict[Any, BArc] = {}
        settled: dict[BArc, State] = {}
        for step, event in self.steps():
            arc = event.detail
            if event.kind == "goal":
                for each in self.path:
                    lives[each][step] = settled[each] = "good"
            elif arc is not None and event.kind != "wait":
                if event.kind in ("push", "relax"):
                    if beaten := best.get(arc.head):
                        lives[beaten][step] = settled[beaten] = "faded"
                    best[arc.head], settled[arc] = arc, "done"
                lives[arc][step] = settled.get(arc, "faded")
        return lives

    def _facts(self, node: Any) -> dict[str, str]:
        if isinstance(node, BArc | TailOf):
            return {}
        return {"Arcs into it": listing(self.graph.into[node], 4) or "none"}


def clauses_scene(run: Run) -> Scene:
    return build_scene(run, clauses=True)


def build_scene(run: Run, clauses: bool = False) -> Scene:
    scene = SearchScene(run)
    graph = scene.graph
    labels = {node: [scene.scored_name(e) for _, e in life] for node, life in scene.lives.items()}
    layout = GraphLayout(graph, scene.path[::-1], labels if scene.scored else None)
    joint = "and" if clauses else "any" if scene.is_simple else "all"
    drawing = layout.draw(joint)
    for shape in drawing.nodes.values():
        scene.follow_node(shape, scene.scored)
    for step, event in scene.history.find("wait"):  # what the arc waits for is red for that step
        for tail in (each for each in event.detail.tails if each in drawing.nodes):
            if not scene.history.happened("pop", tail, step):
                _alarm(drawing.nodes[tail], step)
    table, tried = Table(), defaultdict[tuple[Any, Any], list[int]](list)
    for step, event in scene.history.find("wait", "push", "merge"):
        for tail in event.antecedents:
            tried[event.detail, tail].append(step)
    for arc, shapes in drawing.arcs.items():
        cell = Element(arc.clause, uses=[(arc.head, arc.tails)])
        scene.follow_arc([*shapes, cell], arc)
        table.rows.append([cell])
        for element in (*shapes, cell):
            element.item = arc
        for tail, line in zip(arc.tails, shapes, strict=False) if arc.tails[1:] else ():
            line.item = TailOf(arc, tail)
            line.uses = ((arc.head, (tail,) if scene.is_simple else arc.tails),)
            line.timeline = [(0, "ghost", ""), *((at, "done", "") for at in tried[arc, tail][:1])]
            if arc in scene.path and not scene.is_simple:
                line.at(scene.end, "good")
    scene.moves = search_moves(scene, clauses)
    which = "the best" if scene.run.shows_scores else "a"
    scene.footer = [Element(f"Goal: {which} path from {graph.source} to {graph.target}")]
    if clauses and graph.target == "false":
        scene.footer = [Element("If false is reached, the clauses cannot all hold.")]
    scene.opening = f"Is there a path from {graph.source} to {graph.target}? {scene.opening}"
    needs = "any one of the nodes that lead in" if scene.is_simple else "every node that leads in"
    key = [KeyEntry(joint, f"this arc needs {needs}", style="joint")] * (not clauses) + scene.key
    key += [KeyEntry("", "still needed", "bad"), KeyEntry("", "beaten arc", "faded", "line")]
    scene.tabs = [
        Tab("Graph", [Panel("Graph", drawing.picture, key=key, note=layout.note.strip())]),
        _comparison(layout, scene),
    ]
    if clauses:
        scene.side.append(Panel("Clauses", table, weight=2))
    return scene


def _alarm(shape: Shape, step: int) -> None:
    later = [change for change in shape.timeline if change[0] > step]
    del shape.timeline[len(shape.timeline) - len(later) :]
    _, state, _ = shape.timeline[-1]
    shape.at(step, "bad").at(step + 1, state).timeline += later


def _comparison(layout: GraphLayout, scene: SearchScene) -> Tab:
    simple, full = SimpleReachability(scene.graph).explore(), BReachability(scene.graph).explore()
    only = listing(str(node) for node in simple if node not in full)
    note = f"Simply reachable but not B-reachable: {only}." if only else "Here the two agree."

    def panel(title: str, reached: Mapping[HyperNode, float], needs_all: bool, note: str) -> Panel:
        drawing = layout.draw("all" if needs_all else "any")
        for node, shape in drawing.nodes.items():
            shape.at(0, "ghost" if node not in reached else "good" if node in full else "bad")
        for arc, shapes in drawing.arcs.items():
            crossed = (all if needs_all else any)(tail in reached for tail in arc.tails)
            for shape in shapes:
                shape.at(0, "done" if crossed else "ghost")
        key = [KeyEntry("", "B-reachable", "good"), KeyEntry("", "not reached", "ghost")]
        key += [KeyEntry("", "only simply reachable", "bad")]
        return Panel(title, drawing.picture, key=[] if needs_all else key, note=note)

    panels = [
        panel("Simply reachable: any one tail will do", simple, False, ""),
        panel("B-reachable: every tail is needed", full, True, note + layout.note),
    ]
    return Tab("Simple against B-reachability", panels, "column")
