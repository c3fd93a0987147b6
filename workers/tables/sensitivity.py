"""`sensitivity`: which of the varied fields matter most, by regression on ranks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from dynamics.analyses import ANALYSES
from dynamics.arrays import Floats
from dynamics.concerns import some_of
from dynamics.results import KEYS, Cell, rounded
from workers.jobs.grid import Grid
from workers.jobs.sweep_fields import number_and_unit
from workers.store import jobs
from workers.store.database import Database
from workers.store.jobs import JobRow
from workers.tables.demands import GROUP, UNBOUNDED, demand_frames
from workers.tables.table import Row

NAME = "sensitivity"
COLUMNS = {
    "model": "Its name; or, if it is varied, its place in the job",
    "foundation": "Likewise",
    "scale": KEYS["scale"],
    "quantity": "A column of cases; of each variant, its median over the records",
    "field": "Of vary",
    "rank": "1 matters most",
    "effect": "Standardised coefficient of a regression on ranks: from about −1 to 1, positive if they rise together",
    "explained_ratio": "The share of the scatter in the quantity's ranks that all the fields explain together",
    "variants": "In the regression",
    "least": "Of the variants, in the quantity's unit; empty if all collapsed",
    "greatest": "Empty if one of them collapsed",
    "note": "What to bear in mind",
}
_WELL_EXPLAINED, _SAME = 0.7, 1e-6
Settings = dict[int, tuple[str, dict[str, str]]]  # by place on an axis: its origin, and the setting of each field


def _settings(database: Database, job: JobRow, grid: Grid, key: str) -> Settings:
    table, places = (
        jobs.plan_table(database, job.number, "variants"),
        {name: at for at, name in enumerate(grid.axes[key])},
    )
    found: Settings = {}
    for row in (dict(zip(table.columns, cells, strict=True)) for cells in table.rows) if table else ():
        if row[key] is not None:
            found.setdefault(places[row[key]], (str(row["origin"]), {}))[1][str(row["field"])] = str(row["setting"])
    return found


def _standardised_ranks(values: pd.DataFrame) -> Floats:
    ranks = values.rank()
    return np.asarray((ranks - ranks.mean()) / ranks.std(ddof=0))


def _as_numbers(settings: "pd.Series[str]") -> "pd.Series[float] | None":
    """None unless all are numbers in one unit."""
    parsed = [number_and_unit(each) for each in settings.str.removeprefix("× ")]
    if None in parsed or len({each[1] for each in parsed if each}) > 1:
        return None
    return pd.Series([each[0] for each in parsed if each], settings.index)


def _regressed(fields: pd.DataFrame, values: "pd.Series[float]", lost: int) -> Iterator[dict[str, Cell]]:
    """`lost` counts the variants that have no value."""
    fields = fields.loc[:, fields.nunique() > 1]
    if fields.empty or values.max() - values.min() <= _SAME * values.abs().max():
        return
    is_enough = len(values) > fields.shape[1] + 1
    numbers = {name: _as_numbers(fields[name]) for name in fields}
    # Settings that have no order are put in that of the quantity's mean rank under each.
    scores = pd.DataFrame(
        {
            name: values.rank().groupby(fields[name]).transform("mean") if own is None else own
            for name, own in numbers.items()
        }
    )
    unordered = [str(name) for name, own in numbers.items() if own is None]
    inputs, output = np.nan_to_num(_standardised_ranks(scores)), _standardised_ranks(values.to_frame())[:, 0]
    effects = np.linalg.lstsq(inputs, output)[0]
    explained = 1 - float(np.mean((output - inputs @ effects) ** 2))
    notes = {
        "too few variants for so many fields": not is_enough,
        "the fields explain little: they act together, or not in one sense": is_enough and explained < _WELL_EXPLAINED,
        f"{some_of(unordered)} has no order, so its effect has no sign" if unordered else "": unordered,
        "some variants collapse, and rank above the rest": values.max() >= UNBOUNDED**0.5,
        f"{lost} variants are left out, since their cases failed, collapsed or lack it": lost,
    }
    shared: dict[str, Cell] = {
        "explained_ratio": explained if is_enough else None,
        "variants": len(values),
        "least": float(values.min()) if values.min() < UNBOUNDED**0.5 else None,
        "greatest": float(values.max()) if values.max() < UNBOUNDED**0.5 else None,
        "note": "; ".join(note for note, applies in notes.items() if applies) or None,
    }
    for rank, at in enumerate(np.argsort(-np.abs(effects).round(9), kind="stable"), 1):
        yield shared | {"field": str(fields.columns[at]), "rank": rank, "effect": round(float(effects[at]), 9) + 0.0}


def _medians(database: Database, job: JobRow, grid: Grid) -> pd.DataFrame:
    """By model, foundation and scale. A collapse ranks above every value of what grows towards one."""
    quantities, parts = ANALYSES[job.analysis].varied_quantities(), []
    growing = [name for name, demand in quantities.items() if demand.grows_to_collapse]
    for cases in demand_frames(database, job, grid, list(quantities)):
        ranked = cases.assign(**{name: cases[name].mask(cases["collapsed"], UNBOUNDED) for name in growing})
        groups = ranked.groupby(GROUP)[list(quantities)]
        medians = groups.median()
        medians = medians.mask(medians >= UNBOUNDED**0.5, UNBOUNDED)
        parts.append(medians.where(groups.count() == len(grid.axes["record"])))
    return pd.concat(parts)


def pages(database: Database, job: JobRow, grid: Grid) -> Iterator[list[Row]]:
    settings = [_settings(database, job, grid, key) for key in GROUP[:2]]
    medians, families = (
        _medians(database, job, grid),
        defaultdict[tuple[Cell, ...], dict[int, Mapping[str, str]]](dict),
    )
    for at, (*places, scale) in enumerate(medians.index):
        own: list[tuple[Cell, dict[str, str]]] = [
            each.get(place, (grid.axes[key][place], {}))
            for key, each, place in zip(GROUP, settings, places, strict=False)
        ]
        families[own[0][0], own[1][0], grid.axes["scale"][scale]][at] = own[0][1] | own[1][1]
    for keys, members in families.items():
        # The baseline of a sample lacks the fields that are drawn.
        fields = pd.DataFrame.from_dict(dict(members), orient="index").dropna(axis=1, how="all").dropna()
        for quantity in medians.columns if not fields.empty else ():
            values = pd.Series(medians[quantity].to_numpy()[fields.index], fields.index).dropna()
            found = _regressed(fields.loc[values.index], values, len(fields) - len(values))
            rows = (dict(zip(GROUP, keys, strict=True)) | {"quantity": quantity} | row for row in found)
            yield [[rounded(row[column]) for column in COLUMNS] for row in rows]
