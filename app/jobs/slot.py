"""One visitor's place for one job at a time, with its events delivered on the event loop."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from lumichain.app.jobs.pool import Event, Job
from lumichain.app.jobs.worker import explain

Post = Callable[[Callable[[], None]], object]
"""Schedules a call on the event loop, from any thread."""


def running_loop() -> Post | None:
    """The `Post` of the running event loop, as in a notebook. None in a plain script."""
    try:
        return asyncio.get_running_loop().call_soon_threadsafe
    except RuntimeError:
        return None


class Slot:
    """Starting a job cancels the one before, whose events are never heard again.

    With no event loop to come back to (`post` is None), a task simply runs in the caller.
    `on_status` is called whenever `label`, `share` or `waiting` changes.
    """

    def __init__(
        self, post: Post | None, on_status: Callable[[], None], on_error: Callable[[str], None]
    ) -> None:
        self._post, self._on_status, self._on_error = post, on_status, on_error
        self._job: Job | None = None
        self._ticket = 0
        self.label = ""
        self.share: float | None = None
        self.waiting = False

    @property
    def busy(self) -> bool:
        return bool(self.label)

    def start(
        self,
        label: str,
        task: Callable[..., object],
        arguments: tuple[object, ...],
        seconds: float,
        on_done: Callable[[Any], None],
        on_update: Callable[[Any], None] = lambda value: None,
    ) -> None:
        """Run `task(*arguments, emit)`, a function that a worker can import. Emitted floats are progress."""
        self.abandon()
        self.label = label
        deliver = partial(self._deliver, self._ticket, on_done, on_update)
        if (post := self._post) is None:
            try:
                result = task(*arguments, lambda value: value is None or deliver("update", value))
            except Exception as error:
                return deliver("failed", explain(error))
            return deliver("done", result)

        def listener(event: Event, value: object) -> None:
            if event != "cancelled":
                with suppress(RuntimeError):  # The loop has closed, so nobody is listening.
                    post(partial(deliver, event, value))

        self._job = Job(task, arguments, seconds, listener, after=self._job)
        self._on_status()

    def cancel(self) -> None:
        if self.busy:
            self.abandon()
            self._on_status()

    def abandon(self) -> None:
        """Cancel without a word."""
        self._ticket += 1
        self.label, self.share, self.waiting = "", None, False
        if self._job:
            self._job.cancel()

    def _deliver(
        self,
        ticket: int,
        on_done: Callable[[Any], None],
        on_update: Callable[[Any], None],
        event: Event,
        value: Any,
    ) -> None:
        if ticket != self._ticket:
            return
        try:
            if event == "waiting":
                self.waiting = value
            elif event == "update" and isinstance(value, float):
                self.share = value
            elif event == "update":
                on_update(value)
            else:
                self.abandon()
                (on_done if event == "done" else self._on_error)(value)
        except Exception as error:
            self.abandon()
            self._on_error(explain(error))
        self._on_status()
