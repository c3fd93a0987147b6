"""Whose batches go next. The workers' slots are shared equally between users, and a user's share between their jobs."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import sqlalchemy as sa

from workers.store import presence
from workers.store.database import Database
from workers.store.schema import batches, jobs


class Contender(NamedTuple):
    job: int
    owner: str
    solver_version: str
    served_at: float
    seconds_left: float
    under_way: int  # batches
    waiting: int  # cases


_IS_WAITING = batches.c.state == "waiting"
_CONTENDERS = (
    sa.select(
        *jobs.c["number", "owner", "solver_version"],
        sa.func.coalesce(jobs.c.served_at, 0.0),
        (jobs.c.total - jobs.c.done) * jobs.c.seconds_per_case,
        sa.func.sum(sa.case((_IS_WAITING, 0), else_=1)),
        sa.func.sum(sa.case((_IS_WAITING, batches.c.stop - batches.c.first), else_=0)),
    )
    .join_from(batches, jobs)
    .group_by(jobs.c.number)
)


def _among_own_jobs(room: int, own: list[Contender]) -> Iterator[int]:
    """A job for each batch: the one with the fewest under way, then the longest unserved, then the shortest."""
    line = [(each.under_way, each.served_at, each.seconds_left, each.job, each.waiting) for each in own if each.waiting]
    heapq.heapify(line)
    for _ in range(room):
        if not line:
            return
        under_way, served_at, seconds, job, waiting = heapq.heappop(line)
        yield job
        if waiting > 1:
            heapq.heappush(line, (under_way + 1, served_at, seconds, job, waiting - 1))


def shared_out(slots: int, contenders: Iterable[Contender]) -> dict[int, int]:
    """How many more batches each job may have now. Every user has at least one, which is then next in the queue."""
    by_owner: dict[str, list[Contender]] = defaultdict(list)
    for each in contenders:
        by_owner[each.owner].append(each)
    held = {owner: sum(each.under_way for each in own) for owner, own in by_owner.items()}
    wanting = [owner for owner, own in by_owner.items() if any(each.waiting for each in own)]
    left = slots - sum(held.values()) + sum(held[owner] for owner in wanting)  # by those who want no more
    due: dict[int, int] = defaultdict(int)
    for owner in sorted(wanting, key=held.__getitem__):
        share = max(1, math.ceil(left / len(wanting)))
        for job in _among_own_jobs(share - held[owner], by_owner[owner]):
            due[job] += 1
    return dict(due)


def due(database: Database, connection: sa.Connection, solver_version: str | None = None) -> tuple[dict[int, int], int]:
    """`shared_out` of one solver version, with its slots; or of every version."""
    slots, found = presence.live_slots(database, connection), dict[int, int]()
    contenders = [Contender._make(row) for row in connection.execute(_CONTENDERS)]
    for version in [solver_version] if solver_version else {each.solver_version for each in contenders}:
        found |= shared_out(slots.get(version, 1), (each for each in contenders if each.solver_version == version))
    return found, slots.get(solver_version or "", 1)
