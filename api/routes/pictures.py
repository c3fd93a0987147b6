"""What is drawn: a job's charts and report, one case's histories, and a look at a record."""

import hashlib
import json
from collections import deque
from dataclasses import replace
from typing import Annotated

import numpy as np
from fastapi import APIRouter, BackgroundTasks, Query
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, Field

from api.context import COMMON_PROBLEMS, DECLARED_KEY, NO_SUCH_JOB, OwnedJob, Owner, Service, TheService
from api.exports.about import chart_maker, remarks_on
from api.exports.findings import first_findings
from api.exports.report import report_chunks
from api.problems import documented
from api.routes.jobs import start, view_of
from api.routes.records import owned_motion
from api.routes.tables import download
from api.views import JobView
from dynamics.analyses.spectra import Spectra
from dynamics.results import Cell
from dynamics.schema import Factor, Name
from records.units import G
from workers.findings import ranking
from workers.jobs import submission
from workers.jobs.close_up import close_up
from workers.jobs.stored_plan import stored_plan
from workers.store import jobs
from workers.store.jobs import JobRow
from workers.store.results import JobChangedError
from workers.tables.catalogue import open_table, table_names
from workers.tables.charts import Chart, ChartMaker, Series, thinned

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


class CaseKeys(BaseModel):
    """What is left out is the job's first."""

    model: Name | None = None
    foundation: Name | None = None
    record: Name | None = None
    scale: Factor | None = None
    scale_factor: Factor | None = Field(None, description="Of a point of an incremental analysis")


def _read_through(service: Service, job: JobRow, model: str | None, scale: float | None) -> ChartMaker:
    maker = chart_maker(job, model, scale)
    for name in (name for name in table_names(job) if name in maker.tables_needed()):
        deque(maker.watching(open_table(service.database, job, name)).pages, 0)
    return maker


@router.get("/jobs/{id}/charts")
def get_charts(service: TheService, job: OwnedJob, model: Model = None, scale: Scale = None) -> ChartsView:
    """The series that the page, the report and the workbook draw, for one model and scale."""
    maker, inputs = _read_through(service, job, model, scale), jobs.inputs(service.database, job.number, "axes")
    if inputs is None:
        raise JobChangedError
    axes = json.loads(inputs.axes)
    return ChartsView(charts=maker.charts(), remarks=remarks_on(job, maker), models=axes["model"], scales=axes["scale"])


@router.get("/jobs/{id}/report.html", response_class=StreamingResponse, responses={200: {"content": {"text/html": {}}}})
def get_report(service: TheService, job: OwnedJob, model: Model = None, scale: Scale = None) -> StreamingResponse:
    """The findings, the charts and the start of each table, in one file that works offline."""
    maker, findings = _read_through(service, job, model, scale), open_table(service.database, job, ranking.TABLE)
    findings = replace(findings, pages=list(findings.pages))
    tables = (
        findings if name == ranking.TABLE else open_table(service.database, job, name) for name in table_names(job)
    )
    warnings = json.loads(job.warnings)
    chunks = report_chunks(job.name, first_findings(findings), remarks_on(job, maker), warnings, maker.charts(), tables)
    return download(job, chunks, "report", ".html", "text/html; charset=utf-8")


@router.post("/jobs/{id}/histories", status_code=202, responses=documented({400: "Not JSON", 507: "Disk full"}))
def solve_histories(
    service: TheService, owner: Owner, job: OwnedJob, keys: CaseKeys, afterwards: BackgroundTasks
) -> JobView:
    """Solve one case again as a job of its own, which keeps its histories. Asking twice gives the same job."""
    stored = stored_plan(service.database, job.number)
    if stored is None:
        raise JobChangedError
    document = json.dumps(close_up(*stored, keys.model_dump(), keys.scale_factor))
    made = submission.submit(service.database, owner, document, hashlib.sha256(document.encode()).hexdigest())
    afterwards.add_task(start, service, made)
    return view_of(service, made)


@router.get("/records/{id}/look")
def look_at_record(service: TheService, owner: Owner, id: str) -> RecordLook:
    """Its trace, its 5 % spectrum and its measures."""
    motion = owned_motion(service, owner, id)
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
