"""Which tables a job has, and opening one."""

import json
from collections.abc import Iterable

import pandas as pd

from dynamics.analyses import ANALYSES
from dynamics.results import Columns
from workers.findings import ranking
from workers.jobs.grid import Grid
from workers.store import jobs
from workers.store.database import Database
from workers.store.jobs import JobRow
from workers.store.results import JobChangedError
from workers.tables import (
    alternatives,
    comparison,
    findings,
    model_comparison,
    profiles,
    sensitivity,
    stored,
    suites,
    summary,
)
from workers.tables.demands import demand_frames, pages_of
from workers.tables.table import Table


def table_names(job: JobRow) -> list[str]:
    """A job of release 0.1.0 was stored without `findings`, which can be made for it all the same."""
    return list(dict.fromkeys([*json.loads(job.tables), ranking.TABLE]))


def open_table(database: Database, job: JobRow, name: str) -> Table:
    """`name` is one of `table_names`. Aggregates are made as they are read, so those of a running job are current."""
    if planned := jobs.plan_table(database, job.number, name):
        return Table(name, planned.columns, [planned.rows])
    inputs = jobs.inputs(database, job.id, "axes")
    if inputs is None:
        raise JobChangedError
    grid, analysis = Grid(json.loads(inputs.axes)), ANALYSES[job.analysis]
    if name == ranking.TABLE:
        columns = ranking.columns(analysis.key_columns())
        return Table(name, columns, findings.pages(database, job, grid, table_names(job)))
    if name == "cases":
        own, (status, message) = analysis.tables[name], stored.STATUS.items()
        return Table(
            name,
            dict([*analysis.key_columns().items(), status, *own.items(), message]),
            stored.case_pages(database, job, grid, own),
        )
    if name in analysis.tables:
        own = analysis.tables[name]
        return Table(name, {**analysis.key_columns(), **own}, stored.detail_pages(database, job, grid, name, own))
    if name == model_comparison.NAME:
        written = jobs.inputs(database, job.id, "document")
        if written is None:
            raise JobChangedError
        return Table(
            name, model_comparison.columns_of(job), model_comparison.pages(database, job, grid, written.document)
        )
    if name == sensitivity.NAME:
        return Table(name, sensitivity.COLUMNS, sensitivity.pages(database, job, grid))
    if name == "alternatives":
        return Table(name, alternatives.COLUMNS, alternatives.pages(database, job, grid))
    if name in analysis.suite_tables:
        return Table(name, suites.columns_of(job, name), suites.suite_pages(database, job, grid, name))

    def aggregate(columns: Columns, frames: Iterable[pd.DataFrame]) -> Table:
        return Table(name, columns, (page for frame in frames for page in pages_of(frame, grid, list(columns))))

    if profile := analysis.profiles.get(name):
        columns = profiles.columns_of(profile, analysis.tables[profile.table])
        return aggregate(columns, profiles.profile_frames(database, job, grid, profile))
    demands = analysis.demands
    paired, split = name != analysis.demand_table, "record" if name == "ratios" else "scale"
    frames = demand_frames(database, job, grid, list(demands), paired=paired, split=split)
    if name == analysis.demand_table:
        columns = summary.COLUMNS if analysis.uses_structures else summary.COLUMNS_WITHOUT_STRUCTURE
        conditions = jobs.plan_table(database, job.number, "scaling_checks")
        return aggregate(columns, (summary.summarise(cases, grid, demands, conditions) for cases in frames))
    if not analysis.uses_records:
        return aggregate(
            comparison.SINGLE_COLUMNS,
            (comparison.compare_single(cases, grid, demands) for cases in frames if len(grid.axes["foundation"]) > 1),
        )
    compare = comparison.compare if name == "comparison" else comparison.ratios
    columns = comparison.COLUMNS if name == "comparison" else comparison.ratio_columns(demands)
    return aggregate(
        columns, (compare(cases, grid, demands) for cases in frames) if len(grid.axes["foundation"]) > 1 else ()
    )
