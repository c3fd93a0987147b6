"""PEER's AT2: a title, the record's description, the quantity, then the count and step in one of three styles."""

import re

from records.errors import NotARecordError, RecordError
from records.record import Channel
from records.source import Source
from records.text.numbers import NUMBER, check_count, check_last_value, number, separate, to_numbers
from records.text.rows import Rows
from records.units import parse_units

NAME = "peer"
_LABELS_FIRST = re.compile(rf"\W*NPTS\s*=\s*(\d{{1,12}})\W*?DT\s*=\s*({NUMBER})", re.IGNORECASE)
_NUMBERS_FIRST = re.compile(rf"\s*(\d{{1,12}})[\s,]+({NUMBER})[\s,]+NPTS\W+DT", re.IGNORECASE)
_QUANTITY = re.compile(r"(ACCELERATION|VELOCITY|DISPLACEMENT)\s+TIME\s+(?:HISTORY|SERIES)(.*)", re.IGNORECASE)


def _header(source: Source) -> tuple[int, re.Match[str], re.Match[str], str] | None:
    """The index of the count's line, its match, the quantity's match and the description."""
    filled = [(index, line) for index, line in enumerate(source.head) if line.strip()]
    for at, (index, line) in enumerate(filled[1:], 1):
        counts = _LABELS_FIRST.match(line) or _NUMBERS_FIRST.match(line)
        quantity = _QUANTITY.search(filled[at - 1][1])
        if counts and quantity:
            return index, counts, quantity, filled[at - 2][1] if at > 1 else ""
    return None


def recognises(source: Source) -> bool:
    return _header(source) is not None


def _component(description: str) -> str | None:
    """The last item of `KOBE 01/16/95 2046, NISHI-AKASHI, 090 (CUE)`."""
    _, comma, last = re.sub(r"\([^()]*\)?\s*$", "", description).strip(' ,"').rpartition(",")
    return last.strip() if comma and 0 < len(last.strip()) <= 12 else None


def read(source: Source) -> list[Channel]:
    header = _header(source)
    assert header
    index, counts, quantity, description = header
    if quantity[1].upper() != "ACCELERATION":
        raise NotARecordError(f"holds {quantity[1].lower()}, not acceleration; use the .AT2 file of this record")
    count = int(counts[1])
    check_count(count)
    rows = Rows(separate(line).split() for line in source.lines[index + 1 :])
    check_count(sum(map(len, rows)))
    values = to_numbers(rows, range(index + 2, index + 2 + len(rows)))
    if values.size < count:
        raise RecordError(
            f"has {values.size} samples but its header says NPTS = {count}; it is cut off, so copy it again"
        )
    # Some old files fill their last line with zeros.
    if values.size - count > 7 or values[count:].any():
        raise RecordError(f"has {values.size} samples but its header says NPTS = {count}; correct one of them")
    check_last_value([field for row in rows[-20:] for field in row], values, source.text)
    units = re.search(r"UNITS\s+OF\s+(\S+)", quantity[2], re.IGNORECASE)
    return [
        Channel(
            values[:count], number(counts[2]), units and parse_units(units[1].rstrip('.,;"')), _component(description)
        )
    ]
