"""Statistics over the records along a curve, such as a suite's mean spectrum."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator
from typing import IO

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic_core import from_json

from dynamics.analyses.shared.definition import Profile, Solved
from dynamics.results import KEYS, Cell, Columns
from workers.jobs.grid import Grid
from workers.store import results
from workers.store.database import Database
from workers.store.jobs import JobRow
from workers.tables import statistics
from workers.tables.demands import GROUP

_ROWS_AT_A_TIME, _BYTES_IN_MEMORY = 100_000, 2**24


def columns_of(profile: Profile, source: Columns) -> Columns:
    return {
        **{key: KEYS[key] for key in GROUP},
        **{name: source[name] for name in profile.along},
        "quantity": f"A column of {profile.table}; the statistics are in its unit",
        "records": "Records in the job",
        "count": "Those that have this value; cases says why any other has not",
        **statistics.COLUMNS,
    }


class _Spooled:
    """The rows of one model on one foundation, as numbers in a temporary file: they may be twenty million."""

    def __init__(self, file: IO[bytes], grid: Grid, profile: Profile) -> None:
        self._file, self._grid, self._profile = file, grid, profile
        self._kind = np.dtype(
            [("point", "i4"), ("scale", "i4"), ("record", "i4"), ("values", "f8", len(profile.quantities))]
        )
        self._points: dict[tuple[Cell, ...], int] = {}  # each value of `along`, numbered as it first comes
        self._count = 0

    def add(self, case: int, table: Solved) -> None:
        keys = list(zip(*(table[name] for name in self._profile.along), strict=True))
        rows, at = np.empty(len(keys), self._kind), self._grid.position(case)
        rows["point"] = [self._points.setdefault(key, len(self._points)) for key in keys]
        rows["scale"], rows["record"] = at["scale"], at["record"]
        for column, name in enumerate(self._profile.quantities):
            rows["values"][:, column] = np.array(table.get(name, np.nan), dtype=float)
        self._file.write(rows.tobytes())
        self._count += rows.size

    def _read(self, first: int, count: int) -> NDArray[np.void]:
        self._file.seek(first * self._kind.itemsize)
        return np.frombuffer(self._file.read(count * self._kind.itemsize), self._kind)

    def frames(self) -> Iterator[pd.DataFrame]:
        """A few points at a time, each with all its records; by scale, and then along the profile."""
        points = pd.DataFrame(list(self._points), columns=list(self._profile.along))
        ranks = np.argsort(points.sort_values(list(points.columns)).index.to_numpy())
        groups_at_a_time = max(1, _ROWS_AT_A_TIME // len(self._grid.axes["record"]))
        runs, end = defaultdict[int, list[tuple[int, int]]](list), self._count
        # Each stretch is written again after the others, sorted, so that a frame is one run of rows from each.
        for first in range(0, self._count, _ROWS_AT_A_TIME):
            rows = self._read(first, min(_ROWS_AT_A_TIME, self._count - first))
            frames = (rows["scale"].astype(np.int64) * len(points) + ranks[rows["point"]]) // groups_at_a_time
            self._file.seek(end * self._kind.itemsize)
            self._file.write(rows[np.argsort(frames, kind="stable")].tobytes())
            for frame, count in zip(*np.unique(frames, return_counts=True), strict=True):
                runs[int(frame)].append((end, int(count)))
                end += int(count)
        for _, own in sorted(runs.items()):
            rows = np.concatenate([self._read(*run) for run in own])
            values = dict(zip(self._profile.quantities, rows["values"].T, strict=True))
            at_points = points.iloc[rows["point"]].reset_index(drop=True)
            yield at_points.assign(scale=rows["scale"], record=rows["record"], **values)


def profile_frames(database: Database, job: JobRow, grid: Grid, profile: Profile) -> Iterator[pd.DataFrame]:
    per_structure, group = len(grid.axes["record"]) * len(grid.axes["scale"]), [*GROUP, *profile.along]
    for first in range(0, grid.size, per_structure):
        structure = {key: grid.position(first)[key] for key in ("model", "foundation")}
        with tempfile.SpooledTemporaryFile(_BYTES_IN_MEMORY) as file:
            spooled = _Spooled(file, grid, profile)
            for _, stored in results.pages(database, job, "details", range(first, first + per_structure)):
                for case, result in sorted(stored.items()):
                    if table := from_json(result.content).get(profile.table):
                        spooled.add(case, table)
            for rows in spooled.frames():
                found = statistics.over_records(rows.assign(**structure), group, profile.quantities)
                summary = statistics.by_quantity(found, found["count"][[]]).assign(records=len(grid.axes["record"]))
                yield summary[summary["count"] > 0]
