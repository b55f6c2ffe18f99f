"""Where the power goes in a stack of thin films and thick plates.

Within a run of films the echoes add as amplitudes. A plate's phase is taken as unknown, so its echoes
add as intensities |U|², which is the mean over that phase.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.lattice import transfer
from lumichain.physics.lattice.layer import Layer


@dataclass(frozen=True, eq=False)
class Films:
    """The layers of these `numbers`, in the order in which the light meets them, between two media's Y."""

    layer: Callable[[int], Layer]
    numbers: range
    front: Complexes
    back: Complexes

    @cached_property
    def amplitudes(self) -> tuple[Complexes, Complexes]:
        return transfer.amplitudes(self.front, map(self.layer, self.numbers[::-1]), self.back)

    @cached_property
    def intensities(self) -> tuple[Floats, Floats]:
        reflected, passed = self.amplitudes
        return np.abs(reflected) ** 2, np.abs(passed) ** 2

    @cached_property
    def from_behind(self) -> "Films":
        return Films(self.layer, self.numbers[::-1], self.back, self.front)

    def faces(self) -> list[transfer.Face]:
        return list(transfer.faces(map(self.layer, self.numbers[::-1]), self.back))[::-1]

    def fluxes(self) -> list[Floats]:
        faces = self.faces()
        return [face.flux(faces[0], self.front) for face in faces]


class Echoes:
    """The intensities in a stack of `runs` of films, with one of the `plates` between each two."""

    def __init__(self, runs: Sequence[Films], plates: Sequence[Layer]) -> None:
        self._runs = runs
        self._crossings = [np.exp(-2 * plate.phase.imag) for plate in plates]
        self.reflected, self.passed = runs[-1].intensities
        # For each plate, per unit on the run before it: what sets out into it, and what comes back.
        self._legs: list[tuple[Floats, Floats]] = []
        for run, crossing in zip(runs[-2::-1], self._crossings[::-1], strict=True):
            (reflected, passed), (inner, escaping) = run.intensities, run.from_behind.intensities
            round_trip = crossing**2 * self.reflected
            # Between two total reflections the sum is 0/0, and no light gets in.
            entering = passed / np.maximum(1 - inner * round_trip, np.finfo(float).eps)
            self._legs.insert(0, (entering, entering * round_trip))
            self.reflected = reflected + entering * round_trip * escaping
            self.passed = entering * crossing * self.passed

    def fluxes(self) -> list[Floats]:
        """The net power through every face, from the first."""
        found, arriving = [], np.ones(())
        for run, (entering, returning), crossing in zip(
            self._runs, self._legs, self._crossings, strict=False
        ):
            pairs = zip(run.fluxes(), run.from_behind.fluxes()[::-1], strict=True)
            found += [arriving * (forward - returning * backward) for forward, backward in pairs]
            arriving = arriving * entering * crossing
        return found + [arriving * flux for flux in self._runs[-1].fluxes()]
