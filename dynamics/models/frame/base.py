"""What a foundation case puts under a frame's supports: footings, a raft or isolators."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from dynamics.arrays import Floats
from dynamics.elements.signal import HELD, Signal, combined
from dynamics.foundations.isolation import PlacedIsolator, add_isolator, add_upright
from dynamics.foundations.schema import MOTIONS, RAFT, Footing, Foundation
from dynamics.foundations.support import Support, add_body, moving, own_masses
from dynamics.materials.dampers import Damper
from dynamics.models.frame.floors import ByMotion
from dynamics.models.frame.schema import FrameDescription, SupportEntry
from dynamics.solver.assembly import Assembly
from records.units import G

_LIGHTEST = 0.05  # of the mean weight: an isolator that gravity hardly presses is as stiff as under this


class BayDamper(NamedTuple):
    name: str
    nodes: tuple[str, str]
    damper: Damper


@dataclass(frozen=True)
class Founding:
    """A frame's foundation case, with what follows from the two together."""

    foundation: Foundation | None = None
    weights: Mapping[str, float] = field(default_factory=dict)  # on each support, where a footing goes by that
    dampers: Sequence[BayDamper] = ()

    def footing_under(self, support: SupportEntry) -> Footing | None:
        """Of its own."""
        foundation = self.foundation
        footing = (
            foundation.footing(support.footing) if foundation and support.footing and not foundation.raft else None
        )
        footing = footing and footing.model_copy(update={"carries": self.weights.get(support.node, 0.0)})
        return footing.turned() if footing and support.turned else footing

    @property
    def raft(self) -> Footing | None:
        raft = self.foundation.footing(RAFT) if self.foundation and self.foundation.raft else None
        return raft and raft.model_copy(update={"carries": sum(self.weights.values())})


def founded_nodes(frame: FrameDescription) -> list[str]:
    return [support.node for support in frame.supports if support.footing]


def raft_centre(frame: FrameDescription) -> Floats:
    """The middle of the supports in plan, at the lowest."""
    places = np.array([frame.nodes[node] for node in founded_nodes(frame)])
    return np.array([*(places.min(axis=0) + places.max(axis=0))[:2] / 2, places[:, 2].min()])


def raft_masses(frame: FrameDescription, raft: Footing) -> list[float]:
    """Unless its rotary inertia is given, it is that of an even plate."""
    extents = np.ptp([frame.nodes[node][:2] for node in founded_nodes(frame)], axis=0)
    about_y, about_x = (
        raft.mass * (side or extent) ** 2 / 12 for side, extent in zip((raft.length, raft.width), extents, strict=True)
    )
    about_x, about_y = raft.rotary_inertia or about_x, raft.rotary_inertia or about_y
    return [*[raft.mass] * 3, about_x, about_y, about_x + about_y]


def _rigid_arm(arm: Floats) -> Floats:
    """The six motions at its end, from those at its start."""
    link = np.eye(6)
    link[:3, 3:] = np.cross(np.eye(3), arm).T
    return link


def riders(frame: FrameDescription, masses: Mapping[str, float]) -> Iterator[tuple[str, str, float]]:
    """Each node with mass, a support that is nearest to it in plan, and the mass that goes with that one."""
    supports = [support.node for support in frame.supports if support.footing or {"ux", "uy"} & set(support.fix or ())]
    places = np.array([frame.nodes[node][:2] for node in supports])
    for node, mass in masses.items():
        distances = np.linalg.norm(places - frame.nodes[node][:2], axis=1)
        nearest = np.flatnonzero(distances < distances.min() + 1e-6)
        yield from ((node, supports[at], mass / nearest.size) for at in nearest if mass)


class Base:
    def __init__(self, frame: FrameDescription, founding: Founding, assembly: Assembly, masses: ByMotion) -> None:
        self._frame, self._assembly, self._masses, self._in_space = frame, assembly, masses, not frame.plane
        self._founding, self._is_tied = founding, bool(founding.foundation and founding.foundation.tie_beams)
        self.motions: dict[str, list[Signal]] = {}  # of the supports that are not fixed
        self.bodies: list[tuple[list[Signal], Floats]] = []  # each with its place
        self.footings: list[Support] = []
        self.isolators: list[PlacedIsolator] = []
        self.carriages: dict[str, list[Signal]] = {}  # the motion of a support that no damping may resist
        if (raft := founding.raft) and founded_nodes(frame):
            self._add_raft(raft)
        for support in frame.supports:
            if footing := founding.footing_under(support):
                self._add_footing(support.node, footing)

    def _add_body(self, name: str, footing: Footing, masses: Floats, place: Floats, *, turns: str) -> list[Signal]:
        """`turns` are the axes about which one on isolators can."""
        assembly, elevation = self._assembly, float(place[2])
        if footing.isolator:
            free = [each for each in moving(in_space=self._in_space) if each[0] == "u" or each[1] in turns]
            motions = add_body(assembly, name, masses.tolist(), free, elevation, on_soil=False)
            assembly.add_load(motions[2], -G * footing.mass)
        else:
            support = Support(assembly, name, footing, masses.tolist(), in_space=self._in_space, elevation=elevation)
            self.footings.append(support)
            motions = support.motions
        self.bodies.append((motions, place))
        return motions

    def _stand(self, node: str, footing: Footing, motions: list[Signal], share: float) -> None:
        """`share` is that of the footing's own weight."""
        self.motions[node] = motions
        if not footing.isolator:
            self.carriages[node] = self.footings[-1].seats
            return
        weights = self._founding.weights
        weight = max(weights[node], _LIGHTEST * sum(weights.values()) / len(weights), 0.0) + share * G * footing.mass
        load = add_upright(self._assembly, footing.isolator, weight, motions[2])
        self.isolators.append(add_isolator(self._assembly, node, footing.isolator, weight, motions, load))
        self.carriages[node] = motions

    def _masses_of(self, node: str) -> Floats:
        return np.array([self._masses[motion][node] for motion in MOTIONS])

    def _add_footing(self, node: str, footing: Footing) -> None:
        masses = np.add(own_masses(footing), self._masses_of(node))
        place, turns = np.array(self._frame.nodes[node]), "xy" if self._is_tied else ""
        self._stand(node, footing, self._add_body(node, footing, masses, place, turns=turns), 1.0)

    def _add_raft(self, raft: Footing) -> None:
        centre, nodes = raft_centre(self._frame), founded_nodes(self._frame)
        links = {node: _rigid_arm(self._frame.nodes[node] - centre) for node in nodes}
        carried = [self._masses_of(node) @ links[node] ** 2 for node in nodes]
        masses = np.sum(carried, axis=0) + raft_masses(self._frame, raft)
        body = self._add_body(RAFT, raft, masses, centre, turns="xyz")
        for node, link in links.items():
            self._stand(node, raft, [combined(row, body) for row in link], 1 / len(nodes))

    def let_ride(self, masses: ByMotion, motions: Mapping[str, Sequence[Signal]]) -> None:
        """If it slips, a₀·M damps the masses, given by motion, against their supports and not against the ground."""
        assembly = self._assembly
        if not (self.isolators or any(each.slips for each in self.footings)):
            return
        for axis, motion in enumerate(("ux", "uy")):
            for node, support, mass in riders(self._frame, masses[motion]):
                assembly.add_riding_mass(motions[node][axis] - self.carriages.get(support, [HELD] * 2)[axis], mass)
        for footing in self.footings:
            footing.let_ride()

    def raft_reactions(self, reactions: Mapping[str, Sequence[Signal | None]]) -> list[Signal]:
        if not (self._founding.raft and self.footings):
            return []
        centre, nodes = raft_centre(self._frame), founded_nodes(self._frame)
        rows = np.hstack([_rigid_arm(self._frame.nodes[node] - centre).T for node in nodes])
        return [combined(row, [force or HELD for node in nodes for force in reactions[node]]) for row in rows]

    def loaded_isolators(self, reactions: Mapping[str, Sequence[Signal | None]]) -> list[PlacedIsolator]:
        """No bearing takes a moment. Where the supports are held from turning, a rigid slab hands theirs on."""
        if not self.isolators or self._is_tied or self._founding.raft:
            return self.isolators
        places = np.array([self._frame.nodes[each.name][:2] for each in self.isolators])
        x, y = (places - places.mean(axis=0)).round(9).T
        arms = np.array([y, -x])
        moments = [
            combined([1] * x.size, [reactions[each.name][at] or HELD for each in self.isolators]) for at in (3, 4)
        ]
        shows_uplift = bool(np.linalg.matrix_rank(arms) == (2 if self._in_space else 1))
        return [
            replace(each, load=each.load + combined(shares, moments), shows_uplift=shows_uplift, is_held=True)
            for each, shares in zip(self.isolators, np.linalg.pinv(arms), strict=True)
        ]
