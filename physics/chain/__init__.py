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
from lumichain.physics.chain.design import TransferMap, TransferSpectrum, transfer_map, transfer_spectrum
from lumichain.physics.chain.design_search import Design, best_design
from lumichain.physics.chain.design_sweep import sweep
from lumichain.physics.chain.dipoles import coupling, propagator
from lumichain.physics.chain.drives import Drive, EndBeams, GaussianSpot, PlaneWave
from lumichain.physics.chain.far import FarNeighbours, far_neighbours
from lumichain.physics.chain.fields import NearField, near_field
from lumichain.physics.chain.fields_far import FarField, far_field
from lumichain.physics.chain.geometry import MAX_COUNT, POLARIZATIONS, Chain, Polarization
from lumichain.physics.chain.infinite import BandMap, band_map, lattice_sum
from lumichain.physics.chain.infinite_modes import GuidedMode, guided_mode
from lumichain.physics.chain.lengths import LengthSweep, length_sweep
from lumichain.physics.chain.mie import MieCoefficients, mie_coefficients
from lumichain.physics.chain.multipole import (
    MAX_LMAX,
    MultipoleConvergence,
    MultipoleShares,
    MultipoleSolution,
    multipole_convergence,
)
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
    "MAX_LMAX",
    "MODELS",
    "POLARIZATIONS",
    "READOUTS",
    "BandMap",
    "BestRadius",
    "Chain",
    "Comparator",
    "Design",
    "DimerModes",
    "Dispersion",
    "Drive",
    "EndBeams",
    "FarField",
    "FarNeighbours",
    "GaussianSpot",
    "GuidedMode",
    "LengthSweep",
    "MieCoefficients",
    "Model",
    "MultipoleConvergence",
    "MultipoleShares",
    "MultipoleSolution",
    "NearField",
    "PhaseSensitivity",
    "PlaneWave",
    "Polarization",
    "Quantiser",
    "Readout",
    "Resonance",
    "ResonanceMap",
    "Solution",
    "SphereSpectrum",
    "TransferMap",
    "TransferSpectrum",
    "TransparencyBands",
    "band_map",
    "best_design",
    "best_radius",
    "comparator",
    "coupling",
    "dimer_modes",
    "dispersion",
    "far_end_spectrum",
    "far_field",
    "far_neighbours",
    "guided_mode",
    "lattice_sum",
    "length_sweep",
    "mie_coefficients",
    "multipole_convergence",
    "near_field",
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
    "sweep",
    "theta",
    "transfer_map",
    "transfer_spectrum",
    "transparency_bands",
]
