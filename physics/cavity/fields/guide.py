"""Form B: each guide mode is a transmission line along z, driven by the currents and closed by the ends."""

import math
from dataclasses import dataclass

import numpy as np

from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.cavity.drive import Current, Drive, limit
from lumichain.physics.cavity.fields.series import Family, Series
from lumichain.physics.cavity.integrals.quadrature import GAUSS_NODES, GAUSS_PHASE_RAD, GAUSS_WEIGHTS
from lumichain.physics.cavity.modes import MU0

_REMEDY = "Use fewer modes or points, look further from the wire, or take a shorter tube."


@dataclass(frozen=True)
class Source:
    """A current as the modes of one n see it: j_z = axial·I(z) and j_t = azimuthal·I(z)·aφ′(z)."""

    current: Current
    axial: Complexes
    azimuthal: Complexes

    def j_z(self, z: Floats) -> Complexes:
        return np.outer(self.current.at(z), self.axial)

    def j_t(self, drive: Drive, z: Floats) -> Complexes:
        return np.outer(self.current.at(z) * drive.tube.helix.winding(z), self.azimuthal)


def winding_rate(drive: Drive, n: int) -> float:
    helix = drive.tube.helix
    return abs(n) * math.tau / min(helix.pitch_m, helix.exit_pitch_m)


def helix_source(drive: Drive, current: Current, family: Family, n: int) -> Source:
    helix = drive.tube.helix
    _, e_phi, psi = family.shapes(np.array([helix.radius_m]))[:, 0]
    turning = Current(
        lambda z: current.at(z) * np.exp(-1j * n * helix.angle_rad(z)), current.rate + winding_rate(drive, n)
    )
    return Source(turning, psi, e_phi.conj() if n >= 0 else e_phi)


def beam_source(drive: Drive, family: Family) -> Source:
    axial = family.on_beam(drive.tube.beam.radius_m).astype(complex)
    return Source(drive.beam_current(), axial, np.zeros_like(axial))


def top_kappa(drive: Drive, series: Series, top: int = 0) -> float:
    """A bound on |γ| over a series."""
    return math.pi * (series.radial + 1 + top / 2) / drive.tube.wall_radius_m + 2 * drive.k0


def check_work(drive: Drive, current: Current, series: Series, top: int, points: int, runs: int = 1) -> None:
    """Refuse a sum over |n| ≤ `top` at `points` positions that would take too much memory or time."""
    rate = current.rate + winding_rate(drive, top) + top_kappa(drive, series, top)
    cells = points + rate * drive.tube.length_m / GAUSS_PHASE_RAD
    modes = series.radial * (2 if top else 1)
    limit("One order of the guide form", cells * (modes + 24), 2.5e6, _REMEDY)
    limit("The guide form", cells * (modes + 100) * (2 * top + 1) * runs, 6e8, _REMEDY)


@dataclass(frozen=True)
class Line:
    """E_t = Σ v·e, H_t = Σ h·ẑ×e and E_z = Σ u·ψ. Shape (z, modes), without the filter."""

    v: Complexes
    h: Complexes
    u: Complexes


def line(drive: Drive, family: Family, source: Source, z: Floats) -> Line:
    length, te, kappa = drive.tube.length_m, family.te, family.kappa
    # With Im k² ≥ 0 (and +0 when lossless) the principal root has Im γ ≥ 0: every exponential decays.
    gamma = np.sqrt(drive.k2 - kappa**2)
    omega_mu = drive.omega * MU0
    even = -0.5j * kappa / gamma * source.axial
    of_winding = np.where(te, -0.5 * omega_mu / gamma, -0.5) * source.azimuthal
    stops, where = np.unique(np.concatenate([[0, length], z]), return_inverse=True)
    forward, backward = _waves(drive, source.current, stops, gamma, even, of_winding, np.where(te, 1, -1))

    g = np.where(te, drive.tube.reflection, -drive.tube.reflection)
    w = g * np.exp(1j * gamma * length)
    from_entry = g * (backward[0] + w * forward[-1]) / (1 - w**2)
    from_exit = g * (forward[-1] + w * backward[0]) / (1 - w**2)
    plus = forward[where[2:]] + from_entry * np.exp(1j * np.outer(z, gamma))
    minus = backward[where[2:]] + from_exit * np.exp(1j * np.outer(length - z, gamma))
    total, difference = plus + minus, (plus - minus) * (gamma / np.where(te, omega_mu, drive.omega_eps))
    u = (kappa * ~te * total + source.j_z(z)) / (1j * drive.omega_eps)
    return Line(np.where(te, total, difference), np.where(te, difference, total), u)


def _waves(
    drive: Drive,
    current: Current,
    stops: Floats,
    gamma: Complexes,
    even: Complexes,
    of_winding: Complexes,
    backward_sign: Floats,
) -> tuple[Complexes, Complexes]:
    """F and B at the sorted `stops`, carried from cell to cell by factors of modulus at most 1."""
    gaps = np.diff(stops)
    rate = current.rate + float(np.abs(gamma).max())
    pieces = (gaps * rate / GAUSS_PHASE_RAD).astype(int) + 1
    ends = np.concatenate([[0], np.cumsum(pieces)])
    widths = np.repeat(gaps / pieces, pieces)
    starts = np.interp(np.arange(widths.size), ends, stops)
    nodes = starts[:, None] + widths[:, None] * GAUSS_NODES
    axial = current.at(nodes) * (widths[:, None] * GAUSS_WEIGHTS)
    azimuthal = axial * drive.tube.helix.winding(nodes)
    samples = np.hstack([axial, azimuthal])

    # Regular grids have few distinct widths, and the exponentials are needed only once for each.
    _, first, group = np.unique(np.round(widths / stops[-1], 13), return_index=True, return_inverse=True)
    forward, backward = np.zeros((2, widths.size + 1, gamma.size), complex)
    for index, width in enumerate(widths[first]):
        cells = np.flatnonzero(group == index)
        to_start = np.exp(1j * width * np.outer(GAUSS_NODES, gamma))
        to_end = to_start[::-1]
        forward[cells + 1] = samples[cells] @ np.vstack([to_end * even, to_end * of_winding])
        backward[cells] = samples[cells] @ np.vstack(
            [to_start * even, to_start * (backward_sign * of_winding)]
        )
    across = np.exp(1j * np.outer(widths[first], gamma))
    order = group.tolist()
    for cell, index in enumerate(order):
        forward[cell + 1] += across[index] * forward[cell]
    for cell in range(len(order) - 1, -1, -1):
        backward[cell] += across[order[cell]] * backward[cell + 1]
    return forward[ends], backward[ends]


def signed(order: int) -> tuple[int, ...]:
    return (order, -order) if order else (0,)


def observed(shapes: Complexes, family: Family, n: int, phi: float) -> Complexes:
    """`Family.shapes` for the signed order `n` at the angle `phi`, filtered."""
    return np.asarray((shapes if n >= 0 else shapes.conj()) * (family.weight * np.exp(1j * n * phi)))


def field(shapes: Complexes, amplitudes: Line) -> Complexes:
    """(E_ρ, E_φ, E_z), of shape (3, ρ, z)."""
    return np.concatenate([shapes[:2] @ amplitudes.v.T, shapes[2:] @ amplitudes.u.T])
