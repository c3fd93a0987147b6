"""Which way is up in a script, and the heights of one that has none."""

from collections import defaultdict

import numpy as np

from dynamics.interchange.from_opensees.command import Arguments
from dynamics.interchange.from_opensees.domain import Domain
from dynamics.interchange.from_opensees.members import MEMBERS

_CLEARLY = 3.0  # times the other axis's evidence


def _clear(evidence: list[float]) -> str | None:
    """Of Y and of Z."""
    return next(
        (
            name
            for name, own, other in zip("YZ", evidence, evidence[::-1], strict=True)
            if own > _CLEARLY * max(other, 0)
        ),
        None,
    )


def _diaphragms(domain: Domain) -> list[float]:
    across = [each.words[:1] for each in domain.constraints if each.name == "rigidDiaphragm"]
    return [across.count((2,)), across.count((3,))]


def _weights(domain: Domain) -> list[float]:
    """The downward loads on nodes, of the patterns that have been applied."""
    loads = (
        each for pattern in domain.patterns.values() if pattern.applied for each in pattern.loads if each.name == "load"
    )
    rows = [own[2:4] for each in loads if len(own := Arguments(each.words).leading) > 3]
    return [-sum(each for row in rows if not isinstance(each := row[axis], str)) for axis in (0, 1)]


def _rise(domain: Domain) -> list[float]:
    """How far the whole lies above the nodes that are held, over its size."""
    places = np.array([node.place for node in domain.nodes.values()])
    held = [node.place for node in domain.nodes.values() if node.fixed >= {0, 1, 2}]
    if not held:
        return [0.0, 0.0]
    rise = (places.mean(axis=0) - np.mean(held, axis=0)) / np.ptp(places, axis=0).clip(1e-9)
    return [float(each) if each > 0.1 else 0.0 for each in rise[1:]]


def upright_axis(domain: Domain) -> str | None:
    """Y or Z, by its rigid floors, or else by its weights, or else by where its supports lie."""
    if domain.dimensions < 3:
        return "Y"
    return _clear(_diaphragms(domain)) or _clear(_weights(domain)) or _clear(_rise(domain))


def is_flat(domain: Domain, up: str) -> bool:
    """Whether it is made of springs alone, all at one level."""
    heights = [node.place["XYZ".index(up)] for node in domain.nodes.values()]
    return not (np.ptp(heights) or any(each.kind in MEMBERS for each in domain.elements.values()))


def storey_numbers(domain: Domain) -> dict[int, int]:
    """For each node, how many springs lie between it and the ground."""
    neighbours, numbers = defaultdict(set), {tag: 0 for tag, node in domain.nodes.items() if 0 in node.fixed}
    for first, second in (each.words[2:4] for each in domain.elements.values() if len(each.words) > 3):
        neighbours[first].add(second)
        neighbours[second].add(first)
    reached = list(numbers)
    for tag in reached:
        for other in sorted((domain.nodes.keys() & neighbours[tag]) - numbers.keys()):
            numbers[other] = numbers[tag] + 1
            reached.append(other)
    return dict.fromkeys(domain.nodes, 0) | numbers
