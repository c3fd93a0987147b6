"""ITACA's older files: nine `Label : value` lines, a line that names the quantity, then five values a line."""

from records.formats.headers import first_row, last_block, not_acceleration, peak_warnings, require, search, whole
from records.record import Channel
from records.source import Source
from records.text.numbers import number
from records.text.stated_units import units_of_name

NAME = "itaca"
_STEP = r"^ Time Increment \(s\) : (#)"


def recognises(source: Source) -> bool:
    return bool(search(source.head, _STEP) and search(source.head, "^ Number of Data :"))


def read(source: Source) -> list[Channel]:
    head = source.head
    series = require(head, r"^ (\w+) time series in (\S.*)", "the quantity and its units")
    if not series[1].lower().startswith("acc"):
        raise not_acceleration(series[1].strip())
    values = last_block(
        source, first_row(source), whole(number(require(head, "^ Number of Data : (#)", "the count")[1])), 14
    )
    orientation, peak = search(head, r"^ Orientation : (\S+)"), search(head, "^ PGA[^:]*: (#)")
    dt = number(require(head, _STEP, "the step")[1])
    return [
        Channel(
            values,
            dt,
            units_of_name(series[2], 0.0),
            orientation and orientation[1],
            peak_warnings(values, peak and peak[1]),
        )
    ]
