"""Toeplitz and block-Toeplitz systems: products by FFT, solves by preconditioned GMRES.

The matrix is the top left corner of a circulant about twice its size, which an FFT diagonalises.
The same corner of that circulant's inverse is the preconditioner: it differs from the true inverse
only by what the two ends reflect, so the number of iterations hardly grows with the size.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, linalg
from scipy.linalg import blas

from lumichain.physics.arrays import Complexes, Progress
from lumichain.physics.errors import ConvergenceError, InputError

DIRECT_SIZE = 128
"""Up to this many unknowns a dense solve is the quicker one."""
FALLBACK_SIZE = 2000
"""Up to this many unknowns a dense solve takes over when the iteration stalls."""
_BASIS_BYTES = 400e6
_FOLD_FROM = 4000
_FOLD_ROWS = 100


@dataclass(frozen=True, eq=False)
class ToeplitzSolution:
    """`values` has the shape of the right-hand side b; `residual` is |b − T values| / |b|.

    `iterations` is 0 after a dense solve.
    """

    values: Complexes
    iterations: int
    residual: float


class Toeplitz:
    """The matrix with T[i, j] = column[i − j] on and below the diagonal and row[j − i] above it.

    `column` and `row` have shape (N,), or (N, B, B) for blocks; vectors then have shape (N,) or
    (N, B). Without `row`, it equals `column`: nothing is conjugated or transposed. An instance reuses one
    work array, so it serves one thread at a time.

    >>> Toeplitz([2, 1, 0]).solve([3, 4, 3]).values.real.round(12)
    array([1., 1., 1.])
    """

    def __init__(self, column: ArrayLike, row: ArrayLike | None = None) -> None:
        self.column: Complexes = np.asarray(column, dtype=np.complex128)
        self.row: Complexes = self.column if row is None else np.asarray(row, dtype=np.complex128)
        shape = self.column.shape
        square = len(shape) == 1 or (len(shape) == 3 and shape[1] == shape[2])
        if not square or not self.column.size or self.row.shape != shape:
            raise InputError(
                f"column and row must both have shape (N,) or (N, B, B), got {shape} and {self.row.shape}."
            )
        self.count = shape[0]
        self._vector_shape = shape[:2]
        self._folded = len(shape) == 1 and self.count >= _FOLD_FROM
        rows = _FOLD_ROWS if self._folded else 1
        self._length = rows * int(fft.next_fast_len(math.ceil((2 * self.count - 1) / rows)))

    def dense(self) -> Complexes:
        """The matrix written out, shape (N B, N B)."""
        index = np.arange(self.count)
        full: Complexes = np.concatenate([self.row[:0:-1], self.column])[index[:, None] - index + index[-1]]
        size = math.prod(self._vector_shape)
        return full if full.ndim == 2 else full.transpose(0, 2, 1, 3).reshape(size, size)

    def __matmul__(self, vector: ArrayLike) -> Complexes:
        return self._convolve(self._spectrum, self._vector(vector))

    def quadratic_form(self, vector: ArrayLike) -> complex:
        """conj(x) · T x. Parseval's theorem spares the transform back."""
        modes = self._transform(self._padded(self._vector(vector)))
        return complex(np.vdot(modes, _times(self._spectrum, modes.copy()))) / self._length

    def solve(
        self,
        rhs: ArrayLike,
        *,
        tolerance: float = 1e-11,
        max_iterations: int = 300,
        progress: Progress | None = None,
    ) -> ToeplitzSolution:
        """Solve T x = rhs to a relative residual of `tolerance`, or raise `ConvergenceError`."""
        b = self._vector(rhs)
        scale = float(np.abs(b).max())
        if scale == 0:
            return ToeplitzSolution(np.zeros_like(b), 0, 0.0)
        if not math.isfinite(scale):
            raise InputError("The right-hand side must be finite.")
        b = b / scale
        if b.size <= DIRECT_SIZE:
            found = self._solve_dense(b)
        else:
            found = self._iterate(b, tolerance, max_iterations, progress)
            if not found.residual <= tolerance and b.size <= FALLBACK_SIZE:
                found = self._solve_dense(b)
        # Elimination is as good as rounding allows, so only a singular matrix is held against it.
        allowed = tolerance if found.iterations else max(tolerance, 1e-6)
        if not found.residual <= allowed:
            raise ConvergenceError(
                f"The system of {b.size:,} equations is singular or nearly so: its residual is "
                f"{found.residual:.1e} after {found.iterations} iterations, and {allowed:.0e} is needed."
            )
        return ToeplitzSolution(found.values * scale, found.iterations, found.residual)

    def _vector(self, values: ArrayLike) -> Complexes:
        vector = np.asarray(values, dtype=np.complex128)
        if vector.shape != self._vector_shape:
            raise InputError(f"The vector must have shape {self._vector_shape}, got {vector.shape}.")
        return vector

    @cached_property
    def _spectrum(self) -> Complexes:
        circulant = np.zeros((self._length, *self.column.shape[1:]), dtype=np.complex128)
        circulant[: self.count] = self.column
        circulant[self._length - self.count + 1 :] = self.row[:0:-1]
        return self._transform(circulant)

    @cached_property
    def _inverse_spectrum(self) -> Complexes:
        # The circulant can be singular where T is not; any finite value serves a preconditioner there.
        spectrum = self._spectrum
        if spectrum.ndim == 1:
            size = np.abs(spectrum)
            largest = size.max()
            if size.min() <= 1e-13 * largest:
                spectrum = np.where(size > 1e-13 * largest, spectrum, largest or 1)
            return np.reciprocal(spectrum)
        try:
            return np.asarray(np.linalg.inv(spectrum), dtype=np.complex128)
        except np.linalg.LinAlgError:
            return np.asarray(np.linalg.pinv(spectrum), dtype=np.complex128)

    @cached_property
    def _workspace(self) -> Complexes:
        return np.empty((self._length, *self._vector_shape[1:]), dtype=np.complex128)

    def _padded(self, vector: Complexes) -> Complexes:
        work = self._workspace
        work[: self.count], work[self.count :] = vector, 0
        return work

    def _transform(self, values: Complexes, inverse: bool = False) -> Complexes:
        """The FFT along the first axis. It overwrites `values`, and its modes come in no set order.

        A long vector is folded into a matrix and transformed by columns and by rows (Bailey's four-step
        FFT). Short transforms side by side stay in the cache and use the vector units, and a
        convolution can skip the transposition that would sort the modes.
        """
        if not self._folded:
            values = (fft.ifft if inverse else fft.fft)(values, axis=0, overwrite_x=True)
            return values
        twiddles = _twiddles(self._length)
        matrix: Complexes = values.reshape(_FOLD_ROWS, -1)
        if inverse:
            matrix = fft.ifft(matrix, axis=1, overwrite_x=True)
            matrix *= twiddles[1]
            matrix = fft.ifft(matrix, axis=0, overwrite_x=True)
        else:
            matrix = fft.fft(matrix, axis=0, overwrite_x=True)
            matrix *= twiddles[0]
            matrix = fft.fft(matrix, axis=1, overwrite_x=True)
        return np.ravel(matrix)

    def _convolve(self, spectrum: Complexes, vector: Complexes) -> Complexes:
        modes = _times(spectrum, self._transform(self._padded(vector)))
        return self._transform(modes, inverse=True)[: self.count].copy()

    def _solve_dense(self, b: Complexes) -> ToeplitzSolution:
        matrix = self.dense()
        try:
            x = np.asarray(np.linalg.solve(matrix, b.ravel()), dtype=np.complex128)
        except np.linalg.LinAlgError:
            return ToeplitzSolution(b, 0, math.inf)
        return ToeplitzSolution(x.reshape(b.shape), 0, _norm(b.ravel() - matrix @ x) / _norm(b))

    def _iterate(
        self, b: Complexes, tolerance: float, max_iterations: int, progress: Progress | None
    ) -> ToeplitzSolution:
        """Restarted GMRES. Each cycle is judged by its true residual, not by its own estimate."""
        size = _norm(b)
        x, remainder, residual, iterations = np.zeros_like(b), b, 1.0, 0
        cycle = int(min(100, max(12, _BASIS_BYTES / (2 * b.nbytes))))

        def report(estimate: float) -> None:
            if progress is not None:
                progress(min(1.0, max(0.0, math.log(max(estimate / size, tolerance)) / math.log(tolerance))))

        while residual > tolerance and iterations < max_iterations:
            steps = min(cycle, max_iterations - iterations)
            correction, used = self._cycle(remainder, 0.5 * tolerance * size, steps, report)
            x += correction
            iterations += used
            remainder = b - self @ x
            previous, residual = residual, _norm(remainder) / size
            if not residual < 0.9 * previous:
                break
        return ToeplitzSolution(x, iterations, residual)

    def _cycle(
        self, b: Complexes, goal: float, steps: int, report: Callable[[float], None]
    ) -> tuple[Complexes, int]:
        """One GMRES cycle from zero, preconditioned on the right."""
        size = _norm(b)
        basis, directions = [b * (1 / size)], []
        hessenberg = np.zeros((steps + 1, steps), dtype=np.complex128)
        target = np.zeros(steps + 1, dtype=np.complex128)
        target[0] = size
        for step in range(steps):
            directions.append(self._convolve(self._inverse_spectrum, basis[step]))
            image = self @ directions[step]
            for index, vector in enumerate(basis):
                hessenberg[index, step] = overlap = complex(np.vdot(vector, image))
                _add(image, -overlap, vector)
            hessenberg[step + 1, step] = length = _norm(image)
            small, wanted = hessenberg[: step + 2, : step + 1], target[: step + 2]
            weights = linalg.lstsq(small, wanted, lapack_driver="gelsy")[0]
            estimate = _norm(wanted - small @ weights)
            report(estimate)
            if estimate <= goal or length == 0:
                break
            image *= 1 / length
            basis.append(image)
        x = np.zeros(b.shape, dtype=np.complex128)
        for weight, direction in zip(weights, directions, strict=True):
            _add(x, weight, direction)
        return x, len(directions)


@lru_cache(maxsize=1)
def _twiddles(length: int) -> Complexes:
    """exp(∓2πi · row · column / length), shape (2, rows, columns), from two small tables."""
    columns = length // _FOLD_ROWS
    steps = np.arange(math.isqrt(columns) + 1)
    angles = (-2j * math.pi / length) * np.outer(np.arange(_FOLD_ROWS), steps)
    product = np.exp(angles * steps.size)[:, :, None] * np.exp(angles)[:, None, :]
    forward = product.reshape(_FOLD_ROWS, -1)[:, :columns]
    return np.stack([forward, forward.conj()])


def _times(spectrum: Complexes, modes: Complexes) -> Complexes:
    """Each mode times its eigenvalue or block. It may overwrite `modes`."""
    if spectrum.ndim == 1:
        modes *= spectrum
        return modes
    return (spectrum @ modes[..., None])[..., 0]


def _add(total: Complexes, weight: complex, vector: Complexes) -> None:
    """total += weight × vector, with no temporary. `total` must be C-contiguous."""
    blas.zaxpy(vector.ravel(), total.ravel(), a=weight)


def _norm(vector: Complexes) -> float:
    return math.sqrt(np.vdot(vector, vector).real)
