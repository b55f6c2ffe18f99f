"""A Fourier solution set beside the roots of the direct solver."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from lumichain.physics.arrays import Bools, Floats, Ints
from lumichain.physics.waveguide.direct.dispersion import PARITIES
from lumichain.physics.waveguide.direct.search import Roots, splittings
from lumichain.physics.waveguide.fourier.eigenproblem import Eigenmodes
from lumichain.physics.waveguide.section import Numbers


@dataclass(frozen=True, eq=False)
class Comparison:
    """`found` holds those of the `eigenvalues` that are modes, and `numbers` which root each one is.

    If `corrected`, the roots stand in for the Fourier method's β.
    """

    found: Eigenmodes
    eigenvalues: int
    roots: Roots
    numbers: Ints
    corrected: bool = False

    @classmethod
    def of(cls, found: Eigenmodes, roots: Roots, correct: bool) -> "Comparison":
        """With `correct`, the roots take over if the grid's error swamps any loss or splitting."""
        rows, numbers = paired(found.beta_per_um, roots.beta_per_um)
        plain = cls(found[rows], found.beta_per_um.size, roots, numbers)
        if not correct or not any(where.any() for where in plain.swamped(1e-3)):
            return plain
        # The Fourier method can have a close pair of an even and an odd mode in the wrong order.
        ours, true = np.array([PARITIES.index(name) for name in plain.found.parity]), roots.parity[numbers]
        distance = np.abs(plain.direct_per_um[numbers, None] - plain.found.beta_per_um) ** 2
        order = optimize.linear_sum_assignment(distance + distance.max() * (true[:, None] * ours == 2))[1]
        return replace(plain, found=plain.found[order], corrected=True)

    @property
    def total(self) -> int:
        return self.roots.square.size

    @property
    def missing(self) -> int:
        """The number of the first mode that was not found."""
        return int(np.setdiff1d(np.arange(self.total), self.numbers)[0])

    @property
    def direct_per_um(self) -> Numbers:
        return self.roots.beta_per_um

    @property
    def beta_per_um(self) -> Numbers:
        return self.direct_per_um[self.numbers] if self.corrected else self.found.beta_per_um

    @property
    def error_per_um(self) -> Floats:
        return np.asarray(np.abs(self.found.beta_per_um - self.direct_per_um[self.numbers]))

    @property
    def loss_is_bound(self) -> Bools:
        return self.roots.loss_is_bound[self.numbers]

    @property
    def splittings(self) -> tuple[Floats, Bools]:
        return splittings(self.roots[self.numbers])

    def swamped(self, share: float) -> tuple[Bools, Bools]:
        """Which losses, and which gaps between neighbours, are off by more than `share` of themselves."""
        ours, true = self.found.beta_per_um, self.direct_per_um[self.numbers]
        gaps, close = self.splittings
        return (
            (np.abs(ours.imag - true.imag) > share * true.imag) | self.loss_is_bound,
            (np.abs(np.diff(ours.real) + gaps) > share * gaps) | close,
        )


def paired(ours: Numbers, true: Numbers) -> tuple[Ints, Ints]:
    """Which of `ours` are modes, and the place of each in `true`: by rank without loss, else by distance."""
    if np.isrealobj(ours):
        return (np.arange(min(ours.size, true.size)),) * 2
    numbers, rows = optimize.linear_sum_assignment(np.abs(true[:, None] - ours))
    return rows, numbers
