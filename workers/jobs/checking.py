"""What is wrong with a job's `checks`, or worth a warning."""

from collections.abc import Iterator

from dynamics.analyses.static.analysis import Static
from dynamics.checks.definition import Check, MemberCheck, unmatched
from dynamics.checks.members import SteelCheck, TimberCheck
from dynamics.concerns import some_of
from dynamics.models import Model
from dynamics.models.building.model import BuildingModel
from dynamics.models.frame.model import Framed, FrameModel
from dynamics.patterns import matching
from dynamics.schema import Fault
from workers.jobs.check_slips import disagreements
from workers.jobs.schema import Job

_LOW_DUCTILITY = 1.5


def _applies(job: Job, check: Check) -> bool:
    return check.in_combinations if isinstance(job.analysis, Static) else check.in_earthquakes


def _combination_faults(analysis: Static, job: Job, check: Check) -> Iterator[Fault]:
    for model in job.models:
        if check.covers(model) and isinstance(model, Framed):
            names = list(analysis.combinations_of(model))
            yield from unmatched("combinations", f"combination in {model.name}", check.combinations, names)
            if not check.combinations and not check.chosen(names):
                yield Fault(
                    ("combinations",),
                    "is missing, and no combination has a default's name; list them",
                )


def check_faults(job: Job) -> Iterator[Fault]:
    """Of a job that is otherwise sound."""
    analysis = job.analysis
    if job.checks and not analysis.takes_checks:
        yield Fault(
            ("checks",),
            f"cannot go with {analysis.type}; use static, response_spectrum, pushover or time_history",
        )
        return
    if job.checks and isinstance(analysis, Static) and not (analysis.combinations or analysis.actions):
        yield Fault(
            ("analysis", "combinations"), "is missing; checks need factored loads, so give combinations or actions"
        )
        return
    for index, check in enumerate(job.checks):
        faults = list(unmatched("models", "model", check.models, (model.name for model in job.models)))
        faults = faults or list(check.faults([model for model in job.models if check.covers(model)]))
        if isinstance(analysis, Static) and _applies(job, check):
            faults += _combination_faults(analysis, job, check)
        yield from (fault.under("checks", index) for fault in faults)


def _left_out(job: Job, model: Model) -> Iterator[str]:
    """What a verdict on its members says nothing of."""
    checks = [check for check in job.checks if isinstance(check, SteelCheck | TimberCheck) and check.covers(model)]
    if not (checks and isinstance(model, Framed)):
        return
    analysis, names = job.analysis, [member.name for member in model.frame.members]
    named = {name for check in checks for name in matching(check.members, names)}
    if others := [name for name in names if name not in named]:
        yield f"no steel or timber check names {some_of(others)}, so the verdict leaves them out"
    if model.can_yield() and getattr(analysis, "nonlinear", analysis.type != "response_spectrum"):
        yield "its members can yield, which caps the forces that are checked; their rotation capacity is not checked"


def _reduced_forces(job: Job) -> Iterator[str]:
    if (getattr(job.analysis, "behaviour_factor", None) or 1) <= _LOW_DUCTILITY:
        return
    if kinds := [*dict.fromkeys(check.type for check in job.checks if isinstance(check, MemberCheck))]:
        yield (
            f"{some_of(kinds)}: the forces are divided by the behaviour factor; the ductility and capacity design "
            "that this needs (EN 1998-1 4.4.2.3) are not checked"
        )


def check_warnings(job: Job) -> Iterator[str]:
    seen = set()
    for index, check in enumerate(job.checks):
        for warning in (
            check.warnings()
            if _applies(job, check)
            else [f"{check.type} does not apply to {job.analysis.type}, and is left out"]
        ):
            if warning not in seen:
                seen.add(warning)
                yield f"checks[{index}]: {warning}"
    yield from _reduced_forces(job)
    for model in job.models:
        own = [
            *_left_out(job, model),
            *(disagreements(job, model) if isinstance(model, FrameModel | BuildingModel) else ()),
        ]
        yield from (f"model {model.name}: {warning}" for warning in dict.fromkeys(own))
