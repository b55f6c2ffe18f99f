"""Solving (1 + H t) e = b for evenly spaced centres.

H is then block Toeplitz, whatever the spheres are, and a missing sphere is t = 0. Products go by FFT, and the
preconditioner is the inverse of the circulant that the mean sphere would give.
"""

from functools import cached_property

import numpy as np
from scipy import fft

from lumichain.physics.arrays import Complexes, Floats, Progress
from lumichain.physics.cluster.systems.iteration import FALLBACK_SIZE, Factors, gmres
from lumichain.physics.errors import ConvergenceError
from lumichain.physics.toeplitz import DIRECT_SIZE, Toeplitz


class Row:
    """The equations of one set of waves. `column` holds H_j1, shape (N, B, B); `t` and `scale` have shape (N, B)."""

    def __init__(self, column: Complexes, t: Complexes, scale: Floats) -> None:
        self._scale = scale.max(axis=0)
        self._column = column * np.outer(self._scale, self._scale)
        self._response = t / self._scale / self._scale
        self._direct = t.size <= DIRECT_SIZE

    def solve(self, incident: Complexes, tolerance: float, progress: Progress | None) -> Complexes:
        """e for b = `incident`."""
        b = incident * self._scale
        if not self._direct:
            try:
                return _times(self._inverse, gmres(self._apply, b, tolerance, progress)) / self._scale
            except ConvergenceError:
                if b.size > FALLBACK_SIZE:
                    raise
                self._direct = True
        return self._whole.solve(b) / self._scale

    def interference(self, scattered: Complexes) -> float:
        """conj(s) · Re H s."""
        values = scattered / self._scale
        return float(np.vdot(values, _times(_spectrum(self._column.real), values)).real)

    @cached_property
    def _whole(self) -> Factors:
        matrix = Toeplitz(self._column, self._column.transpose(0, 2, 1)).dense() * self._response.ravel()
        matrix.flat[:: len(matrix) + 1] += 1
        return Factors(matrix)

    @cached_property
    def _coupling(self) -> Complexes:
        return _spectrum(self._column)

    @cached_property
    def _inverse(self) -> Complexes:
        mean = self._coupling * self._response.mean(axis=0) + np.eye(len(self._scale))
        return np.asarray(np.linalg.inv(mean), dtype=np.complex128)

    def _apply(self, values: Complexes) -> Complexes:
        values = _times(self._inverse, values)
        return values + _times(self._coupling, self._response * values)


def _spectrum(column: Complexes | Floats) -> Complexes:
    """The eigenblocks of a circulant that has the symmetric matrix in its top left corner."""
    count = len(column)
    first = np.zeros((fft.next_fast_len(2 * count - 1), *column.shape[1:]), dtype=np.complex128)
    first[:count], first[len(first) - count + 1 :] = column, column[:0:-1].transpose(0, 2, 1)
    spectrum: Complexes = fft.fft(first, axis=0, overwrite_x=True)
    return spectrum


def _times(spectrum: Complexes, values: Complexes) -> Complexes:
    modes = spectrum @ fft.fft(values, len(spectrum), axis=0)[..., None]
    product: Complexes = fft.ifft(modes[..., 0], axis=0, overwrite_x=True)[: len(values)]
    return product
