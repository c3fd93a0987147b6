"""The store, on SQLite and on PostgreSQL."""

import json
import random
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from dynamics.analyses.shared.definition import Outcome
from records import processing
from tests import samples
from tests.needs import ROOT
from tests.records.reading import read
from tests.workers.jobs import claimed, current, ok, released, rows, stored_job, work_off
from workers.jobs.submission import submit
from workers.queue.planning import plan_and_store
from workers.queue.reconciler import reconcile
from workers.store import batches, jobs, presence, records, removal, results, schema
from workers.store.database import Database, StoreError, StoreFullError
from workers.store.results import encode
from workers.tables.catalogue import open_table
from workers.version import SOLVER_VERSION

MANY = {"scales": list(range(1, 201))}


def count(database, table):
    with database.reading() as connection:
        return connection.scalar(sa.select(sa.func.count()).select_from(table))


def change(database, table, **values):
    with database.writing() as connection:
        connection.execute(sa.update(table).values(values))


def drifts(database, job):
    return [row["peak_drift_ratio"] for row in rows(database, job)]


class ListBroker:
    def __init__(self):
        self.queue = []

    def send(self, _, ids):
        self.queue += ids

    def holding(self, _):
        return set(self.queue)


def test_the_migrations_build_the_declared_tables_even_if_all_try_at_once(database_url):
    def upgrade(_):
        with closing(Database(database_url)) as database:
            database.upgrade()
            return database.installation

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(upgrade, range(4)))) == 1
    with closing(Database(database_url)) as database, database.reading() as connection:
        context = MigrationContext.configure(connection)
        assert context.get_current_revision() == schema.REVISION
        assert compare_metadata(context, schema.metadata) == []


def test_a_newer_database_is_refused(database):
    with database.writing() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(StoreError, match="newer shakeq"):
        database.upgrade()


def test_records_are_stored_once_and_come_back_exactly(database):
    record = read(samples.quake(1), "a.AT2")
    for owner in ("ann", "bob", "bob"):
        records.add(database, owner, [record, read(samples.quake(1), "b.AT2")])
    assert (count(database, schema.motions), count(database, schema.uploads)) == (1, 4)
    assert (records.motion(database, record.digest()).samples == record.samples).all()


def test_a_job_of_any_size_starts_as_one_row_and_releases_one_batch_a_slot(database):
    job = stored_job(database, scales=list(range(1, 50_001)))
    assert (job.total, count(database, schema.batches)) == (450_000, 1)
    presence.announce(database, "here", SOLVER_VERSION, 3, 60)
    presence.announce(database, "dead", SOLVER_VERSION, 5, -1)
    presence.announce(database, "old", "other", 7, 60)
    assert (len(released(database, job)), released(database, job)) == (3, [])


def test_a_batch_is_claimed_once_and_finished_once(database):
    job = stored_job(database)
    (batch,) = released(database, job)
    assert batches.claim(database, batch, "other", 60) is None
    lease = batches.claim(database, batch, SOLVER_VERSION, 60)
    assert batches.claim(database, batch, SOLVER_VERSION, 60) is None
    for _ in range(2):
        batches.finish(database, lease, [encode(ok(case)) for case in lease.cases], 1.0)
    assert (current(database, job).status, current(database, job).done) == ("succeeded", 9)
    assert drifts(database, job) == list(range(9))


def test_results_of_a_lost_lease_are_not_taken(database):
    job = stored_job(database)
    late = claimed(database, job, seconds=-1)
    batches.take_back(database, job.number, late.batch)
    assert not batches.still_held(database, late)
    work_off(database, batches.finish(database, late, [encode(ok(-1))] * 9, 1.0))
    assert drifts(database, job) == list(range(9))


def test_a_renewed_lease_is_not_taken_back(database):
    job = stored_job(database)
    lease = claimed(database, job, seconds=-1)
    batches.renew(database, lease, 60)
    batches.take_back(database, job.number, lease.batch)
    assert batches.still_held(database, lease)


@pytest.mark.parametrize("seed", range(3))
def test_each_case_gets_one_result_under_random_mishaps(database, seed):
    """Four threads lose, repeat and half finish batches, and let leases run out."""
    job, broker = stored_job(database, **MANY), ListBroker()
    presence.announce(database, "here", SOLVER_VERSION, 4, 600)

    def work(index):
        chance, seen = random.Random(10 * seed + index), []
        while current(database, job).done < job.total:
            try:
                seen.append(broker.queue.pop(0))
            except IndexError:
                reconcile(database, broker)
                continue
            if chance.random() < 0.1:
                with database.writing() as connection:
                    connection.execute(
                        sa.update(schema.batches).where(schema.batches.c.id == seen[-1]).values(due_at=0)
                    )
                continue
            broker.queue.append(chance.choice(seen)) if chance.random() < 0.3 else None
            lease = batches.claim(database, seen[-1], SOLVER_VERSION, -1 if chance.random() < 0.05 else 600)
            if lease:
                solved = lease.cases[: chance.randint(0, 2 * len(lease.cases))]
                broker.send(None, batches.finish(database, lease, [encode(ok(case)) for case in solved], 0.0))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    cases = rows(database, job)
    assert len(cases) == current(database, job).done == 1800
    assert all(row["peak_drift_ratio"] == index or "3 attempts" in row["message"] for index, row in enumerate(cases))
    assert count(database, schema.batches) == 0


def test_the_reconciler_sends_only_what_the_broker_has_lost(database):
    stored_job(database)
    broker = ListBroker()
    for _ in range(2):
        reconcile(database, broker)
        change(database, schema.batches, due_at=0)
    sent, broker.queue = broker.queue, []
    reconcile(database, broker)
    assert len(sent) == 1 and broker.queue == sent


def test_retry_takes_the_failed_and_the_cancelled_cases_only(database):
    job = stored_job(database)
    outcomes = [ok(0), Outcome("error"), Outcome("collapsed"), Outcome("not_converged"), ok(4)]
    batches.finish(database, claimed(database, job), list(map(encode, outcomes)), 1.0)
    with pytest.raises(jobs.JobConflictError, match="under way"):
        jobs.retry(database, job.number)
    jobs.cancel(database, job.number)
    assert jobs.retry(database, job.number).status == "queued"
    assert work_off(database, released(database, job)) == [1, 3, 5, 6, 7, 8]
    assert (current(database, job).status, current(database, job).failed) == ("succeeded", 0)
    assert jobs.cancel(database, job.number).status == "succeeded"


def test_versions_are_never_mixed(database):
    partial = stored_job(database)
    work_off(database, released(database, partial), lambda case: ok(case) if case else Outcome("error"))
    unfinished = stored_job(database)
    batches.finish(database, claimed(database, unfinished), [encode(ok(-1))], 1.0)
    change(database, schema.jobs, solver_version="old")
    with pytest.raises(jobs.JobConflictError, match="another version"):
        jobs.retry(database, partial.number)

    assert jobs.restart_stranded(database) == []  # there is no worker at all
    presence.announce(database, "new", SOLVER_VERSION, 1, 60)
    presence.announce(database, "old", "old", 1, 60)
    assert jobs.restart_stranded(database) == []
    presence.forget(database, "old")
    assert jobs.restart_stranded(database) == [unfinished.id]
    plan_and_store(database, claimed(database, unfinished), SOLVER_VERSION)
    work_off(database, released(database, unfinished))
    assert drifts(database, unfinished) == list(range(9))
    assert "solved again" in current(database, unfinished).warnings
    assert current(database, partial).solver_version == "old"


def test_a_restarted_job_keeps_nothing_that_the_old_version_planned(database, monkeypatch):
    def submitted():
        document = samples.job(
            [{"id": record["id"], "processing": {"baseline": 1}}], scaling={"type": "pga", "pga_g": 1}
        )
        return submit(database, "", json.dumps(document))

    def plan_of(job):
        job = current(database, job)
        tables = [rows(database, job, name) for name in ("records", "scaling")]
        return tuple(jobs.inputs(database, job.id, "axes", "records", "factors")), tables, job.tables

    (record,) = records.add(database, "", [read(samples.quake(1), "a.AT2")])
    with monkeypatch.context() as old_release:
        old_release.setattr(processing, "correct_baseline", lambda values, _: 2 * values)
        old = submitted()
    change(database, schema.jobs, solver_version="old")
    fresh = submitted()
    assert plan_of(old) != plan_of(fresh)
    records.delete(database, "", record["id"])
    expected = plan_of(fresh)
    removal.delete_job(database, fresh.number)

    presence.announce(database, "new", SOLVER_VERSION, 1, 60)
    assert jobs.restart_stranded(database) == [old.id]
    plan_and_store(database, claimed(database, old), SOLVER_VERSION)
    assert (plan_of(old), count(database, schema.motions)) == (expected, 2)


def test_the_version_follows_the_planning_and_the_libraries(tmp_path):
    def version_of(before=""):
        code = f"{before}\nfrom workers.version import SOLVER_VERSION; print(SOLVER_VERSION)"
        return subprocess.check_output([sys.executable, "-B", "-c", code], cwd=tmp_path, text=True).strip()

    for package in ("compiling", "records", "dynamics", "workers"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    assert version_of() == SOLVER_VERSION
    other = (
        "import importlib.metadata as m; real = m.version; m.version = lambda name: '0' if name == {!r} else real(name)"
    )
    versions = [version_of(other.format(name)) for name in ("numpy", "scipy", "numba")]
    with (tmp_path / "workers" / "jobs" / "record_plan.py").open("a") as file:
        file.write("# changed\n")
    assert len({SOLVER_VERSION, version_of(), *versions}) == 5


def test_failures_are_not_cached(database):
    job = stored_job(database)
    new = [encode(Outcome(status), status.encode()) for status in ("ok", "collapsed", "error", "not_converged")]
    batches.finish(database, claimed(database, job), new, 1.0)
    assert set(results.find_cached(database, [b"ok", b"collapsed", b"error", b"not_converged"])) == {
        b"ok",
        b"collapsed",
    }


def test_a_table_is_never_cut_short_by_a_deletion(database):
    job = stored_job(database, **MANY)
    work_off(database, released(database, job))
    pages = iter(open_table(database, current(database, job), "cases").pages)
    next(pages)
    removal.delete_job(database, job.number)
    with pytest.raises(results.JobChangedError):
        next(pages)


def test_deleting_leaves_nothing_and_spares_what_is_in_use(database):
    job = stored_job(database)
    lease = claimed(database, job)
    for _, record in records.page(database, "", None, 2):
        assert records.delete(database, "", record["id"])
    assert count(database, schema.motions) == 3
    removal.delete_job(database, job.number)
    assert batches.finish(database, lease, [encode(ok(0))], 1.0) == []
    left = {table.name: count(database, table) for table in schema.metadata.sorted_tables}
    assert {name: rows for name, rows in left.items() if rows} == {
        "installation": 1,
        "users": 1,
        "motions": 1,
        "uploads": 1,
        "events": 5,
    }


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_deleting_shrinks_the_file(database, tmp_path):
    def size():
        return sum(path.stat().st_size for path in tmp_path.iterdir())

    job = stored_job(database, **MANY)
    work_off(database, released(database, job), lambda _: Outcome("ok", "x" * 5000))
    assert size() > 9e6
    removal.delete_job(database, job.number)
    assert size() < 3e5


def test_a_write_that_does_not_fit_changes_nothing(database, database_url):
    with pytest.raises(StoreFullError), database.writing() as connection:
        connection.execute(sa.insert(schema.motions).values(sha256="a", dt=1, samples=b""))
        if database_url.startswith("sqlite"):
            connection.exec_driver_sql("PRAGMA max_page_count = 1")
            connection.execute(sa.insert(schema.motions).values(sha256="b", dt=1, samples=bytes(10**6)))
        else:
            connection.exec_driver_sql("DO $$ BEGIN RAISE disk_full; END $$")
    assert count(database, schema.motions) == 0
