"""The exact model: cylindrical harmonics about both centres, joined by Graf's addition theorem.

The wire is symmetric about the x axis, so the cosine and the sine harmonics are solved separately.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lumichain.physics.arrays import Complexes
from lumichain.physics.nanoshell.bessel import Table
from lumichain.physics.nanoshell.waves import Region, Series, incident, multiplicity, turns
from lumichain.physics.nanoshell.wire import Bipolar, Problem, index

MAX_ORDER = 600
# Entries this small change nothing, and smaller ones would breed subnormal numbers, which are slow.
_LOG_FLOOR = -120.0
_POWERS_OF_I = np.array([1, 1j, -1, -1j])


@dataclass(frozen=True, eq=False)
class HarmonicWave:
    problem: Problem
    k_scattering: float
    k_absorption: float
    series: dict[Region, list[Series]]
    outgoing: Complexes
    """(−i)ⁿ S_n for the cosine and the sine half; shape (2, N + 1)."""

    def far_field(self, heading: Complexes) -> Complexes:
        order = self.outgoing.shape[1] - 1
        even, odd = self.outgoing * multiplicity(order)
        turn = turns(heading, order)
        shift = np.exp(1j * self.problem.k * self.problem.wire.offset_nm * heading.real)
        return np.asarray(shift * (even @ turn.real + odd @ turn.imag))

    def field(self, region: Region, points: Complexes) -> Complexes:
        total = np.sum([series.field(points) for series in self.series[region]], axis=0)
        return np.asarray(total + incident(self.problem, points) if region == "outside" else total)


def size(problem: Problem) -> float:
    """The largest phase that a wave gathers over the outer radius."""
    largest = max(1, abs(index(problem.core)), abs(index(problem.shell).real))
    return problem.k * problem.wire.outer_radius_nm * largest


def estimate_order(problem: Problem) -> int:
    """An order that gives the cross sections to about 1e-8. The neck sets it, more than the size."""
    wire, rho = problem.wire, Bipolar.of(problem.wire).outer
    order = 8 + size(problem) + (12 / max(-math.log(rho), 1e-9) if rho else 0)
    if problem.shell.real < 0:
        # The surface plasmon is shortest at the neck, and the harmonics must resolve it there.
        plasmon = (abs(problem.core) + 1) * wire.core_radius_nm / (abs(problem.shell) * wire.neck_nm)
        order += 1.2 * plasmon * wire.offset_nm / wire.thickness_nm
    return math.ceil(order)


def solve(problem: Problem, order: int) -> HarmonicWave:
    """Keep the orders −`order`…`order`."""
    wire, k = problem.wire, problem.k
    a, b, offset = wire.core_radius_nm, wire.outer_radius_nm, wire.offset_nm
    nu, nu_core = index(problem.shell), index(problem.core)
    j_a, h_a = Table.of("J", k * nu * a, order), Table.of("H", k * nu * a, order)
    j_b, h_b = Table.of("J", k * nu * b, order), Table.of("H", k * nu * b, order)
    j_out, h_out = Table.of("J", k * b, order), Table.of("H", k * b, order)
    core_slope = Table.of("J", k * nu_core * a, order).slope / nu_core

    n = np.arange(order + 1)
    phase = _POWERS_OF_I[n % 4]
    plane = phase * np.exp(j_out.log - 1j * k * offset * math.cos(problem.angle))
    u = plane * np.array([np.cos(n * problem.angle), np.sin(n * problem.angle)])
    reflection = -(j_a.slope / nu - core_slope) / (h_a.slope / nu - core_slope)
    diagonal = j_b.slope / nu - h_out.slope
    feedback, drive = (h_b.slope / nu - h_out.slope) / diagonal, (j_out.slope - h_out.slope) / diagonal * u

    # c: regular waves on the outer circle; p: the same on the core; q: their reflection, back on the outer.
    if offset < 1e-30 * b:
        inward, outward = np.exp(j_a.log - j_b.log), np.exp(h_b.log - h_a.log)
        c = drive / (1 + feedback * outward * reflection * inward)
        p = inward * c
        q = outward * reflection * p
    else:
        shift = Table.of("J", k * nu * offset, 2 * order).log
        inwards = _graf(shift, j_a.log, j_b.log)
        outwards = _graf(shift, h_b.log, h_a.log, reverse=True)
        c, p, q = np.zeros((3, 2, order + 1), dtype=np.complex128)
        # Light along the axis of symmetry drives no sine harmonics.
        for half in range(1 if problem.angle % math.pi == 0 else 2):
            system = (feedback[:, None] * outwards[half] * reflection) @ inwards[half]
            system[n, n] += 1
            c[half] = np.linalg.solve(system, drive[half])
            p[half] = inwards[half] @ c[half]
            q[half] = outwards[half] @ (reflection * p[half])

    scattered, weights = c + q - u, multiplicity(order)
    outgoing = scattered * np.exp(-h_out.log) / phase
    flux = np.sum(weights * np.conj(c + q) * (j_b.slope * c + h_b.slope * q) / nu)
    series: dict[Region, list[Series]] = {
        "core": [Series("J", k * nu_core, 0, a, (1 + reflection) * p)],
        "shell": [Series("J", k * nu, -offset, b, c), Series("H", k * nu, 0, a, reflection * p)],
        "outside": [Series("H", k, -offset, b, scattered)],
    }
    absorption = 0.0 if problem.lossless else -math.tau * k * b * float(flux.imag)
    return HarmonicWave(
        problem, 4 * float(np.sum(weights * np.abs(outgoing) ** 2)), absorption, series, outgoing
    )


def _graf(shift: Complexes, rows: Complexes, columns: Complexes, reverse: bool = False) -> list[Complexes]:
    """J_{n−m}(κδ) Z_m/Z_n, or J_{m−n} if `reverse`, folded into its cosine and sine halves.

    The arguments are logarithms. Moduli are exponentiated only as whole entries, which cannot overflow;
    phases are multiplied in, which spares a complex exponential for each entry.
    """
    count = len(rows)
    signs = (-1.0) ** np.arange(count)
    phases = np.exp(1j * shift.imag)
    moduli = rows.real[:, None] - columns.real
    rotation = np.outer(np.exp(1j * rows.imag), np.exp(-1j * columns.imag))

    # Orders −N…N of J(κδ) in a row, so that a sliding window gives the Toeplitz pattern.
    lags = np.abs(np.arange(1 - count, count))
    lag_phases = np.concatenate([(signs * phases[:count])[:0:-1], phases[:count]])
    direct = np.exp(np.maximum(moduli + _windows(shift.real[lags], count)[::-1], _LOG_FLOOR))
    direct = direct * _windows(lag_phases[:: -1 if reverse else 1], count)[::-1]

    # The columns of negative order, which hold J_{m+n}.
    mirrored = np.exp(np.maximum(moduli + _windows(shift.real, count), _LOG_FLOOR))
    mirrored *= signs if reverse else signs[:, None]
    mirrored[:, 0] = 0
    mirrored = mirrored * _windows(phases, count)
    sine = (direct - mirrored) * rotation
    sine[0] = sine[:, 0] = 0
    return [(direct + mirrored) * rotation, sine]


def _windows(values: NDArray[Any], count: int) -> NDArray[Any]:
    """The square whose row i starts at values[i]. NumPy's `sliding_window_view` is far slower to set up."""
    row = np.ascontiguousarray(values)
    return np.ndarray((count, count), row.dtype, row, strides=2 * row.strides)
