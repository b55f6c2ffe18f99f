"""Resonances of the chain: the wavelengths at which the coupling a₁₂ is real."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from lumichain.physics import checks
from lumichain.physics.arrays import Complexes, Floats, Ints
from lumichain.physics.chain.dipoles.coupling import dipole_coefficient, propagator
from lumichain.physics.chain.geometry import Chain
from lumichain.physics.errors import ConvergenceError
from lumichain.physics.root_finding import close_brackets
from lumichain.physics.spheres.waves import POLARIZATIONS, Polarization

_SMALLEST_SIZE = 1e-3
"""kr below which no root is sought: a material with no long-wave limit needs an end somewhere."""


@dataclass(frozen=True)
class Resonance:
    """A root of a″ = 0. `coupling` is a′ there, and `size` is kr."""

    wavelength_nm: float
    coupling: float
    size: float


def resonances(
    chain: Chain, polarization: Polarization = "transverse", max_size: float = 3.0
) -> tuple[Resonance, ...]:
    """Every root of a″ = 0 within the material's data with kr < `max_size`, longest wavelength first.

    >>> [round(root.wavelength_nm) for root in resonances(Chain("Au", radius_nm=60))]
    [555, 156]
    """
    polarization = checks.choice("polarization", polarization, POLARIZATIONS)
    return _resonances(replace(chain, count=2), polarization, checks.positive("max_size", max_size, 100))


def resonance(chain: Chain, polarization: Polarization = "transverse") -> Resonance:
    """The published choice among the roots: kr < 1, and a′ nearest to −1/2.

    Raises `ConvergenceError` if there is none.

    >>> round(resonance(Chain("Au", radius_nm=76)).wavelength_nm, 1)
    603.7
    """
    roots = resonances(chain, polarization, max_size=1.0)
    if not roots:
        raise ConvergenceError(
            f"{chain.material.name} spheres of radius {chain.radius_nm:g} nm have no {polarization} "
            "resonance (a″ = 0) with kr < 1 within the material's data. Try another radius or gap."
        )
    return min(roots, key=lambda root: abs(root.coupling + 0.5))


@lru_cache(maxsize=256)
def _resonances(chain: Chain, polarization: Polarization, max_size: float) -> tuple[Resonance, ...]:
    roots = find_roots(chain, np.array([chain.radius_nm]), polarization, max_size, samples=1200)
    return tuple(
        Resonance(wavelength, a, chain.wavenumber_per_nm(wavelength) * chain.radius_nm)
        for wavelength, a in sorted(zip(roots.wavelength_nm.tolist(), roots.coupling.tolist(), strict=True))
    )[::-1]


@dataclass(frozen=True, eq=False)
class Roots:
    """Roots for several radii at once, shape (roots,): `row` is the index of each one's radius."""

    row: Ints
    wavelength_nm: Floats
    coupling: Floats


def find_roots(
    chain: Chain, radii: Floats, polarization: Polarization, max_size: float, samples: int
) -> Roots:
    """Bracket the sign changes of a″ on a grid for each radius, then close all brackets together."""

    def a12(wavelength: Floats, radius: Floats) -> Complexes:
        x = chain.wavenumber_per_nm(wavelength) * (2 * radius + chain.gap_nm)
        return dipole_coefficient(chain, wavelength, radius) * propagator(x, polarization)

    first, last = chain.material.range_nm
    circumference = math.tau * chain.host_index * radii
    low = np.maximum(first, circumference / max_size)
    high = np.minimum(last, circumference / _SMALLEST_SIZE)
    rows = np.flatnonzero(low < high)
    # Even steps in frequency follow the phase kd; even steps in its logarithm follow the material.
    turns = float(np.max(max_size * (2 + chain.gap_nm / radii), initial=0)) / math.pi
    steps = checks.integer("The number of samples this gap needs", int(samples / 3 + 8 * turns), 2, 100_000)
    by_phase = 1 / np.linspace(1 / high[rows], 1 / low[rows], steps, axis=-1)
    grid = np.concatenate([np.geomspace(low[rows], high[rows], samples, axis=-1), by_phase[:, 1:-1]], axis=-1)
    grid = np.clip(np.sort(grid), low[rows, None], high[rows, None])
    found: list[tuple[Ints, Floats, Floats, Floats, Floats]] = []
    for _ in range(4):
        values = a12(grid, radii[rows, None]).imag
        crossing = (values[:, :-1] < 0) != (values[:, 1:] < 0)
        i, j = np.nonzero(crossing)
        found.append((rows[i], grid[i, j], grid[i, j + 1], values[i, j], values[i, j + 1]))
        # Two roots can hide between samples. Look closer wherever |a″| dips steeply towards zero.
        before, size, after = np.abs(values[:, :-2]), np.abs(values[:, 1:-1]), np.abs(values[:, 2:])
        dips = (size < before) & (size <= after) & (3 * size < before + after)
        i, j = np.nonzero(dips & ~crossing[:, :-1] & ~crossing[:, 1:])
        if not i.size:
            break
        rows, grid = rows[i], np.linspace(grid[i, j], grid[i, j + 2], 33, axis=-1)
    row, left, right, at_left, at_right = (np.concatenate(column) for column in zip(*found, strict=True))
    # A lone root is closed as a scalar, whose arithmetic is several times quicker than an array's.
    radius, *brackets = (np.squeeze(each) for each in (radii[row], left, right, at_left, at_right))
    root = close_brackets(lambda w: a12(w, radius).imag, *brackets)
    wavelength, value = np.atleast_1d(root, a12(root, radius))
    # a″ also changes sign at the zeros and poles of a lossless a₁, where a₁₂ does not turn real.
    real = np.abs(value.imag) < 1e-6 * np.abs(value.real)
    return Roots(row[real], wavelength[real], value.real[real])
