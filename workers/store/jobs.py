"""Stored jobs: finding, cancelling, retrying and restarting them."""

import json
import logging
from collections.abc import Iterator, Sequence
from typing import Any

import sqlalchemy as sa

from dynamics.ground_motion.suite import PlanTable
from workers.quota import UNLIMITED, Quota
from workers.store import batches, events, presence, quotas, records, schema
from workers.store.database import Database, Row
from workers.store.results import FAILURES
from workers.store.schema import HIDDEN, UNFINISHED, job_inputs, job_motions, jobs, plan_tables, results
from workers.store.users import Caller, seen_by
from workers.version import SOLVER_VERSION

JobRow = Row
_SHOWN = sa.select(jobs).where(jobs.c.status != HIDDEN)
_BY_ID = _SHOWN.where(jobs.c.id == sa.bindparam("job_id"))


class JobConflictError(Exception):
    """The job is not in a state that allows this."""


def find(database: Database, owner: str, **match: str) -> JobRow | None:
    with database.reading() as connection:
        return connection.execute(_SHOWN.filter_by(owner=owner, **match)).first()


def find_for(database: Database, caller: Caller, job_id: str) -> JobRow | None:
    """The caller's own or a teammate's; for an administrator, anyone's."""
    with database.reading() as connection:
        job = connection.execute(_BY_ID, {"job_id": job_id}).first()
        if job is None or job.owner == caller.id or caller.is_admin:
            return job
        return connection.execute(_BY_ID.where(seen_by(caller.id, jobs.c.owner)), {"job_id": job_id}).first()


def page(
    database: Database, viewer: str | None, before: int | None, limit: int, **match: str | None
) -> Sequence[JobRow]:
    """Newest first: those that the viewer's teams share, or with no viewer everyone's."""
    query = _SHOWN.filter_by(**{column: value for column, value in match.items() if value is not None})
    if viewer is not None:
        query = query.where(seen_by(viewer, jobs.c.owner))
    if before is not None:
        query = query.where(jobs.c.number < before)
    with database.reading() as connection:
        return connection.execute(query.order_by(jobs.c.number.desc()).limit(limit)).all()


def inputs(database: Database, job_id: str, *columns: str) -> Row | None:
    """By the id, which no other job ever has: a restored database hands out the numbers again."""
    query = sa.select(*job_inputs.c[columns]).join_from(job_inputs, jobs).where(jobs.c.id == job_id)
    with database.reading() as connection:
        return connection.execute(query).first()


def plan_table(database: Database, number: int, name: str) -> PlanTable | None:
    with database.reading() as connection:
        content = connection.scalar(sa.select(plan_tables.c.content).filter_by(job=number, name=name))
    return None if content is None else PlanTable(**json.loads(content))


def cancel(database: Database, number: int, actor: str | None = None, **facts: Any) -> JobRow | None:
    """Results already stored stay. A job that has finished stays as it is."""
    with database.writing() as connection:
        job = batches.lock_job(connection, number)
        if job is None or job.status not in UNFINISHED:
            return None if job is None or job.status == HIDDEN else job
        events.add(database, connection, "job cancelled", actor=actor, job=job.id, **facts)
        connection.execute(sa.delete(schema.batches).where(schema.batches.c.job == number))
        change = sa.update(jobs).where(jobs.c.number == number).values(status="cancelled", finished_at=database.now)
        return connection.execute(change.returning(jobs)).one()


def _gaps(connection: sa.Connection, job: JobRow) -> Iterator[range]:
    stored = sa.select(results.c.case_index).where(results.c.job == job.number).order_by(results.c.case_index)
    expected = 0
    for index in connection.scalars(stored):
        if index > expected:
            yield range(expected, index)
        expected = index + 1
    yield range(expected, job.total)


def _reopen(connection: sa.Connection, job: JobRow, dropped: sa.ColumnElement[bool], **changes: Any) -> JobRow:
    connection.execute(sa.delete(schema.batches).where(schema.batches.c.job == job.number))
    connection.execute(sa.delete(results).where(results.c.job == job.number, dropped))
    planned = changes.get("planned", job.planned)
    batches.add_waiting(connection, job.number, _gaps(connection, job) if planned else [batches.PLANNING])
    change = sa.update(jobs).values(
        status="queued", finished_at=None, failed=0, faults=None, reopened=job.reopened + 1, **changes
    )
    return connection.execute(change.where(jobs.c.number == job.number).returning(jobs)).one()


def retry(database: Database, number: int, actor: str | None = None, quota: Quota = UNLIMITED) -> JobRow | None:
    """Queue the failed and the cancelled cases again."""
    with database.writing() as connection:
        job = batches.lock_job(connection, number)
        if job is None or job.status == HIDDEN:
            return None
        if job.status in UNFINISHED:
            raise JobConflictError("The job is still under way; wait for it to finish, or cancel it first.")
        if job.status == "succeeded":
            raise JobConflictError("The job has no failed or cancelled case to retry.")
        if job.solver_version != SOLVER_VERSION:
            raise JobConflictError("The job was solved by another version of the solver; submit it again instead.")
        job = _reopen(connection, job, results.c.status.in_(FAILURES), done=job.done - job.failed)
        quotas.enforce(connection, job.owner, quota, adds_work=True)
        events.add(database, connection, "job retried", actor=actor, job=job.id, cases=job.total - job.done)
        return job


def _drop_plan(connection: sa.Connection, job: JobRow) -> list[str]:
    """All that planning made, the processed records too. Returns the names of the tables that are left."""
    inputs = job_inputs.c.job == job.number
    uploads = json.loads(connection.execute(sa.select(job_inputs.c.uploads).where(inputs)).scalar_one())
    held = connection.scalars(sa.select(job_motions.c.sha256).where(job_motions.c.job == job.number))
    processed = set(held) - {upload["sha256"] for upload in uploads.values()}
    for digest in processed:
        connection.execute(sa.delete(job_motions).filter_by(job=job.number, sha256=digest))
    records.drop_unused(connection, processed)
    connection.execute(sa.update(job_inputs).where(inputs).values(records="[]", factors="null"))
    dropped = connection.scalars(sa.delete(plan_tables).filter_by(job=job.number).returning(plan_tables.c.name)).all()
    return [name for name in json.loads(job.tables) if name not in dropped]


def restart_stranded(database: Database) -> list[str]:
    """Plan and solve again each unfinished job whose solver version has no worker left, once this version has one."""
    with database.reading() as connection:
        live = presence.live_slots(database, connection)
        query = sa.select(jobs.c.number).where(jobs.c.status.in_(UNFINISHED), jobs.c.solver_version.not_in(live))
        stranded = connection.scalars(query).all() if SOLVER_VERSION in live else []
    restarted = []
    for number in stranded:
        with database.writing() as connection:
            job = batches.lock_job(connection, number)
            if job and job.status in UNFINISHED and job.solver_version not in live:
                was = job.solver_version
                note = f"the solver changed from version {was} meanwhile, so every case was planned and solved again"
                changes = {"tables": json.dumps(_drop_plan(connection, job)), "warnings": json.dumps([note])}
                changes |= {"solver_version": SOLVER_VERSION}
                _reopen(connection, job, sa.true(), planned=0, done=0, cached=0, **changes)
                facts = {"from_version": was, "solver_version": SOLVER_VERSION}
                events.add(database, connection, "job restarted", job=job.id, level=logging.WARNING, **facts)
                restarted.append(job.id)
    return restarted
