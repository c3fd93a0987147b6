"""Columns as series of values, each with the step of the times that belong to it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from records.errors import RecordError, TooLargeError
from records.limits import MAX_CHANNELS
from records.record import Samples
from records.text.arrangement import Arrangement
from records.text.labels import Label
from records.text.rows import Integers
from records.text.times import looks_like_time, step_of

_FEWEST_EVEN = 10  # fewer samples may rise evenly by chance


@dataclass(frozen=True)
class Series:
    values: Samples
    label: Label
    step: float | None


def _rises_evenly(column: Samples, lines: Integers) -> bool:
    try:
        return column.size >= _FEWEST_EVEN and looks_like_time(column) and bool(step_of(column, lines))
    except RecordError:
        return False


def _continues(times: Samples, earlier: Samples, step: float) -> bool:
    return math.isclose(times[0] - earlier[-1], step, rel_tol=0.3)


def series_of(arrangement: Arrangement, labels: Sequence[Label]) -> list[Series]:
    """A column of times serves those after it, and those before it that have none."""
    columns, lines = arrangement.columns, arrangement.lines
    if len(columns) > 3 * MAX_CHANNELS + 2:
        raise TooLargeError(f"has {len(columns)} columns and the limit is {MAX_CHANNELS} channels; split it")
    found: list[Series] = []
    step: float | None = None
    times, goes_on = columns[0], False
    for column, label in zip(columns, labels, strict=True):
        first_times = step is None and len(found) < len(columns) - 1 and looks_like_time(column)
        unnamed = label.quantity is None and len(columns) > 1 and (first_times or _rises_evenly(column, lines))
        if label.quantity in ("time", "counter") or unnamed:
            rise = step_of(column, lines)
            if label.quantity == "time" and label.seconds:
                rise = float(f"{rise * label.seconds:.12g}")
            elif rise == 1:  # 1, 2, 3 counts samples
                continue
            goes_on = len(found) == 1 and step == rise and _continues(column, times, rise)
            step, times = rise, column
            found = [replace(each, step=each.step or step) for each in found]
        elif goes_on:  # a page's second pair of columns
            found, goes_on = [replace(found[0], values=np.concatenate([found[0].values, column]))], False
        else:
            found.append(Series(np.ascontiguousarray(column), label, step))
    return found
