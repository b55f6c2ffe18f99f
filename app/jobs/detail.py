"""Single points for a zoom into curves that were reduced to save memory: a worker computes them again."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from lumichain.app.core import bounded
from lumichain.app.core.framing import Framed, Limits, Trace, Zoom
from lumichain.app.core.pins import Ghost
from lumichain.app.core.setups import Setup
from lumichain.app.core.sheet import Curve
from lumichain.app.core.stages import staged
from lumichain.app.jobs import tasks
from lumichain.app.jobs.slot import Slot

DETAIL_BYTES = 4 * 2**20


@dataclass(frozen=True)
class Stretch:
    """Part of the `order`-th curve of a set-up's `plot`-th plot."""

    setup: Setup
    plot: int
    order: int
    span: Limits


def fetch(stretches: Sequence[Stretch], emit: tasks.Emit) -> list[Trace]:
    found: dict[Stretch, Trace] = {}
    setups, report = list(dict.fromkeys(stretch.setup for stretch in stretches)), tasks.reporter(emit)
    for done, setup in enumerate(setups):
        plots = setup.compute(staged(report, done, len(setups))).plots
        for stretch in (stretch for stretch in stretches if stretch.setup is setup):
            curve = plots[stretch.plot].curves[stretch.order]
            inside = np.flatnonzero((curve.x >= stretch.span[0]) & (curve.x <= stretch.span[1]))
            if not len(inside):
                inside = np.abs(curve.x - stretch.span[0]).argmin(keepdims=True)
            part = slice(max(inside[0] - 1, 0), inside[-1] + 2)
            short = bounded.cut(curve, DETAIL_BYTES // 16 // len(stretches), part)
            found[stretch] = Trace(short, plots[stretch.plot])
    return [found[stretch] for stretch in stretches]


class Detail:
    """The stretches that one visitor has zoomed into. `on_arrival` is called when new ones have come."""

    def __init__(self, slot: Slot, on_arrival: Callable[[], None]) -> None:
        self._slot, self._on_arrival = slot, on_arrival
        self._kept: dict[Curve, tuple[Limits, Trace]] = {}
        self._asked: dict[Curve, Stretch] = {}

    def finer(self, zoom: Zoom | None, trace: Trace) -> Trace:
        """The trace that has the most to show at this zoom."""
        if zoom and trace.curve in self._kept and trace.lacks(zoom.x):
            (low, high), kept = self._kept[trace.curve]
            if low <= zoom.x[0] and zoom.x[1] <= high:
                return kept
        return trace

    def follow(
        self,
        setup: Setup,
        plots: Sequence[Framed],
        ghosts: Sequence[Sequence[Ghost]],
        zooms: Sequence[Zoom | None],
    ) -> None:
        """Ask for what these zooms lack, with a margin to move in, and forget what they do not need."""
        wanted, missing = {}, False
        for index, (framed, group, zoom) in enumerate(zip(plots, ghosts, zooms, strict=True)):
            if zoom is None:
                continue
            (low, high), own = zoom.x, enumerate(framed.traces.values())
            for source, order, trace in [
                *((setup, *t) for t in own),
                *((g.setup, g.order, g.trace) for g in group),
            ]:
                if trace.lacks(zoom.x):
                    wanted[trace.curve] = Stretch(source, index, order, (2 * low - high, 2 * high - low))
                    missing |= self.finer(zoom, trace).lacks(zoom.x)
        self._kept = {curve: kept for curve, kept in self._kept.items() if curve in wanted}
        if not missing:
            self._asked = {}
            self._slot.cancel()
        elif wanted != self._asked:
            self._asked = wanted
            sources = {stretch.setup for stretch in wanted.values()}
            seconds = sum(source.page.view(source.view).cost(source.state) for source in sources)
            arguments = (list(wanted.values()),)
            self._slot.start("Fetching the points", fetch, arguments, seconds, partial(self._take, wanted))

    def _take(self, wanted: dict[Curve, Stretch], traces: Sequence[Trace]) -> None:
        self._kept = {curve: (wanted[curve].span, trace) for curve, trace in zip(wanted, traces, strict=True)}
        self._on_arrival()
