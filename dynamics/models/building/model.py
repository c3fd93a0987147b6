"""The `building` model: a regular building, described in a few rules, that expands into a frame."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Literal

from dynamics.foundations.schema import Foundation
from dynamics.models.building import doubts
from dynamics.models.building.bays import bay_rule_faults, selected_bays
from dynamics.models.building.braces import BOWED_PARTS, braces_of
from dynamics.models.building.description import BuildingDescription
from dynamics.models.building.expansion import expand
from dynamics.models.building.infills import filled_bays
from dynamics.models.building.plan import Plan
from dynamics.models.frame.base import BayDamper
from dynamics.models.frame.checks import frame_faults
from dynamics.models.frame.model import Framed
from dynamics.models.frame.schema import MAX_MEMBERS, FrameDescription
from dynamics.models.frame.span_loads import with_span_loads
from dynamics.schema import Fault, FaultError, Path, unknown

_WIDEST_RAFT = 1.5  # of the tributary width, under a plane frame


class BuildingModel(BuildingDescription, Framed):
    type: Literal["building"]

    @cached_property
    def plan(self) -> Plan:
        return Plan(self)

    @cached_property
    def _undivided(self) -> FrameDescription:
        return expand(self, self.plan)

    @cached_property
    def frame(self) -> FrameDescription:
        return with_span_loads(self._undivided)

    def member_count(self) -> int:
        """At most, but for the parts that loads make."""
        return super().member_count() + self._brace_count

    @cached_property
    def _brace_count(self) -> int:
        try:
            return sum(BOWED_PARTS if each.rule.bow else 1 for each in braces_of(self, self.plan)) if self.braces else 0
        except FaultError:
            return 0  # `faults` tells it

    def structure_mass(self) -> float | None:
        members = super().structure_mass()
        if not self.slab or members is None:
            return members
        panels = (panel for floor in self.plan.floors[1:] for panel in floor)
        area = sum(math.prod(self.plan.sizes(panel)) for panel in panels) * (self.tributary_width or 1)
        density = self.materials[self.slab.material].density
        return density and members + density * area * self.slab.thickness

    def warnings(self) -> Iterator[str]:
        yield from super().warnings()
        yield from doubts.of_the_lowest_facade(self, self.plan, self.frame)
        yield from doubts.of_its_height(self._undivided, list(self.plan.lines[2]))

    def bay_dampers(self, foundation: Foundation | None) -> list[BayDamper]:
        rules, dampers = [*self.dampers, *(foundation.dampers if foundation else ())], []
        for storey, bay, index in selected_bays(self.plan, rules):
            foot, head = bay.rising_inwards(self.plan)
            nodes = f"{foot}.{storey - 1}", f"{head}.{storey}"
            dampers.append(BayDamper(f"damper {bay.names[0]}.{storey}", nodes, rules[index]))
        return dampers

    def has_dampers(self) -> bool:
        return bool(self.dampers)

    def damper_faults(self, foundation: Foundation) -> Iterator[Fault]:
        return bay_rule_faults(self.plan, "dampers", foundation.dampers)

    def foundation_faults(self, foundation: Foundation) -> Iterator[Fault]:
        yield from super().foundation_faults(foundation)
        strip, raft = self.tributary_width, foundation.raft
        if strip and raft and (raft.width or 0.0) > _WIDEST_RAFT * strip:
            yield Fault(
                ("raft", "width"), f"is far more than the {strip:g} m that this frame carries; give only its strip"
            )

    def footing_groups(self) -> set[str]:
        return set() if self._rule_faults else {str(support.footing) for support in self._undivided.supports}

    def _name_faults(self) -> Iterator[Fault]:
        yield from self.section_faults()
        if self.slab and self.slab.material not in self.materials:
            yield unknown(("slab", "material"), "material", self.slab.material, self.materials)
        for field in ("columns", "beams", "walls", "braces"):
            for index, rule in enumerate(getattr(self, field)):
                if rule.section not in self.sections:
                    yield unknown((field, index, "section"), "section", rule.section, self.sections)
        for field in ("columns", "beams", "walls", "omit", "loads_by_floor"):
            for index, rule in enumerate(getattr(self, field)):
                if rule.storeys and not rule.storeys[0] <= rule.storeys[1] <= len(self.storeys):
                    yield Fault((field, index, "storeys"), f"must be [first, last], up to {len(self.storeys)}")

    @cached_property
    def _rule_faults(self) -> list[Fault]:
        faults = list(self._name_faults())
        try:
            for field in ("infills", "dampers", "braces"):
                faults += bay_rule_faults(self.plan, field, getattr(self, field))
            if not faults and len(self._undivided.members) > MAX_MEMBERS:
                faults.append(Fault((), f"would have more than {MAX_MEMBERS:,} members"))
        except FaultError as error:
            faults.append(error.fault)
        return faults

    def faults(self) -> Iterator[Fault]:
        """Those of the frame are named by its members, since the job does not list them."""
        yield from self._rule_faults
        filled, told = [] if self._rule_faults else list(filled_bays(self, self.plan)), set[Path]()
        for fault in [] if self._rule_faults else frame_faults(self._undivided):
            if fault.path[:1] == ("infills",):
                rule, _, infill = filled[int(fault.path[1])]
                fault = Fault(("infills", rule, *fault.path[2:]), f"in {infill.name}, it {fault.message}")
                if fault.path in told:  # one panel speaks for its rule
                    continue
                told.add(fault.path)
            if fault.path[:1] == ("members",) and len(fault.path) > 1:
                member = self._undivided.members[int(fault.path[1])]
                fault = Fault((), f"its member {member.name}: {Fault(fault.path[2:], fault.message)}")
            yield fault
