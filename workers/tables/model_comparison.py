"""`model_comparison`: each later model against the first, as `comparison` sets foundations against the first."""

import json
from collections.abc import Iterator

import pandas as pd

from dynamics.analyses import ANALYSES
from dynamics.analyses.shared.definition import Analysis
from dynamics.results import Cell, Columns, rounded
from workers.jobs.grid import Grid
from workers.store import jobs
from workers.store.database import Database
from workers.store.jobs import JobRow
from workers.tables import comparison, suites
from workers.tables.demands import pages_of, structure_frames
from workers.tables.table import Row

NAME = "model_comparison"
_SWAPPED = {"model": "foundation", "foundation": "model"}
_CASES_AT_A_TIME = 20_000
_SAME_PERIOD = 0.02
_OWN_FACTORS = "each model has its own scale factors, so the two were not shaken alike; give scaling.period"
_OWN_INTENSITY = "Sa(T1) is at each model's own period, so the two are not in one measure"


def columns_of(job: JobRow) -> Columns:
    analysis = ANALYSES[job.analysis]
    if "comparison" in analysis.suite_tables:
        columns = suites.columns_of(job, "comparison")
    else:
        columns = comparison.COLUMNS if analysis.uses_records else comparison.SINGLE_COLUMNS
    return {
        name: meaning if name in _SWAPPED else meaning.replace("foundation", "model")
        for name, meaning in columns.items()
    }


def _noted(note: Cell, more: str | None) -> Cell:
    own = note.replace("foundation", "model") if isinstance(note, str) else None
    return "; ".join(filter(None, (more, own))) or None


def _unlike_the_first(database: Database, job: JobRow) -> set[Cell]:
    """The models whose first period is not known to be the first's."""
    table = jobs.plan_table(database, job.number, "models")
    rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows] if table else []
    periods = [float(row["period_1_s"] or "nan") for row in rows]
    return {
        row["model"] for row, own in zip(rows, periods, strict=True) if not abs(own / periods[0] - 1) < _SAME_PERIOD
    }


def _of_demands(database: Database, job: JobRow, grid: Grid, analysis: Analysis) -> Iterator[list[Row]]:
    demands, count = analysis.demands, len(grid.axes["model"])
    swapped = Grid({_SWAPPED.get(key, key): labels for key, labels in grid.axes.items()})
    compare = comparison.compare if analysis.uses_records else comparison.compare_single
    step = max(1, _CASES_AT_A_TIME // (len(grid.axes["record"]) * len(grid.axes["scale"])))
    unlike = _unlike_the_first(database, job) if analysis.scales_by_model() else set()
    for foundation in range(len(grid.axes["foundation"])):
        baseline = structure_frames(database, job, grid, list(demands), range(1), foundation)
        for first in range(1, count, step):
            later = structure_frames(database, job, grid, list(demands), range(count)[first : first + step], foundation)
            cases = pd.concat([baseline, later], ignore_index=True).rename(columns=_SWAPPED)
            rows = compare(cases, swapped, demands).rename(columns=_SWAPPED)
            notes = [
                _noted(note, _OWN_FACTORS if grid.axes["model"][model] in unlike else None)
                for note, model in zip(rows["note"], rows["model"], strict=True)
            ]
            yield from pages_of(
                rows.assign(note=pd.Series(notes, rows.index, dtype=object)), grid, list(columns_of(job))
            )


def _of_suites(database: Database, job: JobRow, grid: Grid, analysis: Analysis) -> Iterator[list[Row]]:
    source, models = analysis.suite_tables["comparison"].source, grid.axes["model"]
    unlike, columns = _unlike_the_first(database, job), columns_of(job)
    baseline = suites.solved_by_foundation(database, job, grid, source, 0)
    for index, model in enumerate(models[1:], 1):
        for foundation, own in suites.solved_by_foundation(database, job, grid, source, index).items():
            rows = analysis.over_the_suite("comparison", {str(models[0]): baseline[foundation], str(model): own})
            doubt: dict[str, Cell] = {"verdict": "not checked"} if model in unlike else {}
            whole = (
                {**row, "model": model, "foundation": foundation, **doubt}
                | {"note": _noted(row.get("note"), _OWN_INTENSITY if doubt else None)}
                for row in rows
            )
            yield [[rounded(row.get(column)) for column in columns] for row in whole]


def pages(database: Database, job: JobRow, grid: Grid, document: str) -> Iterator[list[Row]]:
    analysis = ANALYSES[job.analysis].model_validate(json.loads(document)["analysis"])
    return (_of_suites if "comparison" in analysis.suite_tables else _of_demands)(database, job, grid, analysis)
