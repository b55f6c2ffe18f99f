"""Cutting a huge result down to what a screen needs, so that a server does not hold it for each visitor.

A thinned curve is a choice of its own points: the least and the greatest of each narrow bucket. Detail
inside a zoomed window, and files, come from computing the view again.
"""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from lumichain.app.core import decimate
from lumichain.app.core.framing import Limits, drawable
from lumichain.app.core.sheet import Curve, Cycle, Frames, Plot, Sheet
from lumichain.physics.arrays import Floats

RESULT_BYTES = 4 * 2**20
"""A result whose curves take more than this is thinned."""
_SPARE_ZOOM = 4
"""How far a plot can be magnified before its buckets are wider than the screen's."""
_BUCKETS = _SPARE_ZOOM * decimate.BUCKETS

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class _Cover:
    """A stretch of x that has all its points if `exact`, and otherwise `_BUCKETS` buckets."""

    low: float
    high: float
    exact: bool

    def serves(self, low: float, high: float, log: bool) -> bool:
        if low < self.low or high > self.high:
            return False
        return self.exact or _SPARE_ZOOM * _width(low, high, log) >= _width(self.low, self.high, log)


@dataclass(frozen=True, eq=False)
class Thinned(Sheet):
    """Good for the screen only. `covers` is by plot, and has the whole of each plot first."""

    covers: Mapping[int, list[_Cover]] = field(default_factory=dict)

    def lacks(self, index: int, window: Limits) -> bool:
        """Whether the full result would show more in this window of the index-th plot."""
        if not (covers := self.covers.get(index)):
            return False
        low, high = max(min(window), covers[0].low), min(max(window), covers[0].high)
        return low < high and not any(cover.serves(low, high, self.plots[index].x.log) for cover in covers)


def thin(sheet: Sheet, windows: Mapping[int, Limits]) -> Sheet:
    """`sheet` itself if it is small. `windows` are the stretches of x, by plot, that keep their detail."""
    if sum(_bytes(c) for plot in sheet.plots for c in plot.layers if isinstance(c, Curve)) <= RESULT_BYTES:
        return sheet
    plots, covers = list(sheet.plots), {}
    for index, plot in enumerate(sheet.plots):
        long = [c for c in plot.layers if isinstance(c, Curve) and len(c.x) > 2 * _BUCKETS and not c.labels]
        if long:
            covers[index] = _covers(long, plot, windows.get(index))
            cut = {id(curve): _chosen(curve, _points(curve, plot, covers[index])) for curve in long}
            plots[index] = replace(plot, layers=[cut.get(id(layer), layer) for layer in plot.layers])
    return Thinned(**(vars(sheet) | {"plots": plots, "covers": covers})) if covers else sheet


def _width(low: float, high: float, log: bool) -> float:
    return float(np.log(high / low)) if log else high - low


def _bytes(curve: Curve) -> int:
    moving = vars(curve.motion).values() if curve.motion else ()
    return sum(part.nbytes for part in (curve.x, curve.y, *moving) if isinstance(part, np.ndarray))


def _covers(curves: list[Curve], plot: Plot, window: Limits | None) -> list[_Cover]:
    xs = [drawable(curve.x, plot.x) for curve in curves]
    low = float(np.fmin.reduce([np.fmin.reduce(x) for x in xs]))
    high = float(np.fmax.reduce([np.fmax.reduce(x) for x in xs]))
    covers = [_Cover(low, high, exact=False)]
    if window and (start := max(min(window), low)) < (end := min(max(window), high)):
        # With half as much again on each side, for panning.
        reach = _width(start, end, plot.x.log) / 2
        wider = (start / np.exp(reach), end * np.exp(reach)) if plot.x.log else (start - reach, end + reach)
        start, end = max(wider[0], low), min(wider[1], high)
        most = max(np.count_nonzero((x >= start) & (x <= end)) for x in xs)
        covers.append(_Cover(start, end, exact=bool(most <= 2 * _BUCKETS)))
    return covers


def _points(curve: Curve, plot: Plot, covers: list[_Cover]) -> Indices:
    count = len(curve.x)
    step = 1 if curve.x[-1] >= curve.x[0] else -1
    x, y = curve.x[::step], drawable(curve.y, plot.y)[::step]
    rising = bool((x[1:] >= x[:-1]).all())
    kept = [np.array([0, count - 1])]
    for cover in covers:
        inside = np.flatnonzero((x >= cover.low) & (x <= cover.high))
        if len(inside) <= 2 * _BUCKETS:
            kept.append(inside)
        elif rising:
            edges = (np.geomspace if plot.x.log else np.linspace)(cover.low, cover.high, _BUCKETS + 1)[:-1]
            starts = np.unique(np.searchsorted(x[inside], edges))
            kept.append(inside[_extremes(y[inside], starts[starts < len(inside)])])
        else:
            starts = np.linspace(0, len(inside), _BUCKETS // 2, endpoint=False).astype(np.intp)
            kept += [inside[_extremes(values[inside], starts)] for values in (x, y)]
        if len(inside):  # So that lines reach the frame.
            kept.append(np.clip([inside[0] - 1, inside[0], inside[-1], inside[-1] + 1], 0, count - 1))
    points = np.concatenate(kept)
    return np.unique(points if step == 1 else count - 1 - points)


def _extremes(values: Floats, starts: Indices) -> Indices:
    """Where each bucket has its least and its greatest value. One that is all NaN gives a NaN."""
    found = []
    for pick in (np.fmin, np.fmax):
        best = np.repeat(pick.reduceat(values, starts), np.diff(starts, append=len(values)))
        places = np.flatnonzero((values == best) | np.isnan(best))
        found.append(places[np.searchsorted(places, starts)])
    return np.concatenate(found)


def _chosen(curve: Curve, points: Indices) -> Curve:
    cut, motion = copy.copy(curve), curve.motion
    cut.x, cut.y = curve.x[points], curve.y[points]
    if isinstance(motion, Cycle):
        mean = np.broadcast_to(motion.mean, curve.y.shape)[points]
        cut.motion = replace(motion, swing=motion.swing[points], mean=mean)
    elif isinstance(motion, Frames):
        cut.motion = replace(motion, values=motion.values[:, points])
    return cut
