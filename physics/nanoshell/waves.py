"""What the four models share: the form of a solved wave, and sums of cylindrical harmonics."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, Protocol, TypeAlias

import numpy as np

from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.nanoshell import bessel
from lumichain.physics.nanoshell.wire import Problem

Region: TypeAlias = Literal["core", "shell", "outside"]


class Wave(Protocol):
    """One model's answer to one problem. Points are flat arrays of x + iy in nm."""

    @property
    def k_scattering(self) -> float: ...

    @property
    def k_absorption(self) -> float: ...

    def far_field(self, heading: Complexes) -> Complexes:
        """Φ in the directions exp(iφ)."""

    def field(self, region: Region, points: Complexes) -> Complexes:
        """The total U, ∂U/∂x and ∂U/∂y at points of one region; shape (3, len(points))."""


def incident(problem: Problem, points: Complexes) -> Complexes:
    """U⁰ and its gradient; shape (3, len(points))."""
    kx, ky = problem.k * np.cos(problem.angle), problem.k * np.sin(problem.angle)
    return np.outer([1, 1j * kx, 1j * ky], np.exp(1j * (kx * points.real + ky * points.imag)))


def multiplicity(order: int) -> Floats:
    """How many of the orders −N…N each n = 0…N stands for."""
    return np.where(np.arange(order + 1) == 0, 1.0, 2.0)


def turns(heading: Complexes, order: int) -> Complexes:
    """exp(inφ) for n = 0…order; shape (order + 1, len(heading))."""
    steps = np.tile(heading, (order + 1, 1))
    steps[0] = 1
    return _running_product(steps)


def _running_product(steps: Complexes) -> Complexes:
    """Down the rows, in place. For long rows this is several times faster than `cumprod`."""
    if steps.shape[1] < 200:
        return steps.cumprod(axis=0)
    for above, row in pairwise(steps):
        row *= above
    return steps


@dataclass(frozen=True, eq=False)
class Series:
    """Σ (A_n cos nφ + B_n sin nφ) Z_n(κr)/Z_n(κR) about a centre on the x axis.

    `halves` has shape (2, N + 1) and holds A and B, each divided by the `multiplicity` of n.
    """

    kind: bessel.Kind
    wavenumber: complex
    centre: float
    radius: float
    halves: Complexes

    def field(self, points: Complexes) -> Complexes:
        """The sum and its gradient; shape (3, len(points))."""
        order = self.halves.shape[1] - 1
        offsets = points - self.centre
        # Polar coordinates fail at the centre alone, where the field is smooth.
        offsets = np.where(np.abs(offsets) < 1e-14 * self.radius, 1e-14 * self.radius, offsets)
        r = np.abs(offsets)
        # The two halves of a map share their radii, and the Bessel functions are most of the work.
        radii, which = np.unique(r, return_inverse=True)
        heading, z = offsets / r, np.asarray(self.wavenumber * radii, dtype=np.complex128)
        rim = bessel.Table.of(self.kind, self.wavenumber * self.radius, order)
        ratio = bessel.ratios(self.kind, z, order)
        first = np.exp(bessel.log_first(self.kind, z, ratio[0]) - rim.log[0])
        radial = _running_product(np.vstack([first, ratio[:-1] * (1 / rim.ratio[:-1, None])]))
        radial, ratio = radial.take(which, axis=1), ratio.take(which, axis=1)

        n, turn = np.arange(order + 1), turns(heading, order)
        even, odd = self.halves * multiplicity(order)
        cosine, sine = radial * turn.real, radial * turn.imag
        d_r = ((n * even) @ cosine + (n * odd) @ sine) / r
        d_r -= self.wavenumber * (even @ (cosine * ratio) + odd @ (sine * ratio))
        d_arc = ((n * odd) @ cosine - (n * even) @ sine) / r
        d_x, d_y = d_r * heading.real - d_arc * heading.imag, d_r * heading.imag + d_arc * heading.real
        return np.array([even @ cosine + odd @ sine, d_x, d_y])
