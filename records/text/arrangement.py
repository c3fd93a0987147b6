"""How rows of numbers make columns: as they stand, as pairs of time and value, or as one series across the rows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from records.errors import RecordError
from records.limits import MAX_CHANNELS
from records.record import Samples
from records.text.rows import Integers, Rows
from records.text.times import looks_like_time

# How much smoother one reading must be than the other.
_DECISIVE = 1.5
_FEWEST_ROWS = 10  # to judge by


@dataclass(frozen=True)
class Arrangement:
    columns: Sequence[Samples]
    lines: Integers  # of each place in a column
    as_written: bool = False  # so that the header's names are theirs


def runs_across_rows(columns: Samples) -> bool | None:
    """Whether unnamed columns are one series, several values a line. None if the values do not show it.

    Ground motion is continuous, so true neighbours differ less than any other pair of values.
    """
    if columns.shape[1] < _FEWEST_ROWS or len(columns) < 2:
        return None
    across, down = np.abs(np.diff(columns, axis=0)).mean(), np.abs(np.diff(columns, axis=1)).mean()
    # In a series, the end of a row joins the start of the next as smoothly as any neighbours do.
    wrapping = np.abs(columns[0, 1:] - columns[-1, :-1]).mean()
    if max(across, wrapping) * 1.2 < down and wrapping < _DECISIVE * across:
        return True
    return False if down * _DECISIVE < max(across, wrapping) else None


def across_rows(rows: Rows, width: int = 1) -> Arrangement:
    """Every `width` values in turn make a row."""
    lines = np.repeat(rows.lines, rows.widths)
    if rows.values.size % width:
        raise RecordError(f"line {lines[-1]}: ends with a time that has no value; the file seems cut off")
    return Arrangement(list(rows.values.reshape(-1, width).T), lines[::width])


def _holds_pairs(rows: Rows) -> bool:
    """Times go on rising along each line. Side by side, records would repeat them."""
    if rows.widths[0] < 4 or rows.widths[0] % 2 or rows.values.size < 8:
        return False
    return any(
        looks_like_time(each) and (np.diff(each) > 0).mean() > 0.9 for each in (rows.values[::2], rows.values[1::2])
    )


def _series_beside_times(rows: Rows, block: Samples) -> Arrangement | None:
    """Each line starts with the time of its first value, or has a line's number at either end."""
    width, last = len(block), rows.values[block.size :]
    at = next((at for at in (0, width - 1) if looks_like_time(block[at])), None)
    if at is None or not runs_across_rows(np.delete(block, at, axis=0)):
        return None
    values = np.concatenate([np.delete(block, at, axis=0).T.ravel(), last[1:] if at == 0 else last[:-1]])
    lines = np.repeat(rows.lines, rows.widths - 1)
    starts = block[at]
    if np.isin(np.diff(starts), (1, width - 1)).all():
        if last.size and last[0 if at == 0 else -1] != 2 * starts[-1] - starts[-2]:
            raise RecordError(f"line {rows.lines[-1]}: lacks its line's number; the file seems cut off")
        return Arrangement([values], lines)
    step = np.median(np.diff(starts)) / (width - 1)
    starts = np.append(starts, last[:1] if at == 0 else last[-1:])
    return Arrangement([np.add.outer(starts, step * np.arange(width - 1)).ravel()[: values.size], values], lines)


def _has_times(rows: Rows, block: Samples) -> bool:
    if block.shape[1] < min(len(rows), _FEWEST_ROWS):  # too few to judge by, so go by each row's first value
        return looks_like_time(rows.values[np.cumsum(rows.widths) - rows.widths])
    return any(map(looks_like_time, block))


def arranged(rows: Rows, counts: Sequence[int], *, named: bool) -> Arrangement:
    """`counts` are those that the header states."""
    width = int(rows.widths[0])
    whole = int(np.argmax(np.append(rows.widths != width, True)))
    block = rows.values[: whole * width].reshape(-1, width).T
    short_last_row = whole == len(rows) - 1 and rows.widths[-1] < width
    regular = whole == len(rows) or short_last_row
    if width > MAX_CHANNELS and whole == len(rows) < _FEWEST_ROWS and rows.values.size not in counts:
        if len(rows) == 1 and not _holds_pairs(rows):
            return across_rows(rows)
        if any(map(looks_like_time, block.T)):  # a row for each column
            return Arrangement(list(block.T), np.full(width, rows.lines[0]))
    if _holds_pairs(rows) and (rows.widths[:-1] % 2 == 0).all():
        return across_rows(rows, 2)
    # A title can pass for names, but channels never run on from each other.
    if width > 1 and regular and (not named or runs_across_rows(block)):
        if width > 2 and len(rows) not in counts and (series := _series_beside_times(rows, block)):
            return series
        if not _has_times(rows, block):
            across = runs_across_rows(block)
            filled_up = any(0 < rows.values.size - count <= width and not rows.values[count:].any() for count in counts)
            if rows.values.size in counts or filled_up or across or (across is None and short_last_row and width > 4):
                return across_rows(rows)
            if across is None and len(rows) not in counts and not short_last_row:
                raise RecordError(
                    f"has {width} values a line and no times, and they could be {width} channels or one series; "
                    "name the columns in a first line, or for one series start with a line NPTS=COUNT, "
                    "or state the layout"
                )
    return Arrangement(list(rows.as_columns(width)), rows.lines, as_written=True)
