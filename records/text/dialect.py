"""How a table's lines part into numbers: the delimiter, the decimal mark, and the columns that count."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise

from records.errors import RecordError
from records.text.numbers import is_number, separate

_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+")
_LONGEST_SAMPLE, LONG_LINE = 2000, 50_000


@dataclass(frozen=True)
class Dialect:
    delimiter: str | None  # None is any white space
    decimal_comma: bool = False
    kept: tuple[int, ...] | None = None  # the columns of numbers, where others are empty or hold text

    def every_cell(self, line: str) -> list[str]:
        if self.delimiter is None:
            return line.replace('"', " ").split()
        quoted = '"' in line and len(line) < csv.field_size_limit()
        parts = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True)) if quoted else None
        return [cell.strip().strip("'") for cell in parts or line.split(self.delimiter)]

    def cells(self, line: str) -> list[str]:
        """As written, without the empty ones that spreadsheets leave at the end."""
        cells = self.every_cell(line)
        if self.kept is not None:
            cells = [cells[at] for at in self.kept if at < len(cells)]
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def fields(self, line: str) -> list[str]:
        """Ready to be read as numbers."""
        if self.delimiter is None:
            return self.cells(separate(line.replace(",", ".") if self.decimal_comma else line))
        cells = self.cells(line)
        return [cell.replace(",", ".") for cell in cells] if self.decimal_comma else cells

    def in_parts(self, line: str) -> Iterator[list[str]]:
        """The fields of a line that holds a whole record, some thousands at a time."""
        start, between = 0, re.compile(rf"(?<=\d){re.escape(self.delimiter)}" if self.delimiter else r"\s")
        while not self.kept and (cut := between.search(line, start + LONG_LINE)):
            yield self.fields(line[start : cut.start()])
            start = cut.end()
        yield self.fields(line[start:])


def _counts_up(lines: Sequence[str]) -> bool:
    """Whether the whole numbers before the commas are a counter or a time, and so a column of their own."""
    heads = [line.partition(",")[0].strip() for line in lines[:50]]
    if len(heads) < 3 or not all(head.isdecimal() and len(head) < 16 for head in heads):
        return False
    return all(int(after) > int(before) for before, after in pairwise(heads))


def _delimiter(lines: Sequence[str]) -> str | None:
    text = "\n".join(lines)
    for delimiter in ";|":
        if delimiter in text:
            return delimiter
    # Tabs in runs align the columns, and part no empty cells.
    tab = "\t" if "\t" in text and not re.search(r"\t *\t *[^\t\n ]", text) else None
    if "," not in text or (all("\t" in line for line in lines) and not all("," in line for line in lines)):
        return tab if " " not in re.sub(r" *[\t\n] *", "", text).strip() else None
    comma_only_between_digits = not re.search(r"(?<!\d),|,(?!\d)|,[-+\deE]*,|\.", text)
    if comma_only_between_digits and not _counts_up(lines):
        return tab if " " not in text else None
    return ","


def with_decimal_mark(delimiter: str | None, kept: tuple[int, ...] | None, sample: Sequence[str]) -> Dialect:
    cells = Dialect(delimiter, kept=kept).cells
    with_comma = [cell for line in sample for cell in cells(line[:_LONGEST_SAMPLE]) if "," in cell]
    if with_comma and all(_GROUPED.fullmatch(cell) or "." in cell for cell in with_comma):
        raise RecordError(
            f"the comma in {with_comma[0][:40]!r} may mark decimals or thousands; save it without thousands "
            "separators or with a decimal point"
        )
    return Dialect(delimiter, bool(with_comma), kept)


def check_thousands_points(lines: Sequence[str]) -> None:
    """Beside decimal commas, 1.077 is a thousand and more, unless points mark decimals too."""
    dotted = (field for line in lines if "." in line for field in re.findall(r"(?<![\d.])\d*+(?:\.\d++)++", line))
    first = next(dotted, "")
    if all(re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+", field) for field in chain([first], dotted)):
        raise RecordError(f"the point in {first[:40]!r} may mark thousands; save it without thousands separators")


def dialect_of(sample: Sequence[str]) -> Dialect:
    """Of lines that hold only numbers."""
    return with_decimal_mark(_delimiter([line[:_LONGEST_SAMPLE] for line in sample]), None, sample)


def dialect_with_text_columns(sample: Sequence[str]) -> Dialect | None:
    """Of a table in which some columns hold no number, such as remarks or clock times."""
    sample = [line[:_LONGEST_SAMPLE] for line in sample if line.strip()]
    for delimiter in ";\t,":
        rows = [Dialect(delimiter, delimiter != ",").fields(line) for line in sample]
        width = max(map(len, rows), default=0)
        numbers = [sum(is_number("".join(row[at : at + 1])) for row in rows) for at in range(width)]
        kept = tuple(at for at in range(width) if 2 * numbers[at] > len(rows))
        has_text = any(cell for row in rows for at, cell in enumerate(row) if 2 * numbers[at] <= len(rows))
        if len(rows) > 1 and kept and has_text and all(delimiter in line for line in sample):
            return Dialect(delimiter, kept=kept)
    return None


def dialect_of_any(sample: Sequence[str]) -> Dialect:
    """With every column, whether or not all hold numbers."""
    if mixed := dialect_with_text_columns(sample):
        return replace(with_decimal_mark(mixed.delimiter, mixed.kept, sample), kept=None)
    return dialect_of(sample)
