"""Thirty visitors against one, on loopback, in about six minutes.

Each visitor is a websocket client on the default view who moves one of the four sliders and then pauses
for 0 to 2 s. An answer is the time until the server has sent the whole update; nothing is painted.
"""

import asyncio
import contextlib
import random
import time

import numpy as np
import psutil

from lumichain.app.server import CLOSED_TAB_SECONDS
from tests.benchmarks.harness import Figure
from tests.browser.driver import running
from tests.browser.socket_visitor import SocketVisitor

CLASS_SIZE = 30
PHASE_SECONDS = 20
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
        finished = visitor.hear('[\\"\\", \\"\\"]')  # The progress bar is taken away.
        await visitor.enter(label, start - step / 10)
        await finished


async def _join(port, count):
    return [await SocketVisitor().join(port) for _ in range(count)]


async def _leave(visitors):
    await asyncio.gather(*(visitor.leave() for visitor in visitors))
    await asyncio.sleep(CLOSED_TAB_SECONDS + 8)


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
    start = time.perf_counter()
    visitors += await _join(server.port, CLASS_SIZE - 1)
    figures.append(Figure("seconds for 29 more to join", time.perf_counter() - start))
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
    with running() as server:
        yield from asyncio.run(asyncio.wait_for(_measure(server), 600))
