"""How long each observation of an unevenly sampled archive stands for."""

import numpy as np

from records.record import Samples

_BRIDGED = 3  # usual steps; a longer interval is a gap
_DAY_S = 86400
_YEAR_S = 365.25 * _DAY_S


def usual_step(intervals: Samples) -> float:
    """The median by time, so that a flurry of special reports in a storm does not count as the rule."""
    ordered = np.sort(intervals)
    ordered = ordered[ordered <= max(_DAY_S / 4, np.median(ordered))]
    return float(ordered[np.searchsorted(ordered.cumsum(), ordered.sum() / 2)])


def as_one_year(instants: Samples) -> Samples | None:
    """A typical year, whose months are taken from different years, without the leaps between them."""
    intervals = np.diff(instants)
    years = np.round(intervals / _YEAR_S)
    leaps = (years != 0) & (np.abs(intervals - years * _YEAR_S) < 2.5 * _DAY_S)
    joined = np.where(leaps, np.median(intervals), intervals)
    if np.count_nonzero(leaps) < 2 or leaps.mean() > 0.1 or joined.min() <= 0 or joined.sum() > 367 * _DAY_S:
        return None
    return np.cumsum([instants[0], *joined])


def exposures(instants: Samples, *, hourly: bool = False) -> tuple[Samples, float]:
    """Seconds for each observation, half way to its neighbours, and the usual step. Equal instants share theirs."""
    distinct, which, counts = np.unique(instants, return_inverse=True, return_counts=True)
    intervals = np.diff(distinct)
    step = min(usual_step(intervals), _DAY_S / 4) if hourly else usual_step(intervals)
    counted = np.concatenate([[step], np.where(intervals > _BRIDGED * step * 1.01, step, intervals), [step]])
    return ((counted[1:] + counted[:-1]) / 2 / counts)[which], step
