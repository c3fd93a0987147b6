"""The workbook's first sheet: the findings, the headline figures and native charts, and the sheet of their numbers."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from api.exports.findings import Line
from workers.tables.charts import Chart
from workers.tables.telling import telling

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("solid", "dash", "dash_dot", "square_dot")
_WIDTH, _HEIGHT, _ROW_PIXELS = 480, 300, 20
_MOST_COLUMNS, _PRINTED_CHARTS, _A4 = 12, 8, 9
_FINDING_COLUMNS, _LETTERS_A_LINE, _LINE_POINTS = 7, 100, 15
DATA = "chart data"


def _number_format(values: Sequence[float]) -> str:
    size = max(map(abs, values), default=0)
    if any(1 < value <= 1.005 for value in values):  # a utilisation that fails must not read as 1.00
        return "General"
    return (
        "#,##0" if size >= 100 else "0.00" if size >= 1 else "0.0000" if size >= 0.001 else "0.00E+00" if size else "0"
    )


def _findings(book: Any, sheet: Any, row: int, lines: Sequence[Line]) -> int:
    """Returns the row after them."""
    if not lines:
        return row
    sheet.write_string(row, 0, "Findings, the gravest first", book.add_format({"bold": True}))
    for at, line in enumerate(lines, row + 1):
        look = {"valign": "top", "text_wrap": True, "bottom": 4}
        if line.kind not in ("none", "more"):
            look["bg_color"] = "#FDEEE8" if line.is_failure else "#FFF7E3"
        style, parts = book.add_format(look), [part for part in (line.text, line.where) if part]
        sheet.write_string(at, 0, line.kind.capitalize(), book.add_format(look | {"bold": True}))
        sheet.merge_range(at, 1, at, _FINDING_COLUMNS, "", style)
        sheet.write_string(at, 1, "\n".join(parts), style)
        # Spreadsheets do not fit a row to a merged cell.
        sheet.set_row(at, _LINE_POINTS * sum(math.ceil(len(part) / _LETTERS_A_LINE) for part in parts))
    return row + len(lines) + 2


def _names_under(charts: Sequence[Chart]) -> list[Any]:
    names = (name for chart in charts if chart.bars for series in chart.series for name in series.x)
    return list(dict.fromkeys(names))[:_MOST_COLUMNS]


def _headline(book: Any, sheet: Any, row: int, charts: Sequence[Chart]) -> int:
    """The bars' numbers as one table. Returns the row after it."""
    lines = [(chart, series) for chart in charts if chart.bars for series in chart.series]
    names = _names_under(charts)
    heading = book.add_format({"bold": True, "bottom": 1, "align": "right", "text_wrap": True})
    for column, name in enumerate(["", *names] if lines else ()):
        sheet.write_string(row, column, str(name), heading)
    for row_of_line, (chart, series) in enumerate(lines, row + 1):
        sheet.write_string(row_of_line, 0, chart.title + f", {series.name}" * bool(series.name))
        style = book.add_format({"num_format": _number_format(series.y)})
        for name, value in zip(series.x, series.y, strict=True):
            if name in names:
                sheet.write_number(row_of_line, 1 + names.index(name), value, style)
    return row + len(lines) + 2 * bool(lines)


def _drawn(book: Any, data: Any, column: int, chart: Chart) -> Any:
    """Writes its numbers from that column on, two for each series."""
    drawn = book.add_chart({"type": "column"} if chart.bars else {"type": "scatter", "subtype": "straight"})
    for index, series in enumerate(chart.series):
        at, last, colour = column + 2 * index, 2 + len(series.x), _COLOURS[index % len(_COLOURS)]
        for offset, cells in enumerate(
            ([chart.title, series.name, chart.x_label, *series.x], ["", "", chart.y_label, *series.y])
        ):
            for row, cell in enumerate(cells):
                (data.write_string if isinstance(cell, str) else data.write_number)(row, at + offset, cell)
        line = {
            "color": colour,
            "width": 0.75 if series.faint else 2,
            "dash_type": _DASHES[0 if series.faint else index % len(_DASHES)],
        }
        look: dict[str, Any] = {"fill": {"color": colour}, "gap": 60} if chart.bars else {"line": line}
        if len(series.x) == 1 and not chart.bars:
            look = {"marker": {"type": "circle", "size": 7, "fill": {"color": colour}, "border": {"none": True}}}
        drawn.add_series(
            {
                "name": [DATA, 1, at],
                "categories": [DATA, 3, at, last, at],
                "values": [DATA, 3, at + 1, last, at + 1],
                **look,
            }
        )
    plain, grid = {"bold": False, "size": 9}, {"visible": True, "line": {"color": "#E3E3E3"}}
    from_zero = {"min": 0} if min(min(series.y) for series in chart.series) >= 0 else {}
    drawn.set_title({"name": [DATA, 0, column], "name_font": {"size": 11}})
    drawn.set_x_axis(
        {
            "name": chart.x_label,
            "name_font": plain,
            "label_position": "low",
            **({"log_base": 10} if chart.log_x else {}),
        }
    )
    drawn.set_y_axis(
        {
            "name": chart.y_label,
            "name_font": plain,
            "major_gridlines": grid,
            "label_position": "low",
            "crossing": "min",
            **from_zero,
        }
    )
    drawn.set_legend({"position": "bottom"} if any(series.name for series in chart.series) else {"none": True})
    drawn.set_size({"width": _WIDTH, "height": _HEIGHT})
    return drawn


def fill_overview(
    book: Any,
    sheet: Any,
    data: Any,
    title: str,
    remarks: Sequence[str],
    findings: Sequence[Line],
    charts: Sequence[Chart],
) -> None:
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 44)
    sheet.set_column(1, _MOST_COLUMNS, 14)
    sheet.set_paper(_A4)
    sheet.set_margins(0.5, 0.5, 0.5, 0.5)
    sheet.fit_to_pages(1, 2)
    sheet.write_string(0, 0, title, book.add_format({"bold": True, "font_size": 15}))
    for row, remark in enumerate(remarks, 1):
        sheet.write_string(row, 0, remark)
    row = _findings(book, sheet, len(remarks) + 2, findings)
    row, column = _headline(book, sheet, row, charts), 0
    drawn, chart_rows = telling(replace(chart, dots=[]) for chart in charts), _HEIGHT // _ROW_PIXELS + 1
    # At most two pages: the findings and the figures, and then the first charts.
    last_row = row + math.ceil(min(len(drawn), _PRINTED_CHARTS) / 2) * chart_rows - 2
    sheet.print_area(0, 0, last_row, max(_FINDING_COLUMNS, len(_names_under(charts))))
    sheet.set_h_pagebreaks([row] * bool(drawn))
    for index, chart in enumerate(drawn):
        down, across = divmod(index, 2)
        place = row + down * chart_rows
        sheet.insert_chart(place, 0, _drawn(book, data, column, chart), {"x_offset": across * (_WIDTH + 12)})
        column += 2 * len(chart.series)
    data.set_column(0, max(column - 1, 0), 18)
    data.freeze_panes(3, 0)
