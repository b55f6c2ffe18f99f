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
from lumichain.physics.chain.lengths import LengthSweep, length_sweep
from lumichain.physics.chain.mie import MieCoefficients, mie_coefficients
from lumichain.physics.chain.nearest import Dispersion, dispersion, nearest_currents, theta
from lumichain.physics.chain.quantisers import Quantiser, quantiser
from lumichain.physics.chain.radii import BestRadius, ResonanceMap, best_radius, resonance_map
from lumichain.physics.chain.resonant import Resonance, resonance, resonances
from lumichain.physics.chain.solution import MODELS, Model, Solution
from lumichain.physics.chain.solve import solve
from lumichain.physics.chain.spectra import DimerModes, SphereSpectrum, dimer_modes, sphere_spectrum
from lumichain.physics.chain.transparency import TransparencyBands, far_end_spectrum, transparency_bands

__all__ = [
    "MAX_COUNT",
    "MODELS",
    "POLARIZATIONS",
    "READOUTS",
    "BestRadius",
    "Chain",
    "Comparator",
    "DimerModes",
    "Dispersion",
    "Drive",
    "EndBeams",
    "FarNeighbours",
    "GaussianSpot",
    "LengthSweep",
    "MieCoefficients",
    "Model",
    "PhaseSensitivity",
    "PlaneWave",
    "Polarization",
    "Quantiser",
    "Readout",
    "Resonance",
    "ResonanceMap",
    "Solution",
    "SphereSpectrum",
    "TransparencyBands",
    "best_radius",
    "comparator",
    "coupling",
    "dimer_modes",
    "dispersion",
    "far_end_spectrum",
    "far_neighbours",
    "length_sweep",
    "mie_coefficients",
    "nearest_currents",
    "null_ratios",
    "phase_sensitivity",
    "propagator",
    "quantiser",
    "resonance",
    "resonance_map",
    "resonances",
    "solve",
    "sphere_spectrum",
    "theta",
    "transparency_bands",
]
