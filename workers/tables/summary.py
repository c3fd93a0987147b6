"""`summary`: statistics over the records, for each model, foundation, scale and quantity."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from dynamics.analyses.shared.definition import Demand
from dynamics.ground_motion import asce7_suites
from dynamics.ground_motion.suite import PlanTable
from dynamics.ground_motion.suite_conditions import FEWEST_RECORDS, RECORDS_FOR_A_MEAN, code_of
from dynamics.results import KEYS, Cell
from workers.jobs.grid import Grid
from workers.tables import statistics
from workers.tables.demands import GROUP, UNBOUNDED, bounded

COLUMNS = {
    **{key: KEYS[key] for key in GROUP},
    "quantity": "A column of cases; the statistics are in its unit",
    "records": "Records in the job",
    "count": "Values in the statistics: cases that ended ok",
    "collapsed": "Cases that collapsed",
    "failed": "Cases that ended not_converged or error",
    "unsolved": "Cases cancelled or not yet solved",
    **statistics.COLUMNS,
    "median_with_collapses": "The median with collapsed cases ranked above all; empty if it falls on one",
    "p84_with_collapses": "The same for the 84th percentile",
    "design_rule": "EN 1998-1 4.3.3.4.3(3): the mean of seven records or more, else the maximum of at least three. "
    "Under its rules, ASCE 7 16.4",
    "design_value": "By that rule; empty unless every case ended ok. It holds only for a suite that meets 3.2.3.1.2, "
    "and is empty where scaling finds that it does not",
    "note": "Which cases the statistics leave out",
    "design_note": "Why design_value may not serve",
}
COLUMNS_WITHOUT_STRUCTURE = {
    name: meaning for name, meaning in COLUMNS.items() if not re.search("collapse|design", name)
}
_LEFT_OUT = {"collapsed": "collapsed", "failed": "failed", "unsolved": "not solved"}
_NAMED = 3
_UNMET = "not for design: the suite does not meet {}; see scaling_checks"
_ONE_UNACCEPTABLE = (
    "one response is unacceptable, which 16.4.1.1 allows only in risk category I or II, without matched records"
)
_UNSCALED = "the suite was not set against a target spectrum; give scaling"


def _notes(cases: pd.DataFrame, grid: Grid) -> "pd.Series[str]":
    parts: dict[tuple[int, ...], list[str]] = {}
    for fate, words in _LEFT_OUT.items():
        affected: dict[tuple[int, ...], list[str]] = {}
        for *group, record in cases.loc[cases[fate], [*GROUP, "record"]].itertuples(index=False):
            affected.setdefault(tuple(group), []).append(str(grid.axes["record"][record]))
        for key, names in affected.items():
            listed = ", ".join(names[:_NAMED]) + (", ..." if len(names) > _NAMED else "")
            parts.setdefault(key, []).append(f"{len(names)} {words} ({listed})")
    notes = ["not in the statistics: " + "; ".join(each) for each in parts.values()]
    return pd.Series(notes, index=pd.MultiIndex.from_tuples(list(parts), names=GROUP), dtype=object)


def _verdicts(conditions: PlanTable | None) -> list[dict[str, Cell]]:
    return [dict(zip(conditions.columns, cells, strict=True)) for cells in conditions.rows] if conditions else []


def _is_by_asce(conditions: PlanTable | None) -> bool:
    return any(code_of(row["clause"]) == "ASCE 7" for row in _verdicts(conditions))


def _design_notes(rows: pd.DataFrame, grid: Grid, conditions: PlanTable | None) -> "pd.Series[str]":
    if conditions is None:
        return pd.Series(_UNSCALED, rows.index, dtype=object)
    unmet = {tuple(row[key] for key in GROUP) for row in _verdicts(conditions) if row["satisfied"] == "no"}
    labels = zip(*([grid.axes[key][place] for place in rows[key]] for key in GROUP), strict=True)
    note = _UNMET.format("ASCE 7 16.2" if _is_by_asce(conditions) else "EN 1998-1 3.2.3.1.2(4)")
    return pd.Series([note if each in unmet else None for each in labels], rows.index, dtype=object)


def _by_asce_7(rows: pd.DataFrame, notes: "pd.Series[str]") -> pd.DataFrame:
    """16.4. A case that collapsed or failed is an unacceptable response, and one of those may be allowed."""
    is_enough = (rows["records"] >= asce7_suites.FEWEST_RECORDS) & (rows["unsolved"] == 0)
    is_whole, lacks_one = (is_enough & (rows["count"] == rows["records"] - lost) for lost in (0, 1))
    raised = np.maximum(asce7_suites.MEDIAN_FACTOR * rows["ranked_median"], rows["mean"])
    rule = pd.Series(np.where(is_whole, "mean", "1.2 × median, and at least the mean"), rows.index, dtype=object)
    return rows.assign(
        design_rule=rule.where(is_whole | lacks_one),
        design_value=rows["mean"].where(is_whole, raised).where(is_whole | lacks_one),
        design_note=notes.mask(lacks_one & notes.isna(), _ONE_UNACCEPTABLE).where(is_whole | lacks_one),
    )


def _by_en_1998(rows: pd.DataFrame, notes: "pd.Series[str]") -> pd.DataFrame:
    """4.3.3.4.3(3). A suite with a case that did not end ok gives no design value at all."""
    whole = (rows["count"] == rows["records"]) & (rows["records"] >= FEWEST_RECORDS)
    rule = pd.Series(np.where(rows["records"] >= RECORDS_FOR_A_MEAN, "mean", "maximum"), rows.index, dtype=object)
    return rows.assign(
        design_rule=rule.where(whole),
        design_value=rows["mean"].where(rule == "mean", rows["maximum"]).where(whole),
        design_note=notes.where(whole),
    )


def summarise(
    cases: pd.DataFrame, grid: Grid, demands: Mapping[str, Demand], conditions: PlanTable | None = None
) -> pd.DataFrame:
    """`conditions` is the table scaling_checks, if the job has it."""
    fates = cases.groupby(GROUP)[["ok", *_LEFT_OUT]].sum()
    fates["note"] = _notes(cases, grid)
    found = statistics.over_records(cases, GROUP, list(demands))
    if growing := [name for name, demand in demands.items() if demand.grows_to_collapse]:
        ranked = cases[growing].mask(cases["collapsed"], UNBOUNDED, axis=0).groupby([cases[key] for key in GROUP])
        found |= {
            "median_with_collapses": bounded(ranked.median()),
            "p84_with_collapses": bounded(ranked.quantile(0.84)),
        }
    if is_by_asce := _is_by_asce(conditions):
        ranked = cases[list(demands)].where(cases["ok"], UNBOUNDED, axis=0).groupby([cases[key] for key in GROUP])
        found["ranked_median"] = bounded(ranked.median())
    rows = statistics.by_quantity(found, fates).assign(records=len(grid.axes["record"]))
    rows = (_by_asce_7 if is_by_asce else _by_en_1998)(rows, _design_notes(rows, grid, conditions))
    # A quantity that no standing case has does not apply, as settlement does not to a fixed base.
    return rows[(rows["count"] > 0) | (rows["ok"] == 0)]
