"""AFAD's older text files: `LABEL : value` lines, then the columns N-S, E-W and U-D in gal."""

import re

import numpy as np

from records.errors import RecordError
from records.formats.headers import first_row, peak_warnings, read_columns, require, search, whole
from records.record import Channel
from records.source import Source
from records.text.numbers import number

NAME = "afad"


def recognises(source: Source) -> bool:
    return bool(search(source.head[:8], "STRONG GROUND MOTION RECORDS OF T"))


def read(source: Source) -> list[Channel]:
    start = first_row(source)
    head = source.head[:start]
    count = whole(number(require(head, "^ NUMBER OF DATA : (#)", "NUMBER OF DATA")[1]))
    dt = number(require(head, r"^ SAMPLING INTERVAL \(sec\) : (#)", "SAMPLING INTERVAL")[1])
    names = require(head, r"^( (N-S|E-W|U-D))+ $", "the columns' names")[0].split()
    columns = read_columns(source, start, len(names))
    if columns.shape[1] != count:
        raise RecordError(
            f"has {columns.shape[1]} rows but its header says {count}; it may be cut off, so copy it again"
        )
    channels = []
    for name, values in zip(names, columns, strict=True):
        peak = search(head, rf"PGA VALUES.*\({re.escape(name)}\) (#)")
        channels.append(
            Channel(np.ascontiguousarray(values), dt, "cm/s2", name, peak_warnings(values, peak and peak[1]))
        )
    return channels
