"""Users and their teams. Those who share a team see one another's records and jobs."""

import re
import uuid
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from workers.store import events
from workers.store.database import Database, Row
from workers.store.schema import memberships, users

NAME = r"^[^\W_][\w.@-]{0,63}$"  # of a user or a team
ONESELF = "me"  # stands for the caller's own name
_OWN, _OTHER = memberships.alias(), memberships.alias()
_TEAMMATES = sa.select(_OTHER.c.member).join(_OWN, _OWN.c.team == _OTHER.c.team)
_NAMES = sa.select(*users.c["id", "name"]).where(users.c.id.in_(sa.bindparam("ids", expanding=True)))


class UserError(Exception):
    """A change to a user or a key cannot be made."""


@dataclass(frozen=True)
class Caller:
    id: str
    name: str
    is_admin: bool = False
    key: str | None = None  # the digest of the one that the request came with


def seen_by(user: str, owner: sa.ColumnElement[str]) -> sa.ColumnElement[bool]:
    return sa.or_(owner == user, owner.in_(_TEAMMATES.where(_OWN.c.member == user)))


def names(connection: sa.Connection, ids: Collection[str]) -> dict[str, str]:
    return {row.id: row.name for row in connection.execute(_NAMES, {"ids": list(ids)})}


def named(database: Database, name: str) -> Row | None:
    if not re.fullmatch(NAME, name):
        return None
    with database.reading() as connection:
        return connection.execute(sa.select(users).where(users.c.name == name)).first()


def everyone(database: Database) -> Sequence[Row]:
    with database.reading() as connection:
        return connection.execute(sa.select(users).order_by(users.c.name)).all()


def teams_of(connection: sa.Connection, user: str) -> list[str]:
    return sorted(connection.scalars(sa.select(memberships.c.team).where(memberships.c.member == user)))


def _check_name(name: str) -> None:
    if not re.fullmatch(NAME, name) or name == ONESELF:
        raise UserError(
            f"{name[:80]!r} cannot be a name; use up to 64 letters, digits and . @ _ -, and not {ONESELF!r}"
        )


def _check_free(connection: sa.Connection, name: str, user: str) -> None:
    _check_name(name)
    others = connection.scalars(sa.select(users.c.name).where(users.c.id != user))
    if name.casefold() in map(str.casefold, others) or re.fullmatch("key-[0-9a-f]{10}", name):
        raise UserError(f"the name {name!r} is taken; choose another")


def _apply(connection: sa.Connection, user: str, changes: Mapping[str, Any]) -> Row:
    columns: dict[str, Any] = {
        name: int(value) if isinstance(value, bool) else value for name, value in changes.items()
    }
    if (teams := columns.pop("teams", None)) is not None:
        connection.execute(sa.delete(memberships).where(memberships.c.member == user))
        for team in set(teams):
            _check_name(team)
            connection.execute(sa.insert(memberships).values(member=user, team=team))
    if columns:
        connection.execute(sa.update(users).where(users.c.id == user).values(columns))
    return connection.execute(sa.select(users).where(users.c.id == user)).one()


def add(database: Database, actor: str | None, name: str, settings: Mapping[str, Any]) -> Row:
    """`settings` are as the changes of `change`."""
    user = uuid.uuid4().hex
    with database.writing() as connection:
        _check_free(connection, name, user)
        new = database.insert(users).values(id=user, name=name).on_conflict_do_nothing()
        if connection.scalar(new.returning(users.c.id)) is None:
            raise UserError(f"the name {name!r} is taken; choose another")
        row = _apply(connection, user, settings)
        events.add(database, connection, "user added", actor=actor, subject=name, **settings)
        return row


def change(database: Database, actor: str | None, user: Row, changes: Mapping[str, Any]) -> Row:
    """Of `name`, `is_admin`, `teams` and the quotas."""
    with database.writing() as connection:
        if changes.get("name", user.name) != user.name:
            _check_free(connection, changes["name"], user.id)
        row = _apply(connection, user.id, changes)
        events.add(database, connection, "user changed", actor=actor, subject=user.name, changes=dict(changes))
        return row
