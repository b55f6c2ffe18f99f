"""The plots of the open view, two to a row where there is room."""

from __future__ import annotations

from collections.abc import Sequence

import panel as pn

from lumichain.app.core.framing import Framed
from lumichain.app.core.pins import Ghost
from lumichain.app.ui.components import restructuring, row
from lumichain.app.ui.plots.live_plot import LivePlot, OnPick
from lumichain.app.ui.plots.look import Look

_GRID = {"row-gap": "6px", "align-items": "start"}


class PlotGrid:
    def __init__(self, on_pick: OnPick) -> None:
        self.plots: list[LivePlot] = []
        self.layout = row(styles=_GRID)
        self._on_pick = on_pick
        self._showing: object = None
        self._dimmed = False

    def show(self, plots: Sequence[Framed], ghosts: Sequence[Sequence[Ghost]], look: Look) -> None:
        showing = (list(plots), [[ghost.label for ghost in group] for group in ghosts], look)
        if showing == self._showing:
            return
        self._showing = showing
        tall = len(plots) <= 2
        kept = []
        for index, (framed, group) in enumerate(zip(plots, ghosts, strict=True)):
            old = self.plots[index] if index < len(self.plots) else None
            reused = old if old and old.update(framed, group, look) else None
            kept.append(reused or LivePlot(framed, group, look, tall, self._on_pick))
        if kept != self.plots:
            self.plots = kept
            with restructuring():
                self.layout.objects = [plot.pane for plot in kept]
        pn.io.push_notebook(self.layout)

    def dim(self, dimmed: bool) -> None:
        """Fade plots that no longer match the controls. The delay keeps a quick answer from flickering."""
        if dimmed != self._dimmed:
            self._dimmed = dimmed
            fade = {"opacity": "0.45" if dimmed else "1", "transition": f"opacity 0.1s {0.25 * dimmed}s"}
            self.layout.styles = self.layout.styles | fade
