"""`ida`: each record scaled up until the model reaches each limit state, and collapses."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from dynamics.analyses import ida_statistics, model_limits
from dynamics.analyses.definition import Analysis, CaseSolver, Solved, SuiteTable
from dynamics.analyses.pictures import Layer, Picture
from dynamics.analyses.time_history import Shaking, TimeHistory
from dynamics.foundations.schema import Foundation
from dynamics.ground_motion.suite import SuiteRecord
from dynamics.ground_motion.targets import InG
from dynamics.models import Model
from dynamics.models.frame.model import Framed
from dynamics.results import Cell, Columns
from dynamics.schema import NUMERIC, Fault, Name

COLLAPSE = "collapse"
_RUNS_PER_LIMIT = 8
Drift = Annotated[float, Field(ge=1e-6, le=1), NUMERIC]
Rate = Annotated[float, Field(ge=1e-20, le=1000), NUMERIC]
Intensity = Annotated[float, Field(ge=1e-6, le=100), NUMERIC]
_OF_A_RUN = (
    *("peak_worst_drift_ratio", "peak_worst_net_drift_ratio"),
    *("scale_factor", "peak_drift_ratio", "peak_drift_ratio_y", "peak_net_drift_ratio", "residual_drift_ratio"),
    *("peak_roof_displacement_m", "peak_base_shear_kN", "peak_floor_acceleration_m_s2", "peak_chord_rotation_rad"),
    *("peak_footing_rotation_rad", "peak_uplift_m", "settlement_m", "dt_s"),
)


def _can_yield(model: Model) -> bool:
    return model.can_yield() if isinstance(model, Framed) else any(storey.yield_shear for storey in model.storeys)


class Ida(Shaking, Analysis):
    type: Literal["ida"]
    limit_states: dict[Name, Drift] = Field({}, max_length=20, description="Worst drift ratios; collapse is always one")
    net_of_tilt: bool = Field(False, description="Limit states other than collapse go by the drift net of tilt")
    stripes: list[InG] = Field([], max_length=200, description="Intensities in g, in place of the search")
    max_sa_g: Intensity = Field(10.0, description="Where the search gives up, and the record is censored")
    tolerance: Annotated[float, Field(ge=0.001, le=0.25), NUMERIC] = Field(0.02, description="On each capacity")
    failure_is_collapse: bool = Field(False, description="Count a run that finds no equilibrium as a collapse")
    confidence: Annotated[float, Field(ge=0.5, le=0.999), NUMERIC] = Field(0.95, description="Of the intervals")
    hazard: list[tuple[Intensity, Rate]] = Field(
        [], max_length=1000, description="[Sa in g at the fixed-base first period, how often a year it is exceeded]"
    )

    uses_records: ClassVar[bool] = True
    tables: ClassVar[Mapping[str, Columns]] = {
        "capacities": {
            "limit_state": "Its name",
            "drift_ratio": "Its limit",
            "sa_g": "The lowest intensity that reaches it; empty if it is censored",
            "censored": "yes if no run reached it: the capacity is then only known to lie above sa_below_g",
            "sa_below_g": "The highest run under the capacity",
            "sa_above_g": "The lowest run that reached the limit",
            "note": "Why it is censored, or that it rests on a run without equilibrium",
        },
        "points": {
            "sa_g": "5 % pseudo-acceleration at the fixed-base first period; in two directions, the geometric mean",
            "run": "In the order of the search",
            "status": "ok, collapsed or not_converged",
            "drift_ratio": "What the limit states are measured by: the peak on the worst line, in either direction",
            **{name: TimeHistory.tables["cases"][name] for name in _OF_A_RUN},
            "message": "What happened, or what to check",
        },
        "cases": {
            "period_1_s": TimeHistory.tables["cases"]["period_1_s"],
            "intensity_period_s": "The fixed-base first period",
            "record_sa_g": "The record's intensity before it is scaled",
            "collapse_sa_g": "Empty if it is censored",
            "runs": "Time histories solved",
            "failed_runs": "Those that found no equilibrium",
        },
    }
    suite_tables: ClassVar[Mapping[str, SuiteTable]] = ida_statistics.TABLES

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

    def limits(self) -> dict[str, float]:
        """Lowest first. A limit state that is named collapse takes the place of collapse_drift."""
        others = sorted((item for item in self.limit_states.items() if item[0] != COLLAPSE), key=lambda item: item[1])
        return dict(others) | {COLLAPSE: self.limit_states.get(COLLAPSE, self.collapse_drift)}

    def of_a_run(self) -> TimeHistory:
        shared = {name: getattr(self, name) for name in Shaking.model_fields}
        return TimeHistory(type="time_history", **shared | {"collapse_drift": self.limits()[COLLAPSE]})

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

    def warnings(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[str]:
        yield from self.of_a_run().shaking_warnings(models, records)
        yield from model_limits.unrated_shear(models, "rate it by a time history with damage at each capacity")
        for model in (model for model in models if not _can_yield(model)):
            yield f"model {model.name}: nothing in it can yield, so its capacities say nothing of its strength"
        if scaled := [record.name for record in records if abs(record.scale) != 1]:
            yield f"ida finds its own factors, so only the sign of a record's scale counts, as for {scaled[0]}"
        if self.hazard and len(models) > 1:
            yield "one hazard curve serves every model, but it holds only for one first period"

    def seconds_per_case(self, model: Model | None, records: Sequence[SuiteRecord]) -> float:
        runs = len(self.stripes) or _RUNS_PER_LIMIT * len(self.limits())
        return runs * self.of_a_run().seconds_per_case(model, records)

    def prepare(self, model: Model | None, foundation: Foundation | None) -> CaseSolver:
        from dynamics.analyses.ida_solver import IdaSolver  # reading a job, as the API does, needs no compiler

        assert model and foundation
        return IdaSolver(self, model, foundation)

    def over_the_suite(self, table: str, cases: Mapping[str, Sequence[Solved | None]]) -> Iterator[Mapping[str, Cell]]:
        return ida_statistics.MAKERS[table](self, cases)
