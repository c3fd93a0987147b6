"""The tables as they are now. A change here needs a migration, and `REVISION` moved to it."""

from sqlalchemy import (
    BigInteger,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
)

REVISION = "0002"

UNFINISHED = ("queued", "running")
HIDDEN = "hidden"  # the status of a job while it is deleted or imported, which takes many transactions

metadata = MetaData()
# SQLite numbers rows only in a column of type INTEGER.
_Number = BigInteger().with_variant(Integer, "sqlite")

# One row. Its id names the queue, so that two services can share a broker.
installation = Table("installation", metadata, Column("id", Text, primary_key=True))

motions = Table(
    "motions",
    metadata,
    Column("sha256", Text, primary_key=True),
    Column("dt", Double, nullable=False),
    Column("samples", LargeBinary, nullable=False),  # little-endian doubles, m/s²
)

uploads = Table(
    "uploads",
    metadata,
    Column("number", _Number, primary_key=True),
    Column("owner", Text, nullable=False),
    Column("id", Text, nullable=False),
    Column("sha256", ForeignKey("motions.sha256"), nullable=False, index=True),
    Column("description", Text, nullable=False),  # JSON
    Column("uploaded_at", Double),
    UniqueConstraint("owner", "id", name="uq_uploads_id"),
    sqlite_autoincrement=True,
)

# What a status poll reads, so nothing here grows with the job. Times are seconds since 1970 on the database's clock.
jobs = Table(
    "jobs",
    metadata,
    Column("number", _Number, primary_key=True),
    Column("id", Text, nullable=False),
    Column("owner", Text, nullable=False),
    Column("idempotency_key", Text),
    Column("name", Text, nullable=False),
    Column("analysis", Text, nullable=False),
    Column("solver_version", Text, nullable=False),
    Column("status", Text, nullable=False, index=True),
    Column("reopened", Integer, nullable=False),  # how often stored results were taken back
    Column("total", Integer, nullable=False),
    Column("done", Integer, nullable=False),
    Column("failed", Integer, nullable=False),
    Column("cached", Integer, nullable=False),
    Column("seconds_per_case", Double, nullable=False),
    Column("warnings", Text, nullable=False),  # JSON
    Column("tables", Text, nullable=False),  # JSON: their names
    Column("created_at", Double, nullable=False),
    Column("started_at", Double),
    Column("finished_at", Double),  # of a hidden job: when what is left of it may be removed
    Column("planned", Integer, nullable=False, server_default="1"),  # 0 while that is left to a worker
    Column("faults", Text),  # JSON: why a worker could not plan it
    Column("served_at", Double),  # when it last had a turn
    Column("stored_bytes", BigInteger, nullable=False, server_default="0"),  # without its records
    Column("imported_at", Double),  # or restored
    UniqueConstraint("id", name="uq_jobs_id"),
    UniqueConstraint("owner", "idempotency_key", name="uq_jobs_idempotency_key"),
    Index("ix_jobs_owner", "owner", "number"),
    sqlite_autoincrement=True,
)

job_inputs = Table(
    "job_inputs",
    metadata,
    Column("job", ForeignKey("jobs.number", ondelete="CASCADE"), primary_key=True),
    Column("axes", Text, nullable=False),  # JSON; results are read with this alone, never by parsing an old job again
    Column("records", Text, nullable=False),  # JSON
    Column("factors", Text, nullable=False),  # JSON
    Column("document", Text, nullable=False),  # exactly as submitted
    Column("uploads", Text, nullable=False, server_default="{}"),  # JSON: by id, since they may be deleted
)

plan_tables = Table(
    "plan_tables",
    metadata,
    Column("job", ForeignKey("jobs.number", ondelete="CASCADE"), primary_key=True),
    Column("name", Text, primary_key=True),
    Column("content", Text, nullable=False),  # JSON: columns and rows
)

job_motions = Table(
    "job_motions",
    metadata,
    Column("job", ForeignKey("jobs.number", ondelete="CASCADE"), primary_key=True),
    Column("sha256", ForeignKey("motions.sha256"), primary_key=True, index=True),
)

# Every case without a result lies in exactly one batch of an unfinished job, once that is planned.
batches = Table(
    "batches",
    metadata,
    Column("id", Text, primary_key=True),
    Column("job", ForeignKey("jobs.number", ondelete="CASCADE"), nullable=False),
    Column("first", Integer, nullable=False),
    Column("stop", Integer, nullable=False),
    Column("state", Text, nullable=False),  # waiting, queued or leased
    Column("attempts", Integer, nullable=False),  # leases that ran out
    Column("lease", Text),
    Column("due_at", Double),  # when a lease runs out, or a queued batch is looked for in the broker
    Column("leased_at", Double),
    Index("ix_batches_job", "job", "state", "first"),
    Index("ix_batches_due_at", "due_at"),
)

results = Table(
    "results",
    metadata,
    Column("job", ForeignKey("jobs.number", ondelete="CASCADE"), primary_key=True),
    Column("case_index", Integer, primary_key=True),
    Column("status", Text, nullable=False),
    Column("cached", Integer, nullable=False),
    Column("cache_key", LargeBinary, index=True),  # only of results worth reusing
    Column("message", Text),
    Column("cells", Text, nullable=False),  # JSON: the row of `cases`
    Column("details", Text, nullable=False),  # JSON: the other tables, by column
)

workers = Table(
    "workers",
    metadata,
    Column("id", Text, primary_key=True),
    Column("solver_version", Text, nullable=False),
    Column("slots", Integer, nullable=False),
    Column("alive_until", Double, nullable=False),
)

# An id is what `owner` holds elsewhere. It is empty for work done without keys, and for a key of SHAKEQ_API_KEYS it is
# that key's digest; so it never leaves the server.
users = Table(
    "users",
    metadata,
    Column("id", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("is_admin", Integer, nullable=False, server_default="0"),
    Column("max_jobs", Integer),  # these three are null for the service's default
    Column("max_cases", BigInteger),
    Column("max_storage_mb", BigInteger),
    UniqueConstraint("name", name="uq_users_name"),
)

api_keys = Table(
    "api_keys",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("holder", ForeignKey("users.id"), nullable=False, index=True),
    Column("origin", Text, nullable=False),  # issued; listed, in SHAKEQ_API_KEYS; or unlisted, no longer there
    Column("created_at", Double, nullable=False),
    Column("withdrawn_at", Double),
)

memberships = Table(
    "memberships",
    metadata,
    Column("member", ForeignKey("users.id"), primary_key=True),
    Column("team", Text, primary_key=True, index=True),
)

# What users did outlives the job that they did it to.
events = Table(
    "events",
    metadata,
    Column("number", _Number, primary_key=True),
    Column("at", Double, nullable=False),
    Column("actor", Text, index=True),  # a user's id; null for the service itself
    Column("job", Text, index=True),  # its id
    Column("event", Text, nullable=False),
    Column("facts", Text, nullable=False),  # JSON
    sqlite_autoincrement=True,
)
