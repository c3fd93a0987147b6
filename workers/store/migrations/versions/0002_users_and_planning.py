"""Users, keys, teams and the log of events; and what a worker needs to plan a job by itself."""

import hashlib
import json
import time
from typing import Any

import numpy as np
import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_NEW_COLUMNS: dict[str, list[tuple[str, type[sa.types.TypeEngine[Any]], str | None]]] = {
    "uploads": [("uploaded_at", sa.Double, None)],
    "jobs": [
        ("planned", sa.Integer, "1"),
        ("faults", sa.Text, None),
        ("served_at", sa.Double, None),
        ("stored_bytes", sa.BigInteger, "0"),
        ("imported_at", sa.Double, None),
    ],
    "job_inputs": [("uploads", sa.Text, "{}")],
    "batches": [("leased_at", sa.Double, None)],
}
_SIZES = """UPDATE jobs SET stored_bytes =
    (SELECT coalesce(sum(length(cells) + length(details)), 0) FROM results WHERE job = jobs.number)
    + (SELECT coalesce(sum(length(content)), 0) FROM plan_tables WHERE job = jobs.number)
    + (SELECT coalesce(sum(length(document)), 0) FROM job_inputs WHERE job = jobs.number)"""


def _run(statement: str, **values: Any) -> Any:
    return op.get_bind().execute(sa.text(statement), values)


def _create_tables() -> None:
    op.create_table(
        "users",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("is_admin", sa.Integer, nullable=False, server_default="0"),
        sa.Column("max_jobs", sa.Integer),
        sa.Column("max_cases", sa.BigInteger),
        sa.Column("max_storage_mb", sa.BigInteger),
        sa.UniqueConstraint("name", name="uq_users_name"),
    )
    op.create_table(
        "api_keys",
        sa.Column("digest", sa.Text, primary_key=True),
        sa.Column("holder", sa.Text, sa.ForeignKey("users.id"), nullable=False, index=True),
        sa.Column("origin", sa.Text, nullable=False),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("withdrawn_at", sa.Double),
    )
    op.create_table(
        "memberships",
        sa.Column("member", sa.Text, sa.ForeignKey("users.id"), primary_key=True),
        sa.Column("team", sa.Text, primary_key=True, index=True),
    )
    op.create_table(
        "events",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
        sa.Column("at", sa.Double, nullable=False),
        sa.Column("actor", sa.Text, index=True),
        sa.Column("job", sa.Text, index=True),
        sa.Column("event", sa.Text, nullable=False),
        sa.Column("facts", sa.Text, nullable=False),
        sqlite_autoincrement=True,
    )


def _make_users_of_owners() -> None:
    _run("INSERT INTO users (id, name) VALUES ('', 'local')")
    for owner in set(_run("SELECT owner FROM jobs UNION SELECT owner FROM uploads").scalars()) - {""}:
        name = f"key-{hashlib.sha256(owner.encode()).hexdigest()[:10]}"
        _run("INSERT INTO users (id, name) VALUES (:owner, :name)", owner=owner, name=name)
        _run(
            "INSERT INTO api_keys (digest, holder, origin, created_at) VALUES (:owner, :owner, 'listed', :now)",
            owner=owner,
            now=time.time(),
        )


def _rebuilt(use: dict[str, Any], row: dict[str, Any]) -> dict[str, Any]:
    """The description of an upload that is gone, from the job's entry and its row of the table `records`."""
    motion = _run("SELECT dt, samples FROM motions WHERE sha256 = :digest", digest=row["sha256"]).one()
    samples = np.frombuffer(motion.samples, "<f8")
    return {
        **{name: row[name] for name in ("file", "component", "units", "sha256")},
        "id": use["id"],
        "name": row["record"],
        "channel": use["channel"] if isinstance(use.get("channel"), int) else 0,
        "npts": samples.size,
        "dt_s": motion.dt,
        "pga_m_s2": float(np.abs(samples).max()),
        "warnings": [row["warnings"]] if row["warnings"] else [],
    }


def _uploads_of(job: int, owner: str, table: dict[str, Any]) -> dict[str, dict[str, Any]]:
    document = json.loads(_run("SELECT document FROM job_inputs WHERE job = :job", job=job).scalar_one())
    rows = (dict(zip(table["columns"], cells, strict=True)) for cells in table["rows"])
    uploads: dict[str, dict[str, Any]] = {}
    for entry in document["records"]:
        for use in (entry["x"], entry["y"]) if entry.get("x") else (entry,):
            row = next(rows)
            query = "SELECT description FROM uploads WHERE owner = :owner AND id = :id"
            if kept := _run(query, owner=owner, id=use["id"]).scalar():
                uploads[use["id"]] = json.loads(kept)
                continue
            upload = uploads.setdefault(use["id"], _rebuilt(use, row))
            if isinstance(use.get("channel"), int):
                upload["channel"] = use["channel"]
            if not entry.get("name") and use is not entry.get("y"):  # it is named after this upload
                upload["name"] = row["record"]
    return uploads


def upgrade() -> None:
    for table, columns in _NEW_COLUMNS.items():
        for name, kind, default in columns:
            op.add_column(table, sa.Column(name, kind, nullable=default is None, server_default=default))
    _create_tables()
    _make_users_of_owners()
    _run("UPDATE uploads SET uploaded_at = :now", now=time.time())
    _run(_SIZES)
    for job, owner in _run("SELECT number, owner FROM jobs").all():
        if content := _run("SELECT content FROM plan_tables WHERE job = :job AND name = 'records'", job=job).scalar():
            uploads = json.dumps(_uploads_of(job, owner, json.loads(content)))
            _run("UPDATE job_inputs SET uploads = :uploads WHERE job = :job", uploads=uploads, job=job)
