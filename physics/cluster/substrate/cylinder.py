"""Bessel and Hankel functions of every product of a distance and a complex node, for all orders up to one."""

import math

import numpy as np
from scipy import special

from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.cluster.substrate.contours import Kind

_LARGE = 16.0
"""From here on Hankel's expansion is good to 13 digits, and many times quicker than SciPy's functions."""
_TERMS = 22
_SERIES = np.array(
    [np.cumprod([1, *((4 * mu**2 - (2 * n - 1) ** 2) / (8 * n) for n in range(1, _TERMS))]) for mu in (0, 1)]
)


def cylinder(top: int, rho: Floats, u: Complexes, kind: Kind) -> Complexes:
    """J_μ(uρ), or half of a Hankel function, for μ = 0…top ≥ 1 and Re u > 0. Shape (top + 1, distances, nodes)."""
    z = np.outer(rho, u)
    # Upwards, the recurrence is stable for J only while μ is below |z|.
    small = np.outer(rho, np.abs(u)) < (_LARGE if kind else max(_LARGE, 1.5 * top))
    values = np.empty((top + 1, *z.shape), dtype=np.complex128)
    # What overflows at small arguments is replaced afterwards.
    with np.errstate(all="ignore"):
        if not small.all():
            values[:2] = _expansion(rho, u, z, kind)
        if kind:
            values[:2, small] = (special.hankel1 if kind > 0 else special.hankel2)([[0], [1]], z[small]) / 2
        if kind or not small.all():
            step = np.outer(2 / rho, 1 / u)
            for mu in range(1, top):
                np.subtract(mu * step * values[mu], values[mu - 1], out=values[mu + 1])
    if not kind and small.any():
        values[:, small] = _miller(top, z[small])
    return values


def _expansion(rho: Floats, u: Complexes, z: Complexes, kind: Kind) -> Complexes:
    """Orders 0 and 1 at large arguments. Each term is a power of ρ times one of u, so the sum is a matrix product."""
    unit = rho.max()
    powers = (unit / rho[:, None]) ** (np.arange(_TERMS) + 0.5)
    total = np.zeros((2, *z.shape), dtype=np.complex128)
    for sign in (kind,) if kind else (1, -1):
        factors = np.empty((_TERMS, u.size), dtype=np.complex128)
        factors[0], factors[1:] = (
            np.exp(-0.25j * math.pi * sign) / np.sqrt(math.tau * unit * u),
            sign * 1j / (unit * u),
        )
        terms = (_SERIES * [[1], [-sign * 1j]])[..., None] * np.cumprod(factors, axis=0)
        total += (powers @ terms.view(np.float64)).view(np.complex128) * np.exp(sign * 1j * z)
    return total


def _miller(top: int, z: Complexes) -> Complexes:
    """J by the downward recurrence, on ratios so that nothing overflows. J_0 + 2 Σ J_2n = 1 sets the size."""
    largest = float(np.abs(z).max())
    values = np.empty((top + 1, z.size), dtype=np.complex128)
    ratio, total = np.zeros_like(z), np.zeros_like(z)
    for n in range(int(max(top, largest) + 9 + 7 * largest ** (1 / 3)), 0, -1):
        ratio = z / (2 * n - z * ratio)
        total = ratio * (total if n % 2 else total + 2)
        if n <= top:
            values[n] = ratio
    values[0] = 1 / (1 + total)
    return np.cumprod(values, axis=0, out=values)
