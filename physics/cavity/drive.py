"""A tube at one frequency: the checks that need both, and the prescribed currents as the solvers see them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lumichain.physics import checks
from lumichain.physics.arrays import Complexes, Floats, Progress
from lumichain.physics.cavity.modes import EPS0, KINDS, Mode, wavenumber, zeros_below
from lumichain.physics.cavity.tube import Tube, require
from lumichain.physics.errors import InputError, LimitError

MAX_PHASE_RAD = 5000.0
RESONANCE_WIDTH = 1e-6
_NUDGE = 1e-8


class ResonanceError(InputError):
    """The frequency is one at which a lossless housing has no finite field."""


@dataclass(frozen=True)
class Current:
    """A current along z, with a bound on how fast it turns or grows, in rad/m."""

    at: Callable[[Floats], Complexes]
    rate: float


@dataclass(frozen=True)
class Drive:
    tube: Tube
    frequency_hz: float

    @property
    def omega(self) -> float:
        return math.tau * self.frequency_hz

    @property
    def k0(self) -> float:
        return wavenumber(self.frequency_hz)

    @property
    def k2(self) -> complex:
        return self.k0**2 * complex(1, 1 / self.tube.quality)

    @property
    def omega_eps(self) -> complex:
        return self.omega * EPS0 * complex(1, 1 / self.tube.quality)

    def helix_current(self) -> Current:
        z = self._probe()
        exponent = self.tube.ansatz.exponent(z) + 1j * self.tube.helix_phase_rad(self.frequency_hz, z)
        rate = self._rate("helix", exponent)
        return Current(lambda z_m: self.tube.helix_current_a(self.frequency_hz, z_m), rate)

    def beam_current(self) -> Current:
        rate = self._rate("beam", 1j * self.omega * self.tube.beam.delay_s(self._probe()))
        return Current(lambda z_m: self.tube.beam.current_at(self.frequency_hz, z_m), rate)

    def _probe(self) -> Floats:
        return np.linspace(0, self.tube.length_m, 513)

    def _rate(self, name: str, exponent: ArrayLike) -> float:
        phase = float(np.abs(np.diff(exponent)).max()) * (np.size(exponent) - 1)
        if phase > MAX_PHASE_RAD:
            raise LimitError(
                f"The {name} current varies too fast at frequency_hz = {self.frequency_hz:.6g}: at its "
                f"fastest it would turn by {phase:.4g} rad over the tube, and {MAX_PHASE_RAD:g} are allowed."
            )
        return phase / self.tube.length_m


def checked_frequency(tube: Tube, frequency_hz: object) -> float:
    require("tube", tube, Tube)
    frequency = checks.positive("frequency_hz", frequency_hz)
    low, high = tube.lowest_frequency_hz, tube.highest_frequency_hz
    if not low <= frequency <= high:
        raise (LimitError if frequency > high else InputError)(
            f"frequency_hz must be from {low:.4g} to {high:.4g} for a tube of this size, "
            f"got {checks.shown(frequency)}."
        )
    return frequency


def drive(tube: Tube, frequency_hz: float) -> Drive:
    """Check the frequency, refuse a lossless resonance, and step off a removable singularity."""
    frequency = checked_frequency(tube, frequency_hz)
    if not tube.lossless:
        return Drive(tube, frequency)
    k, radius, step = wavenumber(frequency), tube.wall_radius_m, math.pi / tube.length_m
    # Where a radial or an axial wavenumber vanishes, terms that cancel are each infinite.
    removable = abs(round(k / step) * step / k - 1) < _NUDGE
    closed = abs(tube.reflection) == 1
    for kind in KINDS:
        for n in range(int(k * radius) + 1):
            for m, x in enumerate(zeros_below(kind, n, k * radius * (1 + RESONANCE_WIDTH)).tolist(), 1):
                axial = round(math.sqrt(max(k**2 - (x / radius) ** 2, 0)) / step) if closed else 0
                detuning = abs(math.hypot(x / radius, axial * step) / k - 1)
                if detuning > RESONANCE_WIDTH:
                    continue
                if axial == 0 and tube.reflection == (-1 if kind == "TE" else 1):
                    removable |= detuning < _NUDGE
                    continue
                name = Mode(kind, n, m, axial, frequency, math.inf, 0).name
                what = f"resonance {name}" if closed else f"cut-off of {name[:-1].rstrip(',')}"
                raise ResonanceError(
                    f"frequency_hz = {frequency:.10g} is the {what} of the lossless housing, where the "
                    f"field is infinite. Give a finite quality, or move the frequency by more than "
                    f"{RESONANCE_WIDTH:g} of itself."
                )
    return Drive(tube, frequency * (1 + 3 * _NUDGE) if removable else frequency)


def require_metal_ends(tube: Tube, what: str) -> None:
    if not tube.metal_ends:
        raise InputError(f"{what} needs metal ends: reflection must be -1, got {tube.reflection:g}.")


def require_beam_width(tube: Tube) -> None:
    if tube.beam.radius_m == 0:
        raise InputError(
            "The beam's radius_m must be greater than 0 here, got 0: a filament's own field on the axis "
            "is infinite."
        )


def limit(what: str, size: float, allowed: float, remedy: str) -> None:
    if size > allowed:
        raise LimitError(f"{what} would take {size:.3g} terms, and {allowed:.3g} are allowed. {remedy}")


def share(progress: Progress | None, start: float = 0.0, stop: float = 1.0) -> Progress:
    """The progress callback of a step that runs from `start` to `stop` of the whole."""

    def report(done: float) -> None:
        if progress is not None:
            progress(start + (stop - start) * done)

    return report


def beam_notes(tube: Tube, given_w: float) -> tuple[str, ...]:
    """A note when the beam gives more than a small part of the power it carries."""
    carried = tube.beam.power_w
    if given_w <= 0.1 * carried or carried == 0:
        return ()
    return (
        f"The beam gives {given_w:.3g} W and carries {carried:.3g} W. The model has no saturation, "
        "so a real beam would give less.",
    )
