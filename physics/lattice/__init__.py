"""Stacks of two alternating layers, for light, sound and electrons. docs/lattice.md gives the theory."""

from lumichain.physics.lattice.bloch import lossless
from lumichain.physics.lattice.cells import Cell, Normalised, Phononic, Photonic, Superlattice
from lumichain.physics.lattice.reflectors import Bands, bands, explicit_frequency, fold
from lumichain.physics.lattice.ripple import (
    DESIGNS,
    MAX_LOBE_LAYERS,
    Design,
    Lobes,
    cell_reflector,
    gap_half_width,
    level_lobes,
    null_frequency,
    side_lobes,
    single_reflections,
    surrounding,
)
from lumichain.physics.lattice.stacks import Spectrum, optical_stack, spectrum

__all__ = [
    "DESIGNS",
    "MAX_LOBE_LAYERS",
    "Bands",
    "Cell",
    "Design",
    "Lobes",
    "Normalised",
    "Phononic",
    "Photonic",
    "Spectrum",
    "Superlattice",
    "bands",
    "cell_reflector",
    "explicit_frequency",
    "fold",
    "gap_half_width",
    "level_lobes",
    "lossless",
    "null_frequency",
    "optical_stack",
    "side_lobes",
    "single_reflections",
    "spectrum",
    "surrounding",
]
