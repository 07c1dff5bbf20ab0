"""The scene of nullable, FIRST and FOLLOW: each set grows, with the rule that makes it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence
from itertools import takewhile
from typing import get_args

from ...base.wording import bold, first_lines, listing
from ...declaration import code_lines
from ...grammar.augmented import Augmented, Lookaheads
from ...run import Run
from ...trace import Event, History, Kind, Trace
from ...views.choices import Choice, Question
from ...views.draw.panels import Element, Panel, Tab, Table, play
from ...views.moves import Move, Term
from ...views.narrator import Narrator
from ...views.questions import sample
from ...views.scene import Scene
from .search import FirstFollow, SetOf

_MOST_EVENTS = 5_000
_MOST_ROWS = 300
_PSEUDOCODE = """
A → α, all nullable: A is nullable  @nullable
for A → α X β with α nullable:
  X is a word: it is in FIRST(A)  @first-word
  else FIRST(X) ⊆ FIRST(A)  @first-pass
$ is in FOLLOW(S)  @follow-end
for A → α B β:
  FIRST(β) ⊆ FOLLOW(B)  @follow-first
  if β is nullable:
    FOLLOW(A) ⊆ FOLLOW(B)  @follow-pass
"""
_MOST_RULES = 200
_EPSILON = "Its right side is ε, which is no words at all."


def build_scene(run: Run) -> Scene:
    grammar = Augmented.of(run.job.grammar, "ll")
    trace = Trace(min(run.trace.max_events or _MOST_EVENTS, _MOST_EVENTS))
    sets = FirstFollow(grammar, trace)
    scene = Scene(
        run,
        History(trace.events),
        name=_name,
        wording=dict.fromkeys(get_args(Kind), _narrate),
        context=grammar,
    )
    scene.lines = code_lines(_PSEUDOCODE)
    scene.title = "Nullable, FIRST and FOLLOW"
    nullable = listing(symbol for symbol in grammar.nonterminals if symbol in sets.nullable)
    scene.outcome = f"No set can grow any more. Nullable: {nullable or 'no symbol'}."
    if trace.truncated:
        scene.outcome = f"The log keeps the first {scene.end:,} events; the run went on."
    scene.beats = scene.history.steps_of()
    for kind in ("nullable", "FIRST", "FOLLOW"):
        if steps := [step for step, event in scene.steps() if event.item.kind == kind]:
            scene.marks[kind] = steps

    scene.moves = (_move(grammar, step, event, sets.nullable) for step, event in scene.steps())
    gains = scene.steps_where(lambda event: event.line != "nullable")
    scene.questions = [_question(grammar, scene, step) for step in sample(gains)]

    def cell(which: SetOf) -> Element:
        element = Element(item=which).at(0, "faded", "no" if which.kind == "nullable" else "")
        for step, event in scene.lives.get(which, ()):
            if which.kind == "nullable":
                element.at(step, "done", "yes")
            else:
                gained, holds, _ = event.detail
                element.at(step, "done", spaced_set(grammar, holds, gained))
                element.at(step + 1, "done", spaced_set(grammar, holds))
        return element

    scene.footer = [Element("$ is the end of the input")]
    scene.tabs = [Tab("Sets", [sets_panel(grammar, cell)])]
    used = [(step, grammar.rule_of[event.detail.item]) for step, event in scene.steps()]
    scene.side = [rules_panel(grammar, used, first=1, numbered=False)]
    return scene


def sets_panel(grammar: Augmented, cell: Callable[[SetOf], Element]) -> Panel:
    rows: list[Sequence[Element | str]] = [
        [symbol, *(cell(SetOf(kind, symbol)) for kind in ("nullable", "FIRST", "FOLLOW"))]
        for symbol in grammar.nonterminals[:_MOST_ROWS]
    ]
    note = f"Only the first {_MOST_ROWS} symbols are listed." if len(rows) == _MOST_ROWS else ""
    header = ["", "Can be empty", "FIRST: can begin it", "FOLLOW: can come next"]
    return Panel("FIRST and FOLLOW", Table(header, rows), note=note)


def _move(grammar: Augmented, step: int, event: Event, nullable: Container[str]) -> Move:
    gained, _, item = event.detail
    which, rule = event.item, grammar.rule_name(grammar.rule_of[item])
    premises = [Term(rule)] if item else []
    if which.kind == "nullable":
        parts = listing(each.symbol for each in event.antecedents)
        says = f"{parts} can be empty, so this rule needs no word." if parts else _EPSILON
        conclusion = Term(f"{which.symbol} can be empty", item=which)
        coming = f"see whether {which.symbol} can be empty"
        return Move(step, "nullable", coming, says, premises, conclusion, used=event.antecedents)
    sources = list(event.antecedents)
    following = grammar.after[item + 1] if event.line == "follow-first" else None
    sources += [SetOf("FIRST", following)] if isinstance(following, str) else []
    premises += [Term(_name(source), item=source) for source in sources]
    words = listing((f"“{grammar.name(word)}”" for word in grammar.members(gained)), 6)
    conclusion = Term(f"{_name(which)} gains {words}", item=which)
    coming = f"add to {_name(which)}" + (f", by the rule {rule}" if item else "")
    says, skipped = _why(grammar, event, nullable)
    empty = [SetOf("nullable", symbol) for symbol in skipped]
    return Move(step, which.kind, coming, says, premises, conclusion, used=empty)


def _why(grammar: Augmented, event: Event, empty: Container[str]) -> tuple[str, list[str]]:
    """Say how the rule on the card gives a set its words, and list the symbols taken as empty."""
    item, symbol = event.detail.item, event.item.symbol
    if event.line == "follow-end":
        return f"{symbol} is the start symbol, so the end of the input, $, comes after it.", []
    (lhs, rhs, _), dot = grammar.rules[grammar.rule_of[item]], grammar.dot[item]
    names = [each if isinstance(each, str) else f"“{grammar.name(each)}”" for each in rhs]
    if event.line == "follow-first":
        skipped = [*takewhile(empty.__contains__, names[dot + 1 : -1])]
        says = f"In this rule, {names[dot + 1]} comes right after {symbol}."
        if skipped:
            then = names[dot + 1 + len(skipped)]
            says += f" {listing(skipped)} can be empty, so {then} can come next too."
        elif isinstance(rhs[dot + 1], str):
            says += f" So what can begin {names[dot + 1]} can follow {symbol}."
        return says, skipped
    skipped = names[dot + 1 :] if event.line == "follow-pass" else names[:dot]
    says = f"{symbol} can end {lhs}. So what can follow {lhs} can follow {symbol}."
    if event.line != "follow-pass":
        says = f"{lhs} can begin with {names[dot]}."
        says += f" So what can begin {names[dot]} can begin {lhs}." * (event.line == "first-pass")
    return (
        f"{listing(skipped) + ' can be empty, so' if skipped else 'By this rule,'} {says}",
        skipped,
    )


def _question(grammar: Augmented, scene: Scene, step: int) -> Question:
    """Ask what a rule adds to a set."""
    event = scene.history.event(step)
    number = grammar.rule_of[event.detail.item]
    gained, holds, _ = event.detail
    others = [1 << bit for bit in range(len(grammar.terminals))[:4] if not holds >> bit & 1]
    texts = sorted({set_text(grammar, words) for words in (gained, *others[:2], 0)})
    right, why = set_text(grammar, gained), _sentence(_reason(grammar, event))
    prompt = f"What is new in {_name(event.item)}{' from this rule' if number else ''}?"
    premises = [Term(grammar.rule_name(number))] if number else []
    return Question(
        step, "action", prompt, [Choice(t, t == right, why) for t in texts], (), premises
    )


def _name(which: SetOf) -> str:
    return f"{which.kind}({which.symbol})"


def set_text(grammar: Augmented, terminals: Lookaheads) -> str:
    return f"{{ {grammar.names(grammar.members(terminals), 16)} }}".replace("  ", " ")


def spaced_set(grammar: Augmented, terminals: Lookaheads, new: Lookaheads = 0) -> str:
    """Write a set for a cell, with no braces to be taken for words. New words are bold."""
    fresh, members = set(grammar.members(new)), grammar.members(terminals)
    names = [bold(grammar.name(word)) if word in fresh else grammar.name(word) for word in members]
    return "\u2003".join(first_lines(names, 16))


def _reason(grammar: Augmented, event: Event) -> str:
    """Say why a FIRST or FOLLOW set gains its words."""
    item, symbol = event.detail.item, event.item.symbol
    number, dot = grammar.rule_of[item], grammar.dot[item]
    lhs, rhs, _ = grammar.rules[number]
    rule = grammar.rule_name(number)
    before, after = grammar.names(rhs[:dot]), grammar.names(rhs[dot + 1 :])
    if event.line == "follow-end":
        return f"{symbol} is the start symbol, so the end of the input follows it"
    if event.line == "follow-first":
        return f"in {rule}, what begins {after} comes just after {symbol}"
    if event.line == "follow-pass":
        ends = f"{after} can be empty, so {symbol} can end" if after else f"{symbol} ends"
        return f"{ends} {rule}, and what follows {lhs} follows it too"
    begins = f"{before} can be empty, so {rule} can begin" if before else f"{rule} begins"
    return f"{begins} with {grammar.name(rhs[dot])}"


def _sentence(reason: str) -> str:
    return re.sub("^in (?=.* →)", "In ", reason) + "."


def _narrate(n: Narrator) -> str:
    grammar, event = n.context, n.event
    if event.line == "nullable":
        number = grammar.rule_of[event.detail.item]
        rule, rhs = grammar.rule_name(number), grammar.rules[number].rhs
        why = f"everything on the right of {rule} is" if rhs else f"it has the rule {rule}"
        return f"{event.item.symbol} is nullable, which is to say that it can be empty: {why}."
    source = f" from {n.parts}" if event.antecedents else ""
    gained = set_text(grammar, event.detail.gained)
    return f"{n.item} gains {gained}{source}: {_reason(grammar, event)}."


def rules_panel(
    grammar: Augmented, used: Iterable[tuple[int, int]], first: int = 0, numbered: bool = True
) -> Panel:
    """List the rules, lit at the steps that use them. A large grammar lists only those in use."""
    flashes = defaultdict(list)
    for step, rule in used:
        flashes[rule].append(step)
    every = len(grammar.rules) <= _MOST_RULES
    table = Table()
    for rule in range(first, len(grammar.rules)) if every else sorted(flashes)[:_MOST_RULES]:
        text = f"{grammar.label(rule)}\u2003" * numbered + grammar.rule_name(rule)
        table.rows.append([play(Element(), [(0, "done", text)], flashes.get(rule, ()))])
    note = "" if every else f"The first rules in use, of {len(grammar.rules) - 1:,}."
    return Panel("Grammar", table, note=note)
