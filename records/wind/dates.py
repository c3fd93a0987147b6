"""Dates and times in any usual spelling. One order of day, month and year must fit the whole file."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache

import numpy as np

from records.errors import RecordError
from records.record import Samples

ORDERS = ("ymd", "dmy", "mdy")
Day = tuple[str, str, str]
_DAY_S = 86400
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = re.compile(
    r"(?:^|[\sT,_]+|\s+at\s+)(\d{1,2})(?:[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?|\.(\d\d)(?:\.(\d\d))?)?"
    r"\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC|GMT|LST)?\s*(?:([-+])(\d\d):?(\d\d)?)?",
    re.ASCII | re.IGNORECASE,
)
_WORD = r"[A-Za-z]{3,9}\.?"
_DATE = re.compile(
    rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+)?(\d{{1,4}}|{_WORD})(?:st|nd|rd|th)?[-/.,\s年]+(\d{{1,2}}|{_WORD})"
    r"(?:st|nd|rd|th)?[-/.,\s月]+(\d{4}|\d{1,2})[.日]?",
    re.ASCII | re.IGNORECASE,
)
_COMPACT = re.compile(r"((?:18|19|20)\d\d)(\d\d)(\d\d)(?:[\sT_:]*(\d\d):?(?:(\d\d):?(\d\d)?)?Z?)?", re.ASCII)
_SERIAL = re.compile(r"[1-7]\d{4}(?:[.,]\d+)?", re.ASCII)  # a spreadsheet's count of days
_UNIX = re.compile(r"\d{9}|1[0-7]\d{8}", re.ASCII)


def _seconds(clock: str) -> float | None:
    if not clock.strip():
        return 0.0
    if not (match := _CLOCK.fullmatch(clock)):
        return None
    hour, minute, second = (
        int(match[1]),
        int(match[2] or match[4] or 0),
        float((match[3] or match[5] or "0").replace(",", ".")),
    )
    if hour > (12 if match[6] else 24) or minute > 59 or second > 60:
        return None
    if match[6]:
        hour = hour % 12 + 12 * (match[6].lower() == "p")
    ahead = int(f"{match[7] or ''}1") * (60 * int(match[8] or 0) + int(match[9] or 0))
    return 3600 * hour + 60 * (minute - ahead) + second


def _split(text: str) -> tuple[Day, float] | None:
    """The date's three fields as written, and the seconds into that day."""
    if match := _COMPACT.fullmatch(text):
        seconds = _seconds(f"{match[4] or 0}:{match[5] or '00'}:{match[6] or '00'}")
        return None if seconds is None else ((match[1], match[2], match[3]), seconds)
    if _SERIAL.fullmatch(text):
        return ("1899", "12", "30"), 60.0 * round(1440 * float(text.replace(",", ".")))
    if _UNIX.fullmatch(text):
        return ("1970", "1", "1"), float(text)
    match = _DATE.match(text)
    seconds = _seconds(text[match.end() :]) if match else None
    return ((match[1], match[2], match[3]), seconds) if match and seconds is not None else None


@lru_cache(maxsize=100_000)
def _ordinal(fields: Day, order: str) -> int | None:
    # A year written first and in full is never followed by the day.
    year, month, day = (
        fields[("ymd" if len(fields[0]) == 4 and fields[0].isdigit() else order).index(part)] for part in "ymd"
    )
    try:
        number = int(month) if month.isdigit() else _MONTHS.index(month[:3].lower()) + 1
        century = 0 if len(year) == 4 else 1900 if int(year) > 68 else 2000
        return date(int(year) + century, number, int(day)).toordinal() if len(year) in (2, 4) else None
    except ValueError:
        return None


def is_date(text: str) -> bool:
    parts = _split(text[:80].strip().lstrip("'"))
    return parts is not None and any(_ordinal(parts[0], order) for order in ORDERS)


def _readings(days: Iterable[Day], orders: Sequence[str]) -> dict[str, dict[Day, int | None]]:
    distinct = set(days)
    return {order: {day: _ordinal(day, order) for day in distinct} for order in orders}


def instants(texts: Sequence[str], lines: Sequence[int], order: str | None) -> Samples:
    """In seconds from the start of the era. Raises RecordError."""
    parts = []
    for text, line in zip(texts, lines, strict=True):
        if (part := _split(text[:80].strip().lstrip("'"))) is None:
            raise RecordError(f"line {line}: {text[:40]!r} is not a date and time; write it like 2012-01-31 14:00")
        parts.append(part)
    readings = _readings((day for day, _ in parts), [order] if order else ORDERS)
    fitting = {name: days for name, days in readings.items() if None not in days.values()}
    if not fitting:
        at = max(next(at for at, (day, _) in enumerate(parts) if days[day] is None) for days in readings.values())
        fits = f"in the order {order}" if order else "in the order of the dates before it"
        raise RecordError(f"line {lines[at]}: {texts[at][:40]!r} is no date {fits}; correct it, or date_order")
    first, *others = fitting.values()
    for at, (day, _) in enumerate(parts if any(other != first for other in others) else ()):
        if any(other[day] != first[day] for other in others):
            raise RecordError(
                f"line {lines[at]}: {texts[at][:40]!r} could be in the order {' or '.join(fitting)}, "
                "and no date in the file settles it; give date_order"
            )
    return np.array([_DAY_S * (first[day] or 0) + seconds for day, seconds in parts])


def date_of(instant: float) -> date:
    return date.fromordinal(min(max(int(instant // _DAY_S), 1), date.max.toordinal()))
