"""The table of the footings that a job has had sized, made as it is submitted."""

from dynamics.errors import CaseError
from dynamics.foundations.sizing import SlidingFooting
from dynamics.ground_motion.suite import PlanTable
from dynamics.results import KEYS, Cell
from dynamics.schema import Fault
from workers.jobs.schema import Job
from workers.jobs.validation import InvalidJobError

# Each sizing solves the model, and all of them together must take seconds at most.
_MOST_MEMBER_STATES = 100_000
_COST_OF_A_SIZING = 10  # in members
_COLUMNS = {
    **{key: KEYS[key] for key in ("model", "foundation")},
    "footing": "Its group",
    "safety_factor": "That it was sized to, under the most loaded support of a fixed base",
    "length_m": "Along x",
    "width_m": "Along y",
    "mass_t": "As given, or of the footing and its cover",
    "rotary_inertia_t_m2": "As given, or of that mass",
    "note": "What the size does not provide",
}
_SLIDES = "no size keeps it from sliding, so it is sized for bearing alone; give it a depth or a mass, or tie it"


def footing_sizes(job: Job) -> dict[str, PlanTable]:
    """None if no footing is sized. Raises InvalidJobError."""
    groups = job.footing_groups()
    wanted = [
        (index, case)
        for index, foundation in enumerate(job.foundations)
        for case in foundation.swept()
        if any((entry := case.entry(group)) and entry.safety_factor for group in groups)
    ]
    states = sum(max(1, len(case.sizing_combinations)) for _, case in wanted)
    if states * sum(model.member_count() + _COST_OF_A_SIZING for model in job.models) > _MOST_MEMBER_STATES:
        raise InvalidJobError(
            [Fault(("foundations",), "have too many footings to size for these models; split the job")]
        )
    rows: list[list[Cell]] = []
    for model in job.models:
        for index, case in wanted:
            try:
                founded = model.founded(case)
            except CaseError as error:
                raise InvalidJobError([Fault(("foundations", index), f"under {model.name}, {error}")]) from None
            for group in sorted(model.footing_groups()):
                if (each := founded.footing(group)) and each.safety_factor:
                    sizes = each.safety_factor, each.length, each.width, each.mass, each.rotary_inertia
                    note = _SLIDES if isinstance(founded.footings[group], SlidingFooting) else None
                    rows.append([model.name, case.name, group, *sizes, note])
    return {"footing_sizes": PlanTable(_COLUMNS, rows)} if rows else {}
