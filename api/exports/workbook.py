"""Every table of a job in one Excel workbook, sent as it is made."""

import io
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, count, islice

import xlsxwriter

from api.exports import overview
from api.exports.about import about, chart_maker, remarks_on
from api.exports.findings import Line, first_findings
from api.exports.sheet_xml import STYLES, Sheet
from dynamics.results import Columns
from workers.findings import ranking
from workers.store.jobs import JobRow
from workers.tables.charts import ChartMaker
from workers.tables.table import Row, Table
from workers.tables.us_units import Units, chart_in, table_in
from workers.zip_stream import Outlet

SHEET_ROWS = 1_048_575  # Excel's limit, less the header
_MEASURED_ROWS, _ROWS_AT_A_TIME = 200, 500


def _sheets(table: Table) -> Iterator[tuple[Sheet, Iterator[Row]]]:
    """A table too long for a sheet goes on in another. Each one's rows must be used up before the next is taken."""
    rows = chain.from_iterable(table.pages)
    for part in count(1):
        first_rows = list(islice(rows, min(_MEASURED_ROWS, SHEET_ROWS)))
        if part > 1 and not first_rows:
            break
        sheet = Sheet(table.name if part == 1 else f"{table.name} {part}", list(table.columns), first_rows)
        yield sheet, chain(first_rows, islice(rows, SHEET_ROWS - len(first_rows)))


def _binding(
    job: JobRow, sheets: list[Sheet], maker: ChartMaker, findings: list[Line], units: Units
) -> zipfile.ZipFile:
    """The same workbook with its overview, but with the streamed sheets empty: for styles, names and charts."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"title": job.name})
        # Styles are numbered as they are first used, and the streamed sheets count on these numbers.
        for style in STYLES:
            book.add_format(style)._get_xf_index()
        first, *streamed = map(book.add_worksheet, ["overview", *(sheet.name for sheet in sheets[:-1])])
        data, last = map(book.add_worksheet, (overview.DATA, sheets[-1].name))
        for worksheet, sheet in zip([*streamed, last], sheets, strict=True):
            worksheet.autofilter(0, 0, sheet.count, len(sheet.headings) - 1)
        charts = [chart_in(units, chart) for chart in maker.charts()]
        overview.fill_overview(book, first, data, job.name, remarks_on(job, maker, units), findings, charts)
    return zipfile.ZipFile(file)


def workbook_chunks(
    job: JobRow, version: str, document: str, tables: Iterable[Table], units: Units = "si"
) -> Iterator[bytes]:
    outlet, sheets, maker = Outlet(), list[Sheet](), chart_maker(job)
    meanings: dict[str, Columns] = {}
    findings: list[Line] = []
    with zipfile.ZipFile(outlet, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for table in chain(tables, [None]):
            if table and table.name == ranking.TABLE:
                table = replace(table, pages=list(table.pages))  # it is short, and is read twice
                findings = first_findings(table)
            # The overview comes before every table, and its data before the last sheet.
            ahead, table = (
                (1, table_in(units, maker.watching(table))) if table else (2, about(job, version, document, meanings))
            )
            meanings[table.name] = table.columns
            for sheet, rows in _sheets(table):
                sheets.append(sheet)
                pieces = sheet.xml(rows, red_tab=job.done < job.total)
                with archive.open(f"xl/worksheets/sheet{len(sheets) + ahead}.xml", "w") as part:
                    while text := "".join(islice(pieces, _ROWS_AT_A_TIME)):
                        part.write(text.encode())
                        yield outlet.drain()
        binding, written = _binding(job, sheets, maker, findings, units), archive.namelist()
        for name in binding.namelist():
            if name not in written:
                archive.writestr(name, binding.read(name))
    yield outlet.drain()
