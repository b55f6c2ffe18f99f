"""Li_s(e^{iθ}) for whole s from 0 up and complex θ, on whole arrays.

These are the principal branches: the only cut runs down from θ = 0 (mod 2π). Taking θ itself, and not
e^{iθ}, keeps full precision next to that branch point, which is the chain's light line.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from lumichain.physics.arrays import Complexes, Floats

_TERMS = 28
_STRIP = 1.3
"""Within this |Im θ| the series about θ = 0 is used, and beyond it the defining one. Both need `_TERMS`."""
_N = np.arange(1.0, _TERMS + 1)


@dataclass(frozen=True, eq=False)
class _Tables:
    """Coefficients for s = 1…top, a row each: of two series in n ≥ 1, and of two polynomials in xᵏ/k!."""

    defining: Floats
    about_zero: Floats
    polynomial: Floats
    inversion: Floats


@lru_cache(maxsize=32)
def _tables(top: int) -> _Tables:
    s, k = np.arange(1, top + 1)[:, None], np.arange(top + 1)
    # Each integral over μ divides a term of the series by its new power; the factor (s − 1)! joins μˢ⁻¹.
    about_zero = special.zeta(2 * _N) / _N / special.comb(2 * _N + s - 1, s - 1)
    zeta = special.zeta(np.maximum(s - k, 2))
    harmonic = special.digamma(s) + np.euler_gamma
    polynomial = np.select([k < s - 1, k == s - 1, k == s], [zeta, harmonic, -0.5])
    even = (k < s) & ((s - k) % 2 == 0)
    inversion = np.select([even, k == s], [2 * (1 - 2.0 ** (1 + k - s)) * zeta, 1.0])
    return _Tables(_N ** -s.astype(float), about_zero, polynomial, inversion)


def polylogs(theta: ArrayLike, top: int = 3) -> Complexes:
    """Li₀ to Li_top of e^{iθ}, shape (top + 1, ...). At θ = 0 the first two are huge but finite.

    >>> polylogs(math.pi)[1:3].real.round(6)
    array([-0.693147, -0.822467])
    """
    given = np.asarray(theta, dtype=np.complex128)
    angle = folded(given.ravel())
    angle[np.abs(angle) < 1e-300] = 1e-300
    values = np.empty((top + 1, angle.size), dtype=np.complex128)
    for region, method in (
        (np.abs(angle.imag) <= _STRIP, _near_circle),
        (angle.imag > _STRIP, _inside_circle),
        (angle.imag < -_STRIP, _outside_circle),
    ):
        if region.all():
            values[0], values[1:] = method(angle, top)
        elif region.any():
            values[0, region], values[1:, region] = method(angle[region], top)
    return values.reshape(top + 1, *given.shape)


def jumps(theta: Complexes, top: int) -> Complexes:
    """What Li₀ to Li_top gain when continued across the cut from Re θ < 0, shape (top + 1, points)."""
    values = np.zeros((top + 1, theta.size), dtype=np.complex128)
    values[1:] = -2j * math.pi * _taylor_terms(1j * theta, top - 1)
    return values


def folded(angle: Complexes) -> Complexes:
    """The same angle with its real part from −π to π. One that is there already keeps every digit."""
    return angle - math.tau * np.round(angle.real / math.tau)


def _times(coefficients: Floats, rows: Complexes) -> Complexes:
    """A real matrix times a complex one, at half the cost of making it complex."""
    return (coefficients @ rows.view(np.float64)).view(np.complex128)


def _powers(z: Complexes) -> Complexes:
    """zⁿ for n = 1…`_TERMS`, shape (terms, points). Each product doubles the rows known."""
    powers = np.empty((_TERMS, z.size), dtype=np.complex128)
    powers[0], known = z, 1
    while known < _TERMS:
        more = min(known, _TERMS - known)
        np.multiply(powers[:more], powers[known - 1], out=powers[known : known + more])
        known += more
    return powers


def _taylor_terms(z: Complexes, top: int) -> Complexes:
    """zᵏ/k! for k = 0…top, shape (top + 1, points)."""
    terms = np.ones((top + 1, z.size), dtype=np.complex128)
    for k in range(1, top + 1):
        np.multiply(terms[k - 1], z * (1 / k), out=terms[k])
    return terms


def _log(z: Complexes) -> Complexes:
    """Several times quicker than NumPy's complex logarithm, whose extra care near |z| = 1 is not needed."""
    log: Complexes = np.log(np.abs(z)) + 1j * np.angle(z)
    return log


def _near_circle(angle: Complexes, top: int) -> tuple[Complexes, Complexes]:
    """Li₁ = −ln(−μ) − μ/2 + Σ ζ(2n)(θ/2π)²ⁿ/n with μ = iθ, and its integrals over μ."""
    mu, tables = 1j * angle, _tables(top)
    terms, series = _taylor_terms(mu, top), _times(tables.about_zero, _powers((angle / math.tau) ** 2))
    zeroth: Complexes = np.reciprocal(np.expm1(-mu))
    return zeroth, _times(tables.polynomial, terms) + terms[:-1] * (series - _log(-mu))


def _inside_circle(angle: Complexes, top: int) -> tuple[Complexes, Complexes]:
    z = np.exp(1j * angle)
    return z / (1 - z), _times(_tables(top).defining, _powers(z))


def _outside_circle(angle: Complexes, top: int) -> tuple[Complexes, Complexes]:
    """The inversion formulas, in ln(−z)."""
    zeroth, higher = _inside_circle(-angle, top)
    higher[1::2] *= -1
    log = 1j * (angle - np.copysign(math.pi, angle.real))
    return -1 - zeroth, higher - _times(_tables(top).inversion, _taylor_terms(log, top))
