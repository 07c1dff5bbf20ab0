"""Long work that reports as it goes: a full run, or one of the papers' experiments.

Each job has a process of its own at low priority, which any workers that it starts inherit. Only a
few jobs go at once, and the others wait their turn. A job outlives a reload of its page.
"""

import atexit
import math
import os
import signal
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from secrets import token_urlsafe
from threading import RLock, Thread
from typing import Any, Literal

from joblib.externals.loky.backend import get_context, resource_tracker
from joblib.externals.loky.backend.utils import kill_process_tree

from engine import InputError
from engine.errors import process_killed
from engine.experiments.progress import Progress, Status
from engine.limits import ONE_THREAD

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
        self._lock = RLock()

    def start(self, work: Work, *arguments: Any, about: Any = None) -> Job:
        job = Job(about)
        with self._lock:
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
        with self._lock:
            return [job for job in self._jobs.values() if job.state == state]

    def _see_through(self, job: Job, work: Work, arguments: tuple[Any, ...]) -> None:
        try:
            while not job.stopped and not self._take_place(job):
                time.sleep(_POLL_SECONDS)
            if job.state == "running":
                self._run(job, work, arguments)
        except Exception:
            job.error = _failure(killed=False)
            raise
        finally:
            job.state = "ended"

    def _take_place(self, job: Job) -> bool:
        with self._lock:
            if job in self._next():
                job.state = "running"
        return job.state == "running"

    def _next(self) -> list[Job]:
        return self.those("waiting")[: self._places - len(self.those("running"))]

    def _run(self, job: Job, work: Work, arguments: tuple[Any, ...]) -> None:
        context = get_context("loky")
        here, there = context.Pipe()
        process = context.Process(target=_work, args=(there, work, arguments), env=ONE_THREAD)
        _ignore_ctrl_c()
        process.start()
        there.close()

        def end() -> None:
            job.cancel("The server is stopping.")
            process.join(_GRACE_SECONDS)
            if process.is_alive():
                kill_process_tree(process)

        atexit.register(end)  # or Python would wait for the job before it exits
        try:
            self._follow(job, here)
        except (EOFError, OSError):
            process.join(_GRACE_SECONDS)
            if not job.stopped:
                job.error = _failure(killed=process.exitcode != 1)
        finally:
            process.join(_GRACE_SECONDS * (not job.stopped))
            if process.is_alive():
                kill_process_tree(process)
            atexit.unregister(end)
            here.close()

    def _follow(self, job: Job, pipe: Any) -> None:
        started, deadline = time.monotonic(), math.inf
        while (now := time.monotonic()) < deadline:
            if now > started + self._turn and len(self.those("waiting")) > len(self._next()):
                job.cancel("Stopped, to give another visitor's run its turn.")
            if job.stopped and deadline == math.inf:
                deadline = now + _GRACE_SECONDS
                with suppress(OSError):  # it has just ended, and its last items are in the pipe
                    pipe.send("stop")
            match pipe.recv() if pipe.poll(_POLL_SECONDS) else None:
                case "item", item:
                    job.items.append(item)
                case "status", status:
                    job.status = status
                case "end", error:
                    job.error = error
                    return


def _ignore_ctrl_c() -> None:
    """In this thread, and so in the processes that it starts. The server ends them itself."""
    if sys.platform != "win32":
        resource_tracker.ensure_running()  # starting it would lift the block
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


def _failure(killed: bool) -> InputError:
    if killed:
        return process_killed()
    return InputError("The run failed.", fix="The server's log has the details.")


def _work(server: Any, work: Work, arguments: tuple[Any, ...]) -> None:
    """The job's own process."""
    if sys.platform != "win32":
        os.nice(15)
    told = 0.0

    def tell(progress: Progress) -> None:
        nonlocal told
        if progress.done in (0, progress.total) or time.monotonic() > told + _POLL_SECONDS:
            server.send(("status", progress.status))
            told = time.monotonic()

    def listen() -> None:
        with suppress(EOFError, OSError):  # the server has gone
            server.recv()
        progress.cancel()

    progress, failure = Progress(tell), None
    Thread(target=listen, daemon=True).start()
    try:
        for item in work(progress, *arguments):
            server.send(("item", item))
    except InputError as error:
        failure = error
    server.send(("status", progress.status))
    server.send(("end", failure))


JOBS = Jobs()
