"""Run as a module: it does the calls that come pickled on standard input, and ends when that closes.

Given the number of a socket it does none itself, but forks a copy for each pair of pipes that comes over that.
"""

import contextlib
import gc
import importlib
import os
import pickle
import queue
import signal
import socket
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any, NoReturn

from workers.logs import configure_logs
from workers.settings import Settings
from workers.store.database import Database, StoreError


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


def _prepare(settings: Settings, modules: list[str]) -> Settings:
    configure_logs(settings)
    for module in modules:
        importlib.import_module(module)
    gc.freeze()
    return settings


def _serve(inlet: IO[bytes], outlet: IO[bytes], settings: Settings) -> NoReturn:
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(inlet, calls), daemon=True).start()
    with contextlib.suppress(OSError):  # where memory runs out, Linux is to end this process before any other
        Path("/proc/self/oom_score_adj").write_text("1000")
    try:
        database = Database(str(settings.database_url))
    except StoreError:
        os._exit(1)  # the service opens the same URL, and says what is wrong with it

    def send(kind: str, content: Any = None) -> None:
        message = pickle.dumps((kind, content))
        try:
            outlet.write(message)
            outlet.flush()
        except OSError:  # the parent has gone
            os._exit(0)

    def do(call: bytes) -> None:
        try:
            function, arguments = pickle.loads(call)
            for answer in answers_of(function, database, arguments):
                send("answer", answer)
        except Exception as error:
            send("error", _portable(error))
        else:
            send("done")

    send("ready", os.getpid())
    while True:
        do(calls.get())


def _fork_on_request(requests: socket.socket, settings: Settings) -> None:
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that no copy lingers once it has ended
    while pipes := socket.recv_fds(requests, 1, 2)[1]:
        if os.fork() == 0:
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            requests.close()
            _serve(os.fdopen(pipes[0], "rb"), os.fdopen(pipes[1], "wb"), settings)
        for pipe in pipes:
            os.close(pipe)


def main() -> None:
    inlet, outlet = _own_pipes()
    settings = _prepare(*pickle.loads(pickle.load(inlet)))
    if len(sys.argv) > 1:
        _fork_on_request(socket.socket(fileno=int(sys.argv[1])), settings)
    else:
        _serve(inlet, outlet, settings)


if __name__ == "__main__":
    with contextlib.suppress(EOFError, ConnectionError):  # the parent has gone already
        main()
