"""Reflection and transmission of finite stacks."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lumichain.physics import checks
from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.errors import InputError, LimitError
from lumichain.physics.lattice.cells import SIZES, Cell, Index, Superlattice, checked_index, optical_layer

MAX_LAYERS = 10_001
MAX_WORK = 200_000_000
"""Layers times points."""
_OFF_THE_BARRIER_EV = 1e-9


@dataclass(frozen=True, eq=False)
class Spectrum:
    """`reflection` and `transmission` are complex amplitudes; the other three are shares of the power."""

    at: Floats
    reflection: Complexes
    transmission: Complexes
    reflectance: Floats
    transmittance: Floats

    @property
    def absorptance(self) -> Floats:
        return 1 - self.reflectance - self.transmittance


def spectrum(
    cell: Cell, at: ArrayLike, layers: int, outside: float | None = None, half_ends: bool = False
) -> Spectrum:
    """A stack A B A … of `layers` layers, in a medium of Y = `outside`; by default that of B, less its loss.

    With `half_ends` the first and last layers have half their thickness: eighth-wave in a quarter-wave stack.

    >>> from lumichain.physics.lattice import Normalised
    >>> round(float(spectrum(Normalised(1, 2.7), 0.5, layers=15).transmittance), 6)
    0.666564
    """
    values = cell.checked(at)
    count = _checked_size(layers, values.size)
    nudged = values
    if isinstance(cell, Superlattice):
        # Y vanishes at the barrier's top and at the well's floor, where the recursion would be 0/0.
        for level in (0, cell.height_ev):
            nudged = np.where(
                np.abs(nudged - level) < _OFF_THE_BARRIER_EV, level + _OFF_THE_BARRIER_EV, nudged
            )
    pair = cell.layers(nudged)
    if outside is None:
        medium = pair[1].admittance.real.astype(np.complex128)
    else:
        medium = np.full(
            values.shape, complex(checks.real("outside", checks.positive("outside", outside), *SIZES))
        )
    whole = [np.exp(1j * layer.phase) for layer in pair]
    ends = [np.exp(0.5j * layer.phase) for layer in pair] if half_ends else whole
    backwards = (
        (pair[i % 2].admittance, (ends if i in (0, count - 1) else whole)[i % 2])
        for i in reversed(range(count))
    )
    return _recur(values, medium, backwards, medium)


def optical_stack(
    layers: Sequence[tuple[Index, float]], wavelength_um: ArrayLike, entrance: Index = 1.0, exit: Index = 1.0
) -> Spectrum:
    """Light at normal incidence on any `layers` of (index, thickness_um). The entrance must be lossless.

    >>> round(float(optical_stack([(1.5**0.5, 0.25 / 1.5**0.5)], 1.0, exit=1.5).reflectance), 12)
    0.0
    """
    wavelength = checks.positive_array("wavelength_um", wavelength_um)
    _checked_size(max(len(layers), 1), wavelength.size)
    try:
        pairs = [(index, thickness) for index, thickness in layers]
    except (TypeError, ValueError):
        raise InputError(
            f"layers must be pairs of (index, thickness_um), got {checks.shown(layers)}."
        ) from None
    cleaned = [
        (checked_index("A layer's index", n), checks.real("A layer's thickness_um", d, 0, 1e9))
        for n, d in pairs
    ]
    front, back = (
        optical_layer(checked_index(name, index), 0, wavelength).admittance
        for name, index in (("entrance", entrance), ("exit", exit))
    )
    sheets = (optical_layer(index, thickness, wavelength) for index, thickness in reversed(cleaned))
    return _recur(wavelength, front, ((sheet.admittance, np.exp(1j * sheet.phase)) for sheet in sheets), back)


def _checked_size(layers: int, points: int) -> int:
    count = checks.integer("layers", layers, 1, MAX_LAYERS)
    if count * points > MAX_WORK:
        raise LimitError(f"Layers times points must be at most {MAX_WORK:,}, got {count * points:,}.")
    return count


def _recur(
    at: Floats, front: Complexes, backwards: Iterable[tuple[Complexes, Complexes]], back: Complexes
) -> Spectrum:
    """Add one face at a time, from the exit. Each layer gives Y and exp(iφ), which is at most 1 in size,
    so unlike a product of matrices this cannot overflow."""
    if (front.imag != 0).any() or (front.real <= 0).any():
        raise InputError("The wave must arrive through a medium that carries it without loss.")
    reflection, transmission = np.zeros(at.shape, np.complex128), np.ones(at.shape, np.complex128)
    behind = back
    for admittance, advance in itertools.chain(backwards, [(front, np.ones_like(front))]):
        face = (admittance - behind) / (admittance + behind)
        echoes = advance / (1 + face * reflection)
        reflection, transmission = (face + reflection) * echoes * advance, (1 + face) * transmission * echoes
        behind = admittance
    power = np.abs(transmission) ** 2 * back.real / front.real
    return Spectrum(at, reflection, transmission, np.abs(reflection) ** 2, power)
