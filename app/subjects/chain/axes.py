"""The axes and marks that the chain's views share."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from lumichain.app.core import spectral, styles
from lumichain.app.core.sheet import Axis, Marks
from lumichain.app.subjects.chain.state import ChainState
from lumichain.physics import chain, units
from lumichain.physics.arrays import Floats

COUPLING_GROUP = "Spheres and their coupling"
LENGTH_GROUP = "Length and bandwidth"
COMPARATOR_GROUP = "Comparator"

REAL = styles.Style(styles.SKY)
IMAGINARY = styles.Style(styles.PURPLE, "dashed")
LEVEL = styles.Style(styles.GREY, "dashed", 1)
HALF = Marks("a′ = −1/2", -0.5, LEVEL, axis="y")
UM2 = 1e-6
"""µm² in a nm²."""


def measure_axis(measure: chain.Measure) -> Axis:
    """How much gets to the last sphere."""
    return Axis("|I_N / I₁|", "dimensionless") if measure == "transfer" else Axis("|I_N|", "lone sphere = 1")


def sphere_axis(log: bool = False) -> Axis:
    return Axis("Sphere j", log=log, whole=True)


def sphere_numbers(state: ChainState) -> Floats:
    return np.arange(1.0, state.count + 1)


def spectrum_nm(state: ChainState, points: int) -> Floats:
    """Wavelengths across the page's window, evenly spaced and rising in the unit shown."""
    return spectral.evenly_nm(state.window(state.shortest_nm, state.longest_nm), state.unit, points)


def including(grid: Floats, wavelengths_nm: ArrayLike) -> Floats:
    """A spectrum's grid, in its own direction, with further wavelengths that must not be stepped over."""
    return np.union1d(grid, np.clip(wavelengths_nm, grid.min(), grid.max()))[
        :: 1 if grid[0] < grid[-1] else -1
    ]


def resonances_within(
    spheres: chain.Chain, direction: chain.Polarization, grid: Floats
) -> list[chain.Resonance]:
    """The resonances between the ends of a spectrum."""
    # "Stay on resonance" has already searched below kr = 1. Search again only if a″ turns its sign above.
    above = grid[spheres.wavenumber_per_nm(grid) * spheres.radius_nm > 0.9]
    signs = np.sign(chain.coupling(spheres, above, direction).imag)
    roots = chain.resonances(spheres, direction, max_size=4 if np.diff(signs).any() else 1)
    return [root for root in roots if grid.min() <= root.wavelength_nm <= grid.max()]


def search_weight(state: ChainState) -> float:
    """How many times dearer than gold's the material's resonances are to find."""
    contrast = abs(complex(state.structure().relative_permittivity(state.wavelength_nm)))
    return (1 + min(contrast, 1e4) / 200) * (
        1 + len(getattr(state.material.dispersion, "oscillators", ())) / 3
    )


def resonance_seconds(state: ChainState) -> float:
    """The cost of a spectrum with its resonances, of which a wide gap or a high index makes many."""
    return (0.008 + 3e-5 * state.gap_nm / state.radius_nm) * search_weight(state)


def now(state: ChainState) -> Marks:
    """The present frequency, on a spectrum."""
    return Marks("now", units.from_nm(state.wavelength_nm, state.unit), styles.CURSOR)
