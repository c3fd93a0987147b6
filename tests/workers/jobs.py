"""Jobs put straight into a store, and solved without a broker."""

import json
from functools import partial

from dynamics.analyses.shared.definition import Outcome
from tests import samples
from tests.records.reading import read
from workers.jobs.stored_plan import stored_plan
from workers.jobs.submission import submit
from workers.store import batches, jobs, records
from workers.store.results import encode
from workers.tables.catalogue import open_table
from workers.version import SOLVER_VERSION


def stored_job(database, count=3, owner="", key=None, **fields):
    uploaded = [read(samples.at2([0.1, 0.01 * index]), f"r{index}.AT2") for index in range(count)]
    ids = [each["id"] for each in records.add(database, owner, uploaded)]
    return submit(database, owner, json.dumps(samples.job(ids, **fields)), key)


def submitted(database, job, uploaded=()):
    ids = [{"id": each["id"]} for each in records.add(database, "", uploaded)] if uploaded else []
    return submit(database, "", json.dumps({"records": ids} | {name: part for name, part in job.items() if part}))


def solved_job(database, document, uploaded=()):
    job = submitted(database, document, uploaded)
    plan, _ = stored_plan(database, job.id)

    def outcome(index):
        case = plan.case(index)
        motion = case.motion(partial(records.motion, database)) if plan.records else None
        return plan.solver_of(case).solve(motion and motion._replace(scale=case.scale), lambda: None, case.detailed)

    work_off(database, released(database, job), outcome)
    return current(database, job)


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
