"""The modes of lossless dielectric guides, many guides at a time.

A solution that decays to the left has one zero for each mode above its β (Sturm's oscillation
theorem), which gives the count and a bracket for every mode. A symmetric guide is integrated only
to its middle.

The unknown is γ/k, the decay rate of the slower tail, in which nothing is singular at cut-off.
"""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import elementwise

from lumichain.physics.arrays import Floats, Ints, Progress
from lumichain.physics.errors import ConvergenceError, LimitError
from lumichain.physics.waveguide.direct.steps import Steps, left_half, shooting_steps
from lumichain.physics.waveguide.section import CUT_OFF_MARGIN, Section

MAX_MODES = 300


class Shooter:
    """Counts and finds the modes of the real part of each section."""

    def __init__(
        self, sections: Sequence[Section], polarization: str, progress: Progress | None = None
    ) -> None:
        self._progress = progress
        self._k = np.array([section.k for section in sections])
        sides = np.array([(section.left.real, section.right.real) for section in sections]).T
        cladding = sides.max(axis=0)
        self._depths = cladding - sides
        self._weights = 1 / sides if polarization == "TM" else np.ones(sides.shape)
        self._halved = all(section.symmetric for section in sections)
        cuts = [shooting_steps(section) for section in sections]
        if self._halved:
            cuts = [left_half(*cut) for cut in cuts]
        self._steps = Steps.across(sections, cuts, polarization, cladding)
        peak = np.array([section.peak for section in sections])
        self._lowest = np.sqrt(cladding * CUT_OFF_MARGIN)
        self._highest = 1.05 * np.sqrt(peak - cladding) + 2 * self._lowest
        # Steps of a graded profile are not exact, so there the last digits would be wasted.
        self._precision = 5e-16 if all(section.layered for section in sections) else 1e-10

    def counts(self) -> Ints:
        return self._shoot(np.arange(self._k.size), self._lowest)[0]

    def slowest_rate(self) -> float | None:
        """γ of the first section's last mode, if it has one: from one pass, and too low by up to half."""
        rates = np.geomspace(self._lowest[0], self._highest[0], 30)
        counts = self._shoot(np.zeros(30, dtype=np.int64), rates)[0]
        return float(self._k[0] * rates[counts == counts[0]][-1]) if counts[0] else None

    def decay_rates(self) -> list[Floats]:
        """For each section, γ of every mode in µm⁻¹, falling."""
        totals = self.counts()
        check_count(int(totals.max()))
        if not totals.any():
            return [np.zeros(0)] * totals.size
        guides, rates, counts = self._separate(totals)
        # Each mode lies where the count drops past its number.
        drops = np.maximum(-np.diff(counts), 0)
        below = np.repeat(np.arange(drops.size), drops)
        modes = counts[below] - 1 - _places(drops)

        def signed_mismatch(rate: Floats, guide: Floats, mode: Floats) -> Floats:
            count, mismatch = self._shoot(guide.astype(np.int64), rate, mode.astype(np.int64))
            return np.where(count > mode, mismatch, -mismatch)

        low, high = rates[below], rates[below + 1]
        roots, wide = (low + high) / 2, high - low > self._precision * self._highest[guides[below]]
        if wide.any():
            found = elementwise.find_root(
                signed_mismatch,
                (low[wide], high[wide]),
                args=(guides[below][wide], modes[wide]),
                tolerances={"xatol": self._precision * self._highest.min(), "xrtol": self._precision},
            )
            # Rounding can blur a count within a few digits of a root, and so spoil a narrow bracket.
            if (~found.success & ((high - low)[wide] > 1e-12 * self._highest.max())).any():
                raise ConvergenceError("Direct integration could not locate every mode.")
            roots[wide] = np.where(found.success, found.x, roots[wide])
        rows = np.split(roots * self._k[guides[below]], np.cumsum(totals)[:-1])
        return [np.sort(row)[::-1] for row in rows]

    def _separate(self, totals: Ints) -> tuple[Ints, Floats, Ints]:
        """Guides, rising γ/k within each and the counts: one mode between neighbours, unless modes coincide."""
        guides = np.repeat(np.arange(totals.size), 2)
        rates = np.column_stack([self._lowest, self._highest]).ravel()
        counts = np.column_stack([totals, 0 * totals]).ravel()
        fewest, spare = 1, max(2, 40 // totals.size)
        while True:
            drops, widths = -np.diff(counts), np.diff(rates)
            crowded = np.flatnonzero(
                (drops >= fewest) & (widths > self._precision * self._highest[guides[1:]])
            )
            if not crowded.size:
                return guides, rates, counts
            parts = 2 * drops[crowded] + spare
            before = np.repeat(crowded, parts)
            extra = rates[before] + widths[before] * (_places(parts) + 1) / np.repeat(parts + 1, parts)
            found = np.clip(self._shoot(guides[before], extra)[0], counts[before + 1], counts[before])
            guides, rates, counts = (
                np.insert(old, before + 1, new)
                for old, new in ((guides, guides[before]), (rates, extra), (counts, found))
            )
            offsets = guides * (MAX_MODES + 1)
            counts = np.minimum.accumulate(counts - offsets) + offsets
            fewest, spare = 2, 6

    def _shoot(self, guides: Ints, rates: Floats, modes: Ints | None = None) -> tuple[Ints, Floats]:
        """For each γ/k, the number of modes above it, and a size that vanishes at the mode in `modes`."""
        squares = rates**2
        left, right = np.sqrt(squares + self._depths[:, guides]) * self._weights[:, guides]
        # Carrying the ratio wψ′/ψ instead of ψ itself leaves nothing to overflow.
        ratio = left
        zeros, logarithm = np.zeros(rates.size, dtype=np.int64), np.zeros(rates.size)
        rows = min(max(8000 // rates.size, 4), 256)  # few enough to stay in the cache
        for start in range(0, len(self._steps.uniform), rows):
            if self._progress:
                self._progress(0.0)
            growths, ratio = self._cross(slice(start, start + rows), guides, squares, ratio)
            zeros += np.count_nonzero(growths < 0, axis=0)
            logarithm += np.log(np.abs(growths)).sum(axis=0)
        if self._halved:
            zeros, rest = 2 * zeros + (ratio < 0), ratio if modes is None else np.where(modes % 2, 1, ratio)
        else:
            zeros, rest = zeros + (ratio + right < 0), ratio + right
        return zeros, np.exp(np.clip(logarithm + np.log(np.abs(rest) + 1e-150), -200, 200))

    def _cross(self, rows: slice, guides: Ints, squares: Floats, ratio: Floats) -> tuple[Floats, Floats]:
        """The factor by which ψ grows over each step, less any cosh, and wψ′/ψ after the last."""
        a, b, c = self._steps.at(rows, guides, squares)
        square = a * a + b * c
        angle = np.sqrt(np.abs(square)) + 1e-150
        waves = square < 0
        diagonal, factor = np.ones(angle.shape), np.tanh(angle)
        np.cos(angle, out=diagonal, where=waves)
        np.sin(angle, out=factor, where=waves)
        factor /= angle
        skew, upper, lower = factor * a, factor * b, factor * c
        first, last = diagonal + skew, diagonal - skew
        growths = np.empty(angle.shape)
        for row, any_uniform in enumerate(self._steps.uniform[rows].any(axis=1).tolist()):
            growth, after = first[row] + upper[row] * ratio, lower[row] + last[row] * ratio
            if any_uniform and (thick := (square[row] > 1) & self._steps.uniform[rows][row, guides]).any():
                # tanh rounds the wave that dies across a barrier away, and with it the coupling of
                # two cores. Apart from the wave that grows, it keeps all its digits.
                wave = angle[row] / np.where(thick, b[row], 1)
                fall = np.exp(-2 * angle[row])
                rising, dying = (1 + ratio / wave) / (1 + fall), (1 - ratio / wave) * fall / (1 + fall)
                growth = np.where(thick, rising + dying, growth)
                after = np.where(thick, wave * (rising - dying), after)
            growth += 1e-150  # exactly 0 if a zero of ψ falls on the end of a step
            growths[row], ratio = growth, after / growth
        return growths, ratio


def check_count(total: int) -> None:
    if total > MAX_MODES:
        raise LimitError(
            f"The guide must have at most {MAX_MODES} modes, and this one has {total:,}. "
            "Make it thinner or the wavelength longer."
        )


def beta_of(section: Section, decay_rates: Floats) -> Floats:
    return np.hypot(section.cut_off_per_um, decay_rates)


def _places(sizes: Ints) -> Ints:
    """0, 1, … within each of a run of groups of these sizes."""
    return np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
