"""Links that only bear, and whether their nodes are in the order in which they can."""

from collections import defaultdict
from collections.abc import Iterable

from dynamics.materials.library import takes_tension
from dynamics.models.frame.schema import FrameDescription


def reached(starts: Iterable[str], pairs: Iterable[tuple[str, str]]) -> set[str]:
    """These nodes, and all that a chain of pairs joins to them."""
    neighbours = defaultdict(set)
    for one, other in pairs:
        neighbours[one].add(other)
        neighbours[other].add(one)
    found, last = set[str](), set(starts)
    while last:
        found |= last
        last = {other for node in last for other in neighbours[node]} - found
    return found


def reversed_bearings(frame: FrameDescription) -> list[str]:
    """The links whose `uz` takes no tension, and whose second node is the nearer to the ground.

    One beside a link that does bear between the same nodes is a stop against uplift, and is left out.
    """
    upright = [(each, frame.laws[each.uz]) for each in frame.links if each.uz and not each.axes]
    upright = [(each, law) for each, law in upright if law.greatest_stiffness()]  # a damper holds nothing up
    bearings = {each.name: each.nodes for each, law in upright if not takes_tension(law)}
    if not bearings:
        return []
    joined = [each.nodes for each in frame.members]
    joined += (each.nodes for each, _ in upright if each.name not in bearings)
    joined += (each.nodes for each in frame.links if each.axial and frame.laws[each.axial].initial_stiffness())
    joined += (each.nodes for each in frame.links if each.axes or each.section)
    joined += ((each.nodes[0], node) for each in frame.constraints if "uz" in each.equal for node in each.nodes[1:])
    # The supports, then what they hold without a bearing, then what stands on one bearing more at each turn.
    below = {each.node for each in frame.supports if each.fix is None or "uz" in each.fix}
    wrong = {name for name, (first, second) in bearings.items() if second in below and first not in below}
    for _ in bearings:
        below = reached(below, joined)
        onward = {name: pair for name, pair in bearings.items() if len(below.intersection(pair)) == 1}
        if not onward:
            break
        wrong |= {name for name, (_, second) in onward.items() if second in below}
        below.update(*onward.values())
    sound = [each.nodes for each, _ in upright if each.name not in wrong]
    return [name for name, pair in bearings.items() if name in wrong and pair not in sound and pair[::-1] not in sound]
