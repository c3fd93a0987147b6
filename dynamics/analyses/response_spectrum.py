"""`response_spectrum`: modal combination or the lateral force method, under a code's spectrum or a table."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from dynamics.analyses import bearing_table, checking, lateral_loads, readout, seismic_rules, states
from dynamics.analyses.definition import CheckedAnalysis, Demand, Outcome, dynamic_faults, side_by_side
from dynamics.analyses.modal import MAX_MODES, MODES, ModeCount, mode_table
from dynamics.analyses.pictures import Picture
from dynamics.analyses.readout import along
from dynamics.arrays import Floats
from dynamics.checks.checker import Checker
from dynamics.checks.definition import Check
from dynamics.concerns import doubt
from dynamics.errors import CaseError
from dynamics.foundations.schema import Foundation
from dynamics.ground_motion.suite import SuiteRecord
from dynamics.ground_motion.targets import Target
from dynamics.models import Model
from dynamics.models.idealisation import LINEAR, Idealisation
from dynamics.results import Cell, Columns
from dynamics.schema import NUMERIC, Fault
from dynamics.solver.assembly import Axis
from dynamics.solver.linear import LinearStructure
from dynamics.solver.modes import Modes, find_modes
from dynamics.solver.signal import Readings
from records.units import G

_DAMPING = 0.05  # that of every spectrum
# EN 1998-1 4.3.3.3.1(3) asks for 90 %. With 95 %, no mode of more than 5 % is left out either.
_MASS_ASKED, _MASS_SOUGHT = 0.9, 0.95
_FIRST_MODES = 12
_BY_DIRECTION = {
    "period_1_s": "Of the mode that moves most mass along x",
    "sa_g": "The spectrum at that period, with the behaviour factor",
    "mass_t": "Above the foundation",
    "cumulative_mass_ratio": "The share of all moving mass in the modes combined",
}


class ResponseSpectrum(bearing_table.FootingDesign, CheckedAnalysis):
    type: Literal["response_spectrum"]
    spectrum: Target
    behaviour_factor: Annotated[float, Field(ge=1, le=10), NUMERIC] | None = Field(
        None, description="q; without it the spectrum is the elastic one"
    )
    method: Literal["cqc", "srss", "lateral_force"] = "cqc"
    modes: ModeCount | None = Field(None, description="By default at least 12, and enough for 95 % of the mass")
    pattern: Literal["modal", "triangular"] = Field("modal", description="Of the lateral force method")

    tables: ClassVar[Mapping[str, Columns]] = {
        "cases": _BY_DIRECTION
        | readout.also_along_y(_BY_DIRECTION)
        | states.PEAKS
        | bearing_table.CASES
        | checking.COLUMNS,
        "modes": {**MODES, "sa_g": "The spectrum at its period, with the behaviour factor"},
        **states.TABLES,
        "bearing": bearing_table.COLUMNS,
        **checking.TABLES,
    }
    frame_tables: ClassVar[Sequence[str]] = states.FRAME_TABLES
    demands: ClassVar[Mapping[str, Demand]] = {
        "period_1_s": Demand("Period, s"),
        "period_1_y_s": Demand("Period along y, s"),
        **states.DEMANDS,
        **bearing_table.DEMANDS,
        **checking.DEMANDS,
    }

    pictures: ClassVar[Sequence[Picture]] = (
        *checking.PICTURES,
        *side_by_side(demands, "period_1_s", "peak_base_shear_kN", "peak_drift_ratio", "least_safety_factor"),
        *states.PICTURES,
    )

    def faults(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[Fault]:
        return dynamic_faults(models)

    def warnings(self, models: Sequence[Model], records: Sequence[SuiteRecord]) -> Iterator[str]:
        if any(model.in_space() for model in models):
            yield "accidental torsion is not included; add it as the code asks"
        if any(model.damping.ratio != _DAMPING for model in models):
            yield "the spectrum is at 5 % damping, whatever the models' damping"

    def _sa_g(self, periods: Floats) -> Floats:
        spectrum = self.spectrum
        values = spectrum.design_g(periods, self.behaviour_factor) if self.behaviour_factor else spectrum.sa_g(periods)
        if np.isnan(values).any():
            raise CaseError(
                f"the spectrum's table does not reach a mode of {periods[np.isnan(values)][0]:.3g} s; extend it"
            )
        return values

    def _modes(self, frame: Idealisation, checkpoint: Callable[[], None]) -> Modes:
        count = self.modes or _FIRST_MODES
        while True:
            checkpoint()
            modes = find_modes(frame.assembly, count)
            enough = all(
                (modes.participation[axis] ** 2).sum() >= _MASS_SOUGHT * frame.assembly.masses(axis).sum()
                for axis in frame.axes
            )
            if (
                enough
                or self.modes
                or self.method == "lateral_force"
                or modes.periods.size < count
                or count == MAX_MODES
            ):
                return modes
            count = min(3 * count, MAX_MODES)

    def _lateral_loads(self, frame: Idealisation, axis: Axis, modes: Modes, notes: list[str]) -> Floats:
        spectrum, (period, _) = self.spectrum, lateral_loads.fundamental_mode(frame, axis, modes)
        shear = G * self._sa_g(np.array([period]))[0] * lateral_loads.storey_masses(frame, axis).sum()
        if spectrum.type == "en1998":
            tc = spectrum.parameters()[2]
            shear *= seismic_rules.en_1998_mass_factor(period, tc, len(frame.levels))
            if period > (limit := seismic_rules.en_1998_longest_period(tc)):
                notes.append(
                    f"the period along {axis} is over {limit:g} s, "
                    "so EN 1998-1 4.3.3.2.1 does not allow the lateral force method: use cqc"
                )
        top = seismic_rules.eak_2000_top_share(period) if spectrum.type == "eak2000" else 0.0
        spread = lateral_loads.pattern_of(frame, axis, self.pattern, modes)
        loads: Floats = shear * ((1 - top) * spread + top * lateral_loads.at_the_top(frame, axis))
        return loads

    def _by_mode(
        self, frame: Idealisation, structure: LinearStructure, axis: Axis, modes: Modes, notes: list[str]
    ) -> Readings:
        periods, shares = modes.periods, modes.participation[axis] ** 2 / frame.assembly.masses(axis).sum()
        if shares.sum() < _MASS_ASKED:
            notes.append(f"the modes hold only {shares.sum():.0%} of the mass along {axis}: ask for more modes")
        weighty = periods[shares > 0.01]
        if self.method == "srss" and not all(map(seismic_rules.modes_are_independent, weighty, weighty[1:])):
            notes.append(f"two modes along {axis} are within 10 % of each other, where SRSS is unsafe: use cqc")
        amplitudes = modes.participation[axis] * G * self._sa_g(periods) * (periods / (2 * np.pi)) ** 2
        return structure.displaced(modes.shapes * amplitudes)

    def _modal_rule(self, periods: Floats) -> Callable[[Floats], Floats] | None:
        correlation = seismic_rules.cqc_correlation(periods, _DAMPING) if self.method == "cqc" else np.eye(periods.size)
        return None if self.method == "lateral_force" else partial(seismic_rules.modal_peak, correlation=correlation)

    def solve(
        self,
        model: Model,
        foundation: Foundation,
        checkpoint: Callable[[], None],
        checks: Sequence[Check] | None = None,
    ) -> Outcome:
        frame = model.idealise(foundation, LINEAR)
        structure, modes = LinearStructure(frame.assembly, states.gauges(frame)), self._modes(frame, checkpoint)
        table, notes = mode_table(frame, modes), list[str]()
        row: dict[str, Cell] = {}
        responses, combine = dict[Axis, Readings](), self._modal_rule(modes.periods)
        for axis in frame.axes:
            period = lateral_loads.fundamental_mode(frame, axis, modes)[0]
            own = (
                period,
                float(self._sa_g(np.array([period]))[0]),
                float(lateral_loads.storey_masses(frame, axis).sum()),
            )
            row |= {along(axis, name): value for name, value in zip(_BY_DIRECTION, own, strict=False)}
            if self.method == "lateral_force":
                state = structure.displaced(structure.displacements(self._lateral_loads(frame, axis, modes, notes)))
            else:
                state = self._by_mode(frame, structure, axis, modes, notes)
                table["sa_g"] = self._sa_g(modes.periods).tolist()
                row[along(axis, "cumulative_mass_ratio")] = table[along(axis, "cumulative_mass_ratio")][-1]
            # EN 1998-1 4.3.4: what moves is q times what the reduced forces would move.
            factor = self.behaviour_factor or 1.0
            responses[axis] = {
                group: values * (factor if group.startswith(states.MOTIONS) else 1) for group, values in state.items()
            }
        solved: dict[str, Readings] = {
            axis: {group: combine(values) if combine else values for group, values in own.items()}
            for axis, own in responses.items()
        }
        for leading, other in (("x", "y"), ("y", "x")) if "y" in solved else ():
            solved[f"{leading} + 0.3 {other}"] = {
                group: seismic_rules.thirty_percent(values, solved[other][group])
                for group, values in solved[leading].items()
            }
        gravity = structure.under_gravity()
        swing = {group: np.max([np.abs(state[group]) for state in solved.values()], axis=0) for group in gravity}
        highest, lowest = (
            {group: values + sign * swing[group] for group, values in gravity.items()} for sign in (1, -1)
        )
        details = {"modes": table, **states.tables(frame, solved, signed=False)}
        details |= readout.envelopes(frame, highest, lowest) if frame.members else {}
        notes += [f"{note}: check it by pushover or time history" for note in states.lifting(frame, highest["gap"])]
        swings = {name: state["reactions"] for name, state in solved.items()}
        details["bearing"], concerns = self.footings_under(
            frame, gravity["reactions"], swings, self.behaviour_factor or 1.0
        )
        concerns += [doubt(note, note) for note in notes]
        row |= states.peaks(frame, solved) | bearing_table.worst(details["bearing"])
        if checks is not None:
            checker = Checker(checks, model, frame, earthquake=True)
            checker.begin(checkpoint)
            checker.under_a_spectrum(gravity, responses, combine)
            concerns += checker.add_results(row, details)
        return Outcome.of("ok", concerns, row, details)
