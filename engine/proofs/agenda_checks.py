"""Klein and Manning's three theorems and three conditions, on the agenda parser's log."""

import math
from functools import partial
from itertools import pairwise
from typing import Any

from ..grammar import EMPTY, Edge, Lattice
from ..grammar.edge import children
from ..parsers.chart.automata import Automata, RuleState
from ..parsers.chart.semirings import Semiring
from ..run import Run
from ..wording import plural, probability
from . import arguments, statements
from .categorical import categorical_edges
from .chains import chains_of
from .checks import Check, Proof, ProofVerdict, Truth, same, under
from .edge_checks import (
    EdgeTruth,
    Steps,
    agenda_order,
    check_answer,
    conservative,
    correct_when_finished,
)
from .edge_oracle import EdgeOracle
from .orders import order_of
from .rule_witnesses import rule_witness_check


def verify_agenda(run: Run) -> ProofVerdict:
    """A passive edge is scored from the rules as written, and an active one from its automaton."""
    verdict, written = check_answer(run)
    initial = [state for states in run.fact(Automata).initial.values() for state in states]
    oracle = EdgeOracle(initial, run.job.lattice, run.fact(Semiring).word)
    verdict.truth = truth = EdgeTruth(oracle, run.job.goal, binary=True)
    truth.scores |= {
        edge: written.score.get(edge, -math.inf) for edge in oracle.score if not edge.is_active
    }
    steps, order = list(run.history.steps()), order_of(run)
    verdict.find_chains = lambda: chains_of(run, truth)
    verdict.checks[:0] = [
        correct_when_finished(steps, truth),
        agenda_order(steps, order),
        rule_introduction(steps, truth),
        rule_witness_check(run, truth),
        word_introduction(steps, run.job.lattice),
        conservative(steps, truth),
        no_score_gain(steps, initial),
        same_edges(steps, run),
        b_paths(steps, run, truth),
    ]
    return verdict


def word_introduction(steps: Steps, lattice: Lattice) -> Check:
    check = Check(statements.WORD_INTRODUCTION)
    unseen = dict.fromkeys(Edge.of_word(word) for word in lattice.words)
    for step, event in steps:
        if event.kind == "push":
            unseen.pop(event.item, None)
        elif event.line == "finish":
            _, i, j = edge = event.item
            if late := [word for word in unseen if i <= word.start and word.end <= j]:
                text = "{} is being finished, but the word {} inside it is still to come."
                check.note(step, False, text, edge, late[0])
            else:
                check.note(step, True, "Every word between {} and {} has been discovered.", i, j)
    return check


def rule_introduction(steps: Steps, truth: Truth) -> Check:
    """In the form that the proof uses. A parse that waits for a word is Definition 6's affair."""
    check = Check(statements.RULE_INTRODUCTION)
    discovered: set[Edge] = set()
    finished: set[Edge] = set()
    for step, event in steps:
        edge = event.item
        if event.kind == "push":
            discovered.add(edge)
        elif event.kind == "enter":
            finished.add(edge)
        elif event.line == "finish" and truth.score(edge) > -math.inf:
            lowest: list[Any] = list(truth.best(edge).frontier(finished))
            if edge in lowest:
                check.note(step, True, "Nothing under {} in its best parse is unfinished.", edge)
            elif ready := [node for node in lowest if node in discovered]:
                text = "In the best parse of {}, {} is discovered and can go on."
                check.note(step, True, text, edge, ready[0])
            elif not any(node.is_word for node in lowest):
                text = "{} is being finished, but its best parse waits for {}, which is not in."
                check.note(step, False, text, edge, lowest[0])
    return check


def no_score_gain(steps: Steps, initial: list[RuleState]) -> Check:
    """Of the weights that the run uses, and then of all the others, which the proof needs too."""
    check = Check(statements.SCORING)
    for step, event in steps:
        if event.kind != "push":
            continue
        if event.container == "exploration":
            active, passive, _, weight = event.item
            text, items = "Extending {} with {} weighs {} {} 1.", (active, passive)
        elif not event.antecedents:
            weight, text, items = event.score, "Introducing {} weighs {} {} 1.", (event.item,)  # type: ignore[assignment]
        else:
            continue
        holds = not under(0.0, weight)
        check.note(step, holds, text, *items, probability(weight), "≤" if holds else ">")
    weights = _weights(initial)
    check.instances = len(weights)
    weight, state = max(weights, key=lambda each: each[0], default=(0.0, None))
    if under(0.0, weight) and not check.violations:
        text = "The run never used it, but a weight of {} is {} > 1."
        check.note(len(steps), False, text, str(state), probability(weight), instances=0)
    return check


def _weights(initial: list[RuleState]) -> list[tuple[float, RuleState]]:
    """Every entry, transition and accepting weight."""
    states, seen = list(initial), set(initial)
    weights = [(state.entry, state) for state in initial]
    for state in states:
        weights += [] if state.accept is None else [(state.accept, state)]
        for target, weight in state.moves.values():
            weights.append((weight, state))
            if target not in seen:
                seen.add(target)
                states.append(target)
    return weights


def same_edges(steps: Steps, run: Run) -> Check:
    job = run.job
    check = Check(statements.SAME_EDGES)
    printed = check.rival(statements.SAME_EDGES_PRINTED)
    initial = run.fact(Automata).initial
    found = categorical_edges(initial, job.lattice, job.grammar.start, job.options["strategy"])
    lookahead = job.options["lookahead"]  # it leaves active edges out on purpose
    due = {edge for edge in found if not (lookahead and edge.is_active)}
    left = set(due)
    for step, event in steps:
        if event.kind == "enter":
            left.discard(edge := event.item)
            if edge in found:
                text = "{} is one of the {} found without scores."
                check.note(step, True, text, edge, plural(len(found), "edge"))
            else:
                check.note(step, False, "A parser without scores never finds {}.", edge)
    if run.status == "budget" or run.trace.truncated:
        return check
    stopped = (
        run.status == "parsed" and job.options["stop"] == "goal" and not (job.count or job.best)
    )
    text = "It finished {:,} of the {} found without scores."
    counts = len(due) - len(left), plural(len(due), "passive edge" if lookahead else "edge")
    check.note(len(run.events), stopped or not left, text, *counts)
    printed.note(len(run.events), not left, text, *counts)
    return check


def b_paths(steps: Steps, run: Run, truth: Truth) -> Check:
    """By induction: one arc enters each finished edge, from edges that were finished before."""
    check, semiring = Check(statements.B_PATHS), run.fact(Semiring)
    weights = {(r.lhs, r.rhs or (EMPTY,)): semiring.rule(r.logprob) for r in run.job.grammar.rules}
    reached: dict[Edge, float] = {}
    for step, event in steps:
        edge = event.item
        if event.kind != "enter" or edge.is_active:
            continue
        tails = children(edge, partial(run.history.parts, step=step))
        ends = [edge._replace(end=edge.start), *tails, edge._replace(start=edge.end)]
        rule = edge.label, tuple(tail.label for tail in tails)
        score = event.score or 0.0
        if truth.score(edge) == -math.inf:
            check.note(step, False, "{} is reached, but has no parse.", edge)
        elif edge.is_word:
            check.note(step, True, "An arc leads from the source s to {}.", edge)
        elif rule not in weights or any(a.end != b.start for a, b in pairwise(ends)):
            check.note(step, False, "The arc into {} is not in the induced graph.", edge)
        elif early := [tail for tail in tails if tail not in reached]:
            check.note(step, False, "{} rests on {}, which no B-path has reached.", edge, early[0])
        else:
            weight = weights[rule] + sum(reached[tail] for tail in tails)
            text = "{{" + ", ".join(["{}"] * len(tails)) + "}} ⇒ {} ends a B-path of {}, scored {}."
            check.note(step, same(weight, score), text, *tails, edge, weight, score)
        reached[edge] = score
    return check


_CLAIMS = (
    *(statements.CORRECT, statements.AGENDA_ORDER, statements.RULE_INTRODUCTION),
    *(statements.RULE_WITNESS, statements.WORD_INTRODUCTION),
    *(statements.CONSERVATIVE, statements.SCORING, statements.SAME_EDGES, statements.B_PATHS),
    statements.BEST_PARSE,
)
AGENDA = Proof(verify_agenda, lambda run: _CLAIMS, arguments.AGENDA)
