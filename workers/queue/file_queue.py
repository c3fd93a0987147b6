"""A transport for Celery that needs no server: a SQLite file of messages, which workers poll.

Kombu's own transports of this kind need pywin32, or never delete a message.
"""

import json
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing
from queue import Empty
from typing import Any

from kombu.transport import virtual

_POLL_EVERY_S = 0.02
_LOCK_WAIT_S = 3


class FileQueue:
    def __init__(self, path: str) -> None:
        self._path, self._lock = path, threading.Lock()
        self._connection: sqlite3.Connection | None = None

    def _open(self) -> sqlite3.Connection:
        connection = sqlite3.connect(self._path, _LOCK_WAIT_S, isolation_level=None, check_same_thread=False)
        # The database is the truth, so nothing here need reach the disk.
        connection.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF;"
            "CREATE TABLE IF NOT EXISTS messages (number INTEGER PRIMARY KEY, queue TEXT, body TEXT)"
        )
        return connection

    def _run(self, statement: str, *values: str) -> list[str]:
        """Raises OSError, which Celery takes for a lost connection."""
        try:
            with self._lock:
                self._connection = self._connection or self._open()
                with closing(self._connection.execute(statement, values)) as cursor:
                    return [row[0] for row in cursor]
        except sqlite3.Error as error:
            raise ConnectionError(f"{self._path}: {error}") from error

    def put(self, queue: str, body: str) -> None:
        self._run("INSERT INTO messages (queue, body) VALUES (?, ?)", queue, body)

    def waiting(self, queue: str) -> list[str]:
        return self._run("SELECT body FROM messages WHERE queue = ?", queue)

    def taken(self, queue: str) -> Iterator[str]:
        """The oldest first. Looking comes before taking, so that an idle worker locks nobody out."""
        while first := self._run("SELECT number FROM messages WHERE queue = ? ORDER BY number LIMIT 1", queue):
            yield from self._run("DELETE FROM messages WHERE number = ? AND queue = ? RETURNING body", first[0], queue)

    def close(self) -> None:
        with self._lock:
            if self._connection:
                self._connection.close()
            self._connection = None


class Channel(virtual.Channel):  # type: ignore[misc]
    do_restore = False  # leases redeliver

    def __init__(self, connection: Any, **options: Any) -> None:
        super().__init__(connection, **options)
        self._file = FileQueue(connection.client.transport_options["file"])

    def _put(self, queue: str, message: dict[str, Any], **_: Any) -> None:
        self._file.put(queue, json.dumps(message))

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for body in self._file.taken(queue):
            return json.loads(body)
        raise Empty

    def _size(self, queue: str) -> int:
        return len(self._file.waiting(queue))

    def _purge(self, queue: str) -> int:
        return len(list(self._file.taken(queue)))

    def close(self) -> None:
        super().close()
        self._file.close()


class Transport(virtual.Transport):  # type: ignore[misc]
    Channel = Channel
    driver_type = driver_name = "filequeue"
    polling_interval = _POLL_EVERY_S
    connection_errors = (*virtual.Transport.connection_errors, ConnectionError)

    def drain_events(self, connection: Any, timeout: float | None = None) -> None:
        """Celery acknowledges only between two of these, and takes no new batch until it has."""
        super().drain_events(connection, _POLL_EVERY_S)
