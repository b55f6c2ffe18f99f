"""The chain itself: equal spheres in a row."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias, TypeVar

from numpy.typing import ArrayLike

from lumichain.physics import checks, materials
from lumichain.physics.arrays import Complexes, Floats

Coupling: TypeAlias = Literal["mie", "rayleigh"]
COUPLINGS: tuple[Coupling, ...] = ("mie", "rayleigh")

MAX_COUNT = 1_000_000
RADIUS_RANGE_NM = (1e-3, 1e9)

Value = TypeVar("Value", float, Floats)


@dataclass(frozen=True, init=False)
class Chain:
    """`count` spheres on a straight line, `gap_nm` apart, in a lossless host.

    `material` is a `Material`, a name such as "Au", or a constant permittivity. `coupling` chooses
    the electric-dipole coefficient a₁ of the dipole models: Mie's, or its small-sphere limit.

    >>> Chain("Au", radius_nm=76, count=50, gap_nm=5).period_nm
    157.0
    """

    material: materials.Material
    radius_nm: float
    count: int
    gap_nm: float
    host_index: float
    coupling: Coupling

    def __init__(
        self,
        material: materials.MaterialLike,
        radius_nm: float,
        count: int = 2,
        gap_nm: float = 0.0,
        host_index: float = 1.0,
        coupling: Coupling = "mie",
    ) -> None:
        checks.positive("radius_nm", radius_nm)
        checks.positive("host_index", host_index)
        cleaned = {
            "radius_nm": checks.real("radius_nm", radius_nm, *RADIUS_RANGE_NM),
            "count": checks.integer("count", count, 1, MAX_COUNT),
            "gap_nm": checks.real("gap_nm", gap_nm, 0, RADIUS_RANGE_NM[1]),
            "host_index": checks.real("host_index", host_index, 0.01, 100),
            "coupling": checks.choice("coupling", coupling, COUPLINGS),
            "material": materials.as_material(material),
        }
        for name, value in cleaned.items():
            object.__setattr__(self, name, value)

    @property
    def period_nm(self) -> float:
        """Distance between neighbouring centres."""
        return 2 * self.radius_nm + self.gap_nm

    def wavenumber_per_nm(self, wavelength_nm: Value) -> Value:
        """k in the host, for a vacuum wavelength."""
        return math.tau * self.host_index / wavelength_nm

    def relative_permittivity(self, wavelength_nm: ArrayLike) -> Complexes:
        """m², the spheres' permittivity over the host's, in the shape of `wavelength_nm`."""
        return self.material.permittivity(wavelength_nm) / self.host_index**2
