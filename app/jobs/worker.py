"""A worker process: runs one task at a time for the server that started it, and ends with that server.

It receives `(task, arguments)`, or None to cancel. It sends `("update", value)` whenever the task
emits, and then `("done", result)`, `("failed", message)` or `("cancelled", None)`. A task may return
a file as bytes, or as an iterator of them; a big one comes as `("piece", bytes)` several times, and then `("done", None)`.
"""

import os
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any

from lumichain.app.jobs import wire
from lumichain.app.jobs.spool import SPOOL_BYTES
from lumichain.physics.errors import LumichainError

FOR_VISITORS = "--for-visitors"


def serves_visitors() -> bool:
    """Whether this process is the worker of a server, and not of a notebook."""
    return sys.argv[1:] == [FOR_VISITORS]


class Cancelled(BaseException):
    """Not an `Exception`, so that a solver which survives failed points does not swallow it."""


def explain(error: Exception) -> str:
    """The words for a visitor. The details of a fault of ours go to the server's log, not to the page."""
    if isinstance(error, LumichainError):
        return str(error)
    traceback.print_exception(error)
    if isinstance(error, MemoryError):
        return "The server ran out of memory. Try a smaller problem."
    return f"The calculation failed ({type(error).__name__}). The server's log has the details."


def _listen(pipe: IO[bytes], tasks: queue.Queue[Any]) -> None:
    cancelled = threading.Event()
    try:
        while True:
            message = wire.receive(pipe)
            if message is None:
                cancelled.set()
            else:
                cancelled = threading.Event()
                tasks.put((*message, cancelled))
    except EOFError:
        pass
    except Exception:
        traceback.print_exc()
    os._exit(0)


def _send_file(out: IO[bytes], pieces: Iterable[bytes], emit: Callable[[None], None]) -> bytes | None:
    """Returns a small file whole. A big one is sent on as it comes."""
    unsent, small = bytearray(), True
    for piece in pieces:
        unsent += piece
        while len(unsent) > SPOOL_BYTES:
            emit(None)
            wire.send(out, ("piece", bytes(unsent[:SPOOL_BYTES])))
            del unsent[:SPOOL_BYTES]
            small = False
    if small:
        return bytes(unsent)
    wire.send(out, ("piece", bytes(unsent)))
    return None


def _run(out: IO[bytes], task: Any, arguments: tuple[Any, ...], cancelled: threading.Event) -> None:
    def emit(value: object) -> None:
        if cancelled.is_set():
            raise Cancelled
        if value is not None:
            wire.send(out, ("update", value))

    try:
        result = task(*arguments, emit)
        if isinstance(result, bytes | Iterator):
            result = _send_file(out, [result] if isinstance(result, bytes) else result, emit)
        wire.send(out, ("done", result))
    except Cancelled:
        wire.send(out, ("cancelled", None))
    except BrokenPipeError:
        os._exit(0)
    except Exception as error:
        wire.send(out, ("failed", explain(error)))


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move the pipes off the standard descriptors.

    A stray print would corrupt the one. And on Windows, loading a library that looks at standard input
    hangs for as long as another thread is reading from it.
    """
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return pipes


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server; we end when its pipe closes.
    inbox, out = _private_pipes()
    if hasattr(os, "nice"):
        os.nice(19)
    from lumichain.app import subjects

    subjects.load(subjects.DEFAULT)  # A spare worker is then ready at once.
    tasks: queue.Queue[Any] = queue.Queue()
    threading.Thread(target=_listen, args=(inbox, tasks), daemon=True).start()
    while True:
        _run(out, *tasks.get())


if __name__ == "__main__":
    main()
