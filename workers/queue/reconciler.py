"""Puts right whatever a death left undone, from the database alone. Several may run at once."""

import logging
import threading
import time
from collections import defaultdict

from workers.queue.broker import Broker
from workers.store import batches, jobs
from workers.store.database import Database, StoreUnavailableError

_INTERVAL_S = 0.5

log = logging.getLogger(__name__)


def dispatch(database: Database, broker: Broker) -> None:
    """Send the next batches of every job whose turn it is."""
    for solver_version, released in batches.release_of(database, batches.starved_jobs(database)):
        broker.send(solver_version, released)


def reconcile(database: Database, broker: Broker, *, judge_workers: bool = True) -> None:
    unclaimed = defaultdict(list)
    for batch in batches.overdue(database):
        if batch.state == "queued":
            unclaimed[batch.solver_version].append(batch.id)
        elif judge_workers:
            batches.take_back(database, batch.job, batch.id)
    for version, ids in unclaimed.items():
        holding = broker.holding(version)
        lost = [] if holding is None else [batch for batch in ids if batch not in holding]
        if lost:
            log.info("sending batches again", extra={"count": len(lost)})
            batches.requeue(database, lost)
            broker.send(version, lost)
    if judge_workers:
        jobs.restart_stranded(database)
    dispatch(database, broker)


class Reconciler(threading.Thread):
    def __init__(self, database: Database, broker: Broker, lease_s: float) -> None:
        super().__init__(name="reconciler", daemon=True)
        self._database, self._broker, self._lease_s = database, broker, lease_s
        self._stopping = threading.Event()

    def run(self) -> None:
        # No worker could renew a lease while the database was away, so each gets a lease's time to do so.
        reachable_since, trouble = time.monotonic(), None
        while not self._stopping.wait(_INTERVAL_S):
            try:
                reconcile(
                    self._database, self._broker, judge_workers=time.monotonic() > reachable_since + self._lease_s
                )
                trouble = None
            except StoreUnavailableError as error:
                if str(error) != trouble:
                    log.error("cannot reconcile", extra={"reason": str(error)})
                reachable_since, trouble = time.monotonic(), str(error)
            except Exception:
                log.exception("cannot reconcile")

    def stop(self) -> None:
        self._stopping.set()
        self.join(timeout=2)
