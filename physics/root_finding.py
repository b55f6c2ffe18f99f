"""Many bracketed roots at once, to the last digit.

SciPy's elementwise root finder does the same, but its set-up alone costs more than a slider step allows.
"""

from collections.abc import Callable

import numpy as np

from lumichain.physics.arrays import Bools, Floats, Ints


def close_brackets(
    function: Callable[[Floats], Floats],
    left: Floats,
    right: Floats,
    at_left: Floats,
    at_right: Floats,
    steps: int = 200,
) -> Floats:
    """Where `function` changes sign in each bracket, by the Illinois form of false position.

    All arrays share one shape; the brackets' ends are positive, and `at_left` and `at_right` are the
    function's values there. A bracket that is still open after `steps` gives its latest trial.
    """
    old, new, at_old, at_new = left, right, at_left, at_right
    for step in range(steps):
        tolerance = 2 * np.spacing(new)
        width = np.abs(new - old)
        active = (width > 2 * tolerance) & (at_new != 0)
        if not active.any():
            break
        # False position crawls towards a pole or a jump, so every other late step bisects.
        share = 0.5 if step >= 12 and step % 2 else at_new / np.where(active, at_new - at_old, 1)
        # A step of at least the tolerance lands beyond a root already found, and shuts its bracket.
        stride = np.clip(share * width, tolerance, width - tolerance)
        trial = np.where(active, new + np.copysign(stride, old - new), new)
        at_trial = function(trial)
        crossed = (at_trial < 0) != (at_new < 0)
        old, at_old = np.where(crossed, new, old), np.where(crossed, at_new, at_old / 2)
        new, at_new = trial, at_trial
    return new


def stretches(
    function: Callable[[Floats, Ints], Floats], grid: Floats, values: Floats, seeds: Ints
) -> tuple[Floats, Bools]:
    """For each row, the ends of the unbroken stretch round its seed on which `function(x, row)` is at least 0.

    `values`, shape (rows, points), is the function on the rising `grid`, which broadcasts to that, and `seeds`
    are columns. Returns the ends, shape (2, rows), NaN if the seed is below 0, and whether each is a root and
    not merely the end of the grid.
    """
    grid, index = np.broadcast_to(grid, values.shape), np.arange(values.shape[1])
    below, exists = values < 0, values[np.arange(seeds.size), seeds] >= 0
    before = np.where(below & (index < seeds[:, None]), index, -1).max(axis=1)
    after = np.where(below & (index > seeds[:, None]), index, index.size).min(axis=1)
    ends = np.where(exists, grid[:, [0, -1]].T, np.nan)
    starts = np.stack([before, after - 1])
    closed = exists & (starts >= 0) & (starts < index.size - 1)
    rows, j = np.nonzero(closed)[1], starts[closed]
    ends[closed] = close_brackets(
        lambda x: function(x, rows), grid[rows, j], grid[rows, j + 1], values[rows, j], values[rows, j + 1]
    )
    return ends, closed
