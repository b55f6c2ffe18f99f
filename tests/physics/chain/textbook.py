"""Slow, literal forms of the chain's equations. They share no code with the solvers."""

import mpmath
import numpy as np


def mie(m2, x, n):
    """a_n and b_n from the Riccati–Bessel functions (Bohren and Huffman, eq. 4.56 and 4.57)."""
    with mpmath.workdps(60):
        m, x = mpmath.sqrt(mpmath.mpc(m2)), mpmath.mpf(x)

        def pair(bessel, z):
            value, lower = (mpmath.sqrt(mpmath.pi * z / 2) * bessel(k + 0.5, z) for k in (n, n - 1))
            return value, lower - n * value / z

        (p, dp), (q, dq), (h, dh) = (
            pair(mpmath.besselj, m * x),
            pair(mpmath.besselj, x),
            pair(mpmath.hankel1, x),
        )
        return complex((m * p * dq - q * dp) / (m * p * dh - h * dp)), complex(
            (p * dq - m * q * dp) / (p * dh - m * h * dp)
        )


def green(offset, k):
    """The 3 × 3 field of a point dipole at `offset`, scaled so that a₁ times it is the coupling."""
    x = k * np.linalg.norm(offset)
    along = np.outer(offset, offset) / np.dot(offset, offset)
    far, near = np.eye(3) - along, 3 * along - np.eye(3)
    return 1.5j * np.exp(1j * x) * (far / x + near * (1 / x**3 - 1j / x**2))


def coupling_matrix(spheres, wavelength):
    """a₁, k and the 3N × 3N matrix of couplings of a chain along z."""
    k, count = 2 * np.pi * spheres.host_index / wavelength, spheres.count
    m2 = complex(spheres.material.permittivity(wavelength)) / spheres.host_index**2
    a1 = mie(m2, k * spheres.radius_nm, 1)[0]
    matrix = np.zeros((count, 3, count, 3), complex)
    for i in range(count):
        for j in range(count):
            if i != j:
                matrix[i, :, j] = a1 * green(np.array([0, 0, (i - j) * spheres.period_nm]), k)
    return a1, k, matrix.reshape(3 * count, 3 * count)


def dipoles(spheres, wavelength, field, model):
    """Vector dipoles, shape (N, 3), for a driving field of that shape."""
    matrix = coupling_matrix(spheres, wavelength)[2]
    index = np.arange(len(matrix)) // 3
    kept = matrix if model == "all" else matrix * (abs(index[:, None] - index) == 1)
    found = np.linalg.solve(np.eye(len(matrix)) - kept, field.ravel())
    return (found + (matrix - kept) @ found if model == "first-order" else found).reshape(-1, 3)


def radiated_nm2(spheres, wavelength, moments):
    """The scattering cross section, by integrating the far field over all directions."""
    a1, k, _ = coupling_matrix(spheres, wavelength)
    cosines, weights = np.polynomial.legendre.leggauss(int(k * spheres.period_nm * spheres.count) + 20)
    total = np.exp(-1j * k * spheres.period_nm * np.outer(cosines, np.arange(spheres.count))) @ moments
    across = (abs(total[:, :2]) ** 2).sum(axis=1) * (1 + cosines**2) / 2
    along = abs(total[:, 2]) ** 2 * (1 - cosines**2)
    return 6 * np.pi / k**2 * abs(a1) ** 2 * 0.75 * weights @ (across + along)
