"""The fields of `cyclic`, and the steps that follow from them."""

import math
from typing import Annotated, Literal

from pydantic import Field

from dynamics.analyses.shared.pushing import Pushing
from dynamics.schema import NUMERIC

Drift = Annotated[float, Field(ge=-0.5, le=0.5), NUMERIC]
SMALLEST_LEG = 1e-7


class CyclicSettings(Pushing):
    type: Literal["cyclic"]
    drifts: list[Drift] = Field(min_length=1, max_length=10_000, description="Of the roof, in turn: 0.02 is 2 %")
    steps: Annotated[int, Field(ge=1, le=100_000), NUMERIC] = Field(100, description="From zero to the largest drift")

    def legs(self) -> list[tuple[float, int]]:
        """Each drift, and the steps to it from the one before. There are none to where it is already."""
        stride, legs = max(*map(abs, self.drifts), SMALLEST_LEG) / self.steps, [(0.0, 0)]
        for drift in self.drifts:
            if (way := abs(drift - legs[-1][0])) >= SMALLEST_LEG:
                legs.append((drift, max(1, math.ceil(way / stride - 1e-6))))
        return legs[1:]

    def step_count(self) -> int:
        return sum(steps for _, steps in self.legs())
