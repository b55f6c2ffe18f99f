"""Ties a dashboard to a visitor's session on the server."""

from __future__ import annotations

import asyncio
import gc
from collections import deque
from collections.abc import Callable
from functools import cache
from typing import Any

import panel as pn
from bokeh.events import DocumentReady
from threadpoolctl import threadpool_limits

from lumichain.app.jobs import pool
from lumichain.app.ui.dashboard import Dashboard
from lumichain.app.ui.one_thread import keep_callbacks_on_the_loop


@cache
def prepare_process() -> None:
    """Tune the server's process, once."""
    keep_callbacks_on_the_loop()
    pool.warm_up()
    # Everything that runs here is small: threaded BLAS would only spin, and take a core from the workers.
    threadpool_limits(1)
    Dashboard({}, None)  # Loads what a first page needs.
    # What exists now stays for good. Left to the collector, each full pass over it would pause every visitor.
    gc.collect()
    gc.freeze()


def send_at_once(document: Any) -> None:
    """Turn off Nagle's algorithm. An update is many small frames, and it would hold them back for 40 ms."""
    # Bokeh has no public way to its sockets; without one the page is slower but still works.
    for connection in getattr(document.session_context.session, "_subscribed_connections", ()):
        if (socket := getattr(connection, "_socket", None)) and socket.ws_connection:
            socket.set_nodelay(True)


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


def welcome() -> None:
    """Fill the session that is being created with a dashboard, whose jobs stop when the tab is closed."""
    document = pn.state.curdoc
    if document is None or document.session_context is None:
        raise SystemExit("Start the dashboard with `lumichain`, or with `panel serve app/main.py`.")
    prepare_process()
    query = {name: values[-1].decode(errors="replace") for name, values in pn.state.session_args.items()}
    mailbox = Mailbox(document)
    dashboard = Dashboard(query, mailbox.post)
    pn.config.exception_handler = dashboard.fail  # Set within a session, it holds for that session alone.
    dashboard.mount(document)
    document.on_event(DocumentReady, lambda event: send_at_once(document), lambda event: mailbox.open())
    pn.state.on_session_destroyed(lambda context: dashboard.close())
    pn.state.on_session_destroyed(lambda context: mailbox.close())
