"""An xlsx workbook to tab-separated text."""

import io
import re
import zipfile
from collections.abc import Iterable

from lumichain.physics import checks
from lumichain.physics.errors import InputError, LimitError, LumichainError
from lumichain.physics.materials.files.structures import (
    MAX_BYTES,
    MAX_COLUMNS,
    AmbiguousFileError,
    check_columns,
    check_rows,
)

MAX_PARTS = 500
MAX_SHEETS = 30
# openpyxl builds an object for every style and name before it reads a cell.
MAX_OTHER_ELEMENTS = 50_000
_NUMBER_PAIR = re.compile(r"(?m)^[\s\"]{0,80}[-+]?[0-9][0-9.,eE+-]{0,30}[ \t,;]{1,80}[-+]?[0-9]")


def workbook_text(data: bytes, sheet: str | None) -> tuple[str, str, tuple[str, ...]]:
    """The text of the sheet with the data, its name, and the names of all sheets."""
    try:
        texts = _sheets(_unpacked(data), sheet)
    except LumichainError:
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in zipfile, the XML parser or openpyxl.
        raise InputError("The file is a zip archive, but not an xlsx workbook that can be read.") from error
    names = tuple(texts)
    if sheet is None:
        with_data = [name for name, text in texts.items() if len(_NUMBER_PAIR.findall(text[:100_000])) > 1]
        candidates = with_data or [name for name, text in texts.items() if text.strip()]
        if not candidates:
            raise InputError("The workbook is empty.")
        if len(candidates) > 1:
            raise AmbiguousFileError(
                f"The workbook has several sheets ({', '.join(map(checks.shown, candidates))}). Choose one with sheet=.",
                "sheet",
                names,
            )
        sheet = candidates[0]
    return texts[checks.choice("sheet", sheet, names)], sheet, names


def _unpacked(data: bytes) -> io.BytesIO:
    """The archive without compression, so that openpyxl cannot meet more than was counted here."""
    plain = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(plain, "w") as target:
        parts = {part.filename: part for part in source.infolist()}
        size = sum(part.file_size for part in parts.values())
        if size > MAX_BYTES or len(parts) > MAX_PARTS:
            raise LimitError(
                f"The workbook unpacks to {size / 1e6:.1f} MB in {len(parts):,} parts; the limits are "
                f"{MAX_BYTES / 1e6:g} MB and {MAX_PARTS} parts. Save the table as CSV, which is much smaller."
            )
        sheets = elements = 0
        for name, part in parts.items():
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile(name)
            with source.open(part) as stream:
                content = stream.read(part.file_size)
            markup = content.replace(b"\x00", b"")
            if name.endswith((".xml", ".rels")) or markup.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")[:1] == b"<":
                sheets += len(re.findall(rb"[<:]sheet\s", markup))
                elements += (
                    0
                    if re.search("worksheets/|sharedStrings|calcChain|charts/", name)
                    else markup.count(b"<")
                )
            if b"<!DOCTYPE" in markup:
                raise InputError("The workbook defines XML entities, which no spreadsheet program writes.")
            target.writestr(name, content)
    if sheets > MAX_SHEETS or elements > MAX_OTHER_ELEMENTS:
        raise LimitError(
            f"The workbook has more than {MAX_SHEETS} sheets, or too many styles and drawings. Copy the table "
            "to a new workbook, or save it as CSV."
        )
    return plain


def _sheets(archive: io.BytesIO, wanted: str | None) -> dict[str, str]:
    import openpyxl  # Slow to import, and few sessions need it.

    book = openpyxl.load_workbook(archive, read_only=True, data_only=True, keep_links=False)
    texts = {}
    rows = size = 0
    for sheet in book.worksheets:
        lines = []
        # The size that a sheet states is often wrong.
        sheet.reset_dimensions()
        for number, values in enumerate(
            sheet.iter_rows(values_only=True) if wanted in (None, sheet.title) else (), 1
        ):
            lines.append(_line(values, number))
            # Empty rows count too, or one cell in row 10⁹ would keep this loop going.
            rows += 1
            size += len(lines[-1]) + len(values)
            check_rows(rows - 100)
            if size > 2 * MAX_BYTES:
                raise LimitError(f"The workbook's cells hold more than the limit of {MAX_BYTES / 1e6:g} MB.")
        texts[sheet.title] = "\n".join(lines)
    return texts


def _line(values: Iterable[object], number: int) -> str:
    cells = ["" if value is None else " ".join(str(value)[:300].split()) for value in values]
    if any(cells[MAX_COLUMNS:]):
        check_columns(len(cells), number)
    if not any(cells):
        return ""
    # Padded, because a workbook does not store the empty cells at the end of a row.
    return "\t".join(cells[:MAX_COLUMNS]) + ("\t" * max(0, 12 - len(cells)) if any(cells[1:]) else "")
