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
    "second_unit": ("Unit in the second file", "The unit of the second file's axis.", materials.UNIT_SYMBOLS),
    "second_sheet": ("Sheet of the second file", "The sheet of the second workbook that holds the data.", {}),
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
_JOIN = "Join with a second file…"
_SECONDS_PER_BYTE = 5e-7


class UploadDialog(Dialog):
    title = "your own file"

    def controls(self) -> Sequence[Viewable]:
        self._contents: tuple[bytes, ...] = ()
        self._options: dict[str, object] = {}
        self._sheets: dict[str, tuple[str, ...]] = {"sheet": (), "second_sheet": ()}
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
        tip = "For n and k, or ε′ and ε″, that are kept in two files"
        join = button(_JOIN, tip, self._ask_for_second)
        menus = (self._inputs[option] for option in ("sheet", "unit", "second_sheet", "second_unit"))
        return [row(again, join), *menus, self._columns, self._fold]

    def open(self) -> None:
        """The dialog itself appears once there is a file."""
        words = (
            "A table of n and k, or of ε′ and ε″, against wavelength, energy or frequency: CSV, text, a workbook, an "
            f"ellipsometer's export, or YAML from refractiveindex.info. Up to {materials.MAX_BYTES / 1e6:g} MB."
        )
        self.browser_io.ask_for_file("Upload optical constants", words, materials.MAX_BYTES, self._receive)

    def _receive(self, name: str, content: bytes) -> None:
        with self.live.guarded():
            self._contents, self._options = (content,), {"name": name}
            self._start_over([*self._inputs])

    def _ask_for_second(self) -> None:
        words = "The file with k if the first has n, or the other way round. Its wavelengths need not be the same."
        self.browser_io.ask_for_file(
            "Join with a second file", words, materials.MAX_BYTES, self._receive_second
        )

    def _receive_second(self, name: str, content: bytes) -> None:
        with self.live.guarded():
            self._contents = (*self._contents[:1], content)
            self._options["second_name"] = name
            self._start_over(["second_unit", "second_sheet"])

    def _start_over(self, forgotten: list[str]) -> None:
        for option in forgotten:
            self._options.pop(option, None)
            self._inputs[option].put(_AUTOMATIC if option in _MENUS else False)
            if option in self._sheets:
                self._show_sheets(option, ())
        self._options.pop("columns", None)
        self._inputs["second_unit"].visible = len(self._contents) > 1
        self._show_columns((), ())
        super().open()
        self._read()

    def _choose(self, option: str, value: object) -> None:
        with self.live.guarded():
            choices = self._sheet_choices(option) if option in self._sheets else _MENUS[option][2]
            chosen = checks.choice(_LABELS[option], value, [_AUTOMATIC, *choices])
            self._inputs[option].put(chosen)
            if chosen == _AUTOMATIC:
                self._options.pop(option, None)
            else:
                self._options[option] = choices[chosen] if option in self._sheets else chosen
            if option in (*self._sheets, "separator", "encoding"):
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
        sizes = [len(content) * (10 if content.startswith(b"PK") else 1) for content in self._contents]
        seconds = sum(0.2 + _SECONDS_PER_BYTE * min(size, materials.MAX_BYTES) for size in sizes)
        arguments = (self._contents, dict(self._options))
        self.live.loading.start(
            "Reading the file", material_tasks.examine, arguments, seconds, self._understood
        )

    def _understood(self, result: materials.Reading | InputError) -> None:
        if not self.is_open:
            return
        with self.live.guarded():
            if isinstance(result, materials.Reading):
                self._show_sheets("sheet", result.sheets)
                self._show_sheets("second_sheet", result.second_sheets)
                self._show_columns(result.headings, result.columns)
                notes = [_in_page_words(note) for note in result.notes]
                return self.offer(result.material, [f"{self._names()}: {result.summary}"], notes)
            message = _in_page_words(str(result))
            if isinstance(result, materials.AmbiguousFileError):
                message = self._ask(result, message)
            self.refuse(f"{self._names()}: {message}")

    def _names(self) -> str:
        return " and ".join(
            str(self._options[key]) for key in ("name", "second_name") if key in self._options
        )

    def _ask(self, question: materials.AmbiguousFileError, message: str) -> str:
        """Bring the control that settles it into view."""
        if question.option in self._sheets:
            self._show_sheets(question.option, question.choices)
        elif question.option in _FOLDED:
            self._fold.opened = True
        if "columns" not in self._options:
            headings = question.headings if question.option == "columns" else ()
            self._show_columns(headings, [""] * len(headings))
        if question.option == "columns":
            return f"{message} {'Or choose' if _JOIN in message else 'Choose'} what each column holds."
        label = f"“{_LABELS[question.option]}”"
        return message if label in message else f"{message} Set {label} above."

    def _sheet_choices(self, option: str) -> dict[str, str]:
        return {str(index): name for index, name in enumerate(self._sheets[option])}

    def _show_sheets(self, option: str, sheets: tuple[str, ...]) -> None:
        self._sheets[option] = sheets
        self._inputs[option].describe(options=_options(self._sheet_choices(option)))
        self._inputs[option].visible = len(sheets) > 1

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
                for i, text in enumerate(headings[: 2 * MAX_COLUMNS])
            ]
        for control, role in zip(self._columns.objects, roles, strict=False):
            control.put(role)


def _options(choices: dict[str, str]) -> list[tuple[str, str]]:
    return [(_AUTOMATIC, "As the file says"), *choices.items()]


def _in_page_words(message: str) -> str:
    """The reader names Python's options, and here they are controls."""
    message = re.sub(
        r" (?:Give it with \w*unit=|Say what each column|Give the decimal mark|Choose one with \w*sheet=).*",
        "",
        message,
    )
    message = message.replace("second=", f"“{_JOIN}”").replace("(materials.drude)", "from the material menu")
    return re.sub(rf"\b({'|'.join(_LABELS)})=(?:True)?", lambda option: f"“{_LABELS[option[1]]}”", message)
