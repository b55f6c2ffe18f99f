"""Lets arrivals be built one at a time, each after those who are already there have had their answers."""

from __future__ import annotations

import asyncio
import time
from typing import Any

from bokeh.application.handlers.handler import Handler

_LOOK_SECONDS = 0.004
_LONGEST_WAIT_SECONDS = 0.25


def wants_dashboard(request: Any) -> bool:
    """A websocket does, and so does a script that embeds us in another site. Our own page comes before both."""
    return str(request.path).endswith(("/ws", "/autoload.js"))


class Turnstile(Handler):
    def __init__(self) -> None:
        super().__init__()
        self._turn = asyncio.Lock()

    def modify_document(self, doc: Any) -> None:
        pass

    async def on_session_created(self, session_context: Any) -> None:
        """The build follows at once, so the next in the queue starts to wait only when it is over."""
        if not wants_dashboard(session_context.request):
            return
        async with self._turn:
            deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
            while time.monotonic() < deadline:
                start = time.thread_time()
                await asyncio.sleep(_LOOK_SECONDS)
                if time.thread_time() - start < _LOOK_SECONDS / 4:  # The loop had nothing else to do.
                    return
