"""The waveguide's strip of key figures."""

from __future__ import annotations

import math

from lumichain.app.core.page import Figure, Summary
from lumichain.app.subjects.waveguide import drawing, solving
from lumichain.app.subjects.waveguide.state import WaveguideState
from lumichain.physics import waveguide


def summarise(state: WaveguideState) -> Summary:
    modes = solving.solved(state)
    true, leaky = modes.direct_beta_per_um.size, int(modes.leaky.sum())
    count = f"{modes.count} of {true}" if modes.count < true else str(modes.count)
    tails = modes.tail_um[modes.decay_per_um > 0]
    figures = [
        Figure(
            f"{modes.polarization} modes",
            f"{count} ({leaky} leaky)" if leaky else count,
            "How many modes were found. The direct solver counts them, so that none is missed unnoticed.",
            alert=modes.count < true,
        ),
        Figure(
            "Effective index, mode 0",
            f"{modes.effective_index[0].real:.6f}" if modes.count else "–",
            "β/k of the fundamental mode: how many times slower than light in vacuum its crests travel.",
        ),
        *(_losses(modes) if modes.true_count is None else ()),
        Figure(
            "Longest tail",
            f"{tails.max():.3g} µm" if tails.size else "–",
            "The distance into the cladding over which the field of the weakest mode falls by e.",
        ),
        *_method(state, modes),
    ]
    if modes.grid and modes.true_count is None:
        del figures[4]  # The row has no room for the tail beside the losses; the table has it.
    return Summary(figures, drawing.draw(modes, state.section), modes.notes)


def _losses(modes: waveguide.Modes) -> list[Figure]:
    loss = length = "–"
    if modes.count:
        bound, um = bool(modes.loss_is_bound[0]), modes.propagation_length_um[0]
        size, unit = (um, "µm") if um < 1e3 else (um / 1e3, "mm") if um < 1e6 else (um / 1e6, "m")
        rate = modes.loss_db_per_cm[0]
        loss = f"{'≤ ' * bound}{rate:{',.0f' if rate >= 1e4 else '.4g'}} dB/cm"
        length = f"{'≥ ' * bound}{size:.3g} {unit}" if math.isfinite(um) else "endless"
    return [
        Figure("Loss, mode 0", loss, "The loss of power along the guide, to heat and to leaks."),
        Figure("Propagation length", length, "The distance over which the power of mode 0 falls by e."),
    ]


def _method(state: WaveguideState, modes: waveguide.Modes) -> list[Figure]:
    error = modes.error_per_um.max(initial=0)
    worst = f"{error:.1e} µm⁻¹" if modes.count else "–"
    if modes.grid is None:
        return [
            Figure(
                "Solver",
                "direct",
                "The wave equation is integrated across the guide, with no Fourier series.",
            ),
            Figure(
                "Largest error in β",
                worst,
                "An estimate, from rounding and from the steps of a graded profile.",
            ),
        ]
    return [
        Figure(
            f"Fourier cell L ({state.grid})",
            f"{modes.grid.cell_um:.4g} µm",
            "The Fourier method repeats the guide with the period L = N/u_max, which must leave room for the tails.",
        ),
        Figure(
            "Plane waves, and band",
            f"{modes.grid.harmonics}, {modes.grid.u_max_per_um:.3g} µm⁻¹",
            "The number of plane waves, and the band u_max of spatial frequencies that they span.",
        ),
        Figure(
            "Largest error in β",
            worst,
            "How far the Fourier method's propagation constants are from the direct solver's.",
            alert=bool(error > state.tolerance_per_um),
        ),
    ]
