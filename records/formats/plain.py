"""Plain text and CSV: columns with or without one of times, pairs, or one series with several values a line."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from records.errors import NotARecordError, RecordError
from records.formats.headers import not_acceleration
from records.record import Channel, Samples, Unclear
from records.source import Source
from records.text import statements
from records.text.arrangement import Arrangement, arranged
from records.text.labels import Label, column_labels, stated_quantity
from records.text.numbers import check_count, check_last_value
from records.text.preamble import take_preamble
from records.text.series import series_of
from records.text.stated_units import stated_factor, units_of_header, units_of_name
from records.text.statements import Count, Step
from records.text.table import TextTable, read_table
from records.text.times import looks_like_time
from records.units import same_units

NAME = "text"
_SPECTRUM = re.compile(r"\W*(period|per|freq|frequency)\s*([(\[,;\t]|_s\b|_hz\b)(?!.{0,12}[=:]\s*\d)", re.IGNORECASE)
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


def _units(label: Label, header: Sequence[str], values: Samples) -> tuple[str | Unclear | None, tuple[str, ...]]:
    """And any warning. A column's own name comes before the header."""
    peak = float(np.abs(values).max())
    own = units_of_name(label.text, peak)
    general = units_of_header(header[:-1] if own else header, peak)
    if isinstance(own, str) and isinstance(general, str) and not same_units(own, general):
        return own, (f"its header says {general} but the column is named in {own}, which is used",)
    return own or general, ()


def channels_of(table: TextTable) -> list[Channel]:
    if any(map(_SPECTRUM.match, table.header[-2:])):
        raise not_acceleration("a spectrum")
    table, preamble = take_preamble(table)
    header, rows = table.header, table.rows
    check_count(len(rows))
    stated = [Count(preamble.count)] if preamble.count else statements.stated_counts(header)
    counts = [count.samples for count in stated]
    steps = statements.stated_steps(header) + ([Step(preamble.step, 0.0)] if preamble.step else [])
    labels = column_labels(header, table.dialect, int(rows.widths[0]))
    arrangement = arranged(rows, counts, named=any(label.text for label in labels))
    columns = arrangement.columns
    last_rows = table.fields(-20 if rows.widths[0] < 100 else -1, None)
    last_fields = [field for row in last_rows for field in (row[-1:] if len(columns) > 1 else row[-20:])]
    check_last_value(last_fields, columns[-1], table.lines[-1])
    arrangement = _without_filling(arrangement, counts)
    if arrangement.lines.size < 2:
        raise RecordError("has a single row of numbers; put one sample on each line")

    if table.dialect.kept and len(columns) == 1 and looks_like_time(columns[0]):
        raise RecordError(f"line {rows.lines[0]}: only its times are plain numbers; write the accelerations so too")
    if not arrangement.as_written:
        labels = labels[:2] if len(columns) == 2 and labels[0].quantity == "time" else [Label()] * len(columns)
    found, quantity = series_of(arrangement, labels), stated_quantity(header)
    wanted = [each for each in found if (each.label.quantity or quantity) in (None, "acceleration")]
    if not wanted:
        raise not_acceleration(str(found[0].label.quantity or quantity) if found else "only times")
    miscounted = _check_size(wanted[0].values.size, len(wanted), stated, [] if preamble.count else header)
    listed = statements.stated_components(header, len(wanted)) if len(wanted) > 1 else None
    vertical = "vertical" if len(wanted) == 1 and statements.says_vertical(header) else None
    warnings = (*table.warnings, *preamble.warnings, *miscounted)
    factor = stated_factor(header)
    channels = []
    for at, series in enumerate(wanted):
        units, doubts = _units(series.label, header, series.values)
        named = series.label.component if len(columns) > 1 else None
        component = named or (listed[at] if listed else vertical)
        step = _step(series.step, steps)
        channels.append(Channel(series.values, step, units, component, warnings + doubts, factor=factor))
    return channels


def read(source: Source) -> list[Channel]:
    if quantity := _SUFFIXES.get(source.path.suffix.lower()):
        raise not_acceleration(quantity)
    if source.text.lstrip().startswith("<") or "PEER Ground Motion Database, Time Series Search" in source.text[:400]:
        raise NotARecordError("describes records but holds none")
    return channels_of(read_table(source.lines))
