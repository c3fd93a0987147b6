"""What a frame's members cannot show in a seismic analysis, told to the jobs that meet it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from dynamics.assessment.damage.places import is_concrete
from dynamics.concerns import Concern, doubt, some_of
from dynamics.elements.fibre_layout import CONCRETE
from dynamics.models import Model
from dynamics.models.frame.geometry import Geometry
from dynamics.models.frame.model import Framed
from dynamics.models.frame.schema import FrameDescription, Member
from dynamics.solver.signal import Readings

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


def _euler_load(frame: FrameDescription, member: Member) -> float:
    """Between pins, about the weaker axis that the model bends it about. A member given no bending has none."""
    geometry, stiffness = (
        Geometry.of(frame, member),
        frame.section_at(member.section, member.end_section, 0.5).stiffness,
    )
    about = geometry.plane_bending() if frame.plane else None
    rigidity = (
        stiffness[1 + "yz".index(about), 1 + "yz".index(about)] if about else np.linalg.eigvalsh(stiffness[1:, 1:])[0]
    )
    return float(math.pi**2 * rigidity / geometry.length**2) if rigidity > 0 else math.inf


class OwnBuckling:
    """P-Δ follows a member's chord, so the analysis does not see it buckle between its ends."""

    def __init__(self, model: Model) -> None:
        self._members = model.frame.members if isinstance(model, Framed) else []
        self._loads = [_euler_load(model.frame, each) for each in self._members] if isinstance(model, Framed) else []

    def doubts(self, lowest: Readings) -> Iterator[Concern]:
        if not self._members:
            return
        ratios = -lowest["forces"].reshape(-1, 3, 6)[:, 1, 0] / self._loads
        if past := [self._members[at].name for at in np.argsort(-ratios, kind="stable") if ratios[at] > 1]:
            text = (
                f"the compression in {some_of(past)} reaches {ratios.max():.3g} times Euler's load between pins, "
                "and the analysis does not let a member buckle by itself: check it, or limit it by hinges.yield_axial"
            )
            yield doubt("a member's own buckling", text, float(ratios.max()))
