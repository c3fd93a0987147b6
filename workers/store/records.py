"""Uploaded records. Samples are stored once by content; each owner has its own names for them."""

import json
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import sqlalchemy as sa

from dynamics.plausibility.records import cut_slips
from dynamics.solver.motion import Motion
from records.record import Record
from workers.store.database import Database
from workers.store.schema import job_motions, motions, uploads

Description = dict[str, Any]


def _listed(values: Collection[str]) -> sa.BindParameter[Any]:
    """Quoted into the statement, since a large job has more of them than a database takes as parameters."""
    return sa.bindparam(None, list(values), sa.Text, expanding=True, literal_execute=True)


def keep_motions(database: Database, connection: sa.Connection, by_digest: Mapping[str, Motion]) -> None:
    # Updating, where doing nothing would serve, locks the row against a deletion that is under way.
    keep = database.insert(motions).on_conflict_do_update(index_elements=["sha256"], set_={"dt": motions.c.dt})
    for digest in sorted(by_digest):
        kept = by_digest[digest]
        connection.execute(keep, {"sha256": digest, "dt": kept.dt, "samples": kept.samples.astype("<f8").tobytes()})


def add(database: Database, owner: str, records: Sequence[Record]) -> list[Description]:
    descriptions: list[Description] = [
        record.description() | {"cuts": [*cut_slips(record.samples, record.dt, None)]} for record in records
    ]
    upload = database.insert(uploads)
    upload = upload.on_conflict_do_update(
        index_elements=["owner", "id"], set_={"description": upload.excluded.description}
    )
    by_digest = {
        each["sha256"]: Motion(record.samples, record.dt) for each, record in zip(descriptions, records, strict=True)
    }
    with database.writing() as connection:
        keep_motions(database, connection, by_digest)
        for each in descriptions:
            row = {"owner": owner, "id": each["id"], "sha256": each["sha256"], "description": json.dumps(each)}
            connection.execute(upload, row)
    return descriptions


def describe(database: Database, owner: str, ids: Collection[str]) -> dict[str, Description]:
    query = sa.select(uploads.c.id, uploads.c.description).where(
        uploads.c.owner == owner, uploads.c.id.in_(_listed(ids))
    )
    with database.reading() as connection:
        return {row.id: json.loads(row.description) for row in connection.execute(query)}


def page(database: Database, owner: str, before: int | None, limit: int) -> list[tuple[int, Description]]:
    """Newest first, each with the number that the next page starts before."""
    query = sa.select(uploads).where(uploads.c.owner == owner).order_by(uploads.c.number.desc()).limit(limit)
    with database.reading() as connection:
        rows = connection.execute(query if before is None else query.where(uploads.c.number < before))
        return [(row.number, json.loads(row.description)) for row in rows]


def delete(database: Database, owner: str, record_id: str) -> bool:
    """Jobs that use the record keep its samples."""
    removal = sa.delete(uploads).where(uploads.c.owner == owner, uploads.c.id == record_id).returning(uploads.c.sha256)
    with database.writing() as connection:
        digests = connection.scalars(removal).all()
        drop_unused(connection, digests)
    database.return_space()
    return bool(digests)


def lock_motions(connection: sa.Connection, digests: Collection[str], *, shared: bool) -> set[str]:
    """Returns those that exist."""
    query = sa.select(motions.c.sha256).where(motions.c.sha256.in_(_listed(digests))).order_by(motions.c.sha256)
    return set(connection.scalars(query.with_for_update(read=shared)))


def drop_unused(connection: sa.Connection, digests: Collection[str]) -> None:
    unused = [~sa.exists().where(user.c.sha256 == motions.c.sha256) for user in (uploads, job_motions)]
    locked = lock_motions(connection, digests, shared=False)
    connection.execute(sa.delete(motions).where(motions.c.sha256.in_(_listed(locked)), *unused))


def motion(database: Database, digest: str) -> Motion | None:
    with database.reading() as connection:
        row = connection.execute(sa.select(motions).where(motions.c.sha256 == digest)).first()
    return None if row is None else Motion(np.frombuffer(row.samples, "<f8").astype(np.float64), row.dt)
