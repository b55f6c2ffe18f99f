"""The electric field of each vector wave at points outside a sphere, and inside it."""

import numpy as np
from scipy import special

from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.spheres.translation import hankel
from lumichain.physics.spheres.waves import ELECTRIC, POWERS_OF_I, Modes


class WaveSamples:
    """Points at (across, along) from a centre, in the half plane at the azimuth `phi`.

    Fields come as components (across, round the axis, along), shape (B, 3, points).
    """

    def __init__(self, across: Floats, along: Floats, phi: float) -> None:
        self.distance = np.hypot(across, along)
        self._cosine, self._sine, self._phi = along / self.distance, across / self.distance, phi

    def fields(self, modes: Modes, radial: Complexes | Floats, argument: Complexes | Floats) -> Complexes:
        """Each wave's field, given z_l(argument) for l = 0…lmax as `radial`, shape (lmax + 1, points)."""
        order, electric = modes.orders[:, None], (modes.kinds == ELECTRIC)[:, None]
        value = radial[modes.orders]
        reduced = value / argument
        tangential = np.where(electric, radial[modes.orders - 1] - order * reduced, 1j * value)
        p, along_theta, along_phi = modes.polar(self._cosine, self._sine)
        c, s = modes.azimuthal(self._phi)
        outward, polar = (c * order * (order + 1) * p) * reduced, (c * along_theta) * tangential
        components = [
            outward * self._sine + polar * self._cosine,
            (s * along_phi) * tangential,
            outward * self._cosine - polar * self._sine,
        ]
        fields: Complexes = np.stack(components, axis=1) * POWERS_OF_I[order % 4, None]
        return fields


def interior_radial(index: complex, size: float, lmax: int, fraction: Floats) -> Complexes:
    """j_l(m kρ) at ρ = `fraction` × r, shape (lmax + 1, points), over e^{|Im m| kr}, which would overflow."""
    z = index * size * fraction
    scaled = np.sqrt(np.pi / 2 / z) * special.jve(np.arange(lmax + 1)[:, None] + 0.5, z)
    values: Complexes = scaled * np.exp(np.abs(z.imag) - abs(index.imag) * size)
    return values


def interior_coefficients(index: complex, size: float, lmax: int) -> Complexes:
    """Mie's d_l and c_l, shape (2, lmax), to go with `interior_radial` (Bohren and Huffman, eq. 4.52)."""
    order = np.arange(1, lmax + 1)
    j, h = interior_radial(index, size, lmax, np.ones(1))[:, 0], hankel(lmax, np.array([size]))[:, 0]
    psi, psi_slope = index * size * j[1:], index * size * j[:-1] - order * j[1:]
    xi, xi_slope = size * h[1:], size * h[:-1] - order * h[1:]
    matching = np.array([index * psi * xi_slope - psi_slope * xi, psi * xi_slope - index * psi_slope * xi])
    # Where j_l has underflowed, the wave has no field inside either.
    coefficients = np.zeros(matching.shape, dtype=np.complex128)
    np.divide(1j * index, matching, out=coefficients, where=np.abs(matching) > 1e-290)
    return coefficients
