"""The moves that parsers with an agenda of edges share, and the names of their active edges."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence, Set
from dataclasses import replace
from functools import cache
from itertools import islice

from ...base.wording import around_dot, listing, plural
from ...grammar import EMPTY, Edge, Symbol, Terminal
from ...run import Run
from ...trace import TOLERANCE, Event
from ...views.moves import Move, Term, against_next_best, arrival, term_of
from ...views.narrator import Namer
from ...views.scene import Scene
from .automata import Automata, RuleState
from .edges import Traversal

_MOST_LETTERS = 44  # of the rules that one conclusion lists
_MOST_ENDINGS = 3  # that an active edge lists
_MOST_COUNTED = 100


def edge_names(run: Run) -> Namer:
    """Name an active edge by its rule, or by its rules if it stands for several."""
    automata = next((fact for fact in run.trace.facts if isinstance(fact, Automata)), None)
    possible = automata.possible_starts(run.job.lattice) if automata else []

    @cache
    def name(item: Hashable) -> str:
        if isinstance(item, Traversal):
            return f"{name(item.active)} + {name(item.passive)}"
        if isinstance(item, Edge) and isinstance(item.label, RuleState):
            return f"{_rules(item.label, possible[item.end])} [{item.start},{item.end}]"
        return str(item)

    return name


def _rules(state: RuleState, possible: Set[Symbol]) -> str:
    """Write `VP → V • (NP | PP)`. Of many endings, give those that suit the next word."""
    read = str(state).partition(" •")[0].replace("| …)", "| others)")
    endings = list(islice(_endings(state, state.moves), _MOST_COUNTED))
    if len(endings) == 1:
        return f"{read} • {endings[0]}"
    if len(endings) > _MOST_ENDINGS:
        firsts = [symbol for symbol in state.moves if symbol in possible] or [*state.moves][:1]
        shown = [next(_endings(state, [first])) for first in firsts[:_MOST_ENDINGS]]
        more = "many" if len(endings) == _MOST_COUNTED else len(endings) - len(shown)
        endings = [*shown, f"{more} more"]
    return f"{read} • ({' | '.join(endings)})"


def _endings(state: RuleState, firsts: Iterable[Symbol]) -> Iterator[str]:
    """Yield the ways to complete a rule from this state, by way of these next symbols."""
    pending: list[tuple[RuleState, tuple[Symbol, ...]]]
    pending = [(state.moves[first][0], (first,)) for first in reversed([*firsts])]
    while pending:
        state, symbols = pending.pop()
        if state.accept is not None:
            yield " ".join(around_dot((), [*map(_shown, symbols)])[1:])
        pending += [(to, (*symbols, symbol)) for symbol, (to, _) in reversed(state.moves.items())]


def _shown(symbol: Symbol) -> str:
    return "ε" if symbol == EMPTY else str(symbol)


def finish(
    scene: Scene, step: int, noun: str = "", figure: Callable[[Event], float] | None = None
) -> Move:
    """Make the move that takes an edge from the agenda, where it is ranked by `figure`."""
    history, event = scene.history, scene.history.event(step)
    rank, noun = figure or (lambda e: e.score or 0.0), noun or scene.run.measure.noun
    waiting = history.holds(event.container, step)
    best = max((rank(history.event(since)) for since in waiting.values()), default=None)
    own = rank(history.best(event.item, step) or event)
    top = "lowest" if scene.run.measure.noun == "cost" else "highest"
    if best is None:
        says = "It was the only edge on the agenda"
    elif not scene.run.shows_scores:
        says = "It was first on the agenda"
    elif best > own + TOLERANCE:
        says = f"Another edge has a better {noun}, but this run’s order puts it first"
    elif best > own - TOLERANCE:
        says = f"Its {noun} tied for the {top}, and it had waited longest"
    else:
        says = f"Its {noun} was the {top} on the agenda"
    end, verb = step, "to chart"
    while end < scene.end and history.event(end + 1).line in ("enter", "goal", "fundamental"):
        end += 1
        verb = "done" if history.event(end).kind == "goal" else verb
    if verb == "done":
        says = "The start symbol over the whole input leaves the agenda, so the search stops."
    elif isinstance(label := event.item.label, RuleState):
        wanted = listing(map(_shown, label.moves), 3, "or")
        says += f". So it enters the chart, and waits for {wanted}."
    else:
        says += f". So {scene.words(*event.item.span)} enters the chart"
        says += "." if event.item.is_word else f", as {label}."
    conclusion = term_of(scene, event.item, step)
    move = Move(end, verb, f"move {conclusion.label} to the chart", says, (), conclusion)
    return move if figure else against_next_best(scene, step, move)


def predict(scene: Scene, steps: Sequence[int], cause: Edge | None, says: str) -> Move:
    """Make one move of the rules that an edge calls for, or that the parser starts with."""
    items = [scene.history.event(step).item for step in steps]
    terms = [term_of(scene, item, steps[-1]) for item in items]
    conclusion = terms[0]
    if len(terms) > 1:
        label = " and ".join(f"{term.label} {term.figure}".strip() for term in terms)
        if len(label) > _MOST_LETTERS:
            categories = dict.fromkeys(scene.name(item).partition(" →")[0] for item in items)
            label = f"{plural(len(terms), 'rule')} for {listing(categories, 4)}"
        conclusion = Term(label)
    if cause is None:
        coming = f"predict the rules for {scene.run.job.grammar.start}"
        return Move(steps[-1], "start", coming, says, (), conclusion, made=items)
    premise = Term(scene.name(cause), item=cause)
    coming = f"predict rules from {premise.label}"
    return Move(steps[-1], "predict", coming, says, [premise], conclusion, made=items)


def advance(scene: Scene, step: int, verb: str, symbol: Symbol, whole: str = "") -> Move:
    """Make the move in which a dot passes a symbol. `whole` is the category that this completes."""
    event = scene.history.event(step)
    waiting, found = event.antecedents[0], event.antecedents[-1]
    if isinstance(symbol, Terminal):
        thing = f"“{symbol.text}”" if symbol.text else "the empty word"
        verb, coming = "scan", f"scan {thing} with {scene.name(waiting)}"
        says = f"The rule wants {thing}, which comes next."
    else:
        coming = f"{verb} {scene.name(waiting)} with {scene.name(found)}"
        says = f"The rule wants {symbol}, and one is found over {scene.words(*found.span)}."
    if whole:
        says += f" So {scene.words(*event.item.span)} is a whole {whole}."
    else:
        says += " So the dot moves over it."
    move = arrival(scene, step, verb, coming, says=says if event.kind == "push" else "")
    if found.is_word and not move.premises[-1].figure:  # a word that never waited on an agenda
        words = scene.run.job.lattice.words
        heard = next(
            (w.logprob for w in words if w[:2] == found.span and w.text == found.label.text), 0
        )
        word = replace(move.premises[-1], figure=scene.show(heard))
        move = replace(move, premises=[*move.premises[:-1], word])
    return move
