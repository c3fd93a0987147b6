"""The plan of a job that is in the store."""

import json

from workers.jobs.plan import Plan
from workers.jobs.record_plan import PlannedRecord
from workers.jobs.validation import parse_fields
from workers.store import jobs
from workers.store.database import Database


def stored_plan(database: Database, job_id: str) -> tuple[Plan, str] | None:
    """With its document; None if it has been deleted. Its models were checked as it was planned, and are not again."""
    stored = jobs.inputs(database, job_id, "document", "records", "factors")
    if stored is None:
        return None
    planned = [PlannedRecord(**each) for each in json.loads(stored.records)]
    return Plan(parse_fields(json.loads(stored.document)), planned, json.loads(stored.factors)), stored.document
