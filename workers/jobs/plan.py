"""A job joined with its records: everything that defines its cases."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

from dynamics.analyses.shared.definition import CaseSolver, Subject
from dynamics.checks import AnyCheck
from dynamics.foundations.schema import Foundation
from dynamics.ground_motion import selection
from dynamics.ground_motion.suite import PlanTable
from dynamics.models import Model
from dynamics.results import Cell, rounded
from dynamics.schema import Fault, FaultError, Spec
from dynamics.solver.motion import Motion
from dynamics.wind.climate import Climate
from workers.findings.of_jobs import thinned
from workers.jobs.checking import check_faults, check_warnings
from workers.jobs.climate_table import climate_table
from workers.jobs.footing_sizes import footing_sizes
from workers.jobs.grid import Grid
from workers.jobs.model_table import model_figures, model_table
from workers.jobs.record_plan import Loader, PlannedRecord, RecordPlan, Upload, joined, plan_records
from workers.jobs.schema import MAX_CASES, Job
from workers.jobs.slips import slip_warnings
from workers.jobs.validation import InvalidJobError, faults_as_written
from workers.jobs.variant_table import variant_table
from workers.version import SOLVER_VERSION

_MOST_WARNINGS = 100


@dataclass(frozen=True)
class Case:
    structure: tuple[int, int]  # places among the plan's models and foundations
    motions: list[str]  # digests; none if the analysis needs no record
    scale: float  # the record's factor times the entry of scales
    detailed: bool = False
    climate: int | None = None
    vertical: bool = False  # the last of its motions is z

    def motion(self, load: Loader) -> Motion | None:
        """Before it is scaled. None if a component has been deleted."""
        return joined(load, self.motions, vertical=self.vertical)


def _fingerprint(spec: Spec | None, *without: str) -> str:
    return hashlib.sha256(spec.model_dump_json(exclude=set(without)).encode()).hexdigest() if spec else ""


@dataclass(frozen=True)
class Plan:
    """An axis that the analysis does not use has the one entry None."""

    job: Job
    records: list[PlannedRecord]
    factors: list[list[float]] | None = None  # by model and record, in place of the records' own scales

    @cached_property
    def models(self) -> list[Model | None]:
        return [*self.job.models] if self.job.analysis.uses_structures else [None]

    @cached_property
    def foundations(self) -> list[Foundation | None]:
        return [*self.job.foundation_cases] if self.job.analysis.uses_structures else [None]

    @cached_property
    def climates(self) -> list[Climate]:
        """They take the records' axis."""
        return self.job.climates if self.job.analysis.uses_climates else []

    @cached_property
    def grid(self) -> Grid:
        return Grid(
            {
                "model": [model.name if model else None for model in self.models],
                "foundation": [foundation.name if foundation else None for foundation in self.foundations],
                "record": [each.name for each in self.climates or self.records] or [None],
                "scale": [*self.job.analysis.scale_entries()] or [None],
            }
        )

    def case(self, index: int) -> Case:
        at = self.grid.position(index)
        structure = at["model"], at["foundation"]
        if not self.records:
            return Case(structure, [], 1.0, climate=at["record"] if self.climates else None)
        record = self.records[at["record"]]
        factor = self.factors[at["model"]][at["record"]] if self.factors else record.scale
        detailed = self.job.analysis.wants_detail({key: labels[at[key]] for key, labels in self.grid.axes.items()})
        scale = factor * (self.job.analysis.scale_entries() or [1])[at["scale"]]
        return Case(structure, record.used, scale, detailed, vertical=record.vertical)

    def solver_of(self, case: Case) -> CaseSolver:
        """It serves every case of the same structure and climate. Raises CaseError."""
        model, foundation = self.models[case.structure[0]], self.foundations[case.structure[1]]
        checks = self._checks_of(model) if self.job.checks else None
        climate = None if case.climate is None else self.climates[case.climate]
        solver = self.job.analysis.prepare(subject := Subject(model, foundation, checks, climate))
        if not self.job.animation:
            return solver
        from dynamics.analyses.animation.animating import Animating  # reading a job needs no compiler

        return Animating(self.job.analysis, subject, solver)

    def _checks_of(self, model: Model | None) -> list[AnyCheck]:
        return [check for check in self.job.checks if model and check.covers(model)]

    def _with_checks(self, model: Model | None) -> str:
        checks = [_fingerprint(check, "models") for check in self._checks_of(model)]
        return _fingerprint(model, "name") + repr(checks) * bool(self.job.checks)

    @cached_property
    def _fingerprints(self) -> tuple[str, list[str], list[str], list[str]]:
        """What only decides a case's scale or detail is left out, since those themselves are in the key."""
        options = _fingerprint(self.job.analysis, "scales", "scaling", "histories")
        options += self.job.models[0].name if self.job.animation else ""  # an animation holds the name
        return (
            options,
            list(map(self._with_checks, self.models)),
            [_fingerprint(each, "name") for each in self.foundations],
            [_fingerprint(each, "name", "archive") for each in self.climates],
        )

    def cache_key(self, case: Case, owner: str) -> bytes:
        """Equal for cases with equal results. Owners share none, or speed would tell what others have run."""
        (options, models, foundations, climates), (model, foundation) = self._fingerprints, case.structure
        parts = (
            SOLVER_VERSION,
            owner,
            options,
            models[model],
            foundations[foundation],
            case.motions if case.climate is None else climates[case.climate],
            case.vertical,
            case.scale,
            case.detailed,
        )
        return hashlib.sha256(repr(parts).encode()).digest()[:20]


@dataclass(frozen=True)
class Draft:
    """A plan, with what is stored beside it."""

    plan: Plan
    processed: Mapping[str, Motion]
    tables: Mapping[str, PlanTable]
    seconds_per_case: float
    warnings: list[str]

    def model_rows(self) -> list[dict[str, Cell]]:
        table = self.tables.get("models")
        return [dict(zip(table.columns, map(rounded, row), strict=True)) for row in table.rows] if table else []


def grid_faults(job: Job, grid: Grid) -> Iterator[Fault]:
    yield from (fault.under("analysis") for fault in job.analysis.case_faults(grid.axes))
    if job.animation:
        yield from job.analysis.animation_faults()
    if job.animation and grid.size > 1:
        yield Fault(("animation",), f"is for a job of one case, and this has {grid.size:,}; choose one on the page")
    if grid.size > MAX_CASES:
        yield Fault((), f"the job has {grid.size:,} cases and the limit is {MAX_CASES:,}; split it")


def _of_the_suite(
    job: Job, uploads: Mapping[str, Upload], load: Loader | None
) -> tuple[RecordPlan, dict[str, PlanTable]]:
    """The records that the analysis takes, and the table of its choice. Raises InvalidJobError and FaultError."""
    analysis, records = job.analysis, plan_records(job, uploads, load)
    faults = [
        fault if fault.path[:1] in (("records",), ("models",)) else fault.under("analysis")
        for fault in analysis.faults(job.models, records.suite)
    ]
    selects = analysis.suite_size(0) > 0
    faults += () if selects else grid_faults(job, Plan(job, records.records).grid)
    if faults := faults or list(check_faults(job)):
        raise InvalidJobError(faults)
    if not (chosen := analysis.chosen_records(job.models, job.foundation_cases, records.suite)):
        return records, {}
    uses = [job.records[at].model_copy(update={"name": records.records[at].name}) for at in chosen.places]
    records = plan_records(job.model_copy(update={"records": uses}), uploads, load)
    records.records = [replace(each, entry=at) for each, at in zip(records.records, chosen.places, strict=True)]
    if faults := list(grid_faults(job, Plan(job, records.records).grid)):
        raise InvalidJobError(faults)
    return records, {"selection": PlanTable(selection.COLUMNS, chosen.rows)}


def plan_job(job: Job, uploads: Mapping[str, Upload], load: Loader | None) -> Draft:
    """Without `load` no record's samples are looked at. Raises InvalidJobError."""
    analysis = job.analysis
    with faults_as_written(job.variants):
        try:
            records, choice = _of_the_suite(job, uploads, load)
            sizes = footing_sizes(job) if analysis.uses_structures else {}
            suite = analysis.plan_suite(job.models, job.foundation_cases, records.suite)
        except FaultError as error:
            raise InvalidJobError([error.fault.under("analysis")]) from None

    plan = Plan(job, records.records, suite.factors)
    figures = model_figures(job.models) if analysis.uses_structures else []
    warnings = [
        *slip_warnings(job, figures),
        *suite.warnings,
        *analysis.warnings(job.models, records.suite),
        *job.warnings(),
        *check_warnings(job),
        *records.warnings,
        *records.scale_warnings(suite.factors, analysis.scale_entries()),
    ]
    if len(warnings) > _MOST_WARNINGS:
        rest = f"and {len(warnings) - _MOST_WARNINGS} more warnings; the table records has those from reading"
        warnings = [*thinned(warnings, _MOST_WARNINGS), rest]
    tables = {
        **choice,
        **suite.tables,
        **variant_table(job),
        **sizes,
        **model_table(job.models, figures),
        **climate_table(plan.climates),
        **({"records": records.table} if records.records else {}),
    }
    seconds = fmean(analysis.seconds_per_case(model, records.suite) for model in plan.models)
    return Draft(plan, records.processed, tables, seconds, warnings)
