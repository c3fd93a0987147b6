"""Real servers and workers, each started by the test that uses it and ended by its process id."""

import contextlib
import csv
import io
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from pathlib import Path

import httpx
import psutil
import psycopg
import redis

from tests import samples
from tests.needs import ROOT, missing
from workers.tables.column_types import type_of

SHAKEQ = [sys.executable, "-P", "-m", "shakeq"]


def shakeq(*arguments, env=None, cwd=None):
    command = [*SHAKEQ, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | (env or {}), cwd=cwd, timeout=300)


def until(condition, seconds=90, every=0.05):
    """The first true value of `condition`. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with contextlib.suppress(httpx.TransportError, redis.ConnectionError):
            if value := condition():
                return value
        time.sleep(every)
    raise AssertionError(f"not within {seconds} s")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def alive(processes):
    def lives(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    return [process for process in processes if lives(process)]


def kill(processes, number=signal.SIGKILL):
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.send_signal(number)


class Process:
    def __init__(self, command, env=None, **options):
        self._output = tempfile.TemporaryFile("a+b")  # noqa: SIM115
        self.process = psutil.Popen(
            list(map(str, command)),
            stdin=subprocess.DEVNULL,
            stdout=self._output,
            stderr=subprocess.STDOUT,
            env=os.environ | {name: str(value) for name, value in (env or {}).items()},
            start_new_session=True,
            **options,
        )

    def output(self):
        return os.pread(self._output.fileno(), 2**26, 0).decode(errors="replace")

    def events(self):
        return [json.loads(line) for line in self.output().splitlines() if line.startswith("{") and line.endswith("}")]

    def family(self):
        try:
            return [self.process, *self.process.children(recursive=True)]
        except psutil.NoSuchProcess:
            return []

    def __enter__(self):
        return self

    def __exit__(self, failure, *_):
        if self.process.poll() is None:
            kill(self.family())
            self.process.wait()
        if failure:
            print(self.output()[-6000:])
        self._output.close()


class Api(httpx.Client):
    """Plain HTTP, written against the documented routes and not with the product's own client."""

    def __init__(self, url, key=None):
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        super().__init__(base_url=url, headers=headers, timeout=90, trust_env=False)
        self.url = url

    def upload(self, files, **options):
        return self.post("/v1/records", files=[("files", item) for item in files.items()], data=options)

    def quakes(self, *seeds, **options):
        files = {f"quake{seed}.AT2": samples.quake(seed, **options) for seed in seeds}
        return [record["id"] for record in self.upload(files).raise_for_status().json()["records"]]

    def submit(self, job):
        answer = self.post("/v1/jobs", json=job)
        assert answer.status_code == 202, answer.text
        return answer.json()["id"]

    def job(self, job_id):
        return self.get(f"/v1/jobs/{job_id}").raise_for_status().json()

    def finished(self, job_id, seconds=120):
        def ended():
            job = self.get(f"/v1/jobs/{job_id}", params={"wait": 5}).json()
            return job["status"] not in ("queued", "running", 503) and job

        return until(ended, seconds)

    def events(self, job_id):
        return [each["event"] for each in reversed(self.get(f"/v1/jobs/{job_id}/log").json()["events"])]

    def run(self, job):
        return self.finished(self.submit(job))

    def csv(self, job_id, table):
        return self.get(f"/v1/jobs/{job_id}/tables/{table}.csv").raise_for_status().content

    def rows(self, job_id, table="cases"):
        return list(csv.DictReader(io.StringIO(self.csv(job_id, table).decode("utf-8-sig"))))

    def mistyped(self, job_id):
        """The columns whose values would not fit the types that Parquet gives them."""
        fits = {int: int, float: int | float, str: str}
        return {
            (table, name)
            for table in self.job(job_id)["tables"]
            for row in self.get(f"/v1/jobs/{job_id}/tables/{table}.json").json()
            for name, value in row.items()
            if not isinstance(value, fits[type_of(table, name)] | None)
        }

    def tables(self, job_id):
        return {table: self.csv(job_id, table) for table in self.job(job_id)["tables"]}


class Serve(Process):
    def __init__(self, data, workers=1, env=None, port=None, key=None):
        self.data, self.workers, self.port = data, workers, port or free_port()
        super().__init__([*SHAKEQ, "serve", "--port", self.port, "--workers", workers, "--data", data], env)
        self.api = Api(f"http://127.0.0.1:{self.port}", key)

    def ready(self, workers=None):
        """The API, once this many workers answer."""
        wanted = self.workers if workers is None else workers

        def answers():
            assert self.process.poll() is None, self.output()
            return self.api.get("/healthz").json().get("workers", 0) >= wanted

        until(answers)
        return self.api

    def _named(self, word):
        named = []
        for process in alive(self.family()[1:]):
            with contextlib.suppress(psutil.NoSuchProcess):
                line = " ".join(process.cmdline())
                named += [process] if word in line and "guard.py" not in line else []
        return named

    def worker(self):
        """The main process, then those of its pool."""
        return self._named("shakeq worker")

    def broker(self):
        return self._named("valkey-server")

    def __exit__(self, *failure):
        self.api.close()
        if self.process.poll() is None:
            kill(self.worker())
            self.process.terminate()
            with contextlib.suppress(psutil.TimeoutExpired):
                self.process.wait(15)
        super().__exit__(*failure)


class Worker(Process):
    """`shakeq worker`; with a `fault`, one whose solver is made to misbehave (see tests/faulty_worker.py)."""

    def __init__(self, *arguments, env=None, fault=None, cwd=None):
        start = [sys.executable, "-P", ROOT / "tests" / "faulty_worker.py", fault] if fault else SHAKEQ
        super().__init__([*start, "worker", *arguments], env, cwd=cwd)


class Redis(Process):
    def __init__(self, port=None):
        self.port = port or free_port()
        self.url = f"redis://:secret@127.0.0.1:{self.port}/0"
        program = shutil.which("redis-server") or missing("redis-server")
        super().__init__([program, "--bind", "127.0.0.1", "--port", self.port, "--save", "", "--requirepass", "secret"])
        with redis.Redis.from_url(self.url) as client:
            until(client.ping)


class Postgres:
    def __init__(self):
        found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
        self._programs = Path(next(filter(None, found), None) or missing("PostgreSQL's initdb")).parent
        self._folder, self._port = Path(tempfile.mkdtemp(prefix="shakeq-postgres-")), free_port()
        self._user = {"user": "postgres"} if os.geteuid() == 0 else {}  # it refuses to run as root
        if self._user:
            shutil.chown(self._folder, "postgres")
        self._run("initdb", "--auth=trust", "--username=shakeq", "--encoding=UTF8", "--no-locale", "--no-sync")
        self.start()

    def _run(self, program, *arguments):
        command = [self._programs / program, "-D", self._folder / "data", *arguments]
        subprocess.run(command, check=True, capture_output=True, cwd=self._folder, **self._user)

    def start(self):
        options = f"-p {self._port} -h 127.0.0.1 -k '' -F"
        self._run("pg_ctl", "start", "--wait", "--log", self._folder / "log", "--options", options)

    def stop(self):
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def program(self, name, *arguments):
        subprocess.run([self._programs / name, *arguments], check=True, capture_output=True)

    def new_database(self, options=""):
        name, server = f"test_{uuid.uuid4().hex}", f"postgresql://shakeq@127.0.0.1:{self._port}"
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} {options}")
        return f"{server}/{name}"

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with contextlib.suppress(subprocess.CalledProcessError):
            self.stop()
        shutil.rmtree(self._folder)


def solved_cases(process):
    """From its log, which must be at the level debug."""
    batches = [event for event in process.events() if event["event"] == "batch finished"]
    return [batch["first"] + index for batch in batches for index in range(batch["cases"])]
