"""`response_spectrum`: modal combination or the lateral force method, under a code's spectrum or a table."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import ClassVar

from dynamics.analyses.modal.analysis import MODES
from dynamics.analyses.response_spectrum import isolated
from dynamics.analyses.response_spectrum.asce7_rules import Asce7Design
from dynamics.analyses.response_spectrum.settings import ResponseSpectrumSettings
from dynamics.analyses.response_spectrum.solver import DAMPING, SpectrumCase
from dynamics.analyses.shared import (
    base_tables,
    bearing_table,
    checking,
    infill_limits,
    link_limits,
    model_limits,
    readout,
    states,
    torsion,
)
from dynamics.analyses.shared.definition import CheckedAnalysis, Demand, Outcome, dynamic_faults, side_by_side
from dynamics.analyses.shared.pictures import Picture
from dynamics.checks.definition import Check
from dynamics.foundations.schema import Foundation
from dynamics.ground_motion.suite import SuiteRecord
from dynamics.ground_motion.targets import at_the_ground_g
from dynamics.models import Model
from dynamics.results import Columns
from dynamics.schema import Fault

_BY_DIRECTION = {
    "period_1_s": "Of the mode that moves most mass along x",
    "sa_g": "The spectrum at that period, with the behaviour factor; Cs for the lateral forces of ASCE 7",
    "mass_t": "Above the foundation",
    "cumulative_mass_ratio": "The share of all moving mass in the modes combined",
    "design_period_s": "The period of ASCE 7 12.8.2, which is at most Cu·Ta",
    "force_scale_factor": "That lifts the modal forces to the base shear of ASCE 7 12.8",
}


class ResponseSpectrum(ResponseSpectrumSettings, CheckedAnalysis):
    tables: ClassVar[Mapping[str, Columns]] = {
        "cases": _BY_DIRECTION
        | readout.also_along_y(_BY_DIRECTION)
        | states.PEAKS
        | torsion.COLUMNS
        | bearing_table.CASES
        | checking.COLUMNS
        | base_tables.OF_DEVICES
        | isolated.COLUMNS,
        "modes": {**MODES, "sa_g": "The spectrum at its period, with the behaviour factor"},
        **states.TABLES | {"storeys": states.TABLES["storeys"] | torsion.COLUMNS},
        "bearing": bearing_table.COLUMNS,
        **base_tables.TABLES,
        **checking.TABLES,
    }
    frame_tables: ClassVar[Sequence[str]] = states.FRAME_TABLES
    demands: ClassVar[Mapping[str, Demand]] = {
        "period_1_s": Demand("Period, s"),
        "period_1_y_s": Demand("Period along y, s"),
        **states.DEMANDS,
        **torsion.DEMANDS,
        **bearing_table.DEMANDS,
        **base_tables.demands(base_tables.OF_DEVICES),
        **checking.DEMANDS,
    }

    pictures: ClassVar[Sequence[Picture]] = (
        *checking.PICTURES,
        *side_by_side(
            demands,
            "period_1_s",
            "peak_base_shear_kN",
            "peak_worst_drift_ratio",
            "peak_drift_ratio",
            "least_safety_factor",
        ),
        *states.PICTURES,
    )

    def ground_acceleration_g(self) -> float | None:
        return at_the_ground_g(self.spectrum)

    def faults(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[Fault]:
        yield from dynamic_faults(models)
        for name in Asce7Design.model_fields if self.spectrum.type != "asce7" else ():
            if getattr(self, name):
                yield Fault((name,), "is a rule of ASCE 7, so it needs a spectrum of type asce7; leave it out")
        if self.structural_system and self.approximate_period:
            yield Fault(("approximate_period",), "takes the place of structural_system; give only one of them")
        if self.deflection_factor and not self.behaviour_factor:
            yield Fault(("deflection_factor",), "undoes the reduction by R; give R as behaviour_factor")

    def warnings(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[str]:
        yield from self.eccentricity_warnings(models)
        if any(model.damping.ratio != DAMPING or model.damping.coefficients for model in models):
            yield "the spectrum is at 5 % damping, whatever the models' damping"
        yield from model_limits.gross_concrete(models, linear=True)
        yield from model_limits.one_way_members(models)
        yield from model_limits.skewed_plans(models)
        yield from link_limits.linear(models)
        yield from infill_limits.without_a_table(models, linear=True)
        if self.spectrum.type == "table" and (self.behaviour_factor or 1) > 1:
            yield (
                "the whole table is divided by behaviour_factor, which the codes do not allow at short periods "
                "nor under their floor; give the design spectrum's points, or the code's own type"
            )
        if self.spectrum.type == "asce7" and self.behaviour_factor:
            yield from self.absent_inputs(self.spectrum)

    def seconds_per_case(self, model: Model | None, records: Sequence[SuiteRecord]) -> float:
        assert model
        return super().seconds_per_case(model, records) * self.runs_per_case(model, both_directions=True)

    def solve(
        self,
        model: Model,
        foundation: Foundation,
        checkpoint: Callable[[], None],
        checks: Sequence[Check] | None = None,
    ) -> Outcome:
        return SpectrumCase(self, model, foundation, checkpoint).solve(checks)
