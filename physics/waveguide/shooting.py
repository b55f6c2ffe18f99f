"""The true modes of a lossless guide, by integrating the wave equation across it.

Nothing here is periodic or truncated, so it can judge the Fourier method. A solution that decays to
the left has one zero for each mode above its β (Sturm's oscillation theorem), which gives the count
and a bracket for every mode. Steps are exact in uniform layers and of sixth order elsewhere: the
Magnus scheme on three Gauss nodes.

The unknown is γ, the decay rate of the slower tail, in which nothing is singular at cut-off.
"""

import math
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from scipy.optimize import elementwise

from lumichain.physics.arrays import Floats, Ints, Progress
from lumichain.physics.errors import ConvergenceError, LimitError
from lumichain.physics.waveguide.section import CUT_OFF_MARGIN, Section, subdivide

MAX_MODES = 300
MAX_STEPS = 30_000

_NODES = 0.5 + math.sqrt(0.15) * np.array([-1, 0, 1])

_Traceless: TypeAlias = tuple[Floats | float, Floats, Floats]
"""(a, b, c) stands for the matrix [[a, b], [c, −a]]."""


class Shooter:
    """Counts and finds the modes of the real part of a section."""

    def __init__(self, section: Section, polarization: str, progress: Progress | None = None) -> None:
        self._progress = progress
        self._k2, self._cladding = section.k**2, section.cladding
        self._tm = polarization == "TM"
        self._sides = section.left.real, section.right.real
        starts, widths = shooting_steps(section)
        self._widths = widths[:, None]
        nodes = starts[:, None] + widths[:, None] * _NODES
        self._permittivity = section.inside(nodes.ravel()).real.reshape(-1, 3)
        self._lowest = section.cut_off_per_um * math.sqrt(CUT_OFF_MARGIN)
        peak = max(self._permittivity.max(), section.probes.real.max())
        self._highest = 1.05 * section.k * math.sqrt(max(peak - self._cladding, 0)) + 2 * self._lowest

    def count(self) -> int:
        return int(self._shoot(np.array([self._lowest]))[0][0])

    def slowest_rate(self) -> float | None:
        """γ of the last mode, too low by at most a factor of 2, from one pass. None if there is no mode."""
        rates = np.geomspace(self._lowest, self._highest, 30)
        counts = self._shoot(rates)[0]
        return float(rates[counts == counts[0]][-1]) if counts[0] else None

    def checked_count(self) -> int:
        total = self.count()
        if total > MAX_MODES:
            raise LimitError(
                f"The guide must have at most {MAX_MODES} modes, and this one has {total:,}. "
                "Make it thinner or the wavelength longer."
            )
        return total

    def decay_rates(self) -> Floats:
        """γ of every mode, falling."""
        total = self.checked_count()
        if total == 0:
            return np.zeros(0)
        modes = np.arange(total)
        resolution = 1e-11 * self._highest
        rates, counts = self._separate(total, resolution)
        above = np.searchsorted(-counts, -modes)

        def signed_mismatch(rate: Floats, mode: Floats) -> Floats:
            count, mismatch = self._shoot(rate.ravel())
            return np.where(count > mode.ravel(), mismatch, -mismatch).reshape(rate.shape)

        found = elementwise.find_root(
            signed_mismatch, (rates[above - 1], rates[above]), args=(modes,), tolerances={"xatol": resolution}
        )
        if not found.success.all():
            raise ConvergenceError(f"Direct integration could not locate mode {np.argmin(found.success)}.")
        return np.asarray(np.sort(found.x)[::-1])

    def _separate(self, total: int, resolution: float) -> tuple[Floats, Ints]:
        """Rising values of γ and their counts, with one mode between neighbours unless modes coincide."""
        rates, counts = np.array([self._lowest, self._highest]), np.array([total, 0])
        while True:
            drops = -np.diff(counts)
            crowded = ((drops > 1) | (rates.size == 2)) & (np.diff(rates) > resolution)
            if not crowded.any():
                return rates, counts
            extra = np.concatenate(
                [
                    np.linspace(rates[i], rates[i + 1], 2 * drops[i] + (40 if rates.size == 2 else 8))[1:-1]
                    for i in np.flatnonzero(crowded)
                ]
            )
            rates, counts = np.append(rates, extra), np.append(counts, self._shoot(extra)[0])
            order = np.argsort(rates)
            rates, counts = rates[order], counts[order]

    def _shoot(self, rates: Floats) -> tuple[Ints, Floats]:
        """For each γ, the number of modes above it, and the size of the tail that grows to the right."""
        left, right = (
            np.sqrt(rates**2 + self._k2 * (self._cladding - side)) / (side if self._tm else 1)
            for side in self._sides
        )
        # Carrying the ratio wψ′/ψ instead of ψ itself leaves nothing to overflow.
        ratio = left
        zeros, logarithm = np.zeros(rates.size, dtype=np.int64), np.zeros(rates.size)
        for matrices in self._transfer_matrices(rates):
            growths = []
            for a, b, c, d in zip(*matrices, strict=True):
                growth = a + b * ratio + 1e-150  # exactly 0 if a zero of ψ falls on the end of a step
                ratio = (c + d * ratio) / growth
                growths.append(growth)
            table = np.array(growths)
            zeros += np.count_nonzero(table < 0, axis=0)
            logarithm += np.log(np.abs(table)).sum(axis=0)
        logarithm += np.log(np.abs(ratio + right) + 1e-150)
        return zeros + (ratio + right < 0), np.exp(np.clip(logarithm, -200, 200))

    def _transfer_matrices(self, rates: Floats) -> Iterator[tuple[Floats, Floats, Floats, Floats]]:
        """The entries (steps, rates) that carry (ψ, wψ′) over each step, up to a positive factor."""
        rows = max(16, 8000 // rates.size)  # few enough to stay in the cache
        for start in range(0, self._widths.size, rows):
            if self._progress:
                self._progress(0.0)
            widths, permittivity = (
                self._widths[start : start + rows],
                self._permittivity[start : start + rows],
            )
            nodes = permittivity.T[:, :, None]
            inverse_weight = nodes if self._tm else np.ones_like(nodes)
            upper = widths * inverse_weight
            lower = widths / inverse_weight * (rates**2 + self._k2 * (self._cladding - nodes))
            a, b, c = _magnus(upper, lower)
            square = a * a + b * c
            angle = np.sqrt(np.abs(square)) + 1e-150
            # Where the field grows, cosh is divided out.
            waves = square < 0
            diagonal = np.where(waves, np.cos(angle), 1.0)
            factor = np.where(waves, np.sin(angle), np.tanh(angle)) / angle
            yield diagonal + factor * a, factor * b, factor * c, diagonal - factor * a


def beta_of(section: Section, decay_rates: Floats) -> Floats:
    return np.hypot(section.cut_off_per_um, decay_rates)


def shooting_steps(section: Section) -> tuple[Floats, Floats]:
    """Steps under half a wave long, so that none holds two zeros, and shorter where ε varies."""
    widths, variation = np.diff(section.edges_um), section.variation
    real = section.probes.real
    uniform_rate = section.k * np.sqrt(np.maximum(real.max(axis=1) - section.cladding, 0))
    graded_rate = section.k * math.sqrt(max(real.max(), section.cladding) - min(real.min(), section.cladding))
    share = variation / (section.contrast or 1)
    graded_phase = np.minimum(0.15 / np.maximum(share, 1e-12) ** (1 / 6), 2.0)
    parts = np.floor(widths * np.where(share > 1e-13, graded_rate / graded_phase, uniform_rate / 2.5)) + 1
    if parts.sum() > MAX_STEPS:
        raise LimitError(
            f"The guide must take at most {MAX_STEPS:,} steps to integrate, and this one takes "
            f"{parts.sum():.3g}. Make it thinner or the wavelength longer."
        )
    return subdivide(section.edges_um[:-1], widths, parts.astype(np.int64))


def _magnus(upper: Floats, lower: Floats) -> _Traceless:
    """The exponent of a step, from the off-diagonal entries of h·A at its three nodes."""
    (b1, b2, b3), (c1, c2, c3) = (
        (entry[1], math.sqrt(15) / 3 * (entry[2] - entry[0]), 10 / 3 * (entry[2] - 2 * entry[1] + entry[0]))
        for entry in (upper, lower)
    )
    twist = b1 * c2 - b2 * c1
    inner = _commutator((0.0, b1, c1), (twist, 2 * b3, 2 * c3))
    outer = _commutator(
        (twist, -20 * b1 - b3, -20 * c1 - c3), (-inner[0] / 60, b2 - inner[1] / 60, c2 - inner[2] / 60)
    )
    return outer[0] / 240, b1 + b3 / 12 + outer[1] / 240, c1 + c3 / 12 + outer[2] / 240


def _commutator(x: _Traceless, y: _Traceless) -> _Traceless:
    return x[1] * y[2] - y[1] * x[2], 2 * (x[0] * y[1] - y[0] * x[1]), 2 * (x[2] * y[0] - y[2] * x[0])
