"""What is known of a job before any model is assembled or record read: enough to accept it, and plan it later."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from statistics import fmean

from dynamics.schema import Fault
from workers.jobs.plan import Plan, grid_faults
from workers.jobs.record_plan import PlannedRecord, Upload, named_uploads
from workers.jobs.schema import Job, repeated_names
from workers.jobs.validation import InvalidJobError, faults_as_written

_MEMBER_STEP_S = 3e-6


@dataclass(frozen=True)
class Outline:
    name: str
    analysis: str
    total: int
    seconds_per_case: float
    tables: list[str]
    axes: str  # JSON
    uploads: str  # JSON
    digests: set[str]


def _faults(job: Job, plan: Plan) -> Iterator[Fault]:
    yield from job.name_faults()
    yield from repeated_names("records", [record.name for record in plan.records])
    if not job.analysis.suite_size(0):
        yield from grid_faults(job, plan.grid)


def _rough_seconds(plan: Plan, uploads: Mapping[str, Upload]) -> float:
    """From sizes alone: an analysis's own estimate counts on models that have been checked."""
    members = fmean(model.member_count() if model else 0 for model in plan.models)
    steps = fmean(upload["npts"] for upload in uploads.values()) if uploads else 1000
    return (members + 1) * steps * _MEMBER_STEP_S


def outline_of(job: Job, uploads: Mapping[str, Upload]) -> Outline:
    """Raises InvalidJobError for the faults that show so soon."""
    if faults := list(job.size_faults()):
        raise InvalidJobError(faults)
    names, parts = named_uploads(job, uploads)
    plan = Plan(job, [PlannedRecord(name, 1.0, [], [], []) for name in names])
    if selects := job.analysis.suite_size(0):  # the first stand for those that will be chosen
        plan = Plan(job, plan.records[:selects])
    with faults_as_written(job.variants):
        if faults := list(_faults(job, plan)):
            raise InvalidJobError(faults)
    used = {upload["id"]: upload for own in parts for upload in own}
    return Outline(
        job.name,
        job.analysis.type,
        plan.grid.size,
        _rough_seconds(plan, used),
        job.table_names(),
        json.dumps(plan.grid.axes),
        json.dumps(used),
        {upload["sha256"] for upload in used.values()},
    )
