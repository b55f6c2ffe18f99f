"""All 32 TE modes of the thick slab to 1e-5 µm⁻¹, against the published dense solve.

The baseline is the method as published: the real symmetric matrix of N = 3001 plane waves at
u_max = 85 µm⁻¹, built here from the closed-form coefficients, and every eigenpair of it from LAPACK's
fastest driver for that job (divide and conquer). Ours is the whole public `solve` at N = 451 and
L = 32 µm, which also returns the fields' spectra and checks each β by direct integration. Errors are
taken against the roots of the slab equation. Each time is the best of several runs on one thread.

The last figures time the direct solver on a 20 nm gold film, one wavelength at a time and as one sweep.
"""

import numpy as np
from scipy import linalg

from lumichain.physics import waveguide
from lumichain.physics.waveguide.published import GAUSSIAN, THICK_SLAB, THREE_CORES
from tests.benchmarks.harness import Figure, best_time
from tests.physics.waveguide.reference import slab_beta


def published_solve(harmonics=3001, u_max=85):
    cell = harmonics / u_max
    coefficients = 0.64 * 20 / cell * np.sinc(20 * np.arange(harmonics) / cell)
    coefficients[0] += 2.25
    q = 2 * np.pi * (np.arange(harmonics) - harmonics // 2) / cell
    matrix = 4 * np.pi**2 * linalg.toeplitz(coefficients) - np.diag(q**2)
    return linalg.eigh(matrix, driver="evd", overwrite_a=True, check_finite=False)


def run():
    exact = slab_beta(2.25, 2.89, 2.25, 20, 1.0, "TE")
    dense = best_time(published_solve, repeat=2)
    cases = (
        ("given N and L", {"harmonics": 451, "cell_um": 32}, 100),
        ("automatic search", {}, None),
        ("on the published grid", {"harmonics": 3001, "u_max_per_um": 85}, None),
    )
    for name, settings, target in cases:
        modes = waveguide.solve(THICK_SLAB, **settings)
        ours = best_time(lambda settings=settings: waveguide.solve(THICK_SLAB, **settings))
        detail = f"{ours * 1e3:.1f} ms at N = {modes.grid.harmonics}, against {dense:.2f} s"
        yield Figure(
            f"Thick slab, {name}: times faster than dense", dense / ours, at_least=target, detail=detail
        )
        error = np.abs(modes.beta_per_um - exact).max()
        yield Figure(f"Thick slab, {name}: largest error in 32 β (1/µm)", error, at_most=1e-5)

    silicon = waveguide.Layers(1.444**2, [(3.476**2, 0.22)], 1.444**2)
    lossy = waveguide.Layers(2.25, [(2.89 + 0.01j, 1.0)], 2.25)
    for name, *arguments in (
        ("Gaussian, TM", GAUSSIAN, 1.0, "TM"),
        ("three cores, TE", THREE_CORES, 1.0, "TE"),
        ("silicon slab, TM", silicon, 1.55, "TM"),
        ("lossy slab, TE", lossy, 1.0, "TE"),
    ):
        seconds = best_time(lambda arguments=arguments: waveguide.solve(*arguments), repeat=3)
        yield Figure(f"Automatic search, {name} (ms)", seconds * 1e3)

    foil = waveguide.Layers(2.25, [("Au", 0.02)], 2.25)
    wavelengths = np.linspace(0.6, 1.6, 80)
    alone = best_time(lambda: [waveguide.solve(foil, value, "TM") for value in wavelengths], repeat=2)
    together = best_time(lambda: waveguide.sweep_wavelength(foil, wavelengths, "TM"), repeat=3)
    yield Figure("Direct solver, both plasmons of a gold film (ms)", alone / wavelengths.size * 1e3)
    detail = f"{together * 1e3:.0f} ms for 80 wavelengths"
    yield Figure("Gold film, sweep: times faster than point by point", alone / together, detail=detail)
