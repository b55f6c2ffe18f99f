"""One subject's explorer: the same object fills a page of the dashboard and a notebook's cell."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import panel as pn
import param

from lumichain.app import subjects
from lumichain.app.core import setups, snippet
from lumichain.app.core.history import History, Step
from lumichain.app.core.setups import Setup
from lumichain.app.core.sheet import Sheet
from lumichain.app.core.state import State
from lumichain.app.jobs.live import Live
from lumichain.app.jobs.slot import Post
from lumichain.app.ui.browser_io import BrowserIO
from lumichain.app.ui.components import column
from lumichain.app.ui.frame import Frame
from lumichain.app.ui.header import Header
from lumichain.app.ui.main_area import MainArea
from lumichain.app.ui.plots import elements
from lumichain.app.ui.plots.look import Look
from lumichain.app.ui.share import Share
from lumichain.app.ui.sidebar import Sidebar
from lumichain.physics import materials
from lumichain.physics.errors import InputError, LumichainError

_IN_A_NOTEBOOK = {
    "--lc-accent": "var(--jp-brand-color1, #1b629b)",
    "--lc-paper": "var(--jp-layout-color0, Canvas)",
    "--lc-ink": "var(--jp-ui-font-color0, CanvasText)",
    "border": "1px solid rgb(128 128 128 / 35%)",
    "height": "780px",
}
_MAX_SETTING_CHARS = 300


def type_size(presenting: bool) -> dict[str, str]:
    return {"--lc-font": "clamp(17px, 1.8vh, 22px)" if presenting else "14px"}


class Explorer(pn.viewable.Viewer):
    """Made by `lumichain.app.explorer`. Read and set `state` and `view`; the screen follows."""

    presenting = param.Boolean(doc="Larger type and thicker lines, for a projector.")
    dark = param.Boolean(doc="Draw the plots light on dark.")

    def __init__(
        self,
        setup: Setup,
        post: Post | None,
        preset: str | None = None,
        on_load: Callable[..., None] | None = None,
        on_step: Callable[[Step, str], None] | None = None,
        **look: bool,
    ) -> None:
        """A dashboard gives `on_load`, which is its `open`, and `on_step`, to hear of each change and its gesture."""
        super().__init__(**look)  # type: ignore[no-untyped-call]
        self.state: State = setup.page.state(**setup.state.values())
        self._mirrored: Setup | None = None
        self._mirroring = False
        self._history = History(Step(setup, preset))
        self._on_load, self._on_step = on_load, on_step or self._history.record
        self._notebook: pn.Column | None = None
        self.live = Live(setup, post, self._redraw, self._leave)
        self.browser_io = io = BrowserIO(self.live.fail)
        self.frame = Frame(self.live, browser_io=io, dialog=io.dialog_area, share=column())
        self.sidebar = Sidebar(self.frame, self.live, io)
        self.main_area = MainArea(self.frame, self.live, io)
        self._share = Share(
            self.live, io, on_load or self.open, on_load is not None, self.main_area.plot_grid
        )
        self.frame.on_unfold["Save and share"] = self._fill_share
        io.dialog_area.param.watch(lambda event: self.live.notify(), "objects")
        self.state.param.watch(self._state_set, list(self.state.fields()))
        self.param.watch(lambda *events: self._redraw(), ["presenting", "dark"])
        self.open(setup, preset)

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

    def undo(self) -> None:
        """Take back the last change, if there is one."""
        self._walk(-1)

    def redo(self) -> None:
        self._walk(1)

    def reset(self) -> None:
        """Put every setting back to its default. The view and the pins stay."""
        self.live.reset()

    def pin(self) -> None:
        """Keep the present curves as ghosts."""
        self.live.finish_now()
        self.live.pin()

    def clear_pins(self) -> None:
        self.live.clear_pins()

    def holoviews(self) -> Any:
        """The open view as a HoloViews layout."""
        return elements.layout(self.sheet.plots)

    def save(self, path: str | Path, **options: Any) -> None:
        """Write the set-up (.json, .py), the numbers (.csv), a figure (.png, .svg, .pdf) or a page (.html).

        A figure takes `plot`, `width_mm`, `dpi`, `heading`, `now`, `zoomed`, `xlim` and `ylim`; an interactive
        page takes `slider`, `span` and `positions`. The manual's "Saving and sharing" explains them.
        """
        self._share.save(path, **options)

    def load(self, path: str | Path) -> None:
        """Open a saved set-up of this subject."""
        self.open(setups.read(path))

    def open(self, setup: Setup, preset: str | None = None) -> None:
        if setup.subject != self.live.setup.subject:
            title = subjects.TITLES[setup.subject]
            raise InputError(f"That set-up is for the {title} page. Open it in explorer({setup.subject!r}).")
        self.live.open(setup, setup.page.preset(preset) if preset else None)

    def close(self) -> None:
        """Stop any work in the background."""
        for slot in self.live.slots:
            slot.abandon()

    def __panel__(self) -> pn.Column:
        if self._notebook is None:
            self._header = Header()
            self._header.handlers |= {
                "undo": lambda name, way: self._walk(way),
                "reset": lambda name, value: self.reset(),
                "presenting": lambda name, on: setattr(self, "presenting", bool(on)),
            }
            self._notebook = column(self._header, self.frame, styles=_IN_A_NOTEBOOK)
            self._redraw()
        return self._notebook

    def _walk(self, way: int) -> None:
        if step := self._history.neighbour(way):
            self._history.go(step)
            self.open(step.setup, step.preset)

    def _leave(self, setup: Setup, message: str) -> None:
        if setup.subject == self.live.setup.subject:
            self.live.open(setup)
            self.live.message = message
        elif self._on_load:
            self._on_load(setup, message=message)
        else:
            self.live.message = f"{message} {_how_to_open(setup)}".strip()

    def _fill_share(self) -> None:
        if not self.frame.share.objects:
            self.frame.share.objects = self._share.build()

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
        setup, preset = self.live.setup, self.live.preset
        with pn.io.hold():
            self.browser_io.look = Look(self.presenting, self.dark)
            self.main_area.sync()
            self.sidebar.sync()
            if setup is not self._mirrored:
                self._mirrored = setup
                self._mirror()
            self._on_step(Step(setup, preset.key if preset else None), self.frame.gesture)
            if self._notebook is not None:
                self._notebook.styles = self._notebook.styles | type_size(self.presenting)
                back, forward = (self._history.neighbour(way) is not None for way in (-1, 1))
                self._header.put(shown={"presenting": self.presenting, "undo": back, "redo": forward})


def _how_to_open(setup: Setup) -> str:
    """The call that opens a set-up in a notebook, less any value that is too long to type."""
    arguments, left_out = [repr(setup.subject)], []
    for name, value in setup.state.differences(Setup.new(setup.subject).state).items():
        is_named = isinstance(value, materials.NamedMaterial)
        text = repr(materials.to_json(value)) if is_named else snippet.source(value)
        if len(text) <= _MAX_SETTING_CHARS:
            arguments.append(f"{name}={text}")
        else:
            left_out.append(name)
    rest = f", and give it the same {' and '.join(left_out)}" * bool(left_out)
    call = f"explorer({', '.join(arguments)})"
    return f"That is for the {subjects.TITLES[setup.subject]} page. Run {call} in a new cell{rest}."
