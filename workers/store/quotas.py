"""What a user has waiting and stored, against their quota."""

import sqlalchemy as sa

from workers.quota import UNLIMITED, Quota
from workers.store.schema import HIDDEN, UNFINISHED, job_motions, jobs, motions, uploads, users


class QuotaError(Exception):
    pass


def waiting(connection: sa.Connection, owner: str) -> tuple[int, int]:
    """Unfinished jobs, and their cases that are still to be solved."""
    query = sa.select(sa.func.count(), sa.func.sum(jobs.c.total - jobs.c.done))
    count, cases = connection.execute(query.where(jobs.c.owner == owner, jobs.c.status.in_(UNFINISHED))).one()
    return count, int(cases or 0)


def storage_mb(connection: sa.Connection, owner: str) -> float:
    """Samples count once, however many of the owner's uploads and jobs name them."""
    own = sa.and_(jobs.c.owner == owner, jobs.c.status != HIDDEN)
    held = sa.union(
        sa.select(uploads.c.sha256).where(uploads.c.owner == owner),
        sa.select(job_motions.c.sha256).join(jobs).where(own),
    )
    samples = sa.select(sa.func.sum(sa.func.length(motions.c.samples))).where(motions.c.sha256.in_(held))
    results = sa.select(sa.func.sum(jobs.c.stored_bytes)).where(own)
    return sum(int(connection.scalar(query) or 0) for query in (samples, results)) / 1e6


def of_user(connection: sa.Connection, owner: str, default: Quota) -> Quota:
    own = connection.execute(sa.select(users).where(users.c.id == owner)).mappings().first()
    return Quota(
        **{name: own[name] if own and own[name] is not None else value for name, value in vars(default).items()}
    )


def enforce(connection: sa.Connection, owner: str, default: Quota, *, adds_work: bool) -> None:
    """At the end of the transaction that has added something, which a QuotaError then undoes."""
    quota = of_user(connection, owner, default)
    if quota == UNLIMITED:
        return
    # Two requests at once must not each find room for itself.
    connection.execute(sa.select(users.c.id).where(users.c.id == owner).with_for_update(key_share=True))
    count, cases = waiting(connection, owner) if adds_work else (0, 0)
    later = "wait for a job to end, cancel one, or ask an administrator"
    if adds_work and quota.max_jobs is not None and count > quota.max_jobs:
        raise QuotaError(f"You would have {count:,} unfinished jobs, and your quota is {quota.max_jobs:,}; {later}.")
    if quota.max_cases is not None and cases > quota.max_cases:
        raise QuotaError(
            f"You would have {cases:,} cases to be solved, and your quota is {quota.max_cases:,}; "
            f"split the job, {later}."
        )
    if quota.max_storage_mb is not None and (used := storage_mb(connection, owner)) > quota.max_storage_mb:
        raise QuotaError(
            f"You would have {used:,.1f} MB stored, and your quota is {quota.max_storage_mb:,} MB; "
            "delete jobs or records, or ask an administrator."
        )
