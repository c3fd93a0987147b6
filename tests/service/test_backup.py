"""Backing up and restoring while the service works, on both stores."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sqlalchemy as sa

from tests import samples
from tests.processes import Serve, shakeq, until
from tests.samples import FIXED
from tests.workers.jobs import current, released, stored_job, work_off
from workers.quota import UNLIMITED
from workers.store import backup, keys, removal, schema
from workers.store.accounts import Accounts

BUSY = {"scales": [1 + step / 1e5 for step in range(50_000)]}


def settings(store, request):
    return {"SHAKEQ_DATABASE_URL": request.getfixturevalue("postgres").new_database()} if store == "postgresql" else {}


def is_consistent(path):
    """Every job's count is that of its rows, and its other cases lie in its batches."""
    stored, to_come = (
        "SELECT count(*) FROM results WHERE job = number",
        "SELECT total(stop - first) FROM batches WHERE job = number",
    )
    with closing(sqlite3.connect(path)) as file:
        rows = file.execute(f"SELECT done, ({stored}), total - done, ({to_come}) FROM jobs").fetchall()
    return all(done == count and left == waiting for done, count, left, waiting in rows)


@pytest.mark.parametrize(("store", "other"), [("sqlite", "postgresql"), ("postgresql", "sqlite")])
def test_a_backup_under_load_restores_into_the_other_store_and_into_its_own_with_workers_up(
    study, tmp_path, request, store, other
):
    env, data, saved = settings(store, request), tmp_path / "data", tmp_path / "saved"
    key = shakeq("users", "add", "ann", "--data", data, env=env).stdout.strip()
    with Serve(data, 1, env, key=key) as serve:
        api = serve.ready()
        done = api.run(samples.job(api.quakes(1, 2)))["id"]
        tables, busy = api.tables(done), api.submit(samples.job(api.quakes(3, 4, 5), **BUSY))
        before = until(lambda: api.job(busy)["cases"]["done"])
        taken = shakeq("backup", saved, "--data", data, env=env)
        assert ("2 jobs and 5 records" in taken.stdout, is_consistent(saved)) == (True, True), taken.stderr
        assert api.job(busy)["status"] == "running"

        later = api.submit(samples.job(api.quakes(6)))
        assert shakeq("restore", saved, "--replace", *([] if env else ["--data", data]), env=env).returncode == 0
        assert (api.get(f"/v1/jobs/{later}").status_code, api.tables(done)) == (404, tables)
        resumed = api.job(busy)["cases"]["done"]
        assert before <= resumed < until(lambda: (now := api.job(busy)["cases"]["done"]) > resumed and now)
        api.delete(f"/v1/jobs/{busy}")

        unfinished = study.start(api)
        assert shakeq("backup", saved, "--replace", "--data", data, env=env).returncode == 0
    env = settings(other, request)
    assert shakeq("restore", saved, "--data", tmp_path / "moved", env=env).returncode == 0
    with Serve(tmp_path / "moved", 2, env, key=key) as serve:
        assert serve.ready().tables(done) == tables
        study.check(serve.api, unfinished)
        assert serve.api.run(samples.job(serve.api.quakes(7)))["status"] == "succeeded"


def test_after_pg_restore_with_workers_up_a_new_job_gets_its_own_results(service, postgres, tmp_path):
    url, dump = postgres.new_database(), tmp_path / "saved.dump"
    with Serve(tmp_path, 1, {"SHAKEQ_DATABASE_URL": url}) as serve:
        api = serve.ready()
        soft, stiff = (samples.job(api.quakes(1), [samples.block(count)], [FIXED]) for count in (9, 2))
        postgres.program("pg_dump", "--format=custom", f"--file={dump}", url)
        api.run(soft)
        postgres.program("pg_restore", "--clean", "--single-transaction", f"--dbname={url}", dump)
        service.quakes(1)
        assert api.tables(api.run(stiff)["id"]) == service.tables(service.run(stiff)["id"])


def test_a_restored_job_is_kept_as_long_as_a_new_one(database, tmp_path):
    job = stored_job(database)
    work_off(database, released(database, job))
    with database.writing() as connection:
        connection.execute(sa.update(schema.jobs).values(finished_at=1))
    backup.back_up(database, tmp_path / "saved")
    removal.expire_jobs(database, 30)
    assert current(database, job) is None
    backup.restore(database, tmp_path / "saved", replace=True)
    removal.expire_jobs(database, 30)
    assert current(database, job).status == "succeeded"


def test_a_restore_keeps_the_keys_of_the_present(database, tmp_path):
    accounts = Accounts(database, None, UNLIMITED)
    old = accounts.add_user("ann")
    backup.back_up(database, tmp_path / "saved")
    new, later = accounts.issue_key("ann"), accounts.add_user("bob")
    accounts.withdraw_key("ann", old["keys"][0]["label"])
    assert backup.restore(database, tmp_path / "saved", replace=True)[1] == ["bob"]
    holders = [keys.holder(database, keys.digest_of(each["key"].encode()), ()) for each in (old, new, later)]
    assert [holder and holder.name for holder in holders] == [None, "ann", None]


def test_nothing_is_written_over_unasked_or_by_a_damaged_file(database, database_url, tmp_path):
    job, env = stored_job(database), {"SHAKEQ_DATABASE_URL": database_url}
    assert shakeq("backup", tmp_path / "saved", env=env).returncode == 0
    for command in ("backup", "restore"):
        assert "give --replace" in shakeq(command, tmp_path / "saved", env=env).stderr
    drill = shakeq("restore", tmp_path / "saved", "--replace", "--data", tmp_path / "drill", env=env)
    assert "unset it, or leave out --data" in drill.stderr
    whole = (tmp_path / "saved").read_bytes()
    for content in (whole[: len(whole) // 2], b"PGDMP" + bytes(5000), b""):
        (tmp_path / "saved").write_bytes(content)
        refused = shakeq("restore", tmp_path / "saved", "--replace", env=env)
        assert (refused.returncode, "is damaged, or is not from" in refused.stderr) == (2, True), refused.stderr
    assert current(database, job) == job


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_a_deletion_does_not_wait_for_a_long_read(database, tmp_path):
    job = stored_job(database)
    work_off(database, released(database, job))
    with closing(sqlite3.connect(tmp_path / "shakeq.db")) as reader, ThreadPoolExecutor() as pool:
        reader.execute("BEGIN")
        assert reader.execute("SELECT count(*) FROM results").fetchone() == (9,)
        pool.submit(removal.delete_job, database, job.number).result(timeout=10)  # the wait was for 20 s
        assert stored_job(database).status == "queued"
        assert reader.execute("SELECT count(*) FROM results").fetchone() == (9,)


def test_a_large_job_is_deleted_in_parts_and_a_broken_deletion_is_finished(database, monkeypatch):
    job, parts = stored_job(database, scales=list(range(1, 2001))), []
    work_off(database, released(database, job))
    whole = database.writing_a_part

    def breaking():
        parts.append(1)
        if len(parts) == 3:
            raise KeyboardInterrupt
        return whole()

    monkeypatch.setattr(database, "writing_a_part", breaking)
    with pytest.raises(KeyboardInterrupt):
        removal.delete_job(database, job.number)
    with database.writing() as connection:
        assert connection.scalar(sa.select(sa.func.count()).select_from(schema.results)) == 8000
        connection.execute(sa.update(schema.jobs).values(finished_at=0))
    assert current(database, job) is None
    removal.purge_abandoned(database)
    with database.reading() as connection:
        assert (
            connection.execute(sa.select(schema.jobs)).all()
            == connection.execute(sa.select(schema.results)).all()
            == []
        )
