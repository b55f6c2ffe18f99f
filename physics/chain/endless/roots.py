"""The complex roots q of det M(q) = 0, at all wavelengths together.

There are several. One often clings to the light line: it hardly decays, but a source hardly excites it either.
So every root within reach is found, and the one kept is the one that an end beam makes strongest a few spheres
away. The answer at a wavelength then does not depend on where a scan began.

A damped root that meets the light line passes through the cut of the lattice sums onto their next sheet, while
the wave on the chain goes on much as before. The search therefore follows roots some way beyond the cut.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from lumichain.physics.arrays import Bools, Complexes, Floats, Ints, Progress
from lumichain.physics.chain.endless.polylog import folded
from lumichain.physics.chain.endless.system import BlochSystem, inverse

_JUDGED_AT_SPHERES = 5
_CLOSEST = 1e-9
"""A root any closer to the light line is the light line itself."""
_DEEPEST, _DEEPEST_MULTIPOLES = 1e3, 12.0
_BEYOND_CUT = math.radians(75)
"""How far past the cut a root is followed, as an angle round the light line. Its weight fades to 0 there."""
_STEPS = 40
_PHASE_SEEDS = (np.arange(-5, 7, 2) - 0.3) * (math.pi / 6) + 0.15j
_OFFSET_SEEDS = np.array([0.03 + 0.003j, -0.03 + 0.003j, 1 + 2j, -1 + 2j, 2 + 4.5j, -2 + 4.5j])
_MULTIPOLE_SEEDS = np.concatenate(
    [(np.arange(-5, 7, 2) + 0.6) * (math.pi / 6) + 0.03j, (np.arange(-2, 4, 2) + 0.9) * (math.pi / 3) + 0.7j]
)
"""Further phases to start from, since multipoles have more roots."""


@dataclass(frozen=True, eq=False)
class Roots:
    """q − kd and its sheet, shape (points,). `amplitude` has shape (points, 2), and is 0 where there is no root.

    It is the current that an end beam gives the wave e^{iqj} at the driven sphere, and the same for e^{−iqj}.
    """

    offset: Complexes
    sheet: Ints
    amplitude: Floats

    def __getitem__(self, index: Ints | Bools | slice) -> Roots:
        return Roots(self.offset[index], self.sheet[index], self.amplitude[index])

    @property
    def found(self) -> Bools:
        return self.amplitude[:, 0] > 0

    @property
    def undamped(self) -> Bools:
        """Whether Im q is only rounding error."""
        return np.abs(self.offset.imag) <= 1e-12 * np.clip(self.amplitude[:, 0], 1e-3, 1)


def strongest(system: BlochSystem, progress: Progress | None = None) -> Roots:
    """The root at each wavelength that is strongest a few spheres from an end beam."""
    x = system.x
    phases = _PHASE_SEEDS if system.lmax is None else np.concatenate([_PHASE_SEEDS, _MULTIPOLE_SEEDS])
    seeds = np.hstack([phases - x[:, None], np.tile(_OFFSET_SEEDS, (x.size, 1))])
    row = np.repeat(np.arange(x.size), seeds.shape[1])
    roots = refine(system, row, seeds.ravel(), np.zeros(row.size, np.int64), progress)
    amplitude = roots.amplitude[:, 0].copy()
    if system.lmax is not None:
        # Electric and magnetic dipoles together send more light one way than the other.
        free = np.flatnonzero(roots.found & roots.undamped)
        backwards = free[phase_slope(system, row[free], roots[free]).real < 0]
        amplitude[backwards] = roots.amplitude[backwards, 1]
    weight = np.cos(math.pi / 2 * _past_cut(roots.offset, roots.sheet) / _BEYOND_CUT) ** 2
    strength = np.log(np.maximum(amplitude * weight, 1e-300)) - _JUDGED_AT_SPHERES * roots.offset.imag
    best = np.where(roots.found, strength, -np.inf).reshape(seeds.shape).argmax(axis=1)
    return roots[best + seeds.shape[1] * np.arange(x.size)]


def follow(system: BlochSystem, row: Ints, roots: Roots) -> tuple[Roots, Complexes]:
    """Where `roots` lead in `system`, and by how much q moves: NaN if either is missing."""
    led = refine(system, row, np.where(roots.found, roots.offset, 0), roots.sheet)
    return led, shift(system.x[row], roots, led)


def shift(x: Floats, old: Roots, new: Roots) -> Complexes:
    """The change of q. An undamped root may have been found as q or as −q."""
    direct, mirrored = folded(new.offset - old.offset), folded(-2 * x - new.offset - old.offset)
    change = np.where((old.undamped | new.undamped) & (np.abs(mirrored) < np.abs(direct)), mirrored, direct)
    return np.where(old.found & new.found, change, complex(math.nan, math.nan))


def refine(
    system: BlochSystem, row: Ints, seeds: Complexes, sheets: Ints, progress: Progress | None = None
) -> Roots:
    """The root that each seed q − kd leads to, by Newton's method. A seed of 0 is skipped.

    The steps are taken in ln(q − kd), in which the sums are smooth right up to the light line.
    """
    offset, sheet, amplitude = folded(seeds), sheets.copy(), np.zeros((seeds.size, 2))
    deepest = _DEEPEST if system.lmax is None else _DEEPEST_MULTIPOLES
    active = np.flatnonzero(system.response.any(axis=1)[row] & (offset != 0))
    for turn in range(_STEPS):
        if not active.size:
            break
        at = offset[active]
        rate, current = np.empty(at.size, np.complex128), np.empty((at.size, 2), np.complex128)
        for piece in system.pieces(at.size):
            here = active[piece]
            matrix, slope = system.matrices(row[here], at[piece], sheet[here])
            inverted = inverse(matrix)
            # This is d ln det M / dq, which tends to 1/(q − root).
            rate[piece] = np.einsum("pij,pji->p", inverted, slope)
            current[piece] = np.einsum("pj,pjk->pk", inverted[:, 0], system.beams[row[here]])
            if progress is not None:
                progress(1 - 0.85**turn)
        alive = np.abs(rate * at) > 1e-250
        step = -np.reciprocal(np.where(alive, rate * at, 1))
        settled = alive & (np.abs(step) < 1e-9)
        amplitude[active[settled]] = np.maximum(np.abs(current[settled] / rate[settled, None]), 1e-300)
        at, sheet[active] = _stepped(system.x[row[active]], at, sheet[active], step)
        offset[active] = at
        active = active[alive & ~settled & (np.abs(at) > _CLOSEST) & (np.abs(at) < deepest)]
    # Of an undamped pair ±q, the one nearer to this light line can be followed as the light line moves.
    mirrored = folded(-2 * system.x[row] - offset)
    turn_round = Roots(offset, sheet, amplitude).undamped & (np.abs(mirrored) < np.abs(offset))
    offset[turn_round], amplitude[turn_round] = mirrored[turn_round], amplitude[turn_round, ::-1]
    return Roots(offset, sheet, amplitude)


def _stepped(x: Floats, at: Complexes, sheet: Ints, step: Complexes) -> tuple[Complexes, Ints]:
    # Long strides are safe only straight towards the light line or away from it.
    stride = np.maximum(1, -np.log(np.abs(at)))
    new = at * np.exp(step / np.maximum(1, np.hypot(step.real / stride, step.imag / 0.7)))
    crossed = np.where(new.imag > 0, (new.real < 0).astype(np.int64) - (at.real < 0), 0)
    sheet = sheet + crossed
    # The roots come in pairs ±q, so a step below the real axis is mirrored back above it.
    below = new.imag < -1e-12 * np.abs(new)
    kept = ~below & (np.abs(new.real) < math.pi) & (_past_cut(new, sheet) < _BEYOND_CUT)
    return folded(np.where(below, -2 * x - new, new)), np.where(kept, sheet, 0)


def _past_cut(offset: Complexes, sheet: Ints) -> Floats:
    return np.where(sheet == 0, 0, np.arctan2(np.abs(offset.real), offset.imag))


def phase_slope(system: BlochSystem, row: Ints, roots: Roots) -> Complexes:
    """dq/d(kd) of roots that exist, by differentiating det M = 0 at a fixed distance from the light line."""
    limits = system.chain.material.range_nm
    lower, upper = (system.at(np.clip(system.wavelength * (1 + step), *limits)) for step in (1e-6, -1e-6))
    slopes = np.empty(row.size, np.complex128)
    for piece in system.pieces(row.size):
        place = row[piece], roots.offset[piece], roots.sheet[piece]
        matrix, along_q = system.matrices(*place)
        change = upper.matrices(*place, slope=False)[0] - lower.matrices(*place, slope=False)[0]
        by_x, by_q = np.einsum("pij,kpji->kp", inverse(matrix), [change, along_q])
        slopes[piece] = 1 - by_x / by_q / np.maximum((upper.x - lower.x)[row[piece]], 1e-300)
    return slopes


def branches(system: BlochSystem, roots: Roots) -> Ints:
    """Count a new branch unless the roots at two neighbouring wavelengths lead to each other.

    One way is not enough: a root that has vanished leads to whichever is left.
    """
    earlier = np.arange(system.x.size - 1)
    start, end = np.concatenate([earlier, earlier + 1]), np.concatenate([earlier + 1, earlier])
    led, _ = follow(system, end, roots[start])
    same = (np.abs(shift(system.x[end], led, roots[end])) < 1e-6).reshape(2, -1).all(axis=0)
    return np.cumsum(np.concatenate([[False], ~same]))[: system.x.size]
