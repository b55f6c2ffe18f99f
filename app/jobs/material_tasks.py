"""The material control's slow work, for a worker."""

from __future__ import annotations

from lumichain.app.jobs.tasks import Emit
from lumichain.physics import materials
from lumichain.physics.errors import InputError


def search(text: str, limit: int, emit: Emit) -> tuple[materials.Page, ...]:
    return materials.search(text, limit)


def examine(
    contents: tuple[bytes, ...], options: materials.ReadOptions, emit: Emit
) -> materials.Reading | InputError:
    """One file, or two to join. A refusal is returned whole, since it tells which control settles it."""
    try:
        return materials.examine(*contents, **options)
    except InputError as error:
        return error
