import numpy as np
import pytest
from scipy import linalg, signal

from lumichain.physics.errors import ConvergenceError, InputError
from lumichain.physics.toeplitz import Toeplitz


def random_system(count, block=(), seed=0, diagonal=4):
    rng = np.random.default_rng(seed)

    def draw(*shape):
        return rng.normal(size=shape) + 1j * rng.normal(size=shape)

    fall = (1.0 + np.arange(count)).reshape(-1, *(1,) * len(block)) ** -2
    column, row = draw(2, count, *block) * fall
    column[0] += diagonal * (np.eye(block[0]) if block else 1)
    return column, row, draw(count, *block[:1])


def convolved(column, row, x):
    return signal.fftconvolve(np.concatenate([row[:0:-1], column]), x, mode="valid")


@pytest.mark.parametrize("count", [1, 2, 17, 129, 400])
def test_against_a_dense_matrix(count):
    column, row, b = random_system(count)
    matrix, dense = Toeplitz(column, row), linalg.toeplitz(column, row)
    np.testing.assert_array_equal(matrix.dense(), dense)
    np.testing.assert_allclose(matrix @ b, dense @ b, atol=1e-12)
    assert matrix.quadratic_form(b) == pytest.approx(b.conj() @ dense @ b)
    np.testing.assert_allclose(matrix.solve(b).values, np.linalg.solve(dense, b), atol=1e-9)


@pytest.mark.parametrize(("count", "size"), [(1, 3), (5, 2), (70, 4), (300, 1)])
def test_blocks_against_a_dense_matrix(count, size):
    column, row, b = random_system(count, (size, size), diagonal=8)
    dense = np.block([[column[i - j] if i >= j else row[j - i] for j in range(count)] for i in range(count)])
    matrix, flat = Toeplitz(column, row), b.ravel()
    np.testing.assert_array_equal(matrix.dense(), dense)
    np.testing.assert_allclose((matrix @ b).ravel(), dense @ flat, atol=1e-12)
    assert matrix.quadratic_form(b) == pytest.approx(flat.conj() @ dense @ flat)
    found = matrix.solve(np.asfortranarray(b))
    assert (found.iterations > 0) == (b.size > 128)
    np.testing.assert_allclose(found.values.ravel(), np.linalg.solve(dense, flat), atol=1e-9)


@pytest.mark.parametrize("count", [3, 68, 70])
def test_mirror_signs_stand_for_the_row(count):
    column, _, b = random_system(count, (3, 3), diagonal=8)
    signs = np.array([1.0, -1, 1])
    column[0] = 8 * np.eye(3)
    mirrored, plain = (
        Toeplitz(column, mirror=signs).solve(b),
        Toeplitz(column, column * np.outer(signs, signs)).solve(b),
    )
    np.testing.assert_allclose(mirrored.values, plain.values, atol=1e-12)
    assert mirrored.iterations == plain.iterations


@pytest.mark.parametrize("count", [3999, 4000, 10_007])
@pytest.mark.parametrize(("matrix_scale", "rhs_scale"), [(1, 1), (1e40, 1e-200), (1e-40, 1e200)])
def test_long_systems_reach_double_precision_at_any_scale(count, matrix_scale, rhs_scale):
    column, row, b = random_system(count)
    matrix = Toeplitz(column * matrix_scale, row * matrix_scale)
    np.testing.assert_allclose(matrix @ b / matrix_scale, convolved(column, row, b), atol=1e-12)
    found = matrix.solve(b * rhs_scale)
    x = found.values * matrix_scale / rhs_scale
    residual = np.linalg.norm(convolved(column, row, x) - b) / np.linalg.norm(b)
    assert residual < 1e-11
    assert found.residual == pytest.approx(residual, rel=0.05, abs=1e-14)


@pytest.mark.parametrize("count", [300, 5000])
def test_a_singular_circulant_does_not_spoil_a_regular_matrix(count):
    column, b = np.zeros(count), np.zeros(count)
    column[:2], b[0] = (1, -0.5), 1
    exact = 2 * (1 - np.arange(1, count + 1) / (count + 1))
    np.testing.assert_allclose(Toeplitz(column).solve(b).values, exact, atol=1e-7)


@pytest.mark.parametrize("count", [4, 200, 5000])
def test_a_singular_matrix_is_an_error(count):
    with pytest.raises(ConvergenceError, match="residual"):
        Toeplitz(np.ones(count)).solve(np.arange(count))


def test_running_out_of_iterations_is_an_error():
    column, row, b = random_system(3000)
    with pytest.raises(ConvergenceError, match="after 1 iterations"):
        Toeplitz(column, row).solve(b, max_iterations=1)


def test_progress_rises_and_can_cancel():
    column, row, b = random_system(5000)
    shares = []
    Toeplitz(column, row).solve(b, progress=shares.append)
    assert 0 <= shares[0] < shares[-1] == 1
    with pytest.raises(ZeroDivisionError):
        Toeplitz(column, row).solve(b, progress=lambda _: 1 / 0)


def test_zero_and_bad_input():
    assert not Toeplitz([2, 1]).solve([0, 0]).values.any()
    for call in (
        lambda: Toeplitz([]),
        lambda: Toeplitz([1, 2], [1]),
        lambda: Toeplitz(np.ones((3, 2, 4))),
        lambda: Toeplitz([1, 2]) @ [1, 2, 3],
        lambda: Toeplitz([1, 2]).solve([1, np.nan]),
    ):
        with pytest.raises(InputError):
            call()
