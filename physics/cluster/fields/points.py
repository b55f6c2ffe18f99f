"""The total field at any points."""

import numpy as np
import scipy

from lumichain.physics.arrays import Bools, Complexes, Floats
from lumichain.physics.cluster.drives import Beam, Emitter
from lumichain.physics.cluster.geometry import CONTACT, Cluster
from lumichain.physics.cluster.substrate.fresnel import background
from lumichain.physics.cluster.systems.medium import Medium
from lumichain.physics.cluster.systems.system import Response, Scene

MAX_POINTS = 4_000_000
_FEW_PAIRS = 20_000


def in_host(cluster: Cluster, points: Floats) -> Bools:
    """Which points lie outside the spheres and the substrate, or on a surface."""
    outside = points[:, 2] >= 0 if cluster.substrate else np.ones(len(points), dtype=np.bool_)
    centres, radii = (
        cluster.positions_nm[cluster.present],
        cluster.outer_radius_nm[cluster.present] * (1 - CONTACT),
    )
    if len(points) * len(centres) <= _FEW_PAIRS:
        outside &= (np.linalg.norm(points[:, None] - centres, axis=2) >= radii).all(axis=1)
    else:
        for inside in scipy.spatial.KDTree(points).query_ball_point(centres, radii):
            outside[inside] = False
    return outside


def total_field(response: Response, points: Floats) -> Complexes:
    """E, shape (points, 3). It is NaN in a sphere, in the substrate and on the emitter."""
    scene, drive = response.scene, response.drive
    medium, arrangement, defined = scene.medium, scene.arrangement, in_host(scene.cluster, points)
    if isinstance(drive, Emitter):
        defined &= np.linalg.norm(points - drive.position_nm, axis=1) > CONTACT
    field = np.full(points.shape, complex(np.nan, np.nan))
    points, present = points[defined], arrangement.present
    sites, scattered = arrangement.points[present], response.scattered[present]
    found = scene.vectors(medium.field(response.level, arrangement.placed(points), sites, scattered))
    if isinstance(drive, Emitter):
        found += emitted_field(scene, medium, drive, points)
    elif isinstance(drive, Beam):
        for direction, amplitude in background(drive, medium.ground):
            found += np.exp(1j * medium.k * (points @ direction))[:, None] * amplitude
    field[defined] = found
    return field


def emitted_field(scene: Scene, medium: Medium, emitter: Emitter, points: Floats) -> Complexes:
    """The emitter's field with no spheres, shape (points, 3)."""
    placed = scene.arrangement.placed(np.vstack([points, emitter.position_nm]))
    return scene.vectors(medium.field(0, placed[:-1], placed[-1:], scene.source(emitter)[None]))


def intensity(field: Complexes) -> Floats:
    """|E|², summed over the last axis."""
    total: Floats = np.sum(field.real**2 + field.imag**2, axis=-1)
    return total
