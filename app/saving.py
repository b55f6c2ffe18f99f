"""Saving a view in any format, for the dashboard, the explorer and the command line."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from lumichain.app.core import pins
from lumichain.app.core.export import formats
from lumichain.app.core.export.options import Options
from lumichain.app.core.framing import Framed
from lumichain.app.core.page import Report, silent
from lumichain.app.core.setups import Setup
from lumichain.app.core.sheet import Sheet
from lumichain.app.core.stages import staged
from lumichain.app.jobs import tasks


def pieces(
    setup: Setup,
    kind: str,
    options: Options,
    sheet: Sheet | None = None,
    pinned: Sequence[pins.Pin] = (),
    report: Report = silent,
) -> Iterator[bytes]:
    """The content of a file of one of `formats.KINDS`. The sheet is computed unless it is given."""
    if kind == "html":
        # Imported here because it loads HoloViews, which takes seconds.
        from lumichain.app.ui.plots.web_page import to_html

        return iter([to_html(setup, pinned, options, report)])
    ghosts: list[list[pins.Ghost]] = []
    if kind in formats.NEED_SHEET:
        # A figure of whole plots shows no more than a reduced curve has kept.
        exact = kind == "csv" or any(options.zooms) or options.xlim is not None
        if sheet is None or (exact and sheet.reduced):
            sheet = setup.compute(staged(report, 0, 2))
        if any(pin.setup.view == setup.view for pin in pinned):
            pinned = [
                pin.whole(staged(report, 0, 2)) if exact and pin.setup.view == setup.view else pin
                for pin in pinned
            ]
            ghosts = [
                pins.ghosts(pinned, setup, index, Framed(plot)) for index, plot in enumerate(sheet.plots)
            ]
    return formats.pieces(setup, kind, sheet, ghosts, staged(report, 1, 2), options)


def task(
    setup: Setup,
    kind: str,
    options: Options,
    sheet: Sheet | None,
    pinned: Sequence[pins.Pin],
    emit: tasks.Emit,
) -> Iterator[bytes]:
    """`pieces`, for a worker."""
    return pieces(setup, kind, options, sheet, pinned, tasks.reporter(emit))
