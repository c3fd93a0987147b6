"""What a building's rules leave out of its mass, and the irregularities up its height that they can make."""

from collections.abc import Iterator

from dynamics.concerns import some_of
from dynamics.models.building.description import BuildingDescription
from dynamics.models.building.plan import Plan
from dynamics.models.frame.loading import node_masses
from dynamics.models.frame.schema import FrameDescription
from records.units import G

_SLIGHT = 0.03  # of the mass


def of_the_lowest_facade(building: BuildingDescription, plan: Plan, frame: FrameDescription) -> Iterator[str]:
    if not building.facade_load:
        return
    length = sum(plan.length(edge) for edge in plan.edges if plan.is_edge_of(plan.enclosed[1], edge))
    swaying = building.facade_load * length * building.storeys[0] / 2
    weight = G * sum(mass for node, mass in node_masses(frame).items() if frame.nodes[node][2] > 0)
    if swaying > _SLIGHT * weight > 0:
        yield (
            f"the first storey's facade stands on the ground, and is in no load or mass. Its upper half, {swaying:.3g} "
            f"kN, would add {swaying / weight:.0%} to what sways: put that on the first floor's beams, under loads"
        )


def of_its_height(frame: FrameDescription, levels: list[float]) -> Iterator[str]:
    uprights = [member for member in frame.members if member.name.startswith(("column ", "wall "))]
    carried = {member.nodes[1] for member in uprights} | {support.node for support in frame.supports}
    if planted := [member.name for member in uprights if member.nodes[0] not in carried]:
        yield f"nothing stands under {some_of(planted)}, and the rules for such an irregularity are not checked"
    tops = (
        max(frame.nodes[node][2] for node in each.nodes)
        for each in frame.members
        if each.name.startswith(("wall ", "brace "))
    )
    stiffened = {next(at for at, level in enumerate(levels) if level > top - 1e-6) for top in tops}
    if soft := [str(storey) for storey in range(1, max(stiffened, default=0)) if storey not in stiffened]:
        yield f"storey {some_of(soft)} lacks the walls or braces above it; the rules for a soft storey are not checked"
