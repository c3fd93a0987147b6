"""What a frame's members cannot show in a seismic analysis, told to the jobs that meet it."""

from collections.abc import Iterator, Sequence

from dynamics.assessment.damage.places import is_concrete
from dynamics.concerns import some_of
from dynamics.elements.fibre_layout import CONCRETE
from dynamics.models import Model
from dynamics.models.frame.model import Framed
from dynamics.models.frame.schema import FrameDescription, Member

_ONE_SIDED = 0.25  # a brace's weaker strength over its stronger


def _frames(models: Sequence[Model]) -> Iterator[tuple[str, FrameDescription]]:
    return ((model.name, model.frame) for model in models if isinstance(model, Framed))


def _concrete_members(frame: FrameDescription) -> list[Member]:
    sections = {name for name in frame.sections if is_concrete(frame, name)}
    return [member for member in frame.members if member.section in sections and member.type != "truss"]


def gross_concrete(models: Sequence[Model], *, linear: bool) -> Iterator[str]:
    """In a nonlinear analysis, fibres crack by themselves."""
    for name, frame in _frames(models):
        gross = [
            member.name
            for member in _concrete_members(frame)
            if member.stiffness_factor >= 1 and (linear or frame.section_properties[member.section].fibres is None)
        ]
        if gross:
            yield (
                f"model {name}: the concrete of {some_of(gross)} is taken as uncracked, which understates drift; "
                "EN 1998-1 4.3.1(7) takes half the gross stiffness, so set the stiffness factors to 0.5"
            )


def _acts_one_way(frame: FrameDescription, member: Member) -> bool:
    if member.hinges and (strengths := member.hinges.yield_axial):
        return min(strengths) < _ONE_SIDED * max(strengths)
    fibres = frame.section_properties[member.section].fibres
    return member.type == "truss" and fibres is not None and bool((fibres["kind"] == CONCRETE).all())


def one_way_members(models: Sequence[Model]) -> Iterator[str]:
    """For a linear analysis."""
    for name, frame in _frames(models):
        if members := [member.name for member in frame.members if _acts_one_way(frame, member)]:
            yield (
                f"model {name}: {some_of(members)} can take no tension, or little compression, but a linear analysis "
                "lets a strut or a tie both pull and push; keep one of each crossing pair, "
                "or use a pushover or a time history"
            )


def unrated_shear(models: Sequence[Model], remedy: str) -> Iterator[str]:
    """For a nonlinear analysis that rates no damage."""
    for name, frame in _frames(models):
        if _concrete_members(frame):
            yield f"model {name}: its concrete members never fail in shear, and their shear is not checked; {remedy}"
