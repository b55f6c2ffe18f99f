import asyncio
import contextlib
import subprocess
import sys
import time
import urllib.error
import urllib.request

import panel as pn
import psutil
import pytest
from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from lumichain.app import server
from lumichain.app.cli import main
from tests.browser import driver
from tests.browser.socket_visitor import SocketVisitor, session_token

MINUTES_OF_WORK = {"page": "cavity", "preset": "amplifier", "view": "solved-gain", "points": 200}


@pytest.fixture(scope="module")
def served():
    command = ("-c", "from lumichain.app.cli import main; main()", "--no-browser", "--port", "{port}")
    with driver.running(*command, "--host-name", "teacher.example") as running:
        yield running


def test_the_default_is_loopback_and_serves_no_files(served):
    listening = [
        c.laddr.ip for c in psutil.Process(served.process.pid).net_connections() if c.status == "LISTEN"
    ]
    assert listening == ["127.0.0.1"]
    for path in ("/pyproject.toml", "/static/../../pyproject.toml", "/app/main.py"):
        with pytest.raises(urllib.error.HTTPError, match=r"40[34]"):
            urllib.request.urlopen(served.url + path)


def test_only_our_own_pages_may_open_a_websocket(served):
    async def connect(origin):
        request = HTTPRequest(
            f"ws://127.0.0.1:{served.port}/ws", headers={"Origin": f"http://{origin}:{served.port}"}
        )
        socket = await websocket_connect(request, subprotocols=["bokeh", await session_token(served.port)])
        greeting = await socket.read_message()
        socket.close()
        return greeting

    assert "ACK" in asyncio.run(connect("teacher.example"))
    with pytest.raises(HTTPClientError, match="403"):
        asyncio.run(connect("stranger.example"))


def test_the_classroom_flag_opens_the_network_with_the_right_origins(monkeypatch, capsys):
    asked = {}

    def refuse(apps, **options):
        asked.update(options)
        raise OSError(13, "not in a test")

    monkeypatch.setattr(pn, "serve", refuse)
    monkeypatch.setattr(server, "network_names", lambda: ["192.0.2.7", "dialog"])
    assert main(["--classroom", "--port", "8000"]) == 2
    assert asked["address"] == "0.0.0.0"
    assert asked["websocket_origin"] == ["localhost:8000", "127.0.0.1:8000", "192.0.2.7:8000", "dialog:8000"]
    assert "Hand out this address:  http://192.0.2.7:8000" in server.announcement(
        8000, ["192.0.2.7", "dialog"]
    )
    assert "Hand out" not in server.announcement(8000, [])


def test_a_port_in_use_is_explained(served, capsys):
    assert main(["--no-browser", "--port", str(served.port)]) == 2
    assert "in use" in capsys.readouterr().err


def test_a_closed_tab_stops_its_job(served):
    process = psutil.Process(served.process.pid)

    async def visit():
        visitor = await SocketVisitor().join(served.port, **MINUTES_OF_WORK)
        await asyncio.sleep(3)
        driver.eventually(lambda: assert_workers(process, busy=True))
        await visitor.leave()

    asyncio.run(visit())
    driver.eventually(lambda: assert_workers(process, busy=False), server.CLOSED_TAB_SECONDS + 20)


def assert_workers(process, busy):
    states = set()
    for _ in range(10):
        time.sleep(0.05)
        with contextlib.suppress(psutil.NoSuchProcess):
            states |= {child.status() for child in process.children()}
    assert (psutil.STATUS_RUNNING in states) == busy


def test_other_subjects_are_not_loaded_for_the_first_page():
    code = "import sys; from lumichain.app.ui.dashboard import Dashboard; Dashboard({}, None); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "lumichain.physics.chain" in loaded
    assert [name for name in loaded if name.endswith(("nanoshell", "waveguide", "lattice", "cavity"))] == []
