"""Deleting jobs, on request or by age. A job vanishes at once, and its rows go a few at a time."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from workers.store import batches, events, records, schema
from workers.store.database import Database, Row
from workers.store.schema import HIDDEN, UNFINISHED, job_motions, jobs, results, uploads

DAY_S = 86400
_BYTES_AT_A_TIME, _MOST_CASES_AT_A_TIME = 2**23, 5000
_LEFT_TO_THE_REQUEST_S = 60
# An imported or restored job is kept as long as one that was solved on the day that it came.
_KEPT_SINCE = sa.case((jobs.c.imported_at > jobs.c.finished_at, jobs.c.imported_at), else_=jobs.c.finished_at)


def expires_at(job: Row, keep_days: float | None) -> float | None:
    if keep_days is None or job.status in UNFINISHED:
        return None
    return float(max(job.finished_at, job.imported_at or 0) + keep_days * DAY_S)


def purge(database: Database, job: Row) -> None:
    """Of a hidden job. It may be broken off and begun again."""
    step = max(1, min(_BYTES_AT_A_TIME * max(job.done, 1) // max(job.stored_bytes, 1), _MOST_CASES_AT_A_TIME))
    own = sa.select(results.c.case_index).where(results.c.job == job.number)
    while True:
        with database.writing_a_part() as connection:
            still_hidden = batches.lock_job(connection, job.number)
            if still_hidden is None or (still_hidden.id, still_hidden.status) != (job.id, HIDDEN):
                return
            end = connection.scalar(own.order_by(results.c.case_index).offset(step).limit(1))
            if end is not None:
                connection.execute(sa.delete(results).where(results.c.job == job.number, results.c.case_index < end))
                continue
            digests = connection.scalars(sa.select(job_motions.c.sha256).where(job_motions.c.job == job.number)).all()
            connection.execute(sa.delete(jobs).where(jobs.c.number == job.number))
            records.drop_unused(connection, digests)
            break
    database.return_space()


def delete_job(
    database: Database,
    number: int,
    actor: str | None = None,
    only_if: sa.ColumnElement[bool] | None = None,
    **facts: Any,
) -> None:
    hide = sa.update(jobs).where(jobs.c.number == number, jobs.c.status != HIDDEN)
    hide = hide.values(
        status=HIDDEN,
        idempotency_key=None,
        reopened=jobs.c.reopened + 1,
        finished_at=database.now + _LEFT_TO_THE_REQUEST_S,
    )
    with database.writing() as connection:
        job = connection.execute((hide if only_if is None else hide.where(only_if)).returning(jobs)).first()
        if job is None:
            return
        connection.execute(sa.delete(schema.batches).where(schema.batches.c.job == number))
        connection.execute(
            sa.delete(schema.events).where(schema.events.c.job == job.id, schema.events.c.actor.is_(None))
        )
        owner = events.name_of(connection, job.owner)
        events.add(database, connection, "job deleted", actor=actor, job=job.id, title=job.name, owner=owner, **facts)
    purge(database, job)


def _jobs_where(database: Database, *conditions: sa.ColumnElement[bool]) -> Sequence[Row]:
    with database.reading() as connection:
        return connection.execute(sa.select(jobs).where(*conditions).order_by(jobs.c.number).limit(500)).all()


def purge_abandoned(database: Database) -> None:
    """What a deletion or an import left, when its process died."""
    for job in _jobs_where(database, jobs.c.status == HIDDEN, jobs.c.finished_at < database.now):
        purge(database, job)


def expire_jobs(database: Database, days: float) -> None:
    old = sa.and_(jobs.c.status.not_in([*UNFINISHED, HIDDEN]), database.now - days * DAY_S > _KEPT_SINCE)
    for job in _jobs_where(database, old):
        delete_job(database, job.number, only_if=old, reason=f"it ended over {days:g} days ago")


def expire_records(database: Database, days: float) -> None:
    """Those that a stored job uses stay."""
    unused = ~sa.exists().where(job_motions.c.sha256 == uploads.c.sha256)
    old = sa.select(*uploads.c["owner", "id"]).where(uploads.c.uploaded_at < database.now - days * DAY_S, unused)
    with database.reading() as connection:
        found = connection.execute(old.limit(5000)).all()
    for owner, record in found:
        records.delete(database, owner, record, reason=f"it was uploaded over {days:g} days ago, and no job uses it")
