"""Events, the recorder with its budgets, and the containers that emit."""

from .containers import SLACK, TOLERANCE, Agenda, Chart, Queue
from .events import COUNTED, Event, Kind, replay
from .recorder import OutOfBudget, Trace

__all__ = [
    "COUNTED",
    "SLACK",
    "TOLERANCE",
    "Agenda",
    "Chart",
    "Event",
    "Kind",
    "OutOfBudget",
    "Queue",
    "Trace",
    "replay",
]
