"""EN 1993-1-8 6.2.8: a column's base plate."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from dynamics.arrays import Floats
from dynamics.codes.finding import MPA, Finding, PartialFactor, Strength, unchecked
from dynamics.codes.steel.fasteners import CODE, bolt_shear
from dynamics.codes.steel.plates import SIDEWAYS, Plate, Profile, WeldedPlate
from dynamics.schema import NUMERIC, Force, quantity

_FRICTION, _GROUT = 0.2, 2 / 3
_ANCHORAGE = "its anchors are loaded, and their hold in the concrete is not known; give anchor_hold, from EN 1992-4"


class BasePlate(Plate):
    anchor_offset: Annotated[float, Field(ge=0, le=5), quantity("m")] = Field(
        description="Of a row on each side of the column's axis, along local z; 0 for one row at the web"
    )
    concrete_strength: Strength = Field(description="fck")
    concentration: Annotated[float, Field(ge=1, le=3), NUMERIC] = Field(1.5, description="√(Ac1/Ac0) of EN 1992-1-1")
    anchor_hold: tuple[Force, Force] | None = Field(
        None, description="What the concrete resists at one anchor of the group, pulled and sheared: design values"
    )
    gamma_c: PartialFactor = 1.5


@dataclass(frozen=True)
class ColumnBase:
    plate: BasePlate
    column: Profile

    def bearing_resistance(self) -> float:
        """Under one flange: (6.4) to (6.6), kN."""
        plate, column = self.plate, self.column
        strength = _GROUT * plate.concentration * plate.concrete_strength / plate.gamma_c
        spread = plate.thickness * math.sqrt(plate.design_strength / (3 * strength))
        beyond, inwards = min(spread, (plate.length - column.depth) / 2), min(spread, column.depth / 2 - column.flange)
        return strength * (beyond + column.flange + inwards) * min(column.width + 2 * spread, plate.width)

    def anchor_in_shear(self) -> float:
        """6.2.2(7), kN."""
        bolt = self.plate.bolt
        bent = (0.44 - 0.0003 * bolt.yield_strength / MPA) * bolt.ultimate_strength * bolt.stress_area
        return min(bolt_shear(bolt, self.plate.gamma_m2), bent / self.plate.gamma_m2)

    def check(self, forces: Floats) -> Iterator[Finding]:
        """`forces` are states × N, Vy, Vz, T, My, Mz. The sides' forces are those behind Table 6.7."""
        plate, column, offset = self.plate, self.column, self.plate.anchor_offset
        welded, rows = WeldedPlate(plate, column), sorted({-offset, offset})
        if reason := welded.misfit(rows) or (plate.bolt.yield_strength > 640 * MPA and "6.2.2(7) rules out this grade"):
            yield unchecked(CODE, "6.2.8", reason)
            return
        axial, shear, moment = forces[..., 0], np.abs(forces[..., 2]), np.abs(forces[..., 4])
        arm = (column.depth - column.flange) / 2
        one_row = welded.in_tension([offset], may_lack_prying=True)
        if 0 < offset < column.depth / 2:
            one_row = min(one_row, welded.in_tension(rows, may_lack_prying=True) / 2)
        lifted = axial * offset >= moment
        both_pulled = (axial + moment / (offset or math.inf)) / len(rows)
        pull = np.where(lifted & (axial > 0), both_pulled, np.maximum((moment + axial * arm) / (offset + arm), 0))
        press = np.where(pull > 0, np.maximum(pull - axial, 0), (moment / arm - axial) / 2)
        finding = partial(
            Finding, CODE, outside=welded.is_loaded_sideways(forces), reason=SIDEWAYS, is_lower_bound=True
        )
        yield finding("6.2.8.3", "base plate and anchors in tension", pull, one_row, "kN")
        yield finding(
            "6.2.8.3",
            "base in compression",
            press,
            min(self.bearing_resistance(), welded.flange_in_compression()),
            "kN",
        )
        # Table 3.4's interaction, with every anchor as heavily pulled as the worst.
        anchors = 2 * len(rows) * self.anchor_in_shear() * np.maximum(1 - pull / (1.4 * welded.row_of_bolts), 0.4 / 1.4)
        friction = _FRICTION * np.maximum(-axial, 0)
        yield finding("6.2.2", "base in shear", shear, anchors + friction, "kN")
        yield finding(
            "4.5.3.3", "flange welds", np.maximum(moment / (2 * arm) + axial / 2, 0), welded.flange_welds(), "kN"
        )
        yield finding("4.5.3.3", "web welds in shear", shear, welded.web_welds(), "kN")
        yield self._anchorage(pull / 2, np.maximum(shear - friction, 0) / (2 * len(rows)))

    def _anchorage(self, pull: Floats, shear: Floats) -> Finding:
        """Of one anchor, by the interaction of EN 1992-4 for failures of the concrete."""
        finding = partial(Finding, CODE, "6.2.6.12", "anchors in the concrete", is_brittle=True)
        if not (hold := self.plate.anchor_hold):
            return finding(0.0, outside=pull + shear > 1e-6, reason=_ANCHORAGE)
        return finding(((np.maximum(pull, 0) / hold[0]) ** 1.5 + (shear / hold[1]) ** 1.5) ** (2 / 3))
