"""Integrals of fast-turning currents: Gauss panels, and Fourier integrals that are exact in the harmonic."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy import fft, special

from lumichain.physics.arrays import Complexes, Floats, Ints
from lumichain.physics.cavity.drive import Current
from lumichain.physics.cavity.tube import Helix

_nodes, _weights = legendre.leggauss(12)
GAUSS_NODES: Floats = (_nodes + 1) / 2
GAUSS_WEIGHTS: Floats = _weights / 2
GAUSS_PHASE_RAD = 14.0  # twelve nodes integrate a wave that turns this far to 1e-9

_DEGREES = np.arange(32)
_FILON_PHASE_RAD = 24.0  # 32 nodes interpolate a wave that turns this far to 1e-10
_nodes, _weights = legendre.leggauss(_DEGREES.size)
_FILON_NODES: Floats = (_nodes + 1) / 2
_TO_MOMENTS = ((_DEGREES + 0.5) * (-1j) ** _DEGREES * legendre.legvander(_nodes, _DEGREES[-1])).T * _weights


@dataclass(frozen=True)
class Panels:
    """Equal Gauss panels from 0 to a length. `z` and `weights` have the shape (panels, 12)."""

    edges: Floats
    z: Floats
    weights: Floats


def panels(length: float, rate: float, at_least: int = 4) -> Panels:
    count = max(math.ceil(rate * length / GAUSS_PHASE_RAD), at_least)
    edges, width = np.linspace(0, length, count + 1), length / count
    return Panels(edges, edges[:-1, None] + width * GAUSS_NODES, np.tile(width * GAUSS_WEIGHTS, (count, 1)))


def sample_points(phase_rad: float) -> Floats:
    """Where in 0..1 `fourier` wants a function that turns by `phase_rad`: shape (panels, 32)."""
    count = int(phase_rad / _FILON_PHASE_RAD) + 1
    return (np.arange(count)[:, None] + _FILON_NODES) / count


def fourier(samples: Complexes | Floats, harmonics: Ints) -> Complexes:
    """∫₀¹ f(u) exp(−iπmu) du for each whole m: shape (panels, 32, columns) to (harmonics, columns).

    f is replaced by its Legendre series on each panel and the products are integrated exactly (Filon's
    idea), so the samples need only resolve f, however high the harmonic.
    """
    count = samples.shape[0]
    half_phase = np.pi * harmonics / (2 * count)
    rule = special.spherical_jn(_DEGREES, half_phase[:, None]) @ _TO_MOMENTS
    rule *= np.exp(-1j * half_phase)[:, None] / count
    over_panels = fft.fft(samples, 2 * count, axis=0)
    result = np.empty((harmonics.size, samples.shape[2]), complex)
    residues = harmonics % (2 * count)
    for residue in np.unique(residues):
        chosen = residues == residue
        result[chosen] = rule[chosen] @ over_panels[residue]
    return result


def wavenumbers(length: float, axial: Ints) -> Floats:
    """p = lπ/d."""
    return np.asarray(axial * np.pi / length)


def norms(length: float, axial: Ints) -> Floats:
    return np.sqrt(np.where(axial == 0, 1, 2) / length)


def cosines(length: float, axial: Ints, z: Floats) -> Floats:
    """The orthonormal c_l(z), with l along a new last axis."""
    return norms(length, axial) * np.cos(z[..., None] * wavenumbers(length, axial))


def sines(length: float, axial: Ints, z: Floats) -> Floats:
    return norms(length, axial) * np.sin(z[..., None] * wavenumbers(length, axial))


def cosine_spectrum(current: Current, length: float, axial: Ints) -> Complexes:
    """∫ I c_l dz."""
    samples = current.at(length * sample_points(current.rate * length))
    # Real and imaginary parts go separately, so that each cosine integral is a real part.
    parts = fourier(np.stack([samples.real, samples.imag], axis=-1), axial).real
    return np.asarray(length * norms(length, axial) * (parts[:, 0] + 1j * parts[:, 1]))


def position(helix: Helix, turn: Floats) -> Floats:
    """z after a number of turns."""
    return helix.pitch_m * turn / (1 + helix.taper * turn)


def phase_per_turn(helix: Helix, rate: float) -> float:
    return rate * max(helix.pitch_m, helix.exit_pitch_m)


@dataclass(frozen=True)
class Spectra:
    """C = ∫I e^{−inφ} c_l dz and S = ∫I aφ′ e^{−inφ} s_l dz, of shape (currents, n, l)."""

    cosine: Complexes
    sine: Complexes


def helix_spectra(helix: Helix, current: Current, orders: Ints, axial: Ints) -> Spectra:
    """`current.at` may put several currents along a new first axis."""
    length = helix.length_m
    points = sample_points(phase_per_turn(helix, current.rate + np.pi * axial.max() / length))
    # e^{−inφ} is the same on every turn, so the turns are added first and only one is integrated.
    z = position(helix, points.reshape(-1, 1) + np.arange(helix.turns))
    values = current.at(z).reshape(-1, *z.shape).swapaxes(0, 1)

    def integrate(weighted: Complexes, basis: Floats) -> Complexes:
        folded = (weighted.real @ basis + 1j * (weighted.imag @ basis)).reshape(*points.shape, -1)
        return fourier(folded, 2 * orders).reshape(orders.size, -1, axial.size).swapaxes(0, 1)

    return Spectra(
        integrate(values * helix.local_pitch_m(z)[:, None], cosines(length, axial, z)),
        integrate(values * (math.tau * helix.radius_m), sines(length, axial, z)),
    )


def helix_samples(helix: Helix, rate: float) -> int:
    """How many points along the wire `helix_spectra` takes."""
    return helix.turns * _DEGREES.size * (int(phase_per_turn(helix, rate) / _FILON_PHASE_RAD) + 1)
