"""Rows of numbers as columns, or as one series that runs across the rows."""

from array import array
from collections.abc import Sequence

import numpy as np

from records.errors import RecordError
from records.record import Samples
from records.source import Source
from records.text.numbers import separate, to_numbers
from records.text.rows import Rows

# How much smoother one reading must be than the other.
_DECISIVE = 1.5


def as_columns(values: Samples, rows: Rows, line_numbers: Sequence[int], width: int) -> Samples:
    """`values` are the numbers of the rows."""
    for row, line in zip(rows, line_numbers, strict=True):
        if len(row) != width:
            cut = "the file seems cut off" if line == line_numbers[-1] else "a record can have no gaps"
            raise RecordError(f"line {line}: has {len(row)} values where the others have {width}; {cut}")
    return values.reshape(-1, width).T


def read_columns(source: Source, start: int, width: int) -> Samples:
    """Columns parted by white space, from the line of index `start` to the end."""
    numbers = array("l", (number for number, line in enumerate(source.lines[start:], start + 1) if line.strip()))
    rows = Rows(separate(source.lines[number - 1]).split() for number in numbers)
    return as_columns(to_numbers(rows, numbers), rows, numbers, width)


def runs_across_rows(columns: Samples) -> bool | None:
    """Whether unnamed columns are one series, several values a line. None if the values do not show it.

    Ground motion is continuous, so true neighbours differ less than any other pair of values.
    """
    if columns.shape[1] < 10:
        return None
    across, down = np.abs(np.diff(columns, axis=0)).mean(), np.abs(np.diff(columns, axis=1)).mean()
    # In a series, the end of a row joins the start of the next as smoothly as any neighbours do.
    wrapping = np.abs(columns[0, 1:] - columns[-1, :-1]).mean()
    if max(across, wrapping) * 1.2 < down and wrapping < _DECISIVE * across:
        return True
    return False if down * _DECISIVE < max(across, wrapping) else None
