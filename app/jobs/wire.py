"""Python objects over the pipes between the server and its own workers."""

import pickle
import struct
from typing import IO, Any

import numpy as np


def send(pipe: IO[bytes], message: object) -> None:
    """Arrays travel outside the pickle: they are never copied while the interpreter is locked."""
    buffers: list[pickle.PickleBuffer] = []
    parts = [memoryview(pickle.dumps(message, protocol=5, buffer_callback=buffers.append))]
    parts += [buffer.raw() for buffer in buffers]
    pipe.write(struct.pack(f"<{len(parts) + 1}Q", len(parts), *(part.nbytes for part in parts)))
    for part in parts:
        pipe.write(part)
    pipe.flush()


def receive(pipe: IO[bytes]) -> Any:
    """The next message. Raises `EOFError` once the other end has gone."""
    (count,) = struct.unpack("<Q", _read(pipe, 8))
    head, *buffers = (_read(pipe, size) for size in struct.unpack(f"<{count}Q", _read(pipe, 8 * count)))
    return pickle.loads(head, buffers=buffers)


def _read(pipe: Any, size: int) -> memoryview:
    buffer = np.empty(size, dtype=np.uint8).data
    if size and pipe.readinto(buffer) != size:
        raise EOFError
    return buffer
