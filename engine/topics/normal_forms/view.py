"""The scene of a normal form: each step's rules, the grammar so far, and a sentence under both."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice

from ...base.wording import bold, first_lines, listing, plural, probability
from ...grammar import Grammar, Rule, Symbol
from ...grammar.transforms import Sides
from ...run import Run, parse
from ...views.draw.panels import Change, Element, Frame, Panel, Tab, Table, play
from ...views.draw.picture import MOST_NODES, Picture, box_width
from ...views.draw.trees import draw_trees, nodes_of
from ...views.moves import Move
from ...views.scene import Scene
from .rewriting import Rewrite, is_unary, rule_text, spelt
from .search import FORMS

_MOST_STEPS = 2_000  # whose rules are listed
_MOST_RULES = 30  # of one step, or of one symbol
_MOST_SYMBOLS = 300
_ROW = 26
_STEP_ROOM, _GRAMMAR_ROOM = (300, 470), (400, 450)  # what the panels show at the smallest type
_RARE = {"fit", "rescale", "loop", "pairs"}  # lines of pseudocode that are shown only if used
_MOVES = {  # by stage: its verb, and what "Next" says
    "useless": ("drop", "drop the rules that no tree uses"),
    "start": ("new start", "add a new start symbol"),
    "words": ("name a word", "look for a word beside other symbols"),
    "pairs": ("split", "look for a long rule to split"),
    "nullable": ("find", "find the symbols that can be empty"),
    "omit": ("copy", "copy a rule of {}, leaving out a symbol that can be empty"),
    "empty": ("drop", "drop the empty rules"),
    "rescale": ("rescale", "make each symbol's rules sum to 1 again"),
    "loop": ("drop", "drop the rule that turns {} into itself"),
    "unary": ("replace", "replace the unary rules of {}"),
    "fit": ("rescale", "spread a weight that is above 1"),
    "expose": ("find", "look for hidden left recursion"),
    "find": ("find", "find the symbols that can begin with themselves"),
    "substitute": ("write out", "write out the first symbol in a rule of {}"),
    "direct": ("add a tail", "turn the left recursion of {} into right recursion"),
    "factor": ("factor", "look for rules of {} that begin alike"),
    "done": ("done", "return the grammar"),
}
_PARSE_BUDGET = {"max-items": 50_000, "max-seconds": 3}


def build_scene(run: Run) -> Scene:
    scene = Scene(run)
    form = FORMS[run.job.options["to"]]
    scene.title = form.title
    scene.moves = _moves(scene)
    scene.beats = scene.history.steps_of()
    unused = _RARE - {event.line for event in scene.events}
    scene.lines = [line for line in scene.lines if unused.isdisjoint(line.tags)]
    for text, tags in scene.lines:
        if steps := [step for step, event in scene.steps() if event.line in tags]:
            scene.marks[text.strip(" :")] = steps
    now = _grammar_panel(scene)
    scene.tabs = [
        Tab("Rules", [_step_panel(scene), now]),
        Tab("Before and after", [_given_panel(run.job.grammar), now], wide=True),
    ]
    if run.status == "parsed" and run.job.sentence.words:
        scene.tabs.append(_sentence_tab(scene))
    count, size = len(run.job.grammar.rules), Element()
    size.at(0, "done", plural(count, "rule"))
    for step, rewrite in scene.history.details(Rewrite).items():
        count += len(rewrite.added) - len(rewrite.removed)
        size.at(step, "done", plural(count, "rule"))
    scene.footer = [Element(f"Goal: {form.promise[0].lower()}{form.promise[1:]}"), size]
    return scene


def _moves(scene: Scene) -> Iterator[Move]:
    copied: list[Symbol] = []  # whose rules now have versions without what can be empty
    for step, (stage, symbol, why, removed, added, found) in scene.history.details(Rewrite).items():
        verb, coming = _MOVES[stage]
        changed = [*dict.fromkeys(rule.lhs for rule in (*removed, *added))][:_MOST_SYMBOLS]
        verb = verb if changed or verb in ("find", "done") else "check"
        says = "" if stage == "done" else why
        unary = filter(is_unary, removed[:_MOST_SYMBOLS]) if stage == "unary" else ()
        used = [rule.rhs[0] for rule in unary]
        if used and symbol and not scene.run.job.grammar.weighted:
            targets = listing(map(str, used))
            says = f"{symbol} → {used[0]} only renames a symbol, which is not allowed.\n"
            says += f"In its place, {symbol} gets all that {targets} can be rewritten as."
        elif stage == "empty" and removed:
            says, used = "The empty (ε) rules can go.\n", copied
            says += "Each rule that used them, in blue, now has a copy that leaves them out."
            says = says if copied else "No other rule needs the ε rules, so they can go."
            for rule in added:
                says += f"\n{rule} is the exception, because the empty string is a sentence."
        elif stage == "nullable" and found:
            says = f"{why}\nThe normal form forbids ε rules, so they will have to go."
        elif stage == "omit" and changed:
            says, copied = f"{why}\nThen no ε rule will be needed.", [*copied, *changed]
        coming = coming.format(symbol or "any symbol")
        gaining = [symbol for symbol in changed if any(rule.lhs == symbol for rule in added)]
        yield Move(step, verb, coming, says, made=gaining or found[:_MOST_SYMBOLS], used=used)


def _step_panel(scene: Scene) -> Panel:
    weighted = scene.run.job.grammar.weighted
    panel = Panel("The rules of this move", _prose(""))
    steps = [changed_rules(event.detail, weighted) for event in scene.events[:_MOST_STEPS]]
    for place, event in enumerate(scene.events[:_MOST_STEPS]):
        if event.detail.stage == "nullable":
            steps[place] = first_lines(_why_empty(scene, place), _MOST_RULES)
    widest = max((box_width(line) for lines in steps for line in lines), default=0)
    size = min(widest, _STEP_ROOM[0]), min(_ROW * max(map(len, steps), default=0), _STEP_ROOM[1])
    for step, lines in enumerate(steps, 1):
        rows = [Element(line).at(0, "bad" if line[0] == "−" else "done") for line in lines]
        for row in (row for row in rows if row.text[0] == "+"):  # it lights with its symbol
            row.item = row.text.split()[1]
        panel.show(step, _listed(rows or [Element("No rule changes.").at(0)], size))
    if scene.end > _MOST_STEPS:
        panel.show(_MOST_STEPS + 1, _prose(f"Only the first {_MOST_STEPS:,} steps are listed."))
    return panel


def _why_empty(scene: Scene, place: int) -> list[str]:
    """Give each symbol that can be empty the rule that makes it so, after those that it needs."""
    rules = dict.fromkeys(rule[:2] for rule in scene.run.job.grammar.rules)
    for event in scene.events[:place]:
        for rule in event.detail.removed:
            rules.pop(rule[:2], None)
        rules |= dict.fromkeys(rule[:2] for rule in event.detail.added)
    found: dict[str, str] = {}
    while new := {a: b for a, b in rules if a not in found and found.keys() >= set(b)}:
        found |= {lhs: f"{lhs} → {spelt(rhs)}, so {lhs} can be empty" for lhs, rhs in new.items()}
        if len(found) > _MOST_RULES:
            break
    return [*found.values()]


def changed_rules(step: Rewrite, weighted: bool, most: int = _MOST_RULES) -> list[str]:
    """Mark each rule − if it is removed, + if it is added, and ~ if its probability changes."""
    old, new = ({rule[:2]: rule for rule in rules} for rules in (step.removed, step.added))
    removed = [f"− {rule_text(rule, weighted)}" for sides, rule in old.items() if sides not in new]
    added = [f"+ {rule_text(rule, weighted)}" for sides, rule in new.items() if sides not in old]
    changed = [
        f"~ {rule_text(rule, True)}, was {probability(old[sides].logprob)}"
        for sides, rule in new.items()
        if sides in old
    ]
    return [line for lines in (removed, added, changed) for line in first_lines(lines, most)]


def _alternatives(
    symbol: str, rules: Iterable[Rule], count: int, weighted: bool, new: Collection[Rule] = ()
) -> str:
    """Join a symbol's rules so that a line breaks only between them. The `new` ones are bold."""
    texts = [
        (bold if rule in new else str)(spelt(rule.rhs))
        + (f" [{probability(rule.logprob)}]" if weighted else "")
        for rule in islice(rules, _MOST_RULES)
    ]
    texts += [f"{count - _MOST_RULES:,} more"] if count > _MOST_RULES else []
    joined = " | ".join(text.replace(" ", "\u00a0") if len(text) < 36 else text for text in texts)
    return f"{symbol} → {joined}"


def _listed(rows: Sequence[Element], room: tuple[float, float]) -> Frame:
    """Draw rows that fit the room as a picture, which can grow. Others wrap in a table."""
    widths = [box_width(*(text for *_, text in row.timeline)) for row in rows]
    if max(widths, default=0) > room[0] or _ROW * len(rows) > room[1]:
        return Table(rows=[[row] for row in rows])
    picture = Picture()
    picture.path("M", (0, 0), "L", room).at(0, "hidden")  # keeps the type at one size
    width = max(widths, default=0)
    for number, row in enumerate(rows):
        x, y = width / 2, _ROW * (number + 0.5)
        picture.box(x, y, "", width, align="start", item=row.item).timeline = row.timeline
    return picture


def _grammar_frame(rows: Sequence[Element]) -> Frame:
    widest = max((box_width(text) for row in rows for *_, text in row.timeline), default=0)
    return _listed(rows, (min(widest, _GRAMMAR_ROOM[0]), min(_ROW * len(rows), _GRAMMAR_ROOM[1])))


def _given_panel(grammar: Grammar) -> Panel:
    rows = [
        Element(_alternatives(symbol, rules, len(rules), grammar.weighted)).at(0)
        for symbol, rules in islice(grammar.by_lhs.items(), _MOST_SYMBOLS)
    ]
    return Panel("The grammar as given", _grammar_frame(rows), note=_left_out(len(grammar.by_lhs)))


def _grammar_panel(scene: Scene) -> Panel:
    """Give each symbol a row, which lights when its rules change."""
    grammar = scene.run.job.grammar
    held: dict[str, list[Rule]] = {}
    changes: dict[str, list[Change]] = {}
    first = Rewrite("", None, "", (), grammar.rules)
    for step, rewrite in enumerate([first, *(event.detail for event in scene.events)]):
        removed = {(rule.lhs, rule.rhs) for rule in rewrite.removed}
        added = Grammar(rewrite.added, grammar.start).by_lhs
        for symbol in dict.fromkeys(rule.lhs for rule in (*rewrite.removed, *rewrite.added)):
            if symbol in changes or len(changes) < _MOST_SYMBOLS:
                rules = held[symbol] = _replaced(
                    held.get(symbol, []), removed, added.get(symbol, [])
                )
                for at, new in ((step, added.get(symbol, ()) if step else ()), (step + 1, ())):
                    text = _alternatives(symbol, rules, len(rules), grammar.weighted, new)
                    changes.setdefault(symbol, []).append((at, "done" if rules else "hidden", text))
    rows = [play(Element(item=symbol), changes[symbol]) for symbol in _in_order(scene.run, changes)]
    panel = Panel("The grammar now", _grammar_frame(rows), note=_left_out(len(changes)), weight=1.3)
    panel.caption, made_up = Element().at(0, "done", "\N{NO-BREAK SPACE}"), list[str]()
    for symbol in (each for each in changes if each not in grammar.by_lhs):
        made_up.append(symbol)
        panel.caption.at(
            changes[symbol][0][0], "done", f"Made up on the way: {listing(made_up, 4)}"
        )
    return panel


def _replaced(rules: list[Rule], removed: set[Sides], added: list[Rule]) -> list[Rule]:
    """A rule with a new probability keeps its place, and new rules take the first that is freed."""
    new = {rule.rhs: rule for rule in added}
    kept = [new.pop(rule.rhs, None) if rule[:2] in removed else rule for rule in rules]
    place = kept.index(None) if None in kept else len(kept)
    return [rule for rule in (*kept[:place], *new.values(), *kept[place:]) if rule]


def _in_order(run: Run, symbols: Iterable[str]) -> list[str]:
    """Order symbols as the result does. One that is dropped stays after the one before it."""
    places = {symbol: n for n, symbol in enumerate(run.fact(Grammar, run.job.grammar).by_lhs)}
    place, ranks = 0, {}
    for symbol in symbols:
        ranks[symbol] = place = places.get(symbol, place)
    return sorted(ranks, key=ranks.__getitem__)


def _left_out(symbols: int) -> str:
    return f"Only the first {_MOST_SYMBOLS} symbols are listed." if symbols >= _MOST_SYMBOLS else ""


def _sentence_tab(scene: Scene) -> Tab:
    before = Panel("With the grammar as given")
    after = Panel("With the result", _prose("The result is ready at the last step."))
    _show_parse(scene.run, scene.run.job.grammar, before, 0)
    _show_parse(scene.run, scene.run.fact(Grammar), after, scene.end)
    return Tab("Your sentence", [before, after], wide=True, at_end=True)


def _show_parse(run: Run, grammar: Grammar, panel: Panel, step: int) -> None:
    done = parse(grammar, run.job.sentence, "agenda", _PARSE_BUDGET)
    frame: Frame = _prose(done.message or "The tree is too large to draw.")
    if done.tree and len([*done.tree.subtrees()]) <= MOST_NODES:
        frame = draw_trees([nodes_of(done.tree)], row=40)
    panel.show(step, frame)
    if done.tree and grammar.weighted:
        figures = f"Best tree: {probability(done.logprob or 0.0)}."
        summed = parse(grammar, run.job.sentence, "inside-outside", _PARSE_BUDGET)
        if isinstance(total := summed.answer.extra.get("total"), float):
            figures += f" All trees together: {probability(total)}."
        panel.caption = Element().at(step, "done", figures)


def _prose(text: str) -> Table:
    return Table(rows=[[text]])
