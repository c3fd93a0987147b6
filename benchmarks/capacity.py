"""What one batch costs the database, from which follows how many workers it can feed."""

import importlib
import json
import tempfile
import time
from statistics import median

import yaml

from benchmarks.harness import verdict
from dynamics.analyses.shared.definition import Subject
from dynamics.ground_motion.artificial import ArtificialSuite
from dynamics.solver.motion import Motion
from shakeq.studies import job_text
from shakeq.terminal import print_table
from workers.jobs import submission
from workers.jobs.validation import parse_job
from workers.store import batches, presence, records, results
from workers.store.database import Database
from workers.version import SOLVER_VERSION

_BATCHES, _LEASE_S = 30, 3600
_LOOKS_A_SECOND = 4  # of a worker, at its lease
_TARGET = {"type": "en1998", "spectrum_type": 1, "ground": "B", "ag_g": 0.24}


def _costs(url: str, workers: int, cases: int) -> tuple[float, float, float]:
    """Seconds to claim a batch of so many cases, to finish it, and to look at its lease."""
    database = Database(url)
    database.upgrade()
    (record,) = ArtificialSuite.model_validate({"count": 1, "target": _TARGET}).records()
    uploads = [{"id": records.add(database, "", [record])[0]["id"], "name": str(name)} for name in range(250)]
    document = yaml.safe_load(job_text("foundations", "foundations")) | {"records": uploads}
    document["analysis"]["scales"] = [1 + step / 1000 for step in range(1000)]
    job, stored = parse_job(document), submission.submit(database, "", json.dumps(document))
    solver = job.analysis.prepare(Subject(job.models[0], job.foundations[-1]))
    result, queue, times = results.encode(solver.solve(Motion(record.samples, record.dt), lambda: None)), [], []
    # A first batch tells the job how long a case takes, which sizes the others.
    for count in (1, workers):
        for worker in range(count):
            presence.announce(database, str(worker), SOLVER_VERSION, 1, _LEASE_S)
        with database.writing() as connection:
            locked = batches.lock_job(connection, stored.number)
            assert locked
            queue += batches.release(database, connection, locked)
        for _ in range(_BATCHES):
            marks = [time.perf_counter()]
            lease = batches.claim(database, queue.pop(), SOLVER_VERSION, _LEASE_S)
            assert lease
            marks.append(time.perf_counter())
            batches.still_held(database, lease)
            solved = [result._replace(cache_key=index.to_bytes(20)) for index in lease.cases]
            marks.append(time.perf_counter())
            queue += batches.finish(database, lease, solved, len(solved) / (cases + 0.5))
            times.append((marks[1] - marks[0], time.perf_counter() - marks[2], marks[2] - marks[1]))
    database.close()
    claim, finish, look = map(median, zip(*times[_BATCHES:], strict=True))
    return claim, finish, look


def run() -> bool:
    rows, fed = [], []
    with tempfile.TemporaryDirectory() as folder, importlib.import_module("tests.processes").Postgres() as server:
        for store, workers, cases in (
            ("SQLite", 10, 1),
            ("SQLite", 10, 300),
            ("PostgreSQL", 1000, 1),
            ("PostgreSQL", 1000, 300),
        ):
            url = f"sqlite:///{folder}/{cases}.db" if store == "SQLite" else server.new_database()
            claim, finish, look = _costs(url, workers, cases)
            # SQLite has one writer. PostgreSQL takes turns only at each job's row, which finishing locks.
            fed.append(1 / (finish + claim * (store == "SQLite")))
            costs = (f"{1e3 * each:.2g}" for each in (claim, finish, _LOOKS_A_SECOND * look))
            rows.append([store, f"{workers:,}", str(cases), *costs, f"{fed[-1]:.0f}"])
    print_table(
        ["Store", "Workers", "Cases a batch", "Claim, ms", "Finish, ms", "Looks, ms a second", "Batches a second"], rows
    )
    return verdict("batches a second of one job, at least", min(fed), at_least=20)
