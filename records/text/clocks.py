"""A record's step, from a column of clock times."""

import re

import numpy as np

from records.errors import RecordError
from records.text.table import TextTable
from records.text.times import step_of

_CLOCK = re.compile(r"(?<![\d:+-])(\d\d?):(\d\d):(\d\d(?:[.,]\d{1,9})?)(?![\d:])", re.ASCII)
_SAMPLED_ROWS = 500


def clock_step(table: TextTable) -> float | None:
    """None where there is no clock, or it does not tick evenly: many give only whole seconds."""
    if not table.dialect.kept:
        return None
    numbers = table.rows.lines[:_SAMPLED_ROWS]
    cells = (" ".join(table.dialect.every_cell(table.lines[number - 1][:400])) for number in numbers)
    clocks = list(filter(None, map(_CLOCK.search, cells)))
    if len(clocks) < max(numbers.size, 10):
        return None
    seconds = np.array([3600 * int(each[1]) + 60 * int(each[2]) + float(each[3].replace(",", ".")) for each in clocks])
    try:
        step = step_of(((seconds - seconds[0]) % 86400).round(9), numbers)
    except RecordError:
        return None
    return step if step < 1 else None
