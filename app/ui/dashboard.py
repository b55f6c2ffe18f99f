"""One visitor's dashboard: the frame, the subjects' pages, and the address bar."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from panel.util.parameters import edit_readonly
from panel_material_ui.template.base import Page

from lumichain.app import subjects
from lumichain.app.core import links
from lumichain.app.core.setups import Setup
from lumichain.app.jobs.slot import Post
from lumichain.app.jobs.worker import explain
from lumichain.app.ui.browser_io import BrowserIO
from lumichain.app.ui.components import Control, column, restructuring, row
from lumichain.app.ui.explorer import Explorer, presentation_switch, type_size
from lumichain.app.ui.plots.look import STYLED_MODELS

_THEME = {
    "light": {"palette": {"primary": {"main": "#1b629b"}}},
    "dark": {"palette": {"primary": {"main": "#7cc0ee"}}},
}
_COLORS = {
    "--lc-accent": "var(--mui-palette-primary-main)",
    "--lc-paper": "var(--mui-palette-background-paper)",
    "--lc-ink": "var(--mui-palette-text-primary)",
    "font-family": "Roboto, sans-serif",
}
_HEADER_COLORS = {"--lc-accent": "#ffd27a", "--lc-ink": "white", "font-family": "Roboto, sans-serif"}
_SIDEBAR_WIDTH = {False: 325, True: 410}


class Dashboard:
    """A page is built when it is first opened, and keeps its settings while another is showing."""

    def __init__(self, query: Mapping[str, str], post: Post | None) -> None:
        self._post = post
        self._presenting = False
        self.explorers: dict[str, Explorer] = {}
        setup, skipped = links.read(query)
        self._subject = setup.subject
        spec = {"options": list(subjects.TITLES.items())}
        self._tabs = Control(
            "tabs", "Subjects", "Choose a subject", self._go_to, spec=spec, margin=(0, 0, 0, 16)
        )
        self._switch = presentation_switch(self._present)
        self._switch.styles = {"margin-left": "auto"}
        header = row(self._tabs, self._switch, styles=_HEADER_COLORS)
        self._address = BrowserIO(lambda message: None)
        header.append(self._address)
        self._side = column(styles=_COLORS | {"padding": "6px 14px"})
        self._main = column(styles=_COLORS | {"padding": "0 14px 14px"})
        self.page = Page(
            title="lumichain",
            header=[header],
            sidebar=[self._side],
            main=[self._main],
            sidebar_width=_SIDEBAR_WIDTH[False],
            theme_config=_THEME,
            busy_indicator=None,
            sx={"& .header": {"backgroundColor": "#17517f", "backgroundImage": "none", "color": "white"}},
        )
        self.page.param.watch(lambda event: self._go_to(self._subject), "dark_theme")
        # Panel's busy flag is shared by the whole process; one visitor's work is no news to another.
        with edit_readonly(self.page):
            self.page.busy = False
        presets = {preset.key for preset in setup.page.presets}
        self.open(setup, query["preset"] if query.get("preset") in presets else None)
        if skipped:
            self.explorers[setup.subject].live.fail("\n".join(skipped))

    def mount(self, document: Any) -> None:
        """Fill a session's document."""
        self.page.server_doc(document, location=False)
        # Left to the page's theme, plots that arrive late would miss it, and each restyle would be echoed to the server.
        document.roots[0].data._custom_theme = STYLED_MODELS

    def open(self, setup: Setup, preset: str | None = None) -> None:
        if setup.subject in self.explorers:
            self.explorers[setup.subject].open(setup)
        else:
            self.explorers[setup.subject] = Explorer(
                setup, self._post, preset, self.open, self._set_address, **self._look()
            )
        self._go_to(setup.subject)

    def fail(self, error: Exception) -> None:
        """Show an error that no control has caught."""
        self.explorers[self._subject].live.fail(explain(error))

    def close(self) -> None:
        for explorer in self.explorers.values():
            explorer.close()

    def _go_to(self, subject: str) -> None:
        if subject not in self.explorers:
            return self.open(Setup.new(subject))
        explorer = self.explorers[subject]
        with restructuring():
            if subject != self._subject:
                self.explorers[self._subject].live.pause()
            self._subject = subject
            explorer.live.resume()
            explorer.param.update(**self._look())
            self._tabs.put(subject)
            if self._main.objects != [explorer.main_area.layout]:
                self._side.objects = [explorer.sidebar.layout]
                self._main.objects = [explorer.main_area.layout]
            self._set_address(explorer.live.setup)

    def _look(self) -> dict[str, bool]:
        return {"presenting": self._presenting, "dark": bool(self.page.dark_theme)}

    def _present(self, on: object) -> None:
        self._presenting = bool(on)
        with restructuring():
            self._switch.put(self._presenting)
            self.page.sidebar_width = _SIDEBAR_WIDTH[self._presenting]
            for area in (self._side, self._main):
                area.styles = area.styles | type_size(self._presenting)
            self.explorers[self._subject].presenting = self._presenting

    def _set_address(self, setup: Setup) -> None:
        if setup.subject == self._subject:
            self._address.set_address(links.query(setup))
