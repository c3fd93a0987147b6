"""The log: of one job, and of who did what."""

import json
from datetime import UTC, datetime
from typing import Annotated

from fastapi import APIRouter, Query

from api.context import (
    COMMON_PROBLEMS,
    DECLARED_KEY,
    NO_SUCH_JOB,
    NO_SUCH_USER,
    Cursor,
    Limit,
    TheCaller,
    TheService,
    UserName,
    VisibleJob,
    require_admin,
    user_id,
)
from api.views import EventPage, EventView
from workers.store import events
from workers.store.database import Database

router = APIRouter(prefix="/v1", tags=["log"], responses=COMMON_PROBLEMS, dependencies=[DECLARED_KEY])


def _page(database: Database, cursor: int | None, limit: int, **match: str | None) -> EventPage:
    rows = events.page(
        database, cursor, limit + 1, **{name: value for name, value in match.items() if value is not None}
    )
    views = [
        EventView(
            time=datetime.fromtimestamp(round(row.at, 3), UTC),
            user=row.user,
            job=row.job,
            event=row.event,
            facts=json.loads(row.facts),
        )
        for row in rows[:limit]
    ]
    return EventPage(events=views, next_cursor=rows[limit - 1].number if len(rows) > limit else None)


@router.get("/jobs/{id}/log", responses=NO_SUCH_JOB)
def get_job_log(service: TheService, job: VisibleJob, limit: Limit = 100, cursor: Cursor = None) -> EventPage:
    """Newest first: who submitted, cancelled or retried it, when it ran, its lost leases and its first failures."""
    return _page(service.database, cursor, limit, job=job.id)


@router.get("/log", responses=NO_SUCH_USER)
def get_log(
    service: TheService,
    caller: TheCaller,
    limit: Limit = 100,
    cursor: Cursor = None,
    user: UserName = None,
    job: Annotated[str | None, Query(pattern="^[0-9a-f]{32}$", description="Even one that has been deleted")] = None,
) -> EventPage:
    """Newest first: what the caller did; for an administrator, everything."""
    actor = user_id(service, caller, user)
    if actor not in (None, caller.id):
        require_admin(caller)
    return _page(service.database, cursor, limit, actor=actor if caller.is_admin else caller.id, job=job)
