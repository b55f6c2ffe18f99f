"""How quickly the orders die away, judged from the gaps and from each sphere's own response."""

import math

import numpy as np
import scipy

from lumichain.physics.arrays import Floats
from lumichain.physics.cluster.drives import Drive, Emitter
from lumichain.physics.cluster.geometry import CONTACT, Cluster
from lumichain.physics.cluster.systems.scene import Scene

SLOWEST_RATE = 0.9
_SLOWEST_FIELD_RATE = 0.98
_FEW_PAIRS = 100_000
WIDE_GAP = 0.15
"""The rate of two equal spheres about one radius apart."""
_HIGHEST_RINGING = 200
_BEYOND = 6
"""A sphere's own response is looked at for this many orders past the solved ones, and past its optical size."""


def geometric_rate(cluster: Cluster) -> float:
    """The factor by which the error falls with each order, across the narrowest gap.

    The images of two spheres in each other gather at a point e^{−μ} radii from a centre, so each order gains e^{−2μ}.
    The larger sphere has the smaller μ. A substrate acts as a mirror image.
    """
    i, j, distance = cluster.neighbours
    radii = cluster.outer_radius_nm
    large, small = np.maximum(radii[i], radii[j]), np.minimum(radii[i], radii[j])
    nearest = ((distance**2 + large**2 - small**2) / (2 * distance * large)).min(initial=math.inf)
    if cluster.substrate:
        nearest = min(nearest, (cluster.positions_nm[:, 2] / radii)[cluster.present].min(initial=math.inf))
    return min(math.exp(-2 * math.acosh(max(nearest, 1))), SLOWEST_RATE)


def field_rate(cluster: Cluster, drive: Drive, points: Floats) -> tuple[float, int]:
    """The same for the field at these points, which is slower near a surface, and the power of l that goes with it.

    A power meets the images twice, on the way in and on the way out. The field at a distance d from a centre meets them
    once, so each order gains e^{−μ} r/d. An emitter at d′ has an image of its own, with r/d′ in place of e^{−μ}.
    A point dipole's terms also grow as l², and those of images spread along a line as l.
    """
    rate = geometric_rate(cluster)
    centres, radii = cluster.positions_nm[cluster.present], cluster.outer_radius_nm[cluster.present]
    images = np.full(radii.size, math.sqrt(rate))
    if isinstance(drive, Emitter):
        images = np.maximum(images, radii / np.linalg.norm(centres - drive.position_nm, axis=1))
    if len(points) * radii.size <= _FEW_PAIRS:
        nearest = np.linalg.norm(centres[:, None] - points, axis=2).min(axis=1)
    else:
        nearest = scipy.spatial.KDTree(points).query(centres)[0]
    slowest = min(float((images * radii / nearest).max(initial=rate)), _SLOWEST_FIELD_RATE)
    return slowest, 2 if isinstance(drive, Emitter) else 1


def metal_gap_nm(scene: Scene) -> Floats:
    """The narrowest gap between two metal surfaces, shape (W,): 0 where they touch, infinite if there are none."""
    cluster, metal = scene.cluster, scene.scatterers.metallic & scene.cluster.present
    i, j, distance = cluster.neighbours
    radii = cluster.outer_radius_nm * (1 + CONTACT)
    gap = np.where(metal[:, i] & metal[:, j], distance - radii[i] - radii[j], math.inf).min(
        axis=1, initial=math.inf
    )
    if scene.medium.ground is not None:
        facing = metal & (scene.medium.ground.real < 0)[:, None]
        under = np.where(facing, cluster.positions_nm[:, 2] - radii, math.inf)
        gap = np.minimum(gap, under.min(axis=1, initial=math.inf))
    narrowest: Floats = np.maximum(gap, 0)
    return narrowest


class Decay:
    """What the orders past a solved one, up to `highest` of them, may still add at each wavelength."""

    def __init__(self, scene: Scene, highest: int) -> None:
        scatterers = scene.scatterers
        # A sphere can ring at any order up to its optical size, however quiet the orders between.
        indices = np.maximum(np.sqrt(scatterers.permittivities).real, 1)
        optical = float((indices * scatterers.sizes).max(initial=0))
        t, loss, scale = scatterers.coefficients(max(highest, int(min(optical, _HIGHEST_RINGING))) + _BEYOND)
        used = np.bincount(scatterers.kind[scene.arrangement.index], minlength=t.shape[3])
        weight, size = 2 * np.arange(1, t.shape[1] + 1)[:, None] + 1, np.abs(t)
        self.rate = geometric_rate(scene.cluster)
        self._lone = weight * (np.array([t.real, loss, size**2]).sum(axis=1) @ used)
        # For a small sphere this goes as |ε − 1|/|ε + 1 + 1/l|: how strongly order l answers a near field.
        self._near = (size.sum(axis=0) / np.maximum(scale, 1e-140) ** 2 * weight[..., None])[..., used > 0]

    def lone_shares(self, level: int) -> Floats:
        """Lone spheres' extinction, absorption and scattering past `level` ≥ 1, over that up to it. Shape (3, W)."""
        shares: Floats = self._lone[:, level:].sum(axis=1) / np.maximum(
            self._lone[:, :level].sum(axis=1), 1e-300
        )
        return shares

    def steps_to_come(self, level: int, rate: float, growth: int = 0) -> Floats:
        """The sum of the changes to come, over that which the order `level` brought, if they go as l^growth rate^l."""
        n = np.arange(1, _BEYOND + int(15 / (1 - rate)))
        falls = np.add.reduceat(rate**n * (1 + n / level) ** growth, np.arange(_BEYOND))
        ahead = (falls[:, None, None] * self._near[level : level + _BEYOND]).sum(axis=0)
        steps: Floats = (ahead / np.maximum(self._near[level - 1], 1e-300)).max(axis=1, initial=0)
        return steps
