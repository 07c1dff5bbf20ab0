"""Work in other processes, so that one visitor's search or training never stalls the rest.

A job starts in the quick lane. If it is still running after a moment it gives up its place there
and goes on in the slow lane at low priority, or waits for a place in it and starts again.
"""

import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager, suppress
from queue import Empty, LifoQueue
from threading import Semaphore
from typing import Any, TypeVar

from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

from engine import InputError
from engine.errors import process_killed
from engine.limits import ONE_THREAD

T = TypeVar("T")

_QUICK_PLACES = 2
_SLOW_PLACES = 2
_QUICK_SECONDS = 1.5
_POLL_SECONDS = 0.1


def _warm_up() -> int:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C the server ends it
    from engine import algorithms

    from . import work  # noqa: F401

    algorithms()
    return os.getpid()


class _Worker:
    """One process, which keeps its compiled grammars and models between jobs."""

    def __init__(self) -> None:
        self.process = ProcessPoolExecutor(1, env=ONE_THREAD)
        self.pid: Future[int] = self.process.submit(_warm_up)
        self.reusable = True

    def step_back(self) -> None:
        """Priority cannot be raised again, so this is its last job."""
        self.reusable = False
        if sys.platform != "win32":
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, self.pid.result(), 15)


class Workers:
    def __init__(self) -> None:
        self._quick = Semaphore(_QUICK_PLACES)
        self._slow = Semaphore(_SLOW_PLACES)
        self._idle: LifoQueue[_Worker] = LifoQueue()

    def call(
        self,
        function: Callable[..., T],
        *arguments: Any,
        seconds: float = 60,
        poll: Callable[[], object] = lambda: None,
    ) -> T:
        """`function(*arguments)`, ended after `seconds`, or as soon as `poll` raises."""

        def finished(job: Future[Any]) -> bool:
            deadline = time.monotonic() + seconds
            while not wait([job], _POLL_SECONDS).done:
                poll()
                if time.monotonic() > deadline:
                    return False
            return True

        def patiently(worker: _Worker, job: Future[T]) -> T:
            worker.step_back()
            if not finished(job):
                fix = "Try a smaller input, or the command line, which has no such limit."
                raise InputError(f"This took more than {seconds:g} s, and was stopped.", fix=fix)
            return job.result()

        with _Place(self._quick, poll) as quick, self._worker() as worker:
            finished(worker.pid)
            job: Future[T] = worker.process.submit(function, *arguments)
            worker.reusable = False
            if wait([job], _QUICK_SECONDS).done:  # sooner than a new worker would start
                worker.reusable = True
                return job.result()
            if self._slow.acquire(blocking=False):
                self._idle.put(_Worker())
                quick.leave()
                try:
                    return patiently(worker, job)
                finally:
                    self._slow.release()
        with _Place(self._slow, poll), self._worker() as worker:
            return patiently(worker, worker.process.submit(function, *arguments))

    @contextmanager
    def _worker(self) -> Iterator[_Worker]:
        try:
            worker = self._idle.get_nowait()
        except Empty:
            worker = _Worker()
        try:
            yield worker
        except (BrokenProcessPool, MemoryError):
            worker.reusable = False
            raise process_killed() from None
        finally:
            if worker.reusable and self._idle.qsize() < _QUICK_PLACES:
                self._idle.put(worker)
            else:
                worker.process.shutdown(wait=False, kill_workers=True)


class _Place:
    """A place in a lane, which may be left before the `with` block ends."""

    def __init__(self, lane: Semaphore, poll: Callable[[], object]) -> None:
        while not lane.acquire(timeout=_POLL_SECONDS):
            poll()
        self._lane: Semaphore | None = lane

    def __enter__(self) -> "_Place":
        return self

    def __exit__(self, *error: object) -> None:
        self.leave()

    def leave(self) -> None:
        if self._lane:
            self._lane.release()
            self._lane = None


WORKERS = Workers()
