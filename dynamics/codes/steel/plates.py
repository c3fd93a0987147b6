"""What a bolted end plate and a column base share: a plate welded to an I, with two bolts in each row."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from pydantic import Field

from dynamics.arrays import Floats
from dynamics.codes.finding import Coefficient, PartialFactor, SteelStrength, Thickness, Values
from dynamics.codes.steel.fasteners import Bolt, bolt_pull_through, bolt_tension, fillet_weld, t_stub
from dynamics.codes.steel.grades import strength_at
from dynamics.codes.steel.section import SteelSection
from dynamics.schema import Size, Spec

_NEGLIGIBLE = 0.02  # of the member's resistance
SIDEWAYS = "it is bent about z, sheared along y or twisted, and the joint is rated only in its web's plane"


class Plate(Spec):
    bolt: Bolt
    gauge: Size = Field(description="Between the two bolts of a row")
    thickness: Thickness
    width: Size
    length: Size = Field(description="Along the member's depth, about whose middle it is centred")
    yield_strength: SteelStrength
    ultimate_strength: SteelStrength = Field(description="The least of the parts that are joined")
    flange_weld: Thickness = Field(description="The throat, on both sides")
    web_weld: Thickness
    weld_correlation: Coefficient = Field(1.0, description="βw: 0.8 for S235, 0.85 for S275, 0.9 for S355")
    gamma_m0: PartialFactor = 1.0
    gamma_m2: PartialFactor = 1.25

    @property
    def design_strength(self) -> float:
        return strength_at(self.yield_strength, self.thickness) / self.gamma_m0


@dataclass(frozen=True)
class Profile:
    """An I at one place, with its design strength."""

    depth: float
    width: float
    web: float
    flange: float
    radius: float
    area: float
    shear_area: float
    plastic_y: float
    plastic_z: float
    strength: float
    section: SteelSection

    @classmethod
    def of(cls, section: SteelSection, gamma_m0: float) -> Self:
        sizes = section.depth, section.width, section.web, section.flange, section.radius, section.area
        figures = np.ravel([*sizes, section.shear_area_z, section.plastic_y, section.plastic_z]).tolist()
        return cls(*figures, section.strength / gamma_m0, section)  # type: ignore[call-arg]


def row_lengths(rows: Sequence[float], m: float, edge: float, end: float = math.inf) -> tuple[float, float]:
    """Circular and straight, of a group of rows beside a web (Tables 6.4 and 6.6), with no help from a flange.

    `end` is e1, from the nearest row to a free end.
    """
    extent, half_circle, half_straight = max(rows) - min(rows), math.pi * m, 2 * m + 0.625 * edge
    return half_circle + min(half_circle, 2 * end) + 2 * extent, half_straight + min(half_straight, end) + extent


@dataclass(frozen=True)
class WeldedPlate:
    plate: Plate
    member: Profile

    @cached_property
    def row_of_bolts(self) -> float:
        plate = self.plate
        through = bolt_pull_through(plate.bolt, plate.thickness, plate.ultimate_strength, plate.gamma_m2)
        return 2 * min(bolt_tension(plate.bolt, plate.gamma_m2), through)

    @property
    def edge(self) -> float:
        return (self.plate.width - self.plate.gauge) / 2

    def welds(self, throat: float) -> float:
        """On both sides, kN/m."""
        return 2 * fillet_weld(throat, self.plate.ultimate_strength, self.plate.weld_correlation, self.plate.gamma_m2)

    def _arm(self, row: float) -> float:
        """m: from a bolt to the weld of the flange that it lies outside, or else of the web."""
        if abs(row) > self.member.depth / 2:
            return abs(row) - self.member.depth / 2 - 0.8 * math.sqrt(2) * self.plate.flange_weld
        return (self.plate.gauge - self.member.web) / 2 - 0.8 * math.sqrt(2) * self.plate.web_weld

    def misfit(self, rows: Sequence[float]) -> str | None:
        """Table 3.3, and room for each hole. Rows are placed from the member's axis."""
        hole, member, ordered = self.plate.bolt.hole, self.member, np.sort(rows)
        outside = ordered[np.abs(ordered) > member.depth / 2]
        within = member.depth / 2 - member.flange - hole / 2
        faults = {
            "the plate does not cover the member": self.plate.length < member.depth or self.plate.width < member.width,
            "a bolt is under 1.2 holes from the plate's edge": min(
                self.edge, self.plate.length / 2 - np.abs(rows).max()
            )
            < 1.2 * hole,
            "bolts are closer than Table 3.3 allows": self.plate.gauge < 2.4 * hole
            or (np.diff(ordered) < 2.2 * hole).any(),
            "a hole runs into a flange or the web": any(
                self._arm(row) < hole / 2 or within < abs(row) <= member.depth / 2 for row in rows
            ),
            "two rows lie outside one flange": max((outside > 0).sum(), (outside < 0).sum()) > 1,
        }
        return next((words for words, is_so in faults.items() if is_so), None)

    def in_tension(self, rows: Sequence[float], *, may_lack_prying: bool = False) -> float:
        """One row outside a flange (Table 6.6), or a group between the flanges with its web and weld (6.2.6.8)."""
        plate, m, e, edge = self.plate, self._arm(rows[0]), self.edge, self.edge
        if abs(rows[0]) > self.member.depth / 2:
            edge = plate.length / 2 - abs(rows[0])
            circular = math.pi * m + min(math.pi * m, plate.gauge, 2 * e)
            straight = min(2 * m + 0.625 * edge + min(2 * m + 0.625 * edge, e, plate.gauge / 2), plate.width / 2)
            behind = math.inf
        else:
            circular, straight = row_lengths(rows, m, e)
            # Near the end of a flush plate the yield lines run out, and a flange stands in for them.
            web = min(circular, straight, self.member.depth - 2 * self.member.flange)
            behind = web * min(self.member.web * self.member.strength, self.welds(plate.web_weld))
        modes = t_stub(
            circular, straight, plate.thickness, plate.design_strength, m, edge, len(rows) * self.row_of_bolts
        )
        return min(*modes, behind, modes[0] / (2 if may_lack_prying else 1))

    def flange_in_compression(self) -> float:
        """(6.21) with the elastic modulus, which holds for every class but 4; a deep web gives at most a fifth."""
        member = self.member
        whole = float(member.section.moduli(3)[0][0]) * member.strength / (member.depth - member.flange)
        return min(whole, member.width * member.flange * member.strength / 0.8) if member.depth > 0.6 else whole

    def flange_welds(self) -> float:
        return self.welds(self.plate.flange_weld) * (self.member.width - self.member.web / 2 - self.member.radius)

    def web_welds(self) -> float:
        return self.welds(self.plate.web_weld) * (self.member.depth - 2 * (self.member.flange + self.member.radius))

    def is_loaded_sideways(self, forces: Floats) -> Values:
        member = self.member
        moment, shear = member.plastic_z * member.strength, member.width * member.flange * member.strength
        return (np.abs(forces[..., [1, 3, 5]]) > _NEGLIGIBLE * np.array([shear, moment, moment])).any(axis=-1)
