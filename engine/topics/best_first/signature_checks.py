"""Whether a signature is safe: the conditions of Theorem 3, and the tab that shows them."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from ...base.wording import listing, plural
from ...grammar import Sentence
from ...models.arc_standard import DEPTH, TOP_FIELDS, ArcStandard, Top
from ...models.transitions import TransitionSystem
from ...proofs.checks import Check, ProofVerdict, same
from ...proofs.stack_oracle import StackOracle, WholeStack
from ...run import Run
from ...trace.scores import cost
from ...views.draw.panels import Element, Panel, Tab, Table
from ...views.draw.picture import Picture
from ...views.parser_stacks import draw_partial_parses
from ...views.proofs.words import FindingWriter, marked
from ...views.scene import Scene
from ..dependency.states import Signature
from .statements import (
    BOUNDED,
    HORIZONTAL,
    HORIZONTAL_READ,
    SAFE_SIGNATURE,
    VERTICAL,
    VERTICAL_PRINTED,
    VERTICAL_READ,
)

FeatureFunction = Callable[[Top], Hashable]
StackKey = Callable[[WholeStack], Hashable]

_DEPTHS = 4, 8, 16  # of the stacks on which a signature is measured

_CONDITIONS = (
    SAFE_SIGNATURE,
    BOUNDED,
    HORIZONTAL,
    VERTICAL,
)


def check_features(
    oracle: StackOracle, signature: Signature, reads: Collection[str]
) -> list[Check]:
    """Test the signature that merged. What the model itself reads is a rival, which may fail."""
    trees = list({_top(stack): stack for stack in reversed(oracle.stacks[1:])}.values())[::-1]
    joins = {(_top(s), *map(_top, s.parts)): s for s in reversed(oracle.stacks) if s.parts}
    joined = list(joins.values())[::-1]
    kept = [signature.f0, signature.f1, signature.f2]
    read = [_as_read(k, reads) for k in range(DEPTH)]

    horizontal, vertical = Check(HORIZONTAL), Check(VERTICAL)
    _horizontal(horizontal, trees, kept)
    _horizontal(horizontal.rival(HORIZONTAL_READ), trees, read)
    _vertical(vertical, joined, kept[0])
    _vertical(vertical.rival(VERTICAL_PRINTED), joined, kept[0], backwards=True)
    _vertical(vertical.rival(VERTICAL_READ), joined, read[0])
    return [_bounded(signature, oracle.system), horizontal, vertical]


def _top(stack: WholeStack) -> Top:
    top: Top = stack.config.top
    return top


def _as_read(k: int, reads: Collection[str]) -> FeatureFunction:
    atoms = {*reads, *(("s0h", "s1h") if "d" in reads else ())}
    places = [place for place, field in enumerate(TOP_FIELDS) if f"s{k}{field}" in atoms]
    return lambda top: tuple(top[place] for place in places)


def _witness(
    check: Check, stacks: Iterable[WholeStack], given: StackKey, then: StackKey
) -> tuple[str, str] | None:
    """Seek two trees that agree on `given` but not on `then`."""
    first: dict[Hashable, WholeStack] = {}
    for stack in stacks:
        other = first.setdefault(given(stack), stack)
        check.instances += other is not stack
        if then(other) != then(stack):
            return other.tree(), stack.tree()
    return None


def _horizontal(
    check: Check, trees: Sequence[WholeStack], features: Sequence[FeatureFunction]
) -> None:
    def at(k: int) -> StackKey:
        return lambda stack: features[k](_top(stack))

    for k in range(DEPTH - 1):
        if pair := _witness(check, trees, at(k), at(k + 1)):
            check.note(
                0,
                False,
                "{} and {} look alike as s{}, but differ as s{}.",
                *pair,
                k,
                k + 1,
                instances=0,
            )
            return
    if check.instances:
        kinds = plural(len(trees), "kind of tree", "kinds of tree")
        check.note(0, True, "True of all {} over these words.", kinds, instances=0)


def _vertical(
    check: Check, joined: Sequence[WholeStack], f: FeatureFunction, backwards: bool = False
) -> None:
    def leftwards(stack: WholeStack) -> bool:
        return _top(stack).head == _top(stack.parts[1]).head

    def parts(stack: WholeStack) -> Hashable:
        return leftwards(stack), *(f(_top(part)) for part in stack.parts)

    def whole(stack: WholeStack) -> Hashable:
        return leftwards(stack), f(_top(stack))

    if backwards and (pair := _witness(check, joined, whole, parts)):
        check.note(0, False, "{} and {} look alike, but their parts differ.", *pair, instances=0)
    elif not backwards and (pair := _witness(check, joined, parts, whole)):
        check.note(0, False, "{} and {} differ, though their parts look alike.", *pair, instances=0)
    elif check.instances:
        ways = plural(len(joined), "way")
        check.note(0, True, "True of all {} to join two trees over these words.", ways, instances=0)


def _bounded(signature: Signature, system: TransitionSystem) -> Check:
    """The sentence may be short, so its words are repeated to make ever deeper stacks."""
    check, given, longest = Check(BOUNDED), system.sentence, max(_DEPTHS)
    repeated = Sentence(
        (given.words * longest)[:longest], tags=((given.tags or ()) * longest)[:longest]
    )
    deep, sizes = ArcStandard(repeated, system.actions), []
    config = deep.start()
    for depth in range(1, longest + 1):
        config = deep.shift(config)
        sizes += [_size(signature.state(config))] if depth in _DEPTHS else []
    text = "Shift {} words of “{} …”, and the signature keeps {} values. "
    holds = sizes[0] == sizes[-1]
    text += "It does not grow." if holds else "It grows with the stack, so no constant bounds it."
    values = listing(_DEPTHS), " ".join(repeated.words[:3]), listing(sizes)
    check.note(0, holds, text, *values, instances=len(_DEPTHS))
    return check


def _size(value: Any) -> int:
    return sum(map(_size, value)) if isinstance(value, tuple) else value is not None


class Confusion(NamedTuple):
    """Two stacks with one signature, and each action's cost for them after some `shifts`."""

    stacks: tuple[WholeStack, WholeStack]
    shifts: int
    costs: tuple[list[tuple[int, float]], list[tuple[int, float]]]


def safe_signature(oracle: StackOracle, signature: Signature) -> Check:
    """A shift moves the top trees down, where the model may read more of them."""
    check, system = Check(SAFE_SIGNATURE), oracle.system
    first: dict[Hashable, WholeStack] = {}
    pairs = [(first.setdefault(signature.state(s.config), s), s) for s in oracle.stacks]
    pairs = [(one, other) for one, other in pairs if one is not other]

    def costs(stack: WholeStack, shifts: int) -> list[tuple[int, float]]:
        config = stack.config
        for _ in range(min(shifts, system.n - config.end)):
            config = system.apply(config, system.legal(config)[0])
        return oracle.costs(config)

    for shifts in range(DEPTH):
        for one, other in pairs:
            both = costs(one, shifts), costs(other, shifts)
            for (action, own), (_, rival) in zip(*both, strict=True):
                if not same(own, rival):
                    after = f"after {plural(shifts, 'more shift')}, " if shifts else ""
                    text = "It confuses the stacks {} and {}: {}{} costs {} for the first, "
                    text += "and {} for the second."
                    values = after, system.actions[action].move, -own, -rival
                    about = Confusion((one, other), shifts, both)
                    check.note(
                        0, False, text, one, other, *values, about=about, instances=len(pairs)
                    )
                    return check
    if pairs:
        text = "It merges {} of the {} over these words into others, and each has the same costs."
        check.note(
            0,
            True,
            text,
            f"{len(pairs):,}",
            plural(len(oracle.stacks), "stack"),
            instances=len(pairs),
        )
    return check


def signature_tab(run: Run, verdict: ProofVerdict, words: FindingWriter) -> Tab:
    signature, reads = run.fact(Signature), run.job.model.features.reads
    text = f"States merge on {listing(['their span', *signature.features], 16)}. "
    if lacking := signature.lacks(reads):
        text += f"The model also needs {listing(lacking, 15)}."
    else:
        text += "That includes all that the model needs."
    table = Table(rows=[[Element("The signature", style="strong"), text]])
    checks = [check for check in verdict.checks if check.statement in _CONDITIONS]
    for check in checks:
        title = check.statement.title.replace(" ", "\N{NO-BREAK SPACE}")
        table.rows.append([Element(title, style="strong"), _result(check, words)])
    panels = [Panel("Is the merge safe on this sentence?", table, weight=1)]
    for finding in checks[0].violations:
        both = _confused(run, finding.about)
        panels.append(Panel("Two stacks that it takes for one state", both, weight=1.3))
    return Tab("Signature", panels, "column", wide=True)


def _result(check: Check, words: FindingWriter) -> Element:
    if check.findings:
        return Element().at(0, *marked(check.findings[0], words))
    unknown = f"Not checked: {check.skipped}." if check.skipped else "Nothing to check."
    return Element().at(0, "faded", unknown)


def _confused(run: Run, confusion: Confusion) -> Picture:
    """Draw the two stacks, each with those of its costs that differ from the other's."""
    system = run.job.system
    lead = f"After {plural(confusion.shifts, 'more shift')}, " if confusion.shifts else "Here "
    remarks = []
    for own, other in (confusion.costs, confusion.costs[::-1]):
        differing = [a for a, b in zip(own, other, strict=True) if not same(a[1], b[1])]
        costs = (f"{system.actions[a].move} costs {cost(-score)}" for a, score in differing)
        remarks.append(f".  {lead}{listing(costs)}.")
    return draw_partial_parses(system, *(s.actions() for s in confusion.stacks), remarks=remarks)


def proof_tabs(scene: Scene, verdict: ProofVerdict, words: FindingWriter) -> list[Tab]:
    """Add the Signature tab where the signature is not the model's own."""
    checked = any(check.statement == SAFE_SIGNATURE for check in verdict.checks)
    return [signature_tab(scene.run, verdict, words)] if checked else []
