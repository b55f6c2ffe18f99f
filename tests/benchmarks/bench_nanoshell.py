"""The nanoshell's harmonics against its discrete sources, at equal accuracy.

The wire is the published one (a 45, b 50 nm, ε = −24.9 + 1.57i, 810 nm), lit at 45° so that the harmonics
need both their cosine and their sine half. Each model gets the lowest order, in steps of 4, from which
both cross sections stay within 1e-6 of the harmonics at N = 400 for two steps running. Each time is the
best of several calls of the public `solve` at that order, with no convergence check, on one thread.
The sources crowd towards the neck, as they do in the product; they make no use of the mirror symmetry.
The batched spectrum is that of a gold shell in water with an offset of 3 nm, at automatic orders.
"""

from functools import partial

import numpy as np

from lumichain.physics import nanoshell
from tests.benchmarks.harness import Figure, best_time

ACCURACY = 1e-6


def lowest_order(solve, exact):
    def good(order):
        found = solve(order=order)
        errors = found.k_scattering / exact.k_scattering - 1, found.k_absorption / exact.k_absorption - 1
        return np.abs(errors).max() <= ACCURACY

    return next(order for order in range(8, 300, 4) if good(order) and good(order + 4))


def run():
    for offset in (3, 4.8, 4.9):
        wire = nanoshell.Wire(45, 50, offset, -24.9 + 1.57j)
        exact = nanoshell.solve(wire, 810, 45, order=400, verify=False)
        times, details = [], []
        for model in ("harmonic", "sources"):
            solve = partial(nanoshell.solve, wire, 810, 45, model, verify=False)
            order = lowest_order(solve, exact)
            times.append(best_time(partial(solve, order=order), repeat=15))
            details.append(f"{model} {times[-1] * 1e3:.2f} ms at order {order}")
        name = f"Offset {offset} nm: harmonic, times faster than sources"
        yield Figure(name, times[1] / times[0], at_least=5, detail=", ".join(details))

    band = np.linspace(600, 1100, 250)
    gold = nanoshell.Wire(45, 50, 3, "main/Au/Johnson", host_index=1.33)
    together = best_time(partial(nanoshell.solve, gold, band))
    singly = best_time(lambda: [nanoshell.solve(gold, wavelength) for wavelength in band], 2)
    yield Figure("250 wavelengths in one call, times faster than one by one", singly / together, at_least=4)
    for model, offset in (("harmonic", 3), ("harmonic", 4.9), ("film", 4.9), ("static", 4.9)):
        spectrum = partial(
            nanoshell.solve, nanoshell.Wire(45, 50, offset, "main/Au/Johnson"), band, model=model
        )
        yield Figure(
            f"250 wavelengths, {model}, offset {offset} nm, checked (ms)", best_time(spectrum, 2) * 1e3
        )
