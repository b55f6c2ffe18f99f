"""The frame in which a material is looked at before it is used: its words, a plot, Use and Close."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

import panel as pn
from panel.viewable import Viewable

from lumichain.app.core import styles
from lumichain.app.core.framing import Framed
from lumichain.app.core.sheet import Axis, Curve, Plot
from lumichain.app.jobs.live import Live
from lumichain.app.ui import markup
from lumichain.app.ui.browser_io import BrowserIO
from lumichain.app.ui.components import Readout, button, column, row
from lumichain.app.ui.plots.grid import PlotGrid
from lumichain.physics import materials
from lumichain.physics.errors import InputError


class Dialog:
    """A subclass gives `title` and `controls`, and calls `offer` or `refuse` as they change."""

    title = ""

    def __init__(self, name: str, live: Live, browser_io: BrowserIO) -> None:
        self.field_name, self.live, self.browser_io = name, live, browser_io
        self._material: materials.Material | None = None
        self._words = Readout("details")
        self._plot_grid = PlotGrid(lambda *picked: None)
        self._use = button(
            "Use this material", "Calculate with the material shown here", self._use_material, visible=False
        )
        heading = Readout("heading")
        heading.put(
            [f"<p><b>{escape(str(live.setup.state.field(name).label))}: {escape(self.title)}</b></p>"]
        )
        left = column(
            heading,
            *self.controls(),
            self._words,
            row(self._use, button("Close", "Leave the material as it is", self.close)),
            styles={"flex": "3 1 420px", "min-width": "0"},
        )
        right = column(self._plot_grid.layout, height=320, styles={"flex": "1 1 340px", "min-width": "0"})
        self.layout = row(left, right, styles={"align-items": "start", "column-gap": "16px"})

    def controls(self) -> Sequence[Viewable]:
        raise NotImplementedError

    @property
    def is_open(self) -> bool:
        return self.layout in self.browser_io.dialog_area.objects

    def open(self) -> None:
        self.browser_io.dialog_area.objects = [self.layout]

    def close(self) -> None:
        if self.is_open:
            self.browser_io.dialog_area.objects = []

    def offer(self, material: materials.Material, lines: Sequence[str], notes: Sequence[str]) -> None:
        plot = Framed(plot_of(material))
        self._plot_grid.show([plot], [[]], self.browser_io.look)
        text = "".join(
            f'<p style="margin: 0.3em 0; overflow-wrap: anywhere">{escape(line)}</p>'
            for line in lines
            if line
        )
        self._show(material, text + markup.notes(notes))

    def refuse(self, message: str) -> None:
        self._show(None, f'<div class="banner refusal" role="alert"><p>{escape(message)}</p></div>')

    def withdraw(self) -> None:
        """While the controls and the last material disagree, it cannot be used."""
        self._show(None, "")

    def _show(self, material: materials.Material | None, html: str) -> None:
        self._material = material
        self._use.visible = material is not None
        self._plot_grid.dim(material is None)
        self._words.put([html, ""])
        pn.io.push_notebook(self.layout)

    def _use_material(self) -> None:
        with self.live.guarded():
            if self._material is None:
                return
            try:
                self.live.set(**{self.field_name: self._material})
            except InputError as error:
                # The page's other settings may not suit it, and the user can mend them and try again.
                raise InputError(
                    f"{self._material.name} cannot be used with these settings. {error}"
                ) from error
            self.close()


def plot_of(material: materials.Material) -> Plot:
    """n and k over the whole range, on logarithmic axes where linear ones would hide most of them."""
    found = materials.spectrum(material)
    wavelengths = found.wavelength_nm
    return Plot(
        "Optical constants",
        Axis("Wavelength", "nm", log=bool(wavelengths[-1] > 30 * wavelengths[0])),
        Axis("n and k", "dimensionless", log=bool(max(found.n.max(), found.k.max()) > 50)),
        [
            Curve("n", wavelengths, found.n, styles.nth(0)),
            Curve("k", wavelengths, found.k, styles.nth(1).dashed()),
        ],
        wide=True,
    )
