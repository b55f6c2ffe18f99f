"""A plane wave on an endless wire in a shell of uneven thickness. See docs/nanoshell.md.

>>> wire = Wire(core_radius_nm=45, outer_radius_nm=50, offset_nm=3, shell="Au", core=2.1)
>>> solve(wire, wavelength_nm=[700, 810, 900]).k_scattering.shape
(3,)
"""

from lumichain.physics.nanoshell.features import (
    Cloak,
    CrossSection,
    Extremum,
    Resonance,
    cloaking,
    cross_section,
    dips,
    peaks,
    resonances,
)
from lumichain.physics.nanoshell.field import Fields, NearField, fields
from lumichain.physics.nanoshell.quasistatic import mode_numbers
from lumichain.physics.nanoshell.sensing import PeakShift, Sensitivity, sensitivity
from lumichain.physics.nanoshell.solver import (
    MODELS,
    Model,
    Solution,
    closed_form_notes,
    solve,
    starting_order,
)
from lumichain.physics.nanoshell.study import Convergence, convergence
from lumichain.physics.nanoshell.wire import Wire

__all__ = [
    "MODELS",
    "Cloak",
    "Convergence",
    "CrossSection",
    "Extremum",
    "Fields",
    "Model",
    "NearField",
    "PeakShift",
    "Resonance",
    "Sensitivity",
    "Solution",
    "Wire",
    "cloaking",
    "closed_form_notes",
    "convergence",
    "cross_section",
    "dips",
    "fields",
    "mode_numbers",
    "peaks",
    "resonances",
    "sensitivity",
    "solve",
    "starting_order",
]
