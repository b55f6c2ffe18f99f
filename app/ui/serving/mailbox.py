"""The way from a worker's thread back into a session."""

from __future__ import annotations

import asyncio
from collections import deque
from collections.abc import Callable
from typing import Any


class Mailbox:
    """Runs calls from any thread on the session's event loop, but not before the page is on screen.

    The browser would miss changes made between its fetching the document and its showing it.
    """

    def __init__(self, document: Any) -> None:
        self._document = document
        self._calls: deque[Callable[[], None]] = deque()
        self._loop: asyncio.AbstractEventLoop | None = None

    def post(self, call: Callable[[], None]) -> None:
        self._calls.append(call)
        # By way of the loop: a callback added from another thread can be lost while the document is on hold.
        if loop := self._loop:
            loop.call_soon_threadsafe(self._schedule)

    def open(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._loop.call_soon(self._schedule)

    def close(self) -> None:
        self._loop = None
        self._calls.clear()

    def _schedule(self) -> None:
        if self._loop and self._calls:
            self._document.add_next_tick_callback(self._deliver)

    def _deliver(self) -> None:
        while self._calls:
            self._calls.popleft()()
