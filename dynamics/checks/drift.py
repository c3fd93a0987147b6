"""The check `drift`."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from dynamics.arrays import Floats
from dynamics.checks.definition import Check, Setting, Situation, Subject
from dynamics.codes.finding import Finding, Share
from dynamics.codes.limits import damage_limitation, second_order_sensitivity
from dynamics.models.frame.loading import node_masses
from dynamics.models.frame.model import Framed
from dynamics.schema import NUMERIC
from dynamics.solver.assembly import Axis
from dynamics.solver.signal import Readings
from records.units import G


def _weight_above(setting: Setting, elevation: float) -> float:
    """Of the masses, or of the gravity loads if they are more."""
    if not isinstance(setting.model, Framed):
        assembly = setting.idealised.assembly
        return G * float(assembly.masses("x") @ [each.elevation > elevation + 1e-6 for each in assembly.freedoms])
    frame = setting.frame
    weighed = frame.model_copy(update={"masses": {}, "mass_from": frame.gravity})
    above = [node for node, (_, _, z) in frame.nodes.items() if z > elevation + 1e-6]
    return G * max(sum(masses[node] for node in above) for masses in map(node_masses, (frame, weighed)))


class DriftCheck(Check):
    type: Literal["drift"]
    limit: Annotated[float, Field(ge=1e-4, le=0.1), NUMERIC] = Field(0.005, description="α: 0.005, 0.0075 or 0.01")
    reduction: Share = Field(0.5, description="ν")
    theta_limit: Annotated[float, Field(ge=0.01, le=0.3), NUMERIC] = 0.1

    in_combinations: ClassVar[bool] = False

    def _judge(
        self, axis: Axis, height: float, weight: float, values: Floats, situation: Situation
    ) -> Iterator[Finding]:
        drift, shear = values.T
        yield damage_limitation(drift * height, height, self.limit, self.reduction)
        if situation.leading == axis:  # the other analyses have P-Δ in them
            yield second_order_sensitivity(weight, drift * height, shear, height, self.theta_limit)

    def subjects(self, setting: Setting) -> Iterator[Subject]:
        def read(suffix: str, index: int, readings: Readings) -> Floats:
            return np.column_stack([readings[group + suffix][:, index] for group in ("drift", "shear")])

        for index, level in enumerate(setting.idealised.levels):
            weight = _weight_above(setting, setting.idealised.base_elevation + level.elevation - level.height)
            for axis in setting.idealised.axes:
                judge = partial(self._judge, axis, level.height, weight)
                yield Subject(
                    f"storey {index + 1} along {axis}",
                    partial(read, "_y" * (axis == "y"), index),
                    judge,
                    with_gravity=False,
                )
