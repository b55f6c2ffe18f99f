"""A driven cluster at one wavelength, solved at any level up to the one it was built for.

Sphere i feels the regular waves e_i = b_i + Σ_j (H + R)_ij s_j and sends out s_i = −t_i e_i. Coefficients refer to
the axes of the cluster's `Arrangement`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lumichain.physics.arrays import Complexes, Progress
from lumichain.physics.cluster.drives import Beam, Drive, Emitter, Polarization, end_beam_axes
from lumichain.physics.cluster.geometry import Cluster
from lumichain.physics.cluster.substrate.fresnel import background, ground_permittivity
from lumichain.physics.cluster.systems.arrangement import arranged
from lumichain.physics.cluster.systems.coupling import Coupling
from lumichain.physics.cluster.systems.medium import Medium
from lumichain.physics.cluster.systems.scatterers import Scatterers
from lumichain.physics.cluster.waves.basis import UNIT_FIELD, XYZ, plane_wave, sectors, wave_count
from lumichain.physics.progress import part_of

_NEGLIGIBLE_DRIVE = 1e-13
"""A sector that is driven this much less than the strongest is left at rest."""


class Scene:
    """A cluster at one wavelength, before any order is chosen."""

    def __init__(self, cluster: Cluster, wavelength_nm: float) -> None:
        self.cluster, self.wavelength_nm = cluster, wavelength_nm
        self.medium = Medium(
            cluster.wavenumber_per_nm(wavelength_nm), ground_permittivity(cluster, wavelength_nm)
        )
        self.scatterers = Scatterers(cluster, wavelength_nm)
        self.arrangement = arranged(cluster)

    def source(self, emitter: Emitter) -> Complexes:
        """The emitter's outgoing coefficients, shape (3,)."""
        coefficients = np.empty(3, dtype=np.complex128)
        coefficients[XYZ] = 2j / 3 * UNIT_FIELD * (self.arrangement.axes @ emitter.moment)
        return coefficients

    def vectors(self, coefficients: Complexes) -> Complexes:
        """The field that regular waves have at their centre, in the user's axes, shape (..., 3)."""
        field: Complexes = coefficients[..., XYZ] @ self.arrangement.axes / UNIT_FIELD
        return field

    def __reduce__(self) -> tuple[type["Scene"], tuple[Cluster, float]]:
        return Scene, (self.cluster, self.wavelength_nm)


@dataclass(frozen=True, eq=False)
class Response:
    """The answer to one drive at one `level`. `exciting` and `scattered` have shape (N, B), and `dipoles` (N, 3).

    The powers are times k². `taken` is the work of the drive, or all that an emitter gives off. `sent` is what
    leaves the spheres and the emitter, for the far field or the substrate. None is derived from the other two.
    """

    scene: Scene
    drive: Drive
    level: int
    exciting: Complexes
    scattered: Complexes
    dipoles: Complexes
    taken: float
    absorbed: float
    sent: float


@dataclass(frozen=True, eq=False)
class _Lighting:
    """b, shape (N, B). For an emitter, also the power that it gives off with no spheres, and more couplings.

    `echo` · s is conj(s₀) times the spheres' field at the emitter, and `regular` is Re(H + R) s₀.
    """

    incident: Complexes
    bare: float = 0.0
    echo: Complexes | None = None
    regular: Complexes | None = None


class System:
    """The equations of a scene up to `level`, with their drives."""

    def __init__(
        self,
        scene: Scene,
        drives: Sequence[Drive],
        polarization: Polarization,
        level: int,
        heartbeat: Progress | None = None,
    ) -> None:
        self.scene, self.drives, self.level = scene, drives, level
        self._t, self._loss, self._scale = scene.scatterers.by_wave(level)
        self._lighting = [self._lit(drive, polarization) for drive in drives]
        self._coupling = Coupling(scene.arrangement, scene.medium, level, heartbeat)

    def respond(
        self, level: int, tolerance: float, progress: Progress | None = None, near: Sequence[Response] = ()
    ) -> list[Response]:
        """The response to each drive, with the waves up to `level`.

        `near` may hold the responses at a higher level. `tolerance` then applies to the difference from them.
        """
        size, spheres = wave_count(level), self._coupling.spheres[:, None]
        incident = np.array([lighting.incident[:, :size] for lighting in self._lighting])
        exciting, interference = np.zeros_like(incident), np.zeros(len(incident))
        strength = np.abs(incident * self._scale[:, :size]).max(axis=1, initial=0)
        driven = strength > _NEGLIGIBLE_DRIVE * strength.max(axis=1, keepdims=True)
        every = sectors(level, self.scene.arrangement.symmetry)
        keys = [key for key, waves in every.items() if driven[:, waves.index].any()]
        work, done = len(incident) * sum(len(every[key]) for key in keys), 0
        for bundle in self._coupling.bundles(keys):
            waves = np.concatenate([every[key].index for key in bundle])
            t, scale = self._t[spheres, waves], self._scale[spheres, waves]
            equations = self._coupling.equations({key: every[key] for key in bundle}, t, scale)
            for index in range(len(incident)):
                start, done = done, done + len(waves)
                step, b = part_of(progress, start / work, done / work), incident[index][spheres, waves]
                if not driven[index, waves].any():
                    continue
                if near and not equations.direct:
                    found = near[index].exciting[spheres, waves]
                    found += equations.solve(b - equations.times(found), tolerance, step)
                else:
                    found = equations.solve(b, tolerance, step)
                exciting[index][spheres, waves] = found
                interference[index] += equations.interference(t * found)
                if step is not None:
                    step(1.0)
        return [
            self._response(index, level, each, interference[index]) for index, each in enumerate(exciting)
        ]

    def _response(self, index: int, level: int, exciting: Complexes, interference: float) -> Response:
        lighting, size = self._lighting[index], exciting.shape[1]
        scattered, amplitude = -self._t[:, :size] * exciting, np.abs(exciting)
        absorbed = np.vdot(amplitude, self._loss[:, :size] * amplitude)
        sent = np.vdot(scattered, scattered).real + interference
        if lighting.echo is None or lighting.regular is None:
            taken = -np.vdot(lighting.incident[:, :size], scattered).real
        else:
            taken = lighting.bare + np.sum(lighting.echo[:, :size] * scattered).real
            sent += lighting.bare + 2 * np.vdot(lighting.regular[:, :size], scattered).real
        dipoles = np.where(self.scene.cluster.present[:, None], self.scene.vectors(exciting), 0)
        powers = float(taken) + 0.0, float(absorbed) + 0.0, float(sent)
        return Response(self.scene, self.drives[index], level, exciting, scattered, dipoles, *powers)

    def _lit(self, drive: Drive, polarization: Polarization) -> _Lighting:
        if isinstance(drive, Emitter):
            return self._emitted(drive)
        cluster, axes = self.scene.cluster, self.scene.arrangement.axes
        incident, present = np.zeros_like(self._t), np.flatnonzero(cluster.present)
        if isinstance(drive, Beam):
            for direction, field in background(drive, self.scene.medium.ground):
                phase = np.exp(1j * self.scene.medium.k * (cluster.positions_nm[present] @ direction))
                incident[present] += phase[:, None] * plane_wave(self.level, axes @ direction, axes @ field)
        elif present.size:
            directions, fields = end_beam_axes(cluster, polarization)
            back = 1 if polarization == "longitudinal" else -1
            for end, amplitude, sign in ((present[0], drive.left, 1), (present[-1], drive.right, back)):
                incident[end] += amplitude * plane_wave(
                    self.level, sign * axes @ directions[end], axes @ fields[end]
                )
        return _Lighting(incident)

    def _emitted(self, emitter: Emitter) -> _Lighting:
        medium, arrangement, source = self.scene.medium, self.scene.arrangement, self.scene.source(emitter)
        place = arrangement.placed(np.array([emitter.position_nm]))
        bare = np.vdot(source, source).real
        if medium.ground is not None:
            bare += np.vdot(source, medium.field(0, place, place, source[None])[0]).real
        # By reciprocity, one set of blocks leads both to the emitter and from it.
        blocks = np.zeros((*self._t.shape, 3), dtype=np.complex128)
        if arrangement.present.any():
            _, found = next(medium.to_dipoles(self.level, place, arrangement.points[arrangement.present]))
            blocks[arrangement.present] = found[:, :, 0].T
        return _Lighting(blocks @ source, float(bare), blocks @ source.conj(), blocks.real @ source)
