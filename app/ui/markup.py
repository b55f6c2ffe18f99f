"""The HTML of the strip, the drawing and the tables. Every piece of text is escaped here."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence
from html import escape

from lumichain.app.core.page import Figure, Preset, Summary
from lumichain.app.core.sheet import Cell, Sheet, Table
from lumichain.app.jobs.slot import Slot

MAX_TABLE_ROWS = 300
_CHARS_IN_BRIEF = 110


def figures(entries: Sequence[Figure], stale: bool = False) -> str:
    cells = "".join(
        f'<div class="{"doubtful" if entry.alert else ""}" title="{escape(entry.tip)}">'
        f"<dt>{escape(entry.label)}</dt><dd>{escape(entry.value)}</dd></div>"
        for entry in entries
    )
    return f'<dl class="figures{" stale" * stale}" aria-label="Key figures">{cells}</dl>'


def notes(texts: Sequence[str]) -> str:
    return "".join(f'<p class="note">{escape(text)}</p>' for text in texts)


def brief(texts: Sequence[str], stale: bool, more_below: bool) -> str:
    """Two lines of notes, with a button for the rest."""
    calm = "This view has notes, below its plots." if more_below else "No warnings for these settings."
    more, text = "", notes(texts) or f'<p class="calm">{calm}</p>'
    if sum(1 + len(note) // _CHARS_IN_BRIEF for note in texts) > 2:
        words = f"{len(texts)} notes" if len(texts) > 1 else "More"
        more = f'<button data-unfold="1" title="Show or fold the notes in full">{words} ▾</button>'
    return f'<div class="brief{" stale" * stale}"><div class="text">{text}</div>{more}</div>'


def banner(text: str, error: bool = False) -> str:
    if not text:
        return ""
    kind = 'class="banner refusal" role="alert"' if error else 'class="banner" role="status"'
    return f'<div {kind}><p>{escape(text)}</p><button data-send="dismiss" title="Hide this">Dismiss</button></div>'


def caption(preset: Preset | None) -> str:
    if preset is None:
        return ""
    title = preset.title if preset.title.endswith("?") else f"{preset.title}."
    return f'<div class="banner caption"><p><b>{escape(title)}</b> {escape(preset.caption)}</p></div>'


def progress(slot: Slot | None) -> list[str]:
    """The bar, and apart from it the button, which must stay put while the bar moves."""
    if slot is None:
        return ["", ""]
    words = "Waiting for a free worker" if slot.waiting else slot.label
    value = f' value="{slot.share:.3f}"' if slot.share else ""
    return [
        f'<label role="status">{escape(words)}… <progress{value}></progress></label>',
        '<button data-send="cancel" title="Stop this calculation">Cancel</button>',
    ]


def drawing(summary: Summary | None, stale: bool) -> list[str]:
    svg = summary.sketch.svg() if summary else ""
    play = '<button data-play="1" title="Animate the oscillation through its cycle">Play</button>'
    return [f'<div class="{"stale" * stale}">{svg}</div>', play if "data-swing=" in svg else ""]


def details(sheet: Sheet, told: Sequence[str], pins: Sequence[str]) -> list[str]:
    """What each pin holds, a sheet's notes less those already `told`, and its tables."""
    return [
        "".join(f"<p>{escape(pin)}</p>" for pin in pins),
        notes([note for note in sheet.notes if note not in told]),
        "".join(map(table, sheet.tables)),
    ]


def explanation(markdown: str) -> str:
    """Markdown whose $$formulas$$ reach MathJax whole: left as they are, `\\,` and `*` would be eaten."""

    def shielded(formula: re.Match[str]) -> str:
        # MathJax is handed HTML, in which < and > would stay escaped.
        tex = " ".join(formula[0].replace("<", r"\lt ").replace(">", r"\gt ").split())
        # The dollars too: Panel 1.11 would take the entities between them for the formula itself.
        return re.sub(r"[^A-Za-z0-9 ]", lambda sign: f"&#{ord(sign[0])};", tex)

    return re.sub(r"\$\$.+?\$\$", shielded, textwrap.dedent(markdown), flags=re.DOTALL)


def table(data: Table) -> str:
    wordy = [isinstance(cell, str) for cell in data.rows[0]] if data.rows else [False] * len(data.headers)
    head = "".join(
        f'<th class="{"words" * w}">{escape(h)}</th>' for h, w in zip(data.headers, wordy, strict=True)
    )
    rows = "".join(
        f"<tr>{''.join(_cell(cell, data.digits) for cell in row)}</tr>" for row in data.rows[:MAX_TABLE_ROWS]
    )
    title = data.title
    if len(data.rows) > MAX_TABLE_ROWS:
        title += f" (first {MAX_TABLE_ROWS} of {len(data.rows):,} rows; the CSV export has them all)"
    content = f"<caption>{escape(title)}</caption><tr>{head}</tr>{rows}"
    return f'<div class="scroll" tabindex="0"><table>{content}</table></div>'


def _cell(cell: Cell, digits: int) -> str:
    if isinstance(cell, str):
        return f'<td class="words">{escape(cell)}</td>'
    if cell is None or cell != cell:
        return "<td>–</td>"
    return f"<td>{cell:.{digits}g}</td>" if isinstance(cell, float) else f"<td>{cell}</td>"
