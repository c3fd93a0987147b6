"""`comparison` and `ratios`: each foundation against the baseline, under the same record and scale."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from dynamics.analyses.shared.definition import Demand
from dynamics.results import KEYS, Columns
from workers.jobs.grid import Grid
from workers.tables.demands import GROUP, UNBOUNDED, bounded
from workers.tables.statistics import by_quantity

_BASELINE = {"baseline": "The first foundation"}
COLUMNS = {
    **{key: KEYS[key] for key in GROUP},
    **_BASELINE,
    "quantity": "A column of cases; the medians are in its unit",
    "pairs": "Records under which both this foundation and the baseline ended ok",
    "baseline_median": "Over the pairs; empty if the baseline has no such quantity",
    "median": "Over the pairs",
    "median_ratio": "Median over the pairs of this foundation's value divided by the baseline's",
    "p16_ratio": "16th percentile of that ratio",
    "p84_ratio": "84th percentile of that ratio",
    "records_lower": "Pairs in which this foundation's value is the lower",
    "records_higher": "Pairs in which it is the higher",
    "collapsed": "Records that collapsed the model on this foundation",
    "baseline_collapsed": "Records that collapsed it on the baseline",
    "unpaired": "Records left out because either case collapsed, failed or is not solved",
    "note": "What to bear in mind",
}
# Without records there is one pair, and nothing to take statistics over.
SINGLE_COLUMNS = {
    **{key: KEYS[key] for key in ("model", "foundation")},
    **_BASELINE,
    "quantity": "A column of cases; the values are in its unit",
    "baseline_value": "Empty if the baseline has no such quantity",
    "value": "On this foundation",
    "ratio": "The value divided by the baseline's",
    "note": "Why a row is empty",
}


def ratio_columns(demands: Iterable[str]) -> Columns:
    ratios = {f"{name}_over_baseline": "Empty unless both cases ended ok" for name in demands}
    return {**KEYS, **_BASELINE, **ratios}


def _paired(cases: pd.DataFrame, grid: Grid) -> pd.DataFrame:
    on_baseline = cases["foundation"] == 0
    baseline = cases[on_baseline].drop(columns="foundation")
    pairs = cases[~on_baseline].merge(baseline, how="left", on=["model", "record", "scale"], suffixes=("", "_0"))
    return pairs.assign(baseline=grid.axes["foundation"][0], pairs=pairs["ok"] & pairs["ok_0"])


def _sides(pairs: pd.DataFrame, quantities: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The foundation's values and the baseline's, where both cases ended ok."""
    baseline = pairs[[f"{name}_0" for name in quantities]].set_axis(quantities, axis=1)
    return pairs[quantities].where(pairs["pairs"], axis=0), baseline.where(pairs["pairs"], axis=0)


def _ratio(own: pd.DataFrame, baseline: pd.DataFrame) -> pd.DataFrame:
    """A baseline of zero keeps its pair in the ranking: nothing against nothing is 1, and more is unbounded."""
    return (own / baseline).mask((own == 0) & (baseline == 0), 1.0).clip(-UNBOUNDED, UNBOUNDED)


def ratios(cases: pd.DataFrame, grid: Grid, demands: Mapping[str, Demand]) -> pd.DataFrame:
    pairs = _paired(cases, grid)
    return pairs.join(bounded(_ratio(*_sides(pairs, list(demands)))).add_suffix("_over_baseline"))


def _note(unpaired: int, collapsed: int, baseline_collapsed: int) -> str | float:
    if not unpaired:
        return np.nan
    note = f"{unpaired} {'record is' if unpaired == 1 else 'records are'} left out"
    if collapsed or baseline_collapsed:
        note += f"; the ratios omit collapses: {collapsed} on this foundation, {baseline_collapsed} on the baseline"
    return note


def compare(cases: pd.DataFrame, grid: Grid, demands: Mapping[str, Demand]) -> pd.DataFrame:
    pairs = _paired(cases, grid)
    counts = pairs.groupby(GROUP)[["pairs", "collapsed", "collapsed_0"]].sum()
    counts = counts.rename(columns={"collapsed_0": "baseline_collapsed"})
    counts["unpaired"] = len(grid.axes["record"]) - counts["pairs"]
    counts["note"] = list(map(_note, counts["unpaired"], counts["collapsed"], counts["baseline_collapsed"]))
    keys = [pairs[key] for key in GROUP]
    own, baseline = _sides(pairs, list(demands))
    ratio = _ratio(own, baseline).groupby(keys)
    comparable = ratio.count() > 0
    statistics = {
        "baseline_median": baseline.groupby(keys).median(),
        "median": own.groupby(keys).median(),
        "median_ratio": bounded(ratio.median()),
        "p16_ratio": bounded(ratio.quantile(0.16)),
        "p84_ratio": bounded(ratio.quantile(0.84)),
        "records_lower": (own < baseline).groupby(keys).sum().astype(object).where(comparable),
        "records_higher": (own > baseline).groupby(keys).sum().astype(object).where(comparable),
    }
    rows = by_quantity(statistics, counts).assign(baseline=grid.axes["foundation"][0])
    return rows[rows["median"].notna() | (rows["pairs"] == 0)]


def compare_single(cases: pd.DataFrame, grid: Grid, demands: Mapping[str, Demand]) -> pd.DataFrame:
    rows = compare(cases, grid, demands)
    note = pd.Series("one of the two cases did not end ok; see cases", rows.index, dtype=object).where(
        rows["pairs"] == 0
    )
    return rows.assign(
        baseline_value=rows["baseline_median"], value=rows["median"], ratio=rows["median_ratio"], note=note
    )
