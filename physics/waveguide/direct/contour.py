"""Every zero of an analytic function in a rectangle, for many functions at once.

The turns of F along the border count the zeros inside (the argument principle). A rectangle is cut
up until each piece holds one zero, which Newton's method must then find inside that piece. So none is
missed and none is found twice. Zeros that rounding cannot part come back as one point, repeated.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from lumichain.physics.arrays import Bools, Complexes, Floats, Ints
from lumichain.physics.errors import ConvergenceError

Function: TypeAlias = Callable[[Ints, Complexes], tuple[Complexes, Complexes]]
"""From the numbers of functions and a point for each, ln F and F′/F."""

_EPS = float(np.finfo(float).eps)
_MOST_SEGMENTS = 400_000


@dataclass(frozen=True, eq=False)
class Boxes:
    """Rectangles from the corner `low` to the corner `high`, each for the function numbered `problem`."""

    problem: Ints
    low: Complexes
    high: Complexes

    def __getitem__(self, which: Ints | Bools) -> "Boxes":
        return Boxes(self.problem[which], self.low[which], self.high[which])

    def nearest(self, points: Complexes) -> Complexes:
        """The point of each box that is nearest to its own in `points`."""
        real = np.clip(points.real, self.low.real, self.high.real)
        return np.asarray(real + 1j * np.clip(points.imag, self.low.imag, self.high.imag))


@dataclass(frozen=True, eq=False)
class Census:
    """The zeros in each box: their `count`, which is −1 if one lies on the border, `mean` and `variance`."""

    count: Ints
    mean: Complexes
    variance: Complexes

    def __getitem__(self, which: Ints | Bools) -> "Census":
        return Census(self.count[which], self.mean[which], self.variance[which])


@dataclass(frozen=True, eq=False)
class Zeros:
    problem: Ints
    point: Complexes
    error: Floats


def census(function: Function, boxes: Boxes, samples: int = 4) -> Census:
    """Follow ln F round each box, from `samples` points a side, adding more until it is smooth."""
    size = boxes.problem.size
    low, high, centre = boxes.low, boxes.high, (boxes.low + boxes.high) / 2
    corners = np.stack([low, high.real + 1j * low.imag, high, low.real + 1j * high.imag, low], axis=1)
    shares = np.arange(samples) / samples
    points: Complexes = np.reshape(corners[:, :4, None] + np.diff(corners)[:, :, None] * shares, (size, -1))
    owner = np.arange(size)
    # Each row is a path, with u, ln F and F′/F along the first axis.
    paths = _sampled(function, boxes.problem, points)
    paths = np.concatenate([paths, paths[:, :, :1]], axis=2)
    moments, blocked = np.zeros((3, size), dtype=np.complex128), np.zeros(size, dtype=bool)
    while owner.size:
        owner = np.repeat(owner, paths.shape[2] - 1)
        starts, stops = paths[:, :, :-1].reshape(3, -1), paths[:, :, 1:].reshape(3, -1)
        step, change, bend = stops - starts
        # The slopes say how many whole turns the phase has made. They also give away a pair of zeros
        # beside the path, whose full turn the phase alone would hide.
        expected = (starts[2] + stops[2]) / 2 * step
        change = change + 2j * np.pi * np.round((expected - change).imag / (2 * np.pi))
        smooth = (np.abs(bend * step) < 0.7) & (np.abs(change - expected) < 0.1)
        middle, lean = (starts[0] + stops[0]) / 2 - centre[owner], bend * step**2 / 12
        terms = change, middle * change + lean, (middle**2 + step**2 / 12) * change + 2 * middle * lean
        for total, term in zip(moments, terms, strict=True):
            np.add.at(total, owner[smooth], term[smooth])
        blocked[owner[~smooth & (np.abs(step) <= 4 * _EPS * np.abs(starts[0]) + 1e-20)]] = True
        # Where F is lost in noise, every piece of a rough segment is rough again.
        blocked |= np.bincount(owner[~smooth], minlength=size) > 100 * samples + 2000
        rough = ~smooth & ~blocked[owner]
        if np.count_nonzero(rough) > _MOST_SEGMENTS:
            raise ConvergenceError("The direct solver could not follow the phase round its contour.")
        owner, starts, stops = owner[rough], starts[:, rough, None], stops[:, rough, None]
        if owner.size:
            parts = 8 if owner.size < 64 else 3
            points = starts[0] + (stops[0] - starts[0]) * np.arange(1, parts) / parts
            paths = np.concatenate([starts, _sampled(function, boxes.problem[owner], points), stops], axis=2)
    moments /= 2j * np.pi
    count = np.where(blocked, -1, np.round(moments[0].real)).astype(np.int64)
    mean, square = moments[1:] / np.maximum(count, 1)
    return Census(count, centre + mean, square - mean**2)


def newton(function: Function, boxes: Boxes, starts: Complexes) -> tuple[Complexes, Floats]:
    """A zero in each box and the last step towards it, which is infinite if none was reached."""
    points, errors = boxes.nearest(starts), np.full(starts.size, np.inf)
    active, before = np.arange(starts.size), np.full(starts.size, np.inf)
    longest = np.zeros(starts.size)
    for _ in range(14):
        if not active.size:
            break
        step = -1 / (function(boxes.problem[active], points[active])[1] + 1e-300)
        moved, size = points[active] + step, np.abs(step)
        points[active] = boxes[active].nearest(moved)
        inside = points[active] == moved
        scale = np.maximum(np.abs(moved), 1)
        longest[active] = np.maximum(longest[active], size)
        # Either the step is a rounding error, or it has shrunk to the noise in F and shrinks no more.
        tiny = size < np.clip(1e-3 * longest[active], 1e-13 * scale, 1e-6 * scale)
        done = inside & ((size < 2 * _EPS * scale) | (tiny & (size > 0.9 * before)))
        errors[active[done]] = size[done]
        going = ~done & (inside | (size < 0.8 * before))
        active, before = active[going], size[going]
    return points, errors


def zeros(function: Function, boxes: Boxes, found: Census) -> Zeros:
    """The zeros that a census has counted."""
    results = [(boxes.problem[:0], boxes.low[:0], boxes.low.real[:0])]
    tries = np.zeros(boxes.problem.size, dtype=np.int64)
    for _ in range(200):
        left = found.count > 0
        single = np.flatnonzero((found.count == 1) & (tries == 0))
        points, errors = newton(function, boxes[single], found.mean[single])
        reached = np.isfinite(errors)
        results.append((boxes.problem[single][reached], points[reached], errors[reached]))
        left[single[reached]] = False

        size, scale = np.abs(boxes.high - boxes.low), np.maximum(np.abs(boxes.low), 1)
        blurred = left & ((size < 32 * _EPS * scale) | ((tries > 2) & (size < 1e-6 * scale)))
        which = np.repeat(np.flatnonzero(blurred), found.count[blurred])
        results.append((boxes.problem[which], boxes[which].nearest(found.mean[which]), size[which]))
        left &= ~blurred
        if not left.any():
            return Zeros(*map(np.concatenate, zip(*results, strict=True)))
        if tries.max() > 6:
            break
        boxes, found, tries = _divide(function, boxes[left], found[left], tries[left])
    raise ConvergenceError("The direct solver could not locate every mode that it counted.")


def _divide(function: Function, boxes: Boxes, found: Census, tries: Ints) -> tuple[Boxes, Census, Ints]:
    """Four pieces of each box. A box whose pieces do not add up to its count stays, for another try."""
    span = boxes.high - boxes.low
    wide = span.real >= span.imag

    def along(values: Complexes) -> Floats:
        return np.where(wide, values.real, values.imag)

    # Two cuts close in on the mean, which parts a crowd or zooms in on a cluster. The third makes
    # sure of some progress. The odd shares keep them off any line of symmetry.
    length = along(span)
    mean = np.clip(along(found.mean - boxes.low) / length, 0, 1)
    reach = np.clip(0.6 * np.sqrt(np.abs(found.variance)) / length, 0.0137, 0.23) * (1 + 0.31 * tries)
    lower = np.where(mean > 1.5 * reach, mean - reach, mean + 2.9 * reach)
    upper = np.where(mean < 1 - 1.5 * reach, mean + 1.07 * reach, mean - 3.1 * reach)
    shares = np.sort(np.clip([lower, upper, 0.4713 + 0.029 * tries], 0.003, 0.997), axis=0)
    cuts = np.vstack([along(boxes.low), along(boxes.low) + shares * length, along(boxes.high)])
    low, high = (
        np.where(wide, ends + 1j * corner.imag, corner.real + 1j * ends).ravel()
        for ends, corner in ((cuts[:-1], boxes.low), (cuts[1:], boxes.high))
    )
    pieces = Boxes(np.tile(boxes.problem, 4), low, high)
    within = census(function, pieces)
    counts = within.count.reshape(4, -1)
    failed = (counts < 0).any(axis=0) | (counts.sum(axis=0) != found.count)
    kept = np.append(np.tile(~failed, 4) & (within.count > 0), failed)

    def joined(new: object, old: object) -> list[Any]:
        return [np.append(*pair)[kept] for pair in zip(vars(new).values(), vars(old).values(), strict=True)]

    tries = np.append(np.zeros(low.size, dtype=np.int64), tries + 1)[kept]
    return Boxes(*joined(pieces, boxes)), Census(*joined(within, found)), tries


def _sampled(function: Function, problems: Ints, points: Complexes) -> Complexes:
    values = function(np.repeat(problems, points.shape[1]), points.ravel())
    return np.stack([points, *(value.reshape(points.shape) for value in values)])
