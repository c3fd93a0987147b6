"""The log of who did what, and of what befell each job. An event is stored with the change that it tells of."""

import json
import logging
from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from workers.store.database import Database, Row
from workers.store.schema import events, users

log = logging.getLogger(__name__)


def name_of(connection: sa.Connection, user: str | None) -> str | None:
    return None if user is None else connection.scalar(sa.select(users.c.name).where(users.c.id == user))


def add(
    database: Database,
    connection: sa.Connection,
    event: str,
    *,
    actor: str | None = None,
    job: str | None = None,
    level: int = logging.INFO,
    **facts: Any,
) -> None:
    """`actor` and `job` are ids. It goes to this process's log too."""
    row = {"actor": actor, "job": job, "event": event, "facts": json.dumps(facts)}
    connection.execute(sa.insert(events).values(at=database.now), row)
    if log.isEnabledFor(level):
        named = {"user": name_of(connection, actor), "job": job}
        log.log(level, event, extra={name: value for name, value in named.items() if value} | facts)


def page(database: Database, before: int | None, limit: int, **match: str) -> Sequence[Row]:
    """Newest first, each with its actor's name as `user`."""
    query = sa.select(events, users.c.name.label("user")).outerjoin(users, users.c.id == events.c.actor)
    query = query.where(*(events.c[column] == value for column, value in match.items()))
    if before is not None:
        query = query.where(events.c.number < before)
    with database.reading() as connection:
        return connection.execute(query.order_by(events.c.number.desc()).limit(limit)).all()
