"""Values of M. V. Davidovich and N. A. Bushuev, Zh. Tekh. Fiz. 83(7), 2013, beside our own."""

from dataclasses import replace

import numpy as np

from lumichain.physics.cavity.examples import PUBLISHED_FREQUENCY_HZ, TAPERED, UNIFORM
from lumichain.physics.cavity.gain.ansatz import ansatz_gain, axis_field, mode_study
from lumichain.physics.cavity.gain.endless import slow_wave
from lumichain.physics.cavity.gain.reaction import residual
from lumichain.physics.cavity.gain.two_port import galerkin_limit
from lumichain.physics.cavity.tube import Ansatz, Tube
from lumichain.physics.comparison import Row
from lumichain.physics.units import C_M_PER_S

INPUT_POWERS_W = (1e-3, 2e-3, 4e-3, 8e-3, 16e-3)
CAVITY_GAINS = (352.4, 117.9, 83.6, 59.1, 43.0)
GUIDE_GAINS = (165.6, 115.4, 83.3, 66.9, 47.6)

_TUBE = replace(TAPERED, beam=replace(TAPERED.beam, phase_law="published"))
_HZ = PUBLISHED_FREQUENCY_HZ


def rows() -> list[Row]:
    return [*_geometry(), *_beam(), *_housings(), *_gain_table(), *_other()]


def gain_table(tube: Tube, frequency_hz: float) -> tuple[float, ...]:
    """The printed gains at `INPUT_POWERS_W`, or none if these are not the published conditions."""
    same = replace(tube, reflection=-1, input_power_w=_TUBE.input_power_w).with_filament()
    if frequency_hz != _HZ or same != _TUBE.with_filament():
        return ()
    return {-1.0: CAVITY_GAINS, 0.0: GUIDE_GAINS}.get(tube.reflection, ())


def _agrees(quantity: str, published: float, computed: float, share: float) -> Row:
    return Row(quantity, published, float(computed), share * published)


def _differs(
    quantity: str, published: float, computed: float, reason: str, expected: float, share: float
) -> Row:
    """A known difference, held to the value of an independent implementation."""
    return Row(quantity, published, float(computed), share * abs(expected), "difference", reason, expected)


def _geometry() -> list[Row]:
    helix = TAPERED.helix
    length, wavelength = helix.length_m, C_M_PER_S / _HZ
    entry = float(helix.slowing(0.0))
    by_mean_pitch = float(replace(helix, pitch_m=length / helix.turns, taper=0).slowing(0.0))
    return [
        _agrees("Length of the uniform tube, cm", 9, UNIFORM.length_m * 100, 1e-3),
        _agrees("Length of the tapered tube, cm", 7.83, length * 100, 1e-3),
        _agrees("Helix current at 1 mW, mA", 6.32, UNIFORM.input_current_a * 1e3, 1e-3),
        _agrees(
            "Helix current at 10 mW, mA", 20, replace(UNIFORM, input_power_w=0.01).input_current_a * 1e3, 1e-3
        ),
        _agrees("Slowing at the entry, from the geometry", 10.52, entry, 1e-3),
        _agrees("Slowing at the entry, sheath wave", 10.52, slow_wave(UNIFORM, _HZ, "sheath").slowing, 1e-3),
        _agrees("Slowing at the exit, from the mean pitch", 12.1, by_mean_pitch, 2e-3),
        Row(
            "Slowing at the exit, from the local pitch",
            12.1,
            float(helix.slowing(length)),
            0.014,
            "erratum",
            "h₀ − δz is the mean pitch up to z; the turns at the exit are closer than that.",
            13.89,
        ),
        _agrees(
            "Slow wavelengths, from the mean of the two slowings",
            29.5,
            length * (entry + by_mean_pitch) / 2 / wavelength,
            2e-3,
        ),
        _differs(
            "Slow wavelengths, from the length of the wire",
            29.5,
            float(helix.arc_length_m(length)) / wavelength,
            "The published count rests on the mean pitch at the exit.",
            31.55,
            1e-3,
        ),
    ]


def _beam() -> list[Row]:
    tube = TAPERED
    ends = np.abs(tube.helix_current_a(_HZ, [0, tube.length_m]))
    return [
        _agrees(
            "Exit speed (set by the inputs), 10⁷ m/s",
            2.48,
            float(tube.beam.speed_at(tube.length_m)) / 1e7,
            2e-3,
        ),
        _agrees("Efficiency (set by the inputs), %", 24.3, tube.efficiency * 100, 2e-3),
        _agrees("Largest possible gain", 7e3, tube.efficiency * tube.beam.power_w / tube.input_power_w, 0.01),
        _agrees("Gain from the ratio of the end currents", 4.9e3, (ends[1] / ends[0]) ** 2, 0.02),
    ]


def _housings() -> list[Row]:
    study = mode_study(_TUBE, _HZ, 11)
    swing = ", ".join(f"{gain:.0f}" for gain in study.truncated[6:])
    cut = f"The series is cut before it converges: in the cavity, 7 to 11 radial modes give {swing}."
    found = [
        _differs(
            f"Gain, {name}, truncated series",
            published,
            ansatz_gain(tube, _HZ, "truncated").gain,
            cut,
            expected,
            1e-3,
        )
        for name, tube, published, expected in (
            ("cavity with Q = 3000", _TUBE, 352.4, 188.7),
            ("cavity with Q = 10", replace(_TUBE, quality=10), 342.8, 228.1),
            ("open guide", replace(_TUBE, reflection=0), 167.5, 188.7),
        )
    ]
    weak = "At 10 GHz the slow wave clings to the wire and does not reach the beam."
    solved = galerkin_limit(TAPERED, _HZ, "prescribed", per_turn=32).gain
    return [
        *found,
        _differs("Gain, cavity with Q = 3000, converged series", 352.4, study.converged, weak, 1.69, 0.01),
        _differs("Gain, cavity with Q = 3000, solved helix current", 352.4, solved, weak, 0.715, 1e-3),
    ]


def _gain_table() -> list[Row]:
    expected = (188.7, 133.7, 94.8, 67.3, 47.9)
    found = []
    for name, tube, published, reason in (
        (
            "cavity",
            _TUBE,
            CAVITY_GAINS,
            "Only the 1/√P₀ law carries over, and the published 352.4 does not follow it.",
        ),
        (
            "guide",
            replace(_TUBE, reflection=0),
            GUIDE_GAINS,
            "Within 16%, but the series has not converged, so this is no check.",
        ),
    ):
        gains = ansatz_gain(tube, _HZ, "truncated").gain_at(INPUT_POWERS_W)
        found += [
            _differs(
                f"Gain table, {name}, {power * 1e3:g} mW, truncated series", value, gain, reason, target, 2e-3
            )
            for power, value, gain, target in zip(INPUT_POWERS_W, published, gains, expected, strict=True)
        ]
    return found


def _other() -> list[Row]:
    level = abs(residual(replace(_TUBE, ansatz=Ansatz()), _HZ, "truncated"))
    e_z = axis_field(_TUBE, _HZ, np.linspace(0, _TUBE.length_m, 801), "truncated").e_z
    return [
        _differs(
            "Q of the cavity (computed: copper walls, TM010)",
            3000,
            TAPERED.cavity.mode("TM", 0, 1, 0).q,
            "The metal and the helix's loss are not stated, so Q is an input here.",
            20953,
            1e-3,
        ),
        _differs(
            "Residual |ℛ| at the published optimum α = 45 /m, β₂ = 120 /m² (ideally 0), W",
            0,
            abs(residual(_TUBE, _HZ, "truncated")),
            f"There is no minimum there: with α = β₂ = 0 the modulus is {level:.2f} W.",
            205.3,
            1e-3,
        ),
        Row(
            "Largest |Re E_z| on the axis in Fig. 2 (published: the end of its scale), V/cm",
            200,
            float(np.abs(e_z.real).max()) / 100,
            None,
            "difference",
            "The published source term leaves out the charges at the ends of the currents, and the figure's "
            "unit is not stated.",
        ),
    ]
