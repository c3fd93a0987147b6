"""`modal`: periods, effective masses and mode shapes at the initial stiffness."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from dynamics.analyses.shared import base_tables, infill_limits, link_limits, model_limits, readout
from dynamics.analyses.shared.definition import Demand, Outcome, StructuralAnalysis, dynamic_faults
from dynamics.analyses.shared.pictures import Layer, Picture, by_model
from dynamics.analyses.shared.readout import Table, along, cleaned
from dynamics.arrays import Floats
from dynamics.foundations.schema import Foundation
from dynamics.ground_motion.suite import SuiteRecord
from dynamics.models import Model
from dynamics.models.idealisation import LINEAR, Idealisation
from dynamics.results import Cell, Columns
from dynamics.schema import NUMERIC, Fault
from dynamics.solver.linear import LinearStructure
from dynamics.solver.modes import Modes, find_modes

MAX_MODES = 300
ModeCount = Annotated[int, Field(ge=1, le=MAX_MODES), NUMERIC]
_MASSES = {
    "effective_mass_t": "Along x",
    "effective_mass_ratio": "Over all the mass that can move along x, the footings' included",
    "cumulative_mass_ratio": "The sum of that, up to this mode",
}
_TWISTING = {
    "effective_inertia_t_m2": "The mode's twisting mass, about the vertical through the centre of mass; only in space",
    "effective_mass_ratio_rz": "That over the rotary inertia of all the masses",
    "cumulative_mass_ratio_rz": "The sum of that, up to this mode",
}
MODES = {
    "mode": "Counted from the longest period",
    "period_s": "Initial stiffness, no P-Δ, footings in full contact",
    "frequency_hz": "1 over the period",
    **_MASSES,
    **readout.also_along_y(_MASSES),
    **_TWISTING,
}


def _effective(names: Iterable[str], participation: Floats, total: float) -> Table:
    if total < 1e-15:
        return {}
    masses = participation**2
    columns = masses, masses / total, masses.cumsum() / total
    return {name: [*cleaned(values)] for name, values in zip(names, columns, strict=True)}


def mode_table(frame: Idealisation, modes: Modes) -> Table:
    table: Table = {
        "mode": [*range(1, modes.periods.size + 1)],
        "period_s": modes.periods.tolist(),
        "frequency_hz": (1 / modes.periods).tolist(),
    }
    for axis in frame.axes:
        names = [along(axis, name) for name in _MASSES]
        table |= _effective(names, modes.participation[axis], frame.assembly.masses(axis).sum())
    if frame.twist is not None:
        inertias = frame.assembly.masses() * frame.twist
        table |= _effective(_TWISTING, inertias @ modes.shapes, float(inertias @ frame.twist))
    return table


class Modal(StructuralAnalysis):
    type: Literal["modal"]
    modes: ModeCount = Field(6, description="At most; a model may have fewer")

    tables: ClassVar[Mapping[str, Columns]] = {
        "cases": {
            "period_1_s": "The longest period",
            "mass_t": "All that can move along x, the footings' included",
            "cumulative_mass_ratio": "The share of it in the modes found",
            "cumulative_mass_ratio_y": "The same along y; only in space",
            "cumulative_mass_ratio_rz": "The same in twist; only in space",
        },
        "modes": MODES,
        "mode_shapes": {
            "mode": MODES["mode"],
            **readout.STOREY,
            "shape": "Along x, where the floor is read; the mode's largest movement of a mass or a floor is 1",
            "shape_y": "Along y; only in space",
        },
    }
    demands: ClassVar[Mapping[str, Demand]] = {"period_1_s": Demand("First period, s")}

    pictures: ClassVar[Sequence[Picture]] = (
        Picture("Periods", "Foundation", "Period, s", [Layer("modes", "foundation", "period_s", ("mode",))], bars=True),
        by_model("cases", "period_1_s", "First period, s"),
        Picture(
            "Shape of mode",
            "Movement, largest 1",
            "Height, m",
            [
                Layer("mode_shapes", column, "elevation_m", name=f"along {axis}", markers=True)
                for axis, column in (("x", "shape"), ("y", "shape_y"))
            ],
            one_for_each="mode",
        ),
    )

    def faults(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[Fault]:
        return dynamic_faults(models, needs_storeys=False)

    def warnings(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[str]:
        yield from model_limits.one_way_members(models)
        yield from link_limits.linear(models)
        yield from infill_limits.without_a_table(models, linear=True)

    def solve(self, model: Model, foundation: Foundation, checkpoint: Callable[[], None]) -> Outcome:
        frame = model.idealise(foundation, LINEAR)
        modes = find_modes(frame.assembly, self.modes)
        table = mode_table(frame, modes)
        floors = LinearStructure(frame.assembly, readout.storey_gauges(frame)).displaced(modes.shapes)
        at_floors = {axis: floors[along(axis, "displacement")] for axis in frame.axes}
        sizes = np.abs(np.vstack([modes.shapes[frame.assembly.masses() > 0], *at_floors.values()])).max(axis=0)
        shapes: dict[Cell, Table] = {
            index + 1: readout.storey_keys(frame)
            | {along(axis, "shape"): [*cleaned(own[:, index] / size)] for axis, own in at_floors.items()}
            for index, size in enumerate(sizes)
        }
        row: dict[str, Cell] = {"period_1_s": table["period_s"][0], "mass_t": float(frame.assembly.masses("x").sum())}
        row |= {name: values[-1] for name, values in table.items() if name.startswith("cumulative")}
        details = {"modes": table, "mode_shapes": readout.stacked("mode", shapes)}
        return Outcome.of("ok", base_tables.of_a_linear_model(frame), row, details)
