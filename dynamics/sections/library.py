"""A model's named materials and sections."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, Self, cast

from pydantic import BeforeValidator, Field, model_validator

from dynamics.materials.law import NamesLaws
from dynamics.materials.library import LawLibrary
from dynamics.schema import Fault, FaultError, Name, unknown
from dynamics.sections import shapes
from dynamics.sections.explicit import ElasticSection, FibreSection
from dynamics.sections.materials import SOFTEST, LawMaterial, Material
from dynamics.sections.profiles import with_hollow_profile
from dynamics.sections.properties import Properties
from dynamics.sections.resultants import Resultants

Section = Annotated[
    ElasticSection
    | FibreSection
    | Resultants
    | shapes.Rectangle
    | shapes.Tee
    | shapes.Legs
    | shapes.Circle
    | shapes.Rolled
    | shapes.WeldedI
    | shapes.Tube
    | shapes.Box,
    Field(discriminator="type"),
    BeforeValidator(with_hollow_profile),
]


class SectionLibrary(LawLibrary):
    materials: dict[Name, Material] = Field({}, max_length=2000)
    sections: dict[Name, Section] = Field(min_length=1, max_length=1000)

    def _users_of_laws(self) -> Iterator[tuple[str, str, NamesLaws]]:
        for field in ("materials", "sections"):
            yield from (
                (field, name, each) for name, each in getattr(self, field).items() if isinstance(each, NamesLaws)
            )

    @model_validator(mode="after")
    def _bind_their_laws(self) -> Self:
        for field, name, each in self._users_of_laws():
            getattr(self, field)[name] = each.bound(self.laws)
        return self

    @cached_property
    def section_properties(self) -> dict[str, Properties]:
        return {name: section.properties(self.materials) for name, section in self.sections.items()}

    def section_at(self, start: str, end: str | None, share: float) -> Properties:
        """Along a member that may taper from one section to another of the same type."""
        first, last = self.sections[start], self.sections[end or start]
        if first is last or isinstance(first, FibreSection | Resultants):
            return self.section_properties[start]
        return first.towards(cast(Any, last), share).properties(self.materials)

    def _materials_of_springs(self) -> set[str]:
        """Those whose laws take a stretch, so that they have no modulus."""
        return set()

    def _faults_in_use_of_laws(self) -> Iterator[Fault]:
        of_springs = self._materials_of_springs()
        for field, name, each in self._users_of_laws():
            if unknowns := list(self.unknown_laws(each.law_names())):
                yield from (fault.under(field, name) for fault in unknowns)
            elif name in of_springs:
                continue
            elif isinstance(each, LawMaterial) and (modulus := each.fibre_law().greatest_stiffness()) < SOFTEST:
                yield Fault((field, name, "law"), f"has a modulus of only {modulus:g} kPa; give its stresses in kPa")

    def section_faults(self) -> Iterator[Fault]:
        """With those of the laws, without which no section can be made."""
        if faults := self.law_faults() or list(self._faults_in_use_of_laws()):
            yield from faults
            return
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
