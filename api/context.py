"""What routes are given: the service's parts, the caller, and the job that the path names."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, HTTPException, Path, Query, Request
from fastapi.security import HTTPBearer

from api.limits import MAX_PAGE
from api.problems import documented
from workers.isolation.pool import Pool, Threads
from workers.queue.broker import Broker
from workers.settings import Settings
from workers.store import jobs, users
from workers.store.accounts import existing_user
from workers.store.database import Database
from workers.store.jobs import JobRow
from workers.store.users import Caller

COMMON_PROBLEMS = documented(
    {
        401: "No valid API key",
        403: "It is not the caller's to do; or, without keys, the request is not from this machine",
        413: "Past a limit of size, time or memory",
        422: "Faulty input; `errors` names each place",
        503: "The database does not answer, or the service is busy",
    }
)
STORING_PROBLEMS = documented({429: "Past the caller's quota", 507: "Disk full"})
NO_SUCH_JOB = documented({404: "The caller can see no such job"})
NO_SUCH_USER = documented({404: "No such user"})
# `api.guards` enforces the key; this only declares it in the OpenAPI document.
DECLARED_KEY = Depends(HTTPBearer(auto_error=False, scheme_name="API key"))


@dataclass(frozen=True)
class Service:
    database: Database
    broker: Broker
    pool: Pool | Threads
    settings: Settings


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def _caller(request: Request) -> Caller:
    caller: Caller = request.state.caller
    return caller


TheService = Annotated[Service, Depends(_service)]
TheCaller = Annotated[Caller, Depends(_caller)]
UserName = Annotated[str | None, Query(description="Only this user's; `me` for the caller's own")]
Everyone = Annotated[bool, Query(description="For an administrator: not only their own and their teams'")]
JobId = Annotated[str, Path(examples=["0b6f0c6e4a3d4f0f9a7d2c1e5b8a9f34"])]
Limit = Annotated[int, Query(ge=1, le=MAX_PAGE)]
Cursor = Annotated[int | None, Query(ge=0, le=2**53, description="The `next_cursor` of the page before")]


def existing(job: JobRow | None) -> JobRow:
    if job is None:
        raise HTTPException(404, "There is no such job; GET /v1/jobs lists yours.")
    return job


def visible_job(service: TheService, caller: TheCaller, id: JobId) -> JobRow:
    return existing(jobs.find_for(service.database, caller, id) if id.isascii() and id.isalnum() else None)


def managed_job(service: TheService, caller: TheCaller, id: JobId) -> JobRow:
    job = visible_job(service, caller, id)
    if job.owner != caller.id and not caller.is_admin:
        raise HTTPException(403, "This is a teammate's job; only they or an administrator can change it.")
    return job


VisibleJob = Annotated[JobRow, Depends(visible_job)]
ManagedJob = Annotated[JobRow, Depends(managed_job)]


def require_admin(caller: Caller) -> None:
    if not caller.is_admin:
        raise HTTPException(403, "Only an administrator can do that; `shakeq users set NAME --admin` makes one.")


def user_id(service: Service, caller: Caller, name: str | None) -> str | None:
    if name is None:
        return None
    return caller.id if name == users.ONESELF else str(existing_user(service.database, name).id)


def viewer_of(caller: Caller, user: str | None, *, everyone: bool) -> str | None:
    """Whose teams a list is confined to. None for an administrator who asks for more."""
    if everyone:
        require_admin(caller)
    return None if caller.is_admin and (everyone or user is not None) else caller.id
