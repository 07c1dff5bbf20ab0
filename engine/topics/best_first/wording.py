"""What the states of greedy and best-first parsing are called, and why each step happens."""

from collections import Counter
from collections.abc import Hashable, Iterable
from functools import cache, partial
from typing import Any, NamedTuple

from ...base.wording import listing, plural, shortened, subscript
from ...models.arc_standard import TOP_FIELDS
from ...models.transitions import NONE, Config, Path, TransitionSystem
from ...run import Run
from ...trace import SLACK, TOLERANCE, Event, History
from ...trace.scores import cost
from ...views.narrator import Narrator, by_name
from ...views.parser_stacks import phrase, phrases_after, stack_after, stack_of_phrases
from ...views.stack_rows import phrases_of
from ..dependency.states import Derivation, DPState, Signature
from .dp_search import left_prefix

_MOST_PHRASES = 4  # in a name
_MOST_LETTERS = 30  # past which a name has one phrase less
_PLACES = "on top", "under that", "third"
_VALUES = {"h": "head “{}”", "w": "head “{}”", "t": "tag {}"}
_VALUES |= {"lct": "a leftmost dependent {}", "rct": "a rightmost dependent {}"}
_CLASSES = {"NN": "noun", "VB": "verb", "IN": "preposition", "DT": "determiner"}
_CLASSES |= {"JJ": "adjective", "RB": "adverb", "PRP": "pronoun"}  # by how a Penn tag begins
_KINDS = {
    "h": "head",
    "w": "head",
    "t": "tag",
    "lct": "dependents’ tags",
    "rct": "dependents’ tags",
}


class Again(NamedTuple):
    """A shifted state of the chart, back in the queue with new left states."""

    state: DPState


def distinct_returns(history: History) -> History:
    """Give the same log, with a state's later turns in the queue as items of their own."""
    if not history.find("push", line="again"):
        return history
    events = [
        event._replace(item=Again(event.item))
        if event.container == "queue" and event.item in history.holds("chart", step)
        else event
        for step, event in history.steps()
    ]
    return History(events, history.priorities)


def signature_text(signature: Signature, config: Config) -> str:
    """Say what a state remembers of this stack, phrase by phrase from the top."""
    i, j, s0, (_, _, s1, (_, _, s2, _)) = config
    if not j:
        return "an empty stack"
    parts = []
    for place, fields, top in zip(_PLACES, signature.fields, (s0, s1, s2), strict=True):
        values = dict(zip(TOP_FIELDS, (top.word, *top[1:]), strict=True))
        kept = [_VALUES[field].format(values[field]) for field in fields if values[field] != NONE]
        if top is s0:
            kept.insert(0, f"words {i + 1}–{j}" if j > i + 1 else f"word {j}")
        if kept or fields:
            parts.append(f"{place}, {listing(kept) if kept and top.head >= 0 else 'nothing'}")
    return "; ".join(parts)


def looked_at(signature: Signature) -> str:
    """Say what a signature keeps of any stack, such as "the tags of the top two phrases"."""
    if getattr(signature, "deep", ()):
        return "the whole stack"
    kinds = dict.fromkeys(_KINDS[field] for fields in signature.fields for field in fields)
    if not kinds:
        return "the words of the top phrase"
    depth = max(k for k, fields in enumerate(signature.fields) if fields)
    what = listing(kind + "s" * (depth > 0 and not kind.endswith("s")) for kind in kinds)
    return f"the {what} of the top {('phrase', 'two phrases', 'three phrases')[depth]}"


def kept_phrases(signature: Signature) -> int:
    """Count the phrases from the top of which a state keeps something. The top always counts."""
    return max(1, sum(map(bool, signature.fields)))


def seen_by_model(run: Run, signature: Signature, x: Any) -> str:
    """Write what the model reads on a stack, if that is only its heads' words or tags."""
    sentence, fields = run.job.system.sentence, [*filter(None, signature.fields)]
    if getattr(signature, "deep", ()) or signature.lacks(run.job.model.features.reads):
        return ""
    if any(set(kept) - {*"hwt"} for kept in fields):
        return ""
    seen = []
    for (*_, head), kept in zip(phrases_of(x.config)[::-1], fields, strict=False):
        tag = shortened((sentence.tags or sentence.words)[head], 9)
        name = next((name for start, name in _CLASSES.items() if tag.startswith(start)), tag)
        seen.append(name if kept == ("t",) else f"“{shortened(sentence.words[head])}”")
    return ", ".join(seen[::-1])


class StackNames:
    """Names each item after the stack of its best derivation, and numbers those that look alike."""

    def __init__(self, system: TransitionSystem, events: Iterable[Event]) -> None:
        self.system = system
        self.phrase = cache(partial(phrase, system.sentence.words, most=5))
        self.names: dict[Hashable, str] = {}
        wins = (event for event in events if event.kind in ("push", "relax"))
        best = {event.item: event.detail for event in wins if not isinstance(event.item, Again)}
        taken: Counter[str] = Counter()
        for item, x in best.items():
            taken[name := self.of(x)] += 1
            self.names[item] = f"{name} (derivation {taken[name]})" if taken[name] > 1 else name

    def plain(self, item: Hashable) -> str:
        return unnumbered(self(item))

    def phrases(self, x: Any, most: int = _MOST_PHRASES + 1) -> list[str]:
        """List the top phrases of a derivation's stack, bottom first."""
        if not self.system.stacks_trees:
            return phrases_after(self.system, x.actions())[-most:]
        found, config = list[str](), x.config
        while config.end and len(found) < most:
            found.append(self.phrase(config.start, config.end, config.top.head))
            config = config.below
        return found[::-1]

    def of(self, x: Any) -> str:
        phrases = self.phrases(x)
        is_long = len(" ".join(phrases[-_MOST_PHRASES:])) > _MOST_LETTERS
        return stack_of_phrases(phrases, _MOST_PHRASES - is_long)

    def __call__(self, item: Any) -> str:
        return f"{self.names[item.state]} again" if isinstance(item, Again) else self.names[item]


def unnumbered(name: str) -> str:
    """Leave out a name's number, where its item is lit and so cannot be mistaken."""
    return name.partition(" (derivation ")[0]


def namer(run: Run) -> StackNames:
    return StackNames(run.job.system, distinct_returns(run.history).events)


def released_names(
    system: TransitionSystem, events: Iterable[Event], signature: Signature | None
) -> dict[Hashable, str]:
    """Give the names, such as `saw[0,3]₂`, by which older lessons ask for items."""
    kept = set(signature.fields[0] if signature else ())
    by_tag = "t" in kept and not {"h", "w"} & kept
    names: dict[Hashable, str] = {}
    taken: Counter[str] = Counter()
    for event in events:
        item, x = event.item, event.detail
        if item in names or item is None:
            continue
        if isinstance(item, Again):
            names[item] = f"{names[item.state]} again"
            continue
        if x.action < 0:
            name = "start"
        elif system.stacks_trees:
            i, j, top, _ = x.config
            name = f"{top.tag if by_tag else top.word}[{i},{j}]"
        else:
            last = system.sentence.words[stack_after(system, x.actions()).j - 1]
            name = f"{system.actions[x.action]} at {last}"
        taken[name] += 1
        names[item] = name + subscript(taken[name]) * (taken[name] > 1)
    return names


def push(n: Narrator) -> str:
    x = n.event.detail
    if n.event.line == "start":
        return "The search starts from the empty stack, at cost 0, with every word unread."
    if n.event.line == "again":
        return (
            f"{n.name(x.state)} has a new left state, {n.name(x.left.state)}. Its "
            f"reduces cannot cost under {cost(x.score)}, so they wait for this entry's pop."
        )
    return f"{_how(n)}: {n.item}, at {_sum(x)}."


def _how(n: Narrator) -> str:
    x = n.event.detail
    action = n.run.job.system.actions[x.action]
    if not n.run.job.system.stacks_trees:
        return f"Try {action} after {n.name(x.parent)}"
    if action.move == "shift":
        return f"Shift “{x.config.top.word}” onto {n.name(n.event.antecedents[0])}"
    if isinstance(x, Path):
        assert x.parent
        s1, s0 = x.parent.config.below.top, x.parent.config.top
    else:
        s1, s0 = x.left.config.top, x.right.config.top
    head, dependent = (s0, s1) if action.move == "left" else (s1, s0)
    arc = f"makes “{dependent.word}” {action.label or 'a dependent'} of “{head.word}”"
    if isinstance(x, Path):
        return f"Reduce {action.move} {arc}"
    left, right = map(n.name, n.event.antecedents)
    return f"{n.event.line.capitalize()} expansion joins {left} and {right}, and {arc}"


def _sum(x: Any) -> str:
    """Write out the sum that gives a derivation's cost."""
    if isinstance(x, Path):
        assert x.parent
        return f"cost {cost(x.parent.score)} + {cost(x.score - x.parent.score)} = {cost(x.score)}"
    terms = [f"{cost(x.left.score)}", f"shift {cost(-x.left.shift)}"]
    if x.right:
        terms += [f"inside {cost(-x.right.inside)}"]
        terms += [f"reduce {cost(dict(x.right.reduces)[x.action])}"]
    if (
        x.right
        and abs(left_prefix(x.left, x.right) - dict(x.right.reduces)[x.action] - x.prefix) > SLACK
    ):
        return f"prefix cost {cost(x.score)}"
    return f"prefix cost {' + '.join(terms)} = {cost(x.score)}"


def pop(n: Narrator) -> str:
    x = n.event.detail
    rivals = len(n.waiting) - 1
    among = f"the cheapest of {rivals + 1:,} waiting" if rivals else "the only one waiting"
    if isinstance(n.event.item, Again):
        return (
            f"{n.item} is {among}, at {cost(x.score)}. Its delayed right expansion is due: its "
            "new left states reduce with every charted state that starts with this word."
        )
    if isinstance(x, Derivation):
        return f"{n.item} is {among}: prefix cost {cost(x.score)}, inside cost {cost(-x.inside)}."
    return f"{n.item} is {among}, at cost {cost(x.score)}, so its actions are tried next."


def enter(n: Narrator) -> str:
    x = n.event.detail
    why = (
        "Only pruned derivations could beat it"
        if n.run.job.options.get("bound")
        else "Nothing left costs less"
    )
    return f"{n.item} enters the chart at {cost(x.score)}. {why}, so it is expanded just this once."


def merge(n: Narrator) -> str:
    x = n.event.detail
    known = _before(n)
    where = "in the chart" if n.event.container == "chart" else "in the queue"
    gap = x.score - known.score
    verdict = "is cheaper" if gap > TOLERANCE else "loses" if gap < -TOLERANCE else "ties"
    parts = listing(map(n.name, n.event.antecedents))
    how = f"Reducing {parts}" if x.right else f"Shifting from {parts}"
    lefts = "" if x.right else f" {parts} is noted as one more state that can lie under it."
    return (
        f"{how} reaches {n.item}, already {where} with the same signature. "
        f"At {cost(x.score)} against {cost(known.score)}, the newcomer {verdict}.{lefts}"
    )


def relax(n: Narrator) -> str:
    x = n.event.detail
    beaten = _before(n)
    if abs(x.score - beaten.score) <= TOLERANCE:
        change = f"inside cost from {cost(-beaten.inside)} to {cost(-x.inside)}"
    else:
        change = f"prefix cost from {cost(beaten.score)} to {cost(x.score)}"
    return f"{n.item} takes the new derivation, which changes its {change}."


def _before(n: Narrator) -> Any:
    """Give the derivation that the step's item had until now."""
    return (n.history.best(n.event.item, n.step - 1) or n.event).detail


def prune(n: Narrator) -> str:
    if n.event.kind == "phase":
        furthest = f"{n.item}, which got furthest"
        return f"The bound has emptied the queue. The search resumes from {furthest}."
    return (
        f"The queue may hold {plural(n.run.job.options['bound'], 'item')}. Its worst, {n.item} at "
        f"{n.score}, is dropped, and the best parse may go with it."
    )


def goal(n: Narrator) -> str:
    found = f"{n.item} is a whole tree, at cost {n.score}."
    if n.run.job.options.get("bound") or not n.run.algorithm.exact:
        return f"{found} A cheaper one may have been pruned."
    return f"{found} Everything still waiting costs at least as much."


def greedy_pop(n: Narrator) -> str:
    if n.event.item.parent is None:
        return "The parser takes up the empty stack."
    action = n.run.job.system.actions[n.event.item.action]
    return f"Greedy takes {action} and reaches {n.item} at {n.score}. It never goes back."


def greedy_prune(n: Narrator) -> str:
    least = cost(max(path.score for path in n.waiting))
    return (
        f"{n.item} costs {n.score} and the cheapest choice {least}, so greedy drops it, with "
        "every parse that it leads to."
    )


BEST_FIRST = by_name(push, pop, enter, merge, relax, prune, goal)
GREEDY = by_name(push, greedy_pop, greedy_prune, goal)
