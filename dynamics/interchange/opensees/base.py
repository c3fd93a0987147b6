"""What stands under a frame's supports: footings, a raft or isolators."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dynamics.foundations.schema import MOTIONS, Footing
from dynamics.foundations.support import own_masses
from dynamics.interchange.opensees.footings import add_footing
from dynamics.interchange.opensees.isolators import add_dashpot, add_isolator
from dynamics.interchange.opensees.script import Handles, Script
from dynamics.models.frame.base import Founding, founded_nodes, raft_centre, raft_masses, riders
from dynamics.models.frame.floors import ByMotion
from dynamics.models.frame.schema import FrameDescription
from dynamics.models.idealisation import Idealisation
from records.units import G


class BaseWriter:
    def __init__(
        self, script: Script, handles: Handles, frame: FrameDescription, ours: Idealisation, period: float | None
    ) -> None:
        self._script, self._handles, self._frame, self._ours, self._period = script, handles, frame, ours, period

    def _body(self, footing: Footing, xyz: Any, masses: Sequence[float], motions: Sequence[Any]) -> int:
        """`motions` are ours, at any point of it."""
        script, handles = self._script, self._handles
        if not footing.isolator:
            return add_footing(script, handles, footing, xyz, masses, self._period, elastic=self._ours.assembly.elastic)
        node = script.node(xyz, masses, "the slab on the isolators")
        script.fix(node, [not (motion and motion.weights) for motion in motions])
        handles.loads.append(("load", node, *script.by_freedom([0, 0, -G * footing.mass, 0, 0, 0])))
        handles.masses.append((node, [footing.mass] * 2, list(motions)))
        return node

    def write(self, founding: Founding, masses: ByMotion) -> None:
        """It gives `handles.nodes` the supports that are not fixed."""
        script, handles, frame, ours = self._script, self._handles, self._frame, self._ours
        if (raft := founding.raft) and (names := founded_nodes(frame)):
            leader = self._body(raft, raft_centre(frame), raft_masses(frame, raft), ours.nodes[names[0]])
            for name in names:
                handles.nodes[name] = node = script.node(
                    frame.nodes[name], [masses[motion][name] for motion in MOTIONS], name
                )
                script.call("rigidLink", "beam", leader, node)
                handles.seats[node] = handles.seats.get(leader, node)
            handles.has_chains = True
        for support in frame.supports:
            if footing := founding.footing_under(support):
                script.lines.append(f"# {(name := support.node)}")
                own = np.add(own_masses(footing), [masses[motion][name] for motion in MOTIONS]).tolist()
                handles.nodes[name] = self._body(footing, frame.nodes[name], own, ours.nodes[name])
        for each in ours.isolators:
            node, place = handles.nodes[each.name], frame.nodes[each.name]
            add_isolator(script, handles, each, node, place, elastic=ours.assembly.elastic)

    def let_ride(self, masses: ByMotion) -> None:
        """On a base that slips, dashpots take the place of a₀·M."""
        script, handles, ours = self._script, self._handles, self._ours
        if not (ours.assembly.riding.blocks and (on_mass := ours.assembly.rayleigh[0])):
            return
        factors = self._frame.damping.by_name("nodes", self._frame.nodes)
        damped = {
            motion: {name: factors[name].factor * mass for name, mass in own.items()} for motion, own in masses.items()
        }
        script.heading("Damping on the masses, against their supports")
        ground = script.node((0, 0, 0))
        script.fix(ground, [True] * 6)
        for freedom, motion in enumerate(MOTIONS[: script.dimensions - 1], 1):
            for name, support, mass in riders(self._frame, damped[motion]):
                seat = handles.seats.get(handles.nodes[support], ground)
                add_dashpot(script, (seat, handles.nodes[name]), on_mass * mass, freedom)
            for node, each in zip(handles.footings, ours.supports, strict=True):
                add_dashpot(script, (handles.seats[node], node), on_mass * each.footing.mass, freedom)
        for name, mass in damped["uz"].items():
            add_dashpot(script, (ground, handles.nodes[name]), on_mass * mass, script.dimensions)
