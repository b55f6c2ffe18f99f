"""Solving at a fixed or a rising order, and estimating the error that is left.

An order is judged by the changes that the last two orders brought, carried forward at the rate of the narrowest gap.
The dipole models have no orders below them, so they are compared with a solve at order 2, which is judged in turn.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lumichain.physics.arrays import Floats, Progress
from lumichain.physics.cluster import limits
from lumichain.physics.cluster.drives import Drive, Emitter, Polarization
from lumichain.physics.cluster.fields.quenching import Quenching
from lumichain.physics.cluster.models import LOWEST_JUDGE
from lumichain.physics.cluster.systems.system import Response, Scene, System
from lumichain.physics.cluster.verdicts.outputs import CROSS_SECTIONS, Errors, Outputs
from lumichain.physics.cluster.verdicts.rates import Decay, metal_gap_nm
from lumichain.physics.progress import part_of

EMITTER_POWER = 8 * math.pi / 3
"""What an emitter gives off in the bare host, in the unit of a `Response`."""
TOLERANCE = 0.01
LOCAL_TOLERANCE = 0.05
"""For a weak current or the field at a point, each as a share of itself."""
DIPOLE_TOLERANCE = 0.15
_ORDER_IN_CONTACT = 4
_ROUGH = 1e-3
_ROUGH_CHANGE = 0.05
"""The residual of a solve that is only compared with, and of its change from a higher order, at the weakest current."""


def allowed_error(name: str, level: int) -> float:
    """The estimated error of an output up to which it gets no note."""
    if level == 0:
        return DIPOLE_TOLERANCE
    return LOCAL_TOLERANCE if name in ("weak_currents", "field") else TOLERANCE


def settled(errors: Errors, level: int) -> bool:
    """Whether every output is within what is allowed."""
    return all(error <= allowed_error(name, level) for name, error in errors.items())


@dataclass(frozen=True, eq=False)
class Finding:
    """A response, the `errors` of its outputs if they were estimated, and an emitter's lone-sphere series."""

    response: Response
    errors: Errors | None
    quenching: Quenching | None


class Ladder:
    """A scene under its drives. Each level is solved once, and serves to judge the next."""

    def __init__(
        self,
        scene: Scene,
        drives: Sequence[Drive],
        polarization: Polarization,
        watched: Floats,
        tolerance: float,
    ) -> None:
        self._scene, self._drives, self._polarization = scene, drives, polarization
        self._watched, self._tolerance = watched, tolerance
        self._quenching = [
            Quenching(scene, drive) if isinstance(drive, Emitter) else None for drive in drives
        ]
        self._solved: dict[int, list[Outputs]] = {}

    def unjudged(self, level: int, progress: Progress | None) -> list[Finding]:
        """The responses at one level, and nothing else."""
        responses = self._system(level, progress).respond(level, self._tolerance, progress)
        return [Finding(each, None, series) for each, series in zip(responses, self._quenching, strict=True)]

    def fixed(self, level: int, progress: Progress | None) -> list[Finding]:
        """The responses at one level, with their errors if memory allows."""
        if level < LOWEST_JUDGE and not limits.judge_fits(self._scene.cluster):
            return self.unjudged(level, progress)
        return self._judged(level, Decay(self._scene, max(level, LOWEST_JUDGE)), progress)

    def automatic(self, progress: Progress | None) -> list[Finding]:
        """The responses at the first order that settles, or at the last that is affordable."""
        scene = self._scene
        orders = limits.automatic_orders(scene.cluster, limits.highest_order(scene))
        if orders[0] < LOWEST_JUDGE:
            return self.fixed(orders[0], progress)
        decay = Decay(scene, orders[-1])
        # No order can settle while a lone sphere has much beyond it.
        orders = [order for order in orders[:-1] if decay.lone_shares(order).max() <= TOLERANCE] + orders[-1:]
        if metal_gap_nm(scene) == 0:
            orders = [next((order for order in orders if order >= _ORDER_IN_CONTACT), orders[-1])]
        for index, order in enumerate(orders):
            start, stop = 1 - 0.7**index, 1 - 0.7 ** (index + 1)
            findings = self._judged(order, decay, part_of(progress, start, stop))
            if all(settled(finding.errors or {}, order) for finding in findings):
                break
        return findings

    def _system(self, level: int, progress: Progress | None) -> System:
        limits.refuse_past_limits(self._scene, level, len(self._drives))
        return System(self._scene, self._drives, self._polarization, level, progress)

    def _judged(self, level: int, decay: Decay, progress: Progress | None) -> list[Finding]:
        top = max(level, LOWEST_JUDGE)
        system = self._system(top, progress)
        self._solved = {known: kept for known, kept in self._solved.items() if top - 2 <= known != level}
        main = self._at(system, level, self._tolerance, part_of(progress, 0, 0.6 if level == top else 0.2))
        weakest = min(outputs.weakest for outputs in main)
        highest = self._at(system, top, _ROUGH * weakest, part_of(progress, 0.2, 0.6))
        below = self._at(system, top - 1, _ROUGH_CHANGE * weakest, part_of(progress, 0.6, 0.9), highest)
        to_come = decay.steps_to_come(top)
        lone = dict(zip(CROSS_SECTIONS, decay.lone_shares(top).tolist(), strict=True))
        findings = []
        for index, outputs in enumerate(main):
            last = highest[index].distance(below[index])
            errors = {name: max(1, to_come) * change + lone.get(name, 0) for name, change in last.items()}
            if level < top:
                apart = outputs.distance(highest[index])
                errors = {name: apart[name] + error for name, error in errors.items()}
            elif top > LOWEST_JUDGE and settled(errors, level):
                # One order can change nothing by chance, or by symmetry.
                lowest = self._at(system, top - 2, _ROUGH_CHANGE * weakest, part_of(progress, 0.9, 1), below)
                before = below[index].distance(lowest[index])
                errors = {
                    name: max(error, before[name] * to_come * decay.rate) for name, error in errors.items()
                }
            findings.append(Finding(outputs.response, errors, self._quenching[index]))
        return findings

    def _at(
        self,
        system: System,
        level: int,
        tolerance: float,
        progress: Progress | None,
        near: Sequence[Outputs] = (),
    ) -> list[Outputs]:
        if level not in self._solved:
            tails = [EMITTER_POWER * series.tail(level) if series else 0.0 for series in self._quenching]
            responses = system.respond(level, tolerance, progress, [outputs.response for outputs in near])
            self._solved[level] = [
                Outputs(response, self._polarization, tail, self._watched)
                for response, tail in zip(responses, tails, strict=True)
            ]
        return self._solved[level]


def worst(errors: Errors | None) -> float:
    """The largest of the errors; NaN if they were not estimated."""
    return math.nan if errors is None else float(np.max([0.0, *errors.values()]))
