"""The axes, marks and model styles that the nanoshell's views share."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from lumichain.app.core import styles
from lumichain.app.core.sheet import Axis, Curve, Marks
from lumichain.app.subjects.nanoshell.state import MODEL_NAMES, NanoshellState
from lumichain.physics import units
from lumichain.physics.nanoshell import Model

MODEL_STYLES = {
    "harmonic": styles.EXACT,
    "sources": styles.FURTHER,
    "film": styles.PUBLISHED,
    "static": styles.CORRECTED,
}
CLOAK = styles.Style(styles.SKY, "dashed", 1.5)


def model_curve(model: Model, x: ArrayLike, y: ArrayLike, every: int = 1) -> Curve:
    """Sources would hide the harmonics as a line, so `every` so many of their values is drawn as a point."""
    if model == "sources":
        return Curve(
            MODEL_NAMES[model], np.asarray(x)[::every], np.asarray(y)[::every], MODEL_STYLES[model], "points"
        )
    return Curve(MODEL_NAMES[model], x, y, MODEL_STYLES[model])


def cross_section(state: NanoshellState, symbol: str) -> Axis:
    return Axis(symbol, "dimensionless", log=state.log_scale)


def marks(state: NanoshellState, name: str, wavelengths_nm: Iterable[float], style: styles.Style) -> Marks:
    return Marks(name, [units.from_nm(nm, state.unit) for nm in wavelengths_nm], style)


def now(state: NanoshellState) -> Marks:
    return marks(state, "now", [state.wavelength_nm], styles.CURSOR)
