"""Bessel and Hankel functions of high order, as ratios and logarithms.

H_n overflows and J_n underflows at the orders that a thin neck needs, in SciPy's scaled forms too.
The ratios of neighbouring orders stay of moderate size, and only their products are ever wanted.
"""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias, TypeVar

import numpy as np
from scipy import special

from lumichain.physics.arrays import Complexes

Kind: TypeAlias = Literal["J", "H"]
Argument = TypeVar("Argument", complex, Complexes)
_FEW = 16


def ratios(kind: Kind, z: Argument, order: int) -> Complexes:
    """Z_{n+1}(z)/Z_n(z) for n = 0…order along the first axis; z ≠ 0 and Im z ≥ 0.

    Each recurrence runs in its stable direction. A plain number is much faster than an array of one.
    """
    if kind == "H":
        first = special.hankel1e(1, z) / special.hankel1e(0, z)
        found = [complex(first) if isinstance(z, complex) else first]
        step = 2 / z
        for n in range(1, order + 1):
            found.append(n * step - 1 / found[-1])
        return np.array(found)
    # Far below rounding, but it keeps the divisor from being exactly 0 at a real zero of J_n.
    inverse = 2 / (z * (1 + 1e-40j))
    ratio, largest = 0 * z, abs(z) if isinstance(z, complex) else np.abs(z).max()
    # Each step down shrinks the error of the start by the square of a ratio, about |z|/2n where that is small.
    shrink = 0.55 * largest / (order + 1)
    lead = 40 if shrink > 0.3 else 3 + math.ceil(-20 / math.log(max(shrink, 1e-300)))
    for n in range(lead + max(order, int(1.2 * largest)), order + 1, -1):
        ratio = 1 / (n * inverse - ratio)
    found = []
    for n in range(order + 1, 0, -1):
        found.append(ratio := 1 / (n * inverse - ratio))
    return np.array(found[::-1])


def log_first(kind: Kind, z: complex | Complexes, first_ratio: Complexes) -> Complexes:
    """ln Z₀(z), consistent with the ratio Z₁/Z₀ that `ratios` gave."""
    if kind == "H":
        return np.asarray(np.log(special.hankel1e(0, z)) + 1j * z)
    # Near a zero of J₀ the ratio's rounding error is large; going through J₁ cancels it.
    near_zero = np.abs(first_ratio) > 1
    scaled = special.jve(near_zero.astype(int), z) / np.where(near_zero, first_ratio, 1)
    return np.asarray(np.log(scaled) + np.abs(np.asarray(z).imag))


@dataclass(frozen=True, eq=False)
class Table:
    """Orders 0…N of one function, along the last axis after those of its arguments: Z_{n+1}/Z_n, ln Z_n and Z_n′/Z_n."""

    ratio: Complexes
    log: Complexes
    slope: Complexes

    @classmethod
    def of(cls, kind: Kind, z: complex | Complexes, order: int) -> "Table":
        arguments = np.asarray(z, dtype=np.complex128)
        flat = arguments.ravel()
        if flat.size <= _FEW:
            ratio = np.array([ratios(kind, each, order) for each in flat.tolist()])
        else:
            ratio = np.ascontiguousarray(ratios(kind, flat, order).T)
        steps = np.empty_like(ratio)
        steps[:, 0] = log_first(kind, flat, ratio[:, 0])
        # Several times faster than the complex logarithm.
        steps.real[:, 1:], steps.imag[:, 1:] = np.log(np.abs(ratio[:, :-1])), np.angle(ratio[:, :-1])
        parts = ratio, steps.cumsum(axis=1), np.arange(order + 1) * (1 / flat[:, None]) - ratio
        return cls(*(part.reshape(*arguments.shape, -1) for part in parts))
