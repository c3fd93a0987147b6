"""Batches: ranges of a job's cases that wait, are queued, or are leased to a worker.

A job starts as one waiting range. Batches are cut from it only as its turn comes, and each is sized from the time that
cases have really taken. Results are accepted only with the current lease, in the transaction that ends it: that is why
each case has exactly one.
"""

import json
import logging
import math
import socket
import uuid
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import sqlalchemy as sa

from dynamics.analyses.shared.definition import Outcome
from dynamics.schema import Fault
from workers.store import events, results, turns
from workers.store.database import Database, Row
from workers.store.results import FAILURES, Result
from workers.store.schema import batches, jobs

MAX_ATTEMPTS = 3
PLANNING = range(-1, 0)  # the one batch of a job that is not planned yet
_LOGGED_FAILURES = 20
_SHORTEST_BATCH_S, _LONGEST_BATCH_S = 0.2, 1.0
_MOST_CASES = 500
_DELIVERY_S = 2.0  # after this, a batch that is neither leased nor in the broker was lost


@dataclass(frozen=True)
class Lease:
    batch: str
    token: str
    job: int
    job_id: str
    owner: str
    solver_version: str
    cases: range


def lock_job(connection: sa.Connection, number: int) -> Row | None:
    return connection.execute(sa.select(jobs).where(jobs.c.number == number).with_for_update(key_share=True)).first()


def add_waiting(connection: sa.Connection, job: int, ranges: Iterable[range], attempts: int = 0) -> None:
    rows = [{"id": uuid.uuid4().hex, "first": cases.start, "stop": cases.stop} for cases in ranges if cases]
    if rows:
        connection.execute(sa.insert(batches).values(job=job, state="waiting", attempts=attempts), rows)


def _batch_size(job: Row, slots: int) -> int:
    """Shorter towards the end, so that the workers finish together."""
    share = (job.total - job.done) / slots
    seconds = min(max(share * job.seconds_per_case / 3, _SHORTEST_BATCH_S), _LONGEST_BATCH_S)
    return int(max(1, min(seconds // job.seconds_per_case, math.ceil(share), _MOST_CASES)))


def _cut(database: Database, connection: sa.Connection, job: Row, room: int, slots: int) -> list[str]:
    if not room:
        return []
    waiting = sa.select(batches).where(batches.c.job == job.number, batches.c.state == "waiting")
    cut: list[dict[str, Any]] = []
    for row in connection.execute(waiting.order_by(batches.c.first).limit(room)).all():
        # After a crash the cases go one by one, so that the one that caused it fails alone.
        size, first = 1 if row.attempts else _batch_size(job, slots), row.first
        while first < row.stop and len(cut) < room:
            cut.append(
                {"id": uuid.uuid4().hex, "first": first, "stop": min(first + size, row.stop), "attempts": row.attempts}
            )
            first += size
        change = sa.delete(batches) if first >= row.stop else sa.update(batches).values(first=first)
        connection.execute(change.where(batches.c.id == row.id))
    if cut:
        connection.execute(
            sa.insert(batches).values(job=job.number, state="queued", due_at=database.now + _DELIVERY_S), cut
        )
        connection.execute(sa.update(jobs).where(jobs.c.number == job.number).values(served_at=database.now))
    return [batch["id"] for batch in cut]


def release(database: Database, connection: sa.Connection, job: Row) -> list[str]:
    """Cut the locked job's next batches, if it is its turn. The caller sends them to the broker after its commit."""
    due, slots = turns.due(database, connection, job.solver_version)
    return _cut(database, connection, job, due.get(job.number, 0), slots)


def release_of(database: Database, numbers: Iterable[int]) -> Iterator[tuple[str, list[str]]]:
    """Each job's solver version and next batches. No transaction locks two jobs."""
    for number in numbers:
        with database.writing() as connection:
            job = lock_job(connection, number)
            released = release(database, connection, job) if job else []
        if job and released:
            yield job.solver_version, released


def starved_jobs(database: Database) -> list[int]:
    """Those whose turn it is."""
    with database.reading() as connection:
        return list(turns.due(database, connection)[0])


def claim(database: Database, batch: str, solver_version: str, seconds: float) -> Lease | None:
    """None if the batch is gone, is held by another worker, or belongs to another solver version."""
    token = uuid.uuid4().hex
    same_version = sa.exists().where(jobs.c.number == batches.c.job, jobs.c.solver_version == solver_version)
    take = sa.update(batches).where(batches.c.id == batch, batches.c.state == "queued", same_version)
    take = take.values(state="leased", lease=token, leased_at=database.now, due_at=database.now + seconds)
    with database.writing() as connection:
        row = connection.execute(take.returning(*batches.c["job", "first", "stop"])).first()
        if row is None:
            return None
        job = connection.execute(sa.select(jobs).where(jobs.c.number == row.job)).one()
    if job.status == "queued":
        with database.writing() as connection:
            start = sa.update(jobs).where(jobs.c.number == job.number, jobs.c.status == "queued")
            start = start.values(status="running", started_at=sa.func.coalesce(jobs.c.started_at, database.now))
            if connection.execute(start).rowcount:
                facts = {"host": socket.gethostname(), "solver_version": solver_version}
                events.add(database, connection, "job started", job=job.id, level=logging.DEBUG, **facts)
    return Lease(batch, token, job.number, job.id, job.owner, solver_version, range(row.first, row.stop))


def _held(lease: Lease) -> sa.ColumnElement[bool]:
    return sa.and_(batches.c.id == lease.batch, batches.c.lease == lease.token)


def still_held(database: Database, lease: Lease) -> bool:
    """Cancelling or deleting a job removes its batches, so this is also how a solver learns of those."""
    with database.reading() as connection:
        return connection.scalar(sa.select(batches.c.id).where(_held(lease))) is not None


def renew(database: Database, lease: Lease, seconds: float) -> None:
    with database.writing() as connection:
        connection.execute(sa.update(batches).where(_held(lease)).values(due_at=database.now + seconds))


def final_status(done: int, failed: int) -> str:
    return "succeeded" if not failed else "failed" if failed == done else "partial"


def _record(
    database: Database, connection: sa.Connection, job: Row, first: int, new: Sequence[Result], seconds: float
) -> Row:
    """Store results of the locked job, and complete it if they are its last."""
    results.insert(connection, job.number, first, new)
    done, failed = job.done + len(new), job.failed + sum(result.status in FAILURES for result in new)
    cached = sum(result.cached for result in new)
    changes: dict[str, Any] = {"done": done, "failed": failed, "cached": job.cached + cached}
    changes["stored_bytes"] = job.stored_bytes + sum(len(result.cells) + len(result.details) for result in new)
    failures = ((index, result) for index, result in enumerate(new, first) if result.status in FAILURES)
    for index, result in islice(failures, max(0, _LOGGED_FAILURES - job.failed)):
        facts: dict[str, Any] = {"case": index, "status": result.status, "reason": result.message}
        events.add(database, connection, "case failed", job=job.id, level=logging.DEBUG, **facts)
    if seconds and (solved := len(new) - cached):
        earlier = job.done - job.cached
        changes["seconds_per_case"] = max((earlier * job.seconds_per_case + seconds) / (earlier + solved), 1e-5)
    if done == job.total:
        changes["status"] = final_status(done, failed)
        changes["finished_at"] = database.now
        events.add(
            database, connection, "job finished", job=job.id, status=changes["status"], cases=done, failed=failed
        )
    return connection.execute(sa.update(jobs).where(jobs.c.number == job.number).values(changes).returning(jobs)).one()


def end_lease(connection: sa.Connection, lease: Lease) -> tuple[Row, int] | None:
    """The locked job and the batch's attempts; None if the lease is no longer held."""
    job = lock_job(connection, lease.job)
    attempts = connection.scalar(sa.delete(batches).where(_held(lease)).returning(batches.c.attempts))
    return None if job is None or attempts is None else (job, attempts)


def finish(database: Database, lease: Lease, new: Sequence[Result], seconds: float) -> list[str]:
    """Store the results of the batch's first cases, hand back the rest, and release what comes next, of any job.

    Without the lease it stores nothing, so it is safe to repeat.
    """
    with database.writing() as connection:
        ended = end_lease(connection, lease)
        if ended:
            job, attempts = ended
            add_waiting(connection, job.number, [lease.cases[len(new) :]], attempts)
            if new:
                job = _record(database, connection, job, lease.cases.start, new, seconds)
        due, slots = turns.due(database, connection, lease.solver_version)
        own = _cut(database, connection, job, due.pop(job.number, 0), slots) if ended else []
    return own + [batch for _, released in release_of(database, due) for batch in released]


def fail_unplanned(database: Database, connection: sa.Connection, job: Row, faults: Sequence[Fault]) -> None:
    """The locked job's faults stand for the result of each of its cases."""
    listed = [{"path": fault.place, "message": fault.message} for fault in faults]
    changes = {"status": "failed", "done": job.total, "failed": job.total, "faults": json.dumps(listed)}
    connection.execute(sa.update(jobs).where(jobs.c.number == job.number).values(**changes, finished_at=database.now))
    events.add(database, connection, "job could not be planned", job=job.id, reason=str(faults[0]))


def overdue(database: Database) -> Sequence[Row]:
    query = sa.select(*batches.c["id", "job", "state"], jobs.c.solver_version).join(jobs)
    with database.reading() as connection:
        return connection.execute(query.where(batches.c.due_at < database.now)).all()


def requeue(database: Database, ids: Collection[str]) -> None:
    """Note that these queued batches are being sent again."""
    for batch in ids:
        with database.writing() as connection:
            again = sa.update(batches).where(batches.c.id == batch, batches.c.state == "queued")
            connection.execute(again.values(due_at=database.now + _DELIVERY_S))


def take_back(database: Database, number: int, batch: str) -> None:
    """End a lease that has run out. Its cases wait again, unless one case has now stopped too many workers."""
    expired = sa.delete(batches).where(
        batches.c.id == batch, batches.c.state == "leased", batches.c.due_at < database.now
    )
    with database.writing() as connection:
        job = lock_job(connection, number)
        row = connection.execute(expired.returning(batches)).first()
        if job is None or row is None:
            return
        attempts = row.attempts + 1
        facts = {"first": row.first, "stop": row.stop, "attempts": attempts}
        events.add(database, connection, "lease ran out", job=job.id, level=logging.WARNING, **facts)
        if attempts < MAX_ATTEMPTS:
            add_waiting(connection, number, [range(row.first, row.stop)], attempts)
            return
        reason = (
            f"its process crashed, was killed or hung in each of {attempts} attempts; "
            "see the worker's log and memory, then retry the job"
        )
        if job.planned:
            _record(database, connection, job, row.first, [results.encode(Outcome("error", reason))], 0.0)
        else:
            fail_unplanned(database, connection, job, [Fault((), reason)])
