"""Generalised Mie theory for the chain at a fixed order: one block-Toeplitz system for each m."""

from dataclasses import dataclass

import numpy as np

from lumichain.physics.arrays import Complexes, Floats, Progress
from lumichain.physics.chain.drives import Drive, EndBeams, PlaneWave
from lumichain.physics.chain.geometry import Chain
from lumichain.physics.progress import part_of
from lumichain.physics.spheres import translation
from lumichain.physics.spheres.mie import MieCoefficients, mie_coefficients
from lumichain.physics.spheres.waves import UNIT_DIPOLE, Modes, Polarization, Waves, plane_wave
from lumichain.physics.toeplitz import TOLERANCE, Toeplitz

_NEGLIGIBLE_DRIVE = 1e-10
"""An index m driven this much less than the strongest is left out. Its power goes as the square."""


@dataclass(frozen=True, eq=False)
class Truncation:
    """The chain's response with orders up to `lmax`.

    `powers_nm2` has shape (3, 2, lmax): extinction, absorption and scattering, by kind and order.
    """

    lmax: int
    waves: tuple[Waves, ...]
    powers_nm2: Floats
    currents: Complexes
    axial_currents: Complexes
    transverse_currents: Complexes

    @property
    def cross_sections_nm2(self) -> Floats:
        """Extinction, absorption and scattering, shape (3,)."""
        totals: Floats = self.powers_nm2.sum(axis=(1, 2))
        return totals


class MultipoleRow:
    """The chain at one wavelength, ready to be solved at any order up to `lmax`.

    `mie` holds the spheres' coefficients if they are known already.
    """

    def __init__(
        self,
        chain: Chain,
        wavelength_nm: float,
        drive: Drive,
        polarization: Polarization,
        lmax: int,
        mie: MieCoefficients | None = None,
    ) -> None:
        self.chain, self.wavelength_nm = chain, wavelength_nm
        self.drive, self.polarization = drive, polarization
        self.k = chain.wavenumber_per_nm(wavelength_nm)
        size = self.k * chain.radius_nm
        mie = mie or mie_coefficients(chain.relative_permittivity(wavelength_nm), size, lmax)
        self._mie = np.array([mie.electric, mie.magnetic])
        loss = self._mie.real - np.abs(self._mie) ** 2
        self._loss = np.where(np.abs(loss) < 4e-15 * self._mie.real, 0, loss)
        # The unknowns are the exciting coefficients over |h_l(kr)|. That keeps every coupling of order
        # one, as √T would, and still works for a multipole whose Mie coefficient is zero.
        self._scale = 1 / np.abs(translation.hankel(lmax, np.array([size]))[1:, 0])
        distances = self.k * chain.period_nm * np.arange(1.0, chain.count)
        self._outgoing, self._regular = translation.radial_factors(2 * lmax, distances)

    def respond(self, lmax: int, progress: Progress | None = None, rough: bool = False) -> Truncation:
        """Solve every azimuthal index that the drive reaches; if `rough`, only well enough to compare with."""
        driven = self._driven(lmax)
        work = np.cumsum([0] + [modes.orders.size**2 for modes in driven]).tolist()
        powers, waves = np.zeros((3, 2, lmax)), []
        dipoles = np.zeros((2, self.chain.count), dtype=np.complex128)
        for index, modes in enumerate(driven):
            step = part_of(progress, work[index] / work[-1], work[index + 1] / work[-1])
            table, incident = translation.coefficients(modes, modes), self._incident(modes)
            exciting = self._exciting(modes, table, incident, step, 1e-7 if rough else TOLERANCE)
            each = (modes.kinds, modes.orders - 1)
            scattered = -self._mie[each] * exciting
            radiation = self._toeplitz(modes, self._regular, table) @ scattered
            # No power is derived from the other two, so their balance is a check.
            powers[0][each] -= np.vecdot(incident.T, scattered.T).real
            powers[1][each] += np.sum(np.abs(exciting) * (self._loss[each] * np.abs(exciting)), axis=0)
            powers[2][each] += np.vecdot(scattered.T, radiation.T).real
            waves.append(Waves(modes, exciting, scattered))
            if modes.has_dipole:
                dipoles[modes.m] = exciting[:, 0] / UNIT_DIPOLE
            if step is not None:
                step(1.0)
        axial, transverse = dipoles
        currents = transverse
        if self.polarization == "longitudinal":
            wave = self.drive if isinstance(self.drive, PlaneWave) else PlaneWave(90)
            currents = wave.sine * axial + wave.cosine * transverse
        return Truncation(lmax, tuple(waves), powers / self.k**2, currents, axial, transverse)

    def end_currents(self, lmax: int, progress: Progress | None = None) -> Complexes:
        """The currents under end beams, shape (N,), from the one index m that holds them."""
        modes = Modes(int(self.polarization == "transverse"), lmax, self.polarization)
        table = translation.coefficients(modes, modes)
        return self._exciting(modes, table, self._incident(modes), progress)[:, 0] / UNIT_DIPOLE

    def _beams(self) -> tuple[PlaneWave, PlaneWave]:
        """The plane waves that the first and the last sphere feel."""
        if isinstance(self.drive, PlaneWave):
            return self.drive, self.drive
        if isinstance(self.drive, EndBeams) and self.polarization == "transverse":
            return PlaneWave(0), PlaneWave(180)
        return PlaneWave(90), PlaneWave(90)

    def _driven(self, lmax: int) -> list[Modes]:
        every = [Modes(m, lmax, self.polarization) for m in range(lmax + 1)]
        wave = self._beams()[0]
        sizes = [
            np.abs(plane_wave(modes, wave.cosine, wave.sine) * self._scale[modes.orders - 1]).max()
            for modes in every
        ]
        floor = _NEGLIGIBLE_DRIVE * max(sizes)
        return [modes for modes, size in zip(every, sizes, strict=True) if size > floor]

    def _incident(self, modes: Modes) -> Complexes:
        first, last = (plane_wave(modes, wave.cosine, wave.sine) for wave in self._beams())
        if not isinstance(self.drive, EndBeams):
            return self.drive.field(self.chain, self.wavelength_nm)[:, None] * first
        incident = np.zeros((self.chain.count, first.size), dtype=np.complex128)
        incident[0] += self.drive.left * first
        incident[-1] += self.drive.right * last
        return incident

    def _exciting(
        self,
        modes: Modes,
        table: Floats,
        incident: Complexes,
        progress: Progress | None,
        tolerance: float = TOLERANCE,
    ) -> Complexes:
        scale = self._scale[modes.orders - 1]
        response = self._mie[modes.kinds, modes.orders - 1] / scale
        system = self._toeplitz(modes, self._outgoing, table * scale[:, None] * response)
        return system.solve(incident * scale, tolerance=tolerance, progress=progress).values / scale

    def _toeplitz(self, modes: Modes, radial: Complexes, table: Floats | Complexes) -> Toeplitz:
        """The identity on the diagonal and Σ_p radial_p table_p off it."""
        degrees, size, _ = table.shape
        column = np.empty((self.chain.count, size, size), dtype=np.complex128)
        column[0] = np.eye(size)
        flat = table.reshape(degrees, -1).astype(np.complex128, copy=False)
        np.matmul(radial[:, :degrees], flat, out=column[1:].reshape(-1, size * size))
        signs = translation.mirror_signs(modes)
        return Toeplitz(column, column * np.outer(signs, signs))
