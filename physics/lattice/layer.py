"""What a wave sees in one uniform layer, whether it is light, sound or an electron."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lumichain.physics.arrays import Bools, Complexes, Floats

SIZES = (1e-12, 1e12)
_SMALL_PHASE = 1e-3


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
    def matrix(self) -> tuple[Complexes, Complexes, Complexes]:
        """cos φ, −i sin φ / Y and −iY sin φ, each times exp(iφ): the step from the back face to the front."""
        phase, admittance = self.phase, self.admittance
        sine = np.asarray(np.exp(2j * phase), dtype=np.complex128)
        sine *= -0.5
        sine += 0.5
        size = np.abs(phase)
        if size.min(initial=1) >= _SMALL_PHASE:
            return np.subtract(1, sine), sine * (1 / admittance), sine * admittance
        small = size < _SMALL_PHASE
        # The difference has lost its digits here, and Y is 0 at a critical angle or a barrier's top.
        x = np.where(small, 2j * phase, 0)
        series = -1j * self.reach * (1 + x / 2 * (1 + x / 3 * (1 + x / 4 * (1 + x / 5))))
        upper = np.where(small, series, sine / np.where(small, 1, admittance))
        return 1 - upper * admittance, upper, upper * admittance**2

    def damped(self) -> tuple[Complexes, Complexes]:
        """cos φ and sin φ / Y, each times exp(−Im φ), so that no barrier is thick enough to overflow."""
        phase = self.phase
        forward, backward = np.exp(1j * phase - phase.imag), np.exp(-1j * phase.real)
        small = np.abs(phase) < 1
        near = np.sinc(np.where(small, phase, 0) / np.pi) * np.exp(-phase.imag)
        sinc = np.where(small, near, (forward - backward) / np.where(small, 1, 2j * phase))
        cosine = np.asarray((forward + backward) / 2, dtype=np.complex128)
        return cosine, np.asarray(self.reach * sinc, dtype=np.complex128)
