"""Serving the dashboard: on this computer alone, or to a classroom."""

from __future__ import annotations

import errno
import socket
import webbrowser
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from lumichain.physics.errors import InputError

LOOPBACK = "127.0.0.1"
CLOSED_TAB_SECONDS = 8
"""How long a session outlives its tab. It must cover a slow browser's wait between page and websocket."""


def network_names() -> list[str]:
    """The addresses, then the names, by which other computers can reach this one."""
    import psutil

    up = {name for name, stats in psutil.net_if_stats().items() if stats.isup}
    addresses = [
        entry.address
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == socket.AF_INET and not entry.address.startswith("127.")
    ]
    host = socket.gethostname().lower()
    return [*addresses, host, f"{host.partition('.')[0]}.local"]


def origins(port: int, names: Sequence[str]) -> list[str]:
    """The pages that may open a websocket: ours, under each name, and no others."""
    return [
        name if ":" in name else f"{name}:{port}" for name in dict.fromkeys(["localhost", LOOPBACK, *names])
    ]


def announcement(port: int, names: Sequence[str]) -> str:
    lines = [f"lumichain is running at http://localhost:{port}  (Ctrl+C stops it)"]
    if names:
        first, *others = (f"http://{origin}" for origin in origins(port, names)[2:])
        lines += [
            f"Hand out this address:  {first}",
            *(f"                   or:  {other}" for other in others),
        ]
        lines.append("Anyone on this network can open it.")
    return "\n".join(lines)


def serve(port: int, classroom: bool = False, browser: bool = True, also: Sequence[str] = ()) -> None:
    """Run until interrupted. `also` names further hosts that visitors may type."""
    import panel as pn

    from lumichain.app.ui.visit import prepare_process

    names = [*also, *(network_names() if classroom else ())]
    try:
        server = pn.serve(
            {"/": str(Path(__file__).with_name("main.py"))},
            port=port,
            address="0.0.0.0" if classroom else LOOPBACK,
            websocket_origin=origins(port, names),
            title="lumichain",
            show=False,
            start=False,
            verbose=False,
            location=False,
            unused_session_lifetime_milliseconds=1000 * CLOSED_TAB_SECONDS,
            check_unused_sessions_milliseconds=1000,
        )
    except OSError as error:
        reason = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
        raise InputError(f"Cannot serve on port {port}: {reason}. Choose another with --port.") from None
    prepare_process()
    server.start()
    print(announcement(port, names), flush=True)
    if browser:
        server.io_loop.add_callback(
            server.io_loop.run_in_executor, None, webbrowser.open, f"http://localhost:{port}"
        )
    with suppress(KeyboardInterrupt):
        server.io_loop.start()
