"""Modes of planar waveguides, by the Fourier method and by a direct solver. See docs/waveguide.md.

>>> core = Graded(shape="gaussian", cladding=1.96, peak=2.25, width_um=2)
>>> solve(core, wavelength_um=1.0, polarization="TM").beta_per_um.round(4)
array([9.2765, 9.0214, 8.8458])
"""

from lumichain.physics.waveguide.direct.steps import shooting_steps
from lumichain.physics.waveguide.fourier.grid import Grid, manual_grid
from lumichain.physics.waveguide.fourier.stability import StabilityMap, convergence, stability_map
from lumichain.physics.waveguide.modes import Fields, Modes
from lumichain.physics.waveguide.profiles import Function, Graded, Layers, Profile, Samples, section_of
from lumichain.physics.waveguide.section import Section
from lumichain.physics.waveguide.shapes import SHAPES
from lumichain.physics.waveguide.solver import count_modes, solve, true_beta_per_um
from lumichain.physics.waveguide.sweeps import Sweep, sweep_wavelength, sweep_width
from lumichain.physics.waveguide.workload import Workload, workload

__all__ = [
    "SHAPES",
    "Fields",
    "Function",
    "Graded",
    "Grid",
    "Layers",
    "Modes",
    "Profile",
    "Samples",
    "Section",
    "StabilityMap",
    "Sweep",
    "Workload",
    "convergence",
    "count_modes",
    "manual_grid",
    "section_of",
    "shooting_steps",
    "solve",
    "stability_map",
    "sweep_wavelength",
    "sweep_width",
    "true_beta_per_um",
    "workload",
]
