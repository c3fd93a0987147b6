"""What is drawn: a job's charts and report, one case's histories, and a look at a record."""

import json
from collections.abc import Iterator
from typing import Annotated

import numpy as np
from fastapi import APIRouter, BackgroundTasks, Query, Response
from pydantic import BaseModel, Field

from api.context import COMMON_PROBLEMS, DECLARED_KEY, NO_SUCH_JOB, STORING_PROBLEMS, VisibleJob
from api.exports.about import charts_read, remarks_on
from api.exports.report.content import content
from api.exports.report.source import Source
from api.heavy_work import Heavy
from api.one_case import CaseKeys, solve_again
from api.problems import documented
from api.routes.jobs import start
from api.routes.records import visible_motion
from api.routes.tables import InUnits, download
from api.views import JobView
from dynamics.analyses.spectra.analysis import Spectra
from dynamics.results import Cell
from records.units import G
from workers.jobs.history_job import history_job
from workers.store import jobs
from workers.store.database import Database
from workers.store.jobs import JobRow
from workers.store.results import JobChangedError
from workers.tables.charts import Chart, Series, thinned
from workers.tables.telling import telling
from workers.tables.us_units import Units, chart_in, table_in

_PROBLEMS = COMMON_PROBLEMS | NO_SUCH_JOB | documented({409: "The job changed while it was read"})
router = APIRouter(prefix="/v1", tags=["pictures"], responses=_PROBLEMS, dependencies=[DECLARED_KEY])
Model = Annotated[str | None, Query(description="By default the first")]
Scale = Annotated[float | None, Query(allow_inf_nan=False, description="An entry of scales; by default the first")]


class ChartsView(BaseModel):
    charts: list[Chart]
    remarks: list[str]
    models: list[str | None] = Field(description="That can be chosen")
    scales: list[float | None]


class RecordLook(BaseModel):
    charts: list[Chart]
    measures: dict[str, Cell] = Field(description="By their labels")


def _charts(database: Database, job: JobRow, model: str | None, scale: float | None, units: Units) -> ChartsView:
    maker, inputs = charts_read(database, job, model, scale), jobs.inputs(database, job.id, "axes")
    if inputs is None:
        raise JobChangedError
    axes, charts = json.loads(inputs.axes), [chart_in(units, chart) for chart in telling(maker.charts())]
    return ChartsView(charts=charts, remarks=remarks_on(job, maker, units), models=axes["model"], scales=axes["scale"])


@router.get("/jobs/{id}/charts", response_model=ChartsView)
async def get_charts(
    work: Heavy, job: VisibleJob, model: Model = None, scale: Scale = None, units: InUnits = "si"
) -> Response:
    """The series that the page, the report and the workbook draw, for one model and scale."""
    return await work.document("table", _charts, job, model, scale, units)


def _as_html(
    database: Database, job: JobRow, version: str, model: str | None, scale: float | None, units: Units
) -> Iterator[bytes]:
    from api.exports.report.html import report_chunks  # it is slow to import

    source = Source(database, job, model, scale, units)
    return report_chunks(
        job.name, content(source, version), (table_in(units, source.table(name)) for name in source.names)
    )


@router.get("/jobs/{id}/report.html", response_class=Response, responses={200: {"content": {"text/html": {}}}})
async def get_report(
    work: Heavy, job: VisibleJob, model: Model = None, scale: Scale = None, units: InUnits = "si"
) -> Response:
    """The report for a checker, and the start of each table, in one file that works offline."""
    version = work.request.app.version
    return download(work, job, "report.html", "text/html; charset=utf-8", _as_html, version, model, scale, units)


def _as_pdf(
    database: Database, job: JobRow, version: str, model: str | None, scale: float | None, units: Units
) -> Iterator[bytes]:
    from api.exports.report.pdf import report_pdf  # it is slow to import

    yield report_pdf(
        job.name, job.id, content(Source(database, job, model, scale, units), version), on_letter=units == "us"
    )


@router.get("/jobs/{id}/report.pdf", response_class=Response, responses={200: {"content": {"application/pdf": {}}}})
async def get_report_as_pdf(
    work: Heavy, job: VisibleJob, model: Model = None, scale: Scale = None, units: InUnits = "si"
) -> Response:
    """The same report, without the tables at its end."""
    return download(work, job, "report.pdf", "application/pdf", _as_pdf, work.request.app.version, model, scale, units)


@router.post("/jobs/{id}/histories", status_code=202, responses=STORING_PROBLEMS | documented({400: "Not JSON"}))
async def solve_histories(work: Heavy, job: VisibleJob, keys: CaseKeys, afterwards: BackgroundTasks) -> JobView:
    """Solve one case again as a job of its own, which keeps its histories.

    Asking twice gives the same job, and starts it again if it was cancelled or failed.
    """
    view = await solve_again(work, job, keys, history_job)
    afterwards.add_task(start, work.service)
    return view


def _look(database: Database, viewer: str, id: str) -> RecordLook:
    motion = visible_motion(database, viewer, id)
    outcome, kept = Spectra(type="spectra").solve(motion), np.array(thinned(motion.samples.tolist()))
    periods, accelerations = (outcome.details["spectra"][name][1:] for name in ("period_s", "psa_g"))
    trace = Series("", (kept * motion.dt).round(9).tolist(), (motion.samples[kept] / G).round(7).tolist(), faint=True)
    spectrum = Series("", list(periods), np.array(accelerations).tolist())
    charts = [
        Chart("Acceleration", "Time, s", "Acceleration, g", series=[trace]),
        Chart("Spectrum at 5 % damping", "Period, s", "Pseudo-acceleration, g", log_x=True, series=[spectrum]),
    ]
    return RecordLook(
        charts=charts, measures={demand.label: outcome.row[name] for name, demand in Spectra.demands.items()}
    )


@router.get("/records/{id}/look", response_model=RecordLook)
async def look_at_record(work: Heavy, id: str) -> Response:
    """Its trace, its 5 % spectrum and its measures."""
    return await work.document("table", _look, work.caller.id, id)
