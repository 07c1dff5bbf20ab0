"""Long work that reports as it goes: a full run, or one of the papers' experiments.

Each job has a process of its own at low priority, which any workers that it starts inherit. Only a
few jobs go at once, and the others wait their turn. A job outlives a reload of its page.
"""

import os
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from secrets import token_urlsafe
from threading import Condition, Thread
from typing import Any, Literal, cast

from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor
from joblib.externals.loky.backend import get_context

from engine import InputError
from engine.experiments.progress import Progress, Status
from engine.experiments.runner import ONE_THREAD

Work = Callable[..., Iterable[Any]]  # (progress, *arguments), yielding what is to be kept

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 2.0  # for cancelled work to end by itself


class Job:
    def __init__(self, about: Any) -> None:
        self.key = token_urlsafe()
        self.about = about  # what was asked for, as its page describes it
        self.items: list[Any] = []  # what the work has yielded so far
        self.status = Status()
        self.state: Literal["waiting", "running", "ended"] = "waiting"
        self.stopped = ""  # why, if it was stopped before its end
        self.error: InputError | None = None
        self.seconds = 0.0

    @property
    def complete(self) -> bool:
        return self.state == "ended" and not self.stopped and not self.error

    def cancel(self, why: str = "Cancelled.") -> None:
        if self.state != "ended":
            self.stopped = self.stopped or why


class Jobs:
    """`turn` is how many seconds a job may hold its place while another waits for it."""

    def __init__(self, places: int = 2, turn: float = 300, most_kept: int = 60) -> None:
        self._places, self._turn, self._most_kept = places, turn, most_kept
        self._jobs: dict[str, Job] = {}  # oldest first
        self._changed = Condition()

    def start(self, work: Work, *arguments: Any, about: Any = None) -> Job:
        job = Job(about)
        with self._changed:
            if len(self._jobs) >= self._most_kept:
                if not (ended := self.those("ended")):
                    raise InputError("The server has too many runs waiting.", fix="Try again soon.")
                del self._jobs[ended[0].key]
            self._jobs[job.key] = job
        Thread(target=self._see_through, args=(job, work, arguments), daemon=True).start()
        return job

    def find(self, key: str | None) -> Job | None:
        return self._jobs.get(key or "")

    def those(self, state: str) -> list[Job]:
        with self._changed:
            return [job for job in self._jobs.values() if job.state == state]

    def _see_through(self, job: Job, work: Work, arguments: tuple[Any, ...]) -> None:
        try:
            with self._changed:
                while not job.stopped and job not in self._next():
                    self._changed.wait(_POLL_SECONDS)
                if job.stopped:
                    return
                job.state = "running"
            self._follow(job, work, arguments)
        except InputError as error:
            job.error = error
        except (BrokenProcessPool, MemoryError):
            cause = "The run ended early, most likely for want of memory."
            job.error = InputError(cause, fix="Try a smaller input.")
        except Exception:
            job.error = InputError("The run failed.", fix="The server's log has the details.")
            raise
        finally:
            job.state = "ended"

    def _next(self) -> list[Job]:
        return self.those("waiting")[: self._places - len(self.those("running"))]

    def _follow(self, job: Job, work: Work, arguments: tuple[Any, ...]) -> None:
        here, there = get_context("loky").Pipe()
        host = ProcessPoolExecutor(1, initializer=_settle, initargs=(there,), env=ONE_THREAD)
        started, deadline = time.monotonic(), None
        try:
            outcome = host.submit(_work, work, arguments)
            there.close()
            while not deadline or time.monotonic() < deadline:
                job.seconds = time.monotonic() - started
                if job.seconds > self._turn and len(self.those("waiting")) > len(self._next()):
                    job.cancel("Stopped, to give another visitor's run its turn.")
                try:
                    if job.stopped and not deadline:
                        deadline = time.monotonic() + _GRACE_SECONDS
                        here.send("stop")
                    kind, content = here.recv() if here.poll(_POLL_SECONDS) else ("", None)
                except (EOFError, OSError):
                    kind, content = "end", None
                if kind == "item":
                    job.items.append(content)
                elif kind == "status":
                    job.status = cast(Status, content)
                elif kind == "end" or (outcome.done() and not here.poll()):
                    outcome.result()
                    return
        finally:
            host.shutdown(kill_workers=True)
            here.close()


_server: Any  # in a job's process: its end of the pipe


def _settle(server: Any) -> None:
    global _server
    _server = server
    if sys.platform != "win32":
        os.nice(15)


def _work(work: Work, arguments: tuple[Any, ...]) -> None:
    told = 0.0

    def tell(progress: Progress) -> None:
        nonlocal told
        if progress.done in (0, progress.total) or time.monotonic() > told + _POLL_SECONDS:
            _server.send(("status", progress.status))
            told = time.monotonic()

    def listen() -> None:
        with suppress(EOFError, OSError):  # the server has gone
            _server.recv()
        progress.cancel()

    progress = Progress(tell)
    Thread(target=listen, daemon=True).start()
    for item in work(progress, *arguments):
        _server.send(("item", item))
    _server.send(("status", progress.status))
    _server.send(("end", None))


JOBS = Jobs()
