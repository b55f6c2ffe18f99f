"""Small tubes for the tests."""

import math
from dataclasses import replace

import numpy as np
from hypothesis import strategies as st

from lumichain.physics import cavity

SMALL = cavity.Tube(
    wall_radius_m=0.02,
    helix=cavity.Helix(radius_m=0.009, wire_radius_m=0.001, pitch_m=0.008, turns=3, taper=0.04),
    beam=cavity.Beam(5e7, 0.02, 0.002, phase_rad=0.4, braking_m_per_s2=4e15, braking_per_s2=2e17),
    quality=200,
    ansatz=cavity.Ansatz(20, -300, 0.9, 2),
)


def with_beam(tube, **changes):
    return replace(tube, beam=replace(tube.beam, **changes))


def vector(field):
    return np.stack([field.e_rho, field.e_phi, field.e_z])


def mismatch(found, expected):
    return np.abs(np.asarray(found) - expected).max() / np.abs(expected).max()


@st.composite
def small_tubes(draw, quality=(5, 3000, math.inf), reflection=(-1,)):
    helix = replace(
        SMALL.helix,
        pitch_m=draw(st.floats(0.006, 0.012)),
        turns=draw(st.integers(1, 4)),
        taper=draw(st.floats(-0.06, 0.1)),
    )
    return replace(
        with_beam(SMALL, phase_rad=draw(st.floats(-3, 3))),
        helix=helix,
        quality=draw(st.sampled_from(quality)),
        reflection=draw(st.sampled_from(reflection)),
    )


frequencies = st.floats(0.5e9, 14e9)
