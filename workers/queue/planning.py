"""Planning a job that was accepted in outline, or that an upgrade has restarted."""

import concurrent.futures
import json
import logging
from collections.abc import Callable

from dynamics.schema import Fault
from workers.isolation.pool import Pool
from workers.isolation.task import BusyError, MemoryLimitError, Task, TimeLimitError
from workers.jobs import submission
from workers.jobs.validation import InvalidJobError, parse_fields
from workers.settings import Settings
from workers.store import jobs, plans
from workers.store.batches import Lease
from workers.store.database import Database, StoreUnavailableError
from workers.version import SOLVER_VERSION

_LOOK_EVERY_S = 0.1

log = logging.getLogger(__name__)


def plan_and_store(database: Database, lease: Lease, solver_version: str) -> None:
    """Raises InvalidJobError."""
    if solver_version != SOLVER_VERSION:
        raise InvalidJobError([Fault((), "shakeq was upgraded under a running worker; restart it, and submit again")])
    job, stored = (
        jobs.find(database, lease.owner, id=lease.job_id),
        jobs.inputs(database, lease.job_id, "document", "uploads"),
    )
    if job and stored:
        draft = submission.plan(database, parse_fields(json.loads(stored.document)), json.loads(stored.uploads))
        plans.complete(database, lease, stored.document, draft, json.loads(job.warnings))


class Planner:
    """It plans in a child process, which is started when it is first needed."""

    def __init__(self, settings: Settings, slots: int) -> None:
        self._settings = settings
        self._pool = Pool(settings, [__name__], size=slots, kept_ready=0)

    def close(self) -> None:
        self._pool.close()

    def _why(self, error: BaseException) -> str:
        remedy = "split the job, or raise SHAKEQ_{} on the workers and retry it"
        if isinstance(error, TimeLimitError):
            return f"planning it took over {self._settings.case_time_limit_s:g} s; {remedy.format('CASE_TIME_LIMIT_S')}"
        if isinstance(error, MemoryLimitError):
            return f"planning it took over {self._settings.request_memory_mb} MB; {remedy.format('REQUEST_MEMORY_MB')}"
        if isinstance(error, BusyError):
            return "the process that planned it was killed; see the worker's log and memory, then retry the job"
        log.error("planning failed unexpectedly", exc_info=error)
        return f"shakeq itself failed ({error!r:.300}); the worker's log has the details"

    def plan(self, lease: Lease, interrupted: Callable[[], bool]) -> list[Fault]:
        """The job's faults. There are none if it is now planned, or if that was broken off."""
        arguments, seconds = (lease, SOLVER_VERSION), self._settings.case_time_limit_s
        task = Task(lease.batch, "plan", plan_and_store, arguments, lambda _: None, seconds)
        self._pool.submit(task)
        while not concurrent.futures.wait([task.ended], _LOOK_EVERY_S).done:
            if interrupted():
                task.abandon()
        error = task.ended.exception()
        if error is None or task.abandoned_at or isinstance(error, StoreUnavailableError):
            return []
        return error.faults if isinstance(error, InvalidJobError) else [Fault((), self._why(error))]
