"""Something dies in the middle of a job, and its tables must still equal an undisturbed run's."""

import signal
import sqlite3
import time
from contextlib import ExitStack, closing, suppress

import psutil
import pytest
import sqlalchemy as sa

from tests import samples
from tests.processes import Postgres, Redis, Serve, Worker, alive, kill, solved_cases, until
from tests.samples import FIXED
from workers.queue.broker import Broker
from workers.store import schema
from workers.store.database import Database
from workers.version import SOLVER_VERSION

LOGGED = {"SHAKEQ_LOG_LEVEL": "debug"}
# The default lease of 10 s is tried where everything is killed; elsewhere a short one saves waiting.
QUICK = LOGGED | {"SHAKEQ_LEASE_S": 3}
RESUMES_S = 30


def resumes(api, job_id):
    done = api.job(job_id)["cases"]["done"]
    until(lambda: api.job(job_id)["cases"]["done"] > done, RESUMES_S)


def happened(process, event):
    return any(each["event"] == event for each in process.events())


def frozen_mid_batch(serve, url=None):
    """The processes of the worker's pool, stopped at a moment when each holds a lease."""
    pool, engine = (
        serve.worker()[1:],
        sa.create_engine(url or f"sqlite:///{serve.data}/shakeq.db", poolclass=sa.NullPool),
    )

    def caught():
        kill(pool, signal.SIGSTOP)
        until(lambda: all(process.status() == psutil.STATUS_STOPPED for process in pool), every=0.005)
        with suppress(sa.exc.OperationalError), engine.connect() as connection:
            if connection.scalars(sa.select(schema.batches.c.state)).all().count("leased") == len(pool):
                return pool
        kill(pool, signal.SIGCONT)
        return None

    return until(caught)


@pytest.mark.parametrize("victim", ["pool process", "worker"])
def test_sigkill_of_a_worker(study, tmp_path, victim):
    with Serve(tmp_path, 2, QUICK) as serve:
        job_id = study.start(serve.ready())
        main, pool = serve.worker()[0], frozen_mid_batch(serve)
        kill([pool[0]] if victim == "pool process" else [main])
        kill(pool, signal.SIGCONT)
        until(lambda: happened(serve, "lease ran out"), RESUMES_S)
        study.check(serve.api, job_id, serve)
        assert alive(pool) == ([pool[1]] if victim == "pool process" else [])
        until(lambda: len(serve.worker()) == 3)


def test_sigkill_of_the_broker_which_comes_back_empty(study, tmp_path):
    with Serve(tmp_path, 2, QUICK) as serve:
        job_id = study.start(serve.ready())
        waiting = serve.api.submit(samples.job(serve.api.quakes(1)))
        broker, worker = serve.broker(), serve.worker()
        kill(broker)
        until(lambda: "broker" in serve.api.get("/healthz").text, 5, every=0.01)
        during = serve.api.submit(samples.job(serve.api.quakes(2)))
        assert [serve.api.finished(each, RESUMES_S)["status"] for each in (waiting, during)] == ["succeeded"] * 2
        study.check(serve.api, job_id)
        assert (alive(broker), alive(worker)) == ([], worker)


def test_the_broker_stays_away_until_every_batch_has_ended(study, tmp_path):
    with Redis() as first, Serve(tmp_path, 2, QUICK | {"SHAKEQ_BROKER_URL": first.url}) as serve:
        job_id = study.start(serve.ready())
        pool = frozen_mid_batch(serve)  # when the worker is not listening to the broker
        first.process.kill()
        kill(pool, signal.SIGCONT)
        time.sleep(3)
        with Redis(first.port):
            resumes(serve.api, job_id)
            study.check(serve.api, job_id, serve)


def test_sigkill_of_everything_at_once(study, tmp_path):
    with Serve(tmp_path, 2, LOGGED) as first:
        job_id = study.start(first.ready())
        stored = len(first.api.rows(job_id))
        frozen_mid_batch(first)
        family = first.family()
        kill(family, signal.SIGSTOP)  # so that none can react to another's death
        kill(family)
        until(lambda: not alive(family))
        with Serve(tmp_path, 2, LOGGED, first.port) as second:
            assert second.ready(0).job(job_id)["cases"]["done"] >= stored
            resumes(second.api, job_id)
            until(lambda: happened(second, "lease ran out"), RESUMES_S)
            study.check(second.api, job_id, first, second)
            assert 0 < len(solved_cases(second)) <= 270 - stored


def test_a_killed_serve_leaves_no_orphan(study, tmp_path):
    with Serve(tmp_path, 2, QUICK) as first:
        job_id = study.start(first.ready())
        family = first.family()
        first.process.kill()
        first.process.wait()
        with Serve(tmp_path, 2, QUICK, first.port) as second:
            until(lambda: not alive(family), 15)
            study.check(second.ready(), job_id, first, second)


def test_workers_on_other_hosts_join_leave_and_outlive_the_api(study, postgres, tmp_path):
    with ExitStack() as stack:
        broker = stack.enter_context(Redis())
        env = QUICK | {"SHAKEQ_DATABASE_URL": postgres.new_database(), "SHAKEQ_BROKER_URL": broker.url}
        serve = stack.enter_context(Serve(tmp_path / "api", 0, env))
        leaving = stack.enter_context(Worker(env=env, cwd=tmp_path))
        job_id = study.start(serve.ready(1))

        serve.process.kill()
        solved = len(solved_cases(leaving))
        until(lambda: len(solved_cases(leaving)) > solved + 10)
        leaving.process.terminate()
        assert leaving.process.wait(15) == 0
        joining = stack.enter_context(Worker("--workers", 2, env=env | {"SHAKEQ_POOL": "threads"}, cwd=tmp_path))
        again = stack.enter_context(Serve(tmp_path / "api", 0, env))
        study.check(again.ready(2), job_id, leaving, joining)
        # A worker that is asked to stop hands its batch back, so nothing is waited for and nothing solved twice.
        assert sorted(solved_cases(leaving) + solved_cases(joining)) == list(range(270))
        assert solved_cases(joining) and not happened(again, "lease ran out")
        assert not list(tmp_path.iterdir())


def test_postgresql_and_redis_are_away_for_a_while(study, tmp_path):
    with ExitStack() as stack:
        server, broker = stack.enter_context(Postgres()), stack.enter_context(Redis())
        env = QUICK | {"SHAKEQ_DATABASE_URL": server.new_database(), "SHAKEQ_BROKER_URL": broker.url}
        serve = stack.enter_context(Serve(tmp_path, 2, env))
        job_id = study.start(serve.ready())
        worker = serve.worker()
        server.stop()
        broker.process.kill()
        for path in ("/healthz", f"/v1/jobs/{job_id}", f"/v1/jobs/{job_id}/tables/cases.csv"):
            answer = serve.api.get(path)
            assert (answer.status_code, answer.json()["detail"]) == (
                503,
                "The database does not answer; try again shortly.",
            )
        assert 'shakeq_up{part="database"} 0' in serve.api.get("/metrics").text
        time.sleep(5)  # longer than a lease
        server.start()
        stack.enter_context(Redis(broker.port))
        resumes(serve.api, job_id)
        study.check(serve.api, job_id, serve)
        assert alive(worker) == worker
        assert not happened(serve, "lease ran out")


def test_sqlite_is_locked_for_a_while(study, tmp_path):
    with Serve(tmp_path, 2, QUICK) as serve:
        job_id = study.start(serve.ready())
        with closing(sqlite3.connect(tmp_path / "shakeq.db", timeout=30)) as other:
            other.execute("BEGIN IMMEDIATE")
            time.sleep(5)
            assert serve.api.job(job_id)["status"] == "running"
        study.check(serve.api, job_id)


def test_every_batch_is_delivered_again_and_again(study, tmp_path):
    with Redis() as redis, Serve(tmp_path, 3, QUICK | {"SHAKEQ_BROKER_URL": redis.url}) as serve:
        job_id = study.start(serve.ready())
        with (
            closing(Database(f"sqlite:///{tmp_path}/shakeq.db")) as database,
            closing(Broker(redis.url, database.installation)) as broker,
        ):
            seen = set()
            while serve.api.job(job_id)["status"] == "running":
                with database.reading() as connection:
                    seen.update(connection.scalars(sa.select(schema.batches.c.id)))
                broker.send(SOLVER_VERSION, seen)
                time.sleep(0.3)
        assert len(seen) > 3
        study.check(serve.api, job_id, serve)


def test_a_frozen_worker_loses_its_batch_and_its_late_results_count_for_nothing(study, postgres, tmp_path):
    url = postgres.new_database()
    with Serve(tmp_path, 2, QUICK | {"SHAKEQ_DATABASE_URL": url}) as serve:
        job_id = study.start(serve.ready())
        frozen, other = frozen_mid_batch(serve, url.replace(":", "+psycopg:", 1))
        other.resume()
        until(lambda: happened(serve, "lease ran out"), RESUMES_S)
        resumes(serve.api, job_id)
        frozen.resume()
        study.check(serve.api, job_id)


def test_a_case_longer_than_its_lease_is_solved_once(service, tmp_path):
    document = samples.job(service.quakes(1), [samples.block(20)], [FIXED], dt=6e-7)
    with Serve(tmp_path, 2, LOGGED | {"SHAKEQ_LEASE_S": 2}) as serve:
        serve.ready().quakes(1)
        undisturbed = service.submit(document)
        job = serve.api.run(document)
        (batch,) = until(lambda: [event for event in serve.events() if event["event"] == "batch finished"])
        assert batch["seconds"] > 2
        assert not happened(serve, "lease ran out")
        assert serve.api.tables(job["id"]) == service.tables(service.finished(undisturbed)["id"])


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ("crash", "crashed, was killed or hung in each of 3 attempts"),
        ("hang", "crashed, was killed or hung in each of 3 attempts"),
        ("endless", "past the time limit of 1 s"),
        ("raise", "ZeroDivisionError('a bug')"),
    ],
)
def test_a_bad_case_fails_alone_and_can_be_retried(service, tmp_path, fault, reason):
    document = samples.job(service.quakes(1, pga_g=0.02), foundations=[FIXED], scales=list(range(8, 20)))
    undisturbed = service.run(document)["id"]
    env = {"SHAKEQ_LEASE_S": 2, "SHAKEQ_CASE_TIME_LIMIT_S": 1}
    with Serve(tmp_path, 0, env) as serve:
        api = serve.ready()
        api.quakes(1, pga_g=0.02)
        with Worker("--data", tmp_path, env=env, fault=fault):
            job = api.run(document)
        assert (job["status"], job["cases"]["done"], job["cases"]["failed"]) == ("partial", 12, 1)
        rows, expected = api.rows(job["id"]), service.rows(undisturbed)
        bad = rows.pop(5)
        assert (bad["scale"], bad["status"], reason in bad["message"]) == ("13.0", "error", True), bad["message"]
        assert rows == expected[:5] + expected[6:]
        assert api.events(job["id"]).count("case failed") == 1
        assert ("lease ran out" in api.events(job["id"])) == (fault in ("crash", "hang"))

        with Worker("--data", tmp_path, env=env | LOGGED) as mended:
            assert api.post(f"/v1/jobs/{job['id']}/retry").status_code == 202
            assert api.finished(job["id"])["status"] == "succeeded"
            assert until(lambda: solved_cases(mended)) == [5]
        assert api.tables(job["id"]) == service.tables(undisturbed)


def test_a_worker_of_another_solver_version_takes_nothing(tmp_path):
    with Serve(tmp_path, 0) as serve:
        api = serve.ready()
        with Worker("--data", tmp_path, env=LOGGED, fault="other-version") as other:
            until(lambda: 'shakeq_worker_slots{solver_version="other"} 1' in api.get("/metrics").text, every=0.3)
            job_id = api.submit(samples.job(api.quakes(1)))
            job = api.get(f"/v1/jobs/{job_id}", params={"wait": 3}).json()
            assert (job["status"], job["eta_s"], job["waiting_for"]) == (
                "queued",
                None,
                f"a worker of solver version {SOLVER_VERSION}",
            )
            assert api.get("/healthz").status_code == 503
            with Worker("--data", tmp_path):
                assert api.finished(job_id)["status"] == "succeeded"
            assert not solved_cases(other)


def test_sigterm_hands_batches_back_and_the_next_start_goes_on(study, tmp_path):
    with Serve(tmp_path, 2, LOGGED) as first:
        job_id = study.start(first.ready())
        family = first.family()
        first.process.terminate()
        assert first.process.wait(20) == 0
        assert not alive(family)
        assert [line for line in first.output().splitlines() if not line.startswith(("{", "Serving on"))] == []
        with Serve(tmp_path, 2, LOGGED) as second:
            study.check(second.ready(), job_id, first, second)
            assert sorted(solved_cases(first) + solved_cases(second)) == list(range(270))
            assert not happened(second, "lease ran out")


@pytest.mark.parametrize(("fault", "pool"), [("deaf", "prefork"), ("deaf", "threads"), ("stuck", "prefork")])
def test_a_cancelled_case_that_passes_no_checkpoint_gives_up_its_slot(tmp_path, fault, pool):
    with Serve(tmp_path, 0) as serve:
        api = serve.ready()
        with Worker("--data", tmp_path, env={"SHAKEQ_POOL": pool}, fault=fault) as worker:
            endless = api.submit(samples.job(api.quakes(1), foundations=[FIXED], scales=[13]))
            until(lambda: api.job(endless)["status"] == "running")
            following = api.submit(samples.job(api.quakes(1)))
            assert api.get(f"/v1/jobs/{following}", params={"wait": 1}).json()["status"] == "queued"
            api.post(f"/v1/jobs/{endless}/cancel")
            assert api.finished(following, RESUMES_S)["status"] == "succeeded"
            assert happened(worker, "a case that is no longer wanted does not stop, so its process is replaced") == (
                fault == "stuck"
            )
