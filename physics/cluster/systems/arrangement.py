"""A cluster's centres in the axes that show their symmetry, with all that is the same at every wavelength."""

from collections.abc import Iterator
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from lumichain.physics.arrays import Floats, Ints
from lumichain.physics.cluster.geometry import Cluster
from lumichain.physics.cluster.paths import path_through
from lumichain.physics.cluster.waves.basis import Symmetry
from lumichain.physics.cluster.waves.translation import Offsets, terms

_ROUNDING = 1e-14
"""Centres that miss a line, a plane or an even spacing by this share of the largest coordinate are put on it."""
_KEPT_NUMBERS = 2_000_000
_KNOWN: "WeakKeyDictionary[Cluster, Arrangement]" = WeakKeyDictionary()


class Arrangement:
    """`points` has shape (N, 3), in nm along the rows of `axes`. Over a substrate z stays as it is.

    `even` means that the centres, as listed and with the missing ones, are evenly spaced on a level line.
    """

    def __init__(self, cluster: Cluster) -> None:
        positions, self.present = cluster.positions_nm, cluster.present
        grounded = cluster.substrate is not None
        slack = _ROUNDING * np.abs(positions).max(initial=0)
        free = np.array([1.0, 1.0, not grounded])
        self.origin: Floats = positions[0] * free if cluster.count else np.zeros(3)
        spread = (positions - self.origin) * free
        principal = np.linalg.svd(np.vstack([spread, np.zeros((3, 3))]), full_matrices=False)[2]
        dimension = int((np.abs(spread @ principal.T).max(axis=0, initial=0) > slack).sum())
        self.symmetry: Symmetry
        if grounded:
            x, y = principal[0, :2] if dimension else (1, 0)
            self.axes: Floats = np.array([[x, y, 0], [-y, x, 0], [0, 0, 1.0]])
            self.symmetry = "axis" if dimension == 0 else "upright" if dimension == 1 else "none"
        else:
            self.axes = (
                _axes_about(principal[0 if dimension == 1 else 2]) if dimension in (1, 2) else np.eye(3)
            )
            self.symmetry = "axis" if dimension <= 1 else "level" if dimension == 2 else "none"
        self.points = self.placed(positions)
        self.points[:, {"axis": [0, 1], "level": [2], "upright": [1], "none": []}[self.symmetry]] = 0
        self.even = False
        if cluster.count > 1 and dimension == 1:
            regular = np.linspace(self.points[0], self.points[-1], cluster.count)
            level = not grounded or np.ptp(positions[:, 2]) <= slack
            self.even = bool(level and np.abs(self.points - regular).max() <= slack and self._spaced(cluster))
        self._kept: tuple[int, int, list[Offsets]] = (0, 0, [])

    def placed(self, points_nm: Floats) -> Floats:
        """Points in these axes."""
        return (points_nm - self.origin) @ self.axes.T

    @cached_property
    def order(self) -> Ints:
        """The spheres that are present, neighbour after neighbour, so that a sweep travels with the light."""
        index = np.flatnonzero(self.present)
        return index[path_through(self.points[index]).order]

    @cached_property
    def row(self) -> Floats:
        """The offsets from the first centre to each one, shape (3, N)."""
        return (self.points - self.points[0]).T

    def strips(self, group: int, top: int) -> Iterator[Offsets]:
        """For each `group` of spheres in `order`, its offsets from itself and all earlier ones: (3, group, earlier)."""
        kept_group, kept_top, kept = self._kept
        if kept_group == group and kept_top >= top:
            yield from kept
            return
        points, kept = self.points[self.order].T, []
        count = points.shape[1]
        small = count**2 * len(terms(top, self.symmetry)[0]) <= 2 * _KEPT_NUMBERS
        for start in range(0, count, group):
            vectors = points[:, start : start + group, None] - points[:, None, : start + group]
            yield (strip := Offsets(vectors, top, self.symmetry))
            if small:
                kept.append(strip)
        if small:
            self._kept = group, top, kept

    def _spaced(self, cluster: Cluster) -> bool:
        """Whether the places of missing spheres could hold any of the others, which keeps a row's matrix in scale."""
        period = np.linalg.norm(self.points[1] - self.points[0])
        return bool(period >= 1.5 * cluster.outer_radius_nm.max())


def arranged(cluster: Cluster) -> Arrangement:
    """The cluster's `Arrangement`, which is kept for as long as the cluster is."""
    if (found := _KNOWN.get(cluster)) is None:
        found = _KNOWN[cluster] = Arrangement(cluster)
    return found


def _axes_about(z: Floats) -> Floats:
    """Right-handed axes with this z, and the others along the given ones if they can be: drives often are."""
    x = np.eye(3)[np.abs(z).argmin()]
    x = x - (x @ z) * z
    x /= np.linalg.norm(x)
    return np.array([x, np.cross(z, x), z])
