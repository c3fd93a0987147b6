"""Submitting, following, cancelling, retrying and deleting jobs."""

import asyncio
import contextlib
import time
from collections.abc import Iterator
from typing import Annotated

from fastapi import APIRouter, BackgroundTasks, Header, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from api import planning
from api.bodies import TheBody
from api.context import (
    COMMON_PROBLEMS,
    DECLARED_KEY,
    NO_SUCH_JOB,
    NO_SUCH_USER,
    STORING_PROBLEMS,
    Cursor,
    Everyone,
    JobId,
    Limit,
    ManagedJob,
    Service,
    TheCaller,
    TheService,
    UserName,
    VisibleJob,
    existing,
    user_id,
    viewer_of,
    visible_job,
)
from api.downloads import Download
from api.heavy_work import Heavy, as_response
from api.limits import MAX_WAIT_S
from api.links import token_for
from api.openapi import JOB_BODY
from api.problems import documented
from api.views import DryRunView, InputView, JobPage, JobStatus, JobView, LinkView, job_views, view_of
from workers.queue.reconciler import dispatch
from workers.store import jobs, removal
from workers.store.database import Database, StoreUnavailableError
from workers.store.jobs import JobRow
from workers.store.results import JobChangedError
from workers.store.schema import UNFINISHED
from workers.tables.catalogue import table_names

router = APIRouter(prefix="/v1/jobs", tags=["jobs"], responses=COMMON_PROBLEMS, dependencies=[DECLARED_KEY])
_SHORTEST_LOOK_S, _LONGEST_LOOK_S = 0.01, 0.5


IdempotencyKey = Annotated[
    str | None, Header(pattern=r"^[ -~]{1,255}$", description="Sending it again with this returns the first job")
]


def start(service: Service) -> None:
    with contextlib.suppress(StoreUnavailableError):  # the job is stored, so the reconciler will start it
        dispatch(service.database, service.broker)


@router.post(
    "",
    status_code=202,
    response_model=JobView,
    openapi_extra=JOB_BODY,
    responses={200: {"model": DryRunView, "description": "A dry run"}, **STORING_PROBLEMS},
)
async def submit_job(
    work: Heavy,
    body: TheBody,
    response: Response,
    afterwards: BackgroundTasks,
    dry_run: Annotated[bool, Query(description="Check and count, but store nothing")] = False,
    idempotency_key: IdempotencyKey = None,
) -> JobView | Response:
    """Once this answers 202 the job is stored, and ends with one result for each case."""
    if dry_run:
        return as_response((await planning.dry_run(work, body)).model_dump_json())
    job = await planning.submit(work, body, idempotency_key)
    afterwards.add_task(start, work.service)
    response.headers["Location"] = f"/v1/jobs/{job.id}"
    return await run_in_threadpool(view_of, work.service, job)


@router.get("", responses=NO_SUCH_USER)
def list_jobs(
    service: TheService,
    caller: TheCaller,
    limit: Limit = 100,
    cursor: Cursor = None,
    status: JobStatus | None = None,
    user: UserName = None,
    everyone: Everyone = False,
) -> JobPage:
    """The caller's and their teammates', newest first."""
    viewer, owner = viewer_of(caller, user, everyone=everyone), user_id(service, caller, user)
    rows = jobs.page(service.database, viewer, cursor, limit + 1, status=status, owner=owner)
    return JobPage(
        jobs=job_views(service, rows[:limit]), next_cursor=rows[limit - 1].number if len(rows) > limit else None
    )


@router.get("/{id}", responses=NO_SUCH_JOB)
async def get_job(
    request: Request,
    service: TheService,
    caller: TheCaller,
    id: JobId,
    wait: Annotated[
        float, Query(ge=0, allow_inf_nan=False, description=f"Seconds to wait for the end, cut to {MAX_WAIT_S}")
    ] = 0,
) -> JobView:
    started = time.monotonic()

    def look(*, is_last: bool) -> JobView | float:
        """The answer, or else the work that is left on one core."""
        job = visible_job(service, caller, id)
        if is_last or job.status not in UNFINISHED:
            return view_of(service, job)
        return float((job.total - job.done) * job.seconds_per_case)

    while True:
        waited = time.monotonic() - started
        left = min(wait, MAX_WAIT_S) - waited
        is_last = left <= 0 or request.app.state.closing or await request.is_disconnected()
        found = await run_in_threadpool(look, is_last=is_last)
        if isinstance(found, JobView):
            return found
        await asyncio.sleep(min(max(found / 32, waited / 100, _SHORTEST_LOOK_S), _LONGEST_LOOK_S, left))


def _input(database: Database, job: JobRow) -> Iterator[bytes]:
    stored = jobs.inputs(database, job.id, "document", "records")
    if stored is None:
        raise JobChangedError
    yield f'{{"job":{stored.document},"records":{stored.records},"solver_version":"{job.solver_version}"}}'.encode()


@router.get("/{id}/input", response_model=InputView, responses=NO_SUCH_JOB)
async def get_job_input(work: Heavy, job: VisibleJob) -> Response:
    """What was submitted, the digest of each record, and the solver's version."""
    return Download(work, _input, job, headers={}, media_type="application/json")


@router.get("/{id}/link", responses=NO_SUCH_JOB)
def get_job_link(caller: TheCaller, job: VisibleJob) -> LinkView:
    """Addresses that read this one job without a key, for Power Query or a colleague. They last as long as the key."""
    token = token_for(caller.key, job.id) if caller.key else None
    resources = [*(f"tables/{name}.csv" for name in table_names(job)), "results.xlsx", "report.html", "report.pdf"]
    query = f"?token={token}" if token else ""
    return LinkView(
        token=token, paths={each.removeprefix("tables/"): f"/v1/jobs/{job.id}/{each}{query}" for each in resources}
    )


@router.post("/{id}/cancel", responses=NO_SUCH_JOB)
def cancel_job(service: TheService, caller: TheCaller, job: ManagedJob) -> JobView:
    """Finished cases keep their rows. A job that has already finished is left as it is."""
    return view_of(service, existing(jobs.cancel(service.database, job.number, caller.id)))


@router.post(
    "/{id}/retry",
    status_code=202,
    responses=NO_SUCH_JOB | STORING_PROBLEMS | documented({409: "Nothing can be retried"}),
)
def retry_job(service: TheService, caller: TheCaller, job: ManagedJob, afterwards: BackgroundTasks) -> JobView:
    """Solve the failed and the cancelled cases again."""
    job = existing(jobs.retry(service.database, job.number, caller.id, service.settings.quota))
    afterwards.add_task(start, service)
    return view_of(service, job)


@router.delete("/{id}", status_code=204, responses=NO_SUCH_JOB)
def delete_job(service: TheService, caller: TheCaller, job: ManagedJob) -> None:
    """Stop the job if it is running, and remove it with its results."""
    removal.delete_job(service.database, job.number, caller.id)
