"""Thin a long curve to what a screen can show, keeping its envelope."""

import numpy as np

from lumichain.physics.arrays import Floats

BUCKETS = 600
MAX_POINTS = 2500


def window(x: Floats, y: Floats, low: float, high: float) -> tuple[Floats, Floats]:
    """The points with rising `x` from `low` to `high`, and one more each side so lines reach the frame."""
    first = max(int(np.searchsorted(x, low)) - 1, 0)
    last = int(np.searchsorted(x, high, side="right")) + 1
    return x[first:last], y[first:last]


def envelope(x: Floats, y: Floats, log_x: bool = False) -> tuple[Floats, Floats]:
    """A short curve as it is; a long one as both ends plus the least and greatest `y` of each bucket of `x`."""
    if len(x) <= MAX_POINTS:
        return x, y
    spacing = np.geomspace if log_x and x[0] > 0 else np.linspace
    starts = np.unique(np.searchsorted(x, spacing(x[0], x[-1], BUCKETS + 1)[:-1]))
    ends = np.append(starts[1:], len(x)) - 1
    least, greatest = np.fmin.reduceat(y, starts), np.fmax.reduceat(y, starts)
    # Follow each bucket's own trend, or a smooth curve would be drawn as a saw.
    rising = y[ends] >= y[starts]
    xs = np.column_stack([x[starts], x[ends]]).ravel()
    ys = np.column_stack([np.where(rising, least, greatest), np.where(rising, greatest, least)]).ravel()
    return np.concatenate([x[:1], xs, x[-1:]]), np.concatenate([y[:1], ys, y[-1:]])
