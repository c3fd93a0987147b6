"""A backup of either store is one SQLite file, taken at one moment, and it is restored into either."""

import os
import sqlite3
import tempfile
import uuid
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import sqlalchemy as sa
from sqlalchemy.exc import DBAPIError

from workers.store import events, schema
from workers.store.database import Database, StoreError, sqlite_url

_LARGE_ROWS = ("motions", "job_inputs", "plan_tables")  # of up to many megabytes each
_ROWS_AT_A_TIME, _BYTES_AT_A_TIME = 1000, 2**23
_LOCK_TRIES = 5
# The first names the queue that the workers are listening to, and the second is about the present.
_NOT_RESTORED = ("installation", "workers")


def _copy(table: sa.Table, source: sa.Connection, target: sa.Connection) -> None:
    rows = source.execute(sa.select(table).execution_options(stream_results=True, max_row_buffer=1)).mappings()
    size = 1
    while part := rows.fetchmany(size):
        target.execute(sa.insert(table), list(map(dict, part)))
        largest = max(sum(len(cell) for cell in row.values() if isinstance(cell, str | bytes)) for row in part)
        size = (
            1
            if table.name in _LARGE_ROWS
            else max(1, min(2 * size, _ROWS_AT_A_TIME, _BYTES_AT_A_TIME // (largest + 1)))
        )


def _postgresql_into(database: Database, revision: str, path: Path) -> None:
    with closing(Database(sqlite_url(path))) as copy:
        copy.upgrade(revision)  # a backup taken before an upgrade must leave the database as it is
        with database.reading() as source, copy.writing() as target:
            source.execution_options(isolation_level="REPEATABLE READ", postgresql_readonly=True)
            source.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
            tables = sa.MetaData()
            tables.reflect(target, only=lambda name, _: name != "alembic_version")
            for table in reversed(tables.sorted_tables):  # the migrations have put in a few rows
                target.execute(sa.delete(table))
            for table in tables.sorted_tables:
                _copy(table, source, target)


def _sqlite_into(database: Database, path: Path) -> None:
    """In one step, and so from one snapshot: a backup in parts starts again at every write."""
    assert database.file
    with closing(sqlite3.connect(database.file, timeout=20)) as source, closing(sqlite3.connect(path)) as target:
        source.backup(target)


def _summary(path: Path) -> dict[str, int]:
    """It also checks the file, and leaves it whole without a write-ahead log beside it."""
    with closing(sqlite3.connect(path)) as file:
        file.execute("PRAGMA journal_mode = DELETE")
        if (verdict := file.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise sqlite3.DatabaseError(" ".join(verdict.split()))
        jobs = file.execute("SELECT count(*) FROM jobs WHERE status != ?", [schema.HIDDEN]).fetchone()[0]
        return {"jobs": jobs, "records": file.execute("SELECT count(*) FROM uploads").fetchone()[0]}


def back_up(database: Database, path: Path) -> dict[str, int]:
    """The file appears only once it is whole. Returns how many jobs and records it holds."""
    revision = database.revision()
    if revision is None:
        raise StoreError("the database holds no data of shakeq's; check --data or SHAKEQ_DATABASE_URL")
    if revision > schema.REVISION:
        raise StoreError(f"the database was written by a newer shakeq (format {revision}); back it up with that one")
    try:
        with tempfile.TemporaryDirectory(prefix=".shakeq-", dir=path.parent) as folder:
            partial = Path(folder, "backup")
            if database.file:
                _sqlite_into(database, partial)
            else:
                _postgresql_into(database, revision, partial)
            counts = _summary(partial)
            partial.chmod(0o600)
            with partial.open("r+b") as file:
                os.fsync(file.fileno())
            partial.replace(path)
    except (OSError, sqlite3.Error) as error:
        raise StoreError(
            f"{path}: cannot be written ({getattr(error, 'strerror', error)}); choose another place"
        ) from None
    return counts


@contextmanager
def _opened(path: Path, scratch: Path | None) -> Iterator[tuple[Database, dict[str, int]]]:
    """A copy, brought up to date; the backup itself is never changed."""
    with tempfile.TemporaryDirectory(prefix=".shakeq-", dir=scratch) as folder:
        copy = Path(folder, "backup")
        # A database file that was copied with its log is whole only with that.
        how = "mode=ro" if Path(f"{path}-wal").exists() else "immutable=1"
        try:
            with (
                closing(sqlite3.connect(f"{path.resolve().as_uri()}?{how}", uri=True)) as source,
                closing(sqlite3.connect(copy)) as target,
            ):
                source.backup(target)
            counts = _summary(copy)
        except sqlite3.Error as error:
            raise StoreError(
                f"{path}: is damaged, or is not from `shakeq backup` ({error}); a file of pg_dump's needs pg_restore"
            ) from None
        with closing(Database(sqlite_url(copy))) as saved:
            saved.upgrade()
            yield saved, counts


def _empty(database: Database, connection: sa.Connection, tables: list[sa.Table]) -> None:
    if database.file:
        for table in reversed(tables):
            connection.execute(sa.delete(table))
        return
    connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
    for tries_left in reversed(range(_LOCK_TRIES)):
        try:
            with connection.begin_nested():
                connection.exec_driver_sql(f"TRUNCATE {', '.join(table.name for table in tables)}")
            return
        except DBAPIError as error:  # a deadlock with a worker
            if not tries_left or getattr(error.orig, "sqlstate", "") != "40P01":
                raise


def _resume(database: Database, connection: sa.Connection) -> None:
    """No worker holds any of the restored batches, and new rows must be numbered after the restored ones."""
    batches = schema.batches
    # Or retention would at once delete what the backup was restored for.
    connection.execute(sa.update(schema.jobs).values(imported_at=database.now))
    connection.execute(sa.update(schema.uploads).values(uploaded_at=database.now))
    for batch in connection.scalars(sa.select(batches.c.id).where(batches.c.state != "waiting")).all():
        waiting = {"id": uuid.uuid4().hex, "state": "waiting", "lease": None, "due_at": None, "leased_at": None}
        connection.execute(sa.update(batches).where(batches.c.id == batch).values(waiting))
    for name in () if database.file else ("jobs", "uploads", "events"):
        sequence = f"pg_get_serial_sequence('{name}', 'number')"
        connection.exec_driver_sql(f"SELECT setval({sequence}, greatest(nextval({sequence}), max(number))) FROM {name}")


def _keep_keys(connection: sa.Connection, present: Sequence[sa.RowMapping]) -> None:
    """Going back must neither revive a key that was withdrawn, nor lock out a user who has a newer one."""
    restored_users = set(connection.scalars(sa.select(schema.users.c.id)))
    for key in (key for key in present if key["holder"] in restored_users):
        same = schema.api_keys.c.digest == key["digest"]
        earlier = connection.scalar(sa.delete(schema.api_keys).where(same).returning(schema.api_keys.c.withdrawn_at))
        connection.execute(sa.insert(schema.api_keys), {**key, "withdrawn_at": key["withdrawn_at"] or earlier})


def restore(database: Database, path: Path, *, replace: bool) -> tuple[dict[str, int], list[str]]:
    """In one transaction, so the service may be running. Returns what it holds, and the users that it lacks."""
    tables = [table for table in schema.metadata.sorted_tables if table.name not in _NOT_RESTORED]
    keys = schema.api_keys
    with _opened(path, database.file.parent if database.file else None) as (saved, counts):
        database.upgrade()
        with saved.reading() as source, database.writing() as target:
            in_use = (
                sa.select(schema.jobs),
                sa.select(schema.uploads),
                sa.select(keys).where(keys.c.origin == "issued"),
            )
            if not replace and any(target.execute(query.limit(1)).first() for query in in_use):
                raise StoreError(f"{database.name} already holds jobs, records or users; give --replace to lose those")
            present_keys = target.execute(sa.select(keys)).mappings().all()
            present_users = target.execute(sa.select(schema.users)).all()
            _empty(database, target, tables)
            for table in tables:
                _copy(table, source, target)
            _keep_keys(target, present_keys)
            _resume(database, target)
            lost = [user.name for user in present_users if events.name_of(target, user.id) is None]
            events.add(database, target, "backup restored", file=path.name, jobs=counts["jobs"])
    database.return_space()
    return counts, lost
