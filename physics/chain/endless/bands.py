"""The endless chain of dipoles: its lattice sum and its band map."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lumichain.physics import checks
from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.chain.dipoles.coupling import dipole_coefficient
from lumichain.physics.chain.endless.polylog import polylogs
from lumichain.physics.chain.geometry import Chain
from lumichain.physics.errors import InputError, LimitError
from lumichain.physics.spheres.waves import POLARIZATIONS, Polarization

MAX_MAP_POINTS = 4_000_000
_PIECE = 2048
"""Points summed at a time, so that their series stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class BandMap:
    """`response` has shape (wavelengths, phases) and peaks on the bands.

    It is |1/(1/a₁ − S)|: a sphere's dipole, in the units of a₁, when the chain is driven with the Bloch
    phase q. `light_line` is kd folded into 0…π, shape (wavelengths,). While kd < π, only a wave with a
    larger q is free of radiation loss.
    """

    wavelength_nm: Floats
    bloch_phase: Floats
    response: Floats
    light_line: Floats


def lattice_sum(x: ArrayLike, bloch_phase: ArrayLike, polarization: Polarization = "transverse") -> Complexes:
    """S = Σ_{n≠0} g(|n|x) e^{iqn} for x = kd and a real or complex Bloch phase q, which broadcast.

    The transverse sum grows as a logarithm towards the light line q = ±x, and is large but finite on it.

    >>> complex(lattice_sum(1.5, 2.5).round(3))
    (1+0.589j)
    """
    polarization = checks.choice("polarization", polarization, POLARIZATIONS)
    size, phase = checks.positive_array("x", x), np.asarray(bloch_phase)
    if phase.dtype.kind not in "iufc" or not np.isfinite(phase).all():
        raise InputError(f"bloch_phase must be finite numbers, got {checks.shown(bloch_phase)}.")
    try:
        size, phase = np.broadcast_arrays(size, phase)
    except ValueError:
        raise InputError(
            f"x of shape {size.shape} does not match bloch_phase of shape {phase.shape}."
        ) from None
    _check_points(size.size)
    offset = (phase - size).astype(np.complex128).ravel()
    total: Complexes = sum_and_slope(size.ravel(), offset, polarization)[0]
    return total.reshape(size.shape)


def sum_and_slope(x: Floats, offset: Complexes, polarization: Polarization) -> Complexes:
    """S and dS/dq at q = x + `offset`, shape (2, points). The offset keeps its digits however small."""
    values = np.empty((2, x.size), dtype=np.complex128)
    for start in range(0, x.size, _PIECE):
        piece = slice(start, start + _PIECE)
        inverse = 1 / x[piece]
        ahead, behind = polylogs([2 * x[piece] + offset[piece], -offset[piece]]).swapaxes(0, 1)
        # d/dq lowers the order of each polylogarithm by one.
        l1, l2, l3 = np.stack([(ahead + behind)[1:], 1j * (ahead - behind)[:3]], axis=1)
        near = inverse**2 * (l3 * inverse - 1j * l2)
        values[:, piece] = 1.5j * (l1 * inverse - near) if polarization == "transverse" else 3j * near
    return values


def band_map(
    chain: Chain,
    wavelength_nm: ArrayLike,
    bloch_phase: ArrayLike | None = None,
    polarization: Polarization = "transverse",
) -> BandMap:
    """The bands of the endless chain, with no root search. `chain.count` plays no part.

    `bloch_phase` is q per period, by default 200 values across 0…π.

    >>> band_map(Chain("Au", radius_nm=76), [550, 600, 650]).response.shape
    (3, 200)
    """
    wavelength = checks.positive_array("wavelength_nm", wavelength_nm).ravel()
    if bloch_phase is None:
        bloch_phase = (np.arange(200) + 0.5) * (math.pi / 200)
    phase = checks.real_array("bloch_phase", bloch_phase).ravel()
    _check_points(wavelength.size * phase.size)
    x = chain.wavenumber_per_nm(wavelength) * chain.period_nm
    a1 = dipole_coefficient(chain, wavelength)[:, None]
    detuning = np.abs(1 - a1 * lattice_sum(x[:, None], phase, polarization))
    # A lossless mode that falls exactly on a point is as high as rounding lets it be.
    return BandMap(wavelength, phase, np.abs(a1) / np.maximum(detuning, 1e-16), folded_phase(x))


def folded_phase(phase: Floats) -> Floats:
    """A phase per period, brought into the first half of the Brillouin zone, 0…π."""
    return np.abs(phase - math.tau * np.round(phase / math.tau))


def _check_points(points: int) -> None:
    if points > MAX_MAP_POINTS:
        raise LimitError(f"A lattice sum takes at most {MAX_MAP_POINTS:,} points, got {points:,}.")
