"""The transverse modes that forms A and B sum over: where the sum stops, and how each mode meets a source."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from lumichain.physics import checks
from lumichain.physics.arrays import Bools, Complexes, Floats
from lumichain.physics.cavity.drive import Drive
from lumichain.physics.cavity.modes import KINDS, MAX_ORDER, MAX_RADIAL, Kind, zeros
from lumichain.physics.cavity.tube import Tube

MAX_HELIX_RADIAL = 240
_REACH_PER_DECAY = 4.0  # κΔ at the filter's edge that matches a decay of 1/e in the radial form
_SOUND_REACH = 28.0  # κΔ below which the filter's error passes about 0.1%


@dataclass(frozen=True)
class Series:
    """Where a sum over modes stops: m ≤ `radial` and |n| ≤ `azimuthal` (None: as many as matter).

    On a thin wire the plain sum over m does not converge. `filtered` multiplies each term by
    exp(−18(κR/πM)⁶), which makes it converge everywhere but close to the wire.
    """

    radial: int
    azimuthal: int | None = None
    filtered: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "radial", checks.integer("radial", self.radial, 1, MAX_RADIAL))
        object.__setattr__(self, "filtered", checks.choice("filtered", self.filtered, (True, False)))
        if self.azimuthal is not None:
            object.__setattr__(self, "azimuthal", checks.integer("azimuthal", self.azimuthal, 0, MAX_ORDER))

    def weights(self, x: Floats) -> Floats:
        """The factor on the modes whose κR is `x`."""
        return np.exp(-18 * (x / (math.pi * self.radial)) ** 6) if self.filtered else np.ones_like(x)

    def notes(self, drive: Drive, distance: float) -> tuple[str, ...]:
        """What is doubtful about this series at `distance` from a source."""
        if not self.filtered:
            return (
                f"The series stops at {self.radial} radial modes without a filter. It has not converged: "
                "the result changes with that number.",
            )
        needed = _radial_needed(drive, _SOUND_REACH / distance)
        if self.radial >= needed:
            return ()
        return (
            f"{self.radial} radial modes do not resolve the field {distance * 1e3:.3g} mm from its source; "
            f"that takes about {needed}.",
        )


TRUNCATED = Series(radial=9, azimuthal=5, filtered=False)


def _radial_needed(drive: Drive, kappa: float) -> int:
    # The filter must also leave the propagating modes alone: at 12k₀ it changes them by under 1e-5.
    return math.ceil(max(kappa, 12 * drive.k0) * drive.tube.wall_radius_m / math.pi)


def automatic(drive: Drive, distance: float, decay: float, most: int) -> Series:
    """A filtered series about as accurate, `distance` from the source, as the radial form with `decay`."""
    return Series(min(max(_radial_needed(drive, _REACH_PER_DECAY * decay / distance), 24), most))


@dataclass(frozen=True)
class Family:
    """The modes of one |n|, TM first. Every array has one entry per mode."""

    order: int
    kappa: Floats
    te: Bools
    norm: Floats
    weight: Floats

    @classmethod
    def of(cls, tube: Tube, order: int, series: Series, kinds: tuple[Kind, ...] = KINDS) -> "Family":
        x = np.concatenate([zeros(kind, order, series.radial) for kind in kinds])
        te = np.repeat([kind == "TE" for kind in kinds], series.radial)
        weight = series.weights(x)
        kept = weight > 1e-12
        x, te, weight = x[kept], te[kept], weight[kept]
        # At a zero of J_n, |J_n′| = |J_{n+1}|.
        at_wall = np.abs(special.jv(order + ~te, x)) * np.sqrt(1 - te * (order / x) ** 2)
        radius = tube.wall_radius_m
        return cls(order, x / radius, te, 1 / (math.sqrt(math.pi) * radius * at_wall), weight)

    def shapes(self, rho: Floats) -> Complexes:
        """e_ρ, e_φ and ψ for n = +order, without e^{inφ}: shape (3, ρ, modes).

        For n = −order they are the complex conjugates.
        """
        x = rho[:, None] * self.kappa
        if self.order == 0:
            level, slope, around = special.j0(x), -special.j1(x), np.zeros_like(x)
        else:
            below, above = special.jv(self.order - 1, x), special.jv(self.order + 1, x)
            slope, around = (below - above) / 2, (below + above) / 2  # J_n′ and nJ_n/x, finite on the axis
            level = around * x / self.order
        e_rho, e_phi = np.where(self.te, -1j * around, slope), np.where(self.te, slope, 1j * around)
        return np.asarray(self.norm * np.stack([e_rho, e_phi, level * ~self.te]))

    def on_beam(self, radius: float) -> Floats:
        """ψ averaged over a beam, for the family n = 0."""
        x = self.kappa * radius
        return np.asarray(self.norm * ~self.te * (2 * special.j1(x) / x if radius else 1))
