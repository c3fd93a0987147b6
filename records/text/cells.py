"""A file of named columns, as text or a workbook, as rows of cells."""

import csv
import gzip
import io
import re
import sys
import zlib
from collections import Counter
from dataclasses import dataclass
from typing import Literal

from records import workbooks
from records.errors import RecordError, TooLargeError
from records.limits import MAX_FILE_BYTES, MAX_SAMPLES
from records.source import Source

Row = tuple[int, list[str]]  # its line, and its cells without the empty ones at its end
_DELIMITERS = ("\t", ";", "|", ",")
_SAMPLED_LINES = 400


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]
    delimiter: str | None  # None in a workbook, whose numbers have no decimal comma
    ends_in_mid_line: bool = False


def gunzipped(source: Source) -> Source:
    data = source.data
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_FILE_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise RecordError("is a damaged or cut-off gzip file; download it again") from None
    if len(data) > MAX_FILE_BYTES:
        raise TooLargeError(f"is larger than {MAX_FILE_BYTES >> 20} MiB; keep only the columns that are needed")
    return Source(source.name, data)


def _delimiter(lines: list[str]) -> str:
    """The first that most lines hold outside quotes; a comma comes last, since it may be a decimal one."""
    sampled = [re.sub(r'"[^"]*"', "", line) for line in lines[:: 1 + len(lines) // _SAMPLED_LINES] if line.strip()]
    rows = [line for line in sampled if re.match(r"\s*\d", line)]
    sampled = rows if len(rows) > max(1, len(sampled) // 20) else sampled  # a legend may be longer than its table
    counts = Counter(each for line in sampled for each in _DELIMITERS if each in line)
    return next((each for each in _DELIMITERS if 2 * counts[each] > len(sampled)), " ")


def _trimmed(cells: list[str]) -> list[str]:
    cells = [sys.intern(cell.strip()) for cell in cells]  # an archive repeats a few values millions of times
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _parsed(text: str, delimiter: str, *, quoted: bool) -> list[Row]:
    if delimiter == " ":
        text = re.sub(r"(?m)^ +", "", text.replace("\t", " "))
    quoting: Literal[0, 3] = csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, quoting=quoting, strict=quoted)
    return [(reader.line_num, trimmed) for cells in reader if (trimmed := _trimmed(cells))]


def _parsed_by_line(text: str, delimiter: str) -> list[Row]:
    """Where quotes do not pair up, as in rp5's remarks, one must not swallow the lines after it."""
    rows = (next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []) for line in text.split("\n"))
    return [(number, trimmed) for number, cells in enumerate(rows, 1) if (trimmed := _trimmed(cells))]


def sheets_of(source: Source) -> list[Sheet]:
    """Raises RecordError."""
    source = gunzipped(source)
    if workbooks.is_workbook(source):
        return [Sheet(_parsed(text, ";", quoted=False), None) for _, text in workbooks.sheets(source)]
    text = source.text
    if not text.strip():
        raise RecordError("is empty, or is not text; give a CSV file or an .xlsx workbook")
    if text.count("\n") > MAX_SAMPLES:
        raise TooLargeError(f"has more than {MAX_SAMPLES:,} lines; split it")
    delimiter = _delimiter(text.split("\n"))
    try:
        try:
            rows = _parsed(text, delimiter, quoted=True)
        except csv.Error:
            rows = _parsed_by_line(text, delimiter)
    except csv.Error as error:
        raise RecordError(f"is not a table ({error}); save it as CSV") from None
    return [Sheet(rows, delimiter, not text.endswith("\n"))]


def column_named(header: list[str], name: str) -> int | None:
    wanted = " ".join(name.casefold().split())
    return next((at for at, cell in enumerate(header) if " ".join(cell.casefold().split()) == wanted), None)


def is_comment(cells: list[str]) -> bool:
    """A spreadsheet's error values start with # too."""
    return cells[0].startswith("#") and not re.fullmatch(r"#(?:[A-Z/0]+[!?]|N/A|#+)", cells[0])
