"""The server's processor time for an opening, side by side with the first release, which git provides.

An opening is the page, the websocket, the document, and what the server does once it is shown.
"""

import asyncio
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import psutil

from tests.benchmarks.harness import Figure
from tests.browser.driver import running
from tests.browser.socket_visitor import SocketVisitor

FIRST_RELEASE = "44642bc"
ROUNDS, OPENINGS = 3, 5
QUERY = {"page": "chain", "view": "dispersion"}


def _first_release(folder):
    """The environment in which Python imports it."""
    command = ["git", "archive", "--prefix=lumichain/", FIRST_RELEASE, "app", "physics"]
    archive = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
    environment = os.environ | {"PYTHONPATH": folder}
    where = [sys.executable, "-c", "import lumichain.app.cli as cli; print(cli.__file__)"]
    assert subprocess.check_output(where, env=environment, text=True).startswith(folder)
    return environment


async def _cost(server, count, visitors):
    """The visitors stay, so that no closing is counted."""
    process = psutil.Process(server.process.pid)
    before = sum(process.cpu_times()[:2])
    for _ in range(count):
        visitors.append(await SocketVisitor().join(server.port, **QUERY))
    await asyncio.sleep(0.5)
    return (sum(process.cpu_times()[:2]) - before) / count


async def _compare(*servers):
    visitors = []
    for server in servers:
        await _cost(server, 2, visitors)
    rounds = [[await _cost(server, OPENINGS, visitors) for server in servers] for _ in range(ROUNDS)]
    return [sum(costs) / ROUNDS for costs in zip(*rounds, strict=True)]


def run():
    with (
        tempfile.TemporaryDirectory() as folder,
        running(env=_first_release(folder)) as old,
        running() as new,
    ):
        then, now = asyncio.run(asyncio.wait_for(_compare(old, new), 600))
    detail = f"{1000 * now:.0f} ms against {1000 * then:.0f} ms; the aim is 0.2"
    yield Figure(f"server CPU of an opening / that of commit {FIRST_RELEASE}", now / then, 0.5, detail=detail)
