"""Every view outside the cavity, at its defaults, after a move of each main slider and each of its own.

A move is the new settings, the key figures and the view, framed for the screen. Each move has a new value,
so no cache holds its answer. A slider's time is the median of five. The target is for the slowest main slider; one
of the view's own, such as the range of a sweep, is reported if it takes longer than that allows.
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

MOVES, TARGET = 5, 10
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


def in_ffts(setup, name, signal):
    """The ratio, with the yardstick timed beside each move, and the seconds."""
    pairs = np.array(
        [
            (move_seconds(setup, name, step + 1), best_time(lambda: fft.fft(signal), 2))
            for step in range(MOVES)
        ]
    )
    return np.median(pairs[:, 0] / pairs[:, 1]), np.median(pairs[:, 0])


def run():
    signal = np.random.default_rng(0).standard_normal(800_000).view(complex)
    np.ones(4_000_000).sum()  # Once a block this large has been freed, the C library keeps smaller ones.
    for subject in (key for key in subjects.TITLES if key != "cavity"):
        for view in subjects.load(subject).views:
            setup = Setup.new(subject, view.key)
            setup.compute()
            times = {name: in_ffts(setup, name, signal) for name in sliders(setup)}
            slowest = max((name for name in times if setup.state.field(name).group == MAIN), key=times.get)
            for name, (ratio, seconds) in times.items():
                if name == slowest or (ratio > TARGET and name in view.controls):
                    words, target = (
                        f"{subject} {view.key}, {name}, in FFTs",
                        TARGET if name == slowest else None,
                    )
                    yield Figure(words, ratio, target, detail=f"{1000 * seconds:.1f} ms")
