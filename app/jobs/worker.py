"""A worker process: runs one task at a time for the server that started it, and ends with that server.

It receives `(task, arguments)`, or None to cancel. It sends `("update", value)` whenever the task
emits, and then `("done", result)`, `("failed", message)` or `("cancelled", None)`.
"""

import os
import queue
import sys
import threading
import traceback
from typing import IO, Any

from lumichain.app.jobs import wire
from lumichain.physics.errors import LumichainError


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


def _run(out: IO[bytes], task: Any, arguments: tuple[Any, ...], cancelled: threading.Event) -> None:
    def emit(value: object) -> None:
        if cancelled.is_set():
            raise Cancelled
        if value is not None:
            wire.send(out, ("update", value))

    try:
        wire.send(out, ("done", task(*arguments, emit)))
    except Cancelled:
        wire.send(out, ("cancelled", None))
    except BrokenPipeError:
        os._exit(0)
    except Exception as error:
        wire.send(out, ("failed", explain(error)))


def main() -> None:
    out = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # A stray print must not corrupt the pipe.
    if hasattr(os, "nice"):
        os.nice(19)
    from lumichain.app import subjects

    subjects.load(subjects.DEFAULT)  # A spare worker is then ready at once.
    tasks: queue.Queue[Any] = queue.Queue()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, tasks), daemon=True).start()
    while True:
        _run(out, *tasks.get())


if __name__ == "__main__":
    main()
