"""Text in the layout that its user states. What the skipped lines say of the step and the unit can be overruled."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from records.errors import NotARecordError, RecordError
from records.formats import plain, spreadsheet
from records.layout import Layout
from records.lines import Lines
from records.record import Channel, Samples
from records.source import Source
from records.text import statements
from records.text.arrangement import runs_across_rows
from records.text.components import says_vertical
from records.text.dialect import Dialect, dialect_of_any, with_decimal_mark
from records.text.labels import Label, column_labels, stated_quantity
from records.text.numbers import is_number, number
from records.text.preamble import take_preamble
from records.text.rows import Rows, read_rows
from records.text.stated_units import stated_factor, units_of_header, units_of_name
from records.text.table import header_of, read_table
from records.text.times import looks_like_time, step_of

NAME = "stated layout"
_SAMPLED_LINES = 400


def _first_row(lines: Lines) -> int:
    try:
        return int(take_preamble(read_table(lines))[0].rows.lines[0]) - 1
    except RecordError:
        raise NotARecordError("does not show where its samples start; give skip_lines") from None


def _fields(line: str, dialect: Dialect, width: int | None) -> list[str]:
    if not width:
        return dialect.fields(line)
    line = line.rstrip().replace(",", "." if dialect.decimal_comma else ",")
    return [line[start : start + width].strip() for start in range(0, len(line), width)]


def _picked(
    lines: Lines, start: int, dialect: Dialect, layout: Layout, places: list[int], width: int
) -> Iterator[tuple[int, list[str]]]:
    """The wanted fields of each line. They may stop early, as a shorter record's do beside a longer one's."""
    ended = 0
    by_spaces = not (dialect.delimiter or layout.field_width)  # so that a missing value moves the others
    for at, line in enumerate(lines[start:], start + 1):
        if not (fields := _fields(line, dialect, layout.field_width)):
            continue
        picked = [fields[place] if place < len(fields) else "" for place in places]
        whole = all(picked) and not (by_spaces and len(fields) != width)
        too_many = len(fields) > width and (by_spaces or (layout.across and not layout.columns))
        if any(picked) and (ended or too_many or not (whole or layout.across)):
            odd = f"line {at}: has {len(fields)} values where the first row has {width}"
            raise RecordError(
                f"{f'line {ended}: values are missing' if ended else odd}; a record can have no gaps, "
                "so check skip_lines and last_line, or give field_width if the values touch"
            )
        while picked and not picked[-1]:
            picked.pop()
        ended = ended or (0 if whole else at)
        yield at, picked


def _split(rows: Rows, layout: Layout, count: int) -> tuple[float | None, list[Samples]]:
    """The step, and the values of `count` columns."""
    timed, starts = int(bool(layout.time_column)), np.cumsum(rows.widths) - rows.widths
    if len(rows) < 1 + timed:
        raise RecordError("has too few rows in the stated columns; check skip_lines and last_line")
    step = step_of(rows.values[starts], rows.lines) / (count if layout.across else 1) if timed else None
    if step and step >= 1:
        raise RecordError(f"its time_column rises by {step:g}, which are no seconds; leave it out, and give dt")
    values = np.delete(rows.values, starts) if timed else rows.values
    return step, [values] if layout.across else list(np.ascontiguousarray(values.reshape(-1, count).T))


def _against_its_numbers(sample: list[list[str]], layout: Layout) -> tuple[float | None, tuple[str, ...]]:
    """The step of any times that the layout passes over, and where the first rows belie it."""
    whole = [row for row in sample if len(row) == len(sample[0])]
    columns = [column for column in zip(*whole, strict=True) if all(map(is_number, column))]
    values = [np.array(list(map(number, column))) for column in columns if len(column) >= 10]
    steps = (float(f"{np.diff(each).mean():.6g}") for each in values if looks_like_time(each))
    step = None if layout.across else next((each for each in steps if 0 < each <= 0.1), None)
    others = [each for each in values if not looks_like_time(each)]
    across = runs_across_rows(np.array(others)) if len(others) > 1 else None
    if across and not layout.across:
        return None, ("its values seem to run across the lines as one series; if they do, give across",)
    if across is False and layout.across and not layout.columns:
        return None, ("its columns seem to be separate channels; if they are, leave across out",)
    return step, ()


def _in_columns(lines: Lines, start: int, layout: Layout, header: list[str]) -> list[Channel]:
    sample = list(islice(filter(str.strip, lines[start:]), _SAMPLED_LINES))
    if not sample:
        raise NotARecordError(f"has nothing below line {start}; check skip_lines")
    dialect = with_decimal_mark(None, None, sample) if layout.field_width else dialect_of_any(sample)
    first = _fields(sample[0], dialect, layout.field_width)
    timed = [layout.time_column - 1] if layout.time_column else []
    places = [column - 1 for column in layout.columns or range(1, len(first) + 1) if column != layout.time_column]
    if not places or max(timed + places) >= len(first):
        raise RecordError(
            f"its first row, {sample[0].strip()[:40]!r}, has {len(first)} columns; check skip_lines and columns, "
            "which are counted from 1"
        )
    rows = read_rows(_picked(lines, start, dialect, layout, timed + places, len(first)))
    step, series = _split(rows, layout, len(places))
    unstated_step, belied = _against_its_numbers(
        [_fields(line[:2000], dialect, layout.field_width) for line in sample], layout
    )
    names = column_labels(header, dialect, len(first))
    channels = []
    for values, label in zip(series, [Label()] if layout.across else [names[at] for at in places], strict=True):
        if values.size > 50 and looks_like_time(values):
            raise RecordError("a column that the layout takes for acceleration rises as times do; they count from 1")
        doubts = () if label.quantity in (None, "acceleration") else (f"its column is named {label.text[:40]!r}",)
        units = units_of_name(label.text, float(np.abs(values).max()))
        channels.append(
            Channel(values, step or unstated_step, units, label.component, belied + doubts, () if step else ("dt",))
        )
    return channels


def _with_header(channel: Channel, header: list[str], *, alone: bool) -> Channel:
    counts, size, warnings = statements.stated_counts(header), channel.values.size, channel.warnings
    if counts and all(count.samples != size for count in counts):
        warnings += (f"its header says {counts[0].samples} samples, but the stated layout gives {size}",)
    if (quantity := stated_quantity(header)) not in (None, "acceleration"):
        warnings += (f"its header speaks of {quantity}, and not of acceleration",)
    return replace(
        channel,
        dt=channel.dt or statements.settled_step(statements.stated_steps(header)),
        units=channel.units or units_of_header(header, float(np.abs(channel.values).max())),
        component=channel.component or ("vertical" if alone and says_vertical(header) else None),
        warnings=warnings,
        assumed=("units", *channel.assumed) if channel.dt else ("units", "dt"),
        factor=channel.factor or stated_factor(header),
    )


def _read_text(source: Source, layout: Layout) -> list[Channel]:
    if not source.text:
        raise RecordError("is neither text nor a workbook, so that only a factor can be stated for it")
    lines = source.lines[: layout.last_line]
    start = layout.skip_lines
    if start is None:
        start = _first_row(lines) if layout.names_columns else 0
    header = header_of(lines[:start])
    channels = (
        _in_columns(lines, start, layout, header)
        if layout.names_columns
        else plain.channels_of(read_table(lines, start))
    )
    return [_with_header(channel, header, alone=len(channels) == 1) for channel in channels]


def read(source: Source, layout: Layout) -> list[Channel]:
    if spreadsheet.recognises(source):
        return spreadsheet.of_each_sheet(source, lambda sheet: _read_text(sheet, layout))
    return _read_text(source, layout)
