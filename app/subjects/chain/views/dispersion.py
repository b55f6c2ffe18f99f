"""ϑ and a₁₂ against frequency."""

from __future__ import annotations

import numpy as np

from lumichain.app.core.page import Report, View
from lumichain.app.core.sheet import Axis, Curve, Marks, Plot, Sheet, spectral_axis
from lumichain.app.subjects.chain import axes
from lumichain.app.subjects.chain.state import ChainState
from lumichain.physics import chain, units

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


def compute(state: ChainState, report: Report) -> Sheet:
    spheres, direction = state.structure(), state.direction()
    grid = axes.spectrum_nm(state, POINTS)
    roots = np.array([root.wavelength_nm for root in axes.resonances_within(spheres, direction, grid)])
    # The dip of ϑ″ at a resonance is far narrower than the grid, so the roots are sampled too.
    wave = chain.dispersion(spheres, axes.including(grid, roots), direction)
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
