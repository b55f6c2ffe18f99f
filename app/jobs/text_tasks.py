"""Reading a text setting from a file, for a worker."""

from __future__ import annotations

from lumichain.app.core.fields import Text
from lumichain.app.core.state import State
from lumichain.app.jobs.tasks import Emit


def read(state: type[State], name: str, content: bytes, emit: Emit) -> str:
    field = state.field(name)
    assert isinstance(field, Text) and field.from_file
    return field.clean(field.from_file(content))
