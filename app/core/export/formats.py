"""Everything that a set-up can be saved as."""

import errno
import os
import re
import secrets
import stat
from collections.abc import Sequence
from contextlib import suppress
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


def write(path: str | Path, content: bytes) -> None:
    """Write beside the file and rename, so that a failed write leaves the old file as it was.

    A link is followed, and the file keeps its permissions. What a rename cannot replace is written in
    place: a pipe, a device such as /dev/stdout, or a file in a folder that takes no new ones.
    """
    try:
        old = os.stat(path)
    except FileNotFoundError:
        old = None
    if old is None or (stat.S_ISREG(old.st_mode) and not _is_descriptor(path)):
        if old is not None:
            os.close(os.open(path, os.O_WRONLY))  # A rename would ignore that the file is read-only.
        try:
            return _replace(Path(os.path.realpath(path)), content, old)
        except OSError as error:
            if old is None or not (isinstance(error, PermissionError) or error.errno == errno.EBUSY):
                raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    Path(path).write_bytes(content)


def _is_descriptor(path: str | Path) -> bool:
    """Whether `path` leads to an open descriptor, whose holder would not see a file put in its place."""
    link = Path(path).absolute()
    while not re.fullmatch(r"/(dev|proc/.+)/fd", os.path.realpath(link.parent)):
        if not link.is_symlink():
            return False
        link = link.parent / link.readlink()
    return True


def _replace(target: Path, content: bytes, old: os.stat_result | None) -> None:
    draft = target.with_name(f".lumichain-{secrets.token_hex(6)}.part")
    mode = 0o666 if old is None else stat.S_IMODE(old.st_mode)
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if old is not None:
            with suppress(OSError, AttributeError):  # Windows has no owners, and FAT no permissions.
                os.chown(draft, old.st_uid if os.geteuid() == 0 else -1, old.st_gid)
            with suppress(OSError):
                os.chmod(draft, mode)
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()
