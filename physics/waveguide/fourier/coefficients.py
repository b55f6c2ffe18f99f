"""Fourier coefficients of ε, 1/ε and ln ε over one cell.

They are integrals of the true profile. An FFT of samples would move every interface to the nearest
sample, and that error would outweigh all the others.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.waveguide.section import Numbers, Section, subdivide

_NODES, _WEIGHTS = legendre.leggauss(16)
_TURNS_PER_PIECE = 2.5  # what 16 nodes integrate to rounding error


@dataclass(frozen=True, eq=False)
class Moments:
    """The means over the cell of f cos(q_n x) and f sin(q_n x), n = 0, 1, …, with x from the centre."""

    cosine: Numbers
    sine: Numbers

    @property
    def even(self) -> bool:
        return bool(np.abs(self.sine).max() <= 1e-13 * np.abs(self.cosine).max())


def of_permittivity(section: Section, cell_um: float, count: int) -> Moments:
    if section.transform is None:
        return of_function(section, cell_um, count, lambda values: values)
    cosine = section.transform(np.arange(count) / cell_um) / cell_um
    cosine[0] += section.left
    return Moments(cosine.real if section.lossless else cosine, np.zeros(count))


def of_function(
    section: Section, cell_um: float, count: int, function: Callable[[Complexes], Complexes]
) -> Moments:
    """Moments of `function`(ε): in closed form on uniform panels and by quadrature on the others."""
    half = cell_um / 2
    edges = np.clip(np.concatenate([[-half], section.edges_um - section.centre_um, [half]]), -half, half)
    starts, widths = edges[:-1], np.diff(edges)
    graded = np.concatenate([[False], section.variation > 0, [False]])
    levels = function(np.concatenate([[section.left], section.probes[:, 0], [section.right]]))
    levels = np.where(graded, 0, levels)

    # A staircase integrates by parts to a sum over its jumps.
    jumps = np.diff(levels, prepend=0, append=0)
    jump_cosine, jump_sine = _sums(edges[jumps != 0] / cell_um, jumps[jumps != 0], count)
    turns = 2 * np.pi * np.maximum(np.arange(count), 1)
    cosine, sine = -jump_sine / turns, jump_cosine / turns
    cosine[0], sine[0] = levels @ widths / cell_um, 0

    graded &= widths > 0
    if graded.any():
        parts = np.ceil(widths[graded] * count / cell_um / _TURNS_PER_PIECE).astype(np.int64)
        starts, widths = subdivide(starts[graded], widths[graded], parts)
        x = (starts[:, None] + widths[:, None] * (_NODES + 1) / 2).ravel()
        weights = (widths[:, None] * _WEIGHTS).ravel() / (2 * cell_um)
        more = _sums(x / cell_um, weights * function(section.inside(x + section.centre_um)), count)
        cosine, sine = cosine + more[0], sine + more[1]
    return Moments(cosine.real, sine.real) if section.lossless else Moments(cosine, sine)


def wave_factors(turns: Floats, count: int) -> tuple[Complexes, Complexes]:
    """Two tables whose products coarse[i] × fine[j] are exp(2πi n `turns`) for n = i len(fine) + j.

    They cover n < `count` with 2√count exponentials for each point, instead of `count`.
    """
    size = math.isqrt(count - 1) + 1
    phases = 2j * np.pi * np.arange(size)[:, None] * turns
    return np.exp(size * phases), np.exp(phases)


def _sums(turns: Floats, weights: Complexes, count: int) -> tuple[Complexes, Complexes]:
    """Σ weights cos(2πn turns) and Σ weights sin(2πn turns) for n < `count`."""
    real, imaginary = np.zeros((2, count), dtype=np.complex128)
    for start in range(0, turns.size, 4096):
        coarse, fine = wave_factors(turns[start : start + 4096], count)
        some = weights[start : start + 4096]
        real += ((coarse * some.real) @ fine.T).ravel()[:count]
        if some.imag.any():
            imaginary += ((coarse * some.imag) @ fine.T).ravel()[:count]
    return real.real + 1j * imaginary.real, real.imag + 1j * imaginary.imag
