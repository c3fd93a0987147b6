"""The report as one HTML file that needs nothing else, with the start of each table at its end."""

import base64
import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from html import escape
from itertools import chain, islice

from api.exports.findings import Line
from api.exports.report import figures
from api.exports.report.blocks import Block, Charts, Drawing, Grid, Heading, Points, Words, figure
from api.page import asset
from dynamics.results import Cell
from workers.tables.table import Table

_MOST_ROWS = 300


def _cell(value: Cell, tag: str = "td", *, is_numeric: bool = False) -> str:
    look = ' class="number"' * (is_numeric or isinstance(value, int | float))
    return f"<{tag}{look}>{escape(value if isinstance(value, str) else figure(value))}</{tag}>"


def _grid(grid: Grid) -> str:
    head = "".join(_cell(heading, "th", is_numeric=grid.is_numeric(at)) for at, heading in enumerate(grid.headings))
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in grid.rows)
    return f'<div class="scroll whole"><table><tr>{head}</tr>{body}</table></div>'


def _table(table: Table) -> str:
    rows = list(islice(chain.from_iterable(table.pages), _MOST_ROWS + 1))
    shown = [at for at in range(len(table.columns)) if any(row[at] is not None for row in rows)]
    columns = list(table.columns.items())
    head = "".join(f'<th title="{escape(columns[at][1])}">{escape(columns[at][0])}</th>' for at in shown)
    body = "".join(f"<tr>{''.join(_cell(row[at]) for at in shown)}</tr>" for row in rows[:_MOST_ROWS])
    more = f"<p>The first {_MOST_ROWS} rows; the workbook has them all.</p>" * (len(rows) > _MOST_ROWS)
    opening = f"<details><summary>{escape(table.name)}</summary>{more}"
    return f'{opening}<div class="scroll"><table><tr>{head}</tr>{body}</table></div></details>' * bool(rows)


def _finding(line: Line) -> str:
    look = "fault" if line.is_failure else "quiet" if line.kind in ("none", "more") else "warning"
    kind, text, where = map(escape, (line.kind.capitalize(), line.text, line.where))
    return f'<div class="{look}"><strong>{kind}: </strong>{text}<div class="quiet">{where}</div></div>'


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"<h{block.level}>{escape(block.text)}</h{block.level}>"
    if isinstance(block, Words):
        return f'<p class="{"quiet" * block.is_quiet}">{escape(block.text)}</p>'
    if isinstance(block, Points):
        return f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in block.items)}</ul>"
    if isinstance(block, Grid):
        return _grid(block)
    if isinstance(block, Drawing):
        picture = base64.b64encode(figures.model_png(block)).decode()
        return f'<img class="drawing" alt="The model" src="data:image/png;base64,{picture}">'
    return '<div class="charts"></div>' if isinstance(block, Charts) else _finding(block)


def report_chunks(title: str, blocks: Sequence[Block], tables: Iterator[Table]) -> Iterator[bytes]:
    charts = [list(map(asdict, block.charts)) for block in blocks if isinstance(block, Charts)]
    data = json.dumps(charts).replace("<", "\\u003c")
    yield (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title>'
        '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
        f'<style>{asset("style.css").decode()}</style><main class="report">'
        f"{''.join(map(_block, blocks))}<h2>Tables</h2>"
    ).encode()
    for table in tables:
        yield _table(table).encode()
    yield b"</main><script>" + asset("plotly.min.js").replace(b"</script", b"<\\/script") + b"</script>"
    draw = f'{data}.forEach((charts, at) => drawCharts(document.querySelectorAll(".charts")[at], charts));'
    yield b'<script type="module">' + asset("charts.js") + f"\n;{draw}</script>".encode()
