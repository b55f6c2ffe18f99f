"""Ties a dashboard to a visitor's session on the server."""

from __future__ import annotations

import gc
from functools import cache
from typing import Any

import panel as pn
from bokeh.events import DocumentReady
from bokeh.themes import Theme
from threadpoolctl import threadpool_limits

from lumichain.app.jobs import pool
from lumichain.app.ui.dashboard import Dashboard
from lumichain.app.ui.look import STYLED_MODELS


@cache
def prepare_process() -> None:
    """Tune the server's process, once."""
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


def for_visitor() -> Dashboard:
    """The dashboard of the session that is being created. Its jobs stop when the tab is closed."""
    prepare_process()
    document = pn.state.curdoc
    query = {name: values[-1].decode(errors="replace") for name, values in pn.state.session_args.items()}
    if document is not None:
        # The page leaves alone what the document's theme names. Left to the page, plots that arrive late
        # would miss the theme, and each restyle would be echoed to the server.
        document.theme = Theme(json={"attrs": {name: {} for name in STYLED_MODELS}})
    dashboard = Dashboard(query, document.add_next_tick_callback if document else None)
    if document is not None and document.session_context:
        document.on_event(DocumentReady, lambda event: send_at_once(document))
        pn.state.on_session_destroyed(lambda context: dashboard.close())
    return dashboard
