"""Everything that a set-up can be saved as."""

from collections.abc import Sequence
from pathlib import Path

from lumichain.app.core import setups, snippet
from lumichain.app.core.export.csv_table import to_csv
from lumichain.app.core.page import Report, silent
from lumichain.app.core.pins import Ghost
from lumichain.app.core.setups import Setup
from lumichain.app.core.sheet import Sheet
from lumichain.physics import checks

KINDS = ("csv", "png", "svg", "json", "py")
NEED_SHEET = ("csv", "png", "svg")


def kind_of(path: str | Path) -> str:
    return checks.choice("The file's extension", Path(path).suffix.lower().removeprefix("."), KINDS)


def export(
    setup: Setup,
    kind: str,
    sheet: Sheet | None = None,
    ghosts: Sequence[Sequence[Ghost]] = (),
    report: Report = silent,
) -> bytes:
    """The content of a file of one of `KINDS`. The sheet is computed unless it is given."""
    checks.choice("file type", kind, KINDS)
    if kind == "json":
        return setups.dumps(setup).encode()
    if kind == "py":
        return snippet.to_python(setup).encode()
    sheet = sheet or setup.compute(report)
    if kind == "csv":
        return to_csv(setup, sheet, report)
    from lumichain.app.core.export.figure import to_figure

    return to_figure(setup, sheet, kind, ghosts)
