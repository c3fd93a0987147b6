"""A job as one file, out of this installation and into it."""

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool

from api.bodies import Body, TheBody
from api.context import COMMON_PROBLEMS, DECLARED_KEY, NO_SUCH_JOB, STORING_PROBLEMS, VisibleJob
from api.heavy_work import Heavy
from api.openapi import ZIP_BODY
from api.planning import ticket_for
from api.problems import documented
from api.routes.jobs import IdempotencyKey
from api.routes.tables import download
from api.views import JobView, view_of
from workers.archive.packing import archive_chunks
from workers.archive.unpacking import unpack
from workers.store.database import Database
from workers.store.jobs import JobRow
from workers.store.plans import Ticket

router = APIRouter(prefix="/v1", tags=["archives"], responses=COMMON_PROBLEMS, dependencies=[DECLARED_KEY])


@router.get(
    "/jobs/{id}/archive.zip",
    response_class=Response,
    responses={200: {"content": {"application/zip": {}}}, **NO_SUCH_JOB, **documented({409: "It has not ended"})},
)
async def get_archive(work: Heavy, job: VisibleJob) -> Response:
    """The job with its records, results and log."""
    return download(work, job, "archive.zip", "application/zip", archive_chunks)


def _unpack(database: Database, ticket: Ticket, body: Body) -> JobRow:
    with body.open() as file:
        return unpack(database, ticket, file)


@router.post("/archives", status_code=201, openapi_extra=ZIP_BODY, responses=STORING_PROBLEMS)
async def open_archive(
    work: Heavy, body: TheBody, response: Response, idempotency_key: IdempotencyKey = None
) -> JobView:
    """The body is the file itself. Its job and records become the caller's, and nothing is solved."""
    job = await work.result("read", _unpack, ticket_for(work, idempotency_key), body)
    response.headers["Location"] = f"/v1/jobs/{job.id}"
    return await run_in_threadpool(view_of, work.service, job)
