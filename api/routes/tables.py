"""A job's results as CSV, JSON and a workbook."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Annotated, Any, Literal

from fastapi import APIRouter, HTTPException, Path, Query, Request, Response

from api.context import COMMON_PROBLEMS, DECLARED_KEY, VisibleJob
from api.downloads import Download
from api.exports.parquet import parquet_chunks
from api.exports.text import csv_chunks, json_chunks
from api.exports.workbook import workbook_chunks
from api.heavy_work import Heavy, HeavyWork
from api.problems import documented
from workers.store import jobs
from workers.store.database import Database
from workers.store.jobs import JobRow
from workers.store.results import JobChangedError
from workers.tables.catalogue import open_table, table_names
from workers.tables.table import Table
from workers.tables.us_units import Units, table_in

router = APIRouter(
    prefix="/v1/jobs/{id}",
    tags=["results"],
    responses=COMMON_PROBLEMS | documented({404: "No such job or table", 409: "The job changed while it was read"}),
    dependencies=[DECLARED_KEY],
)
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_PARQUET = "application/vnd.apache.parquet"
_MEDIA_TYPES = {"csv": "text/csv; charset=utf-8", "json": "application/json", "parquet": _PARQUET}
_BINARY = {"type": "string", "format": "binary"}
_COMPLETE = "Shakeq-Complete"

TableName = Annotated[str, Path(description="One of the job's `tables`", examples=["comparison"])]
Separator = Annotated[Literal["comma", "semicolon"], Query(description="With semicolons come decimal commas")]
InUnits = Annotated[Units, Query(description="With us, columns are in kip, ft and in, and are named so")]


def _answers(media_type: str, schema: dict[str, Any]) -> dict[int | str, dict[str, Any]]:
    complete = {"description": "false while the job runs, or if it was cancelled", "schema": {"type": "boolean"}}
    return {200: {"content": {media_type: {"schema": schema}}, "headers": {_COMPLETE: complete}}}


def download(
    work: HeavyWork, job: JobRow, file: str, media_type: str, chunks: Callable[..., Iterator[bytes]], *arguments: Any
) -> Response:
    """`chunks` is given the database, the job and the arguments."""
    complete, (stem, suffix) = job.done == job.total, file.split(".", 1)
    headers = {
        _COMPLETE: str(complete).lower(),
        "Content-Disposition": f'attachment; filename="{stem}{"" if complete else ".incomplete"}.{suffix}"',
        "Cache-Control": "no-store",
    }
    return Download(work, chunks, job, *arguments, headers=headers, media_type=media_type)


def _table_chunks(
    database: Database,
    job: JobRow,
    name: str,
    written: Callable[[Table], Iterator[bytes]],
    units: Units,
    limit: int | None,
) -> Iterator[bytes]:
    table = table_in(units, open_table(database, job, name))
    return written(replace(table, pages=[list(islice(chain.from_iterable(table.pages), limit))]) if limit else table)


def _table(
    work: HeavyWork,
    job: JobRow,
    name: str,
    suffix: str,
    written: Callable[[Table], Iterator[bytes]],
    units: Units,
    limit: int | None = None,
) -> Response:
    if name not in table_names(job):
        raise HTTPException(404, f"The job has no such table; it has {', '.join(table_names(job))}.")
    return download(work, job, f"{name}.{suffix}", _MEDIA_TYPES[suffix], _table_chunks, name, written, units, limit)


@router.get("/tables/{name}.csv", response_class=Response, responses=_answers("text/csv", {"type": "string"}))
async def get_table_as_csv(
    work: Heavy, job: VisibleJob, name: TableName, separator: Separator = "comma", units: InUnits = "si"
) -> Response:
    """UTF-8 with a byte-order mark, as Excel needs."""
    return _table(work, job, name, "csv", partial(csv_chunks, semicolons=separator == "semicolon"), units)


@router.get(
    "/tables/{name}.json",
    response_class=Response,
    responses=_answers("application/json", {"type": "array", "items": {"type": "object"}}),
)
async def get_table_as_json(
    work: Heavy,
    job: VisibleJob,
    name: TableName,
    limit: Annotated[int | None, Query(ge=1, le=10_000, description="Only the first rows")] = None,
    units: InUnits = "si",
) -> Response:
    """A list of rows, each an object; what does not apply is null."""
    return _table(work, job, name, "json", json_chunks, units, limit)


@router.get("/tables/{name}.parquet", response_class=Response, responses=_answers(_PARQUET, _BINARY))
async def get_table_as_parquet(work: Heavy, job: VisibleJob, name: TableName, units: InUnits = "si") -> Response:
    """A column has the same type in every job."""
    return _table(work, job, name, "parquet", parquet_chunks, units)


def _workbook(database: Database, job: JobRow, version: str, units: Units) -> Iterator[bytes]:
    inputs = jobs.inputs(database, job.id, "document")
    if inputs is None:
        raise JobChangedError
    return workbook_chunks(
        job, version, inputs.document, (open_table(database, job, name) for name in table_names(job)), units
    )


@router.get("/results.xlsx", response_class=Response, responses=_answers(_XLSX, _BINARY))
async def get_workbook(request: Request, work: Heavy, job: VisibleJob, units: InUnits = "si") -> Response:
    """An overview with charts, every table, and the job's inputs."""
    return download(work, job, "results.xlsx", _XLSX, _workbook, request.app.version, units)
