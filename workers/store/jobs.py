"""Jobs: storing, finding, cancelling, retrying and deleting them."""

import json
import uuid
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import sqlalchemy as sa

from dynamics.ground_motion.suite import PlanTable
from dynamics.results import rounded
from dynamics.schema import Fault
from dynamics.version import SOLVER_VERSION
from workers.findings import ranking
from workers.jobs.plan import Draft
from workers.jobs.validation import InvalidJobError
from workers.store import batches, presence, records, schema
from workers.store.database import Database, Row
from workers.store.results import FAILURES
from workers.store.schema import job_inputs, job_motions, jobs, plan_tables, results

JobRow = Row
UNFINISHED = ("queued", "running")


class JobConflictError(Exception):
    """The job is not in a state that allows this."""


def _encoded(table: PlanTable) -> str:
    rows = [[None if cell != cell else rounded(cell) for cell in row] for row in table.rows]  # NaN is an empty cell
    return json.dumps({"columns": table.columns, "rows": rows})


def add(
    database: Database, owner: str, draft: Draft, document: str, idempotency_key: str | None = None
) -> JobRow | None:
    """None if the owner has used the key before."""
    plan = draft.plan
    job = database.insert(jobs).values(
        id=uuid.uuid4().hex,
        owner=owner,
        idempotency_key=idempotency_key,
        name=plan.job.name,
        analysis=plan.job.analysis.type,
        solver_version=SOLVER_VERSION,
        status="queued",
        total=plan.grid.size,
        seconds_per_case=draft.seconds_per_case,
        warnings=json.dumps(draft.warnings),
        tables=json.dumps([*plan.job.table_names(), *draft.tables, ranking.TABLE]),
        created_at=database.now,
        **dict.fromkeys(("reopened", "done", "failed", "cached"), 0),
    )
    digests = {digest for record in plan.records for digest in (*record.sha256, *record.used)}
    inputs = {
        "axes": json.dumps(plan.grid.axes),
        "records": json.dumps([asdict(record) for record in plan.records]),
        "factors": json.dumps(plan.factors),
    }
    tables = [{"name": name, "content": _encoded(table)} for name, table in draft.tables.items()]
    with database.writing() as connection:
        row = connection.execute(job.on_conflict_do_nothing().returning(jobs)).first()
        if row is None:
            return None
        records.keep_motions(database, connection, draft.processed)
        if records.lock_motions(connection, digests, shared=True) != digests:
            raise InvalidJobError([Fault(("records",), "one of them has just been deleted; upload it again")])
        connection.execute(sa.insert(job_inputs).values(job=row.number, document=document, **inputs))
        for table, rows in ((job_motions, [{"sha256": digest} for digest in digests]), (plan_tables, tables)):
            if rows:
                connection.execute(sa.insert(table).values(job=row.number), rows)
        batches.add_waiting(connection, row.number, [range(row.total)])
        return row


def find(database: Database, owner: str, **match: str) -> JobRow | None:
    with database.reading() as connection:
        return connection.execute(sa.select(jobs).filter_by(owner=owner, **match)).first()


def page(database: Database, owner: str, before: int | None, limit: int, status: str | None = None) -> Sequence[JobRow]:
    query = sa.select(jobs).where(jobs.c.owner == owner).order_by(jobs.c.number.desc()).limit(limit)
    if before is not None:
        query = query.where(jobs.c.number < before)
    with database.reading() as connection:
        return connection.execute(query.where(jobs.c.status == status) if status else query).all()


def inputs(database: Database, number: int, *columns: str) -> Row | None:
    with database.reading() as connection:
        return connection.execute(sa.select(*job_inputs.c[columns]).where(job_inputs.c.job == number)).first()


def plan_table(database: Database, number: int, name: str) -> PlanTable | None:
    with database.reading() as connection:
        content = connection.scalar(sa.select(plan_tables.c.content).filter_by(job=number, name=name))
    return None if content is None else PlanTable(**json.loads(content))


def cancel(database: Database, number: int) -> JobRow | None:
    """Results already stored stay. A job that has finished stays as it is."""
    with database.writing() as connection:
        job = batches.lock_job(connection, number)
        if job is None or job.status not in UNFINISHED:
            return job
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
    batches.add_waiting(connection, job.number, _gaps(connection, job))
    change = sa.update(jobs).values(status="queued", finished_at=None, failed=0, reopened=job.reopened + 1, **changes)
    return connection.execute(change.where(jobs.c.number == job.number).returning(jobs)).one()


def retry(database: Database, number: int) -> JobRow | None:
    """Queue the failed and the cancelled cases again."""
    with database.writing() as connection:
        job = batches.lock_job(connection, number)
        if job is None:
            return None
        if job.status in UNFINISHED:
            raise JobConflictError("The job is still under way; wait for it to finish, or cancel it first.")
        if job.status == "succeeded":
            raise JobConflictError("The job has no failed or cancelled case to retry.")
        if job.solver_version != SOLVER_VERSION:
            raise JobConflictError("The job was solved by another version of the solver; submit it again instead.")
        return _reopen(connection, job, results.c.status.in_(FAILURES), done=job.done - job.failed)


def restart_stranded(database: Database) -> list[str]:
    """Start again each unfinished job whose solver version has no worker left, once this version has one."""
    with database.reading() as connection:
        live = presence.live_slots(database, connection)
        query = sa.select(jobs.c.number).where(jobs.c.status.in_(UNFINISHED), jobs.c.solver_version.not_in(live))
        stranded = connection.scalars(query).all() if SOLVER_VERSION in live else []
    restarted = []
    for number in stranded:
        with database.writing() as connection:
            job = batches.lock_job(connection, number)
            if job and job.status in UNFINISHED and job.solver_version not in live:
                note = f"the solver changed from version {job.solver_version} meanwhile, so every case was solved again"
                warnings = json.dumps([*json.loads(job.warnings), note])
                _reopen(connection, job, sa.true(), done=0, cached=0, solver_version=SOLVER_VERSION, warnings=warnings)
                restarted.append(job.id)
    return restarted


def delete(database: Database, number: int) -> None:
    with database.writing() as connection:
        batches.lock_job(connection, number)
        digests = connection.scalars(sa.select(job_motions.c.sha256).where(job_motions.c.job == number)).all()
        connection.execute(sa.delete(jobs).where(jobs.c.number == number))
        records.drop_unused(connection, digests)
    database.return_space()
