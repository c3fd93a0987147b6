"""Uploaded records. Samples are stored once by content; each owner has its own names for them."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import sqlalchemy as sa

from dynamics.plausibility.records import cut_slips
from dynamics.solver.motion import Motion
from records.record import Record, upload_id
from workers.quota import UNLIMITED, Quota
from workers.store import events, quotas, users
from workers.store.database import Database
from workers.store.schema import job_motions, motions, uploads

Description = dict[str, Any]
_AT_A_TIME = 900
_NAMED_IN_THE_LOG = 5


def _in_parts(values: Collection[str]) -> Iterator[list[str]]:
    """A large job has more than a database takes as parameters. Sorted, so that locks are taken in one order."""
    ordered = sorted(values)
    return (ordered[first : first + _AT_A_TIME] for first in range(0, len(ordered), _AT_A_TIME))


def keep_motions(database: Database, connection: sa.Connection, by_digest: Mapping[str, Motion]) -> None:
    # Updating, where doing nothing would serve, locks the row against a deletion that is under way.
    keep = database.insert(motions).on_conflict_do_update(index_elements=["sha256"], set_={"dt": motions.c.dt})
    for digest in sorted(by_digest):
        kept = by_digest[digest]
        connection.execute(keep, {"sha256": digest, "dt": kept.dt, "samples": kept.samples.astype("<f8").tobytes()})


def add(database: Database, owner: str, records: Sequence[Record], quota: Quota = UNLIMITED) -> list[Description]:
    descriptions: list[Description] = [
        record.description() | {"cuts": [*cut_slips(record.samples, record.dt, None)]} for record in records
    ]
    if not descriptions:
        return []
    upload = database.insert(uploads).values(uploaded_at=database.now)
    upload = upload.on_conflict_do_update(
        index_elements=["owner", "id"], set_={name: upload.excluded[name] for name in ("description", "uploaded_at")}
    )
    by_digest = {
        each["sha256"]: Motion(record.samples, record.dt) for each, record in zip(descriptions, records, strict=True)
    }
    with database.writing() as connection:
        keep_motions(database, connection, by_digest)
        for each in descriptions:
            row = {"owner": owner, "id": each["id"], "sha256": each["sha256"], "description": json.dumps(each)}
            connection.execute(upload, row)
        quotas.enforce(connection, owner, quota, adds_work=False)
        files = list(dict.fromkeys(record.file for record in records))[:_NAMED_IN_THE_LOG]
        events.add(database, connection, "records uploaded", actor=owner, count=len(records), files=files)
    return descriptions


def adopt(database: Database, connection: sa.Connection, owner: str, descriptions: Sequence[Description]) -> None:
    """The records of an imported job, whose samples are stored already, so that it can be submitted again here."""
    upload = database.insert(uploads).values(owner=owner, uploaded_at=database.now).on_conflict_do_nothing()
    for each in descriptions:
        # One whose upload was deleted under the first release is known in part, and serves only its own job.
        if each.get("format") and each["id"] == upload_id(each):
            connection.execute(upload, {"id": each["id"], "sha256": each["sha256"], "description": json.dumps(each)})


def _first_choice(viewer: str) -> sa.ColumnElement[bool]:
    """Teammates who upload one file get one id, which is shown once: the viewer's own, or else the latest."""
    twin = uploads.alias()
    preferred = sa.or_(twin.c.owner == viewer, twin.c.number > uploads.c.number)
    has_twin = sa.exists().where(twin.c.id == uploads.c.id, users.seen_by(viewer, twin.c.owner), preferred)
    return sa.or_(uploads.c.owner == viewer, sa.and_(users.seen_by(viewer, uploads.c.owner), ~has_twin))


def describe(database: Database, viewer: str, ids: Collection[str]) -> dict[str, Description]:
    """Of the viewer's records and their teammates'."""
    query = sa.select(*uploads.c["id", "description"]).where(users.seen_by(viewer, uploads.c.owner))
    query = query.order_by(uploads.c.owner == viewer, uploads.c.number)  # the last of an id stands
    with database.reading() as connection:
        rows = [row for part in _in_parts(ids) for row in connection.execute(query.where(uploads.c.id.in_(part)))]
    return {row.id: json.loads(row.description) for row in rows}


def page(
    database: Database, viewer: str | None, before: int | None, limit: int, **match: str | None
) -> list[tuple[int, Description]]:
    """Newest first, each with the number that the next page starts before. With no viewer, everyone's."""
    query = sa.select(uploads).filter_by(**{column: value for column, value in match.items() if value is not None})
    if viewer is not None:
        whose = _first_choice(viewer) if match.get("owner") is None else users.seen_by(viewer, uploads.c.owner)
        query = query.where(whose)
    if before is not None:
        query = query.where(uploads.c.number < before)
    with database.reading() as connection:
        rows = connection.execute(query.order_by(uploads.c.number.desc()).limit(limit)).all()
        names = users.names(connection, {row.owner for row in rows})
    return [(row.number, json.loads(row.description) | {"owner": names.get(row.owner)}) for row in rows]


def delete(database: Database, owner: str, record_id: str, actor: str | None = None, **facts: Any) -> bool:
    """Jobs that use the record keep its samples and its description."""
    removal = sa.delete(uploads).where(uploads.c.owner == owner, uploads.c.id == record_id).returning(uploads)
    with database.writing() as connection:
        row = connection.execute(removal).first()
        if row is None:
            return False
        drop_unused(connection, [row.sha256])
        facts |= {"file": json.loads(row.description)["file"], "owner": events.name_of(connection, owner)}
        events.add(database, connection, "record deleted", actor=actor, record=record_id, **facts)
    database.return_space()
    return True


def lock_motions(connection: sa.Connection, digests: Collection[str], *, shared: bool) -> set[str]:
    """Returns those that exist."""
    query = sa.select(motions.c.sha256).order_by(motions.c.sha256).with_for_update(read=shared)
    return {each for part in _in_parts(digests) for each in connection.scalars(query.where(motions.c.sha256.in_(part)))}


def drop_unused(connection: sa.Connection, digests: Collection[str]) -> None:
    unused = [~sa.exists().where(user.c.sha256 == motions.c.sha256) for user in (uploads, job_motions)]
    for part in _in_parts(lock_motions(connection, digests, shared=False)):
        connection.execute(sa.delete(motions).where(motions.c.sha256.in_(part), *unused))


def motion(database: Database, digest: str) -> Motion | None:
    with database.reading() as connection:
        row = connection.execute(sa.select(motions).where(motions.c.sha256 == digest)).first()
    return None if row is None else Motion(np.frombuffer(row.samples, "<f8").astype(np.float64), row.dt)
