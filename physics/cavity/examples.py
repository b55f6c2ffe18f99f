"""Ready-made tubes. Vary one with `dataclasses.replace`."""

from dataclasses import replace

from lumichain.physics.cavity.tube import Ansatz, Beam, Helix, Tube

PUBLISHED_FREQUENCY_HZ = 10e9
AMPLIFIER_FREQUENCY_HZ = 3.5e9

UNIFORM = Tube(
    wall_radius_m=0.035,
    helix=Helix(radius_m=0.01, wire_radius_m=0.001, pitch_m=0.006, turns=15),
    beam=Beam(speed_m_per_s=2.85e7, current_a=0.0125, radius_m=0.001),
    quality=3000,
)
"""The uniform tube of Davidovich and Bushuev (2013), with a beam of 1 mm radius in place of their filament."""

TAPERED = replace(
    UNIFORM,
    helix=replace(UNIFORM.helix, taper=0.01),
    beam=replace(UNIFORM.beam, braking_m_per_s2=8.7e14, braking_per_s2=1e16),
    ansatz=Ansatz(growth_per_m=45, growth_per_m2=120),
)
"""Their tapered tube. They give α, β₂, a₁ and a₂ without units; these recover their exit speed."""

AMPLIFIER = Tube(
    wall_radius_m=0.004,
    helix=Helix(radius_m=0.002, wire_radius_m=0.0001, pitch_m=0.0012, turns=40),
    beam=Beam(speed_m_per_s=3.3e7, current_a=0.05, radius_m=0.001),
    source_ohm=109 - 106j,
)
"""A tube that does amplify, at 3.5 GHz. Its port impedance cancels the backward wave with `per_turn=8`."""
