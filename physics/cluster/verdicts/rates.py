"""How quickly the orders die away, judged from the gaps and from each sphere's own response."""

import math

import numpy as np

from lumichain.physics.arrays import Floats
from lumichain.physics.cluster.geometry import CONTACT, Cluster
from lumichain.physics.cluster.systems.system import Scene

SLOWEST_RATE = 0.9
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


def metal_gap_nm(scene: Scene) -> float:
    """The narrowest gap between two metal surfaces, 0 where they touch, and infinite if there are none."""
    cluster, metal = scene.cluster, scene.scatterers.metallic & scene.cluster.present
    i, j, distance = cluster.neighbours
    radii = cluster.outer_radius_nm * (1 + CONTACT)
    gap = (distance - radii[i] - radii[j])[metal[i] & metal[j]].min(initial=math.inf)
    if scene.medium.ground is not None and scene.medium.ground.real < 0:
        gap = min(gap, (cluster.positions_nm[:, 2] - radii)[metal].min(initial=math.inf))
    return max(float(gap), 0.0)


class Decay:
    """What the orders past a solved one, up to `highest` of them, may still add."""

    def __init__(self, scene: Scene, highest: int) -> None:
        scatterers = scene.scatterers
        # A sphere can ring at any order up to its optical size, however quiet the orders between.
        indices = np.maximum(np.sqrt(scatterers.permittivities).real, 1)
        optical = float((indices * scatterers.sizes).max(initial=0))
        t, loss, scale = scatterers.coefficients(max(highest, int(min(optical, 200))) + _BEYOND)
        used = np.bincount(scatterers.kind[scene.cluster.present], minlength=t.shape[2])
        weight = 2 * np.arange(1, t.shape[1] + 1) + 1
        self.rate = geometric_rate(scene.cluster)
        self._lone = np.array([weight * (part.sum(axis=0) @ used) for part in (t.real, loss, np.abs(t) ** 2)])
        # For a small sphere this tends to |ε − 1|/|ε + 1 + 1/l|: how strongly order l answers a near field.
        near = np.abs(t).sum(axis=0) / np.maximum(scale, 1e-140) ** 2 * scatterers.sizes[-1] * weight[:, None]
        self._near = near[:, used > 0]

    def lone_shares(self, level: int) -> Floats:
        """The share of lone spheres' extinction, absorption and scattering that lies past `level` ≥ 1."""
        shares: Floats = self._lone[:, level:].sum(axis=1) / np.maximum(
            self._lone[:, :level].sum(axis=1), 1e-300
        )
        return shares

    def steps_to_come(self, level: int) -> float:
        """The sum of the changes that higher orders will bring, over the change that the order `level` brought."""
        falls = self.rate ** np.arange(1, _BEYOND + 1)
        falls[-1] /= 1 - self.rate
        ahead = falls @ self._near[level : level + _BEYOND]
        return float((ahead / np.maximum(self._near[level - 1], 1e-300)).max(initial=0))
