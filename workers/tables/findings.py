"""`findings` of a stored job, from one pass over its cases' cells."""

import json
from collections.abc import Collection, Iterator
from itertools import chain

from pydantic_core import from_json

from dynamics.concerns import doubt
from workers.findings import of_jobs, ranking
from workers.findings.of_cases import concerns_of
from workers.jobs.grid import Grid
from workers.store import jobs, results
from workers.store.database import Database
from workers.store.jobs import JobRow
from workers.tables import suites
from workers.tables.table import Row


def _of_the_hazard(database: Database, job: JobRow, grid: Grid) -> list[ranking.Finding]:
    """A rate that rests on an extrapolated hazard curve. That shows only once all the records are fitted."""
    inputs = jobs.inputs(database, job.id, "document")
    if not (inputs and json.loads(inputs.document)["analysis"].get("hazard")):
        return []
    columns = suites.columns_of(job, "fragility")
    for cells in chain.from_iterable(suites.suite_pages(database, job, grid, "fragility")):
        row = dict(zip(columns, cells, strict=True))
        for note in (each for each in str(row["note"]).split("; ") if "hazard curve" in each):
            concern = doubt("hazard curve", f"for {row['limit_state']}, {note}; see the table fragility")
            return [ranking.Finding(concern, {key: row[key] for key in ("model", "foundation")})]
    return []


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
    if "fragility" in tables:
        found += _of_the_hazard(database, job, grid)
    if ranking.TABLE not in json.loads(job.tables):
        found.append(of_jobs.of_an_early_release())
    yield [*ranking.rows(found, tables)]
