"""The demands of a job's cases as data frames, and the way back from data frames to rows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic_core import from_json

from dynamics.arrays import Floats
from dynamics.results import rounded
from workers.jobs.grid import Grid
from workers.store import results
from workers.store.database import Database
from workers.store.jobs import JobRow
from workers.store.results import FAILURES
from workers.tables.table import Row

GROUP = ["model", "foundation", "scale"]
# Stands for "without bound" in percentiles, where infinity would turn to NaN.
UNBOUNDED = 1e200
_FATES = ("ok", "collapsed", "failed", "unsolved")
_CASES_AT_A_TIME = 20_000
_ROWS_AT_A_TIME = 2000


class _Solved(NamedTuple):
    cases: NDArray[np.int64]
    values: Floats  # a column for each demand
    fates: NDArray[np.int8]  # places in `_FATES`

    def where(self, grid: Grid, axis: str, places: range) -> "_Solved":
        at = _places(grid, self.cases)[axis]
        kept = (at >= places.start) & (at < places.stop)
        return _Solved(self.cases[kept], self.values[kept], self.fates[kept])


def _places(grid: Grid, cases: NDArray[np.int64]) -> dict[str, NDArray[np.intp]]:
    return dict(zip(grid.axes, np.unravel_index(cases, [len(each) for each in grid.axes.values()]), strict=True))


def _read(database: Database, job: JobRow, cases: range, demands: Sequence[str]) -> _Solved:
    values = np.full((len(cases), len(demands)), np.nan)
    fates = np.full(len(cases), _FATES.index("unsolved"), dtype=np.int8)
    for _, stored in results.pages(database, job, "cells", cases):
        for case, result in stored.items():
            fates[case - cases.start] = _FATES.index("failed" if result.status in FAILURES else result.status)
            if result.status == "ok":
                cells = from_json(result.content)
                values[case - cases.start] = [cells.get(name, np.nan) for name in demands]
    return _Solved(np.arange(cases.start, cases.stop), values, fates)


def _frame(grid: Grid, demands: Sequence[str], parts: Sequence[_Solved]) -> pd.DataFrame:
    cases, values, fates = map(np.concatenate, zip(*parts, strict=True))
    ended = {name: fates == index for index, name in enumerate(_FATES)}
    return pd.DataFrame(values, columns=list(demands)).assign(**_places(grid, cases), **ended)


def _runs(whole: range, each: int) -> Iterator[range]:
    """Of as many times `each` as make a frame."""
    step = each * max(1, _CASES_AT_A_TIME // each)
    return (whole[first : first + step] for first in range(0, len(whole), step))


def demand_frames(
    database: Database, job: JobRow, grid: Grid, demands: Sequence[str], *, paired: bool = False, split: str = "scale"
) -> Iterator[pd.DataFrame]:
    """A row for each case: its place on each axis, its fate, and its demands.

    A frame holds whole models if they fit, else whole foundations, else a few places on the axis `split`.
    With `paired`, each frame also has the cases on the baseline that go with its own.
    """
    per_model = grid.size // len(grid.axes["model"])
    if per_model <= _CASES_AT_A_TIME:
        for models in _runs(range(grid.size), per_model):
            yield _frame(grid, demands, [_read(database, job, models, demands)])
        return
    per_structure, places = per_model // len(grid.axes["foundation"]), range(len(grid.axes[split]))
    step = max(1, _CASES_AT_A_TIME * len(places) // per_structure)
    for first in range(0, grid.size, per_model):
        model = range(first, first + per_model)
        baseline = [_read(database, job, model[:per_structure], demands)] if paired else []
        for structures in _runs(model[per_structure:] if paired else model, per_structure):
            parts = [*baseline, _read(database, job, structures, demands)]
            for start in places[::step]:
                yield _frame(grid, demands, [part.where(grid, split, places[start : start + step]) for part in parts])


def structure_frames(
    database: Database, job: JobRow, grid: Grid, demands: Sequence[str], models: range, foundation: int
) -> pd.DataFrame:
    """As `demand_frames`, of these models on one foundation."""
    each = len(grid.axes["record"]) * len(grid.axes["scale"])
    firsts = ((model * len(grid.axes["foundation"]) + foundation) * each for model in models)
    return _frame(grid, demands, [_read(database, job, range(first, first + each), demands) for first in firsts])


def bounded(values: pd.DataFrame) -> pd.DataFrame:
    return values.where(values.abs() < UNBOUNDED**0.5)


def pages_of(frame: pd.DataFrame, grid: Grid, columns: Sequence[str]) -> Iterator[list[Row]]:
    """Places become labels, NaN becomes an empty cell, and numbers keep the digits that the cases have."""
    for first in range(0, len(frame), _ROWS_AT_A_TIME):
        part, cells = frame.iloc[first : first + _ROWS_AT_A_TIME], []
        for name in columns:
            values = [None if value != value else value for value in part[name].tolist()]
            if labels := grid.axes.get(name.removeprefix("governing_")):
                cells.append([None if place is None else labels[int(place)] for place in values])
            else:
                cells.append(list(map(rounded, values)))
        yield list(zip(*cells, strict=True))
