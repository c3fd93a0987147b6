"""CSMIP Volume 2: for each channel a header, then blocks of acceleration, velocity and displacement."""

import re

from records.errors import NotARecordError, RecordError
from records.formats.headers import block, not_acceleration, peak_warnings, require, search, whole
from records.record import Channel
from records.source import Source
from records.text.numbers import number
from records.units import units_within

NAME = "csmip"
_BLOCK = r"^ (\d+) points of accel data equally spaced at (#) sec(.*)"
_END = re.compile(r"\s*/&|.{0,30}end of data", re.IGNORECASE)


def recognises(source: Source) -> bool:
    kinds = "corrected accelerogram|uncorrected accelerogram data|response and fourier amplitude spectra"
    return bool(search(source.head[:8], f"^ ({kinds})") and search(source.head[:20], r"chan \d+ :"))


def _channel(source: Source, start: int, stop: int) -> Channel:
    lines = source.lines[start : min(stop, start + 200)]
    heading = require(lines, _BLOCK, "a block of accelerations")
    layout = re.search(r"\(\d+[fe](\d{1,2})\.", heading[3], re.IGNORECASE)
    after = start + next(index for index, line in enumerate(lines) if line[:400] == heading.string) + 1
    values, end = block(source, after, whole(number(heading[1])), int(layout[1]) if layout else 10)
    if not re.search("[a-df-z]{3}", " ".join(source.lines[end : end + 2]).strip()[:80], re.IGNORECASE):
        raise RecordError(f"line {end + 1}: the numbers run past the {values.size} stated; download it again")
    name, peak = search(lines, r"^ chan \d+ : (\S+(?:\s\S+)?)"), search(lines, "peak acceleration = (#)")
    units = units_within(heading[3])
    warnings = peak_warnings(values, peak and peak[1])
    return Channel(values, number(heading[2]), units.pop() if units else None, name and name[1], warnings)


def read(source: Source) -> list[Channel]:
    title = next(line for line in source.head if search([line], "accelerogram|spectra"))
    if search([title], "^ response"):
        raise not_acceleration("spectra")
    if search([title], "^ uncorrected"):
        raise NotARecordError(
            "is uncorrected (Volume 1); use the corrected V2 file of this record, or state its layout"
        )
    ends = [index + 1 for index, line in enumerate(source.lines) if _END.match(line)]
    if not ends or search(source.lines[ends[-1] :], "^ corrected"):
        raise RecordError("its last channel has no 'End of data' line; it is cut off, so copy it again")
    return [_channel(source, start, stop) for start, stop in zip([0, *ends], ends, strict=False)]
