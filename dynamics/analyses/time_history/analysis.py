"""`time_history`: the nonlinear response of a model to a record."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from statistics import fmean, median
from typing import TYPE_CHECKING, ClassVar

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
from dynamics.analyses.shared.definition import Demand, Profile, RecordAnalysis, Subject, dynamic_faults, model_warnings
from dynamics.analyses.shared.pictures import Layer, Picture, bars, by_model, medians, up_the_height
from dynamics.analyses.time_history import detail_fatigue
from dynamics.analyses.time_history import histories as history
from dynamics.analyses.time_history.settings import TimeHistorySettings
from dynamics.analyses.time_history.step_choice import MAX_STEPS
from dynamics.analyses.time_history.tables import TABLES
from dynamics.concerns import some_of
from dynamics.foundations.schema import Foundation
from dynamics.ground_motion.scaling import ToSpectrum
from dynamics.ground_motion.selection import Chosen
from dynamics.ground_motion.suite import SuitePlan, SuiteRecord
from dynamics.models import Model
from dynamics.results import Cell, Columns
from dynamics.schema import Fault, FaultError

if TYPE_CHECKING:
    from dynamics.analyses.time_history.softening_soil import OnSofteningSoil
    from dynamics.analyses.time_history.solver import TimeHistorySolver

_HEADLINES = {
    "members_past_shear": "Members past their shear capacity",
    "joints_past_shear": "Joints past their shear capacity",
    "peak_worst_drift_ratio": worst_drift.LABEL,
    "peak_drift_ratio": "Drift ratio, m/m",
    "peak_drift_ratio_y": "Drift ratio along y, m/m",
    "peak_net_drift_ratio": "Drift net of tilt, m/m",
    "peak_base_shear_kN": "Base shear, kN",
    "peak_base_shear_y_kN": "Base shear along y, kN",
    "settlement_m": "Settlement, m",
    "peak_isolator_displacement_m": "Isolator displacement, m",
    "peak_sliding_m": "Sliding, m",
    "members_past_sd": "Members past significant damage",
}
_HISTORIES = (
    ("Ground acceleration", "Acceleration, m/s²", "ground_acceleration_m_s2"),
    ("Roof displacement", "Displacement, m", "roof_displacement_m"),
    ("Base shear", "Shear, kN", "base_shear_kN"),
    ("Ground acceleration along y", "Acceleration, m/s²", "ground_acceleration_y_m_s2"),
    ("Roof displacement along y", "Displacement, m", "roof_displacement_y_m"),
    ("Base shear along y", "Shear, kN", "base_shear_y_kN"),
)
_PROFILES = (
    ("Peak drift on the worst line, median", "peak_worst_drift_ratio", worst_drift.LABEL),
    ("Peak drift up the height, median", "peak_drift_ratio", "Drift ratio, m/m"),
    ("Peak drift along y, median", "peak_drift_ratio_y", "Drift ratio, m/m"),
    ("Peak floor acceleration, median", "peak_floor_acceleration_m_s2", "Acceleration, m/s²"),
    ("Peak floor acceleration along y, median", "peak_floor_acceleration_y_m_s2", "Acceleration, m/s²"),
)


class TimeHistory(TimeHistorySettings, RecordAnalysis):
    takes_checks: ClassVar[bool] = True
    tables: ClassVar[Mapping[str, Columns]] = TABLES
    profiles: ClassVar[Mapping[str, Profile]] = {"damage_summary": damage_tables.PROFILE}
    frame_tables: ClassVar[Sequence[str]] = tuple(readout.PEAK_TABLES)
    demands: ClassVar[Mapping[str, Demand]] = {
        **failure_tables.DEMANDS,
        **damage_tables.DEMANDS,
        **worst_drift.DEMANDS,
        "peak_worst_net_drift_ratio": Demand("Worst drift ratio net of tilt"),
        "peak_roof_displacement_m": Demand("Roof displacement, m", grows_to_collapse=True),
        "peak_drift_ratio": Demand("Drift ratio", grows_to_collapse=True),
        "peak_net_drift_ratio": Demand("Drift ratio net of tilt"),
        "residual_drift_ratio": Demand("Residual drift ratio", grows_to_collapse=True),
        "peak_ductility": Demand("Ductility"),
        "peak_floor_acceleration_m_s2": Demand("Floor acceleration, m/s²"),
        "peak_base_shear_kN": Demand("Base shear, kN"),
        "peak_overturning_moment_kNm": Demand("Overturning moment, kN·m"),
        "peak_footing_rotation_rad": Demand("Footing rotation, rad"),
        "peak_uplift_m": Demand("Uplift, m"),
        "settlement_m": Demand("Settlement, m"),
        **base_tables.demands(TABLES["cases"]),
        "peak_chord_rotation_rad": Demand("Chord rotation, rad"),
        "peak_roof_displacement_y_m": Demand("Roof displacement along y, m", grows_to_collapse=True),
        "peak_drift_ratio_y": Demand("Drift ratio along y", grows_to_collapse=True),
        "peak_base_shear_y_kN": Demand("Base shear along y, kN"),
        **torsion.DEMANDS,
        **infill_tables.DEMANDS,
        "fatigue_damage": Demand("Fatigue damage"),
        **checking.DEMANDS,
    }

    pictures: ClassVar[Sequence[Picture]] = (
        *checking.PICTURES,
        *(medians(name, label) for name, label in _HEADLINES.items()),
        bars("summary", "collapsed", "Records that collapsed it", {"quantity": "peak_drift_ratio"}),
        *(
            by_model("summary", "median", _HEADLINES[name], {"quantity": name}, ", median")
            for name in ("peak_worst_drift_ratio", "peak_base_shear_kN", "peak_base_shear_y_kN")
        ),
        *(up_the_height(*each, median, dots=True) for each in _PROFILES),
        Picture(
            "The scaled suite against the target",
            "Period, s",
            "Pseudo-acceleration, g",
            [
                Layer("scaling_spectra", "period_s", f"{name}_g", (), name=name, faint=name.endswith("est"))
                for name in ("mean", "target", "lowest", "highest")
            ],
        ),
        *(
            Picture(
                title, "Time, s", label, [Layer("histories", "time_s", column, ("foundation", "record"), faint=True)]
            )
            for title, label, column in _HISTORIES
        ),
        Picture(
            "The footing's loop",
            "Rotation, rad",
            "Moment, kN·m",
            [Layer("footing_histories", "rotation_rad", "moment_kNm", ("foundation", "record"), faint=True)],
            one_for_each="node",
        ),
        Picture(
            "The link's loop",
            "Deformation, m",
            "Force, kN",
            [Layer("link_histories", "deformation_m", "force_kN", ("foundation", "record", "direction"), faint=True)],
            one_for_each="link",
        ),
        Picture(
            "The isolator's loop",
            "Displacement, m",
            "Shear, kN",
            [Layer("isolator_histories", "displacement_m", "shear_kN", ("foundation", "record"), faint=True)],
            one_for_each="node",
        ),
        Picture(
            "The damper's loop",
            "Stroke, m",
            "Force, kN",
            [Layer("damper_histories", "stroke_m", "force_kN", ("foundation", "record"), faint=True)],
            one_for_each="damper",
        ),
    )

    def table_names(self, models: Sequence[Model]) -> list[str]:
        unasked = [
            *(() if self.histories else history.TABLES),
            *(() if self.damage else (*damage_tables.TABLES, *self.profiles)),
        ]
        unasked += () if any(map(detail_fatigue.details_of, models)) else detail_fatigue.TABLES
        names = "comparison", "summary", *self.profiles, *self.filled_tables(models), "ratios"
        return [name for name in names if name not in unasked]

    def wants_detail(self, labels: Mapping[str, Cell]) -> bool:
        return any(choice.matches(labels) for choice in self.histories)

    def case_faults(self, axes: Mapping[str, Sequence[Cell]]) -> Iterator[Fault]:
        for index, choice in enumerate(self.histories):
            yield from (fault.under("histories", index) for fault in choice.faults(axes))
        if sum(choice.count(axes) for choice in self.histories) > history.MAX_CASES:
            yield Fault(
                ("histories",), f"choose more than {history.MAX_CASES} cases; name a record, a scale or a model"
            )

    def _steps(self, record: SuiteRecord) -> float:
        return self.duration(record.npts, record.dt) / (self.dt or record.dt)

    def faults(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[Fault]:
        if len(set(self.scales)) < len(self.scales):
            yield Fault(("scales",), "lists a scale twice; each must differ")
        yield from dynamic_faults(models)
        yield from damage_tables.faults(self.damage, models)
        plane = [model.name for model in models if not model.in_space()]
        for index, record in enumerate(records):
            if plane and record.two_directions and not record.rotated:
                yield Fault(
                    ("records", index),
                    f"has two directions, but the model {plane[0]} has only x; list each component on its own, "
                    "or choose a direction with processing.rotate",
                )
        longest = max(records, key=self._steps, default=None)
        if longest and self._steps(longest) > MAX_STEPS:
            yield Fault(
                ("dt",),
                f"{longest.name} would take {self._steps(longest):,.0f} steps and the limit is {MAX_STEPS:,}; "
                "lengthen dt or shorten free_vibration",
            )

    def warnings(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[str]:
        yield from self.shaking_warnings(models, records)
        yield from infill_limits.with_a_table(models)
        yield from damage_tables.warnings(self.damage, models)

    def shaking_warnings(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[str]:
        yield from model_warnings(models)
        finer = [record.name for record in records if self.dt and self.dt > record.dt * (1 + 1e-6)]
        if finer:
            yield f"dt = {self.dt:g} s is longer than the step of {some_of(finer)}: samples between steps are missed"
        yield from self.eccentricity_warnings(models)
        yield from model_limits.gross_concrete(models, linear=False)
        yield from model_limits.without_p_delta(models)
        yield from model_limits.coarse_members(models)
        yield from model_limits.partly_corotational(models)
        yield from model_limits.skewed_plans(models)
        yield from link_limits.shaken(models)
        if any(record.vertical for record in records):
            yield from model_limits.shaken_vertically(models)
        if not any(record.two_directions for record in records):
            yield from model_limits.one_direction(models, "x", "give records with x and y")
            if (
                self.scaling
                and self.scaling.type == "sa_t1"
                and not self.scaling.period
                and any(each.in_space() for each in models)
            ):
                yield "records are scaled at the first period, whose mode may sway across them; give scaling.period"

    def suite_size(self, listed: int) -> int:
        return self.scaling.suite_size(listed) if isinstance(self.scaling, ToSpectrum) else listed

    def chosen_records(
        self, models: Sequence[Model], foundations: Sequence[Foundation], records: Sequence[SuiteRecord]
    ) -> Chosen | None:
        if not (isinstance(self.scaling, ToSpectrum) and self.scaling.select):
            return None
        try:
            return self.scaling.chosen(models, foundations, records)
        except FaultError as error:
            raise FaultError(error.fault.under("scaling")) from None

    def scales_by_model(self) -> bool:
        return bool(self.scaling and self.scaling.type != "pga" and not self.scaling.period)

    def plan_suite(
        self, models: Sequence[Model], foundations: Sequence[Foundation], records: Sequence[SuiteRecord]
    ) -> SuitePlan:
        try:
            return self.scaling.plan(models, foundations, records, self.scales) if self.scaling else SuitePlan()
        except FaultError as error:
            raise FaultError(error.fault.under("scaling")) from None

    def seconds_per_case(self, model: Model | None, records: Sequence[SuiteRecord]) -> float:
        assert model
        both_directions = any(record.two_directions for record in records)
        runs = (1 if self.dt else 4) * self.runs_per_case(model, both_directions=both_directions)
        return 5e-4 + runs * fmean(map(self._steps, records)) * model.seconds_per_step()

    def foundation_faults(self, foundation: Foundation, models: Sequence[Model]) -> Iterator[Fault]:
        if foundation.can_slip and (names := [each.name for each in models if each.damping.type == "modal"]):
            yield Fault((), f"can slip, which the modal damping of {some_of(names)} would resist; use Rayleigh damping")

    def solver_on(self, foundation: Foundation, subject: Subject) -> "TimeHistorySolver":
        # Imported here so that reading a job, as the API does, needs no compiler.
        from dynamics.analyses.time_history.solver import TimeHistorySolver

        return TimeHistorySolver(self, subject.structure[0], foundation, subject.checks)

    def prepare(self, subject: Subject) -> "TimeHistorySolver | OnSofteningSoil":
        from dynamics.analyses.time_history.softening_soil import OnSofteningSoil

        foundation, solver_on = subject.structure[1], partial(self.solver_on, subject=subject)
        return OnSofteningSoil(foundation, solver_on) if foundation.follows_shaking else solver_on(foundation)
