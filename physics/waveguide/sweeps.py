"""The effective index of every mode as the width or the wavelength changes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from lumichain.physics import checks
from lumichain.physics.arrays import Floats, Ints, Progress
from lumichain.physics.errors import InputError, LimitError
from lumichain.physics.waveguide.fourier.eigenproblem import POLARIZATIONS
from lumichain.physics.waveguide.fourier.grid_search import search
from lumichain.physics.waveguide.fourier.trial import Problem
from lumichain.physics.waveguide.modes import DB_PER_CM
from lumichain.physics.waveguide.profiles import Profile, length, section_of
from lumichain.physics.waveguide.section import Numbers, Section
from lumichain.physics.waveguide.shooting import Shooter, beta_of

MAX_POINTS = 2000
METHODS = ("auto", "fourier")

_INDEX_TOLERANCE = 1e-4
_CAP = 301


@dataclass(frozen=True, eq=False)
class Sweep:
    """`effective_index` and `loss_db_per_cm` are (points, modes), and NaN where a mode is not guided.

    The other arrays are (points,). Every mode lies between `cladding_index` and `peak_index`.
    """

    values_um: Floats
    effective_index: Numbers
    loss_db_per_cm: Floats
    counts: Ints
    cladding_index: Floats
    peak_index: Floats
    notes: tuple[str, ...]


def sweep_wavelength(
    profile: Profile,
    wavelength_um: ArrayLike,
    polarization: str = "TE",
    *,
    method: str = "auto",
    progress: Progress | None = None,
) -> Sweep:
    """n_eff at each wavelength, with the dispersion of any materials.

    With "auto", lossless points are integrated directly, which follows each mode right down to its
    cut-off, where no finite cell could. Lossy points, and all points with "fourier", use the Fourier
    method to 10⁻⁴ in n_eff.
    """
    values = _points("wavelength_um", wavelength_um)
    return _sweep(values, values, lambda value: section_of(profile, value), polarization, method, progress)


def sweep_width(
    profile: Profile,
    width_um: ArrayLike,
    wavelength_um: float = 1.0,
    polarization: str = "TE",
    *,
    method: str = "auto",
    progress: Progress | None = None,
) -> Sweep:
    """n_eff as the whole profile is stretched until `profile.width_um` takes each value.

    Layers and pitch keep their proportions. `method` is as in `sweep_wavelength`.
    """
    section = section_of(profile, wavelength_um)

    def stretched(width: float) -> Section:
        # With ε held fixed, n_eff depends only on the ratio of width to wavelength.
        return replace(section, wavelength_um=section.wavelength_um * profile.width_um / width)

    widths = _points("width_um", width_um)
    return _sweep(
        widths, np.full(widths.shape, section.wavelength_um), stretched, polarization, method, progress
    )


def _points(name: str, given: ArrayLike) -> Floats:
    values = np.atleast_1d(checks.positive_array(name, given))
    if values.ndim != 1 or not 1 <= values.size <= MAX_POINTS:
        kind = LimitError if values.size > MAX_POINTS else InputError
        raise kind(f"{name} must be a list of 1 to {MAX_POINTS:,} values, got the shape {values.shape}.")
    return np.array([length(name, value) for value in values])


def _sweep(
    values: Floats,
    wavelengths_um: Floats,
    section_at: Callable[[float], Section],
    polarization: str,
    method: str,
    progress: Progress | None,
) -> Sweep:
    polarization = checks.choice("polarization", polarization, POLARIZATIONS)
    method = checks.choice("method", method, METHODS)
    # A point past a limit is at one end or the other, and should be refused before the work starts.
    for end in (values.min(), values.max()):
        Shooter(section_at(end), polarization).checked_count()

    rows: list[Numbers] = []
    cladding, peak, doubtful = [], [], []
    for done, value in enumerate(values):

        def report(_: float, share: float = done / values.size) -> None:
            if progress:
                progress(share)

        section = section_at(value)
        problem = Problem.posed(section, polarization, report)
        if section.lossless and method == "auto":
            rows.append(beta_of(section, problem.true_rates) / section.k)
        else:
            tolerance = _INDEX_TOLERANCE * section.k
            trial = search(problem, tolerance, _CAP, report)
            errors = trial.error_per_um
            rows.append(trial.found.beta_per_um[: errors.size] / section.k)
            if errors.size != problem.true_rates.size or errors.max(initial=0) > tolerance:
                doubtful.append(value)
        cladding.append(math.sqrt(section.cladding))
        peak.append(math.sqrt(max(section.probes.real.max(), section.cladding)))
    if progress:
        progress(1.0)

    counts = np.array([row.size for row in rows], dtype=np.int64)
    table = np.full((values.size, counts.max()), np.nan, dtype=np.result_type(*{row.dtype for row in rows}))
    for target, row in zip(table, rows, strict=True):
        target[: row.size] = row
    notes = []
    if doubtful:
        notes.append(
            f"At {len(doubtful)} of {values.size} points, the first at {doubtful[0]:.4g} µm, a mode near "
            f"cut-off may be missing or n_eff may be off by more than {_INDEX_TOLERANCE:g}."
        )
    loss = np.where(np.isnan(table), np.nan, table.imag * math.tau / wavelengths_um[:, None] * DB_PER_CM)
    return Sweep(values, table, loss, counts, np.array(cladding), np.array(peak), tuple(notes))
