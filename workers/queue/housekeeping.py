"""Deletes what has been kept long enough, and what a broken deletion or import left. Several may run at once."""

import logging
import threading

from workers.settings import Settings
from workers.store import removal
from workers.store.database import Database, StoreUnavailableError

_FIRST_ROUND_S, _INTERVAL_S = 1.0, 60.0

log = logging.getLogger(__name__)


def tidy(database: Database, settings: Settings) -> None:
    removal.purge_abandoned(database)
    if settings.keep_jobs_days:
        removal.expire_jobs(database, settings.keep_jobs_days)
    if settings.keep_records_days:
        removal.expire_records(database, settings.keep_records_days)


class Housekeeper(threading.Thread):
    def __init__(self, database: Database, settings: Settings) -> None:
        super().__init__(name="housekeeper", daemon=True)
        self._database, self._settings, self._stopping = database, settings, threading.Event()

    def run(self) -> None:
        ages = [
            days * removal.DAY_S for days in (self._settings.keep_jobs_days, self._settings.keep_records_days) if days
        ]
        pause = _FIRST_ROUND_S
        while not self._stopping.wait(pause):
            pause = max(min([_INTERVAL_S, *ages]), _FIRST_ROUND_S)
            try:
                tidy(self._database, self._settings)
            except StoreUnavailableError:
                continue  # the reconciler says so
            except Exception:
                log.exception("cannot delete old data")

    def stop(self) -> None:
        self._stopping.set()
