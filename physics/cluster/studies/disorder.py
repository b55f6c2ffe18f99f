"""Seeded ensembles of imperfect copies of a cluster, each lit from its two ends."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from lumichain.physics import checks, sweeps
from lumichain.physics.arrays import Complexes, Progress
from lumichain.physics.cluster.drives import EndBeams, Polarization
from lumichain.physics.cluster.geometry import Cluster
from lumichain.physics.cluster.models import Model, Order
from lumichain.physics.cluster.solution import Solution
from lumichain.physics.cluster.solve import solve_many
from lumichain.physics.cluster.studies.copies import ERRORS, Copy, copies_together, draw, lit_together
from lumichain.physics.errors import ConvergenceError, InputError, LimitError

if TYPE_CHECKING:
    import xarray

MAX_VALUES = 20_000_000
"""Copies times spheres."""
_JUDGED_EVERY = 25
_BEAMS = (EndBeams(1, 0), EndBeams(0, 1))


@dataclass(frozen=True, eq=False)
class _Trial:
    """The points of the sweep, as `sweeps.Batched`. It is sent to a Dask worker whole."""

    design: Cluster
    wavelength_nm: float
    polarization: Polarization
    level: int
    a1: Complexes
    seed: int
    least_gap_nm: float
    together: int

    def __call__(self, **point: Any) -> sweeps.Outputs:
        return self.many([point])[0]

    def many(self, points: Sequence[Mapping[str, Any]]) -> list[sweeps.Outputs]:
        copies = [
            draw(
                self.design, [point[name] for name in ERRORS], [self.seed, point["sample"]], self.least_gap_nm
            )
            for point in points
        ]
        judged = [point["sample"] % _JUDGED_EVERY == _JUDGED_EVERY - 1 for point in points]
        alone = [
            self._solved(copy, verdict) if verdict or self.together == 1 else ()
            for copy, verdict in zip(copies, judged, strict=True)
        ]
        if self.together > 1:
            currents, a1 = lit_together(
                self.design, copies, self.wavelength_nm, self.level, self.polarization
            )
        else:
            currents = np.array([[pair[side].currents for pair in alone] for side in range(2)])
            a1 = np.array([pair[0].a1 for pair in alone])
        left, right = currents * np.divide(a1, self.a1, out=np.zeros_like(a1), where=self.a1 != 0)
        first, last = np.abs(left[:, np.flatnonzero(self.design.present)[[0, -1]]]).T
        transfer = np.divide(last, first, out=np.full(len(copies), np.nan), where=first > 0)
        return [
            {
                "left": left[index],
                "right": right[index],
                "transfer": transfer[index],
                "narrowest_gap_nm": copy.narrowest_gap_nm,
                "redrawn": copy.redrawn,
                "doubt": "".join(alone[index][0].notes[:1]) if judged[index] else "",
            }
            for index, copy in enumerate(copies)
        ]

    def _solved(self, copy: Copy, verdict: bool) -> tuple[Solution, ...]:
        model: Model = "multipole" if self.level else "all"
        spheres, lmax = copy.built(self.design), max(self.level, 1)
        return solve_many(
            spheres, self.wavelength_nm, model, _BEAMS, self.polarization, lmax=lmax, verdict=verdict
        )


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
    for name, given in zip(ERRORS, (radius_error, position_error_nm, missing_share), strict=True):
        values = checks.real_array(name, given)
        if values.ndim > 1:
            raise InputError(f"{name} must be one number or a flat list, got shape {values.shape}.")
        for extreme in (values.min(initial=0), values.max(initial=0)):
            checks.real(name, extreme, 0, ERRORS[name])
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
    for extreme in (*numbers[:1], *numbers[-1:]):
        checks.integer("A sample's number", extreme, 0, 2**32)
    seed, least_gap_nm = checks.integer("seed", seed, 0, 2**32), checks.real("least_gap_nm", least_gap_nm, 0)
    left, right = solve_many(design, wavelength_nm, model, _BEAMS, polarization, lmax=lmax)
    level = 0 if model == "all" else left.lmax
    together = copies_together(design, level, moved=bool(np.any(position_error_nm)))
    trial = _Trial(design, left.wavelength_nm, polarization, level, left.a1, seed, least_gap_nm, together)
    data = sweeps.sweep(trial, errors | {"sample": numbers}, along="sphere", client=client, progress=progress)
    if data.attrs["failed_points"] == data.failed.size:
        raise ConvergenceError(f"No copy could be solved. {data.error.values.flat[0]}")
    data.update({"design_left": ("sphere", left.currents), "design_right": ("sphere", right.currents)})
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
    redrawn = float(np.nansum(data.redrawn.values))
    if (share := redrawn / (redrawn + (~failed).sum())) > 0.2:
        notes.append(
            f"{100 * share:.0f} % of the copies had spheres too close and were drawn again, so the errors "
            "of those that remain are smaller than asked for."
        )
    return tuple(notes)
