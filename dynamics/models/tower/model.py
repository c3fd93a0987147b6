"""The `tower` model: a cantilever of segments on one footing, which expands into a plane frame."""

import math
from collections.abc import Iterator
from functools import cached_property, partial

from dynamics.models.frame.model import Framed
from dynamics.models.frame.schema import FrameDescription
from dynamics.models.idealisation import LINEAR
from dynamics.models.tower.description import TowerDescription
from dynamics.models.tower.mesh import Mesh
from dynamics.schema import (
    Fault,
)


class TowerModel(TowerDescription, Framed):
    @cached_property
    def mesh(self) -> Mesh:
        return Mesh(self, partial(self.idealise, treatment=LINEAR))

    @cached_property
    def frame(self) -> FrameDescription:
        return self.mesh.frame()

    def footing_groups(self) -> set[str]:
        return {"base"}

    def in_space(self) -> bool:
        return False

    def member_count(self) -> int:
        return self.mesh.heights.size - 1

    def faults(self) -> Iterator[Fault]:
        for field in ("masses", "signs", "details"):
            for index, part in enumerate(getattr(self, field)):
                if part.height > self.height * (1 + 1e-9):
                    yield Fault((field, index, "height"), f"is above the top, at {self.height:g} m")
        if self.periods != sorted(set(self.periods), reverse=True):
            yield Fault(("periods",), "must fall; give the first mode's first")
        if len({detail.name for detail in self.details}) < len(self.details):
            yield Fault(("details",), "use a name twice; give each its own")

    def warnings(self) -> Iterator[str]:
        if self.periods:
            yield "its periods serve only for wind; here they follow from its sections and masses"
        if self.log_decrement and "damping" not in self.model_fields_set:
            ratio = self.log_decrement / math.tau
            yield f"it is shaken with 5 % damping; its log_decrement would be damping.ratio = {ratio:.2g}"
