"""The coupling of spheres at any positions, for one set of waves.

The spheres come in groups. A group's strip holds its pairs with itself and with all earlier spheres; the later
ones follow from the symmetry of the matrix. Coefficients have shape (spheres, B).
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from lumichain.physics.arrays import Complexes
from lumichain.physics.cluster.waves.translation import Table, real_times


class Pairs(ABC):
    """H, strip by strip. `groups` are the slices of the spheres, and `size` is B."""

    def __init__(self, stops: Sequence[int], size: int) -> None:
        self.groups = [slice(start, stop) for start, stop in zip([0, *stops], stops, strict=False)]
        self.size = size

    @abstractmethod
    def written(self, index: int, start: int) -> Complexes:
        """A new matrix: the field at a group from the spheres from `start` to the end of that group."""

    @abstractmethod
    def from_earlier(self, index: int, scattered: Complexes) -> Complexes:
        """The field at a group from all earlier spheres."""

    @abstractmethod
    def to_earlier(self, index: int, scattered: Complexes) -> Complexes:
        """The field of a group at all earlier spheres."""

    @abstractmethod
    def regular(self, index: int, scattered: Complexes) -> Complexes:
        """The real part of a whole strip times `scattered`."""

    def dense(self) -> Complexes:
        """H written out."""
        if len(self.groups) == 1:
            return self.written(0, 0)
        matrix = np.empty((self.groups[-1].stop * self.size,) * 2, dtype=np.complex128)
        for index, group in enumerate(self.groups):
            start, stop = group.start * self.size, group.stop * self.size
            matrix[start:stop, :stop] = strip = self.written(index, 0)
            matrix[:start, start:stop] = strip[:, :start].T
        return matrix

    def interference(self, scattered: Complexes) -> float:
        """conj(s) · Re H s: the power that the spheres send out beyond the sum of what each would alone."""
        total = 0.0
        for index, group in enumerate(self.groups):
            weighted = scattered[: group.stop].copy()
            weighted[: group.start] *= 2
            total += float(np.vdot(scattered[group], self.regular(index, weighted)).real)
        return total


class FreePairs(Pairs):
    """H in a uniform host, never written out: a strip holds h_p Y_pq, shape (P, group, spheres).

    At lmax 3 that is 49 numbers a pair in place of 900, and a product is one of matrices, not of a matrix and a
    vector, so it waits for arithmetic and not for memory.
    """

    def __init__(self, strips: Sequence[Complexes], table: Table) -> None:
        size, _, count = table.shape
        super().__init__([strip.shape[2] for strip in strips], size)
        self._table, self._strips = table, [strip[:count] for strip in strips]
        self._flat = [strip.reshape(-1, strip.shape[2]) for strip in self._strips]
        self._earlier = [flat[:, : group.start] for flat, group in zip(self._flat, self.groups, strict=True)]

    def written(self, index: int, start: int) -> Complexes:
        blocks = self._table.blocks(self._strips[index][:, :, start:]).transpose(2, 0, 3, 1)
        return blocks.reshape(len(blocks) * self.size, -1)

    def from_earlier(self, index: int, scattered: Complexes) -> Complexes:
        mixed = scattered.T @ self._earlier[index].T
        return real_times(self._table.gather, mixed.reshape(self._table.gather.shape[1], -1)).T

    def to_earlier(self, index: int, scattered: Complexes) -> Complexes:
        return (real_times(self._table.spread, scattered.T).reshape(self.size, -1) @ self._earlier[index]).T

    def regular(self, index: int, scattered: Complexes) -> Complexes:
        mixed = real_times(self._flat[index].real.copy(), scattered).T
        return real_times(self._table.gather, mixed.reshape(self._table.gather.shape[1], -1)).T


class WrittenPairs(Pairs):
    """H with a substrate's reflection: a strip has shape (group, B, spheres, B). Only the first `size` waves count."""

    def __init__(self, strips: Sequence[Complexes], size: int) -> None:
        super().__init__([strip.shape[2] for strip in strips], size)
        self._strips = [strip[:, :size, :, :size].reshape(len(strip) * size, -1) for strip in strips]

    def written(self, index: int, start: int) -> Complexes:
        return self._strips[index][:, start * self.size :].copy()

    def from_earlier(self, index: int, scattered: Complexes) -> Complexes:
        return (self._strips[index][:, : scattered.size] @ scattered.ravel()).reshape(-1, self.size)

    def to_earlier(self, index: int, scattered: Complexes) -> Complexes:
        earlier = self._strips[index][:, : self.groups[index].start * self.size]
        return (scattered.ravel() @ earlier).reshape(-1, self.size)

    def regular(self, index: int, scattered: Complexes) -> Complexes:
        return real_times(self._strips[index].real.copy(), scattered.reshape(-1, 1))
