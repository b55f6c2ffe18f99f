"""The guide seen from the side, with the fundamental mode travelling along it."""

from __future__ import annotations

import cmath
import math

import numpy as np

from lumichain.app.core import styles
from lumichain.app.core.sketch import Sketch
from lumichain.physics import waveguide

_LEFT, _RIGHT, _TOP, _BOTTOM = 190.0, 800.0, 4.0, 100.0
_STRIPS = 96
_COLUMNS, _COLUMNS_PER_WAVE = 24, 8
_ROW_STEP = 6


def draw(modes: waveguide.Modes) -> Sketch:
    sketch = Sketch("The guide from the side, darker where ε is higher, with the field of mode 0", 104)
    first = range(min(modes.count, 1))
    x = modes.window_um(_STRIPS, first)
    fields = modes.fields(x, first)
    permittivity = fields.permittivity.real
    shares = (permittivity - permittivity.min()) / (np.ptp(permittivity) or 1)
    # x runs upwards, so that the cover lies on top.
    edges = np.linspace(_BOTTOM, _TOP, _STRIPS + 1)
    heights = (edges[:-1] + edges[1:]) / 2
    # Each level of shade is one see-through block, since abutting strips would show seams.
    sketch.rect(_LEFT, _TOP, _RIGHT - _LEFT, _BOTTOM - _TOP, styles.SKY, alpha=0.12)
    for level in (np.arange(16) + 0.5) / 16:
        for start, stop in np.flatnonzero(np.diff(shares > level, prepend=False, append=False)).reshape(
            -1, 2
        ):
            sketch.rect(
                _LEFT, edges[stop], _RIGHT - _LEFT, edges[start] - edges[stop], styles.SKY, alpha=0.07
            )

    sketch.text(_LEFT - 8, _TOP + 12, f"x = {x[-1]:.3g} µm".replace("-", "−"), "end")
    sketch.text(_LEFT - 8, _BOTTOM, f"{x[0]:.3g} µm".replace("-", "−"), "end")
    sketch.text(_LEFT - 8, 58, f"ε from {permittivity.min():.3g} to {permittivity.max():.3g}", "end")
    sketch.arrow(900, 86, 960, 86)
    sketch.text(968, 90, "z", "start")
    if not modes.count:
        sketch.text(900, 48, "no guided mode")
        return sketch

    field = fields.y[0] / (np.abs(fields.y[0]).max() or 1)
    spacing = (_RIGHT - _LEFT) / _COLUMNS
    for column in range(_COLUMNS):
        wave = 0.48 * spacing * cmath.exp(1j * math.tau * column / _COLUMNS_PER_WAVE)
        for row in range(_ROW_STEP // 2, _STRIPS, _ROW_STEP):
            if abs(field[row]) > 0.1:
                sketch.oscillator(_LEFT + spacing * (column + 0.5), heights[row], wave * field[row], 0)
    sketch.line(zip(_RIGHT + 10 + 60 * field.real, heights, strict=True), styles.BLUE, 2)
    sketch.text(890, 40, f"{modes.polarization} mode 0", "start")
    return sketch
