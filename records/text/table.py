"""The block of numbers in a text file, whatever its delimiter, decimal mark, titles and blank lines."""

import csv
import re
from array import array
from collections.abc import MutableSequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from records.errors import NotARecordError, RecordError
from records.text.numbers import is_number, separate
from records.text.rows import Rows

_NUMERIC_LINE = re.compile(r"""[\s"';,|]*+[-+]?[.,]?\d[-+\d.,;|\seEdD"']*""", re.ASCII)
_BLANK_LINE = re.compile(r"""[\s"';,|]*""")
_COMMENT = re.compile(r"\s*(#\s|#$|%|!|//)")
_MISSING = re.compile(r"[-+]?(nan|inf|infinity)|n/?a|null|none|#[a-z/0]+[!?]?|-+|\*+|\?", re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+")
_SAMPLED_LINES = 400


@dataclass(frozen=True)
class Dialect:
    delimiter: str | None  # None is any white space
    decimal_comma: bool

    def cells(self, line: str) -> list[str]:
        """As written, without the empty ones that spreadsheets leave at the end."""
        if self.delimiter is None:
            return line.replace('"', " ").split()
        quoted = '"' in line and len(line) < csv.field_size_limit()
        parts = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True)) if quoted else None
        cells = [cell.strip().strip("'") for cell in parts or line.split(self.delimiter)]
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def fields(self, line: str) -> list[str]:
        """Ready to be read as numbers."""
        if self.delimiter is None:
            return self.cells(separate(line.replace(",", ".") if self.decimal_comma else line))
        cells = self.cells(line)
        return [cell.replace(",", ".") for cell in cells] if self.decimal_comma else cells


@dataclass(frozen=True)
class TextTable:
    header: list[str]  # the lines above the numbers, without blank ones
    dialect: Dialect
    rows: Rows
    line_numbers: MutableSequence[int]
    warnings: list[str]


def _counts_up(lines: list[str]) -> bool:
    """Whether the whole numbers before the commas are a counter or a time, and so a column of their own."""
    heads = [line.partition(",")[0].strip() for line in lines[:50]]
    if len(heads) < 3 or not all(head.isdecimal() and len(head) < 16 for head in heads):
        return False
    return all(int(after) > int(before) for before, after in pairwise(heads))


def _delimiter(lines: list[str]) -> str | None:
    text = "\n".join(lines)
    for delimiter in ";|":
        if delimiter in text:
            return delimiter
    if "," not in text:
        return "\t" if "\t" in text and " " not in re.sub(r" *[\t\n] *", "", text).strip() else None
    comma_only_between_digits = not re.search(r"(?<!\d),|,(?!\d)|,[-+\deE]*,|\.", text)
    if comma_only_between_digits and not _counts_up(lines):
        return "\t" if "\t" in text and " " not in text else None
    return ","


def _dialect(lines: list[str]) -> Dialect:
    sample = lines[:_SAMPLED_LINES] + lines[_SAMPLED_LINES :: max(1, len(lines) // _SAMPLED_LINES)]
    sample = [line[:2000] for line in sample]
    delimiter = _delimiter(sample)
    with_comma = [cell for line in sample for cell in Dialect(delimiter, False).cells(line) if "," in cell]
    if with_comma and all(_GROUPED.fullmatch(cell) or "." in cell for cell in with_comma):
        raise RecordError(
            f"the comma in {with_comma[0]!r} may mark decimals or thousands; save it without thousands separators "
            "or with a decimal point"
        )
    return Dialect(delimiter, bool(with_comma))


def _damaged_row(line: str, dialect: Dialect, width: int) -> bool:
    """Whether a line beside the numbers is one of them gone wrong, and not a title or a remark."""
    fields = dialect.fields(line[:2000])
    numbers = [is_number(field) for field in fields]
    if len(fields) != width or re.fullmatch(r"[-*\s]{3,}", line):
        return False
    all_missing = all(fine or _MISSING.fullmatch(field) for fine, field in zip(numbers, fields, strict=True))
    spoilt_time = dialect.delimiter and numbers[-1] and re.search(r"\d$", fields[0]) and not _COMMENT.match(line)
    return (
        bool(spoilt_time)
        or all_missing
        or all(re.match(r"[-+]?\.?\d", field) for field in fields)
        or (width > 1 and numbers[0])
    )


def _without_text_columns(lines: list[str]) -> list[str]:
    """Take out of a delimited table the columns that hold no number, such as remarks or clock times."""
    sample = [line[:2000] for line in lines[len(lines) // 2 :][:50] if line.strip()]
    for delimiter in ";\t,":
        dialect = Dialect(delimiter, delimiter != ",")
        rows = [dialect.fields(line) for line in sample]
        width = max(map(len, rows), default=0)
        kept = [
            index
            for index in range(width)
            if 2 * sum(is_number("".join(row[index : index + 1])) for row in rows) > len(rows)
        ]
        if len(rows) > 1 and 0 < len(kept) < width and all(delimiter in line for line in sample):
            cells = (dialect.cells(line) if delimiter in line else None for line in lines)
            return [
                line if row is None else ";".join("".join(row[index : index + 1]) for index in kept) + ";"
                for line, row in zip(lines, cells, strict=True)
            ]
    return lines


def _numeric(lines: list[str]) -> "array[int]":
    return array("l", (index for index, line in enumerate(lines) if _NUMERIC_LINE.fullmatch(line)))


def read_table(lines: list[str]) -> TextTable:
    numeric = _numeric(lines)
    if (
        2 * len(numeric) < sum(1 for line in lines if line.strip())
        and (plainer := _without_text_columns(lines)) is not lines
    ):
        lines, numeric = plainer, _numeric(plainer)
    if len(numeric) < 2 and not (numeric and len(lines[numeric[0]].split()) > 2):
        raise NotARecordError("holds no table of numbers, and is in no format that shakeq reads")
    dialect = _dialect([lines[index] for index in numeric])
    rows = Rows(dialect.fields(lines[index]) for index in numeric)
    first, last, width = numeric[0], numeric[-1], len(rows[len(rows) // 2])
    others = np.delete(np.arange(len(lines)), numeric).tolist()
    text = [index for index in others if not _BLANK_LINE.fullmatch(lines[index])]
    above, below = [index for index in text if index < first], [index for index in text if index > last]
    if len(text) > max(len(numeric), 100):
        raise NotARecordError("is mostly text, and is in no format that shakeq reads")

    faulty = [index for index in text if first < index < last and not _COMMENT.match(lines[index])]
    faulty += [index for index in above[-1:] + below[:1] if _damaged_row(lines[index], dialect, width)]
    if faulty:
        raise RecordError(
            f"line {min(faulty) + 1}: {lines[min(faulty)].strip()[:60]!r} stands among the numbers but is not a row of "
            "them; a record can have no gaps, so correct the line or export the file again"
        )
    warnings = []
    if remarks := [index for index in below if not re.search(r"\bend\b|^\W*$", lines[index], re.IGNORECASE)]:
        warnings.append(f"the text from line {remarks[0] + 1} on was not read: {lines[remarks[0]].strip()[:60]!r}")
    blank = [index for index in others if first < index < last and _BLANK_LINE.fullmatch(lines[index])]
    if width == 1 and 0 < len(blank) < len(numeric) / 2:
        warnings.append(f"line {blank[0] + 1} is blank and was passed over; if a sample is missing there, fill it in")
    # A table pasted from the second column of a sheet has an empty first one.
    while all(row and not row[0] for row in rows):
        rows = Rows(row[1:] for row in rows)
    return TextTable(
        [lines[index][:2000] for index in above], dialect, rows, array("l", (index + 1 for index in numeric)), warnings
    )
