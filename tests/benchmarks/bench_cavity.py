"""Reuse in the cavity's sweeps.

Each figure is the time of one sweep over that of the same points solved one by one, both the best of
several runs in this process. Nothing but the zeros of the Bessel functions is cached between calls, so
every separate solve pays for its own set-up. Each sweep is first checked against the separate solves.
"""

from dataclasses import replace

import numpy as np

from lumichain.physics import cavity
from tests.benchmarks.harness import Figure, best_time


def _ratio(name, together, apart, repeat, at_most=None):
    found = {}
    shared = best_time(lambda: found.update(together=together()), repeat + 1)
    separate = best_time(lambda: found.update(apart=apart()), repeat)
    np.testing.assert_allclose(found["together"], found["apart"], rtol=1e-6)
    return Figure(name, shared / separate, at_most=at_most, detail=f"{shared:.3g} s against {separate:.3g} s")


def _gain_sweep(name, tube, frequencies, beam, per_turn, repeat):
    return _ratio(
        f"20-point gain sweep over 20 solves, {name}",
        lambda: cavity.galerkin_sweep(tube, frequencies, beam, per_turn=per_turn).gain,
        lambda: [cavity.galerkin(tube, f, beam, per_turn=per_turn).gain for f in frequencies],
        repeat,
        at_most=0.5,
    )


def run():
    tube = cavity.TAPERED
    yield _gain_sweep("amplifier", cavity.AMPLIFIER, np.linspace(2.5e9, 4.5e9, 20), "self-consistent", 8, 1)
    yield _gain_sweep("tapered tube", tube, np.linspace(8e9, 12e9, 20), "prescribed", 16, 3)

    alpha, beta = np.linspace(-45, 90, 10), np.linspace(-240, 240, 5)
    yield _ratio(
        "50-point residual map over 50 residuals",
        lambda: cavity.residual_map(tube, 10e9, alpha, beta).residual_w,
        lambda: [
            [cavity.residual(replace(tube, ansatz=cavity.Ansatz(a, b)), 10e9) for a in alpha] for b in beta
        ],
        1,
    )
