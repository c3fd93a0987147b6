"""What a job says of a regular building: bays, storeys, floor loads, and rules for its members."""

from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from dynamics.grid import ByBay, ByStorey, GridNames
from dynamics.materials.dampers import DamperRule
from dynamics.models.damping import Damping
from dynamics.models.frame.schema import MAX_MEMBERS, Hinges, LoadCase, Number, StiffnessFactor
from dynamics.models.masonry import Masonry
from dynamics.schema import NUMERIC, Length, Name, Size, Spec, quantity
from dynamics.sections.library import SectionLibrary

Pressure = Annotated[float, Field(ge=0, le=1e6), quantity("kPa")]


# The usual names of a dead load. They settle only a tie between cases that gravity takes alike.
_DEAD_NAMES = ("d", "dl", "dead", "dead load", "g", "gk", "g1", "permanent")


UNDERSTATED_MOMENTS = (
    "its floor loads are spread evenly along the beams, whose moments and deflections come out up to 25 % low, "
    "so the true ones are not checked; set equivalent_loads: moment"
)


class Rule(ByStorey):
    """A later rule overrides an earlier one."""

    section: Name
    hinges: Hinges | None = None


class ColumnRule(Rule):
    position: Literal["interior", "perimeter", "corner"] | None = None


class BeamRule(Rule):
    position: Literal["interior", "perimeter"] | None = None
    along: Literal["x", "y"] | None = None


class Wall(Rule):
    """It takes the place of the column at a grid point, or stands midway between two."""

    at: Name | Annotated[list[Name], Field(min_length=1, max_length=2000)] = Field(
        description="A grid point such as C2, two neighbours such as C2-D2, or a list of those"
    )
    along: Literal["x", "y", "-x", "-y"] = Field(
        "x", description="Where its section's z points; between two grid points, by default towards the second"
    )
    footing: Name = "wall"

    def places(self) -> list[str]:
        return [self.at] if isinstance(self.at, str) else self.at


class Omission(ByStorey):
    """A storey's bays and beams are those of the floor at its top."""

    bays: GridNames = Field([], max_length=2000, description="Each by its corner nearest A1; C2:D3 is a block of them")
    columns: GridNames = Field([], max_length=2000, description="Their grid points")
    beams: GridNames = Field([], max_length=2000, description="Each by its two grid points, as in A1-B1")

    @model_validator(mode="after")
    def _omits(self) -> Self:
        if not (self.bays or self.columns or self.beams):
            raise ValueError("needs bays, columns or beams")
        return self


class FloorLoads(ByStorey):
    """They replace the pressures of the cases that they name."""

    bays: GridNames = Field([], max_length=2000, description="As in omit; by default all")
    loads: dict[Name, Pressure] = Field(min_length=1, max_length=50)


class BraceRule(ByBay):
    section: Name
    pattern: Literal["diagonal", "cross", "chevron", "v"] = Field(
        "diagonal", description="A chevron meets the middle of the beam above, and a v that of the beam below"
    )
    hinges: Hinges | None = Field(None, description="With yield_axial or law_axial")
    bow: Annotated[float, Field(ge=2e-4, le=0.015), NUMERIC] | None = Field(
        None, description="A share of its length, which lets a brace of fibres buckle"
    )

    @model_validator(mode="after")
    def _has_bays(self) -> Self:
        if not self.names_bays():
            raise ValueError("needs bays, lines, along or position, or else it would brace every bay")
        if self.bow and self.hinges:
            raise ValueError("has both a bow and hinges; give one of them")
        return self


class InfillRule(Masonry, ByBay):
    open: bool = Field(False, description="Leaves those bays without an infill")

    @model_validator(mode="after")
    def _fills_or_opens(self) -> Self:
        if self.open and (given := [field for field in Masonry.model_fields if getattr(self, field)]):
            raise ValueError(f"is open, but has a {given[0]}; leave out one of them")
        if not (self.open or (self.thickness and self.strength)):
            raise ValueError("needs thickness and strength, or else open: true; it takes nothing from an earlier rule")
        return self


class StiffnessFactors(Spec):
    beams: StiffnessFactor = 1.0
    interior_columns: StiffnessFactor = 1.0
    perimeter_columns: StiffnessFactor = Field(1.0, description="With the corners")
    walls: StiffnessFactor = 1.0


class FlatSlab(Spec):
    """It becomes elastic beams on the grid lines."""

    thickness: Size
    material: Name
    width_ratio: Annotated[float, Field(ge=0.05, le=1), NUMERIC] | None = Field(
        None, description="Of the width that a line carries; by default 2c + l/3 wide, and half that at an edge"
    )
    stiffness_factor: StiffnessFactor = Field(1 / 3, description="For cracking")


class BuildingDescription(SectionLibrary):
    name: Name
    bays_x: list[Length] = Field(min_length=1, max_length=25, description="Their spans")
    bays_y: list[Length] = Field([], max_length=25, description="Without them it is one plane frame")
    tributary_width: Length | None = Field(None, description="Of floor that a plane frame carries")
    storeys: list[Length] = Field(min_length=1, max_length=500, description="Their heights, bottom first")
    columns: list[ColumnRule] = Field(min_length=1, max_length=2000)
    beams: list[BeamRule] = Field([], max_length=2000)
    slab: FlatSlab | None = Field(None, description="In place of beams")
    walls: list[Wall] = Field([], max_length=2000)
    braces: list[BraceRule] = Field([], max_length=2000, description="Pinned at their ends")
    omit: list[Omission] = Field([], max_length=2000, description="Bays, columns and beams that it lacks")
    infills: list[InfillRule] = Field([], max_length=2000, description="Masonry panels; they add no weight")
    dampers: list[DamperRule] = Field([], max_length=2000, description="Each on a diagonal of a bay")
    floor_loads: dict[Name, Pressure] = Field(max_length=50, description="By load case, with the slab's own weight")
    roof_loads: dict[Name, Pressure] | None = Field(
        None, max_length=50, description="On each bay with no floor above it; by default the floors'"
    )
    loads_by_floor: list[FloorLoads] = Field([], max_length=2000)
    equivalent_loads: Literal["force", "moment"] | None = Field(
        None, description="What a beam's even load keeps of its triangle or trapezoid; by default the force"
    )
    facade_load: Pressure = Field(0.0, description="On each square metre of outer wall")
    self_weight: bool = Field(True, description="Of the members")
    self_weight_case: Name | None = Field(
        None, description="The load case that takes those two; by default G, or without a G the floors' dead load"
    )
    loads: dict[Name, LoadCase] = Field({}, max_length=100, description="More, on nodes and members by their names")
    gravity: dict[Name, Number] = Field(description="Load cases and factors, for both weight and mass")
    stiffness_factors: StiffnessFactors = StiffnessFactors()
    elastic: bool = Field(False, description="Take every shape as elastic: its gross outline, without bars or fibres")
    shear_deformation: bool = Field(False, description="Of the elastic members")
    rigid_floors: bool = True
    rigid_joints: bool = Field(False, description="Beams are rigid within columns; within walls they always are")
    p_delta: bool = True
    large_displacements: bool = Field(False, description="Its members are corotational, to second order")
    damping: Damping = Damping()

    @property
    def understates_moments(self) -> bool:
        return bool(self.bays_y and not (self.slab or self.tributary_width or self.equivalent_loads))

    def named_cases(self) -> set[str]:
        by_floor = (case for rule in self.loads_by_floor for case in rule.loads)
        return {*self.floor_loads, *(self.roof_loads or ()), *by_floor, *self.loads, *self.gravity}

    def _lasting_cases(self) -> list[str]:
        """The cases that gravity takes most of, with the likeliest to be the dead load first."""
        pressures = (self.roof_loads or {}) | self.floor_loads
        cases = list(pressures or self.gravity)
        most = max((self.gravity.get(case, 0) for case in cases), default=0)
        return sorted(
            (case for case in cases if self.gravity.get(case, 0) == most),
            key=lambda case: (case.lower() not in _DEAD_NAMES, -pressures.get(case, 0), case),
        )

    @cached_property
    def dead_case(self) -> str:
        """The load case that holds the members' and the facade's weight."""
        if self.self_weight_case or "G" in self.named_cases():
            return self.self_weight_case or "G"
        weighed = [name for name, case in self.loads.items() if case.self_weight]
        return next(iter([*weighed, *self._lasting_cases()]), "G")

    def rival_dead_cases(self) -> list[str]:
        """The floors' cases that might have been meant for it, where the job leaves that open."""
        is_plain = self.dead_case in self.floor_loads and self.dead_case.lower() in _DEAD_NAMES
        if is_plain or self.self_weight_case in self.named_cases():
            return []
        lasting = self._lasting_cases()
        return [case for case in lasting if case != self.dead_case] if self.dead_case in lasting else lasting[:1]

    @cached_property
    def gravity_factors(self) -> dict[str, float]:
        """A case of its own for the members' weight, which gravity does not name, stands as the dead load does."""
        lasting = self._lasting_cases()
        if self.dead_case in self.named_cases() or not lasting or lasting[0] not in self.gravity:
            return self.gravity
        return self.gravity | {self.dead_case: self.gravity[lasting[0]]}

    def in_space(self) -> bool:
        return bool(self.bays_y)

    def member_count(self) -> int:
        across, deep = len(self.bays_x), len(self.bays_y)
        return len(self.storeys) * (3 * across * deep + 2 * across + 2 * deep + 1)

    @model_validator(mode="after")
    def _has_floors_and_fits(self) -> Self:
        if bool(self.bays_y) == bool(self.tributary_width):
            raise ValueError("needs bays_y, or else tributary_width for one plane frame")
        if bool(self.beams) == bool(self.slab):
            raise ValueError("needs beams, or else a slab")
        if self.slab and any(rule.beams for rule in self.omit):
            raise ValueError("omits beams, but has a slab in place of them")
        if any(rule.bow for rule in self.braces) and not (self.large_displacements and self.p_delta):
            raise ValueError("has braces with a bow, which need large_displacements: true and p_delta")
        if BuildingDescription.member_count(self) > MAX_MEMBERS:
            raise ValueError(f"would have more than {MAX_MEMBERS:,} members")
        return self
