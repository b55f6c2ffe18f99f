"""The main area of a page: key figures, drawing, tabs, plots, tables and the explanation."""

from __future__ import annotations

import panel as pn

from lumichain.app.core import pins
from lumichain.app.core.sheet import Sheet
from lumichain.app.jobs.live import Live
from lumichain.app.ui import markup
from lumichain.app.ui.components import Control, Fold, Readout, button, column, row
from lumichain.app.ui.controls import stored
from lumichain.app.ui.plots.grid import PlotGrid
from lumichain.app.ui.plots.look import Look

_STICKY = {
    "position": "sticky",
    "top": "0",
    "z-index": "20",
    "background": "var(--lc-paper, Canvas)",
    "padding-top": "6px",
}
_PROSE = """
:host { font-size: var(--lc-font, 14px); line-height: 1.5; max-width: 62em; }
mjx-container[display] { overflow: auto hidden; }
"""


class MainArea:
    def __init__(self, live: Live) -> None:
        self._live = live
        views = live.setup.page.views
        self._strip = Readout("strip", self._clicked)
        self._status = Readout("status", self._clicked)
        self._drawing = Readout("drawing")
        self._caption = Readout("preset")
        self._details = Readout("details")
        self.plot_grid = PlotGrid(self._picked)
        self._explanation: pn.pane.Markdown | None = None

        tabs = [(view.key, view.title) for view in views if not view.group]
        self._more = [(view.key, view.title, view.group) for view in views if view.group]
        self._tabs = Control(
            "tabs", "Views", "Choose what to plot", self._show, spec={"options": tabs}, margin=0
        )
        spec = {"options": [("", "More views…"), *self._more], "bare": True}
        self._menu = Control("choice", "More views", "Further plots", self._show, "", spec, width=215)
        self._menu.visible = bool(self._more)
        tip = "Keep the present curves as ghosts, then change a setting to see the difference"
        pin = button("Pin curves", tip, self._pin, styles={"margin-left": "auto"})
        self._clear = button("Clear pins", "Remove all pinned curves", live.clear_pins)
        self.layout = column(
            column(self._strip, self._status, styles=_STICKY),
            self._drawing,
            row(self._tabs, self._menu, pin, self._clear),
            self._caption,
            self.plot_grid.layout,
            self._details,
            Fold("Explain this view", self._explain),
        )

    def sync(self, look: Look) -> None:
        live = self._live
        summary, drawn, view = live.summary, live.drawn, live.setup.page.view(live.setup.view)
        # The plots go first, because the browser handles messages in order.
        self.plot_grid.show(drawn.plots if drawn else (), live.ghosts(), look)
        outdated = live.drawn_for is not live.setup
        self.plot_grid.dim(outdated and drawn is not None)
        stale, notes = live.summary_is_stale, summary.notes if summary else ()
        self._strip.put(
            [
                markup.figures(summary.figures if summary else (), stale),
                markup.brief(notes, stale, bool(drawn and drawn.sheet.notes)),
                markup.banner(live.error, error=True),
                markup.banner(live.message),
            ]
        )
        self._status.put(markup.progress(next((slot for slot in live.slots if slot.busy), None)))
        self._drawing.put(markup.drawing(summary, stale))
        self._caption.put([markup.caption(live.preset)])
        pinned = pins.captions(live.pins, live.setup)
        self._details.put(markup.details(drawn.sheet if drawn else Sheet(), notes, pinned))
        self._tabs.put(view.key)
        self._menu.put(view.key if view.group else "")
        if self._clear.visible != bool(live.pins):
            self._clear.visible = bool(live.pins)
        if self._explanation is not None:
            self._explanation.object = markup.explanation(view.explanation)

    def _explain(self) -> list[pn.pane.Markdown]:
        text = markup.explanation(self._live.setup.page.view(self._live.setup.view).explanation)
        self._explanation = pn.pane.Markdown(
            text, sizing_mode="stretch_width", margin=0, stylesheets=[_PROSE]
        )
        return [self._explanation]

    def _show(self, view: object) -> None:
        with self._live.guarded():
            self._live.show(view)

    def _pin(self) -> None:
        with self._live.guarded():
            self._live.pin()

    def _picked(self, shown: dict[str, float]) -> None:
        with self._live.guarded():
            state = self._live.setup.state
            self._live.set(**{name: stored(state, name, value) for name, value in shown.items()})

    def _clicked(self, name: str) -> None:
        if name == "cancel":
            self._live.cancel()
        else:
            self._live.dismiss()
