"""The damping of a script's nodes and elements, as a model's."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from dynamics.interchange.from_opensees.domain import Rayleigh
from dynamics.interchange.from_opensees.materials import Entry
from dynamics.interchange.from_opensees.parts import Element, Parts

_KINDS = ("current", "initial", "committed")
Share = tuple[float, str]  # a1, and the stiffness that it is on


def _share(parts: Parts, tag: int, element: Element) -> Share:
    own = parts.domain.damping.get(tag, Rayleigh()) if element.is_damped else Rayleigh()
    by_kind = {kind: getattr(own, kind) for kind in _KINDS if getattr(own, kind)}
    kind = max(by_kind, key=by_kind.__getitem__, default="initial")
    if len(by_kind) > 1:
        parts.report.caveat(f"damping on several stiffnesses at once is all taken on the {kind} one")
    return sum(by_kind.values()), kind


def _of_the_nodes(parts: Parts, elements: Mapping[int, Element], massed: set[str]) -> dict[str, float]:
    """a0. Where a node's own mass and its elements' differ in that, each counts by its size."""
    masses, damped = defaultdict[str, float](float), defaultdict[str, float](float)
    for tag, node in parts.domain.nodes.items():
        mass = float(node.masses[:3].max() or node.masses.max()) * parts.units.mass
        masses[str(tag)], damped[str(tag)] = mass, mass * node.mass_damping
    for tag, element in elements.items():
        on_mass = parts.domain.damping.get(tag, Rayleigh()).mass if element.is_damped else 0.0
        for name in element.entry["nodes"]:
            masses[name] += element.mass / 2
            damped[name] += element.mass / 2 * on_mass
    return {name: float(f"{damped[name] / mass:.12g}") for name, mass in masses.items() if name in massed and mass}


def rayleigh_damping(
    parts: Parts, members: Mapping[int, Element], links: Mapping[int, Element], ties: list[str], massed: set[str]
) -> Entry:
    """`ties` name the links that stand for constraints, which nothing damps."""
    shares = {tag: _share(parts, tag, each) for tag, each in {**members, **links}.items()}
    of_nodes = _of_the_nodes(parts, {**members, **links}, massed)
    on_mass, on_stiffness = max(of_nodes.values(), default=0.0), max((size for size, _ in shares.values()), default=0.0)
    if not (on_mass or on_stiffness):
        return {"ratio": 0.0}
    usual = Counter(kind for size, kind in shares.values() if size).most_common(1)[0][0] if on_stiffness else "initial"
    groups: dict[tuple[float, str], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for tag, (size, kind) in shares.items():
        key = round(size / on_stiffness, 12) if size else 0.0, kind if size else usual
        if tag in links or (on_stiffness and key != (1.0, usual)):
            groups[key]["links" if tag in links else "members"].append(str(tag))
    if ties:
        groups[0.0, usual]["links"] += ties
    for name, size in of_nodes.items():
        if size != on_mass:
            groups[round(size / on_mass, 12), usual]["nodes"].append(name)
    if lost := sum(not size for size in of_nodes.values()) if on_mass else 0:
        parts.report.caveat(
            f"{lost} of the {len(of_nodes)} nodes with mass get no damping on it, as in OpenSees, where a region of "
            "elements also sets that of their nodes, and rayleigh reaches only what exists by then"
        )
    listed = [
        {
            field: ["*"] if field == "links" and len(names) == len(links) + len(ties) else names
            for field, names in named.items()
        }
        | {"factor": factor}
        | ({} if kind == usual else {"stiffness": kind})
        for (factor, kind), named in groups.items()
    ]
    entry = {"coefficients": {"mass": on_mass, "stiffness": on_stiffness}, "stiffness": usual}
    return entry | ({"groups": listed} if listed else {})
