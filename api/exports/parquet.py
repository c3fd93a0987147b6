"""A table as Parquet. Its writer cannot stream, so it goes by way of the disk."""

import marshal
import tempfile
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import IO

from arro3.core import Array, DataType, Field, RecordBatch, RecordBatchReader, Schema
from arro3.io import write_parquet

from dynamics.results import Cell
from workers.tables.column_types import type_of
from workers.tables.table import Table

_ROWS_AT_A_TIME, _CHUNK = 20_000, 2**18
_ARROW = {int: DataType.int64(), float: DataType.float64(), str: DataType.string()}
_WIDENING = list(_ARROW)


def _spool(table: Table, file: IO[bytes]) -> tuple[int, list[set[type]]]:
    """The number of parts written, and the types in each column."""
    rows, kinds, parts = chain.from_iterable(table.pages), [set[type]() for _ in table.columns], 0
    while columns := list(zip(*islice(rows, _ROWS_AT_A_TIME), strict=True)):
        marshal.dump(columns, file)
        for own, values in zip(kinds, columns, strict=True):
            own.update(map(type, values))
        parts += 1
    return parts, kinds


def _stored_type(own: type, found: set[type]) -> type:
    """The column's own, unless that would lose a value."""
    return max({own, *found} - {type(None)}, key=_WIDENING.index)


def _array(values: Sequence[Cell], kind: type) -> Array:
    return Array([value if value is None else kind(value) for value in values], _ARROW[kind])


def parquet_chunks(table: Table) -> Iterator[bytes]:
    # Files without names, so that a process which is ended leaves none behind.
    with tempfile.TemporaryFile() as spooled, tempfile.TemporaryFile() as file:
        parts, found = _spool(table, spooled)
        spooled.seek(0)
        kinds = [_stored_type(type_of(table.name, name), own) for name, own in zip(table.columns, found, strict=True)]
        schema = Schema([Field(name, _ARROW[kind]) for name, kind in zip(table.columns, kinds, strict=True)])
        batches = [RecordBatch(list(map(_array, marshal.load(spooled), kinds)), schema=schema) for _ in range(parts)]
        write_parquet(RecordBatchReader.from_batches(schema, batches), file, compression="snappy")
        del batches
        file.seek(0)
        yield from iter(lambda: file.read(_CHUNK), b"")
