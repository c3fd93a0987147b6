"""The tables that an analysis makes itself, from all the records of one model."""

import json
from collections.abc import Iterator

from pydantic_core import from_json

from dynamics.analyses import ANALYSES
from dynamics.analyses.shared.definition import Solved
from dynamics.results import KEYS, Columns, rounded
from workers.jobs.grid import Grid
from workers.store import jobs, results
from workers.store.database import Database
from workers.store.jobs import JobRow
from workers.store.results import JobChangedError
from workers.tables.table import Row


def columns_of(job: JobRow, name: str) -> Columns:
    return {**{key: KEYS[key] for key in ("model", "foundation")}, **ANALYSES[job.analysis].suite_tables[name].columns}


def solved_by_foundation(
    database: Database, job: JobRow, grid: Grid, source: str, model: int
) -> dict[str, list[Solved | None]]:
    """The table `source` of each case of one model."""
    per_model, key_columns = grid.size // len(grid.axes["model"]), ANALYSES[job.analysis].key_columns()
    solved: dict[str, list[Solved | None]] = {str(each): [] for each in grid.axes["foundation"]}
    own = range(model * per_model, (model + 1) * per_model)
    for cases, stored in results.pages(database, job, "cells" if source == "cases" else "details", own):
        for case in cases:
            keys = dict(zip(key_columns, grid.labels(case), strict=True))
            content = from_json(stored[case].content) if case in stored else {}
            as_one_row = {name: [cell] for name, cell in (keys | content).items()} if source == "cases" else None
            solved[str(keys["foundation"])].append(as_one_row or content.get(source))
    return solved


def suite_pages(database: Database, job: JobRow, grid: Grid, name: str) -> Iterator[list[Row]]:
    inputs = jobs.inputs(database, job.id, "document")
    if inputs is None:
        raise JobChangedError
    analysis = ANALYSES[job.analysis].model_validate(json.loads(inputs.document)["analysis"])
    source, columns = analysis.suite_tables[name].source, columns_of(job, name)
    for index, model in enumerate(grid.axes["model"]):
        solved = solved_by_foundation(database, job, grid, source, index)
        rows = ({"model": model, **row} for row in analysis.over_the_suite(name, solved))
        yield [[rounded(row.get(column)) for column in columns] for row in rows]
