"""The guided modes that `solve` returns, and their fields."""

import math
import operator
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from lumichain.physics import checks
from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.errors import InputError, LimitError
from lumichain.physics.waveguide.fourier.coefficients import wave_factors
from lumichain.physics.waveguide.fourier.grid import Grid
from lumichain.physics.waveguide.profiles import Profile, section_of
from lumichain.physics.waveguide.section import Numbers

MAX_FIELD_VALUES = 10_000_000
DB_PER_CM = 2e5 / math.log(10)
"""The loss of power for Im β = 1 µm⁻¹."""


@dataclass(frozen=True, eq=False)
class Fields:
    """The three components that a mode has, each (modes, points), with H times the vacuum impedance.

    For TE `y` is E_y, and `x` and `z` are H_x and H_z. For TM `y` is H_y, and they are E_x and E_z.
    """

    x_um: Floats
    permittivity: Numbers
    y: Numbers
    x: Numbers
    z: Complexes

    @property
    def index(self) -> Floats:
        """The real part of the refractive index at `x_um`."""
        return np.asarray(np.sqrt(self.permittivity).real)


@dataclass(frozen=True, eq=False)
class Modes:
    """The guided modes by falling β. Arrays have one entry or row for each mode, and may be empty.

    `beta_per_um` is real for a lossless guide. `true_beta_per_um` then holds every true mode, from
    direct integration, and `error_per_um` is the distance to it. For a lossy guide there is no such
    list and the error is an estimate. `decay_per_um` belongs to the slower tail. `parity` is "even"
    or "odd" in a symmetric guide and "none" otherwise.

    The field along y is Σ `amplitudes` · exp(2πi u (x − `centre_um`)) over `grid.frequencies_per_um`.
    """

    profile: Profile
    wavelength_um: float
    polarization: str
    grid: Grid
    centre_um: float
    structure_um: float
    cladding_index: float
    beta_per_um: Numbers
    true_beta_per_um: Floats | None
    error_per_um: Floats
    decay_per_um: Floats
    parity: tuple[str, ...]
    amplitudes: Complexes = field(repr=False)
    _slopes: Complexes = field(repr=False)
    notes: tuple[str, ...]

    @property
    def count(self) -> int:
        return self.beta_per_um.size

    @property
    def true_count(self) -> int | None:
        """How many modes the guide really has, if it is lossless."""
        return None if self.true_beta_per_um is None else self.true_beta_per_um.size

    @property
    def effective_index(self) -> Numbers:
        return self.beta_per_um * (self.wavelength_um / math.tau)

    @property
    def loss_db_per_cm(self) -> Floats:
        """The loss of power along the guide."""
        return np.asarray(self.beta_per_um.imag * DB_PER_CM)

    @property
    def tail_um(self) -> Floats:
        """The distance over which the slower tail falls by e."""
        return 1 / np.maximum(self.decay_per_um, 1e-300)

    @property
    def spectra(self) -> Floats:
        """The size of the Fourier transform of each field at `grid.frequencies_per_um`, (modes, N)."""
        return np.abs(self.amplitudes) * self.grid.cell_um

    def window_um(self, points: int = 801, modes: Sequence[int] | None = None) -> Floats:
        """Positions that cover the structure and the visible tails of `modes`, within the cell."""
        rows = self._rows(modes)
        tail = 4 * self.tail_um[rows].max() if rows else self.structure_um
        half = self.structure_um / 2
        half = min(half + min(max(tail, 0.15 * half), 4 * half + self.wavelength_um), self.grid.cell_um / 2)
        return self.centre_um + np.linspace(
            -half, half, checks.integer("points", points, 2, MAX_FIELD_VALUES)
        )

    def fields(self, x_um: ArrayLike | None = None, modes: Sequence[int] | None = None) -> Fields:
        """The fields of the numbered `modes` (all by default) at `x_um` (their `window_um` by default).

        They are scaled so that ∫ w |y|² dx = 1, with w = 1 for TE and Re(1/ε) for TM, and the first
        large lobe from the left is positive. Outside the cell they are zero.
        """
        x = self.window_um(modes=modes) if x_um is None else checks.real_array("x_um", x_um).ravel()
        rows = self._rows(modes)
        if x.size * len(rows) > MAX_FIELD_VALUES:
            raise LimitError(
                f"Points × modes must be at most {MAX_FIELD_VALUES:,}, got {x.size:,} × {len(rows)}."
            )
        series = self._sum(np.concatenate([self.amplitudes[rows], self._slopes[rows]]), x)
        section = section_of(self.profile, self.wavelength_um)
        main: Numbers = series[: len(rows)]
        permittivity: Numbers = section.permittivity(x)
        if section.lossless:
            main, permittivity = main.real, permittivity.real
        across = self.effective_index[rows, None] * main
        along = 1j / section.k * series[len(rows) :]
        if self.polarization == "TE":
            return Fields(x, permittivity, main, -across, -along)
        # E_x jumps with ε. Dividing point by point keeps the jump sharp, where a series would ring.
        return Fields(x, permittivity, main, across / permittivity, along)

    def _rows(self, modes: Sequence[int] | None) -> list[int]:
        if modes is None:
            return list(range(self.count))
        try:
            rows = [operator.index(mode) for mode in modes]
        except TypeError:
            raise InputError(f"modes must be a list of whole numbers, got {checks.shown(modes)}.") from None
        for row in rows:
            if not 0 <= row < self.count:
                raise InputError(f"A mode number must be at least 0 and below {self.count}, got {row}.")
        return rows

    def _sum(self, amplitudes: Complexes, x: Floats) -> Complexes:
        count = self.grid.harmonics
        turns = (x - self.centre_um) / self.grid.cell_um
        values = np.zeros((len(amplitudes), x.size), dtype=np.complex128)
        within = np.flatnonzero(np.abs(turns) <= 0.5 + 1e-12)
        for start in range(0, within.size, 256):
            some = within[start : start + 256]
            coarse, fine = wave_factors(turns[some], count)
            waves = (coarse[:, None] * fine).reshape(-1, some.size)[:count]
            values[:, some] = amplitudes @ waves * waves[count // 2].conj()
        return values


def upright_phases(amplitudes: Complexes) -> Complexes:
    """Factors (modes, 1) that make the first large lobe of each field real and positive."""
    centred = np.fft.ifftshift(amplitudes, axes=1)
    samples = np.fft.fftshift(np.fft.ifft(centred, axis=1), axes=1)
    size = np.abs(samples)
    peaks = (size >= 0.4 * size.max(axis=1, keepdims=True)) & (size >= np.roll(size, -1, axis=1))
    lobes = np.take_along_axis(samples, peaks.argmax(axis=1)[:, None], axis=1)
    return np.asarray(np.abs(lobes) / lobes)
