"""What the orders that a model leaves out would add to an emitter's decay rate.

Near a sphere the sum over orders converges as (r/distance)^2l, far too slowly for a solve. But high orders reach
no neighbour, so each sphere can be taken alone, where the terms are known in closed form.
"""

import math

import numpy as np

from lumichain.physics.arrays import Floats
from lumichain.physics.cluster.drives import Emitter, clearance_nm
from lumichain.physics.cluster.systems.system import Scene
from lumichain.physics.spheres.coated import outgoing_slope

MAX_ORDER = 5000
_NEAREST = 32
"""The spheres that count. The first order left out falls as the eighth power of the distance."""


class Quenching:
    """The lone spheres' series for one emitter. `complete` is false if it is too near for `MAX_ORDER` terms."""

    def __init__(self, scene: Scene, emitter: Emitter) -> None:
        cluster = scene.cluster
        falls = np.log1p(clearance_nm(cluster, emitter) / cluster.outer_radius_nm)
        near = np.argsort(falls)[: min(_NEAREST, int(cluster.present.sum()))]
        size = scene.medium.k * cluster.outer_radius_nm[near]
        needed = float((size + 4 * size ** (1 / 3) + 3 + 13 / falls[near]).max(initial=1))
        self.complete = needed <= 2 * MAX_ORDER
        self._terms: Floats = np.zeros((2, 1))
        if not near.size:
            return
        top = min(MAX_ORDER, math.ceil(needed))
        offsets = np.array(emitter.position_nm) - cluster.positions_nm[near]
        distance = np.linalg.norm(offsets, axis=1)
        radial, y = np.abs(offsets @ emitter.moment / distance) ** 2, scene.medium.k * distance
        surface, order = scene.scatterers.surface(top, near), np.arange(1, top + 1)[:, None]
        slope, step = outgoing_slope(y + 0j, top)
        # t h_l(y)², by way of ξ_l(y)/ξ_l(kr).
        ratio = np.exp(1j * (y - size)) * np.cumprod(step / surface.host.step, axis=0)
        terms = surface.response * (ratio / y) ** 2
        terms[0] *= (2 * radial * order * (order + 1) + (1 - radial) * slope**2) / y**2
        terms[1] *= 1 - radial
        self._terms = -0.75 * ((2 * order + 1) * terms.real).sum(axis=2)

    def tail(self, level: int) -> float:
        """The sum of the terms beyond `level`."""
        return float(self._terms[0, max(level, 1) :].sum() + self._terms[1, level:].sum())
