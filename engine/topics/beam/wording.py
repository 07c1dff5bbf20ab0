"""What each event of a beam search means, in words. The narrator's context is the two records."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, get_args

from ...base.wording import large_count, plural, quoted, shortened
from ...trace import TOLERANCE, Kind
from ...trace.scores import COST
from ...views.moves import Move, Term
from ...views.narrator import Narrator
from ...views.parser_stacks import stack_of_phrases
from ..best_first.wording import signature_text
from ..dependency.states import Signature
from .record import Hypothesis, Record, Round, below
from .stacks_view import MOST_DRAWN, drawn_tops

_LOST = "No stack that could become the right tree (★) is good enough to stay."
_MOST_LETTERS = 60  # of a signature


def _move(own: Record, way: Any) -> str:
    act, parent = own.act(way), own.code(own.parent(way))
    if act.move == "shift":
        return f"shifting “{act.word}” onto {parent}"
    if act.move == "reduce":
        return f"popping “{act.word}”, which has its head, off {parent}"
    role = f"the {act.label}" if act.label else "a dependent"
    return f"making “{act.word}” {role} of “{act.head}” in {parent}"


def _opening(own: Record, way: Any) -> str:
    text = _move(own, way)
    return text[0].upper() + text[1:]


def push(n: Narrator, own: Record, x: Hypothesis) -> str:
    if not x.step:
        return (
            f"Start with the empty stack. Each step keeps the best {n.run.job.options['width']:,}."
        )
    if own.merging:
        state, score = n.item, own.measure.show(n.event.detail.score)
        made = f"{_opening(own, n.event.detail)} gives a new state"
        return f"{made}, {state}, with {own.measure.noun} {score}."
    under = [f"the top of {n.name(tail.item)}" for tail in x.tails] or ["the empty stack"]
    figure = f"{own.measure.noun} {own.measure.show(x.score)}"
    values = plural(own.values_copied(x), "value")
    text = f"{_opening(own, x.best)} gives {n.item}, with {figure}. "
    text += f"Copying the stack and its arcs writes {values}; the TSS adds a cell"
    if twin := own.twins.get(n.step):
        return f"{text}. A GSS would merge it with {own.code(twin)}."
    return f"{text}, which points to {under[0]}."


def merge(n: Narrator, own: Record, x: Hypothesis) -> str:
    z = n.event.detail
    scores = f"{own.measure.show(z.score)} against {own.measure.show(n.known(x.item))}"
    signature = n.run.fact(Signature)
    lacks = signature.lacks(n.run.job.model.features.reads)
    what = "their signature" if lacks else "all that the model reads"
    alike = shortened(signature_text(signature, z.config), _MOST_LETTERS)
    text = f"{_opening(own, z)} also reaches {own.code(x)}, with {own.measure.noun} {scores}. "
    text += f"The two agree in {what} ({alike}), so "
    if not z.right:
        return text + "both stacks go on under one top."
    if z.score > n.known(x.item) + TOLERANCE:
        return text + "they share one place in the beam."
    return text + "the newcomer can never win."


def relax(n: Narrator, own: Record, x: Hypothesis) -> str:
    change = f"from {own.measure.show(n.known(x.item))} to {own.measure.show(n.event.detail.score)}"
    verb = "falls" if own.measure == COST else "rises"
    return f"{n.item} {verb} {change}: the new derivation is now its best."


def pop(n: Narrator, own: Record, x: Hypothesis) -> str:
    beam = own.rounds[x.step].kept
    place = f"number {x.rank + 1:,} of {len(beam):,} in the beam"
    text = f"Extend {n.item}, {place}, with {own.measure.noun} {own.measure.show(x.score)}."
    if len(x.tails) > 1:
        return f"{text} Any of {len(x.tails)} states can lie under it, so it reduces with each."
    if own.run.job.options.get("lazy"):
        return f"{text} Its actions are scored, but only those that survive are made."
    return text


def prune(n: Narrator, own: Record, x: Hypothesis) -> str:
    cut, worse = n.event.detail.score, "over" if own.measure == COST else "under"
    mine, least = own.measure.show(x.score), own.measure.show(cut)
    why = f"its {mine} is {worse} {least}, the cut-off at width {n.run.job.options['width']:,}"
    if x.score > cut - TOLERANCE:
        why = f"it ties with the cut-off, {least}, but came later"
    elif own.measure.show(x.score) == own.measure.show(cut):
        why = f"it is just {worse} the cut-off, {own.measure.show(cut)}"
    text = f"Drop {n.item}: {why}."
    if not x.built:
        return f"{text} It was never built, so nothing was copied."
    if not own.merging:
        return f"{text} Copying it was wasted."
    return f"{text} With it go {large_count(x.stacks)} stacks." if x.stacks > 1 else text


def goal(n: Narrator, own: Record, x: Hypothesis) -> str:
    return (
        f"{n.item} is the best whole tree in the last beam, with {own.measure.noun} "
        f"{own.measure.show(x.score)}. Its arcs are read off by going back through its actions."
    )


def phase(n: Narrator, own: Record, other: Record | None) -> str:
    step = own.nodes[n.event.detail[0]].step
    now = own.rounds[step]
    size = plural(len(now.kept), *(("state",) if own.merging else ("hypothesis", "hypotheses")))
    leader = f"{n.name(now.kept[0].item)} at {own.measure.show(now.kept[0].score)}"
    text = f"After step {step} the beam holds {size}, led by {leader}."
    if not other or step >= len(other.rounds):
        return text
    if now.stacks > len(now.kept):
        states = plural(len(now.kept), "state")
        text += f" By merging, the GSS holds {large_count(now.stacks)} stacks in {states}."
    if other.lost == step:
        text += f" ☆ The {'DP' if other.merging else 'plain'} beam loses the gold tree."
    return text


_SENTENCES = {each.__name__: each for each in (push, merge, relax, pop, prune, goal)}


def _narrate(n: Narrator) -> str:
    own, other = n.context
    if n.event.kind == "phase":
        text = phase(n, own, other)
    else:
        text = _SENTENCES[n.event.kind](n, own, own.nodes[n.event.item])
    return f"☆ The gold tree falls off the beam. {text}" if n.step - 1 == own.fate.lost else text


BEAM = dict.fromkeys(get_args(Kind), _narrate)


def _cut(own: Record, now: Round, move: Move) -> Move:
    """Set the worst candidate that stays against the best that is dropped."""
    dropped, show = now.ranked[len(now.kept) :], own.measure.show
    if not dropped:
        return move
    last, first = now.kept[-1].score, dropped[0].score
    noun, sign = own.measure.noun, "<≤" if own.measure == COST else ">≥"
    kept = Term("the last one kept", f"{noun} {show(last)}", now.kept[-1].item)
    lost = Term("the first one dropped", f"{noun} {show(first)}")
    relation = sign[show(last) == show(first)]
    return replace(move, premises=[lost], conclusion=kept, relations=[relation])


def _survivors(own: Record, now: Round) -> str:
    kept, tried = len(now.kept), len(now.nodes)
    best = "cheapest" if own.measure == COST else "best"
    width = own.run.job.options["width"]
    tries = f"Trying every action gives {plural(tried, 'stack')}."
    if tried == kept:
        return f"{tries} The beam has room for {width:,}, so none is dropped."
    is_tied = own.merging and now.ranked[kept].score > now.kept[-1].score - TOLERANCE
    return f"{tries} The {kept:,} {best} stay." + " A tie goes to the earlier." * is_tied


def _about_cells(own: Record, now: Round, move: Move) -> Move:
    """Say what the drawn stacks do, and why some of them need only one top."""
    drawn = drawn_tops(own, now)
    merged = max(drawn, key=lambda x: len(x.ways))
    if merged.ways[1:] and own.act(merged.best).move == "shift":
        return _merging(own, merged, move)
    [(top, most)] = Counter(map(own.graph_cell, drawn)).most_common(1)
    if most < 2:
        return (
            _unmerged(own, now, move, drawn)
            if own.merging
            else _about_bottom(own, now, move, drawn)
        )
    act, which = own.act(top.best), f"{'all ' * (most == len(drawn))}{most} stacks"
    so = "DP does the work just once" if own.merging else "the graph keeps just one"
    says = f"{which.capitalize()} {act}, so their tops are equal.\n"
    says += f"What a stack does next depends only on {_seen(own)}. So {so}."
    return replace(move, verb=_verb(own, [top]), says=says)


def _about_ranks(own: Record, now: Round, move: Move) -> Move:
    source = "The model gives each action a cost: low means likely."
    if own.measure != COST:
        source = f"The model gives each action a {own.measure.noun}."
    return replace(move, verb="extend", says=f"{_survivors(own, now)}\n{source}")


def _unmerged(own: Record, now: Round, move: Move, drawn: Sequence[Hypothesis]) -> Move:
    """Light the cells that the drawn stacks have joined, and say why DP keeps them apart."""
    joined = [x.best for x in drawn if x.best.right]
    used = [part.state for x in joined for part in (x.left, x.right)]
    width = own.run.job.options["width"]
    best = "cheapest" if own.measure == COST else "best"
    does = f"Every stack tries every action, and at most the {width:,} {best} results stay."
    says = "The tops drawn here all differ, so they stay apart."
    return replace(move, says=f"{does}\n{says}", used=used)


def _about_bottom(own: Record, now: Round, move: Move, drawn: Sequence[Hypothesis]) -> Move:
    """Light the cells that all the drawn stacks begin with, if there are any."""
    shared = set.intersection(*({*below([x])} for x in drawn)) if drawn[1:] else set()
    bottom = sorted(shared, key=lambda x: x.end)
    if not bottom:
        return replace(move, says=_survivors(own, now))
    words = quoted(own.words[: bottom[-1].end], 4)
    says = f"Each stack takes its own action, but all still begin with {words}."
    says += f"\nThe copies store that {len(drawn)} times, and the tree only once."
    return replace(move, says=says, used=[x.item for x in bottom])


def _verb(own: Record, stacks: Iterable[Hypothesis]) -> str:
    verbs = {str(own.act(x.best)).split()[0] for x in stacks}
    return "extend" if len(verbs) > 1 else verbs.pop()


def _seen(own: Record) -> str:
    """Say how much of a stack decides whether it merges."""
    signature = own.run.fact(Signature, Signature(own.run.job.model.features.reads))
    depth = max((k for k, fields in enumerate(signature.fields) if fields), default=0)
    return ("the top cell", "the top two cells", "the top three cells")[depth]


def moves(own: Record, about_cells: bool) -> Iterator[Move]:
    """Yield a move for each step, in which the whole beam is extended and cut back.

    A card is about stacks that share a top, if the cells are the story, or else about the cut.
    """
    for number, now in enumerate(own.drawn):
        if not now.ends:
            return
        if not number:  # the start passes with the first shift
            continue
        made = [x.item for x in now.kept]
        move = Move(now.ends, _verb(own, now.kept), _coming(own, now), made=made)
        if own.system.stacks_trees and number < 3 and not now.nodes[1:]:
            says = "Before this move, the only stack had nothing to join. So it had to shift."
            yield replace(move, says=says)
        elif own.lost == number:
            yield replace(_cut(own, now, move), says=_LOST)
        else:
            yield (_about_cells if about_cells else _about_ranks)(own, now, move)
    for step, event in own.run.history.find("goal") if len(own.rounds) <= len(own.drawn) else ():
        says = "Each stack is now one whole tree, and the best is returned."
        best = _term(own, own.nodes[event.item])
        yield Move(step, "done", "return the best tree", says, conclusion=best)


def _term(own: Record, x: Hypothesis) -> Term:
    phrases = [own.phrase(each, 3) for each in own.tops(x)]
    return Term(stack_of_phrases(phrases, 2), own.measure.show(x.score), x.item)


def _coming(own: Record, now: Round) -> str:
    tried = [own.act(x.best) for x in now.nodes]
    words = dict.fromkeys(act.word for act in tried if act.move == "shift")
    ways = [f"shifts “{word}”" for word in words]
    if words and len({own.parent(x.best).end for x in now.nodes}) > 1:
        ways = ["shifts its next word"]
    ways += (
        ["joins its top two phrases" if own.system.stacks_trees else "adds an arc"]
        if any(act.head and act.move != "reduce" for act in tried)
        else []
    )
    ways += ["pops one"] if any(act.move == "reduce" for act in tried) else []
    return f"each stack {', or '.join(ways)}"


def _merging(own: Record, x: Hypothesis, move: Move) -> Move:
    """Put the stacks that reach one state over that state."""
    act = own.act(x.best)
    says = f"The model sees only {_seen(own)}, so they now look the same to it, and merge."
    one = Term(f"one shared top, [{own.phrase(x)}]", "", x.item)
    premises = [Term(plural(len(x.ways), "stack")), Term(str(act))]
    under = [way.left.state for _, way in x.ways[:MOST_DRAWN]]
    return replace(
        move, verb="merge", says=says, premises=premises, conclusion=one, made=(), used=under
    )
