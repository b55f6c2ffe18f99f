"""What a wave sees in one uniform layer, whether it is light, sound or an electron."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lumichain.physics.arrays import Bools, Complexes, Floats

SIZES = (1e-12, 1e12)


@dataclass(frozen=True, eq=False)
class Layer:
    """The wave parameter Y and the phase per unit of it, φ/Y, which stays finite where both vanish."""

    admittance: Complexes
    reach: Complexes | Floats

    @cached_property
    def phase(self) -> Complexes:
        """φ = k × thickness, with Im φ ≥ 0."""
        return self.admittance * self.reach

    @property
    def lossless(self) -> Bools:
        """True where the wave runs freely or tunnels."""
        return np.asarray(
            ((self.admittance.real == 0) | (self.admittance.imag == 0)) & (self.reach.imag == 0)
        )

    @cached_property
    def _terms(self) -> tuple[Complexes, Complexes, Complexes | None]:
        """(1 − exp 2iφ)/2 and 1/Y. Where Y is 0, at a critical angle or a barrier's top, their product comes third."""
        sine, flat = _lagged_sine(self.phase), self.admittance == 0
        if not np.count_nonzero(flat):
            return sine, np.reciprocal(self.admittance), None
        return sine, np.asarray(1 / np.where(flat, 1, self.admittance)), np.where(flat, -1j * self.reach, 0)

    def crossed(self, field: Complexes, partner: Complexes) -> tuple[Complexes, Complexes]:
        """U and V at the front face, times exp(iφ), from those at the back. Only the backward wave then changes."""
        sine, inverse, limit = self._terms
        change = sine * (field - partner * inverse)
        front = field - change
        return front if limit is None else front + limit * partner, partner + self.admittance * change

    def damped(self) -> tuple[Complexes, Complexes]:
        """cos φ and sin φ / Y, each times exp(−Im φ), so that no barrier is thick enough to overflow."""
        phase = self.phase
        forward, backward = np.exp(1j * phase - phase.imag), np.exp(-1j * phase.real)
        small = np.abs(phase) < 1
        near = np.sinc(np.where(small, phase, 0) / np.pi) * np.exp(-phase.imag)
        sinc = np.where(small, near, (forward - backward) / np.where(small, 1, 2j * phase))
        cosine = np.asarray((forward + backward) / 2, dtype=np.complex128)
        return cosine, np.asarray(self.reach * sinc, dtype=np.complex128)


def _lagged_sine(phase: Complexes) -> Complexes:
    """−i sin φ exp(iφ) = (1 − exp 2iφ)/2.

    Written with a real tangent it keeps its digits at a small φ, and takes half the time of a complex exponential.
    """
    tangent, lost = np.tan(phase.real.copy()), np.expm1(-2.0 * phase.imag)
    sine = np.empty(tangent.shape, np.complex128)
    share = -1.0 - lost
    share *= tangent
    share /= 1.0 + tangent * tangent
    sine.imag = share
    share *= tangent
    lost *= -0.5
    np.subtract(lost, share, out=sine.real)
    return sine
