"""What chapter 16 of ASCE 7-16 asks of a suite of ground motions. Its text was not at hand."""

from collections.abc import Iterator

import numpy as np

from dynamics.arrays import Floats
from dynamics.results import Cell
from dynamics.solver.assembly import Assembly, Axis
from dynamics.solver.modes import find_modes

FEWEST_RECORDS = 11
LEAST_RATIO = 0.9
MCE_OVER_DESIGN = 1.5  # 11.4.7
MEDIAN_FACTOR = 1.2  # 16.4, where one response is unacceptable
_MASS_SHARE, _MOST_MODES = 0.9, 60
_GREATEST_BIAS = 0.1


def period_range(assembly: Assembly, axes: list[Axis]) -> tuple[float, float]:
    """16.2.3.1. A direction's first mode is its longest with a tenth of its mass or more. Raises CaseError."""
    modes, firsts, lasts = find_modes(assembly, _MOST_MODES), [], []
    for axis in (axis for axis in axes if assembly.masses(axis).any()):
        shares = modes.participation[axis] ** 2 / assembly.masses(axis).sum()
        firsts.append(modes.periods[np.argmax(shares >= min(0.1, shares.max()))])
        lasts.append(modes.periods[min(int(np.searchsorted(shares.cumsum(), _MASS_SHARE)), shares.size - 1)])
    return float(min(0.2 * min(firsts), *lasts)), float(2 * max(firsts))


def _verdict(clause: str, condition: str, value: float, required: float, period: float | None = None) -> list[Cell]:
    return [clause, condition, value, required, period, "yes" if value >= required * (1 - 1e-9) else "no"]


def verdicts(
    counts: tuple[int, int], periods: Floats, mean: Floats, target: Floats, along: Floats
) -> Iterator[list[Cell]]:
    """`counts` are of the records and of the pairs among them, and `along` the mean spectra along x and y."""
    records, pairs = counts
    yield [
        "16.2.2",
        "the records' tectonics, magnitudes, distances and pulses suit the site",
        None,
        None,
        None,
        "not checked",
    ]
    yield _verdict("16.2.2", "number of ground motions", records, FEWEST_RECORDS)
    yield _verdict("16.2.2", "ground motions that are pairs of horizontal components", pairs, records)
    ratios = mean / target
    span = f"from {periods[0]:.3g} to {periods[-1]:.3g} s"
    condition = f"least ratio of the mean maximum-direction spectrum to the target, {span}"
    yield _verdict("16.2.3.2", condition, float(ratios.min()), LEAST_RATIO, float(periods[ratios.argmin()]))
    yield _verdict("16.2.3.2", "that ratio on average over those periods", float(np.exp(np.log(ratios).mean())), 1.0)
    if pairs == records:
        shares = along.min(axis=0) / along.mean(axis=0)
        condition = "least ratio of one direction's mean spectrum to that of both; away from a fault"
        yield _verdict("16.2.4", condition, float(shares.min()), 1 - _GREATEST_BIAS, float(periods[shares.argmin()]))
