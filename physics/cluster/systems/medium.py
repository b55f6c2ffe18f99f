"""The host and its substrate at one wavelength: how a dipole at any point couples to the spheres."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.cluster.substrate.reflection import Reflection
from lumichain.physics.cluster.waves.basis import Waves, every_wave
from lumichain.physics.cluster.waves.translation import Offsets, table

_PIECE = 300_000
"""About this many coefficients are held at a time."""


@dataclass(frozen=True)
class Medium:
    """`k` is the host's wavenumber per nm, and `ground` the substrate's permittivity over the host's."""

    k: float
    ground: complex | None

    def reflection(
        self, rows: Waves, columns: Waves, targets: Floats, sources: Floats, count: int
    ) -> Reflection:
        """What the substrate returns between `count` pairs of these points, in nm."""
        assert self.ground is not None
        reach = np.maximum(
            targets.max(axis=0) - sources.min(axis=0), sources.max(axis=0) - targets.min(axis=0)
        )
        low, high = (self.k * float(end(targets[:, 2]) + end(sources[:, 2])) for end in (np.min, np.max))
        return Reflection(
            self.ground, rows, columns, self.k * float(np.hypot(*reach[:2])), (low, high), count
        )

    def reflected(self, reflection: Reflection, targets: Floats, sources: Floats) -> Complexes:
        """R of shape (targets, sources, rows, columns)."""
        x, y, height = self.k * (targets.T[:, :, None] - (sources * [1, 1, -1]).T[:, None])
        return reflection.blocks(x, y, height)

    def to_dipoles(self, level: int, targets: Floats, sources: Floats) -> Iterator[tuple[slice, Complexes]]:
        """H + R from all waves at `sources` to the dipoles at some `targets` at a time: (3, B, targets, sources)."""
        dipoles, waves = every_wave(0), every_wave(level)
        translation, top = table(dipoles, waves, "none"), waves.lmax + 1
        step = max(1, _PIECE // (len(sources) * len(waves)))
        if self.ground is not None:
            reflection = self.reflection(dipoles, waves, targets, sources, len(targets) * len(sources))
        for start in range(0, len(targets), step):
            part = slice(start, start + step)
            offsets = Offsets(targets[part].T[:, :, None] - sources.T[:, None], top, "none")
            blocks = translation.blocks(offsets.waves(self.k, top))
            if self.ground is not None:
                blocks += self.reflected(reflection, targets[part], sources).transpose(2, 3, 0, 1)
            yield part, blocks

    def field(self, level: int, targets: Floats, sources: Floats, coefficients: Complexes) -> Complexes:
        """The dipole coefficients at `targets`, shape (targets, 3), of outgoing waves of shape (sources, B)."""
        found = np.zeros((len(targets), 3), dtype=np.complex128)
        if not (len(targets) and len(sources)):
            return found
        if self.ground is not None:
            for part, blocks in self.to_dipoles(level, targets, sources):
                found[part] = np.einsum("abts,sb->ta", blocks, coefficients)
            return found
        waves = every_wave(level)
        translation, top = table(every_wave(0), waves, "none"), waves.lmax + 1
        # Summed over the waves first, C leaves three weights for each scalar wave of each source.
        weights = np.zeros((3, translation.shape[2], len(sources)), dtype=np.complex128)
        terms = translation.values[:, None] * coefficients.T[translation.column]
        np.add.at(weights, (translation.row, translation.term), terms)
        step = max(1, _PIECE // weights[0].size)
        for start in range(0, len(targets), step):
            offsets = Offsets(targets[start : start + step].T[:, None] - sources.T[:, :, None], top, "none")
            found[start : start + step] = (
                weights.reshape(3, -1) @ offsets.waves(self.k, top).reshape(weights[0].size, -1)
            ).T
        return found
