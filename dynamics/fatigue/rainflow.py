"""Rainflow counting by ASTM E1049, 5.4.4."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from compiling.decorators import kernel
from dynamics.arrays import Floats


class Cycles(NamedTuple):
    ranges: Floats
    means: Floats
    counts: Floats  # 1, or a half


@kernel
def _reversals(history: Floats, turns: Floats) -> int:
    """Peaks and valleys, with the two ends. Written without branches, since those of noise cannot be predicted."""
    count, last, rising = 0, history[0], 0
    for index in range(1, history.size):
        value = history[index]
        direction = int(value > last) - int(value < last)
        turns[count] = last
        count += (direction != 0) & (direction != rising)
        rising = direction if direction else rising
        last = value
    turns[count] = last
    return count + 1


@kernel
def _count(turns: Floats, cycles: Cycles) -> int:
    """`turns` is used up: its start serves as the stack of points not yet counted."""
    found = bottom = top = 0
    for index in range(turns.size):
        point = turns[index]
        while top - bottom >= 2:
            start, end = turns[top - 2], turns[top - 1]
            if abs(point - end) < abs(end - start):
                break
            is_half = top - bottom == 2
            cycles.ranges[found], cycles.means[found] = abs(end - start), 0.5 * (start + end)
            cycles.counts[found] = 0.5 if is_half else 1.0
            found, bottom, top = found + 1, bottom + is_half, top - 2 * (not is_half)
        turns[top] = point
        top += 1
    for index in range(bottom, top - 1):
        start, end = turns[index], turns[index + 1]
        cycles.ranges[found], cycles.means[found], cycles.counts[found] = abs(end - start), 0.5 * (start + end), 0.5
        found += 1
    return found


def count_cycles(history: ArrayLike) -> Cycles:
    values, offset = np.asarray(history).ravel(), 0.0
    if values.dtype.kind in "iuO" and values.size:
        # Integers can be too large for floating point to tell apart, so their differences are taken first.
        least = values.min()
        values, offset = (
            values - least if values.dtype.kind == "O" else values.astype(np.uint64) - least.astype(np.uint64),
            float(least),
        )
    values = np.ascontiguousarray(values, dtype=float)
    if not np.isfinite([values.min(initial=0), values.max(initial=0)]).all():
        raise ValueError("a history must hold only finite numbers")
    turns = np.empty(values.size)
    turns = turns[: _reversals(values, turns) if values.size else 0]
    cycles = Cycles(*np.empty((3, turns.size)))
    found = _count(turns, cycles)
    return Cycles(
        cycles.ranges[:found], cycles.means[:found] + offset if offset else cycles.means[:found], cycles.counts[:found]
    )
