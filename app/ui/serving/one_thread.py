"""Keeps every session's callbacks on the server's event loop.

Bokeh 3.10 hands them, and serialising, to a pool of threads, while it still builds new sessions on the loop. HoloViews'
option store and Panel's class-level state are shared by all sessions and have no locks, and whatever
runs here is short and holds the interpreter anyway, so threads would add only races and latency.
"""

from collections.abc import Callable
from typing import Any

from bokeh.server import session


async def _run_here(function: Callable[..., object], *arguments: Any, **keywords: Any) -> object:
    return function(*arguments, **keywords)


def keep_callbacks_on_the_loop() -> None:
    """Does nothing under Bokeh 3.9, which has no threads."""
    if hasattr(session, "_run_in_executor"):
        vars(session)["_run_in_executor"] = _run_here
        setattr(session.ServerSession, "_run_in_executor", staticmethod(_run_here))  # noqa: B010
