"""The automatic choice of grid.

There are two errors. Neighbouring cells couple through the tails, by at most (2γ²/β) exp(−γ(L − W))
for a structure of width W, and the true γ of every mode is known beforehand. The error from the
finite band falls as u_max⁻³ or faster and has to be measured. So u_max is settled in a small cell,
where solves are cheap, before the cell is opened to hold the weakest mode.
"""

import math

import numpy as np

from lumichain.physics.arrays import Floats, Progress
from lumichain.physics.waveguide.direct.shooting import beta_of
from lumichain.physics.waveguide.fourier.grid import Grid, odd_up
from lumichain.physics.waveguide.fourier.trial import Problem, Trial, attempt, decay_rates
from lumichain.physics.waveguide.section import Section

TAIL_LENGTHS = 14
"""The gap between cells, in decay lengths of the weakest mode. Its field is e⁻⁷ at the cell's edge."""

_FEWEST_HARMONICS = 41
_MOST_ROUNDS = 16


def search(problem: Problem, tolerance: float, cap: int, progress: Progress | None = None) -> Trial:
    """The first trial that meets `tolerance`, or the best that `cap` harmonics allow."""
    section, rates = problem.section, problem.true_rates
    fastest = rates[0] if rates.size else section.k * math.sqrt(section.contrast or section.cladding)
    small_cell = section.width_um + 2 * TAIL_LENGTHS / fastest
    cell = min(_cell_for(problem, rates, tolerance), small_cell) if rates.size else small_cell
    grid = Grid(min(cap, odd_up(max(_FEWEST_HARMONICS, first_band(section) * cell))), cell)

    measured: dict[float, float] = {}
    for done in range(_MOST_ROUNDS):

        def report(_: float, share: float = 1 - 0.7**done) -> None:
            if progress:
                progress(share)

        trial = attempt(problem, grid, progress=report)
        rates = _expected_rates(problem, trial)
        if not rates.size:
            break
        error = _band_error(problem, trial, rates)
        measured[grid.u_max_per_um] = error
        wanted = max(grid.cell_um, _cell_for(problem, rates, tolerance))
        complete = trial.error_per_um.size >= rates.size or not section.lossless
        accurate = complete and trial.error_per_um.max(initial=0) <= tolerance
        if accurate and wanted <= 1.1 * grid.cell_um:
            break
        if grid.harmonics == cap and done:
            break
        band = grid.u_max_per_um
        if error > 0.8 * tolerance or wanted <= 1.1 * grid.cell_um:
            band *= min(max(1.15 * (error / tolerance) ** (1 / 3), 1.3), 2.5)
            # Far from the answer the next solve is only a measurement, and can stay in the small cell.
            if error > 10 * tolerance and band * grid.cell_um < cap / 2:
                wanted = grid.cell_um
        if band * wanted < cap - 1:
            grid = Grid(odd_up(band * wanted), wanted)
        else:
            grid = Grid(cap, _best_cell(problem, rates, measured, tolerance, cap, wanted))
    return trial


def first_band(section: Section) -> float:
    """A u_max four times the band in which the modes oscillate, which is enough for a smooth profile."""
    return 8 * math.sqrt(section.contrast) / section.wavelength_um


def cell_errors(problem: Problem, rates: Floats, cell_um: float | Floats) -> Floats:
    """A bound on the error in each β from the neighbouring cells: (modes,), or (cells, modes)."""
    gap = np.asarray(cell_um)[..., None] - problem.section.width_um
    return np.asarray(2 * rates**2 / beta_of(problem.section, rates) * np.exp(-rates * gap))


def _cell_for(problem: Problem, rates: Floats, tolerance: float) -> float:
    width = problem.section.width_um
    lengths = np.maximum(TAIL_LENGTHS, np.log(10 * cell_errors(problem, rates, width) / tolerance))
    return width + float((lengths / rates).max())


def _expected_rates(problem: Problem, trial: Trial) -> Floats:
    """With loss, the rates found so far, and those of the lossless guide for modes not yet seen."""
    if problem.section.lossless:
        return problem.true_rates
    found = decay_rates(problem.section, trial.found.beta_per_um)
    return np.concatenate([np.maximum(found, 1e-9 * problem.section.k), problem.true_rates[found.size :]])


def _band_error(problem: Problem, trial: Trial, rates: Floats) -> float:
    """The largest error that the size of the cell cannot explain."""
    errors = trial.error_per_um
    from_cell = cell_errors(problem, rates[: errors.size], trial.found.grid.cell_um)
    # The bound holds only once the tails have room.
    roomy = rates[: errors.size] * (trial.found.grid.cell_um - problem.section.width_um) > 4
    return float(np.max((errors - from_cell)[roomy], initial=1e-16))


def _best_cell(
    problem: Problem, rates: Floats, measured: dict[float, float], tolerance: float, cap: int, wanted: float
) -> float:
    """The cell that shares `cap` harmonics between the two errors so that their sum is least."""
    width = problem.section.width_um
    cells = width + np.geomspace(min(1 / rates.max(), wanted - width), wanted - width, 200)
    bands = np.array(sorted(measured))
    errors = np.array([measured[band] for band in bands])
    # Past the last measurement assume the slowest convergence; below the first, trust nothing.
    scaled = np.interp(np.log(cap / cells), np.log(bands), np.log(errors * bands**3))
    from_band = np.exp(scaled) * (cells / cap) ** 3
    total = np.maximum(from_band + cell_errors(problem, rates, cells).max(axis=1), 0.7 * tolerance)
    total[1:][cap / cells[1:] < min(bands[0], cap / width / 1.2)] = np.inf
    # Among cells that do equally well, the widest holds the most modes.
    return float(cells[np.flatnonzero(total == total.min())[-1]])
