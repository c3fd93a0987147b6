"""Beam-columns as members."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.interchange.from_opensees.command import Arguments, Command, UnsupportedError
from dynamics.interchange.from_opensees.conversion import plain
from dynamics.interchange.from_opensees.materials import Entry
from dynamics.interchange.from_opensees.parts import RIGID, Element, Parts
from dynamics.interchange.from_opensees.rules import Rule, rule_of
from dynamics.interchange.from_opensees.sections import Section, elastic_section

_WITHOUT_GIVE = 1e5  # times the member's other sections, for a force that one section has no law for
_SHORTEST = 1e-3
_OF_MASS = ("-mass", "-cMass", "-lMass")


class _Beam:
    """Its geometry and its mass, which all kinds have alike."""

    def __init__(self, parts: Parts, command: Command, given: Arguments, transformation: float) -> None:
        self.parts, self.command, self.entry = parts, command, parts.named(command)
        if any(
            len(parts.domain.node(tag).freedoms) < (3 if parts.is_plane else 6) for tag in parts.domain.ends(command)
        ):
            raise UnsupportedError("needs nodes that can turn")
        own = parts.domain.find("geomTransf", transformation)
        with parts.report.needing(own):
            self.kind, towards, self.offsets = own.kind, *self._transformation(own)
        chord = parts.span(command) + self.offsets[1] - self.offsets[0]
        if (length := float(np.linalg.norm(chord))) < _SHORTEST:
            raise UnsupportedError("is shorter than 1 mm; check its nodes, and --units")
        if np.linalg.norm(y := np.cross(towards, chord)) < 1e-6 * length * np.linalg.norm(towards) or not towards.any():
            raise UnsupportedError("lies along the vector of its geomTransf")
        self.length, y = length, y / np.linalg.norm(y)
        self.axes = np.array([chord / length, y, np.cross(chord / length, y)])
        self.mass = given.number("-mass", 0.0) * parts.units.mass / parts.units.length * length
        if "-cMass" in given.flags and self.mass:
            parts.report.stand_in(command, "has a consistent mass, which is lumped at its nodes here")
        elif given.flags.get("-cMass"):
            parts.report.stand_in(command, "has a number after -cMass and no -mass, so, as in OpenSees, it has no mass")

    def _transformation(self, own: Command) -> tuple[Floats, Floats]:
        given, parts = own.arguments(), self.parts
        if own.kind not in ("Linear", "PDelta", "Corotational"):
            raise UnsupportedError("is not supported")
        given.allow("-jntOffset")
        towards = np.array([0.0, 0, 1] if parts.is_plane else given.numbers(3))
        offsets, values = np.zeros((2, 3)), given.values("-jntOffset")
        if len(values) not in (0, 2 * parts.domain.dimensions):
            raise UnsupportedError("needs an offset for each end")
        offsets[:, : len(values) // 2] = np.reshape(values, (2, -1))
        return parts.conversion.turn @ towards, np.array([parts.conversion.point(each) for each in offsets])

    def finished(self, fields: Entry, depth_sign: float | None = None) -> Element:
        """`depth_sign` is None in a plane where either side of the section may be up."""
        entry = self.entry | fields | ({"p_delta": False} if self.kind == "Linear" else {})
        x, z = self.axes[0], self.axes[1] * (depth_sign or 1.0) if self.parts.is_plane else self.axes[2]
        usual = np.cross(np.cross(x, (1, 0, 0) if np.hypot(*x[:2]) < 1e-6 else (0, 0, 1)), x)
        if (depth_sign or not self.parts.is_plane) and not np.allclose(usual / np.linalg.norm(usual), z, 0, 1e-12):
            entry["z_axis"] = plain(z)
        if self.offsets.any():
            entry["offsets"] = {"start": plain(self.offsets[0]), "end": plain(self.offsets[1])}
        return Element(entry, self.axes, self.mass, offsets=self.offsets, is_corotational=self.kind == "Corotational")

    def _capped(self, section: Section) -> Section:
        """A short member must stay rigid against turning too."""
        turning, rigidities = max(RIGID * self.length**3 / 12, RIGID * self.length / 100), dict(section.rigidities)
        for code, rigidity in section.rigidities.items():
            most = 10.0 ** np.ceil(np.log10(turning if code in ("T", "My", "Mz") else RIGID * self.length))
            rigidities[code] = min(rigidity, float(most) / self.parts.sections.scale(code, in_a_link=False).stiffness)
        if rigidities != section.rigidities:
            self.parts.note_as_rigid(self.command)
        return replace(section, rigidities=rigidities)

    def elastic(self, section: Section, fields: Entry) -> Element:
        section = self._capped(section)
        if min(section.rigidities.values()) <= 0:
            raise UnsupportedError("needs a modulus, an area and second moments over zero")
        shear = {"shear_deformation": True} if section.has("Vy") or section.has("Vz") else {}
        return self.finished({"section": self.parts.sections.of_a_member(section, 1.0, as_laws=False)} | shear | fields)


def _releases(parts: Parts, given: Arguments) -> Entry:
    flags = (
        {"-release": "moment_y", "-releasez": "moment_y"}
        if parts.is_plane
        else {"-releasez": "moment_z", "-releasey": "moment_y"}
    )
    given.allow(*_OF_MASS, *flags)
    ends = {
        end: [moment for flag, moment in flags.items() if given.number(flag, 0) in (code, 3)]
        for end, code in (("start", 1), ("end", 2))
    }
    return {"releases": {end: moments for end, moments in ends.items() if moments}} if any(ends.values()) else {}


def _elastic_beam(parts: Parts, command: Command, given: Arguments) -> Element:
    *values, transformation = given.numbers(2, 4 if parts.is_plane else 7)
    name = f"of element {command.tag}"
    if len(values) == 1:
        section = parts.sections.read(values[0]).without("Vy", "Vz")
        if section.parts or section.materials:
            raise UnsupportedError("needs an Elastic section")
    elif parts.is_plane:
        section = elastic_section(name, values[1], P=values[0], Mz=values[2])
    else:
        section = elastic_section(name, *values[1:3], P=values[0], T=values[3], My=values[4], Mz=values[5])
    return _Beam(parts, command, given, transformation).elastic(section, _releases(parts, given))


def _modified_beam(parts: Parts, command: Command, given: Arguments) -> Element:
    given.allow(*_OF_MASS)
    area, modulus, inertia, *coefficients, transformation = given.numbers(7)
    section = elastic_section(f"of element {command.tag}", modulus, P=area, Mz=inertia)
    return _Beam(parts, command, given, transformation).elastic(section, {"bending_coefficients": coefficients})


def _timoshenko_beam(parts: Parts, command: Command, given: Arguments) -> Element:
    given.allow(*_OF_MASS)
    modulus, rigidity, *sizes, transformation = given.numbers(6 if parts.is_plane else 9)
    codes = ("P", "Mz", "Vy") if parts.is_plane else ("P", "T", "My", "Mz", "Vy", "Vz")
    section = elastic_section(f"of element {command.tag}", modulus, rigidity, **dict(zip(codes, sizes, strict=True)))
    return _Beam(parts, command, given, transformation).elastic(section, {})


def _at_rest(parts: Parts, section: Section, code: str) -> float:
    """Its rigidity in the script's units, or zero if it has none that is known here."""
    if code not in section.materials:
        return section.rigidities.get(code, 0.0)
    name, scale = parts.sections.law(section, code), parts.sections.scale(code, in_a_link=False)
    return parts.laws.at_rest(name) / scale.stiffness if name else 0.0


def _torsions(beam: _Beam, sections: list[Section], weights: Floats) -> list[float]:
    """GJ at each station. A section without any does not twist. A member that yields has one for its length."""
    given = np.array([_at_rest(beam.parts, each, "T") for each in sections])
    if not given.any():
        raise UnsupportedError("has a section without torsion; give it -GJ, or T in an Aggregator")
    if any("T" in each.materials for each in sections):
        beam.parts.report.stand_in(beam.command, "has a law for torsion, which keeps its first stiffness here")
    if beam.command.kind == "dispBeamColumn":
        return [float(weights @ given)] * given.size
    if any(each.parts or each.without("T").materials for each in sections):
        return [float(1 / (weights[given > 0] / given[given > 0]).sum())] * given.size
    return [float(each) for each in np.where(given > 0, given, _WITHOUT_GIVE * given.max())]


def _completed(beam: _Beam, sections: list[Section], weights: Floats) -> list[Section]:
    """Each with every force that a member needs."""
    parts, completed = beam.parts, []
    torsions = [] if parts.is_plane else _torsions(beam, sections, weights)
    for at, section in enumerate(sections):
        rigidities = dict(section.rigidities) | ({"T": float(f"{torsions[at]:.12g}")} if torsions else {})
        for code in (code for code in (("P", "Mz") if parts.is_plane else ("P", "My", "Mz")) if not section.has(code)):
            if not (others := max(_at_rest(parts, each, code) for each in sections)):
                raise UnsupportedError(f"has a section without {code}; give it that in an Aggregator")
            rigidities[code] = _WITHOUT_GIVE * others
        completed.append(replace(section.without("T"), rigidities=rigidities))
    return completed


def _stations(rule: Rule, names: list[str], own: str) -> Entry:
    if rule.fields and "hinge_length" in rule.fields and own == names[0]:
        return rule.fields | ({"interior_section": names[1]} if names[1] != own else {})
    if rule.fields and len(set(names)) == 1:
        return rule.fields
    rows = zip(rule.places.tolist(), rule.weights.tolist(), names, strict=True)
    return {
        "stations": [
            {"at": at, "weight": weight} | ({} if name == own else {"section": name}) for at, weight, name in rows
        ]
    }


def _check_the_shear(beam: _Beam, sections: list[Section], own: Section) -> None:
    parts = beam.parts
    for code in ("Vy", "Vz"):
        if len(laws := {parts.sections.law(each, code) for each in sections}) > 1:
            taken = "that of one" if own.has(code) else "none"
            parts.report.stand_in(
                beam.command, f"has sections that differ in shear, and takes {taken} along its length"
            )
        if not all(parts.laws.is_even(name) for name in laws if name):
            parts.report.stand_in(beam.command, "has a law of shear that differs by its sign; check which way it acts")


def _integrated_beam(parts: Parts, command: Command, given: Arguments) -> Element:
    given.allow(*_OF_MASS, "-iter", "-subdivide")
    transformation, integration = given.numbers(2)
    beam, own = _Beam(parts, command, given, transformation), parts.domain.find("beamIntegration", integration)
    with parts.report.needing(own):
        rule = rule_of(own, beam.length, parts.units.length)
    by_displacement = command.kind == "dispBeamColumn"
    read = [parts.sections.read(tag) for tag in rule.sections]
    sections = _completed(beam, [each.without("Vy", "Vz") for each in read] if by_displacement else read, rule.weights)
    yielding = [each for each in sections if each.parts or each.materials]
    if not yielding and len(set(rule.sections)) == 1 and rule.is_exact():
        return beam.elastic(sections[0], {})
    bending = [parts.sections.law(each, "Mz") for each in sections if "Mz" in each.materials]
    # In a plane, the script's positive moment stretches the side at its −y, and ours that at +z.
    is_uneven = not all(parts.laws.is_even(name) for name in bending if name)
    depth_sign = -1.0 if is_uneven else 1.0 if any(each.parts for each in sections) else None
    leading = (yielding or sections)[0]
    names = [
        parts.sections.of_a_member(each, depth_sign or 1.0, as_laws=by_displacement and not yielding)
        for each in sections
    ]
    fields: Entry = {"section": names[sections.index(leading)]} | (
        {"formulation": "displacement"} if by_displacement else {}
    )
    if yielding:
        _check_the_shear(beam, sections, leading)
    elif any(each.has("Vy") or each.has("Vz") for each in sections):
        fields["shear_deformation"] = True
    is_named = yielding and not (by_displacement and "hinge_length" in (rule.fields or ()))
    return beam.finished(
        fields | _stations(rule if is_named else rule._replace(fields=None), names, fields["section"]), depth_sign
    )


_KINDS: dict[str, Callable[[Parts, Command, Arguments], Element]] = {
    "elasticBeamColumn": _elastic_beam,
    "ModElasticBeam2d": _modified_beam,
    "ElasticTimoshenkoBeam": _timoshenko_beam,
    "forceBeamColumn": _integrated_beam,
    "dispBeamColumn": _integrated_beam,
}
MEMBERS = tuple(_KINDS)


def member_of(parts: Parts, command: Command) -> Element:
    return _KINDS[command.kind](parts, command, Arguments(command.words[4:]))
