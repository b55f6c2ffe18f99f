"""Solve a driven cluster with either of its models."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from lumichain.physics import checks
from lumichain.physics.arrays import Floats, Progress
from lumichain.physics.cluster.drives import POLARIZATIONS, Beam, Drive, Emitter, Polarization, checked_drive
from lumichain.physics.cluster.fields.points import in_host
from lumichain.physics.cluster.geometry import CONTACT, Cluster, OverlapError, checked_points
from lumichain.physics.cluster.models import Model, Order, checked_level
from lumichain.physics.cluster.solution import Solution, solution_of
from lumichain.physics.cluster.systems.system import Scene
from lumichain.physics.cluster.verdicts.ladder import Ladder
from lumichain.physics.errors import InputError

RESIDUAL = 1e-9
MAX_DRIVES = 1000
MAX_WATCHED = 10_000


def solve(
    cluster: Cluster,
    wavelength_nm: float,
    model: Model = "all",
    drive: Drive = Beam(),  # noqa: B008
    polarization: Polarization = "transverse",
    *,
    lmax: Order = "auto",
    verdict: bool = True,
    watch_nm: ArrayLike | None = None,
    residual: float = RESIDUAL,
    progress: Progress | None = None,
) -> Solution:
    """Currents, and cross sections or an emitter's rates, at one vacuum wavelength.

    `model` is "all" (three electric dipoles a sphere) or "multipole" (electric and magnetic orders up to `lmax`, by
    default as many as it takes to settle). `polarization` is for `EndBeams` alone: their field is upright
    ("transverse"), level and across the path ("sideways") or along it ("longitudinal").

    The verdict costs solves at other orders. `verdict=False` skips them at a fixed order, for repeats of a case that
    has been judged. `watch_nm` lists points whose field the verdict and the automatic order must cover too.
    `residual` is where the iteration of a large system stops.

    >>> corner = Cluster([(0, 0, 0), (160, 0, 0), (160, 160, 0)], 76, -8.9 + 0.93j)
    >>> round(solve(corner, 603.7, "multipole", lmax=3).extinction_nm2)
    155076
    """
    return solve_many(
        cluster,
        wavelength_nm,
        model,
        [drive],
        polarization,
        lmax=lmax,
        verdict=verdict,
        watch_nm=watch_nm,
        residual=residual,
        progress=progress,
    )[0]


def solve_many(
    cluster: Cluster,
    wavelength_nm: float,
    model: Model,
    drives: Iterable[Drive],
    polarization: Polarization = "transverse",
    *,
    lmax: Order = "auto",
    verdict: bool = True,
    watch_nm: ArrayLike | None = None,
    residual: float = RESIDUAL,
    progress: Progress | None = None,
) -> tuple[Solution, ...]:
    """`solve` for each of several drives, which share one matrix, its factors and one order."""
    if not isinstance(cluster, Cluster):
        raise InputError(f"cluster must be a Cluster, got {checks.shown(cluster)}.")
    if not isinstance(drives, Iterable):
        raise InputError(f"drives must be a list of drives, got {checks.shown(drives)}.")
    wavelength_nm, level = checks.positive("wavelength_nm", wavelength_nm), checked_level(model, lmax)
    polarization = checks.choice("polarization", polarization, POLARIZATIONS)
    residual = checks.real("residual", residual, 1e-13, 1e-4)
    drives = list(drives)
    checks.integer("The number of drives", len(drives), 1, MAX_DRIVES)
    drives = [checked_drive(cluster, drive) for drive in drives]
    watched = _watched(cluster, drives, watch_nm)
    ladder = Ladder(Scene(cluster, wavelength_nm), drives, polarization, watched, residual)
    if level is None:
        findings = ladder.automatic(progress)
    else:
        findings = ladder.fixed(level, progress) if verdict else ladder.unjudged(level, progress)
    if progress is not None:
        progress(1.0)
    return tuple(solution_of(finding, polarization, level is None) for finding in findings)


def _watched(cluster: Cluster, drives: list[Drive], watch_nm: ArrayLike | None) -> Floats:
    if watch_nm is None:
        return np.zeros((0, 3))
    points = checked_points("watch_nm", watch_nm, MAX_WATCHED)
    free = in_host(cluster, points)
    for drive in drives:
        if isinstance(drive, Emitter):
            free &= np.linalg.norm(points - drive.position_nm, axis=1) > CONTACT
    if not free.all():
        x, y, z = points[free.argmin()]
        raise OverlapError(
            f"The watched point ({x:.10g}, {y:.10g}, {z:.10g}) nm lies inside a sphere or the substrate, or on the emitter."
        )
    return points
