"""What a solve of a cluster returns."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.cluster.drives import Beam, Drive, Emitter, Polarization
from lumichain.physics.cluster.fields.far import far_power
from lumichain.physics.cluster.fields.points import MAX_POINTS, emitted_field, intensity, total_field
from lumichain.physics.cluster.geometry import Cluster, checked_points
from lumichain.physics.cluster.models import Model
from lumichain.physics.cluster.substrate.fresnel import from_below
from lumichain.physics.cluster.systems.medium import Medium
from lumichain.physics.cluster.systems.system import Response
from lumichain.physics.cluster.verdicts import notes
from lumichain.physics.cluster.verdicts.ladder import EMITTER_POWER, Finding, settled, worst
from lumichain.physics.cluster.verdicts.outputs import currents
from lumichain.physics.cluster.verdicts.rates import metal_gap_nm
from lumichain.physics.errors import InputError


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """A driven cluster at one wavelength.

    `dipoles`, shape (N, 3), are the spheres' electric dipoles, each over that of the same sphere alone in a unit
    field, and 0 where one is missing. `currents`, shape (N,), are their components along the beam's field or the
    emitter's moment; under end beams that direction follows the path. `a1` holds each sphere's Mie coefficient.

    Beams give the three cross sections, and an emitter gives rates over its rate in the bare host; the others are
    None. `absorbed_rate` is what the spheres absorb. `purcell_tail` is what higher orders add near the emitter: it is
    part of `purcell` and `absorbed_rate` only if the order was `automatic`.

    `errors` estimates each output's error as a share of itself, and `estimated_error` is the largest. With no
    `notes`, "multipole" is right to about 1 % (weak currents and watched fields to 5 %) and "all" to 25 %.
    """

    cluster: Cluster
    wavelength_nm: float
    model: Model
    drive: Drive
    polarization: Polarization
    lmax: int
    automatic: bool
    dipoles: Complexes = field(repr=False)
    currents: Complexes = field(repr=False)
    a1: Complexes = field(repr=False)
    extinction_nm2: float | None
    absorption_nm2: float | None
    scattering_nm2: float | None
    purcell: float | None
    absorbed_rate: float | None
    purcell_tail: float | None
    energy_balance: float
    errors: dict[str, float]
    estimated_error: float
    converged: bool
    notes: tuple[str, ...]
    _response: Response = field(repr=False)

    @property
    def magnitudes(self) -> Floats:
        """The length of each of the `dipoles`, whatever its direction, shape (N,)."""
        return np.sqrt(intensity(self.dipoles))

    @cached_property
    def radiative_rate(self) -> float | None:
        """The emitter's power that reaches the far field, in the host and in a transparent substrate."""
        return far_power(self._response) / EMITTER_POWER if isinstance(self.drive, Emitter) else None

    def field_at(self, points_nm: ArrayLike) -> Complexes:
        """The total field, shape (points, 3); NaN in a sphere, in the substrate and on the emitter.

        End beams have no field of their own. The verdict covers only the points that `solve` got as `watch_nm`.
        """
        return total_field(self._response, checked_points("points_nm", points_nm, MAX_POINTS))

    def delivered(self, points_nm: ArrayLike) -> Floats:
        """|E|² over that of the emitter in the bare host, shape (points,)."""
        if not isinstance(self.drive, Emitter):
            raise InputError(
                f"delivered needs an Emitter as the drive, got {type(self.drive).__name__}. Use field_at."
            )
        points, scene = checked_points("points_nm", points_nm, MAX_POINTS), self._response.scene
        bare = intensity(emitted_field(scene, Medium(scene.medium.k, None), self.drive, points))
        return intensity(self.field_at(points)) / np.where(bare > 0, bare, np.nan)


def solution_of(finding: Finding, polarization: Polarization, automatic: bool) -> Solution:
    """A finding in the user's units, with its notes."""
    response, series = finding.response, finding.quenching
    scene, drive, level = response.scene, response.drive, response.level
    powers = np.array([response.taken, response.absorbed, response.sent])
    spent = response.absorbed + response.sent
    balance = spent / response.taken if response.taken else math.inf if spent else 1.0
    errors, contact = dict(finding.errors or {}), metal_gap_nm(scene) == 0
    said = notes.balance_notes(balance) + notes.error_notes(errors, level, contact)
    areas: list[float | None] = [None] * 3
    purcell = absorbed = tail = None
    if series is None:
        # The same field carries more power in a denser medium.
        below = isinstance(drive, Beam) and from_below(drive, scene.medium.ground)
        index = math.sqrt(scene.medium.ground.real) if below and scene.medium.ground else 1
        areas = (powers / scene.medium.k**2 / index).tolist()
    else:
        tail = series.tail(level)
        purcell, absorbed, _ = (powers / EMITTER_POWER + automatic * tail).tolist()
        said += notes.tail_notes(tail, purcell, absorbed, automatic, series.complete)
        if errors and not automatic:
            for name, rate in (("purcell", purcell), ("absorbed_rate", absorbed)):
                errors[name] += abs(tail) / abs(rate) if rate else 0
    judged = finding.errors is not None
    return Solution(
        cluster=scene.cluster,
        wavelength_nm=scene.wavelength_nm,
        model="multipole" if level else "all",
        drive=drive,
        polarization=polarization,
        lmax=max(level, 1),
        automatic=automatic,
        dipoles=response.dipoles,
        currents=currents(response, polarization),
        a1=scene.scatterers.coefficients(1)[0][0, 0, scene.scatterers.kind],
        extinction_nm2=areas[0],
        absorption_nm2=areas[1],
        scattering_nm2=areas[2],
        purcell=purcell,
        absorbed_rate=absorbed,
        purcell_tail=tail,
        energy_balance=balance,
        errors=errors,
        estimated_error=worst(errors if judged else None),
        converged=judged and not said and settled(errors, level),
        notes=said + notes.nonlocal_notes(response) + (() if judged else (notes.UNJUDGED,)),
        _response=response,
    )
