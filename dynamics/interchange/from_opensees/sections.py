"""A script's sections: first read as OpenSees combines them, and then written as a member or a link needs them."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from dynamics.interchange.from_opensees.command import Command, UnsupportedError, Word, tags_of
from dynamics.interchange.from_opensees.domain import Domain
from dynamics.interchange.from_opensees.fibres import Part, Rectangle, as_a_fibre, parts_of, wide_flange
from dynamics.interchange.from_opensees.laws import Laws, Named
from dynamics.interchange.from_opensees.materials import STIFFEST, Entry, Scale
from dynamics.interchange.from_opensees.options import Units
from dynamics.interchange.from_opensees.report import Report, ReportedError

CODES = ("P", "Vy", "Vz", "T", "My", "Mz")  # in the order of the six motions
_LARGEST = 1e9  # of an area or a second moment
_STEEL = 2e8  # the modulus that a section given only by its rigidities is written with


@dataclass(frozen=True)
class Section:
    """In the script's units. A force has a rigidity, a material, or fibres, or else it meets no give at all."""

    name: str
    rigidities: dict[str, float] = field(default_factory=dict)  # by code
    materials: dict[str, float] = field(default_factory=dict)
    parts: list[Part] = field(default_factory=list)
    centroid: tuple[float, float] = (0.0, 0.0)
    moduli: tuple[float, float] = (0.0, 0.0)  # E and G, where they are known

    def has(self, code: str) -> bool:
        return code in self.rigidities or code in self.materials or (bool(self.parts) and code in ("P", "My", "Mz"))

    def without(self, *codes: str) -> "Section":
        rigidities, materials = (
            {code: own[code] for code in own if code not in codes} for own in (self.rigidities, self.materials)
        )
        return replace(self, rigidities=rigidities, materials=materials)


def elastic_section(name: str, modulus: float, rigidity: float = 0.0, **sizes: float) -> Section:
    """`sizes` are areas and second moments, by code."""
    rigidities = {code: size * (modulus if code in ("P", "My", "Mz") else rigidity) for code, size in sizes.items()}
    return Section(name, rigidities, moduli=(modulus, rigidity))


class Sections(Named):
    def __init__(self, domain: Domain, units: Units, laws: Laws, report: Report) -> None:
        super().__init__()
        self._domain, self._units, self._laws, self._report = domain, units, laws, report
        self._is_plane, self._read = domain.dimensions < 3, dict[float, Section]()
        self._written: dict[tuple[object, ...], str] = {}
        self.materials: dict[str, Entry] = {}

    def read(self, tag: float) -> Section:
        if tag not in self._read:
            command = self._domain.find("section", tag)
            with self._report.needing(command):
                self._read[tag] = self._of(command)
        return self._read[tag]

    def _of(self, command: Command) -> Section:
        given, name = command.arguments(), f"{command.kind} {command.tag}"
        if command.kind == "Elastic":
            return self._elastic(name, given.numbers(*((3, 5, 6, 8) if self._is_plane else (6, 8))))
        if command.kind in ("Aggregator", "Uniaxial"):
            given.allow("-section")
            if command.tag in (under := given.tags("-section")):
                raise UnsupportedError("is made of itself")
            return self._aggregated(self.read(under[0]) if under else Section(name), name, given.leading)
        if command.kind == "WFSection2d":
            given.allow()
            return Section(name, parts=wide_flange(given))
        if command.kind != "Fiber":
            raise UnsupportedError("is not supported")
        given.allow("-GJ", "-torsion", "-noCentroid")
        section = Section(name, {"T": given.number("-GJ", 0.0)} if "-GJ" in given.flags else {})
        section = replace(section, parts=self._parts(command))
        if "-noCentroid" not in given.flags:
            _, y, z, areas = np.transpose([as_a_fibre(part) for part in section.parts])
            section = replace(section, centroid=(float(y @ areas / areas.sum()), float(z @ areas / areas.sum())))
        return (
            self._aggregated(section, name, [*given.flags["-torsion"], "T"]) if "-torsion" in given.flags else section
        )

    def _parts(self, section: Command) -> list[Part]:
        parts, is_sound = list[Part](), True
        for command in self._domain.fibres[section.tag]:
            try:
                with self._report.needing(command):
                    parts += parts_of(command, self._report)
            except ReportedError:
                is_sound = False
        for material in {part.material for part in parts}:
            try:
                self._laws.name_of(material, Scale(self._units.stress, 1.0))
            except ReportedError:
                is_sound = False
        if not is_sound:
            raise ReportedError
        if not parts:
            raise UnsupportedError("has no fibres")
        return parts

    def _elastic(self, name: str, values: list[float]) -> Section:
        modulus, area, about_z, *rest = values
        if len(rest) in (0, 2):
            shear = {"Vy": area * rest[1]} if rest and all(rest) else {}
            return elastic_section(name, modulus, *rest[:1], P=area, Mz=about_z, **shear)
        shear = {code: area * share for code, share in zip(("Vy", "Vz"), rest[3:], strict=False) if share}
        return elastic_section(name, modulus, rest[1], P=area, Mz=about_z, My=rest[0], T=rest[2], **shear)

    def _aggregated(self, under: Section, name: str, words: list[Word]) -> Section:
        if len(words) % 2 or not set(words[1::2]) <= set(CODES):
            raise UnsupportedError(f"needs each material followed by one of {', '.join(CODES)}")
        section = replace(under, name=name, rigidities=dict(under.rigidities), materials=dict(under.materials))
        for tag, code in zip(tags_of(words[::2]), map(str, words[1::2]), strict=True):
            if self._is_plane and code not in ("P", "Vy", "Mz"):
                continue
            if section.has(code) and code != "T":
                raise UnsupportedError(f"gives {code} to a section that has it already, which is not supported")
            material = self._domain.find("uniaxialMaterial", tag)
            if material.kind == "Elastic" and len(material.words) == 3:
                own, other = material.arguments().numbers(1)[0], section.rigidities.get(code)
                section.rigidities[code] = own * other / (own + other) if other else own
            else:
                section.materials[code] = tag
        return section

    def scale(self, code: str, *, in_a_link: bool) -> Scale:
        """In a link, a stretch or a rotation takes the place of a strain or a curvature."""
        units, per_length = self._units, 1.0 if in_a_link else 1 / self._units.length
        return (
            Scale(units.moment, per_length) if CODES.index(code) > 2 else Scale(units.force, units.length * per_length)
        )

    def law(self, section: Section, code: str, *, in_a_link: bool = False) -> str | None:
        scale = self.scale(code, in_a_link=in_a_link)
        if code in section.materials:
            return self._laws.name_of(section.materials[code], scale)
        stiffness = min(section.rigidities.get(code, 0.0) * scale.stiffness, STIFFEST)
        return (
            self._laws.add(f"{code} of {section.name}", {"type": "elastic", "stiffness": stiffness})
            if stiffness
            else None
        )

    def _rigidity(self, section: Section, code: str) -> float:
        return section.rigidities.get(code, 0.0) * self.scale(code, in_a_link=False).stiffness

    def _as_elastic(self, section: Section) -> Entry:
        modulus = section.moduli[0] * self._units.stress or _STEEL
        rigidity = section.moduli[1] * self._units.stress or modulus / 2.6
        if self._is_plane:
            fields = {"area": "P", "inertia_y": "Mz", "shear_area_z": "Vy"}
        else:
            fields = {"area": "P", "inertia_y": "My", "inertia_z": "Mz", "torsion_constant": "T"}
            fields |= {"shear_area_y": "Vy", "shear_area_z": "Vz"}
        sizes = {
            name: min(self._rigidity(section, code) / (modulus if code in ("P", "My", "Mz") else rigidity), _LARGEST)
            for name, code in fields.items()
            if code in section.rigidities
        }
        if "shear_area_y" in sizes:
            sizes.setdefault("shear_area_z", _LARGEST)
        needs_shear = sizes.keys() & {"torsion_constant", "shear_area_z"}
        return {"type": "elastic", "modulus": min(modulus, STIFFEST), **sizes} | (
            {"shear_modulus": min(rigidity, STIFFEST)} if needs_shear else {}
        )

    def _material(self, tag: float, *, in_a_link: bool) -> str | None:
        name = self._laws.name_of(tag, Scale(self._units.stress, self._units.length if in_a_link else 1.0))
        if name:
            self.materials[name] = {"type": "law", "law": name}
        return name

    def _as_fibres(self, section: Section, depth_sign: float, *, in_a_link: bool) -> Entry:
        length, patches, bars = self._units.length, list[Entry](), list[Entry]()
        extent = max(abs(each) for part in section.parts for each in as_a_fibre(part)[1:3]) * length

        def placed(y: float, z: float) -> tuple[float, float]:
            y, z = (
                round((own - centre) * length, 12 - int(np.log10(extent or 1)))
                for own, centre in zip((y, z), section.centroid, strict=True)
            )
            return (-depth_sign * z, depth_sign * y) if self._is_plane and not in_a_link else (y, z)

        for part in section.parts:
            if not (material := self._material(part.material, in_a_link=in_a_link)):
                continue
            if isinstance(part, Rectangle):
                y, z = map(sorted, zip(*map(placed, part.y, part.z), strict=True))
                divisions = part.divisions[:: -1 if self._is_plane and not in_a_link else 1]
                patches.append({"material": material, "y": y, "z": z, "divisions": divisions})
            else:
                bars.append(
                    {"material": material, "area": part.area * length**2}
                    | dict(zip("yz", placed(part.y, part.z), strict=True))
                )
        return {"type": "fibre"} | ({"patches": patches} if patches else {}) | ({"bars": bars} if bars else {})

    def of_a_link(self, section: Section) -> str:
        return self.add(section.name, self._as_fibres(section, 1.0, in_a_link=True))

    def of_a_member(self, section: Section, depth_sign: float, *, as_laws: bool) -> str:
        """In a plane our z is the script's y times `depth_sign`. With `as_laws`, even an elastic one has laws."""
        key = section.name, tuple(section.rigidities.items()), tuple(section.materials), depth_sign, as_laws
        if key not in self._written:
            self._written[key] = self.add(section.name, self._entry(section, depth_sign, as_laws=as_laws))
        return self._written[key]

    def _entry(self, section: Section, depth_sign: float, *, as_laws: bool) -> Entry:
        if not (section.parts or section.materials or as_laws):
            return self._as_elastic(section)
        if self._is_plane:
            fields = {"axial": "P", "moment_y": "Mz", "shear_z": "Vy"}
        else:
            fields = {"axial": "P", "moment_y": "My", "moment_z": "Mz", "shear_y": "Vy", "shear_z": "Vz"}
        entry = self._as_fibres(section, depth_sign, in_a_link=False) if section.parts else {"type": "resultants"}
        entry |= {name: law for name, code in fields.items() if (law := self.law(section, code))}
        return entry | ({} if self._is_plane else {"torsional_stiffness": min(self._rigidity(section, "T"), STIFFEST)})

    def axial_rigidity(self, entry: Entry) -> float:
        """Of one of `entries`, at rest."""
        if entry["type"] != "fibre":
            return self._laws.at_rest(entry["axial"]) if "axial" in entry else float(entry["modulus"] * entry["area"])
        areas: dict[str, float] = defaultdict(float)
        for part in (*entry.get("patches", ()), *entry.get("bars", ())):
            areas[part["material"]] += part.get("area") or np.ptp(part["y"]) * np.ptp(part["z"])
        return sum(area * self._laws.at_rest(name) for name, area in areas.items())

    def law_names(self) -> set[str]:
        fields = ("axial", "moment_y", "moment_z", "shear_y", "shear_z")
        return {entry[name] for entry in self.entries.values() for name in fields if name in entry} | set(
            self.materials
        )
