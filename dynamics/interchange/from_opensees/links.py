"""Trusses, springs and zero-length sections as links."""

from collections.abc import Callable

import numpy as np

from dynamics.arrays import Floats
from dynamics.foundations.schema import MOTIONS
from dynamics.interchange.from_opensees.command import Arguments, Command, UnsupportedError
from dynamics.interchange.from_opensees.conversion import plain
from dynamics.interchange.from_opensees.fibres import as_a_fibre
from dynamics.interchange.from_opensees.materials import Entry, Scale
from dynamics.interchange.from_opensees.parts import Element, Parts
from dynamics.interchange.from_opensees.sections import CODES
from dynamics.models.frame.links import COINCIDENT

Directions = list[tuple[int, str | None]]  # each one's place among the six local motions, and its law


def axes_along(x: Floats, y: Floats) -> Floats:
    if np.linalg.norm(z := np.cross(x, y)) <= 1e-9 * np.linalg.norm(x) * np.linalg.norm(y):
        raise UnsupportedError("has an x and a y that lie along each other; give it -orient")
    axes = np.array([x, np.cross(z, x), z])
    return np.asarray(axes / np.linalg.norm(axes, axis=1, keepdims=True))


def _together(parts: Parts, command: Command, directions: Directions) -> dict[int, str]:
    found: dict[int, list[str]] = {}
    for at, name in directions:
        if name:
            found.setdefault(at, []).append(parts.capped(command, name))
    return {
        at: names[0]
        if len(names) == 1
        else parts.laws.add(f"of element {command.tag}", {"type": "parallel", "laws": names})
        for at, names in found.items()
    }


def _fields(parts: Parts, command: Command, axes: Floats, directions: Directions) -> Entry:
    """In global axes wherever that means the same."""
    moving = np.array([[1, 0, parts.domain.dimensions - 1], [0, 1, 0]]) if parts.is_plane else np.ones((2, 3))
    laws = {
        at: name
        for at, name in _together(parts, command, directions).items()
        if np.abs(axes[at % 3] * moving[at // 3]).max() > 1e-9
    }
    nearest = {at: int(np.abs(axes[at % 3]).argmax()) for at in laws}
    cosines = {at: axes[at % 3, axis] for at, axis in nearest.items()}
    if all((abs(cosine) if parts.laws.is_even(laws[at]) else cosine) > 1 - 1e-13 for at, cosine in cosines.items()):
        return {MOTIONS[3 * (at // 3) + axis]: laws[at] for at, axis in nearest.items()}
    return {MOTIONS[at]: name for at, name in laws.items()} | _own_axes(axes)


def _own_axes(axes: Floats) -> Entry:
    return {"axes": {"x": plain(axes[0]), "y": plain(axes[1])}}


def _oriented(parts: Parts, given: Arguments, x: Floats, y: Floats) -> Floats:
    """`x` and `y` are the defaults, in our axes."""
    values, turn = given.values("-orient"), parts.conversion.turn
    if len(values) not in (0, 3, 6):
        raise UnsupportedError("needs three or six numbers after -orient")
    if len(values) == 6:
        x = turn @ values[:3]
    return axes_along(x, turn @ values[-3:] if values else y)


def _materials(parts: Parts, given: Arguments) -> list[tuple[int, float]]:
    """Each one's direction, counted from 0, and its tag. In a plane, both 3 and 6 turn."""
    tags, directions = given.tags("-mat"), given.tags("-dir")
    if not tags or len(directions) < len(tags) or not set(directions) <= {1, 2, 3, 4, 5, 6}:
        raise UnsupportedError("needs -mat, and under -dir a direction from 1 to 6 for each material")
    return [(5 if parts.is_plane and at == 3 else at - 1, tag) for at, tag in zip(directions, tags, strict=False)]


def _springs(parts: Parts, command: Command, given: Arguments) -> Directions:
    if len(given.tags("-dir")) > len(given.tags("-mat")):
        parts.report.stand_in(command, "has more directions than materials; as in OpenSees, the rest are left free")
    units = parts.units
    return [
        (at, parts.laws.name_of(tag, Scale(units.moment, 1.0) if at > 2 else Scale(units.force, units.length)))
        for at, tag in _materials(parts, given)
    ]


def _zero_length(parts: Parts, command: Command, given: Arguments) -> Element:
    given.allow("-mat", "-dir", "-doRayleigh", "-orient")
    axes = _oriented(parts, given, *parts.conversion.turn.T[:2])
    fields = _fields(parts, command, axes, _springs(parts, command, given))
    return Element(parts.named(command) | fields, axes, is_damped=_takes_part(given, default=False))


def _takes_part(given: Arguments, *, default: bool) -> bool:
    return given.number("-doRayleigh", 1.0) != 0 if "-doRayleigh" in given.flags else default


def _zero_length_section(parts: Parts, command: Command, given: Arguments) -> Element:
    given.allow("-doRayleigh", "-orient")
    axes, section = _oriented(parts, given, *parts.conversion.turn.T[:2]), parts.sections.read(*given.numbers(1))
    directions = [(at, parts.sections.law(section, code, in_a_link=True)) for at, code in enumerate(CODES)]
    if section.parts:
        laws = {MOTIONS[at]: name for at, name in directions if name and not (parts.is_plane and at != 1)}
        fields = {"section": parts.sections.of_a_link(section)} | laws | _own_axes(axes)
    else:
        fields = _fields(parts, command, axes, directions)
    return Element(parts.named(command) | fields, axes, is_damped=_takes_part(given, default=True))


def _pivot(given: Arguments, directions: Directions) -> float:
    shares = given.values("-shearDist") or [0.5]
    used = {shares[min(at, len(shares)) - 1] for at, name in directions if name and at in (1, 2)}
    if len(used) > 1:
        raise UnsupportedError("has another -shearDist along y than along z, which is not supported")
    return used.pop()


def _two_node_link(parts: Parts, command: Command, given: Arguments) -> Element:
    given.allow("-mat", "-dir", "-doRayleigh", "-orient", "-shearDist", "-mass", "-pDelta")
    span, (x, y, z) = parts.span(command), parts.conversion.turn.T
    is_long = bool(np.linalg.norm(span) >= COINCIDENT)
    x = span if is_long else x
    axes, directions = (
        _oriented(parts, given, x, np.cross(z, x) if parts.is_plane else y),
        _springs(parts, command, given),
    )
    is_along, laws = (
        is_long and np.allclose(axes[0] * np.linalg.norm(span), span),
        _together(parts, command, directions),
    )
    leans = "-pDelta" in given.flags and is_long and 0 in laws
    sideways = {at for at, _ in directions} & ({1} if parts.is_plane else {1, 2})
    if leans and not sideways:
        leans = False
        parts.report.stand_in(command, "has -pDelta but no direction of shear, so, as in OpenSees, it has no P-Δ")
    elif leans and len(sideways) == 1 and not parts.is_plane:
        parts.report.stand_in(command, "has P-Δ both ways here, and in OpenSees only in its one direction of shear")
    if leans and any(given.values("-pDelta")):
        parts.report.stand_in(command, "hands its P-Δ to its ends as moments; here a pair of shears carries all of it")
    if is_along and 0 in laws and not parts.is_flat and (leans or len(laws) == 1):
        fields: Entry = {"axial": laws[0]} | ({} if leans else {"p_delta": False})
        fields |= _fields(parts, command, axes, [each for each in directions if each[0]])
    elif leans:
        raise UnsupportedError("has -pDelta, which needs its x along the line between its nodes")
    else:
        fields = _fields(parts, command, axes, directions)
    if is_long and laws.keys() & {1, 2}:
        if not is_along or parts.is_flat:
            raise UnsupportedError("has a length and a shear, which need its x along the line between its nodes")
        fields["pivot"] = _pivot(given, directions)
    mass = given.number("-mass", 0.0) * parts.units.mass
    return Element(parts.named(command) | fields, axes, mass, "-doRayleigh" in given.flags)


def _truss_law(parts: Parts, command: Command, given: Arguments, length: float) -> str | None:
    """From its stretch to its force."""
    if not command.kind.endswith("Section"):
        area, material = given.numbers(2)
        return parts.laws.name_of(material, Scale(area * parts.units.force, length)) if area else None
    section = parts.sections.read(*given.numbers(1))
    if "P" in section.rigidities:
        stiffness = section.rigidities["P"] * parts.units.force / length
        return parts.laws.add(f"of element {command.tag}", {"type": "elastic", "stiffness": stiffness})
    areas = {section.materials["P"]: 1.0} if "P" in section.materials else {}
    for fibre in map(as_a_fibre, section.parts):
        areas[fibre.material] = areas.get(fibre.material, 0.0) + fibre.area
    names = [(0, parts.laws.name_of(tag, Scale(area * parts.units.force, length))) for tag, area in areas.items()]
    return _together(parts, command, list(names)).get(0)


def _truss(parts: Parts, command: Command, given: Arguments) -> Element:
    given.allow("-rho", "-cMass", "-doRayleigh")
    span, turns = parts.span(command), command.kind.startswith("corot")
    if (length := float(np.linalg.norm(span))) < COINCIDENT:
        raise UnsupportedError("is shorter than 1 mm; check its nodes, and --units")
    axes, law = axes_along(span, np.eye(3)[np.abs(span).argmin()]), _truss_law(parts, command, given, length)
    mass = given.number("-rho", 0.0) * parts.units.mass / parts.units.length * length
    if mass and given.number("-cMass", 0.0):
        parts.report.stand_in(command, "has a consistent mass, which is lumped at its nodes here")
    if parts.is_flat or not law:
        fields = _fields(parts, command, axes, [(0, law)])
    else:
        fields = {"axial": parts.capped(command, law)} | ({} if turns else {"p_delta": False})
    if turns:
        parts.report.stand_in(
            command,
            "is a link with P-Δ, which holds for the turns of a brace or a leaning column, "
            "but not of a cable or a shallow dome",
        )
    return Element(parts.named(command) | fields, axes, mass, _takes_part(given, default=False))


_KINDS: dict[str, Callable[[Parts, Command, Arguments], Element]] = {
    "zeroLength": _zero_length,
    "zeroLengthSection": _zero_length_section,
    "twoNodeLink": _two_node_link,
    **dict.fromkeys(("Truss", "TrussSection", "corotTruss", "corotTrussSection"), _truss),
}
LINKS = tuple(_KINDS)


def link_of(parts: Parts, command: Command) -> Element:
    return _KINDS[command.kind](parts, command, Arguments(command.words[4:]))


def law_names(link: Entry) -> list[str]:
    return [link[field] for field in (*MOTIONS, "axial") if field in link]
