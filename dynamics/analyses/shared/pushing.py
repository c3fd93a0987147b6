"""What the analyses that push a structure sideways share: what steers the push, and the points of its curve."""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from dynamics.analyses.shared import readout, worst_drift
from dynamics.analyses.shared.definition import dynamic_faults
from dynamics.analyses.shared.lateral_loads import Pattern, pattern_of
from dynamics.analyses.shared.readout import along, largest
from dynamics.arrays import Floats
from dynamics.concerns import doubt
from dynamics.elements.signal import HELD, Readings, Signal, combined
from dynamics.errors import CaseError
from dynamics.models import Model
from dynamics.models.frame.floors import SAME_LEVEL, hand_on_loads, lowest_support
from dynamics.models.frame.loading import loading
from dynamics.models.frame.model import Framed
from dynamics.models.idealisation import Idealisation
from dynamics.results import Cell
from dynamics.schema import Fault, Name, Spec, unknown
from dynamics.solver.assembly import Axis
from dynamics.solver.modes import factored, find_modes

CURVE = {
    "step": "0 is the state under gravity",
    "roof_drift_ratio": "The roof's displacement over its height",
    "roof_displacement_m": "Of its centre of mass, or of the control node, from the state under gravity",
    "base_shear_kN": "Restoring force in the lowest storey, with P-Δ",
    "load_factor": "On the pattern, whose loads add up to 1 kN, or on the load case as it is given",
    "worst_drift_ratio": worst_drift.MEANING,
    "drift_ratio": "Largest over the storeys, where the floors are read, with the foundation's tilt",
    "footing_rotation_rad": "Largest over the footings",
    "uplift_m": "Largest over the rocking footings",
    "settlement_m": "Largest over the footings, downwards from the state under gravity",
}
PASSED_BUCKLING = doubt(
    "unstable path",
    "it goes on past a load at which it would buckle, and so may be too strong: bow its slender members, in space out "
    "of their plane too",
)


def first_period(frame: Idealisation) -> float | None:
    """A frame that is pushed by a load case needs no mass."""
    return float(find_modes(frame.assembly, 1).periods[0]) if frame.assembly.masses().any() else None


class Pushing(Spec):
    pattern: Pattern = Field("triangular", description="Mass times height, mass alone, or mass times mode shape")
    load_case: Name | None = Field(None, description="Of a frame: its loads on nodes, in place of the pattern")
    direction: Literal["x", "-x", "y", "-y"] = Field("x", description="Results are positive in this direction")
    control: Name | None = Field(None, description="The node that steers it; by default the roof's centre of mass")

    @property
    def axis(self) -> Axis:
        return "x" if self.direction.endswith("x") else "y"

    @property
    def sign(self) -> float:
        return -1.0 if self.direction.startswith("-") else 1.0

    def pushing_faults(self, models: Sequence[Model]) -> Iterator[Fault]:
        yield from dynamic_faults(models, needs_masses=not self.load_case)
        for model in models if self.load_case else ():
            yield from (fault.under("load_case") for fault in self._load_case_faults(model))
        if self.axis == "y" and (plane := [model.name for model in models if not model.in_space()]):
            yield Fault(("direction",), f"lies along y, but the model {plane[0]} moves only along x")
        for model in models if self.control else ():
            yield from (fault.under("control") for fault in self._control_faults(model))

    def _load_case_faults(self, model: Model) -> Iterator[Fault]:
        assert self.load_case
        if not isinstance(model, Framed):
            yield Fault((), f"names a load case, and the model {model.name} has none; give a pattern")
        elif (case := model.frame.loads.get(self.load_case)) is None:
            yield unknown((), f"load case in {model.name}", self.load_case, model.frame.loads)
        elif case.members or case.self_weight:
            yield Fault((), f"loads the members of {model.name}, and a push takes loads on nodes alone")

    def loads(self, model: Model, frame: Idealisation) -> Floats:
        """On each freedom, for a push in the positive sense. Raises CaseError."""
        if not self.load_case:
            return pattern_of(frame, self.axis, self.pattern)
        assert isinstance(model, Framed)
        loads, on_nodes = np.zeros(frame.assembly.size), loading(model.frame, {self.load_case: 1.0}).nodes
        hand_on_loads(model.frame, on_nodes)
        for node, forces in on_nodes.items():
            for freedom, load in combined(forces, [each or HELD for each in frame.nodes[node]]).freedoms().items():
                loads[freedom] += load
        moved = factored(frame.assembly.initial.sparse(loads.size)).solve(loads)
        if sum(weight * moved[at] for at, weight in self.steering(model, frame)[0].freedoms().items()) <= 0:
            raise CaseError(
                f"the load case {self.load_case} does not move the steered point along +{self.axis}; give its loads "
                f"in that sense, and direction: -{self.axis} to reverse them"
            )
        return loads

    def _control_faults(self, model: Model) -> Iterator[Fault]:
        assert self.control
        if not isinstance(model, Framed):
            yield Fault((), f"names a node, and the model {model.name} has none; leave it out")
        elif self.control not in model.frame.nodes:
            yield unknown((), f"node in {model.name}", self.control, model.frame.nodes)
        elif model.frame.nodes[self.control][2] < lowest_support(model.frame) + SAME_LEVEL:
            yield Fault((), f"is not above the lowest support of {model.name}; choose a node of the roof")

    def steering(self, model: Model, frame: Idealisation) -> tuple[Signal, float]:
        """The displacement that steers the push, and the height of its point. Raises CaseError."""
        steered, height = frame.roof_centre[self.axis], frame.levels[-1].elevation
        if self.control:
            assert isinstance(model, Framed)
            height = model.frame.nodes[self.control][2] - frame.base_elevation
            steered = frame.nodes[self.control]["xy".index(self.axis)] or HELD
        if not steered.weights:
            what = f"the control node {self.control}" if self.control else "its roof"
            raise CaseError(f"{what} is held along {self.axis}, so it cannot be pushed; check floors and supports")
        return steered, height

    def point(self, frame: Idealisation, height: float, step: int, load: float, state: Readings) -> dict[str, Cell]:
        """A row of the curve. The first gauge of `steering` is the steered displacement."""
        roof = round(self.sign * float(state["steering"][0]), 14) + 0.0
        drift, tilt = (largest(np.abs(state[along(self.axis, name)]).round(14).tolist()) for name in ("drift", "tilt"))
        return {
            "step": step,
            "roof_drift_ratio": roof / height,
            "roof_displacement_m": roof,
            "base_shear_kN": round(self.sign * float(state[along(self.axis, "shear")][0]), 7) + 0.0,
            "load_factor": round(load, 12 if self.load_case else 7) + 0.0,
            "worst_drift_ratio": float(worst_drift.by_storey(frame, state).round(14).max()),
            "drift_ratio": drift,
            "footing_rotation_rad": tilt,
            "uplift_m": largest(readout.uplifts(frame, state["gap"])),
            "settlement_m": largest(readout.settlements(frame, state["sinking"].round(10))),
        }
