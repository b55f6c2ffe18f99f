"""One solve on one grid, with the error of each β."""

from dataclasses import dataclass

import numpy as np

from lumichain.physics.arrays import Floats, Progress
from lumichain.physics.waveguide.direct.search import Roots, find, real_roots
from lumichain.physics.waveguide.direct.shooting import Shooter, beta_of
from lumichain.physics.waveguide.fourier import eigenproblem
from lumichain.physics.waveguide.fourier.grid import Grid, odd_up
from lumichain.physics.waveguide.section import Numbers, Section


@dataclass(frozen=True, eq=False)
class Problem:
    """What to solve. `true_rates` is γ of every mode that the guide has without its loss."""

    section: Section
    polarization: str
    true_rates: Floats

    @classmethod
    def posed(cls, section: Section, polarization: str, progress: Progress | None = None) -> "Problem":
        return cls(section, polarization, Shooter([section], polarization, progress).decay_rates()[0])

    def roots(self, progress: Progress | None = None) -> Roots:
        """The modes that it has with its loss."""
        if self.section.lossless:
            return real_roots(self.section, self.true_rates)
        return find([self.section], self.polarization, None, progress)[0]


@dataclass(frozen=True, eq=False)
class Trial:
    """`error_per_um` has an entry for each eigenvalue that is a mode; any further ones are spurious."""

    found: eigenproblem.Eigenmodes
    error_per_um: Floats


def attempt(problem: Problem, grid: Grid, progress: Progress | None = None) -> Trial:
    """Solve on `grid`. The error is measured if the guide is lossless, and estimated if not."""
    section, polarization = problem.section, problem.polarization
    found = eigenproblem.eigenmodes(section, polarization, grid, progress=progress)
    beta = found.beta_per_um
    if section.lossless:
        true = beta_of(section, problem.true_rates)
        return Trial(found, np.abs(beta[: true.size] - true[: beta.size]))

    def change(other: Grid, shifted: bool = False) -> Floats:
        rival = eigenproblem.eigenvalues(section, polarization, other, "inverse", progress, shifted)
        return _distance(beta, rival, section)

    # Half a step in frequency reverses the coupling between cells, so the truth lies midway.
    cell_error = change(grid, shifted=True) / 2
    # Halving u_max multiplies the error by about 8, of which we count on 4. While a layer is still too
    # thin to be resolved the factor is nearer 2, and halving once more tells the two cases apart.
    half, quarter = (change(Grid(odd_up(grid.harmonics / part), grid.cell_um)) for part in (2, 4))
    resolution_error = half / np.clip(quarter / (half + 1e-300) / 2 - 1, 1, 3)
    if section.has_jumps:
        # The error then swings with u_max, and two grids can agree by chance.
        resolution_error = np.maximum(resolution_error, quarter / 30)
    return Trial(found, cell_error + resolution_error)


def decay_rates(section: Section, beta: Numbers) -> Floats:
    """The real decay rate of the slower tail of each mode."""
    left, right = (np.sqrt(beta**2 - section.k**2 * side + 0j).real for side in (section.left, section.right))
    return np.asarray(np.minimum(left, right))


def _distance(beta: Numbers, rival: Numbers, section: Section) -> Floats:
    """From each β to its nearest rival. A mode that has none has dropped below cut-off."""
    sides = section.k * np.sqrt([section.left, section.right])
    return np.asarray(np.abs(beta[:, None] - np.append(rival, sides)).min(axis=1))
