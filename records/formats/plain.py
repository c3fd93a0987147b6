"""Plain text and CSV: columns with or without one of times, or one series with several values a line."""

import math
import re

import numpy as np

from records.errors import NotARecordError, RecordError
from records.formats.headers import not_acceleration
from records.record import Channel, Samples
from records.source import Source
from records.text import labels, times
from records.text.columns import as_columns, runs_across_rows
from records.text.labels import Label
from records.text.numbers import check_count, check_last_value, is_number, number, to_numbers
from records.text.rows import Rows
from records.text.table import TextTable, read_table

NAME = "text"
_SPECTRUM = re.compile(r"\W*(period|per|freq|frequency)\s*([(\[,;\t]|_s\b|_hz\b)", re.IGNORECASE)
_SUFFIXES = {
    ".vt2": "velocity",
    ".vel": "velocity",
    ".dt2": "displacement",
    ".dis": "displacement",
    ".disp": "displacement",
}


def recognises(source: Source) -> bool:
    return bool(source.text)


def _take_preamble(table: TextTable) -> tuple[int | None, float | None]:
    """Remove and return a first line `npts` or `npts dt`, which looks like a row."""
    first, rest = table.rows[0], table.rows[1:]
    if not (len(rest) > 1 and len(first) <= 2 and all(map(is_number, first + rest[0][:1])) and first[0].isdecimal()):
        return None, None
    count, dt = number(first[0]), number(first[1]) if len(first) == 2 else None
    fits = count >= len(rest) and count in (len(rest), sum(map(len, rest)))
    other_shape = len(first) != len(rest[0])
    before_times = dt is not None and 0 < dt <= 1 and count > 10 + number(rest[0][0]) and not rest[-1][0].isdecimal()
    if count < 3 or count > 1e12 or not (fits or other_shape or before_times):
        return None, None
    del table.rows[0], table.line_numbers[0]
    return int(count), dt


def _is_timed(rows: Rows, values: Samples) -> bool:
    """Whether a column of the rows that are whole rises as times do."""
    width = len(rows[0])
    whole = next((index for index, row in enumerate(rows) if len(row) != width), len(rows))
    if whole < min(len(rows), 10):  # too few to judge by, so go by each row's first value
        return times.looks_like_time(np.array([number(row[0]) for row in rows]))
    return any(map(times.looks_like_time, values[: whole * width].reshape(-1, width).T))


def _columns(table: TextTable, count: int | None) -> Samples:
    """One series that runs across the rows comes back as one column."""
    rows, width = table.rows, len(table.rows[0])
    values = to_numbers(rows, table.line_numbers)
    named = any(label.text for label in labels.column_labels(table, width))
    if width > 1 and not named and not _is_timed(rows, values) and all(len(row) == width for row in rows[:-1]):
        short_last_row = len(rows[-1]) < width
        across = runs_across_rows(values[: (len(rows) - short_last_row) * width].reshape(-1, width).T)
        if count == values.size or across or (across is None and short_last_row and width > 4):
            return values[np.newaxis]
        if across is None and count != len(rows) and not short_last_row:
            raise RecordError(
                f"has {width} values a line and no times, and they could be {width} channels or one series; "
                "name the columns in a first line, or for one series start with a line NPTS=COUNT"
            )
    return as_columns(values, rows, table.line_numbers, width)


def _split_off_time(table: TextTable, columns: Samples, names: list[Label]) -> tuple[float | None, list[int]]:
    """The step, if a column gives it, and the columns that are left."""
    dt: float | None = None
    left: list[int] = []
    for index, (column, label) in enumerate(zip(columns, names, strict=True)):
        unnamed = label.quantity is None and len(columns) > 1 and dt is None and len(left) < len(columns) - 1
        if label.quantity not in ("time", "counter") and not (unnamed and times.looks_like_time(column)):
            left.append(index)
            continue
        step = times.step_of(column, table.line_numbers)
        if label.quantity == "time" and label.in_milliseconds:
            dt = step / 1000
        elif step != 1:  # 1, 2, 3 counts samples
            dt = step
    return dt, left


def read(source: Source) -> list[Channel]:
    if quantity := _SUFFIXES.get(source.path.suffix.lower()):
        raise not_acceleration(quantity)
    if source.text.lstrip().startswith("<") or "PEER Ground Motion Database, Time Series Search" in source.text[:400]:
        raise NotARecordError("describes records but holds none")
    table = read_table(source.lines)
    if any(map(_SPECTRUM.match, table.header[-2:])):
        raise not_acceleration("a spectrum")
    count, dt = _take_preamble(table)
    count, dt = count or labels.stated_count(table.header), dt or labels.stated_dt(table.header)
    check_count(len(table.rows))
    columns = _columns(table, count)
    last_fields = [field for row in table.rows[-20:] for field in (row if len(columns) == 1 else row[-1:])]
    check_last_value(last_fields, columns[-1], source.text)
    if count is not None and count != columns.shape[1]:
        raise RecordError(f"has {columns.shape[1]} samples but its header says {count}; it may be cut off")
    if columns.shape[1] < 2:
        raise RecordError("has a single row of numbers; put one sample on each line")

    names = labels.column_labels(table, len(columns))
    step, left = _split_off_time(table, columns, names)
    if step and dt and not math.isclose(step, dt, rel_tol=1e-3):
        raise RecordError(f"its header says dt = {dt:g} s but its times rise by {step:g} s; correct one of them")
    quantities = {index: names[index].quantity or labels.stated_quantity(table.header) for index in left}
    wanted = [index for index in left if quantities[index] in (None, "acceleration")]
    if not wanted:
        raise not_acceleration(str(quantities[left[0]]) if left else "only times")
    return [
        Channel(
            values=np.ascontiguousarray(columns[index]),
            dt=step or dt,
            units=names[index].units or labels.stated_units(table.header),
            component=names[index].component if len(columns) > 1 else None,
            warnings=tuple(table.warnings),
        )
        for index in wanted
    ]
