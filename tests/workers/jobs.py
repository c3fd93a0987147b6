"""Jobs put straight into a store, and solved without a broker."""

import json

from dynamics.analyses.shared.definition import Outcome
from tests import samples
from tests.records.reading import read
from workers.jobs.submission import submit
from workers.store import batches, jobs, records
from workers.store.results import encode
from workers.tables.catalogue import open_table
from workers.version import SOLVER_VERSION


def stored_job(database, count=3, owner="", key=None, **fields):
    uploaded = [read(samples.at2([0.1, 0.01 * index]), f"r{index}.AT2") for index in range(count)]
    ids = [each["id"] for each in records.add(database, owner, uploaded)]
    return submit(database, owner, json.dumps(samples.job(ids, **fields)), key)


def current(database, job):
    return jobs.find(database, job.owner, id=job.id)


def released(database, job):
    with database.writing() as connection:
        return batches.release(database, connection, batches.lock_job(connection, job.number))


def claimed(database, job, seconds=60):
    return batches.claim(database, released(database, job)[0], SOLVER_VERSION, seconds)


def ok(index):
    return Outcome("ok", row={"peak_drift_ratio": float(index)})


def work_off(database, queue, outcome=ok):
    """Returns the cases that it solved."""
    solved = []
    while queue:
        if lease := batches.claim(database, queue.pop(0), SOLVER_VERSION, 60):
            solved += lease.cases
            queue += batches.finish(database, lease, [encode(outcome(case)) for case in lease.cases], 0.0)
    return solved


def rows(database, job, name="cases"):
    table = open_table(database, current(database, job), name)
    return [dict(zip(table.columns, row, strict=True)) for page in table.pages for row in page]
