"""The modes over the profile, their table, and the gaps between them."""

from __future__ import annotations

from itertools import zip_longest

import numpy as np

from lumichain.app.core import styles
from lumichain.app.core.page import Report, View
from lumichain.app.core.sheet import Axis, Cell, Curve, Plot, Sheet, Table
from lumichain.app.core.styles import Style
from lumichain.app.subjects.waveguide import solving
from lumichain.app.subjects.waveguide.state import WaveguideState
from lumichain.physics import waveguide

POSITION = Axis("Position x", "µm")
FIELD_UNIT = "1/√µm"
_PROFILE = Style(styles.GREY, width=2.5)
_LEVEL = Style(styles.GREY, "dotted", 1)


def main_field(modes: waveguide.Modes) -> str:
    return "E_y" if modes.polarization == "TE" else "H_y"


def _modes(state: WaveguideState, report: Report) -> Sheet:
    modes = solving.solved(state)
    chosen = solving.shown(state, modes)
    fields = modes.fields(modes.window_um(max(601, 12 * modes.count), list(chosen)), list(chosen))
    x, levels = fields.x_um, modes.effective_index.real
    depth = fields.index.max() - modes.cladding_index
    swing = depth / (2.5 * min(modes.count, 6) + 1)
    # A cover of low index would squeeze the levels into a corner of the plot.
    deep = modes.count and fields.index.min() < modes.cladding_index - depth
    scale = Axis("Index", "dimensionless", limits=(modes.cladding_index - depth / 3 if deep else None, None))
    over_profile = [
        Curve("index n(x)", x, fields.index, _PROFILE),
        Curve("effective indices", np.tile([x[0], x[-1], np.nan], modes.count), np.repeat(levels, 3), _LEVEL),
    ]
    alone = []
    for (number, style), field in zip(chosen.items(), fields.y.real, strict=True):
        raised = levels[number] + swing * field / np.abs(field).max()
        over_profile.append(Curve(f"mode {number}", x, raised, style, legend=False))
        alone.append(Curve(f"mode {number}", x, field, style))
    name = ("Re " if modes.true_count is None else "") + main_field(modes)
    plots = [
        Plot(
            "Each mode at the height of its effective index",
            POSITION,
            scale,
            over_profile,
        ),
        Plot("Normalised fields", POSITION, Axis(name, FIELD_UNIT), alone or [Curve("", [], [])]),
    ]
    return Sheet(plots, [_table(modes)], [] if chosen else solving.none_shown(modes))


def _table(modes: waveguide.Modes) -> Table:
    def rounded(value: float) -> float:
        return float(f"{value:.3g}")

    true, beta = modes.true_beta_per_um, modes.beta_per_um
    columns: dict[str, list[Cell]] = {
        "Mode": list(range(max(modes.count, modes.true_count or 0))),
        "Parity": list(modes.parity),
        "Effective index": modes.effective_index.real.tolist(),
        "β, Fourier (µm⁻¹)": beta.real.tolist(),
    }
    if true is None:
        columns |= {"Im β (µm⁻¹)": beta.imag.tolist(), "Loss (dB/cm)": modes.loss_db_per_cm.tolist()}
    else:
        columns["β, direct (µm⁻¹)"] = true.tolist()
    columns["Estimated error (µm⁻¹)" if true is None else "Error (µm⁻¹)"] = [
        *map(rounded, modes.error_per_um)
    ]
    columns["Tail 1/γ (µm)"] = [*map(rounded, modes.tail_um)]
    return Table(f"{modes.polarization} modes", list(columns), list(zip_longest(*columns.values())), digits=9)


def _spacing(state: WaveguideState, report: Report) -> Sheet:
    modes = solving.solved(state)
    numbers, beta = np.arange(modes.count), modes.beta_per_um.real
    levels = [Curve("Fourier", numbers, beta, kind="samples", legend=False)]
    gaps = [Curve("Fourier", numbers[:-1], -np.diff(beta), kind="samples", legend=False)]
    axis = Axis("Mode number m", "dimensionless", whole=True)
    plots = [
        Plot("Propagation constants", axis, Axis("β", "µm⁻¹"), levels),
        Plot("Gap to the next mode", axis, Axis("β(m) − β(m + 1)", "µm⁻¹", log=True), gaps),
    ]
    return Sheet(plots, [_table(modes)], [] if modes.count else solving.none_shown(modes))


MODES = View(
    "modes",
    "Modes",
    _modes,
    r"""
A mode keeps its shape $$\psi(x)$$ as it travels along the guide as $$e^{i\beta z}$$. With $$k = 2\pi/\lambda$$ and the
permittivity $$\varepsilon(x) = n^2$$, the field $$\psi = E_y$$ of a TE mode and $$\psi = H_y$$ of a TM mode obey

$$\psi'' + k^2\varepsilon\,\psi = \beta^2\psi \quad\text{(TE)}, \qquad
\varepsilon\,(\psi'/\varepsilon)' + k^2\varepsilon\,\psi = \beta^2\psi \quad\text{(TM)}.$$

The effective index is $$\beta/k$$. The field oscillates where $$n(x)$$ lies above it, and decays as $$e^{-\gamma|x|}$$ in
the cladding. Without loss, mode $$m$$ has $$m$$ zeros. On the left the fields are scaled to fit; on the right
$$\int|\psi|^2 dx = 1$$ for TE and $$\int|\psi|^2/\varepsilon\,dx = 1$$ for TM.

The table gives $$\beta$$ by the Fourier method and, for a lossless guide, by integrating the equation directly.
""",
    controls=("shown_modes",),
    cost=solving.seconds,
)

SPACING = View(
    "spacing",
    "Mode spacing",
    _spacing,
    r"""
Two modes that are launched together come back into step after the beat length

$$z_\text{beat} = \frac{2\pi}{\beta_m - \beta_{m+1}},$$

where $$\beta_m$$ is the propagation constant of mode $$m$$. With $$J$$ cores each mode of one core splits into $$J$$
supermodes. The gaps within such a group measure how strongly the tails couple the cores: two cores exchange their light
in half a beat length.
""",
    cost=solving.seconds,
    group="Modes",
)
