"""The wire in cross section with the field on its surface, and its shell unrolled."""

from __future__ import annotations

import cmath
import math

import numpy as np

from lumichain.app.core import styles
from lumichain.app.core.sketch import Sketch, shade
from lumichain.app.subjects.nanoshell.state import NanoshellState
from lumichain.physics import nanoshell

ANGLES_DEG = np.linspace(-180, 180, 145)
_CENTRE, _RADIUS, _NEEDLE = 330 + 62j, 46.0, 15.0
_LIGHT = 190 + 62j
_LEFT, _RIGHT, _BASE, _DEPTH = 580.0, 960.0, 80.0, 48.0


def draw(state: NanoshellState, rim: nanoshell.NearField) -> Sketch:
    """`rim` is the field on the surface at `ANGLES_DEG`."""
    sketch = Sketch(
        "The wire in cross section, and its shell unrolled and coloured by the electric field", 124
    )
    wire = state.wire()
    _light(sketch, state.angle_deg)
    if wire.host_index != 1:
        sketch.text(_LIGHT.real, 14, f"host, n = {wire.host_index:.4g}")
    _section(sketch, wire, rim)
    _unrolled(sketch, wire, rim)
    return sketch


def _light(sketch: Sketch, angle_deg: float) -> None:
    # The canvas has y downwards.
    heading = cmath.exp(-1j * math.radians(angle_deg))
    for along in (-20, -8, 4):
        ends = [_LIGHT + heading * complex(along, across) for across in (-16, 16)]
        sketch.line([(end.real, end.imag) for end in ends], styles.GREY, 1)
    tail, tip = _LIGHT - 30 * heading, _LIGHT + 30 * heading
    sketch.arrow(tail.real, tail.imag, tip.real, tip.imag)
    sketch.text(_LIGHT.real, 116, f"light, φ₀ = {angle_deg:.4g}°")


def _section(sketch: Sketch, wire: nanoshell.Wire, rim: nanoshell.NearField) -> None:
    scale = _RADIUS / wire.outer_radius_nm
    sketch.circle(_CENTRE.real, _CENTRE.imag, _RADIUS, styles.ORANGE)
    sketch.circle(_CENTRE.real + scale * wire.offset_nm, _CENTRE.imag, scale * wire.core_radius_nm, "#cfe6f5")
    reach = _NEEDLE / (rim.e_modulus.max() or 1)
    for i in range(0, len(ANGLES_DEG) - 1, 4):
        foot = _CENTRE + _RADIUS * cmath.exp(-1j * math.radians(ANGLES_DEG[i]))
        sketch.oscillator(foot.real, foot.imag, reach * rim.e_x[i], -reach * rim.e_y[i])
    sizes = {"a": wire.core_radius_nm, "b": wire.outer_radius_nm, "δ": wire.offset_nm, "neck": wire.neck_nm}
    for row, (symbol, size) in enumerate(sizes.items()):
        sketch.text(405, 36 + 20 * row, f"{symbol} = {size:.4g} nm", "start")


def _unrolled(sketch: Sketch, wire: nanoshell.Wire, rim: nanoshell.NearField) -> None:
    thickness = np.abs(wire.outer_outline_nm(ANGLES_DEG)) - wire.core_radius_nm
    tops = (_BASE - 1 - _DEPTH * thickness / (2 * wire.thickness_nm)).tolist()
    x, field = np.linspace(_LEFT, _RIGHT, len(ANGLES_DEG)).tolist(), rim.e_modulus
    shares = (field[:-1] + field[1:]) / 2 / (field.max() or 1)
    for i, color in enumerate(map(shade, shares.tolist())):
        corners = [(x[i], _BASE), (x[i], tops[i]), (x[i + 1], tops[i + 1]), (x[i + 1], _BASE)]
        sketch.line(corners, color, 0.8, fill=color)
    middle = (_LEFT + _RIGHT) / 2
    sketch.text(middle, 20, "the shell unrolled, its thickness magnified")
    for place, words in ((_LEFT, "−180°"), (middle, "neck, ψ = 0"), (_RIGHT, "180°")):
        sketch.text(place, _BASE + 16, words)
    sketch.color_bar(middle + 10, 118, "|E|/E₀ outside:  0", f"{field.max():.3g}")
