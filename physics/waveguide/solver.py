"""From a profile to its modes, with notes on whatever is doubtful."""

import numpy as np

from lumichain.physics import checks
from lumichain.physics.arrays import Floats, Progress
from lumichain.physics.errors import InputError
from lumichain.physics.waveguide.fourier.eigenproblem import POLARIZATIONS, TM_FORMS
from lumichain.physics.waveguide.fourier.grid import checked_harmonics, manual_grid
from lumichain.physics.waveguide.fourier.grid_search import cell_errors, search
from lumichain.physics.waveguide.fourier.trial import Problem, Trial, attempt, decay_rates
from lumichain.physics.waveguide.modes import Modes, upright_phases
from lumichain.physics.waveguide.profiles import Profile, section_of
from lumichain.physics.waveguide.shooting import Shooter, beta_of

AUTOMATIC_CAP = 2001
AUTOMATIC_LOSSY_CAP = 801


def solve(
    profile: Profile,
    wavelength_um: float = 1.0,
    polarization: str = "TE",
    *,
    harmonics: int | None = None,
    u_max_per_um: float | None = None,
    cell_um: float | None = None,
    tolerance_per_um: float = 1e-5,
    max_harmonics: int | None = None,
    tm_form: str = "inverse",
    progress: Progress | None = None,
) -> Modes:
    """The guided modes at one wavelength, by the Fourier method. There may be none.

    Left alone, the grid is chosen so that every mode is present and each β is within
    `tolerance_per_um`, using at most `max_harmonics` (2001, or 801 with loss). To set it yourself give
    two of `harmonics` (N, odd), `u_max_per_um` and `cell_um` (L = N/u_max). Either way `notes` says if
    a mode is missing or the tolerance is not met.

    `tm_form` is "inverse" (the inverse rule), or one of three forms kept for comparison: "direct"
    (T[1/ε] in place of T[ε]⁻¹), "published" (with ln ε) and "reversed" (that term's sign changed).
    The automatic grid is always the one that suits the inverse rule.

    >>> from lumichain.physics.waveguide import Layers
    >>> solve(Layers(left=2.1, layers=[(4.0, 1.0)], right=1.0), 1.0, "TE").beta_per_um.round(3)
    array([12.295, 11.461, 10.018])
    """
    section = section_of(profile, wavelength_um)
    polarization = checks.choice("polarization", polarization, POLARIZATIONS)
    tm_form = checks.choice("tm_form", tm_form, TM_FORMS)
    if polarization == "TE":
        tm_form = "inverse"
    tolerance = checks.real("tolerance_per_um", tolerance_per_um, 1e-12, 1e3)
    cap = AUTOMATIC_CAP if section.lossless else AUTOMATIC_LOSSY_CAP
    if max_harmonics is not None:
        cap = checked_harmonics("max_harmonics", max_harmonics, section)
    manual = manual_grid(section, harmonics, u_max_per_um, cell_um)

    def stay(share: float) -> Progress:
        return lambda _: progress(share) if progress else None

    problem = Problem.posed(section, polarization, stay(0.0))
    if manual:
        trial = attempt(problem, manual, tm_form, stay(0.1))
    else:
        trial = search(problem, tolerance, cap, progress)
        if tm_form != "inverse":
            trial = attempt(problem, trial.found.grid, tm_form, stay(0.999))

    found, count = trial.found, trial.error_per_um.size
    beta = found.beta_per_um[:count]
    phases = upright_phases(found.amplitudes[:count])
    capped = not manual and found.grid.harmonics == cap
    stay(1.0)(1.0)
    return Modes(
        profile=profile,
        wavelength_um=section.wavelength_um,
        polarization=polarization,
        grid=found.grid,
        centre_um=section.centre_um,
        structure_um=section.width_um,
        cladding_index=section.cladding**0.5,
        beta_per_um=beta,
        true_beta_per_um=beta_of(section, problem.true_rates) if section.lossless else None,
        error_per_um=trial.error_per_um,
        decay_per_um=decay_rates(section, beta),
        parity=found.parity[:count],
        amplitudes=found.amplitudes[:count] * phases,
        _slopes=found.slopes[:count] * phases,
        notes=(
            *_count_notes(problem, trial, manual is not None),
            *_accuracy_notes(problem, trial, tolerance, tm_form, capped),
            *_form_notes(problem, tm_form),
        ),
    )


def count_modes(profile: Profile, wavelength_um: float = 1.0, polarization: str = "TE") -> int:
    """The true number of guided modes, by counting zeros. Any loss in the profile is left out."""
    section = section_of(profile, wavelength_um)
    return Shooter(section, checks.choice("polarization", polarization, POLARIZATIONS)).count()


def true_beta_per_um(profile: Profile, wavelength_um: float = 1.0, polarization: str = "TE") -> Floats:
    """β of every mode of a lossless guide, falling, by direct integration and with no Fourier series."""
    section = section_of(profile, wavelength_um)
    if not section.lossless:
        raise InputError(
            "Direct integration needs Im ε = 0 everywhere, got up to "
            f"{max(section.probes.imag.max(), section.left.imag, section.right.imag):.3g}. Use solve."
        )
    problem = Problem.posed(section, checks.choice("polarization", polarization, POLARIZATIONS))
    return beta_of(section, problem.true_rates)


def _count_notes(problem: Problem, trial: Trial, manual: bool) -> list[str]:
    found, true = trial.found.beta_per_um.size, problem.true_rates.size
    if found == true:
        return []
    if not problem.section.lossless:
        return [
            f"Modes found: {found}. Without its loss the guide has {true}. Loss can move a mode across "
            "cut-off, and a cell that is too small can hide one."
        ]
    if found > true:
        # What remains is right, so this matters only to someone who is studying a grid.
        return (
            [f"Modes found: {found}, but the guide has only {true}. The rest were left out."]
            if manual
            else []
        )
    tail, grid = 1 / problem.true_rates[found], trial.found.grid
    if grid.cell_um - problem.section.width_um < 6 * tail:
        cause = f"its tail decays over {tail:.3g} µm, too slowly for the cell L = {grid.cell_um:.4g} µm"
    else:
        cause = f"u_max = {grid.u_max_per_um:.4g} µm⁻¹ does not resolve it"
    return [f"Modes found: {found} of {true}. Mode {found} is missing: {cause}."]


def _accuracy_notes(
    problem: Problem, trial: Trial, tolerance: float, tm_form: str, capped: bool
) -> list[str]:
    errors, grid = trial.error_per_um, trial.found.grid
    rates = problem.true_rates[: errors.size]
    if not problem.section.lossless:
        rates = decay_rates(problem.section, trial.found.beta_per_um)
    room = rates * (grid.cell_um - problem.section.width_um)
    notes = []
    if errors.max(initial=0) > tolerance:
        worst = int(errors.argmax())
        if tm_form != "inverse":
            advice = "Compare it with the inverse rule."
        elif capped:
            advice = f"The automatic search stopped at its limit of N = {grid.harmonics}."
        elif room[worst] < 4 or cell_errors(problem, rates, grid.cell_um)[worst] > errors[worst]:
            advice = f"The cell L = {grid.cell_um:.4g} µm is small for its tails: raise N or lower u_max."
        else:
            advice = "The profile is not resolved finely enough: raise u_max and N together."
        verb = "is" if problem.section.lossless else "may be"
        notes.append(
            f"β of mode {worst} {verb} off by {errors[worst]:.2g} µm⁻¹, more than the tolerance of "
            f"{tolerance:.2g} µm⁻¹. {advice}"
        )
    if (room < 6).any():
        notes.append(
            f"The tail of mode {np.argmax(room < 6)} reaches the edge of the cell, so its field is "
            "distorted there."
        )
    return notes


def _form_notes(problem: Problem, tm_form: str) -> list[str]:
    if tm_form == "reversed":
        return ["The ln ε term has its sign reversed, as in the published numbers. These are not true modes."]
    if tm_form == "inverse" or not problem.section.has_jumps:
        return []
    if tm_form == "direct":
        return ["The direct rule converges only as 1/N where ε jumps."]
    return ["The published TM form holds for smooth profiles. Where ε jumps it tends to a wrong limit."]
