"""A building's braces."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dynamics.models.building.bays import Bay, selected_bays
from dynamics.models.building.description import BraceRule, BuildingDescription
from dynamics.models.building.plan import Plan
from dynamics.models.frame.parts import parts_of
from dynamics.models.frame.schema import Member, Releases

BOWED_PARTS = 8
Place = tuple[float, float, float]


class Brace(NamedTuple):
    """Its foot and its head are grid points, or a bay's name for the middle of that."""

    rule: BraceRule
    bay: Bay
    storey: int
    foot: str
    head: str


def braces_of(building: BuildingDescription, plan: Plan) -> Iterator[Brace]:
    for storey, bay, index in selected_bays(plan, building.braces):
        rule, middle = building.braces[index], bay.names[0]
        ends = {
            "diagonal": [bay.rising_inwards(plan)],
            "cross": [(bay.start, bay.end), (bay.end, bay.start)],
            "chevron": [(bay.start, middle), (bay.end, middle)],
            "v": [(middle, bay.start), (middle, bay.end)],
        }
        yield from (Brace(rule, bay, storey, *each) for each in ends[rule.pattern])


def _bowed(member: Member, brace: Brace, plan: Plan, nodes: dict[str, Place]) -> list[Member]:
    """Upwards, and in space also towards the middle of the plan. Its inner nodes are added to `nodes`."""
    foot, head = (np.array(nodes[node]) for node in member.nodes)
    chord, across = head - foot, 1 - brace.bay.edge[1]
    upwards = np.cross(np.cross(chord, (0, 0, 1)), chord)
    bow = upwards / np.linalg.norm(upwards)
    if not plan.is_plane:
        bow[across] = 1 if foot[across] <= plan.middle(across) else -1
    bow *= (brace.rule.bow or 0) * np.linalg.norm(chord)
    inner = {f"{member.name} at {at}/{BOWED_PARTS}": at / BOWED_PARTS for at in range(1, BOWED_PARTS)}
    nodes |= {
        name: tuple((foot + share * chord + np.sin(np.pi * share) * bow).tolist()) for name, share in inner.items()
    }
    pinned = Releases(start=["moment_y", "moment_z"], end=["moment_y", "moment_z", "torsion"])
    whole = member.model_copy(update={"type": "beam", "releases": pinned, "points": 3})
    return parts_of(whole, list(inner), [1 / BOWED_PARTS] * BOWED_PARTS)


def brace_members(brace: Brace, plan: Plan, nodes: dict[str, Place], *, p_delta: bool) -> list[Member]:
    member = Member.model_construct(
        name=f"brace {brace.foot}/{brace.head}.{brace.storey}",
        nodes=(f"{brace.foot}.{brace.storey - 1}", f"{brace.head}.{brace.storey}"),
        section=brace.rule.section,
        type="truss",
        p_delta=p_delta,
        hinges=brace.rule.hinges,
    )
    return _bowed(member, brace, plan, nodes) if brace.rule.bow else [member]
