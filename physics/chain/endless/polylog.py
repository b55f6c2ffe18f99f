"""Li_s(e^{iθ}) for s = 0 to 3 and complex θ, on whole arrays.

These are the principal branches: the only cut runs down from θ = 0 (mod 2π). Taking θ itself, and not
e^{iθ}, keeps full precision next to that branch point, which is the chain's light line.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from lumichain.physics.arrays import Complexes, Floats

_TERMS = 28
_STRIP = 1.3
"""Within this |Im θ| the series about θ = 0 is used, and beyond it the defining one. Both need `_TERMS`."""
_ZETA_2, _ZETA_3 = math.pi**2 / 6, float(special.zeta(3))
_N = np.arange(1.0, _TERMS + 1)
_DEFINING = 1 / _N ** np.array([[1], [2], [3]])
_ABOUT_ZERO = special.zeta(2 * _N) / _N / np.cumprod([_N**0, 2 * _N + 1, 2 * _N + 2], axis=0)


def polylogs(theta: ArrayLike) -> Complexes:
    """Li₀, Li₁, Li₂ and Li₃ of e^{iθ}, shape (4, ...). At θ = 0 the first two are huge but finite.

    >>> polylogs(math.pi)[1:3].real.round(6)
    array([-0.693147, -0.822467])
    """
    given = np.asarray(theta, dtype=np.complex128)
    angle = folded(given.ravel())
    angle[np.abs(angle) < 1e-300] = 1e-300
    values = np.empty((4, angle.size), dtype=np.complex128)
    for region, method in (
        (np.abs(angle.imag) <= _STRIP, _near_circle),
        (angle.imag > _STRIP, _inside_circle),
        (angle.imag < -_STRIP, _outside_circle),
    ):
        if region.any():
            values[:, region] = method(angle[region])
    return values.reshape(4, *given.shape)


def folded(angle: Complexes) -> Complexes:
    """The same angle with its real part from −π to π. One that is there already keeps every digit."""
    return angle - math.tau * np.round(angle.real / math.tau)


def _series(coefficients: Floats, z: Complexes) -> Complexes:
    """Σ_n coefficients[:, n − 1] zⁿ, shape (3, points)."""
    powers = np.empty((_TERMS, z.size), dtype=np.complex128)
    powers[0] = z
    for n in range(1, _TERMS):
        np.multiply(powers[n - 1], z, out=powers[n])
    return (coefficients @ powers.view(np.float64)).view(np.complex128)


def _near_circle(angle: Complexes) -> list[Complexes]:
    """Li₁ = −ln(−μ) − μ/2 + Σ ζ(2n)(θ/2π)²ⁿ/n with μ = iθ, and its first two integrals over μ."""
    mu = 1j * angle
    log, square = np.log(-mu), mu * mu
    first, second, third = _series(_ABOUT_ZERO, (angle / math.tau) ** 2)
    return [
        1 / np.expm1(-mu),
        first - log - mu / 2,
        _ZETA_2 + mu * (1 - log - mu / 4 + second),
        _ZETA_3 + _ZETA_2 * mu + square * (0.75 - log / 2 - mu / 12 + third),
    ]


def _inside_circle(angle: Complexes) -> list[Complexes]:
    z = np.exp(1j * angle)
    return [z / (1 - z), *_series(_DEFINING, z)]


def _outside_circle(angle: Complexes) -> list[Complexes]:
    """The inversion formulas, in ln(−z)."""
    zeroth, first, second, third = _inside_circle(-angle)
    log = 1j * (angle - np.copysign(math.pi, angle.real))
    return [-1 - zeroth, first - log, -second - _ZETA_2 - log**2 / 2, third - log * (_ZETA_2 + log**2 / 6)]
