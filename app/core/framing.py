"""What of a plot gets drawn: the limits of its axes, and its curves thinned to the screen."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from lumichain.app.core import decimate
from lumichain.app.core.sheet import Axis, Curve, Image, Marks, Plot
from lumichain.app.core.styles import Style
from lumichain.physics.arrays import Floats

Limits = tuple[float, float]
MAX_DOTS = 120
"""A curve of samples shows its points while no more than this many are in view."""
LOG_DECADES = 16
"""A log axis that follows the data shows at most this many decades."""


@dataclass(frozen=True)
class Zoom:
    """The part of a plot that is in view. With no `y`, that axis has its usual limits."""

    x: Limits
    y: Limits | None = None


def rows(plots: Sequence[Plot]) -> list[list[int]]:
    """The plots' numbers, row by row: two to a row unless one is wide."""
    found: list[list[int]] = []
    for index, plot in enumerate(plots):
        if plot.wide or not found or len(found[-1]) == 2 or plots[found[-1][0]].wide:
            found.append([])
        found[-1].append(index)
    return found


def drawable(values: Floats, axis: Axis) -> Floats:
    """`values` with NaN wherever the axis has no place for them."""
    good = np.isfinite(values) & (values > 0) if axis.log else np.isfinite(values)
    return values if good.all() else np.where(good, values, np.nan)


class Trace:
    """A curve made ready for its axes, with a thinned overview and finer detail on request."""

    def __init__(self, curve: Curve, plot: Plot) -> None:
        self.curve, self._axes = curve, (plot.x, plot.y)
        self._step = 0
        if len(curve.x) > decimate.MAX_POINTS and not curve.labels:
            step = 1 if curve.x[-1] >= curve.x[0] else -1
            x = curve.x[::step]
            self._step = step * bool((x[1:] >= x[:-1]).all())
        self.overview = self._thinned(*(self._sorted or (curve.x, curve.y)))

    @property
    def _sorted(self) -> tuple[Floats, Floats] | None:
        """A long curve with x rising. These are views, and a stored view would be pickled as a copy."""
        return (self.curve.x[:: self._step], self.curve.y[:: self._step]) if self._step else None

    def within(self, zoom: Limits | None) -> tuple[Floats, Floats]:
        if zoom is None or self._sorted is None:
            return self.overview
        return self._thinned(*decimate.window(*self._sorted, *zoom))

    def lacks(self, zoom: Limits) -> bool:
        """Whether points that were dropped to save memory would show at this zoom."""
        gaps = self.curve.gaps
        if gaps is None or self._sorted is None or zoom[1] < gaps[0] or zoom[0] > gaps[1]:
            return False
        return len(decimate.window(*self._sorted, *zoom)[0]) <= decimate.MAX_POINTS

    def _thinned(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        across, up = self._axes
        y = drawable(y, up)
        if self._sorted is not None:
            x, y = decimate.envelope(x, y, across.log)
        return drawable(x, across), y


class Framed:
    """A plot with its traces and limits. Making one touches every point, so workers do it for big plots."""

    def __init__(self, plot: Plot) -> None:
        self.plot = plot
        self.traces = {
            i: Trace(layer, plot) for i, layer in enumerate(plot.layers) if isinstance(layer, Curve)
        }
        self.image = next((layer for layer in plot.layers if isinstance(layer, Image)), None)

    def limits(self, others: Iterable[Trace] = (), heights: Iterable[Floats] = ()) -> tuple[Limits, Limits]:
        """Limits that hold this plot's data, `others`, and further values of y."""
        plot = self.plot
        if self.image is not None:
            return _limits(plot.x, [edges(self.image.x)]), _limits(plot.y, [edges(self.image.y)])
        traces = [*self.traces.values(), *others]
        dotted = any(t.curve.kind != "line" for t in traces)
        x_limits = _limits(
            plot.x, [t.overview[0] for t in traces], margin=0.04 if plot.equal else 0.02 * dotted
        )
        ys = [y[(x >= x_limits[0]) & (x <= x_limits[1])] for x, y in (t.overview for t in traces)]
        ys += [drawable(m.at, plot.y) for m in plot.layers if isinstance(m, Marks) and m.axis == "y"]
        ys += [drawable(values, plot.y) for values in heights]
        return x_limits, _limits(plot.y, ys, margin=0.04, rounded=not plot.equal)


def is_jagged(y: Floats) -> bool:
    """Whether a curve swings over its whole height more often than the eye could follow."""
    y = y[np.isfinite(y)]
    return len(y) > 2 and bool(np.abs(np.diff(y)).sum() > 100 * np.ptp(y))


def line_style(style: Style, curve: Curve, drawn: Floats) -> Style:
    """The style for these heights of a curve. An envelope drawn with dashes would show false patterns."""
    envelope = len(drawn) < len(curve.y) and is_jagged(drawn)
    return replace(style, dash="solid", alpha=0.6 * style.alpha) if envelope else style


def edges(centres: Floats) -> Floats:
    """The outer edges of evenly spaced pixels."""
    half = (centres[1] - centres[0]) / 2
    return np.array([centres[0] - half, centres[-1] + half])


def color_limits(image: Image, values: Floats | None = None) -> Limits:
    """The ends of the colour bar for the image's own values, or for `values`."""
    low, high = _limits(image.scale, [drawable(image.z.ravel() if values is None else values, image.scale)])
    reach = max(abs(low), abs(high))
    return (-reach, reach) if image.diverging else (low, high)


def _limits(axis: Axis, arrays: list[Floats], margin: float = 0, rounded: bool = False) -> Limits:
    values = np.concatenate([[], *arrays])
    values = values[np.isfinite(values)]
    fixed_low, fixed_high = axis.limits
    low, high = (float(values.min()), float(values.max())) if values.size else (1.0, 1.0)
    low, high = (low if fixed_low is None else fixed_low), (high if fixed_high is None else fixed_high)
    if axis.log:
        high = math.log10(high)
        low = max(math.log10(low), high - LOG_DECADES)
    if high - low <= max(1e-13 * abs(high), 1e-300):
        reach = 0.5 if axis.log or axis.whole or abs(high) < 1e-290 else 0.1 * abs(high)
        low, high = min(low, high) - reach, max(low, high) + reach
    low, high = low - margin * (high - low), high + margin * (high - low)
    if rounded:
        # Round limits change seldom, so the axis holds still while a slider moves.
        step = 2.0 ** math.floor(math.log2((high - low) / 6))
        low, high = math.floor(low / step) * step, math.ceil(high / step) * step
    if axis.log:
        low, high = 10 ** max(low, -307), 10 ** min(high, 307)
    if fixed_low is not None and fixed_low < high:
        low = fixed_low
    if fixed_high is not None and fixed_high > low:
        high = fixed_high
    return float(low), float(high)
