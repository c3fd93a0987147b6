"""The block of numbers in a text file, whatever its titles, remarks and blank lines."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from records.errors import NotARecordError, RecordError
from records.lines import Lines
from records.text.dialect import (
    LONG_LINE,
    Dialect,
    check_thousands_points,
    dialect_of,
    dialect_with_text_columns,
    with_decimal_mark,
)
from records.text.numbers import is_number, number
from records.text.rows import Rows, read_rows
from records.text.statements import stated_counts, stated_steps

_NUMERIC_LINE = re.compile(r"""[\s"';,|]*+[-+]?[.,]?\d[-+\d.,;|\seEdD"']*""", re.ASCII)
_BLANK_LINE = re.compile(r"""[\s"';,|]*""")
_COMMENT = re.compile(r"\s*(#\s|#$|%|!|//)")
_MISSING = re.compile(r"[-+]?(nan|inf|infinity)|n/?a|null|none|#[a-z/0]+[!?]?|-+|\*+|\?", re.IGNORECASE)
_BLANK, _NUMBERS, _TEXT = range(3)
_SAMPLED_LINES, _HEADER_LINES, _LONGEST_HEADER_LINE = 400, 300, 2000
_STRAY_ROWS = 4  # of numbers, in a header or just below it


@dataclass(frozen=True)
class TextTable:
    header: list[str]  # the lines above the numbers, without blank ones
    dialect: Dialect
    rows: Rows
    lines: Lines
    warnings: list[str]
    remarks: list[int]  # the lines of comments among the numbers

    def fields(self, first: int, stop: int | None) -> list[list[str]]:
        """Of those rows, as they are written; of a very long one, only its end."""
        return [self.dialect.fields(self.lines[line - 1][-LONG_LINE:]) for line in self.rows.lines[first:stop]]


def loose_fields(line: str, dialect: Dialect) -> list[str]:
    """Of a line above the samples, which may have another delimiter than they have."""
    line = line[:_LONGEST_HEADER_LINE]
    with_points = re.sub(r"(?<=\d),(?=\d)", ".", line) if dialect.decimal_comma else line
    return re.findall(r"""[^\s,;|"']+""", with_points)


def header_of(lines: Iterable[str]) -> list[str]:
    filled = [line[:_LONGEST_HEADER_LINE] for line in lines if not _BLANK_LINE.fullmatch(line)]
    return filled if len(filled) <= 2 * _HEADER_LINES else filled[:_HEADER_LINES] + filled[-_HEADER_LINES:]


def _kinds(lines: Lines, start: int, dialect: Dialect | None) -> NDArray[np.int8]:
    def kind(line: str) -> int:
        kept = ";".join(dialect.cells(line)) if dialect else line
        return _NUMBERS if _NUMERIC_LINE.fullmatch(kept) else _BLANK if _BLANK_LINE.fullmatch(line) else _TEXT

    kinds = np.full(len(lines), _BLANK, np.int8)
    kinds[start:] = np.fromiter(map(kind, lines[start:]), np.int8)
    return kinds


def _sample(lines: Lines, numeric: NDArray[np.intp]) -> list[str]:
    body = numeric[_STRAY_ROWS:] if numeric.size > 3 * _STRAY_ROWS else numeric
    spread = body[_SAMPLED_LINES :: max(1, body.size // _SAMPLED_LINES)]
    return [lines[index] for index in (*body[:_SAMPLED_LINES], *spread)]


def _damaged_row(line: str, dialect: Dialect, width: int) -> bool:
    """Whether a line beside the numbers is one of them gone wrong, and not a title or a remark."""
    fields = dialect.fields(line[:_LONGEST_HEADER_LINE])
    numbers = [is_number(field) for field in fields]
    if len(fields) != width or not fields or re.fullmatch(r"[-*\s]{3,}", line):
        return False
    if stated_steps([line[:_LONGEST_HEADER_LINE]]) or stated_counts([line[:_LONGEST_HEADER_LINE]]):
        return False
    all_missing = all(fine or _MISSING.fullmatch(field) for fine, field in zip(numbers, fields, strict=True))
    spoilt_time = dialect.delimiter and numbers[-1] and re.search(r"\d$", fields[0]) and not _COMMENT.match(line)
    return (
        bool(spoilt_time)
        or all_missing
        or all(re.match(r"[-+]?\.?\d", field) for field in fields)
        or (width > 1 and numbers[0])
    )


def _rows_in_header(lines: Lines, kinds: NDArray[np.int8], dialect: Dialect, width: int) -> int:
    """How many lines of numbers stand among the titles, as a count or a step does under its name."""
    numeric = np.flatnonzero(kinds == _NUMBERS)[: _STRAY_ROWS + 1]
    for count in range(numeric.size - 1, 0, -1):
        between = [lines[at] for at in range(numeric[count - 1], numeric[count]) if kinds[at] == _TEXT]
        if any(re.search(r"[^\W\d]{3}", line) and not _MISSING.fullmatch(line.strip()) for line in between):
            above = [(lines[at - 1] if at else "", loose_fields(lines[at], dialect)) for at in numeric[:count]]
            stray = (
                len(fields) != width or re.fullmatch(r"[1-9]\d+", fields[0]) or re.search(r"(?i)\bdt\b|step", name)
                for name, fields in above
            )
            return count if all(stray) else 0
    return 0


def _numbers_its_columns(rows: list[list[str]]) -> bool:
    """Whether the first row is 0, 1, 2, as pandas names columns, and not a first sample."""
    names = rows[0][1:] if rows[0][:1] == [""] else rows[0]
    if len(rows[0]) < 2 or names != [str(at) for at in range(len(names))] or not all(map(is_number, rows[1] + rows[2])):
        return False
    second, third = (number(row[0]) if row else 0.0 for row in rows[1:])
    goes_on_in_time = rows[0][0] == "0" and second > 0 and math.isclose(third, 2 * second, rel_tol=0.3)
    return not goes_on_in_time and any("." in field for field in rows[1] + rows[2])


def _without_empty_columns(dialect: Dialect, lines: Lines, kinds: NDArray[np.int8], sample: Sequence[str]) -> Dialect:
    """Those that a sheet has before or between the others."""
    if dialect.kept or not dialect.delimiter or "" not in dialect.cells(sample[0][:LONG_LINE]):
        return dialect
    rows = (dialect.cells(line) for line, kind in zip(lines, kinds, strict=True) if kind == _NUMBERS)
    return replace(dialect, kept=tuple(sorted({at for cells in rows for at, cell in enumerate(cells) if cell})))


def _numbered(lines: Lines, kinds: NDArray[np.int8], dialect: Dialect) -> Iterator[tuple[int, list[str]]]:
    count = 0
    for at, (line, kind) in enumerate(zip(lines, kinds.tobytes(), strict=True), 1):
        if kind == _NUMBERS and len(line) > LONG_LINE:
            yield from ((at, fields) for fields in dialect.in_parts(line))
        elif kind == _NUMBERS:
            fields, count = dialect.fields(line), count + 1
            odd = count <= 2 and not all(map(is_number, fields)) and (loose := loose_fields(line, dialect))
            yield at, loose if odd and "" not in fields and len(loose) <= 3 and loose[0].isdecimal() else fields


def _check_text(lines: Lines, kinds: NDArray[np.int8], dialect: Dialect, width: int) -> list[str]:
    """What stands among and after the numbers. Returns the warnings."""
    numeric, text = np.flatnonzero(kinds == _NUMBERS), np.flatnonzero(kinds == _TEXT)
    first, last = numeric[0], numeric[-1]
    if text.size > max(numeric.size, 100):
        raise NotARecordError("is mostly text, and is in no format that shakeq reads")
    above, below = text[text < first], text[text > last]
    faulty = [at for at in text[(first < text) & (text < last)] if not _COMMENT.match(lines[at])]
    faulty += [at for at in (*above[-1:], *below[:1]) if _damaged_row(lines[at], dialect, width)]
    if faulty:
        raise RecordError(
            f"line {min(faulty) + 1}: {lines[min(faulty)].strip()[:60]!r} stands among the numbers but is not a row of "
            "them; a record can have no gaps, so correct the line or export the file again. "
            "If the samples start below it or end above it, state the layout"
        )
    warnings = []
    if remarks := [at for at in below if not re.search(r"\bend\b|^\W*$", lines[at][:200], re.IGNORECASE)]:
        warnings.append(f"the text from line {remarks[0] + 1} on was not read: {lines[remarks[0]].strip()[:60]!r}")
    blank = first + np.flatnonzero(kinds[first:last] == _BLANK)
    if width == 1 and 0 < blank.size < numeric.size / 2:
        warnings.append(f"line {blank[0] + 1} is blank and was passed over; if a sample is missing there, fill it in")
    return warnings


def _end_of_acceleration(lines: Lines, kinds: NDArray[np.int8], first: int) -> int:
    """Where a title starts the same record's velocity or displacement, if one does."""
    titles = first + np.flatnonzero(kinds[first:] == _TEXT)
    later = " ".join(lines[at][:200] for at in titles[:_HEADER_LINES]).lower()
    follows = titles.size and re.search(r"(?i)veloc|displ", lines[titles[0]][:200]) and "acc" not in later
    return int(titles[0]) if follows and "acc" in " ".join(lines[:first][-3:]).lower() else len(lines)


def read_table(lines: Lines, start: int = 0) -> TextTable:
    """From the line of index `start` on."""
    kinds, mixed = _kinds(lines, start, None), None
    if np.count_nonzero(kinds == _NUMBERS) < np.count_nonzero(kinds == _TEXT):
        mixed = dialect_with_text_columns(lines[(start + len(lines)) // 2 :][:50])
        kinds = _kinds(lines, start, mixed) if mixed else kinds
    numeric = np.flatnonzero(kinds == _NUMBERS)
    if numeric.size < 2 and not (numeric.size and len(re.split(r"[\s,;]+", lines[numeric[0]].strip(), maxsplit=3)) > 2):
        raise NotARecordError("holds no table of numbers, and is in no format that shakeq reads")
    sample = _sample(lines, numeric)
    dialect = with_decimal_mark(mixed.delimiter, mixed.kept, sample) if mixed else dialect_of(sample)
    dialect = _without_empty_columns(dialect, lines, kinds, sample)
    width = len(dialect.fields(lines[numeric[numeric.size // 2]][:LONG_LINE]))
    stray = _rows_in_header(lines, kinds, dialect, width) if numeric.size > 3 * _STRAY_ROWS else 0
    if (
        not stray
        and numeric.size > 3 * _STRAY_ROWS
        and _numbers_its_columns([dialect.fields(lines[at][:200]) for at in numeric[:3]])
    ):
        kinds[numeric[0]], numeric = _BLANK, numeric[1:]
    if dialect.decimal_comma:
        check_thousands_points(lines[int(numeric[stray]) :])
    kinds[numeric[:stray]], first = _TEXT, int(numeric[stray])
    del numeric
    kinds[_end_of_acceleration(lines, kinds, first) :] = _BLANK
    warnings = _check_text(lines, kinds, dialect, width)
    rows = read_rows(_numbered(lines, kinds, dialect))
    remarks = first + 1 + np.flatnonzero(kinds[first : rows.lines[-1]] == _TEXT)
    return TextTable(header_of(lines[start:first]), dialect, rows, lines, warnings, remarks.tolist())
