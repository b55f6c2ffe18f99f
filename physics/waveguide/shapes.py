"""The core shapes that have a closed-form Fourier transform, at unit height and unit width."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lumichain.physics.arrays import Floats


@dataclass(frozen=True)
class Shape:
    """`height(x/d)` and its `transform(u d)`.

    `span` is the width, in units of d, that the cell must hold. Beyond `reach` from the centre the
    height is too small to move even a mode at cut-off.
    """

    height: Callable[[Floats], Floats]
    transform: Callable[[Floats], Floats]
    span: float
    reach: float


def _parabola_transform(u: Floats) -> Floats:
    t = np.pi * u
    # sin(t)/t − cos(t) loses its digits as t → 0.
    small = np.abs(t) < 0.03
    safe = np.where(small, 1.0, t)
    return 2 * np.where(small, 1 / 3 - t**2 / 30 + t**4 / 840, (np.sin(safe) / safe - np.cos(safe)) / safe**2)


def _sech2(x: Floats) -> Floats:
    tail = np.exp(-2 * np.abs(x))
    return np.asarray(4 * tail / (1 + tail) ** 2)


def _sech2_transform(u: Floats) -> Floats:
    # 2t/sinh(t) in decaying exponentials, which cannot overflow.
    t = np.maximum(np.pi**2 * np.abs(u), 1e-100)
    return np.asarray(-4 * t * np.exp(-t) / np.expm1(-2 * t))


def _bell(x: Floats) -> Floats:
    return np.exp(-np.pi * x**2)


SHAPES = {
    "step": Shape(lambda x: np.where((x >= -0.5) & (x < 0.5), 1.0, 0.0), np.sinc, span=1, reach=0.5),
    "parabolic": Shape(lambda x: np.maximum(1 - 4 * x**2, 0.0), _parabola_transform, span=1, reach=0.5),
    "gaussian": Shape(_bell, _bell, span=2, reach=3),
    "sech2": Shape(_sech2, _sech2_transform, span=8, reach=13),
}
