"""A spectrum of 20 unlike layers at 1000 wavelengths, p-polarised at 40°, against tmm's coh_tmm called for each wavelength."""

import numpy as np
import tmm

from lumichain.physics import lattice
from tests.benchmarks.harness import Figure, best_time


def run():
    rng = np.random.default_rng(0)
    indices, thicknesses = rng.uniform(1.3, 2.5, 20) + 0.001j, rng.uniform(0.05, 0.2, 20)
    layers, wavelengths = list(zip(indices, thicknesses, strict=True)), np.linspace(0.4, 1, 1000)

    def ours():
        return lattice.optical_stack(
            layers, wavelengths, exit=1.5, angle_deg=40, polarization="p"
        ).reflectance

    def peer():
        return [
            tmm.coh_tmm("p", [1, *indices, 1.5], [np.inf, *thicknesses, np.inf], np.radians(40), w)["R"]
            for w in wavelengths
        ]

    np.testing.assert_allclose(ours(), peer(), atol=1e-11)
    fast, slow = best_time(ours, 30), best_time(peer, 3)
    yield Figure(
        "tmm / lumichain",
        slow / fast,
        at_least=100,
        detail=f"{1000 * fast:.2f} ms against {1000 * slow:.0f} ms",
    )
