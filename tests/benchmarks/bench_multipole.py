"""The multipole model against miepy, and its growth with N.

Gold spheres (ε = −8.9 + 0.93i, r = 76 nm, gap 5 nm) under a broadside plane wave with E along the axis, at
lmax 4. Every run takes a new wavelength and includes set-up and cross sections; ours also includes the
second solve behind its convergence verdict. Times are the best of several runs on one thread.

miepy is GPL and never a dependency. It runs in a process of its own: with this interpreter if it is installed
here, or with the one that the environment variable LUMICHAIN_MIEPY_PYTHON names. Otherwise it is left out.
"""

import importlib.util
import itertools
import json
import os
import subprocess
import sys
import tracemalloc

from lumichain.physics import chain
from tests.benchmarks.harness import Figure, best_time

MIEPY = """
import json, time, miepy, numpy as np
times = []
for wavelength in (603.0, 603.7):
    start = time.perf_counter()
    cluster = miepy.sphere_cluster(
        position=[[157e-9 * j, 0, 0] for j in range(100)], radius=76e-9, lmax=4, wavelength=wavelength * 1e-9,
        material=miepy.constant_material(eps=-8.9 + 0.93j), source=miepy.sources.plane_wave([1, 0]),
    )
    extinction = cluster.cross_sections().extinction
    times.append(time.perf_counter() - start)
print(json.dumps([min(times), float(extinction) * 1e18]))
"""
WAVELENGTHS = itertools.count(603.0, 0.01)


def solve(count, wavelength_nm=None):
    spheres = chain.Chain(-8.9 + 0.93j, 76, count, gap_nm=5)
    return chain.solve(
        spheres, wavelength_nm or next(WAVELENGTHS), "multipole", chain.PlaneWave(90), "longitudinal", lmax=4
    )


def run():
    ours = best_time(lambda: solve(100), 40)
    yield Figure("N = 100, lmax 4, in ms", 1000 * ours)
    python = os.environ.get("LUMICHAIN_MIEPY_PYTHON") or (
        importlib.util.find_spec("miepy") and sys.executable
    )
    if python:
        output = subprocess.run([python, "-c", MIEPY], capture_output=True, text=True, check=True).stdout
        theirs, extinction = json.loads(output.splitlines()[-1])
        yield Figure(
            "times faster than miepy",
            theirs / ours,
            at_least=500,
            detail=f"miepy {theirs:.1f} s; the aim is 1,000",
        )
        difference = abs(solve(100, 603.7).extinction_nm2 / extinction - 1)
        yield Figure("relative difference from miepy's extinction", difference, at_most=1e-4)
    else:
        print("  miepy is left out: set LUMICHAIN_MIEPY_PYTHON to an interpreter that has it")
    short, long = best_time(lambda: solve(1000), 9), best_time(lambda: solve(10_000), 4)
    yield Figure(
        "N = 10,000 over N = 1,000", long / short, at_most=15, detail=f"{long:.2f} s and {short:.3f} s"
    )
    tracemalloc.start()
    solve(10_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    yield Figure("peak allocation at N = 10,000, in GB", peak / 1e9, at_most=1)
