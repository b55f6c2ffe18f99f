"""What every model of the chain returns."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

from lumichain.physics.arrays import Complexes
from lumichain.physics.chain.drives import Drive
from lumichain.physics.chain.geometry import Chain
from lumichain.physics.spheres.waves import Polarization

Model: TypeAlias = Literal["nearest", "first-order", "all", "multipole"]
MODELS: tuple[Model, ...] = ("nearest", "first-order", "all", "multipole")


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """The currents on a chain, shape (N,), and the power that they take, absorb and radiate.

    A current is a sphere's electric dipole over that of a lone sphere in a unit field. `currents` is
    its component along the driving field. Only a longitudinal plane wave at an angle θ drives both
    directions: then `currents` = sin θ `axial_currents` + cos θ `transverse_currents`. Otherwise one
    of the two equals `currents` and the other is zero.
    """

    chain: Chain
    wavelength_nm: float
    model: Model
    drive: Drive
    polarization: Polarization
    currents: Complexes
    axial_currents: Complexes
    transverse_currents: Complexes
    extinction_nm2: float
    absorption_nm2: float
    scattering_nm2: float
    notes: tuple[str, ...] = ()

    @property
    def energy_balance(self) -> float:
        """(absorption + scattering) / extinction: 1 when the model conserves energy."""
        spent = self.absorption_nm2 + self.scattering_nm2
        if self.extinction_nm2 == 0:
            return 1.0 if spent == 0 else math.inf
        return spent / self.extinction_nm2
