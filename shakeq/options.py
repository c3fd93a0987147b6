"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

DATA = Path("shakeq-data")
Out = Annotated[Path, typer.Option(metavar="DIR", help="Where to write a CSV file for each table, and results.xlsx.")]
Workers = Annotated[
    int | None, typer.Option(min=1, max=1024, metavar="N", help="Cases to solve at once; by default one a core.")
]
Choice = Annotated[str | None, typer.Option(metavar="NAME", help="By default the first.")]
Column = Annotated[str | None, typer.Option(metavar="NAME", help="Where several could be meant.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print what the service would answer.")]
JobId = Annotated[str, typer.Argument(help="Its id.")]
Url = Annotated[str | None, typer.Option(help="The service; by default SHAKEQ_URL, or http://127.0.0.1:8000.")]
Format = Annotated[str, typer.Option("--format", help="csv; semicolon, with decimal commas; or parquet.")]
Report = Annotated[bool, typer.Option("--report", help="Also write report.html and report.pdf, for a checker.")]
ResultUnits = Annotated[str, typer.Option("--units", help="Of the files: si, or us for kip, ft and in.")]
Dt = Annotated[float | None, typer.Option(help="The time step in seconds, for files that state none.")]
Units = Annotated[str | None, typer.Option(help="g, m/s2, cm/s2, ... for files that state none.")]
User = Annotated[str | None, typer.Option(metavar="NAME", help="Only this user's; `me` for your own.")]
Latest = Annotated[int, typer.Option(min=1, metavar="N", help="The latest so many.")]
Data = Annotated[Path, typer.Option(metavar="DIR", help="Holds the database, unless SHAKEQ_DATABASE_URL names one.")]
Everyone = Annotated[bool, typer.Option("--everyone", help="For an administrator: every user's.")]
