"""The job that solves one case of another again, and keeps its animation."""

import json
from typing import Any

from dynamics.analyses.time_history.settings import Shaking
from dynamics.checks.definition import Check
from dynamics.checks.drift import DriftCheck
from dynamics.models import Model
from dynamics.models.frame.model import Framed
from dynamics.patterns import matching
from workers.jobs.history_job import LONGEST_NAME, history_job, position_of
from workers.jobs.plan import Plan
from workers.jobs.validation import InvalidJobError, with_variants


def _for_one_model(check: Check, written: dict[str, Any], model: Model) -> dict[str, Any] | None:
    """Without the names that only other models have."""
    if not check.covers(model):
        return None
    frame, own = model.frame if isinstance(model, Framed) else None, {}
    names = {"members": [member.name for member in frame.members], "nodes": list(frame.nodes)} if frame else {}
    for field in names.keys() & written.keys():
        own[field] = [pattern for pattern in getattr(check, field) if matching([pattern], names[field])]
    is_empty = any(written[field] and not patterns for field, patterns in own.items())
    if is_empty or not (frame or isinstance(check, DriftCheck)):
        return None
    return {field: value for field, value in (written | own).items() if field != "models"}


def animation_job(plan: Plan, document: str, keys: dict[str, Any], scale_factor: float | None) -> dict[str, Any]:
    """As `history_job`, for any analysis of structures. Raises InvalidJobError."""
    job, given, at = plan.job, with_variants(json.loads(document))[0], position_of(plan, keys)
    if isinstance(job.analysis, Shaking):
        own = history_job(plan, document, keys, scale_factor)
        own["name"] = own["name"].replace("Histories", "Animation", 1)
        own["analysis"] |= {"histories": [], "damage": given["analysis"].get("damage")}
    elif faults := list(job.analysis.animation_faults()):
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
    model = job.models[at["model"]]
    written = zip(job.checks, given.get("checks", []), strict=True)
    checks = [narrowed for check, fields in written if (narrowed := _for_one_model(check, fields, model))]
    return own | {"checks": checks, "animation": True}
