"""Which workers are alive. Each process says so at intervals, and silence counts as death."""

from functools import lru_cache
from typing import Any

import sqlalchemy as sa

from workers.store.database import Database
from workers.store.schema import workers


def announce(database: Database, worker: str, solver_version: str, slots: int, seconds: float) -> None:
    alive = {"alive_until": database.now + seconds}
    row = database.insert(workers).values(id=worker, solver_version=solver_version, slots=slots, **alive)
    with database.writing() as connection:
        connection.execute(row.on_conflict_do_update(index_elements=["id"], set_=alive))
        connection.execute(sa.delete(workers).where(workers.c.alive_until < database.now - 3600))


def forget(database: Database, worker: str | None = None) -> None:
    """One worker or all of them; any that lives says so again."""
    with database.writing() as connection:
        connection.execute(sa.delete(workers).where(sa.true() if worker is None else workers.c.id == worker))


@lru_cache(maxsize=4)
def _slots(database: Database) -> sa.Select[*tuple[Any, ...]]:
    query = sa.select(workers.c.solver_version, sa.func.sum(workers.c.slots))
    return query.where(workers.c.alive_until > database.now).group_by(workers.c.solver_version)


def live_slots(database: Database, connection: sa.Connection) -> dict[str, int]:
    """How many cases can be solved at once, by solver version."""
    return {row[0]: int(row[1]) for row in connection.execute(_slots(database))}
