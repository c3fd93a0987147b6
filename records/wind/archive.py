"""Reading a weather archive into the seconds a year that each mean wind speed lasts."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from records.errors import RecordError
from records.record import Samples
from records.source import Source, printable
from records.text.cells import Row, Sheet
from records.wind import dates, doubts
from records.wind.columns import NOT_THE_MEAN, gusts, passed_over, plain_names
from records.wind.exposure import as_one_year, exposures
from records.wind.files import weather_sheets
from records.wind.layouts import HEADER_WITHIN, Layout, find_layout
from records.wind.observations import Observations, data_rows, stamp_of
from records.wind.speeds import DOUBTED, speed_in
from records.wind.stations import of_one_station
from records.wind.units import UNIT_NAMES, in_m_s, is_scaled_unclearly, units_in

YEAR_S = 365.25 * 86400
FASTEST = 115.0  # m/s; no station has measured more, even in a gust
_BUOY_MISSING = "99.0"
_LONGEST_FACT = 200


@dataclass(frozen=True)
class Archive:
    durations: list[tuple[float, float]]  # m/s, and seconds a year
    facts: dict[str, Any]


def _units(layout: Layout, in_cells: set[str], given: str | None) -> tuple[str, str]:
    """And whether they are stated, given or assumed."""
    if given and not units_in(given):
        raise RecordError(f"the units {given[:40]!r} are not one of {UNIT_NAMES}")
    stated, asked = in_cells | ({layout.stated} if layout.stated else set()), given and units_in(given)
    name = layout.column[:80]
    if len(stated) > 1:
        raise RecordError(f"mixes {' and '.join(sorted(stated))} in the column {name!r}; convert it to one unit")
    if asked and stated - {asked}:
        raise RecordError(f"states {min(stated)}, but units is {asked}; leave units out, or correct the column's name")
    if stated:
        return min(stated), "stated"
    if asked:
        return asked, "given"
    if layout.assumed:
        return layout.assumed, "assumed"
    lack = "states a unit that is not understood in" if is_scaled_unclearly(name) else "does not state the unit of"
    raise RecordError(f"{lack} {name!r}; give units, one of {UNIT_NAMES}")


def _as_written(rows: list[Row], layout: Layout) -> tuple[Samples, set[str]]:
    """The speeds, with NaN where there is none, and any units written after them or in a column of units."""
    quality, known = layout.place_of(layout.provider.quality), dict[str, tuple[float, str | None]]()
    speeds = np.full(len(rows), np.nan)
    for at, (line, cells) in enumerate(rows):
        cell = cells[layout.speed]
        if cell not in layout.provider.missing and (quality is None or cells[quality] not in DOUBTED):
            if cell not in known:
                known[cell] = speed_in(cell, line)
            speeds[at] = known[cell][0]
    column = layout.place_of(r"(?:(?:wind|speed|ws)[a-z ]*)?(?:units?|einheit|unidad)")
    beside = {rows[at][1][column] for at in np.flatnonzero(~np.isnan(speeds))} if column is not None else set()
    return speeds, {units for units in (*(units for _, units in known.values()), *map(units_in, beside)) if units}


def _in_m_s(found: Observations, layout: Layout, units: str) -> Samples:
    speeds = found.speeds * (1 if " " in units else layout.provider.scale) * in_m_s(units)
    if units == "m/s":
        speeds[[cell == _BUOY_MISSING and layout.provider.scale == 1 for cell in found.column(layout.speed)]] = np.nan
    if (too_fast := np.flatnonzero(speeds > FASTEST)).size:
        line, cells = found.rows[too_fast[0]]
        raise RecordError(
            f"line {line}: no wind blows at {cells[layout.speed][:40]} {units}; check the unit, or leave it empty"
        )
    return speeds


def _of_layout(found: Observations, layout: Layout, units: str, source: str) -> Iterator[str]:
    provider, name = layout.provider, plain_names([layout.column])[0]
    if source == "assumed" and provider.often_converted:
        yield f"its unit is not stated, so {units} is assumed from {provider.name}'s layout; if not, give units"
    if source == "given" and layout.assumed not in (None, units, units.removeprefix("0.1 ")):
        yield f"it is read in {units}, as given, though its layout has {layout.assumed}"
    if source == "given" and is_scaled_unclearly(name):
        yield f"it is read in {units}, as given, though its column is named {layout.column[:80]!r}"
    if NOT_THE_MEAN.search(name):
        yield f"its column {layout.column[:80]!r} is not named as a mean speed, which is what a climate needs"
    kind = layout.place_of("wind type")
    if kind is not None and (calms := np.count_nonzero(np.isnan(found.speeds) & (np.array(found.column(kind)) == "C"))):
        yield f"{calms:,} reports of calm give no speed and are left out, so the rest of the wind counts for more"


def _located(source: Source, column: str | None) -> tuple[Sheet, Layout]:
    sheets = weather_sheets(source)
    found = [(sheet, layout) for sheet in sheets if (layout := find_layout(sheet.rows, column))]
    if len(found) > 1:
        raise RecordError("has wind speeds on several sheets; keep one, or join them if they are of one station")
    if found:
        return found[0]
    wanted = f"the column {column[:80]!r}" if column else "a mean wind speed (choose it with column)"
    named = (name for sheet in sheets for _, cells in sheet.rows[:HEADER_WITHIN] for name in gusts(cells))
    other = next(named, None)
    hint = (
        f"; {other!r} is no mean, so download the hourly speeds"
        if other and not column
        else "; name them in a first line"
    )
    raise RecordError(f"has no header that names both {wanted} and a date or time{hint}")


def read_archive(
    source: Source,
    units: str | None = None,
    column: str | None = None,
    date_order: str | None = None,
    station: str | None = None,
    height: str | None = None,
) -> Archive:
    """Raises RecordError."""
    if date_order not in (None, *dates.ORDERS):
        raise RecordError(f"date_order must be one of {', '.join(dates.ORDERS)}")
    (sheet, layout), warnings = _located(source, column), list[str]()
    rows = list(data_rows(sheet, layout, warnings))
    written, in_cells = _as_written(rows, layout)
    units, units_source = _units(layout, in_cells, units)
    stamps = [stamp_of(cells, layout.time) for _, cells in rows]
    instants = dates.instants(stamps, [line for line, _ in rows], date_order or layout.provider.date_order)
    found, pooled = of_one_station(Observations(rows, instants, written), layout, station, height)
    speeds = _in_m_s(found, layout, units)
    known = ~np.isnan(speeds)
    if np.unique(found.instants[known]).size < 2:
        raise RecordError(f"has a wind speed at fewer than two instants in {layout.column[:80]!r}")
    typical_year = as_one_year(found.instants)
    times, dated, speeds = (
        found.instants if typical_year is None else typical_year,
        found.instants[known],
        speeds[known],
    )
    seconds, step = exposures(times[known], hourly=layout.provider.hourly)
    covered, mean = float(seconds.sum()), float(np.average(speeds, weights=seconds))
    coverage = min(covered / (np.ptp(times) + step), 1.0)
    warnings += [*pooled, *doubts.of_span(dated, mean, coverage, step), *doubts.of_anemometer(dated, speeds, seconds)]
    if typical_year is not None:
        warnings.append("it is a typical year, made of ordinary months, and so lacks the stormy ones")
    if not (column or layout.provider.speeds) and (others := passed_over(layout.header, layout.speed)):
        warnings.append(f"{layout.column[:50]!r} is read, and not {others[0][:50]!r}; choose with column")
    warnings += _of_layout(found, layout, units, units_source)
    levels, which = np.unique(speeds.round(2), return_inverse=True)
    shares = np.bincount(which, seconds) / covered
    facts = {
        "file": printable(source.path.name)[:_LONGEST_FACT] or "archive",
        "sha256": hashlib.sha256(source.data).hexdigest(),
        "layout": layout.provider.name,
        "column": printable(layout.column)[:_LONGEST_FACT] or str(layout.speed + 1),
        "units": units,
        "units_source": units_source,
        "station": printable(", ".join(filter(None, [station, height])))[:_LONGEST_FACT] or None,
        "first_day": str(dates.date_of(found.instants.min())),
        "last_day": str(dates.date_of(found.instants.max())),
        "observations": int(known.sum()),
        "missing": int((~known).sum()),
        "step_s": step,
        "covered_days": round(covered / 86400, 3),
        "coverage": round(float(coverage), 5),
        "warnings": [printable(warning)[:_LONGEST_FACT] for warning in warnings],
    }
    return Archive(list(zip(levels.tolist(), (shares * YEAR_S).round(1).tolist(), strict=True)), facts)
