"""The fields, against closed forms, orthogonality, Maxwell's equations and the balance of power."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from lumichain.physics.waveguide import Function, Graded, Layers, Samples, solve
from lumichain.physics.waveguide.published import GAUSSIAN, THICK_SLAB

both = pytest.mark.parametrize("polarization", ["TE", "TM"])
STEP = 1e-3
X = np.arange(-2.5, 2.5, STEP) + STEP / 2


def test_the_first_mode_of_sech2_is_a_power_of_sech():
    s = (math.sqrt(1 + 4 * (math.tau * 1.5) ** 2 * 0.15) - 1) / 2
    x = np.linspace(-8, 8, 33)
    norm = math.sqrt(1.5 * math.sqrt(math.pi) * math.gamma(s) / math.gamma(s + 0.5))
    fields = solve(Graded("sech2", 2.25, 2.4, 1.5)).fields(x, modes=[0])
    assert_allclose(fields.y[0], np.cosh(x / 1.5) ** -s / norm, atol=1e-5)


@both
@pytest.mark.parametrize("right", [1, 2.1])
def test_modes_are_orthonormal(right, polarization):
    fields = solve(Layers(2.1, [(4, 1)], right), 1, polarization).fields(X)
    weight = 1 / fields.permittivity if polarization == "TM" else 1
    assert_allclose((fields.y * weight) @ fields.y.T * STEP, np.eye(3), atol=1e-5)


def test_mode_m_has_m_zeros_and_starts_upwards():
    for number, field in enumerate(solve(THICK_SLAB).fields(np.linspace(-10, 10, 2000)).y):
        assert np.count_nonzero(np.diff(np.sign(field))) == number
        assert field[0] > 0


@both
def test_fields_obey_both_curl_equations(polarization):
    lopsided = Function(lambda x: 2 + (1.5 + x) * np.exp(-3 * x**2), -4, 4)
    modes = solve(lopsided, 1, polarization, harmonics=301, cell_um=10)
    fields, beta = modes.fields(X), modes.beta_per_um[:, None]
    sign, inner, outer = (1, 1, fields.permittivity) if polarization == "TE" else (-1, fields.permittivity, 1)
    ik = 1j * math.tau * sign
    assert_allclose(-1j * beta * fields.y, ik * inner * fields.x, atol=1e-10)
    assert_allclose(np.gradient(fields.y, STEP, axis=1, edge_order=2), ik * inner * fields.z, atol=5e-4)
    curl = 1j * beta * fields.x - np.gradient(fields.z, STEP, axis=1, edge_order=2)
    assert_allclose(curl, -ik * outer * fields.y, atol=1e-3)


def test_the_normal_field_jumps_sharply_and_the_tangential_one_does_not():
    fields = solve(Layers(2.1, [(12, 0.22)], 2.1), 1.55, "TM").fields([0.11 - 1e-9, 0.11 + 1e-9])
    assert fields.x[0, 1] / fields.x[0, 0] == pytest.approx(12 / 2.1)
    assert fields.z[0, 1] == pytest.approx(fields.z[0, 0])


@both
def test_power_lost_along_the_guide_is_power_absorbed(polarization):
    modes = solve(Layers(2.1, [(4 + 0.2j, 0.6)], 1.5), 1, polarization, harmonics=251, cell_um=5)
    f = modes.fields(X)
    flow = (-f.y * f.x.conj() if polarization == "TE" else f.x * f.y.conj()).real.sum(axis=1)
    electric = abs(f.y) ** 2 if polarization == "TE" else abs(f.x) ** 2 + abs(f.z) ** 2
    assert_allclose(2 * modes.beta_per_um.imag * flow, math.tau * electric @ f.permittivity.imag, rtol=1e-3)


def test_spectra_are_the_transforms_of_the_fields():
    modes = solve(GAUSSIAN)
    x = np.linspace(-0.5, 0.5, 1000, endpoint=False) * modes.grid.cell_um
    waves = np.exp(-2j * np.pi * np.outer(x, modes.grid.frequencies_per_um))
    assert_allclose(modes.spectra, abs(modes.fields(x).y @ waves) * (x[1] - x[0]), atol=1e-10)


def test_fields_follow_a_profile_that_is_off_centre_and_do_not_repeat():
    here, there = (
        solve(Samples(np.array([-1, 0, 2]) + x, [2, 3, 2]), harmonics=101, cell_um=9) for x in (0, 50)
    )
    assert_allclose(there.fields(X + 50).y, here.fields(X).y, atol=1e-9)
    assert not here.fields([9.0]).y.any()
