"""Rows of numbers, read a few at a time so that their fields are never all held as text."""

import re
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from records.errors import RecordError
from records.record import Samples
from records.text.numbers import is_number, number

Integers = NDArray[np.intc]
_FOREIGN = re.compile(r"[^-+.\deEdD ]", re.ASCII)
_AT_A_TIME = 50_000


@dataclass(frozen=True)
class Rows:
    values: Samples  # row after row
    widths: Integers
    lines: Integers  # counted from 1

    def __len__(self) -> int:
        return self.widths.size

    def after(self, count: int) -> "Rows":
        return Rows(self.values[self.widths[:count].sum() :], self.widths[count:], self.lines[count:])

    def as_columns(self, width: int) -> Samples:
        if (odd := np.flatnonzero(self.widths != width)).size:
            at = odd[0]
            cut = "the file seems cut off" if at == len(self) - 1 else "a record can have no gaps"
            raise RecordError(
                f"line {self.lines[at]}: has {self.widths[at]} values where the others have {width}; {cut}"
            )
        return self.values.reshape(-1, width).T


def _finite(fields: Sequence[str]) -> Samples | None:
    text = " ".join([field or "?" for field in fields])
    try:
        values = np.array(text.lower().replace("d", "e").split(" "), dtype=float)
    except ValueError:
        return None
    return values if values.size == len(fields) and np.isfinite(values).all() and not _FOREIGN.search(text) else None


def read_rows(rows: Iterable[tuple[int, Sequence[str]]]) -> Rows:
    """Each comes with the number of its line; a long line may come in parts."""
    values, widths, lines, waiting = array("d"), array("i"), array("i"), list[str]()

    def convert() -> None:
        for start in range(0, len(waiting), _AT_A_TIME):
            fields = waiting[start : start + _AT_A_TIME]
            if (part := _finite(fields)) is None:
                at = next(
                    at for at, field in enumerate(fields) if not (is_number(field) and np.isfinite(number(field)))
                )
                line = lines[np.searchsorted(np.cumsum(widths), len(values) + at, side="right")]
                found = f"{fields[at][:40]!r} is not a finite number" if fields[at] else "a value is missing"
                raise RecordError(
                    f"line {line}: {found}; a record can have no gaps, so correct the line or export the file again"
                )
            values.frombytes(part.tobytes())
        waiting.clear()

    for line, fields in rows:
        if fields:
            waiting += fields
            if not lines or lines[-1] != line:
                widths.append(0)
                lines.append(line)
            widths[-1] += len(fields)
            if len(waiting) >= _AT_A_TIME:
                convert()
    convert()
    return Rows(np.frombuffer(values), np.frombuffer(widths, np.intc), np.frombuffer(lines, np.intc))
