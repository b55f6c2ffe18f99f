"""The control of a material field: a short menu, and three ways to go beyond it."""

from __future__ import annotations

from itertools import count

import panel as pn

from lumichain.app.core.fields import OWN_MATERIAL, Substance
from lumichain.app.core.state import State
from lumichain.app.jobs.live import Live
from lumichain.app.ui.bridge import Bridge
from lumichain.app.ui.components import Control
from lumichain.app.ui.material_desk import Desk
from lumichain.app.ui.material_model import ModelDesk
from lumichain.app.ui.material_search import SearchDesk
from lumichain.app.ui.material_upload import UploadDesk
from lumichain.physics import checks
from lumichain.physics.materials import Material, range_text

DESKS: dict[str, type[Desk]] = {
    "Search the database…": SearchDesk,
    "Constant or Drude model…": ModelDesk,
    "Upload a file…": UploadDesk,
}
MAX_ADDED = 12
"""Materials that stay in the menu beside its own. An uploaded one can take megabytes."""


class MaterialControl:
    def __init__(self, name: str, field: Substance, live: Live, bridge: Bridge) -> None:
        self._name, self._field, self._live, self._bridge = name, field, live, bridge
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
                *((key, key, "Other materials") for key in DESKS),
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
        words = next(words for words in numbered if words not in self._options and words not in DESKS)
        self._options[words] = material
        if self._field.to_text(material) == OWN_MATERIAL:
            self._uploads.add(words)
        return words

    def _chosen(self, words: str) -> None:
        with self._live.guarded():
            checks.choice(str(self._field.label), words, [*self._options, *DESKS])
            if words in DESKS:
                DESKS[words](self._name, self._live, self._bridge).open()
            else:
                self._live.set(**{self._name: self._options[words]})
