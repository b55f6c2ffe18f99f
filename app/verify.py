"""`lumichain verify`: every published value beside our own, as text or as a docs page."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Sequence
from importlib import import_module

from lumichain.app import subjects
from lumichain.physics.comparison import Row

_HEADERS = ("quantity", "published", "computed", "tolerance", "verdict")
INTRODUCTION = """# Published values

Each published number beside the one that lumichain computes. This page is the output of
`lumichain verify --markdown`; each subject's page names its sources.

A value that *agrees* lies within the tolerance of the published one. A *known difference* or an
*erratum* gives its reason. Where its tolerance reads "of" a number, the result is held to that
independently calculated value instead; with no tolerance it is only reported.
"""


def rows(subject: str) -> list[Row]:
    found: list[Row] = import_module(f"lumichain.physics.{subject}.published").rows()
    return found


def _cells(row: Row) -> tuple[str, ...]:
    tolerance, digits = "–" if row.tolerance is None else f"{row.tolerance:.2g}", 4
    if row.tolerance and row.computed and math.isfinite(row.computed):
        # One digit finer than the tolerance: enough to judge by, and the same on every machine.
        digits = min(max(math.ceil(math.log10(abs(row.computed) / row.tolerance)) + 1, 4), 10)
    if row.tolerance is not None and row.expected is not None:
        tolerance += f" of {row.expected:.10g}"
    return row.quantity, f"{row.published:.10g}", f"{row.computed:.{digits}g}", tolerance, row.verdict


def as_text(subject: str, found: Sequence[Row]) -> Iterator[str]:
    table = [_HEADERS, *map(_cells, found)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    yield f"\n{subjects.TITLES[subject]}"
    for cells, reason in zip(table, ["", *(row.reason for row in found)], strict=True):
        yield "  " + "  ".join(map(str.ljust, cells, widths)).rstrip()
        if reason:
            yield textwrap.fill(reason, 110, initial_indent="      ", subsequent_indent="      ")


def as_markdown(subject: str, found: Sequence[Row]) -> Iterator[str]:
    yield f"\n## {subjects.TITLES[subject]}\n"
    for cells in [(*_HEADERS, "reason"), ("---",) * 6, *((*_cells(row), row.reason) for row in found)]:
        yield "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def verify(keys: Sequence[str], markdown: bool = False) -> int:
    """Print the rows of the subjects in `keys`. Returns how many fail."""
    if markdown:
        print(INTRODUCTION, end="")
    total = failures = 0
    for subject in keys:
        found = rows(subject)
        print("\n".join((as_markdown if markdown else as_text)(subject, found)), flush=True)
        total, failures = total + len(found), failures + sum(not row.passed for row in found)
    if not markdown:
        print(f"\n{total} values recomputed; {failures} outside tolerance.")
    return failures
