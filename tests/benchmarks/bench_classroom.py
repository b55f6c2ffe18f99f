"""Thirty visitors against one, on loopback, in about three minutes.

Each visitor is a websocket client on the dispersion view who moves one of the four sliders and then pauses
for 0 to 2 s. An answer is the time until the server has sent the whole update; nothing is painted.
An arrival fetches the page and all its scripts, and sees a plot when it has the document.
"""

import asyncio
import contextlib
import random
import re
import time

import numpy as np
import psutil
from tornado.httpclient import AsyncHTTPClient

from lumichain.app import subjects
from lumichain.app.core.pins import MAX_PINS
from lumichain.app.jobs import pool
from lumichain.app.ui.serving.limits import VISITOR_BYTES
from tests.benchmarks.harness import Figure
from tests.browser.driver import running
from tests.browser.socket_visitor import SocketVisitor, fetch_page, token_in

CLASS_SIZE = 30
MAX_VISITORS = 35
PHASE_SECONDS = 15
FIRST_VIEW = {"page": "chain", "view": "dispersion"}
SLIDERS = {"Radius": (40, 110), "Spheres N": (5, 100), "Frequency": (400, 700), "Beam ratio ρ": (0.1, 100)}
# The largest result, the most memory and the longest run that the pages allow.
HEAVY = {
    "a million spheres, solved over and over": {"view": "far-neighbours", "count": 1_000_000},
    "multipoles at the size limit": {
        "view": "currents",
        "count": 62_500,
        "models": "multipole",
        "drive": "plane",
    },
    "a 401-point amplifier sweep": {"page": "cavity", "preset": "amplifier", "points": 401},
}


async def _move(visitor, rng, seconds):
    answers, end = [], time.monotonic() + seconds
    while time.monotonic() < end:
        await asyncio.sleep(rng.uniform(0, 2))
        label = rng.choice(list(SLIDERS))
        answers.append(await visitor.enter(label, rng.uniform(*SLIDERS[label])))
    return answers


async def _p95(visitors, seconds):
    runs = await asyncio.gather(*(_move(v, random.Random(i), seconds) for i, v in enumerate(visitors)))
    answers = np.concatenate(runs)
    return np.percentile(answers, 95), f"median {1000 * np.median(answers):.0f} ms, {len(answers)} moves"


def _worker_seconds(server):
    return sum(sum(worker.cpu_times()[:2]) for worker in server.children()) + sum(server.cpu_times()[2:4])


async def _keep_busy(visitor, label, start):
    for step in range(1, 100):
        finished = visitor.finished()
        await visitor.enter(label, start - step / 10)
        await finished


async def _join(port, count):
    return [await SocketVisitor().join(port, **FIRST_VIEW) for _ in range(count)]


async def _leave(visitors):
    await asyncio.gather(*(visitor.leave() for visitor in visitors))
    await asyncio.sleep(4)


async def _arrive(port):
    page = await fetch_page(port, **FIRST_VIEW)
    for script in re.findall(r'src="(static/[^"]+)"', page):
        address, headers = f"http://127.0.0.1:{port}/{script}", {"Accept-Encoding": "gzip"}
        await AsyncHTTPClient().fetch(
            address, headers=headers, decompress_response=False, request_timeout=120
        )
    return await SocketVisitor().connect(port, token_in(page))


async def _arrival(port, present):
    """A class arrives at once, while one who is there moves a slider ten times a second."""
    start, waits = time.perf_counter(), []
    arriving = asyncio.gather(*(_arrive(port) for _ in range(CLASS_SIZE)))
    while not arriving.done():
        waits.append(await present.enter("Radius", 50 + len(waits) % 40))
        await asyncio.wait([arriving], timeout=0.1)
    detail = f"median {np.median(waits):.2f} s, {len(waits)} moves"
    return await arriving, [
        Figure("seconds until the last of 30 arrivals has a plot", time.perf_counter() - start),
        Figure("longest wait meanwhile of someone already there, s", max(waits), detail=detail),
    ]


async def _limit(port, present):
    """More come than there is room for."""
    late = await _join(port, MAX_VISITORS + 3 - present)
    admitted = present + sum(not visitor.refused for visitor in late)
    await _leave(late)
    name = f"visitors admitted of {MAX_VISITORS + 3}, with --max-visitors {MAX_VISITORS}"
    return Figure(name, admitted, at_most=MAX_VISITORS, at_least=MAX_VISITORS)


async def _heaviest_visit(port):
    visitor = await SocketVisitor().join(port, page="chain", view="currents")
    for step in range(MAX_PINS + 1):
        finished = visitor.finished()
        await (visitor.enter("Radius", 70 + step) if step else visitor.enter("Spheres N", 1_000_000))
        await finished
        if step < MAX_PINS:
            await visitor.do("pin")
    for subject in subjects.TITLES:
        await visitor.do("subject", value=subject, board="header")
    return visitor


async def _memory(port, process):
    visitors = [await _heaviest_visit(port)]  # The first also loads every subject's code.
    before = process.memory_info().rss
    visitors += [await _heaviest_visit(port) for _ in range(2)]
    each = (process.memory_info().rss - before) / 2 / 2**20
    await asyncio.sleep(pool.IDLE_SECONDS + 4)
    idle = max(worker.memory_info().rss for worker in process.children()) / 2**20
    await _leave(visitors)
    return [
        Figure(
            "MB a visitor, with every page open, a million spheres and four pins", each, VISITOR_BYTES / 2**20
        ),
        Figure("MB of the largest idle worker after that", idle, pool.IDLE_BYTES / 2**20),
    ]


async def _measure(server):
    process, figures = psutil.Process(server.process.pid), []

    def against_lone(name, p95, detail):
        detail = f"{1000 * p95:.0f} ms against {1000 * lone:.0f} ms; {detail}"
        figures.append(
            Figure(f"95th-percentile answer, {name} / a lone visitor", p95 / lone, 3, detail=detail)
        )

    visitors = await _join(server.port, 1)
    await _move(visitors[0], random.Random(0), 3)
    lone, _ = await _p95(visitors, 2 * PHASE_SECONDS)
    before = process.memory_info().rss
    arrivals, arrival_figures = await _arrival(server.port, visitors[0])
    each = (process.memory_info().rss - before) / CLASS_SIZE / 2**20
    figures += [*arrival_figures, Figure("MB a visitor, on the first view", each)]
    figures.append(await _limit(server.port, CLASS_SIZE + 1))
    await _leave(visitors)
    visitors = arrivals
    against_lone("30 visitors", *await _p95(visitors, PHASE_SECONDS))
    for name, query in HEAVY.items():
        heavy = await SocketVisitor().join(server.port, **query)
        slider = ("Beam current", 20) if "page" in query else ("Radius", 76)
        work, before = asyncio.create_task(_keep_busy(heavy, *slider)), _worker_seconds(process)
        against_lone(f"29 beside {name}", *await _p95(visitors[1:], PHASE_SECONDS))
        assert _worker_seconds(process) - before > PHASE_SECONDS / 3, f"{name} did not keep a worker busy"
        work.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await work
        await _leave([heavy])

    sizes = []
    for _ in range(3):
        await _leave(visitors)
        visitors = await _join(server.port, CLASS_SIZE)
        await _p95(visitors, 2)
        sizes.append(process.memory_info().rss / 2**20)
    detail = ", ".join(f"{size:.0f}" for size in sizes) + " MB"
    figures.append(
        Figure("server memory, fourth class of 30 / second", sizes[-1] / sizes[0], 1.1, detail=detail)
    )
    return figures


def run():
    command = ("-c", "from lumichain.app.cli import main; main()", "--no-browser", "--port", "{port}")
    with running(*command, "--max-visitors", MAX_VISITORS) as server:
        yield from asyncio.run(asyncio.wait_for(_measure(server), 600))
    with running() as server:  # A fresh one, which has no freed memory to reuse.
        yield from asyncio.run(
            asyncio.wait_for(_memory(server.port, psutil.Process(server.process.pid)), 600)
        )
