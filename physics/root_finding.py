"""Many bracketed roots at once, to the last digit.

SciPy's elementwise root finder does the same, but its set-up alone costs more than a slider step allows.
"""

from collections.abc import Callable

import numpy as np

from lumichain.physics.arrays import Floats


def close_brackets(
    function: Callable[[Floats], Floats], left: Floats, right: Floats, at_left: Floats, at_right: Floats
) -> Floats:
    """Where `function` changes sign in each bracket, by the Illinois form of false position.

    All arrays share one shape; the brackets' ends are positive, and `at_left` and `at_right` are the
    function's values there.
    """
    old, new, at_old, at_new = left, right, at_left, at_right
    for step in range(200):
        tolerance = 2 * np.spacing(new)
        width = np.abs(new - old)
        active = (width > 2 * tolerance) & (at_new != 0)
        if not active.any():
            break
        # False position crawls towards a pole or a jump, so the late steps bisect.
        share = 0.5 if step >= 12 else at_new / np.where(active, at_new - at_old, 1)
        # A step of at least the tolerance lands beyond a root already found, and shuts its bracket.
        stride = np.clip(share * width, tolerance, width - tolerance)
        trial = np.where(active, new + np.copysign(stride, old - new), new)
        at_trial = function(trial)
        crossed = (at_trial < 0) != (at_new < 0)
        old, at_old = np.where(crossed, new, old), np.where(crossed, at_new, at_old / 2)
        new, at_new = trial, at_trial
    return new
