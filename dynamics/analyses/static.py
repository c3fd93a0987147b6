"""`static`: load cases and their combinations, to first or second order."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from dynamics.actions.combinations import Actions
from dynamics.analyses import bearing_table, checking, readout, states
from dynamics.analyses.definition import CheckedAnalysis, Demand, Outcome, side_by_side
from dynamics.analyses.pictures import Picture
from dynamics.checks.checker import Checker
from dynamics.checks.definition import Check
from dynamics.concerns import doubt
from dynamics.errors import CaseError, UnstableError
from dynamics.foundations.schema import Foundation
from dynamics.ground_motion.suite import SuiteRecord
from dynamics.models import Model
from dynamics.models.frame.model import Framed
from dynamics.models.frame.schema import Number
from dynamics.models.idealisation import LINEAR, Idealisation, Treatment
from dynamics.results import Columns
from dynamics.schema import Fault, Name
from dynamics.sections.library import unknown
from dynamics.solver.linear import LinearStructure
from dynamics.solver.signal import Readings

Factors = Mapping[str, float]
_MOST_MEMBER_STATES = 200_000


def _superposed(factors: Factors, alone: Callable[[str | None], Readings]) -> Readings:
    """`alone(None)` has only the footings' own weight, which every case holds and which must count once."""
    bare = alone(None)
    return {
        group: values + sum(factor * (alone(case)[group] - values) for case, factor in factors.items())
        for group, values in bare.items()
    }


class Static(CheckedAnalysis):
    type: Literal["static"]
    combinations: dict[Name, dict[Name, Number]] = Field(
        {},
        max_length=1000,
        description="Factors on the load cases; by default each case alone, and the model's gravity",
    )
    actions: Actions | None = Field(None, description="Adds the combinations of EN 1990")
    second_order: bool = Field(False, description="With the P-Δ of the members that have p_delta")
    nonlinear: bool = Field(False, description="Let fibres crack, hinges yield and footings lift")

    tables: ClassVar[Mapping[str, Columns]] = {
        "cases": {
            "peak_deflection_m": "Largest vertical movement of a node, with settlement",
            **states.PEAKS,
            **bearing_table.CASES,
            **checking.COLUMNS,
        },
        **states.TABLES,
        "bearing": bearing_table.COLUMNS,
        **checking.TABLES,
    }
    frame_tables: ClassVar[Sequence[str]] = states.FRAME_TABLES
    demands: ClassVar[Mapping[str, Demand]] = {
        "peak_deflection_m": Demand("Deflection, m"),
        **states.DEMANDS,
        **bearing_table.DEMANDS,
        **checking.DEMANDS,
    }

    pictures: ClassVar[Sequence[Picture]] = (
        *checking.PICTURES,
        *side_by_side(demands, "peak_deflection_m", "peak_pressure_kPa", "least_safety_factor"),
        *states.PICTURES,
    )

    def combinations_of(self, model: Framed) -> Mapping[str, Factors]:
        frame = model.frame
        alone = {name: {name: 1.0} for name in frame.loads}
        if frame.gravity and frame.gravity not in alone.values():
            alone["gravity" if "gravity" not in alone else "the model's gravity"] = frame.gravity
        return {**self.combinations, **(self.actions.combinations(frame.loads) if self.actions else {})} or alone

    def faults(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[Fault]:
        for index, model in enumerate(models):
            if not isinstance(model, Framed):
                yield Fault(("models", index), "has no load cases; a static analysis needs a frame or a building")
                continue
            if faults := list(self.actions.faults(model.frame.loads, model.name) if self.actions else ()):
                yield from (fault.under("actions") for fault in faults)
                continue
            loads, count = model.frame.loads, len(self.combinations_of(model))
            if not loads:
                yield Fault(("models", index, "loads"), "is missing; a static analysis needs at least one load case")
            if count * model.member_count() > _MOST_MEMBER_STATES:
                yield Fault(
                    ("combinations",),
                    f"times the members of {model.name} exceed {_MOST_MEMBER_STATES:,}; split the job",
                )
            for name, factors in self.combinations.items() if loads else ():
                yield from (
                    unknown(("combinations", name, case), f"load case in {model.name}", case, loads)
                    for case in factors
                    if case not in loads
                )

    def warnings(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[str]:
        for model in models:
            if not self.nonlinear and isinstance(model, Framed) and model.can_yield():
                yield f"model {model.name}: its fibres and hinges are taken as elastic; set nonlinear to let them yield"
            if self.actions and isinstance(model, Framed) and (idle := self.actions.left_out(model.frame.loads)):
                yield f"model {model.name}: no action holds the load case {idle[0]!r}, so its combinations lack it"

    def seconds_per_case(self, model: Model | None, records: Sequence[SuiteRecord]) -> float:
        assert isinstance(model, Framed)
        return super().seconds_per_case(model, records) * len(self.combinations_of(model))

    def _stand(
        self, model: Model, foundation: Foundation, name: str, factors: Factors, checkpoint: Callable[[], None]
    ) -> tuple[Idealisation, Readings]:
        from dynamics.solver.structure import Structure  # reading a job, as the API does, needs no compiler

        frame = model.idealise(foundation, Treatment(not self.nonlinear, self.second_order, factors))
        try:
            return frame, Structure(frame.assembly, states.gauges(frame), checkpoint).readings()
        except UnstableError as error:
            raise CaseError(
                f"it buckles or gives way at {error.share:.1%} of the combination {name}; "
                "strengthen it, or check the loads"
            ) from None

    def solve(
        self,
        model: Model,
        foundation: Foundation,
        checkpoint: Callable[[], None],
        checks: Sequence[Check] | None = None,
    ) -> Outcome:
        assert isinstance(model, Framed)

        @cache
        def alone(case: str | None) -> Readings:
            checkpoint()
            loaded = model.idealise(foundation, Treatment(True, False, {case: 1.0} if case else {}))
            return LinearStructure(loaded.assembly, states.gauges(loaded)).under_gravity()

        frame, solved, combinations = model.idealise(foundation, LINEAR), {}, self.combinations_of(model)
        for name, factors in combinations.items():
            if self.second_order or self.nonlinear:
                frame, solved[name] = self._stand(model, foundation, name, factors, checkpoint)
            else:
                solved[name] = _superposed(factors, alone)
        groups = next(iter(solved.values()))
        highest, lowest = (
            {group: pick([state[group] for state in solved.values()], axis=0) for group in groups}
            for pick in (np.max, np.min)
        )
        deflection = max(float(np.abs(each["nodes"][2::6]).max()) for each in (highest, lowest))
        notes = [] if self.nonlinear else [f"{note}: set nonlinear" for note in states.lifting(frame, highest["gap"])]
        details = states.tables(frame, solved, signed=True) | readout.envelopes(frame, highest, lowest)
        details["bearing"] = bearing_table.under(frame, {name: state["reactions"] for name, state in solved.items()})
        concerns = [*(doubt("uplift", note) for note in notes), *bearing_table.concerns(details["bearing"])]
        row = {
            "peak_deflection_m": deflection,
            **states.peaks(frame, solved),
            **bearing_table.worst(details["bearing"]),
        }
        if checks is not None:
            checker = Checker(checks, model, frame, earthquake=False)
            checker.begin(checkpoint)
            checker.under_combinations(combinations, solved)
            concerns += checker.add_results(row, details)
        return Outcome.of("ok", concerns, row, details)
