"""What the stacks' views share: the grid, the gaps and the finite stack. Arguments are in the page's units."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from lumichain.app.core import styles
from lumichain.app.core.sheet import Axis, Bands, Marks
from lumichain.app.subjects.lattice.state import LatticeState
from lumichain.physics import lattice
from lumichain.physics.arrays import Bools, Floats
from lumichain.physics.errors import InputError
from lumichain.physics.lattice import lossless

_EVEN_POINTS, _MOST_POINTS = 700, 30_000
_PER_BAND, _PER_LAYER = 60, 8


def gaps(state: LatticeState) -> Floats | None:
    """The gaps in the window, shape (gaps, 2), or None if the cell absorbs and so has no sharp edges."""
    found = _gaps(state.cell(), *(end * state.variable.scale for end in state.window()))
    return None if found is None else found / state.variable.scale


@lru_cache(maxsize=32)
def _gaps(cell: lattice.Cell, low: float, high: float) -> Floats | None:
    try:
        return cell.gaps(low, high)
    except InputError:
        return None


def _points(state: LatticeState, layers: int) -> int:
    return int(min((state.band_count() + 1) * (_PER_BAND + _PER_LAYER * layers), _MOST_POINTS))


def grid(state: LatticeState, layers: int = 0) -> Floats:
    """Even points, and more in each band, crowded towards its edges, so that no narrow miniband is missed."""
    (low, high), spans, count = state.window(), gaps(state), _points(state, layers)
    if spans is None:
        return np.linspace(low, high, _EVEN_POINTS + count)
    starts, stops = np.concatenate([[low], spans.ravel(), [high]]).reshape(-1, 2).T
    shares = np.sin(np.linspace(0, np.pi / 2, max(count // len(starts), 3))) ** 2
    inside = starts[:, None] + (stops - starts)[:, None] * shares
    x = np.unique(np.clip(np.append(np.linspace(low, high, _EVEN_POINTS), inside), low, high))
    return np.union1d(x, _peaks(state, x, (layers + 1) // 2)) if layers else x


def _peaks(state: LatticeState, x: Floats, cells: int) -> Floats:
    """Where so many cells are transparent, at KΛ = jπ/cells. Under a barrier no grid would hit these."""

    def unwound_cosine(phase: Floats) -> Floats:
        return np.asarray(phase // np.pi + np.sin(phase % np.pi / 2) ** 2)

    phase = bands(state, x).exact.real
    steps = np.arange(np.ceil(phase.min() * cells / np.pi), phase.max() * cells / np.pi)
    step = 1 if phase[-1] >= phase[0] else -1
    wanted = unwound_cosine(steps[steps % cells > 0][:_MOST_POINTS] * np.pi / cells)
    return np.asarray(np.interp(wanted, unwound_cosine(phase)[::step], x[::step]))


def seconds(state: LatticeState, layers: int = 0) -> float:
    return 0.015 + (_EVEN_POINTS + _points(state, layers)) * (3e-6 + 2e-8 * layers)


def bands(state: LatticeState, at: ArrayLike) -> lattice.Bands:
    return lattice.bands(state.cell(), np.multiply(at, state.variable.scale))


def absorbs(state: LatticeState, at: Floats) -> Bools:
    """`at` is in the library's unit, as results give it."""
    return ~lossless(state.cell().layers(at))


def twin(state: LatticeState) -> lattice.Normalised:
    """The quarter-wave crystal with this cell's |Y|, taken at the middle of the window."""
    pair = state.cell().layers(sum(state.window()) / 2 * state.variable.scale)
    y_a, y_b = (max(float(abs(layer.admittance)) / state.variable.scale, 1e-4) for layer in pair)
    return lattice.Normalised(y_a, y_b)


def medium(state: LatticeState) -> float:
    """Y₀, in the unit of the twin's Y."""
    if state.own_medium and state.kind != "superlattice":
        return state.outside
    return lattice.surrounding(twin(state), state.chosen_design())


def ends(state: LatticeState) -> tuple[float | None, bool]:
    """`outside` and `half_ends` for `lattice.spectrum`. None is layer B itself, whose Y may vary."""
    design = state.chosen_design()
    like_b = state.kind == "superlattice" or (not state.own_medium and design in ("plain", "eighth-wave"))
    return None if like_b else medium(state) * state.variable.scale, design.startswith("eighth-wave")


def spectrum(state: LatticeState, at: ArrayLike, plain: bool = False) -> lattice.Spectrum:
    outside, half_ends = (None, False) if plain else ends(state)
    return lattice.spectrum(
        state.cell(), np.multiply(at, state.variable.scale), state.layers, outside, half_ends
    )


def across(state: LatticeState) -> Axis:
    return Axis(state.variable.label, state.variable.unit, picks=state.variable.present)


def shaded_gaps(state: LatticeState) -> Bands:
    spans = gaps(state)
    return Bands("exact gaps", [] if spans is None else spans)


def now(state: LatticeState) -> Marks:
    return Marks("now", state.present, styles.CURSOR)
