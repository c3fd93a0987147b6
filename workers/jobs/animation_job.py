"""The job that solves one case of another again, and keeps its animation."""

import json
from typing import Any

from dynamics.analyses.time_history.settings import Shaking
from workers.jobs.history_job import LONGEST_NAME, history_job, position_of
from workers.jobs.plan import Plan
from workers.jobs.validation import InvalidJobError, with_variants


def animation_job(plan: Plan, document: str, keys: dict[str, Any], scale_factor: float | None) -> dict[str, Any]:
    """As `history_job`, for any analysis of structures. Raises InvalidJobError."""
    job, given, at = plan.job, with_variants(json.loads(document))[0], position_of(plan, keys)
    if isinstance(job.analysis, Shaking):
        own = history_job(plan, document, keys, scale_factor)
        own["name"] = own["name"].replace("Histories", "Animation", 1)
        own["analysis"] |= {"histories": []} | {
            field: given["analysis"][field] for field in ("damage",) if field in given["analysis"]
        }
    elif faults := list(job.analysis_faults_for_animation()):
        raise InvalidJobError(faults)
    else:
        foundation = job.foundation_cases[at["foundation"]]
        own = {
            "name": f"Animation of {job.models[at['model']].name} on {foundation.name}"[:LONGEST_NAME],
            "analysis": given["analysis"],
            "models": [given["models"][at["model"]]],
            "foundations": [foundation.model_dump(mode="json", exclude_defaults=True)],
            "climates": [given["climates"][at["record"]]] if plan.climates else [],
        }
    checks = [
        {field: value for field, value in written.items() if field != "models"}
        for check, written in zip(job.checks, given.get("checks", []), strict=True)
        if check.covers(job.models[at["model"]])
    ]
    return own | {"checks": checks, "animation": True}
