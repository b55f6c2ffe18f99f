"""A dialog that asks for a few entries."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

from lumichain.app.ui.components import Messenger, asset, script

OnSubmit = Callable[[str, dict[str, Any]], None]
"""Hears the key of the button that was pressed, and the entries by name."""


class Form(Messenger):
    _esm = script("form.js")
    _stylesheets: ClassVar[list[str]] = [asset("form.css")]

    def __init__(self) -> None:
        super().__init__(margin=0)
        self._on_submit: OnSubmit | None = None

    def ask(
        self,
        title: str,
        words: str,
        entries: Sequence[Mapping[str, object]],
        buttons: Mapping[str, str],
        on_submit: OnSubmit,
    ) -> None:
        """An entry has a `name`, `label`, `value` and `kind`: "flag", "number", or "choice" with `options`."""
        self._on_submit = on_submit
        question = {"title": title, "words": words, "entries": entries, "buttons": list(buttons.items())}
        self._send_msg(json.dumps(question))

    def _handle_msg(self, data: Any) -> None:
        if self._on_submit:
            self._on_submit(str(data["button"]), json.loads(data["values"]))
