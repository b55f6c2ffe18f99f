"""The plane waves of the cell, paired into cosines and sines.

In this basis a lossless profile gives real symmetric matrices whether or not it is even, and an
even one falls into two blocks of half the size.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from scipy import sparse

from lumichain.physics.arrays import Complexes, Floats, Ints
from lumichain.physics.waveguide.fourier.coefficients import Moments
from lumichain.physics.waveguide.section import Numbers

Parity: TypeAlias = Literal["even", "odd", "none"]


@dataclass(frozen=True)
class Basis:
    """Orthonormal cosines ("even"), sines ("odd") or cosines and then sines ("none") up to `order`.

    Their frequencies are s/L, or (s + ½)/L if `shifted`.
    """

    cell_um: float
    order: int
    parity: Parity
    shifted: bool = False

    @property
    def _cosines(self) -> Ints:
        return np.arange(0 if self.parity == "odd" else self.order + 1)

    @property
    def _sines(self) -> Ints:
        return np.arange(0 if self.shifted else 1, 0 if self.parity == "even" else self.order + 1)

    @property
    def q_per_um(self) -> Floats:
        return 2 * np.pi / self.cell_um * (np.concatenate([self._cosines, self._sines]) + self.shifted / 2)

    @property
    def of_slopes(self) -> "Basis":
        """The basis that holds the derivatives of this one: a derivative swaps the parity."""
        swapped: dict[Parity, Parity] = {"even": "odd", "odd": "even", "none": "none"}
        return Basis(self.cell_um, self.order, swapped[self.parity], self.shifted)

    def derivative(self) -> sparse.csr_array:
        """d/dx, from this basis to `of_slopes`."""
        target, q = self.of_slopes, self.q_per_um
        first_sine = 0 if self.shifted else 1
        rows = np.concatenate([target._cosines.size + self._cosines - first_sine, self._sines])
        values = q * np.repeat([-1, 1], [self._cosines.size, self._sines.size])
        columns = np.flatnonzero(q)
        return sparse.csr_array(
            (values[columns], (rows[columns], columns)), shape=(target.q_per_um.size, q.size)
        )

    def product(self, moments: Moments) -> Numbers:
        """The matrix that multiplies by the function with these moments."""
        size, shift = self.order + 1, int(self.shifted)
        first_sine = 1 - shift

        def of_sum(values: Numbers) -> Numbers:
            return _hankel(values[shift:], size)

        def of_difference(values: Numbers, sign: int) -> Numbers:
            mirrored = np.concatenate([values[size - 1 : 0 : -1], values[:size]])
            mirrored[: size - 1] *= sign
            return _hankel(np.asarray(mirrored, values.dtype), size)[::-1]

        difference, total = of_difference(moments.cosine, 1), of_sum(moments.cosine)
        matrix: Numbers
        if self.parity == "odd":
            matrix = (difference - total)[first_sine:, first_sine:]
            return matrix
        matrix = difference + total
        if self.parity == "none":
            mixed = (of_sum(moments.sine) + of_difference(moments.sine, -1))[:, first_sine:]
            matrix = np.block([[matrix, mixed], [mixed.T, (difference - total)[first_sine:, first_sine:]]])
        if not self.shifted:
            # The constant is normalised by 1/√L and every other function by √(2/L).
            matrix[0] *= np.sqrt(0.5)
            matrix[:, 0] *= np.sqrt(0.5)
        return matrix

    def plane_waves(self, vectors: Numbers) -> Complexes:
        """Columns of coefficients as rows of the amplitudes of exp(i q_s x), by rising frequency."""
        cosine, sine = np.zeros((2, self.order + 1, vectors.shape[1]), dtype=np.complex128)
        cosine[self._cosines], sine[self._sines] = np.split(vectors, [self._cosines.size])
        up, down = cosine - 1j * sine, cosine + 1j * sine
        if not self.shifted:
            up[0] *= np.sqrt(2)
            down = down[1:]
        return np.asarray(np.concatenate([down[::-1], up]).T / np.sqrt(2 * self.cell_um))


def _hankel(values: Numbers, size: int) -> Numbers:
    """`values`[i + j] as a view. For small matrices SciPy's checks cost more than the eigenvalues."""
    run = np.ascontiguousarray(values[: 2 * size - 1])
    return np.ndarray((size, size), run.dtype, run, strides=run.strides * 2)
