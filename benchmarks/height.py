"""How the time of a step grows with a fibre building's height."""

from functools import partial

import numpy as np

from benchmarks.harness import one_core, seconds, verdict
from dynamics.analyses.shared.definition import Subject
from dynamics.solver.motion import Motion
from records.artificial import artificial_motion
from shakeq.terminal import print_table
from workers.jobs.validation import parse_job

_STOREYS = (7, 14, 35, 70)
_DT, _DURATION = 0.01, 5.0


def _seconds_a_step(storeys: int) -> float:
    def section(width: float, depth: float) -> dict[str, object]:
        bars = {"material": "rebar", "diameter": 0.025, "top": 5, "bottom": 5}
        return {
            "type": "rectangle",
            "material": "concrete",
            "width": width,
            "depth": depth,
            "bars": bars,
            "divisions": 6,
        }

    model = {
        **{"name": "tall", "type": "building", "bays_x": [6, 6], "bays_y": [6, 6], "storeys": [3] * storeys},
        "materials": {
            "concrete": {"type": "concrete", "strength": "50 MPa"},
            "rebar": {"type": "steel", "yield_strength": "500 MPa"},
        },
        "sections": {"column": section(1.2, 1.2), "beam": section(0.6, 1.2)},
        **{"columns": [{"section": "column"}], "beams": [{"section": "beam"}]},
        **{"floor_loads": {"G": 6}, "gravity": {"G": 1}},
    }
    job = parse_job({"analysis": {"type": "time_history", "dt": _DT}, "records": [{"id": "none"}], "models": [model]})
    motion = Motion(artificial_motion(1, 4.0, _DURATION), 0.01, 1.0, artificial_motion(2, 3.0, _DURATION))
    solve = partial(job.analysis.prepare(Subject(job.models[0], job.foundations[0])).solve, motion, lambda: None)
    if (status := solve().status) != "ok":
        raise RuntimeError(f"{storeys} storeys ended {status}")
    return min(seconds(solve) for _ in range(2)) / (_DURATION / _DT)


def run() -> bool:
    with one_core():
        times = list(map(_seconds_a_step, _STOREYS))
    rows = [
        [str(count), f"{1e3 * each:.3g}", f"{1e6 * each / count:.3g}"]
        for count, each in zip(_STOREYS, times, strict=True)
    ]
    print_table(["Storeys", "ms a step", "µs a step and storey"], rows, 0)
    return verdict(
        "the power of the height that it grows with", np.polyfit(np.log(_STOREYS), np.log(times), 1)[0], at_most=1.25
    )
