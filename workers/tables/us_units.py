"""Results in US units. What is stored stays in kN, m and t, and so do messages."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from dynamics.results import Cell
from workers.tables.charts import Chart, Series
from workers.tables.table import Row, Table

Units = Literal["si", "us"]
REMARK = "Tables and charts are in US units; klb is a mass that weighs a kip. Messages and inputs keep their own units."
_FOOT, _INCH, _KIP, _KLB = 0.3048, 0.0254, 4.4482216152605, 0.45359237


class Unit(NamedTuple):
    suffix: str
    label: str
    size: float = 1.0  # in the unit that it replaces


_FEET = Unit("ft", "ft", _FOOT)
# A suffix stands before any that it ends with.
_UNITS = {
    Unit("m_s2", "m/s²"): Unit("ft_s2", "ft/s²", _FOOT),
    Unit("m_s", "m/s"): Unit("ft_s", "ft/s", _FOOT),
    Unit("kN_m", "kN/m"): Unit("kip_in", "kip/in", _KIP / _INCH),
    Unit("t_m2", "t·m²"): Unit("klb_ft2", "klb·ft²", _KLB * _FOOT**2),
    Unit("t_m", "t/m"): Unit("klb_ft", "klb/ft", _KLB / _FOOT),
    Unit("1_m", "1/m"): Unit("1_in", "1/in", 1 / _INCH),
    Unit("kNm2", "kN·m²"): Unit("kipin2", "kip·in²", _KIP * _INCH**2),
    Unit("kNm", "kN·m"): Unit("kipft", "kip·ft", _KIP * _FOOT),
    Unit("kN", "kN"): Unit("kip", "kip", _KIP),
    Unit("kPa", "kPa"): Unit("ksf", "ksf", _KIP / _FOOT**2),
    Unit("MPa", "MPa"): Unit("ksi", "ksi", _KIP / _INCH**2 / 1000),
    Unit("m3", "m³"): Unit("in3", "in³", _INCH**3),
    Unit("m", "m"): Unit("in", "in", _INCH),
    Unit("t", "t"): Unit("klb", "klb", _KLB),
}
_BY_LABEL = {si.label: us for si, us in _UNITS.items()} | {"m/m": Unit("", "in/in")}
_OF_CHECKS = _BY_LABEL | {"kPa": Unit("psi", "psi", _KIP / _INCH**2 / 1000)}
_IS_A_SIZE = re.compile("elevation|height|length|width|depth|distance|span", re.IGNORECASE)  # and not a movement
# Of a table whose rows name their quantity, or their unit.
_OF_THE_QUANTITY = {
    *("mean", "median", "p16", "p84", "maximum", "median_with_collapses", "p84_with_collapses", "design_value"),
    *("baseline_median", "baseline_value", "value", "least", "greatest"),
}
_OF_THE_UNIT = {"demand", "capacity"}


def units_of(column: str) -> tuple[Unit, Unit] | None:
    """Its own, and the US one."""
    for si, us in _UNITS.items():
        if column.endswith(f"_{si.suffix}"):
            return si, _FEET if si.suffix == "m" and _IS_A_SIZE.search(column) else us
    return None


def _named(column: str) -> tuple[str, float]:
    if not (pair := units_of(column)):
        return column, 1.0
    return column.removesuffix(pair[0].suffix) + pair[1].suffix, pair[1].size


def _over(cell: Cell, size: float) -> Cell:
    return float(f"{cell / size:.8g}") if isinstance(cell, int | float) and size != 1 else cell


def of_a_check(row: dict[str, Cell]) -> dict[str, Cell]:
    unit = _OF_CHECKS.get(str(row["unit"]))
    return row | {"unit": unit.label} | {name: _over(row[name], unit.size) for name in _OF_THE_UNIT} if unit else row


def _pages(table: Table) -> Iterator[Sequence[Row]]:
    sizes = [_named(column)[1] for column in table.columns]
    for rows in table.pages:
        page = []
        for row in rows:
            cells = dict(zip(table.columns, map(_over, row, sizes), strict=True))
            if isinstance(quantity := cells.get("quantity"), str):
                cells["quantity"], size = _named(quantity)
                cells |= {name: _over(cells[name], size) for name in _OF_THE_QUANTITY & cells.keys()}
            page.append(list((of_a_check(cells) if "unit" in cells else cells).values()))
        yield page


def table_in(units: Units, table: Table) -> Table:
    if units == "si":
        return table
    return Table(table.name, {_named(name)[0]: meaning for name, meaning in table.columns.items()}, _pages(table))


def label_in(units: Units, label: str) -> tuple[str, float]:
    """A label such as `Base shear, kN, median`, and the size of its new unit. A name may follow a colon."""
    own, colon, name = label.partition(": ")
    words, *rest = own.split(", ")
    if units == "si" or not rest or rest[0] not in _BY_LABEL:
        return label, 1.0
    unit = _FEET if rest[0] == "m" and _IS_A_SIZE.search(words) else _BY_LABEL[rest[0]]
    return ", ".join([words, unit.label, *rest[1:]]) + colon + name, unit.size


def chart_in(units: Units, chart: Chart) -> Chart:
    (x_label, x_size), (y_label, y_size) = label_in(units, chart.x_label), label_in(units, chart.y_label)

    def converted(series: Series) -> Series:
        return replace(series, x=[_over(x, x_size) for x in series.x], y=[y / y_size for y in series.y])

    lines, dots = (list(map(converted, own)) for own in (chart.series, chart.dots))
    return replace(
        chart, title=label_in(units, chart.title)[0], x_label=x_label, y_label=y_label, series=lines, dots=dots
    )
