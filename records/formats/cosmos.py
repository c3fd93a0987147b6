"""COSMOS 1.20: for each channel text lines, an integer header, a real header, comments and one block of data."""

import re
from collections.abc import Sequence

from records.errors import RecordError
from records.formats.headers import block, not_acceleration, peak_warnings, require, search, whole
from records.record import Channel, Samples, is_vertical
from records.source import Source
from records.text.numbers import number
from records.units import parse_units

NAME = "cosmos"
_TITLE = re.compile(r".{0,60}\(Format v\d+\.\d+ with +\d+ text lines\)", re.IGNORECASE)
_WIDTH = r"Format = \( \d* [a-z](\d{1,2})"
# Places in the headers, counted from 1 as the standard does.
_QUANTITY, _AZIMUTH = 2, 54
_STEP_S, _STEP_MS, _PEAK = 34, 62, 64
_UP_OR_DOWN = (400, 401, 402)
_QUANTITIES = {2: "velocity", 3: "displacement", 4: "displacement"}


def recognises(source: Source) -> bool:
    return any(map(_TITLE.match, source.head[:8]))


def _section(source: Source, start: int, pattern: str, what: str) -> tuple[re.Match[str], Samples, int]:
    """The next line that announces numbers, the numbers, and the index of the line after them."""
    lines = source.lines[start : start + 1000]
    heading = require(lines, rf"^ (\d+) {pattern}.*{_WIDTH}", what)
    after = start + next(index for index, line in enumerate(lines) if line[:400] == heading.string) + 1
    values, stop = block(source, after, whole(number(heading[1])), int(heading[heading.re.groups]))
    if search(source.lines[stop : stop + 1], r"^[-+.\d\sEe]*\d $"):
        raise RecordError(f"line {stop + 1}: the numbers run past the {values.size} stated; download it again")
    return heading, values, stop


def _component(header: Sequence[str], azimuth: float) -> str | None:
    named = search(header, r"^ \| <SCNL>[^.]*\.(\w+)") or search(header, r"^ Sta Chan [\d?]+ : ([^(]*[^(\s])")
    component = named and named[1]
    return (
        f"{component or ''} vertical".strip()
        if azimuth in _UP_OR_DOWN and not is_vertical(component, "")
        else component
    )


def _channel(source: Source, start: int) -> Channel | str:
    """Or what it holds, if that is not acceleration."""
    if "spectr" in source.lines[start].lower():
        return "spectra"
    _, integers, after = _section(source, start, "Integer-header", "the integer header")
    _, reals, after = _section(source, after, "Real-header", "the real header")
    if len(integers) < _AZIMUTH or len(reals) < _PEAK:
        raise RecordError(f"line {start + 1}: its headers are too short for COSMOS 1.20; download it again")
    if integers[_QUANTITY - 1] != 1:
        return _QUANTITIES.get(int(integers[_QUANTITY - 1]), "another quantity")
    heading, values, stop = _section(source, after, r"[a-z\s.]*pts.*units = ([^(,]*)", "a block of data")
    if heading[2].strip().lower().startswith("count"):
        return "raw counts"
    if not search(source.lines[stop : stop + 3], "^ End.of.data"):
        raise RecordError(
            f"line {stop + 1}: 'End-of-data' does not follow the {len(values)} values stated; copy it again"
        )
    unknown = search(source.lines[start:after], "unspecified : # , (#)")
    null = number(unknown[1]) if unknown else -999.0
    dt = float(reals[_STEP_S - 1] if reals[_STEP_MS - 1] == null else reals[_STEP_MS - 1] / 1000)
    peak = None if reals[_PEAK - 1] == null else f"{reals[_PEAK - 1]:.6f}"
    component = _component(source.lines[start : min(stop, after + 1000)], integers[_AZIMUTH - 1])
    return Channel(values, None if dt == null else dt, parse_units(heading[2]), component, peak_warnings(values, peak))


def read(source: Source) -> list[Channel]:
    parts = [_channel(source, index) for index, line in enumerate(source.lines) if _TITLE.match(line)]
    if channels := [part for part in parts if isinstance(part, Channel)]:
        return channels
    raise not_acceleration(str(parts[0]))
