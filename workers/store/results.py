"""Stored results: writing them, finding them again by content, and reading them in pages."""

import json
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

import sqlalchemy as sa
from pydantic_core import to_json

from dynamics.analyses.shared.definition import Outcome
from dynamics.results import Cell
from workers.findings import of_cases
from workers.store.database import Database, Row
from workers.store.schema import jobs, results

FAILURES = ("error", "not_converged")
_FIRST_PAGE, _LONGEST_PAGE, _PAGE_BYTES = 16, 1000, 2**22


class JobChangedError(Exception):
    """The job was deleted or retried while its results were being read."""


class Result(NamedTuple):
    status: str
    message: str | None
    cells: str
    details: str
    cache_key: bytes | None = None
    cached: int = 0


class Stored(NamedTuple):
    case_index: int
    status: str
    message: str | None
    content: str


def _stored(values: Iterable[Cell]) -> list[Cell]:
    """As `rounded` does, without a call for each number."""
    return [float(f"{value:.8g}") if isinstance(value, float) else value for value in values]


def _as_json(content: object) -> str:
    text = to_json(content, inf_nan_mode="constants").decode()
    if "NaN" in text or "Infinity" in text:  # perhaps only in a name
        json.loads(text, parse_constant=_refuse)
    return text


def _refuse(constant: str) -> None:
    raise ArithmeticError(f"a result is {constant}")


def encode(outcome: Outcome, cache_key: bytes | None = None) -> Result:
    cells: dict[str, object] = {
        name: value for name, value in zip(outcome.row, _stored(outcome.row.values()), strict=True) if value is not None
    }
    if outcome.concerns:
        cells[of_cases.STORED] = of_cases.encoded(outcome.concerns)
    details = {
        table: {name: _stored(values) for name, values in columns.items()} for table, columns in outcome.details.items()
    }
    key = None if outcome.status in FAILURES else cache_key
    return Result(outcome.status, outcome.message, _as_json(cells), _as_json(details), key)


def find_cached(database: Database, keys: Collection[bytes]) -> dict[bytes, Result]:
    query = sa.select(*results.c["status", "message", "cells", "details", "cache_key"]).where(
        results.c.cache_key.in_(keys)
    )
    with database.reading() as connection:
        return {row.cache_key: Result(*row)._replace(cached=1) for row in connection.execute(query)}


def insert(connection: sa.Connection, job: int, first: int, new: Sequence[Result]) -> None:
    rows = [{"job": job, "case_index": index, **result._asdict()} for index, result in enumerate(new, first)]
    connection.execute(sa.insert(results), rows)


def _unplanned(job: Row, cases: range) -> dict[int, Stored]:
    first = json.loads(job.faults)[0]
    message = f"the job could not be planned: {first['path']}: {first['message']}".replace(": : ", ": ")
    return {case: Stored(case, "error", message, "{}") for case in cases}


def pages(database: Database, job: Row, column: str, cases: range) -> Iterator[tuple[range, dict[int, Stored]]]:
    """The cases that have a result, with `column` as their content. No transaction spans two pages."""
    wanted = sa.select(results.c.case_index, results.c.status, results.c.message, results.c[column])
    unchanged = sa.select(jobs.c.number).filter_by(number=job.number, id=job.id, reopened=job.reopened)
    size = _FIRST_PAGE
    while part := cases[:size]:
        query = wanted.where(results.c.job == job.number, results.c.case_index.between(part[0], part[-1]))
        with database.reading() as connection:
            rows = _unplanned(job, part) if job.faults else {row[0]: Stored(*row) for row in connection.execute(query)}
            if connection.scalar(unchanged) is None:
                raise JobChangedError
        yield part, rows
        # A case holds from a hundred bytes to megabytes, so the pages are sized by what has been seen.
        largest = max((len(row.content) for row in rows.values()), default=1)
        cases, size = cases[size:], max(1, min(4 * size, _LONGEST_PAGE, _PAGE_BYTES // largest))
