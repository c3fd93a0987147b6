"""`ida`: each record scaled up until the model reaches each limit state, and collapses."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import ClassVar

from dynamics.analyses.ida import suite_statistics
from dynamics.analyses.ida.settings import COLLAPSE, IdaSettings
from dynamics.analyses.ida.tables import TABLES
from dynamics.analyses.shared import concrete_warnings, infill_limits
from dynamics.analyses.shared.definition import Analysis, CaseSolver, Demand, Solved, Subject, SuiteTable
from dynamics.analyses.shared.pictures import Layer, Picture
from dynamics.foundations.schema import Foundation
from dynamics.ground_motion.suite import SuiteRecord
from dynamics.models import Model
from dynamics.results import Cell, Columns
from dynamics.schema import Fault

_RUNS_PER_LIMIT = 8


class Ida(IdaSettings, Analysis):
    uses_records: ClassVar[bool] = True
    has_one_response: ClassVar[bool] = False
    tables: ClassVar[Mapping[str, Columns]] = TABLES
    suite_tables: ClassVar[Mapping[str, SuiteTable]] = suite_statistics.TABLES

    pictures: ClassVar[Sequence[Picture]] = (
        Picture(
            "Median capacity",
            "Foundation",
            "Sa(T1), g",
            [Layer("fragility", "foundation", "median_sa_g", ("limit_state",))],
            bars=True,
        ),
        Picture(
            "Median incremental curves",
            "Peak drift ratio, m/m",
            "Sa(T1), g",
            [Layer("curves", "drift_ratio", "median_sa_g")],
        ),
        Picture(
            "Fragility",
            "Sa(T1), g",
            "Probability of reaching it",
            [Layer("fragility_curves", "sa_g", "probability")],
            one_for_each="limit_state",
        ),
        Picture(
            "Each record",
            "Peak drift ratio, m/m",
            "Sa(T1), g",
            [Layer("points", "drift_ratio", "sa_g", ("record",), faint=True)],
            one_for_each="foundation",
        ),
    )

    def table_names(self, models: Sequence[Model]) -> list[str]:
        return [*self.suite_tables, *self.tables]

    def faults(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[Fault]:
        yield from self.of_a_run().faults(models, records)
        collapse = self.limits()[COLLAPSE]
        if "collapse_drift" in self.model_fields_set and collapse != self.collapse_drift:
            yield Fault(("limit_states", COLLAPSE), "differs from collapse_drift; give only one of them")
        for name, limit in self.limit_states.items():
            if limit > collapse:
                yield Fault(("limit_states", name), f"lies past collapse at {collapse:g}; it is a ratio: 0.03 is 3 %")
        if len(set(self.stripes)) < len(self.stripes):
            yield Fault(("stripes",), "lists an intensity twice; each must differ")
        if len(self.hazard) == 1 or any(a[0] >= b[0] or a[1] <= b[1] for a, b in pairwise(self.hazard)):
            yield Fault(
                ("hazard",), "needs two or more points [Sa in g, rate a year], with Sa rising and the rate falling"
            )

    def foundation_faults(self, foundation: Foundation, models: Sequence[Model]) -> Iterator[Fault]:
        return self.of_a_run().foundation_faults(foundation, models)

    def warnings(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[str]:
        yield from self.of_a_run().shaking_warnings(models, records)
        yield from concrete_warnings.beyond_the_tests(models)
        yield from concrete_warnings.unrated(models, "rate it by a time history with damage at each capacity")
        yield from infill_limits.without_a_table(models, linear=False)
        for model in (model for model in models if not model.can_yield()):
            yield f"model {model.name}: nothing in it can yield, so its capacities say nothing of its strength"
        if scaled := [record.name for record in records if abs(record.scale) != 1]:
            yield f"ida finds its own factors, so only the sign of a record's scale counts, as for {scaled[0]}"
        if self.hazard and len(models) > 1:
            yield "one hazard curve serves every model, but it holds only for one first period"

    def seconds_per_case(self, model: Model | None, records: Sequence[SuiteRecord]) -> float:
        runs = len(self.stripes) or _RUNS_PER_LIMIT * len(self.limits())
        return runs * self.of_a_run().seconds_per_case(model, records)

    def prepare(self, subject: Subject) -> CaseSolver:
        from dynamics.analyses.ida.solver import IdaSolver  # reading a job, as the API does, needs no compiler

        return IdaSolver(self, *subject.structure)

    @classmethod
    def varied_quantities(cls) -> Mapping[str, Demand]:
        return {"collapse_sa_g": Demand("Intensity at collapse, g")}

    def scales_by_model(self) -> bool:
        return True

    def over_the_suite(self, table: str, cases: Mapping[str, Sequence[Solved | None]]) -> Iterator[Mapping[str, Cell]]:
        return suite_statistics.MAKERS[table](self, cases)
