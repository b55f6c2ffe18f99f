"""The finite stack, with the power that arrives, returns and passes."""

from __future__ import annotations

import itertools

from lumichain.app.core import styles
from lumichain.app.core.sketch import Sketch
from lumichain.app.subjects.lattice import solving
from lumichain.app.subjects.lattice.state import LatticeState
from lumichain.physics import lattice

_LEFT, _RIGHT, _TOP, _BOTTOM = 240.0, 760.0, 4.0, 76.0
_MOST_DRAWN = 61
_NAMED_WIDTH = 16


def _share_of_a(state: LatticeState) -> float:
    a, b = {
        "normalised": (state.share_a, 1 - state.share_a),
        "photonic": (state.a_um, state.b_um),
        "phononic": (state.a_mm, state.b_mm),
        "superlattice": (state.barrier_nm, state.well_nm),
    }[state.kind]
    return min(max(a / (a + b), 0.02), 0.98)


def draw(state: LatticeState, stack: lattice.Spectrum) -> Sketch:
    sketch = Sketch("A stack of layers A and B, with the reflected and transmitted shares of the power", 96)
    count = min(state.layers, _MOST_DRAWN - 1 + state.layers % 2)
    share, (_, half_ends) = _share_of_a(state), solving.ends(state)
    widths = [
        (1 - share if i % 2 else share) / (2 if half_ends and i in (0, count - 1) else 1)
        for i in range(count)
    ]
    scale = (_RIGHT - _LEFT) / max(sum(widths), 3)
    left = (_LEFT + _RIGHT - scale * sum(widths)) / 2
    for index, (start, width) in enumerate(zip(itertools.accumulate([0, *widths]), widths, strict=False)):
        x, color = left + scale * start, styles.ORANGE if index % 2 else styles.BLUE
        sketch.rect(x, _TOP, scale * width, _BOTTOM - _TOP, color, alpha=0.2 if index % 2 else 0.55)
        if scale * width > _NAMED_WIDTH:
            sketch.text(x + scale * width / 2, 45, "AB"[index % 2])
    caption = f"{state.layers} layer{'s' * (state.layers > 1)}" + f", {count} drawn" * (count < state.layers)
    sketch.text(500, 92, caption + ", the outer ones half as thick" * half_ends)

    def beam(start: float, stop: float, y: float, power: float, words: str) -> None:
        sketch.arrow(start, y, stop, y, width=0.5 + 3.5 * power)
        sketch.text((start + stop) / 2, y - 9, words)

    reflected, passed = float(stack.reflectance), float(stack.transmittance)
    beam(70, 220, 26, 1, "incident")
    beam(220, 70, 66, reflected, f"reflected {100 * reflected:.1f} %")
    beam(780, 930, 46, passed, f"transmitted {100 * passed:.1f} %")
    return sketch
