"""Lines to blocks: runs of data rows, each under its header."""

import re
from collections.abc import Iterator

from lumichain.physics import checks
from lumichain.physics.errors import InputError, LimitError
from lumichain.physics.materials.files.header import (
    find_header,
    is_header_comment,
    is_under_header,
    names_values,
)
from lumichain.physics.materials.files.lines import (
    MAX_TEXT_LINES,
    Line,
    count_kinds,
    is_comment,
    split,
    without_remark,
)
from lumichain.physics.materials.files.number_formats import looks_numeric
from lumichain.physics.materials.files.structures import (
    MAX_COLUMNS,
    SEPARATORS,
    AmbiguousFileError,
    Block,
    Row,
    check_columns,
    check_rows,
)
from lumichain.physics.materials.files.vocabulary import declared_units
from lumichain.physics.materials.measured import MAX_ROWS

MAX_BLOCKS = 50
_has_digit = re.compile(r"\d").search


def find_blocks(lines: list[Line], separator: str, notes: list[str]) -> list[Block]:
    """The runs of data rows, each with its header. No line that may be data is dropped without a word."""
    blocks: list[Block] = []
    above: list[Line] = []
    ignored: list[int] = []
    for text, rows in _runs(lines, separator):
        above += text
        if not rows:
            break
        block = Block(rows, preamble=[line for _, line in above[-200:]])
        block.headings = find_header(block, separator)
        if block.headings and names_values(block.headings):
            # A line or two of numbers above the first header are settings, such as a range or a count.
            if (
                blocks
                and sum(len(b.rows) for b in blocks) <= 2
                and not any(names_values(b.headings) for b in blocks)
            ):
                ignored += [row.line for b in blocks for row in b.rows]
                block.preamble[:0] = [line for b in blocks for line in b.preamble]
                blocks.clear()
        elif blocks:
            _refuse_text_among_data(above)
            block.headings = blocks[-1].headings
        refuse_damaged_row(above, rows[0], separator)
        ignored += [
            number for number, line in above[-1:] if not block.headings and _has_digit(line.lstrip()[:1])
        ]
        if blocks and block.headings == blocks[-1].headings:
            if declared_units(block.preamble) - declared_units(blocks[-1].preamble):
                raise InputError(f"The unit changes above line {rows[0].line}. Keep one unit in the file.")
            blocks[-1].rows += rows
        else:
            blocks.append(block)
        above = []
    if not blocks:
        raise AmbiguousFileError(
            "The file has no rows of numbers. It needs a column of wavelengths, energies or frequencies and "
            "columns of n and k, or of ε′ and ε″. If it has them, give separator= or encoding=.",
            "separator",
        )
    refuse_damaged_row(above[:1], blocks[-1].rows[-1], separator)
    ignored += [number for number, line in above if not is_comment(line)]
    if ignored:
        more = f" and {len(ignored) - 1} more" if len(ignored) > 1 else ""
        notes.append(f"Line {ignored[0]}{more} outside the table {'were' if more else 'was'} left out.")
    return blocks


def _runs(lines: list[Line], separator: str) -> Iterator[tuple[list[Line], list[Row]]]:
    """Each run of data rows with the text above it, and last any text below the data."""
    text: list[Line] = []
    rows: list[Row] = []
    row_count = text_count = run_count = 0
    lead = 0  # The first column that holds a number in this run.
    for number, line in lines:
        cells = [] if is_comment(line) else split(without_remark(line), separator)
        if rows and lead < len(cells) and looks_numeric(cells[lead]):
            is_data = True
        else:
            numbers, others = count_kinds(cells)
            if numbers >= MAX_COLUMNS:
                check_columns(len(cells), number)
            # Text beside numbers, such as a sample's name, is data only under a header.
            is_data = bool(numbers and not others and (numbers >= 2 or rows)) or (
                bool(numbers) and not rows and is_under_header(text, cells, separator)
            )
        if is_data:
            check_columns(len(cells), number)
            if not rows:
                lead = next(i for i, cell in enumerate(cells) if looks_numeric(cell))
            rows.append(Row(number, cells))
            row_count += 1
            if row_count > MAX_ROWS:
                check_rows(row_count)
            continue
        if rows and (cells or is_header_comment(line, separator) or declared_units([line])):
            run_count += 1
            if run_count > MAX_BLOCKS:
                raise LimitError(
                    f"Text interrupts the data more than {MAX_BLOCKS} times, as at line {number}."
                )
            yield text, rows
            text, rows = [], []
        text_count += 1
        if text_count > MAX_TEXT_LINES:
            raise LimitError(
                f"The file has more than {MAX_TEXT_LINES:,} lines that are not rows of numbers, such as line "
                f"{number}: {checks.shown(line)}. It does not look like a table of optical constants."
            )
        if not rows:
            text.append((number, line))
    yield text, rows


def _refuse_text_among_data(text: list[Line]) -> None:
    for number, line in text:
        if not is_comment(line):
            raise InputError(
                f"Line {number}, {checks.shown(line)}, is among the data but is neither a row of numbers nor "
                "a header. Correct it, or start it with # to make it a comment."
            )


def refuse_damaged_row(text: list[Line], neighbour: Row, separator: str) -> None:
    """A first or last row with a slip in it must not pass for a title or a footer."""
    size = sum(map(bool, neighbour.cells))
    for number, line in text[-1:]:
        cells = [cell for cell in split(line, separator) if cell]
        slip = len(cells) == size and count_kinds(cells)[0] >= size - 1 and bool(_has_digit(cells[0]))
        other_separator = any(count_kinds(split(line, other)) == (size, 0) for other in SEPARATORS)
        if (slip or other_separator) and not is_comment(line):
            raise InputError(
                f"Line {number}, {checks.shown(line)}, is not a row of numbers like line {neighbour.line}. "
                "Correct it, or start it with # to make it a comment."
            )


def refuse_ragged(blocks: list[Block]) -> None:
    """Between spaces an empty cell leaves no trace, so every row must be full."""
    for block in blocks:
        first = block.rows[0]
        for line, cells in block.rows:
            if len(cells) != len(first.cells):
                raise InputError(
                    f"Line {line} has {len(cells)} values but line {first.line} has {len(first.cells)}, so it is "
                    "not clear which columns they belong to. Write nan for a missing value."
                )
