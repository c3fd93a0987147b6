"""A job's way in: validate, plan, store."""

import json
import uuid
from collections.abc import Iterator, Mapping
from functools import partial

from dynamics.schema import Fault
from workers.jobs.outline import Outline, outline_of
from workers.jobs.plan import Draft, plan_job
from workers.jobs.record_plan import Upload
from workers.jobs.schema import Job
from workers.jobs.validation import InvalidJobError, check_job, parse_fields, parse_json
from workers.store import jobs, plans, records
from workers.store.database import Database
from workers.store.jobs import JobRow
from workers.store.plans import Ticket

_CHECKED_QUICKLY = 1000  # members

Uploads = Mapping[str, Upload]
# What is known so far. Whoever runs out of patience goes by the last: the faults, or an outline to plan from later.
Stage = InvalidJobError | Outline | Draft


def plan(database: Database, job: Job, uploads: Uploads) -> Draft:
    return plan_job(check_job(job), uploads, partial(records.motion, database))


def stages(database: Database, owner: str, job: Job, uploads: Uploads | None = None) -> Iterator[Stage]:
    """The quick checks, and then the plan. Raises InvalidJobError with all the faults that it finds."""
    uploads = records.describe(database, owner, job.upload_ids()) if uploads is None else uploads
    try:
        yield outline_of(job, uploads)
    except InvalidJobError as error:
        yield error
        if sum(model.member_count() for model in job.models) <= _CHECKED_QUICKLY:
            plan(database, job, uploads)  # for the other faults too
        raise
    yield plan(database, job, uploads)


def earlier_job(database: Database, ticket: Ticket, document: str) -> JobRow | None:
    """The one that this idempotency key has already made."""
    job = jobs.find(database, ticket.owner, idempotency_key=ticket.idempotency_key) if ticket.idempotency_key else None
    earlier = jobs.inputs(database, job.id, "document") if job else None
    if earlier and earlier.document != document and json.loads(earlier.document) != parse_json(document):
        raise InvalidJobError([Fault((), "this Idempotency-Key was used for a different job; choose a new key")])
    return job


def store(database: Database, ticket: Ticket, document: str, outline: Outline, draft: Draft | None = None) -> JobRow:
    """The new job; or the one that a twin of this request, or another try at it, stored first."""
    while True:
        job = (
            plans.add(database, ticket, document, outline, draft)
            or jobs.find(database, ticket.owner, id=ticket.id)
            or earlier_job(database, ticket, document)
        )
        if job:
            return job
        ticket = Ticket(uuid.uuid4().hex, ticket.owner, ticket.idempotency_key, ticket.quota)  # that one was deleted


def submitting(
    database: Database, ticket: Ticket, document: str, uploads: Uploads | None = None
) -> Iterator[InvalidJobError | Outline | JobRow]:
    """As `stages`, but the last is the stored job."""
    if job := earlier_job(database, ticket, document):
        yield job
        return
    outline = None
    for stage in stages(database, ticket.owner, parse_fields(parse_json(document)), uploads):
        if isinstance(stage, Draft):
            assert outline
            yield store(database, ticket, document, outline, stage)
        else:
            outline = stage if isinstance(stage, Outline) else None
            yield stage


def submit(database: Database, owner: str, document: str, idempotency_key: str | None = None) -> JobRow:
    """However long it takes."""
    *_, job = submitting(database, Ticket(uuid.uuid4().hex, owner, idempotency_key), document)
    assert not isinstance(job, InvalidJobError | Outline)
    return job
