"""Features of a spectrum: where the closed forms put resonances and cloaking, and where the peaks are."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np

from lumichain.physics import checks
from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.errors import InputError
from lumichain.physics.nanoshell import quasistatic
from lumichain.physics.nanoshell.solver import Solution, checked_wavelengths
from lumichain.physics.nanoshell.wire import Bipolar, Wire

CrossSection: TypeAlias = Literal["scattering", "absorption", "extinction"]
_SEARCH_POINTS = 2001
_FAINTEST = 1e-12


@dataclass(frozen=True)
class Resonance:
    """Mode m resonates where the shell's Re ε equals `permittivity`; `weight` is its share of the dipole."""

    mode: int
    wavelength_nm: float
    permittivity: float
    weight: float


@dataclass(frozen=True)
class Cloak:
    """A wavelength at which the dipoles of core and shell cancel, and the shell's Re ε there."""

    wavelength_nm: float
    permittivity: float


@dataclass(frozen=True)
class Extremum:
    """A peak or a dip of kσ."""

    wavelength_nm: float
    value: float


def resonances(
    wire: Wire, shortest_nm: float, longest_nm: float, model: quasistatic.ClosedForm = "film", modes: int = 6
) -> tuple[Resonance, ...]:
    """The resonances of the first `modes` modes between two wavelengths, by mode and then from red to blue.

    Modes that a plane wave does not drive are left out: a concentric shell has m = 1 only. Each mode of
    "static" has two roots, one below −ε_c and one between −ε_h, that of the host, and 0.

    >>> [root.mode for root in resonances(Wire(18, 20, offset_nm=1), 650, 1100)]
    [1, 2]
    """
    model = checks.choice("model", model, quasistatic.CLOSED_FORMS)
    m = np.arange(1.0, checks.integer("modes", modes, 1, 200) + 1)
    grid, shell, core = _sampled(wire, shortest_nm, longest_nm)
    if model == "film":
        branches = [quasistatic.film_poles(wire, core, m[:, None])]
    else:
        half = (core + 1) / (2 * np.tanh(m[:, None] * Bipolar.of(wire).separation))
        root = np.sqrt(half**2 - core)
        branches = [-half - root, -half + root]
    found = [
        Resonance(row + 1, wavelength, permittivity * wire.host_index**2, float(weight))
        for row, weight in enumerate(quasistatic.weights(quasistatic.crowding(wire, model), m))
        if weight > _FAINTEST
        for poles in branches
        for wavelength, permittivity in _crossings(grid, shell.real, poles[row].real)
    ]
    return tuple(sorted(found, key=lambda root: (root.mode, -root.wavelength_nm)))


def cloaking(wire: Wire, shortest_nm: float, longest_nm: float) -> tuple[Cloak, ...]:
    """Where Re ε = −(ε_c − ε_h) a/l, the thin-film condition for a concentric shell to hide its core.

    The offset is ignored. `dips` finds the true minima of any shell.
    """
    grid, shell, core = _sampled(wire, shortest_nm, longest_nm)
    target = -(core.real - 1) * wire.core_radius_nm / wire.thickness_nm
    return tuple(Cloak(nm, value * wire.host_index**2) for nm, value in _crossings(grid, shell.real, target))


def peaks(spectrum: Solution, of: CrossSection = "scattering") -> tuple[Extremum, ...]:
    """The local maxima of a spectrum from red to blue, placed between its samples by a parabola in ln kσ."""
    return _extrema(spectrum, of, 1)


def dips(spectrum: Solution, of: CrossSection = "scattering") -> tuple[Extremum, ...]:
    """The local minima of a spectrum, found as in `peaks`."""
    return _extrema(spectrum, of, -1)


def cross_section(spectrum: Solution, of: CrossSection) -> Floats:
    """kσ by its name."""
    values: Floats = getattr(spectrum, f"k_{checks.choice('of', of, get_args(CrossSection))}")
    return values


def band(wire: Wire, shortest_nm: float, longest_nm: float, points: int) -> Floats:
    """Wavelengths in even ratios."""
    low, high = checks.positive("shortest_nm", shortest_nm), checks.positive("longest_nm", longest_nm)
    if high <= low:
        raise InputError(f"longest_nm must be greater than shortest_nm, {low:.10g}, got {high:.10g}.")
    return checked_wavelengths(wire, np.geomspace(low, high, points))


def _sampled(wire: Wire, shortest_nm: float, longest_nm: float) -> tuple[Floats, Complexes, Complexes]:
    grid = band(wire, shortest_nm, longest_nm, _SEARCH_POINTS)
    return grid, *wire.relative_permittivities(grid)


def _crossings(grid: Floats, values: Floats, target: Floats) -> list[tuple[float, float]]:
    """The wavelength and the value wherever `values` crosses `target`, from red to blue."""
    excess = values - target
    before = np.flatnonzero(np.diff(excess > 0))[::-1]
    at = before + excess[before] / (excess[before] - excess[before + 1])
    steps = np.arange(len(grid))
    return list(zip(np.interp(at, steps, grid).tolist(), np.interp(at, steps, target).tolist(), strict=True))


def _extrema(spectrum: Solution, of: CrossSection, sign: int) -> tuple[Extremum, ...]:
    x, first = np.unique(spectrum.wavelength_nm, return_index=True)
    values = np.ravel(cross_section(spectrum, of))[first]
    y = sign * np.log(np.maximum(values, 1e-300))
    found = []
    for i in np.flatnonzero((y[1:-1] > y[:-2]) & (y[1:-1] >= y[2:]))[::-1] + 1:
        left, right = (y[i] - y[i - 1]) / (x[i] - x[i - 1]), (y[i + 1] - y[i]) / (x[i + 1] - x[i])
        bend = (right - left) / (x[i + 1] - x[i - 1])
        slope = left + bend * (x[i] - x[i - 1])
        shift = -slope / (2 * bend)
        found.append(Extremum(float(x[i] + shift), float(np.exp(sign * (y[i] + slope * shift / 2)))))
    return tuple(found)
