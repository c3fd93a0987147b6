"""Numbers in text."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, islice

import numpy as np

from records.errors import RecordError, TooLargeError
from records.limits import MAX_SAMPLES
from records.record import Samples

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?"
_NUMBER = re.compile(NUMBER, re.ASCII)
_TOUCHING = re.compile(r"(?<=\d)(?=[-+]\d{0,9}\.)")
_FOREIGN = re.compile(r"[^-+.\deEdD ]", re.ASCII)
_AT_A_TIME = 50_000


def separate(text: str) -> str:
    """Part Fortran fields that touch, as in 1.20E-02-3.40E-02."""
    return _TOUCHING.sub(" ", text)


def is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None


def number(field: str) -> float:
    return float(field.lower().replace("d", "e"))


def check_count(count: int) -> None:
    if count > MAX_SAMPLES:
        raise TooLargeError(f"has {count:,} samples and the limit is {MAX_SAMPLES:,}; trim or decimate it")


def _finite(fields: list[str]) -> Samples:
    """Raises ValueError."""
    text = " ".join([field or "?" for field in fields])
    if not _FOREIGN.search(text):
        values = np.array(text.lower().replace("d", "e").split(" "), dtype=float)
        if values.size == len(fields) and np.isfinite(values).all():
            return values
    raise ValueError


def to_numbers(rows: Sequence[Sequence[str]], line_numbers: Sequence[int]) -> Samples:
    """All the fields, row after row."""
    fields = chain.from_iterable(rows)
    with suppress(ValueError):
        return np.concatenate([np.empty(0), *map(_finite, iter(lambda: list(islice(fields, _AT_A_TIME)), []))])
    line, field = next(
        (line, field)
        for line, row in zip(line_numbers, rows, strict=True)
        for field in row
        if not (is_number(field) and np.isfinite(number(field)))
    )
    found = f"{field[:40]!r} is not a finite number" if field else "a value is missing"
    raise RecordError(f"line {line}: {found}; a record can have no gaps, so correct the line or export the file again")


def check_last_value(fields: Sequence[str], values: Samples, text: str) -> None:
    """A file cut inside its last number still has the right count, and -.15E-03 would read as -.15."""
    if len(fields) < 3 or not text.endswith(fields[-1]):
        return
    exponents = [len(field.lower().replace("d", "e").partition("e")[2]) for field in fields[-20:]]
    lost_exponent = len(exponents) == 20 and len(set(exponents[:-1])) == 1 and exponents[-1] < exponents[0]
    if (lost_exponent and values[-1]) or (values.size > 20 and abs(values[-1]) > 3 * np.abs(values[:-1]).max() > 0):
        raise RecordError(
            f"seems cut off inside its last number, {fields[-1][:40]!r}; copy it again, "
            "or end it with a line break if that value is right"
        )
