"""Numbers in text."""

import re
from collections.abc import Sequence

import numpy as np

from records.errors import RecordError, TooLargeError
from records.limits import MAX_SAMPLES
from records.record import Samples

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?"
_NUMBER = re.compile(NUMBER, re.ASCII)
_TOUCHING = re.compile(r"(?<=\d)(?=[-+]\d{0,9}\.)")


def separate(text: str) -> str:
    """Part Fortran fields that touch, as in 1.20E-02-3.40E-02."""
    return _TOUCHING.sub(" ", text)


def is_number(field: str) -> bool:
    return _NUMBER.fullmatch(field) is not None


def number(field: str) -> float:
    return float(field.lower().replace("d", "e"))


def last_digit(field: str) -> float:
    """What its last digit stands for."""
    mantissa, _, exponent = field.lower().replace("d", "e").partition("e")
    return float(10.0 ** min(int(exponent[:4] or 0) - len(mantissa.partition(".")[2]), 300))


def check_count(count: int) -> None:
    if count > MAX_SAMPLES:
        raise TooLargeError(f"has {count:,} samples and the limit is {MAX_SAMPLES:,}; trim or decimate it")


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
