"""Coated spheres against bare ones, the static limit and boundary conditions solved directly."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special

from lumichain.physics.spheres import coated
from lumichain.physics.spheres.mie import mie_coefficients

permittivities = st.builds(complex, st.floats(-20, 20).filter(lambda x: abs(x) > 0.1), st.floats(0.01, 3))


def coefficients(layers, sizes, lmax):
    surface = coated.surface(
        [np.array([each + 0j]) for each in layers], [np.array([x + 0.0]) for x in sizes], lmax
    )
    return [part[..., 0] for part in surface.coefficients()]


def riccati(n, z):
    """ψ and χ, over their derivatives."""
    return np.array(
        [[z * f(n, z), f(n, z) + z * f(n, z, True)] for f in (special.spherical_jn, special.spherical_yn)]
    ).T


def by_matching(layers, sizes, n, electric):
    indices, amplitudes = np.sqrt([*layers, 1 + 0j]), np.array([1, 0])
    for inner, outer, x in zip(indices, indices[1:], sizes, strict=False):
        ratio = outer / inner if electric else inner / outer
        amplitudes = np.linalg.solve(riccati(n, outer * x), riccati(n, inner * x) @ amplitudes * [1, ratio])
    return amplitudes[1] / (amplitudes[1] - 1j * amplitudes[0])


@given(st.lists(st.tuples(permittivities, st.floats(0.1, 0.5)), min_size=1, max_size=3))
def test_against_the_boundary_conditions(layers):
    materials, sizes = [each for each, _ in layers], np.cumsum([thickness for _, thickness in layers])
    t, loss, _ = coefficients(materials, sizes, 3)
    expected = np.array(
        [[by_matching(materials, sizes, n, kind) for n in (1, 2, 3)] for kind in (True, False)]
    )
    assert_allclose(t, expected, rtol=1e-6)
    assert_allclose(loss, expected.real - np.abs(expected) ** 2, rtol=1e-5)


@pytest.mark.parametrize(
    ("layers", "sizes", "bare"),
    [
        ([12 + 1j, 12 + 1j], [1, 3], (12 + 1j, 3)),
        ([-9 + 1j, 1], [1, 2], (-9 + 1j, 1)),
        ([2.25, -1e4 + 1e3j], [1, 20], (-1e4 + 1e3j, 20)),
        ([0], [1], (0, 1)),
    ],
    ids=["same shell", "shell like the host", "thick metal", "zero permittivity"],
)
def test_limits_in_which_the_sphere_is_bare(layers, sizes, bare):
    expected = mie_coefficients(*bare, 8)
    assert_allclose(
        coefficients(layers, sizes, 8)[0], [expected.electric, expected.magnetic], rtol=1e-9, atol=1e-25
    )


def test_lossless_layers_absorb_exactly_nothing_at_any_order():
    t, loss, _ = coefficients([2.25, -5, 12], [0.01, 0.02, 0.03], 300)
    assert np.isfinite(t).all() and not loss.any()
    assert t[0, 0].real == pytest.approx(abs(t[0, 0]) ** 2, rel=1e-14, abs=0)
