"""Uploading a file of optical constants, and correcting how it was read."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial

from panel.viewable import Viewable

from lumichain.app.jobs import material_tasks
from lumichain.app.ui.components import Control, Fold, button, column, row
from lumichain.app.ui.materials.dialog import Dialog
from lumichain.physics import checks, materials
from lumichain.physics.errors import InputError
from lumichain.physics.materials import ENCODINGS, MAX_COLUMNS, SEPARATORS

_AUTOMATIC = "auto"
_ROLES = {
    "axis": "Wavelength, energy or frequency",
    "n": "n",
    "k": "k",
    "eps1": "ε′",
    "eps2": "ε″",
    "skip": "Not used",
}
# Label, tip and choices of each menu, by the reader's option.
_MENUS: dict[str, tuple[str, str, dict[str, str]]] = {
    "unit": ("Unit of the axis", "The unit of the wavelength, energy or frequency.", materials.UNIT_SYMBOLS),
    "sheet": ("Sheet", "The sheet of the workbook that holds the data.", {}),
    "decimal": (
        "Decimal mark",
        "How the file writes one and a half.",
        {".": "Point (1.5)", ",": "Comma (1,5)"},
    ),
    "separator": (
        "Separator",
        "What stands between the columns.",
        {k: v.capitalize() for k, v in SEPARATORS.items()},
    ),
    "encoding": ("Encoding", "The character set of the text.", {name: name for name in ENCODINGS}),
}
_LABELS = {option: menu[0] for option, menu in _MENUS.items()} | {
    "columns": "Columns",
    "clip_negative": "Set negative k to 0",
}
_FOLDED = ("decimal", "separator", "encoding", "clip_negative")
_SECONDS_PER_BYTE = 5e-7


class UploadDialog(Dialog):
    title = "your own file"

    def controls(self) -> Sequence[Viewable]:
        self._content = b""
        self._options: dict[str, object] = {}
        self._sheets: tuple[str, ...] = ()
        self._headings: tuple[str, ...] = ()
        self._roles: list[str] = []
        self._inputs = {
            option: Control(
                "choice",
                label,
                tip,
                partial(self._choose, option),
                _AUTOMATIC,
                {"options": _options(choices)},
            )
            for option, (label, tip, choices) in _MENUS.items()
        }
        tip = "For k or ε″ that falls below zero by more than noise."
        self._inputs["clip_negative"] = Control("flag", _LABELS["clip_negative"], tip, self._clip, False)
        self._columns = column()
        self._fold = Fold("More about the format", lambda: [self._inputs[option] for option in _FOLDED])
        again = button("Choose another file…", "Read a different file", self.open)
        return [row(again), self._inputs["sheet"], self._inputs["unit"], self._columns, self._fold]

    def open(self) -> None:
        """The dialog itself appears once there is a file."""
        words = (
            "A table of n and k, or of ε′ and ε″, against wavelength, energy or frequency: CSV, text, xlsx, an "
            f"ellipsometer's export, or YAML from refractiveindex.info. Up to {materials.MAX_BYTES / 1e6:g} MB."
        )
        self.browser_io.ask_for_file("Upload optical constants", words, materials.MAX_BYTES, self._receive)

    def _receive(self, name: str, content: bytes) -> None:
        with self.live.guarded():
            self._content, self._options = content, {"name": name}
            for option, control in self._inputs.items():
                control.put(_AUTOMATIC if option in _MENUS else False)
            self._show_sheets(())
            self._show_columns((), ())
            super().open()
            self._read()

    def _choose(self, option: str, value: object) -> None:
        with self.live.guarded():
            choices = self._sheet_choices() if option == "sheet" else _MENUS[option][2]
            chosen = checks.choice(_LABELS[option], value, [_AUTOMATIC, *choices])
            self._inputs[option].put(chosen)
            if chosen == _AUTOMATIC:
                self._options.pop(option, None)
            else:
                self._options[option] = self._sheets[int(chosen)] if option == "sheet" else chosen
            if option in ("sheet", "separator", "encoding"):
                self._options.pop("columns", None)
            self._read()

    def _clip(self, value: object) -> None:
        with self.live.guarded():
            self._options["clip_negative"] = bool(value)
            self._inputs["clip_negative"].put(bool(value))
            self._read()

    def _assign(self, index: int, role: object) -> None:
        with self.live.guarded():
            self._roles[index] = checks.choice("A column", role, _ROLES)
            self._show_columns(self._headings, self._roles)
            self._options["columns"] = [role or "skip" for role in self._roles]
            self._read()

    def _read(self) -> None:
        self.withdraw()
        # A workbook unpacks to about ten times its size.
        size = len(self._content) * (10 if self._content.startswith(b"PK") else 1)
        seconds = 0.1 + _SECONDS_PER_BYTE * min(size, materials.MAX_BYTES)
        arguments = (self._content, dict(self._options))
        self.live.loading.start(
            "Reading the file", material_tasks.examine, arguments, seconds, self._understood
        )

    def _understood(self, result: materials.Reading | InputError) -> None:
        if not self.is_open:
            return
        with self.live.guarded():
            if isinstance(result, materials.Reading):
                self._show_sheets(result.sheets)
                self._show_columns(result.headings, result.columns)
                notes = [_in_page_words(note) for note in result.notes]
                return self.offer(result.material, [f"{result.material.name}: {result.summary}"], notes)
            message = _in_page_words(str(result))
            if isinstance(result, materials.AmbiguousFileError):
                message = self._ask(result, message)
            self.refuse(f"{self._options['name']}: {message}")

    def _ask(self, question: materials.AmbiguousFileError, message: str) -> str:
        """Bring the control that settles it into view."""
        if question.option == "sheet":
            self._show_sheets(question.choices)
        elif question.option in _FOLDED:
            self._fold.opened = True
        if "columns" not in self._options:
            headings = question.headings if question.option == "columns" else ()
            self._show_columns(headings, [""] * len(headings))
        if question.option == "columns":
            return f"{message} Choose what each column holds."
        label = f"“{_LABELS[question.option]}”"
        return message if label in message else f"{message} Set {label} above."

    def _sheet_choices(self) -> dict[str, str]:
        return {str(index): name for index, name in enumerate(self._sheets)}

    def _show_sheets(self, sheets: tuple[str, ...]) -> None:
        self._sheets = sheets
        self._inputs["sheet"].describe(options=_options(self._sheet_choices()))
        self._inputs["sheet"].visible = len(sheets) > 1

    def _show_columns(self, headings: tuple[str, ...], roles: Sequence[str]) -> None:
        self._roles = list(roles)
        if headings != self._headings:
            self._headings = headings
            spec = {"options": [("", "Choose…"), *_ROLES.items()]}
            self._columns.objects = [
                Control(
                    "choice",
                    f"Column {i + 1} ({text})",
                    "What this column holds.",
                    partial(self._assign, i),
                    "",
                    spec,
                )
                for i, text in enumerate(headings[:MAX_COLUMNS])
            ]
        for control, role in zip(self._columns.objects, roles, strict=False):
            control.put(role)


def _options(choices: dict[str, str]) -> list[tuple[str, str]]:
    return [(_AUTOMATIC, "As the file says"), *choices.items()]


def _in_page_words(message: str) -> str:
    """The reader names Python's options, and here they are controls."""
    message = re.sub(
        r" (?:Give it with unit=|Say what each column|Give the decimal mark|Choose one with sheet=).*",
        "",
        message,
    )
    return re.sub(rf"\b({'|'.join(_LABELS)})=(?:True)?", lambda option: f"“{_LABELS[option[1]]}”", message)
