"""A cell of wind speed."""

import math
import re

from records.errors import RecordError
from records.wind.units import units_in

_MISSING = re.compile(
    r"|-+|—|m|mm|na|<na>|n/a|#n/a|nan|null|none|missing|\*+|\?|/+"
    r"|-9{2,5}(?:[.,][09]+)?|-9900|9{3,5}(?:[.,][09]+)?|99[.,]9+"
)
_CALM = re.compile(r"calm|штиль")
_NUMBER = re.compile(r"'?\+?(\d+(?:[.,]\d*)?(?:e[-+]?\d\d?)?|[.,]\d+)\s*(\D.*)?", re.ASCII)
# NOAA's direction, its quality, type, speed and its quality.
_GROUP = re.compile(r"\d{3},\w,(\w),(\d{4}),(\w)", re.ASCII)
DOUBTED = ("2", "3", "6", "7")  # its codes for suspect and erroneous


def speed_in(cell: str, line: int) -> tuple[float, str | None]:
    """The number, NaN if it is missing or marked as suspect, and any unit written after it. Raises RecordError."""
    text = cell[:60].casefold()
    if group := _GROUP.fullmatch(text):
        known = group[2] != "9999" and group[3] not in DOUBTED
        return (0.0 if group[1] == "c" else float(group[2]) if known else math.nan), None
    if _MISSING.fullmatch(text):
        return math.nan, None
    if _CALM.fullmatch(text):
        return 0.0, None
    if match := _NUMBER.fullmatch(text):
        if match[2] == "s":
            return math.nan, None
        if not match[2] or units_in(match[2]):
            return float(match[1].replace(",", ".")), match[2] and units_in(match[2])
    raise RecordError(f"line {line}: {cell[:40]!r} is not a wind speed; correct it, or leave it empty")
