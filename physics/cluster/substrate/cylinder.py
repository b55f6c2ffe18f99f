"""Bessel and Hankel functions of many complex arguments, for all orders up to one."""

import math

import numpy as np
from scipy import special

from lumichain.physics.arrays import Complexes
from lumichain.physics.cluster.substrate.contours import Kind

_LARGE = 20.0
"""From here on Hankel's expansion is good to rounding, and several times quicker than SciPy's functions."""
_SERIES = np.array(
    [np.cumprod([1, *((4 * mu**2 - (2 * n - 1) ** 2) / (8 * n) for n in range(1, 20))]) for mu in (0, 1)]
)


def cylinder(top: int, z: Complexes, kind: Kind) -> Complexes:
    """J_μ(z), or half of a Hankel function, for μ = 0…top ≥ 1 and Re z ≥ 0. Shape (top + 1, ...)."""
    flat = z.ravel()
    values = np.empty((top + 1, flat.size), dtype=np.complex128)
    # Upwards, the recurrence is stable for J only while μ is below |z|.
    small = np.abs(flat) < (_LARGE if kind else max(_LARGE, 1.5 * top))
    if small.all():
        values[:] = _small(top, flat, kind)
    elif small.any():
        values[:, small], values[:, ~small] = _small(top, flat[small], kind), _large(top, flat[~small], kind)
    else:
        values = _large(top, flat, kind)
    return values.reshape(top + 1, *z.shape)


def _small(top: int, z: Complexes, kind: Kind) -> Complexes:
    if kind:
        return _upwards(top, z, (special.hankel1 if kind > 0 else special.hankel2)([[0], [1]], z) / 2)
    # Miller's method, on ratios so that nothing overflows. J_0 + 2 Σ J_2n = 1 sets the size.
    largest = float(np.abs(z).max(initial=0))
    start = 2 * int((max(top, largest) + 12 + 7 * largest ** (1 / 3)) / 2)
    values = np.empty((top + 1, z.size), dtype=np.complex128)
    ratio, total = np.zeros_like(z), np.zeros_like(z)
    for n in range(start, 0, -1):
        ratio = z / (2 * n - z * ratio)
        total = ratio * (total if n % 2 else total + 2)
        if n <= top:
            values[n] = ratio
    values[0] = 1 / (1 + total)
    return np.cumprod(values, axis=0, out=values)


def _large(top: int, z: Complexes, kind: Kind) -> Complexes:
    inverse = 1 / z
    bounds = np.abs(_SERIES[1]) / float(np.abs(z).min()) ** np.arange(_SERIES.shape[1])
    pairs = (int((bounds > 1e-15).sum()) + 1) // 2
    square = -inverse * inverse
    sums = np.zeros((2, 2, z.size), dtype=np.complex128)
    for n in range(pairs - 1, -1, -1):
        sums *= square
        sums += _SERIES[:, 2 * n : 2 * n + 2, None]
    even, odd = sums[:, 0], 1j * inverse * sums[:, 1]
    wave = np.exp(1j * (z - math.pi / 4))
    first = (even + odd) * wave * [[1], [-1j]] if kind >= 0 else 0
    second = (even - odd) / wave * [[1], [1j]] if kind <= 0 else 0
    return _upwards(top, z, np.sqrt(inverse / math.tau) * (first + second))


def _upwards(top: int, z: Complexes, first_two: Complexes) -> Complexes:
    values = np.empty((top + 1, z.size), dtype=np.complex128)
    values[:2], step = first_two, 2 / z
    for mu in range(1, top):
        values[mu + 1] = mu * step * values[mu] - values[mu - 1]
    return values
