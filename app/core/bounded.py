"""Sheets that fit a budget of memory: a curve that is too long keeps its ends and its extremes."""

from __future__ import annotations

import copy
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from lumichain.app.core import decimate
from lumichain.app.core.sheet import Curve, Frames, Sheet
from lumichain.physics.arrays import Floats

SHEET_BYTES = 4 * 2**20
"""What the curves of a view on a server, or of a pin, may hold."""
_LEAST_POINTS = 2 * decimate.MAX_POINTS


def bounded(sheet: Sheet, budget: int = SHEET_BYTES) -> Sheet:
    """`sheet`, with about `budget` bytes in its curves at most. It is `reduced` if points had to go."""
    curves = [layer for plot in sheet.plots for layer in plot.layers if isinstance(layer, Curve)]
    long = [curve for curve in curves if len(curve.x) > _LEAST_POINTS and not curve.labels]
    if not long:
        return sheet
    xs: list[Floats] = []
    lean = {}
    for curve in long:
        # Curves often hold copies of one x, and a real part holds on to its complex array.
        lean[curve] = twin = copy.copy(curve)
        twin.x = next((x for x in xs if np.array_equal(x, curve.x)), curve.x)
        xs += [curve.x] * (not any(x is twin.x for x in xs))
    fits = sum(x.nbytes for x in xs) + sum(len(c.x) * (_bytes_per_point(c) - 8) for c in long) <= budget
    for curve, twin in lean.items():
        if fits:
            twin.y = np.ascontiguousarray(curve.y)
        else:
            lean[curve] = cut(curve, budget // len(long) // _bytes_per_point(curve))
    plots = [
        replace(plot, layers=[lean.get(one, one) if isinstance(one, Curve) else one for one in plot.layers])
        for plot in sheet.plots
    ]
    return replace(sheet, plots=plots)


def cut(curve: Curve, points: int, part: slice = slice(None)) -> Curve:
    """A copy of `part` of a curve, with about `points` of its points at most."""
    index = np.arange(*part.indices(len(curve.x)))
    short = copy.copy(curve)
    if len(index) > (points := max(points, _LEAST_POINTS)):
        end = points // 20
        middle = index[end:-end]
        index = np.concatenate(
            [index[:end], middle[_extremes(curve.y[middle], points - 2 * end)], index[-end:]]
        )
        ends = [*curve.x[middle[[0, -1]]], *(curve.gaps or ())]
        short.gaps = float(min(ends)), float(max(ends))
    short.x, short.y = curve.x[index], curve.y[index]
    if isinstance(motion := curve.motion, Frames):
        short.motion = replace(motion, values=np.asarray(motion.values)[:, index])
    elif motion is not None:
        mean = np.broadcast_to(motion.mean, curve.x.shape)[index]
        short.motion = replace(motion, swing=motion.swing[index], mean=mean)
    return short


def _bytes_per_point(curve: Curve) -> int:
    motion = curve.motion
    return 16 + (0 if motion is None else 8 * len(motion.labels) if isinstance(motion, Frames) else 24)


def _extremes(y: Floats, points: int) -> NDArray[np.intp]:
    """Where the least and the greatest of each run of `y` stand, in order."""
    size = -(-2 * len(y) // points)
    rows = np.pad(y, (0, -len(y) % size), mode="edge").reshape(-1, size)
    good = np.isfinite(rows)
    pairs = np.where(good, rows, np.inf).argmin(axis=1), np.where(good, rows, -np.inf).argmax(axis=1)
    return np.unique(np.minimum(np.stack(pairs) + size * np.arange(len(rows)), len(y) - 1))
