"""What a wave sees in one uniform layer, whether it is light, sound or an electron."""

from dataclasses import dataclass

import numpy as np

from lumichain.physics.arrays import Bools, Complexes


@dataclass(frozen=True, eq=False)
class Layer:
    """The wave parameter Y and the phase per unit of it, φ/Y, which stays finite where both vanish."""

    admittance: Complexes
    reach: Complexes

    @property
    def phase(self) -> Complexes:
        """φ = k × thickness, with Im φ ≥ 0."""
        return self.admittance * self.reach

    @property
    def lossless(self) -> Bools:
        """True where the wave runs freely or tunnels."""
        return np.asarray((self.admittance.real == 0) | (self.admittance.imag == 0))

    def damped(self) -> tuple[Complexes, Complexes]:
        """cos φ and sin φ / Y, each times exp(−Im φ), so that no barrier is thick enough to overflow."""
        phase = self.phase
        forward, backward = np.exp(1j * phase - phase.imag), np.exp(-1j * phase.real)
        small = np.abs(phase) < 1
        near = np.sinc(np.where(small, phase, 0) / np.pi) * np.exp(-phase.imag)
        sinc = np.where(small, near, (forward - backward) / np.where(small, 1, 2j * phase))
        cosine = np.asarray((forward + backward) / 2, dtype=np.complex128)
        return cosine, self.reach * sinc
