"""The coupling of all the spheres at one wavelength, kept in the form that suits their arrangement."""

from functools import cached_property

import numpy as np

from lumichain.physics.arrays import Complexes, Floats, Ints, Progress
from lumichain.physics.cluster.systems.arrangement import Arrangement
from lumichain.physics.cluster.systems.medium import Medium
from lumichain.physics.cluster.systems.pairs import FreePairs, WrittenPairs
from lumichain.physics.cluster.systems.rows import Row
from lumichain.physics.cluster.systems.sweeps import Sweeps, group_size
from lumichain.physics.cluster.waves.basis import Waves, every_wave, sectors
from lumichain.physics.cluster.waves.translation import Offsets, table

_BUNDLED = 100_000


class Coupling:
    """H + R up to `level`. A lower level is a part of it, and costs no new functions or integrals.

    `spheres` lists those that take part, in the order of the equations. `heartbeat` is called during long work.
    """

    def __init__(
        self, arrangement: Arrangement, medium: Medium, level: int, heartbeat: Progress | None
    ) -> None:
        self._arrangement, self._medium, self._heartbeat = arrangement, medium, heartbeat
        self._sectors, self._top = sectors(level, arrangement.symmetry), 2 * every_wave(level).lmax
        self.spheres: Ints = np.arange(len(arrangement.points)) if arrangement.even else arrangement.order
        self._points = arrangement.points[self.spheres]
        self._group = group_size(len(self.spheres), max(map(len, self._sectors.values())))
        self._columns: dict[int, Complexes] = {}
        self._written: dict[int, tuple[list[Complexes], list[Complexes]]] = {}

    def bundles(self, keys: list[int]) -> list[list[int]]:
        """The sectors that are solved together. In a short row, the overhead of each would outweigh its arithmetic."""
        entries = len(self.spheres) * sum(len(self._sectors[key]) ** 2 for key in keys)
        return [keys] if keys and self._arrangement.even and entries <= _BUNDLED else [[key] for key in keys]

    def equations(self, chosen: dict[int, Waves], t: Complexes, scale: Floats) -> Row | Sweeps:
        """The system of one of the `bundles`, with each sector cut down to the `chosen` waves."""
        if self._arrangement.even:
            for key in chosen.keys() - self._columns.keys():
                self._columns[key] = self._column(self._sectors[key])
            return Row(
                [self._columns[key][: len(waves), : len(waves)] for key, waves in chosen.items()], t, scale
            )
        ((key, waves),) = chosen.items()
        if self._medium.ground is None:
            return Sweeps(FreePairs(self._strips, table(waves, waves, self._arrangement.symmetry)), t, scale)
        if key not in self._written:
            self._written[key] = self._write(self._sectors[key])
        return Sweeps(WrittenPairs(*self._written[key], len(waves)), t, scale)

    @cached_property
    def _strips(self) -> list[Complexes]:
        strips = []
        for offsets in self._arrangement.strips(self._group, self._top):
            strips.append(offsets.waves(self._medium.k, self._top))
            self._beat()
        return strips

    @cached_property
    def _row(self) -> Complexes:
        return Offsets(self._arrangement.row, self._top, self._arrangement.symmetry).waves(
            self._medium.k, self._top
        )

    def _column(self, waves: Waves) -> Complexes:
        column = table(waves, waves, self._arrangement.symmetry).blocks(self._row)
        if self._medium.ground is None:
            return column
        points, first = self._points, self._points[:1]
        reflection = self._medium.reflection(waves, waves, points, first, len(points))
        return column + self._medium.reflected(reflection, points, first)[:, 0].transpose(1, 2, 0)

    def _write(self, waves: Waves) -> tuple[list[Complexes], list[Complexes]]:
        points, medium, count = self._points, self._medium, len(self._points)
        translation = table(waves, waves, self._arrangement.symmetry)
        reflection = medium.reflection(waves, waves, points, points, count * (count + 1) // 2)
        own, earlier = [], []
        for index, offsets in enumerate(self._arrangement.strips(self._group, self._top)):
            start, stop = index * self._group, (index + 1) * self._group
            strip = translation.blocks(offsets.waves(medium.k, self._top)).transpose(2, 0, 1, 3)
            strip += medium.reflected(reflection, points[start:stop], points[:stop]).transpose(0, 2, 3, 1)
            own.append(strip[..., start:].copy())
            earlier.append(strip[..., :start].copy())
            self._beat()
        return own, earlier

    def _beat(self) -> None:
        if self._heartbeat is not None:
            self._heartbeat(0.0)
