"""The scene of both beam searches: one sentence on copied, tree- and graph-structured stacks."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from ..dependency.evaluation import crossing_arcs
from ..dependency.gold import Gold
from ..dependency.states import Signature
from ..run import Run
from ..wording import plural
from .beam_narration import Narrator
from .beam_record import MOST_STEPS, Node, Record, below, companion, count_cells, figure, number
from .beam_stacks import (
    MOST_ROWS,
    Pointer,
    copied_figures,
    copied_panel,
    graph_panel,
    shared_figures,
)
from .best_first_narration import signature_text
from .panels import Element, Panel, Tab, Table
from .parser_stacks import StackDrawer, stack_after
from .picture import Picture
from .scene import Scene

_MOST_LISTED = 12  # on each side of the cut-off
_MOST_LIT = 24
_WORDS_DRAWN = 6_000  # over all the trees of a scene


def scene(run: Run) -> Scene:
    gold, trouble = _gold(run)
    own = Record(run, gold)
    ends = [now.ends for now in own.drawn if now.ends]
    other = None
    if own.system.name == "arc-standard":
        other = Record(companion(run, "beam" if own.merging else "dp-beam"), gold, ends)
    plain, graph = (other, own) if other and own.merging else (own, other)
    count_cells(plain)
    items = Items(plain, graph)

    made = Scene(run, items.name, Narrator(own, other), figure)
    made.facts, made.related = items.facts, items.related
    made.beats = made.steps_where(lambda event: event.kind == "phase")
    made.opening += trouble or " ★ marks what can still become the gold tree." * bool(gold)
    made.outcome = _outcome(made, own, other, bool(gold))
    for record in (own, other):
        if record and record.lost:
            which = "" if record.own else " the DP beam" if record.merging else " the plain beam"
            made.marks[f"gold tree falls off{which}"] = [record.lost[1]]
    made.tabs = [
        Tab("Three stacks" if graph else "Two stacks", _structures(plain, graph), "column", True),
        Tab("Beam", [_beam(own), _trees(own)], "column"),
        Tab("Growth", [_growth(plain, graph)], wide=True),
    ]
    return made


def _gold(run: Run) -> tuple[Gold | None, str]:
    """The gold tree, or why it cannot be followed."""
    search: Any = run.search
    system, sentence = search.system, search.system.sentence
    if not sentence.heads:
        return None, ""
    if system.oracle(sentence.heads, [""] * system.n):
        return Gold(system, sentence.heads, sentence.labels), ""
    if crossing := crossing_arcs(sentence.heads):
        words = ("root", *sentence.words)
        one, two = (f"{words[head]} → {words[dependent]}" for head, dependent in crossing)
        return None, f" No derivation builds the gold tree: {one} crosses {two}."
    return None, " No derivation builds the gold heads: they are not a tree with one root."


def _outcome(made: Scene, own: Record, other: Record | None, gold: bool) -> str:
    run = made.run
    if run.logprob is None:
        return made.outcome
    text = f"{made.outcome.partition('Parsed')[0]}Parsed, with score {figure(run.logprob)}."
    if other and other.run.logprob is not None:
        text += f" The {'DP' if other.merging else 'plain'} beam gets {figure(other.run.logprob)}."
    if gold and run.heads == list(own.system.sentence.heads):
        text += " These are the gold heads."
    elif own.lost:
        text += f" The gold tree fell off at step {own.lost[0]}."
    elif gold and not run.trace.truncated:
        text += " The gold tree is in the last beam, but the model prefers this one."
    return text


def _structures(plain: Record, graph: Record | None) -> list[Panel]:
    tree = "Tree-structured stack (TSS): arrows are transitions, dotted lines are tail pointers"
    panels = [copied_panel(plain), graph_panel(plain, tree)]
    notes = []
    if graph:
        title = "Graph-structured stack (GSS): ×n is the stacks in a state; pink, several left pointers"
        panels.append(graph_panel(graph, title))
    else:
        notes.append("There is no graph-structured stack: the DP beam is for arc-standard models.")
    records = [plain, graph] if graph else [plain]
    if any(len(now.kept) > MOST_ROWS for record in records for now in record.drawn):
        notes.append(f"The best {MOST_ROWS} of each beam are drawn.")
    if any(len(record.rounds) > MOST_STEPS + 1 for record in records):
        notes.append(f"The first {MOST_STEPS} steps are drawn.")
    panels[-1].note = " ".join(notes)
    return panels


def _beam(record: Record) -> Panel:
    """Each step's candidates in order of score, with the cut-off among them."""
    panel = Panel("Candidates of this step", weight=3)
    for step, now in enumerate(record.drawn):
        table = Table(["Rank", "State" if record.merging else "Hypothesis", "Action", "Score", ""])
        ranked, cut = now.ranked, len(now.kept) or len(now.nodes)
        first_drop = min((x.dropped for x in ranked if x.dropped), default=now.ends)
        for rank, x in enumerate(ranked):
            if rank == cut and first_drop:
                line = ["", f"cut-off: the best {cut:,} stay", "", figure(ranked[cut - 1].score), ""]
                table.rows.append([Element(text, style="strong").at(first_drop) for text in line])
            if rank < _MOST_LISTED or cut - 2 <= rank < cut + _MOST_LISTED:
                table.rows.append(_candidate(record, x, rank, first_drop))
            elif rank in (_MOST_LISTED, cut + _MOST_LISTED) and first_drop:
                more = f"and {(cut - 2 if rank < cut else len(ranked)) - rank:,} more"
                table.rows.append([Element(text).at(first_drop) for text in ("…", more, "", "", "")])
        panel.show(now.begins if step else 0, table)
    if len(record.rounds) > len(record.drawn):
        beyond = Table(rows=[[f"Only the first {MOST_STEPS} steps are drawn."]])
        panel.show(record.rounds[len(record.drawn)].begins, beyond)
    return panel


def _candidate(record: Record, x: Node, rank: int, decided: int | None) -> list[Element]:
    texts = ("", record.name(x) + record.star(x), str(x.action or ""), "", "")
    place, *_, score, fate = cells = [Element(text, item=x.item) for text in texts]
    for cell in cells:
        cell.at(x.born, "waiting")
    for time, value in x.scores:
        score.at(time, "waiting", figure(value))
    if x.dropped:
        for cell in cells[1:-1]:
            cell.at(x.dropped, "pruned")
        place.at(x.dropped, "faded", str(rank + 1))
        if record.lost == (x.step, x.dropped):
            fate.at(x.dropped, "bad", "☆ gold tree lost")
        else:
            fate.at(x.dropped, "faded", "pruned" if x.made else "never built")
    elif decided:
        place.at(decided, "done", str(rank + 1))
        fate.at(decided, "good", f"kept: {number(x.stacks)} stacks" if x.stacks > 1 else "kept")
    return cells


def _trees(record: Record) -> Panel:
    """The trees of the hypothesis that is being extended, or that leads, or is selected."""
    panel = Panel("Trees on the stack of the extended, leading or selected one", weight=2)
    system, frames = record.system, dict[Node, Picture]()
    drawer, room = StackDrawer(system), _WORDS_DRAWN // max(min(system.n, 40), system.n // 8, 1)

    def frame(x: Node) -> Picture:
        if x not in frames:
            drawer.draw(frames.setdefault(x, Picture()), stack_after(system, x.best.actions()), x.item)
        return frames[x]

    kept = [x for now in record.drawn for x in now.kept[:MOST_ROWS]]
    leaders = [now.kept[0] for now in record.drawn if now.kept]
    for x in [*leaders, *kept, *(x for now in record.drawn for x in now.nodes)]:
        if len(frames) < room:
            panel.show_for(x.item, frame(x))
    for step, event in enumerate(record.events, 1):
        if event.kind in ("pop", "phase", "goal"):
            x = record.nodes[event.detail[0] if event.kind == "phase" else event.item]
            if x in frames or event.kind == "goal":
                panel.show(step if x.step else 0, frame(x))
    return panel


def _growth(plain: Record, graph: Record | None) -> Panel:
    columns = {
        "Cells copied\nso far": [each.cells for each in copied_figures(plain)],
        "Nodes held:\ncopied": [each.nodes for each in copied_figures(plain)],
        "Nodes held:\nTSS": [each.nodes for each in shared_figures(plain)],
        "Nodes held:\nGSS": [each.nodes for each in shared_figures(graph)] if graph else [],
        "Stacks:\ncopied or TSS": [each.stacks for each in shared_figures(plain)],
        "Stacks:\nGSS": [each.stacks for each in shared_figures(graph)] if graph else [],
    }
    columns = {name: values for name, values in columns.items() if values}
    table = Table(["Step", *columns])
    for step, (now, *values) in enumerate(zip(plain.drawn, *columns.values(), strict=False)):
        if now.ends:
            cells = [Element(number(value)) for value in (step, *values)]
            table.rows.append([cell.at(now.ends, "flash").at(now.ends + 1) for cell in cells])
    note = "A stack is a sequence of partial trees, counted once for each derivation of it."
    return Panel("Growth", table, note=note)


class Items:
    """What the inspector says of the items of both searches, and which of them light together."""

    def __init__(self, plain: Record, graph: Record | None) -> None:
        self.records = {item: r for r in (plain, graph) if r for item in r.nodes}
        self.states: dict[Node, Node] = {}  # a hypothesis -> the state that it would merge into
        self.copies: dict[Node, list[Node]] = {}
        if graph:
            search: Any = graph.run.search
            self.signature: Signature = search.signature
            configs = {x: graph.system.start() for now in plain.rounds[:1] for x in now.nodes}
            for ours, theirs in zip(plain.drawn, graph.drawn, strict=False):
                alike = {self.signature.state(y.best.config): y for y in theirs.nodes}
                for x in ours.nodes:
                    for parent in x.parents:
                        configs[x] = graph.system.apply(configs[parent], x.best.action)
                    if state := alike.get(self.signature.state(configs[x])):
                        self.states[x] = state
                        self.copies.setdefault(state, []).append(x)

    def name(self, item: Hashable) -> str:
        if isinstance(item, Pointer):
            return f"{item.node.code} ⇢ {item.tail.code}"
        return self.records[item].name(self.records[item].nodes[item])

    def facts(self, item: Hashable) -> Mapping[str, str]:
        record = self.records.get(item)
        if not record or (x := record.nodes[item]).step > MOST_STEPS:
            return {}
        facts = {"Score": figure(x.score)}
        if record.merging:
            facts["Signature"] = signature_text(self.signature, x.best.config)
            facts["Stands for"] = f"{number(x.stacks)} stack{'s' * (x.stacks > 1)}"
        elif x.cells:
            facts["Copying it takes"] = plural(x.cells, "cell")
        if record.star(x):
            facts["★"] = "it can still become the gold tree"
        return facts

    def related(self, item: Hashable) -> Mapping[str, Iterable[Hashable]]:
        if isinstance(item, Pointer):
            return {"Joins": [item.node.item, item.tail.item]}
        record = self.records[item]
        x = record.nodes[item]
        if x.step > MOST_STEPS or x not in record.rounds[x.step].ranked[: 4 * MOST_ROWS]:
            return {}
        if record.merging:
            ours, theirs = below([x])[:_MOST_LIT], below(self.copies.get(x, ()))[:_MOST_LIT]
            links = [Pointer(y, tail) for y in ours + theirs for tail in y.tails]
            titles = "Its stacks in the GSS", "Those that the plain beam has"
        else:
            ours = below([x])[:_MOST_LIT]
            theirs = [self.states[y] for y in ours if y in self.states]
            links = [Pointer(y, tail) for y in ours for tail in y.tails]
            links += [
                Pointer(self.states[y], self.states[tail])
                for y, tail in links
                if y in self.states and self.states.get(tail) in self.states[y].tails
            ]
            titles = "Its stack", "The same in the GSS"
        groups = {titles[0]: [y.item for y in ours], titles[1]: [y.item for y in theirs]}
        return {title: group for title, group in (groups | {"Pointers": [*links]}).items() if group}
