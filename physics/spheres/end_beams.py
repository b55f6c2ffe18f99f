"""Two beams, each so narrow that it lights one end of a run of spheres."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from lumichain.physics import checks
from lumichain.physics.arrays import Complexes

AMPLITUDE_RANGE = (1e-50, 1e50)


class Spheres(Protocol):
    @property
    def count(self) -> int: ...


@dataclass(frozen=True)
class EndBeams:
    """Complex field amplitudes felt by the first and the last sphere alone. They add when N = 1."""

    left: complex = 1
    right: complex = 0

    def __post_init__(self) -> None:
        for name in ("left", "right"):
            amplitude = checks.complex_number(name, getattr(self, name))
            if amplitude:
                # Powers go as the square, which must stay a number.
                size = max(abs(amplitude.real), abs(amplitude.imag))
                checks.real(f"The size of {name}, unless it is 0,", size, *AMPLITUDE_RANGE)
            object.__setattr__(self, name, amplitude)

    def field(self, chain: Spheres, wavelength_nm: float) -> Complexes:
        """b_j, shape (N,)."""
        field = np.zeros(chain.count, dtype=np.complex128)
        field[0] += self.left
        field[-1] += self.right
        return field
