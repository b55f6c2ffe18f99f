"""The impedance matrix of the helix in the basis cos(qφ/2N), and its reuse across a band.

With Y = 2πωε·Z/i, each pair (n, l) adds a 2×2 form in the real and imaginary parts of the spectra C
and −iS. The spectra do not depend on frequency, and the form is a real function of k² alone.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from lumichain.physics.arrays import Complexes, Floats, Progress
from lumichain.physics.cavity.drive import limit, share
from lumichain.physics.cavity.fields import radial
from lumichain.physics.cavity.integrals import green, quadrature
from lumichain.physics.cavity.modes import zeros
from lumichain.physics.cavity.tube import Helix, Tube

STRIP_WIDTH = 1.33457  # σ/r of the Gaussian strip that has the inductance of a round wire
MAX_UNKNOWNS = 1601
MAX_AXIAL = 1600
_BLOCK = 300_000  # elements of the spectra that are multiplied in one step
_KEPT = 10_000_000  # elements that a sweep may keep, of spectra and again of matrices
_TOLERANCE = 1e-9


def strip_factor(helix: Helix, p: Floats) -> Floats:
    return np.exp(-0.5 * (p * STRIP_WIDTH * helix.wire_radius_m) ** 2)


@dataclass(frozen=True)
class Size:
    unknowns: int
    last: int  # of l
    top: int  # of n

    @classmethod
    def of(cls, helix: Helix, per_turn: int) -> "Size":
        last = math.ceil(4 * helix.length_m / (math.pi * STRIP_WIDTH * helix.wire_radius_m))
        size = cls(per_turn * helix.turns + 1, last, per_turn + last // helix.turns)
        fewer = "Take fewer turns, fewer functions per turn or a thicker wire."
        limit(
            "The helix current", size.unknowns, MAX_UNKNOWNS, "Take fewer turns or fewer functions per turn."
        )
        limit("The field along the axis", last, MAX_AXIAL, "Take a thicker wire or a shorter tube.")
        limit("The helix's spectrum", (2 * helix.turns * size.top + 2 * size.unknowns) * last, 8e6, fewer)
        limit("The impedance matrix", size.unknowns**2 * last * size.top, 4e10, fewer)
        return size


@dataclass(frozen=True)
class _Block:
    """`rows` has the shape (C or −iS, real or imaginary, n, l, q)."""

    orders: slice
    rows: Floats


class Impedance:
    """Gives Y(k²). `prepare` makes many frequencies cheaper than as many separate calls."""

    def __init__(self, tube: Tube, per_turn: int) -> None:
        self._tube, helix = tube, tube.helix
        self.size = size = Size.of(helix, per_turn)
        self.p = quadrature.wavenumbers(helix.length_m, np.arange(size.last + 1))
        self._table = self._spectra()
        self._split = size.last + 1
        self._near: list[_Block] | None = None
        self._far = np.zeros((0, size.unknowns, size.unknowns))
        self._centre, self._half_width = 0.0, 1.0

    def _spectra(self) -> Floats:
        """C and −iS of exp(−imφ/2N), times the strip factor: shape (2, 2, l, m), from m = −νN.

        Each basis function at each order is the mean of two of these, m = 2Nn ± q.
        """
        helix, size = self._tube.helix, self.size
        turns, length = helix.turns, helix.length_m
        m = np.arange(1 - size.unknowns, 2 * turns * size.top + size.unknowns)
        points = quadrature.sample_points(turns * quadrature.phase_per_turn(helix, self.p[-1]) + 24)
        z = quadrature.position(helix, turns * points)
        table = np.empty((2, 2, size.last + 1, m.size))
        for axial in radial.chunks(size.last, max(z.size, m.size) // 4):
            along = quadrature.cosines(length, axial, z) * (turns * helix.local_pitch_m(z))[..., None]
            cosine = quadrature.fourier(along, m).T
            # By parts, since s_l vanishes at both ends; only m = 0 needs an integral of its own.
            sine = cosine * (-2 * turns * helix.radius_m * self.p[axial, None] / np.where(m == 0, 1, m))
            mean = quadrature.fourier(quadrature.sines(length, axial, z), np.zeros(1, np.int64))[0]
            sine[:, size.unknowns - 1] = -1j * math.tau * turns * helix.radius_m * mean
            table[:, :, axial] = [[cosine.real, cosine.imag], [sine.real, sine.imag]]
        table *= strip_factor(helix, self.p)[:, None] / 2
        return table

    def _rows(self, n: int, axial: slice) -> Floats:
        count = self.size.unknowns
        middle = 2 * self._tube.helix.turns * n + count - 1
        table = self._table[:, :, axial]
        return table[..., middle : middle + count] + table[..., middle + 1 - count : middle + 1][..., ::-1]

    @property
    def axial_spectrum(self) -> Floats:
        """C for n = 0, which is real: shape (l, q)."""
        return np.asarray(self._rows(0, slice(None))[0, 0])

    def _blocks(self, axial: slice) -> Iterator[_Block]:
        step = max(_BLOCK // (4 * self.p[axial].size * self.size.unknowns), 1)
        for start in range(0, self.size.top + 1, step):
            stop = min(start + step, self.size.top + 1)
            yield _Block(
                slice(start, stop), np.stack([self._rows(n, axial) for n in range(start, stop)], axis=2)
            )

    def _forms(self, k2: complex, axial: slice) -> Complexes:
        """The entries CC, CS and SS of each 2×2 form: shape (3, n, l)."""
        tube, p, top = self._tube, self.p[axial], self.size.top
        tau = green.radial_decay(p, k2)
        wire = green.bessel(top, tau * tube.helix.radius_m)
        kernel = green.green(wire, wire, green.bessel(top, tau * tube.wall_radius_m))
        twist = np.arange(top + 1)[:, None] * p / tube.helix.radius_m
        forms = np.stack([kernel.g * tau**2, kernel.g * twist, kernel.g * (twist / tau) ** 2 + k2 * kernel.d])
        forms[:, 1:] *= 2  # the term −n is the transpose of the term n
        return forms

    @staticmethod
    def _product(block: _Block, forms: Floats) -> Floats:
        cc, cs, ss = forms[:, block.orders, :, None]
        weighted = block.rows[::-1] * cs
        weighted[0] += block.rows[0] * cc
        weighted[1] += block.rows[1] * ss
        count = block.rows.shape[-1]
        return np.asarray(block.rows.reshape(-1, count).T @ weighted.reshape(-1, count))

    def prepare(self, k2: Complexes, progress: Progress) -> None:
        """Get ready for these values of k², and only for these.

        Terms whose p lies well above the band have no resonance near it. Their sum is found at a few
        real k² and interpolated; only the low l are then summed anew for each frequency.
        """
        size = self.size
        low, high = float(k2.real.min()), float(k2.real.max())
        self._centre, self._half_width = (low + high) / 2, max((high - low) / 2, 1e-3 * high)
        split, count = self._plan(k2)
        if count:
            far, nodes = slice(split, None), chebyshev.chebpts1(count)
            forms = [self._forms(self._centre + self._half_width * node, far).real for node in nodes]
            sums = np.zeros((count, size.unknowns, size.unknowns))
            for block in self._blocks(far):
                for total, form in zip(sums, forms, strict=True):
                    progress(block.orders.start / (size.top + 1))
                    total += self._product(block, form)
            self._far = np.tensordot(np.linalg.inv(chebyshev.chebvander(nodes, count - 1)), sums, 1)
            self._split, self._near = split, list(self._blocks(slice(split)))

    def _plan(self, k2: Complexes) -> tuple[int, int]:
        """The first far l and the number of nodes that cost least; no nodes if nothing is gained."""
        size = self.size
        direct = k2.size * (2 if k2.imag.any() else 1)  # real products per near term
        lowest = float(zeros("TE", 1, 1)[0] / self._tube.wall_radius_m) ** 2

        def ellipse(x: Complexes) -> Floats:
            """The Bernstein ellipse through x: Chebyshev series converge as powers of its inverse."""
            scaled = (x - self._centre) / self._half_width
            return np.asarray(np.abs(scaled + np.sqrt(scaled - 1) * np.sqrt(scaled + 1)))

        reach = float(ellipse(k2).max())
        gains = np.log(ellipse((self.p**2 + lowest).astype(complex)) / reach)
        best = (direct * (size.last + 1), size.last + 1, 0)
        for split in range(1, min(size.last, _KEPT // (4 * (size.top + 1) * size.unknowns)) + 1):
            if self.p[split] ** 2 > 1.1 * (self._centre + self._half_width) and gains[split] > 0.5:
                count = math.ceil(-math.log(_TOLERANCE) / gains[split])
                # Off the real axis the interpolant magnifies rounding by reach^count.
                if count * size.unknowns**2 <= _KEPT and count * math.log(reach) < 10:
                    best = min(best, (direct * split + count * (size.last + 1 - split), split, count))
        return best[1], best[2]

    def matrix(self, k2: complex, progress: Progress | None = None) -> Complexes:
        near, count = slice(self._split), self.size.unknowns
        forms = self._forms(k2, near)
        parts = np.zeros((2 if k2.imag else 1, count, count))
        for block in self._blocks(near) if self._near is None else self._near:
            share(progress)(block.orders.start / (self.size.top + 1))
            for total, form in zip(parts, (forms.real, forms.imag), strict=False):
                total += self._product(block, form)
        if len(self._far):
            weights = chebyshev.chebvander((k2 - self._centre) / self._half_width, len(self._far) - 1)[0]
            parts += np.tensordot(np.stack([weights.real, weights.imag])[: len(parts)], self._far, 1)
        return np.asarray(parts[0] + 1j * parts[1] if k2.imag else parts[0] + 0j)
