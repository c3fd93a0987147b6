"""What an export says of its job: remarks beside the charts, and the sheet of inputs and meanings."""

import json
from collections import deque
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from itertools import islice
from typing import Any

from dynamics.analyses import ANALYSES
from dynamics.results import Cell, Columns
from dynamics.schema import Fault, Path
from workers.store.database import Database
from workers.store.jobs import JobRow
from workers.tables import us_units
from workers.tables.catalogue import open_table, table_names
from workers.tables.charts import ChartMaker
from workers.tables.table import Row, Table

_MOST_INPUTS, _LONGEST_CELL = 20_000, 30_000


def chart_maker(job: JobRow, model: str | None = None, scale: float | None = None) -> ChartMaker:
    return ChartMaker(ANALYSES[job.analysis].pictures, model, scale)


def charts_read(database: Database, job: JobRow, model: str | None, scale: float | None) -> ChartMaker:
    maker = chart_maker(job, model, scale)
    for name in (name for name in table_names(job) if name in maker.tables_needed()):
        deque(maker.watching(open_table(database, job, name)).pages, 0)
    return maker


def remarks_on(job: JobRow, maker: ChartMaker, units: us_units.Units = "si") -> list[str]:
    chosen = ", ".join(
        f"{key} {value:g}" if isinstance(value, float) else f"{key} {value}"
        for key, value in maker.chosen.items()
        if value is not None
    )
    remarks = [f"INCOMPLETE: only {job.done:,} of {job.total:,} cases have a result."] * (job.done < job.total)
    remarks += [f"{job.failed:,} of {job.total:,} cases failed; the table cases says why."] * bool(job.failed)
    if maker.leaves_out_collapses:
        remarks.append("The medians are of the cases that stood, so they understate the demand.")
    remarks += [us_units.REMARK] * (units == "us")
    return remarks + [f"The charts are of {chosen}; the findings are of the whole job."] * bool(chosen)


def _flattened(value: Any, path: Path = ()) -> Iterator[tuple[str, Cell]]:
    is_nested = isinstance(value, dict) or (isinstance(value, list) and any(isinstance(each, dict) for each in value))
    if not (is_nested and value):
        plain = isinstance(value, str | float | int) and not isinstance(value, bool)
        yield Fault(path, "").place, value if plain else json.dumps(value, ensure_ascii=False)[:_LONGEST_CELL]
        return
    for key, part in value.items() if isinstance(value, dict) else enumerate(value):
        yield from _flattened(part, (*path, key))


def about(job: JobRow, version: str, document: str, meanings: Mapping[str, Columns]) -> Table:
    complete = "yes" if job.done == job.total else f"NO: only {job.done} of {job.total} cases have a result"
    inputs = list(islice(_flattened(json.loads(document)), _MOST_INPUTS + 1))
    inputs[_MOST_INPUTS:] = [("...", f"the rest is at /v1/jobs/{job.id}/input")] * (len(inputs) > _MOST_INPUTS)
    rows: list[Row] = [
        ("job", "name", job.name),
        ("job", "id", job.id),
        ("job", "status", job.status),
        ("job", "complete", complete),
        ("job", "submitted", f"{datetime.fromtimestamp(job.created_at, UTC):%Y-%m-%d %H:%M} UTC"),
        ("job", "shakeq version", version),
        ("job", "solver version", job.solver_version),
        *(("job", "warning", warning) for warning in json.loads(job.warnings)),
        *((table, column, meaning) for table, columns in meanings.items() for column, meaning in columns.items()),
        *(("input", place, value) for place, value in inputs),
    ]
    return Table("about", dict.fromkeys(("part", "item", "meaning"), ""), [rows])
