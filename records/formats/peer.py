"""PEER's AT2, plain or rotated: a title, a description, the quantity, then the count and the step."""

import re

import numpy as np

from records.errors import NotARecordError, RecordError
from records.formats.headers import search
from records.record import Channel
from records.source import Source
from records.text.labels import stated_quantity
from records.text.numbers import NUMBER, check_count, check_last_value, number, separate
from records.text.rows import read_rows
from records.text.stated_units import units_of_header

NAME = "peer"
_LABELS_FIRST = re.compile(rf"\W*NPTS\s*=\s*(\d{{1,12}})\W*?DT\s*=\s*({NUMBER})", re.IGNORECASE)
_NUMBERS_FIRST = re.compile(rf"\s*(\d{{1,12}})[\s,]+({NUMBER})[\s,]+NPTS\W+DT", re.IGNORECASE)
_QUANTITY = re.compile(r"(ACCELERATION|VELOCITY|DISPLACEMENT)\s+TIME\s+(?:HISTORY|SERIES)", re.IGNORECASE)


def _is_rotated(above: list[str]) -> bool:
    return bool(search(above[:1], r"^\W*PEER NGA Rotated"))


def _header(source: Source) -> tuple[int, re.Match[str], list[str]] | None:
    """The index of the count's line, its match, and the lines above it."""
    above: list[str] = []
    for index, line in enumerate(source.head):
        counts = _LABELS_FIRST.match(line) or _NUMBERS_FIRST.match(line)
        if counts and above and (_QUANTITY.search(above[-1]) or _is_rotated(above)):
            return index, counts, above
        above += [line] if line.strip() else []
    return None


def recognises(source: Source) -> bool:
    return _header(source) is not None


def _component(above: list[str]) -> str | None:
    """The last item of `KOBE 01/16/95 2046, NISHI-AKASHI, 090 (CUE)`, or the first of `SN component, azimuth = 53`."""
    if _is_rotated(above):
        return (named := search(above, r"^\W*(\w{1,12})\scomponent")) and named[1]
    _, comma, last = re.sub(r"\([^()]*\)?\s*$", "", "".join(above[-2:-1])).strip(' ,"').rpartition(",")
    return last.strip() if comma and 0 < len(last.strip()) <= 12 else None


def read(source: Source) -> list[Channel]:
    header = _header(source)
    assert header
    index, counts, above = header
    named = _QUANTITY.search(above[-1])
    quantity = named[1].lower() if named else stated_quantity(above[-1:]) or stated_quantity(above[:1])
    if quantity not in ("acceleration", None):
        raise NotARecordError(f"holds {quantity}, not acceleration; use the .AT2 file of this record")
    count = int(counts[1])
    check_count(count)
    lines = source.lines[index + 1 :]
    values = read_rows((at, separate(line).split()) for at, line in enumerate(lines, index + 2)).values
    check_count(values.size)
    if values.size < count:
        raise RecordError(
            f"has {values.size} samples but its header says NPTS = {count}; it is cut off, so copy it again"
        )
    # Some old files fill their last line with zeros.
    if values.size - count > 7 or values[count:].any():
        raise RecordError(f"has {values.size} samples but its header says NPTS = {count}; correct one of them")
    check_last_value([field for line in lines[-20:] for field in separate(line).split()], values, source.text)
    units = units_of_header(above[-1:], float(np.abs(values).max(initial=0)))
    return [Channel(values[:count], number(counts[2]), units, _component(above))]
