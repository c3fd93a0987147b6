"""Solving a case of a pushover: a push for each place of the masses, and then their envelope."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from dynamics.analyses.pushover import n2_target
from dynamics.analyses.pushover.settings import PushoverSettings
from dynamics.analyses.shared import (
    base_tables,
    bearing_table,
    damage_tables,
    higher_modes,
    infill_tables,
    lateral_loads,
    readout,
    spring_tables,
    torsion,
    worst_drift,
)
from dynamics.analyses.shared.damage_tables import DamageTables
from dynamics.analyses.shared.definition import Outcome, Status
from dynamics.analyses.shared.failure_tables import AT_A_DRIFT, FailureTables, earliest, fall_of, yielded_spans
from dynamics.analyses.shared.own_bows import OwnBows
from dynamics.analyses.shared.pushing import PASSED_BUCKLING, first_period
from dynamics.analyses.shared.readout import Table, along, cleaned, largest
from dynamics.arrays import Floats
from dynamics.checks.checker import Checker
from dynamics.checks.definition import Check
from dynamics.concerns import Concern, doubt
from dynamics.elements.descriptions import MemberFailure
from dynamics.elements.signal import GaugeGroup, Readings
from dynamics.foundations.schema import Foundation
from dynamics.models import Model
from dynamics.models.idealisation import LINEAR, Idealisation, Treatment
from dynamics.results import Cell, by_column
from dynamics.solver.structure import Structure

_STOREY_GAUGES = {
    "displacement_m": "displacement",
    "drift_ratio": "drift",
    "net_drift_ratio": "net_drift",
    "shear_kN": "shear",
}
_GRAVITY: dict[Status, int] = {"ok": 0, "not_converged": 1, "collapsed": 2}
_WEAKENED = 0.8  # of the peak strength
_SHORT = "the push ends short of its target displacement"


@dataclass(frozen=True)
class _Push:
    status: Status
    curve: Table
    centre: Floats  # the displacement of the roof's centre of mass at each point
    highest: Readings
    lowest: Readings
    last: Readings
    failed: list[str]
    has_passed_buckling: bool
    member_failures: list[MemberFailure]  # their clock is the roof's drift
    has_fallen: bool


@dataclass(frozen=True)
class _Assessed:
    """With the masses in one place."""

    whole: _Push
    state: _Push  # up to the target, or else the whole
    row: dict[str, Cell]
    shortfall: str | None  # why the state is not that of the target that was asked for

    @property
    def severity(self) -> tuple[int, bool, float]:
        drift = largest(self.state.curve["worst_drift_ratio"]) or 0.0
        return _GRAVITY[self.whole.status], bool(self.shortfall), drift


class _Pusher:
    def __init__(
        self,
        settings: PushoverSettings,
        model: Model,
        frame: Idealisation,
        pattern: Floats,
        checkpoint: Callable[[], None],
    ) -> None:
        self._settings, self._frame, self._pattern, self._checkpoint = settings, frame, pattern, checkpoint
        self._steered, self._height = settings.steering(model, frame)
        gauges = readout.storey_gauges(frame) | readout.member_gauges(frame)
        gauges |= damage_tables.gauges(settings.damage, model, frame)
        gauges["steering"] = GaugeGroup([self._steered, frame.roof_centre[settings.axis]])
        self._structure = Structure(frame.assembly, gauges, checkpoint)
        self.under_gravity = self._structure.readings()
        self.damage = DamageTables.of(settings.damage, model, self.under_gravity)

    def _push(self, drift: float, checker: Checker | None) -> _Push:
        settings, points, centre = self._settings, list[dict[str, Cell]](), []
        steps, distance = max(1, round(settings.steps * drift / settings.target_drift)), drift * self._height
        states = self._structure.push(
            settings.sign * self._pattern, self._steered, [(settings.sign * distance, steps)], self._checkpoint
        )
        highest: Readings = {}
        lowest: Readings = {}
        for step, (load, last) in enumerate(states):
            highest = {name: np.maximum(highest.get(name, now), now) for name, now in last.items()}
            lowest = {name: np.minimum(lowest.get(name, now), now) for name, now in last.items()}
            point = settings.point(self._frame, self._height, step, load, last)
            points.append(point | (self.damage.totals(highest, lowest) if self.damage else {}))
            centre.append(round(settings.sign * float(last["steering"][1]), 14))
            if checker:
                checker.show({"combination": f"roof drift {points[-1]['roof_drift_ratio']:.4g}"}, last)
            if load < 0:
                break
        structure = self._structure
        status: Status = "collapsed" if load < 0 or structure.has_fallen else "ok" if step == steps else "not_converged"
        failures = [each._replace(clock=each.clock * drift / steps) for each in structure.member_failures()]
        flaws = structure.failed(), structure.has_passed_buckling, failures, structure.has_fallen
        return _Push(status, by_column(points), np.array(centre), highest, lowest, last, *flaws)

    def _of_the_curve(self, whole: _Push) -> tuple[dict[str, Cell], str | None]:
        settings, drifts, shears = self._settings, whole.curve["roof_drift_ratio"], whole.curve["base_shear_kN"]
        peak, missing = int(np.array(shears).argmax()), None
        row: dict[str, Cell] = {"last_roof_drift_ratio": drifts[-1], "last_base_shear_kN": shears[-1]}
        has_peak = whole.status != "not_converged" or peak < len(shears) - 1  # unknown if it breaks off as it rises
        if has_peak:
            row |= {"peak_base_shear_kN": shears[peak], "roof_drift_at_peak_ratio": drifts[peak]}
        if (has_peak and not settings.load_case) or (settings.spectrum and settings.iterate):
            steered, forces = np.array([whole.curve["roof_displacement_m"], shears], dtype=float)
            curve = n2_target.Curve(np.maximum.accumulate(whole.centre), forces - forces[0], steered, self._height)
            assessed, missing = n2_target.assess(
                self._frame, settings.axis, self._pattern, curve, settings.spectrum, iterate=settings.iterate
            )
            row |= assessed
        if settings.spectrum and "target_roof_drift_ratio" not in row:
            return row, missing or "the curve gives no target displacement"
        return row, None

    def assess(self, checker: Checker | None) -> _Assessed:
        """The checker is shown the way to the state that is reported, and nothing past it."""
        settings = self._settings
        whole = state = self._push(settings.target_drift, None if settings.spectrum else checker)
        row, shortfall = self._of_the_curve(whole)
        if isinstance(target := row.get("target_roof_drift_ratio"), float):
            state = self._push(target, checker)
            shortfall = None if state.status == "ok" else "no equilibrium was found on the way to the target"
        elif settings.spectrum and checker:
            self._push(settings.target_drift, checker)
        return _Assessed(whole, state, row, shortfall)


def _concerns(settings: PushoverSettings, worst: _Assessed, *, is_judged: bool) -> Iterator[Concern]:
    status, last = worst.whole.status, worst.row["last_roof_drift_ratio"]
    past = ", which lies past the target" if settings.spectrum and not worst.shortfall else ""
    if worst.whole.has_fallen:
        yield fall_of(worst.whole.member_failures, AT_A_DRIFT, past)
    elif status == "collapsed":
        yield Concern(
            "collapse", "no lateral strength", f"it has no lateral strength left at a roof drift of {last:.4g}{past}"
        )
    elif status == "not_converged":
        yield Concern("no result", "no equilibrium", f"no equilibrium was found past a roof drift of {last:.4g}")
    if worst.shortfall:
        remedy = ": raise target_drift" if status == "ok" else ""
        text = f"{worst.shortfall}, so the other tables understate the demand{remedy}"
        yield Concern("not checked", "short of the target", text)
    elif is_judged and not settings.spectrum:
        text = f"the verdicts hold for a roof drift of {last:.4g}, and not for an earthquake: give a spectrum"
        yield doubt("no target displacement", text)
    shears = np.array(worst.state.curve["base_shear_kN"], dtype=float)
    if settings.spectrum and not worst.shortfall and shears[-1] < _WEAKENED * shears.max():
        left = shears[-1] / shears.max()
        text = f"at its target it has {left:.0%} of its peak strength left, and the N2 method allows for no such loss"
        yield doubt("target past the peak", text, float(1 - left))


def _storeys(settings: PushoverSettings, frame: Idealisation, last: Readings) -> Table:
    storeys = readout.storey_keys(frame)
    for name, group in _STOREY_GAUGES.items():
        storeys[name] = [*cleaned(settings.sign * last[along(settings.axis, group)])]
    storeys["worst_drift_ratio"] = [*cleaned(worst_drift.by_storey(frame, last))]
    storeys["worst_line"] = worst_drift.lines_by_storey(frame, last)
    return storeys


def solve(
    settings: PushoverSettings,
    model: Model,
    foundation: Foundation,
    checkpoint: Callable[[], None],
    checks: Sequence[Check] | None,
) -> Outcome:
    frame, axis = model.idealise(foundation), settings.axis
    pattern = settings.loads(model, frame)
    checker = None if checks is None else Checker(checks, model, frame, earthquake=True, foundation=foundation)
    if checker:
        checker.begin(checkpoint)
    pushers = []
    for shift in settings.mass_shifts(model, [axis]):
        shifted = model.idealise(foundation, Treatment(mass_shift=shift)) if any(shift) else frame
        loads = lateral_loads.with_the_masses(pattern, frame, shifted) if any(shift) else pattern
        pushers.append(_Pusher(settings, model, shifted, loads, checkpoint))
    damage, bows = pushers[0].damage, OwnBows(model, foundation, pushers[0].under_gravity)
    runs = [pusher.assess(checker) for pusher in pushers]
    worst, states = max(runs, key=lambda run: run.severity), [run.state for run in runs]
    highest, lowest = torsion.extremes([each.highest for each in states], [each.lowest for each in states])
    last = torsion.larger([each.last for each in states])
    ratios = torsion.edge_ratios(frame, last, [axis])
    row = (
        worst.row
        | torsion.largest_ratios(ratios)
        | {
            "period_1_s": first_period(frame),
            "state_roof_drift_ratio": worst.state.curve["roof_drift_ratio"][-1],
            **{
                f"peak_{name}": largest(value for each in states for value in each.curve[name])
                for name in ("worst_drift_ratio", "drift_ratio", "footing_rotation_rad", "uplift_m")
            },
        }
    )
    details = {"curve": worst.whole.curve, "storeys": _storeys(settings, frame, last) | ratios}
    details |= readout.peak_tables(frame, highest, lowest, last)
    concerns = list(_concerns(settings, worst, is_judged=bool(checker or damage)))
    if not worst.shortfall and (short := [run for run in runs if run.shortfall]):
        concerns += _concerns(settings, short[0], is_judged=False)
    concerns += torsion.doubts(row, "a push can understate its stiff side, so check it by a time history")
    concerns += [*worst_drift.doubts(frame, row["peak_worst_drift_ratio"]), *bows.concerns(lowest)]
    concerns += bearing_table.of_extremes(frame, highest, lowest)
    concerns += yielded_spans(model, highest, lowest)
    concerns += spring_tables.doubts(frame, highest, lowest)
    concerns += infill_tables.add_results(model, frame, (highest, lowest), row, details)
    concerns += base_tables.add_results(
        frame, (highest, lowest), [each.last for each in states], row, details, "push", checker
    )
    concerns += [PASSED_BUCKLING] if any(run.whole.has_passed_buckling for run in runs) else []
    concerns += spring_tables.failures(list({label for each in states for label in each.failed}))
    if settings.spectrum and (frame.isolators or any(each.slips for each in frame.supports)):
        text = "the N2 method was not made for a base that slips, and its target may be far out: use a time history"
        concerns.append(Concern("not checked", "N2 on a base that slips", text))
    if settings.spectrum:
        linear = model.idealise(foundation, LINEAR)
        shares = lateral_loads.pattern_of(linear, axis, settings.pattern)
        concerns += higher_modes.concerns(linear, axis, settings.spectrum, shares)
    failures = FailureTables(frame, earliest(each.member_failures for each in states), AT_A_DRIFT)
    row, details, concerns = row | failures.counts(), details | failures.tables(), [*concerns, *failures.concerns()]
    if damage:
        row |= damage.totals(highest, lowest)
        details |= damage.tables(highest, lowest)
        concerns += damage.concerns(highest, lowest)
    if checker:
        if any(run.shortfall or run.state.status != "ok" for run in runs):
            checker.withhold(_SHORT)
        concerns += checker.add_results(row, details)
    return Outcome.of(worst.whole.status, concerns, row, details)
