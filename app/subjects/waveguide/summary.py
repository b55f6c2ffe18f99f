"""The waveguide's strip of key figures."""

from __future__ import annotations

from lumichain.app.core.page import Figure, Summary
from lumichain.app.subjects.waveguide import drawing, solving
from lumichain.app.subjects.waveguide.state import WaveguideState


def summarise(state: WaveguideState) -> Summary:
    modes = solving.solved(state)
    missing = modes.true_count not in (None, modes.count)
    error = modes.error_per_um.max(initial=0)
    index = tail = loss = worst = "–"
    if modes.count:
        index, loss = f"{modes.effective_index[0].real:.6f}", f"{modes.loss_db_per_cm[0]:.4g} dB/cm"
        tail, worst = f"{modes.tail_um.max():.3g} µm", f"{error:.1e} µm⁻¹"
    figures = [
        Figure(
            f"{modes.polarization} modes",
            f"{modes.count} of {modes.true_count}" if missing else str(modes.count),
            "How many guided modes the Fourier method finds. Without loss this is checked against the true number.",
            alert=missing,
        ),
        Figure("Effective index, mode 0", index, "β/k of the fundamental mode."),
        Figure("Longest tail", tail, "The distance over which the field of the weakest mode falls by e."),
        Figure(
            f"Cell L ({state.grid})",
            f"{modes.grid.cell_um:.4g} µm",
            "The Fourier method repeats the guide with the period L = N/u_max, which must leave room for the tails.",
        ),
        Figure(
            "N and u_max",
            f"{modes.grid.harmonics} and {modes.grid.u_max_per_um:.3g} µm⁻¹",
            "The number of plane waves, and the band of spatial frequencies that they span.",
        ),
        Figure(
            "Estimated error in β" if modes.true_count is None else "Largest error in β",
            worst,
            "Without loss, the distance from direct integration. With loss, an estimate from other grids.",
            alert=bool(error > state.tolerance_per_um),
        ),
    ]
    if modes.true_count is None:
        figures.insert(2, Figure("Loss, mode 0", loss, "The loss of power along the guide."))
    return Summary(figures, drawing.draw(modes), modes.notes)
