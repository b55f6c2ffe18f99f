"""The settings that describe the tube. The defaults are the published tapered tube."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Literal

from lumichain.app.core.fields import MAIN, Choice, Count, Display, Flag, Quantity
from lumichain.app.core.state import State
from lumichain.physics import cavity
from lumichain.physics.errors import InputError

_HELIX, _BEAM, _ANSATZ, _PORTS = "Helix and wall", "Beam", "Assumed helix current", "Source and load"
GHZ_BOUNDS, _MM, _OHM = (0.01, 300), (0.001, 1000), (0.01, 1e4)


def _in(label: str, size: float) -> Callable[[object], Display]:
    """A unit too long for the space beside the box goes in the label."""
    return lambda state: Display("", lambda value: value / size, lambda value: value * size, label)


class TubeState(State):
    frequency_ghz = Quantity(
        10,
        "Frequency",
        "Of the signal and of the beam's bunches.",
        unit="GHz",
        bounds=GHZ_BOUNDS,
        span=(0.2, 15),
        group=MAIN,
    )
    speed_m_per_s = Quantity(
        2.85e7,
        "Beam speed",
        "The speed v₀ of the electrons at the entry.",
        unit="m/s",
        bounds=(1e6, 2e8),
        span=(2e7, 5e7),
        display=_in("Beam speed (10⁷ m/s)", 1e7),
        group=MAIN,
    )
    current_ma = Quantity(
        12.5,
        "Beam current",
        "The amplitude of a prescribed beam's bunches, or the steady current of a self-consistent beam.",
        unit="mA",
        bounds=(0, 1e4),
        span=(0, 150),
        group=MAIN,
    )
    reflection = Quantity(
        -1,
        "End reflection Γ",
        "Of the transverse electric field at both ends: −1 is metal and 0 an endless guide.",
        bounds=(-1, 1),
        group=MAIN,
    )
    quality = Quantity(
        3000,
        "Quality Q",
        "A lossy filling gives every mode this Q.",
        bounds=(1, 1e8),
        span=(3, 1e5),
        log=True,
        group=MAIN,
        when=lambda state: not state.lossless,
    )
    lossless = Flag(
        False, "Lossless", "No loss at all. The housing's resonances are then infinitely sharp.", group=MAIN
    )

    wall_radius_mm = Quantity(
        35,
        "Wall radius R",
        "The radius of the metal cylinder.",
        unit="mm",
        bounds=_MM,
        span=(2, 60),
        group=_HELIX,
    )
    helix_radius_mm = Quantity(
        10,
        "Helix radius a",
        "From the axis to the centre of the wire.",
        unit="mm",
        bounds=_MM,
        span=(1, 30),
        group=_HELIX,
    )
    wire_radius_mm = Quantity(
        1,
        "Wire radius r",
        "A thinner wire takes longer to solve.",
        unit="mm",
        bounds=_MM,
        span=(0.05, 2),
        log=True,
        group=_HELIX,
    )
    pitch_mm = Quantity(
        6,
        "Pitch h₀",
        "The distance between turns at the entry.",
        unit="mm",
        bounds=_MM,
        span=(0.5, 12),
        group=_HELIX,
    )
    turns = Count(
        15, "Turns N", "The cylinder is as long as the helix.", bounds=(1, 200), span=(1, 60), group=_HELIX
    )
    taper = Quantity(
        0.01,
        "Taper δ",
        "Above 0, the turns close up towards the exit.",
        bounds=(-0.75, 3),
        span=(-0.02, 0.04),
        group=_HELIX,
    )

    beam_radius_mm = Quantity(
        1,
        "Beam radius b",
        "The truncated series takes a filament whatever this is.",
        unit="mm",
        bounds=_MM,
        span=(0.1, 5),
        group=_BEAM,
    )
    phase_deg = Quantity(
        0,
        "Bunch phase ψ₀",
        "The phase of a prescribed beam at the entry.",
        unit="°",
        bounds=(-360, 360),
        span=(-180, 180),
        group=_BEAM,
    )
    braking_m_per_s2 = Quantity(
        8.7e14,
        "Braking a₁",
        "A prescribed beam slows as v² = v₀² − 2a₁z − a₂z².",
        unit="m/s²",
        bounds=(-1e18, 1e18),
        span=(0, 4e15),
        display=_in("Braking a₁ (10¹⁴ m/s²)", 1e14),
        group=_BEAM,
    )
    braking_per_s2 = Quantity(
        1e16,
        "Braking a₂",
        "A prescribed beam slows as v² = v₀² − 2a₁z − a₂z².",
        unit="s⁻²",
        bounds=(-1e20, 1e20),
        span=(0, 1e17),
        display=_in("Braking a₂ (10¹⁶ s⁻²)", 1e16),
        group=_BEAM,
    )
    phase_law = Choice(
        "transit",
        "Phase law",
        "The phase of a slowing beam follows its transit time. The publication takes z/v(z) instead.",
        options={"transit": "transit time", "published": "published, z/v(z)"},
        group=_BEAM,
    )

    growth_per_m = Quantity(
        45,
        "Growth α",
        "The assumed helix current grows as exp(αz + β₂z²).",
        unit="m⁻¹",
        bounds=(-2000, 2000),
        span=(-50, 100),
        group=_ANSATZ,
    )
    growth_per_m2 = Quantity(
        120,
        "Growth β₂",
        "The assumed helix current grows as exp(αz + β₂z²).",
        unit="m⁻²",
        bounds=(-1e5, 1e5),
        span=(-300, 300),
        group=_ANSATZ,
    )
    phase_factor = Quantity(
        1,
        "Phase factor θ",
        "At 1 the assumed wave runs along the wire at the speed of light.",
        bounds=(-10, 10),
        span=(0.5, 1.5),
        group=_ANSATZ,
    )
    chirp_per_m = Quantity(
        0,
        "Chirp η",
        "Multiplies the assumed phase by 1 + ηz.",
        unit="m⁻¹",
        bounds=(-100, 100),
        span=(-3, 3),
        group=_ANSATZ,
    )

    input_power_mw = Quantity(
        1,
        "Input power P₀",
        "The power that the source offers.",
        unit="mW",
        bounds=(1e-6, 1e8),
        span=(0.01, 1000),
        log=True,
        group=_PORTS,
    )
    source_resistance_ohm = Quantity(
        50, "Source resistance", "The real part of Z₀.", unit="Ω", bounds=_OHM, span=(10, 300), group=_PORTS
    )
    source_reactance_ohm = Quantity(
        0,
        "Source reactance",
        "The imaginary part of Z₀. With exp(−iωt), a coil's is negative.",
        unit="Ω",
        bounds=(-1e4, 1e4),
        span=(-300, 300),
        group=_PORTS,
    )
    own_load = Flag(
        False, "Load differs from source", "Otherwise the load has the source's impedance.", group=_PORTS
    )
    load_resistance_ohm = Quantity(
        50,
        "Load resistance",
        "The real part of the load's impedance.",
        unit="Ω",
        bounds=_OHM,
        span=(10, 300),
        group=_PORTS,
        when=lambda state: state.own_load,
    )
    load_reactance_ohm = Quantity(
        0,
        "Load reactance",
        "The imaginary part of the load's impedance.",
        unit="Ω",
        bounds=(-1e4, 1e4),
        span=(-300, 300),
        group=_PORTS,
        when=lambda state: state.own_load,
    )

    @property
    def frequency_hz(self) -> float:
        return self.frequency_ghz * 1e9

    def tube(self) -> cavity.Tube:
        helix = cavity.Helix(
            self.helix_radius_mm / 1e3, self.wire_radius_mm / 1e3, self.pitch_mm / 1e3, self.turns, self.taper
        )
        law: Literal["transit", "published"] = "transit" if self.phase_law == "transit" else "published"
        beam = cavity.Beam(
            self.speed_m_per_s,
            self.current_ma / 1e3,
            self.beam_radius_mm / 1e3,
            math.radians(self.phase_deg),
            self.braking_m_per_s2,
            self.braking_per_s2,
            law,
        )
        return cavity.Tube(
            wall_radius_m=self.wall_radius_mm / 1e3,
            helix=helix,
            beam=beam,
            quality=math.inf if self.lossless else self.quality,
            reflection=self.reflection,
            input_power_w=self.input_power_mw / 1e3,
            source_ohm=complex(self.source_resistance_ohm, self.source_reactance_ohm),
            load_ohm=complex(self.load_resistance_ohm, self.load_reactance_ohm) if self.own_load else None,
            ansatz=cavity.Ansatz(self.growth_per_m, self.growth_per_m2, self.phase_factor, self.chirp_per_m),
        )

    def check(self) -> None:
        self._check_frequency("Frequency", self.frequency_ghz)

    def _check_frequency(self, name: str, *values_ghz: float) -> None:
        tube = self.tube()
        low, high = tube.lowest_frequency_hz / 1e9, tube.highest_frequency_hz / 1e9
        for value in values_ghz:
            if not low <= value <= high:
                raise InputError(
                    f"{name} must be from {low:.3g} to {high:.3g} GHz for a tube of this size, got {value:g}."
                )
