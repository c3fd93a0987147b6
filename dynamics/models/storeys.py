"""The `storeys` model: a shear building on one rigid footing."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from dynamics.elements.descriptions import UNDAMPED, Damped
from dynamics.elements.signal import GROUND_ACCELERATION, HELD, WEIGHT, Signal
from dynamics.errors import CaseError, CollapseError
from dynamics.foundations.bearing import FootingLoad, standing_weight
from dynamics.foundations.isolation import PlacedIsolator, add_isolator
from dynamics.foundations.schema import Footing, Foundation
from dynamics.foundations.sizing import sized
from dynamics.foundations.soil_springs import yield_pressure
from dynamics.foundations.support import Support, add_body, own_masses
from dynamics.materials.dampers import Damper
from dynamics.materials.elastic import linear
from dynamics.materials.law import Law
from dynamics.materials.library import LawLibrary, can_yield
from dynamics.models.damping import Damping
from dynamics.models.hysteresis import Hysteresis
from dynamics.models.idealisation import AS_MODELLED, Idealisation, Level, LevelMotion, PlacedDamper, Treatment
from dynamics.schema import Caveats, Fault, Force, Length, Mass, Name, Path, quantity
from dynamics.solver.assembly import Assembly, Freedom
from records.units import G

MAX_STOREYS = 500
_FOOTING = "base"


class Storey(Hysteresis):
    height: Length = Field(description="m")
    mass: Mass = Field(description="Of the floor above it, t")
    stiffness: Annotated[float, Field(ge=1e-9, le=1e15), quantity("kN/m")] | None = Field(
        None, description="In shear, kN/m"
    )
    yield_shear: Force | None = Field(None, description="kN; without it the storey stays elastic")
    law: Name | None = Field(None, description="An entry of laws, from sway in m to shear in kN, in place of those")
    damper: Damper | None = Field(None, description="All of the storey's together, as they act along x")

    @model_validator(mode="after")
    def _has_one_law(self) -> Self:
        if self.law and (self.stiffness or self.yield_shear or self.says_what_follows_yield()):
            raise ValueError("names a law, which takes the place of stiffness, yield_shear and what follows yield")
        if not (self.law or self.stiffness):
            raise ValueError("needs a stiffness, in kN/m, or the name of a law")
        if self.says_what_follows_yield() and self.yield_shear is None:
            raise ValueError(
                "says what follows yield but has no yield_shear; give it, or neither for an elastic storey"
            )
        return self


def _check_bearing(footing: Footing) -> None:
    weight, capacity = (
        footing.carries + standing_weight(footing),
        yield_pressure(footing) * footing.length * footing.width,
    )
    if weight >= capacity:
        raise CollapseError(
            f"the soil cannot carry the weight: {weight:.0f} kN on a bearing capacity of {capacity:.0f} kN; "
            "enlarge the footing or check the soil's strength"
        )


def _with_edges(isolator: PlacedIsolator, length: float, moment: Signal) -> PlacedIsolator:
    """As if the bearings lay evenly over that length."""
    if not length:
        return replace(isolator, shows_uplift=False)
    return replace(isolator, edge_loads=tuple(isolator.load + moment * (side * 6 / length) for side in (1, -1)))


class StoreysModel(LawLibrary):
    name: Name
    type: Literal["storeys"]
    storeys: list[Storey] = Field(min_length=1, max_length=MAX_STOREYS, description="Bottom first")
    p_delta: bool = True
    damping: Damping = Damping()
    caveats: Caveats = Field([])

    def footing_groups(self) -> set[str]:
        return {_FOOTING}

    def in_space(self) -> bool:
        return False

    def member_count(self) -> int:
        return 0

    def seconds_per_step(self) -> float:
        return (len(self.storeys) + 4) * 5e-8

    def storey_laws(self) -> list[Law]:
        return [self._law_of(storey) for storey in self.storeys]

    def _law_of(self, storey: Storey) -> Law:
        if storey.law:
            return self.laws[storey.law]
        assert storey.stiffness
        return (
            storey.backbone(storey.stiffness, (storey.yield_shear,) * 2)
            if storey.yield_shear
            else linear(storey.stiffness)
        )

    def spring_laws(self) -> dict[str, Law]:
        """The named laws in use, by what has them."""
        return {f"storey {at}": self.laws[each.law] for at, each in enumerate(self.storeys, 1) if each.law}

    def can_yield(self) -> bool:
        return any(map(can_yield, [*self.storey_laws(), *(each.law() for each in self.storey_dampers(None) if each)]))

    def storey_dampers(self, foundation: Foundation | None) -> list[Damper | None]:
        """A rule of the foundation case replaces a storey's own."""
        rules = foundation.dampers[::-1] if foundation else []
        return [
            next((rule for rule in rules if rule.covers(number)), storey.damper)
            for number, storey in enumerate(self.storeys, 1)
        ]

    def has_dampers(self) -> bool:
        return any(storey.damper for storey in self.storeys)

    def foundation_faults(self, foundation: Foundation) -> Iterator[Fault]:
        """Their paths start from the foundation."""
        if foundation.tie_beams:
            yield Fault(("tie_beams",), "need several footings, and a storeys model has one")
        for index, rule in enumerate(foundation.dampers):
            if rule.names_bays():
                yield Fault(("dampers", index), "chooses bays, and a storeys model has none; give only its storeys")
            if rule.storeys and not rule.storeys[0] <= rule.storeys[1] <= len(self.storeys):
                yield Fault(("dampers", index, "storeys"), f"must be [first, last], up to {len(self.storeys)}")

    def _numbers(self) -> list[str]:
        return [str(number) for number in range(1, len(self.storeys) + 1)]

    def storey_damping(self) -> list[Damped]:
        return list(self.damping.by_name("storeys", self._numbers()).values())

    def faults(self) -> Iterator[Fault]:
        yield from (fault.under("damping") for fault in self.damping.faults(len(self.storeys)))
        yield from self.damping.group_faults({"storeys": self._numbers()})
        names: list[tuple[Path, str]] = [
            (("storeys", at, "law"), each.law) for at, each in enumerate(self.storeys) if each.law
        ]
        yield from (faults := [*self.law_faults(), *self.unknown_laws(names)])
        for path, name in [] if faults else names:
            if not self.laws[name].initial_stiffness():
                yield Fault(path, f"{name!r} has no stiffness at rest; put it in parallel with the storey's own law")

    def dynamic_faults(self, needs_storeys: bool, needs_masses: bool = True) -> Iterator[Fault]:
        return iter(())

    def warnings(self) -> Iterator[str]:
        return iter(())

    def carried_mass(self, storey: int) -> float:
        """By a storey, counted from 0."""
        return math.fsum(above.mass for above in self.storeys[storey:])

    def founded(self, foundation: Foundation) -> Foundation:
        """With a size for its footing. Raises CaseError."""
        if foundation.sizing_combinations:
            raise CaseError("a storeys model has no load cases; leave out sizing_combinations")
        return sized(foundation, {_FOOTING}, lambda _: {_FOOTING: [FootingLoad(G * self.carried_mass(0))]})

    def footing_on(self, foundation: Foundation | None) -> Footing | None:
        footing = foundation and self.founded(foundation).footing(_FOOTING)
        return footing.model_copy(update={"carries": G * self.carried_mass(0)}) if footing else None

    def _add_support(self, assembly: Assembly, footing: Footing) -> Support:
        if footing.type == "rocking" and not assembly.elastic:
            _check_bearing(footing)
        masses = own_masses(footing)
        masses[2] += self.carried_mass(0)
        support = Support(assembly, _FOOTING, footing, masses)
        assembly.add_load(support.rise, -footing.carries)
        if support.slips:
            support.let_ride()
        return support

    def _add_isolator(self, assembly: Assembly, footing: Footing) -> PlacedIsolator:
        """It is rigid but in shear."""
        assert footing.isolator
        slab = add_body(assembly, _FOOTING, own_masses(footing), ["ux"], 0.0, on_soil=False)
        mass = footing.mass + self.carried_mass(0)
        load = WEIGHT * (G * mass) + (HELD if assembly.elastic else GROUND_ACCELERATION["z"] * mass)
        return add_isolator(assembly, _FOOTING, footing.isolator, G * mass, slab, load)

    def idealise(self, foundation: Foundation | None, treatment: Treatment = AS_MODELLED) -> Idealisation:
        """Undamped; on a fixed base if there is no foundation."""
        assembly, footing = Assembly(treatment.elastic), self.footing_on(foundation)
        supports, isolators, dampers = list[Support](), list[PlacedIsolator](), list[PlacedDamper]()
        below = tilt = carriage = HELD
        if footing and footing.isolator:
            isolators = [self._add_isolator(assembly, footing)]
            below = carriage = isolators[0].shears[0]
        elif footing:
            supports = [self._add_support(assembly, footing)]
            below, tilt, carriage = supports[0].motions[0], supports[0].tilt, supports[0].seats[0]
        levels, moment, elevation = [], HELD, 0.0
        for index, (storey, law, damped, damper) in enumerate(
            zip(self.storeys, self.storey_laws(), self.storey_damping(), self.storey_dampers(foundation), strict=True)
        ):
            elevation += storey.height
            floor = assembly.add_freedom(Freedom(storey.mass, "x", elevation))
            if carriage.weights:
                assembly.add_riding_mass(floor - carriage, storey.mass)
            sway, name = floor - below, f"storey {index + 1}"
            strained = sway - tilt * storey.height
            net_sway, force, _ = assembly.add_spring(strained, law, damped, name if storey.law else "")
            if damper and treatment.with_dampers:
                dampers.append(PlacedDamper(name, damper, assembly.add_spring(strained, damper.law(), UNDAMPED, name)))
                force += dampers[-1].signals.force
            geometric = -G * self.carried_mass(index) / storey.height if self.p_delta and treatment.p_delta else 0.0
            assembly.add_geometric_stiffness(sway, geometric)
            yield_sway = strength / law.initial_stiffness() if (strength := law.yield_strength()) else None
            motion = LevelMotion(floor, sway, net_sway, force + sway * geometric)
            levels.append(Level(elevation, storey.height, {"x": motion}, yield_sway))
            moment += force * storey.height
            below = floor
        shear, weight = levels[0].along["x"].shear, WEIGHT * (G * self.carried_mass(0))
        return Idealisation(
            assembly,
            levels,
            {"x": moment},
            supports,
            reactions={_FOOTING: [shear * -1, None, weight, None, moment * -1, None]},
            roof_centre={"x": below},
            floor_elevations=[level.elevation for level in levels],
            isolators=[_with_edges(each, footing.length, moment) for each in isolators if footing],
            dampers=dampers,
        )
