"""The springs within a member: its hinges, and its shear where that has a law."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dynamics.arrays import Floats
from dynamics.materials.law import Law
from dynamics.models.frame.geometry import AXIAL, Y_END, Y_START, Z_END, Z_START, Geometry
from dynamics.models.frame.profile_hinges import profile_law
from dynamics.models.frame.schema import FrameDescription, Hinges
from dynamics.sections.explicit import FibreSection
from dynamics.sections.resultants import Resultants

# A hinge is a spring this much stiffer than its member, which gives up as much flexibility, so the sum is exact.
HINGE_STIFFER = 10.0
_ENDS = {"y": (Y_START, Y_END), "z": (Z_START, Z_END)}


@dataclass(frozen=True)
class InnerSpring:
    """In series with the member."""

    law: Law
    basics: dict[int, float]  # the basic deformations that it takes up, each with its sign
    position: str
    direction: str
    size: float = 1.0

    @property
    def is_hinge(self) -> bool:
        return len(self.basics) == 1


def _at_the_ends(hinges: Hinges, about: str, law: Law) -> Iterator[InnerSpring]:
    """The start's basic moment opposes its section's."""
    for position, basic, sign in zip(("start", "end"), _ENDS[about], (-1.0, 1.0), strict=True):
        if hinges.ends in (position, "both"):
            yield InnerSpring(law, {basic: sign}, position, f"moment_{about}")


def _axial(law: Law) -> InnerSpring:
    return InnerSpring(law, {AXIAL: 1.0}, "middle", "axial")


def _carried(springs: list[InnerSpring], active: Floats) -> list[InnerSpring]:
    return [spring for spring in springs if active[list(spring.basics)].any()]


def stiff_hinges(frame: FrameDescription, geometry: Geometry, flexibility: Floats, active: Floats) -> list[InnerSpring]:
    """Those that stand for a part of an elastic member. Ratios refer to it in double curvature, 6EI/L, or to EA/L."""
    hinges, found = geometry.member.hinges, list[InnerSpring]()
    if hinges is None:
        return []
    share = frame.share_of_the_whole(geometry.member.name)
    if hinges.yield_axial:
        whole = share / flexibility[AXIAL, AXIAL]
        found.append(_axial(hinges.backbone(whole, hinges.yield_axial, HINGE_STIFFER / share)))
    for about, strength in (("y", hinges.yield_moment_y), ("z", hinges.yield_moment_z)):
        if not active[list(_ENDS[about])].any():
            continue
        stiffness = 1 / float(np.linalg.eigvalsh(flexibility[np.ix_(_ENDS[about], _ENDS[about])])[0])
        if strength:
            found += _at_the_ends(hinges, about, hinges.backbone(share * stiffness, strength, HINGE_STIFFER / share))
        elif about == "y" and hinges.from_profile:
            law = profile_law(frame, geometry, HINGE_STIFFER * stiffness, hinges.ultimate_rotation)
            found += _at_the_ends(hinges, about, law)
    return _carried(found, active)


def added_springs(frame: FrameDescription, geometry: Geometry, active: Floats) -> list[InnerSpring]:
    """Those of named laws, which add their flexibility to the member's in every analysis."""
    hinges, section, found = geometry.member.hinges, frame.sections[geometry.member.section], list[InnerSpring]()
    if hinges and hinges.law_axial:
        found.append(_axial(frame.laws[hinges.law_axial]))
    for about, across, sign in (("y", "z", 1.0), ("z", "y", -1.0)):
        if hinges and (name := getattr(hinges, f"law_{about}")):
            found += _at_the_ends(hinges, about, frame.laws[name])
        # An even shear strain turns both ends from the chord alike.
        if isinstance(section, Resultants | FibreSection) and (law := section.law_of(f"shear_{across}")):
            basics = dict.fromkeys(_ENDS[about], sign)
            found.append(InnerSpring(law, basics, "middle", f"shear_{across}", geometry.length))
    return _carried(found, active)
