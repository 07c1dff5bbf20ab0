"""The scene that checks whether chosen arcs are a B-path, one condition at a time."""

from ...base.wording import listing, plural
from ...hypergraph.paths import Finding
from ...run import Run
from ...trace import Event
from ...views.draw.panels import Element, KeyEntry, Panel, State, Tab, Table
from ...views.moves import Move
from ...views.narrator import Wording
from ...views.scene import Scene
from .graph_picture import MOST_ARCS, GraphLayout
from .search import Chosen

_DEMANDS = {
    "source": "no arc enters the source",
    "one-arc": "one arc enters each node",
    "acyclic": "there is no cycle",
    "minimal": "the target needs every arc",
}
_CHECKS = {
    "source": "check that no arc enters the source",
    "one-arc": "count the arcs into {}",
    "acyclic": "look for a cycle",
    "minimal": "check that the target needs every arc",
}
CONDITIONS: Wording = {
    "phase": lambda n: str(n.event.detail.text),
    "goal": "Every condition holds.",
}


def check_scene(run: Run) -> Scene:
    scene, graph, subgraph = Scene(run), run.job.source, run.fact(Chosen).subgraph
    scene.opening = f"{run.message} Press → to check one condition at a time."
    if run.status == "no-parse":
        scene.opening = "The faults are in red. Press → to check one condition at a time."
        scene.outcome = scene.outcome.replace(run.message, "In all, it is not a B-path.")
    scene.beats = list(range(1, scene.end + 1))
    checked = scene.history.details(Finding).items()
    scene.moves = (_check(scene, step, event) for step, event in scene.steps())
    scene.marks = {"fault": [step for step, finding in checked if not finding.holds]}
    layout = GraphLayout(graph, subgraph.arcs, {})
    drawing = layout.draw("all")
    parts = {node: [shape] for node, shape in drawing.nodes.items()} | drawing.arcs
    chosen = {*subgraph.nodes, *subgraph.arcs}
    lives: dict[object, dict[int, State]] = {
        p: {1: "done" if p in chosen else "ghost"} for p in parts
    }
    for step, finding in checked:
        about = (*finding.nodes, *finding.arcs) or subgraph.arcs
        for life in (lives[part] for part in about if part in lives and part in chosen):
            life |= {step: "good" if finding.holds else "bad", step + 1: "done"}
    faults = [finding for _, finding in checked if not finding.holds]
    faulty = {part for finding in faults for part in (*finding.nodes, *finding.arcs)}
    for part, shapes in parts.items():
        verdict: State = "bad" if part in faulty else "good" if part in chosen else "ghost"
        for shape in shapes:
            shape.style += " strong" * (part in chosen)
            shape.at(0, verdict)  # before the steps that lead to it
            for step, state in lives[part].items():
                shape.at(step, state)
    table = Table(rows=[[row] for line in _DEMANDS for row in _condition(scene, line)])
    table.rows += [[Element(each.text).at(0, "bad").at(1, "hidden")] for each in faults[:MOST_ARCS]]
    key = [KeyEntry("", "chosen arc", style="strong line")]
    key += [KeyEntry("", "not chosen", "ghost", "line")]
    key += [KeyEntry("", "passes this check", "good", "line")]
    key += [
        KeyEntry("", "at fault", "bad"),
        KeyEntry("all", "one arc, from several nodes", style="joint"),
    ]
    scene.footer = [Element(f"The source is {graph.source}, and the target {graph.target}")]
    panel = Panel("Graph", drawing.picture, key=key, note=layout.note.strip())
    scene.tabs = [Tab("Graph", [panel])]
    scene.side = [Panel("In a B-path", table)]
    return scene


def _condition(scene: Scene, line: str) -> list[Element]:
    """Tick a condition while it holds, and light it while it is checked. Name its faulty nodes."""
    row, where, faulty, holds = Element(), Element().at(0, "hidden"), list[str](), True
    row.at(0, "hidden").at(1, "faded", f"? {_DEMANDS[line]}")
    findings = scene.history.find("phase", line=line)
    for step, event in findings:
        holds = holds and event.detail_as(Finding).holds
        row.at(step, "flash", f"{'…' if event.detail.holds else '✗'} {_DEMANDS[line]}")
        if line == "one-arc" and not event.detail.holds and event.detail.nodes:
            node = event.detail.nodes[0]
            faulty.append(f"{len(scene.run.fact(Chosen).subgraph.into[node])} enter {node}")
            where.at(step, "done", f"\u2003✗ {listing(faulty, 3)}")
    for step, event in findings[-1:]:
        settled = f"{'✓' if holds else '✗'} {_DEMANDS[line]}"
        row.at(step, "flash", settled if event.detail.holds == holds else None)
        row.at(min(step + 1, scene.end), "done", settled).at(scene.end, "good" if holds else "bad")
    return [row, where]


def _check(scene: Scene, step: int, event: Event) -> Move:
    if event.kind == "goal":
        return Move(step, "done", "give the verdict", scene.narration[step - 1])
    finding = event.detail_as(Finding)
    nodes = listing(finding.nodes[:1]) or "a node"
    coming = _CHECKS[event.line].format(nodes)
    says = finding.text
    if event.line == "acyclic" and finding.holds:
        says = "The chosen arcs form no cycle: following them never leads back to a node."
    if event.line == "one-arc" and finding.nodes:
        arcs = plural(len(scene.run.fact(Chosen).subgraph.into[finding.nodes[0]]), "chosen arc")
        says = (
            f"{nodes} has {arcs} coming in, {'and' if finding.holds else 'but'} needs exactly one."
        )
    if event.line == "minimal" and not finding.holds:
        says = "What is red does not lead on to the target, so the path does not need it."
    says = f"{'✓' if finding.holds else '✗'} {says}"
    return Move(step, "check" if finding.holds else "fault", coming, says)
