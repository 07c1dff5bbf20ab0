"""A saved trace: a run's input, result and log, with the scene that plays it."""

from typing import Any

from ..run import Run
from .scene import Scene

TRACE_FORMAT = "parsescope-trace"
TRACE_VERSION = 1


def saved_trace(run: Run, scene: Scene) -> dict[str, Any]:
    """Events name their items by position in the scene's `items`."""
    played = scene.to_json()
    steps = played["steps"]
    return {
        "format": TRACE_FORMAT,
        "version": TRACE_VERSION,
        "algorithm": run.algorithm.name,
        "options": dict(run.job.options),
        "input": [word.text for word in run.job.lattice.words],
        "result": run.to_json(),
        "truncated": run.trace.truncated,
        "events": [
            {
                "kind": event.kind,
                "item": None if item < 0 else item,
                "container": event.container,
                "line": event.line,
                "antecedents": antecedents,
                "score": None if event.score in (None, float("-inf")) else event.score,
            }
            for event, item, antecedents in zip(
                scene.events, steps["item"], steps["antecedents"], strict=True
            )
        ],
        "scene": played,
    }
