"""The rules of integration along a member."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from dynamics.arrays import Floats
from dynamics.interchange.from_opensees.command import Command, UnsupportedError, numbers_of
from dynamics.interchange.from_opensees.materials import Entry
from dynamics.models.frame.integration import gauss, lobatto

_MOST_POINTS = 30
# From an end, in hinge lengths: each point's place and weight, and whether it has the hinge's section.
_HINGES: dict[str, list[tuple[float, float, bool]]] = {
    "HingeRadau": [(0, 1, True), (8 / 3, 3, False)],
    "HingeRadauTwo": [(0, 1 / 4, True), (2 / 3, 3 / 4, True)],
    "HingeMidpoint": [(1 / 2, 1, True)],
    "HingeEndpoint": [(0, 1, True)],
}


class Rule(NamedTuple):
    places: Floats
    weights: Floats
    sections: list[float]
    fields: Entry | None = None  # of a member, where we have the rule by name

    def is_exact(self) -> bool:
        """For an elastic member of one section."""
        return all(abs(self.weights @ self.places**power - 1 / (power + 1)) < 1e-9 for power in range(3))


def _weights(places: Floats) -> Floats:
    """Those that integrate polynomials exactly."""
    if np.unique(places).size < places.size:
        raise UnsupportedError("has two points at one place")
    return np.linalg.solve(np.vander(places, increasing=True).T, 1 / np.arange(1, places.size + 1)).astype(float)


def _spread(kind: str, count: int) -> tuple[Floats, Floats]:
    if kind in ("Lobatto", "Legendre"):
        return lobatto(count) if kind == "Lobatto" else gauss(count)
    places = np.linspace(0, 1, count)
    if kind == "Trapezoidal":
        return places, np.array([0.5, *[1.0] * (count - 2), 0.5]) / (count - 1)
    if kind == "Radau":
        places = (np.sort(legendre.legroots([*[0] * (count - 1), 1, 1]).real) + 1).round(14).clip(0) / 2
    return places, _weights(places)


def _hinged(kind: str, values: list[float], length: float, unit: float) -> Rule:
    first, start, last, end, between = values
    points = _HINGES[kind]
    lengths = start * unit / length, end * unit / length
    near, far = (sum(weight for _, weight, _ in points) * each for each in lengths)
    middle = [
        (near + (1 - near - far) * at, (1 - near - far) * weight, between) for at, weight in zip(*gauss(2), strict=True)
    ]
    rows = [(at * lengths[0], weight * lengths[0], first if is_own else between) for at, weight, is_own in points]
    rows += middle + [
        (1 - at * lengths[1], weight * lengths[1], last if is_own else between) for at, weight, is_own in points[::-1]
    ]
    places, weights, sections = np.transpose([row for row in rows if row[1]])
    if places.min() < 0 or places.max() > 1:
        raise UnsupportedError("has hinges so long that its points lie outside the member")
    is_ours = kind == "HingeRadau" and first == last and max(lengths) < 1 / 4 and min(start, end) * unit > 1e-3
    fields = {
        "integration": "hinge_radau",
        "hinge_length": start * unit if start == end else [start * unit, end * unit],
    }
    return Rule(places, weights, sections.tolist(), fields if is_ours else None)


def rule_of(command: Command, length: float, unit: float) -> Rule:
    """`length` is the member's in m, and `unit` the script's."""
    kind, given = command.kind, command.arguments()
    given.allow()
    if kind in _HINGES:
        return _hinged(kind, given.numbers(5), length, unit)
    values = numbers_of(given.leading)
    is_spread = kind in ("Lobatto", "Legendre", "Radau", "NewtonCotes", "Trapezoidal")
    if not (is_spread or kind in ("UserDefined", "FixedLocation")):
        raise UnsupportedError("is not supported")
    if is_spread and len(values) == 2:
        values = [values[1], *[values[0]] * int(min(values[1], _MOST_POINTS))]
    if not (values and 2 <= (count := int(values[0])) <= _MOST_POINTS):
        raise UnsupportedError(f"needs from 2 to {_MOST_POINTS} points")
    if len(values) != 1 + count * (1 if is_spread else 3 if kind == "UserDefined" else 2):
        raise UnsupportedError(f"has too few or too many values for {count} points")
    sections, places, weights = values[1 : count + 1], np.array(values[count + 1 :][:count]), values[2 * count + 1 :]
    if not is_spread:
        return Rule(places, np.array(weights) if weights else _weights(places), sections)
    is_ours = len(set(sections)) == 1 and count <= 10 and (kind == "Legendre" or (kind == "Lobatto" and count > 2))
    fields = ({"integration": "legendre"} if kind == "Legendre" else {}) | {"points": count}
    return Rule(*_spread(kind, count), sections, fields if is_ours else None)
