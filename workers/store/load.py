"""How much work there is, and how many workers to do it."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import sqlalchemy as sa

from workers.store import presence
from workers.store.database import Database
from workers.store.schema import HIDDEN, UNFINISHED, batches, jobs


class Backlog(NamedTuple):
    owner: str
    solver_version: str
    seconds: float  # of one core


class UnderWay(NamedTuple):
    job: int
    expected_s: float
    elapsed_s: float | None  # None while it is queued

    @property
    def left_s(self) -> float:
        """One that is overdue is given as long again as it has overrun."""
        return abs(self.expected_s - (self.elapsed_s or 0.0))


@dataclass(frozen=True)
class Load:
    slots: dict[str, int] = field(default_factory=dict)  # by solver version
    backlog: dict[int, Backlog] = field(default_factory=dict)  # by unfinished job
    under_way: list[UnderWay] = field(default_factory=list)  # in the order of their jobs' turns

    def _wait(self, solver_version: str, job: int | None) -> float:
        """For a slot: a running batch is never set aside, and those queued earlier go first."""
        alike = [each for each in self.under_way if self.backlog[each.job].solver_version == solver_version]
        running = [each for each in alike if each.elapsed_s is not None]
        if len(running) < self.slots[solver_version] or any(each.job == job for each in running):
            return 0.0
        free_in = [each.left_s for each in running]
        for each in alike:
            if each.job == job:
                break
            if each.elapsed_s is None:
                free_in[free_in.index(min(free_in))] += each.expected_s
        return min(free_in)

    def eta(
        self, owner: str, solver_version: str, cases: int, seconds_per_case: float, job: int | None = None
    ) -> float | None:
        """Users take turns, and so do one user's jobs; each delays another by the lesser of their two remainders."""
        slots = self.slots.get(solver_version)
        if not slots:
            return None
        alone, by_owner = cases * seconds_per_case, defaultdict[str, float](float)
        for number, other in self.backlog.items():
            if number != job and other.solver_version == solver_version:
                by_owner[other.owner] += min(alone, other.seconds) if other.owner == owner else other.seconds
        own = alone + by_owner.pop(owner, 0.0)
        shared = own + sum(min(own, seconds) for seconds in by_owner.values())
        return round(self._wait(solver_version, job) + max(shared / slots, seconds_per_case), 2)


@lru_cache(maxsize=4)
def _unfinished(database: Database) -> sa.Select[*tuple[Any, ...]]:
    """Each with its batches under way. Every poll asks, and building the query costs more than running it."""
    left = (jobs.c.total - jobs.c.done) * jobs.c.seconds_per_case
    expected = (batches.c.stop - batches.c.first) * jobs.c.seconds_per_case
    query = sa.select(*jobs.c["number", "owner", "solver_version"], left, expected, database.now - batches.c.leased_at)
    query = query.outerjoin(batches, sa.and_(batches.c.job == jobs.c.number, batches.c.state != "waiting"))
    return query.where(jobs.c.status.in_(UNFINISHED)).order_by(jobs.c.served_at)


def current_load(database: Database) -> Load:
    with database.reading() as connection:
        rows = connection.execute(_unfinished(database)).all()
        return Load(
            presence.live_slots(database, connection),
            {row[0]: Backlog(*row[1:4]) for row in rows},
            [UnderWay(row[0], row[4], row[5]) for row in rows if row[4] is not None],
        )


def totals_by_status(database: Database) -> dict[str, dict[str, int]]:
    sums = [sa.func.sum(jobs.c[name]).label(name) for name in ("total", "done", "failed", "cached")]
    query = (
        sa.select(jobs.c.status, sa.func.count().label("jobs"), *sums)
        .where(jobs.c.status != HIDDEN)
        .group_by(jobs.c.status)
    )
    with database.reading() as connection:
        return {
            row["status"]: {name: int(row[name]) for name in row if name != "status"}
            for row in connection.execute(query).mappings()
        }
