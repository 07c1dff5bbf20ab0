"""One beam's stacks drawn three ways: copied, as a tree, and as a graph.

A cell of the tree is a hypothesis, so it lights with that hypothesis in every picture.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from itertools import islice, pairwise, zip_longest

from ...base.wording import bold, plural
from ...views.draw.panels import KeyEntry, Panel, StepByStep, Tab, Table
from ...views.draw.picture import LINE, ROOM_HEIGHT, WIDE_ROOM, Picture, pin, text_width
from ...views.draw.stacks import TONES, Cell, depth_of, draw_stacks
from ...views.draw.trees import arcs_of, draw_dependencies
from ...views.parser_stacks import HEAD_KEY, fitted
from .record import MOST_STEPS, Hypothesis, Record, Round, below

MOST_DRAWN = 3  # stacks of a beam
_MOST_IN_A_ROW = 3  # cells of a DP beam's graph
_MOST_UNPACKED = 3  # of the stacks that a DP beam stands for
_ROW = 40  # what a cell of one line and the line under it take
_WIDTH = WIDE_ROOM / 3 - 48
_MOST_TRIED = 12  # stacks of a beam, among which those are chosen
_ALIKE = "(other arcs)"
_HEIGHT = ROOM_HEIGHT - 12
_CLOSE_UP = 310  # for a DP beam, where the tops matter most
_LABEL, _WIDE_LABEL = 88, 112  # the room for one line of a cell's phrase

Cells = dict[Hashable, Cell]


def stacks_tab(record: Record) -> Tab:
    title = "Three stacks" if record.system.stacks_trees else "Two stacks"
    formerly = ["Copied", "TSS", "GSS"]
    if record.merging:
        title, formerly = "Stacks", [title, *formerly]
    panels = StepByStep(lambda last: _panels(record, last))
    return Tab(title, panels, wide=True, formerly=formerly, inspector=False)


def _panels(record: Record, last: int) -> list[Panel]:
    names = ["Copied", "Graph"] if record.merging else ["Copied", "Tree", "Graph"]
    panels = [Panel(name, titled=False) for name in names[: 2 + record.system.stacks_trees]]
    if record.system.stacks_trees:
        panels[0].key = [HEAD_KEY, KeyEntry("", "none of its results stays", "pruned")]
    for panel in panels:
        panel.show(0, empty_stack() if panel is panels[0] else Table())
    for now in record.drawn[1:]:
        if (step := now.ends) and now.begins <= last:
            drawings = (_merged_drawings if record.merging else _drawings)(record, now)
            height = min(_CLOSE_UP if record.merging else _HEIGHT, _height(drawings))
            for panel, (title, cells) in zip(panels, drawings, strict=False):
                apart = max(map(text_width, ["", *(c.caption for c in cells.values())])) + 18
                picture = draw_stacks(cells, _WIDTH, height, title, apart=apart)
                if panel is not panels[0]:  # a line keeps it apart from the picture before it
                    x = -picture.width / 2 - 8
                    picture.path("M", (x, -height), "L", (x, 0), style="quiet")
                panel.show(step, picture)
            for panel in panels[len(drawings) :]:
                panel.show(step, Table())
    if len(record.rounds) > len(record.drawn):
        beyond = Table(rows=[[f"Only the first {MOST_STEPS} steps are drawn."]])
        for panel in panels:
            panel.show(record.rounds[len(record.drawn)].begins, beyond)
    return end_with_tree(record, panels, last)


def empty_stack() -> Picture:
    (picture := Picture()).box(0, 0, "one empty stack")
    pin(picture, -200, -2 * _ROW, 200, 2 * _ROW)
    return picture


def end_with_tree(record: Record, panels: list[Panel], last: int) -> list[Panel]:
    """Give the last step to the tree that is returned, if it fits."""
    run = record.run
    if run.heads and not run.trace.truncated and last >= run.history.end:
        tree = draw_dependencies(record.words, arcs_of(run.heads, run.answer.labels))
        for panel in panels if tree.width <= WIDE_ROOM else ():
            panel.end_with(run.history.end, tree if panel is panels[0] else Table())
    return panels


def _drawings(record: Record, now: Round) -> list[tuple[str, Cells]]:
    tops = drawn_stacks(record, now)
    counts, stacks = cell_counts(record, tops), [next(_stacks_of(x)) for x in tops]
    has_tree, has_graph = counts[0] > counts[1], counts[1] > counts[2]  # or else it is no news
    width = _LABEL if has_tree and has_graph else _WIDE_LABEL
    found = [("Copied", _which(now), _apart(record, stacks, width))]
    if has_tree:
        tree = _shared(record, stacks, lambda x: x, width)
        found.append(("Tree-structured", "equal bottoms are stored once", tree))
    if has_graph:
        graph = _shared(record, stacks, record.graph_cell, width)
        found.append(("Graph-structured", "equal tops are stored once too", graph))
        _tint_differences(record, stacks, [cells for *_, cells in found])
    if not found[1:]:
        return [(bold(_which(now).capitalize()), found[0][2])]
    return [(_title(name, cells, how), cells) for name, how, cells in found]


def _tint_differences(
    record: Record, stacks: Sequence[Sequence[Hypothesis]], drawings: Sequence[Cells]
) -> None:
    """Give each stack a colour, in the cells that it shares with no other even in the graph."""
    users = Counter(record.graph_cell(x) for stack in stacks for x in stack)
    tones = {
        x.item: tone
        for stack, tone in zip(stacks, TONES, strict=False)
        for x in stack
        if users[record.graph_cell(x)] == 1
    }
    for cells in drawings:
        for key, cell in cells.items():
            cells[key] = cell._replace(style=f"{cell.style} {tones.get(cell.item, '')}".strip())


def _title(name: str, cells: Cells, how: str) -> str:
    return f"{bold(name + ': ' + plural(len(cells), 'cell'))}\n{how}"


def _height(drawings: Sequence[tuple[str, Cells]]) -> float:
    """Measure a step's stacks, with their titles and captions."""
    tall = any("\n" in cell.label for _, cells in drawings for cell in cells.values())
    row = _ROW + LINE * tall + 8 * len(drawings[2:])
    captions = (cell.caption for _, cells in drawings for cell in cells.values())
    over = max((len(caption.splitlines()) for caption in captions), default=0)
    deepest = max(2, *(depth_of(cells) for _, cells in drawings))
    return deepest * row + (3 + over) * LINE


def _which(now: Round) -> str:
    if now.kept[MOST_DRAWN:]:
        return f"{MOST_DRAWN} of the beam's {len(now.kept):,} stacks"
    return f"the beam's {plural(len(now.kept), 'stack')}"


def _merged_drawings(record: Record, now: Round) -> list[tuple[str, Cells]]:
    """Draw a DP beam as a graph, beside its stacks written out or, if none merge, the last beam."""
    stacks = unpacked(now)
    graph = _shared(record, stacks, lambda x: x, _WIDE_LABEL)
    is_merged = _is_merged(stacks)
    for top, *_ in filter(None, stacks):
        caption = _caption(record, top, _WIDE_LABEL)
        if not is_merged:
            caption += f"\n{record.measure.noun} {record.measure.show(top.score)}"
        graph[top] = graph[top]._replace(caption=caption)
    if now.kept[0].step == 1:
        return [(bold("The only stack"), graph)]
    if not is_merged:
        before = _shared(record, unpacked(record.before(now)), lambda x: x, _WIDE_LABEL)
        extended = {
            (way.right or way.left).state for x in now.kept for _, way in x.ways if way.left
        }
        lower = {x for cell in before.values() for x in cell.below}
        for x in (x for x in record.before(now).kept if x in before and x not in lower):
            caption = f"{record.measure.noun} {record.measure.show(x.score)}"
            before[x] = before[x]._replace(caption=caption)
            if x.item not in extended:
                before[x] = before[x]._replace(state="pruned", style="phrase gone")
        after = f"The best {len(stacks)} after it" if now.stacks > len(stacks) else "After it"
        return [(bold("Before this move"), before), (bold(after), graph)]
    copied, which = _apart(record, stacks, _WIDE_LABEL), plural(len(stacks), "stack")
    return [
        (_title("Written out", copied, f"the best {which}"), copied),
        (_title("With DP", graph, "the same stacks, as one graph"), graph),
    ]


def _is_merged(stacks: Sequence[Sequence[Hypothesis]]) -> bool:
    """Tell whether some cell lies on two others."""
    links = {pair for stack in stacks for pair in pairwise(stack)}
    return len({upper for upper, _ in links}) < len(links)


def unpacked(now: Round) -> list[list[Hypothesis]]:
    """List as many of a DP beam's stacks as can be drawn, each from its top down."""
    every = (stack for x in now.kept for stack in islice(_stacks_of(x), MOST_DRAWN))
    stacks = list(islice(every, _MOST_UNPACKED))
    while stacks[1:] and _widest_row(stacks) > _MOST_IN_A_ROW:
        stacks.pop()
    return stacks


def drawn_tops(record: Record, now: Round) -> list[Hypothesis]:
    """List the top of each stack that is drawn. Under DP, several stacks may have the same."""
    if record.merging:
        return [stack[0] for stack in unpacked(now) if stack]
    return drawn_stacks(record, now)


def _widest_row(stacks: Sequence[Sequence[Hypothesis]]) -> int:
    cells = {x for stack in stacks for x in stack}
    return max(Counter(x.depth for x in cells).values(), default=0)


def drawn_stacks(record: Record, now: Round) -> list[Hypothesis]:
    """Put a plain beam's best few in an order in which the tree's lines do not cross.

    Of a wider beam, it takes the best, and then those that share the most and read differently.
    """
    stacks = {x: next(_stacks_of(x)) for x in now.kept[:_MOST_TRIED]}
    best = now.kept[: 1 if now.kept[MOST_DRAWN:] else MOST_DRAWN]
    while len(best) < min(MOST_DRAWN, len(stacks)):
        cells = {record.graph_cell(cell) for x in best for cell in stacks[x]}
        others = [x for x in stacks if x not in best]
        others.sort(key=lambda x: -len(cells.intersection(map(record.graph_cell, stacks[x]))))
        clear = (x for x in others if _read_apart(record, [stacks[y] for y in (*best, x)]))
        best.append(next(clear, others[0]))
    return sorted(best, key=lambda x: [cell.born for cell in next(_stacks_of(x))[::-1]])


def _read_apart(record: Record, stacks: Sequence[Sequence[Hypothesis]]) -> bool:
    return not any(_ALIKE in label for label in _labels(record, stacks).values())


def cell_counts(record: Record, tops: Sequence[Hypothesis]) -> tuple[int, int, int]:
    """Count the cells of a plain beam's stacks: copied, as a tree, and as a graph."""
    tree = below(tops)
    return sum(x.depth for x in tops), len(tree), len({*map(record.graph_cell, tree)})


def _stacks_of(x: Hypothesis) -> Iterator[list[Hypothesis]]:
    """Yield each way down from a cell, top first."""
    pending = [[x]]
    while pending:
        stack = pending.pop()
        if stack[-1].depth:
            pending += [[*stack, tail] for tail in reversed(stack[-1].tails)]
        else:
            yield stack[:-1]


def _apart(record: Record, stacks: Sequence[Sequence[Hypothesis]], width: int) -> Cells:
    """Give each stack cells of its own, under its score."""
    cells: Cells = {}
    labels = _labels(record, stacks, width)
    differ = len({record.act(top.best) for top, *_ in filter(None, stacks)}) > 1
    for number, stack in enumerate(stacks):
        for x in stack:
            cell = Cell(labels[x], [(number, x.depth - 1)] * (x.depth > 1), x.item, style="phrase")
            if x is stack[0] and differ and not record.merging:
                cell = cell._replace(caption=_caption(record, x, width))
            cells[number, x.depth] = cell
    return cells


def _caption(record: Record, x: Hypothesis, width: int) -> str:
    """Say what a stack has just done."""
    act = record.act(x.best)
    verb = str(act).split()[0]
    lines = [f"{verb} “{act.word}”", *[f"to “{act.head}”"] * (verb == "attach")]
    return "\n".join(lines) if max(map(text_width, lines)) <= width else verb


def _shared(
    record: Record,
    stacks: Sequence[Sequence[Hypothesis]],
    cell_of: Callable[[Hypothesis], Hypothesis],
    width: int,
) -> Cells:
    """Make one cell of the hypotheses that have the same `cell_of`."""
    cells: Cells = {}
    labels = _labels(record, stacks, width)
    for stack in stacks:
        for x, lower in zip_longest(stack, stack[1:]):
            known = cells.setdefault(cell_of(x), Cell(labels[x], (), x.item, style="phrase"))
            if lower and cell_of(lower) not in known.below:
                cells[cell_of(x)] = known._replace(below=(*known.below, cell_of(lower)))
    return cells


def _labels(
    record: Record, stacks: Sequence[Sequence[Hypothesis]], width: int = _LABEL
) -> dict[Hypothesis, str]:
    """Write each cell's phrase, and say so if another on the same cell reads the same."""
    labels, taken = {}, set[Hashable]()
    for stack in stacks:
        for x, lower in zip_longest(stack, stack[1:]):
            if x not in labels:
                labels[x] = label = fitted(partial(record.phrase, x), width)
                if (label, lower) in taken and record.system.stacks_trees:
                    labels[x] = f"{fitted(partial(record.phrase, x), width, 1)}\n{_ALIKE}"
                taken.add((label, lower))
    return labels
