"""Solving (1 + H t) e = b for spheres at any positions.

Light in a chain is passed from neighbour to neighbour. So the preconditioner solves each group of spheres exactly,
and sweeps along the chain and back: symmetric block Gauss-Seidel. In Eisenstat's form the two sweeps together cost
one product with H, and no other product is needed.
"""

from functools import cached_property

import numpy as np

from lumichain.physics.arrays import Complexes, Floats, Progress
from lumichain.physics.cluster.systems.iteration import DIRECT_SIZE, FALLBACK_SIZE, Factors, gmres
from lumichain.physics.cluster.systems.pairs import Pairs
from lumichain.physics.errors import ConvergenceError


def group_size(count: int, waves: int) -> int:
    """How many of `count` spheres, with this many `waves` each, are solved together."""
    return max(count, 1) if count * waves <= DIRECT_SIZE else max(4, min(32, 105 // waves))


class Sweeps:
    """The equations of one set of waves. `t` and `scale` have shape (N, B).

    The unknowns are e × `scale`, which is 1/|h_l(kr)|. That keeps every coupling of order one.
    """

    def __init__(self, pairs: Pairs, t: Complexes, scale: Floats) -> None:
        self._pairs, self._scale, self._response = pairs, scale, t / scale
        self._direct = len(pairs.groups) == 1 or t.size <= DIRECT_SIZE
        self.interference = pairs.interference

    def solve(self, incident: Complexes, tolerance: float, progress: Progress | None) -> Complexes:
        """e for b = `incident`."""
        b = incident * self._scale
        if not self._direct:
            try:
                start = self._forward(b, solved=False)
                return self._backward(gmres(self._apply, start, tolerance, progress)) / self._scale
            except ConvergenceError:
                if b.size > FALLBACK_SIZE:
                    raise
                self._direct = True
        return self._whole.solve(b) / self._scale

    @cached_property
    def _whole(self) -> Factors:
        return self._factors(self._pairs.dense(), slice(None))

    @cached_property
    def _local(self) -> list[tuple[int, slice, Factors]]:
        return [
            (index, group, self._factors(self._pairs.written(index, group.start), group))
            for index, group in enumerate(self._pairs.groups)
        ]

    def _factors(self, matrix: Complexes, spheres: slice) -> Factors:
        matrix *= self._scale[spheres].reshape(-1, 1)
        matrix *= self._response[spheres].ravel()
        matrix.flat[:: len(matrix) + 1] += 1
        return Factors(matrix)

    def _apply(self, values: Complexes) -> Complexes:
        swept = self._backward(values)
        return swept + self._forward(values - swept)

    def _forward(self, values: Complexes, solved: bool = True) -> Complexes:
        """(D + L)⁻¹ D values, with D the groups' own blocks and L those below; without the D unless `solved`."""
        values = values.copy()
        sources = np.empty_like(values)
        for index, group, factors in self._local:
            if not solved:
                values[group] = factors.solve(values[group])
            if index:
                felt = self._pairs.from_earlier(index, sources[: group.start])
                values[group] -= factors.solve(self._scale[group] * felt)
            np.multiply(self._response[group], values[group], out=sources[group])
        return values

    def _backward(self, values: Complexes) -> Complexes:
        """(D + U)⁻¹ D values, with U the blocks above."""
        values = values.copy()
        felt = np.zeros_like(values)
        for index, group, factors in reversed(self._local):
            if group.stop < len(values):
                values[group] -= factors.solve(self._scale[group] * felt[group])
            if index:
                felt[: group.start] += self._pairs.to_earlier(index, self._response[group] * values[group])
        return values
