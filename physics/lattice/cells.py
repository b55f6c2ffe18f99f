"""One period of a stack: layer A (or 1), then layer B (or 2)."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from lumichain.physics import checks
from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.errors import InputError, LimitError
from lumichain.physics.lattice import bloch
from lumichain.physics.lattice.layer import SIZES, Layer
from lumichain.physics.lattice.optics import incidence
from lumichain.physics.lattice.optics.incidence import Incidence, Index, Polarization, checked_index

KINETIC_EV_NM2 = 0.0380998212
"""ħ²/2m₀."""
MAX_PHASE = 1e9
"""Beyond this many radians a layer's phase has too few digits left."""


class Cell(ABC):
    """Wherever a function takes `at`, it is the cell's own variable, named by `VARIABLE`."""

    VARIABLE: ClassVar[str]

    @abstractmethod
    def _layers(self, at: Floats) -> bloch.Pair: ...

    def _clean(self, *names: str) -> None:
        for name in names:
            size = checks.positive(name, getattr(self, name))
            object.__setattr__(self, name, checks.real(name, size, *SIZES))

    def checked(self, at: ArrayLike) -> Floats:
        values = checks.real_array(self.VARIABLE, at)
        for extreme in (values.min(), values.max()) if values.size else ():
            checks.real(self.VARIABLE, extreme, 0, SIZES[1] ** 2)
        return values

    def layers(self, at: ArrayLike) -> bloch.Pair:
        return _within_limit(self._layers(self.checked(at)))

    def bloch_phase(self, at: ArrayLike, /) -> Complexes:
        """KΛ in the shape of its argument: Im ≥ 0, and Re in [0, π], or in (−π, π] with loss."""
        return bloch.reduced_phase(self.layers(at))[()]

    def clear_layers(self, at: ArrayLike) -> bloch.Pair:
        """`layers`, less any trace of loss."""
        return self.layers(at)

    def medium(self, at: Floats, outside: float | None) -> Complexes:
        """The Y of what surrounds a finite stack: `outside`, or layer B less its loss."""
        if outside is None:
            return self.layers(at)[1].admittance.real.astype(np.complex128)
        return np.full(at.shape, complex(outside))

    def gaps(self, low: float, high: float) -> Floats:
        """Where each gap starts and ends, cut to the range, shape (gaps, 2).

        A trace of loss is left out, as `gap_notes` then says. A cell with more is refused.
        """
        return bloch.gaps(self.clear_layers, *_rising(low, high))

    def gap_notes(self, low: float, high: float) -> tuple[str, ...]:
        """What `gaps` and `band_edges` leave out in this range."""
        return self.trace_notes(np.linspace(*_rising(low, high), bloch.SAMPLES))

    def trace_notes(self, at: ArrayLike) -> tuple[str, ...]:
        """A note if `clear_layers` differs from `layers` at these points."""
        pair, clear = self.layers(at), self.clear_layers(at)
        dropped = bloch.lossless(clear) & ~bloch.lossless(pair)
        if not dropped.any():
            return ()
        decay = np.asarray(bloch.growth(pair) - bloch.growth(clear))[dropped].max()
        return (
            f"The band edges and the reflector model leave out the layers' trace of loss, up to {decay:.1e} nepers "
            "a period, which rounds each edge.",
        )

    def band_edges(self, low: float, high: float) -> Floats:
        """Every band edge between `low` and `high`, rising. Closed gaps have none."""
        ends = self.gaps(low, high).ravel()
        return ends[(ends > low) & (ends < high)]


def _within_limit(pair: bloch.Pair) -> bloch.Pair:
    largest = max(np.abs(layer.phase).max(initial=0) for layer in pair)
    if largest > MAX_PHASE:
        raise LimitError(f"A layer's phase reaches {largest:.3g} rad; at most {MAX_PHASE:g} is allowed.")
    return pair


def _rising(low: float, high: float) -> tuple[float, float]:
    low, high = checks.real("low", low), checks.real("high", high)
    if not low < high:
        raise InputError(f"The range must rise, got {checks.shown(low)} to {checks.shown(high)}.")
    return low, high


def _layer(admittance: ArrayLike, reach: ArrayLike) -> Layer:
    y, r = np.broadcast_arrays(np.asarray(admittance, np.complex128), np.asarray(reach, np.complex128))
    return Layer(y, r)


@dataclass(frozen=True)
class Photonic(Cell):
    """Light. `n1` and `n2` are indices, materials or materials' names; at normal incidence Y is the index.

    `angle_deg` is measured from the normal in a medium of index `entrance`, whose loss plays no part.

    >>> complex(Photonic(n1=2, a_um=0.125, n2=1, b_um=0.25).bloch_phase(1.0).round(4))  # π + i ln 2
    (3.1416+0.6931j)
    """

    n1: Index
    a_um: float
    n2: Index
    b_um: float
    angle_deg: float = 0.0
    polarization: Polarization = "s"
    entrance: Index = 1.0
    VARIABLE = "wavelength_um"

    def __post_init__(self) -> None:
        self._clean("a_um", "b_um")
        for name in ("n1", "n2", "entrance"):
            object.__setattr__(self, name, checked_index(name, getattr(self, name)))
        object.__setattr__(self, "angle_deg", checks.real("angle_deg", self.angle_deg, 0, 90))
        checks.choice("polarization", self.polarization, incidence.POLARIZATIONS)

    def _light(self, at: Floats) -> Incidence:
        at = incidence.checked_wavelengths(at)
        if not self.angle_deg:  # s and p are then one wave, whatever the entrance.
            return Incidence(at, 0.0, "s", np.ones(()))
        index = np.asarray(np.sqrt(incidence.permittivity(self.entrance, at)).real)
        return Incidence(at, self.angle_deg, self.polarization, index)

    def _layers(self, at: Floats, clear: bool = False) -> bloch.Pair:
        light = self._light(at)

        def layer(index: Index, thickness_um: float) -> Layer:
            epsilon = incidence.permittivity(index, at)
            seen = light.layer(incidence.without_trace_loss(epsilon) if clear else epsilon, thickness_um)
            return _layer(seen.admittance, seen.reach)

        return layer(self.n1, self.a_um), layer(self.n2, self.b_um)

    def clear_layers(self, at: ArrayLike) -> bloch.Pair:
        return _within_limit(self._layers(self.checked(at), clear=True))

    def medium(self, at: Floats, outside: float | None) -> Complexes:
        index = np.sqrt(incidence.permittivity(self.n2 if outside is None else outside, at)).real
        if (index == 0).any():
            return np.zeros(at.shape, np.complex128)
        return np.broadcast_to(self._light(at).layer(index**2 + 0j).admittance, at.shape)

    def bloch_phase(self, wavelength_um: ArrayLike) -> Complexes:
        return super().bloch_phase(wavelength_um)


@dataclass(frozen=True)
class Phononic(Cell):
    """Sound; Y is density times speed, in Pa·s/m."""

    density1_kg_per_m3: float
    speed1_m_per_s: float
    a_m: float
    density2_kg_per_m3: float
    speed2_m_per_s: float
    b_m: float
    VARIABLE = "frequency_hz"

    def __post_init__(self) -> None:
        self._clean(*(field.name for field in fields(self)))

    def _layers(self, at: Floats) -> bloch.Pair:
        def layer(density: float, speed: float, thickness: float) -> Layer:
            return _layer(density * speed, 2 * np.pi * at * thickness / (density * speed**2))

        first = layer(self.density1_kg_per_m3, self.speed1_m_per_s, self.a_m)
        return first, layer(self.density2_kg_per_m3, self.speed2_m_per_s, self.b_m)

    def bloch_phase(self, frequency_hz: ArrayLike) -> Complexes:
        return super().bloch_phase(frequency_hz)


@dataclass(frozen=True)
class Superlattice(Cell):
    """Electrons: A is the barrier and B the well; Y is k/m. Masses are in m₀, and energy counts from the well's floor.

    >>> Superlattice(8.5, 8.5, height_ev=0.25, barrier_mass=0.094, well_mass=0.067).band_edges(0, 0.2).round(4)
    array([0.0383, 0.0384, 0.1481, 0.1505])
    """

    barrier_nm: float
    well_nm: float
    height_ev: float
    barrier_mass: float
    well_mass: float
    VARIABLE = "energy_ev"

    def __post_init__(self) -> None:
        self._clean("barrier_nm", "well_nm", "barrier_mass", "well_mass")
        object.__setattr__(self, "height_ev", checks.real("height_ev", self.height_ev, 0, 1e6))

    def _layers(self, at: Floats) -> bloch.Pair:
        def layer(floor_ev: float, mass: float, thickness: float) -> Layer:
            return _layer(np.sqrt((at - floor_ev) / (mass * KINETIC_EV_NM2) + 0j), mass * thickness)

        return layer(self.height_ev, self.barrier_mass, self.barrier_nm), layer(
            0, self.well_mass, self.well_nm
        )

    def bloch_phase(self, energy_ev: ArrayLike) -> Complexes:
        return super().bloch_phase(energy_ev)


@dataclass(frozen=True)
class Normalised(Cell):
    """Any lossless wave, against F = f/f₀, where the period's phase is πF. Layer A takes `share_a` of it.

    `y_a` and `y_b` may be read as Y or as impedances. The default share makes both layers quarter-wave at F = 1.
    """

    y_a: float
    y_b: float
    share_a: float = 0.5
    VARIABLE = "frequency"

    def __post_init__(self) -> None:
        self._clean("y_a", "y_b")
        object.__setattr__(self, "share_a", checks.real("share_a", self.share_a, 0, 1))

    def _layers(self, at: Floats) -> bloch.Pair:
        first = _layer(self.y_a, np.pi * at * self.share_a / self.y_a)
        return first, _layer(self.y_b, np.pi * at * (1 - self.share_a) / self.y_b)

    def bloch_phase(self, frequency: ArrayLike) -> Complexes:
        return super().bloch_phase(frequency)
