"""`findings` of a stored job, from one pass over its cases' cells."""

import json
from collections.abc import Collection, Iterator

from pydantic_core import from_json

from workers.findings import of_jobs, ranking
from workers.findings.of_cases import concerns_of
from workers.jobs.grid import Grid
from workers.store import jobs, results
from workers.store.database import Database
from workers.store.jobs import JobRow
from workers.tables.table import Row


def pages(database: Database, job: JobRow, grid: Grid, tables: Collection[str]) -> Iterator[list[Row]]:
    of_cases, missing = ranking.Ranking(grid), job.total
    for _, stored in results.pages(database, job, "cells", range(job.total)):
        missing -= len(stored)
        for case in sorted(stored):
            _, status, message, cells = stored[case]
            of_cases.add(case, concerns_of(status, message, from_json(cells)))
    conditions = jobs.plan_table(database, job.number, of_jobs.CONDITIONS)
    found = [
        *of_cases.findings(),
        *of_jobs.of_missing_cases(job.status, missing, job.total),
        *of_jobs.of_the_plan(json.loads(job.warnings), {of_jobs.CONDITIONS: conditions} if conditions else {}, grid),
    ]
    if ranking.TABLE not in json.loads(job.tables):
        found.append(of_jobs.of_an_early_release())
    yield [*ranking.rows(found, tables)]
