"""`shakeq climate` and `shakeq rainflow`."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dynamics.fatigue import histories
from records.errors import RecordError
from records.source import Source
from records.stress_history import read_stresses
from records.wind.archive import YEAR_S, read_archive
from shakeq.climate_entries import source_at
from shakeq.errors import ShakeqError
from shakeq.terminal import note, print_table

_SHOWN_SPEEDS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40)
_SHOWN_RANGES = 15


@contextmanager
def _reading(path: Path) -> Iterator[Source]:
    try:
        yield source_at(path)
    except RecordError as error:
        raise ShakeqError(f"{path}: {error}") from None


def show_climate(
    path: Path,
    units: str | None,
    column: str | None,
    date_order: str | None,
    station: str | None,
    height: str | None,
    as_json: bool,
) -> None:
    with _reading(path) as source:
        archive = read_archive(source, units, column, date_order, station, height)
    facts, durations = archive.facts, archive.durations
    if as_json:
        print(json.dumps({"durations": durations, "archive": facts}))
        return
    mean = sum(speed * seconds for speed, seconds in durations) / YEAR_S
    where = f" at {facts['station']}" if facts["station"] else ""
    print(f"{facts['column']}{where}, read as {facts['units']}, from {facts['first_day']} to {facts['last_day']}")
    if facts["units_source"] == "assumed":
        print(f"The unit is assumed from its layout ({facts['layout']}); --units overrules it")
    print(
        f"{facts['observations']:,} observations, mostly {facts['step_s'] / 60:g} min apart; {facts['missing']} missing"
    )
    print(f"They cover {facts['covered_days']:g} days, {facts['coverage']:.1%} of that span")
    print(f"Mean {mean:.2f} m/s, highest {durations[-1][0]:g} m/s, calm {dict(durations).get(0, 0) / YEAR_S:.1%}\n")
    hours = {level: sum(seconds for speed, seconds in durations if speed >= level) / 3600 for level in _SHOWN_SPEEDS}
    print_table(
        ["At or above, m/s", "Hours a year"], [[str(level), f"{own:,.1f}"] for level, own in hours.items() if own], 0
    )
    for warning in facts["warnings"]:
        note(f"warning: {warning}")


def show_rainflow(
    path: Path, units: str | None, column: str | None, category: float | None, partial_factor: float, as_json: bool
) -> None:
    with _reading(path) as source:
        counted = histories.as_document(read_stresses(source, units, column), category, partial_factor)
    if as_json:
        print(json.dumps(counted))
        return
    ranges = counted["ranges"]
    rows = [[f"{value:.4g}" for value in row.values()] for row in ranges[:_SHOWN_RANGES]]
    print_table(["Range, MPa", "Cycles", "Damage"][: 3 if category else 2], rows, 0)
    if len(ranges) > len(rows):
        print(f"{len(ranges) - len(rows)} smaller ranges are listed by --json.")
    print(f"\n{counted['cycles']:,.1f} cycles")
    if category:
        repeats = counted["repeats_to_failure"]
        lasts = (
            f"it fails after {repeats:,.4g} such histories" if repeats else "every range is under the endurance limit"
        )
        print(f"Miner's sum for category {category:g} with γMf = {partial_factor:g}: {counted['damage']:.4g}; {lasts}")
