"""The method of discrete sources: each region's field is that of line sources placed outside it.

It uses no addition theorem and no high orders, so it checks the harmonics independently.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from lumichain.physics.arrays import Complexes
from lumichain.physics.nanoshell.waves import Region, incident
from lumichain.physics.nanoshell.wire import Bipolar, Problem, index

MAX_SOURCES = 320


@dataclass(frozen=True)
class _Circle:
    """A boundary with a Möbius map of the unit circle onto it, which crowds points towards the neck."""

    centre: float
    radius: float
    crowding: float

    def place(self, zeta: Complexes) -> Complexes:
        return self.centre + self.radius * (zeta + self.crowding) / (1 + self.crowding * zeta)

    def normals(self, points: Complexes) -> Complexes:
        return (points - self.centre) / self.radius


@dataclass(frozen=True, eq=False)
class _Ring:
    """The sources of one region."""

    positions: Complexes
    wavenumber: complex
    permittivity: complex

    def kernel(self, points: Complexes) -> tuple[Complexes, Complexes, Complexes]:
        """H₀ for each point and source, its derivative over the distance, and the offsets."""
        offsets = points[:, None] - self.positions
        distance = np.abs(offsets)
        z = self.wavenumber * distance
        return special.hankel1(0, z), -self.wavenumber * special.hankel1(1, z) / distance, offsets

    def traces(self, points: Complexes, normals: Complexes) -> Complexes:
        """U stacked on (1/ε) ∂U/∂n; shape (2 len(points), number of sources)."""
        value, slope, offsets = self.kernel(points)
        return np.vstack([value, slope * (offsets * normals.conj()[:, None]).real / self.permittivity])


@dataclass(frozen=True, eq=False)
class SourceWave:
    problem: Problem
    k_scattering: float
    k_absorption: float
    rings: dict[Region, _Ring]
    strengths: dict[Region, Complexes]

    def far_field(self, heading: Complexes) -> Complexes:
        return _far_field(self.rings["outside"], self.strengths["outside"], heading)

    def field(self, region: Region, points: Complexes) -> Complexes:
        value, slope, offsets = self.rings[region].kernel(points)
        total = np.array([value, slope * offsets.real, slope * offsets.imag]) @ self.strengths[region]
        return np.asarray(total + incident(self.problem, points) if region == "outside" else total)

    def mismatch(self) -> float:
        """The worst jump of U or (1/ε) ∂U/∂n midway between matching points, over its largest value."""
        count = len(self.strengths["core"])
        zeta = np.exp(1j * math.tau * (np.arange(count) + 0.5) / count)
        jumps = []
        sides: tuple[Region, Region] = ("core", "outside")
        for circle, side in zip(_circles(self.problem), sides, strict=True):
            points = circle.place(zeta)
            normals = circle.normals(points)
            shell, other = (
                self.rings[r].traces(points, normals) @ self.strengths[r] for r in ("shell", side)
            )
            if side == "outside":
                other += _incident_traces(self.problem, points, normals)
            jump, scale = (np.abs(values).reshape(2, -1).max(axis=1) for values in (shell - other, other))
            # A core that the shell screens has no field of its own to measure against.
            jumps.append(np.max(jump / np.maximum(scale, [1, self.problem.k])))
        return float(max(jumps))


def solve(problem: Problem, count: int) -> SourceWave:
    """Four rings of `count` sources, matched at `count` points of each boundary."""
    k, (inner, outer) = problem.k, _circles(problem)
    zeta: Complexes = np.exp(1j * math.tau * np.arange(count) / count)
    # Deep sources converge fast, but they must still enclose the limiting points, where the fields are singular.
    depth = max(math.exp(-24 / count), math.sqrt(outer.crowding), 0.5)
    in_shell = np.concatenate([inner.place(zeta * depth), outer.place(zeta / depth)])
    rings: dict[Region, _Ring] = {
        "core": _Ring(inner.place(zeta / depth), k * index(problem.core), problem.core),
        "shell": _Ring(in_shell, k * index(problem.shell), problem.shell),
        "outside": _Ring(outer.place(zeta * depth), k, 1),
    }
    on_core, on_rim = ((points := circle.place(zeta), circle.normals(points)) for circle in (inner, outer))
    exterior, blank = rings["outside"].traces(*on_rim), np.zeros((2 * count, count))
    system = np.block(
        [
            [-rings["core"].traces(*on_core), rings["shell"].traces(*on_core), blank],
            [blank, rings["shell"].traces(*on_rim), -exterior],
        ]
    )
    plane = _incident_traces(problem, *on_rim)
    scale = np.abs(system).max(axis=1)
    found = np.linalg.solve(system / scale[:, None], np.concatenate([0 * plane, plane]) / scale)
    strengths: dict[Region, Complexes] = {
        "core": found[:count],
        "shell": found[count:-count],
        "outside": found[-count:],
    }

    value, slope = (plane + exterior @ strengths["outside"]).reshape(2, count)
    arcs = math.tau * outer.radius / count * (1 - outer.crowding**2) / np.abs(1 + outer.crowding * zeta) ** 2
    absorption = 0.0 if problem.lossless else -float(np.sum(arcs * value.conj() * slope).imag)
    directions = 4 * math.ceil(k * outer.radius) + 48
    headings = np.exp(1j * math.tau * np.arange(directions) / directions)
    scattering = 4 * float(np.mean(np.abs(_far_field(rings["outside"], strengths["outside"], headings)) ** 2))
    return SourceWave(problem, scattering, absorption, rings, strengths)


def _circles(problem: Problem) -> tuple[_Circle, _Circle]:
    wire, limits = problem.wire, Bipolar.of(problem.wire)
    # Full crowding would starve the thick side of points.
    core, outer = (math.tanh(0.75 * math.atanh(rho)) for rho in (limits.core, limits.outer))
    return _Circle(0, wire.core_radius_nm, core), _Circle(-wire.offset_nm, wire.outer_radius_nm, outer)


def _incident_traces(problem: Problem, points: Complexes, normals: Complexes) -> Complexes:
    value, d_x, d_y = incident(problem, points)
    return np.concatenate([value, d_x * normals.real + d_y * normals.imag])


def _far_field(ring: _Ring, strengths: Complexes, heading: Complexes) -> Complexes:
    return np.asarray(
        np.exp(-1j * ring.wavenumber * np.outer(heading.conj(), ring.positions).real) @ strengths
    )
