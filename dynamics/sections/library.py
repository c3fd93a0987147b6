"""A model's named materials and sections."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Annotated, Any, cast

from pydantic import Field

from dynamics import names
from dynamics.schema import Fault, FaultError, Name, Path, Spec
from dynamics.sections import shapes
from dynamics.sections.explicit import ElasticSection, FibreSection
from dynamics.sections.materials import Material
from dynamics.sections.properties import Properties

Section = Annotated[
    ElasticSection
    | FibreSection
    | shapes.Rectangle
    | shapes.Tee
    | shapes.Legs
    | shapes.Circle
    | shapes.Rolled
    | shapes.WeldedI
    | shapes.Tube
    | shapes.Box,
    Field(discriminator="type"),
]


def unknown(path: Path, kind: str, name: str, known: Iterable[str]) -> Fault:
    choices = list(known)
    if nearest := names.nearest(name, choices):
        remedy = f"the nearest is {nearest!r}"
    else:
        remedy = f"choose from {names.listed(choices)}" if choices else "define it first"
    return Fault(path, f"there is no {kind} {name!r}; {remedy}")


class SectionLibrary(Spec):
    materials: dict[Name, Material] = Field({}, max_length=200)
    sections: dict[Name, Section] = Field(min_length=1, max_length=1000)

    @cached_property
    def section_properties(self) -> dict[str, Properties]:
        return {name: section.properties(self.materials) for name, section in self.sections.items()}

    def section_at(self, start: str, end: str | None, share: float) -> Properties:
        """Along a member that may taper from one section to another of the same type."""
        first, last = self.sections[start], self.sections[end or start]
        if first is last or isinstance(first, FibreSection):
            return self.section_properties[start]
        return first.towards(cast(Any, last), share).properties(self.materials)

    def section_faults(self) -> Iterator[Fault]:
        for name, section in self.sections.items():
            missing = [
                (path, material) for path, material in section.material_names() if material not in self.materials
            ]
            yield from (
                unknown(("sections", name, *path), "material", material, self.materials) for path, material in missing
            )
            try:
                if not missing:
                    section.properties(self.materials)
            except FaultError as error:
                yield error.fault.under("sections", name)
