"""Every view outside the cavity, at its defaults, after a move of each slider that stands beside it.

A move is the new settings, the key figures and the view, framed for the screen. Each move has a new value,
so no cache holds its answer. A slider's time is the median of five, and the view's that of its slowest slider.
The yardstick is one complex FFT of length 400,000, with a warm allocator: a cold one doubles its time.
"""

import itertools
import time

import numpy as np
from scipy import fft

from lumichain.app import subjects
from lumichain.app.core.fields import MAIN, Count, Quantity
from lumichain.app.core.setups import Setup
from lumichain.app.jobs.tasks import Drawn
from lumichain.physics import LumichainError
from tests.benchmarks.harness import Figure, best_time

MOVES = 5
_NUDGES = itertools.count(1e-3, 1e-6)


def sliders(setup):
    own = setup.page.view(setup.view).controls
    return [
        name
        for name, field in setup.state.fields().items()
        if isinstance(field, Quantity | Count)
        and (field.group == MAIN or name in own)
        and field.when(setup.state)
    ]


def moved(setup, name, step):
    """A little way down the slider, or up it if that is refused."""
    value = getattr(setup.state, name)
    change = step if isinstance(setup.state.field(name), Count) else step * next(_NUDGES) * (abs(value) or 1)
    try:
        return setup.changed(**{name: value - change})
    except LumichainError:
        return setup.changed(**{name: value + change})


def move_seconds(setup, name, step):
    start = time.perf_counter()
    setup = moved(setup, name, step)
    setup.page.summary(setup.state)
    Drawn.of(setup.compute())
    return time.perf_counter() - start


def run():
    signal = np.random.default_rng(0).standard_normal(800_000).view(complex)
    np.ones(4_000_000).sum()  # Once a block this large has been freed, the C library keeps smaller ones.
    for subject in (key for key in subjects.TITLES if key != "cavity"):
        for view in subjects.load(subject).views:
            setup = Setup.new(subject, view.key)
            setup.compute()
            seconds, name = max(
                (np.median([move_seconds(setup, name, step + 1) for step in range(MOVES)]), name)
                for name in sliders(setup)
            )
            yardstick = best_time(lambda: fft.fft(signal))
            detail = f"{name}: {1000 * seconds:.1f} ms against {1000 * yardstick:.1f} ms"
            yield Figure(f"{subject} {view.key}, in FFTs", seconds / yardstick, at_most=10, detail=detail)
