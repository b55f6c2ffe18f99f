"""The work that the app hands to a worker. Each task's last argument emits updates."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from lumichain.app.core import setups
from lumichain.app.core.export import formats
from lumichain.app.core.framing import Framed, Limits
from lumichain.app.core.page import Outcome, Report, Summary
from lumichain.app.core.pins import Ghost
from lumichain.app.core.setups import Setup
from lumichain.app.core.sheet import Sheet
from lumichain.app.jobs import worker
from lumichain.app.jobs.thinning import Thinned, thin

Emit = Callable[[object], None]
"""Sends a value to the server, unless it is None. Either way it raises if the job was cancelled."""

_SECONDS_BETWEEN_UPDATES = 0.25


@dataclass(frozen=True, eq=False)
class Drawn:
    """A sheet with its plots framed for the screen, and the processor time that it took."""

    sheet: Sheet
    plots: Sequence[Framed]
    seconds: float
    windows: Mapping[int, Limits] = field(default_factory=dict)
    """Where a thinned sheet has its detail, by plot."""

    @classmethod
    def of(cls, sheet: Sheet, seconds: float = 0.0, windows: Mapping[int, Limits] | None = None) -> Drawn:
        """In a server's worker a huge sheet is thinned. A notebook's user may read it, so there it is whole."""
        if worker.serves_visitors():
            sheet = thin(sheet, windows or {})
        return cls(sheet, [Framed(plot) for plot in sheet.plots], seconds, windows or {})

    def lacks(self, index: int, window: Limits) -> bool:
        """Whether `detail` would show more in this window of the index-th plot."""
        return isinstance(self.sheet, Thinned) and self.sheet.lacks(index, window)


def reporter(emit: Emit) -> Report:
    """Emits the share done and the latest partial sheet, a few times a second at most."""
    due = 0.0
    unsent: Sheet | None = None

    def report(share: float, /, so_far: Sheet | None = None) -> None:
        nonlocal due, unsent
        unsent = so_far or unsent
        if time.monotonic() < due:
            return emit(None)
        emit(float(share))
        if unsent is not None:
            emit(Drawn.of(unsent))
        due, unsent = time.monotonic() + _SECONDS_BETWEEN_UPDATES, None

    return report


def summarise(setup: Setup, emit: Emit) -> Summary:
    return setup.page.summary(setup.state)


def draw(setup: Setup, with_summary: bool, emit: Emit) -> Drawn:
    """One job for both, so that the view can reuse what the summary has solved."""
    if with_summary:
        emit(summarise(setup, emit))
    start = time.thread_time()
    sheet = setup.compute(reporter(emit))
    return Drawn.of(sheet, time.thread_time() - start)


def detail(setup: Setup, windows: Mapping[int, Limits], emit: Emit) -> Drawn:
    """The view again, with the detail of these stretches of x, by plot. Only progress is emitted."""
    start, report = time.thread_time(), reporter(emit)
    sheet = setup.compute(lambda share, so_far=None: report(share))
    return Drawn.of(sheet, time.thread_time() - start, windows)


def act(setup: Setup, key: str, emit: Emit) -> Outcome:
    return setup.page.action(key).run(setup.state, reporter(emit))


def export(
    setup: Setup, kind: str, sheet: Sheet | None, ghosts: Sequence[Sequence[Ghost]], emit: Emit
) -> bytes:
    return formats.export(setup, kind, None if isinstance(sheet, Thinned) else sheet, ghosts, reporter(emit))


def load(content: bytes, emit: Emit) -> Setup:
    return setups.loads(content)
