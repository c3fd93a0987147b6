"""API keys. Only their digests are stored. A key is issued here, or listed in SHAKEQ_API_KEYS."""

import hashlib
import logging
import secrets
from collections.abc import Collection, Sequence

import sqlalchemy as sa

from workers.store import events, jobs
from workers.store.database import Database, Row
from workers.store.schema import UNFINISHED, api_keys, users
from workers.store.schema import jobs as job_rows
from workers.store.users import Caller, UserError

_NOT_WITHDRAWN = api_keys.c.withdrawn_at.is_(None)
_ISSUED = api_keys.c.origin == "issued"
_VALID = sa.and_(_NOT_WITHDRAWN, api_keys.c.origin != "unlisted")
_HOLDERS = sa.select(*users.c["id", "name", "is_admin"], *api_keys.c["digest", "origin"]).join(api_keys)
_HOLDER = _HOLDERS.where(api_keys.c.digest == sa.bindparam("digest"), _NOT_WITHDRAWN)
_ANY_ISSUED = sa.select(api_keys.c.digest).where(_ISSUED).limit(1)


def digest_of(key: bytes) -> str:
    return hashlib.sha256(b"shakeq owner " + key).hexdigest()


def label_of(digest: str) -> str:
    """What a key is known by. Its digest signs links, and so is not shown."""
    return hashlib.sha256(digest.encode()).hexdigest()[:10]


def _callers(rows: Sequence[Row], listed: Collection[str]) -> list[Caller]:
    valid = (row for row in rows if row.origin == "issued" or row.digest in listed)
    return [Caller(row.id, row.name, bool(row.is_admin), row.digest) for row in valid]


def holder(database: Database, digest: str, listed: Collection[str]) -> Caller | None:
    """`listed` are the digests of this API's SHAKEQ_API_KEYS."""
    with database.reading() as connection:
        return next(iter(_callers(connection.execute(_HOLDER, {"digest": digest}).all(), listed)), None)


def holders(database: Database, listed: Collection[str]) -> list[Caller]:
    """One for each valid key."""
    with database.reading() as connection:
        return _callers(connection.execute(_HOLDERS.where(_NOT_WITHDRAWN)).all(), listed)


def any_issued(database: Database) -> bool:
    """Withdrawn ones count, so that withdrawing the last does not open the service to all."""
    with database.reading() as connection:
        return connection.scalar(_ANY_ISSUED) is not None


def held_by(connection: sa.Connection, user: str) -> Sequence[Row]:
    query = sa.select(api_keys).where(api_keys.c.holder == user, _VALID)
    return connection.execute(query.order_by(api_keys.c.created_at)).all()


def issue(database: Database, actor: str | None, user: Row) -> str:
    key = f"shakeq_{secrets.token_hex(24)}"
    digest = digest_of(key.encode())
    with database.writing() as connection:
        connection.execute(
            sa.insert(api_keys).values(digest=digest, holder=user.id, origin="issued", created_at=database.now)
        )
        events.add(database, connection, "key issued", actor=actor, subject=user.name, key=label_of(digest))
    return key


def withdraw(database: Database, actor: str | None, user: Row, label: str) -> list[str]:
    """For good. With a user's last key go their unfinished jobs, whose ids are returned."""
    with database.writing() as connection:
        digests = {label_of(key.digest): key.digest for key in held_by(connection, user.id)}
        if label not in digests:
            raise UserError(
                f"{user.name} has no key labelled {label[:12]!r}; theirs are {', '.join(digests) or 'none'}"
            )
        connection.execute(sa.update(api_keys).filter_by(digest=digests[label]).values(withdrawn_at=database.now))
        events.add(database, connection, "key withdrawn", actor=actor, subject=user.name, key=label)
    return _cancel_unattended(database, job_rows.c.owner == user.id)


def _cancel_unattended(database: Database, *among: sa.ColumnElement[bool]) -> list[str]:
    """The unfinished jobs of those whose keys are all gone. They can be retried with a new key."""
    has_had = sa.exists().where(api_keys.c.holder == job_rows.c.owner)
    query = sa.select(*job_rows.c["number", "id"]).where(
        job_rows.c.status.in_(UNFINISHED), has_had, ~has_had.where(_VALID), *among
    )
    with database.reading() as connection:
        unattended = connection.execute(query).all()
    for job in unattended:
        jobs.cancel(database, job.number, reason="its owner has no valid key left")
    return [job.id for job in unattended]


def register(database: Database, listed: Collection[str]) -> None:
    """Make a user of each key in SHAKEQ_API_KEYS that has none. It writes only if something has changed."""
    known = origins(database)
    for digest in (digest for digest in listed if known.get(digest, "unlisted") == "unlisted"):
        key = database.insert(api_keys).values(digest=digest, holder=digest, origin="listed", created_at=database.now)
        with database.writing() as connection:
            user = database.insert(users).values(id=digest, name=f"key-{label_of(digest)}")
            connection.execute(user.on_conflict_do_nothing())
            connection.execute(key.on_conflict_do_update(index_elements=["digest"], set_={"origin": "listed"}))


def origins(database: Database) -> dict[str, str]:
    """Of every key that the database knows, by its digest."""
    with database.reading() as connection:
        return {row.digest: row.origin for row in connection.execute(sa.select(api_keys))}


def left_out(database: Database, listed: Collection[str]) -> set[str]:
    """The digests of those that were in SHAKEQ_API_KEYS at the last start, and are not now."""
    with database.reading() as connection:
        query = sa.select(api_keys.c.digest).where(api_keys.c.origin == "listed", _NOT_WITHDRAWN)
        return set(connection.scalars(query)).difference(listed)


def unlist_others(database: Database, listed: Collection[str]) -> None:
    """Note the keys that have been taken out of SHAKEQ_API_KEYS. They work again if they are put back."""
    for digest in left_out(database, listed):
        with database.writing() as connection:
            connection.execute(sa.update(api_keys).where(api_keys.c.digest == digest).values(origin="unlisted"))
            events.add(
                database, connection, "key taken out of SHAKEQ_API_KEYS", level=logging.WARNING, key=label_of(digest)
            )
    _cancel_unattended(database)
