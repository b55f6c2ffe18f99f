"""The near field: |E|² in a plane through the axis, around a window of the chain.

The grid repeats with the chain, so each wave is sampled once for all spheres. A cell sums the outgoing
waves of its close neighbours directly. All the other spheres, however many, reach it through one
expansion in regular waves about its centre.
"""

import cmath
import math
from dataclasses import dataclass
from typing import Literal, TypeAlias, TypeVar

import numpy as np

from lumichain.physics import checks
from lumichain.physics.arrays import Bools, Complexes, Floats, Ints, Progress
from lumichain.physics.chain.drives import EndBeams, GaussianSpot, PlaneWave
from lumichain.physics.chain.fields.partial_waves import partial_waves
from lumichain.physics.chain.solution import Solution
from lumichain.physics.errors import LimitError
from lumichain.physics.progress import part_of
from lumichain.physics.spheres import translation
from lumichain.physics.spheres.wave_fields import WaveSamples, interior_coefficients, interior_radial
from lumichain.physics.spheres.waves import Modes, Waves

Plane: TypeAlias = Literal["electric", "magnetic"]
PLANES: tuple[Plane, ...] = ("electric", "magnetic")
MAX_WINDOW = 100
MAX_PIXELS = 1_000_000
MAX_CELL_PIXELS = 50_000
MAX_CELL_WAVELENGTHS = 12
_NEIGHBOURHOOD = 3
"""Spheres up to this many cell radii away are summed directly; the rest converge as its powers."""
_DISTANCES = 20_000
_Map = TypeVar("_Map", Floats, Bools)


@dataclass(frozen=True, eq=False)
class NearField:
    """`intensity` is |E|² for a unit drive, shape (across, along); `inside` marks the spheres.

    `along_nm` is measured from the centre of the first sphere. `centers_nm` holds the window's spheres.
    """

    along_nm: Floats
    across_nm: Floats
    intensity: Floats
    inside: Bools
    centers_nm: Floats
    plane: Plane
    notes: tuple[str, ...]


def near_field(
    solution: Solution,
    first_sphere: int = 1,
    spheres: int = 8,
    plane: Plane = "electric",
    *,
    points_per_period: int = 40,
    half_width_nm: float | None = None,
    progress: Progress | None = None,
) -> NearField:
    """|E|² in and around `spheres` spheres from `first_sphere` on, with one more period at each side.

    The "electric" plane holds the axis and the drive's E; the "magnetic" plane is normal to it. Every
    sphere of the chain contributes. A plane wave or a spot is part of the field; end beams are not,
    since only the end spheres feel them. `half_width_nm` defaults to one period.

    >>> from lumichain.physics.chain import Chain, solve
    >>> near_field(solve(Chain("Au", 76, count=1000, gap_nm=20), 603.7), spheres=4).intensity.shape
    (81, 240)
    """
    waves, chain = partial_waves(solution), solution.chain
    first = checks.integer("first_sphere", first_sphere, 1, chain.count) - 1
    spheres = min(checks.integer("spheres", spheres, 1, MAX_WINDOW), chain.count - first)
    plane = checks.choice("plane", plane, PLANES)
    columns = checks.integer("points_per_period", points_per_period, 4, 1000)
    period = chain.period_nm
    half_width = (
        period if half_width_nm is None else checks.positive("half_width_nm", half_width_nm, 10 * period)
    )
    rows = max(1, round(half_width / period * columns)) + 1
    if rows * columns > MAX_CELL_PIXELS or 2 * rows * columns * (spheres + 2) > MAX_PIXELS:
        raise LimitError(
            f"A near-field map holds at most {MAX_PIXELS:,} points, and {2 * MAX_CELL_PIXELS:,} a period; "
            f"got {2 * rows * columns * (spheres + 2):,} and {2 * rows * columns:,}. Lower points_per_period."
        )
    extent = 2 * math.hypot(half_width, period / 2) * chain.host_index / solution.wavelength_nm
    if extent > MAX_CELL_WAVELENGTHS:
        raise LimitError(
            f"One period of a near-field map may span at most {MAX_CELL_WAVELENGTHS} wavelengths, got {extent:.3g}."
        )

    in_plane_of_incidence = (plane == "electric") == (solution.polarization == "longitudinal")
    cell = _Cell(solution, rows, columns, 0 if in_plane_of_incidence else math.pi / 2)
    cells = np.arange(first - 1, first + spheres + 1)
    # The two sides of the axis differ by the sign (−1)ᵐ, so even and odd m are summed apart.
    sums = np.zeros((2, cells.size, 3, rows * columns), dtype=np.complex128)
    for index, part in enumerate(waves):
        sums[part.modes.m % 2] += cell.field(
            part, cells, part_of(progress, index / len(waves), (index + 1) / len(waves))
        )

    inside = ((cells >= 0) & (cells < chain.count))[:, None] & cell.inside
    centers = period * cells.astype(np.float64)
    along = centers[:, None] + cell.along
    sides = []
    for sign in (-1, 1):
        drive = _drive_field(solution, sign * cell.across, along, cell.phi)
        drive[:, :2] *= sign
        total = sums[0] + sign * sums[1] + np.where(inside[:, None], 0, drive)
        sides.append(np.sum(total.real**2 + total.imag**2, axis=1))
    step = period / columns
    notes = solution.notes
    if isinstance(solution.drive, EndBeams):
        notes += ("The map leaves out the end beams themselves: it shows the field that the spheres make.",)
    return NearField(
        along_nm=(cells[0] - 0.5) * period + step * (np.arange(cells.size * columns) + 0.5),
        across_nm=step * np.arange(1.0 - rows, rows),
        intensity=np.vstack([_unfolded(sides[0], rows)[:0:-1], _unfolded(sides[1], rows)]),
        inside=np.vstack([_unfolded(inside, rows)[:0:-1], _unfolded(inside, rows)]),
        centers_nm=centers[1:-1],
        plane=plane,
        notes=notes,
    )


def _unfolded(values: _Map, rows: int) -> _Map:
    """Cells side by side: from shape (cells, rows × columns) to (rows, cells × columns)."""
    return np.hstack(list(values.reshape(len(values), rows, -1)))


def _drive_field(solution: Solution, across: Floats, along: Floats, phi: float) -> Complexes:
    """The drive's components across, round and along the axis, shape (cells, 3, points)."""
    drive, chain = solution.drive, solution.chain
    wave = drive if isinstance(drive, PlaneWave) else PlaneWave(90)
    k = chain.wavenumber_per_nm(solution.wavelength_nm)
    field = np.exp(1j * k * (wave.cosine * along - wave.sine * math.cos(phi) * across))
    if isinstance(drive, GaussianSpot):
        center = (chain.count + 1) / 2 if drive.center_sphere is None else drive.center_sphere
        field *= np.exp(-(((along - (center - 1) * chain.period_nm) / drive.waist_nm) ** 2))
    elif isinstance(drive, EndBeams):
        field *= 0
    x, y, z = (0, 1, 0) if solution.polarization == "transverse" else (wave.cosine, 0, wave.sine)
    direction = [x * math.cos(phi) + y * math.sin(phi), y * math.cos(phi) - x * math.sin(phi), z]
    components: Complexes = field[:, None] * np.array(direction)[:, None]
    return components


class _Cell:
    """One period of the half plane, from the axis outwards, centred on a sphere."""

    def __init__(self, solution: Solution, rows: int, columns: int, phi: float) -> None:
        self.chain, self.phi = solution.chain, phi
        self.k = self.chain.wavenumber_per_nm(solution.wavelength_nm)
        period = self.chain.period_nm
        self.across = np.repeat(np.arange(rows) * (period / columns), columns)
        self.along = np.tile((np.arange(columns) + 0.5) * (period / columns) - period / 2, rows)
        # The centre has no direction; a hair's breadth from it the field is the same.
        self.along[np.abs(self.along) < 1e-9 * period] = 1e-9 * self.chain.radius_nm
        self.samples = WaveSamples(self.across, self.along, phi)
        self.inside = self.samples.distance < self.chain.radius_nm
        radius = float(self.samples.distance.max())
        self.reach = math.ceil(_NEIGHBOURHOOD * radius / period)
        self._local_order = math.ceil(self.k * radius + 3 * (self.k * radius) ** (1 / 3)) + 12
        m2 = complex(self.chain.relative_permittivity(solution.wavelength_nm))
        self._index = cmath.sqrt(m2 if abs(m2) > 1e-12 else 1e-12)
        self._regular = translation.bessel(self._local_order, self.k * self.samples.distance)
        self._interior: Complexes | None = None

    def field(self, waves: Waves, cells: Ints, progress: Progress | None) -> Complexes:
        """One azimuthal index in each of `cells`, without the drive. Shape (cells, 3, points)."""
        modes, count = waves.modes, self.chain.count
        total = self._distant(waves, cells, part_of(progress, 0, 0.5))
        for offset in range(-self.reach, self.reach + 1):
            sources = cells - offset
            if (present := (sources >= 0) & (sources < count)).any():
                samples = WaveSamples(self.across, self.along + offset * self.chain.period_nm, self.phi)
                x = self.k * np.maximum(samples.distance, self.chain.radius_nm)
                fields = samples.fields(modes, translation.hankel(modes.lmax, x, exact_real_part=False), x)
                total[present] += np.tensordot(waves.scattered[sources[present]], fields, 1)
            if progress is not None:
                progress(0.5 + 0.5 * (offset + self.reach + 1) / (2 * self.reach + 1))
        own = np.flatnonzero((cells >= 0) & (cells < count))
        total[np.ix_(own, np.arange(3), self.inside)] = np.tensordot(
            waves.exciting[cells[own]], self._within(modes), 1
        )
        return total

    def _within(self, modes: Modes) -> Complexes:
        """The field in a sphere for each exciting wave, shape (B, 3, points inside)."""
        samples = WaveSamples(self.across[self.inside], self.along[self.inside], self.phi)
        size = self.k * self.chain.radius_nm
        if self._interior is None:
            fraction = samples.distance / self.chain.radius_nm
            self._interior = interior_radial(self._index, size, modes.lmax, fraction)
        strength = interior_coefficients(self._index, size, modes.lmax)[modes.kinds, modes.orders - 1]
        fields = samples.fields(modes, self._interior, self._index * self.k * samples.distance)
        within: Complexes = strength[:, None, None] * fields
        return within

    def _distant(self, waves: Waves, cells: Ints, progress: Progress | None) -> Complexes:
        """The field of every sphere more than `reach` periods from each cell."""
        modes, count, step = waves.modes, self.chain.count, self.k * self.chain.period_nm
        top = translation.highest_degree((self.reach + 1) * step, self._local_order + modes.lmax)
        local = Modes(modes.m, top - modes.lmax, modes.polarization)
        farthest = max(int(cells[-1]), count - 1 - int(cells[0]))
        if farthest <= self.reach or local.lmax < max(modes.m, 1):
            return np.zeros((cells.size, 3, self.along.size), dtype=np.complex128)
        backwards = (-1.0) ** np.arange(top + 1)[:, None]
        moments = np.zeros((cells.size, top + 1, modes.orders.size), dtype=np.complex128)
        for start in range(self.reach + 1, farthest + 1, _DISTANCES):
            distances = np.arange(start, min(start + _DISTANCES, farthest + 1))
            radial = translation.radial_factors(top, step * distances.astype(np.float64))[0].T
            for moment, cell in zip(moments, cells.tolist(), strict=True):
                behind = waves.scattered[: max(0, cell - start + 1)][::-1][: distances.size]
                ahead = waves.scattered[cell + start :][: distances.size]
                moment += radial[:, : len(behind)] @ np.ascontiguousarray(behind)
                moment += backwards * (radial[:, : len(ahead)] @ ahead)
            if progress is not None:
                progress(distances[-1] / farthest)
        regular = np.tensordot(moments, translation.coefficients(local, modes), ([1, 2], [0, 2]))
        fields = self.samples.fields(local, self._regular, self.k * self.samples.distance)
        distant: Complexes = np.tensordot(regular, fields, 1)
        return distant
