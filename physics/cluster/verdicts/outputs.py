"""The results that a verdict looks at, and how far two solves differ in each."""

from typing import TypeAlias

import numpy as np

from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.cluster.drives import Beam, Emitter, Polarization, end_beam_axes
from lumichain.physics.cluster.fields.far import FarField, leaves_as_light
from lumichain.physics.cluster.fields.points import intensity, total_field
from lumichain.physics.cluster.substrate.fresnel import transparent
from lumichain.physics.cluster.systems.system import Response

Errors: TypeAlias = dict[str, float]

CROSS_SECTIONS = ("extinction", "absorption", "scattering")
RATES = ("purcell", "absorbed_rate", "radiative_rate")
_QUICK_FAR_FIELD = 3e6
_DARK = 1e-7
"""A current or a field this much below the largest is a zero of symmetry, or lost in the solve's tolerance."""


def currents(response: Response, polarization: Polarization) -> Complexes:
    """Each dipole's component along the driving field, shape (N,)."""
    drive = response.drive
    if isinstance(drive, Beam | Emitter):
        along: Complexes = response.dipoles @ np.conj(
            drive.field if isinstance(drive, Beam) else drive.moment
        )
    else:
        along = np.einsum(
            "ij,ij->i", response.dipoles, end_beam_axes(response.scene.cluster, polarization)[1]
        )
    return along


class Outputs:
    """One response's results. `tail` is added to an emitter's powers, and `watched` are points in the host."""

    def __init__(self, response: Response, polarization: Polarization, tail: float, watched: Floats) -> None:
        self.response, cluster = response, response.scene.cluster
        emitted = isinstance(response.drive, Emitter)
        self._names = RATES if emitted else CROSS_SECTIONS
        self._powers = np.array([response.taken + tail, response.absorbed + tail, response.sent])
        ground = response.scene.medium.ground
        opaque = ground is not None and not leaves_as_light(response) and not transparent(ground)
        if emitted and opaque and (far := FarField(response)).terms <= _QUICK_FAR_FIELD:
            self._powers[2] = sum(far.powers())
        self._dipoles = response.dipoles[cluster.present]
        self._currents = currents(response, polarization)[cluster.present]
        self._sizes = np.sqrt(intensity(self._dipoles))
        self._fields = (
            total_field(response, watched) if len(watched) else np.zeros((0, 3), dtype=np.complex128)
        )

    @property
    def weakest(self) -> float:
        """The weakest dipole that counts, over the strongest."""
        largest = self._sizes.max(initial=0)
        return max(float(self._sizes.min() / largest), _DARK) if largest else 1.0

    def distance(self, other: "Outputs") -> Errors:
        """How far each result is from the other's, as a share of the smaller of the two."""
        powers = _share(
            np.abs(self._powers - other._powers), np.minimum(np.abs(self._powers), np.abs(other._powers))
        )
        found = dict(zip(self._names, powers.tolist(), strict=True))
        if self._sizes.size:
            change = np.sqrt(intensity(self._dipoles - other._dipoles))
            sizes = np.minimum(self._sizes, other._sizes)
            largest = sizes.max()
            found["currents"] = float(_share(change.max(), largest))
            # A node of a standing wave is measured by the brighter neighbour; a fading wave has none much brighter.
            local = np.maximum(sizes, _DARK * largest)
            local[1:-1] = np.maximum(local[1:-1], np.minimum(sizes[:-2], sizes[2:]))
            ends = [0, -1]
            along = np.minimum(np.abs(self._currents[ends]), np.abs(other._currents[ends]))
            at_ends = _share(
                np.abs(self._currents - other._currents)[ends], np.maximum(along, 1e-3 * local[ends])
            )
            found["weak_currents"] = float(max(_share(change, local).max(), at_ends.max()))
        if len(self._fields):
            strength = np.sqrt(np.minimum(intensity(self._fields), intensity(other._fields)))
            change = np.sqrt(intensity(self._fields - other._fields))
            # |E|² is what is read, and it moves twice as far as E.
            found["field"] = 2 * float(_share(change, np.maximum(strength, _DARK * strength.max())).max())
        return found


def _share(change: Floats, size: Floats) -> Floats:
    return np.minimum(change / np.maximum(size, 1e-3 * change + 1e-300), 1e3)
