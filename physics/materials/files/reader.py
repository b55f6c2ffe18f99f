"""Users' files of optical constants. The layout is told from the content, never from the extension."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Unpack

import numpy as np

from lumichain.physics import checks, units
from lumichain.physics.errors import InputError
from lumichain.physics.materials.files import column_roles, number_formats, special_layouts, values
from lumichain.physics.materials.files.blocks import find_blocks, refuse_ragged
from lumichain.physics.materials.files.column_roles import Column, ask_columns
from lumichain.physics.materials.files.source import open_bytes, separator_of
from lumichain.physics.materials.files.structures import (
    MAX_BYTES,
    AmbiguousFileError,
    Block,
    ReadOptions,
)
from lumichain.physics.materials.files.values import SYMBOLS, Series
from lumichain.physics.materials.files.vocabulary import FILE_UNITS, UNIT_SYMBOLS, unit_named
from lumichain.physics.materials.formulas import Formula
from lumichain.physics.materials.material import Material, range_text
from lumichain.physics.materials.measured import assemble
from lumichain.physics.materials.text import MAX_NAME, label, one_line

_MAX_NOTES = 30


@dataclass(frozen=True)
class Reading:
    """A material, and what was understood of the file that it came from.

    `quantity` and `unit` describe the axis. `columns` holds the role of each column and `headings` its
    heading and first values; `unit` and `columns` can be changed and given back as options. `rows`
    is 0 for a formula alone. `sheets` lists a workbook's sheets.
    """

    material: Material
    layout: str
    quantity: str
    unit: str
    columns: tuple[str, ...]
    headings: tuple[str, ...]
    rows: int
    decimal: str
    sheets: tuple[str, ...]
    summary: str

    @property
    def range_nm(self) -> tuple[float, float]:
        return self.material.range_nm

    @property
    def notes(self) -> tuple[str, ...]:
        return self.material.notes


@dataclass(frozen=True)
class _Content:
    layout: str
    blocks: list[Block]
    cut_by_spaces: bool = False
    formula: Formula | None = None
    citation: str = ""
    sheets: tuple[str, ...] = ()


def read(path: str | os.PathLike[str], **options: Unpack[ReadOptions]) -> Material:
    """The material in a file of n and k, or of ε′ and ε″: text, CSV, xlsx, Sopra or refractiveindex.info YAML.

    Whatever was assumed or repaired is in the material's `notes`. Where the file leaves something open,
    an `AmbiguousFileError` names the option that settles it:

    - `unit`: of the axis, such as "nm", "um", "angstrom", "m", "eV", "THz" or "cm-1".
    - `columns`: one of "axis", "n", "k", "eps1", "eps2" or "skip" for each column, as in "axis,k,n".
    - `encoding`, `decimal` ("." or ","), `separator`, and a workbook's `sheet`.
    - `clip_negative`: set negative k or ε″ to 0 even where it is more than noise.

    `name` and `citation` label the material; `interpolation` and `axis` are those of `load`.

    Example: `read("film.txt", unit="nm")`.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must name a file, got {checks.shown(path)}. For a file's bytes, use examine.")
    try:
        with open(path, "rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"The file {one_line(str(path))!r} cannot be opened: {reason}.") from error
    if options.get("name") is None:
        options["name"] = Path(path).name[:MAX_NAME]
    return examine(data, **options).material


def examine(data: bytes, **options: Unpack[ReadOptions]) -> Reading:
    """`read` for the bytes of a file, such as an upload, with an account of what was understood.

    Example: `examine(b"nm,n,k\\n400,1.5,0\\n800,1.4,0").summary`.
    """
    for key in options:
        checks.choice("an option", key, ReadOptions.__annotations__)
    notes: list[str] = []
    content = _content(data, options, notes)
    columns = column_roles.columns_of(content.blocks)
    try:
        return _reading(content, columns, options, notes)
    except AmbiguousFileError as error:
        error.headings = tuple(column.description() for column in columns)
        raise


def _content(data: bytes, options: ReadOptions, notes: list[str]) -> _Content:
    source = open_bytes(data, options.get("encoding"), options.get("sheet"), notes)
    text = source.text
    if not source.sheets and special_layouts.is_yaml(text) and special_layouts.has_yaml_type(text):
        page = special_layouts.yaml_page(text)
        return _Content(
            "refractiveindex.info YAML", page.blocks, formula=page.formula, citation=page.citation
        )
    lines = source.lines()
    if special_layouts.is_sopra(text):
        return _Content("Sopra", special_layouts.sopra_blocks(lines))
    separator = separator_of(lines, options.get("separator"))
    blocks = find_blocks(lines, separator, notes)
    return _Content(source.layout(separator), blocks, separator == " ", sheets=source.sheets)


def _reading(content: _Content, columns: list[Column], options: ReadOptions, notes: list[str]) -> Reading:
    if content.cut_by_spaces:
        refuse_ragged(content.blocks)
    if (given := options.get("columns")) is not None:
        column_roles.assign_given(columns, given)
    elif columns:
        column_roles.assign_found(columns, notes)
    found, unit, decimal = _series(content, columns, options, notes)
    clip = checks.choice("clip_negative", options.get("clip_negative", False), (False, True))
    table, k = values.tables(found, clip, notes)
    if content.formula and (table or unit != "um"):
        raise InputError(
            "The file gives n as a formula in µm, so it can have no other unit and no table of n."
        )
    n = content.formula or table
    if n is None:
        raise ask_columns("The file gives no n, which the permittivity needs.")
    if k is None:
        notes.append("The file gives no k, so absorption is taken as zero.")
    elif k.range_nm != n.range_nm:
        notes.append(
            f"n covers {range_text(n.range_nm)} and k {range_text(k.range_nm)}; only their overlap is used."
        )

    layout = content.layout + (", decimal commas" if decimal == "," else "")
    rows = sum(len(block.rows) for block in content.blocks)
    quantity = units.QUANTITIES[FILE_UNITS[unit][0]]
    parts = [f"n from formula {content.formula.number}"] if content.formula else []
    parts += [symbol for role, symbol in SYMBOLS.items() if role in found]
    account = f"{' and '.join(parts)} against {quantity.lower()} in {UNIT_SYMBOLS[unit]}" + (
        f", {rows:,} rows" if rows else ""
    )
    name = label("name", options.get("name") or "") or "Own data"
    citation = options.get("citation") or content.citation or f"{name}: {account}"
    material = assemble(
        n, k, name, citation, options.get("interpolation", "linear"), options.get("axis", "energy")
    )
    low, high = material.range_nm
    if high < 10 or low > 1e6:
        notes.append(
            f"The range, {range_text(material.range_nm)}, is far from the optical one. Check the unit."
        )
    notes += content.formula.notes() if content.formula else ()
    return Reading(
        replace(material, notes=tuple(dict.fromkeys(map(one_line, notes)))[:_MAX_NOTES]),
        content.layout,
        quantity,
        unit,
        tuple(column.role for column in columns),
        tuple(column.description() for column in columns),
        rows,
        decimal,
        content.sheets,
        f"{account}, covering {range_text(material.range_nm)} ({layout}).",
    )


def _series(
    content: _Content, columns: list[Column], options: ReadOptions, notes: list[str]
) -> tuple[dict[str, Series], str, str]:
    """Each quantity against wavelength, the unit of the first axis, and the decimal mark."""
    given_unit = options.get("unit")
    if given_unit is not None:
        given_unit = (isinstance(given_unit, str) and unit_named(given_unit)) or checks.choice(
            "unit", given_unit, FILE_UNITS
        )
    pairs = column_roles.pair_with_axes(columns)
    used = {id(column): column for pair in pairs.values() for column in pair}
    cells = {key: column.cells() for key, column in used.items()}
    lines = {key: [row.line for row in column.block.rows] for key, column in used.items()}
    decimal = checks.choice(
        "decimal", options.get("decimal") or number_formats.decimal_mark(list(cells.values()), notes), ".,"
    )
    numbers = {key: number_formats.parse(cells[key], lines[key], decimal) for key in used}
    found: dict[str, Series] = {}
    axis_units = []
    for role, (axis, column) in pairs.items():
        for part in (axis, column):
            if np.isnan(numbers[id(part)]).all():
                raise ask_columns(f"The column {part.title or part.position + 1!r} holds no numbers.")
        _refuse_short_rows(axis, column)
        x, y = numbers[id(axis)], numbers[id(column)]
        unit = column_roles.axis_unit(
            axis, x, given_unit, content.blocks[0].preamble, len(content.blocks) > 1, notes
        )
        axis_units.append(unit)
        found[role] = values.series(role, x, unit, y, np.array(lines[id(column)]), column.named, notes)
        if not column.named and (abs(found[role].values[found[role].wavelength_nm < 2000]) > 50).any():
            raise ask_columns(
                f"The columns have no header, and column {column.position + 1} is too large to be {role}."
            )
    return found, axis_units[0] if axis_units else given_unit or "um", decimal


def _refuse_short_rows(axis: Column, column: Column) -> None:
    for line, cells in column.block.rows:
        if axis.position < len(cells) <= column.position and cells[axis.position]:
            raise InputError(
                f"Line {line} ends after {len(cells)} of its {column.position + 1} columns. Complete it, or "
                "write nan for a missing value."
            )
