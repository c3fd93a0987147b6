"""Plain text and CSV: columns with or without one of times, pairs, or one series with several values a line."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from records.errors import NotARecordError, RecordError
from records.formats.headers import not_acceleration
from records.record import Channel, Samples, Unclear, is_vertical
from records.source import Source
from records.text import statements
from records.text.arrangement import Arrangement, arranged
from records.text.clocks import clock_step
from records.text.components import says_vertical, speaks_of_vertical, starts_a_record, stated_components
from records.text.labels import Label, column_labels, stated_quantity
from records.text.numbers import check_count, check_last_value
from records.text.preamble import take_preamble
from records.text.series import Series, series_of
from records.text.stated_units import stated_factor, units_of_header, units_of_name
from records.text.statements import Count, Step
from records.text.table import TextTable, read_table
from records.text.times import looks_like_time
from records.units import mentions, same_units

NAME = "text"
_SPECTRUM = re.compile(r"\W*(period|per|freq|frequency)\s*([(\[,;\t]|_s\b|_hz\b)(?!.{0,12}[=:]\s*\d)", re.IGNORECASE)
_OF_THE_GROUND = re.compile(r"(?i)(?:dd)?[auxy](?:dd|pp|_?ddot)?_g")
_SUFFIXES = {
    ".vt2": "velocity",
    ".vel": "velocity",
    ".dt2": "displacement",
    ".dis": "displacement",
    ".disp": "displacement",
}


def recognises(source: Source) -> bool:
    return bool(source.text)


def _without_filling(arrangement: Arrangement, counts: Sequence[int]) -> Arrangement:
    """Without the zeros that fill up the last line of a series."""
    columns, lines = arrangement.columns, arrangement.lines
    for count in counts:
        if (
            1 < count < lines.size
            and lines[-1] - lines[count - 1] <= (0 if arrangement.as_written else 1)
            and not any(each[count:].any() for each in columns)
        ):
            return replace(arrangement, columns=[each[:count] for each in columns], lines=lines[:count])
    return arrangement


def _check_size(size: int, channels: int, counts: Sequence[Count], header: Sequence[str]) -> tuple[str, ...]:
    """Returns any warning. A header may count all its channels together, or an earlier stage beside its own."""
    in_header = size >= 100 and re.search(rf"(?<![\w.]){size}(?![\w.])", " ".join(header))
    if (
        not counts
        or in_header
        or any(count.samples == size or count.samples == size * channels > 2 * size for count in counts)
    ):
        return ()
    found = f"has {size} samples but its header says {counts[0].samples}"
    if any(size - count.samples in count.slack for count in counts):
        return (f"it {found}",)
    remedy = "it may be cut off" if size < counts[0].samples else "correct one of them"
    raise RecordError(f"{found}; {remedy}, or else state the layout")


def _step(timed: float | None, stated: Sequence[Step]) -> float | Unclear | None:
    if timed and stated and not any(step.agrees_with(timed) for step in stated):
        raise RecordError(
            f"its header says dt = {stated[0].seconds:g} s but its times rise by {timed:g} s; correct one of them"
        )
    return timed or statements.settled_step(stated)


def _with_units(label: Label, header: Sequence[str], values: Samples) -> Channel:
    """A channel with no step yet. A column's own name comes before the header."""
    peak = float(np.abs(values).max())
    own, general = units_of_name(label.text, peak), units_of_header(header, peak)
    if isinstance(own, str) and isinstance(general, str) and not same_units(own, general):
        return Channel(
            values, None, own, None, (f"its header says {general} but the column is named in {own}, which is used",)
        )
    if own == "g" and not general and _OF_THE_GROUND.fullmatch(label.text):
        doubt = f"the g of {label.text!r} is taken for its unit; if it means the ground, give units"
        return Channel(values, None, own, None, (doubt,), ("units",))
    return Channel(values, None, own or general)


def _components(wanted: Sequence[Series], header: Sequence[str], *, alone: bool) -> list[str | None]:
    named = [None if alone else series.label.component for series in wanted]
    if len(wanted) == 1:
        return [named[0] or ("vertical" if says_vertical(header) else None)]
    listed = stated_components(header, len(wanted))
    return [*listed] if listed and len(set(named) - {None}) < len(named) else named


def _check_remarks(table: TextTable) -> tuple[str, ...]:
    """Of a table without times, which would show where one record ends. Returns any warning."""
    if titles := [line for line in table.remarks if starts_a_record(table.lines[line - 1][:400])]:
        raise RecordError(
            f"line {titles[0]}: {table.lines[titles[0] - 1].strip()[:60]!r} seems to start another record; "
            "save each on its own, or state the layout of one with skip_lines and last_line"
        )
    return tuple(f"the samples above and below the comment on line {line} were joined" for line in table.remarks[:1])


def _columns(table: TextTable, counts: Sequence[int]) -> tuple[Arrangement, list[Label]]:
    rows = table.rows
    labels = column_labels(table.header, table.dialect, int(rows.widths[0]))
    arrangement = arranged(rows, counts, named=any(label.text for label in labels))
    columns = arrangement.columns
    last_rows = table.fields(-20 if rows.widths[0] < 100 else -1, None)
    last_fields = [field for row in last_rows for field in (row[-1:] if len(columns) > 1 else row[-20:])]
    check_last_value(last_fields, columns[-1], table.lines[-1])
    arrangement = _without_filling(arrangement, counts)
    if arrangement.lines.size < 2:
        raise RecordError("has a single row of numbers; put one sample on each line")
    rises = columns[0].size >= 10 and looks_like_time(columns[0])
    if table.dialect.kept and len(columns) == 1 and rises:
        raise RecordError(f"line {rows.lines[0]}: only its times are plain numbers; write the accelerations so too")
    if not arrangement.as_written:
        labels = labels[:2] if len(columns) == 2 and labels[0].quantity == "time" else [Label()] * len(columns)
    quantities = [label.quantity for label in labels]
    is_title = rises and len(columns) > 1 and quantities[0] == "acceleration" and "time" not in quantities
    return arrangement, [Label()] * len(columns) if is_title else labels


def channels_of(table: TextTable) -> list[Channel]:
    if any(map(_SPECTRUM.match, table.header[-2:])):
        raise not_acceleration("a spectrum")
    table, preamble = take_preamble(table)
    header = table.header
    check_count(len(table.rows))
    counts = [Count(preamble.count)] if preamble.count else statements.stated_counts(header)
    arrangement, labels = _columns(table, [count.samples for count in counts])
    found, quantity = series_of(arrangement, labels), stated_quantity(header)
    wanted = [each for each in found if (each.label.quantity or quantity) in (None, "acceleration")]
    if not wanted:
        raise not_acceleration(str(found[0].label.quantity or quantity) if found else "only times")
    components = _components(wanted, header, alone=len(labels) == 1)
    warnings = (*table.warnings, *preamble.warnings, *(() if wanted[0].step else _check_remarks(table)))
    warnings += _check_size(wanted[0].values.size, len(wanted), counts, [] if preamble.count else header)
    if len(wanted) > 1 and speaks_of_vertical(header) and not any(is_vertical(each, "") for each in components):
        warnings += ("its header speaks of a vertical component, but does not show which channel that is",)

    steps = statements.stated_steps(header) + [Step(each, 0.0) for each in (preamble.step, clock_step(table)) if each]
    by_column = statements.steps_by_column(header)
    above_names = header[:-1] if any(any(mentions(label.text)) for label in labels) else header
    channels = []
    for at, (series, component) in enumerate(zip(wanted, components, strict=True)):
        channel = _with_units(series.label, above_names, series.values)
        step = _step(series.step, [by_column[at]] if len(by_column) == len(wanted) else steps + by_column)
        own = warnings + channel.warnings
        channels.append(replace(channel, dt=step, component=component, warnings=own, factor=stated_factor(header)))
    return channels


def read(source: Source) -> list[Channel]:
    if quantity := _SUFFIXES.get(source.path.suffix.lower()):
        raise not_acceleration(quantity)
    if source.text.lstrip().startswith("<") or "PEER Ground Motion Database, Time Series Search" in source.text[:400]:
        raise NotARecordError("describes records but holds none")
    return channels_of(read_table(source.lines))
