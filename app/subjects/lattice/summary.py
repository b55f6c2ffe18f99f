"""The stacks' strip of key figures."""

from __future__ import annotations

import math

from lumichain.app.core.page import Figure, Summary
from lumichain.app.subjects.lattice import drawing, solving
from lumichain.app.subjects.lattice.state import LatticeState

_POOR_RAD = 0.1


def summarise(state: LatticeState) -> Summary:
    found, stack = solving.bands(state, state.present), solving.spectrum(state, state.present)
    exact, error = complex(found.exact), float(abs(found.model - found.exact))
    absorbs = solving.absorbs(state, found.at)
    place = "absorbing" if absorbs else f"in gap {round(exact.real / math.pi)}" if exact.imag else "in a band"
    medium = "the wells'" if state.kind == "superlattice" else f"{solving.medium(state):.5g}"
    figures = [
        Figure(
            "Contrast ρ",
            f"{float(found.contrast):.4g}".replace("nan", "–"),
            "|Y_A/Y_B|. At 1 there are no gaps.",
        ),
        Figure("Re KΛ", f"{exact.real / math.pi:.4f} π", "The exact phase per period, in the extended zone."),
        Figure(f"Im KΛ ({place})", f"{exact.imag:.4g}", "The amplitude falls by exp(−Im KΛ) in each period."),
        Figure(
            "Model's error in KΛ",
            "not offered" if math.isnan(error) else f"{error:.2g} rad",
            "How far the reflector model is from the exact KΛ here. It does not cover tunnelling or loss.",
            alert=not error < _POOR_RAD,
        ),
        Figure(
            "Power reflected", f"{float(stack.reflectance):.4g}", "R, the square of the reflected amplitude."
        ),
        Figure("Power transmitted", f"{float(stack.transmittance):.4g}", "T. Without loss, R + T = 1."),
        Figure("Medium Y₀", medium, "Y on both sides of the stack, at the middle of the plotted range."),
    ]
    notes = list(found.notes)
    if error >= _POOR_RAD and not notes:
        notes.append(f"The reflector model is off by {error:.2g} rad a period here. Trust the exact curve.")
    return Summary(figures, drawing.draw(state, stack), notes)


def seconds(state: LatticeState) -> float:
    return 0.003 + 2e-5 * state.layers
