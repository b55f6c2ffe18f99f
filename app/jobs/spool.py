"""A big file on its way to a visitor, which waits on disk and not in the server's memory."""

import tempfile
import weakref

SPOOL_BYTES = 2**22
"""Bytes that a task returns are spooled if there are more than this, in pieces of this size."""


class Spool:
    """Stands in for `bytes`: it has a length and slices. The file has no name, and goes with the object."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._size = 0
        weakref.finalize(self, self._file.close)

    def append(self, piece: bytes) -> None:
        self._file.seek(self._size)
        self._size += self._file.write(piece)

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, part: slice) -> bytes:
        start, end, _ = part.indices(self._size)
        self._file.seek(start)
        return self._file.read(max(end - start, 0))

    def decode(self) -> str:
        return self[:].decode()
