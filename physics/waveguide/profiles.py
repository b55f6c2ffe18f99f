"""The four ways to describe ε(x). Each permittivity is a number, a material or a material's name."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from lumichain.physics import checks, materials
from lumichain.physics.arrays import Complexes, Floats
from lumichain.physics.errors import InputError, LimitError
from lumichain.physics.materials import Material, MaterialLike
from lumichain.physics.waveguide.section import (
    Curve,
    Numbers,
    Section,
    dielectric,
    passive,
    smooth_panels,
    uniform_panels,
)
from lumichain.physics.waveguide.shapes import SHAPES

MAX_LAYERS = 2000
MAX_SAMPLES = 2000
MAX_CORES = 50
SHORTEST_UM = 1e-6
LONGEST_UM = 1e6

_Rule: TypeAlias = Callable[[str, complex], None]


class Profile(ABC):
    """What `Layers`, `Graded`, `Samples` and `Function` have in common."""

    width_um: float

    @abstractmethod
    def _section(self, wavelength_um: float) -> Section: ...

    @property
    def dispersive(self) -> bool:
        """Whether it holds a material, and so may change with the wavelength."""

        def holds(value: object) -> bool:
            return any(map(holds, value)) if isinstance(value, tuple) else isinstance(value, Material)

        return holds(tuple(vars(self).values()))

    def permittivity(self, x_um: ArrayLike, wavelength_um: float = 1.0) -> Numbers:
        """ε at `x_um`, in the same shape. It is real if the guide is lossless."""
        x = checks.real_array("x_um", x_um)
        section = section_of(self, wavelength_um)
        values = section.permittivity(x.ravel()).reshape(x.shape)
        return values.real if section.lossless else values

    def _store(self, **fields: object) -> None:
        for name, value in fields.items():
            object.__setattr__(self, name, value)


@dataclass(frozen=True)
class Layers(Profile):
    """Uniform layers, each `(permittivity, thickness_um)`, between two claddings and centred on x = 0.

    Any of them may be a metal. With no layers it is a bare interface.

    >>> Layers(left=2.1, layers=[(4.0, 1.0)], right=1.0).width_um
    1.0
    """

    left: MaterialLike
    layers: Sequence[tuple[MaterialLike, float]]
    right: MaterialLike

    def __post_init__(self) -> None:
        given: Sequence[tuple[MaterialLike, float]] = self.layers
        if isinstance(given, Iterable) and not isinstance(given, Sequence | np.ndarray):
            given = list(islice(given, MAX_LAYERS + 1))
        _check_size("layers", given, 0, MAX_LAYERS)
        layers = []
        for number, layer in enumerate(given, 1):
            if not isinstance(layer, tuple | list | np.ndarray) or len(layer) != 2:
                raise InputError(
                    f"Layer {number} must be a pair (permittivity, thickness_um), got {checks.shown(layer)}."
                )
            thickness = length(f"The thickness in µm of layer {number}", checks.real_if_so(layer[1]))
            layers.append((_medium(f"Layer {number}", layer[0]), thickness))
        self._store(left=_medium("left", self.left), layers=tuple(layers), right=_medium("right", self.right))
        self._store(width_um=float(sum(thickness for _, thickness in layers)))

    def _section(self, wavelength_um: float) -> Section:
        left, right = _value("left", self.left, wavelength_um), _value("right", self.right, wavelength_um)
        values = np.array(
            [_value(f"Layer {n}", medium, wavelength_um) for n, (medium, _) in enumerate(self.layers, 1)],
            dtype=np.complex128,
        )
        # Summed from both ends, so that the edges of a symmetric stack mirror each other exactly.
        sizes = [thickness for _, thickness in self.layers]
        edges = (np.cumsum([0.0, *sizes]) - np.cumsum([0.0, *sizes[::-1]])[::-1]) / 2

        def inside(x: Floats) -> Complexes:
            return values[np.searchsorted(edges[1:-1], x, side="right")]

        return Section(wavelength_um, left, right, inside, edges, uniform_panels(values), 0.0, self.width_um)


@dataclass(frozen=True)
class Graded(Profile):
    """One core, or a row of equal ones, centred on x = 0 in a uniform cladding.

    With d = `width_um`, ε rises from `cladding` to `peak` as 1 within |x| < d/2 ("step"), as
    1 − (2x/d)² ("parabolic"), as exp(−π(x/d)²) ("gaussian") or as 1/cosh²(x/d) ("sech2").
    `pitch_um` is the distance between centres: at least d, and d if left out. Overlapping tails add.
    Only a step may be made of a metal, or stand in one.

    >>> Graded(shape="parabolic", cladding=1.96, peak=2.25, width_um=6, cores=3).permittivity(6.0)
    array(2.25)
    """

    shape: str
    cladding: MaterialLike
    peak: MaterialLike
    width_um: float
    cores: int = 1
    pitch_um: float | None = None

    def __post_init__(self) -> None:
        self._store(shape=checks.choice("shape", self.shape, SHAPES))
        self._store(
            cladding=_medium("cladding", self.cladding, self._rule),
            peak=_medium("peak", self.peak, self._rule),
            width_um=length("width_um", self.width_um),
            cores=checks.integer("cores", self.cores, 1, MAX_CORES),
        )
        if self.pitch_um is not None:
            pitch = length("pitch_um", self.pitch_um)
            if pitch < self.width_um:
                raise InputError(
                    f"pitch_um must be at least the width of a core, {self.width_um:.10g}, got {pitch:.10g}."
                )
            self._store(pitch_um=pitch)

    @property
    def _rule(self) -> _Rule:
        return passive if self.shape == "step" else dielectric

    def _section(self, wavelength_um: float) -> Section:
        shape, width, pitch = SHAPES[self.shape], self.width_um, self.pitch_um or self.width_um
        cladding = _value("cladding", self.cladding, wavelength_um, self._rule)
        peak = _value("peak", self.peak, wavelength_um, self._rule)
        rise = peak - cladding
        centres = (np.arange(self.cores) - (self.cores - 1) / 2) * pitch

        def inside(x: Floats) -> Complexes:
            height = shape.height((x[:, None] - centres) / width).sum(axis=1)
            if self.shape == "step":
                # Steps that touch must neither overlap nor leave a gap through rounding.
                return np.where((height > 0) | (pitch == width), peak, cladding)
            return np.asarray(cladding + rise * height, dtype=np.complex128)

        def transform(u: Floats) -> Complexes:
            row = np.cos(2 * np.pi * u[:, None] * centres).sum(axis=1)
            return np.asarray(rise * width * shape.transform(u * width) * row, dtype=np.complex128)

        reach = shape.reach * width
        own = np.linspace(-reach, reach, round(2 * shape.reach) + 1)
        # Each core brings the breaks that are nearer to it than to a neighbour.
        breaks = centres[:, None] + own
        breaks[1:] = np.maximum(breaks[1:], (centres[1:] - pitch / 2)[:, None])
        breaks[:-1] = np.minimum(breaks[:-1], (centres[1:] - pitch / 2)[:, None])
        breaks = np.unique(breaks)
        breaks = breaks[np.diff(breaks, prepend=-np.inf) > 1e-12 * width]
        if self.shape == "step":
            edges, probes = breaks, uniform_panels(inside((breaks[1:] + breaks[:-1]) / 2))
        else:
            edges, probes = smooth_panels(inside, breaks, width / 4)
        span = shape.span * width + (self.cores - 1) * pitch
        return Section(wavelength_um, cladding, cladding, inside, edges, probes, 0.0, span, transform)


@dataclass(frozen=True)
class Samples(Profile):
    """Straight lines through the points (`x_um`, `values` of ε). A repeated position makes a jump.

    The claddings continue the first and the last value, unless `left` or `right` is given.

    >>> Samples(x_um=[0, 0, 3], values=[1.0, 2.4, 2.25]).permittivity([-1, 1.5, 9])
    array([1.   , 2.325, 2.25 ])
    """

    x_um: Sequence[float] | Floats
    values: Sequence[MaterialLike] | Numbers
    left: MaterialLike | None = None
    right: MaterialLike | None = None

    def __post_init__(self) -> None:
        _check_size("x_um", self.x_um, 2, MAX_SAMPLES)
        _check_size("values", self.values, 2, MAX_SAMPLES)
        x = [checks.real("x_um", position, -LONGEST_UM, LONGEST_UM) for position in self.x_um]
        if len(x) != len(self.values):
            raise InputError(
                f"values must hold one entry for each of {len(x)} positions, got {len(self.values)}."
            )
        for before, after in pairwise(x):
            if after < before:
                raise InputError(f"x_um must not decrease, got {after:.10g} after {before:.10g}.")
        values = tuple(_medium(f"Sample {n}", value, dielectric) for n, value in enumerate(self.values, 1))
        self._store(
            x_um=tuple(x),
            values=values,
            left=None if self.left is None else _medium("left", self.left),
            right=None if self.right is None else _medium("right", self.right),
            width_um=length("The range of x_um", x[-1] - x[0]),
        )

    def _section(self, wavelength_um: float) -> Section:
        positions = np.array(self.x_um)
        values = np.array(
            [_value(f"Sample {n}", v, wavelength_um, dielectric) for n, v in enumerate(self.values, 1)]
        )

        def inside(x: Floats) -> Complexes:
            return np.asarray(np.interp(x, positions, values), dtype=np.complex128)

        left = values[0] if self.left is None else self.left
        right = values[-1] if self.right is None else self.right
        return _between(left, right, inside, np.unique(positions), wavelength_um)


@dataclass(frozen=True)
class Function(Profile):
    """ε = `function(x_um)` from `start_um` to `stop_um`. It may take an array or one number at a time.

    The claddings continue the values at the two ends, unless `left` or `right` is given. Jumps and
    kinks are found automatically, but a feature narrower than a thousandth of the range can go
    unseen: list its edges in `breaks_um`.

    >>> Function(lambda x: 2.25 + 0.1 * np.exp(-x / 2), start_um=0, stop_um=40, left=1.0).width_um
    40.0
    """

    function: Callable[[Floats], ArrayLike] | Callable[[float], complex]
    start_um: float
    stop_um: float
    left: MaterialLike | None = None
    right: MaterialLike | None = None
    breaks_um: Sequence[float] = ()

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputError(f"function must be a Python function of x, got {checks.shown(self.function)}.")
        start = checks.real("start_um", self.start_um, -LONGEST_UM, LONGEST_UM)
        stop = checks.real("stop_um", self.stop_um, -LONGEST_UM, LONGEST_UM)
        _check_size("breaks_um", self.breaks_um, 0, MAX_LAYERS)
        self._store(
            start_um=start,
            stop_um=stop,
            width_um=length("stop_um − start_um", stop - start),
            left=None if self.left is None else _medium("left", self.left),
            right=None if self.right is None else _medium("right", self.right),
            breaks_um=tuple(checks.real("breaks_um", x, start, stop) for x in self.breaks_um),
        )

    def _evaluate(self, x: Floats) -> Complexes:
        function = cast("Callable[[object], ArrayLike]", self.function)
        try:
            values = np.asarray(function(x.copy()))
        except (TypeError, ValueError):
            # Written with `math` or `if`. A fault of its own will be raised again here.
            values = np.asarray(None)
        if values.shape != x.shape:
            values = np.asarray([function(position) for position in x.tolist()])
        if values.shape != x.shape or values.dtype.kind not in "iufc":
            raise InputError(f"function must return one number for each x, got {checks.shown(values[0])}.")
        return values.astype(np.complex128)

    def _section(self, wavelength_um: float) -> Section:
        first, last = self._evaluate(np.array([self.start_um, self.stop_um]))
        breaks = np.union1d(np.linspace(self.start_um, self.stop_um, 201), self.breaks_um)
        left = first if self.left is None else self.left
        right = last if self.right is None else self.right
        return _between(left, right, self._evaluate, breaks, wavelength_um)


def section_of(profile: Profile, wavelength_um: float) -> Section:
    """The profile at one wavelength, with both arguments checked."""
    if not isinstance(profile, Profile):
        raise InputError(f"profile must be Layers, Graded, Samples or Function, got {checks.shown(profile)}.")
    return profile._section(length("wavelength_um", wavelength_um))


def length(name: str, value: object) -> float:
    return checks.real(name, checks.positive(name, value), SHORTEST_UM, LONGEST_UM)


def _check_size(name: str, items: object, low: int, high: int) -> None:
    if (
        not isinstance(items, Sequence | np.ndarray)
        or isinstance(items, str)
        or getattr(items, "ndim", 1) == 0
    ):
        raise InputError(f"{name} must be a list, got {checks.shown(items)}.")
    if not low <= len(items) <= high:
        kind = LimitError if len(items) > high else InputError
        raise kind(f"{name} must have from {low} to {high:,} entries, got {len(items):,}.")


def _medium(name: str, given: object, rule: _Rule = passive) -> Material | complex:
    """Numbers stay numbers, so that a profile prints as it was typed."""
    if isinstance(given, Material | str):
        return materials.as_material(given)
    value = checks.complex_number(name, given)
    rule(name, value)
    return value if value.imag else value.real


def _value(name: str, medium: MaterialLike, wavelength_um: float, rule: _Rule = passive) -> complex:
    if not isinstance(medium, Material | str):
        return complex(medium)
    material = materials.as_material(medium)
    value = complex(material.permittivity(1000 * wavelength_um))
    rule(f"{name} ({material.name} at {wavelength_um:.6g} µm)", value)
    return value


def _between(
    left: MaterialLike, right: MaterialLike, inside: Curve, breaks_um: Floats, wavelength_um: float
) -> Section:
    centre, width = float(breaks_um[0] + breaks_um[-1]) / 2, float(breaks_um[-1] - breaks_um[0])
    edges, probes = smooth_panels(inside, breaks_um, min(width, wavelength_um))
    sides = _value("left", left, wavelength_um), _value("right", right, wavelength_um)
    for side in sides:
        passive("The cladding", side)
    return Section(wavelength_um, *sides, inside, edges, probes, centre, width)
