"""Sharing worker processes among visitors, so that one's search or training never stalls the rest.

A call starts in the quick lane. If it is still running after a moment it gives up its place there
and goes on in the slow lane at low priority, or waits for a place in it and starts again.
The last slow worker is kept if it is small, since it holds what it took so long to compile.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from queue import Empty, LifoQueue
from threading import Lock, Semaphore
from typing import Any, TypeVar

from engine import InputError
from engine.limits import MB
from engine.processes import Message, ProcessDied, Worker

T = TypeVar("T")
Poll = Callable[[], object]  # called while waiting; it raises to end the wait

_PLACES = 2  # in each lane
_POLL_SECONDS = 0.1
_STARTING_SECONDS = 120
_MOST_RETAINED = 150 * MB


def _warm_up() -> None:
    from engine import algorithms

    from . import work  # noqa: F401

    algorithms()


def _wait(attempt: Callable[[float], T | None], seconds: float, poll: Poll, cause: str) -> T:
    """The first attempt that gives something."""
    deadline = time.monotonic() + seconds
    while not (result := attempt(_POLL_SECONDS)):
        poll()
        if time.monotonic() > deadline:
            fix = "Try a smaller input, or the command line, which has no such limit."
            raise InputError(cause, fix=fix)
    return result


class Lanes:
    def __init__(self, quick_seconds: float = 1.5) -> None:
        self.quick_seconds = quick_seconds  # sooner than a new worker would start
        self._quick, self._slow = Semaphore(_PLACES), Semaphore(_PLACES)
        self._idle: LifoQueue[Worker] = LifoQueue()
        self._retained: dict[str, Worker] = {}  # one at most, by what it has compiled
        self._retaining = Lock()

    def call(
        self,
        function: Callable[..., T],
        *arguments: Any,
        seconds: float = 60,
        poll: Poll = lambda: None,
        compiles: str = "",
        reported: Callable[[Any], object] = lambda value: None,
    ) -> T:
        """`function(*arguments)`. No wait, for a place or for the result, lasts over `seconds`.

        `compiles` is a text, such as a grammar, that a worker is quicker with the second time.
        `reported` is given what the function reports, and again if it has to start again. A report
        renews its time in the quick lane, so there must be only a few.
        """
        interruptions: list[BaseException] = []

        def receive(worker: Worker, seconds: float) -> Message | None:
            while (message := worker.receive(seconds)) and message.kind == "report":
                try:
                    reported(message.value)
                except BaseException as interruption:  # it need not cost a quick call its worker
                    interruptions.append(interruption)
            return message

        def still_wanted() -> None:
            if interruptions:
                raise interruptions[0]
            poll()

        def slowly(worker: Worker, held: ExitStack) -> Message:
            worker.lower_priority()
            cause = f"This took more than {seconds:g} s, and was stopped."
            message = _wait(partial(receive, worker), seconds, still_wanted, cause)
            if compiles and message.kind == "result" and worker.memory() <= _MOST_RETAINED:
                held.pop_all()
                self._retain(compiles, worker)
            return message

        def answer() -> Message:
            with ExitStack() as quick, ExitStack() as slow, ExitStack() as held:
                quick.enter_context(_place(self._quick, seconds, poll))
                worker = self._ready(held, poll, retained := self._reclaim(compiles))
                worker.call(function, *arguments)
                if message := receive(worker, self.quick_seconds):
                    alive = not isinstance(message.value, ProcessDied)
                    if alive and retained:
                        held.pop_all()
                        self._retain(compiles, worker)
                    elif alive and self._idle.qsize() < _PLACES:
                        held.pop_all()
                        self._idle.put(worker)
                    return message
                if self._slow.acquire(blocking=False):
                    slow.callback(self._slow.release)
                    if self._idle.empty():
                        self._idle.put(Worker())  # it starts up meanwhile
                    quick.close()
                    return slowly(worker, held)
            with _place(self._slow, seconds, still_wanted), ExitStack() as held:
                worker = self._ready(held, still_wanted)
                worker.call(function, *arguments)
                return slowly(worker, held)

        message = answer()
        if interruptions:
            raise interruptions[0]
        result: T = message.result()
        return result

    def _retain(self, compiled: str, worker: Worker) -> None:
        with self._retaining:
            earlier, self._retained = self._retained, {compiled: worker}
        for each in earlier.values():
            each.end()

    def _reclaim(self, compiled: str) -> Worker | None:
        with self._retaining:
            return self._retained.pop(compiled, None)

    def _ready(self, held: ExitStack, poll: Poll, retained: Worker | None = None) -> Worker:
        """A worker that has started up. It ends with `held`."""
        try:
            worker = retained or self._idle.get_nowait()
        except Empty:
            worker = Worker()
        held.callback(worker.end)
        worker.call(_warm_up)
        _wait(worker.receive, _STARTING_SECONDS, poll, "A worker did not start.").result()
        return worker


@contextmanager
def _place(lane: Semaphore, seconds: float, poll: Poll) -> Iterator[None]:
    cause = "The server is busy with other visitors' runs."
    _wait(lambda timeout: lane.acquire(timeout=timeout), seconds, poll, cause)
    try:
        yield
    finally:
        lane.release()


WORKERS = Lanes()
