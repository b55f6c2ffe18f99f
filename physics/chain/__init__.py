"""Light on a straight chain of equal spheres. docs/chain.md gives the models and their limits."""

from lumichain.physics.chain.comparators import (
    READOUTS,
    Comparator,
    PhaseSensitivity,
    Readout,
    comparator,
    null_ratios,
    phase_sensitivity,
)
from lumichain.physics.chain.dipoles import coupling, propagator
from lumichain.physics.chain.drives import Drive, EndBeams, GaussianSpot, PlaneWave
from lumichain.physics.chain.far import FarNeighbours, far_neighbours
from lumichain.physics.chain.geometry import MAX_COUNT, POLARIZATIONS, Chain, Polarization
from lumichain.physics.chain.mie import MieCoefficients, mie_coefficients
from lumichain.physics.chain.nearest import Dispersion, dispersion, nearest_currents, theta
from lumichain.physics.chain.resonant import Resonance, resonance, resonances
from lumichain.physics.chain.solution import MODELS, Model, Solution
from lumichain.physics.chain.solve import solve

__all__ = [
    "MAX_COUNT",
    "MODELS",
    "POLARIZATIONS",
    "READOUTS",
    "Chain",
    "Comparator",
    "Dispersion",
    "Drive",
    "EndBeams",
    "FarNeighbours",
    "GaussianSpot",
    "MieCoefficients",
    "Model",
    "PhaseSensitivity",
    "PlaneWave",
    "Polarization",
    "Readout",
    "Resonance",
    "Solution",
    "comparator",
    "coupling",
    "dispersion",
    "far_neighbours",
    "mie_coefficients",
    "nearest_currents",
    "null_ratios",
    "phase_sensitivity",
    "propagator",
    "resonance",
    "resonances",
    "solve",
    "theta",
]
