"""The sheets of Excel workbooks, new and old, as text."""

import io
import warnings
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from records.archives import check_expansion, has_member, is_zip
from records.errors import RecordError, TooLargeError
from records.limits import MAX_CHANNELS, MAX_NUMBERS, MAX_SHEET_CELLS
from records.source import Source

Sheets = Iterator[tuple[str, Iterable[Iterable[Any]]]]


def is_old_workbook(source: Source) -> bool:
    """Word's files have the same mark."""
    return source.data.startswith(b"\xd0\xcf\x11\xe0") and "ook\0".encode("utf-16-le") in source.data


def is_workbook(source: Source) -> bool:
    return is_old_workbook(source) or (is_zip(source) and has_member(source, "xl/workbook.xml"))


def _text(value: Any) -> str:
    return "" if value is None else " ".join(str(value).split()).replace(";", ",")


def _of_xlsx(source: Source) -> Sheets:
    import openpyxl  # slow to import, and seldom needed

    check_expansion(source)
    for sheet in openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()
        yield sheet.title, sheet.iter_rows(values_only=True)


def _of_xls(source: Source) -> Sheets:
    import xlrd

    # rp5's writer lays out the container wrongly, though the sheet in it is whole.
    options: dict[str, Any] = {"ignore_workbook_corruption": True, "ragged_rows": True, "on_demand": True}
    book = xlrd.open_workbook(file_contents=source.data, logfile=io.StringIO(), **options)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype in (xlrd.XL_CELL_ERROR, xlrd.XL_CELL_BOOLEAN):  # both are stored as small numbers
            return xlrd.error_text_from_code[cell.value] if cell.ctype == xlrd.XL_CELL_ERROR else bool(cell.value)
        return int(cell.value) if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer() else cell.value

    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        yield sheet.name, (map(value, row) for row in sheet.get_rows())


def sheets(source: Source) -> list[tuple[str, str]]:
    """Each sheet's name, and its cells parted by semicolons with a line for each row."""
    is_old = is_old_workbook(source)
    found, cells, most = [], 0, MAX_NUMBERS if is_old else MAX_SHEET_CELLS  # the old kind is quick to read
    try:
        with warnings.catch_warnings(action="ignore"):
            for name, rows in islice((_of_xls if is_old else _of_xlsx)(source), MAX_CHANNELS + 1):
                lines = []
                for row in rows:
                    lines.append(";".join(map(_text, row)) + ";")
                    cells += lines[-1].count(";")
                    if cells > most:
                        raise TooLargeError(f"has more than {most:,} cells; save it as CSV")
                found.append((name, "\n".join(lines) + "\n"))
    except RecordError:
        raise
    except Exception as error:  # neither library has one error for a damaged file
        raise RecordError(f"is a damaged workbook ({error!r:.80}); save it again, or as CSV") from None
    return found
