"""Solve a driven chain with any of its models."""

import math
from dataclasses import replace

import numpy as np

from lumichain.physics import checks
from lumichain.physics.arrays import Complexes, Progress
from lumichain.physics.chain.dipoles.coupling import dipole_coefficient
from lumichain.physics.chain.dipoles.row import DipoleRow
from lumichain.physics.chain.drives import Drive, EndBeams, PlaneWave, checked_drive
from lumichain.physics.chain.geometry import Chain
from lumichain.physics.chain.multipoles.solver import Order, checked_lmax, solve_multipoles
from lumichain.physics.chain.solution import MODELS, Model, Solution
from lumichain.physics.chain.validity import balance_notes, dipole_notes
from lumichain.physics.progress import stage
from lumichain.physics.spheres.mie import mie_coefficients
from lumichain.physics.spheres.waves import POLARIZATIONS, Polarization


def solve(
    chain: Chain,
    wavelength_nm: float,
    model: Model = "all",
    drive: Drive = EndBeams(),  # noqa: B008
    polarization: Polarization = "transverse",
    *,
    lmax: Order = "auto",
    progress: Progress | None = None,
) -> Solution:
    """Currents and cross sections of a chain at one vacuum wavelength.

    `model` is "nearest" (each sphere feels its two neighbours), "first-order" (plus the field that
    those currents send to the far neighbours), "all" (every pair of dipoles) or "multipole". The last
    keeps electric and magnetic orders up to `lmax`, by default as many as it takes to settle, and
    returns a `MultipoleSolution`.

    >>> result = solve(Chain("Au", radius_nm=76, count=50), 603.7, model="all")
    >>> result.currents.shape, round(result.energy_balance, 9)
    ((50,), 1.0)
    """
    wavelength_nm = checks.positive("wavelength_nm", wavelength_nm)
    model = checks.choice("model", model, MODELS)
    polarization = checks.choice("polarization", polarization, POLARIZATIONS)
    drive, lmax = checked_drive(drive), checked_lmax(lmax)
    if model == "multipole":
        return solve_multipoles(chain, wavelength_nm, drive, polarization, lmax, progress)
    return _solve_dipoles(chain, wavelength_nm, model, drive, polarization, progress)


def field_parts(drive: Drive, polarization: Polarization) -> dict[Polarization, float]:
    """The driving field's non-zero components across the axis and along it. They do not couple."""
    if polarization == "longitudinal" and isinstance(drive, PlaneWave):
        parts: dict[Polarization, float] = {"transverse": drive.cosine, "longitudinal": drive.sine}
        return {direction: share for direction, share in parts.items() if share}
    return {polarization: 1.0}


def _solve_dipoles(
    chain: Chain,
    wavelength_nm: float,
    model: Model,
    drive: Drive,
    polarization: Polarization,
    progress: Progress | None,
) -> Solution:
    m2 = chain.relative_permittivity(wavelength_nm)
    k = chain.wavenumber_per_nm(wavelength_nm)
    mie = mie_coefficients(m2, k * chain.radius_nm, lmax=2)
    a1 = complex(mie.electric[0] if chain.coupling == "mie" else dipole_coefficient(chain, wavelength_nm))
    parts = field_parts(drive, polarization)
    currents = np.zeros(chain.count, dtype=np.complex128)
    components: dict[Polarization, Complexes] = {
        d: np.zeros(chain.count, np.complex128) for d in POLARIZATIONS
    }
    powers = np.zeros(3)
    for index, (direction, share) in enumerate(parts.items()):
        row = DipoleRow(chain, wavelength_nm, a1, direction)
        response = row.respond(model, drive, progress and stage(progress, index, len(parts)))
        components[direction] = share * response.currents
        currents += share * components[direction]
        powers += share**2 * np.array([response.extinction, response.absorption, response.scattering])
    extinction, absorption, scattering = (6 * math.pi / k**2 * powers).tolist()
    solution = Solution(
        chain=chain,
        wavelength_nm=wavelength_nm,
        model=model,
        drive=drive,
        polarization=polarization,
        currents=currents,
        axial_currents=components["longitudinal"],
        transverse_currents=components["transverse"],
        extinction_nm2=extinction,
        absorption_nm2=absorption,
        scattering_nm2=scattering,
    )
    if progress is not None:
        progress(1.0)
    return replace(solution, notes=balance_notes(solution) + dipole_notes(chain, a1, mie))
