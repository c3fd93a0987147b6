"""Where a job's checks disagree with one another, or with the model."""

from collections.abc import Iterator

from dynamics.analyses.static.analysis import Static
from dynamics.checks.definition import Check, MemberCheck
from dynamics.checks.deflection import DeflectionCheck
from dynamics.checks.joints import DowelCheck
from dynamics.checks.members import SteelCheck, TimberCheck
from dynamics.checks.slabs import PunchingCheck
from dynamics.codes.finding import MPA
from dynamics.concerns import some_of
from dynamics.models.building.description import UNDERSTATED_MOMENTS
from dynamics.models.building.model import BuildingModel
from dynamics.models.frame.model import Framed, FrameModel
from dynamics.patterns import matching
from dynamics.plausibility.masses import node_weights
from dynamics.sections.materials import Concrete
from workers.jobs.schema import Job


def _unseen_cases(analysis: Static, check: Check, model: Framed) -> Iterator[str]:
    """Those that the job combines, but never where this check looks by default."""
    combinations = analysis.combinations or {}
    if analysis.actions or check.combinations or not isinstance(check, MemberCheck | DeflectionCheck):
        return
    seen = {case for name in check.chosen(list(combinations)) for case in combinations[name]}
    unseen = [
        case for case in model.frame.loads if case not in seen and any(case in each for each in combinations.values())
    ]
    if isinstance(check, DeflectionCheck):
        unseen = [case for case in unseen if sum(node_weights(model.frame, {case: 1}).values()) > 0]
    taken = "deflection is checked under" if isinstance(check, DeflectionCheck) else "strength is checked under"
    if unseen:
        yield f"the load case {some_of([*map(repr, unseen)])} is in no combination that {taken}"


def _other_slab(check: PunchingCheck, model: BuildingModel) -> Iterator[str]:
    if not model.slab:
        return
    if check.thickness > model.slab.thickness + 1e-6:
        yield f"punching is checked for a thicker slab than its own, of {model.slab.thickness:g} m; has it drop panels?"
    concrete = model.materials[model.slab.material]
    if isinstance(concrete, Concrete) and (check.concrete_strength or 0) > concrete.strength + 1e-6:
        yield f"punching is checked for a stronger concrete than its slab's, of {concrete.strength / MPA:g} MPa"


def _overridden(job: Job, model: FrameModel | BuildingModel) -> Iterator[str]:
    """A later check of the same type takes a member over, so one that is named too early is lost."""
    names = [member.name for member in model.frame.members]
    checks = [(at, each) for at, each in enumerate(job.checks) if isinstance(each, MemberCheck) and each.covers(model)]
    for index, check in checks:
        later = (
            each
            for at, each in checks
            if at > index
            and type(each) is type(check)
            and getattr(each, "end", None) == getattr(check, "end", None)
            and not each.models
        )
        own, taken = (
            set(matching(check.members, names)),
            {name for each in later for name in matching(each.members, names)},
        )
        if own and own <= taken and check.members != ["*"]:
            yield f"checks[{index}] is not used, since later ones take all its members; put the general one first"


def disagreements(job: Job, model: FrameModel | BuildingModel) -> Iterator[str]:
    """Between its checks, or between a check and the model."""
    checks, names = [check for check in job.checks if check.covers(model)], [each.name for each in model.frame.members]
    timber = {
        name: check for check in checks if isinstance(check, TimberCheck) for name in matching(check.members, names)
    }
    for check in checks:
        if isinstance(job.analysis, Static):
            yield from _unseen_cases(job.analysis, check, model)
        if isinstance(check, DowelCheck):
            drilled = (name for name in matching(check.members, names) if name in timber)
            if whole := [name for name in drilled if "net_area_ratio" not in timber[name].model_fields_set]:
                yield f"the dowels' holes in {some_of(whole)} are not checked; give the timber check net_area_ratio"
        if isinstance(check, PunchingCheck) and isinstance(model, BuildingModel):
            yield from _other_slab(check, model)
    yield from _overridden(job, model)
    rates_members = any(isinstance(check, SteelCheck | TimberCheck) for check in checks)
    if (
        rates_members
        and isinstance(model, BuildingModel)
        and model.understates_moments
        and not isinstance(job.analysis, Static)
    ):
        yield UNDERSTATED_MOMENTS
