"""The report's parts, in order."""

import hashlib
from collections.abc import Iterator
from datetime import UTC, datetime

from api.exports.findings import first_findings
from api.exports.report.answer import answer
from api.exports.report.assumptions import assumptions
from api.exports.report.blocks import Block, Grid, Heading, Points, Words
from api.exports.report.governing import governing_checks
from api.exports.report.inputs import inputs, records, the_model
from api.exports.report.results import results
from api.exports.report.source import Source
from workers.findings import ranking

_MOST_DIGESTS = 24


def _when(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M} UTC"


def _provenance(source: Source, version: str) -> Iterator[Block]:
    job = source.job
    rows = [
        ("Job", job.id),
        ("Submitted", _when(datetime.fromtimestamp(job.created_at, UTC))),
        ("This report", _when(datetime.now(UTC))),
        ("shakeq", version),
        ("Solver", job.solver_version),
        ("SHA-256 of the job as sent", hashlib.sha256(source.document.encode()).hexdigest()),
    ]
    yield from (Heading("Version, date and digests"), Grid(("Of", "Is"), rows))
    columns = {"record": "Record", "direction": "Along", "sha256": "SHA-256 of its step and samples"}
    yield from source.grid(source.rows("records"), columns, _MOST_DIGESTS, "records")


def content(source: Source, version: str) -> list[Block]:
    job = source.job
    submitted = f"{datetime.fromtimestamp(job.created_at, UTC):%Y-%m-%d}"
    cases = f"{job.total:,} case{'s' * (job.total != 1)}"
    kind = "Incremental analysis" if job.analysis == "ida" else job.analysis.replace("_", " ").capitalize()
    said: list[Block] = [Heading("The answer"), Points(lines)] if (lines := answer(source)) else []
    return [
        Heading(job.name, 1),
        Words(
            f"{kind} · {cases} · {job.status} · {submitted} · shakeq {version}",
            is_quiet=True,
        ),
        Heading("Findings"),
        *first_findings(source.table(ranking.TABLE)),
        *map(Words, source.remarks),
        *said,
        *the_model(source),
        *inputs(source),
        *records(source),
        *results(source),
        *governing_checks(source),
        *assumptions(source),
        *_provenance(source, version),
    ]
