"""The guide cut into steps, each with the matrix that carries (ψ, wψ′) across it.

Lengths are in units of 1/k here, so that only n_eff² is left to vary. The matrix of a step is the
exponential of [[a, b], [c, −a]]. That is exact in a uniform layer, and of sixth order elsewhere: the
Magnus scheme on three Gauss nodes. a, b and c are polynomials in n_eff², and are worked out once.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lumichain.physics.arrays import Bools, Complexes, Floats, Ints
from lumichain.physics.errors import LimitError
from lumichain.physics.waveguide.section import Section, subdivide

MAX_STEPS = 30_000

Values: TypeAlias = NDArray[Any]
"""Real or complex, as the permittivities are."""

Polynomial: TypeAlias = list[Values]
"""Coefficients by rising power. The empty list is zero."""

_NODES = 0.5 + math.sqrt(0.15) * np.array([-1, 0, 1])


@dataclass(frozen=True, eq=False)
class Steps:
    """Steps (rows) of several guides (columns). A guide with fewer ends in steps of no width.

    The polynomials are in n_eff² less the `origin` that they were made with.
    """

    a: Polynomial
    b: Polynomial
    c: Polynomial
    uniform: Bools

    @classmethod
    def across(
        cls,
        sections: Sequence[Section],
        cuts: Sequence[tuple[Floats, Floats]],
        polarization: str,
        origin: Floats | None = None,
    ) -> "Steps":
        """From the starts and widths in `cuts`. With an `origin`, any loss is left out."""
        shape = max(starts.size for starts, _ in cuts), len(sections)
        widths, nodes = np.zeros(shape), np.ones((3, *shape), dtype=np.complex128)
        for column, (section, (starts, sizes)) in enumerate(zip(sections, cuts, strict=True)):
            widths[: sizes.size, column] = section.k * sizes
            x = starts + sizes * _NODES[:, None]
            nodes[:, : sizes.size, column] = section.inside(x.ravel()).reshape(x.shape)
        values: Values = nodes if origin is None else nodes.real
        inverse_weight = values if polarization == "TM" else np.ones(values.shape)
        slope = widths / inverse_weight
        level = slope * ((0 if origin is None else origin) - values)
        uniform = (values == values[1]).all(axis=0) & (widths > 0)
        return cls(*_magnus([widths * inverse_weight], [level, slope]), uniform)

    def mirrored(self) -> "Steps":
        """The same steps, taken from right to left."""
        a, b, c = ([term[::-1] for term in entry] for entry in (self.a, self.b, self.c))
        return Steps([-term for term in a], b, c, self.uniform[::-1])

    def at(self, rows: slice, columns: Ints, x: Values) -> list[Values]:
        """a, b and c, each (rows, len(x)), for the guide in `columns` that belongs to each x."""
        return [_evaluate(entry, rows, columns, x) for entry in (self.a, self.b, self.c)]

    def slopes_at(self, rows: slice, columns: Ints, x: Values) -> list[Values]:
        """Their derivatives by x."""
        entries = (self.a, self.b, self.c)
        slopes = ([power * term[rows] for power, term in enumerate(entry) if power] for entry in entries)
        return [_evaluate(entry, slice(None), columns, x) for entry in slopes]


def shooting_steps(section: Section) -> tuple[Floats, Floats]:
    """Steps under half a wave long, so that none holds two zeros, and shorter where ε varies."""
    real = section.probes.real
    rate = section.k * np.sqrt(np.maximum(real.max(axis=1) - max(section.cladding, 0), 0))
    span = real.max(initial=section.cladding) - real.min(initial=section.cladding)
    return _cut(section, rate / 2.5, span, 0)


def complex_steps(section: Section, span: float, radius: float) -> tuple[Floats, Floats]:
    """Whole layers, and where ε varies, steps that are accurate for |n_eff² − ε| up to `span`.

    They are also short enough to bring in no false root up to |n_eff²| = `radius`.
    """
    return _cut(section, 0, span, section.k * math.sqrt(radius) / 6)


def left_half(starts: Floats, widths: Floats) -> tuple[Floats, Floats]:
    """The steps up to the middle of a symmetric guide."""
    half = (starts.size + 1) // 2
    kept = widths[:half].copy()
    kept[starts.size // 2 :] /= 2
    return starts[:half], kept


def cosh_and_sinhc(angle: Complexes) -> tuple[Complexes, Complexes]:
    """cosh θ and sinh(θ)/θ."""
    angle = np.where(angle == 0, 1e-100, angle)
    return np.cosh(angle), np.sinh(angle) / angle


def _cut(
    section: Section, uniform_per_um: Floats | float, span: float, least: float
) -> tuple[Floats, Floats]:
    widths = np.diff(section.edges_um)
    share = section.variation / (section.contrast or 1)
    phase = np.minimum(0.15 / np.maximum(share, 1e-12) ** (1 / 6), 2.0)
    graded_per_um = np.maximum(section.k * math.sqrt(span) / phase, least)
    parts = np.floor(widths * np.where(share > 1e-13, graded_per_um, uniform_per_um)) + 1
    if parts.sum() > MAX_STEPS:
        raise LimitError(
            f"The guide must take at most {MAX_STEPS:,} steps to integrate, and this one takes "
            f"{parts.sum():.3g}. Make it thinner or the wavelength longer."
        )
    return subdivide(section.edges_um[:-1], widths, parts.astype(np.int64))


def _evaluate(polynomial: Polynomial, rows: slice, columns: Ints, x: Values) -> Values:
    if not polynomial:
        return np.zeros((1, 1))
    *lower, total = (term[rows] if term.shape[1] == 1 else term[rows][:, columns] for term in polynomial)
    for term in lower[::-1]:
        total = total * x + term
    return total


def _magnus(upper: Polynomial, lower: Polynomial) -> tuple[Polynomial, Polynomial, Polynomial]:
    """The exponent of a step, from the off-diagonal entries of h·A at its three nodes."""
    (b1, b2, b3), (c1, c2, c3) = (
        (
            [term[1] for term in entry],
            _mix((math.sqrt(15) / 3, [term[2] - term[0] for term in entry])),
            _mix((10 / 3, [term[2] - 2 * term[1] + term[0] for term in entry])),
        )
        for entry in (upper, lower)
    )
    twist = _cross(b1, c2, b2, c1)
    inner = _commutator(([], b1, c1), (twist, _mix((2, b3)), _mix((2, c3))))
    outer = _commutator(
        (twist, _mix((-20, b1), (-1, b3)), _mix((-20, c1), (-1, c3))),
        (_mix((-1 / 60, inner[0])), _mix((1, b2), (-1 / 60, inner[1])), _mix((1, c2), (-1 / 60, inner[2]))),
    )
    b, c = (
        _mix((1, first), (1 / 12, third), (1 / 240, rest))
        for first, third, rest in ((b1, b3, outer[1]), (c1, c3, outer[2]))
    )
    return _mix((1 / 240, outer[0])), b, c


def _commutator(x: Sequence[Polynomial], y: Sequence[Polynomial]) -> tuple[Polynomial, ...]:
    return (
        _cross(x[1], y[2], y[1], x[2]),
        _mix((2, _cross(x[0], y[1], y[0], x[1]))),
        _mix((2, _cross(x[2], y[0], y[2], x[0]))),
    )


def _cross(p: Polynomial, q: Polynomial, r: Polynomial, s: Polynomial) -> Polynomial:
    """pq − rs."""
    return _mix(
        *(
            (sign, [np.zeros_like(one)] * power + [one * other for other in second])
            for sign, first, second in ((1, p, q), (-1, r, s))
            for power, one in enumerate(first)
        )
    )


def _mix(*parts: tuple[float, Polynomial]) -> Polynomial:
    """A weighted sum, without the leading terms that vanish."""
    total: Polynomial = []
    for weight, polynomial in parts:
        for power, term in enumerate(polynomial):
            if power < len(total):
                total[power] = total[power] + weight * term
            else:
                total.append(weight * term)
    while total and not total[-1].any():
        total.pop()
    return total
