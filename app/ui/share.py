"""The "Save and share" menu."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from urllib.parse import quote

from panel.viewable import Viewable

from lumichain.app.core import links, setups
from lumichain.app.core.export import formats
from lumichain.app.core.fields import OWN_MATERIAL
from lumichain.app.core.setups import Setup
from lumichain.app.jobs import tasks
from lumichain.app.jobs.live import Live
from lumichain.app.ui.browser_io import BrowserIO
from lumichain.app.ui.components import button, row

_SECONDS_PER_EXPORT = 1.0


class Share:
    """`on_load` opens a loaded set-up. Links need a server, so a notebook's menu has none."""

    def __init__(
        self, live: Live, browser_io: BrowserIO, on_load: Callable[[Setup], None], with_link: bool
    ) -> None:
        self._live, self._browser_io, self._on_load, self._with_link = live, browser_io, on_load, with_link

    def build(self) -> list[Viewable]:
        entries: list[tuple[str, str, Callable[[], None]]] = [
            (
                "CSV",
                "This view's numbers at full resolution, with units and settings",
                partial(self._export, "csv"),
            ),
            ("PNG", "This view's figure as a picture", partial(self._export, "png")),
            ("SVG", "This view's figure as a vector drawing", partial(self._export, "svg")),
            ("Copy as Python", "A script that reproduces these numbers", partial(self._export, "py")),
            (
                "Save set-up",
                "All settings as a JSON file, an uploaded material included",
                partial(self._export, "json"),
            ),
            ("Load set-up", "Open a saved JSON file", self._ask),
        ]
        if self._with_link:
            entries.append(("Copy link", "An address that reopens this view", self._link))
        return [row(*(button(*entry) for entry in entries), margin=(0, 0, 6, 0))]

    def _export(self, kind: str) -> None:
        live = self._live
        setup, seconds = live.setup, _SECONDS_PER_EXPORT
        sheet = live.sheet if kind in formats.NEED_SHEET else None
        ghosts = live.ghosts() if sheet and kind != "csv" else []

        def deliver(content: bytes) -> None:
            if kind == "py":
                words = "Run this where lumichain is installed."
                self._browser_io.offer_text("Copy as Python", words, content.decode())
            else:
                self._browser_io.download(f"lumichain-{setup.subject}-{setup.view}.{kind}", content)

        with live.guarded():
            if kind in formats.NEED_SHEET:
                # A view that was slow to compute is likely to be big, and slow to write too.
                seconds += 10 * setup.page.view(setup.view).cost(setup.state)
            live.export.start(
                "Preparing the file", tasks.export, (setup, kind, sheet, ghosts), seconds, deliver
            )

    def _link(self) -> None:
        query = links.query(self._live.setup)
        words = "Anyone who can reach this server gets the same view."
        if quote(OWN_MATERIAL) in query:
            words = "A link cannot carry an uploaded material: use Save set-up to share that too."
        self._browser_io.offer_link(words, query)

    def _ask(self) -> None:
        words = "Choose a JSON file made by Save set-up."
        self._browser_io.ask_for_file("Load a set-up", words, setups.MAX_BYTES, self._read, accept=".json")

    def _read(self, name: str, content: bytes) -> None:
        def loaded(setup: Setup) -> None:
            with self._live.guarded():
                self._on_load(setup)

        self._live.loading.start(f"Reading {name}", tasks.load, (content,), _SECONDS_PER_EXPORT, loaded)
