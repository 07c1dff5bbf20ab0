"""The scene of greedy and best-first parsing: each move's stacks, the queue, chart and model."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from ...base.wording import listing, plural, probability, score_text, shortened
from ...models.evaluation import crossing_arcs, head_cycle
from ...models.gold import Gold, Track
from ...run import Run
from ...trace import History
from ...trace.scores import cost
from ...views.choices import Choice, weighed_actions
from ...views.draw.panels import (
    EVERY_STEP,
    Element,
    KeyEntry,
    Later,
    Panel,
    StepByStep,
    Tab,
    Table,
)
from ...views.draw.picture import (
    BOX,
    HALF_WIDTH,
    MOST_NODES,
    ROOM_WIDTH,
    WIDE_ROOM,
    Picture,
    box_width,
)
from ...views.draw.trees import arcs_of, draw_dependencies
from ...views.moves import MOST_MOVES
from ...views.parser_stacks import HEAD_KEY, stack_after
from ...views.scene import Scene
from ..dependency.states import Context, Derivation, Signature
from ..dependency.view import MOST_RESULTS, Row, draw_rows
from .moves import Mover, Turn, act_of, addends, cost_before, is_moved, merged_with, turns
from .wording import StackNames, distinct_returns, kept_phrases, released_names, signature_text

MARK = "leaves the gold path"

_WORDS_DRAWN = 8_000  # over the pictures of all the moves
_WORDS_SELECTED = 800  # over all the stacks that a click can show
_ROW = BOX + 4
_MOST_RELATED = 30
_MOST_BOXED = 6  # words, past which a stack of boxes would not fit a line of the queue

_MOST_SCORED = 600  # items whose features are listed
_MOST_FEATURES = 6
_MOST_ACTIONS = 4


def stack_panel(scene: Scene, played: Sequence[Turn], last: int, width: float) -> Panel:
    """Draw each move's stack and what its actions give. A click on an item shows its stack."""
    system, history = scene.run.job.system, scene.history
    panel = Panel("Stack", titled=False)
    panel.narrower = lambda: stack_panel(scene, played, last, HALF_WIDTH - 20)
    panel.key = [HEAD_KEY] * system.stacks_trees + [KeyEntry("", "dropped", "pruned")]
    is_table = scene.run.job.model.learner == "table"  # its rows are looked up by the tags
    draw = partial(draw_rows, system, width=width, tagged=is_table)
    drawn = played[: _WORDS_DRAWN // max(system.n, 10)]
    for number, turn in enumerate(turn for turn in drawn if turn.begins <= last):
        rows = _rows(scene, turn)
        unranked = sorted(rows, key=lambda row: row.since)  # while a class may predict the choice
        picture = draw(unranked if turn.dropped else rows)
        panel.show(turn.begins if number else 0, picture)
        if turn.dropped:
            panel.show(min(turn.dropped.values()), draw(rows))
    if last != EVERY_STEP or not drawn:
        return panel
    if drawn[-1].end < scene.end:
        left_out = Table(rows=[[f"Only the first {len(drawn):,} moves are drawn."]])
        panel.show(drawn[-1].end + 1, left_out)
    if (goal := scene.events[-1]).kind == "goal":
        arcs = arcs_of(*system.arcs(goal.detail.actions()))
        if (tree := draw_dependencies(system.sentence.words, arcs)).width <= width:
            panel.end_with(scene.end, tree)
    for item in islice(scene.lives, _WORDS_SELECTED // max(system.n, 10)):
        x = (history.best(item) or history.first(item)).detail
        row = Row(stack_after(system, x.actions()), [item], "selected", f"cost {cost(x.score)}")
        panel.show_for(item, draw([row]))
    return panel


def _rows(scene: Scene, turn: Turn) -> list[Row]:
    """Give the turn's stack, and those of its cheapest actions, or else the two that merge.

    A phrase that is reused stands under the stack on which it was first built.
    """
    system, item, x = scene.run.job.system, turn.first.item, turn.first.detail
    actions, items, paid = x.actions(), [item, item, None], -x.score
    if turn.tries and turn.first is scene.history.event(turn.tries[0].step):
        actions, items, paid = actions[:-1], x.antecedents[::-1], cost_before(x)
    title = "the stack" + " before" * bool(turn.tries)
    title = "from the queue" if turn.first.kind == "pop" else title
    rows = [Row(stack_after(system, actions), items, title, f"cost {score_text(paid)}")]
    if turn.reuses and is_moved(x):
        top = _seen_cells(scene, x.right.state)
        stack, figure = stack_after(system, x.right.actions()), f"cost {cost(x.right.score)}"
        first = Row(stack, top, "A, expanded before", figure)
        rows = [first, rows[0]._replace(items=top, title="B, merged with A")]
    ranked = sorted(turn.tries, key=lambda tried: (not tried.known, -tried.x.score))
    ranked = ranked[: 1 if ranked and ranked[0].known else MOST_RESULTS]
    for other in [y for y in merged_with(turn) if any(t.x.left is y.left for t in ranked)][:1]:
        stack, figure = stack_after(system, other.actions()[:-1]), score_text(cost_before(other))
        rows.append(Row(stack, items, "merged with it", f"cost {figure}", is_merged=True))
    for tried in ranked:
        x, dropped = tried.x, turn.dropped.get(tried.item, 0)
        figure = f"{' + '.join(addends(cost_before(x), -x.score))} = {cost(x.score)}"
        stack, act = stack_after(system, x.actions()), str(act_of(system, x))
        row = Row(stack, [tried.item, None], act, figure.replace("+ −", "− "), tried.step)
        if system.stacks_trees:
            row = row._replace(arcs=stack.own_arcs(stack_after(system, x.actions()[:-1])))
        alone = tried is ranked[0] and len(turn.tries) - len(turn.dropped) == 1
        rows.append(row._replace(dropped=dropped * (dropped > tried.step), chosen=turn.end * alone))
        if known := tried.known:
            items = _seen_cells(scene, tried.item)
            stack, figure = stack_after(system, known.actions()), f"cost {cost(known.score)}"
            rows[-1] = rows[-1]._replace(items=items)
            rows.append(Row(stack, items, "found earlier", figure, tried.step))
            if x.right and turn.end > tried.step:  # of two ways to one phrase, the dearer is lost
                new, old = rows[-2:]
                rows[-2] = new._replace(arcs=new.stack.own_arcs(old.stack))
                rows[-1] = old._replace(arcs=old.stack.own_arcs(new.stack))
                worse = -1 if known.score < x.score else -2
                rows[worse] = rows[worse]._replace(items=[None], dropped=turn.end)
    return rows


def _seen_cells(scene: Scene, item: Hashable) -> list[Hashable]:
    """Give an item to each cell that the model looks at, from the top, and none to the rest."""
    return [*[item] * kept_phrases(scene.run.fact(Signature)), None]


def mark_gold_path(scene: Scene) -> None:
    """Mark where the greedy parser leaves the gold path, if the sentence has gold heads."""
    system = scene.run.job.system
    heads, labels = system.sentence.heads, system.sentence.labels
    if not heads:
        return
    if head_cycle(heads) or heads.count(0) != 1 or crossing_arcs(heads):
        why = "No gold path: the gold heads are not one projective tree."
        scene.footer.append(Element(why).at(0, "bad"))
        return
    gold = Gold(system, heads, labels if labels and all(labels) else None)
    status = Element("on the gold path").at(0, "good")
    scene.footer.append(status)
    track: Track = {((), 0)}
    for step, event in scene.history.find("pop")[1:]:
        if after := gold.after(track, event.item.action):
            track = after
            continue
        rivals = (y for y in scene.lives if y.parent is event.item.parent)
        acts = [act_of(system, y) for y in rivals if gold.after(track, y.action)]
        # If any label would do, the move alone names them all.
        if len({act.move for act in acts}) < len(acts):
            acts = [act._replace(label="") for act in acts]
        needed = listing(dict.fromkeys(acts), 3, "or") or "take an action that the model lacks"
        news = f"Here it {MARK}: the gold tree needs it to {needed}."
        scene.narration[step - 1] += f" {news}"
        scene.moves = [replace(m, says=news) if m.end == step else m for m in scene.moves]
        scene.marks[MARK] = [step]
        scene.outcome += f" It left the gold path at step {step:,}."
        status.at(step, "bad", "off the gold path")
        return


def derived_from(history: History) -> list[Hashable]:
    """List the last item popped, and those that it was derived from."""
    popped = [event.item for _, event in history.find("pop")]
    return history.derivation(popped[-1]) if popped else []


def state_chart(scene: Scene, merging: bool) -> Panel:
    """Draw the items that are popped, in a row for the last word that each has read."""
    system = scene.run.job.system
    pops = scene.history.find("enter" if merging else "pop")
    rows: dict[int, list[tuple[int, Hashable]]] = defaultdict(list)
    for step, event in pops[:MOST_NODES]:
        rows[stack_after(system, event.detail.actions()).j].append((step, event.item))
    words = ["", *(shortened(word) for word in system.sentence.words)]
    answer = (
        derived_from(scene.history) if scene.events[-1:] and scene.events[-1].kind == "goal" else ()
    )
    picture, y, margin = Picture(), 0.0, box_width("", *(words[j] for j in rows))
    for j, row in sorted(rows.items()):
        picture.text(margin, y, words[j], align="end", style="strong")
        left = margin + 10
        for step, item in row:
            width = box_width(scene.name(item))
            if left + width > WIDE_ROOM - 10:
                left, y = margin + 10, y + _ROW
            box = picture.box(left + width / 2, y, scene.name(item), width, item=item).at(step)
            if item in answer:
                box.at(scene.end, "good")
            left += width + 5
        y += _ROW + 2
    title = f"{'States' if merging else 'Derivations'} popped, by the last word read"
    note = f"The first {MOST_NODES} of {len(pops):,} are drawn." * (len(pops) > MOST_NODES)
    return Panel(title, picture, key=[KeyEntry("", "part of the answer", "good")], note=note)


def relations(
    scene: Scene, signature: Signature
) -> Callable[[Any], Mapping[str, Iterable[Hashable]]]:
    """Find L(p), R(p) and T(p), among the states that reach the chart."""
    under: dict[Context, list[Hashable]] = defaultdict(list)
    upon: dict[Context, list[Hashable]] = defaultdict(list)
    for _, event in scene.history.find("enter"):
        if event.item.end:
            under[signature.context_after(event.detail.config)].append(event.item)
            upon[event.item.context].append(event.item)
    described = {*list(scene.lives)[:2_000], *derived_from(scene.history)}

    def related(item: Any) -> dict[str, list[Hashable]]:
        if item not in described:
            return {}
        x: Derivation = scene.history.first(item).detail
        context = x.state.context
        groups = {
            "L(p): left states, which can lie under it": under[context],
            "R(p): right states, which can lie on it": upon[signature.context_after(x.config)],
            "T(p): same start and same left states": [q for q in upon[context] if q != x.state],
        }
        return {label: group[:_MOST_RELATED] for label, group in groups.items()}

    return related


def build_scene(run: Run) -> Scene:
    scene, _ = _scene(run, None)
    return scene


def dp_scene(run: Run) -> Scene:
    scene, _ = _scene(run, signature := run.fact(Signature))
    scene.related = relations(scene, signature)
    if steps := scene.history.steps_of(line="right"):
        scene.marks["right expansion"] = steps
    return scene


def greedy_scene(run: Run) -> Scene:
    scene, played = _scene(run, None, greedy=True)
    scene.actions = {
        min(turn.dropped.values()): _choices(scene, turn) for turn in played if turn.dropped
    }
    mark_gold_path(scene)
    return scene


def _scene(run: Run, merging: Signature | None, greedy: bool = False) -> tuple[Scene, list[Turn]]:
    """Build what the three scenes share. `merging` is the signature that states merge on."""
    system, history = run.job.system, distinct_returns(run.history)
    scene = Scene(run, history, name=(names := StackNames(system, history.events)))
    scene.title = scene.title.replace("DP", "dynamic programming")
    former = partial(released_names, system, history.events, merging)
    scene.formerly = lambda: Scene(run, history, name=former().__getitem__)
    played, mover = list(islice(turns(history, greedy), MOST_MOVES)), Mover(scene, names, merging)
    scene.moves = map(mover.greedy if greedy else mover.best_first, played)
    if "uas" in run.answer.extra:
        scene.outcome += f" {run.answer.extra['uas']:.0%} of its heads are the gold ones."
    read = merging or (Signature(run.job.model.features.reads) if system.stacks_trees else None)
    room = WIDE_ROOM if greedy else ROOM_WIDTH
    stacks = StepByStep(lambda last: [stack_panel(scene, played, last, room - 10)])
    chart = Later(lambda: [state_chart(scene, bool(merging))])
    scene.tabs = [
        Tab("Stack", stacks, formerly=["Merge"] if merging else []),
        Tab("Chart" if merging else "Derivations", chart, wide=True, formerly=["Search tree"]),
        Tab("Model", Later(lambda: _model_panels(scene, read)), "column", wide=True),
    ]
    if not greedy:
        scene.side = [Panel("Queue, with costs", queue := scene.container("queue"))]
        queue.boxed = system.n <= _MOST_BOXED
        for step, _ in history.find("relax"):  # until then, the state has another stack
            item = history.event(step).item
            since = max(at for at, e in scene.lives[item] if at < step and e.kind != "merge")
            queue.labels[since] = names.of(history.event(since).detail)
    described = set(islice(scene.lives, 2_000))

    def facts(item: Hashable) -> dict[str, str]:
        if not read or item not in described:
            return {}
        x = (history.best(item) or history.first(item)).detail
        found = {"A state keeps" if merging else "The model sees": signature_text(read, x.config)}
        return found | ({"Inside cost at its best": cost(-x.inside)} if merging else {})

    scene.facts = facts
    return scene, played


def _choices(scene: Scene, turn: Turn) -> list[Choice]:
    """List the greedy parser's actions, to be asked about once their costs are on screen."""
    ranked = sorted((tried.x for tried in turn.tries), key=lambda x: -x.score)[:MOST_RESULTS]
    system = scene.run.job.system
    return weighed_actions(
        [(str(act_of(system, x)), x.score, f"cost {cost(x.score)}") for x in ranked]
    )


def _model_panels(scene: Scene, signature: Signature | None) -> list[Panel]:
    """Show what the model sees of the popped or selected item, and how it scores its actions."""
    key = [
        KeyEntry("s0t=NN", "a feature: the top tree's tag is NN", style="word"),
        KeyEntry("s1 q0", "the tree under it; the next word", style="word"),
        KeyEntry("+1.20", "the feature's weight for that action", style="word"),
        KeyEntry("cost", "−log of the probability", style="word"),
    ]
    panels = [
        Panel("What the model sees of the stack popped last"),
        Panel(
            "Its actions", key=key[: 2 if scene.run.job.model.learner == "table" else 4], weight=4
        ),
    ]
    frames: dict[Any, list[Table]] = {}

    def frames_of(x: Any, item: Hashable) -> list[Table]:
        if x not in frames:
            text = signature_text(signature, x.config) if signature else ""
            frames[x] = [
                Table(rows=[[f"{scene.name(item)}: {text}"]]),
                _actions(scene.run, x.config),
            ]
        return frames[x]

    pops = scene.history.find("pop")
    missing = Table(rows=[[f"Only the first {_MOST_SCORED:,} pops are listed."]])
    for number, (step, event) in enumerate(pops[: _MOST_SCORED + 1]):
        shown = frames_of(event.detail, event.item) if number < _MOST_SCORED else [missing] * 2
        for panel, frame in zip(panels, shown, strict=True):
            panel.show(step if number else 0, frame)
    for item in scene.lives:
        x = (scene.history.best(item) or scene.history.first(item)).detail
        if x in frames or len(frames) < _MOST_SCORED:
            for panel, frame in zip(panels, frames_of(x, item), strict=True):
                panel.show_for(item, frame)
    return panels if signature else panels[1:]


def _actions(run: Run, config: Any) -> Table:
    """Tabulate the legal actions' probabilities and costs, and the features behind them."""
    model, system = run.job.model, run.job.system
    if system.is_final(config):
        return Table(rows=[["No action is left: this is a whole tree."]])
    atoms, legal = system.atoms(config), system.legal(config)
    scored = dict(zip(legal, run.scores(atoms, legal), strict=True))
    shown = tuple(sorted(sorted(legal, key=lambda action: -scored[action])[:_MOST_ACTIONS]))
    table = Table(["", *(str(system.actions[action]) for action in shown)])
    if model.learner == "maxent":
        best = max(scored.values())
        chances = [
            Element(probability(scored[a]), style="strong" if scored[a] == best else "")
            for a in shown
        ]
        table.rows.append(["probability", *chances])
    table.rows.append(["cost", *(Element(cost(scored[action])) for action in shown)])
    evidence = model.evidence(atoms, shown)
    if model.learner == "table":
        table.rows[0] = [f"cost, from {evidence[0][0]}", *table.rows[0][1:]]
    elif len(legal) > 1:
        if len(rest := evidence[_MOST_FEATURES - 1 :]) > 1:
            sums = [*map(math.fsum, zip(*(weights for _, weights in rest), strict=True))]
            evidence[_MOST_FEATURES - 1 :] = [(plural(len(rest), "weaker feature"), sums)]
        for feature, weights in evidence:
            cells = (Element(f"{weight:+.2f}".replace("-", "−")) for weight in weights)
            table.rows.append([feature, *cells])
    return table
