"""Seeded ensembles of imperfect copies of a cluster, each lit from its two ends."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from lumichain.physics import checks, sweeps
from lumichain.physics.arrays import Complexes, Progress
from lumichain.physics.cluster.drives import EndBeams, Polarization
from lumichain.physics.cluster.geometry import CONTACT, RADIUS_RANGE_NM, Cluster, OverlapError
from lumichain.physics.cluster.models import Model, Order
from lumichain.physics.cluster.solve import solve_many
from lumichain.physics.errors import ConvergenceError, InputError, LimitError

if TYPE_CHECKING:
    import xarray

MAX_VALUES = 20_000_000
"""Copies times spheres."""
_MOST_DRAWS = 200
_JUDGED_EVERY = 25
_BEAMS = (EndBeams(1, 0), EndBeams(0, 1))
_ERRORS = {"radius_error": 0.3, "position_error_nm": 1e9, "missing_share": 1.0}


def imperfect(
    design: Cluster,
    radius_error: float = 0.0,
    position_error_nm: float = 0.0,
    missing_share: float = 0.0,
    *,
    seed: int = 0,
    sample: int = 0,
    least_gap_nm: float = 1.0,
) -> Cluster:
    """One copy of `design` as it might be made. The same `seed` and `sample` always give the same copy.

    Each radius has the relative standard deviation `radius_error`, and each coordinate `position_error_nm`.
    Each sphere but the two ends is missing with the chance `missing_share`. A sphere that rests on the
    substrate stays on it. A copy with a gap under `least_gap_nm` is drawn again.
    """
    for name, error in zip(_ERRORS, (radius_error, position_error_nm, missing_share), strict=True):
        checks.real(name, error, 0, _ERRORS[name])
    key = [checks.integer("seed", seed, 0, 2**32), checks.integer("sample", sample, 0, 2**32)]
    least = checks.real("least_gap_nm", least_gap_nm, 0)
    return _draw(design, radius_error, position_error_nm, missing_share, key=key, least_gap_nm=least)[0]


def _draw(
    design: Cluster,
    radius_error: float,
    position_error_nm: float,
    missing_share: float,
    *,
    key: list[int],
    least_gap_nm: float,
) -> tuple[Cluster, int]:
    """A copy, and how many were thrown away before it."""
    random, inner = np.random.default_rng(key), np.flatnonzero(design.present)[1:-1]
    missing = (*design.missing, *inner[random.random(inner.size) < missing_share].tolist())
    if not radius_error and not position_error_nm:
        return design.replace(missing=missing), 0
    resting = (design.positions_nm[:, 2] <= design.outer_radius_nm * (1 + CONTACT)) & bool(design.substrate)
    for rejected in range(_MOST_DRAWS):
        errors = random.standard_normal((design.count, 4))
        radii = np.maximum(design.radius_nm * (1 + radius_error * errors[:, 3]), RADIUS_RANGE_NM[0])
        positions = design.positions_nm + position_error_nm * errors[:, :3]
        positions[resting, 2] = (design.outer_radius_nm - design.radius_nm + radii)[resting]
        try:
            copy = design.replace(positions_nm=positions, radius_nm=radii, missing=missing)
        except OverlapError:
            continue
        if copy.narrowest_gap_nm >= least_gap_nm:
            return copy, rejected
    raise ConvergenceError(
        f"None of {_MOST_DRAWS} copies kept every gap above {least_gap_nm:g} nm: the design's narrowest is "
        f"{design.narrowest_gap_nm:.3g} nm. Widen the gaps or make the errors smaller."
    )


@dataclass(frozen=True, eq=False)
class _Trial:
    """One point of the sweep. It is sent to a Dask worker whole."""

    design: Cluster
    wavelength_nm: float
    model: Model
    polarization: Polarization
    lmax: int
    a1: Complexes
    seed: int
    least_gap_nm: float

    def __call__(
        self, radius_error: float, position_error_nm: float, missing_share: float, sample: int
    ) -> sweeps.Outputs:
        copy, rejected = _draw(
            self.design,
            radius_error,
            position_error_nm,
            missing_share,
            key=[self.seed, sample],
            least_gap_nm=self.least_gap_nm,
        )
        judged = sample % _JUDGED_EVERY == _JUDGED_EVERY - 1
        solutions = solve_many(
            copy, self.wavelength_nm, self.model, _BEAMS, self.polarization, lmax=self.lmax, verdict=judged
        )
        scale = np.divide(solutions[0].a1, self.a1, out=np.zeros_like(self.a1), where=self.a1 != 0)
        left, right = (solution.currents * scale for solution in solutions)
        first, last = np.flatnonzero(copy.present)[[0, -1]]
        return {
            "left": left,
            "right": right,
            "transfer": abs(left[last] / left[first]),
            "narrowest_gap_nm": copy.narrowest_gap_nm,
            "redrawn": rejected,
            "doubt": solutions[0].notes[0] if judged and solutions[0].notes else "",
        }


def disorder(
    design: Cluster,
    wavelength_nm: float,
    model: Model = "all",
    polarization: Polarization = "transverse",
    *,
    radius_error: ArrayLike = 0.0,
    position_error_nm: ArrayLike = 0.0,
    missing_share: ArrayLike = 0.0,
    samples: int | range = 200,
    seed: int = 0,
    lmax: Order = "auto",
    least_gap_nm: float = 1.0,
    client: sweeps.Cluster | None = None,
    progress: Progress | bool = True,
) -> xarray.Dataset:
    """Solve `samples` copies by `imperfect`. An error given as a list becomes a dimension.

    `left` and `right` hold each copy's currents for a unit beam on either end, over the dipole of a lone
    sphere as designed; `design_left` and `design_right` are those of the design. `transfer` is |I_N/I_1|.
    The order is the design's, and every 25th copy is judged at it; `ensemble_notes` gathers the doubts.
    `client` and `progress` are those of `sweeps.sweep`. A range of `samples` continues an earlier run.

    >>> from lumichain.physics.cluster import row
    >>> data = disorder(Cluster(row(10, 146), 68, "Si"), 499.18, radius_error=0.02, samples=8, progress=False)
    >>> data.transfer.quantile([0.05, 0.5, 0.95], "sample").shape
    (3,)
    """
    errors: dict[str, object] = {}
    copies = 1
    for name, given in zip(_ERRORS, (radius_error, position_error_nm, missing_share), strict=True):
        values = checks.real_array(name, given)
        for extreme in (values.min(initial=0), values.max(initial=0)):
            checks.real(name, extreme, 0, _ERRORS[name])
        errors[name], copies = values.tolist(), copies * values.size
    numbers = (
        samples
        if isinstance(samples, range)
        else range(checks.integer("samples", samples, 1, sweeps.MAX_POINTS))
    )
    if not isinstance(design, Cluster) or design.present.sum() < 2:
        raise InputError(f"design must be a Cluster of two spheres or more, got {checks.shown(design)}.")
    if (size := copies * len(numbers) * design.count) > MAX_VALUES:
        raise LimitError(f"Copies times spheres must be at most {MAX_VALUES:,}, got {size:,}.")
    left, right = solve_many(design, wavelength_nm, model, _BEAMS, polarization, lmax=lmax)
    seed, least_gap_nm = checks.integer("seed", seed, 0, 2**32), checks.real("least_gap_nm", least_gap_nm, 0)
    trial = _Trial(design, wavelength_nm, model, polarization, left.lmax, left.a1, seed, least_gap_nm)
    data = sweeps.sweep(trial, errors | {"sample": numbers}, along="sphere", client=client, progress=progress)
    if data.failed.all():
        raise ConvergenceError(f"No copy could be solved. {data.error.values.flat[0]}")
    data["design_left"], data["design_right"] = ("sphere", left.currents), ("sphere", right.currents)
    data.attrs |= {"wavelength_nm": float(wavelength_nm), "model": model, "polarization": polarization}
    data.attrs |= {"lmax": left.lmax, "seed": seed, "design_notes": "\n".join(left.notes)}
    return data


def ensemble_notes(data: xarray.Dataset) -> tuple[str, ...]:
    """What is doubtful about a result of `disorder`, gravest first."""
    notes = []
    failed = data.failed.values
    if failed.any():
        notes.append(
            f"{failed.sum():,} of {failed.size:,} copies are left out. {data.error.values[failed][0]}"
        )
    notes += data.attrs["design_notes"].splitlines()
    doubts = [doubt for doubt in data.doubt.values.ravel() if doubt]
    if doubts and not data.attrs["design_notes"]:
        notes.append(f"In {len(doubts)} of the copies that were checked: {doubts[0]}")
    redrawn = float(data.redrawn.sum())
    if (share := redrawn / (redrawn + (~failed).sum())) > 0.2:
        notes.append(
            f"{100 * share:.0f} % of the copies had spheres too close and were drawn again, so the errors "
            "of those that remain are smaller than asked for."
        )
    return tuple(notes)
