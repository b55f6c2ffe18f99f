"""The guided wave of the endless chain: the complex root q of a₁ S(q) = 1, over frequency.

The equation has several roots. One often clings to the light line: it hardly decays, but a source
hardly excites it either. So every root within reach is found, at all wavelengths together, and the one
kept is the one that a point source makes strongest a few spheres away. The answer at a wavelength then
does not depend on where a scan began.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lumichain.physics import checks
from lumichain.physics.arrays import Bools, Complexes, Floats, Ints
from lumichain.physics.chain.dipoles.coupling import dipole_coefficient
from lumichain.physics.chain.endless.bands import folded_phase, sum_and_slope
from lumichain.physics.chain.endless.polylog import folded
from lumichain.physics.chain.geometry import Chain
from lumichain.physics.chain.validity import DIPOLE_RANGE
from lumichain.physics.errors import LimitError
from lumichain.physics.spheres.waves import POLARIZATIONS, Polarization

MAX_WAVELENGTHS = 100_000
_JUDGED_AT_SPHERES = 5
_WEAK_AMPLITUDE = 0.01
_CLOSEST, _DEEPEST = 1e-9, 1e3
"""The search covers |q − kd| between these two. A root any closer is the light line itself."""
_PHASE_SEEDS = (np.arange(-5, 7, 2) - 0.3) * (math.pi / 6) + 0.15j
_OFFSET_SEEDS = np.array([0.03 + 0.003j, -0.03 + 0.003j, 1 + 2j, -1 + 2j, 2 + 4.5j, -2 + 4.5j])


@dataclass(frozen=True, eq=False)
class GuidedMode:
    """The wave e^{iqj} that carries power towards rising j. Arrays have the shape of `wavelength_nm`.

    Im q ≥ 0, and Re q is negative for a backward wave. `amplitude` is the wave's current at a driven
    sphere of the endless chain. `group_velocity_c` is dω/d(Re q/d) over the speed of light in vacuum; it
    is the speed of a pulse only while Im q is small. `branch` rises by one wherever another root takes
    over from one wavelength to the next. Where there is no root, `found` is False and the values are NaN.
    """

    wavelength_nm: Floats
    bloch_phase: Complexes
    amplitude: Floats
    group_velocity_c: Floats
    light_line: Floats
    guided: Bools
    """Whether the wave lies beyond the light line. If not, it leaks."""
    branch: Ints
    found: Bools
    period_nm: float
    notes: tuple[str, ...]

    @property
    def phase(self) -> Floats:
        """|Re q|, from 0 to π. The nearest-neighbour model has π − ϑ′ in its place."""
        return np.abs(self.bloch_phase.real)

    @property
    def decay_length_um(self) -> Floats:
        """Distance over which the amplitude falls by e; infinite for an undamped wave."""
        with np.errstate(divide="ignore", over="ignore"):
            return self.period_nm / 1000 / self.bloch_phase.imag

    @property
    def loss_db_per_um(self) -> Floats:
        """The fall of the power."""
        return loss_db_per_um(self.bloch_phase.imag, self.period_nm)


def loss_db_per_um(decay_per_sphere: Floats, period_nm: float) -> Floats:
    """The fall of the power for an amplitude that decays by Im q, or ϑ″, per sphere."""
    return 20 / math.log(10) * decay_per_sphere / (period_nm / 1000)


def guided_mode(
    chain: Chain, wavelength_nm: ArrayLike, polarization: Polarization = "transverse"
) -> GuidedMode:
    """The strongest wave of the endless chain of dipoles, at one wavelength or along a spectrum.

    >>> mode = guided_mode(Chain(-8.9 + 0.93j, radius_nm=76), 603.7)
    >>> complex(mode.bloch_phase.round(4)), round(float(mode.decay_length_um), 1)
    ((1.7769+0.0324j), 4.7)
    """
    polarization = checks.choice("polarization", polarization, POLARIZATIONS)
    given = checks.positive_array("wavelength_nm", wavelength_nm)
    if given.size > MAX_WAVELENGTHS:
        raise LimitError(f"A guided mode takes at most {MAX_WAVELENGTHS:,} wavelengths, got {given.size:,}.")
    wavelength = given.ravel()
    x, a1 = chain.wavenumber_per_nm(wavelength) * chain.period_nm, dipole_coefficient(chain, wavelength)

    seeds = np.hstack([_PHASE_SEEDS - x[:, None], np.tile(_OFFSET_SEEDS, (x.size, 1))])
    roots, amplitudes = _newton(x, a1, seeds, polarization)
    strength = np.log(np.maximum(amplitudes, 1e-300)) - _JUDGED_AT_SPHERES * roots.imag
    best = np.arange(x.size), np.where(amplitudes > 0, strength, -np.inf).argmax(axis=1)
    offset, amplitude = roots[best], amplitudes[best]
    found = amplitude > 0

    slope = np.full(x.size, np.nan + 0j)
    slope[found] = _phase_slope(chain, wavelength[found], offset[found], polarization)
    phase = np.where(found, folded(x + offset), complex(np.nan, np.nan))
    # With no loss to tell the two directions apart, the group velocity does.
    undamped = np.abs(phase.imag) <= 1e-12 * np.minimum(amplitude, 1)
    direction = np.where(undamped & (slope.real < 0), -1, 1)
    phase, slope = np.where(undamped, direction * phase.real, phase), direction * slope
    with np.errstate(divide="ignore"):
        velocity = 1 / (chain.host_index * slope.real)
    return GuidedMode(
        wavelength_nm=given,
        bloch_phase=phase.reshape(given.shape),
        amplitude=np.where(found, amplitude, np.nan).reshape(given.shape),
        group_velocity_c=velocity.reshape(given.shape),
        light_line=folded_phase(x).reshape(given.shape),
        guided=(np.abs(phase.real) > x).reshape(given.shape),
        branch=_branches(x, a1, offset, found, polarization).reshape(given.shape),
        found=found.reshape(given.shape),
        period_nm=chain.period_nm,
        notes=_notes(chain, found, amplitude),
    )


def _newton(
    x: Floats, a1: Complexes, seeds: Complexes, polarization: Polarization
) -> tuple[Complexes, Floats]:
    """The root q − x that each seed leads to, and its amplitude, 0 if none. Shape (wavelengths, seeds).

    The steps are taken in ln(q − x), in which the sum is smooth right up to the light line.
    """
    size, coefficient = np.repeat(x, seeds.shape[1]), np.repeat(a1, seeds.shape[1])
    offset, amplitude = folded(seeds.ravel()), np.zeros(seeds.size)
    active = np.flatnonzero((coefficient != 0) & (offset != 0))
    for _ in range(40):
        if not active.size:
            break
        at = offset[active]
        total, slope = coefficient[active] * sum_and_slope(size[active], at, polarization)
        gradient = slope * at
        alive = np.abs(gradient) > 1e-250
        step = (1 - total) / np.where(alive, gradient, 1)
        settled = alive & (np.abs(step) < 1e-9)
        amplitude[active[settled]] = 1 / np.abs(slope[settled])
        # Long strides are safe only straight towards the light line or away from it.
        stride = np.maximum(1, -np.log(np.abs(at)))
        at = at * np.exp(step / np.maximum(1, np.hypot(step.real / stride, step.imag / 0.7)))
        # S is even in q, so a step below the real axis is mirrored back above it.
        offset[active] = at = folded(np.where(at.imag < -1e-12 * np.abs(at), -2 * size[active] - at, at))
        active = active[alive & ~settled & (np.abs(at) > _CLOSEST) & (np.abs(at) < _DEEPEST)]
    return offset.reshape(seeds.shape), amplitude.reshape(seeds.shape)


def _phase_slope(
    chain: Chain, wavelength: Floats, offset: Complexes, polarization: Polarization
) -> Complexes:
    """dq/d(kd), by differentiating a₁ S = 1 at a fixed distance from the light line."""
    sides = np.clip(wavelength * np.array([[1 + 1e-6], [1 - 1e-6]]), *chain.material.range_nm)
    x = chain.wavenumber_per_nm(sides) * chain.period_nm
    sums = sum_and_slope(x.ravel(), np.tile(offset, 2), polarization).reshape(2, 2, -1)
    total, slope = dipole_coefficient(chain, sides) * sums
    along_x = (total[1] - total[0]) / np.maximum(x[1] - x[0], 1e-300)
    derivative: Complexes = 1 - 2 * along_x / (slope[0] + slope[1])
    return derivative


def _branches(x: Floats, a1: Complexes, offset: Complexes, found: Bools, polarization: Polarization) -> Ints:
    """Count a new branch unless the roots kept at two neighbouring wavelengths lead to each other.

    One way is not enough: a root that vanishes through the light line's branch cut leads to whichever is left.
    """

    def leads(start: slice, end: slice) -> Bools:
        followed, amplitude = _newton(x[end], a1[end], np.where(found, offset, 0)[start, None], polarization)
        # An undamped root may have been found as q or as −q.
        apart = folded(np.array([followed[:, 0] - offset[end], followed[:, 0] + offset[end] + 2 * x[end]]))
        return np.asarray((amplitude[:, 0] > 0) & (np.abs(apart).min(axis=0) < 1e-6) & found[end])

    earlier, later = slice(None, -1), slice(1, None)
    same = leads(earlier, later) & leads(later, earlier)
    return np.cumsum(np.concatenate([[False], ~same]))[: x.size]


def _notes(chain: Chain, found: Bools, amplitude: Floats) -> tuple[str, ...]:
    def where(mask: Bools) -> str:
        return "here" if mask.size == 1 else f"at {mask.sum():,} of {mask.size:,} wavelengths"

    notes = []
    if not found.all():
        notes.append(f"The endless chain has no mode {where(~found)}; the values there are NaN.")
    if (weak := found & (amplitude < _WEAK_AMPLITUDE)).any():
        notes.append(f"A source hardly excites the mode {where(weak)}: radiated light outweighs it.")
    if chain.radius_nm / chain.period_nm > DIPOLE_RANGE * (1 + 1e-12):
        notes.append(
            "These bands are those of electric point dipoles; spheres this close also couple by multipoles."
        )
    return tuple(notes)
