"""A submission or a dry run, answered in time however heavy its planning is."""

import time
import uuid
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from fastapi.concurrency import run_in_threadpool

from api.bodies import Body
from api.heavy_work import HeavyWork
from api.views import DryRunView, dry_run_view
from dynamics.schema import Fault
from workers.isolation.task import BusyError, MemoryLimitError
from workers.jobs import submission
from workers.jobs.outline import Outline
from workers.jobs.validation import InvalidJobError, parse_fields, parse_json
from workers.store.database import Database
from workers.store.jobs import JobRow
from workers.store.plans import Ticket

_WAITED_SHARE = 0.5  # of the planning time, for a free process
_OUTLINE_S = 3.0  # after the planning time; with the default of that, an answer takes under 15 s


def _first_stage(database: Database, function: Callable[..., Iterator[Any]], *arguments: Any) -> Iterator[Any]:
    return islice(function(database, *arguments), 1)


async def furthest_stage(work: HeavyWork, function: Callable[..., Iterator[Any]], *arguments: Any) -> Any:
    """The last stage that `function` reaches in the planning time. Its first must be quick."""
    seconds, started = work.service.settings.planning_wait_s, time.monotonic()
    stage, cut_short = await work.stages("plan", function, *arguments, seconds=seconds, wait_s=_WAITED_SHARE * seconds)
    if stage is None and not isinstance(cut_short, MemoryLimitError):
        left = started + seconds + _OUTLINE_S - time.monotonic()
        stage, cut_short = await work.stages("outline", _first_stage, function, *arguments, seconds=left)
    if isinstance(cut_short, MemoryLimitError) and stage is None:
        raise InvalidJobError([Fault((), "the job is too large to be read, or has too many faults; try a part of it")])
    if stage is None:
        raise BusyError
    if isinstance(stage, InvalidJobError):
        raise stage
    return stage


def _submitting(database: Database, ticket: Ticket, body: Body, uploads: submission.Uploads | None) -> Iterator[Any]:
    return submission.submitting(database, ticket, body.text(), uploads)


def ticket_for(work: HeavyWork, idempotency_key: str | None) -> Ticket:
    return Ticket(uuid.uuid4().hex, work.caller.id, idempotency_key, work.service.settings.quota)


async def submit(
    work: HeavyWork, body: Body, idempotency_key: str | None, uploads: submission.Uploads | None = None
) -> JobRow:
    """`uploads` stand in for the caller's own."""
    ticket = ticket_for(work, idempotency_key)
    stage: Outline | JobRow = await furthest_stage(work, _submitting, ticket, body, uploads)
    if not isinstance(stage, Outline):
        return stage
    return await run_in_threadpool(lambda: submission.store(work.service.database, ticket, body.text(), stage))


def _trying(database: Database, owner: str, body: Body) -> Iterator[InvalidJobError | DryRunView]:
    for stage in submission.stages(database, owner, parse_fields(parse_json(body.text()))):
        yield stage if isinstance(stage, InvalidJobError) else dry_run_view(database, owner, stage)


async def dry_run(work: HeavyWork, body: Body) -> DryRunView:
    view: DryRunView = await furthest_stage(work, _trying, work.caller.id, body)
    return view
