"""Radial Green's functions of the cylinder, for any order and argument.

I_n and K_n overflow long before their products do, so neither is ever formed. Everything is built
from the ratios of neighbouring orders, the product I_n K_n, and the decay of K_n between two radii.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from lumichain.physics.arrays import Complexes, Floats


@dataclass(frozen=True)
class Bessel:
    """Orders 0..n along the first axis, at the arguments `x` (Re x ≥ 0) along the second."""

    x: Complexes
    k_steps: Complexes  # e^x K_0, then K_n/K_{n−1}
    product: Complexes  # I_n K_n
    di: Complexes  # I_n′/I_n
    dk: Complexes  # K_n′/K_n

    def part(self, top: int, count: int) -> "Bessel":
        tables = (self.k_steps, self.product, self.di, self.dk)
        return Bessel(self.x[:count], *(table[: top + 1, :count] for table in tables))

    def decay_from(self, inner: "Bessel") -> Complexes:
        """K_n here over K_n at a smaller radius."""
        return np.asarray(np.exp(inner.x - self.x) * np.cumprod(self.k_steps / inner.k_steps, axis=0))


def bessel(top: int, x: Complexes) -> Bessel:
    two_over_x = 2 / x
    k_steps = np.empty((top + 2, x.size), complex)
    k_steps[0] = special.kve(0, x)
    k_steps[1] = special.kve(1, x) / k_steps[0]
    for n in range(1, top + 1):
        k_steps[n + 1] = n * two_over_x + 1 / k_steps[n]
    i_steps = np.empty((top + 1, x.size), complex)
    i_steps[top] = _i_ratio(top, x)
    for n in range(top, 0, -1):
        i_steps[n - 1] = 1 / (n * two_over_x + i_steps[n])
    n_over_x = np.arange(top + 1)[:, None] / x
    wronskian = x * (i_steps + k_steps[1:])
    return Bessel(x, k_steps[:-1], 1 / wronskian, n_over_x + i_steps, n_over_x - k_steps[1:])


def _i_ratio(n: int, x: Complexes) -> Complexes:
    """I_{n+1}/I_n."""
    upper, lower = special.ive(n + 1, x), special.ive(n, x)
    lost = np.abs(upper) < 1e-250
    ratio: Complexes = upper / np.where(lost, 1, lower)
    if lost.any():
        # Underflow means that the order dominates, and there the continued fraction converges fast.
        small, start = x[lost], n + 40
        tail = small / (start + 1 + np.sqrt((start + 1) ** 2 + small**2))
        for order in range(start, n, -1):
            tail = small / (2 * order + small * tail)
        ratio[lost] = tail
    return ratio


@dataclass(frozen=True)
class Green:
    """Shape (n, l). `g_slope` is ∂G/∂(τρ); `d_level` is D with the observer's function not primed."""

    g: Complexes
    g_slope: Complexes
    d: Complexes
    d_level: Complexes


def green(source: Bessel, observer: Bessel, wall: Bessel, outside: bool = True) -> Green:
    """G and D between two radii; `outside` says that the observer's is the greater."""
    inner, outer = (source, observer) if outside else (observer, source)
    free = inner.product * outer.decay_from(inner)
    image = outer.product / wall.product * wall.decay_from(outer) ** 2
    image_te = image * wall.dk / wall.di
    g = free * (1 - image)
    primed_te = free * (outer.dk - outer.di * image_te)
    if outside:
        return Green(
            g, free * (outer.dk - outer.di * image), inner.di * primed_te, free * inner.di * (1 - image_te)
        )
    return Green(g, inner.di * g, inner.di * primed_te, primed_te)


def radial_decay(p: Floats, k2: complex) -> Complexes:
    """τ = √(p² − k²). Between metal walls nothing depends on the branch, so the principal one serves."""
    return np.asarray(np.sqrt(p**2 - complex(k2)))


def _growth(order: int, x: Complexes) -> Complexes:
    """e^{−x} I_n(x). SciPy's scaling removes only the real part of the exponent."""
    return np.asarray(special.ive(order, x) * np.exp(-1j * x.imag))


def _form_factor(x: Complexes) -> Complexes:
    """e^{−x} · 2I₁(x)/x, the mean of I₀ over the beam."""
    return 2 * _growth(1, x) / x if x.any() else np.ones_like(x)


def _wall(tau: Complexes, radius: float) -> Complexes:
    """e^{2τR} K₀(τR)/I₀(τR)."""
    return np.asarray(special.kve(0, tau * radius) / _growth(0, tau * radius))


def beam_green(tau: Complexes, beam: float, rho: float, wall: float, order: int = 0) -> Complexes:
    """G_b at `rho` (order 0), or its derivative with respect to τρ (order 1).

    Inside the beam the constant 2/(τb)² is left out: its series is the current itself.
    """
    factor = _form_factor(tau * beam)
    regular = _growth(order, tau * rho)
    image = factor * regular * _wall(tau, wall) * np.exp(tau * (beam + rho - 2 * wall))
    if rho >= beam:
        direct = (-1) ** order * factor * special.kve(order, tau * rho)
    else:
        direct = -2 * special.kve(1, tau * beam) * regular / (tau * beam)
    return np.asarray(direct * np.exp(-tau * abs(rho - beam)) - image)


def beam_self_green(tau: Complexes, beam: float, wall: float) -> Complexes:
    """G_bb without its constant 2/(τb)²."""
    x = tau * beam
    factor = _form_factor(x)
    image = factor * _wall(tau, wall) * np.exp(2 * tau * (beam - wall))
    return np.asarray(-factor * (2 * special.kve(1, x) / x + image))
