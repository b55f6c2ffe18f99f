"""What a solve will cost, and the sizes past which it is refused."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lumichain.physics.cluster.geometry import Cluster
from lumichain.physics.cluster.models import LOWEST_JUDGE, MAX_LMAX, Model, Order, checked_level
from lumichain.physics.cluster.systems.arrangement import arranged
from lumichain.physics.cluster.systems.iteration import DIRECT_SIZE
from lumichain.physics.cluster.systems.sweeps import group_size
from lumichain.physics.cluster.systems.system import Scene
from lumichain.physics.cluster.verdicts.rates import geometric_rate
from lumichain.physics.cluster.waves.basis import Symmetry, sectors, wave_count
from lumichain.physics.cluster.waves.translation import terms
from lumichain.physics.errors import LimitError
from lumichain.physics.spheres.translation import highest_degree

MAX_BYTES = 2e9
MAX_LMAX_OFF_AXIS = 16
MAX_LMAX_ON_SUBSTRATE = 12
AUTOMATIC_SECONDS = 10.0
AUTOMATIC_BYTES = 1e9
"""The automatic order stops before a solve that would pass either of these."""
_LADDER = (3, 4, 6, 8, 10, 12, 14, 16, 20, 24, 28, 34, 40)


@dataclass(frozen=True)
class Workload:
    """A guess at the `seconds` on one core of a laptop, good to a factor of three, and at the peak of memory."""

    seconds: float
    bytes: float


def workload(cluster: Cluster, model: Model = "all", lmax: Order = "auto", verdict: bool = True) -> Workload:
    """What one call of `solve` will take. It solves nothing, and refuses nothing that is too large.

    The automatic order is guessed from the narrowest gap.

    >>> workload(Cluster([(0, 0, 0), (160, 0, 0)], 76, "Au")).seconds < 0.05
    True
    """
    level = checked_level(model, lmax)
    if level is None:
        expected = 3 + 7 / -math.log(max(geometric_rate(cluster), 1e-3))
        rungs = automatic_orders(cluster, MAX_LMAX)
        levels = [rung for index, rung in enumerate(rungs) if not index or rungs[index - 1] < expected]
    else:
        levels = [max(level, LOWEST_JUDGE) if verdict and judge_fits(cluster) else level]
    costs = [one_solve(cluster, each) for each in levels]
    # The lower orders behind a verdict share the set-up, and add about half.
    factor = 1.6 if verdict or level is None else 1
    return Workload(factor * sum(cost.seconds for cost in costs), max(cost.bytes for cost in costs))


def one_solve(cluster: Cluster, level: int) -> Workload:
    """The cost of building and solving the equations at one level."""
    arrangement, grounded = arranged(cluster), cluster.substrate is not None
    count = cluster.count if arrangement.even else cluster.count - len(cluster.missing)
    sizes, scalars = _sizes(level, arrangement.symmetry)
    squares, largest = sum(size**2 for size in sizes), max(sizes)
    memory = 16.0 * cluster.count * (16 * wave_count(level) + 40 * largest + 4 * scalars) + 2e6
    seconds = 6e-4 + 1.5e-4 * len(sizes) + 1e-7 * count * wave_count(level)
    if arrangement.even:
        memory += 16.0 * count * (squares + 10 * largest**2)
        seconds += 1e-3 * len(sizes) * (count * largest > DIRECT_SIZE) + count * (
            1.2e-6 * squares + 4e-6 * sum(sizes)
        )
        integrals = min(count, 400.0) + count / 10
    else:
        group = group_size(count, largest)
        pairs = count * (count + group) / 2
        memory += 16.0 * group * count * (4 * largest**2 + 4 * scalars)
        seconds += 2e-10 * count * group**2 * sum(size**3 for size in sizes) + 2e-8 * pairs * scalars
        if count > group:
            seconds += 1e-3 * len(sizes) * count / group
            seconds += pairs * (3e-8 * squares if grounded else 1e-8 * scalars * (sum(sizes) + 8))
        memory += 16.0 * pairs * (squares + largest**2 / 2 if grounded else scalars)
        integrals = (
            min(pairs, 150 + 2 * count if np.ptp(arrangement.points[:, 2:], axis=0).sum() == 0 else 3000)
            if count
            else 0
        )
    if grounded:
        pairs = count if arrangement.even else pairs
        seconds += len(sizes) * (4e-3 + 2e-4 * integrals) + squares * (3e-5 + 1e-7 * integrals + 5e-8 * pairs)
        memory += 16.0 * largest**2 * (2000 + 2 * integrals) + 2e7
    return Workload(seconds, memory)


def judge_fits(cluster: Cluster) -> bool:
    """Whether the solve that judges a dipole model is within the limit of memory."""
    return one_solve(cluster, LOWEST_JUDGE).bytes <= MAX_BYTES


def automatic_orders(cluster: Cluster, highest: int) -> list[int]:
    """The orders to try, as far as they are affordable."""
    highest = min(highest, _by_symmetry(cluster))
    found: list[int] = []
    for level in sorted({min(rung, highest) for rung in _LADDER}):
        cost = one_solve(cluster, level)
        if cost.bytes > AUTOMATIC_BYTES or cost.seconds > AUTOMATIC_SECONDS:
            break
        found.append(level)
    return found or [min(highest, LOWEST_JUDGE) if judge_fits(cluster) else 1]


def highest_order(scene: Scene) -> int:
    """The largest lmax that the range of floating-point numbers allows."""
    size = float(scene.scatterers.sizes[-1].min(initial=1))
    # Over a substrate the integrands rise far above the integrals.
    return max(2, highest_degree(size if scene.medium.ground is None else size / 4, 2 * MAX_LMAX) // 2)


def refuse_past_limits(scene: Scene, level: int, drives: int) -> None:
    """Raise a `LimitError` if this level is too high or would need too much memory."""
    cluster = scene.cluster
    if level > (highest := _by_symmetry(cluster)):
        where = (
            "on a substrate, unless they stand in one column"
            if cluster.substrate
            else "that are not in one line"
        )
        raise LimitError(f"lmax must be at most {highest} for spheres {where}, got {level}.")
    if level > LOWEST_JUDGE and level > (highest := highest_order(scene)):
        raise LimitError(
            f"lmax must be at most {highest} for spheres this much smaller than the wavelength, got {level}."
        )
    needed = one_solve(cluster, level).bytes + 16.0 * 8 * (drives - 1) * cluster.count * wave_count(level)
    if needed > MAX_BYTES:
        model = f"at lmax {level}" if level else "as dipoles"
        raise LimitError(
            f"{cluster.count:,} spheres {model} would need {needed / 1e9:.3g} GB of memory, and the limit is "
            f"{MAX_BYTES / 1e9:g} GB. Use fewer spheres{' or a lower lmax' if level > 1 else ''}; "
            "flat layouts need less, and evenly spaced rows far less."
        )


def _by_symmetry(cluster: Cluster) -> int:
    if arranged(cluster).symmetry == "axis":
        return MAX_LMAX
    return MAX_LMAX_ON_SUBSTRATE if cluster.substrate else MAX_LMAX_OFF_AXIS


@lru_cache(maxsize=256)
def _sizes(level: int, symmetry: Symmetry) -> tuple[list[int], int]:
    """The waves in each sector, and the scalar waves of a pair."""
    return [len(waves) for waves in sectors(level, symmetry).values()], len(
        terms(2 * max(level, 1), symmetry)[0]
    )
