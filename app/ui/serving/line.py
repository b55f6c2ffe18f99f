"""A session's websocket, as the server sees it. Bokeh has no public way to it."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from tornado.websocket import WebSocketClosedError

SILENT_SECONDS = 30
"""A browser that answers no ping for this long has gone, though no close has come."""
_PING_SECONDS = 3
_OPENING_SECONDS = 120
"""At first a ping waits behind the whole document."""


class Line:
    def __init__(self, session_context: Any) -> None:
        self._context = session_context
        self._pong: int | None = None
        self._silent = 0
        self._patience = _OPENING_SECONDS
        # A session is opened by its socket, unless another site embeds it. Then the socket comes later.
        self._socket_is_due = not str(session_context.request.path).endswith("/ws")

    def opened(self) -> None:
        """The page is on screen."""
        self._patience, self._silent = SILENT_SECONDS, 0
        for connection in self._connections():
            # An update is many small frames, and Nagle's algorithm would hold them back for 40 ms.
            if connection._socket.ws_connection:
                connection._socket.set_nodelay(True)

    def holds(self) -> bool:
        """Call it once a second. Silence is counted in calls, so that a stalled server blames no browser."""
        connections = self._connections()
        if not connections:
            self._silent += 1
            # One more call is allowed, since the first may come before Bokeh has tied the socket to the session.
            awaited = self._pong is None and (self._socket_is_due or self._silent < 2)
            return awaited and not self._context.destroyed
        pong = sum(connection._socket.latest_pong for connection in connections)
        self._pong, self._silent = pong, self._silent + 1 if pong == self._pong else 0
        if self._silent % _PING_SECONDS == _PING_SECONDS - 1:
            for connection in connections:
                with suppress(WebSocketClosedError):
                    connection.send_ping()
        return self._silent < self._patience and any(each._socket.ws_connection for each in connections)

    def hang_up(self) -> None:
        for connection in self._connections():
            connection._socket.close()
            # A silent browser never answers the close, and Bokeh fails if it pings a socket that waits for that.
            connection._socket.on_connection_close()
        if session := self._context.session:
            session.request_expiration()

    def _connections(self) -> list[Any]:
        session = self._context.session
        return list(session._subscribed_connections) if session else []
