"""A worksheet's XML, a few rows at a time. XlsxWriter can give no byte until the last row is written."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_col_to_name

from workers.tables.table import Row

_HEADING = {"bold": True, "bg_color": "#DDE6F0", "bottom": 1}
# Four significant digits, near enough, from each size upwards; the cell keeps them all.
_NUMBERS = (1000, "0"), (100, "0.0"), (10, "0.00"), (1, "0.000"), (0.01, "0.0000"), (1e-4, "0.000000"), (0, "0.00E+00")
# A cell's style is its place in this list, counted from 1. The indent keeps a heading clear of the filter's button.
STYLES = [_HEADING, _HEADING | {"align": "right", "indent": 2}, *({"num_format": code} for _, code in _NUMBERS)]
_OVER_TEXT, _OVER_NUMBERS, _FIRST_NUMBER = 1, 2, 3
_NEEDS_CODE = re.compile(r"_(?=x[0-9a-fA-F]{4}_)|[\x00-\x08\x0b-\x1f\ufffe\uffff]")
_WIDEST_COLUMN = 60


@lru_cache(maxsize=4096)
def _text(text: str) -> str:
    """Always an inline string, so nothing that a user names can become a formula or a link."""
    coded = _NEEDS_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    return f't="inlineStr"><is><t xml:space="preserve">{escape(coded)}</t></is></c>'


def _style(number: float) -> int:
    size = abs(number)
    if 1 < size <= 1.0005:  # a utilisation that fails must not read as 1.000
        return 0
    for style, (least, _) in enumerate(_NUMBERS, _FIRST_NUMBER):
        if size >= least and size:
            return style
    return 0


def _row(number: int, row: Row, letters: Sequence[str], unstyled: str) -> str:
    cells = [f'<row r="{number}">']
    for letter, cell in zip(letters, row, strict=True):
        if isinstance(cell, str):
            cells.append(f'<c r="{letter}{number}" {_text(cell)}')
        elif cell is not None:
            style = _style(cell) if isinstance(cell, float) and letter != unstyled else 0
            cells.append(f'<c r="{letter}{number}" s="{style}"><v>{cell!r}</v></c>')
    return "".join(cells) + "</row>"


class Sheet:
    """`first_rows` decide the widths; `count` is the number of rows once the XML has been read."""

    def __init__(self, name: str, headings: Sequence[str], first_rows: Sequence[Row]) -> None:
        self.name, self.headings, self._first_rows, self.count = name, headings, first_rows, 0

    def xml(self, rows: Iterable[Row], *, red_tab: bool) -> Iterator[str]:
        letters = [xl_col_to_name(index) for index in range(len(self.headings))]
        widths, headings = [], []
        for index, (letter, heading) in enumerate(zip(letters, self.headings, strict=True)):
            texts = [len(cell) + 2 for row in self._first_rows if isinstance(cell := row[index], str)]
            width = min(max(len(heading) + 5, 11, *texts), _WIDEST_COLUMN)
            widths.append(f'<col min="{index + 1}" max="{index + 1}" width="{width}" customWidth="1"/>')
            headings.append(f'<c r="{letter}1" s="{_OVER_TEXT if texts else _OVER_NUMBERS}" {_text(heading)}')
        yield (
            '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
            '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
            + '<sheetPr><tabColor rgb="FFFF0000"/></sheetPr>'
            * red_tab
            + '<sheetViews><sheetView workbookViewId="0">'
            '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
            f'<cols>{"".join(widths)}</cols><sheetData><row r="1">{"".join(headings)}</row>'
        )
        scale = letters[self.headings.index("scale")] if "scale" in self.headings else ""
        for self.count, row in enumerate(rows, 1):
            yield _row(self.count + 1, row, letters, scale)
        yield f'</sheetData><autoFilter ref="A1:{letters[-1]}{self.count + 1}"/></worksheet>'
