"""A script's model as a frame."""

from collections.abc import Mapping

import numpy as np

from dynamics.arrays import Floats
from dynamics.concerns import some_of
from dynamics.foundations.schema import MOTIONS
from dynamics.interchange.from_opensees import orientation
from dynamics.interchange.from_opensees.command import UnsupportedError
from dynamics.interchange.from_opensees.conversion import Conversion
from dynamics.interchange.from_opensees.damping import rayleigh_damping
from dynamics.interchange.from_opensees.domain import Domain
from dynamics.interchange.from_opensees.floors import FloorFinder
from dynamics.interchange.from_opensees.laws import rounded
from dynamics.interchange.from_opensees.links import LINKS, law_names, link_of
from dynamics.interchange.from_opensees.loads import Loads
from dynamics.interchange.from_opensees.materials import Entry
from dynamics.interchange.from_opensees.members import MEMBERS, member_of
from dynamics.interchange.from_opensees.options import Options
from dynamics.interchange.from_opensees.parts import Element, Parts
from dynamics.interchange.from_opensees.report import Report
from dynamics.interchange.from_opensees.restraints import Restraints
from dynamics.models.frame.constraints import IN_A_FLOOR
from dynamics.models.frame.links import COINCIDENT

PUSH = "push"  # the name of its load case
NOMINAL_HEIGHT = 3.0
_ABOVE_THE_ROOF = 1.5  # m
_NEGLIGIBLE = 1e-7  # of the whole mass, or of that times 1 m²


class Frame:
    """Faults go to `report`; with any, what it gives is not to be used."""

    def __init__(self, domain: Domain, options: Options, up: str, along: int = 0) -> None:
        self.report, self._domain, self._options = Report(), domain, options
        self.conversion = Conversion.of(options.units, up, along)
        self.parts = Parts(domain, self.conversion, self.report, is_flat=orientation.is_flat(domain, up))
        self.members: dict[int, Element] = {}
        self.links: dict[int, Element] = {}
        for tag, command in domain.elements.items():
            with self.report.trying(command):
                if command.kind in MEMBERS:
                    self.members[tag] = member_of(self.parts, command)
                elif command.kind in LINKS:
                    self.links[tag] = link_of(self.parts, command)
                else:
                    raise UnsupportedError("is not supported")
        self.masses = self._masses()
        self.links = {tag: each for tag, each in self.links.items() if law_names(each.entry) or "section" in each.entry}
        self.places = self._places()

    def _places(self) -> dict[str, Floats]:
        if not self.parts.is_flat:
            return {str(tag): self.conversion.point(node.place) for tag, node in self._domain.nodes.items()}
        numbers = orientation.storey_numbers(self._domain)
        given = [each * self._options.units.length for each in self._options.heights] or [NOMINAL_HEIGHT]
        heights = np.cumsum([0.0, *given, *given[-1:] * max(numbers.values())])
        return {str(tag): np.array([0.0, 0.0, heights[number]]) for tag, number in numbers.items()}

    def _masses(self) -> dict[str, Floats]:
        masses = {str(tag): self.conversion.masses(node.masses) for tag, node in self._domain.nodes.items()}
        for element in (*self.members.values(), *self.links.values()):
            for node in element.entry["nodes"]:
                masses[node][:3] += element.mass / 2
        return masses

    def loads(self, factors: Mapping[int, float]) -> Loads:
        """Of these patterns together."""
        loads = Loads(self.parts, self.members)
        for tag, factor in factors.items():
            loads.add(self._domain.patterns[tag], factor)
        return loads

    def _named(self, option: str, tags: tuple[int, ...], known: Mapping[str, object], what: str) -> list[str]:
        for tag in (tag for tag in tags if str(tag) not in known):
            self.report.fault(f"{option}: the model has no node {tag} that {what}")
        return [str(tag) for tag in tags if str(tag) in known]

    def _typical_stiffness(self) -> float:
        """Axially, in kN/m."""
        sections, laws, found = self.parts.sections, self.parts.laws, list[float]()
        for member in self.members.values():
            entry, (first, second) = sections.entries[member.entry["section"]], member.entry["nodes"]
            length = max(float(np.linalg.norm(self.places[second] - self.places[first])), COINCIDENT)
            found.append(sections.axial_rigidity(entry) / length)
        found = found or [laws.at_rest(name) for link in self.links.values() for name in law_names(link.entry)]
        return float(np.median([each for each in found if each] or [1.0]))

    def _mass_entries(
        self, restraints: Restraints, nodes: Mapping[str, object], *, keeps_all: bool
    ) -> dict[str, Entry | float]:
        masses, rigid = (
            {node: own.copy() for node, own in self.masses.items()},
            {node for each in restraints.rigid_floors for node in each},
        )
        for each in restraints.constraints:  # a rigid floor must hold the masses that are tied to it
            leader, follower = sorted(each["nodes"], key=lambda node: node not in rigid)
            shared = [MOTIONS.index(motion) for motion in each["equal"] if motion in IN_A_FLOOR]
            if leader in rigid and follower not in rigid:
                masses[leader][shared] += masses[follower][shared]
                masses[follower][shared] = 0.0
        least = 0.0 if keeps_all else _NEGLIGIBLE * sum(own[:3].max() for own in masses.values())
        entries: dict[str, Entry | float] = {}
        along = [each for each in restraints.moving if each[0] == "u"]
        for node, own in masses.items():
            kept = {
                motion: mass
                for motion, mass in zip(MOTIONS, own.tolist(), strict=True)
                if mass > least and motion in restraints.moving
            }
            if kept and node in nodes:
                entries[node] = kept["ux"] if list(kept) == along and len(set(kept.values())) == 1 else kept
        return entries

    def _load_case(self, loads: Loads, idle: Mapping[str, set[str]]) -> Entry:
        """`idle` has the motions in which no element reaches a node, so that a load goes straight to its support."""
        for node in loads.on_nodes.keys() & idle.keys():
            lost = [MOTIONS.index(motion) for motion in idle[node]]
            if loads.on_nodes[node][lost].any():
                self.report.caveat("a load stands on a node that no element holds up, so, as in OpenSees, it is lost")
            loads.on_nodes[node][lost] = 0.0
        return loads.entry()

    def _floors(
        self,
        restraints: Restraints,
        swaying: Mapping[str, Floats],
        pairs: list[tuple[str, str]],
        base: float,
        roof: str | None,
    ) -> list[Entry]:
        masses = {node: float(own[:2].max()) for node, own in self.masses.items()}
        above = {node: place for node, place in swaying.items() if place[2] > base + COINCIDENT}
        named = self._named("--floors", self._options.floors, above, "can sway, above its supports")
        roofs = self._named("--roof", (int(roof),), above, "can sway, above its supports") if roof else []
        # A floor that is held sideways, as a basement's top is, still ends a storey.
        rising = (sorted(pair, key=lambda node: self.places[node][2]) for pair in pairs)
        heads = {top for foot, top in rising if self.places[top][2] > self.places[foot][2] + COINCIDENT}
        finder = FloorFinder({**swaying, **{node: self.places[node] for node in heads}}, masses, pairs, base)
        floors = finder.floors(restraints.rigid_floors, named, next(iter(roofs), None))
        top = max((self.places[floor["nodes"][0]][2] for floor in floors), default=np.inf)
        if higher := [node for node in swaying if masses[node] and self.places[node][2] > top + _ABOVE_THE_ROOF]:
            self.report.caveat(
                f"the mass of the node {some_of(higher)} lies above the roof, so its drift may not count"
            )
        return [floor | ({"read_at": "centre_of_mass"} if self._options.centre_of_mass else {}) for floor in floors]

    def model(self, standing: Mapping[int, float], pushing: Mapping[int, float], *, for_answers: bool = False) -> Entry:
        """Each mapping has patterns and their factors. `for_answers` keeps the slightest masses and no footings."""
        parts, options = self.parts, self._options
        roof = None if options.roof is None or for_answers else str(options.roof)
        restraints = Restraints(parts, self.places, roof if roof in self.places else None)
        members, links = ([dict(each.entry) for each in own.values()] for own in (self.members, self.links))
        ties = restraints.stiff_links(self._typical_stiffness()) if restraints.ties else []
        pairs = [(each["nodes"][0], each["nodes"][1]) for each in (*members, *links, *ties, *restraints.constraints)]
        joined = {node for pair in pairs for node in pair}
        rigid = {node for floor in restraints.rigid_floors for node in floor}
        nodes = {node: place.tolist() for node, place in self.places.items() if node in joined or node in rigid}
        if loose := [
            node
            for node in self.places
            if node not in nodes and self.masses[node].any() and "ux" not in restraints.held[node]
        ]:
            self.report.caveat(f"the node {some_of(loose)} has mass but nothing reaches it, so it is left out")
        idle = {
            node: set(MOTIONS) - set(IN_A_FLOOR if node in rigid else ()) for node in self.places if node not in joined
        }
        restraints.held |= {node: set() for node in idle}
        swaying = {
            node: self.places[node]
            for node in nodes
            if not restraints.held[node] >= {"ux", "uy"} & set(restraints.moving)
        }
        if options.footings is None or for_answers:
            footings = [] if for_answers else restraints.found_footings(members, links)
        else:
            footings = self._named(
                "--footings", options.footings, dict.fromkeys(nodes.keys() - swaying.keys()), "is a support"
            )
        turning = {str(tag) for tag, node in self._domain.nodes.items() if max(node.freedoms) > 2}
        if not (supports := restraints.supports(footings, nodes, turning)):
            if not self.report.faults():
                self.report.fault("the model has no supports")
            return {}
        is_corotational = any(each.is_corotational for each in self.members.values())
        for entry, member in zip(members, self.members.values(), strict=True):
            if is_corotational and not member.is_corotational and "p_delta" not in entry:
                entry["corotational"] = False
        cases = {f"pattern {tag}": self._load_case(self.loads({tag: 1.0}), idle) for tag in standing}
        cases = {name: case for name, case in cases.items() if case}
        masses = self._mass_entries(restraints, nodes, keeps_all=for_answers)
        laws = {name for link in (*links, *ties) for name in law_names(link)} | parts.sections.law_names()
        fields = {
            "name": options.name,
            "type": "frame",
            "plane": "xz" if parts.is_plane else None,
            "large_displacements": is_corotational,
            "damping": rayleigh_damping(parts, self.members, self.links, [each["name"] for each in ties], set(masses)),
            "floors": self._floors(restraints, swaying, pairs, nodes[supports[0]["node"]][2], roof),
            "supports": supports,
            "gravity": {f"pattern {tag}": factor for tag, factor in standing.items() if f"pattern {tag}" in cases},
            "laws": parts.laws.used(laws),
            "materials": parts.sections.materials,
            "sections": parts.sections.entries,
            "nodes": nodes,
            "members": members,
            "links": links + ties,
            "constraints": restraints.constraints,
            "masses": masses,
            "loads": cases | ({PUSH: self._load_case(self.loads(pushing), idle)} if pushing else {}),
        }
        return dict(rounded({field: value for field, value in fields.items() if value}))
