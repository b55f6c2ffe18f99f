"""What is in the cylinder: the helix, the current assumed on it, the beam, and the ports."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal, TypeAlias

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike
from scipy import constants

from lumichain.physics import checks
from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.cavity.modes import Cavity, length, wavenumber
from lumichain.physics.errors import InputError
from lumichain.physics.units import C_M_PER_S

PhaseLaw: TypeAlias = Literal["transit", "published"]
PHASE_LAWS: tuple[PhaseLaw, ...] = ("transit", "published")

MAX_TURNS = 200
MAX_EXPONENT = 30.0
MAX_QUALITY = 1e8
MIN_SIZE, MAX_SIZE = 1e-3, 40.0  # k₀R
MAX_LENGTH = 400.0  # k₀d


def _set(instance: object, **values: object) -> None:
    for name, value in values.items():
        object.__setattr__(instance, name, value)


def require(name: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be a cavity.{kind.__name__}, got {checks.shown(value)}.")


@dataclass(frozen=True)
class Helix:
    """A wire wound from one end wall to the other, at the angle φ(z) = 2πz/(pitch_m − taper·z).

    `pitch_m` is the pitch at the entry; a positive `taper` winds the turns closer towards the exit.
    The methods take positions `z_m` of any shape from 0 to `length_m` and keep that shape.
    """

    radius_m: float
    wire_radius_m: float
    pitch_m: float
    turns: int
    taper: float = 0.0

    def __post_init__(self) -> None:
        for name in ("radius_m", "wire_radius_m", "pitch_m"):
            _set(self, **{name: length(f"the helix's {name}", getattr(self, name))})
        _set(self, turns=checks.integer("turns", self.turns, 1, MAX_TURNS))
        # These bounds keep the pitch at the exit within a factor of 16 of that at the entry.
        taper = checks.real(f"taper of {self.turns} turns", self.taper, -0.75 / self.turns, 3 / self.turns)
        _set(self, taper=taper)
        if self.wire_radius_m >= self.radius_m:
            raise InputError(
                f"wire_radius_m must be less than the helix's radius of {self.radius_m:.6g} m, "
                f"got {self.wire_radius_m:.6g}."
            )
        if min(self.pitch_m, self.exit_pitch_m) <= 2 * self.wire_radius_m:
            raise InputError(
                f"The turns overlap: the pitch falls to {min(self.pitch_m, self.exit_pitch_m):.6g} m and "
                f"must stay above the wire's diameter of {2 * self.wire_radius_m:.6g} m."
            )
        length("the helix's length in m", self.length_m)

    @property
    def length_m(self) -> float:
        return self.turns * self.pitch_m / (1 + self.turns * self.taper)

    @property
    def exit_pitch_m(self) -> float:
        return self.pitch_m / (1 + self.turns * self.taper) ** 2

    def inside(self, z_m: ArrayLike) -> Floats:
        """`z_m` as an array, refused if it lies beyond the ends by more than rounding."""
        z = checks.real_array("z_m", z_m)
        outside = np.abs(z / self.length_m - 0.5) > 0.5 + 1e-9
        if outside.any():
            raise InputError(f"z_m must be from 0 to {self.length_m:.10g}, got {z[outside].flat[0]:.10g}.")
        return np.asarray(np.clip(z, 0, self.length_m))

    def angle_rad(self, z_m: ArrayLike) -> Floats:
        z = self.inside(z_m)
        return math.tau * z / (self.pitch_m - self.taper * z)

    def local_pitch_m(self, z_m: ArrayLike) -> Floats:
        return (self.pitch_m - self.taper * self.inside(z_m)) ** 2 / self.pitch_m

    def winding(self, z_m: ArrayLike) -> Floats:
        """aφ′: the azimuthal part of a current on the wire over its axial part."""
        return math.tau * self.radius_m / self.local_pitch_m(z_m)

    def slowing(self, z_m: ArrayLike) -> Floats:
        """The length of wire per length of axis: c over the axial speed of a wave that follows it."""
        return np.hypot(1, self.winding(z_m))

    def arc_length_m(self, z_m: ArrayLike) -> Floats:
        return np.asarray(_arc_length(self)(self.inside(z_m)))

    def side_view_m(self, z_m: ArrayLike) -> Floats:
        """The wire's height above the axis, a·cos φ, for a drawing."""
        return self.radius_m * np.cos(self.angle_rad(z_m))


@lru_cache(maxsize=32)
def _arc_length(helix: Helix) -> Chebyshev:
    slowing = Chebyshev.interpolate(helix.slowing, 48, domain=(0, helix.length_m))
    return slowing.trim(1e-14 * slowing.coef[0]).integ(lbnd=0)


@dataclass(frozen=True)
class Ansatz:
    """The shape assumed for the helix current: exp(αz + β₂z²) · exp(ik₀θ(1 + ηz)s(z)).

    In order, the fields are α, β₂, θ and η; s is the length of wire up to z.
    """

    growth_per_m: float = 0.0
    growth_per_m2: float = 0.0
    phase_factor: float = 1.0
    chirp_per_m: float = 0.0

    def __post_init__(self) -> None:
        for name, bound in (
            ("growth_per_m", 1e9),
            ("growth_per_m2", 1e18),
            ("phase_factor", 100),
            ("chirp_per_m", 1e9),
        ):
            _set(self, **{name: checks.real(name, getattr(self, name), -bound, bound)})

    def exponent(self, z_m: Floats) -> Floats:
        return z_m * (self.growth_per_m + self.growth_per_m2 * z_m)


@dataclass(frozen=True)
class Beam:
    """An electron beam on the axis, uniform over `radius_m` (0 is a filament).

    Its speed follows v² = v₀² − 2a₁z − a₂z², with a₁ = `braking_m_per_s2` and a₂ = `braking_per_s2`.
    `current_a` is the amplitude of the bunching where the beam is prescribed, and the steady current
    where it is solved for. The phase is ω∫dz/v under the law "transit" and ωz/v(z) under "published".
    """

    speed_m_per_s: float
    current_a: float
    radius_m: float
    phase_rad: float = 0.0
    braking_m_per_s2: float = 0.0
    braking_per_s2: float = 0.0
    phase_law: PhaseLaw = "transit"

    def __post_init__(self) -> None:
        radius = checks.real("the beam's radius_m", self.radius_m, 0)
        _set(
            self,
            speed_m_per_s=checks.real("speed_m_per_s", self.speed_m_per_s, 1e3, C_M_PER_S - 1),
            current_a=checks.real("current_a", self.current_a, 0, 1e4),
            radius_m=length("the beam's radius_m, unless 0,", radius) if radius else 0.0,
            phase_rad=checks.real("phase_rad", self.phase_rad, -1e6, 1e6),
            braking_m_per_s2=checks.real("braking_m_per_s2", self.braking_m_per_s2, -1e30, 1e30),
            braking_per_s2=checks.real("braking_per_s2", self.braking_per_s2, -1e40, 1e40),
            phase_law=checks.choice("phase_law", self.phase_law, PHASE_LAWS),
        )

    @property
    def voltage_v(self) -> float:
        """V₀ = m v₀²/2e, without relativity."""
        return float(constants.m_e * self.speed_m_per_s**2 / (2 * constants.e))

    @property
    def slowing(self) -> float:
        """c/v₀, to set beside the slowing of the helix."""
        return C_M_PER_S / self.speed_m_per_s

    @property
    def power_w(self) -> float:
        return self.voltage_v * self.current_a

    def speed_at(self, z_m: ArrayLike) -> Floats:
        """v(z) in m/s. A beam that stops, or reaches the speed of light, on the way there is refused."""
        z = checks.real_array("z_m", z_m)
        a1, a2, reach = self.braking_m_per_s2, self.braking_per_s2, float(z.max(initial=0))
        turning = min(max(-a1 / a2, 0), reach) if a2 else 0.0
        probed = np.append(z, turning)
        squared = self.speed_m_per_s**2 - probed * (2 * a1 + a2 * probed)
        if squared.min() <= 0 or squared.max() >= C_M_PER_S**2:
            fate = "stops" if squared.min() <= 0 else "reaches the speed of light"
            raise InputError(
                f"The beam {fate} before z = {reach:.6g} m: with speed_m_per_s = {self.speed_m_per_s:.6g}, "
                f"braking_m_per_s2 = {a1:.6g} and braking_per_s2 = {a2:.6g}, its speed must stay between "
                "0 and c."
            )
        speed: Floats = np.sqrt(squared[:-1]).reshape(z.shape)
        return speed

    def delay_s(self, z_m: ArrayLike) -> Floats:
        """The time t(z) that sets the phase of the bunches."""
        z = checks.real_array("z_m", z_m)
        speed = self.speed_at(z)
        if self.phase_law == "published":
            return z / speed
        # The half-angle form of ∫dz/v has no cancellation as either braking term goes to zero.
        half = z / (self.speed_m_per_s + speed)
        rate = math.sqrt(abs(self.braking_per_s2))
        if rate == 0:
            return 2 * half
        return np.asarray(2 * (np.arctan if self.braking_per_s2 > 0 else np.arctanh)(rate * half) / rate)

    def current_at(self, frequency_hz: float, z_m: ArrayLike) -> Complexes:
        """The prescribed current in A."""
        omega = math.tau * checks.positive("frequency_hz", frequency_hz)
        return np.asarray(-self.current_a * np.exp(1j * (omega * self.delay_s(z_m) + self.phase_rad)))


@dataclass(frozen=True)
class Tube:
    """A helix and a beam in a metal cylinder as long as the helix.

    `quality` is the Q that a lossy filling gives every mode (`math.inf` is lossless). `reflection` is
    that of the transverse electric field at both ends: −1 for metal, 0 for an endless guide. The
    source offers `input_power_w` through `source_ohm`; `load_ohm` is the same unless it is set.
    """

    wall_radius_m: float
    helix: Helix
    beam: Beam
    quality: float = math.inf
    reflection: float = -1.0
    input_power_w: float = 1e-3
    source_ohm: complex = 50.0
    load_ohm: complex | None = None
    ansatz: Ansatz = field(default_factory=Ansatz)

    def __post_init__(self) -> None:
        require("helix", self.helix, Helix)
        require("beam", self.beam, Beam)
        require("ansatz", self.ansatz, Ansatz)
        if not (isinstance(self.quality, float) and self.quality == math.inf):
            _set(self, quality=checks.real("quality, unless math.inf,", self.quality, 1, MAX_QUALITY))
        _set(
            self,
            wall_radius_m=length("wall_radius_m", self.wall_radius_m),
            # One complex value for all modes would make the ends give power to some evanescent ones.
            reflection=checks.real("reflection", self.reflection, -1, 1),
            input_power_w=checks.real("input_power_w", self.input_power_w, 1e-18, 1e9),
            source_ohm=_impedance("source_ohm", self.source_ohm),
            load_ohm=None if self.load_ohm is None else _impedance("load_ohm", self.load_ohm),
        )
        helix = self.helix
        outer, inner = helix.radius_m + helix.wire_radius_m, helix.radius_m - helix.wire_radius_m
        if outer >= self.wall_radius_m:
            raise InputError(
                f"The helix does not fit inside the wall: it reaches {outer:.6g} m from the axis, so "
                f"wall_radius_m must be more than that, got {self.wall_radius_m:.6g}."
            )
        if self.beam.radius_m >= inner:
            raise InputError(
                f"The beam touches the helix: the beam's radius_m must be less than {inner:.6g}, "
                f"got {self.beam.radius_m:.6g}."
            )
        self.beam.speed_at(helix.length_m)
        exponent = np.abs(self.ansatz.exponent(np.linspace(0, helix.length_m, 65))).max()
        if exponent > MAX_EXPONENT:
            raise InputError(
                f"growth_per_m and growth_per_m2 change the helix current by a factor of exp({exponent:.4g}) "
                f"along the tube; at most exp({MAX_EXPONENT:g}) is allowed."
            )

    @property
    def length_m(self) -> float:
        return self.helix.length_m

    @property
    def cavity(self) -> Cavity:
        return Cavity(self.wall_radius_m, self.length_m)

    @property
    def lowest_frequency_hz(self) -> float:
        """Below this, rounding in the field of the charges hides that of the currents."""
        return MIN_SIZE / self.wall_radius_m / wavenumber(1)

    @property
    def highest_frequency_hz(self) -> float:
        """Above this, the solvers refuse the tube as too many wavelengths wide or long."""
        return min(MAX_SIZE / self.wall_radius_m, MAX_LENGTH / self.length_m) / wavenumber(1)

    @property
    def lossless(self) -> bool:
        return self.quality == math.inf

    @property
    def metal_ends(self) -> bool:
        return self.reflection == -1

    @property
    def input_current_a(self) -> float:
        """I₀ = √(2P₀/Re Z₀), the amplitude at which the assumed helix current starts."""
        return math.sqrt(2 * self.input_power_w / self.source_ohm.real)

    @property
    def efficiency(self) -> float:
        """The share of its kinetic energy that the prescribed braking takes from the beam."""
        return float(1 - (self.beam.speed_at(self.length_m) / self.beam.speed_m_per_s) ** 2)

    def with_filament(self) -> "Tube":
        """The same tube with a beam of no width, as in the published model."""
        return replace(self, beam=replace(self.beam, radius_m=0.0))

    def helix_phase_rad(self, frequency_hz: float, z_m: ArrayLike) -> Floats:
        k0, z = wavenumber(checks.positive("frequency_hz", frequency_hz)), self.helix.inside(z_m)
        stretch = self.ansatz.phase_factor * (1 + self.ansatz.chirp_per_m * z)
        return k0 * stretch * self.helix.arc_length_m(z)

    def helix_current_a(self, frequency_hz: float, z_m: ArrayLike) -> Complexes:
        """The assumed current on the helix, in the shape of `z_m`."""
        z = self.helix.inside(z_m)
        phase = self.helix_phase_rad(frequency_hz, z)
        return np.asarray(self.input_current_a * np.exp(self.ansatz.exponent(z) + 1j * phase))


def _impedance(name: str, value: object) -> complex:
    impedance = checks.complex_number(name, value)
    checks.real(f"the real part of {name}", impedance.real, 1e-6, 1e9)
    checks.real(f"the imaginary part of {name}", impedance.imag, -1e9, 1e9)
    return impedance
