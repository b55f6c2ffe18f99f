"""A quick guess at the size of a solve, for deciding where to run it."""

import math
from dataclasses import dataclass

from lumichain.physics.waveguide.direct.shooting import Shooter
from lumichain.physics.waveguide.direct.steps import shooting_steps
from lumichain.physics.waveguide.fourier.grid_search import TAIL_LENGTHS, first_band
from lumichain.physics.waveguide.section import Section
from lumichain.physics.waveguide.solver import AUTOMATIC_CAP, AUTOMATIC_LOSSY_CAP

_QUICK_STEPS = 600


@dataclass(frozen=True)
class Workload:
    """The `steps` of direct integration, and about how many `harmonics` the automatic search will take."""

    steps: int
    harmonics: int
    symmetric: bool
    lossless: bool


def workload(section: Section, polarization: str, tolerance_per_um: float) -> Workload:
    steps = shooting_steps(section)[0].size
    harmonics: float = AUTOMATIC_CAP if section.lossless else AUTOMATIC_LOSSY_CAP
    if section.dielectric and steps <= _QUICK_STEPS:
        rate = Shooter([section], polarization).slowest_rate()
        cell = section.width_um + (TAIL_LENGTHS / rate if rate else 4 * section.wavelength_um)
        band = first_band(section) * max(1, (1e-6 / tolerance_per_um) ** 0.2)
        if rate and section.has_jumps:
            # A jump gives ψ a spectrum that falls as q⁻³. Second-order perturbation sums what is cut off.
            strength = (section.k**2 * section.contrast) ** 2 * 2 / (section.width_um + 1 / band)
            q = (strength / (3 * math.pi * section.cut_off_per_um * tolerance_per_um)) ** (1 / 3)
            band = max(band, q / math.pi * (1.4 if polarization == "TM" else 1))
        harmonics = min(harmonics, band * cell)
    return Workload(
        steps, round(harmonics), section.transform is not None or section.symmetric, section.lossless
    )
