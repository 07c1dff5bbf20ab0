"""Why each step of a backtracking parser happens: its moves, and a sentence for each event."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

from ...base.wording import plural
from ...grammar import Edge, Rule
from ...views.choices import Choice, Question
from ...views.moves import Move, Term
from ...views.narrator import Narrator, Wording, by_name
from ...views.questions import MOST_OF_A_KIND
from ...views.scene import Scene
from .search import Attempt, Call, Reached, SymbolStack, dotted, rule_text, spelt

_OUTCOMES = {  # of trying a rule, by the line of the event that follows
    "call": "It makes a new call",
    "recall": "It waits on an earlier call",
    "recursion": "It waits on an earlier call",
    "mismatch": "A word does not match",
    **dict.fromkeys(("return", "accept", "known", "cycle"), "It is complete"),
}


def _next_word(n: Narrator, position: int) -> str:
    words = n.run.job.sentence.words
    return (
        f"word {position + 1}, “{words[position]}”"
        if position < len(words)
        else "the end of the input"
    )


def _matched(n: Narrator, at: Reached) -> str:
    x = at.attempt
    rule = rule_text(x.rule)
    return f"{rule} matches {n.words(x.position, at.position)} and" if at.dot > x.dot else rule


def _backs_up(n: Narrator) -> str:
    if choices := n.history.holds("choices", n.step):
        return f"The search backs up to its newest choice, {n.name(next(reversed([*choices])))}."
    return "No choice is left."


def call(n: Narrator) -> str:
    called: Call = n.event.item
    if not n.event.detail:
        return f"The search calls the start symbol, {n.item}: it must cover every word."
    needs = f"{_matched(n, n.event.detail)} now calls {called.subproblem}."
    if called.copy == 1:
        return f"{needs} That is a new sub-problem."
    return (
        f"{needs} This is call number {called.copy:,} of that sub-problem. Nothing was remembered, "
        "so all of its rules are tried again."
    )


def recursion(n: Narrator) -> str:
    return (
        f"Left recursion: {_matched(n, n.event.detail)} needs {n.event.item.subproblem}, and is "
        "inside that very call. Calling it again would never end, so the rule waits for what the "
        "other rules find."
    )


def recall(n: Narrator) -> str:
    if not isinstance(n.event.item, Call):
        return f"A reduce or shift leads to {n.item} again. It is in the memo, so it is skipped."
    return (
        f"{_matched(n, n.event.detail)} needs {n.item}, which is in the memo. Its rules are not "
        "tried again: the caller goes on from each of its results."
    )


def rule(n: Narrator) -> str:
    x: Attempt = n.event.item
    rules = n.run.job.grammar.by_lhs[x.rule.lhs]
    which = f"rule {rules.index(x.rule) + 1} of {len(rules)} for {x.call.subproblem}"
    order = (
        "It is on top, so it is tried next."
        if x.rule == rules[0]
        else "It waits under the earlier rules."
    )
    return f"{rule_text(x.rule)}, {which}, is stacked as a choice. {order}"


def pop(n: Narrator) -> str:
    others = len(n.waiting) - 1
    among = f"the newest of {others + 1:,} choices" if others else "the only choice"
    return f"Try {n.item}, {among}. Next is {_next_word(n, n.event.item.position)}."


def mismatch(n: Narrator) -> str:
    at: Reached = n.event.detail
    [wanted] = spelt(at.attempt.rule.rhs[at.dot : at.dot + 1])
    found = _next_word(n, at.position)
    return f"{_matched(n, at)} needs “{wanted}”, but meets {found}. {_backs_up(n)}"


def _completes(n: Narrator) -> str:
    at: Reached = n.event.detail
    edge = Edge(at.attempt.call.symbol, at.attempt.call.position, at.position)
    return f"{_matched(n, at)} is complete: {edge} covers {n.words(edge.start, edge.end)}."


def returned(n: Narrator) -> str:
    at: Reached = n.event.detail
    if at.attempt.call.outer:
        return f"{_completes(n)} Its caller can go on from there."
    left = len(n.run.job.sentence) - at.position
    return f"{_completes(n)} That leaves {plural(left, 'word')}, so it is not yet a parse."


def known(n: Narrator) -> str:
    return f"{_completes(n)} The memo has that result, and its callers have it too."


def again(n: Narrator) -> str:
    return (
        f"With {n.event.detail}, {rule_text(n.event.item.rule)} gets as far as it has got "
        "before. What follows from there is not tried twice."
    )


def resume(n: Narrator) -> str:
    return f"With {n.event.detail} found, its caller is stacked to go on, as {n.item}."


def cycle(n: Narrator) -> str:
    if isinstance(n.event.item, Attempt):
        return f"{_completes(n)} But it lies inside itself, round a cycle, so it is dropped."
    reduce = rule_text(n.event.detail)
    return f"{reduce} would build a constituent inside itself, round a cycle, so it is skipped."


def accept(n: Narrator) -> str:
    if isinstance(n.event.item, Attempt):
        return f"{_completes(n)} That is the whole input, so it is a parse."
    return f"{n.run.job.grammar.start} covers the whole input, so this is a parse."


def shift(n: Narrator) -> str:
    word = _next_word(n, n.event.item.position - 1)
    return f"One choice is to shift {word}, which gives {n.item}. Any reduce is tried before it."


def reduce(n: Narrator) -> str:
    edge: Edge = n.event.item.top
    times = n.context.get(n.event.item, 1) if n.context else 1
    repeat = (
        f" That is {plural(times, 'time')} now: it is built anew on every stack."
        if times > 1
        else ""
    )
    return f"One choice is to reduce by {rule_text(n.event.detail)}, which builds {edge}.{repeat}"


def stuck(n: Narrator) -> str:
    return (
        f"{n.item} is a dead end: no word is left, and no reduce gives anything new. {_backs_up(n)}"
    )


WORDING: Wording = {
    "start": "The search starts from the empty stack, with every word unread.",
    "return": returned,
    **by_name(call, recursion, recall, rule, pop, mismatch, known, again, resume, cycle, accept),
    **by_name(shift, reduce, stuck),
}


def moves(scene: Scene, copy: Mapping[Hashable, int]) -> Iterator[Move]:
    """Make a move of each choice that is tried, with all that comes of it."""
    pops = scene.history.steps_of("pop")
    ends = [*(step - 1 for step in pops), scene.end]
    if not scene.end:
        return
    first = scene.history.event(1).item
    if isinstance(first, Call):
        says = f"Find {first.symbol} over the whole input. Its rules are tried in order."
        yield Move(ends[0], "call", f"call {first}", says, (), Term(str(first), item=first))
    tried = None
    for step, end in zip(pops, ends[1:], strict=True):
        x = scene.history.event(step).item
        if isinstance(x, SymbolStack):
            yield _stack_move(scene, step, end, tried, copy.get(x, 1))
        elif step < end:
            yield _rule_move(scene, step, end)
        tried = x


def _rule(x: Attempt, dot: int) -> str:
    return f"{x.rule.lhs} → {dotted(x.rule, dot)}"


def _rule_move(scene: Scene, step: int, end: int) -> Move:
    event = scene.history.event(step + 1)
    at, words = event.detail_as(Reached), scene.run.job.sentence.words
    x = at.attempt
    coming = f"{'go on with' if x.dot else 'try'} {rule_text(x.rule)}, for {x.call.subproblem}"
    rule = Term(_rule(x, at.dot), item=x)
    if isinstance(called := event.item, Call):
        read = scene.words(0, at.position) if at.position else "nothing"
        verb, says = "call", f"After {read}, the rule needs a whole {called.symbol}."
        if event.line == "recall":
            verb, says = "recall", "The memo has this call, so its rules are not tried again."
        elif event.line == "recursion":
            verb, says = "wait", "It is inside this very call, so it waits for the other rules."
        elif called.copy > 1:
            verb, says = (
                "call again",
                f"{says} The earlier answer is forgotten, so the work is redone.",
            )
        return Move(end, verb, coming, says, [rule], Term(called.subproblem, item=called))
    if event.line == "mismatch":
        [wanted] = spelt(x.rule.rhs[at.dot : at.dot + 1])
        meets = (
            f"the next word is “{words[at.position]}”" if words[at.position :] else "none is left"
        )
        says = f"The rule needs “{wanted}”, but {meets}. Back up to the newest untried choice."
        return Move(end, "dead end", coming, says, (), rule)
    verb, then = {
        "accept": ("parse", "That is the whole input."),
        "known": ("known", "The memo already has that result."),
        "cycle": ("dead end", "But it lies inside itself, so it is dropped."),
        "return": (
            "complete",
            "So the search returns to the rule that called for it."
            if x.call.outer
            else "But words are left.",
        ),
    }[event.line]
    covers = scene.words(x.call.position, at.position)
    return Move(end, verb, coming, f"{x.rule.lhs} covers {covers}. {then}", (), rule)


def action_of(scene: Scene, x: Any) -> str:
    """Name the action that makes a stack."""
    made = scene.history.first(x)
    if made.line == "shift":
        return f"shift “{x.top.label.text}”"
    return f"reduce {rule_text(made.detail)}" if x.top else "start"


def _stack_move(scene: Scene, step: int, end: int, tried: object, times: int) -> Move:
    x: SymbolStack = scene.history.event(step).item
    stack, made = Term(f"stack {x.symbols}", item=x), scene.history.first(x)
    if not x.top:
        says = "The stack is empty, and every word is unread. Only a shift can begin."
        return Move(end, "start", "try the empty stack", says, made=[x])
    [before] = made.antecedents
    if made.line == "shift":
        by = Term(f"“{x.top.label.text}”")
        says = "No reduce can be made, so a word is read."
        if before is not tried:
            says = "The search backs up to the latest stack that had another choice, and shifts."
    else:
        by = Term(rule_text(made.detail), item=Rule(*made.detail[:2]))
        says = "The rule matches the top. Reduces are tried first."
        if times > 1:
            says = f"The rule matches the top. Backing up threw this {x.top.label} away, "
            says += f"so it is built again: {times:,} times now."
    lines = {scene.history.event(at).line for at in range(step + 1, end + 1)}
    if "accept" in lines:
        says = "Only the start symbol is left, and every word is read: this is a parse."
    elif not lines & {"shift", "reduce"}:
        says = "Now no word is left to shift, and no reduce gives anything new: a dead end."
        if end == scene.end and scene.run.tree:
            says = "No choice is left to try. This parse was found on the way."
            return Move(end, "done", f"{action_of(scene, x)}, the last choice", says)
    coming = action_of(scene, x)
    if before is not tried:
        coming = f"back up to the stack {before.symbols}, and {coming}"
    source = Term(f"stack {before.symbols}" if before.top else "the empty stack", item=before)
    return Move(end, made.line, coming, says, [source, by], stack)


def questions(scene: Scene) -> Iterator[Question]:
    """Ask what comes of a rule that is tried, or which stack is tried."""
    for step, (_, x, *_) in scene.history.find("pop")[:MOST_OF_A_KIND]:
        if isinstance(x, SymbolStack):
            waiting = [*scene.history.holds("choices", step - 1)][-4:]
            why = f"The newest choice is {x}: a reduce goes before its stack's shift."
            named = {str(each): Choice(str(each), each is x, why, each) for each in waiting}
            yield Question(step, "pop", "Which stack is tried next?", sorted(named.values()))
        elif step < scene.end:
            right, why = _OUTCOMES[scene.history.event(step + 1).line], scene.narration[step]
            choices = [
                Choice(text, text == right, why) for text in dict.fromkeys(_OUTCOMES.values())
            ]
            left = scene.words(x.position, len(scene.run.job.sentence)).partition(", at vertex")[0]
            prompt = f"Next it tries {_rule(x, x.dot)} on {left}. Then?"
            yield Question(step, "pop", prompt, choices)
