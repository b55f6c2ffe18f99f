"""Every view outside the cavity, at its defaults, after a move of its page's first slider.

A move is the new settings, the key figures and the view, framed for the screen. Each move has a new value,
so no cache holds its answer. The time is the median of seven, over that of one complex FFT of length 400,000.
"""

import time

import numpy as np
from scipy import fft

from lumichain.app import subjects
from lumichain.app.core.setups import Setup
from lumichain.app.jobs.tasks import Drawn
from tests.benchmarks.harness import Figure, best_time

SLIDERS = {
    "chain": "radius_nm",
    "cluster": "radius_nm",
    "nanoshell": "offset_nm",
    "waveguide": "wavelength_um",
    "lattice": "y_a",
}
OF_LIGHT = {"angle": "a_um", "inside": "a_um"}


def move_seconds(setup, slider, value):
    start = time.perf_counter()
    moved = setup.changed(**{slider: value})
    moved.page.summary(moved.state)
    Drawn.of(moved.compute())
    return time.perf_counter() - start


def run():
    signal = np.random.default_rng(0).standard_normal(800_000).view(complex)
    moves = 0
    for subject, slider in SLIDERS.items():
        for view in subjects.load(subject).views:
            setup, name = Setup.new(subject, view.key), OF_LIGHT.get(view.key, slider)
            values = getattr(setup.state, name) * (1 - 1e-4 * (moves + np.arange(1, 9)))
            moves += len(values)
            seconds = np.median([move_seconds(setup, name, value) for value in values][1:])
            yardstick = best_time(lambda: fft.fft(signal))
            yield Figure(
                f"{subject} {view.key}, in FFTs",
                seconds / yardstick,
                at_most=10,
                detail=f"{1000 * seconds:.1f} ms",
            )
