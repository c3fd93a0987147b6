"""A count and a step written as bare numbers above the samples, where they look like samples themselves."""

import re
from dataclasses import dataclass, replace

import numpy as np

from records.text.numbers import is_number, number
from records.text.rows import Rows
from records.text.table import TextTable, loose_fields

_USUAL_STEPS = (0.001, 0.002, 0.0025, 0.004, 0.005, 0.008, 0.01, 0.02, 0.025, 0.05)
_MOST_FIELDS = 8
_NAMES = re.compile(r"(?i)\b(npts?|dt|points|step)\b")


@dataclass(frozen=True)
class Preamble:
    count: int | None = None
    step: float | None = None
    warnings: tuple[str, ...] = ()


def _count_and_step(fields: list[str]) -> tuple[int | None, float | None]:
    """Of the first two, in either order."""
    counts = [field for field in fields[:2] if re.fullmatch(r"\d{1,12}(\.0*)?", field) and number(field) >= 3]
    steps = [number(field) for field in fields[:2] if is_number(field) and 0 < number(field) < 1]
    return int(number(counts[0])) if counts else None, steps[0] if steps else None


def _fits(count: int, rest: Rows) -> bool:
    """As many as the rows, the values before any zeros that fill the last line, or the pairs of them."""
    filled = 0 <= rest.values.size - count < rest.widths[-1] and not rest.values[count:].any()
    return count == len(rest) or bool(filled) or (2 * count == rest.values.size and count > len(rest))


def _form(field: str) -> tuple[int, bool]:
    mantissa, mark, _ = field.lower().replace("d", "e").partition("e")
    return len(mantissa.partition(".")[2]), bool(mark)


def _is_written_unlike(field: str, below: list[list[str]]) -> bool:
    forms = {_form(row[0]) for row in below}
    return len(below) >= 10 and len(forms) == 1 and _form(field) not in forms


def _stands_out(count: int, field: str, rest: Rows) -> bool:
    """A whole number far above the fractions that follow it is no sample."""
    next_ones = np.abs(rest.values[:10])
    fractions = (rest.values % 1).any() and field.isdecimal()
    return bool(fractions and count > 10 + 10 * next_ones.max())


def _of_first_rows(table: TextTable) -> tuple[int, Preamble]:
    """And how many rows it takes."""
    rows, rest = table.rows, table.rows.after(1)
    if len(rows) < 3 or rows.widths[0] > _MOST_FIELDS:
        return 0, Preamble()
    first, second = (loose_fields(table.lines[line - 1], table.dialect) for line in rows.lines[:2])
    first = first if len(first) == rows.widths[0] and not table.dialect.kept else table.fields(0, 1)[0]
    below, is_series = table.fields(2, 32), rows.widths[2] == 1
    count, step = _count_and_step([*first, *second]) if rows.widths[0] == rows.widths[1] == 1 else (None, None)
    if count and step:
        written, counted = (first[0], second[0]) if number(first[0]) == step else (second[0], first[0])
        is_count = _fits(count, rest) or _stands_out(count, counted, rows.after(2))
        unlike = is_count and step in _USUAL_STEPS and _is_written_unlike(written, below)
        if _fits(count, rows.after(2)) or unlike or not is_series:
            return 2, Preamble(count, step)
    count, step = _count_and_step(first)
    other_shape = rows.widths[0] != rows.widths[1]
    if count and (step or len(first) <= 2):
        shaped_as_one = first[0].isdecimal() or step is not None
        stands_out = len(first) <= 3 and _stands_out(count, first[0], rest) and (is_series or step is not None)
        if (shaped_as_one and (_fits(count, rest) or other_shape)) or stands_out:
            return 1, Preamble(count, step)
    if step and len(first) == 1:
        if table.header and re.fullmatch(r"(?i)\W*(dt|(time\W?)?step)\W*(s|sec)?\W*", table.header[-1]):
            return 1, Preamble(step=step)
        if step in _USUAL_STEPS and (other_shape or _is_written_unlike(first[0], below)):
            return 1, Preamble(step=step, warnings=(f"line {rows.lines[0]}, {first[0][:20]}, was taken for the step",))
    return 0, Preamble()


def _of_header(table: TextTable) -> Preamble:
    """Among titles or in a comment. Only the right count shows that these two numbers are what they seem."""
    rows = [loose_fields(line.lstrip("#%!/* \t"), table.dialect) for line in table.header]
    for row, below in zip(rows, [*rows[1:], []], strict=False):
        count, step = _count_and_step(row + below if len(row) == len(below) == 1 else row)
        if count and step and _fits(count, table.rows):
            return Preamble(count, step)
    return Preamble()


def take_preamble(table: TextTable) -> tuple[TextTable, Preamble]:
    taken, preamble = _of_first_rows(table)
    if not taken:
        return table, _of_header(table)
    names_them = bool(table.header) and all(map(_NAMES.fullmatch, re.findall(r"\w{2,}", table.header[-1])))
    return replace(table, rows=table.rows.after(taken), header=table.header[: -1 if names_them else None]), preamble
