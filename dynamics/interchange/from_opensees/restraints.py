"""What holds and ties the nodes: supports, footings, constraints and rigid floors."""

from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.foundations.schema import MOTIONS
from dynamics.interchange.from_opensees.command import Command, UnsupportedError, tags_of
from dynamics.interchange.from_opensees.materials import STIFFEST, Entry
from dynamics.interchange.from_opensees.parts import Parts
from dynamics.models.frame.bearings import reached
from dynamics.models.frame.constraints import IN_A_FLOOR
from dynamics.models.frame.floors import SAME_LEVEL
from dynamics.models.frame.links import COINCIDENT

FOOTING = "base"
_IN_A_PLANE = {"ux", "uz", "ry"}
_RIGID = 1e4  # times the axial stiffness of a typical member


class RigidTie(NamedTuple):
    command: Command
    nodes: tuple[str, str]
    motions: tuple[str, ...]


class Restraints:
    def __init__(self, parts: Parts, places: dict[str, Floats], roof: str | None) -> None:
        self._parts, self._places, self._roof = parts, places, roof
        self.moving = [each for each in MOTIONS if each in _IN_A_PLANE or not parts.is_plane]
        self.constraints: list[Entry] = []
        self.rigid_floors: list[list[str]] = []
        self.ties: list[RigidTie] = []
        self.held = {str(tag): self._held(tag) for tag in parts.domain.nodes}
        diaphragms: dict[int, tuple[Command, list[str]]] = {}
        for command in parts.domain.constraints:
            with parts.report.trying(command):
                self._add(command, diaphragms)
        for command, nodes in sorted(diaphragms.values(), key=lambda each: (roof not in each[1], -len(each[1]))):
            self._add_diaphragm(command, list(dict.fromkeys(nodes)))

    def _ours(self, freedoms: list[int] | set[int]) -> set[str]:
        return {MOTIONS[self._parts.conversion.motion(at)[0]] for at in freedoms}

    def _held(self, tag: int) -> set[str]:
        """In one dimension nothing moves up or down. A rotation that a node lacks is idle, and needs no holding."""
        return self._ours(self._parts.domain.nodes[tag].fixed) | (
            {"uz"} if self._parts.domain.dimensions == 1 else set()
        )

    def _add(self, command: Command, diaphragms: dict[int, tuple[Command, list[str]]]) -> None:
        domain, values = self._parts.domain, tags_of(command.words[bool(command.kind) :])
        tags = values[1:] if command.name == "rigidDiaphragm" else values[:2]
        if len(tags) < 2:
            raise UnsupportedError("needs two nodes")
        first, second, *_ = (domain.node(tag) for tag in tags)
        names = [str(tag) for tag in tags]
        if command.name == "rigidDiaphragm":
            if self._parts.is_plane or not 0 < values[0] < 4 or self._parts.conversion.motion(values[0] - 1)[0] != 2:
                raise UnsupportedError("must be level, in a model in space; check --up")
            diaphragms.setdefault(tags[0], (command, []))[1].extend(names)
        elif command.kind == "beam" and np.linalg.norm(self._places[names[1]] - self._places[names[0]]) >= COINCIDENT:
            self.ties.append(RigidTie(command, (names[0], names[1]), tuple(self.moving)))
        else:
            if command.name == "rigidLink":
                shared = [at for at in second.freedoms if at < 3 or command.kind == "beam"]
            else:
                shared = [at for number, at in enumerate(second.freedoms, 1) if number in values[2:] or not values[2:]]
            if (motions := self._ours(shared)) and first is not second:
                self.constraints.append({"nodes": names, "equal": [each for each in MOTIONS if each in motions]})

    def _add_diaphragm(self, command: Command, nodes: list[str]) -> None:
        height, taken = self._places[nodes[0]][2], [self._places[each[0]][2] for each in self.rigid_floors]
        if off_level := {node for node in nodes if abs(self._places[node][2] - height) > SAME_LEVEL}:
            self._parts.report.stand_in(
                command, "names a node off its level, which OpenSees leaves free, and so does this job"
            )
        nodes = [node for node in nodes if node not in off_level]
        lowest = min((self._places[node][2] for node, held in self.held.items() if held), default=0.0)
        is_under_the_roof = not self._roof or self._roof in nodes or height < self._places[self._roof][2] - COINCIDENT
        is_free = not any(self.held[node] & set(IN_A_FLOOR) for node in nodes)
        if is_free and is_under_the_roof and all(abs(height - each) > COINCIDENT for each in [lowest, *taken]):
            self.rigid_floors.append(nodes)
        else:
            self.ties += (RigidTie(command, (nodes[0], node), IN_A_FLOOR) for node in nodes[1:])

    def stiff_links(self, typical: float) -> list[Entry]:
        """In place of the ties. `typical` is a stiffness of the model's, in kN/m."""
        links, laws = [], self._parts.laws
        for command, (first, second), motions in self.ties:
            span = self._places[second] - self._places[first]
            reach = max(float(np.linalg.norm(span)), 1.0)
            names = [
                laws.add("rigid", {"type": "elastic", "stiffness": min(_RIGID * typical * reach**power, STIFFEST)})
                for power in (0, 2)
            ]
            entry = {"name": f"rigid {first}-{second}", "nodes": [first, second], "pivot": 0.5}
            links.append(entry | {motion: names[motion[0] == "r"] for motion in motions})
            self._parts.report.stand_in(
                command, f"is a link {_RIGID:,.0f} times as stiff as a typical member is axially"
            )
        return links

    def _tied(self) -> list[tuple[str, str]]:
        return [tuple(each["nodes"]) for each in self.constraints]

    def found_footings(self, members: list[Entry], links: list[Entry]) -> list[str]:
        """The nodes that cannot move, and from which something rises. Springs at one place count as one node."""
        places, anchors = (
            self._places,
            [node for node, held in self.held.items() if held >= {each for each in self.moving if each[0] == "u"}],
        )
        pairs = [*self._tied(), *(tuple(each["nodes"]) for each in (*members, *links))]
        joints = [(one, other) for one, other in pairs if np.abs(places[one] - places[other]).max() < COINCIDENT]
        lower = {
            min(pair, key=lambda node: places[node][2])
            for pair in pairs
            if np.ptp([places[node][2] for node in pair]) > COINCIDENT
        }
        bearing = reached(lower, joints)
        # The ground's side of springs that stand for the soil is no footing, or the soil would count twice.
        sprung = {
            node
            for each in links
            if tuple(each["nodes"]) in set(joints) and self._is_soil(each)
            for node in each["nodes"]
        }
        return [node for node in anchors if node in bearing and node not in sprung]

    def _is_soil(self, link: Entry) -> bool:
        """A hinge at a column's foot has no give but in turning, or next to none."""
        along = (self._parts.laws.linear(link[motion]) for motion in MOTIONS[:3] if motion in link)
        return "section" in link or any(stiffness is None or stiffness < 1e8 for stiffness in along)

    def _are_tied_to_a_support(self) -> set[str]:
        shared = set[str]()
        for motion in self.moving:
            pairs = [tuple(each["nodes"]) for each in self.constraints if motion in each["equal"]]
            holders = {node for pair in pairs for node in pair if motion in self.held[node]}
            shared |= {node for node in holders if len(reached([node], pairs) & holders) > 1}
        return shared

    def supports(self, footings: list[str], nodes: dict[str, list[float]], turning: set[str]) -> list[Entry]:
        """The lowest first. A pin gets a footing's node under it, which is added to `nodes`."""
        entries, shared = [], self._are_tied_to_a_support()
        for node, held in self.held.items():
            fixed = [each for each in self.moving if each in held]
            if node not in nodes or not fixed:
                continue
            if node not in footings or node in shared:
                entries.append({"node": node, "fix": fixed})
            elif fixed == self.moving or node not in turning:
                entries.append({"node": node, "footing": FOOTING})
            else:
                nodes[under := f"under {node}"] = nodes[node]
                self.constraints.append({"nodes": [under, node], "equal": fixed})
                entries.append({"node": under, "footing": FOOTING})
        return sorted(entries, key=lambda each: ("ux" not in each.get("fix", ["ux"]), nodes[each["node"]][::-1]))
