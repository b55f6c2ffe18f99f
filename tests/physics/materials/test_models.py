import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lumichain.physics import materials
from lumichain.physics.errors import InputError
from lumichain.physics.units import HC_EV_NM


def test_a_number_stands_for_a_constant():
    glass = materials.as_material(2.25)
    assert glass == materials.as_material(np.float32(2.25)) == materials.as_material(glass)
    assert glass.range_nm == (0, math.inf)
    assert glass.refractive_index([1e-3, 1e9]).tolist() == [1.5, 1.5]
    assert materials.constant(complex(-4, -0.0)).refractive_index(500) == 2j


@pytest.mark.parametrize("value", [math.nan, math.inf, True, None, [2.0], 10**400])
def test_what_is_not_a_material(value):
    with pytest.raises(InputError):
        materials.as_material(value)


def test_gain_is_refused_with_the_time_convention():
    with pytest.raises(InputError, match="time convention"):
        materials.constant(2 - 0.1j)
    with pytest.raises(InputError, match="time convention"):
        materials.tabulated([400, 500], [1, 1], [0, -0.1])


def test_drude_and_lorentz_closed_forms():
    assert materials.drude(9).permittivity(HC_EV_NM / 9 * 3**0.5) == pytest.approx(-2)
    assert materials.drude(3, 1, 5).permittivity(HC_EV_NM) == pytest.approx(0.5 + 4.5j)
    line = materials.drude(0, oscillators=[(1.5, 2, 0.1)])
    assert line.permittivity([HC_EV_NM / 2, 1e12]) == pytest.approx([1 + 30j, 2.5])
    with pytest.raises(InputError, match="not finite"):
        materials.drude(0, oscillators=[(1, 1, 0)]).permittivity(HC_EV_NM)


@given(
    plasma=st.floats(1, 15), damping=st.floats(0.05, 1), strength=st.floats(0, 3), resonance=st.floats(1, 6)
)
def test_absorption_obeys_the_sum_rule(plasma, damping, strength, resonance):
    energy = np.geomspace(1e-7, 1e6, 20_000)
    loss = (
        materials.drude(plasma, damping, 2, [(strength, resonance, 0.5)]).permittivity(HC_EV_NM / energy).imag
    )
    expected = math.pi / 2 * (plasma**2 + strength * resonance**2)
    assert np.trapezoid(energy * loss, energy) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "options",
    [{"damping_ev": -1}, {"background": 0}, {"oscillators": [(1, 2)]}, {"range_nm": (800, 400)}, {"name": 3}],
    ids=str,
)
def test_a_bad_model_names_the_argument(options):
    with pytest.raises(InputError, match=next(iter(options))):
        materials.drude(9, **options)
