"""Taiwan's CWB text files: `#Label: value` lines, then times and the columns that DataSequence names, U first."""

import math
import re

import numpy as np

from records.errors import RecordError
from records.formats.headers import (
    first_row,
    not_acceleration,
    peak_warnings,
    read_columns,
    require,
    search,
    step_from_rate,
)
from records.record import Channel
from records.source import Source
from records.text.numbers import number
from records.text.times import step_of
from records.units import units_within

NAME = "cwb"


def recognises(source: Source) -> bool:
    return bool(search(source.head, r"^\W*StationCode :") and search(source.head, r"^\W*SampleRate\(Hz\) :"))


def read(source: Source) -> list[Channel]:
    start = first_row(source)
    head = source.head[:start]
    dt = step_from_rate(number(require(head, r"SampleRate\(Hz\) : (#)", "SampleRate")[1]))
    length = number(require(head, r"RecordLength\(sec\) : (#)", "RecordLength")[1])
    unit_text = require(head, "AmplitudeUnit : (.*)", "AmplitudeUnit")[1]
    if not (units := units_within(unit_text)):
        raise not_acceleration(f"values in {unit_text.split('.')[0]}")
    names = re.findall(r"\b([A-Z])\s*\(", require(head, "DataSequence : Time(.*)", "DataSequence")[1])
    times, *columns = read_columns(source, start, len(names) + 1)
    if not -0.5 * dt <= times.size * dt - length <= 1.5 * dt or times.size < 2:
        raise RecordError(
            f"lasts {times.size * dt:g} s but its header says {length:g}; it may be cut off, so copy it again"
        )
    if not math.isclose(step_of(times, np.arange(times.size, dtype=np.intc) + start + 1), dt, rel_tol=1e-3):
        raise RecordError(f"its times do not rise by the {dt:g} s that its header states; download it again")
    channels = []
    for name, values in zip(names, columns, strict=True):
        extremes = search(head, rf"AmplitudeMAX\. {name} : (#) ~ (#)")
        peak = extremes and max(extremes.groups(), key=lambda text: abs(number(text)))
        channels.append(Channel(np.ascontiguousarray(values), dt, min(units), name, peak_warnings(values, peak)))
    return channels
