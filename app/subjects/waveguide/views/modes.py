"""The modes over the profile, their table, and the gaps between them."""

from __future__ import annotations

from itertools import zip_longest

import numpy as np

from lumichain.app.core import styles
from lumichain.app.core.page import Report, View
from lumichain.app.core.sheet import Axis, Bands, Cell, Curve, Cycle, Layer, Plot, Sheet, Table
from lumichain.app.core.styles import Style
from lumichain.app.subjects.waveguide import solving
from lumichain.app.subjects.waveguide.state import WaveguideState
from lumichain.physics import waveguide
from lumichain.physics.arrays import Bools, Floats

POSITION = Axis("Position x", "µm")
FIELD_UNIT = "1/√µm"
_PROFILE = Style(styles.GREY, width=2.5)
_LEVEL = Style(styles.GREY, "dotted", 1)


def main_field(modes: waveguide.Modes) -> str:
    return "E_y" if modes.polarization == "TE" else "H_y"


def positions(state: WaveguideState, modes: waveguide.Modes, chosen: list[int], points: int) -> Floats:
    """Where to draw the fields. A plasmon changes within nanometres of a metal, so points crowd there."""
    x = modes.window_um(max(points, 12 * modes.count), chosen)
    if not state.metallic or not state.section.layered:
        return x
    offsets = np.geomspace(1e-5, 0.05, 400 // state.section.edges_um.size // 8 + 2) * np.ptp(x)
    near = (state.section.edges_um[:, None] + np.append(offsets, -offsets)).ravel()
    return np.union1d(x, np.clip(near, x[0], x[-1]))


def stretches(x: Floats, where: Bools) -> Floats:
    """The first and the last x of each run of true values, (runs, 2)."""
    changes = np.flatnonzero(np.diff(where, prepend=False, append=False))
    return np.column_stack([x[changes[::2]], x[changes[1::2] - 1]])


def metal(fields: waveguide.Fields) -> list[Bands]:
    spans = stretches(fields.x_um, fields.permittivity.real < 0)
    return [Bands("metal", spans, Style(styles.ORANGE))] if spans.size else []


def _modes(state: WaveguideState, report: Report) -> Sheet:
    modes = solving.solved(state)
    chosen = solving.shown(state, modes)
    fields = modes.fields(positions(state, modes, list(chosen), 601), list(chosen))
    x, levels = fields.x_um, np.abs(modes.effective_index.real)
    lowest = modes.cladding_index
    if state.metallic or modes.leaky.any():
        lowest = fields.index.min()
    depth = levels.max(initial=fields.index.max()) - lowest
    swing = depth / (2.5 * min(modes.count, 6) + 1)
    # A cover of low index would squeeze the levels into a corner of the plot.
    deep = modes.count and fields.index.min() < lowest - depth
    scale = Axis("Index", "dimensionless", limits=(lowest - depth / 3 if deep else None, None))
    over_profile: list[Layer] = [
        *metal(fields),
        Curve("index n(x)", x, fields.index, _PROFILE),
        Curve("effective indices", np.tile([x[0], x[-1], np.nan], modes.count), np.repeat(levels, 3), _LEVEL),
    ]
    alone: list[Layer] = []
    for (number, style), field in zip(chosen.items(), fields.y + 0j, strict=True):
        name, small = f"mode {number}", swing * field / np.abs(field).max()
        motion = Cycle(small, float(levels[number]))
        over_profile.append(Curve(name, x, levels[number] + small.real, style, legend=False, motion=motion))
        alone.append(Curve(name, x, field.real, style, motion=Cycle(field)))
    size = Axis(("Re " if modes.true_count is None else "") + main_field(modes), FIELD_UNIT)
    plots = [
        Plot("Each mode at the height of its effective index", POSITION, scale, over_profile),
        Plot("Normalised fields", POSITION, size, [*metal(fields), *(alone or [Curve("", [], [])])]),
    ]
    return Sheet(plots, [_table(modes)], [] if chosen else solving.none_shown(state, modes))


def _rounded(values: Floats) -> list[Cell]:
    return [float(f"{value:.3g}") if value < 1e200 else None for value in values]


def _marked(values: Floats, bounds: Bools, sign: str) -> list[Cell]:
    cells = zip(values.tolist(), bounds, strict=True)
    return [f"{sign} {value:.2g}" if bound else value if value < 1e200 else None for value, bound in cells]


def _table(modes: waveguide.Modes) -> Table:
    direct, bounds = modes.direct_beta_per_um, modes.loss_is_bound
    columns: dict[str, list[Cell]] = {"Mode": list(range(direct.size)), "Parity": list(modes.parity)}
    if modes.leaky.any():
        columns["Kind"] = ["leaky" if leaks else "guided" for leaks in modes.leaky]
    columns["Effective index"] = modes.effective_index.real.tolist()
    if modes.fourier_beta_per_um is not None:
        columns["β, Fourier (µm⁻¹)"] = modes.fourier_beta_per_um.real.tolist()
    columns["β, direct (µm⁻¹)"] = direct.real.tolist()
    if modes.true_count is None:
        columns["Im β (µm⁻¹)"] = _marked(modes.beta_per_um.imag, bounds, "≤")
        columns["Loss (dB/cm)"] = _marked(modes.loss_db_per_cm, bounds, "≤")
        columns["Propagation length (µm)"] = _marked(modes.propagation_length_um, bounds, "≥")
    columns |= {"Error (µm⁻¹)": _rounded(modes.error_per_um), "Tail 1/γ (µm)": _rounded(modes.tail_um)}
    return Table(f"{modes.polarization} modes", list(columns), list(zip_longest(*columns.values())), digits=9)


def _spacing(state: WaveguideState, report: Report) -> Sheet:
    modes = solving.solved(state)
    numbers, true, bound = np.arange(modes.count), modes.splitting_per_um, modes.splitting_is_bound
    name = "Fourier" if modes.beta_per_um is modes.fourier_beta_per_um else "direct solver"
    levels = [Curve(name, numbers, modes.beta_per_um.real, kind="samples", legend=False)]
    gaps = [Curve("direct solver", numbers[:-1], np.where(bound, np.nan, true), kind="samples")]
    if modes.fourier_beta_per_um is not None:
        ours = -np.diff(modes.fourier_beta_per_um.real)
        resolved = np.where(np.abs(ours - true) < 0.01 * true, ours, np.nan)
        gaps.append(
            Curve("Fourier", numbers[:-1], resolved, styles.PUBLISHED, legend="Fourier, where resolved")
        )
    if bound.any():
        gaps.append(Curve("upper bound", numbers[:-1][bound], true[bound], styles.FURTHER, "points"))
    axis = Axis("Mode number m", "dimensionless", whole=True)
    plots = [
        Plot("Propagation constants", axis, Axis("β", "µm⁻¹"), levels),
        Plot("Gap to the next mode", axis, Axis("β(m) − β(m + 1)", "µm⁻¹", log=True), gaps),
    ]
    notes = ["There is only one mode, and so no gap."] * (modes.count == 1)
    return Sheet(plots, [_table(modes)], notes if modes.count else solving.none_shown(state, modes))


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

The table gives $$\beta$$ by the Fourier method and by the direct solver, which integrates the equation across the guide
and works alone for metals and leaky modes. With loss $$\beta$$ is complex, and the power falls by $$e$$ over the propagation
length $$1/(2\,\mathrm{Im}\,\beta)$$. A single surface between a metal $$\varepsilon_m$$ and a dielectric
$$\varepsilon_d$$ carries a TM plasmon with $$(\beta/k)^2 = \varepsilon_m\varepsilon_d/(\varepsilon_m + \varepsilon_d)$$.
A leaky mode has an effective index below that of a cladding, and sends a wave out into it.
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
in half a beat length. The gaps come from the direct solver; one that even it cannot resolve is drawn as an upper bound.
""",
    cost=solving.seconds,
    group="Modes",
)
