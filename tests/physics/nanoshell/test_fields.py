"""Near and far fields, checked by the boundary conditions, by power, and model against model."""

import numpy as np
import pytest

from lumichain.physics import errors, nanoshell
from lumichain.physics.nanoshell import Wire, fields, solve

GOLD = -24.9 + 1.57j
WIRE = Wire(45, 50, 3, GOLD)
CIRCLE = np.arange(0, 360, 1.0)
X, Y = np.array([0, -3, 20, -49, 46, 0, 60, -200]), np.array([0, 0, -30, 0, 0, 47, 5, 150])


@pytest.mark.parametrize(("model", "tolerance"), [("harmonic", 1e-7), ("sources", 1e-5)])
def test_reference_values_of_a_separate_implementation(model, tolerance):
    wave = fields(WIRE, 810, 45, model)
    assert wave.far(90) == pytest.approx(0.0384225625 - 0.0238415001j, rel=tolerance)
    expected = [0.79299873 - 0.18784718j, 0.80898403 - 0.44769280j, 0.95291633 + 0.47826002j]
    np.testing.assert_allclose(wave.near([0, -49, 0], [0, 0, 60]).u, expected, rtol=tolerance)
    neck = fields(Wire(45, 50, 4.9, GOLD), 810, model=model).surface(0)
    assert neck.u == pytest.approx(1.00112423 + 0.25869324j, rel=tolerance)


@pytest.mark.parametrize(
    ("model", "offset"), [("harmonic", 0), ("harmonic", 4.9), ("sources", 3), ("static", 4.9)]
)
def test_u_and_tangential_e_are_continuous(model, offset):
    wire, normal = Wire(45, 50, offset, GOLD), np.exp(1j * np.radians(CIRCLE))
    wave = fields(wire, 810, 30, model)
    for outline in (wire.core_outline_nm(CIRCLE), wire.outer_outline_nm(CIRCLE)):
        inner, outer = (wave.near(z.real, z.imag) for z in (outline - 1e-9 * normal, outline + 1e-9 * normal))
        np.testing.assert_allclose(inner.u, outer.u, atol=1e-6)
        along = [side.e_y * normal.real - side.e_x * normal.imag for side in (inner, outer)]
        np.testing.assert_allclose(*along, atol=1e-4)


@pytest.mark.parametrize("model", nanoshell.MODELS)
def test_e_is_the_curl_of_u(model):
    wave, h = fields(WIRE, 810, 30, model), 1e-4
    shell = 1 if model == "film" else GOLD
    scale = 1j * 810 / (2 * np.pi * np.array([2.1, 2.1, 2.1, shell, shell, shell, 1, 1])) / (2 * h)
    near = wave.near(X, Y)
    np.testing.assert_allclose(near.e_x, scale * (wave.near(X, Y + h).u - wave.near(X, Y - h).u), atol=1e-6)
    np.testing.assert_allclose(near.e_y, -scale * (wave.near(X + h, Y).u - wave.near(X - h, Y).u), atol=1e-6)


def test_static_field_is_the_small_limit_of_the_exact_one():
    wire = Wire(0.009, 0.02, 0.009, -5 + 1j, 3 + 0.2j)
    x, y = np.array([0, 0.004, -0.02, 0.01, 0.03]), np.array([0, 0.005, 0.003, 0, -0.02])
    exact, static = (fields(wire, 810, 30, model).near(x, y) for model in ("harmonic", "static"))
    np.testing.assert_allclose(static.u - 1, exact.u - 1, rtol=3e-3)
    np.testing.assert_allclose(static.e_modulus, exact.e_modulus, rtol=1e-3)


def test_film_field_is_the_thin_limit_of_the_static_one():
    wire = Wire(10, 10.0001, 0.00007, 2e4 * (-20 + 2j))
    film, static = (fields(wire, 5000, 30, model) for model in ("film", "static"))
    x, y = [0, 5, -12, 11], [0, -6, 3, 1]
    np.testing.assert_allclose(film.near(x, y).u - 1, static.near(x, y).u - 1, rtol=1e-3)
    np.testing.assert_allclose(film.surface(CIRCLE).e_modulus, static.surface(CIRCLE).e_modulus, rtol=1e-3)


@pytest.mark.parametrize("model", nanoshell.MODELS)
def test_pattern_integrates_to_the_scattering(model):
    wave, result = fields(WIRE, 810, 70, model), solve(WIRE, 810, 70, model)
    assert 4 * np.mean(np.abs(wave.far(CIRCLE)) ** 2) == pytest.approx(result.k_scattering, rel=1e-5)
    assert wave.far(70) == pytest.approx(result.forward, rel=1e-5)


def test_near_field_becomes_the_far_field():
    wave, k, r = fields(WIRE, 810, 45), 2 * np.pi / 810, 1e8
    phi = np.radians(CIRCLE[::30])
    scattered = wave.near(r * np.cos(phi), r * np.sin(phi)).u - np.exp(1j * k * r * np.cos(phi - np.pi / 4))
    spreading = np.sqrt(2 / (np.pi * k * r)) * np.exp(1j * (k * r - np.pi / 4))
    np.testing.assert_allclose(scattered / spreading, wave.far(CIRCLE[::30]), atol=1e-6)


def test_heat_in_the_shell_is_the_absorption():
    nodes, weights = np.polynomial.legendre.leggauss(12)
    phi = np.radians(CIRCLE)[:, None]
    depth = np.sqrt(50**2 - (3 * np.sin(phi)) ** 2) - 3 * np.cos(phi) - 45
    r = 45 + depth * (nodes + 1) / 2
    near = fields(WIRE, 810, 45).near(r * np.cos(phi), r * np.sin(phi))
    integral = np.sum(near.e_modulus**2 * r * depth * weights / 2) * np.radians(1)
    assert (2 * np.pi / 810) ** 2 * GOLD.imag * integral == pytest.approx(0.2041308731, rel=1e-8)


def test_ripples_quicken_at_the_neck():
    psi = np.linspace(0, 180, 1801)
    modulus = np.abs(fields(Wire(45, 50, 4.9, GOLD), 810).surface(psi).u)
    turning = psi[1:-1][np.diff(np.sign(np.diff(modulus))) != 0]
    assert len(turning) >= 4
    assert np.diff(turning)[0] < np.diff(turning)[-1] / 2


def test_shapes_progress_and_doubts():
    wave, shares = fields(WIRE, 810), []
    near = wave.near(np.linspace(-60, 60, 5), np.linspace(-60, 60, 3)[:, None], shares.append)
    assert near.u.shape == near.x_nm.shape == near.e_modulus.shape == (3, 5)
    assert shares[-1] == 1
    assert wave.notes == ()
    assert wave.far([]).shape == wave.near([], []).u.shape == (0,)
    assert "not converged" in fields(WIRE, 810, order=3).notes[0]


def test_bad_points_are_refused():
    wave = fields(WIRE, 810)
    with pytest.raises(errors.LimitError, match="4,000,000"):
        wave.near(np.zeros(100_000), np.zeros((100_000, 1)))
    with pytest.raises(errors.InputError, match="broadcast"):
        wave.near([1, 2], [1, 2, 3])
    with pytest.raises(errors.InputError, match="farthest"):
        wave.near(1e30, 0)
    with pytest.raises(errors.InputError, match="wavelength_nm"):
        fields(WIRE, [700, 800])
