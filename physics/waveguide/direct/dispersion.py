"""The function of u = n_eff² whose zeros are the modes, anywhere in the complex plane.

The solution that leaves the left cladding is carried across the steps, and F is what it then lacks
to fit the right one. F is entire but for the square root in each cladding. A layer's own root drops
out, so F has no poles and the argument principle counts zeros alone.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from lumichain.physics.arrays import Bools, Complexes, Ints
from lumichain.physics.waveguide.direct.steps import Steps, cosh_and_sinhc

PARITIES = ("none", "even", "odd")

State: TypeAlias = tuple[Complexes, Complexes, Complexes, Complexes, Complexes]
"""ψ, wψ′, their derivatives by u, and the logarithm of a factor that was taken out of all four."""


@dataclass(frozen=True, eq=False)
class Dispersion:
    """Several problems, numbered along the last axis of each array.

    A problem is the column `guide` of `steps`, between the claddings `sides` (2, problems), in which
    the wave is `outgoing` or else decays. If `parity` (an index of `PARITIES`) is not 0, the steps
    end at the middle of a symmetric guide.
    """

    steps: Steps
    tm: bool
    guide: Ints
    sides: Complexes
    outgoing: Bools
    parity: Ints

    def __call__(self, problems: Ints, u: Complexes) -> tuple[Complexes, Complexes]:
        """ln F and F′/F."""
        start, end = self.ends(problems, u)
        field, flux, d_field, d_flux, logarithm = start
        for state in walk(self.steps, self.guide[problems], u, start):
            field, flux, d_field, d_flux, logarithm = state
        value = field * end[1] + flux * end[0]
        slope = d_field * end[1] + field * end[3] + d_flux * end[0]
        value = np.where(value == 0, 1e-30 * slope + 1e-300, value)
        return logarithm + np.log(value), slope / value

    def decay(self, problems: Ints, u: Complexes) -> Complexes:
        """γ/k in both claddings, (2, len(u)), where the field goes as exp(−γ|x|)."""
        square, outgoing = u - self.sides[:, problems], self.outgoing[:, problems]
        return np.asarray(np.sqrt(np.where(outgoing, -square, square)) * np.where(outgoing, -1j, 1))

    def ends(self, problems: Ints, u: Complexes) -> tuple[State, State]:
        """The states in which a mode starts from the left, and from the right going left."""
        rates, parity = self.decay(problems, u), self.parity[problems]
        weights = 1 / self.sides[:, problems] if self.tm else 1
        flux, d_flux = weights * rates, weights / (2 * rates + 1e-300)
        zero, one = np.zeros_like(u), np.ones_like(u)
        free = parity == 0
        right = one * (parity < 2), np.where(free, flux[1], parity == 2), zero, d_flux[1] * free, zero
        return (one, flux[0], zero, d_flux[0], zero), right


def walk(steps: Steps, guides: Ints, u: Complexes, state: State) -> Iterator[State]:
    """The state after each step."""
    field, flux, d_field, d_flux, logarithm = state
    count = min(max(4000 // max(u.size, 1), 1), 256)  # few enough to stay in the cache
    for start in range(0, len(steps.uniform), count):
        rows = slice(start, start + count)
        (a, b, c), (da, db, dc) = steps.at(rows, guides, u), steps.slopes_at(rows, guides, u)
        square, d_square = a * a + b * c, 2 * a * da + b * dc + c * db
        angle = np.sqrt(square)
        thick = (angle.real > 1) & steps.uniform[rows][:, guides]
        cosh, sinhc = cosh_and_sinhc(np.where(thick, 0, angle))
        small = np.abs(square) < 1e-3
        bend = np.where(small, 1 / 3 + square / 30, (cosh - sinhc) / np.where(small, 1, square))
        d_cosh, d_sinhc = sinhc * d_square / 2, bend * d_square / 2
        skew, d_skew = sinhc * a, d_sinhc * a + sinhc * da
        matrices = cosh + skew, sinhc * b, sinhc * c, cosh - skew
        slopes = d_cosh + d_skew, d_sinhc * b + sinhc * db, d_sinhc * c + sinhc * dc, d_cosh - d_skew
        for row, (p, q, r, s, dp, dq, dr, ds) in enumerate(zip(*matrices, *slopes, strict=True)):
            after = [
                p * field + q * flux,
                r * field + s * flux,
                p * d_field + q * d_flux + dp * field + dq * flux,
                r * d_field + s * d_flux + dr * field + ds * flux,
            ]
            if (where := thick[row]).any():
                theta = angle[row, where]
                widths = np.broadcast_to(b[row], where.shape)[where]
                before = (value[where] for value in (field, flux, d_field, d_flux))
                across = _barrier(theta, d_square[row, where] / (2 * theta), theta / widths, *before)
                for target, values in zip(after, across, strict=True):
                    target[where] = values
                logarithm = logarithm + np.where(where, angle[row], 0)
            field, flux, d_field, d_flux = after
            if (start + row) % 4 == 3:
                size = np.abs(field) + np.abs(flux) + 1e-30 * np.abs(d_field) + 1e-300
                field, flux, d_field, d_flux = (value / size for value in after)
                logarithm = logarithm + np.log(size)
            yield field, flux, d_field, d_flux, logarithm


def _barrier(
    theta: Complexes, d_theta: Complexes, wave: Complexes, *state: Complexes
) -> tuple[Complexes, Complexes, Complexes, Complexes]:
    """The state beyond a layer in which the field grows or dies by exp θ, with exp θ taken out.

    cosh and sinh would round the dying wave away, and with it the coupling across the layer: a pair
    of modes would lose half its digits. Kept apart from the growing wave, it loses none.
    """
    field, flux, d_field, d_flux = state
    fall, d_log = np.exp(-2 * theta), d_theta / theta
    part, d_part = flux / wave, (d_flux - flux * d_log) / wave
    rising, dying = (field + part) / 2, (field - part) * fall / 2
    d_rising = (d_field + d_part) / 2 + rising * d_theta
    d_dying = (d_field - d_part) * fall / 2 - dying * d_theta
    flux = wave * (rising - dying)
    return rising + dying, flux, d_rising + d_dying, wave * (d_rising - d_dying) + flux * d_log
