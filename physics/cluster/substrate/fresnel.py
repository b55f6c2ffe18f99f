"""Plane waves at the substrate. `ground` is its permittivity over the host's, and u = sin θ in the host."""

import math

import numpy as np

from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.cluster.drives import Beam
from lumichain.physics.cluster.geometry import Cluster
from lumichain.physics.errors import InputError

TRACE_LOSS = 1e-4
"""A substrate whose Im ε is at most this share of Re ε is transparent."""
_EIGHTH_TURN = complex(math.sqrt(0.5), math.sqrt(0.5))


def ground_permittivity(cluster: Cluster, wavelengths_nm: Floats) -> Complexes | None:
    """The substrate's permittivity over the host's, or None if there is no substrate."""
    if cluster.substrate is None:
        return None
    ground = cluster.substrate.material.permittivity(wavelengths_nm) / cluster.host_index**2
    if (singular := np.abs(ground + 1) < 1e-6).any():
        raise InputError(
            f"The substrate's permittivity is minus the host's at {wavelengths_nm[singular][0]:.10g} nm, where it "
            "reflects near fields without bound. Add some loss, or change the wavelength."
        )
    # A loss of −0 would take the wrong root.
    ground.imag = np.abs(ground.imag)
    return np.where(np.abs(ground) > 1e-20, ground, 1e-20)


def transparent(ground: complex) -> bool:
    """Whether light travels through the substrate."""
    return ground.real > 0 and ground.imag <= TRACE_LOSS * ground.real


def vertical(permittivity: complex, u: Complexes) -> Complexes:
    """k_z/k = √(ε − u²) for Re u ≥ 0, with its cut straight up from u = √ε.

    On the real axis and below it, this is the root of a wave that leaves or decays.
    """
    index = permittivity**0.5
    root: Complexes = _EIGHTH_TURN * np.sqrt(1j * (u - index)) * np.sqrt(u + index)
    return root


def reflectances(ground: complex, cosine: Complexes, below: Complexes) -> Complexes:
    """r_p, of the magnetic field, and r_s, shape (2, ...), from k_z/k above and below."""
    # The second form keeps its digits where the two roots are nearly equal.
    return np.array(
        [(ground * cosine - below) / (ground * cosine + below), (1 - ground) / (cosine + below) ** 2]
    )


def background(beam: Beam, ground: complex | None) -> list[tuple[Complexes, Complexes]]:
    """The direction and field of each plane wave that the beam makes in the host, with no spheres."""
    direction, field = np.array(beam.direction, dtype=np.complex128), np.array(beam.field)
    if ground is None:
        return [(direction, field)]
    x, y, z = beam.direction
    if z == 0:
        raise InputError(
            "A beam that runs along the substrate is cancelled by its own reflection. Tilt its direction down, "
            "or use EndBeams."
        )
    azimuth = math.atan2(y, x)
    across = np.array([-math.sin(azimuth), math.cos(azimuth), 0])
    p, s = np.cross(across, direction) @ field, across @ field
    if z < 0:
        r_p, r_s = reflectances(ground, -direction[2:], vertical(ground, np.array([math.hypot(x, y) + 0j])))[
            :, 0
        ]
        mirrored = direction * [1, 1, -1]
        return [(direction, field), (mirrored, r_p * p * np.cross(across, mirrored) + r_s * s * across)]
    if not transparent(ground):
        raise InputError(
            "A beam can come from below only through a transparent substrate, with Re ε > 0 and Im ε at most "
            f"{TRACE_LOSS:g} Re ε. This one has ε = {ground:.4g} times the host's."
        )
    index = math.sqrt(ground.real)
    cosine = vertical(1 + 0j, np.array([index * math.hypot(x, y) + 0j]))
    r_p, r_s = reflectances(ground.real, cosine, index * direction[2:])[:, 0]
    onward = np.array([index * x, index * y, cosine[0]])
    return [(onward, (1 - r_p) * index * p * np.cross(across, onward) + (1 - r_s) * s * across)]
