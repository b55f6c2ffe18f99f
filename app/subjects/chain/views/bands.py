"""The bands of the endless chain and its guided wave."""

from __future__ import annotations

import math

import numpy as np

from lumichain.app.core import styles
from lumichain.app.core.page import Report, View
from lumichain.app.core.sheet import Axis, Cell, Curve, Image, Marks, Plot, Sheet, Table, spectral_axis
from lumichain.app.subjects.chain import axes
from lumichain.app.subjects.chain.state import MODEL_NAMES, ChainState
from lumichain.app.subjects.chain.views.multipoles import GROUP
from lumichain.physics import chain, units
from lumichain.physics.arrays import Floats
from lumichain.physics.chain import loss_db_per_um

_ALL, _NEAREST = MODEL_NAMES["all"], MODEL_NAMES["nearest"]
_ROUNDING = 1e-11
EXPLANATION = r"""
On an endless chain of dipoles a wave $$I_j = e^{iqj}$$ sustains itself where

$$\frac{1}{a_1} = S(q) = \sum_{n \ne 0} g(|n|\,kd)\, e^{iqn}$$

Here $$q$$ is the Bloch phase per period $$d$$, $$a_1$$ the sphere's Mie coefficient and $$g$$ the field of a
dipole. The map shows $$1/|1/a_1 - S|$$, which is bright on a band. Above the **light line** $$q = kd$$ a wave
cannot radiate; below it, it leaks.

The curves follow the complex root that a point source excites most; they break where another root takes over or
there is none. Its amplitude falls by e over the **decay length** $$d/\mathrm{Im}\,q$$. The **group velocity**
$$d\,\partial\omega/\partial\,\mathrm{Re}\,q$$ is the speed of a pulse only while the loss is small, and it steps
where the material's table does. The nearest-neighbour model has $$\pi - \vartheta'$$ in place of
$$\mathrm{Re}\,q$$ and $$\vartheta''$$ in place of $$\mathrm{Im}\,q$$.
"""


def compute(state: ChainState, report: Report) -> Sheet:
    spheres, direction, wavelength = state.structure(), state.direction(), axes.spectrum_nm(state, 260)
    bands = chain.band_map(spheres, wavelength, polarization=direction)
    report(0.4)
    mode, near = (
        chain.guided_mode(spheres, wavelength, direction),
        chain.dispersion(spheres, wavelength, direction),
    )
    x, across, now = units.from_nm(wavelength, state.unit), spectral_axis(state.unit), axes.now(state)
    jumps = np.flatnonzero(np.diff(mode.branch)) + 1

    def tracked(y: Floats) -> Curve:
        return Curve(_ALL, np.insert(x, jumps, x[jumps]), np.insert(y, jumps, np.nan))

    def nearest(y: Floats) -> Curve:
        return Curve(_NEAREST, x, y, styles.PUBLISHED)

    response = Image(x, bands.bloch_phase, bands.response.T, Axis("Response", "dimensionless", log=True))
    light = Curve("light line", x, bands.light_line, styles.Style(styles.GREY, "dotted", 2.5))
    plots = [
        Plot(
            "Band map",
            across,
            Axis("Bloch phase q", "rad", limits=(0, math.pi)),
            [response, light, tracked(mode.phase), nearest(math.pi - near.phase), now],
        ),
        Plot(
            "Decay length",
            across,
            Axis("Decay length", "µm", log=True),
            [tracked(mode.decay_length_um), nearest(near.decay_length_nm / 1000), now],
        ),
        Plot(
            "Loss",
            across,
            Axis("Loss", "dB/µm", log=True),
            [tracked(mode.loss_db_per_um), nearest(loss_db_per_um(near.decay, near.period_nm)), now],
        ),
        Plot(
            "Group velocity",
            across,
            Axis("Group velocity", "c", limits=(-1.2, 1.2)),
            [tracked(mode.group_velocity_c), Marks("", 0, axis="y"), now],
        ),
    ]
    return Sheet(plots, [_present(state)], mode.notes)


def _present(state: ChainState) -> Table:
    point = state.structure(), state.wavelength_nm, state.direction()
    mode, near = chain.guided_mode(*point), chain.dispersion(*point)
    exact = mode.bloch_phase.real, mode.bloch_phase.imag, mode.decay_length_um, mode.loss_db_per_um
    decay = near.decay * (near.decay > _ROUNDING)
    length_um = near.decay_length_nm / 1000 if decay else math.inf
    cut = math.pi - near.phase, decay, length_um, loss_db_per_um(decay, near.period_nm)
    rows: list[list[Cell]] = [[_NEAREST, *map(float, cut), None]]
    if mode.found:
        rows.append([_ALL, *map(float, exact), float(mode.group_velocity_c)])
    headers = ["model", "Re q (rad)", "Im q", "decay length (µm)", "loss (dB/µm)", "group velocity (c)"]
    return Table("At the present frequency", headers, rows, 4)


VIEW = View(
    "bands",
    "Bands of the endless chain",
    compute,
    EXPLANATION,
    cost=lambda state: 0.2,
    group=GROUP,
    summary_notes=False,
)
