"""Sharing the workers between users, and telling them how long they will wait."""

import random
from collections import Counter

import pytest
import sqlalchemy as sa

from tests.workers.jobs import current, ok, stored_job
from workers.store import batches, presence, schema
from workers.store.load import Backlog, Load, UnderWay, current_load
from workers.store.results import encode
from workers.store.turns import Contender, shared_out
from workers.version import SOLVER_VERSION

MANY = {"scales": list(range(1, 201))}


def sent(database):
    return [batch for _, released in batches.release_of(database, batches.starved_jobs(database)) for batch in released]


def solve_next(database, queue):
    lease = batches.claim(database, queue.pop(0), SOLVER_VERSION, 60)
    queue += batches.finish(database, lease, [encode(ok(case)) for case in lease.cases], 0.1 * len(lease.cases))
    return lease


def test_one_case_waits_behind_a_batch_for_each_slot_however_many_jobs_another_user_has(database):
    presence.announce(database, "here", SOLVER_VERSION, 2, 60)
    theirs = [stored_job(database, 1, "ann", **MANY) for _ in range(40)]
    queue = sent(database)
    mine = stored_job(database, 1, "bob", foundations=[{"name": "fixed", "type": "fixed"}])
    queue += sent(database)
    assert [solve_next(database, queue).owner for _ in range(3)] == ["ann", "ann", "bob"]
    assert current(database, mine).status == "succeeded"
    for _ in range(38):
        solve_next(database, queue)
    assert all(current(database, job).done for job in theirs)  # and her own jobs take turns


def test_users_get_equal_numbers_of_batches(database):
    presence.announce(database, "here", SOLVER_VERSION, 4, 60)
    for owner in ["ann"] * 9 + ["bob"]:
        stored_job(database, 3, owner, **MANY)
    queue = sent(database)
    assert Counter(solve_next(database, queue).owner for _ in range(40)) == {"ann": 20, "bob": 20}


@pytest.mark.parametrize("seed", range(30))
def test_no_slot_is_left_idle_and_no_user_is_left_out(seed):
    chance = random.Random(seed)
    slots = chance.randint(1, 30)
    jobs = {
        job: Contender(job, chance.choice("abcd"), "v", chance.random(), 1.0, 0, chance.choice([1, 3, 1000]))
        for job in range(chance.randint(1, 12))
    }
    while due := shared_out(slots, jobs.values()):
        for job, count in due.items():
            jobs[job] = jobs[job]._replace(under_way=jobs[job].under_way + count, waiting=jobs[job].waiting - count)
    held = Counter()
    for job in jobs.values():
        held[job.owner] += job.under_way
    wanting = {job.owner for job in jobs.values() if job.waiting}
    assert min(job.waiting for job in jobs.values()) >= 0 and min(held.values()) >= 1
    assert held.total() < slots + 2 * len(held) and (held.total() >= slots or not wanting)
    assert all(held[owner] >= max(held.values()) - 1 for owner in wanting)


def test_the_estimate_goes_by_users():
    backlog = {job: Backlog("ann", "v", 1000.0) for job in range(40)}
    assert Load({"v": 2}, backlog).eta("bob", "v", 100, 1.0) == 100
    assert Load({"v": 2}, backlog).eta("ann", "v", 100, 1.0) == 41 * 100 / 2
    assert Load({"v": 2, "w": 2}, backlog).eta("bob", "w", 100, 1.0) == 50
    busy = [UnderWay(0, 60.0, 10.0), UnderWay(1, 60.0, 30.0), UnderWay(2, 60.0, None)]
    assert Load({"v": 2}, backlog, busy[:2]).eta("bob", "v", 1, 0.05) == 30.05
    assert Load({"v": 2}, backlog, busy).eta("bob", "v", 1, 0.05) == 50.05


def test_the_estimate_counts_the_long_case_that_holds_the_only_slot(database):
    presence.announce(database, "here", SOLVER_VERSION, 1, 60)
    stored_job(database, 1, "ann")
    with database.writing() as connection:
        connection.execute(sa.update(schema.jobs).values(seconds_per_case=600))
    batches.claim(database, sent(database)[0], SOLVER_VERSION, 60)
    assert current_load(database).eta("bob", SOLVER_VERSION, 1, 0.05) == pytest.approx(600, abs=30)
