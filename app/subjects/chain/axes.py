"""The axes and marks that the chain's views share."""

from __future__ import annotations

import numpy as np

from lumichain.app.core import styles
from lumichain.app.core.sheet import Axis, Marks
from lumichain.app.subjects.chain.state import ChainState
from lumichain.physics import units
from lumichain.physics.arrays import Floats


def sphere_axis(log: bool = False) -> Axis:
    return Axis("Sphere j", log=log, whole=True)


def sphere_numbers(state: ChainState) -> Floats:
    return np.arange(1.0, state.count + 1)


def spectrum_nm(state: ChainState, points: int) -> Floats:
    """Wavelengths across the page's window, evenly spaced and rising in the unit shown."""
    ends = np.array(state.window(state.shortest_nm, state.longest_nm))
    low, high = np.sort(units.from_nm(ends, state.unit))
    return np.clip(units.to_nm(np.linspace(low, high, points), state.unit), ends[0], ends[1])


def now(state: ChainState) -> Marks:
    """The present frequency, on a spectrum."""
    return Marks("now", units.from_nm(state.wavelength_nm, state.unit), styles.CURSOR)
