"""How the answer of the Fourier method depends on N and u_max."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lumichain.physics import checks
from lumichain.physics.arrays import Bools, Floats, Ints, Progress
from lumichain.physics.errors import InputError, LimitError
from lumichain.physics.waveguide.fourier import eigenproblem
from lumichain.physics.waveguide.fourier.grid import Grid, checked_harmonics, holds
from lumichain.physics.waveguide.fourier.trial import Problem
from lumichain.physics.waveguide.profiles import Profile, section_of
from lumichain.physics.waveguide.section import Numbers
from lumichain.physics.waveguide.shooting import beta_of
from lumichain.physics.waveguide.solver import solve

MAX_SIDE = 50


@dataclass(frozen=True, eq=False)
class StabilityMap:
    """One solve for each N (rows) and u_max (columns).

    `error_per_um` (rows, columns, modes) is the distance from `reference_per_um`, and NaN for a mode
    that was not found. Where the cell is narrower than the structure `fits` is false, nothing is
    solved and `counts` is 0.
    """

    harmonics: Ints
    u_max_per_um: Floats
    fits: Bools
    counts: Ints
    error_per_um: Floats
    reference_per_um: Numbers
    structure_um: float
    notes: tuple[str, ...]

    @property
    def cell_um(self) -> Floats:
        """L = N/u_max, (rows, columns)."""
        return self.harmonics[:, None] / self.u_max_per_um

    @property
    def worst_error_per_um(self) -> Floats:
        """The largest error among the modes that were found, (rows, columns); NaN if there are none."""
        return np.asarray(np.fmax.reduce(self.error_per_um, axis=2, initial=np.nan))


def stability_map(
    profile: Profile,
    harmonics: ArrayLike,
    u_max_per_um: ArrayLike,
    wavelength_um: float = 1.0,
    polarization: str = "TE",
    *,
    tm_form: str = "inverse",
    progress: Progress | None = None,
) -> StabilityMap:
    """The error and the number of modes for every pair of `harmonics` (odd) and `u_max_per_um`.

    The reference is direct integration, or for a lossy guide an automatic solve to 10⁻⁶ µm⁻¹.
    """
    section = section_of(profile, wavelength_um)
    polarization = checks.choice("polarization", polarization, eigenproblem.POLARIZATIONS)
    tm_form = checks.choice("tm_form", tm_form, eigenproblem.TM_FORMS)
    sizes = np.array([checked_harmonics("harmonics", n, section) for n in _axis("harmonics", harmonics)])
    bands = np.array([checks.real("u_max_per_um", u, 1e-9, 1e9) for u in _axis("u_max_per_um", u_max_per_um)])

    def stay(share: float) -> Progress:
        return lambda _: progress(share) if progress else None

    notes = []
    reference: Numbers
    if section.lossless:
        reference = beta_of(section, Problem.posed(section, polarization, stay(0.0)).true_rates)
    else:
        best = solve(profile, wavelength_um, polarization, tolerance_per_um=1e-6, progress=stay(0.0))
        reference = best.beta_per_um
        notes.append(
            "With loss the reference is itself a Fourier solution, good to about "
            f"{best.error_per_um.max(initial=0):.1g} µm⁻¹."
        )

    fits = np.array([[holds(section, size / band) for band in bands] for size in sizes])
    counts = np.zeros(fits.shape, dtype=np.int64)
    errors = np.full((*fits.shape, reference.size), np.nan)
    costs = fits * sizes[:, None] ** 2.5
    done = 0.0
    for row, column in np.argwhere(fits):
        grid = Grid(int(sizes[row]), float(sizes[row] / bands[column]))
        beta = eigenproblem.eigenvalues(section, polarization, grid, tm_form, stay(done))
        counts[row, column] = beta.size
        errors[row, column, : beta.size] = np.abs(beta[: reference.size] - reference[: beta.size])
        done += costs[row, column] / costs.sum()
    stay(1.0)(1.0)
    if not fits.all():
        notes.append(
            f"At {np.count_nonzero(~fits)} of {fits.size} settings the cell is narrower than the structure "
            f"({section.width_um:.4g} µm), and nothing is solved."
        )
    return StabilityMap(sizes, bands, fits, counts, errors, reference, section.width_um, tuple(notes))


def _axis(name: str, given: ArrayLike) -> Floats:
    values = np.atleast_1d(checks.positive_array(name, given))
    if values.ndim != 1 or not 1 <= values.size <= MAX_SIDE:
        kind = LimitError if values.size > MAX_SIDE else InputError
        raise kind(f"{name} must be a list of 1 to {MAX_SIDE} values, got the shape {values.shape}.")
    return values
