"""`sensitivity`: which of the varied fields matter most, by regression on ranks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from dynamics.analyses import ANALYSES
from dynamics.arrays import Floats
from dynamics.results import KEYS, Cell, rounded
from workers.jobs.grid import Grid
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
    "least": "Of the variants, in the quantity's unit",
    "greatest": "Empty if one of them collapsed",
    "note": "What to bear in mind",
}
_WELL_EXPLAINED, _SAME = 0.7, 1e-6
Settings = dict[int, tuple[str, dict[str, float]]]  # by place on an axis: its origin, and the value of each field


def _settings(database: Database, job: JobRow, grid: Grid, key: str) -> Settings:
    table, places = (
        jobs.plan_table(database, job.number, "variants"),
        {name: at for at, name in enumerate(grid.axes[key])},
    )
    found: Settings = {}
    for row in (dict(zip(table.columns, cells, strict=True)) for cells in table.rows) if table else ():
        if row[key] is not None:
            found.setdefault(places[row[key]], (str(row["origin"]), {}))[1][str(row["field"])] = float(
                row["value"] if row["value"] is not None else "nan"
            )
    return found


def _standardised_ranks(values: pd.DataFrame) -> Floats:
    ranks = values.rank()
    return np.asarray((ranks - ranks.mean()) / ranks.std(ddof=0))


def _regressed(fields: pd.DataFrame, values: "pd.Series[float]", lost: int) -> Iterator[dict[str, Cell]]:
    """`lost` counts the variants that have no value."""
    fields = fields.loc[:, fields.nunique() > 1]
    if fields.empty or values.max() - values.min() <= _SAME * values.abs().max():
        return
    is_enough = len(values) > fields.shape[1] + 1
    inputs, output = _standardised_ranks(fields), _standardised_ranks(values.to_frame())[:, 0]
    effects = np.linalg.lstsq(inputs, output)[0]
    explained = 1 - float(np.mean((output - inputs @ effects) ** 2))
    notes = {
        "too few variants for so many fields": not is_enough,
        "the fields explain little: they act together, or not in one sense": is_enough and explained < _WELL_EXPLAINED,
        f"{lost} variants are left out, since their cases failed, collapsed or lack it": lost,
    }
    shared: dict[str, Cell] = {
        "explained_ratio": explained if is_enough else None,
        "variants": len(values),
        "least": float(values.min()),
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
        parts.append(groups.median().where(groups.count() == len(grid.axes["record"])))
    return pd.concat(parts)


def pages(database: Database, job: JobRow, grid: Grid) -> Iterator[list[Row]]:
    settings = [_settings(database, job, grid, key) for key in GROUP[:2]]
    medians, families = (
        _medians(database, job, grid),
        defaultdict[tuple[Cell, ...], dict[int, Mapping[str, float]]](dict),
    )
    for at, (*places, scale) in enumerate(medians.index):
        own: list[tuple[Cell, dict[str, float]]] = [
            each.get(place, (grid.axes[key][place], {}))
            for key, each, place in zip(GROUP, settings, places, strict=False)
        ]
        families[own[0][0], own[1][0], grid.axes["scale"][scale]][at] = own[0][1] | own[1][1]
    for keys, members in families.items():
        # A field without numbers cannot be ranked, and the baseline of a sample lacks those that are drawn.
        fields = pd.DataFrame.from_dict(dict(members), orient="index").dropna(axis=1, how="all").dropna()
        for quantity in medians.columns if not fields.empty else ():
            values = pd.Series(medians[quantity].to_numpy()[fields.index], fields.index).dropna()
            found = _regressed(fields.loc[values.index], values, len(fields) - len(values))
            rows = (dict(zip(GROUP, keys, strict=True)) | {"quantity": quantity} | row for row in found)
            yield [[rounded(row[column]) for column in COLUMNS] for row in rows]
