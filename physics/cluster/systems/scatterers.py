"""Each sphere's own response at one wavelength."""

import numpy as np

from lumichain.physics import checks
from lumichain.physics.arrays import Bools, Complexes, Floats, Ints
from lumichain.physics.cluster.geometry import Cluster
from lumichain.physics.cluster.waves.basis import every_wave
from lumichain.physics.spheres import coated

SIZE_RANGE = (1e-9, 1e3)
_MAX_INNER_SIZE = 1e7


class Scatterers:
    """The distinct spheres of a cluster; `kind` says which of them each sphere is, shape (N,).

    `permittivities` (over the host's) and `sizes` (kr) list the layers from the core outwards.
    """

    def __init__(self, cluster: Cluster, wavelength_nm: float) -> None:
        self._present, host = cluster.present, cluster.host_index**2
        distinct = {id(material): material for material in cluster.materials}
        known = {
            key: complex(material.permittivity(wavelength_nm)) / host for key, material in distinct.items()
        }
        radii = cluster.radius_nm
        if len(known) == 1 and (radii == radii[0]).all():
            self.kind: Ints = np.zeros(cluster.count, dtype=np.int64)
            radii, cores = radii[:1], np.array([*known.values()])
        else:
            self.kind = np.arange(cluster.count)
            cores = np.array([known[id(material)] for material in cluster.materials], dtype=np.complex128)
        k = cluster.wavenumber_per_nm(wavelength_nm)
        self.permittivities: list[Complexes] = [cores]
        self.sizes: list[Floats] = [k * radii]
        for material, thickness in cluster.coatings:
            if thickness:
                self.permittivities.append(np.full(cores.shape, material.permittivity(wavelength_nm) / host))
                self.sizes.append(self.sizes[-1] + k * thickness)
        if cluster.count:
            for extreme in (self.sizes[0].min(), self.sizes[-1].max()):
                checks.real("The size parameter kr", extreme, *SIZE_RANGE)
            inner = float((np.sqrt(np.abs(self.permittivities)) * self.sizes).max())
            checks.real("The size parameter inside a sphere, |m|kr,", inner, high=_MAX_INNER_SIZE)
        self._table: tuple[Complexes, Floats, Floats] | None = None

    @property
    def metallic(self) -> Bools:
        """Whether each sphere's outer layer is a metal, shape (N,)."""
        return self.permittivities[-1].real[self.kind] < 0

    def surface(self, lmax: int, spheres: Ints) -> coated.Surface:
        """Some of the spheres, as the host sees them."""
        kinds = self.kind[spheres]
        return coated.surface(
            [each[kinds] for each in self.permittivities], [each[kinds] for each in self.sizes], lmax
        )

    def coefficients(self, lmax: int) -> tuple[Complexes, Floats, Floats]:
        """t, its loss and the scale of each distinct sphere, to `lmax` at least: see `Surface.coefficients`."""
        if self._table is None or len(self._table[2]) < lmax:
            self._table = coated.surface(self.permittivities, self.sizes, lmax).coefficients()
        return self._table

    def by_wave(self, level: int) -> tuple[Complexes, Floats, Floats]:
        """The same for every sphere and wave, each of shape (N, B). A missing sphere has t = 0."""
        waves = every_wave(level)
        t, loss, scale = self.coefficients(waves.lmax)
        t, loss = (
            part[waves.kind, waves.order - 1].T[self.kind] * self._present[:, None] for part in (t, loss)
        )
        return t, loss, scale[waves.order - 1].T[self.kind]
