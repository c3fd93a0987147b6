"""Several stations or heights in one table: noticing them, whatever their column is called, and choosing one."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, islice

import numpy as np
from numpy.typing import NDArray

from records.errors import RecordError
from records.record import Samples
from records.wind.columns import plain_names
from records.wind.layouts import Layout
from records.wind.observations import Observations

_KINDS = {
    "station": re.compile(
        r"(?:# ?)?(?:station|stn|site|location|city|place|airport|mast|buoy|estaci[oó]n|esta[cç][aã]o|stazione"
        r"|standort|device|logger|sensor|anemometer|num poste|станция|город)"
        r"s? ?(?:id|name|no|nr|number|code)?|wmo(?: id)?|icao|usaf"
    ),
    "height": re.compile(
        r"(?:(?:sensor|anemometer|measurement|hub|mast) ?)?(?:height|level|h[öo]he|altura|hauteur|высота|z)"
        r"(?: ?\(?m\)?| agl)?"
    ),
}
_NAME = re.compile("name|nom usuel")
# These tell apart one station's reports, which may share an instant.
_OF_A_REPORT = re.compile(r"report|quality|\bqc\b|flag|version")
_REPEATED = 0.1  # of the rows

Groups = NDArray[np.intp]


@dataclass(frozen=True)
class _Parting:
    """A column that tells series apart."""

    at: int
    kind: str | None  # where its name shows it
    together: bool  # they cover the same time


def _cells(found: Observations, at: int) -> list[str]:
    """A sheet names a station once, in a merged cell."""
    cells = found.column(at)
    return list(accumulate(cells, lambda above, cell: cell or above, initial=next(filter(None, cells), "")))[1:]


def _groups(cells: list[str]) -> tuple[list[str], Groups]:
    numbers = {name: at for at, name in enumerate(dict.fromkeys(cells))}
    return list(numbers), np.fromiter(map(numbers.__getitem__, cells), np.intp, len(cells))


def _clashes(found: Observations, groups: Groups | None = None) -> int:
    """How many rows give another speed than some other of their group does at the same instant."""
    groups = np.zeros(len(found.rows), np.intp) if groups is None else groups
    order = np.lexsort((found.speeds, found.instants, groups))
    same = (np.diff(found.instants[order]) == 0) & (np.diff(groups[order]) == 0)
    return int(np.count_nonzero(same & (np.diff(found.speeds[order]) > 0)))


def _overlap(instants: Samples, groups: Groups) -> float:
    """The time that the groups' spans share, over the span of all."""
    firsts, lasts = np.full(groups.max() + 1, np.inf), np.full(groups.max() + 1, -np.inf)
    np.minimum.at(firsts, groups, instants)
    np.maximum.at(lasts, groups, instants)
    order = np.argsort(firsts)
    shared = np.minimum(np.maximum.accumulate(lasts[order])[:-1], lasts[order][1:]) - firsts[order][1:]
    return float(np.maximum(shared, 0).sum() / (np.ptp(instants) or 1))


def _tells_time(values: list[str]) -> bool:
    """Whether they are the hours of a day or the minutes of an hour."""
    if all(re.fullmatch(r"(?i)\d\d?([:h]\d\d(:\d\d)?| ?[ap]m|:\d\d ?[ap]m)", value) for value in values):
        return True
    figures = sorted(int(value) for value in values if re.fullmatch(r"\d{1,4}", value, re.ASCII))
    steps = set(np.diff(figures).tolist())
    if len(figures) < max(len(values), 3) or len(steps) > 1:
        return False
    return len(figures) * min(steps) in (24, 60, 2400) and (figures[0] == 0 or min(steps) in (1, 3, 100))


def _are_even_series(instants: Samples, groups: Groups) -> bool:
    """One under another, over the same time, and each at its own even step: a table sorted by direction is not."""
    starts = np.flatnonzero(np.diff(groups)) + 1
    if starts.size != groups.max():
        return False
    steps = [np.abs(np.diff(part)) for part in np.split(instants, starts)]
    is_even = all(each.size > 10 and each[each == np.median(each)].sum() > 0.6 * each.sum() for each in steps)
    return is_even and _overlap(instants, groups) > 0.3


def _kinds(layout: Layout) -> list[str | None]:
    own = layout.place_of(layout.provider.station)
    return [
        "station" if at == own else next((kind for kind, pattern in _KINDS.items() if pattern.fullmatch(name)), None)
        for at, name in enumerate(plain_names(layout.header))
    ]


def _partings(found: Observations, layout: Layout) -> Iterator[_Parting]:
    """Those whose names show it come first."""
    names, kinds, own = plain_names(layout.header), _kinds(layout), layout.place_of(layout.provider.station)
    clashes, steps = _clashes(found), np.diff(found.instants)
    repeats, most_at_once = (
        clashes > _REPEATED * len(found.rows),
        np.unique(found.instants, return_counts=True)[1].max(),
    )
    places = [at for at, kind in enumerate(kinds) if kind]
    if own is None and (repeats or ((steps < 0).any() and (steps > 0).any())):
        places += [at for at, name in enumerate(names) if not kinds[at] and not _OF_A_REPORT.search(name)]
    for at in (at for at in places if at != layout.speed and at not in layout.time):
        values, groups = _groups(_cells(found, at))
        if len(values) < 2:
            continue
        in_blocks = np.count_nonzero(np.diff(groups)) < 3 * len(values) < len(found.rows)
        # A column of weather has far more values than there are rows at one time.
        parts = repeats and len(values) <= 2 * most_at_once and _clashes(found, groups) <= 0.7 * clashes
        alternates = len(values) <= 10 and np.count_nonzero(np.diff(groups)) > 0.9 * len(found.rows)
        if at == own or names[at] == "station":
            yield _Parting(at, "station", True)
        elif kinds[at] == "station" or (kinds[at] and (in_blocks or parts or alternates)):
            yield _Parting(at, kinds[at], _overlap(found.instants, groups) > 0.02)
        elif not _tells_time(values) and (parts or _are_even_series(found.instants, groups)):
            yield _Parting(at, None, True)


def _same(cell: str, wanted: str) -> bool:
    """10, 10.0 and 10 m are one height, and 04911 is the station 4911."""
    one, other = (re.sub(r"^0*(\d+?)(?:[.,]0*)? ?m?$", r"\1", text.strip().casefold()) for text in (cell, wanted))
    return one == other


def _listed(cells: list[str]) -> str:
    names = [name for name, _ in Counter(cells).most_common()]
    return ", ".join(repr(name[:40]) for name in names[:8]) + (" and others" if len(names) > 8 else "")


def _chosen(found: Observations, layout: Layout, option: str, wanted: str) -> Observations:
    names = plain_names(layout.header)
    places = [at for at, kind in enumerate(_kinds(layout)) if kind == option]
    places += [at for at, name in enumerate(names) if option == "station" and _NAME.fullmatch(name)]
    places += [each.at for each in _partings(found, layout)] if found.rows else []
    words = (
        [at for at, cell in enumerate(found.rows[0][1][: len(names)]) if re.search(r"[^\W\d]", cell)]
        if found.rows
        else []
    )
    for at in dict.fromkeys(places + words):
        cells = _cells(found, at)
        if matching := {cell for cell in set(cells) if _same(cell, wanted)}:
            return found.where(np.array([cell in matching for cell in cells]))
    if not places:
        raise RecordError(f"has no column of {option}s; leave {option} out, or choose a column of speeds with column")
    name, listed = layout.header[places[0]][:40], _listed(_cells(found, places[0]))
    raise RecordError(f"has no {option} {wanted[:40]!r}; its column {name!r} has {listed}")


def _check_turns(found: Observations, layout: Layout) -> Iterator[str]:
    """Names that take turns, with winds that differ, may be two anemometers or only the times of day."""
    for at, cell in enumerate(found.rows[0][1][: len(layout.header)]):
        if at not in layout.time and re.search(r"[^\W\d]", cell):
            values, groups = _groups(found.column(at))
            means = np.bincount(groups, found.speeds) / np.bincount(groups)
            takes_turns = len(values) <= 5 and np.count_nonzero(np.diff(groups)) > 0.9 * groups.size
            if takes_turns and means.max() > 1.15 * means.min():
                name = layout.header[at][:40]
                yield f"its column {name!r} takes turns, and the wind differs with it; if it names stations, choose one"


def _check_repeats(found: Observations) -> Iterator[str]:
    """Where no column tells series apart."""
    if (clashes := _clashes(found)) > _REPEATED * len(found.rows):
        if np.count_nonzero(np.diff(found.instants) == 0) < clashes / 2:
            raise RecordError(
                "goes through the same times again with other speeds, as two stations or heights would, "
                "and no column tells them apart; keep the rows of one"
            )
        yield "it has several speeds at one time, which share it; if they are of several stations or heights, keep one"


def of_one_station(
    found: Observations, layout: Layout, station: str | None, height: str | None
) -> tuple[Observations, list[str]]:
    """And any warnings. Raises RecordError."""
    for option, wanted in (("station", station), ("height", height)):
        found = _chosen(found, layout, option, wanted) if wanted else found
    measured, warnings = found.where(~np.isnan(found.speeds)), []
    for parting in _partings(measured, layout) if measured.rows else ():
        cells, name = _cells(measured, parting.at), layout.header[parting.at][:40]
        several = f"{len(set(cells))} {parting.kind or 'stations or height'}s in its column {name!r}"
        remedy = f"choose one with {'height' if station else parting.kind or 'station'}"
        if parting.together:
            raise RecordError(f"holds {several} ({_listed(cells)}); {remedy}")
        warnings = [f"it pools {several}, one after another; unless they are alike, {remedy}"]
    if measured.rows and layout.place_of(layout.provider.station) is None:
        warnings += [*_check_repeats(measured), *islice(_check_turns(measured, layout), 1)]
    return found, warnings
