"""The path that Windows takes, run here with the POSIX calls and the embedded server taken away. It is not Windows."""

import signal
from pathlib import Path

from benchmarks import burdens
from shakeq import Client
from tests.processes import Serve, Worker, alive, kill, shakeq, until

FOLDER = Path(__file__).with_name("without_posix")
ENV = {"PYTHONPATH": str(FOLDER), "SHAKEQ_LOG_LEVEL": "debug", "SHAKEQ_LEASE_S": "3"}


def test_the_demo_and_a_run_give_what_they_give_here(tmp_path):
    demo = shakeq("demo", "--out", tmp_path / "there", env=ENV)
    assert "Cases: 48 ok" in demo.stdout, demo.stderr
    for name, env in (("again", ENV), ("here", {})):
        assert shakeq("run", tmp_path / "there" / "foundations.yaml", "--out", tmp_path / name, env=env).returncode == 0
    assert len({(tmp_path / name / "cases.csv").read_bytes() for name in ("there", "again", "here")}) == 1


def test_a_service_survives_its_workers_death_and_its_own(study, tmp_path):
    with Serve(tmp_path, 2, ENV) as first:
        job = study.start(first.ready())
        assert (first.broker(), (tmp_path / "queue.db").exists()) == ([], True)
        assert "in use by a running shakeq" in shakeq("serve", "--port", 0, "--data", tmp_path, env=ENV).stderr
        kill(first.worker())
        done = first.api.job(job)["cases"]["done"]
        until(lambda: first.api.job(job)["cases"]["done"] > done)
        family = first.family()
        first.process.kill()
        until(lambda: not alive(family), 15)
    (tmp_path / "queue.db").write_bytes(b"what a power cut left" * 1000)
    with Serve(tmp_path, 0, ENV | {"SHAKEQ_PLANNING_WAIT_S": "0.4"}) as second:
        api = second.ready()
        with Worker("--data", tmp_path, env=ENV) as worker:
            study.check(api, job, worker)
            document = burdens.scaled_towers(api.quakes(1, 2, 3), models=1, foundations=80, height=200)
            with Client(api.url) as client:  # which sits out a 503, while a process that was ended is replaced
                heavy = api.finished(client.send(document)["id"])
            assert (heavy["status"], "job planned" in api.events(heavy["id"])) == ("succeeded", True)
        assert shakeq("backup", tmp_path / "saved", "--data", tmp_path, env=ENV).returncode == 0
        family = second.family()
        second.process.send_signal(signal.SIGINT)
        assert second.process.wait(20) == 0
        until(lambda: not alive(family), 15)
        assert "Traceback" not in second.output()
