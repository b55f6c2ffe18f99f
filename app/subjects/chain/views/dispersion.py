"""ϑ and a₁₂ against frequency."""

from __future__ import annotations

from copy import deepcopy
from dataclasses import replace
from functools import lru_cache

import numpy as np

from lumichain.app.core import spectral
from lumichain.app.core.page import Report, View
from lumichain.app.core.sheet import Axis, Curve, Marks, Plot, Sheet, spectral_axis
from lumichain.app.subjects.chain import axes
from lumichain.app.subjects.chain.state import ChainState
from lumichain.physics import chain, units
from lumichain.physics.arrays import Floats

POINTS = 700

EXPLANATION = r"""
Each sphere is an electric dipole. It drives its neighbour with the strength

$$a_{12} = a' + i a'' = a_1\, g(kd), \qquad g(x) = \frac{3i}{2}\left(1 + \frac{i}{x} - \frac{1}{x^2}\right)\frac{e^{ix}}{x}$$

for transverse polarisation, where $$a_1$$ is the sphere's Mie coefficient, $$k$$ the wavenumber in the host and $$d$$
the distance between centres. If only nearest neighbours interact, a wave along the chain obeys

$$\cos\vartheta = -\frac{1}{2 a_{12}}, \qquad \vartheta = \vartheta' + i\vartheta''$$

From one sphere to the next its phase advances by $$\pi - \vartheta'$$ and its amplitude falls by $$e^{-\vartheta''}$$.
A **resonance** is a frequency with $$a'' = 0$$. If $$a' \le -1/2$$ there, this model has no decay at all; that is also
where it stops conserving energy, as the key figures show. Click a plot to go to that frequency.
"""


@lru_cache(maxsize=128)
def _spectrum(
    spheres: chain.Chain, direction: chain.Polarization, window_nm: tuple[float, float], unit: str
) -> tuple[chain.Dispersion, Floats]:
    """The wave and its resonances, which N, the frequency and the beams leave as they are."""
    grid = spectral.evenly_nm(window_nm, unit, POINTS)
    roots = np.array([root.wavelength_nm for root in axes.resonances_within(spheres, direction, grid)])
    # The dip of ϑ″ at a resonance is far narrower than the grid, so the roots are sampled too.
    return chain.dispersion(spheres, axes.including(grid, roots), direction), roots


def compute(state: ChainState, report: Report) -> Sheet:
    spheres, window = replace(state.structure(), count=2), state.window(state.shortest_nm, state.longest_nm)
    # A copy, since the sheet is the caller's to change.
    wave, roots = deepcopy(_spectrum(spheres, state.direction(), window, state.unit))
    x, frequency = units.from_nm(wave.wavelength_nm, state.unit), spectral_axis(state.unit)
    marks = [Marks("resonance", units.from_nm(roots, state.unit)), axes.now(state)]
    real, imaginary = axes.REAL, axes.IMAGINARY
    theta = [Curve("ϑ′, phase", x, wave.phase, real), Curve("ϑ″, decay", x, wave.decay, imaginary)]
    a12 = [Curve("a′", x, wave.coupling.real, real), Curve("a″", x, wave.coupling.imag, imaginary)]
    return Sheet(
        [
            Plot(
                "Nearest-neighbour dispersion",
                frequency,
                Axis("ϑ", "rad per sphere", limits=(0, None)),
                [*theta, *marks],
            ),
            Plot(
                "Coupling of neighbours", frequency, Axis("a₁₂", "dimensionless"), [*a12, axes.HALF, *marks]
            ),
        ]
    )


VIEW = View("dispersion", "Dispersion", compute, EXPLANATION, cost=axes.resonance_seconds)
