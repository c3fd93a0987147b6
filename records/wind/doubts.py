"""What in an archive would misjudge the hours of strong wind."""

import calendar
from collections.abc import Iterator

import numpy as np

from records.record import Samples
from records.wind.dates import date_of

_DAY_S = 86400
_USUAL_MEANS = (0.7, 13.0)  # m/s
_LEAST_COVERAGE, _LONGEST_STEP_S = 0.9, 6 * 3600
_AT_REST = 0.3  # m/s; a logger shows its offset for cups that stand still
_STUCK = ((20, 3 * _DAY_S), (100, _DAY_S))  # observations and seconds, of which a run needs both
_LEAST_SPIKE, _SURE_SPIKE = 20.0, 50.0  # m/s


def of_span(instants: Samples, mean: float, coverage: float, step: float) -> Iterator[str]:
    seen = {date_of(day * _DAY_S).month for day in np.unique(instants // _DAY_S).tolist()}
    if absent := [calendar.month_abbr[month] for month in range(1, 13) if month not in seen]:
        yield f"it has nothing of {', '.join(absent)}, so scaled to a year it may misjudge the seasons"
    if coverage < _LEAST_COVERAGE:
        yield f"it covers only {coverage:.0%} of its span; the gaps are taken to be like the rest"
    if step > _LONGEST_STEP_S:
        means = "daily means" if step == _DAY_S else "means over so long"
        yield (
            f"its observations are {step / 3600:.0f} hours apart: {means} hide the hours of strong wind, "
            "so a fatigue life comes out too long; use hourly data"
        )
    if not _USUAL_MEANS[0] <= mean <= _USUAL_MEANS[1]:
        yield f"a mean of {mean:.3g} m/s is unusual; check the unit"


def _stuck(instants: Samples, speeds: Samples, seconds: Samples) -> Iterator[str]:
    levels = np.where(speeds < _AT_REST, 0, speeds)
    starts = np.flatnonzero(np.diff(levels, prepend=-1))
    counts, lasting = np.diff(starts, append=levels.size), np.add.reduceat(seconds, starts)
    stuck = np.any([(counts >= count) & (lasting >= least) for count, least in _STUCK], axis=0)
    if stuck.any():
        longest = int(np.argmax(lasting * stuck))
        first = starts[longest]
        state = f"at {levels[first]:.3g} m/s" if levels[first] else "calm"
        yield (
            f"it stays {state} for {lasting[longest] / _DAY_S:.0f} days from {date_of(instants[first])}, as a dead or "
            f"stuck anemometer does; such spells are {lasting[stuck].sum() / seconds.sum():.1%} of its time and are "
            "counted, so empty their cells"
        )


def _spikes(instants: Samples, speeds: Samples) -> Iterator[str]:
    beside = np.maximum(np.append(speeds[1:], 0), np.append(0, speeds[:-1]))
    sudden = (speeds > 3 * beside) | (speeds > 2.5 * np.quantile(speeds, 0.98))
    if (spikes := np.flatnonzero((speeds >= _SURE_SPIKE) | (sudden & (speeds >= _LEAST_SPIKE)))).size:
        worst = spikes[np.argmax(speeds[spikes])]
        others = f", as do {spikes.size - 1} more" if spikes.size > 1 else ""
        yield (
            f"a mean of {speeds[worst]:.3g} m/s on {date_of(instants[worst])} looks like a spike{others}; "
            "it is counted, so empty its cell unless it was a storm"
        )


def of_anemometer(instants: Samples, speeds: Samples, seconds: Samples) -> Iterator[str]:
    order = np.argsort(instants, kind="stable")
    yield from _stuck(instants[order], speeds[order], seconds[order])
    yield from _spikes(instants[order], speeds[order])
