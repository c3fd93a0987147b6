"""The motions of a frame's nodes, with what supports, rigid floors and constraints hold eliminated."""

from dataclasses import replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.elements.descriptions import UNDAMPED
from dynamics.elements.signal import HELD, Signal
from dynamics.foundations.schema import MOTIONS
from dynamics.foundations.support import DIRECTIONS, moving
from dynamics.models.frame.base import Base, Founding
from dynamics.models.frame.constraints import IN_A_FLOOR, leaders
from dynamics.models.frame.floors import bare_nodes, masses_by_motion, rotary_inertia, shifted_centre
from dynamics.models.frame.schema import Floor, FrameDescription
from dynamics.solver.assembly import Assembly, Freedom


class NodeFreedoms:
    def __init__(
        self,
        frame: FrameDescription,
        founding: Founding,
        assembly: Assembly,
        shift: tuple[float, float],
    ) -> None:
        self._frame, self._assembly, self._shift = frame, assembly, shift
        self.moving = moving(in_space=not frame.plane)
        self.masses = masses_by_motion(frame, shift)
        self.motions: dict[str, list[Signal]] = {}
        self.base = Base(frame, founding, assembly, self.masses)
        self.leaders = leaders(frame)
        # Each one's ux, uy and any rz with inertia, at x and y.
        self._bodies = [(own[0], own[1], own[5], float(at[0]), float(at[1])) for own, at in self.base.bodies]
        self._add_nodes()
        for floor in (floor for floor in frame.floors if floor.rigid):
            self._add_diaphragm(floor)
        for (node, motion), leader in self.leaders.items():
            self._follow(node, motion, leader)
        self._damp_the_masses()

    def _mass(self, node: str, motion: str) -> float:
        return self.masses[motion][node]

    def _damp_the_masses(self) -> None:
        factors = self._frame.damping.by_name("nodes", self._frame.nodes)
        damped = {
            motion: {node: factors[node].factor * mass for node, mass in own.items()}
            for motion, own in self.masses.items()
        }
        self.base.let_ride(damped, self.motions)
        for at, motion in enumerate(MOTIONS):
            is_riding = bool(self._assembly.riding.blocks) and motion != "uz"
            for node, mass in () if is_riding else self.masses[motion].items():
                self._assembly.add_damped_mass(self.motions[node][at], damped[motion][node] - mass)

    def _freedom(self, motion: str, mass: float, elevation: float, owner: str) -> Signal:
        if motion not in self.moving:
            return HELD
        return self._assembly.add_freedom(
            Freedom(mass, DIRECTIONS.get(motion), elevation, label=f"{owner} in {motion}")
        )

    def _add_nodes(self) -> None:
        frame, supports = self._frame, {support.node: support for support in self._frame.supports}
        tied = {node: IN_A_FLOOR for floor in frame.floors if floor.rigid for node in floor.nodes}
        bare = bare_nodes(frame)
        for node, (x, y, z) in frame.nodes.items():
            if node in self.base.motions:
                self.motions[node] = self.base.motions[node]
                continue
            support = supports.get(node)
            held = MOTIONS if node in bare else (*tied.get(node, ()), *((support.fix or MOTIONS) if support else ()))
            self.motions[node] = motions = [
                HELD
                if each in held or (node, each) in self.leaders
                else self._freedom(each, self._mass(node, each), z, f"node {node}")
                for each in MOTIONS
            ]
            self._bodies.append((motions[0], motions[1], HELD, x, y))

    def _add_diaphragm(self, floor: Floor) -> None:
        """Its freedoms lie at its centre of mass, which keeps the mass matrix diagonal."""
        frame, first = self._frame, floor.nodes[0]
        masses = [sum(self._mass(node, motion) for node in floor.nodes) for motion in ("ux", "uy")]
        masses.append(rotary_inertia(frame, floor, self.masses))
        x0, y0 = shifted_centre(frame, floor, self.masses, self._shift)
        ux, uy, rz = (
            self._freedom(each, own, frame.nodes[first][2], f"the floor of node {first}")
            for each, own in zip(IN_A_FLOOR, masses, strict=True)
        )
        self._bodies.append((ux, uy, rz, x0, y0))
        for node in floor.nodes:
            motions, (x, y, _) = self.motions[node], frame.nodes[node]
            motions[0], motions[1], motions[5] = ux - rz * (y - y0), uy + rz * (x - x0), rz

    def _follow(self, node: str, motion: str, leader: str) -> None:
        at, freedoms = MOTIONS.index(motion), self._assembly.freedoms
        self.motions[node][at] = self.motions[leader][at]
        for index, arm in self.motions[node][at].freedoms().items():  # but on a raft, one wherever it has mass
            freedoms[index] = replace(freedoms[index], mass=freedoms[index].mass + arm**2 * self._mass(node, motion))

    def hold_idle_rotations(self) -> None:
        """A node of pins has rotations that nothing stiffens, loads or depends on."""
        assembly = self._assembly
        if not assembly.size:  # a beam held at both ends has no freedom, and the solver needs one
            assembly.add_elastic([assembly.add_freedom(Freedom())], 1.0, UNDAMPED)
        diagonal = assembly.initial.sparse(assembly.size).diagonal()
        for motion in (motion for motions in self.motions.values() for motion in motions[3:]):
            for freedom in motion.freedoms():
                if not (diagonal[freedom] or assembly.gravity[freedom] or assembly.freedoms[freedom].mass):
                    assembly.add_elastic([motion], 1.0, UNDAMPED)

    def twist(self) -> Floats:
        """Each freedom's motion as the whole turns by 1 about its centre of mass."""
        twist = np.zeros(self._assembly.size)
        for ux, uy, rz, x, y in self._bodies:
            for motion, distance in ((ux, -y), (uy, x), (rz, 1.0)):
                twist[list(motion.freedoms())] = distance
        for masses in (self._assembly.masses("x"), self._assembly.masses("y")):
            if masses.any():
                twist[masses > 0] -= np.average(twist, weights=masses)
        return twist
