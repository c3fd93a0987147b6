"""A file that a process of the pool makes while it is being sent."""

import asyncio
import logging
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from fastapi import Response
from starlette.types import Receive, Scope, Send

from api.heavy_work import HeavyWork, while_connected
from workers.isolation.task import AbandonedError, Task

_SPOOLED_IN_MEMORY, _CHUNK = 2**22, 2**18
_STALLED_S = 300

log = logging.getLogger(__name__)


class _Spool:
    """What has been made and not yet sent, so that a slow client holds no process."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_SPOOLED_IN_MEMORY)  # noqa: SIM115
        self._lock, self._taken = threading.Lock(), 0
        self._loop, self._changed = asyncio.get_running_loop(), asyncio.Event()

    def wake(self, *_: object) -> None:
        if not self._loop.is_closed():
            self._loop.call_soon_threadsafe(self._changed.set)

    def put(self, chunk: bytes) -> None:
        with self._lock:
            if not self._file.closed:
                self._file.seek(0, 2)
                self._file.write(chunk)
        self.wake()

    def _take(self) -> bytes:
        with self._lock:
            self._file.seek(self._taken)
            chunk = self._file.read(_CHUNK)
            self._taken += len(chunk)
            if len(chunk) < _CHUNK:  # so a client that keeps up needs no disk
                self._file.truncate(0)
                self._taken = 0
            return chunk

    async def next_chunk(self, task: Task) -> bytes:
        """Empty at the end. Raises what the task did."""
        while True:
            self._changed.clear()
            has_ended = task.ended.done()
            if has_ended:
                task.ended.result()
            if (chunk := self._take()) or has_ended:
                return chunk
            await self._changed.wait()

    def close(self) -> None:
        with self._lock:
            self._file.close()


class Download(Response):
    """Sent as it is made. It starts with its first chunk, so that an early failure is an error's answer."""

    def __init__(
        self,
        work: HeavyWork,
        chunks: Callable[..., Iterator[bytes]],
        *arguments: Any,
        headers: Mapping[str, str],
        media_type: str,
    ) -> None:
        self.status_code, self.media_type, self.background = 200, media_type, None
        self.init_headers(headers)
        self._work, self._chunks, self._arguments, self._has_started = work, chunks, arguments, False

    async def _send_all(self, send: Send, spool: _Spool, task: Task) -> None:
        chunk = await spool.next_chunk(task)
        self._has_started = True
        await send({"type": "http.response.start", "status": 200, "headers": self.raw_headers})
        while chunk:
            async with asyncio.timeout(_STALLED_S):
                await send({"type": "http.response.body", "body": chunk, "more_body": True})
            await asyncio.sleep(0)  # sending need not wait, and others must be answered meanwhile
            chunk = await spool.next_chunk(task)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        spool = _Spool()
        task = self._work.start("table", self._chunks, self._arguments, spool.put)
        task.ended.add_done_callback(spool.wake)
        try:
            await while_connected(receive, self._send_all(send, spool, task))
        except Exception as error:
            if not self._has_started:
                raise
            # Left without its last chunk, the answer is broken off, and no client takes it for a whole table.
            level = logging.DEBUG if isinstance(error, AbandonedError) else logging.WARNING
            log.log(level, "a download was broken off", extra={"path": scope["path"][:200], "reason": repr(error)})
        else:
            await send({"type": "http.response.body", "body": b""})
        finally:
            task.abandon()
            spool.close()
