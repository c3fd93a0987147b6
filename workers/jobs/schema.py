"""A job, as it is submitted."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import Field, PrivateAttr, StringConstraints, ValidationInfo, field_validator, model_validator

from dynamics.analyses import AnyAnalysis
from dynamics.analyses.shared.base_presence import absent_tables
from dynamics.analyses.shared.combinations import Combining
from dynamics.checks import AnyCheck
from dynamics.foundations.schema import Foundation
from dynamics.foundations.validation import foundation_faults, foundation_warnings
from dynamics.ground_motion.processing import Processing
from dynamics.models import Model
from dynamics.models.building.model import BuildingModel
from dynamics.schema import NUMERIC, Factor, Fault, Name, Path, Positive, Spec
from dynamics.wind.climate import Climate
from workers.jobs.sweep_fields import Sweeping
from workers.jobs.sweeps import Variants

MAX_CASES = 1_000_000
MAX_MEMBERS = 20_000  # each frame is assembled and checked as the job is planned


RecordId = Annotated[str, StringConstraints(pattern=r"^[!-~]{1,100}$")]


class ReadingOptions(Spec):
    channel: Annotated[int, Field(ge=0), NUMERIC] | Name | None = Field(None, description="Must match the upload")
    dt: Positive | None = Field(None, description="Must match the upload")
    units: Name | None = Field(None, description="Must match the upload")


class RecordOptions(ReadingOptions):
    name: Name | None = Field(None, description="By default the stem of the file")
    scale: Factor = Field(1.0, description="Negative turns the record around")
    processing: Processing | None = Field(None, description="In place of the job's")


def _names_no_path(entry: Any) -> Any:
    if isinstance(entry, dict) and "file" in entry:
        raise ValueError("names a file, but the server opens no paths; POST it to /v1/records and give its id")
    if isinstance(entry, dict) and "artificial" in entry:
        raise ValueError("must first be made: POST it to /v1/records/artificial, and give the ids")
    return entry


def z_needs_x(z: Any, info: ValidationInfo) -> Any:
    if z is not None and "x" in info.data and info.data["x"] is None:  # an x that is faulty is absent
        raise ValueError("needs x beside it; give the record as x and z, or as x, y and z")
    return z


class ComponentUse(ReadingOptions):
    id: RecordId = Field(description="From an upload")

    _uploaded = model_validator(mode="before")(_names_no_path)


class RecordUse(RecordOptions):
    id: RecordId | None = Field(None, description="From an upload")
    x: ComponentUse | None = Field(None, description="With y, z or both, in place of id")
    y: ComponentUse | None = None
    z: ComponentUse | None = Field(None, description="The vertical component, positive upwards")

    _uploaded = model_validator(mode="before")(_names_no_path)
    _beside_x = field_validator("z")(z_needs_x)

    @model_validator(mode="after")
    def _id_or_components(self) -> Self:
        if bool(self.x) != bool(self.y or self.z) or bool(self.id) == bool(self.x):
            raise ValueError("needs an id, or else both x and y, both x and z, or all three")
        if self.x and (self.channel, self.dt, self.units) != (None, None, None):
            raise ValueError("has several components, so channel, dt and units belong inside each of them")
        return self

    def directions(self) -> list[str]:
        """Of each of its components."""
        return [str(place[0]) if place else "x" for place in self.components()]

    def components(self) -> dict[Path, ComponentUse]:
        """By their place in this entry."""
        if self.x:
            return {(direction,): use for direction, use in zip("xyz", (self.x, self.y, self.z), strict=True) if use}
        return {(): ComponentUse.model_construct(id=str(self.id), channel=self.channel, dt=self.dt, units=self.units)}


class Job(Sweeping):
    name: Name = "job"
    analysis: AnyAnalysis
    records: list[RecordUse] = Field([], max_length=20_000)
    climates: list[Climate] = Field([], max_length=1000, description="In place of records, for wind")
    processing: Processing = Field(Processing(), description="For each record that has none of its own")
    models: list[Model] = Field([], max_length=2000)
    foundations: list[Foundation] = Field(
        [Foundation(name="fixed", type="fixed")], min_length=1, max_length=2000, description="The first is the baseline"
    )
    checks: list[AnyCheck] = Field([], max_length=200, description="A later one overrides an earlier of its type")
    animation: bool = Field(False, description="Keeps the animation of its one case, for the viewer")

    _variants: Variants = PrivateAttr(default_factory=dict)

    @property
    def variants(self) -> Variants:
        """What each of its models and foundations was made from, where `vary` made them."""
        return self._variants

    def _names_case(self, case: str) -> bool:
        """Whether a combination does."""
        named = [name for each in self.foundations for factors in each.sizing_combinations for name in factors]
        if isinstance(self.analysis, Combining):
            named += (name for factors in self.analysis.combinations.values() for name in factors)
            named += self.analysis.actions.permanent if self.analysis.actions else ()
        return case in named

    @model_validator(mode="after")
    def _keeps_the_case_g(self) -> Self:
        """A combination may name G where the building does not, and then means the members' weight."""
        for index, model in enumerate(self.models if self._names_case("G") else ()):
            if isinstance(model, BuildingModel) and not model.self_weight_case and "G" not in model.named_cases():
                self.models[index] = model.model_copy(update={"self_weight_case": "G"})
        return self

    def table_names(self) -> list[str]:
        absent = absent_tables(self.models, self.foundations)
        own = [name for name in self.analysis.table_names(self.models) if name not in absent]
        if "comparison" in own:
            across = {
                "model_comparison": len(self.models) > 1,
                "sensitivity": self.vary and self.analysis.varied_quantities(),
            }
            own[own.index("comparison") + 1 : 0] = (name for name, is_there in across.items() if is_there)
        return [*(["alternatives", "checks"] if self.checks else []), *own]

    @cached_property
    def foundation_cases(self) -> list[Foundation]:
        return [case for foundation in self.foundations for case in foundation.swept()]

    def upload_ids(self) -> set[str]:
        return {component.id for use in self.records for component in use.components().values()}

    def footing_groups(self) -> set[str]:
        return {group for model in self.models for group in model.footing_groups()}

    def _needs(self) -> dict[str, bool]:
        analysis = self.analysis
        return {
            "models": analysis.uses_structures,
            "records": analysis.uses_records,
            "climates": analysis.uses_climates,
        }

    def size_faults(self) -> Iterator[Fault]:
        for field, needed in self._needs().items():
            if needed and not getattr(self, field):
                yield Fault((field,), f"is missing or empty; the analysis {self.analysis.type} needs at least one")
        if self._has_too_many_members():
            yield Fault(("models",), f"have more than {MAX_MEMBERS:,} members in all; split the job")

    def _has_too_many_members(self) -> bool:
        return sum(model.member_count() for model in self.models) > MAX_MEMBERS

    def faults(self) -> Iterator[Fault]:
        """What no single field shows, apart from what needs the records."""
        yield from self.size_faults()
        if self._has_too_many_members():
            return
        sound = []
        for index, model in enumerate(self.models):
            yield from (faults := [fault.under("models", index) for fault in model.faults()])
            sound += [] if faults else [model]
        groups, in_space = self.footing_groups(), self._is_in_space()
        for index, foundation in enumerate(self.foundations):
            faults = [*foundation_faults(foundation, groups, in_space=in_space), *self._under(sound, foundation)]
            yield from (fault.under("foundations", index) for fault in faults)
        yield from self.name_faults()

    def _is_in_space(self) -> bool:
        return any(model.in_space() for model in self.models)

    def _under(self, models: Sequence[Model], foundation: Foundation) -> Iterator[Fault]:
        """Of a foundation with the analysis, and under the first model that it does not suit."""
        if not self.analysis.uses_structures:
            return
        yield from self.analysis.foundation_faults(foundation, models)
        for model in models if foundation.dampers or foundation.tie_beams or foundation.raft else ():
            if faults := list(model.foundation_faults(foundation)):
                yield from (Fault(fault.path, f"{fault.message} (under {model.name})") for fault in faults)
                return

    def name_faults(self) -> Iterator[Fault]:
        yield from repeated_names("climates", [climate.name for climate in self.climates])
        yield from repeated_names("models", [model.name for model in self.models])
        origins = [index for index, foundation in enumerate(self.foundations) for _ in foundation.swept()]
        yield from repeated_names("foundations", [foundation.name for foundation in self.foundation_cases], origins)

    def warnings(self) -> Iterator[str]:
        for model in self.models:
            yield from (f"model {model.name}: {caveat}" for caveat in getattr(model, "caveats", ()))
        for climate in self.climates:
            yield from (f"climate {climate.name}: {warning}" for warning in climate.warnings())
        for field, used in self._needs().items():
            if getattr(self, field) and not used:
                yield f"the analysis {self.analysis.type} does not use the {field}"
        groups, in_space = self.footing_groups(), self._is_in_space()
        for foundation in self.foundations:
            own = foundation_warnings(foundation, groups, in_space=in_space)
            yield from (f"foundation {foundation.name}: {warning}" for warning in own)


def repeated_names(field: str, names: Sequence[str], places: Sequence[int] = ()) -> Iterator[Fault]:
    seen = set()
    for index, name in zip(places or range(len(names)), names, strict=True):
        if name in seen:
            yield Fault(
                (field, index, "name"), f"{name!r} is used twice; results are keyed by name, so give each its own"
            )
        seen.add(name)
