"""Gold spheres solved by miepy, under a beam along z with its field along x.

miepy is GPL and never a dependency. It runs in a process of its own: with this interpreter if it is installed
here, or with the one that the environment variable LUMICHAIN_MIEPY_PYTHON names. Otherwise it is left out.
"""

import importlib.util
import json
import os
import subprocess
import sys
import time

import numpy as np

from tests.benchmarks.harness import Figure, best_time

GOLD, WAVELENGTH_NM = -8.9 + 0.93j, 603.7
_SCRIPT = f"""
import json, sys, time, miepy
positions, radii, lmax = json.load(sys.stdin)
times = []
for wavelength in (603.0, {WAVELENGTH_NM}):
    start = time.process_time()
    cluster = miepy.sphere_cluster(
        position=positions, radius=radii, lmax=lmax, wavelength=wavelength * 1e-9,
        material=miepy.constant_material(eps={GOLD}), source=miepy.sources.plane_wave([1, 0]),
    )
    extinction = cluster.cross_sections().extinction
    times.append(time.process_time() - start)
print(json.dumps([min(times), float(extinction) * 1e18]))
"""


def cpu_time(work, repeat):
    """On a busy machine a long run is interrupted more than a short one, so both sides count processor time."""
    return best_time(work, repeat, time.process_time)


def against_miepy(positions_nm, radius_nm, lmax, seconds, extinction_nm2, at_least, aim):
    """How our `seconds`, and our extinction at `WAVELENGTH_NM`, compare with miepy's."""
    python = os.environ.get("LUMICHAIN_MIEPY_PYTHON") or (
        importlib.util.find_spec("miepy") and sys.executable
    )
    if not python:
        print("  miepy is left out: set LUMICHAIN_MIEPY_PYTHON to an interpreter that has it")
        return
    job = json.dumps([*((1e-9 * np.asarray(each)).tolist() for each in (positions_nm, radius_nm)), lmax])
    output = subprocess.run(
        [python, "-c", _SCRIPT], input=job, capture_output=True, text=True, check=True
    ).stdout
    theirs, expected = json.loads(output.splitlines()[-1])
    detail = f"miepy {theirs:.2f} s; the aim is {aim:,}"
    yield Figure("times faster than miepy", theirs / seconds, at_least=at_least, detail=detail)
    yield Figure(
        "relative difference from miepy's extinction", abs(extinction_nm2 / expected - 1), at_most=1e-4
    )
