"""`static`: load cases and their combinations, to first or second order."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from dynamics.analyses.buckling.analysis import buckled, leading_member
from dynamics.analyses.shared import (
    base_tables,
    bearing_table,
    checking,
    concrete_warnings,
    infill_limits,
    link_limits,
    model_limits,
    readout,
    spring_tables,
    states,
)
from dynamics.analyses.shared.combinations import Combining
from dynamics.analyses.shared.definition import CheckedAnalysis, Demand, Outcome, side_by_side
from dynamics.analyses.shared.own_bows import of_chords_alone
from dynamics.analyses.shared.pictures import Picture
from dynamics.analyses.shared.readout import Table
from dynamics.analyses.shared.static_states import Factors, StaticStates
from dynamics.analyses.static.design_states import DesignStates
from dynamics.analyses.static.member_diagrams import bowed_forces, fibre_spans, peak_deflection
from dynamics.checks.checker import Checker
from dynamics.checks.definition import Check
from dynamics.checks.sway import Sway
from dynamics.concerns import Concern, doubt, some_of
from dynamics.elements.signal import Readings
from dynamics.errors import CollapseError, UnstableError
from dynamics.foundations.capacities import PAST_CAPACITY
from dynamics.foundations.schema import Foundation
from dynamics.ground_motion.suite import SuiteRecord
from dynamics.models import Model
from dynamics.models.frame.model import Framed
from dynamics.models.frame.schema import FrameDescription
from dynamics.models.frame.stability import FIRST_ORDER_FROM, axial_forces
from dynamics.models.idealisation import Idealisation
from dynamics.results import Cell, Columns
from dynamics.schema import Fault

_LARGE_ROTATION = 0.1  # rad; the cosine is then out by 0.5 %
_MISSED = 0.9  # of the critical factor, by leaving out the members without p_delta


def _fall(shares: Mapping[str, float]) -> str:
    """`shares` are what it carried of each combination that it does not stand."""
    name, others = min(shares, key=shares.__getitem__), len(shares) - 1
    more = f", and under {others} more" if others else ""
    where = f"{shares[name]:.1%} of the combination {name}{more}"
    return f"it buckles or gives way at {where}; strengthen it, or check the loads"


class Static(Combining, CheckedAnalysis):
    type: Literal["static"]
    second_order: bool = Field(False, description="With the P-Δ and the bow of the members that have p_delta")
    nonlinear: bool = Field(False, description="Let fibres crack, hinges yield and footings lift")

    tables: ClassVar[Mapping[str, Columns]] = {
        "cases": {
            "peak_deflection_m": "Largest vertical movement of a node or along a member, with settlement",
            "peak_node_deflection_m": "The same, of the nodes alone",
            "critical_factor": "The lowest factor on a combination at which it buckles elastically",
            **states.PEAKS,
            **bearing_table.CASES,
            **checking.COLUMNS,
            **base_tables.COLUMNS,
        },
        **states.TABLES,
        "bearing": bearing_table.COLUMNS,
        **base_tables.TABLES,
        **checking.TABLES,
    }
    frame_tables: ClassVar[Sequence[str]] = states.FRAME_TABLES
    demands: ClassVar[Mapping[str, Demand]] = {
        "peak_deflection_m": Demand("Deflection, m"),
        "critical_factor": Demand("Critical load factor"),
        **states.DEMANDS,
        **bearing_table.DEMANDS,
        **base_tables.demands(base_tables.COLUMNS),
        **checking.DEMANDS,
    }

    pictures: ClassVar[Sequence[Picture]] = (
        *checking.PICTURES,
        *side_by_side(demands, "peak_deflection_m", "peak_pressure_kPa", "least_safety_factor"),
        *states.PICTURES,
    )

    def faults(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[Fault]:
        return self.combination_faults(models, self.type)

    def warnings(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[str]:
        for model in (model for model in models if isinstance(model, Framed)):
            if not self.nonlinear and model.can_yield():
                yield f"model {model.name}: its fibres and hinges are taken as elastic; set nonlinear to let them yield"
            yield from (f"model {model.name}: {warning}" for warning in self.combination_warnings(model))
            if model.frame.large_displacements and not self.second_order:
                yield f"model {model.name}: its large_displacements are taken as small; set second_order"
        yield from link_limits.without_motion(models) if self.nonlinear else link_limits.linear(models)
        yield from link_limits.upright_links(models)
        yield from concrete_warnings.taken_as_plain(models) if self.nonlinear else ()
        yield from infill_limits.without_a_table(models, linear=not self.nonlinear)
        yield from model_limits.coarse_members(models) if self.nonlinear else ()
        yield from model_limits.partly_corotational(models) if self.second_order else ()

    def seconds_per_case(self, model: Model | None, records: Sequence[SuiteRecord]) -> float:
        assert isinstance(model, Framed)
        return super().seconds_per_case(model, records) * (1 + len(self.combinations_of(model)))

    def stand(self, solver: StaticStates, factors: Factors) -> tuple[Idealisation, Readings]:
        """Raises UnstableError."""
        if self.nonlinear or (self.second_order and solver.has_large_displacements):
            return solver.stepped(factors, second_order=self.second_order, elastic=not self.nonlinear)
        return solver.frame, solver.second_order(factors) if self.second_order else solver.first_order(factors)

    def _of_stability(
        self, frame: FrameDescription, solver: StaticStates, combinations: Mapping[str, Factors], *, is_checked: bool
    ) -> tuple[float | None, list[Concern]]:
        """The lowest critical factor. `is_checked` says that a check adds the second-order effects."""
        stability = solver.stability
        axial = {name: axial_forces(solver.first_order(factors)) for name, factors in combinations.items()}
        name, modes = min(
            ((name, solver.modes_under(own)) for name, own in axial.items()), key=lambda pair: pair[1].critical
        )
        factor = modes.critical
        if factor <= 1 and self.second_order and solver.has_large_displacements:
            text = f"it has buckled, at {factor:.3g} times {name}, and stands only in the shape that follows"
            return factor, [Concern("brittle failure", "past buckling", text, 1 / factor)]
        if factor <= 1:
            return factor, [buckled(frame, name, factor, leading_member(stability, modes))]
        if factor >= FIRST_ORDER_FROM or is_checked:
            return None if math.isinf(factor) else factor, []
        if self.second_order and factor > _MISSED * stability.modes(axial[name], only_chosen=True).critical:
            return factor, []
        remedy = "give its members p_delta" if self.second_order else "set second_order"
        text = f"it buckles at {factor:.3g} times {name}, so second-order effects count and are left out: {remedy}"
        return factor, [doubt("second order", text, 1 / factor)]

    def _doubts(self, model: Framed, frame: Idealisation, highest: Readings, lowest: Readings) -> Iterator[Concern]:
        if not self.nonlinear:
            yield from (doubt("uplift", f"{note}: set nonlinear") for note in states.lifting(frame, highest["gap"]))
        turn = max(float(np.abs(each["nodes"].reshape(-1, 6)[:, 3:]).max()) for each in (highest, lowest))
        if turn > _LARGE_ROTATION and not frame.assembly.chords:
            text = f"a node turns by {turn:.3g} rad, and the analysis holds only for small rotations: check the loads"
            yield doubt("large rotations", text, turn)
        if self.nonlinear and self.second_order:
            yield from of_chords_alone(model.frame, lowest)
        if self.nonlinear and (beams := fibre_spans(model.frame)):
            text = (
                f"the deflection within {some_of(beams)} is that of uncracked, elastic sections: put a node in the span"
            )
            yield doubt("deflection of fibre members", text)

    def _results(
        self, model: Framed, frame: Idealisation, solved: Mapping[str, Readings], checker: Checker | None
    ) -> tuple[dict[str, Cell], dict[str, Table], list[Concern]]:
        highest, lowest = (
            {group: pick([state[group] for state in solved.values()], axis=0) for group in next(iter(solved.values()))}
            for pick in (np.max, np.min)
        )
        details = states.tables(frame, solved, signed=True) | readout.envelopes(frame, highest, lowest)
        if self.second_order:
            forces: dict[Cell, Table] = {name: bowed_forces(frame, state) for name, state in solved.items()}
            details["member_forces"] = readout.stacked("combination", forces)
        reactions = {name: bearing_table.reactions_of(frame, state) for name, state in solved.items()}
        details["bearing"], of_footings = bearing_table.under_combinations(
            frame, reactions, self.combinations_of(model)
        )
        row: dict[str, Cell] = {
            "peak_deflection_m": peak_deflection(model.frame, frame, solved),
            "peak_node_deflection_m": max(float(np.abs(each["nodes"][2::6]).max()) for each in (highest, lowest)),
            **states.peaks(frame, solved),
            **bearing_table.worst(details["bearing"]),
        }
        base_tables.withhold_checks(checker, (each for each in of_footings if each.topic == PAST_CAPACITY))
        of_footings += base_tables.add_results(
            frame, (highest, lowest), [*solved.values()], row, details, "static", checker
        )
        return row, details, [*self._doubts(model, frame, highest, lowest), *of_footings]

    def _check(
        self, checker: Checker, model: Framed, solver: StaticStates, solved: Mapping[str, Readings], fallen: Factors
    ) -> None:
        combinations = self.combinations_of(model)
        swaying = checker.swaying(list(combinations))
        sway = Sway(model.frame, checker.setting.runs, solver.stability) if swaying else None
        design = DesignStates(
            solver, checker.setting, sway, self.lasting_shares(model), self.second_order, self.nonlinear
        )
        each = (
            design.of(name, factors, solved.get(name), fallen.get(name), with_sway=name in swaying)
            for name, factors in combinations.items()
        )
        checker.under_combinations(list(combinations), each)

    def solve(
        self,
        model: Model,
        foundation: Foundation,
        checkpoint: Callable[[], None],
        checks: Sequence[Check] | None = None,
    ) -> Outcome:
        assert isinstance(model, Framed)
        solver, combinations = StaticStates(model, foundation, checkpoint), self.combinations_of(model)
        checker = (
            None if checks is None else Checker(checks, model, solver.frame, earthquake=False, yields=self.nonlinear)
        )
        solver.bracings = checker.bracings if checker else {}
        frame, solved, fallen = solver.frame, dict[str, Readings](), dict[str, float]()
        for name, factors in combinations.items():
            try:
                frame, solved[name] = self.stand(solver, factors)
            except UnstableError as error:
                fallen[name] = error.share
        if not (solved or checker):
            raise CollapseError(_fall(fallen))
        if checker:
            checker.begin(checkpoint)
        row, details, concerns = self._results(model, frame, solved, checker) if solved else ({}, {}, [])
        is_checked = bool(checker and checker.swaying(list(combinations)))
        critical, of_stability = self._of_stability(model.frame, solver, combinations, is_checked=is_checked)
        if fallen:
            # Peaks over the combinations that stand would understate those of all.
            row, of_stability = (
                {},
                [Concern("collapse", "buckling", _fall(fallen), 1 / max(min(fallen.values()), 1e-3))],
            )
            details = {name: table for name, table in details.items() if name not in readout.ENVELOPES}
        row["critical_factor"] = critical
        concerns += spring_tables.failures(list(solver.failed))
        if checker:
            self._check(checker, model, solver, solved, fallen)
            concerns += checker.add_results(row, details)
        return Outcome.of("error" if fallen else "ok", [*of_stability, *concerns], row, details)
