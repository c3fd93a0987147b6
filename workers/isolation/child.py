"""Run as a module: it does the calls that come pickled on standard input, and ends when that closes."""

import contextlib
import gc
import importlib
import os
import pickle
import queue
import threading
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from workers.logs import configure_logs
from workers.store.database import Database


def answers_of(function: Callable[..., Any], database: Database, arguments: tuple[Any, ...]) -> Iterator[Any]:
    """Each that it yields, or the one that it returns."""
    result = function(database, *arguments)
    yield from result if isinstance(result, Iterator) else [result]


def _portable(error: Exception) -> Exception:
    story = "".join(traceback.format_exception(error))
    try:
        copy: Exception = pickle.loads(pickle.dumps(error))
    except Exception:
        copy = RuntimeError(repr(error))
    copy.add_note(story)
    return copy


def _own_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Taken from under the libraries, any of which may print."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    for standard in (0, 1):
        os.dup2(nothing, standard)
    return pipes


def _listen(inlet: IO[bytes], calls: "queue.SimpleQueue[bytes]") -> None:
    """In a thread, so that the parent's death is noticed in the middle of a call too."""
    try:
        while True:
            calls.put(pickle.load(inlet))
    finally:
        os._exit(0)


def main() -> None:
    inlet, outlet = _own_pipes()
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(inlet, calls), daemon=True).start()
    with contextlib.suppress(OSError):  # where memory runs out, Linux is to end this process before any other
        Path("/proc/self/oom_score_adj").write_text("1000")

    def send(kind: str, content: Any = None) -> None:
        outlet.write(pickle.dumps((kind, content)))
        outlet.flush()

    settings, modules = pickle.loads(calls.get())
    configure_logs(settings)
    for module in modules:
        importlib.import_module(module)
    database = Database(settings.database_url)
    gc.freeze()
    send("ready", os.getpid())

    def do(call: bytes) -> None:
        try:
            function, arguments = pickle.loads(call)
            for answer in answers_of(function, database, arguments):
                send("answer", answer)
        except Exception as error:
            send("error", _portable(error))
        else:
            send("done")

    while True:
        do(calls.get())


if __name__ == "__main__":
    main()
