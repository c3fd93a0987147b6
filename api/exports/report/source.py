"""A job as the report reads it: one model and scale in detail, in the units that were asked for."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice
from typing import Any

from api.exports.about import charts_read, remarks_on
from api.exports.report.blocks import Block, Grid, Words, figure
from dynamics.analyses import ANALYSES
from dynamics.models import Model
from dynamics.results import Cell
from workers.jobs.stored_plan import stored_plan
from workers.jobs.validation import InvalidJobError, with_variants
from workers.store import jobs
from workers.store.database import Database
from workers.store.jobs import JobRow
from workers.store.results import JobChangedError
from workers.tables import us_units
from workers.tables.catalogue import open_table, table_names
from workers.tables.table import Table
from workers.tables.telling import telling
from workers.tables.us_units import Units

Row = dict[str, Cell]
_READ_AGAIN, _MOST_KEPT = ("findings", "summary", "comparison", "alternatives"), 20_000
_KEPT_UNITS = {"s": "s", "g": "g", "rad": "rad", "hz": "Hz"}


class Source:
    def __init__(self, database: Database, job: JobRow, model: str | None, scale: float | None, units: Units) -> None:
        self._database, self.job, self.units, self.names = database, job, units, table_names(job)
        if (inputs := jobs.inputs(database, job.id, "document")) is None:
            raise JobChangedError
        self.document: str = inputs.document
        self._kept: dict[str, Table] = {}
        stored = None
        with suppress(InvalidJobError):  # an earlier release may have taken what this one refuses
            stored = stored_plan(database, job.id) if job.planned else None
        self.plan, self.analysis = stored[0] if stored else None, ANALYSES[job.analysis]
        maker = charts_read(database, job, model, scale)
        self.charts = [us_units.chart_in(units, chart) for chart in telling(maker.charts())]
        self.remarks, self._chosen = remarks_on(job, maker, units), maker.chosen
        self.scale = self._chosen["scale"]

    @cached_property
    def written(self) -> dict[str, Any]:
        """The job as it was given, with each variant as a model or a foundation of its own."""
        document: dict[str, Any] = json.loads(self.document)
        return with_variants(document)[0] if self.plan else document

    @cached_property
    def model(self) -> Model | None:
        models = [model for model in self.plan.models if model] if self.plan else []
        return next((model for model in models if model.name == self._chosen["model"]), models[0] if models else None)

    def table(self, name: str) -> Table:
        """Some take a pass over every case, and are read several times; they are kept if they are short."""
        if name in self._kept:
            return self._kept[name]
        table = open_table(self._database, self.job, name)
        if name not in _READ_AGAIN:
            return table
        rows = chain.from_iterable(table.pages)
        if len(first := list(islice(rows, _MOST_KEPT))) == _MOST_KEPT:
            return replace(table, pages=chain([first], ([row] for row in rows)))
        return self._kept.setdefault(name, replace(table, pages=[first]))

    def rows(self, name: str) -> Iterator[Row]:
        """In kN, m and t. A table that the job lacks has none."""
        if name in self.names:
            table = self.table(name)
            yield from (dict(zip(table.columns, row, strict=True)) for row in chain.from_iterable(table.pages))

    def chosen_rows(self, name: str) -> Iterator[Row]:
        chosen = self._chosen | ({"model": self.model.name} if self.model else {})
        return (
            row
            for row in self.rows(name)
            if all(value is None or row.get(key) in (None, value) for key, value in chosen.items())
        )

    def unit_of(self, column: str) -> tuple[str, float]:
        """Its label, and its size in the column's own unit."""
        if pair := us_units.units_of(column):
            unit = pair[self.units == "us"]
            return unit.label, unit.size
        return _KEPT_UNITS.get(column.rpartition("_")[2], ""), 1.0

    def amount(self, value: Cell, column: str) -> str:
        label, size = self.unit_of(column)
        return f"{figure(value / size if isinstance(value, float) else value, 3)} {label}".strip()

    def name_of(self, quantity: str) -> str:
        """In words, without its unit."""
        demand = self.analysis.demands.get(quantity)
        return demand.label.split(", ")[0] if demand else re.sub("_", " ", quantity).capitalize()

    def label_of(self, quantity: str) -> str:
        return ", ".join(filter(None, (self.name_of(quantity), self.unit_of(quantity)[0])))

    def grid(
        self,
        rows: Iterable[Row],
        columns: Mapping[str, str],
        most: int,
        table: str = "",
        of_quantity: Sequence[str] = (),
    ) -> Iterator[Block]:
        """`columns` gives each one's heading, less its unit. `of_quantity` are in the unit of the row's quantity."""
        kept = list(islice(rows, most + 1))
        filled = [column for column in columns if any(row.get(column) not in (None, "") for row in kept)]

        def cell(row: Row, column: str) -> Cell:
            value = row.get(column)
            size = self.unit_of(str(row["quantity"]) if column in of_quantity else column)[1]
            return (
                self.label_of(str(value))
                if column == "quantity"
                else value / size
                if isinstance(value, float)
                else value
            )

        if kept:
            headings = [", ".join(filter(None, (columns[column], self.unit_of(column)[0]))) for column in filled]
            yield Grid(headings, [[cell(row, column) for column in filled] for row in kept[:most]])
        if len(kept) > most:
            yield Words(
                f"These are the first {most}; the workbook's sheet {table or 'about'} has them all.", is_quiet=True
            )

    def case_of(self, row: Row) -> str:
        """By the keys that tell this job's cases apart."""
        axes = self.plan.grid.axes if self.plan else {}
        keys = [key for key, labels in axes.items() if len(labels) > 1]
        parts = [(key, row.get(key) or row.get("climate" if key == "record" else key)) for key in keys]
        return ", ".join(
            f"scale {figure(value)}" if key == "scale" else str(value) for key, value in parts if value is not None
        )
