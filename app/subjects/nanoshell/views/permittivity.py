"""The shell's permittivity, and where it meets the resonance and cloaking conditions."""

from __future__ import annotations

from typing import Literal

from lumichain.app.core import styles
from lumichain.app.core.page import Report, View
from lumichain.app.core.sheet import Axis, Cell, Curve, Layer, Plot, Sheet, Table, spectral_axis
from lumichain.app.subjects.nanoshell import axes, solving
from lumichain.app.subjects.nanoshell.state import MODEL_NAMES, NanoshellState
from lumichain.physics import nanoshell, units

_CLOSED: tuple[Literal["film", "static"], ...] = ("film", "static")


def _compute(state: NanoshellState, report: Report) -> Sheet:
    wire, window, grid = state.wire(), state.window(), solving.wavelengths_nm(state, 401)
    x, permittivity = units.from_nm(grid, state.unit), wire.shell.permittivity(grid)
    film, static = nanoshell.resonances(wire, *window, "film"), nanoshell.resonances(wire, *window, "static")
    cloaks = nanoshell.cloaking(wire, *window)

    def place(found: nanoshell.Resonance | nanoshell.Cloak) -> float:
        return units.from_nm(found.wavelength_nm, state.unit)

    layers: list[Layer] = [
        Curve("Re ε", x, permittivity.real, styles.Style(styles.BLUE)),
        Curve("10 Im ε", x, 10 * permittivity.imag, styles.Style(styles.PURPLE, "dashed")),
    ]
    for name, roots, style, labels in (
        ("film resonance", film, styles.PUBLISHED, [f"m = {root.mode}" for root in film]),
        ("static resonance", static, styles.CORRECTED, []),
        ("cloaking", cloaks, axes.CLOAK, []),
    ):
        heights = [root.permittivity for root in roots]
        layers.append(Curve(name, [place(root) for root in roots], heights, style, "points", labels))
    rows: list[list[Cell]] = [
        [MODEL_NAMES[model], root.mode, place(root), root.permittivity, root.weight]
        for model, found in (("film", film), ("static", static))
        for root in found
    ]
    across = spectral_axis(state.unit)
    plot = Plot(
        "Permittivity of the shell", across, Axis("ε", "dimensionless"), [*layers, axes.now(state)], wide=True
    )
    table = Table("Resonances", ["Model", "Mode m", across.title, "Re ε", "Weight"], rows, digits=4)
    # The closed forms' notes, where their resonances are marked.
    doubts = [
        note
        for model, found in zip(_CLOSED, (film, static), strict=True)
        if found
        for note in nanoshell.closed_form_notes(wire, [root.wavelength_nm for root in found], model)
    ]
    return Sheet([plot], [table], list(dict.fromkeys(doubts)))


VIEW = View(
    "permittivity",
    "Permittivity and resonances",
    _compute,
    r"""
In a small wire the shape alone decides which permittivity $$\varepsilon$$ of the shell resonates; the material then decides at
which wavelength. For mode $$m$$,

$$\text{thin film:}\quad \varepsilon = -\frac{(\varepsilon_c + 1)\,a}{m\sqrt{l^2 - \delta^2}}, \qquad
\text{static:}\quad \varepsilon^2 + (\varepsilon_c + 1)\coth(m\Delta)\,\varepsilon + \varepsilon_c = 0$$

with $$\cosh\Delta = (a^2 + b^2 - \delta^2)/2ab$$. The radii are $$a$$ and $$b = a + l$$, the offset is $$\delta$$ and the
core's permittivity $$\varepsilon_c$$; in these formulas both permittivities are over the host's.
The first six modes are listed, each with its weight, or share of the dipole.
$$\mathrm{Im}\,\varepsilon$$, drawn ten times enlarged, sets how wide the peaks are.
""",
    group="More studies",
    summary_notes=False,
)
