"""A frame's floors: which nodes lie on them, and where their mass is."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from dynamics.arrays import Floats
from dynamics.foundations.schema import MOTIONS
from dynamics.models.frame.loading import node_masses
from dynamics.models.frame.schema import Floor, FrameDescription

SAME_LEVEL = 1e-6
ByMotion = Mapping[str, Mapping[str, float]]  # masses, and then by node


def floors_of(frame: FrameDescription) -> list[Floor]:
    return frame.floors or [Floor(nodes=[max(frame.nodes, key=lambda node: frame.nodes[node][2])])]


def lowest_support(frame: FrameDescription) -> float:
    return min(frame.nodes[support.node][2] for support in frame.supports)


def storeys_of_nodes(frame: FrameDescription) -> dict[str, int]:
    """Counted from 0: that of the floor which lists the node, or else of the first floor at or above it."""
    floors = floors_of(frame)
    tops = [max(frame.nodes[node][2] for node in floor.nodes) for floor in floors]
    found = np.searchsorted(np.maximum.accumulate(tops), [z - SAME_LEVEL for _, _, z in frame.nodes.values()])
    by_height = dict(zip(frame.nodes, np.minimum(found, len(floors) - 1).tolist(), strict=True))
    return by_height | {node: storey for storey, floor in enumerate(floors) for node in floor.nodes}


def nodes_on(frame: FrameDescription, floor: Floor) -> list[str]:
    """Those that it lists, and the others at their height that no support holds."""
    heights, supported = {frame.nodes[node][2] for node in floor.nodes}, {each.node for each in frame.supports}
    level = (node for node, (_, _, z) in frame.nodes.items() if any(abs(z - each) < SAME_LEVEL for each in heights))
    return list(dict.fromkeys([*floor.nodes, *(node for node in level if node not in supported)]))


def centre_of_mass(frame: FrameDescription, nodes: Sequence[str], masses: Mapping[str, float]) -> tuple[float, float]:
    weights = np.array([masses[node] for node in nodes])
    x, y, _ = np.average([frame.nodes[node] for node in nodes], axis=0, weights=weights if weights.any() else None)
    return float(x), float(y)


def floor_centre(frame: FrameDescription, floor: Floor, masses: ByMotion) -> tuple[float, float]:
    """Where the floor's inertia along x and along y meet, so that neither turns it."""
    return centre_of_mass(frame, floor.nodes, masses["uy"])[0], centre_of_mass(frame, floor.nodes, masses["ux"])[1]


def rotary_inertia(frame: FrameDescription, floor: Floor, masses: ByMotion) -> float:
    """Of a rigid floor about its centre of mass, t·m²."""
    x, y = floor_centre(frame, floor, masses)
    return floor.rotary_inertia + sum(
        masses["uy"][node] * (frame.nodes[node][0] - x) ** 2
        + masses["ux"][node] * (frame.nodes[node][1] - y) ** 2
        + masses["rz"][node]
        for node in floor.nodes
    )


def plan_size(frame: FrameDescription, nodes: Sequence[str]) -> Floats:
    """Along x and y."""
    size: Floats = np.ptp([frame.nodes[node][:2] for node in nodes], axis=0)
    return size


def shifted_centre(
    frame: FrameDescription, floor: Floor, masses: ByMotion, shift: tuple[float, float]
) -> tuple[float, float]:
    """A rigid floor's centre of mass, moved by these shares of its size."""
    x, y = floor_centre(frame, floor, masses) + plan_size(frame, floor.nodes) * shift
    return float(x), float(y)


def _tilted(masses: Floats, places: Floats, distance: float) -> Floats:
    """The same total, more on one side and less on the other, so that its centre moves that far if it can."""
    arms = places - np.average(places, weights=masses)
    if (spread := masses @ arms**2 / masses.sum()) < SAME_LEVEL:
        return masses
    tilted = masses * np.maximum(1 + distance * arms / spread, 0.0)
    return np.asarray(tilted * masses.sum() / tilted.sum())


def masses_by_motion(frame: FrameDescription, shift: tuple[float, float]) -> dict[str, dict[str, float]]:
    """Each node's. Outside rigid floors, a shift passes mass across each storey's nodes."""
    masses = {motion: node_masses(frame, motion) for motion in MOTIONS}
    if frame.plane or not any(shift):
        return masses
    left_alone = {each.node for each in frame.supports}
    left_alone |= {node for floor in frame.floors if floor.rigid for node in floor.nodes}
    by_storey = defaultdict(list)
    for node, storey in storeys_of_nodes(frame).items():
        if node not in left_alone:
            by_storey[storey].append(node)
    for nodes in by_storey.values():
        for motion, across in (("ux", 1), ("uy", 0)):
            if (own := np.array([masses[motion][node] for node in nodes])).any():
                places = np.array([frame.nodes[node][across] for node in nodes])
                tilted = _tilted(own, places, shift[across] * float(np.ptp(places)))
                masses[motion] |= dict(zip(nodes, tilted.tolist(), strict=True))
    return masses


def bare_nodes(frame: FrameDescription) -> dict[str, Floor]:
    """The nodes of rigid floors that no member reaches, each with its floor."""
    joined = {node for pair in frame.joined_pairs() for node in pair}
    return {node: floor for floor in frame.floors if floor.rigid for node in floor.nodes if node not in joined}


def _bearers(frame: FrameDescription, floor: Floor) -> list[str]:
    """The floor's nodes that stand on a member, or else all that a member reaches."""
    ends = [pair for nodes in frame.joined_pairs() for pair in (nodes, nodes[::-1])]
    standing = {top for top, bottom in ends if frame.nodes[top][2] > frame.nodes[bottom][2] + SAME_LEVEL}
    joined = {node for node, _ in ends}
    return [node for node in floor.nodes if node in standing] or [node for node in floor.nodes if node in joined]


def hand_on_loads(frame: FrameDescription, loads: dict[str, Floats]) -> None:
    """A floor is rigid only in its plane, so its columns take a bare node's weight, as a rigid slab would share it."""
    for node, floor in bare_nodes(frame).items():
        if not (across := loads[node][2:5].copy()).any():
            continue
        bearers = _bearers(frame, floor)
        places = np.array([frame.nodes[each][:2] for each in bearers])
        centre, force = places.mean(axis=0), across[0]
        # A vertical force at (x, y) has the moments F·y about x and −F·x about y.
        turning = np.array([[0.0, 1.0], [-1.0, 0.0]])
        arms, moments = turning @ (places - centre).T, across[1:] + force * turning @ (frame.nodes[node][:2] - centre)
        couples = np.linalg.lstsq(arms, moments, rcond=1e-9)[0]
        left_over = moments - arms @ couples  # where the columns stand in one line
        left_over[np.abs(left_over) < 1e-9 * np.abs(across).max()] = 0.0
        for bearer, couple in zip(bearers, couples, strict=True):
            loads[bearer][2:5] += (force / len(bearers) + couple, *left_over / len(bearers))
        loads[node][2:5] = 0.0


def immovable_storeys(frame: FrameDescription, masses: Mapping[str, float]) -> list[int]:
    """Those whose mass a shift cannot move both along x and along y."""
    rigid = {node: floor for floor in frame.floors if floor.rigid for node in floor.nodes}
    supported, reach = {each.node for each in frame.supports}, defaultdict(set)
    for node, storey in storeys_of_nodes(frame).items():
        if masses[node] > 0 and node not in supported:
            reach[storey].add(node)
    for nodes in reach.values():
        floors = {id(rigid[node]): rigid[node] for node in nodes if node in rigid}
        nodes.update(node for floor in floors.values() for node in floor.nodes)
    return sorted(storey for storey, nodes in reach.items() if plan_size(frame, list(nodes)).min() < SAME_LEVEL)
