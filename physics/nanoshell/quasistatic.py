"""The closed-form models of a wire far thinner than the wavelength.

"film" shrinks the shell to a sheet on the core. "static" is exact electrostatics: a Möbius map makes
the two circles concentric, and each power of the new variable is then a mode of its own.
"""

import cmath
import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.polynomial import polynomial

from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.errors import ConvergenceError, LimitError
from lumichain.physics.nanoshell.waves import Region
from lumichain.physics.nanoshell.wire import Bipolar, Problem, Wire, materials_text

ClosedForm: TypeAlias = Literal["film", "static"]
CLOSED_FORMS: tuple[ClosedForm, ...] = ("film", "static")
MAX_MODES = 20_000
_ENTRIES_AT_ONCE = 200_000


def crowding(wire: Wire, model: ClosedForm) -> float:
    """ρ, from 0 for a concentric shell to 1 for a neck of no thickness."""
    if model == "static":
        return Bipolar.of(wire).outer
    return wire.offset_nm / (wire.thickness_nm + _geometric_thickness(wire))


def mode_numbers(wire: Wire, model: ClosedForm) -> Floats:
    """m = 1, 2, … as far as ρ^m matters."""
    rho = crowding(wire, model)
    if rho > math.exp(-25 / MAX_MODES):
        raise LimitError(
            f"A neck of {wire.neck_nm:.3g} nm in a shell of {wire.thickness_nm:.6g} nm needs more than "
            f"{MAX_MODES:,} modes of the {model} model. Make offset_nm smaller."
        )
    return np.arange(1.0, 2 + (math.floor(-25 / math.log(rho)) if rho else 0) + (rho > 0))


def weights(rho: float, m: Floats) -> Floats:
    """Each mode's share of the dipole moment. They sum to 1."""
    return np.asarray(m * (1 - rho**2) ** 2 * rho ** (2 * m - 2))


def film_poles(wire: Wire, core: complex | Complexes, m: Floats) -> Complexes:
    """ε_m, the shell permittivity at which mode m of the sheet resonates."""
    return np.asarray(-(core + 1) * wire.core_radius_nm / (m * _geometric_thickness(wire)))


def radius_nm(wire: Wire, model: ClosedForm) -> float:
    return wire.core_radius_nm if model == "film" else wire.outer_radius_nm


def polarizability(wire: Wire, model: ClosedForm, shell: Complexes, core: Complexes) -> Complexes:
    """F for flat arrays of relative permittivities; a solid wire would have (ε − 1)/(ε + 1)."""
    m = mode_numbers(wire, model)
    share, found = weights(crowding(wire, model), m), np.empty_like(shell)
    step = _ENTRIES_AT_ONCE // len(m)
    for start in range(0, len(shell), step):
        part = slice(start, start + step)
        outer, inner = shell[part, None], core[part, None]
        with np.errstate(divide="ignore", invalid="ignore"):
            if model == "film":
                terms = (inner - 1 + 2 * outer / (outer - film_poles(wire, inner, m))) / (inner + 1)
            else:
                terms = _annulus(wire, outer, inner, m)[0]
            found[part] = terms @ share
    if not np.isfinite(found).all():
        at = np.flatnonzero(~np.isfinite(found))[0]
        raise ConvergenceError(
            f"The {model} model is infinite for {materials_text(wire, shell[at], core[at])}: "
            "that is a resonance with no loss. Add some loss, or use the harmonic model."
        )
    return found


def cross_sections(size: Floats, response: Complexes) -> tuple[Floats, Floats]:
    """kσ_s and kσ_a of a line dipole of size parameter x and polarisability F."""
    return math.pi**2 / 2 * size**4 * np.abs(response) ** 2, math.tau * size**2 * response.imag


@dataclass(frozen=True)
class DipoleWave:
    problem: Problem
    model: ClosedForm
    k_scattering: float
    k_absorption: float
    forward: complex

    def far_field(self, heading: Complexes) -> Complexes:
        return np.asarray(self.forward * (heading * cmath.exp(-1j * self.problem.angle)).real)

    def field(self, region: Region, points: Complexes) -> Complexes:
        """To first order in k."""
        potential = _film_potential if self.model == "film" else _static_potential
        total = 1j * self.problem.k * potential(self.problem, region, points)
        total[0] += 1
        return total


def solve(problem: Problem, model: ClosedForm) -> DipoleWave:
    size = np.array([problem.k * radius_nm(problem.wire, model)])
    response = polarizability(problem.wire, model, np.array([problem.shell]), np.array([problem.core]))
    scattering, absorption = cross_sections(size, response)
    forward = complex(0.5j * math.pi * size[0] ** 2 * response[0])
    return DipoleWave(problem, model, float(scattering[0]), float(absorption[0]), forward)


def _geometric_thickness(wire: Wire) -> float:
    """√(l² − δ²), the geometric mean of the thinnest and the thickest place."""
    return math.sqrt(wire.neck_nm * (wire.thickness_nm + wire.offset_nm))


def _annulus(
    wire: Wire, shell: complex | Complexes, core: complex | Complexes, m: Floats
) -> tuple[Complexes, Complexes]:
    """Mode m of the concentric image: its reflection, and the factor common to its inner amplitudes."""
    # Multiplied through by ε_c + ε, whose zero is not a resonance.
    echo = np.exp(-2 * m * Bipolar.of(wire).separation) * (core - shell)
    divisor = (shell + 1) * (core + shell) + echo * (shell - 1)
    return ((shell - 1) * (core + shell) + echo * (shell + 1)) / divisor, 2 * shell / divisor


def _powers(amplitudes: Complexes, g: Complexes, slope: Complexes | float, angle: float) -> Complexes:
    """Σ a_m Re(g^m exp(−i angle)) over m = 1, 2, … and its gradient, for an analytic g with g′ = `slope`."""
    series, turn = np.concatenate([[0], amplitudes]), cmath.exp(-1j * angle) / 2
    derived = polynomial.polyder(series)
    value = turn * polynomial.polyval(g, series) + turn.conjugate() * polynomial.polyval(g.conj(), series)
    ahead = turn * slope * polynomial.polyval(g, derived)
    behind = np.conj(turn * slope) * polynomial.polyval(g.conj(), derived)
    return np.array([value, ahead + behind, 1j * (ahead - behind)])


def _film_potential(problem: Problem, region: Region, z: Complexes) -> Complexes:
    """(U − 1)/(ik) and its gradient."""
    wire, core, angle = problem.wire, problem.core, problem.angle
    a, rho, m = wire.core_radius_nm, crowding(wire, "film"), mode_numbers(wire, "film")
    resonance = problem.shell / (problem.shell - film_poles(wire, core, m))
    modes = 2 * a / (core + 1) * (1 - rho**2) * rho ** (m - 1) * resonance
    if region == "core":
        total = _powers(np.array([2 * core / (core + 1)]), z, 1, angle)
        total += _powers(
            core * modes, (z - rho * a) / (rho * z - a), a * (rho**2 - 1) / (rho * z - a) ** 2, angle
        )
    else:
        total = _powers(np.ones(1, dtype=complex), z, 1, angle)
        total += _powers(np.array([a**2 * (core - 1) / (core + 1)]), 1 / z, -1 / z**2, -angle)
        total -= _powers(modes, (rho * z - a) / (z - rho * a), a * (1 - rho**2) / (z - rho * a) ** 2, -angle)
    total[0] += modes @ rho**m * math.cos(angle)
    return total


def _static_potential(problem: Problem, region: Region, z: Complexes) -> Complexes:
    """(U − 1)/(ik) and its gradient."""
    wire, shell, core, angle = problem.wire, problem.shell, problem.core, problem.angle
    b, limits, m = wire.outer_radius_nm, Bipolar.of(wire), mode_numbers(wire, "static")
    rho, w = limits.outer, (z + wire.offset_nm) / b
    # In ζ = (w − ρ)/(1 − ρw) the uniform field is a constant plus Σ drive_m ζ^m.
    drive = b * (1 - rho**2) * (-rho) ** (m - 1)
    reflection, inner = (drive * part for part in _annulus(wire, shell, core, m))
    # The scattered part must vanish at infinity, where ζ = −1/ρ.
    constant = -(reflection @ (-rho) ** m)
    stretch = (1 - rho**2) / b
    if region == "outside":
        total = _powers(np.ones(1, dtype=complex), z, 1, angle)
        total += _powers(reflection, (1 - rho * w) / (w - rho), -stretch / (w - rho) ** 2, -angle)
    else:
        constant += b * rho - wire.offset_nm
        regular = 2 * core if region == "core" else core + shell
        total = _powers(regular * inner, (w - rho) / (1 - rho * w), stretch / (1 - rho * w) ** 2, angle)
    if region == "shell":
        shrink = math.exp(-2 * limits.separation)
        image, slope = shrink * (1 - rho * w) / (w - rho), -shrink * stretch / (w - rho) ** 2
        total += _powers((core - shell) * inner, image, slope, -angle)
    total[0] += constant * math.cos(angle)
    return total
