"""A worker process's thread that says it is alive, renews its leases, and stops the work of one that is gone."""

import contextlib
import logging
import os
import socket
import threading
import time
import uuid
from collections.abc import Iterator
from pathlib import Path

from workers.queue.interruption import Interrupter
from workers.store import batches, presence
from workers.store.batches import Lease
from workers.store.database import Database, StoreUnavailableError
from workers.version import SOLVER_VERSION

_LOOK_EVERY_S = 0.25
_RENEWALS_PER_LEASE = 4

log = logging.getLogger(__name__)


class Heartbeat(threading.Thread):
    def __init__(
        self, database: Database, slots: int, lease_s: float, alive_file: Path | None, *, is_replaced: bool
    ) -> None:
        """`is_replaced` if the process solves one case at a time, and another is started when it ends."""
        super().__init__(name="heartbeat", daemon=True)
        self.interrupter, self._is_replaced = Interrupter(), is_replaced
        self._database, self._slots, self._lease_s = database, slots, lease_s
        self._alive_file = alive_file
        self._id = f"{socket.gethostname()}:{os.getpid()}:{uuid.uuid4().hex[:8]}"
        self._held: dict[Lease, threading.Event] = {}
        self._stopping = threading.Event()

    @contextlib.contextmanager
    def holding(self, lease: Lease) -> Iterator[threading.Event]:
        """The event is set once the lease is lost, to a cancellation or to another worker."""
        lost = self._held[lease] = threading.Event()
        try:
            yield lost
        finally:
            del self._held[lease]

    def run(self) -> None:
        renew_at, trouble = 0.0, None
        while not self._stopping.is_set():
            try:
                held = self._held.copy()
                for lease, lost in held.items():
                    if not batches.still_held(self._database, lease):
                        lost.set()
                is_stuck = self.interrupter.look()
                if is_stuck and self._is_replaced and held and all(lost.is_set() for lost in held.values()):
                    self._end_the_process()
                if time.monotonic() >= renew_at:
                    for lease in held:
                        batches.renew(self._database, lease, self._lease_s)
                    presence.announce(self._database, self._id, SOLVER_VERSION, self._slots, self._lease_s)
                    renew_at, trouble = time.monotonic() + self._lease_s / _RENEWALS_PER_LEASE, None
                    if self._alive_file:
                        self._alive_file.touch()
            except Exception as error:  # whatever it is, this thread must go on
                if str(error) != trouble:
                    log.error("cannot renew leases", extra={"reason": str(error)})
                trouble = str(error)
            self._stopping.wait(_LOOK_EVERY_S)

    def _end_the_process(self) -> None:
        log.warning("a case that is no longer wanted does not stop, so its process is replaced")
        try:
            presence.forget(self._database, self._id)
        finally:
            os._exit(1)

    def stop(self) -> None:
        self._stopping.set()
        self.join(timeout=2)
        with contextlib.suppress(StoreUnavailableError):
            presence.forget(self._database, self._id)
