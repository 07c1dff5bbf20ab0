"""Holding a recorded run to the statements that are made of its algorithm."""

from collections.abc import Callable

from ..run import Run
from . import statements as s
from .agenda_checks import verify_agenda
from .best_first_checks import verify_best_first, verify_dp
from .checks import Check, Statement, TooLarge, Verdict
from .edge_checks import verify_answer, verify_cky_family

MAX_EVENTS = 500_000  # how much of a log `parse --verify` keeps

_AGENDA = (s.CORRECT, s.RULE_INTRODUCTION, s.WORD_INTRODUCTION, s.CONSERVATIVE, s.SCORING)
_DP = (s.OPTIMALITY, s.ONE_FUTURE, s.COMPLETENESS, s.LEMMA_1, s.DELAY, s.FIRST_GOAL)

# Each verifier, with the statements that go unchecked if it cannot run.
_VERIFIERS: dict[str, tuple[Callable[[Run], Verdict], tuple[Statement, ...]]] = {
    "agenda": (verify_agenda, (*_AGENDA, s.SAME_EDGES, s.B_PATHS, s.BEST_PARSE)),
    "cky": (verify_cky_family, (s.CONSERVATIVE, s.BEST_PARSE)),
    "knuth": (verify_cky_family, (s.CORRECT, s.CONSERVATIVE, s.BEST_PARSE)),
    "astar": (verify_cky_family, (s.CORRECT, s.UPPER_BOUND, s.CONSERVATIVE, s.BEST_PARSE)),
    "iterative-cky": (
        verify_cky_family,
        (s.SAFE_PASS, s.UPPER_BOUND, s.CONSERVATIVE, s.BEST_PARSE),
    ),
    "best-first": (verify_best_first, (s.SUPERIORITY, s.FIRST_GOAL)),
    "dp-best-first": (verify_dp, (*_DP, s.BOUNDED, s.HORIZONTAL, s.VERTICAL)),
}


def verify(run: Run) -> Verdict:
    """A check holds only if the oracle knew the whole input and the log has the whole run."""
    algorithm = run.algorithm
    verifier, stated = _VERIFIERS.get(algorithm.name, (verify_answer, (s.BEST_PARSE,)))

    def unchecked(why: str) -> Verdict:
        made = [each for each in stated if each is not s.DELAY or run.job.options["lazy"]]
        return Verdict([Check(statement, skipped=why) for statement in made])

    if algorithm.name not in _VERIFIERS and not (algorithm.exact and algorithm.needs == "grammar"):
        return unchecked(f"{algorithm.name} does not promise a best parse")
    if not run.trace.max_events:
        return unchecked("the run was not recorded")
    if algorithm.needs == "model" and not run.job.sentence.words:
        return unchecked("the sentence has no words")
    try:
        verdict = verifier(run)
    except TooLarge as limit:
        return unchecked(str(limit))
    if run.status == "budget" or run.trace.truncated:
        why = "the log was cut short" if run.trace.truncated else "the run stopped at its budget"
        for check in verdict.checks:
            for form in (check, *check.rivals):
                form.skipped = form.skipped or why
    return verdict
