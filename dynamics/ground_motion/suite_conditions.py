"""What EN 1998-1 asks of a suite of accelerograms (3.2.3.1.2), and of the results under them (4.3.3.4.3(3))."""

import math
from collections.abc import Iterator

import numpy as np

from dynamics.arrays import Floats
from dynamics.results import KEYS, Cell

FEWEST_RECORDS, RECORDS_FOR_A_MEAN = 3, 7
LEAST_RATIO = 0.9

COLUMNS = {
    **{key: KEYS[key] for key in ("model", "foundation", "scale")},
    "clause": "Of EN 1998-1; those of chapter 16 are of ASCE 7",
    "condition": "What the clause asks",
    "value": "The suite's",
    "required": "The least that the clause allows",
    "period_s": "Where the value was found",
    "satisfied": "yes, no or not checked",
}


def period_range(first_period: float) -> tuple[float, float]:
    return 0.2 * first_period, 2 * first_period


def _verdict(clause: str, condition: str, value: float, required: float, period: float | None) -> list[Cell]:
    satisfied = "not checked" if math.isnan(required) else "yes" if value >= required * (1 - 1e-9) else "no"
    return [f"3.2.3.1.2{clause}", condition, value, required, period, satisfied]


def verdicts(count: int, first_period: float, periods: Floats, mean: Floats, target: Floats) -> Iterator[list[Cell]]:
    """`periods` start at 0; a target that lacks that value is NaN there."""
    yield ["3.2.3.1.2(1) to (3)", "the records' origin and duration suit the site", None, None, None, "not checked"]
    yield _verdict("(4)a", "number of accelerograms", count, FEWEST_RECORDS, None)
    yield _verdict(
        "(4)b", "mean acceleration at zero period, against ag·S, in g", float(mean[0]), float(target[0]), 0.0
    )
    shortest, longest = period_range(first_period)
    ratios = np.where((periods >= shortest) & (periods <= longest), mean / target, np.inf)
    condition = (
        f"least ratio of the mean spectrum to the target, from 0.2·T1 = {shortest:.3g} s to 2·T1 = {longest:.3g} s"
    )
    yield _verdict("(4)c", condition, float(ratios.min()), LEAST_RATIO, float(periods[ratios.argmin()]))


def code_of(clause: object) -> str:
    return "ASCE 7" if str(clause).startswith("16.") else "EN 1998-1"
