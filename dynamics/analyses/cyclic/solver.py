"""Solving a case of a cyclic push."""

from collections.abc import Callable, Sequence
from itertools import accumulate

import numpy as np

from dynamics.analyses.cyclic.settings import SMALLEST_LEG, CyclicSettings
from dynamics.analyses.shared import (
    base_tables,
    bearing_table,
    infill_tables,
    readout,
    spring_tables,
    worst_drift,
)
from dynamics.analyses.shared.definition import Outcome, Status
from dynamics.analyses.shared.failure_tables import AT_A_DRIFT, FailureTables, fall_of, yielded_spans
from dynamics.analyses.shared.own_bows import OwnBows
from dynamics.analyses.shared.pushing import PASSED_BUCKLING, first_period
from dynamics.analyses.shared.readout import Table, largest
from dynamics.concerns import Concern
from dynamics.elements.signal import GaugeGroup, Signal
from dynamics.foundations.schema import Foundation
from dynamics.models import Model
from dynamics.results import Cell, by_column
from dynamics.solver.structure import Structure


def _legs(curve: Table, counts: Sequence[int]) -> Table:
    """Those that were finished."""
    ends = [end for end in accumulate(counts) if end < len(curve["step"])]
    drifts, ways, shears, work = (
        np.array(curve[name], dtype=float)[[0, *ends]]
        for name in ("roof_drift_ratio", "roof_displacement_m", "base_shear_kN", "work_kNm")
    )
    secants = [
        shear / way if abs(drift) > SMALLEST_LEG else None
        for drift, way, shear in np.transpose([drifts, ways, shears - shears[0]]).tolist()
    ]
    return {
        "leg": list(range(1, len(ends) + 1)),
        "roof_drift_ratio": drifts[1:].tolist(),
        "base_shear_kN": shears[1:].tolist(),
        "secant_stiffness_kN_m": secants[1:],
        "work_kNm": (np.diff(work).round(10) + 0.0).tolist(),
    }


def _row(curve: Table) -> dict[str, Cell]:
    return {
        "peak_base_shear_kN": float(np.abs(np.array(curve["base_shear_kN"], dtype=float)).max()),
        **{f"last_{name}": curve[name][-1] for name in ("roof_drift_ratio", "base_shear_kN")},
        "work_kNm": curve["work_kNm"][-1],
        **{f"peak_{name}": largest(curve[name]) for name in ("worst_drift_ratio", "footing_rotation_rad", "uplift_m")},
    }


def solve(settings: CyclicSettings, model: Model, foundation: Foundation, checkpoint: Callable[[], None]) -> Outcome:
    frame = model.idealise(foundation)
    pattern = settings.sign * settings.loads(model, frame)
    steered, height = settings.steering(model, frame)
    under_the_loads = Signal({("displacement", at): load for at, load in enumerate(pattern.tolist()) if load})
    gauges = readout.storey_gauges(frame) | readout.member_gauges(frame)
    structure = Structure(frame.assembly, gauges | {"steering": GaugeGroup([steered, under_the_loads])}, checkpoint)
    highest = lowest = structure.readings()
    bows = OwnBows(model, foundation, highest)
    legs = [(settings.sign * drift * height, steps) for drift, steps in settings.legs()]
    counts = [steps for _, steps in legs]
    leg_of = [None, *(leg for leg, steps in enumerate(counts, 1) for _ in range(steps))]

    points: list[dict[str, Cell]] = []
    work = last_load = last_way = 0.0
    for step, (load, last) in enumerate(structure.push(pattern, steered, legs, checkpoint)):
        roof, way = last["steering"].tolist()
        work, last_load, last_way = work + (load + last_load) / 2 * (way - last_way), load, way
        # Further out than ever, and it must be held back: on the way home that would be only unloading.
        is_further = max(roof - highest["steering"][0], lowest["steering"][0] - roof) > SMALLEST_LEG * height / 100
        falls = is_further and round(load, 7) * settings.sign * roof < 0
        highest = {name: np.maximum(highest[name], now) for name, now in last.items()}
        lowest = {name: np.minimum(lowest[name], now) for name, now in last.items()}
        points.append(
            settings.point(frame, height, step, load, last) | {"leg": leg_of[step], "work_kNm": round(work, 10) + 0.0}
        )
        if falls:
            break

    curve, concerns = by_column(points), list[Concern]()
    status: Status = "collapsed" if falls or structure.has_fallen else "ok" if step == sum(counts) else "not_converged"
    row = _row(curve) | {"period_1_s": first_period(frame)}
    place = f"a roof drift of {row['last_roof_drift_ratio']:.4g}, on leg {leg_of[step] or 1}"
    turns = [0, *accumulate(counts)], [0.0, *(drift for drift, _ in settings.legs())]
    failed = [each._replace(clock=float(np.interp(each.clock, *turns))) for each in structure.member_failures()]
    failures = FailureTables(frame, failed, AT_A_DRIFT)
    if structure.has_fallen:
        concerns.append(fall_of(failed, AT_A_DRIFT))
    elif status == "collapsed":
        concerns.append(Concern("collapse", "no lateral strength", f"it has no lateral strength left at {place}"))
    elif status == "not_converged":
        concerns.append(Concern("no result", "no equilibrium", f"no equilibrium was found past {place}"))
        row["peak_base_shear_kN"] = None  # it may lie further on
    if status != "ok":
        row["work_kNm"] = None  # that of a part of the history must not be compared with the whole's
    concerns += [*worst_drift.doubts(frame, row["peak_worst_drift_ratio"]), *bows.concerns(lowest)]
    concerns += [*bearing_table.of_extremes(frame, highest, lowest), *spring_tables.failures(structure.failed())]
    concerns += spring_tables.doubts(frame, highest, lowest)
    concerns += yielded_spans(model, highest, lowest)
    concerns += [PASSED_BUCKLING] if structure.has_passed_buckling else []
    details = {"curve": curve, "legs": _legs(curve, counts)} | readout.peak_tables(frame, highest, lowest, last)
    row, details, concerns = row | failures.counts(), details | failures.tables(), [*concerns, *failures.concerns()]
    concerns += infill_tables.add_results(model, frame, (highest, lowest), row, details)
    concerns += base_tables.add_results(frame, (highest, lowest), [last], row, details, "cycles")
    return Outcome.of(status, concerns, row, details)
