"""One subject's explorer: the same object fills a page of the dashboard and a notebook's cell."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import panel as pn
import param

from lumichain.app import subjects
from lumichain.app.core import setups
from lumichain.app.core.export import formats
from lumichain.app.core.setups import Setup
from lumichain.app.core.sheet import Sheet
from lumichain.app.core.state import State
from lumichain.app.jobs.live import Live
from lumichain.app.jobs.slot import Post
from lumichain.app.ui.browser_io import BrowserIO
from lumichain.app.ui.components import Control, Fold, column, row
from lumichain.app.ui.main_area import MainArea
from lumichain.app.ui.plots import elements
from lumichain.app.ui.plots.look import Look
from lumichain.app.ui.share import Share
from lumichain.app.ui.sidebar import Sidebar
from lumichain.physics.errors import InputError, LumichainError

_NOTEBOOK_COLORS = {
    "--lc-accent": "var(--jp-brand-color1, #1f73b4)",
    "--lc-paper": "var(--jp-layout-color0, Canvas)",
    "--lc-ink": "var(--jp-ui-font-color0, CanvasText)",
}


def type_size(presenting: bool) -> dict[str, str]:
    return {"--lc-font": "18px" if presenting else "14px"}


def presentation_switch(on_input: Callable[[bool], None]) -> Control:
    return Control("flag", "Presentation", "Larger type and thicker lines, for a projector", on_input, False)


class Explorer(pn.viewable.Viewer):
    """Made by `lumichain.app.explorer`. Read and set `state` and `view`; the screen follows."""

    presenting = param.Boolean(doc="Larger type and thicker lines, for a projector.")
    dark = param.Boolean(doc="Draw the plots light on dark.")

    def __init__(
        self,
        setup: Setup,
        post: Post | None,
        preset: str | None = None,
        on_load: Callable[[Setup], None] | None = None,
        on_setup: Callable[[Setup], None] | None = None,
        **look: bool,
    ) -> None:
        """A dashboard gives `on_load`, to open a set-up of any subject, and `on_setup`, to hear of changes."""
        super().__init__(**look)  # type: ignore[no-untyped-call]
        self.state: State = setup.page.state(**setup.state.values())
        self._mirrored: Setup | None = None
        self._mirroring = False
        self._on_setup = on_setup
        self._notebook: pn.Row | None = None
        self.live = Live(setup, post, self._redraw)
        self.browser_io = BrowserIO(self.live.fail)
        self.sidebar = Sidebar(self.live, self.browser_io)
        self.main_area = MainArea(self.live)
        share = Share(self.live, self.browser_io, on_load or self.open, with_link=on_load is not None)
        self.sidebar.layout.append(Fold("Save and share", share.build))
        self.main_area.layout.insert(1, self.browser_io.dialog_area)
        self.main_area.layout.append(self.browser_io)
        self.state.param.watch(self._state_set, list(self.state.fields()))
        self.param.watch(lambda event: self._redraw(), ["presenting", "dark"])
        self.live.open(setup, setup.page.preset(preset) if preset else None)

    @property
    def view(self) -> str:
        """The key of the open view."""
        return self.live.setup.view

    @view.setter
    def view(self, key: str) -> None:
        self.live.show(key)

    @property
    def views(self) -> dict[str, str]:
        return {view.key: view.title for view in self.live.setup.page.views}

    @property
    def presets(self) -> dict[str, str]:
        return {preset.key: preset.title for preset in self.live.setup.page.presets}

    @property
    def sheet(self) -> Sheet:
        """The open view's numbers for the present settings, at full resolution. It waits for them."""
        return self.live.sheet or self.live.setup.compute()

    def set(self, /, **values: object) -> None:
        """Change several settings at once. Bad input raises, and nothing changes."""
        self.live.set(**values)

    def preset(self, key: str) -> None:
        self.live.open_preset(key)

    def pin(self) -> None:
        """Keep the present curves as ghosts."""
        self.live.finish_now()
        self.live.pin()

    def clear_pins(self) -> None:
        self.live.clear_pins()

    def holoviews(self) -> Any:
        """The open view as a HoloViews layout."""
        return elements.layout(self.sheet.plots)

    def save(self, path: str | Path) -> None:
        """Write the set-up (.json, .py), the numbers (.csv) or the figure (.png, .svg)."""
        kind = formats.kind_of(path)
        if kind in formats.NEED_SHEET:
            self.live.finish_now()
        Path(path).write_bytes(formats.export(self.live.setup, kind, self.live.sheet, self.live.ghosts()))

    def load(self, path: str | Path) -> None:
        """Open a saved set-up of this subject."""
        self.open(setups.read(path))

    def open(self, setup: Setup) -> None:
        if setup.subject != self.live.setup.subject:
            title = subjects.TITLES[setup.subject]
            raise InputError(f"That set-up is for the {title} page. Open it in explorer({setup.subject!r}).")
        self.live.open(setup)

    def close(self) -> None:
        """Stop any work in the background."""
        for slot in self.live.slots:
            slot.abandon()

    def __panel__(self) -> pn.Row:
        if self._notebook is None:
            self._switch = presentation_switch(lambda on: setattr(self, "presenting", bool(on)))
            self._notebook = row(
                column(
                    self.sidebar.layout,
                    self._switch,
                    styles={"flex": "0 1 20.5em", "font-size": "var(--lc-font)"},
                ),
                column(self.main_area.layout, styles={"flex": "1 1 440px", "min-width": "0"}),
                styles={"align-items": "start", "column-gap": "18px"} | _NOTEBOOK_COLORS,
            )
            self._redraw()
        return self._notebook

    def _state_set(self, *events: param.parameterized.Event) -> None:
        if self._mirroring:
            return
        try:
            self.live.set(**{str(event.name): event.new for event in events})
        except LumichainError:
            self._mirror()
            raise

    def _mirror(self) -> None:
        self._mirroring = True
        try:
            self.state.param.update(**self.live.setup.state.differences(self.state))
        finally:
            self._mirroring = False

    def _redraw(self) -> None:
        setup = self.live.setup
        with pn.io.hold():
            self.browser_io.look = Look(self.presenting, self.dark)
            self.main_area.sync(self.browser_io.look)
            self.sidebar.sync()
            if self._notebook is not None:
                self._notebook.styles = self._notebook.styles | type_size(self.presenting)
                self._switch.put(self.presenting)
            if setup is not self._mirrored:
                self._mirrored = setup
                self._mirror()
                if self._on_setup:
                    self._on_setup(setup)
