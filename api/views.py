"""The documents that the API answers with."""

import json
from datetime import UTC, datetime
from typing import Any, Literal

from pydantic import BaseModel, Field

from dynamics.results import Cell
from dynamics.version import SOLVER_VERSION
from workers.jobs.plan import Draft
from workers.store.database import Database
from workers.store.jobs import UNFINISHED, JobRow
from workers.store.load import Load, current_load
from workers.tables.catalogue import table_names

JobStatus = Literal["queued", "running", "succeeded", "partial", "failed", "cancelled"]


class RecordView(BaseModel):
    id: str = Field(description="What a job names the record by", examples=["5f0c1d9a7be2437c90a1e6d4"])
    name: str = Field(examples=["RSN953_NORTHR_MUL009"])
    component: str | None = Field(examples=["9"])
    npts: int = Field(examples=[2999])
    dt_s: float = Field(examples=[0.01])
    pga_m_s2: float = Field(examples=[4.3484])
    warnings: list[str]
    vertical: bool
    file: str = Field(examples=["RSN953_NORTHR_MUL009.AT2"])
    format: str = Field(examples=["peer"])
    channel: int = Field(description="Its place in the file, from 0")
    units: str = Field(description="Those of the file", examples=["g"])
    sha256: str = Field(description="Of the step and the samples")


class SkippedFile(BaseModel):
    file: str
    reason: str


class RefusedFile(SkippedFile):
    needs: list[str] = Field(description="Of dt and units, those that it does not state")


class UploadView(BaseModel):
    records: list[RecordView] = Field(description="One for each channel, in the files' order")
    skipped: list[SkippedFile] = Field(description="Files in a zip that are not acceleration records")
    refused: list[RefusedFile] = Field([], description="Only in a partial upload")


class RecordPage(BaseModel):
    records: list[RecordView]
    next_cursor: int | None


class CaseCounts(BaseModel):
    total: int = Field(examples=[168])
    done: int = Field(0, description="Cases that have a result, failed ones too")
    failed: int = Field(0, description="Of those, not_converged or error; a collapse is not a failure")
    cached: int = Field(0, description="Of those, taken from an earlier job")
    cancelled: int = 0


class JobView(BaseModel):
    id: str
    name: str
    analysis: str = Field(examples=["time_history"])
    status: JobStatus
    cases: CaseCounts
    eta_s: float | None = Field(description="0 once finished; null while there is no worker")
    waiting_for: str | None = Field(description="What holds an unfinished job up, if anything does")
    warnings: list[str]
    tables: list[str] = Field(examples=[["comparison", "summary", "cases", "storeys", "ratios"]])
    solver_version: str
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None


class JobPage(BaseModel):
    jobs: list[JobView]
    next_cursor: int | None


class DryRunView(BaseModel):
    cases: CaseCounts
    core_s: float = Field(description="A rough estimate of the time on one core, if no case is cached")
    eta_s: float | None = Field(description="With the present workers and jobs; null while there is no worker")
    warnings: list[str]
    models: list[dict[str, Cell]] = Field([], description="The rows of the table `models`: weight, mass and periods")


class LinkView(BaseModel):
    token: str | None = Field(description="Null where the service has no keys, and none is needed")
    paths: dict[str, str] = Field(description="By the name of the file")


class RecordInput(BaseModel):
    name: str
    scale: float
    ids: list[str] = Field(description="Of x, then of y if it has two directions")
    sha256: list[str] = Field(description="As uploaded")
    used: list[str] = Field(description="The digests of what was solved, after any processing")


class InputView(BaseModel):
    job: dict[str, Any] = Field(description="Exactly as submitted")
    records: list[RecordInput]
    solver_version: str


class HealthView(BaseModel):
    status: Literal["ok"] = "ok"
    workers: int = Field(description="Cases that can be solved at once")
    solver_version: str


def moment(seconds: float | None) -> datetime | None:
    return None if seconds is None else datetime.fromtimestamp(round(seconds, 3), UTC)


def dry_run_view(database: Database, draft: Draft) -> DryRunView:
    size = draft.plan.grid.size
    return DryRunView(
        cases=CaseCounts(total=size),
        core_s=round(size * draft.seconds_per_case, 3),
        eta_s=current_load(database).eta(SOLVER_VERSION, size, draft.seconds_per_case),
        warnings=draft.warnings,
        models=draft.model_rows(),
    )


def job_view(job: JobRow, load: Load, trouble: str | None) -> JobView:
    left, unfinished = job.total - job.done, job.status in UNFINISHED
    eta = load.eta(job.solver_version, left, job.seconds_per_case, job.number) if unfinished else 0.0
    no_worker = f"a worker of solver version {job.solver_version}" if eta is None else None
    return JobView(
        id=job.id,
        name=job.name,
        analysis=job.analysis,
        status=job.status,
        cases=CaseCounts(
            total=job.total, done=job.done, failed=job.failed, cached=job.cached, cancelled=0 if unfinished else left
        ),
        eta_s=eta,
        waiting_for=(f"disk space: {trouble}" if trouble else no_worker) if unfinished else None,
        warnings=json.loads(job.warnings),
        tables=table_names(job),
        solver_version=job.solver_version,
        created_at=datetime.fromtimestamp(round(job.created_at, 3), UTC),
        started_at=moment(job.started_at),
        finished_at=moment(job.finished_at),
    )
