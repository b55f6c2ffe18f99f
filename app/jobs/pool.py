"""The worker processes that all visitors share.

Threads would share the interpreter with the event loop and could not be stopped. Workers run at low
priority, and long jobs have a lane of their own, so that they never keep short ones waiting.
"""

from __future__ import annotations

import atexit
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Literal

import psutil

from lumichain.app.jobs import wire
from lumichain.app.jobs.spool import Spool
from lumichain.app.jobs.worker import FOR_VISITORS, explain
from lumichain.physics.errors import LimitError

LONG_SECONDS = 5.0
"""A job expected to take longer than this goes in the long lane."""
LANE_WIDTH = 4
SPARE_WORKERS = 2
IDLE_BYTES = 200 * 2**20
IDLE_SECONDS = 10.0
"""A worker that holds more than `IDLE_BYTES` is replaced after this long without a job. Until then its caches help."""
TIME_LIMIT_SECONDS = 900.0
GRACE_SECONDS = 1.5
"""How long a cancelled job has to stop by itself before its worker is killed."""

Event = Literal["waiting", "update", "done", "failed", "cancelled"]
Listener = Callable[[Event, Any], None]

_lanes = {long: threading.Semaphore(LANE_WIDTH) for long in (False, True)}
_lock = threading.Lock()
_idle: list[_Worker] = []
_flags: list[str] = []
_THREAD_COUNTS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_WINDOWS_FLAGS = ("IDLE_PRIORITY_CLASS", "CREATE_NEW_PROCESS_GROUP")


class _Worker:
    def __init__(self) -> None:
        self.jobs = 0
        self.process = subprocess.Popen(
            # -P: a file in the working folder must not shadow a module.
            [sys.executable, "-P", "-m", "lumichain.app.jobs.worker", *_flags],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | dict.fromkeys(_THREAD_COUNTS, "1"),
            # A group of its own, out of the reach of Ctrl+C. Windows ignores the first way to ask for one.
            process_group=0,
            creationflags=sum(getattr(subprocess, name, 0) for name in _WINDOWS_FLAGS),
        )
        assert self.process.stdin and self.process.stdout
        self.inbox, self.outbox = self.process.stdin, self.process.stdout

    def resident_bytes(self) -> int:
        try:
            process = psutil.Process(self.process.pid)
            # On Windows a virtual environment's python.exe runs the real one as its child.
            return sum(each.memory_info().rss for each in (process, *process.children()))
        except psutil.Error:
            return 0

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.inbox, self.outbox):
            with suppress(OSError):
                pipe.close()


def serve_visitors() -> None:
    """From here on, workers thin huge results, since a server would hold them for each visitor and pin."""
    _flags[:] = [FOR_VISITORS]
    end_idle()
    warm_up()


def warm_up() -> None:
    """Start a spare worker, so that the first slow job need not wait for Python to load."""
    with _lock:
        if not _idle:
            _idle.append(_Worker())


def _take() -> _Worker:
    with _lock:
        while _idle:
            worker = _idle.pop()  # The one used last has the warmest caches.
            if worker.process.poll() is None:
                worker.jobs += 1
                return worker
            worker.end()
    return _Worker()


def _give_back(worker: _Worker) -> None:
    timer = threading.Timer(IDLE_SECONDS, _retire, (worker, worker.jobs))
    timer.daemon = True
    grown = worker.resident_bytes() > IDLE_BYTES
    with _lock:
        _idle.append(worker)
        if grown:
            timer.start()
        surplus = _idle.pop(0) if len(_idle) > SPARE_WORKERS else None
    if surplus:
        surplus.end()


def _retire(worker: _Worker, jobs: int) -> None:
    """Only ending a process gives back all that its caches and its allocator hold."""
    with _lock:
        if worker not in _idle or worker.jobs != jobs:
            return
        _idle.remove(worker)
    worker.end()
    warm_up()


@atexit.register
def end_idle() -> None:
    with _lock:
        while _idle:
            _idle.pop().end()


def _hear(worker: _Worker, listener: Listener) -> tuple[Event, Any]:
    """Pass on a task's updates, and return its last message."""
    spool: Spool | None = None
    while True:
        event, value = wire.receive(worker.outbox)
        if event == "update":
            listener(event, value)
        elif event == "piece":
            try:
                spool = spool or Spool()
                spool.append(value)
            except OSError as error:
                raise LimitError(f"The server has no room for the file: {error.strerror}.") from None
        else:
            return event, spool if spool and event == "done" else value


class Job:
    """Runs `task(*arguments, emit)` in a worker. `listener` is called from another thread.

    It hears "waiting" (True, then False) if the lane is full, an "update" for each emitted value,
    and exactly one of "done", "failed" and "cancelled". With `after`, it starts once that job has ended.
    """

    def __init__(
        self,
        task: Callable[..., object],
        arguments: tuple[object, ...],
        seconds: float,
        listener: Listener,
        after: Job | None = None,
    ) -> None:
        self._cancelled, self.ended = threading.Event(), threading.Event()
        self._timed_out = False
        lane = _lanes[seconds > LONG_SECONDS]
        waits_for = after.ended if after else None
        threading.Thread(
            target=self._run, args=(task, arguments, lane, listener, waits_for), daemon=True
        ).start()

    def cancel(self) -> None:
        self._cancelled.set()

    def _run(
        self,
        task: Callable[..., object],
        arguments: tuple[object, ...],
        lane: threading.Semaphore,
        listener: Listener,
        waits_for: threading.Event | None,
    ) -> None:
        last: tuple[Event, Any] = ("cancelled", None)
        try:
            if waits_for:
                waits_for.wait()
            if self._enter(lane, listener):
                try:
                    last = self._converse(task, arguments, listener)
                finally:
                    lane.release()
        except Exception as error:
            last = ("failed", explain(error))
        self.ended.set()
        listener(*last)

    def _enter(self, lane: threading.Semaphore, listener: Listener) -> bool:
        told = False
        while not self._cancelled.is_set():
            if lane.acquire(timeout=0.2):
                if told:
                    listener("waiting", False)
                return True
            if not told:
                listener("waiting", True)
                told = True
        return False

    def _converse(
        self, task: Callable[..., object], arguments: tuple[object, ...], listener: Listener
    ) -> tuple[Event, Any]:
        worker, over = _take(), threading.Event()
        guard = threading.Thread(target=self._guard, args=(worker, over), daemon=True)
        healthy = False
        try:
            wire.send(worker.inbox, (task, arguments))
            guard.start()
            message = _hear(worker, listener)
            healthy = True
        except (EOFError, OSError):
            message = ("failed", "The calculation stopped unexpectedly; the server may be short of memory.")
        finally:
            over.set()
            if guard.ident:
                guard.join()
            if healthy:
                _give_back(worker)
            else:
                worker.end()
        if self._timed_out:
            return (
                "failed",
                f"The calculation was stopped at the limit of {TIME_LIMIT_SECONDS / 60:g} minutes.",
            )
        return ("cancelled", None) if self._cancelled.is_set() else message

    def _guard(self, worker: _Worker, over: threading.Event) -> None:
        deadline = time.monotonic() + TIME_LIMIT_SECONDS
        while not over.wait(0.03):
            self._timed_out = time.monotonic() > deadline
            if self._timed_out or self._cancelled.is_set():
                with suppress(OSError):
                    wire.send(worker.inbox, None)
                if not over.wait(GRACE_SECONDS):
                    worker.process.kill()
                    worker.process.wait()
                return
