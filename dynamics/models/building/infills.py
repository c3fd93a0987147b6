"""The bays that a building's rules fill with masonry."""

from collections.abc import Iterator
from typing import NamedTuple

from dynamics.models.building.bays import Bay, selected_bays
from dynamics.models.building.description import BuildingDescription
from dynamics.models.building.plan import Plan
from dynamics.models.frame.schema import Infill
from dynamics.models.masonry import Masonry


class Filled(NamedTuple):
    rule: int
    bay: Bay
    infill: Infill


def filled_bays(building: BuildingDescription, plan: Plan) -> Iterator[Filled]:
    for storey, bay, index in selected_bays(plan, building.infills):
        if not (rule := building.infills[index]).open:
            infill = Infill.model_construct(
                name=f"infill {bay.names[0]}.{storey}",
                nodes=[f"{point}.{level}" for level in (storey - 1, storey) for point in (bay.start, bay.end)],
                **{field: getattr(rule, field) for field in Masonry.model_fields},
            )
            yield Filled(index, bay, infill)
