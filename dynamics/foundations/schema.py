"""A foundation case, as a job describes it."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from dynamics.schema import NUMERIC, Factor, Fault, Length, MassOrNothing, Name, Spec, Stress, quantity

FoundationType = Literal["fixed", "springs", "rocking"]
Strips = Annotated[int, Field(ge=2, le=1000), NUMERIC]
Vertical = Literal["spring", "held"]
Depth = Annotated[float, Field(ge=0, le=30), quantity("m")]
SafetyFactor = Annotated[float, Field(ge=1, le=100), NUMERIC]
_DEFAULT_STRIPS, _MOST_STRIPS_IN_SPACE = 20, 60
_DENSEST_GROUND = 5.0


class Soil(Spec):
    shear_modulus: Stress = Field(description="G, kPa")
    poisson: Annotated[float, Field(ge=0, le=0.5), NUMERIC]
    undrained_strength: Stress | None = Field(None, description="Su, kPa: a strip yields at (π + 3)·Su")
    bearing_pressure: Stress | None = Field(None, description="kPa: the pressure at which a strip yields")
    friction: Annotated[float, Field(ge=0.05, le=2), NUMERIC] | None = Field(
        None, description="tan δ under a footing, for rating sliding; by default 0.4, and on clay Su sets the limit"
    )
    density: Annotated[float, Field(ge=1e-9), quantity("t/m3")] | None = Field(
        None, description="t/m³: adds radiation dashpots"
    )

    @field_validator("density")
    @classmethod
    def _in_tonnes(cls, density: float | None) -> float | None:
        if density is not None and density > _DENSEST_GROUND:
            raise ValueError(f"no ground weighs {density:g} t/m³; give t/m³ (about 1.8), not kg/m³ or kN/m³")
        return density

    @model_validator(mode="after")
    def _one_strength(self) -> Self:
        if self.undrained_strength and self.bearing_pressure:
            raise ValueError("give undrained_strength or bearing_pressure, not both")
        return self


class FootingEntry(Spec):
    length: Length | None = Field(None, description="Along x, m; leave out both sides to have it sized")
    width: Length | None = Field(None, description="Along y, m")
    mass: MassOrNothing = Field(0.0, description="t; its weight stands on the soil")
    rotary_inertia: Annotated[float, Field(ge=0, le=1e15), quantity("t·m2")] = Field(
        0.0, description="About x and y, t·m²"
    )
    aspect: Annotated[float, Field(ge=0.1, le=10), NUMERIC] = Field(
        1.0, description="Length over width, if it is sized"
    )
    unit_weight: Annotated[float, Field(gt=0, le=50), quantity("kN/m3")] = Field(
        20.0, description="Of the footing and its cover, kN/m³"
    )
    type: FoundationType | None = Field(None, description="In place of the foundation's")
    soil: Soil | None = Field(None, description="In place of the foundation's")
    strips: Strips | None = Field(None, description="In place of the foundation's")
    vertical: Vertical | None = Field(None, description="In place of the foundation's")
    depth: Depth | None = Field(None, description="In place of the foundation's")
    safety_factor: SafetyFactor | None = Field(None, description="In place of the foundation's")

    @model_validator(mode="after")
    def _given_or_sized(self) -> Self:
        if self.length and self.width and (self.safety_factor or self.aspect != 1):
            raise ValueError(
                "has a size, so it takes no safety_factor or aspect; leave out length and width to size it"
            )
        return self


class Footing(FootingEntry):
    """With its size, and with what it inherits filled in."""

    length: Length
    width: Length

    @classmethod
    def of(cls, entry: FootingEntry) -> "Footing":
        assert entry.length
        return cls.model_construct(**dict(entry))


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


class Foundation(Spec):
    name: Name
    type: FoundationType
    soil: Soil | None = None
    footings: dict[Name, FootingEntry] = Field(default_factory=dict, max_length=1000, description="By support group")
    strips: Strips = Field(_DEFAULT_STRIPS, description="Soil strips under a rocking footing; in space, each way")
    vertical: Vertical = Field("spring", description="Whether a footing on springs may sink")
    depth: Depth | None = Field(None, description="Of the footings' bases, m; only for bearing and sizing")
    safety_factor: Annotated[
        list[SafetyFactor], BeforeValidator(_as_list, json_schema_input_type=float | list[float])
    ] = Field([], max_length=100, description="Sizes the footings that have no size; several make a case each")
    sizing_combinations: list[dict[Name, Factor]] = Field(
        [], max_length=50, description="Factors on the load cases; by default the model's gravity"
    )

    def swept(self) -> list[Self]:
        """A foundation case for each safety factor."""
        if len(self.safety_factor) < 2:
            return [self]
        return [
            self.model_copy(update={"name": f"{self.name} FS {factor:g}", "safety_factor": [factor]})
            for factor in self.safety_factor
        ]

    def entry(self, group: str) -> FootingEntry | None:
        """The group's footing with what it inherits filled in, or None if it is fixed."""
        own = self.footings.get(group, FootingEntry() if self.safety_factor else None)
        if own is None or (own.type or self.type) == "fixed":
            return None
        inherited = {"type": own.type or self.type, "soil": own.soil or self.soil, "strips": own.strips or self.strips}
        rest = {
            "vertical": own.vertical or ("spring" if inherited["type"] == "rocking" else self.vertical),
            "depth": self.depth if own.depth is None else own.depth,
            "safety_factor": own.safety_factor or (None if own.length else next(iter(self.safety_factor), None)),
        }
        return own.model_copy(update=inherited | rest)

    def footing(self, group: str) -> Footing | None:
        """Of a foundation that has been sized."""
        entry = self.entry(group)
        return None if entry is None else Footing.of(entry)

    def faults(self, groups: set[str], *, in_space: bool) -> Iterator[Fault]:
        """What keeps it from carrying the supports of these groups."""
        if self.type != "fixed" and not self.safety_factor:
            for group in sorted(groups - self.footings.keys()):
                yield Fault(("footings", group), f"is missing: a model stands on the footing {group!r}")
        for group in sorted(groups | self.footings.keys()):
            own, footing = self.footings.get(group, FootingEntry()), self.entry(group)
            place = ("footings", group, "soil") if own.soil else ("soil",)
            if footing is None:
                continue
            if not (footing.safety_factor and footing.length is footing.width is None):
                for side in (side for side in ("length", "width") if getattr(footing, side) is None):
                    yield Fault(
                        ("footings", group, side), "is missing; give both sides, or neither and a safety_factor"
                    )
            if footing.type == "rocking" and (
                footing.vertical == "held" or (self.type == "rocking" and self.vertical == "held" and not own.type)
            ):
                yield Fault(("footings", group), "rocks, so it cannot be held vertically; leave out vertical")
            if footing.type == "rocking" and in_space and (footing.strips or 0) > _MOST_STRIPS_IN_SPACE:
                yield Fault(("strips",), f"form a grid in space, so give at most {_MOST_STRIPS_IN_SPACE}")
            needs_strength = "a rocking footing" if footing.type == "rocking" else footing.safety_factor and "sizing"
            if footing.soil is None:
                yield Fault(place, f"is missing: a footing of type {footing.type} needs it")
            elif needs_strength and not (footing.soil.undrained_strength or footing.soil.bearing_pressure):
                yield Fault(
                    (*place, "undrained_strength"), f"is missing: {needs_strength} needs it or bearing_pressure"
                )
        entries = [entry for group in groups if (entry := self.entry(group))]
        if groups and self.safety_factor and all(entry.length for entry in entries):
            yield Fault(("safety_factor",), "has nothing to size: every footing is fixed or has its length and width")

    def warnings(self, groups: set[str]) -> Iterator[str]:
        for group in dict.fromkeys([*self.footings, *sorted(groups if self.safety_factor else ())]):
            footing = self.entry(group)
            if group not in groups:
                yield f"no model stands on the footing {group!r}"
            elif footing is None or footing.soil is None:
                yield f"the footing {group!r} is fixed, so its size and soil are not used"
            elif footing.type == "rocking" and footing.soil.density:
                yield f"the footing {group!r} can lift off, so it gets only the horizontal radiation dashpot"
