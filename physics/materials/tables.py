"""Tabulated n and k, and their interpolation."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self, TypeAlias, get_args

import numpy as np

from lumichain.physics import checks
from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.materials.formulas import Formula

Interpolation: TypeAlias = Literal["linear", "pchip", "spline"]
Axis: TypeAlias = Literal["energy", "wavelength"]
INTERPOLATIONS: tuple[Interpolation, ...] = get_args(Interpolation)
AXES: tuple[Axis, ...] = get_args(Axis)

# Rows closer than this are one wavelength: their reciprocals might not differ at all.
_SAME_WAVELENGTH = 1e-12


@dataclass(frozen=True, repr=False)
class Table:
    """n or k at strictly rising wavelengths. Bytes, unlike arrays, are immutable and keep their hash."""

    packed_wavelengths: bytes
    packed_values: bytes

    @classmethod
    def of(cls, wavelength_nm: Floats, values: Floats) -> Self:
        """From rows in any order. Values at a repeated wavelength are averaged."""
        order = np.argsort(wavelength_nm, kind="stable")
        wavelength_nm, values = wavelength_nm[order], values[order]
        starts = np.flatnonzero(np.diff(wavelength_nm, prepend=0) > _SAME_WAVELENGTH * wavelength_nm)
        means = np.add.reduceat(values, starts) / np.diff(starts, append=values.size)
        # Adding 0 turns −0 into 0, which has other bytes and the other side of a branch cut.
        return cls(wavelength_nm[starts].astype("<f8").tobytes(), (means + 0.0).astype("<f8").tobytes())

    @property
    def wavelength_nm(self) -> Floats:
        return np.frombuffer(self.packed_wavelengths, "<f8")

    @property
    def values(self) -> Floats:
        return np.frombuffer(self.packed_values, "<f8")

    @property
    def range_nm(self) -> tuple[float, float]:
        return float(self.wavelength_nm[0]), float(self.wavelength_nm[-1])

    def interpolant(self, interpolation: Interpolation, axis: Axis) -> Callable[[Floats], Floats]:
        # −1/λ is photon energy up to a factor, and it rises with the rows.
        def coordinate(wavelength_nm: Floats) -> Floats:
            return -1 / wavelength_nm if axis == "energy" else wavelength_nm

        # np.interp copies a read-only array at every call, so copy it once here.
        nodes, values = np.array(coordinate(self.wavelength_nm)), self.values.copy()
        if interpolation == "linear" or values.size < 3:
            return lambda wavelength_nm: np.interp(coordinate(wavelength_nm), nodes, values)
        # Imported here because it takes longer than all the rest of this package.
        from scipy.interpolate import CubicSpline, PchipInterpolator

        curve = (PchipInterpolator if interpolation == "pchip" else CubicSpline)(nodes, values)
        # A spline can swing below zero beside an absorption edge, which would be gain.
        return lambda wavelength_nm: np.maximum(curve(coordinate(wavelength_nm)), 0.0)


@dataclass(frozen=True)
class OpticalConstants:
    """ε = (n + ik)² where both n and k are known. Without a table of k, k is 0."""

    n: Table | Formula
    k: Table | None
    interpolation: Interpolation = "linear"
    axis: Axis = "energy"

    def __post_init__(self) -> None:
        checks.choice("interpolation", self.interpolation, INTERPOLATIONS)
        checks.choice("axis", self.axis, AXES)

    @cached_property
    def range_nm(self) -> tuple[float, float]:
        return common_range(self.n.range_nm, (self.k or self.n).range_nm)

    @cached_property
    def _n(self) -> Callable[[Floats], Floats | Complexes]:
        if isinstance(self.n, Formula):
            return self.n.index
        return self.n.interpolant(self.interpolation, self.axis)

    @cached_property
    def _k(self) -> Callable[[Floats], Floats]:
        return np.zeros_like if self.k is None else self.k.interpolant(self.interpolation, self.axis)

    def permittivity(self, wavelength_nm: Floats) -> Complexes:
        return np.asarray((self._n(wavelength_nm) + 1j * self._k(wavelength_nm)) ** 2, dtype=np.complex128)

    def __reduce__(self) -> tuple[type[Self], tuple[object, ...]]:
        # Leaves the cached interpolants behind.
        return type(self), (self.n, self.k, self.interpolation, self.axis)


def common_range(first: tuple[float, float], second: tuple[float, float]) -> tuple[float, float]:
    """The overlap of two ranges; its ends are in the wrong order if there is none."""
    return max(first[0], second[0]), min(first[1], second[1])
