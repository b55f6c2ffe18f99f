"""A sheet as CSV at full resolution: `#` lines that say what it is, then one table.

Curves with the same x share its column. Blocks of different length stand side by side, padded with
empty cells, so the file opens as one table in pandas or a spreadsheet.
"""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from itertools import zip_longest

import numpy as np

from lumichain.app import subjects
from lumichain.app.core.page import Report, silent
from lumichain.app.core.setups import Setup
from lumichain.app.core.sheet import Bands, Cell, Curve, Image, Plot, Sheet
from lumichain.physics.arrays import Floats
from lumichain.physics.materials import Material

Column = tuple[str, Floats | Sequence[Cell]]
_ROWS_PER_STEP = 20_000
# Spreadsheets split lines at commas or semicolons, and run a cell that begins like a formula.
_FORMULA_START = re.compile(r"(^|[,;])(\s*)(?=[=+\-@])")


def to_csv(setup: Setup, sheet: Sheet, report: Report = silent) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles the symbols."""
    columns = list(_columns(sheet))
    out = io.StringIO()
    out.writelines(f"# {_inert(line)}\n" for line in _preamble(setup, sheet))
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(_inert(header).replace("#", "no.") for header, _ in columns)
    length = max((len(values) for _, values in columns), default=0)
    for start in range(0, length, _ROWS_PER_STEP):
        report(start / length)
        writer.writerows(
            zip_longest(*(_cells(values[start : start + _ROWS_PER_STEP]) for _, values in columns))
        )
    return out.getvalue().encode("utf-8-sig", errors="replace")


def _inert(text: str) -> str:
    return _FORMULA_START.sub(r"\1\2'", " ".join(text.replace('"', "'").split()))


def _cells(values: Floats | Sequence[Cell]) -> Sequence[Cell]:
    cells = values.tolist() if isinstance(values, np.ndarray) else values
    return [_inert(cell) if isinstance(cell, str) else None if cell != cell else cell for cell in cells]


def _preamble(setup: Setup, sheet: Sheet) -> Iterator[str]:
    yield f"lumichain {version('lumichain')}: {subjects.TITLES[setup.subject]} / {setup.page.view(setup.view).title}"
    for name, field in setup.state.fields().items():
        value = getattr(setup.state, name)
        if isinstance(value, Material):
            yield f"{name}: {value.name}"
            yield f"{name} citation: {value.citation}"
        else:
            yield f"{name}: {field.to_text(value)}"
    for note in sheet.notes:
        yield f"note: {note}"


def _columns(sheet: Sheet) -> Iterator[Column]:
    last_x: tuple[str, Floats] | None = None
    for plot in sheet.plots:
        for layer in plot.layers:
            if isinstance(layer, Curve) and layer.name:
                if last_x is None or last_x[0] != plot.x.title or not np.array_equal(last_x[1], layer.x):
                    last_x = plot.x.title, layer.x
                    yield last_x
                yield _header(plot.y.title, layer.name), layer.y
                if layer.labels:
                    yield _header("label", layer.name), layer.labels
    for plot in sheet.plots:
        yield from _other_columns(plot)
    for table in sheet.tables:
        for index, header in enumerate(table.headers):
            yield _header(header, table.title), [row[index] for row in table.rows]


def _other_columns(plot: Plot) -> Iterator[Column]:
    for layer in plot.layers:
        if isinstance(layer, Image):
            x, y = np.meshgrid(layer.x, layer.y)
            yield from (
                (plot.x.title, x.ravel()),
                (plot.y.title, y.ravel()),
                (layer.scale.title, layer.z.ravel()),
            )
        elif not isinstance(layer, Curve) and layer.name:
            title = (plot.x if layer.axis == "x" else plot.y).title
            if isinstance(layer, Bands):
                yield _header(title, f"{layer.name} from"), layer.spans[:, 0]
                yield _header(title, f"{layer.name} to"), layer.spans[:, 1]
            else:
                yield _header(title, layer.name), layer.at


def _header(quantity: str, name: str) -> str:
    return f"{quantity} [{name}]" if name else quantity
