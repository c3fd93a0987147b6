"""What the models that are, or expand into, a frame have in common."""

import math
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import Field

from dynamics.concerns import some_of
from dynamics.elements.signal import HELD, GaugeGroup
from dynamics.errors import CaseError
from dynamics.foundations.bearing import FootingLoad
from dynamics.foundations.schema import Foundation
from dynamics.foundations.sizing import Loads, sized
from dynamics.materials.law import Law
from dynamics.materials.library import can_yield
from dynamics.models.frame.additions import tied_pairs
from dynamics.models.frame.base import BayDamper, Founding, founded_nodes
from dynamics.models.frame.checks import frame_faults
from dynamics.models.frame.envelope import Envelope, envelope_loads
from dynamics.models.frame.held_beams import with_tested_beams_released
from dynamics.models.frame.idealising import Idealiser
from dynamics.models.frame.loading import mass_per_metre, node_masses
from dynamics.models.frame.profile_hinges import beyond_the_tests
from dynamics.models.frame.schema import FrameDescription
from dynamics.models.frame.span_loads import with_span_loads
from dynamics.models.frame.staging import stretches_when_built, support_weights
from dynamics.models.idealisation import AS_MODELLED, Idealisation, Treatment
from dynamics.schema import Fault, FaultError
from dynamics.solver.linear import LinearStructure


class Framed:
    @property
    @abstractmethod
    def frame(self) -> FrameDescription: ...

    def footing_groups(self) -> set[str]:
        return {support.footing for support in self.frame.supports if support.footing}

    def seconds_per_step(self) -> float:
        sections, members = self.frame.section_properties, self.frame.members
        fibres = sum(
            member.points * len(own) for member in members if (own := sections[member.section].fibres) is not None
        )
        elements = len(members) + len(self.frame.links) + len(self.bay_dampers(None)) + 2 * len(self.frame.infills)
        return 1e-6 + elements * (2e-7 if self.frame.plane else 2e-6) + fibres * 2e-8

    def structure_mass(self) -> float | None:
        """Of its members from node to node, t; None unless each has a density."""
        frame = self.frame
        if any(frame.section_properties[member.section].mass is None for member in frame.members):
            return None
        return sum(
            mass_per_metre(frame, each) * math.dist(*map(frame.nodes.__getitem__, each.nodes)) for each in frame.members
        )

    def spring_laws(self) -> dict[str, Law]:
        """The laws of its links, by what has them."""
        frame = self.frame
        return {
            f"link {link.name} ({direction})": frame.laws[name]
            for link in frame.links
            for direction, name in link.law_names().items()
        }

    def can_yield(self) -> bool:
        sections = self.frame.section_properties
        in_members = any(member.hinges or sections[member.section].fibres is not None for member in self.frame.members)
        laws = [*self.spring_laws().values(), *(each.damper.law() for each in self.bay_dampers(None))]
        in_links = any(link.section for link in self.frame.links)
        return in_members or in_links or bool(self.frame.infills) or any(map(can_yield, laws))

    def dynamic_faults(self, needs_storeys: bool, needs_masses: bool = True) -> Iterator[Fault]:
        frame = self.frame
        supported = {support.node for support in frame.supports if support.footing or "ux" in (support.fix or ())}
        if needs_masses and not any(mass for node, mass in node_masses(frame).items() if node not in supported):
            yield Fault(("masses",), "are missing; give masses or mass_from")
        if (
            needs_storeys
            and max(z for _, _, z in frame.nodes.values()) <= frame.nodes[frame.supports[0].node][2] + 1e-6
        ):
            yield Fault(
                ("nodes",), "do not rise above the first support, so there is no storey to shake or push; z is up"
            )

    def warnings(self) -> Iterator[str]:
        frame = self.frame
        if not frame.gravity:
            yield "it has no gravity, and masses carry no weight, so there is no P-Δ and no load on its footings"
        if not frame.floors:
            yield "it has no floors, so peak_drift_ratio is read from the first support to its highest node"
        by_reason = defaultdict(list)
        for name, reason in beyond_the_tests(frame):
            by_reason[reason].append(name)
        for reason, names in by_reason.items():
            yield f"the hinges of {some_of(names)} come from tests of steel beams, but {reason}"

    def _footing_loads(self, factors: Mapping[str, float]) -> Loads:
        if missing := factors.keys() - self.frame.loads.keys():
            raise CaseError(f"there is no load case {min(missing)!r} to size the footings under")
        fixed, loads = self.idealise(None, Treatment(True, False, factors or None)), defaultdict(list)
        supports = [support for support in self.frame.supports if support.footing]
        groups = {each.node: GaugeGroup([force or HELD for force in fixed.reactions[each.node]]) for each in supports}
        reactions = LinearStructure(fixed.assembly, groups).under_gravity()
        for support in supports:
            order = [2, 1, 0, 4, 3] if support.turned else [2, 0, 1, 3, 4]
            loads[str(support.footing)].append(FootingLoad(*reactions[support.node][order].tolist()))
        return loads

    def founded(self, foundation: Foundation) -> Foundation:
        """With a size for each footing. Raises CaseError."""
        return sized(foundation, self.footing_groups(), self._footing_loads)

    def bay_dampers(self, foundation: Foundation | None) -> list[BayDamper]:
        """Its own, and those that the foundation case adds."""
        return []

    def has_dampers(self) -> bool:
        return False

    def damper_faults(self, foundation: Foundation) -> Iterator[Fault]:
        if foundation.dampers:
            yield Fault(
                ("dampers",), "need storeys or a building; in a frame, give links with a viscous or bilinear law"
            )

    def foundation_faults(self, foundation: Foundation) -> Iterator[Fault]:
        """Their paths start from the foundation."""
        yield from self.damper_faults(foundation)
        if foundation.tie_beams and not any(tied_pairs(self.frame)):
            yield Fault(("tie_beams",), "need two supports with a footing, on one level line along x or y")
        if (raft := foundation.raft) and (nodes := founded_nodes(self.frame)):
            extents = np.ptp([self.frame.nodes[node][:2] for node in nodes], axis=0)
            for side, extent in zip(("length", "width"), extents, strict=True):
                if (getattr(raft, side) or math.inf) < extent - 1e-6:
                    yield Fault(("raft", side), f"must cover the supports, which are {extent:g} m apart")

    def founding(self, foundation: Foundation | None, treatment: Treatment = AS_MODELLED) -> Founding:
        founded = foundation and self.founded(foundation)
        entries = [entry for group in self.footing_groups() if founded and (entry := founded.entry(group))]
        needs_weights = any(each.isolator or (each.soil and each.soil.friction_angle) for each in entries)
        dampers = self.bay_dampers(foundation) if treatment.with_dampers else []
        return Founding(founded, support_weights(self.frame) if needs_weights else {}, dampers)

    def idealise(self, foundation: Foundation | None, treatment: Treatment = AS_MODELLED) -> Idealisation:
        """Undamped; on a fixed base if there is no foundation."""
        frame, founding = self.frame, self.founding(foundation, treatment)
        return Idealiser(frame, founding, treatment, stretches_when_built(frame, founding, treatment)).result()


class FrameModel(FrameDescription, Framed):
    type: Literal["frame"]
    envelope: Envelope | None = Field(None, description="Adds load cases for a shed's cladding, snow and wind")

    @cached_property
    def _enveloped(self) -> FrameDescription:
        if not self.envelope:
            return self
        fields = {name: getattr(self, name) for name in FrameDescription.model_fields}
        fields["loads"] = self.loads | envelope_loads(self, self.envelope)
        return FrameDescription.model_construct(**fields)

    @cached_property
    def frame(self) -> FrameDescription:
        return with_span_loads(with_tested_beams_released(self._enveloped))

    def footing_groups(self) -> set[str]:
        return {support.footing for support in self.supports if support.footing}

    def in_space(self) -> bool:
        return not self.plane

    def member_count(self) -> int:
        return len(self.members) + len(self.links)

    def faults(self) -> Iterator[Fault]:
        if not self.envelope:
            return iter(frame_faults(self))
        try:
            bare = self.model_copy(update={"gravity": {}, "mass_from": {}})  # these may name the envelope's cases
            return iter(frame_faults(bare) or frame_faults(self._enveloped))
        except FaultError as error:
            return iter([error.fault.under("envelope")])
