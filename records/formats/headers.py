"""What the agencies' formats have in common: labelled header lines, blocks of numbers, and stated counts and peaks."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from records.errors import NotARecordError, RecordError
from records.record import Samples
from records.source import Source
from records.text.numbers import NUMBER, check_count, check_last_value, is_number, last_digit, number, separate
from records.text.rows import read_rows

_END_OF_BLOCK = re.compile(r"\s*(/&|end\b|\d+ +points|corrected)", re.IGNORECASE)


def not_acceleration(quantity: str) -> NotARecordError:
    return NotARecordError(f"holds {quantity.lower()}, not acceleration; use the acceleration file of this record")


def search(lines: Sequence[str], pattern: str) -> re.Match[str] | None:
    """The first match. Case is ignored, a space stands for any white space, and # for a number."""
    expression = re.compile(pattern.replace(" ", r"\s*").replace("#", NUMBER), re.IGNORECASE)
    return next(filter(None, (expression.search(line[:400]) for line in lines)), None)


def require(lines: Sequence[str], pattern: str, what: str) -> re.Match[str]:
    if match := search(lines, pattern):
        return match
    raise RecordError(f"its header does not give {what}; it may be cut off or edited, so download it again")


def whole(value: float) -> int:
    """A count that a header states."""
    if not 0 <= value < 1e12:
        raise RecordError(f"its header gives {value:g} as a count; download it again")
    check_count(round(value))
    return round(value)


def step_from_rate(rate: float) -> float:
    return 1 / rate if rate else math.inf


def fields_of(line: str, width: int | None) -> list[str]:
    """By position, since full fields touch; by white space if an editor has moved them."""
    line = line.rstrip()
    if width and len(line) % width == 0:
        fields = [line[start : start + width].lstrip() for start in range(0, len(line), width)]
        if fields == line.split() or all(map(is_number, fields)):
            return fields
    return separate(line).split()


def block(source: Source, start: int, count: int, width: int | None = None) -> tuple[Samples, int]:
    """`count` numbers from the line of index `start` on, and the index of the line after them."""
    lines, stop = source.lines, start

    def rows() -> Iterator[tuple[int, list[str]]]:
        nonlocal stop
        found = 0
        for line in lines[start:]:
            if found >= count or _END_OF_BLOCK.match(line):
                break
            fields, stop = fields_of(line, width), stop + 1
            found += len(fields)
            yield stop, fields
        if found < count:
            raise RecordError(
                f"line {stop}: the numbers end after {found} of the {count} stated; it is cut off, so copy it again"
            )

    values = read_rows(rows()).values
    if values[count:].any():
        raise RecordError(f"line {stop}: the numbers run past the {count} stated; a line is missing or has been edited")
    if stop == len(lines):
        last_fields = [field for line in lines[max(start, stop - 20) :] for field in fields_of(line, width)]
        check_last_value(last_fields, values, source.text)
    return values[:count], stop


def read_columns(source: Source, start: int, width: int) -> Samples:
    """Columns parted by white space, from the line of index `start` to the end."""
    numbered = enumerate(source.lines[start:], start + 1)
    return read_rows((number, fields_of(line, None)) for number, line in numbered).as_columns(width)


def last_block(source: Source, start: int, count: int, width: int | None = None) -> Samples:
    """A block after which the file has no more numbers."""
    values, stop = block(source, start, count, width)
    for index, line in enumerate(source.lines[stop:], stop + 1):
        if (fields := fields_of(line, width)) and is_number(fields[0]):
            raise RecordError(
                f"line {index}: the numbers run past the {count} that the header states; correct one of them"
            )
    return values


def first_row(source: Source) -> int:
    """The index of the first line that holds only numbers."""
    rows = (separate(line).split() for line in source.head)
    index = next((index for index, fields in enumerate(rows) if fields and all(map(is_number, fields))), None)
    if index is None:
        raise RecordError("has a header but no numbers; it is cut off, so copy it again")
    return index


def peak_warnings(values: Samples, stated: str | None) -> tuple[str, ...]:
    """To the printed precision or 1 %, since some agencies take the peak before they decimate."""
    if not (stated and is_number(stated) and values.size and number(stated)):
        return ()
    peak = float(np.abs(values).max())
    if abs(peak - abs(number(stated))) <= max(last_digit(stated), 0.01 * peak):
        return ()
    return (
        f"the header's peak is {stated} but the samples' is {peak:.5g}, in the file's units; it may have been edited",
    )
