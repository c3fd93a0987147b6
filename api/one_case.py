"""Solving one case of a job again, as a job of its own that keeps more."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field

from api import planning
from api.bodies import Body
from api.context import Service, existing
from api.heavy_work import HeavyWork
from api.views import JobView, view_of
from dynamics.schema import Factor, Name
from workers.jobs import submission
from workers.jobs.plan import Plan
from workers.jobs.stored_plan import stored_plan
from workers.store import jobs
from workers.store.database import Database
from workers.store.jobs import JobConflictError, JobRow
from workers.store.results import JobChangedError
from workers.version import SOLVER_VERSION

Writer = Callable[[Plan, str, dict[str, Any], float | None], dict[str, Any]]


class CaseKeys(BaseModel):
    """What is left out is the job's first."""

    model: Name | None = None
    foundation: Name | None = None
    record: Name | None = None
    scale: Factor | None = None
    scale_factor: Factor | None = Field(None, description="Of a point of an incremental analysis")


def plan_of(database: Database, job: JobRow) -> tuple[Plan, str]:
    """With its document."""
    if not job.planned:
        raise JobConflictError("The job has no plan, so it has no cases; its `waiting_for` or `faults` say why.")
    if (stored := stored_plan(database, job.id)) is None:
        raise JobChangedError
    return stored


def _one_case(database: Database, job: JobRow, keys: CaseKeys, write: Writer) -> tuple[str, submission.Uploads]:
    """Its document; and its records as the job holds them, since their uploads may be gone or be another user's."""
    stored, inputs = plan_of(database, job), jobs.inputs(database, job.id, "uploads")
    if inputs is None:
        raise JobChangedError
    document, uploads = write(*stored, keys.model_dump(), keys.scale_factor), json.loads(inputs.uploads)
    parts = (part for record in document.get("records", ()) for part in (record, *map(record.get, "xyz")))
    return json.dumps(document), {part["id"]: uploads[part["id"]] for part in parts if part and part.get("id")}


def _going_again(service: Service, owner: str, job: JobRow) -> JobView:
    if job.status in ("cancelled", "failed"):
        with suppress(JobConflictError):  # a twin of this request has done it
            jobs.retry(service.database, job.number, owner, service.settings.quota)
        job = existing(jobs.find(service.database, owner, id=job.id))
    return view_of(service, job)


async def solve_again(work: HeavyWork, job: JobRow, keys: CaseKeys, write: Writer) -> JobView:
    document, uploads = await work.result("outline", _one_case, job, keys, write)
    once = hashlib.sha256(f"{SOLVER_VERSION} {document}".encode()).hexdigest()
    made = await planning.submit(work, Body(document.encode()), once, uploads)
    view = await run_in_threadpool(_going_again, work.service, work.caller.id, made)
    if job.solver_version != view.solver_version:
        view.warnings.append("the job was solved by another version of the solver, so its peaks may differ from these")
    return view
