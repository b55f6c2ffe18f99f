"""The control of a field: shows the state's value, and hands the user's entry to the live page."""

from __future__ import annotations

from typing import Any

import panel as pn

from lumichain.app.core import fields
from lumichain.app.core.state import State
from lumichain.app.jobs.live import Live
from lumichain.app.ui.components import Control
from lumichain.physics import checks


def stored(state: State, name: str, shown: float) -> float:
    """A number from a slider or a click, in the unit shown, as the field stores it."""
    field = state.field(name)
    assert isinstance(field, fields.Quantity | fields.Count)
    value = field.display(state).store(shown) if isinstance(field, fields.Quantity) else round(shown)
    # Converting the unit may overshoot the slider's end by a rounding error, and a click by more.
    low, high = field.span(state)
    return min(max(value, low), high)


class FieldControl:
    def __init__(self, name: str, live: Live) -> None:
        self._name, self._live = name, live
        self._field = field = live.setup.state.field(name)
        kind, spec = _kind(field)
        self._control = Control(kind, str(field.label), field.doc or "", self._entered, spec=spec)
        self.layout: pn.viewable.Viewable = self._control

    def sync(self, state: State) -> None:
        field, value = self._field, getattr(state, self._name)
        if isinstance(field, fields.Quantity):
            display = field.display(state)
            low, high = sorted(display.show(end) for end in field.span(state))
            self._control.describe(label=display.label or field.label, unit=display.unit, low=low, high=high)
            value = display.show(value)
        elif isinstance(field, fields.Count):
            low, high = field.span(state)
            self._control.describe(low=low, high=high)
        self._control.put(value)

    def _entered(self, entry: Any) -> None:
        field, state = self._field, self._live.setup.state
        with self._live.guarded():
            if isinstance(field, fields.Quantity | fields.Count) and not isinstance(entry, str):
                entry = stored(state, self._name, checks.real(str(field.label), entry))
            elif isinstance(field, fields.Quantity):
                display = field.display(state)
                label = display.label or str(field.label)
                entry = display.store(checks.real(label, fields.number(label, entry)))
            elif isinstance(field, fields.Count):
                entry = field.parse(entry)
            self._live.set(**{self._name: entry})


def _kind(field: fields.Field[Any]) -> tuple[str, dict[str, object]]:
    match field:
        case fields.Quantity():
            return "number", {"log": field.log, "digits": field.digits}
        case fields.Count():
            return "number", {"log": field.log, "whole": True, "unit": ""}
        case fields.Choice():
            return "choice", {"options": list(field.options.items())}
        case fields.Choices():
            return "ticks", {"options": list(field.options.items())}
        case fields.Text():
            return "text", {"rows": field.rows}
    return "flag", {}
