"""The job that solves one case of another again, and keeps its response histories."""

import json
from typing import Any

from dynamics.analyses.time_history.settings import Shaking
from dynamics.names import listed
from dynamics.results import rounded
from dynamics.schema import Fault
from workers.jobs.grid import Label
from workers.jobs.plan import Plan
from workers.jobs.validation import InvalidJobError, with_variants

LONGEST_NAME = 200


def _place(key: str, given: Label, labels: list[Label]) -> int:
    """A scale may be given as the tables print it."""
    for candidates in (labels, list(map(rounded, labels))):
        if given is None or given in candidates:
            return 0 if given is None else candidates.index(given)
    remedy = f"it has {listed(list(map(str, labels)))}" if labels[0] is not None else "name a point by its scale_factor"
    raise InvalidJobError([Fault((key,), f"the job has no {key} {given!r}; {remedy}")])


def position_of(plan: Plan, keys: dict[str, Any]) -> dict[str, int]:
    """Along each axis, of the case that they name. Raises InvalidJobError."""
    return {key: _place(key, keys[key], labels) for key, labels in plan.grid.axes.items()}


def history_job(plan: Plan, document: str, keys: dict[str, Any], scale_factor: float | None) -> dict[str, Any]:
    """`keys` name the case, and `scale_factor` replaces its record's whole factor. Raises InvalidJobError."""
    analysis, given = plan.job.analysis, with_variants(json.loads(document))[0]
    if not isinstance(analysis, Shaking):
        raise InvalidJobError([Fault((), "only a time history or an incremental analysis has histories")])
    at = position_of(plan, keys)
    foundation, record = plan.job.foundation_cases[at["foundation"]], plan.records[at["record"]]
    settings = getattr(analysis, "of_a_run", lambda: analysis)()
    own = scale_factor or (plan.factors[at["model"]][at["record"]] if plan.factors else record.scale)
    scale = 1.0 if scale_factor else plan.grid.axes["scale"][at["scale"]] or 1.0
    times = f" × {shown:.6g}" if (shown := scale_factor or scale) != 1 else ""
    return {
        "name": f"Histories of {record.name}{times} on {foundation.name}"[:LONGEST_NAME],
        "analysis": {
            "type": "time_history",
            "histories": [{}],
            **settings.model_dump(include=set(Shaking.model_fields)),
            "scales": [scale],
        },
        "records": [
            given["records"][at["record"] if record.entry is None else record.entry]
            | {"name": record.name, "scale": own}
        ],
        **{field: given[field] for field in ("processing",) if field in given},
        "models": [given["models"][at["model"]]],
        "foundations": [foundation.model_dump(mode="json", exclude_defaults=True)],
    }
