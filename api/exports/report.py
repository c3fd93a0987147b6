"""A job as one HTML file that needs nothing else."""

import html
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import chain, islice

from api.exports.findings import Line
from api.page import asset
from dynamics.results import Cell
from workers.tables.charts import Chart
from workers.tables.table import Table

_MOST_ROWS = 300


def _cell(value: Cell) -> str:
    if isinstance(value, float) and 1 < value <= 1.0005:  # a utilisation that fails must not read as 1
        return f'<td class="number">{value}</td>'
    if isinstance(value, float):
        return f'<td class="number">{value:,.0f}</td>' if abs(value) >= 1000 else f'<td class="number">{value:.4g}</td>'
    return f"<td>{html.escape('' if value is None else str(value))}</td>"


def _table(table: Table, *, is_open: bool) -> str:
    rows = list(islice(chain.from_iterable(table.pages), _MOST_ROWS + 1))
    shown = [at for at in range(len(table.columns)) if any(row[at] is not None for row in rows)]
    columns = list(table.columns.items())
    head = "".join(f'<th title="{html.escape(columns[at][1])}">{html.escape(columns[at][0])}</th>' for at in shown)
    body = "".join(f"<tr>{''.join(_cell(row[at]) for at in shown)}</tr>" for row in rows[:_MOST_ROWS])
    more = f"<p>The first {_MOST_ROWS} rows; the workbook has them all.</p>" * (len(rows) > _MOST_ROWS)
    opening = f"<details{' open' * is_open}><summary>{html.escape(table.name)}</summary>{more}"
    return f'{opening}<div class="scroll"><table><tr>{head}</tr>{body}</table></div></details>' * bool(rows)


def _finding(line: Line) -> str:
    look = "fault" if line.is_failure else "quiet" if line.kind in ("none", "more") else "warning"
    kind, text, where = map(html.escape, (line.kind.capitalize(), line.text, line.where))
    return f'<div class="{look}"><strong>{kind}: </strong>{text}<div class="quiet">{where}</div></div>'


def report_chunks(
    title: str,
    findings: Sequence[Line],
    remarks: Sequence[str],
    warnings: Sequence[str],
    charts: Sequence[Chart],
    tables: Iterator[Table],
) -> Iterator[bytes]:
    data = json.dumps(list(map(asdict, charts))).replace("<", "\\u003c")
    yield (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{html.escape(title)}</title>'
        '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
        f"<style>{asset('style.css').decode()}</style><main><h1>{html.escape(title)}</h1>"
        + f"<h2>Findings</h2>{''.join(map(_finding, findings))}"
        + "".join(f"<p>{html.escape(remark)}</p>" for remark in remarks)
        + '<div id="charts" class="charts"></div>'
    ).encode()
    for index, table in enumerate(tables):
        yield _table(table, is_open=not index).encode()
    yield _table(Table("warnings", {"warning": "Of the job"}, [[[each] for each in warnings]]), is_open=False).encode()
    yield b"</main><script>" + asset("plotly.min.js").replace(b"</script", b"<\\/script") + b"</script>"
    yield (
        b'<script type="module">'
        + asset("charts.js")
        + f'\ndrawCharts(document.getElementById("charts"), {data});</script>'.encode()
    )
