"""A run's result, for a person at a terminal."""

from ..run import Run
from ..wording import probability


def describe(run: Run) -> str:
    lines = [str(run.tree)] if run.tree else []
    if run.logprob is not None:
        lines.append(f"probability {probability(run.logprob)} (log {run.logprob:.6g})")
    if run.parses is not None:
        lines.append(f"parses {run.parses}")
    for rank, (logprob, tree) in enumerate(run.answer.best or (), 1):
        lines.append(f"{rank}. {probability(logprob)} {tree}")
    if run.message:
        lines.append(run.message)
    counts = [f"{name} {count:,}" for name, count in run.counters.items() if count is not None]
    lines.append("  ".join([*counts, f"seconds {run.seconds:.3g}"]))
    return "\n".join(lines)
