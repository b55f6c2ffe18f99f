"""Serving the dashboard: on this computer alone, or to a classroom."""

from __future__ import annotations

import errno
import webbrowser
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from lumichain.app.ui.serving import limits
from lumichain.app.ui.serving.hosts import Host, network_names
from lumichain.physics.errors import InputError

LOOPBACK = "127.0.0.1"
_IDLE_HTTP_SECONDS = 30
"""A browser leaves six connections open after loading the page, and each takes a descriptor."""


def origins(port: int, also: Sequence[Host], own: Sequence[Host] = ()) -> list[str]:
    """The pages that may open a websocket: ours, under each name, and no others."""
    hosts = [Host("localhost", port), Host(LOOPBACK, port), *also, *own]
    return list(dict.fromkeys(origin for host in hosts for origin in host.origins(port)))


def announcement(port: int, also: Sequence[Host], own: Sequence[Host], classroom: bool) -> str:
    lines = [f"lumichain is running at http://localhost:{port}  (Ctrl+C stops it)"]
    if classroom:
        addresses = dict.fromkeys(host.address(port) for host in (*also, *own) if "*" not in host.name)
        for index, address in enumerate(addresses):
            lines.append(f"{'or' if index else 'Hand out this address':>21}:  {address}")
        lines.append("Anyone on this network can open it.")
    elif also:
        names = ", ".join(host.address(port) if host.port else host.name for host in also)
        lines += [
            f"It accepts {names} too, but only through a proxy or tunnel on this computer.",
            "Add --classroom to let other computers connect directly.",
        ]
    return "\n".join(lines)


def _own_hosts(port: int) -> list[Host]:
    hosts = []
    for name in network_names():
        with suppress(InputError):  # A computer may have a name that no browser can ask for.
            hosts.append(Host(Host.parse(name).name, port))
    return hosts


def serve(
    port: int,
    classroom: bool = False,
    browser: bool = True,
    also: Sequence[str] = (),
    max_visitors: int = limits.DEFAULT_VISITORS,
) -> None:
    """Run until interrupted. `also` names further hosts that visitors may type."""
    named, own = [Host.parse(name) for name in also], _own_hosts(port) if classroom else []
    import panel as pn

    from lumichain.app.ui.serving import page, process

    allowed = origins(port, named, own)
    try:
        server = pn.serve(
            {"/": str(Path(__file__).with_name("main.py"))},
            port=port,
            address="0.0.0.0" if classroom else LOOPBACK,
            websocket_origin=[origin for origin in allowed if not origin.startswith("[")],
            title="lumichain",
            show=False,
            start=False,
            verbose=False,
            location=False,
            check_unused_sessions_milliseconds=1000,
            http_server_kwargs={"idle_connection_timeout": _IDLE_HTTP_SECONDS},
        )
    except OSError as error:
        reason = "it is in use" if error.errno == errno.EADDRINUSE else error.strerror
        raise InputError(f"Cannot serve on port {port}: {reason}. Choose another with --port.") from None
    limits.max_visitors = max_visitors
    tornado = server._tornado
    tornado.websocket_origins.update(allowed)  # Bokeh can match an IPv6 address, but not be given one.
    tornado.add_handlers(".*", [("/", page.Page)])
    process.prepare(tornado, tornado.applications["/"])
    server.start()
    print(announcement(port, named, own, classroom), flush=True)
    if browser:
        server.io_loop.add_callback(
            server.io_loop.run_in_executor, None, webbrowser.open, f"http://localhost:{port}"
        )
    with suppress(KeyboardInterrupt):
        server.io_loop.start()
