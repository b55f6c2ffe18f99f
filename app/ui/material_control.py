"""The control of a material field."""

from __future__ import annotations

import panel as pn

from lumichain.app.core.fields import Substance
from lumichain.app.core.state import State
from lumichain.app.jobs.live import Live
from lumichain.app.ui.bridge import Bridge
from lumichain.app.ui.components import Control


class MaterialControl:
    def __init__(self, name: str, field: Substance, live: Live, bridge: Bridge) -> None:
        self._name, self._live = name, live
        self._options = dict(field.options)
        self._menu = Control("choice", str(field.label), field.doc or "", self._chosen)
        self.layout: pn.viewable.Viewable = self._menu

    def sync(self, state: State) -> None:
        material = getattr(state, self._name)
        if material not in self._options.values():
            self._options[material.name] = material
        self._menu.describe(options=[(words, words) for words in self._options])
        self._menu.put(next(words for words, option in self._options.items() if option == material))

    def _chosen(self, words: str) -> None:
        with self._live.guarded():
            self._live.set(**{self._name: self._options[words]})
