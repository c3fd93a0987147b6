"""Volume 1 of Iran's BHRC: for each of L, V and T, 13 text lines, 7 of integers, 7 of reals, and tenths of g."""

import math

from records.errors import RecordError
from records.formats.headers import block, fields_of, require, search, whole
from records.record import Channel
from records.source import Source
from records.text.numbers import is_number, number
from records.text.stated_units import units_of_header

NAME = "bhrc"
_TITLE = r"^ \* VOL1DS"
_HEADER_LINES, _WIDTH = 14, 13  # of numbers, which old files cut at 70 characters
_RATE_LINE = 8  # among them; its first number is the rate
_UNCORRECTED = "it is uncorrected (Volume 1), so ask for a baseline correction or a band pass"


def recognises(source: Source) -> bool:
    return bool(search(source.head[:8], _TITLE))


def _channel(source: Source, start: int) -> Channel:
    lines = [line[:400] for line in source.lines[start : start + 80]]
    sizes = require(lines[:30], r"NO\. OF POINTS = (#) DURATION = (#)", "the number of points and the duration")
    count, duration = whole(number(sizes[1])), number(sizes[2])
    text = lines.index(require(lines[:30], "^ UNITS ARE", "the units").string) + 1
    numeric = [at for at in range(text, len(lines)) if lines[at].strip()]
    if len(numeric) <= _HEADER_LINES or count < 2:
        raise RecordError(f"line {start + 1}: a channel has a header but no samples; it is cut off, so copy it again")
    first = fields_of(lines[numeric[_RATE_LINE]], None)[0]
    rate = number(first) if is_number(first) else 0.0
    if not (rate > 0 and math.isclose(count / rate, duration, abs_tol=1.5 / rate)):
        raise RecordError(
            f"line {start + numeric[_RATE_LINE] + 1}: a rate of {rate:g} does not give {count} points in "
            f"{duration:g} s; if it is unevenly sampled, resample it"
        )
    values, stop = block(source, start + numeric[_HEADER_LINES], count, _WIDTH)
    if not search(list(filter(str.strip, source.lines[stop : stop + 4]))[:1], "^ /&"):
        raise RecordError(f"line {stop + 1}: '/&' does not follow the {count} values stated; copy it again")
    name = require(lines[:text], r"^ COMP\s(\S+)", "the component")[1]
    return Channel(values, 1 / rate, units_of_header(lines[text - 1 : text], 0.0), name, (_UNCORRECTED,))


def read(source: Source) -> list[Channel]:
    return [_channel(source, at) for at, line in enumerate(source.lines) if "*" in line and search([line], _TITLE)]
