"""`pushover`: a pattern of horizontal load, steered by the roof's displacement so that it can pass the peak."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import ClassVar

from dynamics.analyses.pushover import n2_target
from dynamics.analyses.pushover.settings import PushoverSettings
from dynamics.analyses.shared import (
    base_tables,
    checking,
    damage_tables,
    failure_tables,
    infill_limits,
    infill_tables,
    link_limits,
    model_limits,
    readout,
    torsion,
    worst_drift,
)
from dynamics.analyses.shared.definition import (
    CheckedAnalysis,
    Demand,
    Outcome,
    model_warnings,
    side_by_side,
)
from dynamics.analyses.shared.pictures import Layer, Picture, up_the_height
from dynamics.analyses.shared.pushing import CURVE
from dynamics.checks.definition import Check
from dynamics.foundations.schema import Foundation
from dynamics.ground_motion.suite import SuiteRecord
from dynamics.ground_motion.targets import at_the_ground_g
from dynamics.models import Model
from dynamics.results import Columns
from dynamics.schema import Fault


class Pushover(PushoverSettings, CheckedAnalysis):
    tables: ClassVar[Mapping[str, Columns]] = {
        "cases": {
            "period_1_s": "Longest period: initial stiffness, no P-Δ, footings in full contact",
            "peak_base_shear_kN": "The highest point of the curve",
            "roof_drift_at_peak_ratio": "Where it lies",
            "last_roof_drift_ratio": "target_drift, unless the push ended early",
            "last_base_shear_kN": "There",
            **n2_target.COLUMNS,
            "state_roof_drift_ratio": "Of the next columns and the other tables: the target, or else the last step",
            "peak_worst_drift_ratio": worst_drift.MEANING,
            "peak_drift_ratio": "Largest over the storeys, where the floors are read, with the foundation's tilt",
            **torsion.COLUMNS,
            "peak_footing_rotation_rad": "Largest over the footings",
            "peak_uplift_m": "Widest gap between an edge of a rocking footing and the soil",
            **failure_tables.COLUMNS,
            **infill_tables.COLUMNS,
            **base_tables.COLUMNS,
            **damage_tables.COLUMNS,
            **checking.COLUMNS,
        },
        "curve": {
            **CURVE,
            **damage_tables.COLUMNS,
        },
        "storeys": {
            **readout.STOREY,
            "displacement_m": "At state_roof_drift_ratio, as are the others",
            "drift_ratio": "With the foundation's tilt",
            "net_drift_ratio": "Without the tilt",
            "shear_kN": "Restoring force, with P-Δ",
            "worst_drift_ratio": worst_drift.MEANING,
            **worst_drift.LINE,
            **torsion.COLUMNS,
        },
        **readout.PEAK_TABLES,
        **base_tables.TABLES,
        **failure_tables.IN_A_PUSH,
        **infill_tables.TABLES,
        **damage_tables.TABLES,
        **checking.TABLES,
    }
    frame_tables: ClassVar[Sequence[str]] = tuple(readout.PEAK_TABLES)
    demands: ClassVar[Mapping[str, Demand]] = {
        **failure_tables.DEMANDS,
        **damage_tables.DEMANDS,
        "period_1_s": Demand("First period, s"),
        "peak_base_shear_kN": Demand("Peak base shear, kN"),
        "roof_drift_at_peak_ratio": Demand("Roof drift at the peak"),
        "last_base_shear_kN": Demand("Last base shear, kN"),
        **n2_target.DEMANDS,
        **worst_drift.DEMANDS,
        "peak_drift_ratio": Demand("Storey drift ratio"),
        **torsion.DEMANDS,
        "peak_footing_rotation_rad": Demand("Footing rotation, rad"),
        "peak_uplift_m": Demand("Uplift, m"),
        **base_tables.demands(base_tables.COLUMNS),
        **infill_tables.DEMANDS,
        **checking.DEMANDS,
    }

    pictures: ClassVar[Sequence[Picture]] = (
        *checking.PICTURES,
        Picture(
            "Pushover curves",
            "Roof drift ratio, m/m",
            "Base shear, kN",
            [
                Layer("curve", "roof_drift_ratio", "base_shear_kN"),
                Layer("cases", "target_roof_drift_ratio", "target_base_shear_kN", name="target", markers=True),
            ],
        ),
        up_the_height(
            "Drift on the worst line, at the target or the last step", "worst_drift_ratio", worst_drift.LABEL
        ),
        up_the_height("Drift up the height, at the target or the last step", "drift_ratio", "Drift ratio, m/m"),
        *side_by_side(
            demands, "peak_base_shear_kN", "target_roof_displacement_m", "members_past_shear", "members_past_sd"
        ),
    )

    def table_names(self, models: Sequence[Model]) -> list[str]:
        return [name for name in super().table_names(models) if self.damage or name not in damage_tables.TABLES]

    def ground_acceleration_g(self) -> float | None:
        return at_the_ground_g(self.spectrum) if self.spectrum else None

    def faults(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[Fault]:
        yield from self.pushing_faults(models)
        for field in ("spectrum", "accidental_eccentricity") if self.load_case else ():
            if getattr(self, field):
                yield Fault((field,), "needs loads that follow the masses; give a pattern in place of load_case")
        yield from damage_tables.faults(self.damage, models)

    def warnings(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[str]:
        yield from model_warnings(models)
        yield from self.eccentricity_warnings(models)
        yield from model_limits.gross_concrete(models, linear=False)
        yield from damage_tables.warnings(self.damage, models)
        yield from model_limits.without_p_delta(models)
        yield from model_limits.coarse_members(models)
        yield from model_limits.partly_corotational(models)
        yield from model_limits.skewed_plans(models)
        yield from link_limits.without_motion(models)
        yield from infill_limits.with_a_table(models)
        yield from model_limits.one_direction(models, self.axis, "push it that way too, and in both senses")

    def seconds_per_case(self, model: Model | None, records: Sequence[SuiteRecord]) -> float:
        assert model
        one = super().seconds_per_case(model, records) + self.steps * (2e-4 + 3 * model.seconds_per_step())
        return one * self.runs_per_case(model, both_directions=False)

    def solve(
        self,
        model: Model,
        foundation: Foundation,
        checkpoint: Callable[[], None],
        checks: Sequence[Check] | None = None,
    ) -> Outcome:
        from dynamics.analyses.pushover import solver  # reading a job, as the API does, needs no compiler

        return solver.solve(self, model, foundation, checkpoint, checks)
