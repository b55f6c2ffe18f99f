import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate

from lumichain.physics import cavity
from lumichain.physics.errors import InputError
from tests.physics.cavity.tubes import SMALL, with_beam

TUBE = cavity.TAPERED


@pytest.mark.parametrize("taper", [-0.05, 0, 0.01, 0.2])
def test_the_wire_is_as_long_as_a_fine_polygon_along_it(taper):
    helix = cavity.Helix(0.01, 1e-4, 0.006, 15, taper)
    z = np.linspace(0, helix.length_m, 200_001)
    angle = helix.angle_rad(z)
    polygon = np.hypot(np.abs(np.diff(0.01 * np.exp(1j * angle))), np.diff(z)).sum()
    assert angle[-1] == pytest.approx(15 * math.tau)
    assert helix.arc_length_m(helix.length_m) == pytest.approx(polygon, rel=1e-7)
    assert helix.exit_pitch_m == pytest.approx(math.tau * z[1] / (angle[-1] - angle[-2]), rel=1e-4)


@pytest.mark.parametrize(
    ("a1", "a2"),
    [
        (0, 0),
        (8.7e14, 0),
        (8.7e14, 1e16),
        (0, 1.3e17),
        (-2e15, -3e17),
        (4e15, -5e16),
        (-9e15, 3e17),
        (1, 1e-9),
    ],
)
def test_the_transit_time_is_the_integral_of_the_slowness(a1, a2):
    beam = replace(TUBE.beam, braking_m_per_s2=a1, braking_per_s2=a2)
    expected, _ = integrate.quad(lambda z: 1 / beam.speed_at(z), 0, 0.078, epsabs=0, epsrel=1e-12)
    assert beam.delay_s(0.078) == pytest.approx(expected, rel=1e-10, abs=0)
    published = replace(beam, phase_law="published")
    assert published.delay_s(0.078) == pytest.approx(0.078 / beam.speed_at(0.078), rel=1e-14, abs=0)


def test_tubes_are_values():
    assert {pickle.loads(pickle.dumps(SMALL)), SMALL} == {SMALL}


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: replace(TUBE, wall_radius_m=0.0105), "does not fit inside the wall"),
        (lambda: replace(TUBE.helix, pitch_m=0.002), "turns overlap"),
        (lambda: replace(TUBE.helix, taper=0.06), "turns overlap"),
        (lambda: replace(TUBE.helix, taper=-1 / 15), "taper"),
        (lambda: replace(TUBE.helix, turns=2.5), "turns"),
        (lambda: replace(TUBE.helix, radius_m=0.001), "wire_radius_m"),
        (lambda: replace(TUBE.helix, radius_m=math.nan), "radius_m"),
        (lambda: with_beam(TUBE, radius_m=0.0095), "touches the helix"),
        (lambda: with_beam(TUBE, braking_m_per_s2=6e15), "beam stops"),
        # This one would stop half way and be moving again at the exit.
        (lambda: with_beam(TUBE, braking_m_per_s2=4e16, braking_per_s2=-1e18), "beam stops"),
        (lambda: with_beam(TUBE, braking_m_per_s2=-1e18), "speed of light"),
        (lambda: with_beam(TUBE, speed_m_per_s=3e8), "speed_m_per_s"),
        (lambda: with_beam(TUBE, phase_law="other"), "phase_law"),
        (lambda: replace(TUBE, reflection=0.5j), "reflection"),
        (lambda: replace(TUBE, reflection=-1.1), "reflection"),
        (lambda: replace(TUBE, quality=0), "quality"),
        (lambda: replace(TUBE, quality=math.nan), "quality"),
        (lambda: replace(TUBE, source_ohm=-50), "source_ohm"),
        (lambda: replace(TUBE, load_ohm=50j), "load_ohm"),
        (lambda: replace(TUBE, input_power_w=0), "input_power_w"),
        (lambda: replace(TUBE, ansatz=cavity.Ansatz(1e4)), "growth_per_m"),
        (lambda: replace(TUBE, helix=None), "helix must be"),
        (lambda: TUBE.helix.angle_rad(0.08), "z_m"),
    ],
)
def test_impossible_tubes_are_refused_by_name(build, message):
    with pytest.raises(InputError, match=message):
        build()
