"""The control of a material field: a short menu, and three ways to go beyond it."""

from __future__ import annotations

from itertools import count

import panel as pn

from lumichain.app.core.fields import OWN_MATERIAL, Substance
from lumichain.app.core.state import State
from lumichain.app.jobs.live import Live
from lumichain.app.ui.browser_io import BrowserIO
from lumichain.app.ui.components import Control
from lumichain.app.ui.materials.dialog import Dialog
from lumichain.app.ui.materials.model import ModelDialog
from lumichain.app.ui.materials.search import SearchDialog
from lumichain.app.ui.materials.upload import UploadDialog
from lumichain.physics import checks
from lumichain.physics.materials import Material, range_text

DIALOGS: dict[str, type[Dialog]] = {
    "Search the database…": SearchDialog,
    "Constant or Drude model…": ModelDialog,
    "Upload a file…": UploadDialog,
}
MAX_ADDED = 12
"""Materials that stay in the menu beside its own. An uploaded one can take megabytes."""


class MaterialControl:
    def __init__(self, name: str, field: Substance, live: Live, browser_io: BrowserIO) -> None:
        self._name, self._field, self._live, self._browser_io = name, field, live, browser_io
        self._options = dict(field.options)
        self._uploads: set[str] = set()
        self._shown: Material | None = None
        self._menu = Control("choice", str(field.label), field.doc or "", self._chosen)
        self.layout: pn.viewable.Viewable = self._menu

    def sync(self, state: State) -> None:
        material = getattr(state, self._name)
        if material is self._shown:
            return
        self._shown = material
        words = next((words for words, option in self._options.items() if option == material), None)
        words = words or self._add(material)
        self._menu.describe(
            options=[
                *((key, key) for key in self._options),
                *((key, key, "Other materials") for key in DIALOGS),
            ],
            tip=f"{self._field.doc or ''}\n{material.citation}\nRange: {range_text(material.range_nm)}".strip(),
        )
        self._menu.put(words)

    def _add(self, material: Material) -> str:
        added = [words for words in self._options if words not in self._field.options]
        if len(added) >= MAX_ADDED:
            # The oldest goes, but an upload only once nothing that is easier to get back is left.
            oldest = min(added, key=lambda words: words in self._uploads)
            del self._options[oldest]
            self._uploads.discard(oldest)
        name = material.name[:60] or "Material"
        numbered = (name if number == 1 else f"{name} ({number})" for number in count(1))
        words = next(words for words in numbered if words not in self._options and words not in DIALOGS)
        self._options[words] = material
        if self._field.to_text(material) == OWN_MATERIAL:
            self._uploads.add(words)
        return words

    def _chosen(self, words: str) -> None:
        with self._live.guarded():
            checks.choice(str(self._field.label), words, [*self._options, *DIALOGS])
            if words in DIALOGS:
                DIALOGS[words](self._name, self._live, self._browser_io).open()
            else:
                self._live.set(**{self._name: self._options[words]})
