"""What an analysis type provides. Planning, tasks, routes and exports know analyses only through this."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import ClassVar, Literal, Protocol

from pydantic import Field

from dynamics.analyses.shared import concrete_warnings, spring_tables
from dynamics.analyses.shared.pictures import Picture, bars, by_model
from dynamics.checks.definition import Check
from dynamics.concerns import Concern, worst_first
from dynamics.errors import CaseError, CollapseError
from dynamics.foundations.schema import Foundation
from dynamics.ground_motion.selection import Chosen
from dynamics.ground_motion.suite import SuitePlan, SuiteRecord
from dynamics.models import Model
from dynamics.results import CLIMATE_KEYS, KEYS, Cell, Columns
from dynamics.schema import Factor, Fault, Spec
from dynamics.solver.motion import Motion
from dynamics.wind.climate import Climate

Status = Literal["ok", "collapsed", "not_converged", "error", "cancelled"]
Solved = Mapping[str, Sequence[Cell]]  # one table of one case, by column


@dataclass(frozen=True)
class Outcome:
    """One case's result. It names no model, foundation or record, because equal cases share it."""

    status: Status
    message: str | None = None
    row: Mapping[str, Cell] = field(default_factory=dict)  # of the table `cases`
    details: Mapping[str, Solved] = field(default_factory=dict)  # the other tables
    concerns: Sequence[Concern] = ()  # worst first; without them, the status and the message stand for them

    @classmethod
    def of(
        cls, status: Status, concerns: Iterable[Concern], row: Mapping[str, Cell], details: Mapping[str, Solved]
    ) -> "Outcome":
        """Its message tells all the concerns. A status other than ok must be among them."""
        ranked = worst_first(concerns)
        return cls(status, "; ".join(concern.text for concern in ranked) or None, row, details, ranked)

    @classmethod
    def of_error(cls, error: CaseError) -> "Outcome":
        if isinstance(error, CollapseError):
            return cls.of("error", [Concern("collapse", "does not stand", str(error))], {}, {})
        return cls("error", str(error))


@dataclass(frozen=True)
class Demand:
    """A column of `cases` that is summarised over the records and compared between foundations."""

    label: str
    grows_to_collapse: bool = False  # a collapsed case ranks above every other


def side_by_side(demands: Mapping[str, Demand], *columns: str) -> list[Picture]:
    """Of an analysis with one case on each foundation."""
    return [draw("cases", column, demands[column].label) for draw in (bars, by_model) for column in columns]


@dataclass(frozen=True)
class Profile:
    """A table of statistics over the records, made from one that has several rows for each case."""

    table: str
    along: tuple[str, ...]  # the columns that tell those rows apart
    quantities: tuple[str, ...]


@dataclass(frozen=True)
class SuiteTable:
    """A table that the analysis makes from one of its cases' own, over all the records and foundations of a model."""

    source: str  # from `cases`, it is given one row, with the keys
    columns: Columns  # beside the model and the foundation


@dataclass(frozen=True)
class Subject:
    """All of a case but its record. What its analysis does not use is None."""

    model: Model | None
    foundation: Foundation | None
    checks: Sequence[Check] | None = None
    climate: Climate | None = None

    @property
    def structure(self) -> tuple[Model, Foundation]:
        assert self.model and self.foundation
        return self.model, self.foundation


class CaseSolver(Protocol):
    def solve(self, motion: Motion, checkpoint: Callable[[], None], detailed: bool = False) -> Outcome:
        """`checkpoint` must be called many times a second; it stops the case by raising."""


@dataclass(frozen=True)
class Unshaken:
    """The solver of a case that has no record."""

    work: Callable[[Callable[[], None]], Outcome]

    def solve(self, motion: Motion, checkpoint: Callable[[], None], detailed: bool = False) -> Outcome:
        return self.work(checkpoint)


def dynamic_faults(
    models: Sequence[Model], *, needs_storeys: bool = True, needs_masses: bool = True
) -> Iterator[Fault]:
    """What only an analysis that moves the masses would miss."""
    for index, model in enumerate(models):
        yield from (fault.under("models", index) for fault in model.dynamic_faults(needs_storeys, needs_masses))


def model_warnings(models: Sequence[Model]) -> Iterator[str]:
    """For the analyses that let a model stand under gravity and sway."""
    return (f"model {model.name}: {warning}" for model in models for warning in model.warnings())


class Analysis(Spec):
    """A subclass holds the `analysis` block of a job."""

    uses_structures: ClassVar[bool] = True
    uses_records: ClassVar[bool] = False
    uses_climates: ClassVar[bool] = False  # in place of records
    takes_checks: ClassVar[bool] = False
    has_one_response: ClassVar[bool] = True  # in each case, which can then be animated
    tables: ClassVar[Mapping[str, Columns]]  # beside the keys, and in `cases` beside the status and message
    frame_tables: ClassVar[Sequence[str]] = ()  # those of `tables` that only a model with members fills
    demands: ClassVar[Mapping[str, Demand]] = {}
    demand_table: ClassVar[str] = "summary"
    profiles: ClassVar[Mapping[str, Profile]] = {}
    suite_tables: ClassVar[Mapping[str, SuiteTable]] = {}
    pictures: ClassVar[Sequence[Picture]] = ()

    @abstractmethod
    def table_names(self, models: Sequence[Model]) -> list[str]:
        """In the workbook's order: of `tables`, `profiles`, `suite_tables`, `demand_table`, `comparison`, `ratios`."""

    def filled_tables(self, models: Sequence[Model]) -> list[str]:
        framed = any(model.member_count() for model in models)
        empty = ["checks"] if concrete_warnings.has_tested_concrete(models) else ["checks", "member_failures"]
        names = (name for name in self.tables if name not in empty and (framed or name not in self.frame_tables))
        return [name for name in names if spring_tables.is_filled(name, models)]

    def scale_entries(self) -> Sequence[float]:
        return ()

    def animation_faults(self) -> Iterator[Fault]:
        if not (self.uses_structures and self.has_one_response):
            yield Fault(("animation",), "is not made for this analysis, whose case is not one structure's response")

    def ground_acceleration_g(self) -> float | None:
        """The level of shaking, if it has a spectrum that says so."""
        return None

    def foundation_faults(self, foundation: Foundation, models: Sequence[Model]) -> Iterator[Fault]:
        """Their paths start from the foundation."""
        if foundation.follows_shaking and not self.uses_records and self.ground_acceleration_g() is None:
            yield Fault(
                ("soil", "modulus_reduction", "pga_g"),
                "is missing, and this analysis has no record or spectrum to take the level of shaking from",
            )

    def wants_detail(self, labels: Mapping[str, Cell]) -> bool:
        """Whether the case with these keys is to keep more than the others."""
        return False

    def case_faults(self, axes: Mapping[str, Sequence[Cell]]) -> Iterator[Fault]:
        """Of what names cases. `axes` holds the values of each key."""
        return iter(())

    def faults(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[Fault]:
        """Their paths start from this block, or from the job if they start with `records` or `models`."""
        return iter(())

    def warnings(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[str]:
        return iter(())

    def suite_size(self, listed: int) -> int:
        """How many of the listed records it takes."""
        return listed

    def chosen_records(
        self, models: Sequence[Model], foundations: Sequence[Foundation], records: Sequence[SuiteRecord]
    ) -> Chosen | None:
        """None if it takes them all. Raises FaultError."""
        return None

    @classmethod
    def varied_quantities(cls) -> Mapping[str, Demand]:
        """The columns of `cases` whose sensitivity to varied fields is found."""
        return cls.demands

    def scales_by_model(self) -> bool:
        """Whether a record's factor depends on the model that it shakes."""
        return False

    def plan_suite(
        self, models: Sequence[Model], foundations: Sequence[Foundation], records: Sequence[SuiteRecord]
    ) -> SuitePlan:
        """Whatever needs all the records together, as the job is planned. Raises FaultError."""
        return SuitePlan()

    def over_the_suite(self, table: str, cases: Mapping[str, Sequence[Solved | None]]) -> Iterator[Mapping[str, Cell]]:
        """The rows of one of `suite_tables`. `cases` is by foundation and record, with None for no result."""
        return iter(())

    @abstractmethod
    def seconds_per_case(self, model: Model | None, records: Sequence[SuiteRecord]) -> float:
        """A rough mean, used until cases have been timed."""

    @abstractmethod
    def prepare(self, subject: Subject) -> CaseSolver:
        """Do once what the cases of one subject share. Raises CaseError."""

    @classmethod
    def key_columns(cls) -> Columns:
        """The columns that tell its cases apart."""
        return CLIMATE_KEYS if cls.uses_climates else KEYS


class RecordAnalysis(Analysis):
    scales: list[Factor] = Field([1.0], min_length=1, max_length=100_000, description="Times each record's own")

    uses_records: ClassVar[bool] = True

    def scale_entries(self) -> Sequence[float]:
        return self.scales


class StructuralAnalysis(Analysis):
    """One case for each model on each foundation."""

    def table_names(self, models: Sequence[Model]) -> list[str]:
        return ["comparison", *self.filled_tables(models)]

    def seconds_per_case(self, model: Model | None, records: Sequence[SuiteRecord]) -> float:
        assert model
        return 5e-3 + 3e-3 * model.member_count()

    def prepare(self, subject: Subject) -> CaseSolver:
        return Unshaken(partial(self.solve, *self._shaken(subject)))

    def _shaken(self, subject: Subject) -> tuple[Model, Foundation]:
        model, foundation = subject.structure
        return model, foundation.shaken(self.ground_acceleration_g())

    @abstractmethod
    def solve(self, model: Model, foundation: Foundation, checkpoint: Callable[[], None]) -> Outcome: ...


class CheckedAnalysis(StructuralAnalysis):
    takes_checks: ClassVar[bool] = True

    def prepare(self, subject: Subject) -> CaseSolver:
        return Unshaken(partial(self.solve, *self._shaken(subject), checks=subject.checks))

    @abstractmethod
    def solve(
        self,
        model: Model,
        foundation: Foundation,
        checkpoint: Callable[[], None],
        checks: Sequence[Check] | None = None,
    ) -> Outcome: ...
