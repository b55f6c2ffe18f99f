"""The eigenproblem of the Fourier method on a given grid."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from lumichain.physics.arrays import Complexes, Ints, Progress
from lumichain.physics.errors import InputError
from lumichain.physics.waveguide.fourier import coefficients
from lumichain.physics.waveguide.fourier.basis import Basis, Parity
from lumichain.physics.waveguide.fourier.coefficients import Moments
from lumichain.physics.waveguide.fourier.grid import Grid
from lumichain.physics.waveguide.section import (
    CUT_OFF_MARGIN,
    HIGHEST_PERMITTIVITY,
    LOWEST_PERMITTIVITY,
    Numbers,
    Section,
)

POLARIZATIONS = ("TE", "TM")
TM_FORMS = ("inverse", "direct", "published", "reversed")


@dataclass(frozen=True, eq=False)
class Eigenmodes:
    """Every eigenvalue above cut-off, by falling β.

    `amplitudes` and `slopes` (modes, N) are the plane-wave amplitudes of ψ and of wψ′, scaled so
    that ∫ Re w |ψ|² dx = 1, where w is 1 for TE and 1/ε for TM.
    """

    grid: Grid
    beta_per_um: Numbers
    parity: tuple[Parity, ...]
    amplitudes: Complexes
    slopes: Complexes

    def __getitem__(self, rows: Ints) -> "Eigenmodes":
        parity = tuple(self.parity[row] for row in rows)
        return Eigenmodes(self.grid, self.beta_per_um[rows], parity, self.amplitudes[rows], self.slopes[rows])


@dataclass(frozen=True, eq=False)
class _Block:
    """operator · a = β² mass · a. `weight` multiplies by w, and `flux` turns ψ′ into wψ′.

    None stands for the identity.
    """

    operator: Numbers
    mass: Numbers | None = None
    weight: Numbers | None = None
    flux: Numbers | None = None
    symmetric: bool = True


def check_applies(section: Section) -> None:
    if not section.dielectric:
        raise InputError(
            f"The Fourier method needs at least one layer, and dielectrics with Re ε at least "
            f"{LOWEST_PERMITTIVITY:g} and |ε| at most {HIGHEST_PERMITTIVITY:g}. For metals and a bare interface "
            "leave its settings out, and the direct solver is used."
        )


def eigenmodes(
    section: Section,
    polarization: str,
    grid: Grid,
    tm_form: str = "inverse",
    progress: Progress | None = None,
) -> Eigenmodes:
    """Solve on `grid`, with the fields."""
    squares, labels, amplitudes, slopes = [], [], [], []
    for basis, block in _blocks(section, polarization, grid, tm_form, False, progress):
        values, vectors = _above_cut_off(section, block, with_vectors=True)
        weighted = vectors if block.weight is None else block.weight.real @ vectors
        vectors = vectors / np.sqrt(np.sum(vectors.conj() * weighted, axis=0).real)
        slope = basis.derivative() @ vectors
        squares.append(values)
        labels += [basis.parity] * values.size
        amplitudes.append(basis.plane_waves(vectors))
        slopes.append(basis.of_slopes.plane_waves(slope if block.flux is None else block.flux @ slope))
    beta, ranks = _ranked(section, squares)
    parity = tuple(labels[rank] for rank in ranks)
    return Eigenmodes(grid, beta, parity, np.concatenate(amplitudes)[ranks], np.concatenate(slopes)[ranks])


def eigenvalues(
    section: Section,
    polarization: str,
    grid: Grid,
    tm_form: str = "inverse",
    progress: Progress | None = None,
    shifted: bool = False,
) -> Numbers:
    """Only β, falling. With `shifted` the field changes sign from one cell to the next."""
    blocks = _blocks(section, polarization, grid, tm_form, shifted, progress)
    return _ranked(section, [_above_cut_off(section, block, with_vectors=False)[0] for _, block in blocks])[0]


def _ranked(section: Section, squares: list[Numbers]) -> tuple[Numbers, Ints]:
    beta = np.sqrt(np.concatenate(squares))
    ranks = np.argsort(-beta.real, kind="stable")
    return (beta[ranks].real if section.lossless else beta[ranks].astype(np.complex128)), ranks


def _blocks(
    section: Section, polarization: str, grid: Grid, tm_form: str, shifted: bool, progress: Progress | None
) -> Iterator[tuple[Basis, _Block]]:
    count = grid.harmonics + 1
    moments = {"ε": coefficients.of_permittivity(section, grid.cell_um, count)}
    if polarization == "TM":
        moments["1/ε"] = coefficients.of_function(section, grid.cell_um, count, np.reciprocal)
        if tm_form in ("published", "reversed"):
            moments["ln ε"] = coefficients.of_function(section, grid.cell_um, count, np.log)
    # Apart from saving time, the split keeps nearly equal even and odd supermodes from mixing.
    parities: tuple[Parity, ...] = ("even", "odd") if moments["ε"].even else ("none",)
    for done, parity in enumerate(parities):
        if progress:
            progress(done / len(parities))
        basis = Basis(grid.cell_um, grid.harmonics // 2, parity, shifted)
        if polarization == "TM":
            yield basis, _tm(section.k, basis, moments, tm_form)
        else:
            yield basis, _te(section.k, basis, moments)


def _te(k: float, basis: Basis, moments: dict[str, Moments]) -> _Block:
    operator = k**2 * basis.product(moments["ε"])
    operator.flat[:: len(operator) + 1] -= basis.q_per_um**2
    return _Block(operator)


def _tm(k: float, basis: Basis, moments: dict[str, Moments], form: str) -> _Block:
    derivative, weight = basis.derivative(), basis.product(moments["1/ε"])
    if form == "inverse":
        # ψ′ and 1/ε jump together while their product does not. Only the inverse of T[ε] keeps that
        # true in a truncated series.
        flux = linalg.inv(basis.of_slopes.product(moments["ε"]), check_finite=False)
    else:
        flux = basis.of_slopes.product(moments["1/ε"])
    if form in ("inverse", "direct"):
        operator = -(derivative.T @ flux @ derivative)
        operator.flat[:: len(operator) + 1] += k**2
        return _Block(operator, weight, weight, flux)

    # G multiplies ψ′ by −(ln ε)′.
    coupling = derivative.T @ basis.of_slopes.product(moments["ln ε"]) @ derivative
    coupling -= basis.product(moments["ln ε"]) * basis.q_per_um**2
    operator = _te(k, basis, moments).operator + (coupling if form == "published" else -coupling)
    return _Block(operator, None, weight, flux, symmetric=False)


def _above_cut_off(section: Section, block: _Block, with_vectors: bool) -> tuple[Numbers, Numbers]:
    """β² of the guided modes, and their vectors as columns (with no rows unless asked for)."""
    floor = section.cut_off_per_um**2 * (1 + CUT_OFF_MARGIN)
    hermitian = block.symmetric and np.isrealobj(block.operator)
    if hermitian:
        found = linalg.eigh(
            block.operator, block.mass, eigvals_only=not with_vectors, subset_by_value=(floor, np.inf)
        )
    else:
        # The mass matrix is well conditioned, and QR on one matrix is several times faster than QZ on two.
        matrix = block.operator if block.mass is None else np.linalg.solve(block.mass, block.operator)
        found = linalg.eig(matrix, right=with_vectors)
    values, vectors = found if with_vectors else (found, np.zeros((0, found.size)))
    # The flat wave of a uniform medium lies at cut-off, and rounding must not lift it above.
    guided = values.real > floor + 1e-14 * np.abs(values).max(initial=0)
    return values[guided], vectors[:, guided]
