"""Positions for common layouts, shape (N, 3). Each starts at x = y = 0 and lies level, at z = `height_nm`.

A period is the distance between neighbouring centres: twice the outer radius, plus the gap.
"""

import math

import numpy as np

from lumichain.physics import checks
from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.cluster.geometry import MAX_COUNT, MAX_LENGTH_NM


def row(count: int, period_nm: float, *, height_nm: float = 0.0) -> Floats:
    """A straight row along x.

    >>> row(3, 160)[:, 0].tolist()
    [0.0, 160.0, 320.0]
    """
    return _placed(_period(period_nm) * np.arange(_count(count)) + 0j, height_nm)


def bend(
    count: int,
    period_nm: float,
    angle_deg: float = 90.0,
    turning: int | None = None,
    *,
    height_nm: float = 0.0,
) -> Floats:
    """A chain that sets off along x and turns towards y by `angle_deg`.

    The turn is shared among `turning` spheres in the middle, with straight runs before and after: 1 makes a
    sharp corner, and None an arc of the whole chain.

    >>> bend(3, 160).round(9).tolist()
    [[0.0, 0.0, 0.0], [160.0, 0.0, 0.0], [160.0, 160.0, 0.0]]
    """
    count, angle = _count(count), math.radians(checks.real("angle_deg", angle_deg, -360, 360))
    joints = max(count - 2, 1)
    turning = joints if turning is None else min(checks.integer("turning", turning, 1, MAX_COUNT), joints)
    turned = np.clip(np.arange(count - 1) - (joints - turning) // 2, 0, turning)
    return _placed(_walk(_period(period_nm), angle * turned / turning), height_nm)


def splitter(
    trunk: int, arm: int, period_nm: float, angle_deg: float = 90.0, *, height_nm: float = 0.0
) -> Floats:
    """A Y: `trunk` spheres along x, then two arms of `arm` spheres, `angle_deg` apart. The arm at y > 0 is first."""
    trunk, arm, period = _count(trunk, "trunk"), _count(arm, "arm"), _period(period_nm)
    _count(trunk + 2 * arm, "The number of spheres")
    heading = np.exp(0.5j * math.radians(checks.real("angle_deg", angle_deg, 0, 360)))
    first = trunk - 1 + heading * np.arange(1, arm + 1)
    return _placed(period * np.concatenate([np.arange(trunk), first, first.conj()]), height_nm)


def ring(count: int, period_nm: float, *, height_nm: float = 0.0) -> Floats:
    """A closed ring that sets off along x and turns towards y."""
    count = _count(count)
    return _placed(_walk(_period(period_nm), math.tau * np.arange(count - 1) / count), height_nm)


def zigzag(count: int, period_nm: float, angle_deg: float = 120.0, *, height_nm: float = 0.0) -> Floats:
    """A zigzag along x, with `angle_deg` between the two links at each sphere; 180 is straight."""
    slant = math.radians(180 - checks.real("angle_deg", angle_deg, 0, 180)) / 2
    index = np.arange(_count(count))
    return _placed(
        _period(period_nm) * (index * math.cos(slant) + 1j * (index % 2) * math.sin(slant)), height_nm
    )


def alternating(
    count: int, first_period_nm: float, second_period_nm: float, *, height_nm: float = 0.0
) -> Floats:
    """A row along x whose distances alternate. If the first is the longer, the end can hold an edge state."""
    first, second = _period(first_period_nm, "first_period_nm"), _period(second_period_nm, "second_period_nm")
    index = np.arange(_count(count))
    return _placed((index + 1) // 2 * first + index // 2 * second + 0j, height_nm)


def _count(count: int, name: str = "count") -> int:
    return checks.integer(name, count, 1, MAX_COUNT)


def _period(period_nm: float, name: str = "period_nm") -> float:
    return checks.positive(name, period_nm, MAX_LENGTH_NM)


def _walk(step: float, headings: Floats) -> Complexes:
    return np.concatenate([[0], np.cumsum(step * np.exp(1j * headings))])


def _placed(points: Complexes, height_nm: float) -> Floats:
    height = checks.real("height_nm", height_nm, -MAX_LENGTH_NM, MAX_LENGTH_NM)
    return np.column_stack([points.real, points.imag, np.full(points.size, height)])
