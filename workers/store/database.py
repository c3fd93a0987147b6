"""Connections, transactions and upgrades, alike on SQLite and PostgreSQL."""

import os
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any
from urllib.parse import quote

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import ArgumentError, DBAPIError, InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from workers.store import schema

_UPGRADE_LOCK = 0x5348414B45  # any number that no other program on the database uses
_OLDEST_SQLITE = (3, 35)  # the first with RETURNING
_LOCK_WAIT_S = 20
_NO_SUCH_TABLE_OR_COLUMN = ("42P01", "42703")
_NEARLY_FULL = 4 * 2**20
_DISK_FULL = (
    "the disk that holds the database is full; nothing stored is lost, and work goes on by itself once there is room"
)


Row = sa.Row[*tuple[Any, ...]]


class StoreError(Exception):
    """The database cannot be used as it is set up."""


class StoreUnavailableError(StoreError):
    """It may pass; the transaction had no effect, unless its commit went unanswered."""


class StoreFullError(StoreUnavailableError):
    pass


def _prepare_sqlite(connection: Any, _: Any) -> None:
    connection.isolation_level = None  # transactions are begun by hand
    if not connection.execute("PRAGMA page_count").fetchone()[0]:
        connection.execute("PRAGMA auto_vacuum = FULL")  # so that deleting shrinks the file
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON", "journal_size_limit = 16777216"):
        connection.execute(f"PRAGMA {pragma}")


def _prepare_postgresql(connection: Any, _: Any) -> None:
    if (encoding := connection.info.parameter_status("server_encoding")) != "UTF8":
        raise StoreError(
            f"the database is encoded in {encoding}, which cannot be trusted with every name; make one with "
            "`createdb --encoding=UTF8 --template=template0 NAME`, and move any data there with pg_dump and pg_restore"
        )
    # A host that freezes inside a transaction must not hold a job's lock for ever.
    connection.execute("SET idle_in_transaction_session_timeout = '15s'")
    connection.commit()


def sqlite_url(path: Path) -> str:
    return f"sqlite:///{quote(os.fsencode(path))}"


def _engine(url: str) -> sa.Engine:
    try:
        address = sa.make_url(url)
    except (ArgumentError, ValueError):
        address = sa.make_url("unknown://")
    if address.get_backend_name() == "sqlite" and address.database not in (None, "", ":memory:"):
        if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
            raise StoreError(
                f"this Python has SQLite {sqlite3.sqlite_version}, and shakeq needs 3.35 or later; "
                "install a newer Python, or name a PostgreSQL database in SHAKEQ_DATABASE_URL"
            )
        engine = sa.create_engine(address, connect_args={"timeout": _LOCK_WAIT_S}, pool_size=8, max_overflow=64)
        sa.event.listen(engine, "connect", _prepare_sqlite)
    elif address.get_backend_name() in ("postgresql", "postgres"):
        patience = {"connect_timeout": 5, "keepalives_idle": 10, "keepalives_interval": 5, "tcp_user_timeout": 20_000}
        engine = sa.create_engine(
            address.set(drivername="postgresql+psycopg"),
            connect_args=patience | {"client_encoding": "utf8"},
            pool_pre_ping=True,
        )
        sa.event.listen(engine, "connect", _prepare_postgresql, insert=True)
    else:
        raise StoreError("SHAKEQ_DATABASE_URL must be postgresql://USER:PASSWORD@HOST/NAME or sqlite:///FILE")
    return engine


class Database:
    def __init__(self, url: str) -> None:
        self._engine = _engine(url)
        self.file = Path(str(self._engine.url.database)) if self._engine.name == "sqlite" else None
        # Leases are timed by one clock, however the hosts' clocks differ.
        clock = (
            "(julianday('now') - 2440587.5) * 86400" if self.file else "extract(epoch from clock_timestamp())::float8"
        )
        self.now = sa.literal_column(f"({clock})", sa.Double)

    @property
    def name(self) -> str:
        """For messages: without its user, password or options."""
        url = self._engine.url
        return str(self.file or f"the database {url.database} on {url.host or 'this machine'}")

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except (DBAPIError, PoolTimeoutError) as error:
            cause = getattr(error, "orig", error)
            full = getattr(cause, "sqlite_errorname", "") == "SQLITE_FULL" or getattr(cause, "sqlstate", "") == "53100"
            passing = isinstance(error, OperationalError | InterfaceError | PoolTimeoutError)
            passing |= getattr(cause, "sqlstate", "") in _NO_SUCH_TABLE_OR_COLUMN  # as in the middle of a pg_restore
            if full or (passing and self.trouble()):
                raise StoreFullError(_DISK_FULL) from error
            if passing or getattr(error, "connection_invalidated", False):
                raise StoreUnavailableError(f"the database does not answer: {str(cause).splitlines()[0]}") from error
            raise

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        with self.reading() as connection:
            if self.file:
                # Taking the write lock first: SQLite does not wait for it on behalf of a transaction that has read.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection
            connection.commit()

    def insert(self, table: sa.Table) -> sqlite.Insert | postgresql.Insert:
        """An INSERT that can say what to do on conflict."""
        return sqlite.insert(table) if self.file else postgresql.insert(table)

    def trouble(self) -> str | None:
        """What can be seen to stop writes, without writing."""
        full = self.file and self.file.parent.is_dir() and shutil.disk_usage(self.file.parent).free < _NEARLY_FULL
        return _DISK_FULL if full else None

    def return_space(self) -> None:
        """After a deletion. PostgreSQL's autovacuum needs no telling."""
        if self.file:
            with self.reading() as connection:
                # Truncating keeps every writer out while it waits for readers, so it must hardly wait.
                connection.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)")
                connection.exec_driver_sql("PRAGMA busy_timeout = 50")
                try:
                    connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")
                finally:
                    connection.exec_driver_sql(f"PRAGMA busy_timeout = {1000 * _LOCK_WAIT_S}")

    @contextmanager
    def writing_a_part(self) -> Iterator[sa.Connection]:
        """One of many transactions in a row. SQLite keeps no queue of writers, so it leaves them a gap."""
        started = time.monotonic()
        with self.writing() as connection:
            yield connection
        if self.file:
            time.sleep(min((time.monotonic() - started) / 2, 0.11))

    @cached_property
    def installation(self) -> str:
        with self.reading() as connection:
            return str(connection.execute(sa.select(schema.installation.c.id)).scalar_one())

    def revision(self) -> str | None:
        with self.reading() as connection:
            if not sa.inspect(connection).has_table("alembic_version"):
                return None
            return connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()

    def upgrade(self, to: str = schema.REVISION) -> None:
        """Bring the tables up to date, in one transaction. Any number of processes may try at once."""
        try:
            revision = self.revision()
        except DBAPIError as error:
            raise StoreError(f"the database cannot be read ({error.orig}); restore it from a backup") from None
        if revision == to:
            return
        if revision and revision > schema.REVISION:
            raise StoreError(f"the database was written by a newer shakeq (format {revision}); upgrade shakeq here")
        # Imported here, since it is slow and most starts have nothing to upgrade.
        from alembic import command, config

        with self.writing() as connection:
            if not self.file:
                connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_UPGRADE_LOCK)))
            setup = config.Config(attributes={"connection": connection})
            setup.set_main_option("script_location", str(Path(__file__).with_name("migrations")).replace("%", "%%"))
            command.upgrade(setup, to)

    def close(self) -> None:
        self._engine.dispose()
